"""The cells of an OpenDocument or a binary Excel workbook, through python-calamine.

That library fills the whole rectangle between a sheet's cells, and ends the process if the memory
is not there. It also reads a failed formula as a blank, which would pass for no finds. So the
cells are surveyed first: for their places, the length of their texts, and their failures.
"""

from __future__ import annotations

import io
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from ..._progress import Progress, stage
from .. import _limits
from .._cells import ShownNumber
from ._detection import WITH_PASSWORD, ProgressFile, reporting_damage

#: Equal cells: their sheet, rows and columns, the length of their text, and what the library
#: would miss in them, if anything.
_Block = tuple[str, range, range, int, str | ShownNumber]

_TABLE, _TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{x}:1.0}}" for x in ("table", "text"))

# Record types of the binary format. A short cell stands next to the one before, and has no column.
_ROW, _SHARED_TEXT, _SHEET = 0, 19, 156
_CELLS, _SHORT_CELLS = range(1, 12), range(12, 19)
_BLANKS, _ERRORS, _SHARING = (1, 12), (3, 11, 14), (7, 18)
_ERROR_TEXTS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class CalamineBook:
    def __init__(self, content: bytes, format_: str, progress: Progress) -> None:
        file = ProgressFile(content, stage(progress, 0, 0.7))
        self.report = file.report
        self._overrides: dict[str, list[tuple[range, range, Any]]] = defaultdict(list)
        survey = _ods_blocks if format_ == "ods" else _xlsb_blocks
        self._measure(survey(zipfile.ZipFile(file)))
        with reporting_damage(f"workbook (.{format_})"):
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = self._book.sheets_metadata
        self.titles = [sheet.name for sheet in sheets]
        self.hidden = {s.name for s in sheets if s.visible != SheetVisibleEnum.Visible}

    def _measure(self, blocks: Iterator[_Block]) -> None:
        self._shapes: dict[str, tuple[int, int]] = {}
        all_rows = all_cells = characters = 0
        for title, rows, columns, length, missed in blocks:
            height, width = self._shapes.get(title, (0, 0))
            if rows.stop > height or columns.stop > width:
                shape = self._shapes[title] = max(height, rows.stop), max(width, columns.stop)
                all_rows += shape[0] - height
                all_cells += shape[0] * shape[1] - height * width
                _limits.check_limit(all_rows, _limits.MAX_ROWS, "rows")
                _limits.check_limit(all_cells, _limits.MAX_CELLS, "cells")
            characters += length * len(rows) * len(columns)
            _limits.check_limit(characters, _limits.MAX_UNPACKED_BYTES, "characters")
            if missed:
                self._overrides[title].append((rows, columns, missed))
        if not self._shapes:
            raise ValueError("the workbook is empty")

    def rows(self, title: str) -> Iterator[list[Any]]:
        if title not in self._shapes:  # an empty sheet, or a chart
            return
        with reporting_damage():
            rows: list[list[Any]] = self._book.get_sheet_by_name(title).to_python(False)
        rows += [[] for _ in range(self._shapes[title][0] - len(rows))]
        for lines, columns, text in self._overrides[title]:
            for i in lines:
                rows[i] += [""] * (columns.stop - len(rows[i]))
                rows[i][columns.start : columns.stop] = [text] * len(columns)
        for row in rows:
            self.report()
            yield row


def _ods_blocks(archive: zipfile.ZipFile) -> Iterator[_Block]:
    """Each row and each cell may say that it is repeated."""

    def following(span: range, element: Any, what: str) -> range:
        repeats = int(element.get(f"{_TABLE}number-{what}-repeated", 1))
        return range(span.stop, span.stop + max(1, repeats))

    with reporting_damage():
        manifest = "META-INF/manifest.xml"
        locked = manifest in archive.namelist() and b"encryption-data" in archive.read(manifest)
    if locked:
        raise ValueError(f"this is {WITH_PASSWORD}")
    title, rows, columns, row = "", range(0), range(0), ElementTree.Element("")
    with reporting_damage("workbook (.ods)"), archive.open("content.xml") as file:
        for event, element in ElementTree.iterparse(file, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                title, rows = element.get(f"{_TABLE}name", ""), range(0)
            elif event == "start" and element.tag == f"{_TABLE}table-row":
                row, rows, columns = element, following(rows, element, "rows"), range(0)
            elif event == "end" and element.tag.endswith("table-cell"):
                columns = following(columns, element, "columns")
                if found := _ods_cell(element):
                    yield title, rows, columns, *found
                del row[:]


def _ods_cell(cell: Any) -> tuple[int, str | ShownNumber] | None:
    """The length of a cell's text, and its failure or its padded number; ``None`` if blank."""
    has_value = any("xmlns:office" in name for name in cell.attrib)
    if not has_value and f"{_TABLE}formula" not in cell.attrib:
        return None
    text = "".join(part for line in cell.iterfind(f"{_TEXT}p") for part in line.itertext())
    spaces = sum(int(run.get(f"{_TEXT}c", 1)) for run in cell.iter(f"{_TEXT}s"))
    length = max(len(text) + spaces, *map(len, cell.attrib.values()))
    kinds = [value for name, value in cell.items() if name.endswith("}value-type")]
    if "error" in kinds:
        return length, text if text.startswith("#") else "#VALUE!"
    if "float" in kinds and text[:1] == "0" and text[1:].isdecimal():
        exact = text.lstrip("0") in cell.attrib.values()  # the format may round, too
        return length, ShownNumber(text) if exact else ""
    return length, "" if has_value or len(cell) else "=…"


def _xlsb_blocks(archive: zipfile.ZipFile) -> Iterator[_Block]:
    with reporting_damage("workbook (.xlsb)"):
        shared = "xl/sharedStrings.bin"
        texts = _records(archive, shared) if shared in archive.namelist() else iter(())
        lengths = [len(data) // 2 for kind, data in texts if kind == _SHARED_TEXT]
        for title, part in _xlsb_parts(archive):
            row, column = 0, -1
            for kind, data in _records(archive, part):
                if kind == _ROW:
                    row, column = _integer(data), -1
                elif kind in _CELLS or kind in _SHORT_CELLS:
                    column, at = (_integer(data), 8) if kind in _CELLS else (column + 1, 4)
                    length = lengths[_integer(data, at)] if kind in _SHARING else 0
                    failure = _ERROR_TEXTS.get(data[at], "#VALUE!") if kind in _ERRORS else ""
                    if kind not in _BLANKS:
                        yield title, range(row, row + 1), range(column, column + 1), length, failure


def _xlsb_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's title, and the part of the archive that holds it."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {each.get("Id"): each.get("Target", "") for each in relations}
    for kind, data in _records(archive, "xl/workbook.bin"):
        # Two texts follow the sheet's state and number, each after its count of characters.
        if kind == _SHEET and (end := 12 + 2 * _integer(data, 8)) < len(data):
            target = targets[data[12:end].decode("utf-16-le")]
            title = data[end + 4 : end + 4 + 2 * _integer(data, end)].decode("utf-16-le")
            yield title, target[1:] if target.startswith("/") else f"xl/{target}"


def _records(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    """Each record's type and data. The type and the size take seven bits to a byte."""

    def number() -> int:
        byte = file.read(1)[0]
        return byte if byte < 0x80 else byte & 0x7F | number() << 7

    with io.BufferedReader(archive.open(part)) as file:  # type: ignore[type-var]
        while file.peek(1):
            yield number(), file.read(number())


def _integer(data: bytes, at: int = 0) -> int:
    return int(struct.unpack_from("<I", data, at)[0])
