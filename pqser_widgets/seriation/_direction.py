"""Giving an order the direction that the user wants, with their constraints obeyed within it."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.stats import rankdata

from .._progress import reporting
from .._text import in_quotes
from ..engine._groups import inverse
from ..engine._threads import threads_for
from ..kernel._tree import flat
from ..kernel._types import Floats, Ints
from ._about import trend
from ._constraints import broken
from ._described import column_of
from ._state import State

_NEAR = 0.1  # of a group's length

#: Makes of one order another, in which whole groups have turned or changed places.
_Turn = Callable[[Ints], Ints]


class DirectionConflict(ValueError):
    """The constraints settle the direction, and settle it against the user's word."""

    def __init__(self, message: str, pairs: list[tuple[Any, Any]] | None = None) -> None:
        super().__init__(message)
        self.pairs = pairs or []  #: the labels of the pairs that the turn would break


def turned_round(state: State, force: bool = False) -> State:
    """The other direction. With ``force``, pairs that settle it are obeyed within the new one."""
    by = state.by and (state.by[0], not state.by[1])
    return replace(_turned(state, lambda order: order[::-1], force), early=None, by=by)


def starting_with(state: State, first: Hashable, force: bool = False) -> State:
    """The direction in which the unit labelled ``first`` is in the first half of its group."""
    unit, groups = state.find(first), state.groups
    if unit in state.unplaced:
        raise ValueError(f'"{first}" has no finds, so it cannot give the order a direction')
    # The unit's group, then the other groups, then the unplaced units.
    section = np.where(groups == groups[unit], 0, 1)
    section[state.unplaced] = 2
    own = state.order[section[state.order] == 0]
    lead = len(own) - 1 - 2 * int(np.argmax(own == unit))
    if lead == 0 and len(own) > 1:
        one, other = state.rows[own[[0, -1]]]
        raise ValueError(
            f'"{first}" is in the very middle of the order, whichever way it runs; name a unit '
            f'nearer an end, such as "{one}" or "{other}"'
        )
    # The constraints may say where the other units stand, and which way they run.
    others_stay = np.isin(state.pairs, own, invert=True).any()

    def turn(order: Ints) -> Ints:
        if others_stay:
            return _with_turned(order, groups, groups[[unit]]) if lead < 0 else order
        order = order[::-1] if lead < 0 else order
        return order[np.argsort(section[order], kind="stable")]

    return replace(_turned(state, turn, force), oriented=True, early=first, by=None)


def rising_with(state: State, name: Hashable, ascending: bool, force: bool = False) -> State:
    """The direction in which a column about the units rises, or else falls."""
    column = column_of(state, name)
    trend(column, state.order[np.isin(state.order, state.placed)])  # raises if there can be none
    turned = _following(state, column.values * (1 if ascending else -1), True, force)
    return replace(turned, oriented=True, early=None, by=(name, ascending))


def running_with(state: State, places: Floats, force: bool = False) -> State:
    """The direction in which ``places``, a number or NaN per unit, tend to rise."""
    return _following(state, places, False, force)


def _following(state: State, values: Floats, may_move: bool, force: bool) -> State:
    """Each disconnected group is turned by its own values, and placed if it ``may_move``."""
    ranks = rankdata(values, nan_policy="omit")
    backwards, middle = [], np.full(len(ranks), np.inf)
    for units in state.grouped:
        known = ranks[units][np.isfinite(ranks[units])]
        if (np.arange(len(known)) - (len(known) - 1) / 2) @ known < 0:
            backwards.append(state.groups[units[0]])
        middle[units] = known.mean() if len(known) else len(ranks) + 1
    crossing = np.diff(state.groups[state.pairs]).any()

    def turn(order: Ints) -> Ints:
        order = _with_turned(order, state.groups, np.array(backwards, np.intp))
        if crossing or not may_move or state.group_count == 1:
            return order
        return order[np.lexsort((state.groups[order], middle[order]))]

    return _turned(state, turn, force)


def _with_turned(order: Ints, groups: Ints, which: Ints) -> Ints:
    """``order``, with the units of some groups reversed among their own places."""
    places = np.flatnonzero(np.isin(groups[order], which))
    group, turned = groups[order[places]], order.copy()
    turned[places[np.lexsort((places, group))]] = order[places[np.lexsort((-places, group))]]
    return turned


def _turned(state: State, turn: _Turn, force: bool) -> State:
    order, frontier = turn(state.order), turn(flat(state.tree).frontier)
    if np.array_equal(order, state.order):
        return state
    if np.array_equal(frontier[::-1], flat(state.tree).frontier):
        tree = flat(state.tree).reversed()
    elif state.tree.admits(frontier):
        tree = flat(state.tree).stored_as(frontier)
    else:  # constraints interleave the groups, so that one cannot turn alone
        tree = None
    if state.arranged or (tree is not None and not broken(state.pairs, order).any()):
        return replace(state, tree=state.tree if tree is None else tree, order=order)
    return _sorted_along(state, order, force)


def _sorted_along(state: State, wanted: Ints, force: bool) -> State:
    """Sort again, with the direction given and the constraints obeyed within it."""
    analysis, along = state.analysis, inverse(wanted)
    turning = [
        (number, group.units)
        for number, group in enumerate(state.model().groups)
        if broken(group.units[group.pairs], wanted).any()
    ]
    for number, units in turning:
        if not force and number not in analysis.undirected and _span_widely(state, wanted, units):
            raise _conflict(state, wanted, units)
    with threads_for(len(wanted)), reporting("Sorting") as progress:
        again = analysis.again(progress, along=along)
    order = again.tree.frontier()
    for _, units in turning:
        if (along[units] - along[units].mean()) @ inverse(order)[units] < 0:
            raise _conflict(state, wanted, units)
    if state.options.refine:
        with reporting("Refining") as progress:
            order = again.refined(order, progress=progress)
    return replace(state, analysis=again, tree=again.tree, order=order)


def _span_widely(state: State, wanted: Ints, units: Ints) -> bool:
    """A pair or two of neighbours may be a local slip, however sure of them the model is."""
    pairs = state.pairs[broken(state.pairs, wanted) & np.isin(state.pairs, units).all(axis=1)]
    return bool(abs(np.diff(state.position[pairs])).sum() > max(2, _NEAR * len(units)))


def _conflict(state: State, wanted: Ints, units: Ints) -> DirectionConflict:
    pairs = state.pairs[broken(state.pairs, wanted) & np.isin(state.pairs, units).any(axis=1)]
    # The pair whose units lie farthest apart says most about the direction.
    pairs = pairs[np.argsort(-abs(np.diff(state.position[pairs])[:, 0]), kind="stable")]
    labels = [(state.rows[earlier], state.rows[later]) for earlier, later in pairs]
    return DirectionConflict(
        f"the constraints give the direction, and this turn would put {in_quotes(labels[0][1])} "
        f"before {in_quotes(labels[0][0])}. If that is right, exchange the two sides of each "
        "such pair, or remove it",
        labels,
    )
