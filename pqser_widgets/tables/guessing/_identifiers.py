"""Which columns of a wide table name its rows."""

from __future__ import annotations

import itertools

import numpy as np

from ..._text import Note, in_quotes, listed
from .._cells import MARK, NUMBER
from .._grid import Grid
from .._options import ReadOptions
from .._words import (
    folded,
    heads_remarks,
    heads_row_numbers,
    heads_units,
    is_nameless,
    names_identifier,
    names_measurement,
    names_total,
    where,
)
from ._columns import given_label_column
from ._evidence import (
    EdgeVerdict,
    counts_up,
    fractions_among_counts,
    is_symmetric,
    judge_numbers,
    settled,
)

MOST_LEADING = 6  # columns before the first of values, among which labels are looked for
_NEARLY_ALL = 0.9  # a grave that was entered twice does not spoil a set of labels


def without_row_numbers(grid: Grid, options: ReadOptions, notes: list[str]) -> Grid:
    """R and pandas write a nameless column of row numbers before the real labels."""
    if options.labels is not None or grid.exported or grid.names is None or grid.width < 3:
        return grid
    if not is_nameless(grid.heading(0)) or not (grid.kinds[:, 0] == NUMBER).all():
        return grid
    heading, text, full = grid.heading(1), grid.text_columns[1], grid.filled[:, 1].all()
    unique = grid.variety(1) == grid.height
    named = full and names_identifier(heading) and (text or unique)
    if counts_up(grid.numbers(np.s_[:, 0])):
        numbered = text or named or (full and heads_units(heading))
    else:  # rows keep their numbers when a table is filtered or sorted
        is_list = text and not unique and (~grid.text_columns[1:]).sum() <= 1
        numbered = (named or is_list) and grid.variety(0) == grid.height
    if not numbered or _heads_its_own_rows(grid):
        return grid
    notes.append(
        Note("Left out the first column, which numbers the rows; ", {"labels": True}, " uses it.")
    )
    return grid.without([0])


def with_label_column(
    grid: Grid, options: ReadOptions, notes: list[str]
) -> tuple[Grid, int | None]:
    """The column that names the rows, if one does, in a grid where several may have been joined."""
    if options.labels is not None:
        return grid, given_label_column(grid, options)
    key, unused = find_key(grid, notes)
    if len(key) > 1 or unused:
        return grid.joined(key, without=unused), 0
    return grid, key[0] if key else None


def find_key(grid: Grid, notes: list[str]) -> tuple[list[int], list[int]]:
    """The columns that name the rows, and the first column if they take its place."""
    key = [] if grid.exported else _better_than_first(grid)
    if not key:
        return _first_or_other(grid, notes), []
    source = " and ".join(map(grid.column, key)) + (" together" if len(key) > 1 else "")
    otherwise = f" takes them from {grid.column(0)}{' alone' if 0 in key else ''}."
    notes.append(Note(f"Took the labels from {source}; ", {"labels": True}, otherwise))
    return key, [] if 0 in key else [0]


def _better_than_first(grid: Grid) -> list[int]:
    """The columns that tell the rows apart, if the first repeats itself or merely counts them."""
    if grid.width < 3 or not _may_label(grid, 1):
        return []
    grid = grid.columns(np.s_[: min(grid.width - 1, MOST_LEADING)])
    totals = [where(grid.labels(np.s_[:, j]), names_total) for j in (0, 1)]
    grid = grid.rows(np.delete(np.arange(grid.height), totals[0] + totals[1]))
    if grid.height < 2:
        return []
    heading, numbers = grid.heading(0), grid.numbers(np.s_[:, 0])
    leading = list(itertools.takewhile(lambda j: _may_label(grid, j), range(1, grid.width)))
    # Graves that are numbered from 1 keep their numbers.
    impersonal = heads_row_numbers(heading) or (grid.height > 2 and not names_identifier(heading))
    if impersonal and grid.names is not None and numbers[0] <= 1 and counts_up(numbers):
        return _key(grid, leading) if leading else []
    if not _may_label(grid, 0) or grid.variety(0) == grid.height:
        return []
    return _key(grid, [0, *leading])


def _may_label(grid: Grid, j: int) -> bool:
    if grid.text_columns[j]:
        return True
    marked = names_identifier(grid.heading(j)) or grid.holds_numbers_as_text(j)
    return marked and not (grid.numbers(np.s_[:, j])[grid.kinds[:, j] == NUMBER] == 0).any()


