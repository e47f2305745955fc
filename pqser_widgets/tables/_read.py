"""``read_table``: the steps from a file to a labelled table."""

from __future__ import annotations

import codecs
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from .._progress import Progress, reporting, stage, unobserved
from .._text import Note, as_note, refusal
from ._about import About, by_label
from ._grid import Grid
from ._options import READING_NAMES, ReadOptions
from ._outline import Outline
from ._source import FileContent, PathOrFile, file_content
from ._table import Table
from ._words import folded
from .formats._arrays import read_array
from .formats._delimited import text_grid
from .formats._detection import binary_format, text_format
from .formats._encoding import decoded
from .formats._workbook import workbook_grid
from .guessing._columns import named_columns, with_given_labels_joined
from .guessing._comparisons import with_both_ways_averaged
from .guessing._edges import edge_roles, read_edges
from .guessing._evidence import counts_up
from .guessing._header import find_body
from .guessing._identifiers import with_label_column, without_row_numbers
from .guessing._long import Roles, long_roles, pivot
from .guessing._matrices import examined_matrix
from .guessing._wide import read_wide

_Names = str | int | Iterable[str | int]


class TableWarning(UserWarning):
    """Something that `read_table` assumed, or set aside, in order to read a file."""


def read_table(
    path: PathOrFile,
    *,
    sheet: str | int | None = None,
    about: _Names | pd.DataFrame | pd.Series = (),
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
    symmetrise: bool = False,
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
    about : name, list of names, DataFrame or Series
        Columns that describe the units, such as a date, and are not finds; rows, if the units
        are in columns. A DataFrame or Series is matched by label. Text is set aside unasked.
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
    symmetrise : bool
        Whether to average a matrix with its transpose, as a confusion matrix needs.
    transpose : bool
        Whether the file has the types in its rows and the units in its columns.

    Returns
    -------
    pandas.DataFrame
        A row per unit; integers if all values are whole. Labels are text, as typed, and rows or
        columns that the file does not name are numbered from 0. ``attrs["notes"]`` lists the notes.
        ``pd.DataFrame(attrs["about"])`` has the columns about the units, if there are any, and
        `seriate` keeps them. A large sparse matrix stays sparse, and a missing distance is NaN.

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


def read_with_notes(
    source: PathOrFile | FileContent, outline: Outline | None = None, /, **options: Any
) -> tuple[pd.DataFrame, list[Note]]:
    """`read_table`, returning the notes and warning of nothing."""
    if unknown := sorted(options.keys() - set(READING_NAMES)):
        raise TypeError(f"read_table() got an unexpected keyword argument {unknown[0]!r}")
    by_name = not isinstance(options.get("about"), pd.DataFrame | pd.Series)
    given = None if by_name else options.pop("about")
    settings = ReadOptions(**options)
    table, notes = read_file(file_content(source), settings, outline)
    if settings.drop and all(name.casefold().startswith("column ") for name in settings.drop):
        table = table.renumbered(axis=0 if settings.transpose else 1)
    frame = table.to_frame()
    about = About(table.about or {})
    if given is not None:
        given, lacking = by_label(given, frame.index)
        about |= {name: column.dropna().to_dict() for name, column in given.items()}
        notes += lacking
    frame.attrs = {"notes": list(notes)} | ({"about": about} if about else {})
    return frame, notes


def read_file(
    file: FileContent, options: ReadOptions, outline: Outline | None = None
) -> tuple[Table, list[Note]]:
    notes: list[str] = []
    try:
        # The sums that serve as evidence may overflow; the values themselves cannot.
        with np.errstate(over="ignore", invalid="ignore"), reporting("Reading") as progress:
            table = _read(file, options, notes, outline or Outline(), progress)
        table = with_both_ways_averaged(table) if options.symmetrise else table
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
    outline.cells = loaded = _load(file, options, notes, outline, stage(progress, 0, 0.8))
    if isinstance(loaded, Table):
        return examined_matrix(loaded, options, notes)
    outline.finds = outline.body = body = find_body(loaded, options, notes, outline)
    return _interpret(body, options, notes, outline, stage(progress, 0.8, 1))


def _load(
    file: FileContent, options: ReadOptions, notes: list[str], outline: Outline, progress: Progress
) -> Grid | Table:
    """Cells whose roles are still open, or a table if the format leaves nothing open."""
    content = file.content
    if isinstance(content, bytes) and (format_ := binary_format(content)):
        if format_ == "mat":
            return read_array(content, format_, options, notes, outline)
        return workbook_grid(content, format_, options, notes, outline, progress)
    text = decoded(content, options.encoding, notes)
    if format_ := text_format(text):
        options = replace(options, encoding=None)
        return read_array(text, format_, options, notes, outline)
    if options.sheet is not None:
        raise refusal("this is a text file, which has no sheets; leave out ", {"sheet": ...})
    marked = content[:1] == "\ufeff" or content[:3] == codecs.BOM_UTF8
    return text_grid(text, marked, options, notes, progress)


def _interpret(
    grid: Grid, options: ReadOptions, notes: list[str], outline: Outline, progress: Progress
) -> Table:
    progress(0.2)
    dropped, unmatched = named_columns(grid, options.drop, "drop")
    described, elsewhere = named_columns(grid, options.about, "about")
    outline.roles = {"about": grid.places[described].tolist()}
    # A depth may both name the units and describe them.
    labels = options.labels if isinstance(options.labels, tuple) else [options.labels]
    naming = named_columns(grid, [x for x in labels if isinstance(x, str)], "labels")[0]
    grid = grid.without({*dropped, *described} - ({*naming} - {*dropped}))
    if not grid.width:
        raise refusal({"drop" if dropped else "about": ...}, " leaves no columns")
    # The names that are left may be those of a list's types, of rows, or mere numbers.
    options = replace(options, drop=tuple(unmatched), about=tuple(elsewhere))
    grid, options = with_given_labels_joined(grid, options)
    outline.finds = grid = without_row_numbers(grid, options, notes)
    if ends := edge_roles(grid, options):
        _record_list(outline, "edges", grid, ends)
        units = (*(options.drop_rows or ()), *unmatched)
        table = read_edges(grid, ends, replace(options, drop_rows=units), notes)
        return table.without_dropped(ReadOptions(about=options.about))
    if roles := long_roles(grid, options):
        _record_list(outline, "long", grid, roles)
        table = pivot(grid, roles, options, notes, outline)
        for name, error in (unmatched | elsewhere).items():
            if not any(folded(name) == folded(kind) for kind in table.columns or ()):
                raise error
        return table.without_dropped(replace(options, drop_rows=()))
    for name, error in (unmatched if options.transpose else unmatched | elsewhere).items():
        if grid.names is not None or not name.isdecimal():
            raise error
    before, (grid, label) = grid, with_label_column(grid, options, notes)
    outline.roles["labels"] = [] if label is None else list(grid.key or [int(grid.places[label])])
    replaced = before.places[0] not in (*grid.places, *grid.key)
    if replaced and not counts_up(before.numbers(np.s_[:, 0])):
        outline.roles["about"].append(int(before.places[0]))
    progress(0.4)
    table = read_wide(grid, label, options, notes, outline)
    progress(0.9)
    return table if options.transpose else table.without_dropped(ReadOptions(about=options.about))


def _record_list(outline: Outline, layout: str, grid: Grid, roles: Roles) -> None:
    unit, kind, count = ([] if j is None else [int(grid.places[j])] for j in roles)
    outline.layout = layout
    outline.roles |= {"labels": list(grid.key) or unit, "types": kind, "counts": count}
