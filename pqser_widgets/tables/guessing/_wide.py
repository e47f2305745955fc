"""Wide tables: a row for each unit and a column for each type."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._text import Doubt, Note, in_quotes, listed, refusal
from .._about import About, about_in
from .._cells import MISSING
from .._grid import Array, Grid
from .._labels import as_label, tell_apart
from .._options import ReadOptions
from .._outline import Outline
from .._table import Table, positions_left, positions_of
from .._words import heads_row_numbers
from ._columns import holds_text, without_text_columns
from ._comparisons import mirrored, nearly_symmetric, squared, with_gaps
from ._evidence import counts_up, draw_on_one_set, stands_apart
from ._non_finds import remark_if_turned, remark_on_non_finds
from ._totals import after_total, find_totals
from ._values import Values


def read_wide(
    grid: Grid, label: int | None, options: ReadOptions, notes: list[str], outline: Outline
) -> Table:
    """The columns that ``options`` named are gone from ``grid``: they name only numbers and rows.

    Rows and columns are named before any is dropped, so that a name always means the same one.
    """
    every_row, whole = grid, outline.body or grid
    outline.row_names = row_names(grid, label)
    outline.finds = grid = _without_rows_set_aside(grid, label, options, notes, outline)
    typed, corner, counted = None, None, False
    if label is not None:
        typed, corner = grid.typed(np.s_[:, label]), grid.heading(label)
        counted = heads_row_numbers(corner) and counts_up(grid.numbers(np.s_[:, label]))
        if not options.transpose:
            headings = [grid.heading(j) for j in range(min(grid.width, 50))]
            notes += remark_if_turned(corner, typed[:50], headings)
        _refuse_side_by_side(grid, label)
        grid = grid.without([label])
    if options.layout is None and not grid.exported and draw_on_one_set(every_row):
        doubt = "The first two columns hold the same numbers. If each line is a pair of units, use "
        notes.append(Doubt(doubt, {"layout": "edges"}, "."))
        counted = False
    if not grid.width:
        raise refusal(
            "the table has labels and no values; ", {"labels": False}, " reads them as data"
        )
    with_text, grid = grid, without_text_columns(grid, notes)
    outline.roles["about"] += np.setdiff1d(with_text.places, grid.places).tolist()
    total_rows, total_columns = find_totals(grid, whole, typed, options.totals, notes)
    outline.totals = grid.lines[total_rows].tolist(), grid.places[total_columns].tolist()
    outline.finds = grid = grid.rows(np.delete(np.arange(grid.height), total_rows)).without(
        total_columns
    )
    if not grid.height or not grid.width:
        raise ValueError("no values are left once totals and dropped rows are left out")
    rows = _row_labels(grid, every_row, label, notes)
    dropped = np.setdiff1d(whole.places[~whole.text_columns], every_row.places)
    columns = _column_labels(grid, whole, dropped, notes)
    if options.drop:
        left = positions_left(columns, options.drop, "drop", "column")
        grid, columns = grid.columns(left), [columns[j] for j in left]
    outline.finds = grid
    about = _about(whole, grid, columns if options.transpose else rows, options, outline)
    units: list[Any] = []
    if options.mirror and not grid.filled.all():
        grid, units = squared(grid, rows, columns, bool(options.drop_rows or len(dropped)))
    table = _examined(
        grid,
        units or rows,
        units or columns,
        bool(units),
        options,
        notes,
        (total_rows, total_columns),
    )
    if counted and options.labels is None and not grid.exported and stands_apart(table.values):
        doubt = f"No two numbers in {grid.column(0)} are alike. If they name the units, use "
        notes.append(Doubt(doubt, {"labels": grid.name(0)}, "."))
    return table._replace(corner=corner, about=about)


def _about(
    whole: Grid, finds: Grid, units: list[Any], options: ReadOptions, outline: Outline
) -> About:
    if options.transpose:
        found = np.flatnonzero(np.isin(whole.lines, outline.about_lines)).tolist()
        names = [outline.row_names[i] for i in found]
        codes = whole.codes[found][:, np.isin(whole.places, finds.places)]
    else:
        found = np.flatnonzero(np.isin(whole.places, outline.roles["about"])).tolist()
        names = list(map(whole.name, found))
        codes = whole.codes[:, found][np.isin(whole.lines, finds.lines)].T
    return about_in(whole, codes, names, units, options.decimal)


def _examined(
    grid: Grid,
    rows: list[Any],
    columns: list[Any],
    half: bool,
    options: ReadOptions,
    notes: list[str],
    totals: tuple[list[int], list[int]],
) -> Table:
    """The values of a grid that holds nothing else, with notes. ``half``: it is one triangle."""
    labelled = isinstance(rows[0], str)
    cells = Values(grid, rows if labelled else None, notes)
    table = Table(cells.read(options), _unless_counted(rows), _unless_counted(columns))
    missing = grid.kinds == MISSING
    known = grid.filled & ~missing
    compares = rows == columns and (labelled or half or nearly_symmetric(table.values))
    if compares:
        if options.mirror and (labelled or half):
            values, known = mirrored(table.values, known, notes)
            table = table._replace(values=values)
        table = with_gaps(table, known, missing, notes)
    if (missing & ~known).any() and not (table.gap and table.gap.in_distances):
        cells.remark_on_missing()
    if not compares:
        down = rows if labelled else list(map(grid.line, range(grid.height)))
        across = columns if grid.names is not None else list(map(grid.name, range(grid.width)))
        suspects = after_total(totals[0], down), after_total(totals[1], across)
        notes += remark_on_non_finds(
            table.values, down, across, transpose=options.transpose, known=suspects
        )
        _remark_on_type_lists(table.values, grid, notes)
        _remark_on_rare_blanks(table.values, grid, down, notes)
    return table


def _unless_counted(labels: list[Any]) -> list[Any] | None:
    return None if labels == list(range(len(labels))) else labels


def _without_rows_set_aside(
    grid: Grid, label: int | None, options: ReadOptions, notes: list[str], outline: Outline
) -> Grid:
    """A row without a label goes by its line, or by its number if no row has one."""
    names = outline.row_names
    numbered = dict(zip(map(str, range(grid.height)), names, strict=True)) if label is None else {}
    dropped = [numbered.get(name, name) for name in options.drop_rows or ()]
    left = positions_left(names, dropped, "drop_rows", "row")
    if options.transpose:
        about = positions_of(names, [numbered.get(x, x) for x in options.about], "about", "row")
        left = np.setdiff1d(left, about)
        cells = grid.rows(left).without([] if label is None else [label])
        texts = left[holds_text(cells.columns(~holds_text(cells)), in_rows=True)].tolist()
        notes += [f"Set aside row {in_quotes(names[i])}, which holds text." for i in texts]
        outline.about_lines, left = grid.lines[about + texts].tolist(), np.setdiff1d(left, texts)
    return grid if len(left) == grid.height else grid.rows(left)


def row_names(grid: Grid, label: int | None) -> list[str]:
    typed = [""] * grid.height if label is None else grid.typed(np.s_[:, label])
    return [as_label(text) if text.strip() else grid.line(i) for i, text in enumerate(typed)]


def _row_labels(grid: Grid, every_row: Grid, label: int | None, notes: list[str]) -> list[Any]:
    kept = np.searchsorted(every_row.lines, grid.lines).tolist()
    if label is None:
        return list(kept)
    names = row_names(every_row, label)
    filled = every_row.filled[:, label].tolist()
    if blank := [names[i] for i in kept if not filled[i]]:
        notes.append(f"Named each row without a label after its place: {listed(blank)}.")
    _remark_on_repeats([names[i] for i in kept], "row", notes)
    labels = tell_apart(names)[0]
    return [labels[i] for i in kept]


def _column_labels(grid: Grid, whole: Grid, dropped: Array, notes: list[str]) -> list[Any]:
    if grid.names is None:
        return list((np.arange(grid.width) + np.searchsorted(dropped, grid.places)).tolist())
    names = [as_label(x) if x.strip() else grid.name(j) for j, x in enumerate(grid.names)]
    if blank := [name for name, typed in zip(names, grid.names, strict=True) if not typed.strip()]:
        named = f"Named each column without a label after its place: {listed(blank)}."
        hint = Note(" If the names belong one column further right, use ", {"header": "short"}, ".")
        notes.append(Note(named, hint if blank == names[-1:] else ""))
    repeated = _remark_on_repeats(names, "column", notes)
    labels = tell_apart(map(whole.name, range(whole.width)))[0] if repeated else []
    kept = np.searchsorted(whole.places, grid.places).tolist()
    return [labels[j] if name in repeated else name for name, j in zip(names, kept, strict=True)]


def _remark_on_repeats(names: list[str], what: str, notes: list[str]) -> set[str]:
    if repeated := tell_apart(names)[1]:
        notes.append(
            f"Some {what} labels are repeated: {listed(repeated)}. Every {what} was kept, and they "
            f"were numbered, as in {in_quotes(f'{repeated[0]} (2)')}."
        )
    return set(repeated)


def _remark_on_rare_blanks(values: Array, grid: Grid, rows: list[str], notes: list[str]) -> None:
    """Where nothing else is 0, a few blanks are likelier to be unknown than to be no finds."""
    blank = ~grid.filled
    count = int(blank.sum())
    if not 0 < count <= values.size / 8 or not values[~blank].all() or (values[~blank] == 1).all():
        return
    sums = values.sum(axis=1)
    if np.allclose(sums, 1, atol=0.02) or np.allclose(sums, 100, atol=2):
        return  # the shares are complete without them
    # Blanks among counts that come near to 0 are ordinary absences.
    i, j = divmod(int(blank.argmax()), grid.width)
    filled, share = (values[~blank], 1 / 5) if count > 1 else (values[~blank[:, j], j], 1 / 20)
    if (filled == np.round(filled)).all() and filled.min(initial=np.inf) <= share * filled.max(
        initial=0
    ):
        return
    more = f" (and {count - 1:,} more)" if count > 1 else ""
    incomplete = [rows[k] for k in np.flatnonzero(blank.any(axis=1))]
    notes.append(
        Doubt(
            f"The blank in row {in_quotes(rows[i])}, {grid.column(j)}{more} was read as 0, though "
            "nothing else in the table is. If the value is unknown, fill it in",
            Note(" or use ", {"drop_rows": incomplete}) if len(incomplete) < len(rows) - 1 else "",
            ".",
        )
    )


def _remark_on_type_lists(values: Array, grid: Grid, notes: list[str]) -> None:
    """Under "Type 1", "Type 2" and so on, people also list the numbers of a unit's types."""
    filled = grid.filled
    stems = {grid.heading(j).removesuffix(str(j + 1)) for j in range(grid.width)}
    if len(stems) > 1 or grid.height < 4 or filled.all() or (filled[:, 1:] > filled[:, :-1]).any():
        return
    ranked = np.sort(values, axis=1)
    if values[filled].all() and not ((np.diff(ranked) == 0) & (ranked[:, 1:] != 0)).any():
        notes.append(
            Doubt(
                "Every row is filled from the left, as a list is. The cells were read as counts; "
                "if they are the numbers of types, give each type its own column or its own line."
            )
        )


def _refuse_side_by_side(grid: Grid, label: int) -> None:
    """A list that goes on in further columns would be read as more types of the same units."""
    headings = [grid.heading(j) for j in range(grid.width)]
    own, after = headings[label], headings[label + 1 :]
    if own and own in after[1:-1] and not grid.framed:
        j = label + 1 + after.index(own, 1)
        if (grid.codes[:, j] != grid.codes[:, label]).any() and after[0] == headings[j + 1]:
            raise ValueError(
                f"the headings {in_quotes(own)} and {in_quotes(after[0])} occur again further "
                "right, as if two tables stood side by side; put one under the other"
            )
