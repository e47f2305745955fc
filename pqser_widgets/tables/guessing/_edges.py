"""Edge lists: a line for each pair of units, with or without a weight."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..._text import Note
from .._grid import Grid
from .._options import ReadOptions
from .._table import Table, dense_if_small, positions_left
from .._words import (
    head_a_pair,
    heads_distances,
    heads_labels,
    heads_row_numbers,
    heads_types,
    heads_weights,
)
from ._columns import find_columns
from ._comparisons import first_unlisted, with_gap_at
from ._long import Roles, only_column, set_aside, unified, without_total_lines
from ._values import Values

_WIDEST = 6  # columns of an edge list that its headings do not announce


def edge_roles(grid: Grid, options: ReadOptions) -> Roles | None:
    """The two ends and the weight if the table is an edge list, and otherwise ``None``."""
    forced = options.layout == "edges"
    told_otherwise = options.layout or options.labels is not None or options.types is not None
    if not forced and (told_otherwise or grid.exported or grid.width < 2):
        return None
    if grid.width < 2:
        raise ValueError("an edge list needs two columns of units")
    headings = [grid.heading(j) for j in range(min(grid.width, 3))]
    # Each line may have a number of its own before its ends.
    start = int(grid.width > 2 and heads_row_numbers(headings[0]) and head_a_pair(*headings[1:]))
    if not forced and not _ends_are_alike(grid.columns(np.s_[start:])):
        return None
    ends = start, start + 1
    if options.counts is not None:
        named = options.counts is not False
        return Roles(*ends, find_columns(grid, options.counts, "counts")[0] if named else None)
    numeric = [j for j in np.flatnonzero(grid.number_columns).tolist() if j > ends[1]]
    weights = [j for j in numeric if heads_weights(grid.heading(j))] or numeric
    if len(weights) > 1 and not forced and not grid.text_columns[start]:
        return None  # such as the depths of a layer, under "From" and "To"
    return Roles(*ends, only_column(grid, weights, "counts", "pair of units"))


def _ends_are_alike(grid: Grid) -> bool:
    """Whether the first two columns draw on one set of names."""
    complete = grid.filled[:, :2].all(axis=1)
    if complete.mean() < 0.75:
        return False
    grid = grid.rows(complete)
    first, second = (set(np.unique(grid.codes[:, j]).tolist()) for j in (0, 1))
    shared = len(first & second)
    headings = [grid.heading(j) for j in range(min(grid.width, 3))]
    if head_a_pair(*headings[:2]):
        third_of_a_series = grid.width > 2 and head_a_pair(headings[0], headings[2])
        return shared > 0 and not third_of_a_series
    # Units and types may both be lettered or numbered, and then the headings tell.
    if any(map(heads_types, headings[:2])) or not grid.is_text[:, :2].any(axis=0).all():
        return False
    # Two names for the same thing, such as an old and a new one, agree on many lines.
    same = np.mean(grid.codes[:, 0] == grid.codes[:, 1])
    narrow = grid.width <= 3 or (grid.width <= _WIDEST and not heads_labels(headings[0]))
    return bool(narrow and same <= 0.5 and shared >= max(2, min(len(first), len(second)) / 3))


def read_edges(grid: Grid, roles: Roles, options: ReadOptions, notes: list[str]) -> Table:
    """The symmetric matrix over all the units, in order of appearance."""
    grid = without_total_lines(grid, roles, options, notes)
    pairs = grid.columns([roles.unit, roles.type])
    if not (named := pairs.filled.all(axis=1)).all():
        raise ValueError(f"{grid.line(int(named.argmin()))} names only one unit; fill in the other")
    ends = unified([name for i in range(grid.height) for name in pairs.labels(i)])
    units = list(dict.fromkeys(ends))
    units = [units[k] for k in positions_left(units, options.drop_rows, "drop_rows", "unit")]
    number = {unit: k for k, unit in enumerate(units)}
    start, end = np.array([number.get(name, -1) for name in ends]).reshape(-1, 2).T
    weights, used = np.ones(grid.height), (start >= 0) & (end >= 0)
    if roles.count_ is not None:
        column = grid.columns([roles.count_])
        values = Values(column, None, notes)
        weights = values.read(options)[:, 0]
        used &= column.is_value[:, 0]
        if (unknown := ~column.is_value[:, 0]).any():
            first = grid.line(int(unknown.argmax()))
            notes.append(f"Left out the pairs without a weight, the first on {first}.")
    _remark(grid, roles, notes)
    shape, places = (len(units), len(units)), (start[used], end[used])
    lines = sparse.csr_array((np.ones(used.sum()), places), shape)
    matrix = _undirected(sparse.csr_array((weights[used], places), shape), lines, notes)
    table = Table(dense_if_small(matrix), units, units)
    distances = roles.count_ is not None and heads_distances(grid.heading(roles.count_))
    return _with_unlisted(table, lines + lines.T, distances, notes)


def _undirected(
    weights: sparse.csr_array, lines: sparse.csr_array, notes: list[str]
) -> sparse.csr_array:
    """A pair that is listed both ways counts once if all such pairs agree."""
    if lines.nnz and lines.max() > 1:
        notes.append("Some lines repeat an earlier pair. Their weights were added.")
    both_ways = lines.multiply(lines.T) > 0
    twice = sparse.csr_array(weights.multiply(both_ways))
    if (twice != twice.T).nnz:
        notes.append("Some pairs have a different weight in each direction. The two were added.")
        twice = sparse.diags_array(weights.diagonal())
    return sparse.csr_array(weights + weights.T - twice)


def _with_unlisted(
    table: Table, lines: sparse.csr_array, distances: bool, notes: list[str]
) -> Table:
    """A pair that is not listed has no similarity, but its distance is unknown."""
    assert table.rows is not None
    if (gap := first_unlisted(lines, table.rows)) is None:
        return table
    if sparse.issparse(table.values):
        return table._replace(gap=gap._replace(in_distances=distances))
    gaps = (lines.toarray() == 0) & ~np.eye(len(table.rows), dtype=bool)
    return with_gap_at(table, gaps, distances, notes)


def _remark(grid: Grid, roles: Roles, notes: list[str]) -> None:
    weights = "" if roles.count_ is None else f" and weights in {grid.column(roles.count_)}"
    ends = f"{grid.column(roles.unit)} and {grid.column(roles.type)}"
    read = f"Read a line per pair of units, with units in {ends}{weights}{set_aside(grid, roles)}; "
    notes.append(Note(read, {"layout": "long"}, " reads the second as types."))
