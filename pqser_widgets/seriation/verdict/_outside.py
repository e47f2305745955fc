"""An order against outside evidence: the user's pairs, and the columns about the units."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Literal

import numpy as np

from ...kernel._types import Ints
from .._about import Agreement
from .._constraints import broken
from .._described import agreement_of, column_of
from .._state import State
from ..methods._registry import following
from ..methods.unimodal._pairs import denied_pairs
from ._finding import Finding, Weight, kept

#: What gives the order its direction. With "open", pairs seem to give it, and do not.
Direction = Literal["user", "pairs", "open", "unset"]

_COMPARED_COLUMNS = 20
_COMPARED_CELLS = 200_000
_BORNE_OUT = 0.6  # the least rank correlation with dates that bears an order out
_FEW_DATES = 5  # among fewer, one slip would be enough to contradict a true order


def direction(state: State, pairs: Ints) -> Direction:
    if state.oriented:
        return "user"
    if not len(pairs) or broken(pairs, state.order).any():
        return "unset"
    if len(state.pairs):
        return "open" if 0 in state.analysis.undirected else "pairs"
    # Near neighbours stand either way round by chance, and so give no direction.
    is_distant = 4 * abs(np.diff(state.position[pairs])) > len(state.order)
    return "pairs" if is_distant.any() else "unset"


def on_pairs(state: State, pairs: Ints) -> Iterator[Finding]:
    """``pairs`` are the constraints, or others that the method was not given."""
    if len(wrong := pairs[broken(pairs, state.order)]):
        obeying = following("constraints")
        advice = {"method": obeying.name} if state.is_finds and obeying is not state.method else {}
        yield Finding("broken pairs", Weight.ALARM, wrong, advice, {"of": len(pairs)})
    if not len(state.pairs) or not len(state.placed):
        return
    groups = state.model().groups
    for number in state.analysis.undirected:
        # Of a lesser group without pairs, the finding on the groups says enough.
        if len(groups[number].pairs) if number else not state.oriented:
            facts = {"has_pairs": bool(len(groups[number].pairs)), "groups": len(groups)}
            yield Finding("open direction", Weight.ALARM, groups[number].units, facts=facts)
            break
    denied = denied_pairs(state.model(), state.own_tree.frontier())
    if len(denied := denied[~broken(denied, state.order)]):
        yield Finding("denied pairs", Weight.ALARM, denied)


def on_columns(state: State, dates: Hashable | None, is_directed: bool) -> Iterator[Finding]:
    """``dates`` names the column that the user has marked as such."""
    if found := _agreements(state):
        yield Finding("agreement", facts={"columns": found})
    if dates is None:
        return
    try:
        column, agreed = column_of(state, dates), agreement_of(state, dates)
    except ValueError:  # too few of the units have a date
        return
    if agreed.kind != "numbers" and not column.is_ordered:
        return
    facts = {"column": dates, "agreement": agreed}
    if abs(agreed.value) < _BORNE_OUT and agreed.units >= _FEW_DATES:
        yield Finding("dates", Weight.ALARM, facts=facts)
    elif is_directed and not state.by and agreed.beats_chance:
        is_backwards = column.rises_with_time not in (None, agreed.value > 0)
        if is_backwards and agreed.kind == "numbers":
            yield Finding("dates backwards", Weight.ALARM, facts=facts)


@kept
def _agreements(state: State) -> list[tuple[Hashable, Agreement]]:
    """Of the columns that have one, the best first."""
    found = []
    for name in state.about.columns[: min(_COMPARED_COLUMNS, _COMPARED_CELLS // len(state.order))]:
        try:
            found.append((name, agreement_of(state, name)))
        except ValueError:  # such as a column of remarks, which all differ
            continue
    return sorted(found, key=lambda each: -abs(each[1].value))
