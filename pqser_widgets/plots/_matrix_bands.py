"""The bands of colour between a matrix and its rows' names: the phases, and a column's values."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.transforms import Affine2D, ScaledTranslation, blended_transform_factory

from ._coloring import Coloring, Runs
from ._matrix_data import OrderedMatrix
from ._matrix_labels import MAX_NAMED
from ._names import families_for
from ._style import ink_on, plain, rectangles

BAND = 11  #: the width of a band, in points

_KEY_SIZE = 7  # points
_KEY_DROP = 16  # from the matrix down to the key, past the scale bar


def draw_bands(ax: Axes, matrix: OrderedMatrix, bands: list[Coloring]) -> None:
    """The first band lies next to the matrix. Phases get numbers, and rules across."""
    points = Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans
    corner = ScaledTranslation(0, 0, cast(Affine2D, ax.transAxes))
    beside = blended_transform_factory(points + corner, ax.transData)
    for k, coloring in enumerate(bands):
        runs, palette, left = coloring.runs(matrix.rows), coloring.palette, -BAND * (k + 1)
        boxes = rectangles(left, left + BAND - 1.5 * k, runs.start - 0.5, runs.stop - 0.5)
        band = PolyCollection(boxes, fc=[palette[code] for code in runs.code], lw=0, gid="band")
        band.set(transform=beside, clip_on=False, in_layout=False, antialiased=False)
        ax.add_collection(band, autolim=False)
        if coloring.kind == "phases":
            title = coloring.title
            ax.annotate(
                title, (0, 1), (-3, 4), "axes fraction", "offset points", ha="right", size=7
            )
            if runs.unbroken:
                _rule_off(ax, matrix, runs, palette, transform=beside)
    if bands:
        ax.spines["left"].set_position(("outward", BAND * len(bands)))  # the names go with it


def _rule_off(ax: Axes, matrix: OrderedMatrix, runs: Runs, palette: list[str], **at: Any) -> None:
    n = len(matrix.rows)
    rules = runs.boundaries(n) - 0.5
    look: dict[str, Any] = {"color": "0.3", "linewidth": 0.6, "zorder": 3}
    if matrix.entries.square:  # a grid over all of it would hide the band
        spans = zip(runs.start - 0.5, runs.stop - 0.5, strict=True)
        boxes = [rectangles(start, stop, start, stop)[0] for start, stop in spans]
        ax.add_collection(PolyCollection(boxes, fc="none", ec="0.2", lw=0.7, zorder=3), False)
    else:
        ax.hlines(rules, -0.5, matrix.edges[-1] - 0.5, **look)
    words: dict[str, Any] = {"ha": "center", "va": "center_baseline", "size": 6.5} | at
    for start, stop, code in zip(*runs, strict=True):
        if n <= MAX_NAMED or stop - start >= n / 60:  # or the number would lie on its neighbour
            middle = (start + stop - 1) / 2
            ax.text(-BAND / 2, middle, str(code), color=ink_on(palette[code]), **words)


def draw_key(ax: Axes, coloring: Coloring, width: float) -> None:
    """What a column's colours mean, in ``width`` inches under the matrix."""
    below = ax.transAxes + ScaledTranslation(0, -_KEY_DROP / 72, ax.figure.dpi_scale_trans)
    family = families_for([coloring.title, *(name for name, _ in coloring.key)])
    font = {"family": family, "size": _KEY_SIZE}
    ax.legend(
        handles=coloring.legend_patches(),
        title=plain(coloring.title) or None,
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=below,
        ncols=_key_columns(coloring, width),
        alignment="left",
        prop=font,
        title_fontproperties=font,
        frameon=False,
        borderpad=0,
        borderaxespad=0,
        columnspacing=1,
        handlelength=1,
        handletextpad=0.4,
    )


def key_height(coloring: Coloring | None, width: float) -> float:
    """The inches that `draw_key` takes."""
    if coloring is None:
        return 0
    rows = np.ceil((len(coloring.key) + coloring.has_gaps) / _key_columns(coloring, width))
    return float(_KEY_DROP + 1.5 * _KEY_SIZE * (rows + 1)) / 72


def _key_columns(coloring: Coloring, width: float) -> int:
    letters = max([8 * coloring.has_gaps, *(len(name) for name, _ in coloring.key)])
    return max(1, int(72 * width / (_KEY_SIZE * (2.4 + 0.62 * letters))))
