"""Pairs of units whose order the excavation has fixed: (earlier, later)."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
import pandas as pd

from .._text import in_quotes
from ..engine._groups import inverse
from ..kernel._types import Bools, Floats, Ints

Pairs = tuple[tuple[Any, Any], ...]

_NAMED = 12  # units of a cycle


def as_pairs(constraints: Any) -> Pairs:
    """What the user gave as ``constraints``, as a tuple of pairs of labels."""
    if constraints is None:
        return ()
    wanted = 'constraints must be (earlier, later) pairs of labels, as in [("Grave 3", "Grave 7")]'
    if isinstance(constraints, pd.DataFrame):
        constraints = constraints.itertuples(index=False, name=None)
    if not _is_sequence(constraints):
        raise TypeError(f"{wanted}; got {type(constraints).__name__}")
    pairs = []
    for k, item in enumerate(constraints):
        # A set has no first and second.
        pair = tuple(item) if _is_sequence(item) and not isinstance(item, set | frozenset) else ()
        if len(pair) != 2 or not all(isinstance(label, Hashable) for label in pair):
            raise ValueError(f"{wanted}; item {k} is {item!r}")
        earlier, later = (x.item() if isinstance(x, np.number | np.str_) else x for x in pair)
        pairs.append((earlier, later))
    return tuple(pairs)


def rows_of_pairs(pairs: Pairs, rows: pd.Index) -> Ints:
    """A row of two positions per pair. An unknown label or a cycle is an error that names it."""
    if not len(pairs):
        return np.empty((0, 2), np.intp)
    by_label, by_text = defaultdict(list), defaultdict(list)
    for position, label in enumerate(rows.tolist()):
        by_label[label].append(position)
        by_text[str(label)].append(position)

    def find(label: Hashable, pair: tuple[Any, Any]) -> int:
        units = by_label.get(label) or by_text.get(str(label), [])
        if len(units) != 1:
            how_many = f"{len(units)} units are" if units else "no unit is"
            raise ValueError(
                f"constraint ({', '.join(map(in_quotes, pair))}): {how_many} labelled "
                f"{in_quotes(label)}. Correct the label, or remove the pair"
            )
        return units[0]

    found = np.array([[find(label, pair) for label in pair] for pair in pairs], np.intp)
    if cycle := find_cycle(found):
        names = [in_quotes(rows[unit]) for unit in cycle]
        if len(names) > 2 * _NAMED:
            names[_NAMED:-_NAMED] = [f"{len(names) - 2 * _NAMED:,} more"]
        raise ValueError(
            f"the constraints form a cycle, so no order obeys them: {' before '.join(names)}. "
            "Remove one of these pairs"
        )
    return found


def find_cycle(pairs: Ints) -> list[int]:
    """Units each of which is before the next, with the first again at the end; or none."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for earlier, later in pairs.tolist():
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def broken(pairs: Ints, order: Ints) -> Bools:
    """Which pairs ``order`` has the wrong way round."""
    position = inverse(order)
    return np.asarray(position[pairs[:, 0]] > position[pairs[:, 1]])


def obeying(pairs: Ints, order: Ints) -> Ints:
    """An order near ``order`` that obeys the pairs. Two units that disagree meet halfway."""
    if not broken(pairs, order).any():
        return order
    position, later_than = inverse(order), _successors(pairs, len(order))
    at_least, at_most = position.tolist(), position.tolist()
    feasible = _by_priority(later_than, position)
    for unit in feasible:
        for later in later_than[unit]:
            at_least[later] = max(at_least[later], at_least[unit])
    for unit in reversed(feasible):
        at_most[unit] = min([at_most[unit], *(at_most[later] for later in later_than[unit])])
    halfway = np.add(at_least, at_most)
    return np.array(_by_priority(later_than, halfway * len(order) + position), np.intp)


def pairs_within(pairs: Ints, groups: Ints) -> Ints:
    """The fewest pairs that say all that ``pairs`` imply about units of one group.

    A chain may pass through other groups. A pair that others imply would count twice in the fit.
    """
    units, local = np.unique(pairs.ravel(), return_inverse=True)
    later_than = _successors(local.reshape(-1, 2), len(units))
    feasible = _by_priority(later_than, np.arange(len(units)))
    # Sets of units are the bits of an integer, with the earliest unit in the lowest bit.
    bit = {unit: 1 << k for k, unit in enumerate(feasible)}
    members: dict[int, int] = defaultdict(int)
    after, kept = [0] * len(units), []
    for unit in reversed(feasible):
        for later in later_than[unit]:
            after[unit] |= bit[later] | after[later]
        group = int(groups[units[unit]])
        unsaid = after[unit] & members[group]
        while unsaid:
            nearest = feasible[(unsaid & -unsaid).bit_length() - 1]
            kept.append((units[unit], units[nearest]))
            unsaid &= ~(bit[nearest] | after[nearest])
        members[group] |= bit[unit]
    return np.array(kept, np.intp).reshape(-1, 2)


def _is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _successors(pairs: Ints, n: int) -> list[list[int]]:
    later_than: list[list[int]] = [[] for _ in range(n)]
    for earlier, later in pairs.tolist():
        later_than[earlier].append(later)
    return later_than


def _by_priority(later_than: list[list[int]], priority: Ints | Floats) -> list[int]:
    """A topological sort that always takes the free unit of the lowest ``priority``."""
    keys, waiting = priority.tolist(), [0] * len(later_than)
    for successors in later_than:
        for later in successors:
            waiting[later] += 1
    free = sorted((keys[unit], unit) for unit, count in enumerate(waiting) if not count)
    order = []
    while free:
        order.append(heapq.heappop(free)[1])
        for later in later_than[order[-1]]:
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(free, (keys[later], later))
    return order
