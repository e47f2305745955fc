"""Matrices that compare units with each other. There a cell without a value is not simply 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ..._text import Doubt, Note, refusal
from .._grid import Array, Grid
from .._labels import label_text
from .._table import Gap, Table


def nearly_symmetric(values: Array) -> bool:
    return values.shape[0] == values.shape[1] and np.allclose(values, values.T, rtol=0.01)


def is_triangle(known: Array) -> bool:
    """Whether a square has nothing on one side of its diagonal, and nearly all on the other."""
    n = len(known)
    few, many = sorted([np.tril(known, -1).sum(), np.triu(known, 1).sum()])
    return bool(n > 4 and known.shape == (n, n) and not few and many >= 0.9 * n * (n - 1) / 2)


def squared(grid: Grid, rows: list[Any], columns: list[Any], cut: bool) -> tuple[Grid, list[Any]]:
    """One triangle of a matrix with a row and a column for each unit, and the units; else none.

    People name the units along one edge only, or leave out the row and the column that would be
    empty, as R does. If the table is ``cut``, a unit may have been dropped from one edge.
    """
    if len(rows) - len(columns) in (0, 1) and not {*rows} & {*columns}:
        if not isinstance(rows[0], str):
            rows = columns
        elif list(map(str, columns)) in ([str(k + x) for k in range(grid.width)] for x in (0, 1)):
            columns = rows[: grid.width]
    down, across = ({name: k for k, name in enumerate(names)} for names in (rows, columns))
    units = [name for name in rows if name in across]
    if len(units) < 3 or np.isin(grid.numbers(np.s_[:]), (0, 1)).all():  # presences may be nested
        return grid, []
    for first, last in (columns, rows), (rows, columns):
        if last[-1] not in first and (first[0] not in last or (not cut and first is columns)):
            units = list(dict.fromkeys([first[0], *units, last[-1]]))
    i, j = (np.array([places.get(unit, -1) for unit in units]) for places in (down, across))
    square = grid.rows(i).columns(j)
    square = replace(square, codes=square.codes * np.outer(i >= 0, j >= 0))  # 0 is the blank
    whole = cut or len(units) == len({*rows, *columns})
    return (square, units) if whole and is_triangle(square.filled) else (grid, [])


def mirrored(values: Array, known: Array, notes: list[str]) -> tuple[Array, Array]:
    """Complete a matrix of which only one triangle was typed. Also returns what is then known."""
    if np.triu(known, 1).any() == np.tril(known, -1).any():
        return values, known
    filled = "One triangle of the matrix is blank, and was filled in from the other; "
    notes.append(Note(filled, {"mirror": False}, " reads it as zeros."))
    return np.where(known, values, values.T), known | known.T


def with_both_ways_averaged(table: Table) -> Table:
    """The mean of a matrix and its transpose. A unit that one edge lacks has zeros there."""
    down, across = ({label_text(x): x for x in labels} for labels in table.labels)
    units, shape = down | across | down, table.values.shape
    if shape[0] == shape[1] and not down.keys() & across.keys():  # as in "true A" and "said A"
        units = across = down
    if (len(down), len(across)) != shape or 2 * len(down.keys() & across.keys()) <= len(units):
        raise refusal({"symmetrise": ...}, " needs the same units in the rows and in the columns")
    number, square = {name: k for k, name in enumerate(units)}, sparse.eye_array(len(units)).tocsr()
    left, right = (square[[number[name] for name in names]] for names in (down, across))
    values = left.T @ table.values @ right
    labels = None if table.rows is None else list(units.values())
    return table._replace(values=(values + values.T) / 2, rows=labels, columns=labels)


def looks_like_distances(values: Array, known: Array) -> bool:
    """Whether the known cells do: symmetric, 0 on the diagonal and nearly all else positive."""
    pairs = known & known.T & ~np.eye(len(values), dtype=bool)
    entries = values[pairs]
    return bool(
        not values.diagonal().any()
        and len(entries)
        and entries.min() >= 0
        and np.mean(entries > 0) > 0.5
        and not np.isin(entries, (0, 1)).all()
        and np.allclose(entries, values.T[pairs], rtol=0.01)
    )


def with_gaps(table: Table, known: Array, marked: Array, notes: list[str]) -> Table:
    """Record the cells without a value. ``marked`` are those that say so, as ``NA`` does."""
    values = table.values
    gaps = ~known & ~np.eye(len(values), dtype=bool)
    if not gaps.any():
        return table
    # Blanks stand for zeros as a rule, but not a few of them where zeros are typed too.
    meant = bool((gaps & marked).any() or (known.diagonal().all() and gaps.mean() < 0.25))
    return with_gap_at(table, gaps, meant and looks_like_distances(values, known), notes)


def first_unlisted(links: sparse.csr_array, units: Sequence[Any]) -> Gap | None:
    """A pair of units that a list of edges does not join, if there is one."""
    joined = sparse.csr_array(links + sparse.eye_array(len(units)))
    if joined.nnz == len(units) ** 2:
        return None
    i = int(np.diff(joined.indptr).argmin())
    j = int(joined[[i]].toarray().argmin())
    return Gap((str(units[i]), str(units[j])), False)


def with_gap_at(table: Table, gaps: Array, in_distances: bool, notes: list[str]) -> Table:
    names = table.labels[0]
    i, j = divmod(int(gaps.argmax()), len(gaps))
    gap = Gap((str(names[i]), str(names[j])), in_distances)
    if not in_distances:
        return table._replace(gap=gap)
    notes.append(
        Doubt(
            f"There is no value for {gap.place}. The matrix looks like distances, where 0 would "
            "make two units identical, so each such cell is read as NaN."
        )
    )
    return table._replace(values=np.where(gaps, np.nan, table.values), gap=gap)
