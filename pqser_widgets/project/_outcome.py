"""From a workbench's choices to its result. Nothing here touches a widget."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._text import in_quotes, listed
from ..kernel._types import Bools, Ints
from ..seriation._interface import (
    AUTO,
    METHODS,
    Column,
    DirectionConflict,
    Effort,
    Options,
    Phases,
    Seriation,
    Source,
    State,
    Verdict,
    broken,
    column_of,
    cuts_of,
    interpret,
    is_quick,
    judge,
    resolved,
    result_of,
    rows_of_pairs,
    seriate,
    state_of,
)
from ..tables._interface import label_text
from ._alerts import conflict_of_direction
from ._choices import COLUMN_ROLES, Choices
from ._direction import Arrangement, Basis, directed, rearranged
from ._names import MOST_SHARED, overlap
from ._pairs import in_force
from ._pruning import too_sparse

#: Told the name of each step of the work as it starts.
Announce = Callable[[str], None]


class Precedent(NamedTuple):
    """An earlier order, along which a new one is to run."""

    state: State
    naming: str  #: as in `Choices`


@dataclass(frozen=True, eq=False)
class Outcome:
    choices: Choices  #: less any that did not hold
    seriated: State  #: as the method gave it
    arrangement: Arrangement
    result: Seriation
    verdict: Verdict
    intervals: pd.DataFrame | None  #: of the ranks, where there are phases
    phases: Phases | None
    pairs: Ints  #: the constraints in force, as rows

    @property
    def state(self) -> State:
        return self.arrangement.state

    @property
    def basis(self) -> Basis:
        return self.arrangement.basis

    @property
    def first(self) -> object:
        """The early unit, while it gives the direction."""
        return self.choices.direction.first if self.basis == "first" else None

    @property
    def rows(self) -> pd.Index:
        return self.state.rows

    @property
    def columns(self) -> pd.Index:
        return self.state.columns

    @property
    def about(self) -> list[str]:
        """The names of the columns about the units."""
        return _about(self.state)

    @property
    def phase_count(self) -> int:
        """In the largest group, at the level on show; 0 if there are no phases."""
        if self.phases is None:
            return 0
        cuts = cuts_of(self.phases)
        firsts = cuts.group_bounds
        return int(np.diff(firsts)[np.diff(cuts.bounds[firsts]).argmax()])

    def column(self, name: str) -> Column:
        """One of those about the units."""
        return column_of(self.state, name)

    def positions_of(
        self, units: Iterable[str], types: Iterable[str]
    ) -> tuple[list[int], list[int]]:
        """Of the units, and of the types, that have these names."""
        return _positions(self.rows, set(units)), _positions(self.columns, set(types))

    def check_leaving_out(self, units: Sequence[str], types: Sequence[str]) -> None:
        """Leaving out goes by name, and must not take along a unit or a type that was not meant."""
        for labels, names, noun in (self.rows, units, "units"), (self.columns, types, "columns"):
            if len(names) >= len(labels):
                raise ValueError(f"that would leave no {noun}: choose fewer")
            counts = Counter(map(label_text, labels))
            for name, meant in Counter(names).items():
                if counts[name] > meant:
                    raise ValueError(
                        f"{counts[name]} {noun} are named {in_quotes(name)}, so they can only be "
                        "left out together: select them all, or give each a name of its own"
                    )

    def too_sparse(self, least: int) -> tuple[list[str], list[str]]:
        """The names of the units and of the types that `too_sparse` finds."""
        units, types = too_sparse(self.state.values, least)
        return list(map(label_text, self.rows[units])), list(map(label_text, self.columns[types]))

    @cached_property
    def in_main_group(self) -> Bools:
        """Per unit, whether it is in the largest group. The data place no other within that."""
        groups, order = self.state.groups, self.state.order
        sizes = np.bincount(groups)[groups]
        return np.asarray(groups == groups[order[sizes[order].argmax()]])

    @cached_property
    def broken(self) -> Bools:
        """Which of the `pairs` the order has the wrong way round."""
        return broken(self.pairs, self.state.order)


def _positions(labels: pd.Index, names: set[str]) -> list[int]:
    return [k for k, label in enumerate(labels) if label_text(label) in names] if names else []


def _about(state: State) -> list[str]:
    return list(map(str, state.about.columns))


def work_out(
    choices: Choices, last: Outcome | None, announce: Announce, precedent: Precedent | None = None
) -> Outcome:
    """Follow ``choices``, taking over from the ``last`` outcome what has not changed."""
    if last is not None and last.choices.origin is not choices.origin:
        last = None
    if last is not None and choices.arranges_as(last.choices):
        seriated, arrangement = last.seriated, last.arrangement
        choices = replace(choices, moved=last.choices.moved)
    else:
        choices, seriated = _seriated(choices, last, announce)
        if (
            last is not None
            and seriated is last.seriated
            and choices.direction.request != "reverse"
        ):
            precedent = None
        choices, arrangement = _arranged(choices, seriated, last, precedent)
    state = arrangement.state
    result = last.result if last is not None and last.state is state else result_of(state)
    pairs = rows_of_pairs(in_force(choices.constraints, state.rows), state.rows)
    choices = replace(
        _with_known_columns(choices, _about(state), last),
        obeys="constraints" in state.method.follows,
        # So that a later change of a small table's level is no request for a large one's phases.
        thorough=choices.thorough and not is_quick(state),
        inherits=False,
    )
    if last is not None and last.result is result and choices.judges_as(last.choices):
        verdict, intervals = last.verdict, last.intervals
    else:
        announce("Judging the order")
        effort: Effort = "always" if choices.thorough else "if fitted"
        verdict = judge(state, effort, details=True, pairs=pairs, dates=choices.dates)
        intervals = result.stability(resample="model") if verdict.has_phases else None
    phases = result.phases(choices.level) if verdict.has_phases else None
    return Outcome(choices, seriated, arrangement, result, verdict, intervals, phases, pairs)


def _seriated(choices: Choices, last: Outcome | None, announce: Announce) -> tuple[Choices, State]:
    origin = choices.origin
    if last is not None and choices.seriates_as(last.choices):
        return choices, last.seriated
    if origin.given is not None and choices.seriates_as(Choices.of(origin)):
        return choices, origin.given.unarranged or origin.given
    if last is not None and choices.reads_as(last.choices):
        source = last.state.source
    else:
        announce(f"Reading {origin.title}")
        source = choices.source()
        if last is None or choices.reading.get("sheet") != last.choices.reading.get("sheet"):
            choices = replace(choices, sheet=choices.outline.sheet)
    announce("Sorting and refining" if choices.options.refine else "Sorting")
    options = choices.options
    if choices.constraints and _obeys_pairs(options, source):
        options = options._replace(constraints=in_force(choices.constraints, source.rows))
    return choices, state_of(seriate(source, **options._asdict()))


def _obeys_pairs(options: Options, source: Source) -> bool:
    if options.method == AUTO:
        options = resolved(options, interpret(source, options.kind))
    return "constraints" in METHODS[options.method].follows


def _arranged(
    choices: Choices, seriated: State, last: Outcome | None, precedent: Precedent | None
) -> tuple[Choices, Arrangement]:
    direction, follow = choices.direction, None
    if precedent is not None and _has_same_units(seriated, choices.naming, precedent):
        follow = precedent.state
        if direction.is_stated and direction.naming == precedent.naming:
            direction = replace(direction, naming=choices.naming)
    elif precedent is not None:
        direction = replace(direction, known=False, turned=False)
    try:
        found = directed(seriated, direction, choices.naming, follow)
    except DirectionConflict as conflict:
        raise conflict_of_direction(choices, conflict.pairs, seriated.words) from None
    if choices.order is None:
        return replace(choices, direction=found.direction, moved=False), found
    is_new = last is None or choices.order is not last.choices.order
    found = rearranged(found, seriated, choices.order, is_new)
    order = None if found.state is found.directed else found.state.order
    unmoved = [found.directed, *([last.state] if last and not last.choices.moved else [])]
    moved = order is not None and not any(
        np.array_equal(order, each.order[::step]) for each in unmoved for step in (1, -1)
    )
    return replace(choices, direction=found.direction, order=order, moved=moved), found


def _has_same_units(state: State, naming: str, precedent: Precedent) -> bool:
    """Whether a name means what it meant. Mere numbers recur whatever they count."""
    rows, earlier = state.rows, precedent.state.rows
    if naming == precedent.naming:
        return True
    if all(label_text(label).isdecimal() for label in rows):
        return rows.equals(earlier) and not rows.equals(precedent.state.columns)
    return overlap(rows, earlier) >= MOST_SHARED


def _with_known_columns(choices: Choices, about: list[str], last: Outcome | None) -> Choices:
    """A column that is asked for must be there. One that has gone since loses its role."""
    for role in COLUMN_ROLES:
        name = getattr(choices, role)
        if name is None or name in about:
            continue
        if not choices.inherits and (last is None or getattr(last.choices, role) != name):
            there = f"there are {listed(about)}" if about else "these data have none"
            raise ValueError(f"no column about the units is named {in_quotes(name)}; {there}")
        choices = choices.changed(**{role: None})
    return choices
