"""`Coloring`: the one encoding from a column, or the phases, to a colour for each unit.

The matrix, the scatters and the tree all draw from it. ``widgets/_shared/coloring.js`` reads it.
"""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_hex
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .._text import shortened
from ..kernel._types import Ints
from ._names import distinct_names
from ._style import PALETTE, ink_on, phase_colors, plain

if TYPE_CHECKING:
    import pandas as pd

    from ..seriation._interface import Column

NO_VALUE = "no value"
#: For units without a value. No colour of a value is this grey.
NO_VALUE_COLOR = "#b9bcc2"

_LETTERS = 24
_STEPS = 64  # of a ramp
_FEW_NUMBERS = 6  # so few different numbers are listed like categories
_MOST_CATEGORIES = 24
_SAMPLES = 5  # of a ramp, in a legend that lists colours
_DISTINCT = (
    *(PALETTE[name] for name in ("blue", "orange", "green", "purple", "red", "sky")),
    *("#8259c4", "#95c454", "#8c5a3c"),
)


class Coloring(NamedTuple):
    """A colour for each unit, with what a legend and a tooltip need."""

    title: str
    kind: Literal["phases", "categories", "ramp"]
    codes: Ints  #: per unit, in input order: its place in ``colors`` from 1, or 0 for no value
    colors: list[str]
    key: list[tuple[str, int]]  #: a name for each code; of a ramp, for a few from end to end
    texts: list[str] | None = None  #: each unit's value, where its code does not tell it

    @classmethod
    def of_phases(cls, groups: Sequence[Ints], n: int, noun: str) -> Coloring:
        """From the units of each phase, among ``n`` in all."""
        codes = np.zeros(n, np.intp)
        for code, units in enumerate(groups, 1):
            codes[units] = code
        key = [(str(code), code) for code in range(1, len(groups) + 1)]
        return cls(noun, "phases", codes, phase_colors(len(groups)), key)

    @classmethod
    def of_column(cls, series: pd.Series) -> Coloring:
        """From a value for each unit, in input order."""
        from ..seriation._interface import read_column  # here, so that a bare tree needs no pandas

        column = read_column(series)
        title, cells = shortened(column.name, _LETTERS), series.tolist()
        known = ~np.isnan(column.values)
        levels, first, level_of = np.unique(column.values[known], True, True)
        examples = [cells[unit] for unit in np.flatnonzero(known)[first]]
        texts = [cell_text(cell) if has else "" for cell, has in zip(cells, known, strict=True)]
        codes = np.zeros(len(cells), np.intp)
        if column.kind == "numbers" and len(levels) > _FEW_NUMBERS:
            codes[known] = _steps(levels, levels)[level_of]
            return cls(
                title, "ramp", codes, _ramp(_STEPS), _samples(column, levels, examples), texts
            )
        names = distinct_names(map(cell_text, column.categories or examples), _LETTERS)
        code_of = np.arange(1, len(levels) + 1)
        if has_rest := len(levels) > _MOST_CATEGORIES:
            named = np.sort(
                np.argsort(-np.bincount(level_of), kind="stable")[: _MOST_CATEGORIES - 1]
            )
            code_of[:], code_of[named] = _MOST_CATEGORIES, np.arange(1, _MOST_CATEGORIES)
            names = [*(names[k] for k in named), f"{len(levels) - len(named):,} others"]
        codes[known] = code_of[level_of]
        if len(names) > len(_DISTINCT):
            colors = phase_colors(len(names) - has_rest) + ["#6b6f76"] * has_rest
        elif column.is_ordered and len(names) > 3:
            colors = _ramp(len(names))
        else:
            colors = list(_DISTINCT[: len(names)])
        key = [(name, code) for code, name in enumerate(names, 1)]
        return cls(title, "categories", codes, colors, key, texts if has_rest else None)

    @property
    def palette(self) -> list[str]:
        """The colour of each code, from 0."""
        return [NO_VALUE_COLOR, *self.colors]

    @property
    def has_gaps(self) -> bool:
        """Whether a legend should explain the units without a value."""
        return self.kind != "phases" and not self.codes.all()

    def in_greys(self) -> Coloring:
        count = len(self.colors)
        if self.kind == "phases":  # they are numbered, so only neighbours need differ
            return self._replace(colors=phase_colors(count, greys=True))
        return self._replace(colors=[to_hex(str(x)) for x in np.linspace(0.1, 0.8, count)])

    def runs(self, order: Ints) -> Runs:
        """The stretches of ``order`` that have one colour, but for those without a value."""
        codes = self.codes[order]
        edges = np.flatnonzero(np.diff(codes, prepend=-1, append=-1))
        start, stop = edges[:-1], edges[1:]
        valued = codes[start] > 0
        return Runs(start[valued], stop[valued], codes[start[valued]])

    def legend_patches(self) -> list[Artist]:
        """For a band of colours, which is blank where a unit has no value."""
        patches = [Patch(color=self.palette[code], label=plain(name)) for name, code in self.key]
        return [*patches, *[Patch(fc="none", ec="0.6", lw=0.5, label=NO_VALUE)] * self.has_gaps]

    def for_script(self) -> dict[str, Any]:
        """As ``Coloring`` in ``coloring.js`` takes it."""
        codes, inks = self.codes.astype("<i4").tobytes(), list(map(ink_on, self.colors))
        gap = [NO_VALUE, NO_VALUE_COLOR] if self.has_gaps else None
        return self._asdict() | {"codes": codes, "inks": inks, "gap": gap}


class Runs(NamedTuple):
    """Stretches of an order, as slices, each with its code."""

    start: Ints
    stop: Ints
    code: Ints

    @property
    def unbroken(self) -> bool:
        """Whether each code is one stretch, so that rules can stand for the boundaries."""
        return len(np.unique(self.code)) == len(self.code)

    def boundaries(self, n: int) -> Ints:
        """Where a stretch begins or ends, but for the two ends of the ``n`` units."""
        return np.setdiff1d(np.append(self.start, self.stop), (0, n))


def cell_text(cell: Hashable) -> str:
    """A value as a legend shows it: a measurement to four digits, and a day without its hour."""
    if isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Integral):
        value = float(cell) + 0.0
        return f"{value:.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return shortened(cell, 80).removesuffix(" 00:00:00")


def _ramp(count: int) -> list[str]:
    """Viridis without its ends, which would vanish on a dark page and on a white one."""
    return [to_hex(color) for color in mpl.colormaps["viridis"](np.linspace(0.12, 0.93, count))]


def _steps(values: Any, levels: Any) -> Ints:
    """The codes of ``values`` on a ramp from the first of ``levels`` to the last."""
    share = (values - levels[0]) / (levels[-1] - levels[0])
    return np.asarray(1 + np.rint(share * (_STEPS - 1)), np.intp)


def _samples(column: Column, levels: Any, examples: list[Any]) -> list[tuple[str, int]]:
    """The two ends of a ramp, and some values between them."""
    low, high = levels[[0, -1]]
    if column.rises_with_time:  # a year with a fraction would not read as a date
        between = np.unique(np.searchsorted(levels, np.linspace(low, high, _SAMPLES)[1:-1]))
        inner = [(levels[k], examples[k]) for k in between]
    else:
        inner = [(x, f"{x:.10g}") for x in MaxNLocator(_SAMPLES).tick_values(low, high)]
    margin = 0.1 * (high - low)
    inner = [(x, cell) for x, cell in inner if low + margin < x < high - margin]
    samples = [(low, examples[0]), *inner, (high, examples[-1])]
    return [(shortened(cell_text(cell), _LETTERS), int(_steps(x, levels))) for x, cell in samples]
