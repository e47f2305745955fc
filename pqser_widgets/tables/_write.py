"""Writing a table so that a spreadsheet shows it, and ``read_table`` returns it, unchanged.

Exports are a stored format: every later release must read what this one wrote.
"""

from __future__ import annotations

import codecs
import errno
import io
import itertools
import math
import os
import re
import stat
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

import pandas as pd
from scipy import sparse

from .._progress import Progress, reporting
from .._text import in_quotes
from ..kernel._validate import as_matrix
from ._grid import column_letters
from ._labels import guarded, label_text, needs_guard
from ._source import PathOrFile
from .formats._workbook import EXPORTED_SHEET

_Rows = Iterator[tuple[str, list[str]]]

_EXCEL_ROWS, _EXCEL_COLUMNS, _EXCEL_CHARACTERS = 1_048_576, 16_384, 32_767
# What XML cannot hold, and text that looks like the escape for it.
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_UNWRITABLE = re.compile(r"[\x00\ud800-\udfff]")


def write_csv(frame: pd.DataFrame, target: PathOrFile) -> None:
    """Write UTF-8 with the byte-order mark that Excel needs, labels quoted and numbers bare.

    A file that is open for text keeps its own encoding.
    """
    is_text = isinstance(target, io.TextIOBase) or hasattr(target, "encoding")

    def cell(label: str) -> str:
        _check_label(label, text := guarded(label))
        if is_text:
            _check_encodable(label, target)
        return '"' + text.replace('"', '""') + '"'

    _check_suffix(target, (".xlsx", ".xls"), "to_excel")
    corner, columns, rows = _parts(frame)
    lines = [",".join([cell(corner) if corner else '""', *map(cell, columns)])]
    with reporting("Writing") as progress:
        lines += [",".join([cell(label), *numbers]) for label, numbers in rows(progress)]
    text = "\r\n".join(lines) + "\r\n"
    if is_text:
        _write_text(text, target)
    else:
        _save(text.encode("utf-8-sig"), target)


def write_excel(frame: pd.DataFrame, target: str | os.PathLike[str] | IO[bytes]) -> None:
    """Write an .xlsx workbook of one sheet, with labels as text cells."""
    _check_suffix(target, (".csv", ".tsv", ".txt", ".xls"), "to_csv, or a name ending in .xlsx")
    if frame.shape[0] >= _EXCEL_ROWS or frame.shape[1] >= _EXCEL_COLUMNS:
        raise ValueError(
            f"a sheet holds {_EXCEL_ROWS:,} rows and {_EXCEL_COLUMNS:,} columns, labels included, "
            f"and this table is {frame.shape[0]:,} × {frame.shape[1]:,}; use to_csv"
        )
    corner, columns, rows = _parts(frame)
    longest = max([corner, *map(label_text, frame.index)], key=len)
    with reporting("Writing") as progress, _workbook(target) as book:
        sheet = _new_sheet(book, EXPORTED_SHEET, [longest, *columns])
        sheet.freeze_panes = "B2"
        headings = [_text_cell(sheet, label, bold=True) for label in (corner, *columns)]
        sheet.append([headings[0] if corner else None, *headings[1:]])
        for label, numbers in rows(progress):
            cells = (_number_cell(sheet, number) for number in numbers)
            sheet.append([_text_cell(sheet, label, bold=True), *cells])


def write_sheets(sheets: Mapping[str, Sequence[Sequence[Any]]], target: PathOrFile) -> None:
    """Write an .xlsx workbook from rows of texts, numbers and ``None``, under a bold first row."""

    def cell(value: Any, bold: bool) -> Any:
        if isinstance(value, str):
            return _text_cell(sheet, value, bold=bold) if value else None
        if value is None or not math.isfinite(value):
            return None
        return _number_cell(sheet, repr(float(value)).removesuffix(".0"))

    with _workbook(target) as book:
        for title, rows in sheets.items():
            columns = itertools.zip_longest(*rows[:100], fillvalue="")
            longest = [
                max((x for x in each if isinstance(x, str)), key=len, default="")
                for each in columns
            ]
            sheet = _new_sheet(book, title, longest)
            sheet.freeze_panes = "A2"
            for i, row in enumerate(rows):
                sheet.append([cell(value, bold=i == 0) for value in row])


@contextmanager
def _workbook(target: PathOrFile) -> Iterator[Any]:
    """A workbook that is saved to ``target`` if nothing fails."""
    from openpyxl import Workbook

    book, content = Workbook(write_only=True), io.BytesIO()
    try:
        yield book
    finally:  # also when stopped, since only saving removes openpyxl's temporary file
        book.save(content)
    _save(content.getvalue(), target)


def _new_sheet(book: Any, title: str, longest: list[str]) -> Any:
    sheet = book.create_sheet(title)
    for j, text in enumerate(longest):
        sheet.column_dimensions[column_letters(j)].width = min(max(len(text) + 3, 9), 40)
    return sheet


def _text_cell(sheet: Any, text: str, *, bold: bool) -> Any:
    from openpyxl.cell import WriteOnlyCell

    escaped = _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    _check_label(text, escaped)
    # An empty text would be no cell at all, so it is written as in a CSV file.
    cell = WriteOnlyCell(sheet, escaped or "'")
    cell.data_type, cell.number_format, cell.font = "s", "@", _font(bold)
    cell.quotePrefix = bool(text) and needs_guard(text)
    return cell


@cache
def _font(bold: bool) -> Any:
    from openpyxl.styles import Font

    return Font(name="Calibri", size=11, bold=bold)


