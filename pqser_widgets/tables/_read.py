"""``read_table``: the steps from a file to a labelled table."""

from __future__ import annotations

import codecs
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from .._progress import Progress, reporting, stage, unobserved
from .._text import Note, as_note, refusal
from ._grid import Grid
from ._options import READING_NAMES, ReadOptions
from ._source import FileContent, PathOrFile, file_content
from ._table import Table
from ._words import folded
from .formats._arrays import read_array
from .formats._delimited import text_grid
from .formats._detection import binary_format, text_format
from .formats._encoding import decoded
from .formats._workbook import workbook_grid
from .guessing._columns import with_given_labels_joined, without_dropped
from .guessing._edges import edge_roles, read_edges
from .guessing._header import find_body
from .guessing._identifiers import with_label_column, without_row_numbers
from .guessing._long import long_roles, pivot
from .guessing._matrices import examined_matrix
from .guessing._wide import read_wide

_Names = str | int | Iterable[str | int]


class TableWarning(UserWarning):
    """Something that `read_table` assumed, or set aside, in order to read a file."""


def read_table(
    path: PathOrFile,
    *,
    sheet: str | int | None = None,
    drop: _Names = (),
    drop_rows: _Names = (),
    encoding: str | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    skip: int | None = None,
    header: bool | Literal["short"] | None = None,
    labels: bool | str | int | Sequence[str] | None = None,
    layout: Literal["wide", "long", "edges"] | None = None,
    types: str | int | None = None,
    counts: Literal[False] | str | int | None = None,
    totals: bool | None = None,
    present: _Names | None = None,
    absent: _Names | None = None,
    mirror: bool = True,
    transpose: bool = False,
) -> pd.DataFrame:
    """Read a table of units and types, or a matrix, as people save them.

    An option left at ``None`` is worked out from the file. Whatever was assumed or set aside is
    reported as a `TableWarning`; where the file could mean two things, the error names the
    option that settles it.

    Parameters
    ----------
    path : str, path or file object
        Text (CSV, TSV, PAST), a workbook (.xlsx, .xls, .xlsb, .ods), or a Matlab, Octave or
        Matrix Market file. Its content tells which, not its name.
    sheet : str or int, optional
        A workbook's sheet or a Matlab variable, by name or by position from 0. Needed when
        several hold a table.
    drop, drop_rows : name or list of names
        Columns and rows to leave out. A column with no heading is called ``"column C"``.
    encoding, sep : str, optional
        A text file's encoding, and the character between its cells.
    decimal : {".", ","}, optional
        The decimal mark. The other one then separates thousands.
    skip : int, optional
        How many lines stand above the table.
    header : bool or "short", optional
        Whether the first row names the columns; ``"short"`` if it has no cell above the labels.
    labels : bool, name or list of names, optional
        The column that names the units: ``True`` for the first, ``False`` for none. Several
        are joined, as a site and a grave's number are.
    layout : {"wide", "long", "edges"}, optional
        A row per unit, a line per unit and type, or a line per pair of units.
    types, counts : name, optional
        Those columns of a long table. With ``counts=False`` each line is one find.
    totals : bool, optional
        ``False`` keeps totals. ``True`` also drops a first or last row or column that is the sum
        of the others, whatever its name.
    present, absent : str or list of str, optional
        The texts that mean 1 and 0, in place of the usual ``x``, ``yes``, ``-``, ``NA`` and so on.
    mirror : bool
        Whether to fill in a matrix of which one triangle is blank.
    transpose : bool
        Whether the file has the types in its rows and the units in its columns.

    Returns
    -------
    pandas.DataFrame
        A row per unit; integers if all values are whole. Labels are text, as typed, and rows or
        columns that the file does not name are numbered from 0. ``attrs["notes"]`` lists the notes.
        A large sparse matrix stays sparse, and a missing distance is NaN.

    Raises
    ------
    ValueError
        If the file is ambiguous, damaged or too large, or a cell is not a number.

    Examples
    --------
    >>> import io
    >>> pq.read_table(io.StringIO("Grave;Bowl;Pin\\n007;2;\\n012;1;4\\n"))
           Bowl  Pin
    Grave
    007       2    0
    012       1    4
    """
    options = {name: value for name, value in locals().items() if name != "path"}
    frame, notes = read_with_notes(path, **options)
    for note in notes:
        warnings.warn(note, TableWarning, stacklevel=2)
    return frame


