"""What reading gives: numbers with their labels, before they become a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._text import in_quotes, listed
from ..kernel._types import Ints, Matrix
from . import _limits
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
        return Table(self.values.T, self.columns, self.rows, None, self.gap)

    def renumbered(self, axis: int) -> Table:
        """Rows or columns that go by their numbers are numbered from 0 again."""
        labels = self.columns if axis else self.rows
        if not labels or isinstance(labels[0], str):
            return self
        return self._replace(columns=None) if axis else self._replace(rows=None)

    def without_dropped(self, options: ReadOptions) -> Table:
        """Rows and columns without labels go by their numbers, and those that stay keep theirs."""
        if not (options.drop or options.drop_rows):
            return self
        rows = range(self.values.shape[0]) if self.rows is None else self.rows
        columns = range(self.values.shape[1]) if self.columns is None else self.columns
        i, j = remaining(rows, columns, options)
        return self._replace(
            values=self.values[i][:, j], rows=[rows[k] for k in i], columns=[columns[k] for k in j]
        )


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


def remaining(rows: Any, columns: Any, options: ReadOptions) -> tuple[Ints, Ints]:
    """The positions of the rows and of the columns that ``options`` do not drop."""
    return (
        positions_left(rows, options.drop_rows, "drop_rows", "row"),
        positions_left(columns, options.drop, "drop", "column"),
    )


def positions_left(labels: Any, dropped: Sequence[str] | None, argument: str, what: str) -> Ints:
    keep = np.ones(len(labels), bool)
    if dropped:
        names = list(map(label_text, labels))
        places: dict[str, list[int]] = {}
        for i, label in enumerate(labels):
            places.setdefault(str(label), []).append(i)
        for name in dropped:
            keep[places.get(name) or matching(names, name, argument, what)] = False
        if not keep.any():
            raise ValueError(f"{argument}= leaves no {what}s")
    return np.flatnonzero(keep)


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
        raise ValueError(f"{argument}=: the table has no {what} {in_quotes(text)}; {hint}")
    return found
