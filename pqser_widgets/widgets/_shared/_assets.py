"""A widget's scripts and styles: read from ``widgets/``, and sent to a page once."""

from __future__ import annotations

import hashlib
import json
import posixpath
import re
from functools import cached_property
from importlib.resources import files
from typing import Any

import ipywidgets
import traitlets
from IPython.core.getipython import get_ipython

from ...plots._interface import PALETTE

_MOUNT, _THEME = "_shared/mount.js", "_shared/theme.css"
# A statement, so not the imports of types that stand in JSDoc comments.
_IMPORT = re.compile(r'^((?:import|export) [\w\s{},*$]*from )"(\.[^"]+)"', re.MULTILINE)


def read(path: str) -> str:
    """The text of a file in ``widgets/``."""
    return (files("pqser_widgets.widgets") / path).read_text(encoding="utf-8")


class _Library(ipywidgets.Widget):  # type: ignore[misc]
    """A model without a view, which holds a bundle for all the widgets of a class.

    The page could ask for the bundle by a message instead, but a kernel that is running cells
    would not answer, and every widget would stay blank until the last cell had ended.
    """

    bundle = traitlets.Dict().tag(sync=True)


class Assets:
    """The files of a class of widgets, by their paths in ``widgets/``.

    Parameters
    ----------
    *paths : str
        Any stylesheets, and one script, whose default export is ``{ render }``. The
        modules that it imports are found by themselves, and ``theme.css`` always comes first.
    """

    def __init__(self, *paths: str) -> None:
        self.paths = paths
        self._library: _Library | None = None

    @cached_property
    def bundle(self) -> dict[str, Any]:
        """What ``loader.js`` links: the modules, each after those it imports, and the styles."""
        (script,) = (path for path in self.paths if path.endswith(".js"))
        modules: dict[str, str] = {}
        for path in _MOUNT, script:
            _add_module(path, modules, ())
        sheets = [_THEME, *(path for path in self.paths if path != script)]
        palette = " ".join(f"--pq-{name}: {color};" for name, color in PALETTE.items())
        styles = [f".pq-widget {{ {palette} }}", *map(read, sheets)]
        return {"modules": list(modules.items()), "script": script, "styles": styles}

    @cached_property
    def key(self) -> str:
        """Names the bundle in a page, where notebooks with other versions may be open too."""
        return hashlib.sha256(json.dumps(self.bundle).encode()).hexdigest()[:16]

    def source(self) -> _Library | dict[str, Any]:
        """The model that holds the bundle; in marimo, which shares no model, the bundle itself."""
        if get_ipython() is None:
            return self.bundle
        if self._library is None or self._library.comm is None:  # as after `Widget.close_all()`
            self._library = _Library(bundle=self.bundle)
        return self._library


def _add_module(path: str, modules: dict[str, str], importers: tuple[str, ...]) -> None:
    """Add a module after all that it imports, each of which it then names as ``"pq:path"``."""
    if path in importers:
        raise ImportError(f"scripts import each other: {' > '.join([*importers, path])}")

    def link(statement: re.Match[str]) -> str:
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(path), statement[2]))
        _add_module(imported, modules, (*importers, path))
        return f'{statement[1]}"pq:{imported}"'

    if path not in modules:
        modules[path] = _IMPORT.sub(link, read(path))