def _number_cell(sheet: Any, text: str) -> Any:
    if len(text) < 16 and text.isdecimal():
        return int(text)
    from openpyxl.cell import WriteOnlyCell

    # openpyxl would write 16 digits, and a double needs 17.
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "n"
    return cell


def _check_label(label: str, written: str) -> None:
    """``written`` is the label as it goes into the file, with its escapes."""
    if _UNWRITABLE.search(label):
        fault = "a null character or half of a surrogate pair"
    elif len(written.encode("utf-16-le")) // 2 > _EXCEL_CHARACTERS:  # as Excel counts them
        fault = f"more than {_EXCEL_CHARACTERS:,} characters once it is escaped"
    else:
        return
    raise ValueError(
        f"the label {label[:60]!r} has {fault}, which a spreadsheet cannot hold; rename it"
    )


def _parts(frame: pd.DataFrame) -> tuple[str, list[str], Callable[[Progress], _Rows]]:
    """The corner, the headings, and each row's label with its numbers in full."""

    def rows(progress: Progress) -> _Rows:
        for i, label in enumerate(labels):
            progress(i / len(labels))
            row = values[[i]].toarray()[0] if sparse.issparse(values) else values[i]
            yield label, [repr(x).removesuffix(".0") for x in row.tolist()]

    values = as_matrix(frame).values
    corner = label_text(tuple(name for name in frame.index.names if name is not None))
    labels, columns = list(map(label_text, frame.index)), list(map(label_text, frame.columns))
    return corner, columns, rows


def _check_suffix(target: object, wrong: tuple[str, ...], way_out: str) -> None:
    if isinstance(target, str | os.PathLike) and Path(target).suffix.lower() in wrong:
        raise ValueError(
            f'"{Path(target).name}" is the name of another kind of file, which Excel would not '
            f"open; use {way_out}"
        )


def _check_encodable(label: str, file: Any) -> None:
    try:
        label.encode(file.encoding or "utf-8", file.errors or "strict")
    except UnicodeEncodeError:
        raise ValueError(
            f"the label {in_quotes(label)} has letters that the file's encoding, {file.encoding}, "
            'lacks; give the path instead, or open the file with encoding="utf-8"'
        ) from None


def _write_text(text: str, file: Any) -> None:
    """Write to an open text file, with one byte-order mark at most and the line ends as given."""
    encoding = file.encoding or "utf-8"
    writes_own_mark = bool("".encode(encoding))
    if not writes_own_mark and "\ufeff".encode(encoding, "ignore"):
        text = "\ufeff" + text
    if not hasattr(file, "buffer"):
        file.write(text)
        return
    # On Windows the text layer would turn each \r\n into \r\r\n, so the bytes go beneath it.
    file.write("")  # makes it write its own mark, if it has one and is at the start
    file.flush()
    encoder = codecs.getincrementalencoder(encoding)(file.errors or "strict")
    encoder.encode("")  # passes over that mark
    file.buffer.write(encoder.encode(text, final=True))


def _save(content: bytes, target: Any) -> None:
    if isinstance(target, str | os.PathLike):
        write_file(content, target)
    elif hasattr(target, "write"):
        target.write(content)
    else:
        raise TypeError(f"expected a path or an open file, got {type(target).__name__}")


def write_file(content: bytes, target: str | os.PathLike[str]) -> None:
    """Write all of ``content``, or raise an `OSError` and leave an earlier file as it was.

    A read-only file is refused. An earlier file keeps its permissions, and links to it still hold.
    """
    given = Path(os.path.expanduser(target))
    if given.is_dir():
        raise IsADirectoryError(f'"{given}" is a folder; give the name of a file')
    if given.exists() and not given.is_file():  # a pipe or a device, which must not be replaced
        given.write_bytes(content)
        return
    path = Path(os.path.realpath(given))
    if not path.parent.is_dir():
        raise FileNotFoundError(f'there is no folder "{path.parent}" to write in')
    earlier = path.stat() if path.exists() else None
    # The mode is asked too, because the system lets root write anything.
    if earlier and not (earlier.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(
            f'"{given.name}" is read-only, so it has not been overwritten; give another name'
        )
    try:
        if earlier is None:
            _replace(path, content, None)
        elif earlier.st_nlink > 1 or not _replaced_if_allowed(path, content, earlier):
            _overwrite(path, content)
    except OSError as error:
        kept = " The earlier file is as it was." if earlier else ""
        message = f'"{given.name}" could not be written: {error.strerror or error}.{kept}'
        raise OSError(error.errno, message) from error


def _replaced_if_allowed(path: Path, content: bytes, earlier: os.stat_result) -> bool:
    """False if the folder is closed to us, or the file is mounted by itself, as Docker does."""
    try:
        _replace(path, content, earlier)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
            raise
        return False
    return True


def _replace(path: Path, content: bytes, earlier: os.stat_result | None) -> None:
    """Write beside ``path`` and then rename, which either happens wholly or not at all."""
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            if earlier:  # before the content, which may be private
                with suppress(OSError, AttributeError):  # not ours to give, or on Windows
                    os.chown(draft, earlier.st_uid, earlier.st_gid)
                with suppress(OSError):  # a memory stick has no permissions
                    draft.chmod(stat.S_IMODE(earlier.st_mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # some disks say only now that they are full
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _overwrite(path: Path, content: bytes) -> None:
    """Write into the file itself. It is cut only at the end, so its old bytes always fit again."""

    def put(data: bytes) -> None:
        with path.open("r+b") as file:
            file.write(data)
            file.truncate()
            os.fsync(file.fileno())

    before = path.read_bytes()
    try:
        put(content)
    except BaseException:  # an interrupt too
        put(before)
        raise