def _key(grid: Grid, columns: list[int]) -> list[int]:
    """The first of ``columns``, a later one, or several together: whichever differs in each row."""
    first = columns[0]
    full = [j for j in columns if grid.filled[:, j].mean() > 0.75]
    full = [j for j in full if not heads_remarks(grid.heading(j))]
    unique = [j for j in full if grid.variety(j) == grid.height and grid.filled[:, j].all()]
    named = [j for j in full if names_identifier(grid.heading(j)) or grid.holds_numbers_as_text(j)]
    if first in unique:
        return [first]
    if first not in full:  # it heads groups of rows, and a subtotal has no name beside it
        unique = unique or [j for j in full if _differ_where_filled(grid, j)]
    # A period or a sex describes a grave. A site is part of its name.
    describes = names_measurement(grid.heading(first)) and first not in named
    for j in unique:
        if j in named and (grid.text_columns[j] or describes):
            return [j]
        if j not in named and not heads_units(grid.heading(first)):
            return [j]
    parts = [j for j in named if j != first]
    for start in ([], [first]) if describes else ([first],):
        for key in ([*start, *parts[: k + 1]] for k in range(len(parts))):
            if grid.joined(key).variety(0) >= _NEARLY_ALL * grid.height:
                return key
    return []


def _differ_where_filled(grid: Grid, j: int) -> bool:
    named = grid.rows(grid.filled[:, j])
    return named.variety(j) == named.height


def _first_or_other(grid: Grid, notes: list[str]) -> list[int]:
    verdict, reason = _judge_first_column(grid)
    if not verdict:
        full = np.flatnonzero(grid.filled.all(axis=0)).tolist()
        texts = [j for j in full if grid.text_columns[j]]
        headed = [
            j
            for j in full
            if heads_units(grid.heading(j)) and (j in texts or grid.variety(j) == grid.height)
        ]
        headed = [j for j in headed if names_identifier(grid.heading(j))] or headed
        if others := headed or (texts if verdict is False else []):
            took = f"Took the labels from {grid.column(others[0])}; "
            notes.append(Note(took, {"labels": ...}, " names another."))
            return others[:1]
        if weaker := _weaker_sign(grid, verdict):
            verdict, reason = True, weaker
    cells, role = listed(grid.labels(np.s_[:, 0]), 3), "the labels of the rows"
    return [0] if settled((verdict, reason), "labels", grid.column(0), cells, role, notes) else []


def _weaker_sign(grid: Grid, verdict: bool | None) -> str:
    """A reason to take the first column for labels that counts only if no other column is."""
    if grid.variety(0) < grid.height or not grid.filled[:, 0].all():
        return ""
    if verdict is None and names_identifier(grid.heading(0)):
        return f"it is headed {in_quotes(grid.heading(0))}"
    steps = np.diff(grid.numbers(np.s_[:, 0]))
    if (
        names_measurement(grid.heading(0))
        and len(steps) > 2
        and abs(np.sign(steps).sum()) == len(steps)
    ):
        return f"it is headed {in_quotes(grid.heading(0))} and runs one way, as levels do"
    if fractions_among_counts(np.nan_to_num(grid.numbers(np.s_[:1000]))) == [0]:
        return "its numbers all differ, and it alone has decimals"
    return ""


def _first_labels(grid: Grid) -> list[str]:
    """The first column, but for the names of totals."""
    labels = grid.labels(np.s_[:, 0])
    totals = set(where(labels, names_total))
    return [text for i, text in enumerate(labels) if i not in totals]


def _heads_its_own_rows(grid: Grid) -> bool:
    """Whether the first column repeats the headings, as in a matrix that compares units."""
    return _first_labels(grid) == [grid.heading(j) for j in range(1, grid.width)]


def _judge_first_column(grid: Grid) -> EdgeVerdict:
    heading = grid.heading(0)
    if grid.framed or grid.text_columns[0] or (grid.names is not None and is_nameless(heading)):
        return True, ""
    if _heads_its_own_rows(grid):
        return True, ""
    labels = _first_labels(grid)
    distinct = len(set(labels)) == len(labels)
    if heads_units(heading) or (distinct and folded(heading) in ("type", "types")):
        return True, "" if distinct else f"it is headed {in_quotes(heading)}"
    if is_symmetric(grid):
        return False, ""
    if (grid.kinds[:, 0] == MARK).any() and not grid.is_text[:, 0].any():
        return False, ""
    if distinct and grid.holds_numbers_as_text(0):
        return True, ""
    if any(grid.is_text[:, 0]) and len(labels) == grid.height:
        # "12a" among numbers is a label, but "1-2" among counts is a slip.
        if distinct and not {"", "0"} & set(labels):
            return True, "no two of its cells are alike"
        return None, ""
    return judge_numbers(labels, grid.numbers(np.s_[:1000, 1:]))
