"""What to draw for a matrix in one order. `plot_matrix` and `MatrixView` both paint from this."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import Colormap
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike
from scipy import sparse

from ..engine._criteria import links_or_array, reordered
from ..engine._groups import inverse
from ..kernel._types import Floats, Ints, Matrix
from ..kernel._validate import as_choice, off_diagonal_range, row_of_entries
from ..seriation._interface import Seriation, divide_rows, is_binary, state_of
from ._coloring import Coloring
from ._shading import Scale
from ._style import PALETTE, is_grey

STYLES = ("spy", "heatmap", "battleship")
SHOWN = ("table", "similarity")

#: The most marks along a side. Past that, neighbouring cells share one.
BINS = 512

_FEW_TYPES = 60  # battleship curves are the default up to here
_FAINTEST = 0.3  # of a mark that covers many cells, its strength if few of them are filled


class Window(NamedTuple):
    """Rows ``top`` to ``bottom`` and columns ``left`` to ``right``, as in a slice."""

    top: int
    bottom: int
    left: int
    right: int


class Tile(NamedTuple):
    """The marks for a window. One stands for ``step`` rows and columns."""

    window: Window
    step: tuple[int, int]
    #: From 0 to 1, a mark's strength or the share of its column that its bar fills. NaN for none.
    level: Floats
    #: From 0 to 1, how far a cell rises above the Robinson form. NaN where it does not.
    excess: Floats | None


class MatrixLook(NamedTuple):
    """How to paint a matrix, and what to draw over it."""

    phases: Coloring | None = None
    coloring: Coloring | None = None  #: of the rows, by a column
    selection: ArrayLike = ()
    cmap: Colormap | None = None
    color: ColorType = PALETTE["blue"]
    legend: bool = True

    @property
    def bands(self) -> list[Coloring]:
        """The colours beside the rows, from the matrix outwards."""
        bands = (each for each in (self.phases, self.coloring) if each is not None)
        return [each.in_greys() if is_grey(self.color) else each for each in bands]


class Entries:
    """A table or a similarity in input order, and the scale on which it is drawn.

    Attributes
    ----------
    show : "table" or "similarity".
    name : what the entries are, for a legend.
    square : whether columns are units too.
    holds_finds : whether the entries say which types a unit has, or how much of each.
    shares : whether rows are drawn as percentages, so that large samples do not drown small ones.
    """

    def __init__(self, result: Seriation, show: str = "auto") -> None:
        as_choice(show, "show", ("auto", *SHOWN))
        if show == "table" and result.kind == "similarity":
            raise ValueError(
                'these data are taken as a similarity, so there is no table: use show="similarity",'
                ' or kind="table" if their columns are types'
            )
        self.show = show if show != "auto" else "table" if result.kind == "table" else "similarity"
        self.name = result.kind if self.show == "table" else "similarity"
        self.square = self.name != "table"
        state = state_of(result)
        self.values = state.values if self.show == "table" else result.similarity
        self.row_labels: pd.Index = state.rows
        self.column_labels: pd.Index = state.rows if self.square else state.columns
        self._binary = is_binary(self.values)
        self._countable = not self.square and self.values.min() >= 0
        self.holds_finds = bool(self._countable)
        self.shares = self.holds_finds and not self._binary

    @property
    def styles(self) -> tuple[str, ...]:
        """The styles that can draw these entries."""
        return STYLES if self._countable and self.values.shape[1] <= BINS else STYLES[:2]

    def checked_style(self, style: str, cmap: Colormap | None = None) -> str:
        """``style``, or for "auto" the one that suits the data, or that shows a ``cmap``."""
        as_choice(style, "style", ("auto", *STYLES))
        n, m = self.values.shape
        if style == "auto":
            if cmap is not None:
                return "heatmap"
            if self._binary or (sparse.issparse(self.values) and min(n, m) > BINS):
                return "spy"
            return "battleship" if self.shares and m <= _FEW_TYPES else "heatmap"
        if style not in self.styles:
            fault = "a negative entry" if not self._countable else f"{m:,} types"
            raise ValueError(
                f"battleship curves need a table of counts with at most {BINS} types, and this "
                f"{f'is a {self.name}' if self.square else f'one has {fault}'}: "
                'use style="heatmap"'
            )
        return style

    @cached_property
    def percentages(self) -> Matrix:
        return 100 * divide_rows(self.values, self.values.sum(axis=1))

    @property
    def shaded(self) -> Matrix:
        """The numbers that a heat map shows."""
        return self.percentages if self.shares else self.values

    @cached_property
    def scale(self) -> Scale:
        """Of a heat map. The diagonal never matters, so it may lie off the scale."""
        if self.square:
            return Scale.spanning(*off_diagonal_range(self.values)).suited_to(self.values)
        low, high = float(self.shaded.min()), float(self.shaded.max())
        return Scale.spanning(0.0 if self.holds_finds else low, high)

    @property
    def legend(self) -> str:
        name = "% of the row" if self.shares else self.name if self.square else "value"
        return name if self.scale.knee is None else f"{name} (log scale)"


@dataclass(frozen=True, eq=False)
class OrderedMatrix:
    """`Entries` in one order and one style."""

    entries: Entries
    result: Seriation  #: in the order of the rows
    columns: Ints
    style: str
    conflicts: bool  #: whether they are drawn
    given: bool  #: whether this is the order of the input

    @classmethod
    def of(
        cls, entries: Entries, result: Seriation, style: str, conflicts: bool, given: bool
    ) -> OrderedMatrix:
        """The matrix in the order of ``result``, or else as the data were ``given``."""
        n, m = entries.values.shape
        if given:
            result, columns = result.with_order(np.arange(n)), np.arange(m)
        else:
            columns = result.order if entries.square else result.column_order
        return cls(entries, result, columns, style, conflicts, given)

    @property
    def title(self) -> str:
        return "As given" if self.given else "Reordered"

    @property
    def rows(self) -> Ints:
        return state_of(self.result).order

    @property
    def whole(self) -> Window:
        return Window(0, len(self.rows), 0, len(self.columns))

    @cached_property
    def slots(self) -> Floats:
        """The room for each battleship, in percent: all share a scale, so wide ones get more."""
        widest = self.entries.percentages.max(axis=0)
        widest = (widest.toarray().ravel() if sparse.issparse(widest) else widest)[self.columns]
        usual = widest.mean() or 1.0
        return np.asarray(np.maximum(widest, 0.6 * usual) + 0.12 * usual)  # a label needs room too

    @cached_property
    def edges(self) -> Floats:
        """Where the columns meet."""
        widths = self.slots if self.style == "battleship" else np.ones(len(self.columns))
        return np.append(0.0, np.cumsum(widths))

    @property
    def ruler(self) -> float:
        """A round percentage for the battleships' scale bar."""
        return next((p for p in (50, 20, 10, 5, 2) if p <= self.edges[-1] / 6), 1)

    def tile(self, window: Window) -> Tile:
        entries = self.entries
        rows, columns = self.rows[slice(*window[:2])], self.columns[slice(*window[2:])]
        step = (-(-len(rows) // BINS), -(-len(columns) // BINS))
        if self.style == "battleship":
            total, _ = _binned(entries.percentages, rows, columns, step)
            height = np.bincount(np.arange(len(rows)) // step[0])[:, None]
            level = np.where(total > 0, total / height / self.slots[slice(*window[2:])], np.nan)
        else:
            level = self._shades(*_binned(entries.shaded, rows, columns, step), window, step)
        excess = None
        if self.conflicts and entries.square:
            places = np.arange(*window[:2]), np.arange(*window[2:])
            excess = _mean_of_nonzero(self._excess, *places, step)
        return Tile(window, step, level, excess)

    def _shades(
        self, total: Floats, filled: Floats, window: Window, step: tuple[int, int]
    ) -> Floats:
        """A mark over many cells is fainter the fewer are filled, but a lone entry still shows."""
        scale = self.entries.scale
        sides = zip(np.diff(window)[::2], step, strict=True)
        cells = np.outer(*(np.bincount(np.arange(count) // size) for count, size in sides))
        if self.style == "heatmap" and scale.low < 0:  # zero is then a shade like any
            return scale.levels(total / cells)
        fill = np.where(filled > 0, filled / cells, np.nan)
        strength = _FAINTEST + (1 - _FAINTEST) * fill / ((filled / cells).max() or 1)
        if self.style == "spy":
            return np.asarray(strength)
        return np.asarray(strength * scale.levels(total / np.maximum(filled, 1)))

    def values(self, window: Window) -> Floats:
        """The data in a small window."""
        part = self.entries.values[self.rows[slice(*window[:2])]][
            :, self.columns[slice(*window[2:])]
        ]
        return np.asarray(part.toarray() if sparse.issparse(part) else part)

    def row_conflicts(self, tile: Tile) -> Ints:
        """Per row of marks, the most conflicts that one of its units takes part in."""
        counts = self.result.conflicts().to_numpy()[slice(*tile.window[:2])]
        return np.maximum.reduceat(counts, np.arange(0, len(counts), tile.step[0]))

    def runs(self, units: Ints) -> Ints:
        """Where ``units`` stand, as a row (start, stop) per unbroken run."""
        chosen = np.zeros(len(self.rows), bool)
        chosen[inverse(self.rows)[units]] = True
        return np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)

    @cached_property
    def _excess(self) -> Matrix:
        F = state_of(self.result).exact_similarity()
        low, high = off_diagonal_range(F)
        return rises(reordered(links_or_array(F), self.rows)) / ((high - low) or 1.0)


def most_conflicts(matrices: Iterable[OrderedMatrix]) -> int:
    """The longest bar of conflicts. Matrices side by side share it, so that they compare."""
    counts = (matrix.result.conflicts().max() for matrix in matrices if matrix.conflicts)
    return int(max(counts, default=0))


def as_units(selection: object, n: int) -> Ints:
    """Check some row positions, and sort them."""
    units = np.asarray(list(selection) if isinstance(selection, set | range) else selection)
    if units.ndim != 1 or (len(units) and units.dtype.kind not in "iu"):
        raise ValueError("selection must be a list of row positions (integers from 0), not labels")
    if len(outside := units[(units < 0) | (units >= n)]):
        raise ValueError(f"selection holds {outside[0]}, and the rows run from 0 to {n - 1}")
    return np.unique(units).astype(np.intp)


def rises(F: Matrix) -> Matrix:
    """By how much each entry exceeds one nearer the diagonal, in its row or its column.

    All are zero just if ``F`` is Robinson. A sparse ``F`` is as `links_or_array` leaves it.
    """
    if sparse.issparse(F):
        right, turned = _sparse_rises(F), np.arange(F.shape[0])[::-1]
        along_rows = right + reordered(_sparse_rises(reordered(F, turned)), turned)
        return along_rows.maximum(along_rows.T)
    along_rows = np.zeros_like(F)
    for i, row in enumerate(F):
        for outwards in np.arange(i + 1, len(F)), np.arange(i)[::-1]:
            along_rows[i, outwards] = row[outwards] - np.minimum.accumulate(row[outwards])
    return np.maximum(along_rows, along_rows.T)


def _sparse_rises(F: Matrix) -> Matrix:
    """`rises` along the rows, right of the diagonal."""
    F = sparse.csr_array(sparse.triu(F, 1)).sorted_indices()
    row = row_of_entries(F).astype(np.int64)
    levels, rank = np.unique(F.data, return_inverse=True)
    # Each row's ranks lie below those of the row before, so one running minimum serves them all.
    lowest = levels[np.minimum.accumulate(rank - row * len(levels)) + row * len(levels)]
    unbroken = F.indices - row - 1 == np.arange(F.nnz) - F.indptr[row]
    return sparse.csr_array((F.data - lowest * unbroken, F.indices, F.indptr), F.shape)


def _binned(A: Matrix, rows: Ints, columns: Ints, step: tuple[int, int]) -> tuple[Floats, Floats]:
    """Per block of ``step`` cells of ``A[rows][:, columns]``, the sum and how many are not zero."""

    def blocks(chosen: Ints, size: int, length: int) -> Matrix:
        block = np.arange(len(chosen)) // size
        return sparse.csr_array((np.ones(len(chosen)), (block, chosen)), (block[-1] + 1, length))

    if 2 * len(rows) < A.shape[0]:  # so that scrolling costs no more in a tall matrix
        A, rows = A[rows], np.arange(len(rows))
    down, across = blocks(rows, step[0], A.shape[0]), blocks(columns, step[1], A.shape[1]).T
    total, filled = (down @ part @ across for part in (A, A != 0))
    return (total.toarray(), filled.toarray()) if sparse.issparse(A) else (total, filled)


def _mean_of_nonzero(A: Matrix, rows: Ints, columns: Ints, step: tuple[int, int]) -> Floats:
    """NaN for a block of zeros. A plain mean would let a lone entry of a large matrix fade away."""
    total, filled = _binned(A, rows, columns, step)
    return np.asarray(total / np.where(filled > 0, filled, np.nan))
