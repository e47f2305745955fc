"""`judge`, and the `Verdict` that it gives."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...kernel._types import Ints
from .._state import State
from ._details import Conflicts, count_conflicts, on_conflicts, on_fit_of_model
from ._finding import Finding, Kind, Weight
from ._outside import Direction, direction, on_columns, on_pairs
from ._perfection import Perfection, perfection
from ._run import on_run, outlier
from ._support import Support, is_quick, needs_model, on_model, other_orders_to_try, support

#: When to fit a model and test against chance. "if fitted" adds to "if quick" the results whose
#: method has fitted one already.
Effort = Literal["never", "if quick", "if fitted", "always"]


class Score(NamedTuple):
    """How good an order is, where 1 is the best."""

    value: float
    floor: float  #: what a shuffled order has; scores compare only if they share it


@dataclass(frozen=True, eq=False)
class Verdict:
    """How far to trust an order. Every summary, note and headline words one of these."""

    perfection: Perfection
    support: Support | None  #: the model's, if one was consulted
    awaits_model: bool  #: whether one has more to say, and was not consulted
    direction: Direction
    findings: tuple[Finding, ...]
    is_connected: bool
    conflicts: Conflicts | None = None  #: a detail, where no model vouches for the order

    def of(self, kind: Kind) -> Finding | None:
        return next((finding for finding in self.findings if finding.kind == kind), None)

    def units_of(self, *kinds: Kind) -> Ints:
        """Those of the first finding that has one of these kinds. There may be none."""
        found = (finding.units for finding in self.findings if finding.kind in kinds)
        return next(found, np.empty(0, np.intp))

    @property
    def objection(self) -> Finding | None:
        """What a headline must say in place of praise."""
        return self.of("dates") or self.of("rival order") or self.of("ring")

    @property
    def has_phases(self) -> bool:
        """The model cuts noise and broad factors into phases too, which would mislead."""
        is_broad = any(each.facts.get("why") == "broad factors" for each in self.findings)
        return self.support is not None and self.support.grade != "chance" and not is_broad

    @property
    def grade(self) -> Literal["good", "fair", "poor", "unknown"]:
        """Green would oversell an order that leaves groups loose, or is in doubt."""
        support = self.support
        if self.perfection == "none" or self.of("dates") or (support and support.grade == "chance"):
            return "poor"
        if self.perfection == "unchecked" and not support:
            return "unknown"
        is_clear = support.grade == "clear" if support else self.perfection == "perfect"
        is_calm = all(finding.weight < Weight.ALARM for finding in self.findings)
        return "good" if is_clear and is_calm and self.is_connected else "fair"

    @property
    def fit(self) -> Score | None:
        if self.support and self.support.beats_chance:
            return Score(self.support.agreement, 0.5)
        if self.conflicts and self.conflicts.shuffled:
            return Score(1 - self.conflicts.shown / self.conflicts.shuffled, 0.0)
        return None


def judge(
    state: State,
    model: Effort = "if quick",
    *,
    details: bool = False,
    pairs: Ints | None = None,
    dates: Hashable | None = None,
) -> Verdict:
    """Judge the order of ``state``. The costly parts are kept, so a second call is cheap.

    Parameters
    ----------
    details : bool
        Also look for the units that fit worst, and the types that last longest.
    pairs : array, optional
        (earlier, later) rows to check the order against, if not the method's own constraints.
    dates : str, optional
        The column that the user has marked as dates, if not the one that gave the direction.
    """
    grade, pairs = perfection(state), state.pairs if pairs is None else pairs
    runs, findings = direction(state, pairs), [*on_run(state), *on_pairs(state, pairs)]
    if grade == "rounding":
        findings.append(Finding("rounding"))
    if not state.in_tree:
        findings.append(Finding("off the tree"))
    elif state.options.refine and not state.arranged:
        findings.append(Finding("refined in tree"))
    dates = state.by[0] if dates is None and state.by else dates
    findings += on_columns(state, dates, runs in ("user", "pairs"))

    needed = needs_model(state)
    supported = support(state) if needed and _consults_model(state, model) else None
    vouched = supported is not None and supported.beats_chance
    if supported:
        findings += other_orders_to_try(state)
    if vouched or (needed and not supported and state.method.model):
        findings += on_model(state)
    # An outlier matters only if no model can vouch for the order, nor is about to be asked.
    is_due = model == "never" and needed and is_quick(state)
    if not (vouched or is_due) and (odd := outlier(state.analysis)):
        findings.append(odd)

    counted = None
    if details and vouched:
        findings += on_fit_of_model(state, grade == "perfect")
    elif details and grade not in ("none", "unchecked") and (counted := count_conflicts(state)):
        findings += on_conflicts(state, counted)
    awaits, is_connected = needed and not supported, state.group_count == 1
    return Verdict(grade, supported, awaits, runs, tuple(findings), is_connected, counted)


def _consults_model(state: State, effort: Effort) -> bool:
    if effort == "always" or (effort == "if fitted" and state.method.model):
        return True
    return effort != "never" and is_quick(state)
