"""The cells of an .xlsx workbook, through openpyxl."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import openpyxl

from ..._progress import Progress
from .. import _limits
from .._cells import padded
from .._labels import guarded
from ._detection import ProgressFile, reporting_damage


class XlsxBook:
    def __init__(self, content: bytes, progress: Progress) -> None:
        self._content = content
        file = ProgressFile(content, progress)
        self.report = file.report
        self._formulas = _open(file, results=False)
        sheets = self._formulas.worksheets
        self.titles: list[str] = [sheet.title for sheet in sheets]
        self.hidden = {sheet.title for sheet in sheets if sheet.sheet_state != "visible"}
        self._cells_seen = 0

    @cached_property
    def _results(self) -> Any:
        return _open(io.BytesIO(self._content), results=True)

    def rows(self, title: str) -> Iterator[list[Any]]:
        """The rows with each formula's result in its place, where one was saved."""
        results = None
        for line, row in enumerate(_stream(self._formulas[title]), 1):
            self.report()
            self._cells_seen += len(row)
            _limits.check_limit(line, _limits.MAX_ROWS, "rows")
            _limits.check_limit(self._cells_seen, _limits.MAX_CELLS, "cells")
            if any(cell.data_type == "f" for cell in row):
                results = results or enumerate(_stream(self._results[title]), 1)
                saved = next(cells for number, cells in results if number == line)
                row = [
                    cell if result.value is None and result.data_type == "n" else result
                    for cell, result in zip(row, saved, strict=True)
                ]
            yield list(map(_value, row))


def _open(file: io.BytesIO, *, results: bool) -> Any:
    with reporting_damage():
        return openpyxl.load_workbook(file, read_only=True, data_only=results, keep_links=False)


def _stream(sheet: Any) -> Iterator[Any]:
    # The size that a sheet declares is often wrong, and too small a one would cut the table short.
    sheet.reset_dimensions()
    with reporting_damage():
        yield from sheet.iter_rows()


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "f":
        return value if isinstance(value, str) else "=…"
    if isinstance(value, str):
        text = _unescaped(value)
        return guarded(text) if cell.has_style and cell.style_array.quotePrefix else text
    return padded(value, cell.number_format) if cell.has_style else value


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = re.sub(r"_x([0-9A-F]{4})_", lambda match: chr(int(match[1], 16)), text)
    # The escapes are UTF-16, in which some characters take two.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