@dataclass
class Outline:
    """What a file offers to choose from. Reading fills it in, as far as the reading gets."""

    sheets: list[str] = field(default_factory=list)  #: or a Matlab file's matrices
    columns: list[str] = field(default_factory=list)


def read_with_notes(
    source: PathOrFile | FileContent, outline: Outline | None = None, /, **options: Any
) -> tuple[pd.DataFrame, list[Note]]:
    """`read_table`, returning the notes and warning of nothing."""
    if unknown := sorted(options.keys() - set(READING_NAMES)):
        raise TypeError(f"read_table() got an unexpected keyword argument {unknown[0]!r}")
    settings = ReadOptions(**options)
    table, notes = read_file(file_content(source), settings, outline)
    if settings.drop and all(name.casefold().startswith("column ") for name in settings.drop):
        table = table.renumbered(axis=0 if settings.transpose else 1)
    frame = table.to_frame()
    frame.attrs["notes"] = list(notes)
    return frame, notes


def read_file(
    file: FileContent, options: ReadOptions, outline: Outline | None = None
) -> tuple[Table, list[Note]]:
    notes: list[str] = []
    try:
        # The sums that serve as evidence may overflow; the values themselves cannot.
        with np.errstate(over="ignore", invalid="ignore"), reporting("Reading") as progress:
            table = _read(file, options, notes, outline or Outline(), progress)
    except ValueError as error:
        message = options.completed(as_note(error))
        raise refusal(f"{file.name}: " if file.name else "", message) from error.__cause__
    table = table.transposed() if options.transpose else table
    return table, [options.completed(as_note(note)) for note in notes]


def load_grid(source: PathOrFile | FileContent) -> Grid:
    """The cells of a text file or a workbook, with nothing guessed of their roles."""
    cells = _load(file_content(source), ReadOptions(), [], Outline(), unobserved)
    if not isinstance(cells, Grid):
        raise ValueError("this file holds only numbers; use a workbook or a CSV file")
    return cells


def _read(
    file: FileContent, options: ReadOptions, notes: list[str], outline: Outline, progress: Progress
) -> Table:
    loaded = _load(file, options, notes, outline, stage(progress, 0, 0.8))
    if isinstance(loaded, Table):
        return examined_matrix(loaded, options, notes)
    grid = find_body(loaded, options, notes)
    filled = np.asarray(grid.filled.any(axis=0))
    names = (grid.name(j) for j in range(grid.width) if filled[j] or grid.heading(j))
    outline.columns = list(dict.fromkeys(names))
    return _interpret(grid, options, notes, stage(progress, 0.8, 1))


def _load(
    file: FileContent, options: ReadOptions, notes: list[str], outline: Outline, progress: Progress
) -> Grid | Table:
    """Cells whose roles are still open, or a table if the format leaves nothing open."""
    content = file.content
    if isinstance(content, bytes) and (format_ := binary_format(content)):
        if format_ == "mat":
            return read_array(content, format_, options, notes, outline.sheets)
        return workbook_grid(content, format_, options, notes, outline.sheets, progress)
    text = decoded(content, options.encoding, notes)
    if format_ := text_format(text):
        options = replace(options, encoding=None)
        return read_array(text, format_, options, notes, outline.sheets)
    if options.sheet is not None:
        raise ValueError("this is a text file, which has no sheets; leave out sheet=")
    marked = content[:1] == "\ufeff" or content[:3] == codecs.BOM_UTF8
    return text_grid(text, marked, options, notes, progress)


def _interpret(grid: Grid, options: ReadOptions, notes: list[str], progress: Progress) -> Table:
    progress(0.2)
    whole = grid
    grid, unmatched = without_dropped(grid, options)
    grid, options = with_given_labels_joined(grid, options)
    grid = without_row_numbers(grid, options, notes)
    if ends := edge_roles(grid, options):
        units = (*(options.drop_rows or ()), *unmatched)
        return read_edges(grid, ends, replace(options, drop_rows=units), notes)
    if roles := long_roles(grid, options):
        table = pivot(grid, roles, options, notes)._replace(corner=grid.heading(roles.unit))
        for name, error in unmatched.items():
            if not any(folded(name) == folded(kind) for kind in table.columns or ()):
                raise error
        return table.without_dropped(replace(options, drop=tuple(unmatched), drop_rows=()))
    for name, error in unmatched.items():
        if grid.names is not None or not name.isdecimal():
            raise error
    grid, label = with_label_column(grid, options, notes)
    progress(0.4)
    table = read_wide(grid, whole, label, replace(options, drop=tuple(unmatched)), notes)
    progress(0.9)
    return table
