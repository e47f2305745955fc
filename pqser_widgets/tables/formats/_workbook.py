"""Finding the table in a workbook, whatever its format."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Protocol

from ..._progress import Progress
from ..._text import Note, in_quotes, listed, refusal
from ..._warnings import handling
from .._cells import ShownNumber
from .._grid import Grid, Row, column_letters
from .._options import ReadOptions
from .._outline import Outline
from .._words import folded

EXPORTED_SHEET = "Table"


class Book(Protocol):
    """What the reader of one format offers."""

    titles: list[str]
    hidden: set[str]

    def rows(self, title: str) -> Iterator[list[Any]]:
        """A sheet's rows from the top. A blank is ``""``, and a failed formula its error text."""

    def report(self, share: float = 0, /) -> None:
        """Report the progress so far, which lets the user stop."""


def workbook_grid(
    content: bytes,
    format_: str,
    options: ReadOptions,
    notes: list[str],
    outline: Outline,
    progress: Progress,
) -> Grid:
    # openpyxl warns of styles and extensions that it would lose in saving.
    with handling("ignore", Warning, module="openpyxl"):
        book = _opened(content, format_, progress)
        outline.sheets = list(book.titles)
        if options.sheet is None:
            grid, remarks = _only_table(book, options, outline)
        else:
            outline.sheet = _title(book.titles, options.sheet)
            grid, remarks = _read_sheet(book, outline.sheet, options)
    notes += remarks
    return grid


def _opened(content: bytes, format_: str, progress: Progress) -> Book:
    # The libraries are slow to import, and most files need none of them.
    if format_ == "xlsx":
        from ._xlsx import XlsxBook

        return XlsxBook(content, progress)
    if format_ == "xls":
        from ._xls import XlsBook

        return XlsBook(content, progress)
    from ._ods_xlsb import CalamineBook

    return CalamineBook(content, format_, progress)


def _title(titles: list[str], sheet: str | int) -> str:
    if isinstance(sheet, str):
        found = [title for title in titles if folded(title) == folded(sheet)]
    else:
        found = titles[sheet : sheet + 1]
    if not found:
        raise ValueError(f"there is no sheet {sheet!r}; it has {listed(titles, 30)}")
    return sheet if isinstance(sheet, str) and sheet in found else found[0]


def _only_table(book: Book, options: ReadOptions, outline: Outline) -> tuple[Grid, list[str]]:
    """The one sheet with a table, passing over empty sheets, hidden ones and mere remarks."""
    sheets = {title: _read_sheet(book, title, options) for title in book.titles}
    used = [title for title, (grid, _) in sheets.items() if grid.height]
    tables = [title for title in used if _holds_table(sheets[title][0])] or used
    tables = [title for title in tables if title not in book.hidden] or tables
    if not tables:
        raise ValueError("the workbook is empty")
    # The largest is the likeliest to hold the finds, and its advice the likeliest to work.
    outline.sheet = max(tables, key=lambda title: sheets[title][0].is_value.sum())
    grid, remarks = sheets[outline.sheet]
    outline.cells = grid
    if len(tables) > 1:
        raise refusal(
            f"the workbook has several tables, on the sheets {listed(tables, 30)}; choose one, "
            "as in ",
            {"sheet": outline.sheet},
        )
    if others := [title for title in used if title != tables[0]]:
        passed_over = f"Read the sheet {in_quotes(tables[0])} and not {listed(others)}"
        remarks.append(
            Note(passed_over, " (hidden, or no table); ", {"sheet": ...}, " chooses another.")
        )
    return grid, remarks


def _holds_table(grid: Grid) -> bool:
    return bool((grid.filled.sum(axis=1) > 1).sum() > 1)


def _read_sheet(book: Book, title: str, options: ReadOptions) -> tuple[Grid, list[str]]:
    dates: list[str] = []
    framing: list[bool] = []  # per row, whether it has text and numbers where an export does
    numeric: set[int] = set()

    def rows() -> Iterator[tuple[int, Row]]:
        for line, cells in enumerate(book.rows(title), 1):
            while cells and cells[-1] == "":
                cells.pop()
            if not cells:
                continue
            numbers = [j for j, cell in enumerate(cells) if type(cell) in (int, float, ShownNumber)]
            numeric.update(numbers)
            expected = len(cells) - 1 if framing else 0
            framing.append(len(cells) > 1 and len(numbers) == expected and 0 not in numbers[:1])
            # Dates beside the counts are just another column of text.
            filled = (j for j, cell in enumerate(cells) if cell != "")
            for j in [next(filled)] if numbers else filled:
                if _is_date(cells[j]):
                    dates.append(f"{column_letters(j)}{line}")
            yield line, list(map(_content, cells))

    grid = Grid.of(rows(), options, book.report)
    framed = (
        len(framing) == grid.height > 1
        and all(framing)
        and len(set(grid.lengths)) == 1
        and bool(grid.filled[1:].all() and grid.filled[0, 1:].all())
    )
    exported = framed and title == EXPORTED_SHEET
    grid = replace(grid, framed=framed, exported=exported, numeric_places=frozenset(numeric))
    remark = (
        f"The sheet holds dates, in {listed(dates, 3)}. If those were typed as labels, such as "
        "3-32, the spreadsheet has changed them: format the cells as text and type them again."
    )
    return grid, [remark] if dates else []


def _is_date(value: Any) -> bool:
    return isinstance(value, datetime.date | datetime.time | datetime.timedelta)


def _content(value: Any) -> str | float:
    """A cell as the text that it shows, but a fraction as itself: it has no decimal mark."""
    if isinstance(value, str):
        return value
    if isinstance(value, ShownNumber):
        return value.text
    if isinstance(value, bool):
        return str(value).upper()
    if _is_date(value):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float) and not (value.is_integer() and abs(value) < 2**53):
        return value if math.isfinite(value) else "#NUM!"
    return str(int(value))
