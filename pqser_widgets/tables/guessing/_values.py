"""From cells to numbers, with one decimal mark for the whole table."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NoReturn

import numpy as np

from ..._text import Note, either, in_quotes, judged, listed, refusal
from .._cells import BROKEN, MARK, MISSING, NUMBER
from .._grid import Array, Grid
from .._labels import trimmed
from .._options import ReadOptions

_MOST_MARKS, _SHORT_MARK, _LONGEST_MARK = 4, 2, 8


def marks_for(grid: Grid, texts: Iterable[str], value: int) -> list[str]:
    """The list for ``present`` (1) or ``absent`` (0) that adds ``texts``, if they could be marks.

    Such a list replaces the usual marks, so it names those that the sheet uses too.
    """
    new, cells = list(dict.fromkeys(texts)), grid.cells
    if len(new) > _MOST_MARKS or max(map(len, new), default=0) > _LONGEST_MARK:
        return []
    used = np.flatnonzero(np.isin(cells.kind, (MARK, MISSING)) & (cells.point == value)).tolist()
    return list(dict.fromkeys([*new, *(trimmed(str(cells.raw[code])) for code in used)]))


class Values:
    """Reads a grid that holds nothing but values. ``rows`` names its rows in messages."""

    def __init__(self, grid: Grid, rows: list[str] | None, notes: list[str]) -> None:
        self._grid, self._rows, self._notes = grid, rows, notes
        self._cells = grid.cells
        self._used = np.zeros(len(grid.cells.raw), bool)
        self._used[grid.codes] = True

    def read(self, options: ReadOptions) -> Array:
        cells = self._cells
        if self._has(text := np.isnan(cells.point) & np.isnan(cells.comma)):
            self._refuse_text(text, options.transpose)
        decimal = options.decimal or self._guess_decimal()
        numbers = cells.point if decimal == "." else cells.comma
        if self._has(wrong := ~np.isfinite(numbers)):
            raise refusal(
                f"{self._place(wrong)} is not a number when the decimal mark is "
                f"{in_quotes(decimal)}, as it is in this table; correct the cell, or give ",
                {"decimal": ...},
            )
        self._remark(numbers)
        return np.asarray(numbers[self._grid.codes])

    def remark_on_missing(self) -> None:
        if self._has(missing := self._cells.kind == MISSING):
            count = int(missing[self._grid.codes].sum())
            self._notes.append(
                f"Read {count:,} missing value{'s' * (count > 1)} as absent (0), the first at "
                f"{self._place(missing)}."
            )

    def _has(self, which: Array) -> bool:
        return bool((which & self._used).any())

    def _first(self, which: Array) -> tuple[int, int]:
        return divmod(int(which[self._grid.codes].argmax()), self._grid.width)

    def _text(self, which: Array) -> str:
        return str(self._cells.raw[self._grid.codes[self._first(which)]]).strip()

    def _place(self, which: Array) -> str:
        """The first of some cells: where it is and what it says."""
        i, j = self._first(which)
        row = f"row {in_quotes(self._rows[i])}" if self._rows else self._grid.line(i)
        return f"{row}, {self._grid.column(j)}: {in_quotes(self._text(which))}"

    def _refuse_text(self, which: Array, turned: bool) -> NoReturn:
        grid, text = self._grid, self._text(which)
        i, j = self._first(which)
        count = int(which[grid.codes].sum())
        columns = np.flatnonzero(which[grid.codes].any(axis=0)).tolist()
        elsewhere = [grid.name(k) for k in columns if k != j]
        codes = np.flatnonzero(which & self._used).tolist()
        texts = [str(self._cells.raw[code]).strip() for code in codes]
        # A column that is mostly counts holds a type, which is not to be lost for a slip.
        finds = np.nan_to_num(grid.numbers(np.s_[:, columns])) != 0
        is_wordy = (which[grid.codes[:, columns]].sum(axis=0) > finds.sum(axis=0)).all()
        are_words = is_wordy and len(columns) < grid.width and max(map(len, texts)) > _SHORT_MARK
        marks = [] if are_words or re.search(r"\d", "".join(texts)) else marks_for(grid, texts, 1)
        way_out = Note(
            f"There is also text in {listed(elsewhere, 8)}. " if elsewhere else "",
            "Correct it, say what it means with ",
            {"present": marks or ...},
            " or ",
            {"absent": ...},
        )
        if len(columns) < grid.width and is_wordy and not turned:
            lead = f", or set the column{'s' * bool(elsewhere)} aside with "
            way_out = Note(way_out, lead, {"about": list(dict.fromkeys(map(grid.name, columns)))})
        last = int(np.flatnonzero(which[grid.codes].any(axis=1))[-1])
        unnamed = sum(not name.strip() for name in grid.names or ())
        if grid.kinds[i, j] == BROKEN:
            way_out = Note(
                "It is a formula without a result: open the file, correct it and save it"
            )
        elif 2 * unnamed >= grid.width and last < grid.height / 2 and grid.filled[last].all():
            skip = {"skip": int(grid.lines[last]) - 1}
            way_out = Note(f"If the headings are on {grid.line(last)}, use ", skip)
        elif re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?[-. ]+[A-Z][a-z]{2}", text):
            way_out = Note("A spreadsheet makes a date of an entry such as 1-2. ", way_out)
        elif grid.is_text[i].sum() > max(1, grid.width / 2) and not grid.is_value[i].any():
            way_out = Note(
                "The row looks like a header: keep one table to a sheet, or leave rows out with ",
                {"skip": ...},
                " or ",
                {"drop_rows": ...},
            )
        more = f", the first of {count:,} such cells" if count > 1 else ""
        problem = f"{self._place(which)} is not a number ({grid.line(i)}{more}). "
        raise refusal(problem, way_out)

    def _guess_decimal(self) -> str:
        point, comma = self._cells.point, self._cells.comma
        needs_point = int(np.isnan(comma)[self._grid.codes].sum())
        needs_comma = int(np.isnan(point)[self._grid.codes].sum())
        if needs_point or needs_comma:
            return "." if needs_point >= needs_comma else ","
        twofold = point != comma
        if not self._has(twofold):
            return "."
        example = self._text(twofold)
        mark = "." if "." in example else ","
        if self._grid.framed and self._grid.sep == "," and mark == ".":
            return "."
        # Counts with thousands marked come with smaller counts that have no mark.
        whole = self._has(~twofold & (point != 0) & (self._cells.kind == NUMBER))
        if self._grid.sep == "," and (whole or mark == "."):
            decimal, reason = ".", "commas separate the cells"
        elif not whole and not self._has(twofold & ((point < comma) != (mark == "."))):
            decimal, reason = mark, "every number has three digits after that mark"
        else:
            raise refusal(
                f"{self._place(twofold)} could have a decimal mark or a thousands separator; "
                "say which mark is the decimal one with ",
                either("decimal", ".", ","),
            )
        value = (point if decimal == "." else comma)[self._grid.codes[self._first(twofold)]]
        other = "," if decimal == "." else "."
        self._notes.append(judged(f"{in_quotes(example)} as {value:g}", reason, decimal=other))
        return decimal

    def _remark(self, numbers: Array) -> None:
        kind, raw, grid = self._cells.kind, self._cells.raw, self._grid
        marks = (kind == MARK) & (numbers == 1)
        if self._has(marks) and self._has((numbers != 0) & (numbers != 1)):
            names = map(grid.name, np.flatnonzero(marks[grid.codes].any(axis=0)).tolist())
            self._notes.append(
                f"The table mixes counts with marks such as {in_quotes(self._text(marks))}, in "
                f"{listed(names)}. Each mark was read as 1."
            )
        percent = np.array([isinstance(cell, str) and "%" in cell for cell in raw])
        if self._has(percent) and self._has(~percent & (numbers != 0)):
            mixes = f"The table mixes percentages with other numbers, as at {self._place(percent)}"
            way_out = Note({"about": ...}, " sets a column aside.")
            self._notes.append(Note(mixes, ". The sign was ignored; ", way_out))
