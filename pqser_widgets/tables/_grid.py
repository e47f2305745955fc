"""The cells of a file or a sheet, before anything is known of their roles."""

from __future__ import annotations

import itertools
from array import array
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._progress import Progress
from .._text import in_quotes
from . import _limits
from ._cells import BLANK, MARK, NUMBER, TEXT, DistinctCells
from ._labels import as_label
from ._options import ReadOptions

Array = NDArray[Any]
Row = Sequence[str | float]

_MOST_SKIPPED = 200  # lines above the table that are kept, to be shown


class Place(str):
    """The words of a note that point at a cell, a row or a column of the sheet."""

    line: int | None = None
    place: int | None = None


@dataclass(frozen=True)
class Grid:
    """A rectangle of cells that remembers where in the file each came from."""

    cells: DistinctCells
    codes: Array  #: for each cell, its place in ``cells``
    lines: Array  #: for each row, its line in the file, from 1
    lengths: Array  #: for each row, how many cells that line had, blank ones included
    places: Array  #: for each column, its position in the file, from 0
    sep: str | None = None  #: ``None`` for a workbook
    #: The file itself marks its first row and column as text and all else as numbers.
    framed: bool = False
    exported: bool = False  #: framed by this package, so that its labels are not in question
    #: The places with numbers that are bare, and not in quotes or text cells; empty if unknown.
    numeric_places: frozenset[int] = frozenset()
    #: The heading of each column as typed, once the header is off the rows.
    names: tuple[str, ...] | None = None
    skipped: tuple[tuple[int, Row], ...] = ()  #: the lines above, which were not looked at
    key: tuple[int, ...] = ()  #: the places that the first column stands for, if it was joined

    @classmethod
    def of(cls, rows: Iterable[tuple[int, Row]], options: ReadOptions, progress: Progress) -> Grid:
        """Gather numbered rows, leaving out the blank ones and those to skip.

        ``progress`` is that of looking at the cells, once all have been gathered.
        """
        code_of: dict[str | float, int] = defaultdict(itertools.count().__next__)
        blank = code_of[""]
        flat, lines, lengths, width = array("i"), array("i"), array("i"), 0
        skipped: deque[tuple[int, Row]] = deque(maxlen=_MOST_SKIPPED)
        for line, row in rows:
            if line <= (options.skip or 0):
                skipped.append((line, row))
            elif row.count("") < len(row):
                width = max(width, len(row))
                _limits.check_shape(len(lines) + 1, width)
                flat.extend(map(code_of.__getitem__, row))
                lines.append(line)
                lengths.append(len(row))
        codes = np.full((len(lines), width), blank, np.intc)
        codes[np.arange(width) < np.array(lengths)[:, None]] = np.frombuffer(flat, np.intc)
        cells = DistinctCells(list(code_of), options, progress)
        grid = cls(cells, codes, np.array(lines), np.array(lengths), np.arange(width))
        return replace(grid.rows(grid.filled.any(axis=1)), skipped=tuple(skipped))

    @property
    def height(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        return len(self.places)

    @cached_property
    def kinds(self) -> Array:
        return np.asarray(self.cells.kind[self.codes])

    @property
    def filled(self) -> Array:
        return np.asarray(self.kinds != BLANK)

    @cached_property
    def is_value(self) -> Array:
        return np.asarray((self.kinds == NUMBER) | (self.kinds == MARK))

    @cached_property
    def is_text(self) -> Array:
        return self.kinds >= TEXT

    @cached_property
    def text_columns(self) -> Array:
        """Which columns have more text than values."""
        return np.asarray(self.is_text.sum(axis=0) > self.is_value.sum(axis=0))

    @cached_property
    def number_columns(self) -> Array:
        return np.asarray(~self.text_columns & self.is_value.any(axis=0))

    def rows(self, which: Any) -> Grid:
        return replace(
            self, codes=self.codes[which], lines=self.lines[which], lengths=self.lengths[which]
        )

    def columns(self, which: Any) -> Grid:
        kept = np.arange(self.width)[which]
        names = None if self.names is None else tuple(self.names[j] for j in kept)
        return replace(self, codes=self.codes[:, kept], places=self.places[kept], names=names)

    def without(self, columns: Iterable[int]) -> Grid:
        return self.columns(np.setdiff1d(np.arange(self.width), list(columns)))

    def joined(self, columns: list[int], without: Iterable[int] = ()) -> Grid:
        """A grid whose first column stands for ``columns`` together, as in ``Ash 12``."""
        gone = {*columns, *without}
        grid = self.columns([columns[0], *(j for j in range(self.width) if j not in gone)])
        if len(columns) == 1:
            return grid
        codes = self.codes[:, columns]
        for k, j in enumerate(columns[:-1]):
            # People write a site once, above or beside its first grave.
            source = np.maximum.accumulate(np.arange(self.height) * self.filled[:, j])
            codes[:, k] = np.where(self.filled[:, columns[-1]], codes[source, k], codes[:, k])
        parts = [[as_label(self.cells.raw[code]) for code in row] for row in codes.tolist()]
        texts = [" ".join(filter(None, row)) for row in parts]
        code_of = {x: code for code, x in enumerate(dict.fromkeys(texts), len(self.cells.raw))}
        codes = np.column_stack([[code_of[text] for text in texts], grid.codes[:, 1:]])
        heading = " ".join(filter(None, map(self.heading, columns)))
        names = None if grid.names is None else (heading, *grid.names[1:])
        cells, key = self.cells.with_texts(list(code_of)), tuple(self.places[columns].tolist())
        return replace(grid, cells=cells, codes=codes, names=names, key=key)

    def variety(self, *columns: int) -> int:
        """How many different rows these columns have."""
        return len(set(zip(*(self.codes[:, j].tolist() for j in columns), strict=True)))

    def holds_numbers_as_text(self, j: int) -> bool:
        """Whether the file itself tells this column from its columns of numbers."""
        apart = bool(self.numeric_places) and self.places[j] not in self.numeric_places
        return apart and bool((self.kinds[:, j] == NUMBER).all())

    def typed(self, which: Any) -> list[str]:
        """A row or a column as it was typed: ``grid.typed(np.s_[:, 0])``."""
        return [str(self.cells.raw[code]) for code in self.codes[which].tolist()]

    def labels(self, which: Any) -> list[str]:
        return list(map(as_label, self.typed(which)))

    def numbers(self, which: Any) -> Array:
        """Values good enough to judge a layout by, before the decimal mark is known."""
        codes = self.codes[which]
        return np.asarray(np.fmin(self.cells.point[codes], self.cells.comma[codes]))

    def heading(self, j: int) -> str:
        return "" if self.names is None else as_label(self.names[j])

    def name(self, j: int) -> str:
        """What the user calls a column: its heading or, lacking one, its letter."""
        return self.heading(j) or f"column {column_letters(int(self.places[j]))}"

    def column(self, j: int) -> str:
        """A column, for a message."""
        return f"column {in_quotes(self.name(j))}" if self.heading(j) else self.name(j)

    def line(self, i: int) -> str:
        """A row, for a message."""
        return f"{'row' if self.sep is None else 'line'} {self.lines[i]}"

    def at(self, words: str, i: int | None = None, j: int | None = None) -> Place:
        """``words``, pointing at a row, a column or the cell where they meet."""
        place = Place(words)
        place.line = None if i is None else int(self.lines[i])
        place.place = None if j is None else int(self.places[j])
        return place


def column_letters(place: int) -> str:
    """A spreadsheet's name for the column at ``place``, from 0."""
    letters, rest = "", place + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters
