"""`Phases`: an order, cut into the runs that the data tell apart."""

from __future__ import annotations

import numbers
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from .._text import listed, plural
from ..engine._groups import inverse
from ..kernel._nodes import P, Q, in_preorder
from ..kernel._tree import PQTree, flat, tree_of
from ..kernel._types import Floats, Ints
from ._cuts import Cuts
from ._state import State
from .verdict._judge import judge
from .verdict._sentences import on_support, sentence

_REPR_PHASES = 20


class Phases:
    """An order, cut into runs that the data tell apart. It comes from `Seriation.phases`.

    A boundary is a limit of resolution, not a claim that history paused there. Every figure is
    the model's, and holds only if the main gradient is the one that you seek. For data that are
    no finds, the runs are shown as groups.

    Examples
    --------
    >>> phases = pq.seriate(pq.datasets.simulated_graves(), method="unimodal").phases()
    >>> phases.tree.kind, len(phases.tree.children) == len(phases.groups)
    ('Q', True)
    >>> bool(phases.support.min() >= 0.9)
    True
    """

    _parts: tuple[State, Cuts]

    def __init__(self) -> None:
        raise TypeError("Phases come from seriate(data).phases()")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Phases are immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("Phases are immutable")

    @property
    def groups(self) -> list[Ints]:
        """Each phase's row positions, along the order. Unplaced units are in no phase."""
        cuts = cuts_of(self)
        return [cuts.units[start:stop].copy() for start, stop in pairwise(cuts.bounds)]

    @property
    def support(self) -> Floats:
        """Per boundary, the model's chance that a unit before it truly precedes one after it.

        The two are drawn at random from the phases that meet there. Between disconnected groups
        it is NaN.
        """
        return cuts_of(self).support.copy()

    @cached_property
    def tree(self) -> PQTree:
        """A Q-node over a P-node per phase. A P-node joins disconnected or unplaced parts."""
        cuts, whole = cuts_of(self), flat(state_of_phases(self).tree)
        frontier = np.append(cuts.units, cuts.unplaced)
        inner = [(P, start, stop) for start, stop in pairwise(cuts.bounds) if stop - start > 1]
        for first, last in pairwise(cuts.group_bounds):
            if last - first > 1:  # in a proper tree, a node of two children is a P-node
                inner.append((Q if last - first > 2 else P, cuts.bounds[first], cuts.bounds[last]))
        if len(cuts.group_bounds) - 1 + len(cuts.unplaced) > 1:
            inner.append((P, 0, len(frontier)))
        labels = None if whole.labels is None else whole.labels[inverse(whole.frontier)[frontier]]
        return tree_of(frontier, in_preorder(np.array(inner, np.intp).reshape(-1, 3)), labels)

    def to_series(self) -> pd.Series:
        """Each unit's phase, counted from 1, by label and along the order.

        Unplaced units are in no phase, and are left out.
        """
        rows, cuts = state_of_phases(self).rows, cuts_of(self)
        numbers = np.repeat(np.arange(1, cuts.count + 1, dtype=np.int64), np.diff(cuts.bounds))
        return pd.Series(numbers, rows[cuts.units], name="phase")

    def __repr__(self) -> str:
        state, cuts = self._parts
        rows, words = state.rows, state.words
        lines = [
            f"{plural(cuts.count, words.phase)} of {plural(len(cuts.units), 'unit')}, at a level "
            f"of {100 * cuts.level:g}%"
        ]
        for k, units in enumerate(self.groups[:_REPR_PHASES]):
            if k:
                support = cuts.support[k - 1]
                said = f"support {support:.0%}, by the model"
                lines.append(f"    {'no link' if np.isnan(support) else said}")
            lines.append(f"{k + 1:>2}: {listed(rows[units], 4)}")
        if cuts.count > _REPR_PHASES:
            lines.append(f"… and {cuts.count - _REPR_PHASES:,} more")
        if len(cuts.unplaced):
            lines.append(f"Unplaced, and so in no {words.phase}: {listed(rows[cuts.unplaced])}")
        return "\n".join([*lines, *doubts_on_phases(state), words.caution])


def doubts_on_phases(state: State) -> list[str]:
    """What must be said wherever the phases of this order are shown."""
    verdict = judge(state)
    doubts = [
        each for each in verdict.findings if each is verdict.objection or each.kind == "model doubt"
    ]
    said = [sentence(finding, state) for finding in doubts]
    if verdict.support and not verdict.support.beats_chance:
        said.insert(0, on_support(verdict.support, state))
    return said


def phases_of(state: State, cuts: Cuts) -> Phases:
    phases = object.__new__(Phases)
    vars(phases)["_parts"] = state, cuts
    return phases


def state_of_phases(phases: Phases) -> State:
    """Of the result whose order was cut."""
    return phases._parts[0]  # noqa: SLF001


def cuts_of(phases: Phases) -> Cuts:
    return phases._parts[1]  # noqa: SLF001


def as_level(level: object, usual: float) -> float:
    if not (isinstance(level, numbers.Real) and 0 < float(level) < 1):
        raise ValueError(f"level must lie between 0 and 1, as {usual} does; got {level!r}")
    return float(level)
