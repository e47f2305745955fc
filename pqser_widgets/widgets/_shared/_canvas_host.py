"""The scripted part of a widget that also has an ipympl canvas. See ``canvas.js``."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from matplotlib.figure import Figure

from ._base import BoxWidget, ScriptWidget
from ._canvas import Canvas


class CanvasHost(ScriptWidget):
    """Controls, words and pictures in one model, round the room that they keep for ``canvas``.

    Put both in a `CanvasBox`, and write `_paint`.
    """

    #: The size of the figure in a page without Python, in CSS pixels.
    _still_size = (640, 240)

    def __init__(self) -> None:
        super().__init__()
        self.canvas = Canvas(self._paint, self.layout)

    def _paint(self, figure: Figure) -> Hashable:
        """As ``paint`` of `Canvas`."""
        raise NotImplementedError

    def _on_room(self, viewer: str, width: int, height: int) -> None:
        self.canvas.fit(viewer, width, height)

    def _offline_state(self) -> dict[str, Any]:
        return {"plot": self.canvas.still(size=self._still_size)}


class CanvasBox(BoxWidget):
    """Its first children are a `CanvasHost` and that one's canvas, which lies over it."""

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.add_class("pq-canvas-box")
        self._own_layout = None if traits.get("layout") is self.layout else self.layout

    def close(self) -> None:
        """Close the widget, and free its figure."""
        if getattr(self, "comm", None) is not None:
            super().close()
            if self._own_layout is not None:
                self._own_layout.close()
