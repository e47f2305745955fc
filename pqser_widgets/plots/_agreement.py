"""`plot_agreement`: a column against the order. Numbers against rank, categories against phases."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from matplotlib.typing import ColorType

from .._text import in_quotes, plural
from ..engine._groups import inverse
from ..kernel._types import Floats, Ints
from ..seriation._interface import Phases, Seriation, agreement, read_column, state_of
from ._arguments import about_of, as_phases, as_result, coloring_of_phases, log_doubts
from ._coloring import Coloring
from ._columns import as_column
from ._names import families_for
from ._points import point_diameter
from ._publish import NARROW, log_missing_letters
from ._style import PALETTE, RULE_GREY, axes_or_new, is_grey, new_figure, plain

_SHORT_SPAN = 5  # years; within so few, dates are written out
_NUMBERED_PHASE = 1 / 50  # of the order; a narrower phase has no room for a number


class ColumnAlongOrder(NamedTuple):
    """What the figure and the widget both draw. Arrays are by unit, in input order."""

    labels: pd.Index
    rank: Ints  #: from 1
    height: Floats  #: the value, or the category's lane from 0 downwards; NaN for no point
    coloring: Coloring  #: of the column
    phases: Coloring | None
    title: str  #: of the heights
    ticks: list[tuple[float, str]]  #: names for some heights, where plain numbers will not do
    caption: str  #: how well the two agree

    @classmethod
    def of(cls, result: Seriation, phases: Phases | None, given: object) -> ColumnAlongOrder:
        state = state_of(result)
        series = as_column(given, about_of(result), "column")
        column, coloring = read_column(series), Coloring.of_column(series)
        in_lanes = coloring.kind == "categories"
        placed = np.isin(np.arange(len(series)), state.placed)
        height = np.where(placed & (coloring.codes > 0), column.values, np.nan)
        if np.isnan(height).all():
            raise ValueError(f"the column {in_quotes(column.name)} has no value for any unit")
        title, ticks = coloring.title or "value", []
        if in_lanes:
            height = np.where(np.isnan(height), np.nan, 1.0 - coloring.codes)
            ticks = [(1.0 - code, name) for name, code in coloring.key]
        elif column.rises_with_time:
            low, span = np.nanmin(column.values), np.ptp(column.values[coloring.codes > 0])
            if span < _SHORT_SPAN:
                step = span / (len(coloring.colors) - 1)
                ticks = [(float(low + step * (code - 1)), name) for name, code in coloring.key]
            else:
                title += " (year; below 0 is BC)" if low < 0 else " (year)"
        caption = ""
        with suppress(ValueError):  # too few values to compare, which the picture shows
            found = agreement(column, state.order[placed[state.order]])
            measure = (
                "rank correlation {:.2f}" if found.kind == "numbers" else "separation {:.2f} of 1"
            )
            caption = f"{measure.format(found.value)}, over {plural(found.units, 'unit')}"
        rank, bands = inverse(state.order) + 1, coloring_of_phases(phases)
        return cls(state.rows, rank, height, coloring, bands, title, ticks, caption)

    @property
    def in_lanes(self) -> bool:
        return self.coloring.kind == "categories"

    def stretches(self) -> list[tuple[int, int, int]]:
        """Each stretch of the order within one phase: its start, its stop and the phase's code."""
        if self.phases is None:
            return []
        runs = self.phases.runs(np.argsort(self.rank))
        return list(zip(*(each.tolist() for each in runs), strict=True))

    def counts(self) -> list[tuple[int, int, int, float]]:
        """Per stretch and lane with any units: those two, their number, and their share."""
        lanes, cells = -self.height[np.argsort(self.rank)], []
        for k, (start, stop, _) in enumerate(self.stretches() if self.in_lanes else ()):
            known = lanes[start:stop][~np.isnan(lanes[start:stop])].astype(np.intp)
            counts = enumerate(np.bincount(known).tolist())
            cells += [(k, lane, count, count / len(known)) for lane, count in counts if count]
        return cells


