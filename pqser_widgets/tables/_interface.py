"""All that the layers above need of `tables`. They import from no other module of it."""

from ._cells import readings
from ._labels import label_text
from ._limits import MAX_FILE_BYTES, MAX_ROWS, check_limit
from ._options import READING_NAMES, ReadOptions
from ._read import Outline, load_grid, read_file
from ._source import FileContent, file_content, is_file
from ._table import Gap, remaining, sparse_frame
from ._write import write_csv, write_excel, write_sheets
from .formats._detection import SUFFIXES
from .guessing._comparisons import first_unlisted, is_triangle
from .guessing._frames import FrameChecks, explain_refusal, from_arrow
from .guessing._non_finds import NonFinds

__all__ = [
    "MAX_FILE_BYTES", "MAX_ROWS", "READING_NAMES", "SUFFIXES", "FileContent", "FrameChecks", "Gap",
    "NonFinds", "Outline", "ReadOptions", "check_limit", "explain_refusal", "file_content",
    "first_unlisted", "from_arrow", "is_file", "is_triangle", "label_text", "load_grid",
    "read_file", "readings", "remaining", "sparse_frame", "write_csv", "write_excel",
    "write_sheets",
]  # fmt: skip
