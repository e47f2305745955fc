"""Giving a seriation the direction and the order that the user has chosen."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ..engine._groups import inverse
from ..kernel._types import Ints
from ..seriation._result import Seriation, result_of, state_of
from ..tables._labels import label_text
from ._choices import Choices, ends


def arranged(
    choices: Choices, seriated: Seriation, last: Choices | None, follow: Seriation | None
) -> tuple[Choices, Seriation]:
    """Apply ``first``, ``turned`` and ``order``, and say what has come of them.

    Where they disagree, the one that is new since the ``last`` choices wins. With nothing else to
    go by, the order runs as that of ``follow`` does: a method's own direction is arbitrary, and a
    picture that flips at each change cannot be compared with the one before.
    """
    first, turned, order = choices.first, choices.turned, choices.order
    may_turn = not len(state_of(seriated).analysis.pairs)
    if follow is not None:
        turned = runs_against(seriated, follow)
    result = None
    if first is not None:
        try:
            result = seriated.orient(first)
        except ValueError:
            if last is None or last.first != first:
                raise
            first = None  # the unit is gone, lies in the very middle, or is overruled by the pairs
            if follow is not None and may_turn:
                first, result = _with_new_end(seriated.reversed() if turned else seriated, seriated)
    if order is not None:
        order = seriated.with_order(order).order
        if result is not None and not _leads(seriated, order, first):
            if last is not None and choices.order is last.order:
                order = seriated.with_order(order).orient(first).order
            else:
                first, turned, result = None, runs_against(seriated, result), None
    turned = turned and may_turn and first is None
    if result is None:
        result = seriated.reversed() if turned else seriated
    if order is not None and np.array_equal(order, state_of(result).order):
        order = None
    if order is not None:
        result = result_of(replace(state_of(result.with_order(order)), oriented=first is not None))
    return replace(choices, first=first, turned=turned, order=order), result


def _with_new_end(shown: Seriation, seriated: Seriation) -> tuple[Hashable, Seriation | None]:
    """The user has said which end is early, and that outlasts the unit by which they said it."""
    end = ends(shown)[0]
    try:
        return end, seriated.orient(end)
    except ValueError:  # there is no end, or its label is shared
        return None, None


def runs_against(result: Seriation, other: Seriation) -> bool:
    """Whether the units that both have tend to stand in opposite orders."""
    mine, theirs = state_of(result), state_of(other)
    places = inverse(theirs.order)
    if mine.rows.equals(theirs.rows):
        along = places[mine.order]
    else:
        by_name = dict(zip(map(label_text, theirs.rows), places.tolist(), strict=True))
        names = map(label_text, mine.rows[mine.order])
        along = np.array([by_name[name] for name in names if name in by_name])
    return _falls(along)


def runs_backwards(units: Ints, order: Ints) -> bool:
    """Whether these units tend to stand the other way round in ``order``."""
    return _falls(inverse(order)[units])


def _falls(places: Ints) -> bool:
    return bool((np.arange(len(places)) - (len(places) - 1) / 2) @ places < 0)


def _leads(result: Seriation, order: Ints, label: Hashable) -> bool:
    """Whether the unit is in the first half of its group."""
    unit, groups = state_of(result).find(label), state_of(result).analysis.groups
    own = order[groups[order] == groups[unit]]
    return len(own) == 1 or 2 * int(np.argmax(own == unit)) < len(own) - 1
