"""Rows and columns that sum up the others, and would pass for the richest unit or type."""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import numpy as np

from ..._text import Note, in_quotes, listed
from .._grid import Array, Grid
from .._labels import as_label, is_guarded
from .._words import (
    may_name_statistic,
    may_name_total,
    names_measurement,
    names_statistic,
    names_total,
    where,
)
from ._non_finds import Findings

_MOST_COMBINED = 8  # dropped rows of which every choice is tried as part of a total
_MOST_AFTER = 4  # rows after a grand total, which then tend to be no data either


class _Totals(NamedTuple):
    """Positions among the rows, or among the columns."""

    sums: list[int]
    statistics: list[int]
    slips: list[int]  #: named as totals and about as large, but they do not add up
    too_small: list[int]  #: named as totals, and nothing more
    unnamed: list[int]  #: they add up, and nothing more


def find_totals(
    grid: Grid, whole: Grid, rows: list[str] | None, totals: bool | None, notes: list[str]
) -> tuple[list[int], list[int]]:
    """The rows and the columns to leave out. ``rows`` are the labels as typed."""
    values = np.nan_to_num(grid.numbers(np.s_[:]), copy=False)
    if ((grid.cells.point != grid.cells.comma) & (grid.cells.point > 0)).any():
        # Before the decimal mark is known, "1,234" may be either; the sums tell which.
        tries = [np.nan_to_num(x)[grid.codes] for x in (grid.cells.point, grid.cells.comma)]
        values = next((x for x in tries if _ends_in_sum(x) or _ends_in_sum(x.T)), values)
    columns = None if grid.names is None else list(grid.names)
    i, j = np.searchsorted(whole.lines, grid.lines), np.searchsorted(whole.places, grid.places)
    other_rows = np.setdiff1d(np.arange(whole.height), i)
    other_columns = np.setdiff1d(np.arange(whole.width), j)
    below = np.nan_to_num(whole.numbers(np.ix_(other_rows, j)))
    beside = np.nan_to_num(whole.numbers(np.ix_(i, other_columns)))
    gaps = np.flatnonzero(np.diff(grid.lines) > 1).tolist()
    in_rows = _among(values, below, rows, totals, columns, gaps[-1] + 1 if gaps else None)
    in_columns = _among(values.T, beside.T, columns, totals, rows)
    return _left_out(in_rows, rows, "row", notes), _left_out(in_columns, columns, "column", notes)


def after_total(gone: list[int], names: list[Any]) -> Findings:
    """The few that stand after the only total. ``names`` are of those that are left."""
    if len(gone) != 1 or not 0 < len(names) - gone[0] <= min(_MOST_AFTER, gone[0] / 2):
        return {}
    sentence = (
        f"The values in {listed(names[gone[0] :])} stand after the total, and so may be no finds."
    )
    return {sentence: range(gone[0], len(names))}


def totals_kept(
    values: Array, dropped: Array, names: list[str] | None, across: list[str] | None, what: str
) -> dict[str, list[int]]:
    """For a table that is taken as given: a sentence on each total, with its position."""
    found = _among(values, dropped, names, None, across)
    sentences: dict[str, list[int]] = {}
    for i in sorted(found.sums + found.unnamed + found.statistics + found.slips):
        which = f"{what} {in_quotes(names[i])}" if names else f"{'last' if i else 'first'} {what}"
        does = "adds up" if i in found.sums + found.unnamed else "seems to summarise"
        sentences.setdefault(f"The {which} {does} the others, as totals do.", []).append(i)
    return sentences


def _left_out(found: _Totals, names: list[str] | None, what: str, notes: list[str]) -> list[int]:
    def name(i: int) -> str:
        return as_label(names[i]) if names else ""

    for i in found.unnamed:
        called = f", {in_quotes(name(i))}," if names else ""
        equal = f"The {'last' if i else 'first'} {what}{called} equals the sum of the others. "
        kept = "It was kept, as its name does not say that it is a total; "
        notes.append(Note(equal, kept, {"totals": True}, " leaves it out."))
    for i in found.slips:
        wrong = f"The {what} {in_quotes(name(i))} is not the sum of the others"
        notes.append(f"{wrong}; check for a slip.")
    for i in found.too_small:
        kept = f"Kept the {what} {in_quotes(name(i))}, which is too small to be a total; "
        notes.append(Note(kept, {"totals": True}, " drops it."))
    if gone := sorted(found.sums + found.statistics + found.slips):
        called = listed(map(name, gone)) if any(map(name, gone)) else "(it has no label)"
        left_out = f"Left out the totals {what}{'s' * (len(gone) > 1)} {called}; "
        notes.append(Note(left_out, {"totals": False}, " keeps totals."))
    return gone


