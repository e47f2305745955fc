"""From a workbench's choices to its result. Nothing here touches a widget."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from .._text import in_quotes
from ..kernel._types import Bools, Ints
from ..seriation._constraints import broken, rows_of_pairs
from ..seriation._interface import is_quick
from ..seriation._phases import Phases, cuts_of
from ..seriation._result import Seriation, state_of
from ..seriation._seriate import seriate
from ..tables._labels import label_text
from ._assessment import Assessment, assess
from ._choices import Choices
from ._direction import arranged
from ._pairs import in_force

#: Told the name of each step of the work as it starts.
Announce = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class Outcome:
    choices: Choices  #: less any that did not hold
    seriated: Seriation  #: before it was turned or rearranged
    result: Seriation
    assessment: Assessment
    phases: Phases | None
    pairs: Ints  #: the constraints in force, as rows

    @property
    def rows(self) -> pd.Index:
        return state_of(self.result).rows

    @property
    def columns(self) -> pd.Index:
        return state_of(self.result).columns

    @property
    def phase_count(self) -> int:
        """In the largest group, at the level on show; 0 if there are no phases."""
        if self.phases is None:
            return 0
        cuts = cuts_of(self.phases)
        firsts = cuts.group_bounds
        return int(np.diff(firsts)[np.diff(cuts.bounds[firsts]).argmax()])

    def positions_of(
        self, units: Iterable[str], types: Iterable[str]
    ) -> tuple[list[int], list[int]]:
        """Of the units, and of the types, that have these names."""
        return _positions(self.rows, set(units)), _positions(self.columns, set(types))

    def check_leaving_out(self, units: Sequence[str], types: Sequence[str]) -> None:
        """Leaving out goes by name, and must not take along a unit or a type that was not meant."""
        for labels, names, noun in (self.rows, units, "units"), (self.columns, types, "types"):
            if len(names) >= len(labels):
                raise ValueError(f"that would leave no {noun}: select fewer")
            counts = Counter(map(label_text, labels))
            for name, meant in Counter(names).items():
                if counts[name] > meant:
                    raise ValueError(
                        f"{counts[name]} {noun} are named {in_quotes(name)}, so they can only be "
                        "left out together: select them all, or give each a name of its own"
                    )

    @cached_property
    def broken(self) -> Bools:
        """Which of the `pairs` the order has the wrong way round."""
        return broken(self.pairs, state_of(self.result).order)


def _positions(labels: pd.Index, names: set[str]) -> list[int]:
    return [k for k, label in enumerate(labels) if label_text(label) in names] if names else []


def work_out(
    choices: Choices, last: Outcome | None, announce: Announce, keep_direction: bool = False
) -> Outcome:
    """Follow ``choices``, taking over from the ``last`` outcome what has not changed.

    To ``keep_direction`` is to turn a new seriation so that it runs as the last one did.
    """
    if last is not None and last.choices.origin is not choices.origin:
        last = None
    if last is not None and choices.arranges_as(last.choices):
        seriated, result = last.seriated, last.result
    else:
        seriated = _seriated(choices, last, announce)
        follow = last.result if last and keep_direction and seriated is not last.seriated else None
        choices, result = arranged(choices, seriated, last.choices if last else None, follow)
    rows = state_of(result).rows
    pairs = rows_of_pairs(in_force(choices.constraints, rows), rows)
    # So that a later change of a small table's level is no new request for a large one's phases.
    choices = replace(choices, thorough=choices.thorough and not is_quick(state_of(result)))
    if last is not None and last.result is result and last.choices.equals(choices):
        assessment = last.assessment
    else:
        announce("Judging the order")
        assessment = assess(result, choices.thorough, pairs)
    phases = result.phases(choices.level) if assessment.has_phases else None
    return Outcome(choices, seriated, result, assessment, phases, pairs)


def _seriated(choices: Choices, last: Outcome | None, announce: Announce) -> Seriation:
    origin = choices.origin
    if last is not None and choices.seriates_as(last.choices):
        return last.seriated
    if origin.given is not None and choices.seriates_as(Choices.of(origin)):
        return origin.given
    if last is not None and choices.reads_as(last.choices):
        source = state_of(last.seriated).dataset.source
    else:
        announce(f"Reading {origin.title}")
        source = origin.load(choices.reading, choices.options.kind)
    announce("Sorting and refining" if choices.options.refine else "Sorting")
    options = choices.options._replace(constraints=in_force(choices.obeyed, source.rows))
    return seriate(source, **options._asdict())
