"""Names along an axis: never one on top of another, and never one left out in silence."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axis import Axis
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, StrMethodFormatter

from ..kernel._types import Floats
from ._names import SMALLEST_PRINT, families_for, plain_names
from ._style import RULE_GREY, any_glyphs

#: With more units than this, an axis counts positions and names nobody.
MAX_NAMED = 150

_LETTERS = 28


def font_size(count: int) -> float:
    """In points, for ``count`` names side by side."""
    return 9 if count <= 20 else 8 if count <= 40 else 6.5


def room(count: int) -> float:
    """The inches that ``count`` names need side by side."""
    return count * font_size(count) * 1.35 / 72 if count <= MAX_NAMED else 5.0


class Lettering(NamedTuple):
    """How the names along an axis are set."""

    size: float | None = None  #: in points; None follows their number
    staggered: bool = False  #: whether every second name stands further out, at the end of a line
    complete: bool = True  #: whether all are expected to fit

    @classmethod
    def fitting(cls, pitch: float, staggered: bool) -> Lettering:
        """For names that stand ``pitch`` points apart, yet are legible in print."""
        size = 1.6 * pitch if staggered else 0.9 * pitch  # a line must pass between staggered ones
        complete = pitch * (1 + staggered) >= 1.05 * SMALLEST_PRINT
        return cls(float(np.clip(size, SMALLEST_PRINT, 8)), staggered, complete)

    def depth(self, labels: Sequence[object]) -> float:
        """Roughly the inches that ``labels`` take beside the axis."""
        names = margin(labels, self.size)
        return names + (names - 0.15) * self.staggered + 0.15 * (not self.complete)


def margin(labels: Sequence[object], size: float | None = None) -> float:
    """Roughly the inches that the longest name takes."""
    if len(labels) > MAX_NAMED:
        return 0.7
    longest = max(map(_length, plain_names(labels, _LETTERS)))
    return 0.2 + longest * (size or font_size(len(labels))) * 0.62 / 72


def _length(name: str) -> float:
    """In Latin letters. Those of East Asia are wider."""
    return sum(1.65 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in name)


def name_axis(
    axis: Axis, labels: Sequence[object], edges: Floats, lettering: Lettering | None = None
) -> None:
    """Put ``labels`` between ``edges``, which rise.

    Where not all fit, the widest are named, and the axis's label says how many.
    """
    assert len(edges) == len(labels) + 1
    if len(labels) > MAX_NAMED:
        axis.set_major_locator(MaxNLocator("auto", integer=True))
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axis.set_tick_params(labelsize=8)
        axis.set_label_text("position (too many to name)", fontsize=8)
        return
    names = plain_names(labels, _LETTERS)
    family = families_for(names)
    size, staggered, _ = lettering or Lettering()
    size = size or font_size(len(names))
    centres = (edges[1:] + edges[:-1]) / 2
    widest_first = np.argsort(-np.diff(edges), kind="stable")
    is_outer = (widest_first % 2 == 1) & staggered
    inner, outer = (_Roomy(centres[widest_first[tier]], size) for tier in (~is_outer, is_outer))
    axis.set_major_locator(inner)
    axis.set_major_formatter(_Names(names, centres, [inner, outer]))
    axis.set_tick_params(which="both", labelsize=size, length=2, width=0.5, pad=2)
    axis.set_tick_params(which="both", labelfontfamily=family)
    across = axis is axis.axes.xaxis
    if across and (staggered or len(names) > 20 or max(map(len, names)) > 2):
        axis.set_tick_params(which="both", labelrotation=90)
    if staggered:
        axis.set_minor_locator(outer)
        axis.set_minor_formatter(axis.get_major_formatter())
        reach = 5 + _longest(names[::2], FontProperties(family=family, size=size))
        axis.set_tick_params(which="minor", length=reach, width=0.25, pad=1, color=RULE_GREY)


def names_on(axis: Axis) -> list[str]:
    """What `name_axis` has put there."""
    formatter = axis.get_major_formatter()
    return formatter.names if isinstance(formatter, _Names) else []


def _longest(names: list[str], font: FontProperties) -> float:
    """In points."""
    measure = text_to_path.get_text_width_height_descent
    with any_glyphs():
        return max(measure(name, font, ismath=False)[0] for name in names)


class _Names(FuncFormatter):
    """Gives each tick its name. When the figure is drawn, it has the axis say if any is missing."""

    def __init__(self, names: list[str], centres: Floats, tiers: list[_Roomy]) -> None:
        super().__init__(lambda x, _: names[abs(centres - x).argmin()])
        self.names = names
        self._centres, self._tiers, self._said = centres, tiers, ""

    def set_locs(self, locs: list[float]) -> None:
        super().set_locs(locs)
        axis = self.axis
        assert isinstance(axis, Axis)
        if axis.get_label_text() != self._said:  # the user's own label stays
            return
        low, high = sorted(axis.get_view_interval())
        shown = np.count_nonzero((low <= self._centres) & (self._centres <= high))
        named = sum(len(tier()) for tier in self._tiers if tier.axis)
        kind = "columns" if axis is axis.axes.xaxis else "rows"
        self._said = f"only {named} of {shown} {kind} named" if named < shown else ""
        axis.label.set_text(self._said)
        if self._said:
            axis.label.set_fontsize(7)


class _Roomy(Locator):
    """Chooses when the figure is drawn, since only then is the size of the Axes known."""

    def __init__(self, centres: Floats, points: float) -> None:
        self._centres, self._points = centres, points

    def __call__(self) -> Any:
        axis = self.axis
        assert isinstance(axis, Axis)
        low, high = sorted(axis.get_view_interval())
        pixels = axis.axes.bbox.width if axis is axis.axes.xaxis else axis.axes.bbox.height
        gap = (high - low) * self._points / max(pixels * 72 / axis.axes.figure.dpi, 1)
        ticks: list[float] = []
        for centre in self._centres.tolist():
            if low <= centre <= high and all(abs(centre - tick) >= gap for tick in ticks):
                ticks.append(centre)
        return np.sort(ticks)
