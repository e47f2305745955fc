"""A file's sheet or a table in memory, with the part that each row and column plays.

Rows and columns are numbered from 0 as they stand in the sheet, blank ones included.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ...tables._interface import (
    Grid,
    Outline,
    ReadOptions,
    column_letters,
    label_text,
    positions_of,
    remaining,
    tell_apart,
)

#: The parts. ``OPEN`` is that of what is blank, or what the reader has not come to.
OPEN, NAMES, FINDS, ABOUT, PASSED, TYPES, COUNTS = (
    "", "names", "finds", "about", "passed", "types", "counts",
)  # fmt: skip
#: The options that give a long table's columns their parts.
ROLES = {NAMES: "labels", TYPES: "types", COUNTS: "counts"}


class Edge:
    """The rows of a sheet, or its columns."""

    def __init__(self, size: int) -> None:
        self.parts = np.full(size, OPEN, object)
        self.named: Sequence[int] = ()  #: those that an option can name
        self.labels: Sequence[Any] = ()  #: of each of the `named`

    @cached_property
    def names(self) -> dict[int, str]:
        """What an option calls each, so that it means no other."""
        return dict(zip(self.named, tell_apart(map(label_text, self.labels))[0], strict=False))

    def find(self, names: Sequence[Any]) -> list[int]:
        """Those that go by any of these names. A name that fits none is passed over."""
        found = []
        for wanted in [names], [[name] for name in names]:
            for some in wanted:
                with suppress(ValueError):
                    found += positions_of(self.labels, list(map(label_text, some)), "drop", "")
            if found:
                break
        return [int(self.named[k]) for k in found]

    def playing(self, part: str) -> list[int]:
        return list(np.flatnonzero(self.parts == part).tolist())


class FileSheet:
    """The cells of a text file or a workbook."""

    def __init__(self, outline: Outline, options: ReadOptions) -> None:
        self.outline, self.options = outline, options
        self.grid: Grid = outline.cells
        self._above = {line - 1: row for line, row in self.grid.skipped if any(row)}
        height = max(int(self.grid.lines.max(initial=0)), max(self._above, default=-1) + 1)
        self.rows = Edge(height)
        self.columns = Edge(max([self.grid.width, *map(len, self._above.values())]))
        self.layout = options.layout or ("long" if options.is_long else outline.layout)
        self.rows.parts[list(self._above)] = PASSED
        self.rows.parts[self.grid.lines[self.grid.lines < outline.start] - 1] = PASSED
        if outline.body is not None and outline.finds is not None:
            self._mark_rows(outline.body, outline.finds)
            self._mark_columns(outline.body, outline.finds)

    def _mark_rows(self, body: Grid, finds: Grid) -> None:
        lines, parts = self.grid.lines, self.rows.parts
        parts[lines - 1] = PASSED
        parts[lines[(lines >= self.outline.start) & (lines < body.lines[0])] - 1] = NAMES
        parts[finds.lines - 1] = FINDS
        parts[np.array(self.outline.about_lines, np.intp) - 1] = ABOUT
        self.rows.named, self.rows.labels = (body.lines - 1).tolist(), self.outline.row_names

    def _mark_columns(self, body: Grid, finds: Grid) -> None:
        columns, roles = self.columns, self.outline.roles
        columns.named, columns.labels = body.places.tolist(), [*map(body.name, range(body.width))]
        columns.parts[np.flatnonzero(self.grid.filled.any(axis=0))] = PASSED
        columns.parts[body.places] = PASSED
        if "labels" not in roles:  # the reader has stopped at a question about the columns
            columns.parts[finds.places] = OPEN
        elif self.layout == "wide":
            columns.parts[finds.places] = FINDS
        kept = not self.options.transpose and self.layout != "edges"
        columns.parts[roles.get("about", [])] = ABOUT if kept else PASSED
        for part, option in ROLES.items():
            given = getattr(self.options, option)
            names = [given] if isinstance(given, str) else given if type(given) is tuple else []
            columns.parts[roles.get(option) or columns.find(names)] = part

    def heads(self, rows: list[int], columns: list[int]) -> tuple[list[str], list[str]]:
        return [str(i + 1) for i in rows], list(map(column_letters, columns))

    def texts(self, rows: list[int], columns: list[int]) -> list[list[str]]:
        grid = self.grid

        def row(i: int) -> list[Any]:
            k = int(np.searchsorted(grid.lines, i + 1))
            if k < grid.height and grid.lines[k] == i + 1:
                return [grid.cells.raw[grid.codes[k, j]] if j < grid.width else "" for j in columns]
            cells = self._above.get(i, ())
            return [cells[j] if j < len(cells) else "" for j in columns]

        return [list(map(_text, row(i))) for i in rows]


class GivenSheet:
    """A DataFrame or a matrix, under a row and beside a column that show its labels."""

    layout = "wide"

    def __init__(self, outline: Outline, options: ReadOptions) -> None:
        self.options, self._table = options, outline.cells
        is_frame = isinstance(self._table, pd.DataFrame)
        down, across = self._table.axes if is_frame else self._table.labels
        self.rows, self.columns = Edge(len(down) + 1), Edge(len(across) + 1)
        for edge, labels in (self.rows, down), (self.columns, across):
            edge.named, edge.labels = range(1, len(labels) + 1), labels
            edge.parts[0] = NAMES
        with suppress(ValueError):
            i, j, described = remaining(down, across, options)
            for edge, kept in (self.rows, i), (self.columns, j):
                edge.parts[1:] = PASSED
                edge.parts[kept + 1] = FINDS
            types = self.rows if options.transpose else self.columns
            types.parts[[k + 1 for k in described]] = ABOUT

    def heads(self, rows: list[int], columns: list[int]) -> tuple[list[str], list[str]]:
        return [""] * len(rows), [""] * len(columns)

    def texts(self, rows: list[int], columns: list[int]) -> list[list[str]]:
        """The first of ``rows`` and of ``columns`` is that of the labels."""
        i, j = [k - 1 for k in rows[1:]], [k - 1 for k in columns[1:]]
        if isinstance(self._table, pd.DataFrame):
            values = self._table.iloc[i, j].to_numpy(object)
        else:
            values = self._table.values[i][:, j]
            values = values.toarray() if sparse.issparse(values) else values
        body = (
            [label_text(self.rows.labels[k]), *map(_text, row)]
            for k, row in zip(i, values.tolist(), strict=True)
        )
        return [["", *(label_text(self.columns.labels[k]) for k in j)], *body]


Sheet = FileSheet | GivenSheet


def sheet_of(outline: Outline, reading: Mapping[str, Any]) -> Sheet:
    kind = FileSheet if isinstance(outline.cells, Grid) else GivenSheet
    return kind(outline, ReadOptions(**reading))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return "" if np.isnan(cell) else f"{cell:.7g}"
    return "" if cell is None else str(cell)
