"""Names beside the points of a scatter, where they cover nothing and cannot mean another point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Annotation
from matplotlib.textpath import text_to_path
from scipy.spatial import KDTree

from ..kernel._types import Floats
from ._names import families_for, plain_names
from ._style import any_glyphs

_MOST = 200  # names of one kind; of more, those with most room are tried
_LETTERS = 24
_GAP = 1.0  # points, around a name
#: Where a name may stand, from the best place on: to the right, left, above, below, and between.
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
_ALIGNMENT = {1: "left", 0: "center", -1: "right"}


class PointNames(Artist):
    """Places the names whenever the figure is drawn, since only then is the Axes' size known.

    ``radius`` is that of the markers, in points.
    """

    zorder = -1  # so it comes before the names themselves

    def __init__(self, ax: Axes, radius: float) -> None:
        super().__init__()
        self._ax, self._radius = ax, radius
        self._points: Floats = np.empty((0, 2))
        self._names: list[tuple[Annotation, Floats]] = []  # each with its width and height
        self.set_in_layout(False)
        ax.add_artist(self)

    def add(self, points: Floats, labels: Sequence[object], **look: Any) -> None:
        """Name some more points. Those that were added earlier choose their places first."""
        present = np.flatnonzero(~np.isnan(points).any(axis=1))
        self._points = np.vstack([self._points, points[present]])
        texts = plain_names(labels, _LETTERS)
        look |= {"family": families_for(texts)}
        if len(present) > _MOST:
            room = KDTree(points[present]).query(points[present], 4)[0].sum(axis=1)
            present = present[np.argsort(-room, kind="stable")[:_MOST]]
        for k in present[np.argsort(-np.hypot(*points[present].T), kind="stable")]:
            text = texts[k]
            name = self._ax.annotate(text, points[k], (0, 0), textcoords="offset points", **look)
            name.set(va="center", in_layout=False, visible=False)
            font = name.get_fontproperties()
            with any_glyphs():
                width = text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
            # A screen's hinting makes small letters up to a tenth wider.
            self._names.append((name, np.array([1.1 * width, 1.1 * font.get_size_in_points()])))

    def draw(self, renderer: RendererBase) -> None:
        ax = self._ax
        per_pixel = 72 / ax.figure.dpi

        def on_axes(data: Any) -> Floats:
            return np.asarray((ax.transData.transform(data) - ax.bbox.min) * per_pixel)

        taken = np.zeros([int(side * per_pixel) for side in ax.bbox.size], np.bool_)  # by point

        def cells(centre: Floats, size: Floats | float) -> tuple[slice, slice]:
            low = np.maximum(np.rint(centre - size / 2), 0).astype(np.intp)
            high = np.maximum(np.rint(centre + size / 2), 0).astype(np.intp)
            return slice(low[0], high[0]), slice(low[1], high[1])

        points = np.unique(np.rint(4 * on_axes(self._points)) / 4, axis=0)
        for point in points:
            taken[cells(point, 2 * self._radius)] = True
        for name, size in self._names:
            name.set_visible(False)
            point = on_axes(name.xy)
            for side in _SIDES:
                clearance = (self._radius + _GAP) / np.hypot(*side) + 0.5 * all(side)
                offset = np.multiply(side, clearance + size / 2)
                centre = point + offset
                inside = (centre >= size / 2).all() and (centre + size / 2 <= taken.shape).all()
                free = inside and not taken[cells(centre, size)].any()
                if free and _is_plain_whose(centre, size, point, points):
                    taken[cells(centre, size + 2 * _GAP)] = True
                    # By its near end, since its width is only an upper bound.
                    near_end = offset[0] - side[0] * size[0] / 2, offset[1]
                    name.set(position=near_end, ha=_ALIGNMENT[side[0]], visible=True)
                    break
        self.stale = False


def _is_plain_whose(centre: Floats, size: Floats, own: Floats, points: Floats) -> bool:
    """Whether a name of ``size`` at ``centre`` is clearly nearest to its ``own`` point.

    The further another lies from its own, the worse it is to mistake them, so the wider the margin:
    up to the name's height.
    """

    def distance(to: Floats) -> Floats:
        return np.asarray(np.linalg.norm(np.maximum(abs(to - centre) - size / 2, 0), axis=-1))

    margin = np.minimum(0.25 * np.linalg.norm(points - own, axis=1), size[1])
    return bool((distance(points) >= distance(own) + margin - _GAP / 2).all())
