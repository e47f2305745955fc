"""Sharp clusters that have no order within them.

The model expects gradual change. So within a cluster it takes the units that happen to look a
little like the next cluster for the latest, and would make a phase of such units from both.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...._progress import unobserved
from ....kernel._types import Floats, Ints, Matrix
from ..._axes import best_split, leading_axes, without_empty_columns
from ..._significance import excesses_of_finds, is_significant
from ..._similarity import divide_rows
from .._posterior import share_in_order

_FEW = 8  # units, among which the test against chance finds nothing
_SHARP = 6.0  # standard deviations between the two sides of a gap; an even sequence has 3.5
_DEPTH = 4
_SURE = 0.93  # a share of pairs in order that the model does not make of noise


def unordered_clusters(table: Matrix, posterior: Floats, places: Floats, pairs: Ints) -> list[Ints]:
    """The rows of each cluster behind a gap that, by itself, cannot be told from chance."""
    if table.shape[0] <= _FEW:
        return []
    profiles, found = divide_rows(table, table.sum(axis=1)).sqrt(), []
    for rows in _clusters(profiles, np.arange(table.shape[0]), _DEPTH):
        part = without_empty_columns(table[rows])[0]
        if (
            _FEW <= len(rows) < table.shape[0]
            and part.shape[1] > 2  # or the test has no power
            and not np.isin(pairs, rows).all(axis=1).any()
            and share_in_order(posterior[rows[np.argsort(places[rows])]]) < _SURE
            and not is_significant(excesses_of_finds(part, 0), unobserved)
        ):
            found.append(rows)
    return found


def _clusters(profiles: Matrix, rows: Ints, depth: int) -> Iterator[Ints]:
    """Split the rows for as long as their first axis has a gap."""
    if depth and len(rows) > _FEW:
        axis = leading_axes(without_empty_columns(profiles[rows])[0], 1).units[:, 0].round(9)
        above = best_split(axis)[1]
        if above.any() and _is_gap(np.sort(axis[~above])[::-1], np.sort(axis[above])):
            yield from _clusters(profiles, rows[above], depth - 1)
            yield from _clusters(profiles, rows[~above], depth - 1)
            return
    yield rows


def _is_gap(one: Floats, other: Floats) -> bool:
    """Each side is sorted away from the split. Its far part may hold further clusters."""
    near = max(_FEW, min(len(one), len(other)) // 3)
    one, other = one[:near], other[:near]
    variance = (len(one) * one.var() + len(other) * other.var()) / (len(one) + len(other))
    return bool(other.mean() - one.mean() > _SHARP * np.sqrt(variance))
