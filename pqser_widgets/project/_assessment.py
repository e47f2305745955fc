"""The figures by which an order is judged: the model's if there is one, and else its conflicts."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy import sparse

from ..kernel._types import Ints, Matrix
from ..seriation._analysis import Analysis
from ..seriation._result import Seriation, state_of
from ..seriation._similarity import entries
from ..seriation._verdict import Verdict, longest_lived, worst_misfits
from ._claims import explanation, grade_of, other_orders

_COUNTED_ENTRIES = 10**7  # past these, counting the conflicts takes too long to do unasked
_SAMPLED_ROWS = 300
_WORST = 3

# The conflicts as given and when shuffled, which rearranging the units should not count again.
_baselines: WeakKeyDictionary[Analysis, tuple[int, float]] = WeakKeyDictionary()


class Conflicts(NamedTuple):
    """Counts of anti-Robinson events."""

    shown: int
    as_given: int
    shuffled: float  #: on average


class Score(NamedTuple):
    """How good an order is, where 1 is the best."""

    value: float
    floor: float  #: what a shuffled order has; fits compare only if they share it


class Assessment(NamedTuple):
    grade: str  #: by the similarity: "perfect", "approximate", "none" or "unchecked"
    explanation: str
    other_orders: str
    notes: list[str]
    model: Verdict | None = None
    intervals: pd.DataFrame | None = None
    conflicts: Conflicts | None = None  #: only where the model does not vouch for the order
    misfits: Ints = np.empty(0, np.intp)  #: the worst few units, if any stand out
    long_lived: Ints = np.empty(0, np.intp)
    strained: Ints = np.empty((0, 2), np.intp)  #: obeyed pairs that the finds speak against

    @property
    def has_phases(self) -> bool:
        """The model cuts noise into phases too, and to show those would mislead."""
        return self.model is not None and self.model.grade != "chance"

    @property
    def fit(self) -> Score | None:
        if self.model and self.model.beats_chance:
            return Score(self.model.agreement, 0.5)
        if self.conflicts and self.conflicts.shuffled:
            return Score(1 - self.conflicts.shown / self.conflicts.shuffled, 0.0)
        return None


def assess(result: Seriation, thorough: bool) -> Assessment:
    """A large table gets no model unless one is to be ``thorough``."""
    state, grade = state_of(result), grade_of(result)
    notes = [*state.notes.sentences]
    if grade == "none":
        return Assessment(grade, explanation(result, grade), "", notes)
    found = Assessment(grade, explanation(result, grade), other_orders(result, grade), notes)
    # The unimodal method has fitted the model already.
    wanted = thorough or state.has_quick_verdict or result.method == "unimodal"
    if wanted and not state.analysis.lack_of_model:
        found = found._replace(model=state.verdict)
        if found.has_phases:
            found = found._replace(intervals=result.stability(resample="model"))
        if state.verdict.beats_chance:
            found = found._replace(strained=state.denied_pairs)
            misfits = found.misfits if grade == "perfect" else worst_misfits(state.misfits)
            return found._replace(misfits=misfits, long_lived=longest_lived(state.lifespans))
    notes += state.notes.on_outlier
    if grade == "unchecked" or entries(state.exact_similarity()).size > _COUNTED_ENTRIES:
        return found
    counts = result.conflicts().to_numpy()
    worst = np.argsort(-counts, kind="stable")[:_WORST]
    conflicts = Conflicts(int(result.criteria["ar_events"]), *_baseline(result))
    return found._replace(conflicts=conflicts, misfits=state.order[worst[counts[worst] > 0]])


def _baseline(result: Seriation) -> tuple[int, float]:
    state = state_of(result)
    if state.analysis not in _baselines:
        given = result.with_order(np.arange(len(state.order))).criteria["ar_events"]
        _baselines[state.analysis] = int(given), shuffled_conflicts(state.exact_similarity())
    return _baselines[state.analysis]


def shuffled_conflicts(F: Matrix) -> float:
    """The mean number of conflicts over all orders; estimated from some rows if there are many.

    Take a unit and two others that it is unequally like. They stand on one side of it in two
    orders out of three, and in half of those the one that it is more like is the farther.
    """
    n = F.shape[0]
    sample = np.unique(np.linspace(0, n - 1, min(n, _SAMPLED_ROWS)).round().astype(np.intp))
    unequal = 0
    for unit in sample:
        row = F[[unit]].toarray()[0] if sparse.issparse(F) else F[unit]
        others = np.delete(row, unit)
        counts = np.unique(others[others != 0], return_counts=True)[1].astype(np.int64)
        zeros = n - 1 - int(counts.sum())
        unequal += ((n - 1) ** 2 - int(counts @ counts) - zeros**2) // 2
    return float(unequal / 3 * n / len(sample))
