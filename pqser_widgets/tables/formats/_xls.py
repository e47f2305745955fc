"""The cells of an old Excel workbook, through xlrd, which tells a failed formula from a blank."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import xlrd

from ..._progress import Progress
from .. import _limits
from .._cells import padded
from ._detection import WITH_PASSWORD, reporting_damage

_UNREAD_STREAMS = {
    "EncryptedPackage": WITH_PASSWORD,
    "WordDocument": "a Word document; save the table as .xlsx or CSV and read that",
}


class XlsBook:
    """Sheets are loaded one at a time, and the format holds 65,536 × 256 cells at most."""

    def __init__(self, content: bytes, progress: Progress) -> None:
        self._progress, self._share, self._cells_seen = progress, 0.0, 0
        try:
            with reporting_damage("workbook (.xls)"):
                self._book = xlrd.open_workbook(
                    file_contents=content,
                    logfile=io.StringIO(),
                    formatting_info=True,
                    on_demand=True,
                    ragged_rows=True,
                )
        except ValueError as error:
            for stream, what in _UNREAD_STREAMS.items():
                if stream.encode("utf-16-le") in content:
                    raise ValueError(f"this is {what}") from None
            if "encrypted" in str(error):
                raise ValueError(f"this is {WITH_PASSWORD}") from None
            raise
        self.titles: list[str] = self._book.sheet_names()
        self.hidden: set[str] = set()  # known of each sheet once it has been read
        formats = self._book.format_map
        self._formats = {
            style.xf_index: formats[style.format_key].format_str or ""
            for style in self._book.xf_list
            if style.format_key in formats
        }

    def report(self, _share: float = 0, /) -> None:
        self._progress(self._share)

    def rows(self, title: str) -> Iterator[list[Any]]:
        with reporting_damage("workbook (.xls)"):
            sheet = self._book.sheet_by_name(title)
        if sheet.visibility:
            self.hidden.add(title)
        self._cells_seen += sheet.nrows * sheet.ncols
        _limits.check_limit(self._cells_seen, _limits.MAX_CELLS, "cells")
        before = self.titles.index(title)
        for i in range(sheet.nrows):
            self._share = (before + i / sheet.nrows) / len(self.titles)
            self.report()
            kinds = enumerate(sheet.row_types(i))
            yield [self._value(sheet.cell(i, j)) if kind else "" for j, kind in kinds]
        self._book.unload_sheet(title)

    def _value(self, cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            with suppress(OverflowError, ValueError):  # then it is a number in a date's format
                return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return padded(cell.value, self._formats.get(cell.xf_index, ""))
