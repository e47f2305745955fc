"""ipympl's canvas, apart from pyplot and from the user's backend. For ipympl 0.9.7 to 0.10.

``tests/widgets/shared/test_canvas.py`` has a test for each of ipympl's habits that this relies on.
"""

from __future__ import annotations

import importlib
import importlib.util
import sys
from types import ModuleType
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ...._warnings import handling
from . import optional


@optional
def _private_backend() -> ModuleType:
    """ipympl's backend under a name of ours, so that its ``__init__`` has yet to run.

    That selects the backend, after which the user's ``plt.plot`` shows nothing. Yet a user who
    writes ``import ipympl`` wants just that, and Python runs it only at the first import.
    """
    spec: Any = importlib.util.find_spec("ipympl")
    package = ModuleType(f"{__name__}_copy")
    package.__path__ = list(spec.submodule_search_locations)
    sys.modules[package.__name__] = package
    return importlib.import_module(".backend_nbagg", package.__name__)


def _shared_backend() -> ModuleType:
    chosen = matplotlib.get_backend(auto_select=False)
    backend = importlib.import_module("ipympl.backend_nbagg")
    if chosen is None:
        matplotlib.rcParams["backend"] = matplotlib.rcParamsOrig["backend"]
    else:
        matplotlib.use(chosen)
    return backend


_backend: Any = _private_backend() or _shared_backend()


class BareCanvas(_backend.Canvas):  # type: ignore[misc]
    """A canvas with no toolbar, header or footer, whose frames its subclass sends.

    ``layout`` is shared with other widgets, for each would otherwise open one of its own.
    """

    def __init__(self, figure: Figure, layout: Any) -> None:
        # ipympl's classes call their two bases in a way that traitlets frowns on.
        with handling("ignore", DeprecationWarning, "Passing unrecognized arguments"):
            super().__init__(figure)
            toolbar = _backend.FigureManager(self, 0).toolbar
        with self.hold_sync():
            self.toolbar = toolbar  # its script fails without one, even a hidden one
            self.toolbar_visible = self.header_visible = self.footer_visible = False
        for widget in (self, toolbar):
            own, widget.layout = widget.layout, layout
            own.close()
        self.syncing_data_url = False  # or it would pack each frame a second time

    def announce_size(self) -> None:
        """Tell the page the figure's size."""
        self.manager.resize(*self.figure.bbox.size.tolist(), forward=False)

    def send_frame(self, png: bytes) -> None:
        """Show a picture of the whole figure."""
        self.send_binary(png)

    def draw_idle(self) -> None:
        # ipympl would ask the browser to ask for the frame, which costs a round trip.
        self.draw()

    def close(self) -> None:
        """Close the widget and free its figure."""
        if self.comm is not None:
            self.toolbar.close()
            self.figure.clear()
        super().close()
