"""A set of units that proves that no perfect order exists.

Any units of a perfect order are in a perfect order among themselves. So a set with none is a proof,
and it stays one without any unit that it does not need.
"""

from __future__ import annotations

import warnings

import numpy as np
from scipy import sparse

from .._progress import Progress, unobserved
from ..engine._criteria import links_or_array
from ..engine._sort import has_perfect_order
from ..kernel._types import Ints, Matrix

# Work is counted in entries tested, never in seconds, so every run gives the same answer.
_CALL = 100_000  # what a test costs besides its entries
_SPARSE_ENTRY = 8  # what a stored entry of a sparse matrix costs
_WORK = 200_000_000  # a few seconds, besides the following
_PASSES = 20  # over the whole matrix, which the first halvings may need
_SMALLEST = 4  # any three units have a perfect order
_TRIES = 4


def obstruction(
    F: Matrix, order: Ints, progress: Progress = unobserved, tries: int = _TRIES
) -> Ints | None:
    """Rising rows of a minimal set with no perfect order, or None if ``F`` has one.

    ``order`` should be a good one, so that whole stretches of it can be left out together. More
    ``tries`` may find a smaller set.
    """
    search = _Search(links_or_array(F), progress)
    if search.is_perfect(order):
        return None
    best, is_minimal = search.reduced(order)
    # A minimal set need not be the smallest, and leaving out other units first finds another.
    rng = np.random.default_rng(0)
    for attempt in range(tries - 1):
        if len(best) == _SMALLEST or not is_minimal:
            break
        other, finished = search.reduced(rng.permutation(order) if attempt else order[::-1])
        best = other if finished and len(other) < len(best) else best
    if not is_minimal:
        warnings.warn(
            f"the search's work budget ran out. These {len(best):,} units have no perfect order, "
            "but the set may not be minimal",
            RuntimeWarning,
            stacklevel=3,
        )
    return np.sort(best)


class _Search:
    def __init__(self, F: Matrix, progress: Progress) -> None:
        self._F, self._progress, self._work = F, progress, 0
        self._budget = _WORK + _PASSES * self._cost(np.arange(F.shape[0]))

    def is_perfect(self, units: Ints) -> bool:
        self._work += self._cost(units)
        self._progress(min(self._work / self._budget, 1.0))
        return has_perfect_order(self._F, np.sort(units))

    def reduced(self, units: Ints) -> tuple[Ints, bool]:
        """Leave out halves, then quarters, and at last single units. Says if it got to the end."""
        length = len(units)
        while length > 1:
            length, start = (min(length, len(units)) + 1) // 2, 0
            while start < len(units) and len(units) > _SMALLEST:
                if self._work > self._budget:
                    return units, False
                rest = np.delete(units, np.s_[start : start + length])
                if self.is_perfect(rest):
                    start += length
                else:
                    units = rest
        return units, True

    def _cost(self, units: Ints) -> int:
        if not sparse.issparse(self._F):
            return _CALL + len(units) ** 2
        return _CALL + _SPARSE_ENTRY * int(np.diff(self._F.indptr)[units].sum() + len(units))
