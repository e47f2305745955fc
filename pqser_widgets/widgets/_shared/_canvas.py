"""A Matplotlib figure inside a widget, through ipympl, that leaves the user's own plots alone."""

from __future__ import annotations

import io
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure, FigureBase
from PIL import Image

from ...plots._interface import any_glyphs
from .compat._ipympl import BareCanvas

DPI = 100  #: so a figure of 4 inches is 400 CSS pixels
_SMALLEST, _LARGEST = 100, 4000  # pixels along a side
_STILL_DPI, _STILL_COLORS = 150, 128  # sharp on a slide, and some 15 kB


@cache
def _house_settings() -> dict[Any, Any]:
    small = {"font.size": 8.5, "axes.titlesize": 9.5}
    with matplotlib.style.context(["default", small]):
        # Reading the backend would choose one, and interactive mode is no matter of style.
        keys = set(matplotlib.rcParams) - {"backend", "interactive"}
        return {key: matplotlib.rcParams[key] for key in keys}


def house_style() -> AbstractContextManager[None]:
    """Matplotlib's defaults in small type, whatever style the user has chosen for their plots."""
    # Checking all 300 settings each time would take a good part of a frame.
    now = matplotlib.rcParams
    return matplotlib.rc_context({k: v for k, v in _house_settings().items() if now[k] != v})


def blank_figure(width: float, height: float) -> Figure:
    """A figure of this size in pixels, with no layout engine: one would double a frame's cost."""
    return Figure(figsize=(width / DPI, height / DPI), dpi=DPI, layout="none")  # type: ignore[arg-type]


def size_of(figure: Figure) -> tuple[float, float]:
    """In CSS pixels."""
    return DPI * figure.get_figwidth(), DPI * figure.get_figheight()


def place(ax: Axes, left: float, bottom: float, width: float, height: float) -> None:
    """Put the Axes there, in CSS pixels."""
    figure: FigureBase | None = ax.get_figure(root=True)
    assert isinstance(figure, Figure)
    across, up = size_of(figure)
    ax.set_position((left / across, bottom / up, max(width, 1) / across, max(height, 1) / up))


class Canvas(BareCanvas):
    """A figure that is drawn only while it is in sight, at the size that the page has room for.

    A script keeps that room free with ``canvasSlot`` of ``canvas.js``, whose reports go to `fit`,
    and the stylesheet lays the canvas over it.

    Parameters
    ----------
    paint : callable
        Brings the figure up to date, in the house style. It draws as on white paper, with
        transparency for pale tints: in a dark theme the browser turns black to white and keeps
        hues. It returns something that changes whenever the ticks, titles or labels do, or None.
        Those cost most of a frame, so while it stays equal only the Axes' contents are redrawn.
    layout : Layout
        To share with other widgets, for each would otherwise open one of its own.
    """

    def __init__(self, paint: Callable[[Figure], Hashable], layout: Any) -> None:
        self._paint = paint
        self._viewers: set[str] = set()
        self._frame: tuple[Hashable, bytes] | None = None
        self._backdrop: tuple[Hashable, Any] | None = None
        with house_style():
            super().__init__(blank_figure(_SMALLEST, _SMALLEST), layout)
        self.add_class("pq-canvas")
        self.figure.patch.set_alpha(0)

    def fit(self, viewer: str, width: int, height: int) -> None:
        """Note the room that one view of the widget has; none if it is hidden."""
        if not (width and height):
            self._viewers.discard(viewer)
            return
        self._viewers.add(viewer)
        # A hair more, for the browser would round 509.999… down to 509 and blur the picture.
        inches = (np.clip([width, height], _SMALLEST, _LARGEST) + 1e-6) / DPI
        self.figure.set_size_inches(*inches, forward=False)
        self.announce_size()
        self.draw()

    def repaint(self) -> None:
        """Say that ``paint`` has something new to show."""
        self._frame = None
        self.draw()

    def draw(self) -> None:
        """Send the current frame, if anybody can see it."""
        if self._viewers:
            size = tuple(self.figure.bbox.size)
            if self._frame is None or self._frame[0] != size:
                self._frame = size, self._new_frame()
            self.send_frame(self._frame[1])

    def still(
        self, paint: Callable[[Figure], object] | None = None, size: tuple[int, int] = (640, 240)
    ) -> bytes:
        """A small PNG file of what a ``paint``, by default the canvas's own, draws at this size."""
        with house_style(), any_glyphs():
            figure = blank_figure(*size)
            figure.dpi = _STILL_DPI
            figure.patch.set_alpha(0)
            scratch = FigureCanvasAgg(figure)
            (paint or self._paint)(figure)
            pixels, extent = scratch.print_to_buffer()  # type: ignore[no-untyped-call]
        file = io.BytesIO()
        Image.frombytes("RGBA", extent, pixels).quantize(_STILL_COLORS).save(file, "png")
        return file.getvalue()

    def _new_frame(self) -> bytes:
        with house_style(), any_glyphs():
            labelling = self._paint(self.figure)
            if labelling is None:
                FigureCanvasAgg.draw(self)  # type: ignore[no-untyped-call]
            else:
                self._draw_on_backdrop((labelling, tuple(self.figure.bbox.size)))
        # Packing it hard, as Matplotlib does, takes about as long as drawing it.
        file = io.BytesIO()
        Image.fromarray(np.asarray(self.buffer_rgba())).save(file, "png", compress_level=1)
        return file.getvalue()

    def _draw_on_backdrop(self, key: Hashable) -> None:
        contents = [artist for ax in self.figure.axes for artist in _contents(ax)]
        if self._backdrop is not None and self._backdrop[0] == key:
            self.restore_region(self._backdrop[1])
        else:
            for artist in contents:
                artist.set_animated(True)  # which `draw` leaves out
            FigureCanvasAgg.draw(self)  # type: ignore[no-untyped-call]
            self._backdrop = key, self.copy_from_bbox(self.figure.bbox)
        for artist in sorted(contents, key=lambda artist: artist.get_zorder()):
            self.figure.draw_artist(artist)

    def close(self) -> None:
        """Close the widget and free its figure."""
        self._viewers = set()
        super().close()


def _contents(ax: Axes) -> list[Artist]:
    return [*ax.collections, *ax.lines, *ax.texts]
