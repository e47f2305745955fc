"""`plot_matrix`: a table or a similarity as a spy plot, a heat map or battleship curves."""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter
from matplotlib.transforms import offset_copy
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from ..kernel._types import Floats, Ints
from ..kernel._validate import as_choice
from ..seriation._interface import Phases
from ._arguments import as_coloring, as_phases, as_result, coloring_of_phases, log_doubts
from ._matrix_bands import BAND, draw_bands, draw_key, key_height
from ._matrix_data import Entries, MatrixLook, OrderedMatrix, Tile, as_units, most_conflicts
from ._matrix_labels import MAX_NAMED, Lettering, margin, name_axis, room
from ._publish import NARROW, PAGE_HEIGHT, log_missing_letters
from ._shading import as_cmap
from ._style import (
    PALETTE,
    RULE_GREY,
    any_glyphs,
    axes_or_new,
    is_grey,
    new_figure,
    rectangles,
)

_CONFLICT_BARS = 0.12  # the width of the conflicts' bars, as a share of the matrix's
_USUAL_LETTERING = Lettering(), Lettering()  # of the rows and of the columns


def plot_matrix(
    data: Any,
    *,
    order: ArrayLike | None = None,
    before: bool = False,
    show: str = "auto",
    style: str = "auto",
    conflicts: bool = False,
    phases: bool | Phases = False,
    selection: ArrayLike = (),
    color_by: Any = None,
    color: ColorType = PALETTE["blue"],
    cmap: str | Colormap | None = None,
    legend: bool = True,
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
    """Draw a table or a similarity in seriated order.

    Parameters
    ----------
    data : Seriation, Phases, or what `seriate` takes
    order : list of int, optional
        Row positions to use in place of the seriated order.
    before : bool
        Draw the rows and columns as they were given.
    show : {"auto", "table", "similarity"}
        "auto" is the table, if the data are one.
    style : {"auto", "spy", "heatmap", "battleship"}
        A mark for each entry that is not zero; a shade for its value; or Ford's centred bars.
        Counts are drawn as percentages of their row. "auto" is "spy" for 0 and 1 and for large
        sparse matrices, "battleship" for counts of up to 60 types, and otherwise "heatmap".
    conflicts : bool
        Add a bar for each unit's anti-Robinson events and, on a similarity, mark each entry that
        exceeds one nearer the diagonal.
    phases : bool or Phases
        Rule off and number the phases. True takes the result's own ``phases()``. In an order that
        mixes the phases, each row just gets its phase's colour.
    selection : list of int
        The positions in the input of rows to highlight.
    color_by : column name, Series by label, or a value for each row
        Colour the rows by a column of the result's ``about``: numbers, dates or categories.
    color : Matplotlib colour
        Of the marks. ``"black"`` gives a figure in greys.
    cmap : Matplotlib colormap or its name, optional
        Of a heat map, which is then the automatic style. Signed data have zero in its middle.
    legend : bool
        Whether to draw the colour bar or the scale bar, and the key to ``color_by``.
    ax : Axes, optional
        Where to draw. By default, a new figure with room for the labels.
    **options
        For `seriate`, such as ``kind``, ``method`` or ``about``.

    Returns
    -------
    Axes
        The row in position ``i`` is centred on ``y = i``. Past 512 rows or columns, neighbouring
        cells share a mark, which shows if any of them is not zero.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> left, right = Figure().subplots(1, 2)
    >>> _ = pq.plot_matrix(pq.datasets.bornholm(), before=True, ax=left)
    >>> _ = pq.plot_matrix(pq.datasets.bornholm(), show="similarity", conflicts=True, ax=right)
    """
    for name, flag in ("before", before), ("conflicts", conflicts), ("legend", legend):
        as_choice(flag, name, (False, True))
    if before and order is not None:
        raise ValueError("before=True draws the order of the input, so leave out order")
    rgb, cmap = to_rgb(color), as_cmap(cmap)
    result, phases = as_result(data, phases, options)
    result = result if order is None else result.with_order(order)
    entries = Entries(result, show)
    style = entries.checked_style(style, cmap)
    matrix = OrderedMatrix.of(entries, result, style, conflicts, before)
    shown, units = as_phases(phases, result), as_units(selection, len(matrix.rows))
    colorings = coloring_of_phases(shown), as_coloring(color_by, result)
    look = MatrixLook(*colorings, units, cmap, rgb, legend)
    log_doubts(data, result, shown)
    ax = _draw(axes_or_new(ax, _roomy_size(matrix, look)), matrix, look, most_conflicts([matrix]))
    _add_key(ax, look, ax.bbox.width / ax.figure.dpi)
    log_missing_letters(ax)
    return ax


def roomy_figure(matrices: list[OrderedMatrix], look: MatrixLook) -> Figure:
    """The matrices side by side, on a figure as large as their names need."""
    width, height = _roomy_size(matrices[0], look)
    figure = _side_by_side(new_figure(width * len(matrices), height + 0.3), matrices, look)
    log_missing_letters(figure)
    return figure


def fitted_figure(
    matrices: list[OrderedMatrix], look: MatrixLook, width: float, greys: bool
) -> Figure:
    """The matrices side by side, on a figure ``width`` inches wide that fits on a page.

    A narrow one has room for the reordered matrix alone.
    """
    matrices, matrix = matrices[-1:] if width < NARROW else matrices, matrices[-1]
    look = look._replace(color="black", cmap=None) if greys else look
    layouts = [
        _layout(matrix, look, width, len(matrices), staggered)
        for staggered in product((False, True), repeat=2)
    ]
    # The first of the best, so names are staggered only if that makes room for them all.
    lettering, height = max(layouts, key=lambda layout: sum(each.complete for each in layout[0]))
    figure = _side_by_side(new_figure(width, height), matrices, look, lettering)
    if matrix.entries.square:  # with a fixed aspect, one round of layout can cut names off
        with any_glyphs():
            figure.draw_without_rendering()
    return figure


def _layout(
    matrix: OrderedMatrix, look: MatrixLook, width: float, panes: int, staggered: tuple[bool, ...]
) -> tuple[tuple[Lettering, Lettering], float]:
    """The lettering of the rows and the columns, and the figure's height in inches."""
    entries, (n, m) = matrix.entries, matrix.entries.values.shape
    narrowest = (matrix.edges[2:] - matrix.edges[:-2]).min(initial=np.inf) / 2
    rows = columns = Lettering.fitting(7, False)
    # The names' size and the room that they leave depend on each other. A few rounds come near.
    for _ in range(3):
        beside = rows.depth(entries.row_labels) + _extras(matrix, look)
        across = max(width / panes - beside, 0.5) / (1 + _spare_share(matrix))
        around = columns.depth(entries.column_labels) + 0.15 + 0.25 * panes
        around += key_height(look.coloring, 0.5 * width / panes)
        down = across if entries.square else _table_height(n, across)
        down = min(down, PAGE_HEIGHT - around)
        if n <= MAX_NAMED:
            rows = Lettering.fitting(72 * down / n, staggered[0])
        if m <= MAX_NAMED:
            columns = Lettering.fitting(72 * across * narrowest / matrix.edges[-1], staggered[1])
    return (rows, columns), down + around


def _table_height(n: int, width: float) -> float:
    """In inches: in proportion to the ``width``, if that leaves each name from 7 to 14 points."""
    return float(np.clip(0.75 * width, n * 7 / 72, n * 14 / 72)) if n <= MAX_NAMED else 1.2 * width


def _side_by_side(
    figure: Figure,
    matrices: list[OrderedMatrix],
    look: MatrixLook,
    lettering: tuple[Lettering, Lettering] = _USUAL_LETTERING,
) -> Figure:
    for k, matrix in enumerate(matrices):
        ax = figure.add_subplot(1, len(matrices), k + 1)
        _draw(ax, matrix, look, most_conflicts(matrices), lettering)
        if len(matrices) > 1:
            ax.set_title(matrix.title, fontsize=10)
    _add_key(ax, look, 0.5 * figure.get_figwidth() / len(matrices))
    return figure


def _add_key(ax: Axes, look: MatrixLook, width: float) -> None:
    if look.legend and look.coloring is not None:
        draw_key(ax, look.bands[-1], width)


def _draw(
    ax: Axes,
    matrix: OrderedMatrix,
    look: MatrixLook,
    longest_bar: int,
    lettering: tuple[Lettering, Lettering] = _USUAL_LETTERING,
) -> Axes:
    entries, tile = matrix.entries, matrix.tile(matrix.whole)
    n, m = entries.values.shape
    edges = matrix.edges - 0.5
    _entries(ax, matrix, tile, look)
    ax.set(xlim=edges[[0, -1]], ylim=(n - 0.5, -0.5), aspect="equal" if entries.square else "auto")
    if matrix.conflicts:
        _conflicts(ax, matrix, tile, look, longest_bar)
    if np.size(look.selection):
        _selection(ax, matrix, np.asarray(look.selection))
    ax.xaxis.tick_top()
    ax.xaxis.set_label_position("top")
    ax.spines[:].set(color=RULE_GREY, linewidth=0.6)
    draw_bands(ax, matrix, look.bands)
    of_rows, of_columns = lettering
    name_axis(ax.yaxis, entries.row_labels[matrix.rows], np.arange(n + 1) - 0.5, of_rows)
    if matrix.style == "battleship" and m > MAX_NAMED:
        ax.set_xticks([])  # the columns differ in width, so a ruler of positions would be wrong
        ax.set_xlabel("too many columns to name", fontsize=8)
    else:
        name_axis(ax.xaxis, entries.column_labels[matrix.columns], edges, of_columns)
    ax.grid(False)
    if look.legend and tile.step != (1, 1):
        _footnote(ax, "a mark covers {:,} × {:,} cells".format(*tile.step))
    return ax


def _entries(ax: Axes, matrix: OrderedMatrix, tile: Tile, look: MatrixLook) -> None:
    entries, color = matrix.entries, look.color
    n, m = entries.values.shape
    if matrix.style == "battleship":
        _bars(ax, matrix, tile, tile.level, 0.86 if n <= MAX_NAMED else 1, color)
        centres = (matrix.edges[1:] + matrix.edges[:-1]) / 2 - 0.5
        ax.vlines(centres, -0.5, n - 0.5, color=RULE_GREY, alpha=0.4, lw=0.4, zorder=0)
        if look.legend:
            _ruler(ax, matrix.ruler)
    elif matrix.style == "spy" and max(n, m) <= MAX_NAMED:
        _bars(ax, matrix, tile, 0.82 * tile.level, 0.82, color)
    elif matrix.style == "spy":
        _image(ax, tile, _tinted(color, tile.level))
    else:
        scale = entries.scale
        colors = scale.colors(look.cmap, color)
        image = _image(ax, tile, scale.values(tile.level), cmap=colors, norm=scale.norm)
        if look.legend:
            box = ax.inset_axes((1.04 + (_CONFLICT_BARS + 0.04) * matrix.conflicts, 0.2, 0.03, 0.6))
            bar = ax.figure.colorbar(image, cax=box)
            bar.set_label(entries.legend, fontsize=8)
            if scale.knee is not None:
                bar.set_ticks(scale.ticks(), labels=[f"{tick:,g}" for tick in scale.ticks()])
                bar.minorticks_off()
            box.tick_params(labelsize=8)


def _selection(ax: Axes, matrix: OrderedMatrix, units: Ints) -> None:
    start, stop = matrix.runs(units).T - 0.5
    bands = rectangles(-0.5, matrix.edges[-1] - 0.5, start, stop)
    layer = 2 if matrix.style == "heatmap" else -1  # shades would hide a band behind them
    shapes = PolyCollection(bands, color=PALETTE["orange"], alpha=0.3, lw=0.5, zorder=layer)
    ax.add_collection(shapes, autolim=False)


def _roomy_size(matrix: OrderedMatrix, look: MatrixLook) -> tuple[float, float]:
    entries = matrix.entries
    n, m = entries.values.shape
    width = max(room(m), 3.0)
    height = max(room(n), 3.0 if entries.square else min(3.0, 0.35 * n))
    if matrix.style == "battleship":
        width = max(1.6 * width, 5.5)
    height += key_height(look.coloring, 0.5 * width)
    width = width * (1 + _spare_share(matrix)) + margin(entries.row_labels) + _extras(matrix, look)
    return width + 0.2, height + margin(entries.column_labels) + 0.5


def _spare_share(matrix: OrderedMatrix) -> float:
    """The width of the conflicts' bars and the colour bar, as a share of the matrix's."""
    return 0.2 * matrix.conflicts + 0.07 * (matrix.style == "heatmap")


def _extras(matrix: OrderedMatrix, look: MatrixLook) -> float:
    """The inches for the colour bar's words and the bands of colour."""
    return 0.6 * (matrix.style == "heatmap") + BAND / 72 * len(look.bands)


def _row_extents(tile: Tile, rows: Ints) -> tuple[Floats, Floats]:
    top = rows * tile.step[0]
    return top - 0.5, np.minimum(top + tile.step[0], tile.window.bottom) - 0.5


def _bars(
    ax: Axes, matrix: OrderedMatrix, tile: Tile, widths: Floats, height: float, color: ColorType
) -> None:
    i, j = np.nonzero(~np.isnan(widths))
    half, (top, bottom) = np.diff(matrix.edges)[j] / 2, _row_extents(tile, i)
    centre, reach, gap = matrix.edges[j] + half - 0.5, widths[i, j] * half, (1 - height) / 2
    bars = rectangles(centre - reach, centre + reach, top + gap, bottom - gap)
    # The outline keeps the narrowest bars in sight.
    ax.add_collection(PolyCollection(bars, color=color, linewidth=0.25), autolim=False)


def _image(ax: Axes, tile: Tile, pixels: Floats, **style: Any) -> Any:
    height, width = np.multiply(tile.level.shape, tile.step) - 0.5
    # Picking the nearest pixel could miss a lone entry of a large matrix.
    blend = "none" if max(tile.level.shape) <= MAX_NAMED else "auto"
    extent = (-0.5, width, height, -0.5)
    return ax.imshow(pixels, extent=extent, origin="upper", interpolation=blend, **style)


def _tinted(color: ColorType, opacity: Floats) -> Floats:
    pixels = np.full((*opacity.shape, 4), to_rgba(color))
    pixels[..., 3] = np.nan_to_num(opacity)
    return pixels


def _conflicts(
    ax: Axes, matrix: OrderedMatrix, tile: Tile, look: MatrixLook, longest_bar: int
) -> None:
    n, red = len(matrix.rows), "0.35" if is_grey(look.color) else PALETTE["red"]
    if tile.excess is not None and n <= MAX_NAMED:
        i, j = np.nonzero(~np.isnan(tile.excess))
        half = 0.13 + 0.22 * np.sqrt(tile.excess[i, j])
        marks = rectangles(j - half, j + half, i - half, i + half)
        ax.add_collection(PolyCollection(marks, fc=red, ec="white", lw=min(0.6, 10 / n)), False)
    elif tile.excess is not None:
        _image(ax, tile, _tinted(red, 0.15 + 0.85 * tile.excess))
        ax.set(xlim=(-0.5, n - 0.5), ylim=(n - 0.5, -0.5))
    counts = matrix.row_conflicts(tile)
    bar_axes = ax.inset_axes((1.02, 0, _CONFLICT_BARS, 1), sharey=ax)
    bars = rectangles(0, counts, *_row_extents(tile, np.arange(len(counts))))
    bar_axes.add_collection(PolyCollection(bars, fc=red, lw=0), autolim=False)
    bar_axes.set_xlim(0, max(longest_bar, 1))
    bar_axes.set_xticks([longest_bar])
    bar_axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    bar_axes.tick_params(labelsize=7, length=2)
    bar_axes.yaxis.set_visible(False)
    bar_axes.spines[["top", "right"]].set_visible(False)
    bar_axes.set_xlabel("conflicts", fontsize=8, labelpad=1)


def _ruler(ax: Axes, percent: float) -> None:
    below = offset_copy(ax.get_xaxis_transform(), ax.get_figure(root=True), y=-9, units="points")
    bar = ax.hlines(0, -0.5, percent - 0.5, color=RULE_GREY, linewidth=4, transform=below)
    bar.set(clip_on=False, in_layout=False)
    ax.text(percent - 0.5, 0, f"  {percent:g}% of the row", transform=below, va="center", size=8)


def _footnote(ax: Axes, text: str) -> None:
    ax.annotate(
        text, (1, 0), (0, -9), "axes fraction", "offset points", ha="right", va="center", fontsize=8
    )
