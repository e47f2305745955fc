"""Widgets in pages that have no Python: a file of their own, or a notebook that is published."""

from __future__ import annotations

import base64
import gzip
import html
import json
from collections.abc import Callable, Iterator
from typing import Any
from weakref import WeakSet

import numpy as np
from IPython.core.getipython import get_ipython

from ._assets import read

_BYTES = "\0bytes"  # as in offline.js

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
<noscript>{title}: this widget needs JavaScript.</noscript>
<script type="application/gzip">{content}</script>
<script type="module">{script}</script>
</body>
</html>
"""


def encode(state: dict[str, Any]) -> str:
    """JSON in which bytes can stand, for ``offline.js``.

    As text, because nbclient keeps a trait's earlier buffers after it has been set again.
    """

    def plain(value: object) -> object:
        if isinstance(value, bytes | bytearray | memoryview):
            return {_BYTES: base64.b64encode(bytes(value)).decode("ascii")}
        if isinstance(value, np.ndarray | np.generic):
            return value.tolist()
        raise TypeError(f"a page cannot hold a {type(value).__name__}")

    return json.dumps(state, default=plain, allow_nan=False, separators=(",", ":"))


def page_of(title: str, widget: dict[str, Any]) -> str:
    """An HTML file for ``page.js``. Packed, the user's text cannot be taken for markup."""
    content = json.dumps({"loader": read("_shared/loader.js"), "widget": widget}).encode()
    return _PAGE.format(
        title=html.escape(title.encode(errors="replace").decode()),
        style=read("_shared/page.css"),
        content=base64.b64encode(gzip.compress(content, mtime=0)).decode("ascii"),
        script=read("_shared/page.js"),
    )


class _Publisher:
    """After each cell, prepares the widgets on show that the cell has changed."""

    def __init__(self, prepare: Callable[[Any], None]) -> None:
        self._prepare = prepare
        self.shown: WeakSet[Any] = WeakSet()
        self._prepared: WeakSet[Any] = WeakSet()

    def after_cell(self, _result: object = None) -> None:
        for widget in list(self.shown):
            parts = list(_open_parts(widget))
            if not all(part in self._prepared for part in parts):
                for part in parts:
                    self._prepare(part)
                    part.observe(self._note_change)
                self._prepared.update(parts)

    def _note_change(self, change: Any) -> None:
        self._prepared.discard(change.owner)


def _open_parts(widget: Any) -> Iterator[Any]:
    if widget.comm is not None:
        yield widget
        for child in getattr(widget, "children", ()):
            yield from _open_parts(child)


_publisher: _Publisher | None = None


def keep_ready_to_publish(widget: Any, prepare: Callable[[Any], None]) -> None:
    """Call ``prepare`` on a widget and its parts after this cell, and any that changes them.

    A program that runs a notebook saves what the kernel has sent, and asks for nothing at the end.
    """
    global _publisher
    if _publisher is None:
        _publisher = _Publisher(prepare)
        shell: Any = get_ipython()
        shell.events.register("post_run_cell", _publisher.after_cell)
    _publisher.shown.add(widget)
