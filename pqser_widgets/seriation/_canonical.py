"""One arrangement of a table, whatever the order in which its rows and columns were given.

Fitting that arrangement makes every result the same down to the last bit, random draws included.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..kernel._types import Ints, Matrix
from ._axes import without_empty_columns

_ROUNDS = 4


class Canonical(NamedTuple):
    table: Matrix  #: sparse, with no empty row or column
    units: Ints  #: per row, its position in the input
    types: Ints
    first_copy: Ints  #: per row, the first row that is identical to it
    unplaced: Ints  #: the positions of the input's empty rows


def canonical(values: Matrix, labels: NDArray[np.object_] | None) -> Canonical:
    """Sort the rows and the columns by hashes of their entries. Labels settle the ties."""
    table = sparse.csr_array(values, copy=True)
    table.eliminate_zeros()
    by_label = np.arange(table.shape[0]) if labels is None else np.argsort(labels, kind="stable")
    has_finds = np.diff(table.indptr)[by_label] > 0
    units, unplaced = by_label[has_finds], by_label[~has_finds]
    table, types = without_empty_columns(table[units])
    if not len(units):
        return Canonical(table, units, types, units, unplaced)

    by_row, by_column = table, table.T.tocsr()
    columns = np.zeros(len(types), np.uint64)
    for _ in range(_ROUNDS):
        rows = _hashes(by_row, columns)
        columns = _hashes(by_column, rows)
    row_order = np.argsort(rows, kind="stable")
    numbers = np.argsort(row_order).astype(np.uint64)
    column_order = np.argsort(_hashes(by_column, numbers), kind="stable")
    table = table[row_order][:, column_order].sorted_indices()
    table.data /= table.data.max()  # so that no sum overflows
    table.data = np.maximum(table.data, 1e-30)

    contents = _hashes(table, np.arange(len(types), dtype=np.uint64))
    _, first, kind = np.unique(contents, return_index=True, return_inverse=True)
    return Canonical(table, units[row_order], types[column_order], first[kind], unplaced)


def _hashes(table: Matrix, column_hashes: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Per row, a hash of its entries and their columns. Integer sums are the same in any order."""
    entries = mixed(mixed(table.data.view(np.uint64)) + mixed(column_hashes)[table.indices])
    return np.asarray(np.add.reduceat(entries, table.indptr[:-1]))


def mixed(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Spread each bit over all 64, with the constants of the SplitMix64 generator."""
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
        numbers = (numbers ^ (numbers >> np.uint64(shift))) * np.uint64(factor)
    return numbers ^ (numbers >> np.uint64(31))
