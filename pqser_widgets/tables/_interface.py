"""All that the layers above need of `tables`. They import from no other module of it."""

from ._about import About, by_label
from ._cells import readings
from ._grid import Grid, Place, column_letters
from ._labels import as_label, label_text, tell_apart
from ._limits import MAX_FILE_BYTES, MAX_ROWS, check_limit
from ._options import READING_NAMES, SELECTING_NAMES, ReadOptions
from ._outline import Outline
from ._read import load_grid, read_file
from ._source import FileContent, file_content, is_file
from ._table import Gap, Table, positions_of, remaining, sparse_frame
from ._write import write_csv, write_excel, write_file, write_sheets
from .formats._detection import SUFFIXES
from .guessing._comparisons import first_unlisted, is_triangle, with_both_ways_averaged
from .guessing._frames import FrameChecks, explain_refusal, from_arrow
from .guessing._non_finds import NonFinds
from .guessing._values import marks_for
from .guessing._wide import row_names

__all__ = [
    "MAX_FILE_BYTES", "MAX_ROWS", "READING_NAMES", "SELECTING_NAMES", "SUFFIXES", "About",
    "FileContent", "FrameChecks", "Gap", "Grid", "NonFinds", "Outline", "Place", "ReadOptions",
    "Table", "as_label", "by_label", "check_limit", "column_letters", "explain_refusal",
    "file_content", "first_unlisted", "from_arrow", "is_file", "is_triangle", "label_text",
    "load_grid", "marks_for", "positions_of", "read_file", "readings", "remaining", "row_names",
    "sparse_frame", "tell_apart", "with_both_ways_averaged", "write_csv", "write_excel",
    "write_file", "write_sheets",
]  # fmt: skip
