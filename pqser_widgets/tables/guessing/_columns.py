"""Columns by name, and columns of text to set aside."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._text import in_quotes, refusal
from .._cells import BROKEN, MARK, NUMBER, TEXT, UNSURE
from .._grid import Array, Grid
from .._options import ReadOptions
from .._table import matching


def find_columns(grid: Grid, wanted: object, argument: str) -> list[int]:
    return matching([grid.name(j) for j in range(grid.width)], wanted, argument, "column")


def named_columns(
    grid: Grid, wanted: Iterable[str] | None, argument: str
) -> tuple[list[int], dict[str, ValueError]]:
    """Also returns the names that are no column's, with their errors: they may be in a list."""
    names, found, unmatched = [grid.name(j) for j in range(grid.width)], [], {}
    for name in wanted or ():
        try:
            found += matching(names, name, argument, "column")
        except ValueError as error:
            unmatched[name] = error
    return found, unmatched


def given_label_column(grid: Grid, options: ReadOptions) -> int | None:
    if options.labels is None or isinstance(options.labels, bool):
        return 0 if options.labels else None
    return find_columns(grid, options.labels, "labels")[0]


def with_given_labels_joined(grid: Grid, options: ReadOptions) -> tuple[Grid, ReadOptions]:
    """Make one first column of several that ``labels=`` names."""
    if not isinstance(options.labels, tuple):
        return grid, options
    columns = [find_columns(grid, name, "labels")[0] for name in options.labels]
    return grid.joined(columns), replace(options, labels=True)


def holds_text(grid: Grid, *, in_rows: bool = False) -> Array:
    """Which columns, or rows, to set aside. One of counts with slips in it stays, to be refused."""
    kinds, codes = (grid.kinds.T, grid.codes.T) if in_rows else (grid.kinds, grid.codes)
    if not grid.is_text.any():
        return np.zeros(kinds.shape[1], bool)
    texts, height = (kinds >= TEXT).sum(axis=0), len(kinds)
    # A dash or a "no" fills a gap in a column of text as well as in one of counts.
    counts = (((kinds == MARK) & (grid.cells.point == 1)[codes]) | (kinds == NUMBER)).sum(axis=0)
    inside = np.maximum.accumulate(counts > 0) & np.maximum.accumulate(counts[::-1] > 0)[::-1]
    return np.asarray(
        (texts > 4 * counts)
        & (((kinds == UNSURE).sum(axis=0) <= texts / 2) | (texts > max(2, 0.8 * height)))
        & ~(inside & (texts <= min(2, height / 2)))
        & ~(kinds == BROKEN).any(axis=0)
    )


def without_text_columns(grid: Grid, notes: list[str]) -> Grid:
    aside = holds_text(grid)
    for j in np.flatnonzero(aside).tolist():
        example = grid.labels(np.s_[grid.is_text[:, j].argmax(), j : j + 1])[0]
        notes.append(f"Set aside {grid.column(j)}, which holds text such as {in_quotes(example)}.")
    if aside.any() and not grid.filled[:, ~aside].any():
        raise refusal(
            "found no column of numbers. If the file has a line per unit and type, use ",
            {"layout": "long"},
            "; if words mark the finds, name them with ",
            {"present": ...},
        )
    return grid.columns(~aside)
