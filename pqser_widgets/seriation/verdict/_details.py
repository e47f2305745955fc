"""Which units and types to look at first, and how an order compares with a shuffled one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._progress import unobserved
from ...kernel._types import Floats, Ints, Matrix
from .._analysis import Analysis
from .._conflicts import conflicts
from .._similarity import entries
from .._state import State
from ._finding import Finding, Weight, kept

_COUNTED_ENTRIES = 10**7  # past these, counting the conflicts takes too long to do unasked
_SAMPLED_ROWS = 300
_WORST = 3  # units that are named for their conflicts
_MARKED = 5  # units or types that are named on the word of the model
_ODD = 3.0  # robust standard deviations above the median misfit
_LONG = 0.6  # of the sequence


class Conflicts(NamedTuple):
    """Counts of anti-Robinson events."""

    shown: int
    as_given: int
    shuffled: float  #: on average


def count_conflicts(state: State) -> Conflicts | None:
    if entries(state.exact_similarity()).size > _COUNTED_ENTRIES:
        return None
    return Conflicts(sum(state.conflicts.tolist()) // 3, *_baseline(state.analysis))


def on_conflicts(state: State, counted: Conflicts) -> Iterator[Finding]:
    counts = state.conflicts
    worst = np.argsort(-counts, kind="stable")[:_WORST]
    worst = worst[counts[worst] > 0]
    if len(worst) and counts.max() > counts.min():  # in a ring, all have as many
        facts = {
            "counts": counts[worst].tolist(),
            "typical": float(np.median(counts[np.isin(state.order, state.placed)])),
            "tied": int((counts >= counts[worst[-1]]).sum()) - len(worst),
        }
        yield Finding("most conflicts", Weight.ADVICE, state.order[worst], facts=facts)
    if counted.as_given < counted.shown:  # a table often comes in an order that was worked on
        yield Finding("as given", Weight.ADVICE, facts=counted._asdict())


def on_fit_of_model(state: State, is_perfect: bool) -> Iterator[Finding]:
    if not is_perfect and len(units := worst_misfits(state.misfits)):
        yield Finding("misfits", Weight.ADVICE, units)
    if state.is_finds and len(types := longest_lived(state.lifespans)):
        least = float(state.lifespans[types].min())
        yield Finding("long-lived", Weight.ADVICE, types, facts={"least": least})


def worst_misfits(misfits: Floats) -> Ints:
    """The few units, worst first, whose misfit stands out from the others'. There may be none."""
    typical = np.nanmedian(misfits)
    spread = 1.4826 * np.nanmedian(abs(misfits - typical))
    worst = np.argsort(-misfits, kind="stable")[:_MARKED]
    return worst[misfits[worst] > typical + max(_ODD * spread, 0.15)]


def longest_lived(lifespans: Floats) -> Ints:
    """The few types, longest first, that last too long to date anything. There may be none."""
    longest = np.argsort(-lifespans, kind="stable")[:_MARKED]
    return longest[lifespans[longest] > max(_LONG, 1.5 * float(np.nanmedian(lifespans)))]


@kept
def _baseline(analysis: Analysis) -> tuple[int, float]:
    """The conflicts as given and when shuffled, which no rearranging of the units changes."""
    F = analysis.data.exact_similarity()
    given = conflicts(F, np.arange(F.shape[0]), unobserved)
    return sum(given.tolist()) // 3, shuffled_conflicts(F)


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
