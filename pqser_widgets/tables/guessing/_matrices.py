"""Matrices from files that leave no doubt which cells are the values."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from ..._text import in_quotes
from .._options import ReadOptions
from .._table import Table
from ._comparisons import nearly_symmetric, with_gaps
from ._non_finds import remark_on_non_finds


def examined_matrix(table: Table, options: ReadOptions, notes: list[str]) -> Table:
    """The care that the cells of a text file get: for what is missing, and what is no find."""
    table = table.without_dropped(options)
    if sparse.issparse(table.values):
        return table
    rows, columns = table.labels

    def place(cells: Any) -> str:
        i, j = divmod(int(cells.argmax()), len(columns))
        return f"row {in_quotes(rows[i])}, column {in_quotes(columns[j])}"

    if (infinite := np.isinf(table.values)).any():
        raise ValueError(f"{place(infinite)} is infinite; every entry must be a finite number")
    missing = np.isnan(table.values)
    table = table._replace(values=np.where(missing, 0.0, table.values))
    if nearly_symmetric(table.values):
        table = with_gaps(table, ~missing, missing, notes)
    else:
        notes += remark_on_non_finds(table.values, rows, columns, transpose=options.transpose)
    if missing.any() and not (table.gap and table.gap.in_distances):
        notes.append(f"Read each NaN as absent (0), the first at {place(missing)}.")
    return table
