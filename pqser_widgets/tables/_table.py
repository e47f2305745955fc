"""What reading gives: numbers with their labels, before they become a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._text import in_quotes, listed, refusal
from ..kernel._types import Ints, Matrix
from . import _limits
from ._about import About
from ._labels import label_text, tell_apart
from ._options import ReadOptions
from ._words import folded

_MOST_DENSE_CELLS = 1_000_000  # for a matrix that its file stores as a list of entries


class Gap(NamedTuple):
    """The first pair of units for which a matrix that compares them has no value."""

    units: tuple[str, str]
    in_distances: bool  #: whether the matrix looks like distances; a dense one then holds NaN

    @property
    def place(self) -> str:
        return " and ".join(map(in_quotes, self.units))


class Table(NamedTuple):
    values: Matrix
    rows: Sequence[Any] | None = None  #: ``None`` where the file has no labels
    columns: Sequence[Any] | None = None
    corner: str | None = None  #: the heading of the labels
    gap: Gap | None = None
    about: About | None = None  #: of the units, be they the rows or, until transposed, the columns

    def to_frame(self) -> pd.DataFrame:
        """Integers if all values are whole."""
        values = self.values
        entries = values.data if sparse.issparse(values) else values
        if np.abs(entries).max(initial=0) < 2**53 and (entries == np.round(entries)).all():
            values = values.astype(np.int64)
        if sparse.issparse(values):
            _limits.check_limit(values.shape[1], _limits.MAX_COLUMNS, "columns")
            frame = sparse_frame(values, self.rows, self.columns)
        else:
            frame = pd.DataFrame(values, self.rows, self.columns, copy=False)
        return frame.rename_axis(self.corner) if self.corner else frame

    def transposed(self) -> Table:
        return Table(self.values.T, self.columns, self.rows, None, self.gap, self.about)

    def renumbered(self, axis: int) -> Table:
        """Rows or columns that go by their numbers are numbered from 0 again."""
        labels = self.columns if axis else self.rows
        if not labels or self.about or isinstance(labels[0], str):
            return self
        return self._replace(columns=None) if axis else self._replace(rows=None)

    @property
    def labels(self) -> tuple[Sequence[Any], Sequence[Any]]:
        """Rows and columns without labels go by their numbers."""
        height, width = self.values.shape
        rows = range(height) if self.rows is None else self.rows
        return rows, range(width) if self.columns is None else self.columns

    def without_dropped(self, options: ReadOptions) -> Table:
        if not options.leaves_out:
            return self
        rows, columns = self.labels
        i, j, described = remaining(rows, columns, options)
        turned, about = self.transposed() if options.transpose else self, About(self.about or {})
        units, names = turned.labels
        for k in described:
            values = turned.values[:, [k]]
            values = values.toarray() if sparse.issparse(values) else values
            about[label_text(names[k])] = dict(zip(units, values.ravel().tolist(), strict=True))
        rows, columns = [rows[k] for k in i], [columns[k] for k in j]
        return Table(self.values[i][:, j], rows, columns, self.corner, self.gap, about)


def dense_if_small(values: Matrix) -> Matrix:
    if sparse.issparse(values) and values.shape[0] * values.shape[1] <= _MOST_DENSE_CELLS:
        return values.toarray()
    return values


def sparse_frame(values: Matrix, rows: Any, columns: Any) -> pd.DataFrame:
    frame = pd.DataFrame.sparse.from_spmatrix(sparse.csc_matrix(values), rows, columns)
    if frame.dtypes.iloc[0].fill_value == 0:
        return frame
    # Some versions of pandas show the zeros of a float matrix as NaN.
    zero_filled = pd.SparseDtype(values.dtype, 0)
    arrays = {
        j: pd.arrays.SparseArray(cells.sp_values, cells.sp_index, dtype=zero_filled)
        for j, cells in enumerate(column.array for _, column in frame.items())
    }
    return pd.DataFrame(arrays, frame.index, copy=False).set_axis(frame.columns, axis=1)


def remaining(rows: Any, columns: Any, options: ReadOptions) -> tuple[Ints, Ints, list[int]]:
    """The positions of the rows and columns that hold finds, and of those about the units.

    The last are rows if the units are in columns; a column under ``about`` is then left out.
    """
    i = positions_left(rows, options.drop_rows, "drop_rows", "row")
    j = positions_left(columns, options.drop, "drop", "column")
    names = options.about or ()
    across = {*map(label_text, columns)} - {*map(label_text, rows)} if names else set()
    in_rows = [name for name in names if options.transpose and name not in across]
    down = positions_of(rows, in_rows, "about", "row")
    beside = positions_of(columns, [x for x in names if x not in in_rows], "about", "column")
    i, j = np.setdiff1d(i, down), np.setdiff1d(j, beside)
    if names and not (len(i) and len(j)):
        raise refusal({"about": ...}, " leaves no finds")
    return i, j, down if options.transpose else beside


def positions_of(labels: Any, wanted: Sequence[str] | None, argument: str, what: str) -> list[int]:
    if not wanted:
        return []
    names = list(map(label_text, labels))
    places: dict[str, list[int]] = {}
    for i, label in enumerate(labels):
        # pandas turns a label None into NaN.
        for name in {str(label), names[i], *["None"] * (names[i] in ("nan", "<NA>", "NaT"))}:
            places.setdefault(name, []).append(i)
    found = (places.get(name) or matching(names, name, argument, what) for name in wanted)
    return sorted({i for each in found for i in each})


def positions_left(labels: Any, dropped: Sequence[str] | None, argument: str, what: str) -> Ints:
    left = np.delete(np.arange(len(labels)), positions_of(labels, dropped, argument, what))
    if dropped and not len(left):
        raise refusal({argument: ...}, f" leaves no {what}s")
    return left


def matching(names: list[str], wanted: object, argument: str, what: str) -> list[int]:
    """The positions of a name: as typed, as told apart, or in any case."""
    text = str(wanted)
    found = (
        [i for i, name in enumerate(names) if name == text]
        or [i for i, name in enumerate(tell_apart(names)[0]) if name == text]
        or [i for i, name in enumerate(names) if folded(name) == folded(text)]
    )
    if not found:
        near = get_close_matches(text, names[:10_000], 1)
        hint = f"did you mean {in_quotes(near[0])}?" if near else f"it has {listed(names, 12)}"
        raise refusal({argument: ...}, f": the table has no {what} {in_quotes(text)}; {hint}")
    return found
