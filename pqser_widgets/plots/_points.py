"""Units as the points of a scatter, in the colours of a `Coloring`, and the legend for them."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from ..kernel._types import Floats
from ._coloring import NO_VALUE, Coloring
from ._names import families_for
from ._style import RULE_GREY, is_grey, phase_colors, plain

#: In greys, these stand for the colours. Each has the area that makes it look as large as the
#: rest. Their number is odd, so each comes once in each of the two shades.
_SHAPES = {"o": 1, "s": 0.9, "v": 1.2, "D": 0.8, "P": 1.5, "*": 2.4, "X": 1.5, "<": 1.2, ">": 1.2}
_LEGEND_ROWS = 14
_SPACING: dict[str, Any] = {"borderpad": 0, "handlelength": 1, "handletextpad": 0.3}


def point_diameter(count: int, font: float) -> float:
    """In points."""
    return font * (0.62 if count <= 500 else 0.3)


def draw_units(
    ax: Axes, points: Floats, coloring: Coloring | None, color: ColorType, diameter: float
) -> None:
    """``points`` has a row for each unit. Without a ``coloring``, all are in ``color``."""
    look: dict[str, Any] = {"s": diameter**2, "edgecolors": "white", "linewidths": 0.3, "zorder": 3}
    if coloring is None:
        ax.scatter(*points.T, color=color, label="unit", **look)
        return
    greys, codes = is_grey(color), coloring.codes
    if coloring.kind == "ramp":
        palette = np.array((coloring.in_greys() if greys else coloring).palette)
        ax.scatter(*points[codes > 0].T, color=palette[codes[codes > 0]], **look)
    else:
        colors = phase_colors(len(coloring.colors), greys=True) if greys else coloring.colors
        for (name, code), shade in zip(coloring.key, colors, strict=True):
            marker = look | _grey_marker(code, diameter**2) if greys else look
            label = f"{coloring.title} {name}" if coloring.kind == "phases" else plain(name)
            ax.scatter(*points[codes == code].T, color=shade, label=label, **marker)
    if coloring.has_gaps:
        hollow: dict[str, Any] = look | {
            "facecolors": "none",
            "edgecolors": RULE_GREY,
            "linewidths": 0.5,
        }
        hollow["zorder"] = 2
        ax.scatter(*points[codes == 0].T, label=NO_VALUE, **hollow)


def _grey_marker(code: int, area: float) -> dict[str, Any]:
    """When the shapes run out, the marker is the code's number."""
    if code > 2 * len(_SHAPES):
        return {"marker": f"${code}$", "s": 2.4 * area, "linewidths": 0}
    shape = list(_SHAPES)[(code - 1) % len(_SHAPES)]
    return {"marker": shape, "s": _SHAPES[shape] * area}


def legend_beside(ax: Axes, coloring: Coloring | None, color: ColorType, size: float) -> None:
    legend = _legend(ax, coloring, color, size)
    columns = -(-len(legend["handles"]) // _LEGEND_ROWS)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=columns, alignment="left", **legend)


def legend_below(ax: Axes, coloring: Coloring | None, color: ColorType, size: float) -> None:
    """For a figure that has `legend_height` to spare."""
    _, columns = _grid(coloring, ax.figure.bbox.width / ax.figure.dpi, size)
    legend = _legend(ax, coloring, color, size)
    ax.figure.legend(loc="outside lower center", ncols=columns, columnspacing=1, **legend)


def legend_height(coloring: Coloring | None, width: float, size: float) -> float:
    """In inches, under a figure ``width`` inches wide."""
    return (_grid(coloring, width, size)[0] + bool(_title(coloring))) * 1.5 * size / 72


def _grid(coloring: Coloring | None, width: float, size: float) -> tuple[int, int]:
    """The rows and the columns of a legend that may have an entry for the types too."""
    names = ["unit"] if coloring is None else [name for name, _ in coloring.key]
    entries = 1 + len(names) + (coloring is not None and coloring.has_gaps)
    entry = size * (2.5 + 0.62 * max([8, *map(len, names)]))
    rows = -(-entries // max(1, int(72 * width / entry)))
    return rows, -(-entries // rows)


def _title(coloring: Coloring | None) -> str | None:
    return None if coloring is None or coloring.kind == "phases" else plain(coloring.title) or None


def _legend(ax: Axes, coloring: Coloring | None, color: ColorType, size: float) -> dict[str, Any]:
    handles: list[Any] = []
    if coloring is not None and coloring.kind == "ramp":
        palette = (coloring.in_greys() if is_grey(color) else coloring).palette
        dot: dict[str, Any] = {"marker": "o", "markersize": 0.6 * size, "linestyle": ""}
        handles = [Line2D([], [], c=palette[k], label=plain(n), **dot) for n, k in coloring.key]
    # Matplotlib's own choice would pass over a category whose name starts with an underscore.
    handles += [each for each in ax.collections if not str(each.get_label()).startswith("_child")]
    labels, title = [str(each.get_label()) for each in handles], _title(coloring)
    font = {"size": size, "family": families_for([title, *labels])}
    words = {"labels": labels, "title": title, "prop": font, "title_fontproperties": font}
    return {"handles": handles, "frameon": False} | words | _SPACING