def _among(
    values: Array,
    dropped: Array,
    names: list[str] | None,
    totals: bool | None,
    across: list[str] | None,
    set_apart: int | None = None,
) -> _Totals:
    """Which rows of ``values`` are totals, going by their names and by whether they add up.

    A total may also cover some of the ``dropped`` rows. ``across`` names the columns, and the rows
    from ``set_apart`` on stand under a blank line.
    """
    found, names = _Totals([], [], [], [], []), names or []
    summaries = where(names, lambda name: names_total(name) or names_statistic(name))
    # A name such as "Mode" counts only among others of its kind at the end, or under a gap.
    end = len(names)
    while end and (end - 1 in summaries or may_name_statistic(names[end - 1])):
        end -= 1
    closing = (
        range(end, len(names)) if end > 1 and (len(names) - end > 1 or end == set_apart) else ()
    )
    summaries = [i for i in sorted({*summaries, *closing}) if not is_guarded(names[i])]
    data = np.delete(np.arange(len(values)), summaries)
    if totals is False or len(values) < 2 or not len(data):
        return found
    found.statistics.extend(
        i for i in summaries if not names_total(names[i]) or names_statistic(names[i])
    )
    named = [i for i in summaries if i not in found.statistics]
    measured = where(across or [], names_measurement) if named else []
    if 0 < len(measured) < values.shape[1] - 1:  # nobody adds up depths
        values, dropped = (np.delete(x, measured, axis=1) for x in (values, dropped))
    grand = (values[data] if summaries else values).sum(axis=0)

    def adds_up(i: int, sums: Array) -> bool:
        return any(_is_sum(values[i] - part, sums) for part in _combinations(dropped))

    for i in (int(data[-1]), int(data[0])) if len(data) > 2 else ():
        if adds_up(i, grand - values[i]):
            if totals or (names and may_name_total(names[i])):
                found.sums.append(i)
                grand = grand - values[i]
            elif not named and _hardly_chance(values[data[data != i]]):
                found.unnamed.append(i)
            break
    # pandas has one name for its margins, be they sums, means or shares.
    if names[-1:] == ["All"] and not found.sums and _lies_between(values[-1], values[:-1]):
        found.statistics.append(len(values) - 1)
    for before, i, after in zip([-1, *named], named, [*named[1:], len(values)], strict=False):
        above, below = values[before + 1 : i], values[i + 1 : after]
        # A total may leave out some rows at either end, or a few columns that hold no finds.
        given = values[i] != 0 if np.mean(values[i] != 0) >= 2 / 3 else np.s_[:]
        subtotal = any(_sums_a_run(values[i, given], part[:, given]) for part in (above, below))
        if totals or not values[i].any() or subtotal or adds_up(i, grand):
            found.sums.append(i)
        elif np.abs(values[i]).sum() >= np.abs(grand).sum() / 2:
            found.slips.append(i)
        else:
            found.too_small.append(i)
    return found


def _sums_a_run(total: Array, rows: Array) -> bool:
    """Whether ``total`` adds up all the ``rows``, or two or more that stand together."""
    running = np.vstack([0 * total, np.cumsum(rows, axis=0)])
    size, wanted = np.append(0, np.abs(rows).sum(axis=1).cumsum()), np.abs(total).sum()
    stops = np.searchsorted(size, size + 0.995 * wanted).tolist()
    runs = [
        (a, b) for a, stop in enumerate(stops) for b in (stop, stop + 1) if a + 1 < b < len(size)
    ]
    runs = [(a, b) for a, b in runs if size[b] - size[a] <= 1.005 * wanted]
    return any(_is_sum(total, running[b] - running[a]) for a, b in [(0, len(rows)), *runs])


def _combinations(rows: Array) -> list[Array | int]:
    """The sums of none, of some and of all the rows."""
    rows = rows[rows.any(axis=1)]
    if len(rows) > _MOST_COMBINED:
        return [0, rows.sum(axis=0)]
    choices = itertools.product((False, True), repeat=len(rows))
    return [rows[list(chosen)].sum(axis=0) if any(chosen) else 0 for chosen in choices]


def _hardly_chance(parts: Array) -> bool:
    return len(parts) > 2 and bool(((parts != 0).sum(axis=0) > 1).any())


def _lies_between(row: Array, rows: Array) -> bool:
    """Whether ``row`` could be a mean of ``rows``, and is no row of counts."""
    return bool(
        (row % 1).any() and (rows.min(axis=0) <= row).all() and (row <= rows.max(axis=0)).all()
    )


def _ends_in_sum(values: Array) -> bool:
    return _is_sum(values[-1], values[:-1].sum(axis=0))


def _is_sum(total: Array, sums: Array) -> bool:
    """Whether ``total`` adds up. Fractions may be rounded, and one cell (the corner) blank."""
    whole = (total == np.rint(total)).all() and (sums == np.rint(sums)).all()
    wrong = ~(np.abs(total - sums) <= (0 if whole else 0.005) * np.abs(total))
    blank_corner = len(total) > 2 and total[-1] == 0
    return bool(total.any() and not wrong[: -1 if blank_corner else None].any())