def plot_agreement(
    data: Any,
    column: Any,
    ax: Axes | None = None,
    *,
    phases: bool | Phases = False,
    color: ColorType = PALETTE["blue"],
    **options: Any,
) -> Axes:
    """Draw what else is known of the units against their order, to check the one by the other.

    Parameters
    ----------
    data : Seriation, Phases, or what `seriate` takes
    column : name of a column of the result's ``about``, Series by label, or a value for each unit
        Numbers and dates are drawn against the rank. Categories get a lane each.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    phases : bool or Phases
        Mark the phases, and count each category's units in each. True takes the result's own.
    color : Matplotlib colour
        Of numbers. ``"black"`` gives a figure in greys.
    **options
        For `seriate`, such as ``about``.

    Returns
    -------
    Axes
        Ranks count from 1. Units without a value or without a place are passed over.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> result = pq.seriate(pq.datasets.bornholm())
    >>> depth = dict(zip(result.labels, range(11)))
    >>> pq.plot_agreement(result, depth, Figure().subplots()).get_title("left")
    'rank correlation 1.00, over 11 units'
    """
    rgb = to_rgb(color)
    result, phases = as_result(data, phases, options)
    shown = as_phases(phases, result)
    along = ColumnAlongOrder.of(result, shown, column)
    log_doubts(data, result, shown)
    ax = _draw(axes_or_new(ax, (7.0, _height(along, 7.0))), along, rgb, 8)
    log_missing_letters(ax)
    return ax


def agreement_figure(along: ColumnAlongOrder, width: float, greys: bool) -> Figure:
    """The picture on a figure ``width`` inches wide."""
    figure = new_figure(width, _height(along, width))
    _draw(figure.subplots(), along, "black" if greys else PALETTE["blue"], 8 - 2 * (width < NARROW))
    return figure


def _height(along: ColumnAlongOrder, width: float) -> float:
    return 1.1 + 0.32 * len(along.ticks) if along.in_lanes else 0.65 * width


def _draw(ax: Axes, along: ColumnAlongOrder, color: ColorType, font: float) -> Axes:
    n, greys, known = len(along.rank), is_grey(color), ~np.isnan(along.height)
    palette = [color if greys or not along.in_lanes else each for each in along.coloring.palette]
    colors = [palette[code] for code in along.coloring.codes[known]]
    dots: dict[str, Any] = {
        "s": point_diameter(n, font) ** 2,
        "ec": "white",
        "lw": 0.3,
        "zorder": 3,
    }
    ax.scatter(along.rank[known], along.height[known], color=colors, **dots)
    stretches = along.stretches()
    for start, _, _ in stretches[1:]:
        ax.axvline(start + 0.5, color=RULE_GREY, linewidth=0.5, zorder=1)
    for k, lane, count, share in along.counts():
        start, stop, _ = stretches[k]
        tint = to_rgba(palette[lane + 1], 0.06 + 0.24 * share)
        ax.add_patch(Rectangle((start + 0.5, -lane - 0.5), stop - start, 1, fc=tint, lw=0))
        if stop - start >= _NUMBERED_PHASE * n:
            middle: dict[str, Any] = {"ha": "center", "va": "center_baseline", "size": font}
            ax.text((start + stop + 1) / 2, 0.28 - lane, str(count), gid="count", **middle)
    if along.phases is not None:
        wide = [each for each in stretches if each[1] - each[0] >= _NUMBERED_PHASE * n]
        top = ax.secondary_xaxis("top")
        top.set_ticks([(a + b + 1) / 2 for a, b, _ in wide], [str(code) for _, _, code in wide])
        top.tick_params(labelsize=font, length=0)
        top.set_xlabel(along.phases.title, fontsize=font + 1)
        top.spines["top"].set_visible(False)
    family = families_for([along.title, *(name for _, name in along.ticks)])
    if along.ticks:
        heights, names = zip(*along.ticks, strict=True)
        ax.set_yticks(heights, list(map(plain, names)), family=family)
    if along.in_lanes:
        ax.set_ylim(0.5 - len(along.ticks), 0.5)
    ax.set_xlim(0.5, n + 0.5)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.set_xlabel("rank", fontsize=font + 1)
    ax.set_ylabel(plain(along.title, 60), fontsize=font + 1, family=family)
    ax.set_title(along.caption, loc="left", fontsize=font + 1)
    ax.tick_params(labelsize=font, length=2, width=0.5)
    ax.spines[:].set(color=RULE_GREY, linewidth=0.6)
    ax.grid(False)
    return ax
