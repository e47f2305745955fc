"""Whether the numbers along a table's edge are labels or data."""

from __future__ import annotations

import re

import numpy as np

from ..._text import either, in_quotes, judged, refusal
from .._cells import NUMBER
from .._grid import Array, Grid

#: Labels (``True``), data (``False``) or no telling (``None``); and the reason for a note, which
#: is empty when there is no doubt.
EdgeVerdict = tuple[bool | None, str]


def judge_numbers(edge: list[str], rest: Array) -> EdgeVerdict:
    """Judge a first row or column by itself and by the values beside it."""
    if any(re.fullmatch(r"0\d+(?:\.\d+)*", text) for text in edge):
        return True, "its numbers have leading zeros"
    if set(edge) <= {"", "0", "1"} and (len(edge) > 2 or len(set(edge)) < 2):
        return False, ""
    if not _whole(edge):
        if "" in edge:
            return False, "some of its cells are blank"
        odd = next(text for text in edge if not _whole([text]))
        return False, f"{in_quotes(odd)} is written as a value is, and not as a label"
    numbers = np.array([int(text) for text in edge])
    distinct = len(set(edge)) == len(edge)
    if np.nanmax(rest, initial=0) == 1 and numbers.min() > 0 and np.mean(numbers > 1) > 0.5:
        return True, "all else is 0 or 1"
    if not distinct:
        return False, "its numbers repeat"
    if len(edge) > 2 and counts_up(np.sort(numbers)):
        return True, "its numbers are consecutive"
    if numbers.min() == 0:
        return False, "it holds a zero"
    if len(edge) > 5 and rises(edge):
        return True, "its numbers rise throughout"
    return None, ""


def settled(
    verdict: EdgeVerdict, option: str, edge: str, cells: str, role: str, notes: list[str]
) -> bool:
    """Whether ``edge``, which begins with ``cells``, has the ``role`` that ``option`` gives."""
    is_labels, reason = verdict
    if is_labels is None:
        question = f"{edge} ({cells}) could be {role} or data; say which with "
        raise refusal(question, either(option, True, False))
    if reason:
        read_as = f"{edge} as {role if is_labels else 'data'}"
        notes.append(judged(read_as, reason, **{option: not is_labels}))
    return is_labels


def _whole(edge: list[str]) -> bool:
    return all(text.isdecimal() and len(text) < 19 for text in edge)


def rises(edge: list[str]) -> bool:
    """Whether these are whole numbers in rising order, as numbered types usually are."""
    return _whole(edge) and bool((np.diff([int(text) for text in edge]) > 0).all())


def counts_up(numbers: Array) -> bool:
    return bool((np.diff(numbers) == 1).all())


def fractions_among_counts(values: Array) -> list[int]:
    """The few columns with decimals in a table of whole numbers. Half a pot is still a count."""
    fractions = (2 * values != np.rint(2 * values)).sum(axis=0)
    odd = np.flatnonzero(fractions)
    whole = np.count_nonzero(values[:, fractions == 0].any(axis=0))
    mostly = fractions[odd] >= np.maximum(3, np.count_nonzero(values[:, odd], axis=0) / 2)
    return list(odd.tolist()) if whole > max(1, len(odd)) and mostly.all() else []


def follows(own: Array, rest: Array) -> bool:
    """Whether a column rises or falls with the sum of the others, as counts of a type do."""
    x, y = (logs - logs.mean() for logs in np.log1p(np.abs([own, rest])))
    return bool(abs(x @ y) > 0.4 * np.sqrt((x @ x) * (y @ y)))


def stands_apart(values: Array) -> bool:
    """Whether the first column has a different positive whole number in every row, unlike counts.

    It must be the only such column, or lie above the others, or be crowded while they reach 0, or
    owe nothing to the size of a row.
    """
    ordered = np.sort(values, axis=0)
    ties = (np.diff(ordered, axis=0) == 0).sum(axis=0)  # a unit may have been entered twice
    keys = (ties <= len(values) // 25) & (ordered[0] > 0) & (ordered % 1 == 0).all(axis=0)
    above = ordered[0, 0] > ordered[-1, 1:].max(initial=0)
    crowded = np.ptp(ordered[:, 0]) < 5 * len(values) and np.mean(ordered[0] == 0) > 0.5
    aloof = len(values) > 7 and not keys.all() and not follows(values[:, 0], values[:, 1:].sum(1))
    return bool(len(values) > 3 and keys[0] and (above or crowded or aloof or not keys[1:].any()))


def draw_on_one_set(grid: Grid) -> bool:
    """Whether the first two of three columns at most could hold the numbers of linked units."""
    if not 2 <= grid.width <= 3 or grid.height < 6 or not (grid.kinds[:, :2] == NUMBER).all():
        return False
    ends = grid.numbers(np.s_[:, :2])
    first, second = set(ends[:, 0].tolist()), set(ends[:, 1].tolist())
    return bool(
        (ends % 1 == 0).all()
        and (ends[:, 0] != ends[:, 1]).all()
        and grid.variety(0, 1) == grid.height
        and len(first & second) >= len(first | second) / 2
    )


def is_symmetric(grid: Grid) -> bool:
    """Whether the cells, edges included, make a symmetric matrix (to within 1%)."""
    grid = grid.columns(grid.filled.any(axis=0))
    if grid.height != grid.width or grid.is_text.any():
        return False
    # A blank corner over a full row and column is where two sets of labels meet.
    if not grid.filled[0, 0] and grid.filled[0, 1:].all() and grid.filled.diagonal().any():
        return False
    values = grid.numbers(np.s_[:]) / 2
    return bool(np.abs(values - values.T).max() <= 0.01 * np.ptp(values))


def shape_of(label: str) -> str:
    """What a series of labels shares: ``"Pit 12"`` is ``"a 0"``, and ``"Pit B"`` is ``"a A"``."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", lambda word: "a" if word[0][1:] else "A", label))
