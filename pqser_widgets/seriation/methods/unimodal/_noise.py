"""How much a find is worth as evidence. Finds are seldom independent: one pot makes many sherds.

`Rooted` is rough and robust, and serves while the order is still in doubt. `Overdispersed` learns
the table's own noise, and needs an order that is nearly right.
"""

from __future__ import annotations

import numpy as np

from ....kernel._types import Floats, Matrix
from ..._similarity import divide_rows
from .._posterior import blur
from ._curves import Curves
from ._em import Estimate, Stratigraphy, Types, step

_LARGEST_COUNT = 1e6  # in units of the smallest
_LEAST_VARIANCE = 0.005
_DENSE = 0.05  # the share of nonzero entries from which a dense table is quicker
_USUAL_TRUST = 2.0


class Rooted:
    """Square roots of the counts, trusted as far as they agree with the curves."""

    def __init__(self, table: Matrix) -> None:
        finds = table.sqrt()
        # A large sample is surer than a small one, but by less than its size suggests.
        finds = divide_rows(finds, (finds.sum(axis=1) / np.diff(finds.indptr)) ** 0.3)
        finds = (finds / finds.data.mean()).astype(np.float32)
        finds.data = np.maximum(finds.data, _LARGEST_COUNT**-0.5)
        self._sizes, self._squares = finds.sum(axis=1), float(finds.data @ finds.data)
        self._finds = finds.toarray() if finds.nnz > _DENSE * np.prod(finds.shape) else finds

    def tried(self, estimate: Estimate, curves: Curves, steps: int) -> Estimate:
        """A fit with a fixed trust, so that its likelihood compares with that of another."""
        finds = _USUAL_TRUST * self._finds
        for _ in range(steps):
            estimate = step(estimate, finds, curves)
        return estimate

    def fitted(
        self, estimate: Estimate, curves: Curves, steps: int, stratigraphy: Stratigraphy
    ) -> Estimate:
        for k in range(steps):
            trust = self._trust(estimate) if k else _USUAL_TRUST
            estimate = step(estimate, trust * self._finds, curves, None, stratigraphy)
        return estimate

    def _trust(self, estimate: Estimate) -> float:
        """Too little collapses a short gradient, and too much follows the noise."""
        rates, presence = estimate.types.all_rates, estimate.presence(self._sizes)
        # Σ (finds − fitted)², multiplied out, since the fitted table would be dense.
        cross = (presence * (self._finds @ rates)).sum(dtype=float)
        fitted = ((presence.T @ presence) * (rates.T @ rates)).sum(dtype=float)
        squares = self._squares - 2 * cross + fitted
        return float(np.clip(0.5 * self._sizes.sum() / max(squares, 1e-12), 1, 100))


class Overdispersed:
    """Counts whose rates have log-normal noise."""

    variance: float  #: of the noise in the log of a rate

    def __init__(self, table: Matrix) -> None:
        # Percentages and weights have no natural unit, so a small entry counts as one find.
        counts = table / np.quantile(table.data, 0.05)
        counts.data = counts.data.clip(1e-3, _LARGEST_COUNT)
        self._counts = counts.astype(np.float32).toarray()
        self._is_presence = bool(np.ptp(table.data) == 0)
        self.variance = 0.0 if self._is_presence else 0.2

    def fitted(
        self, estimate: Estimate, curves: Curves, steps: int, stratigraphy: Stratigraphy
    ) -> Estimate:
        finds, weights = self._counts, None
        near = estimate.posterior @ blur(estimate.posterior.shape[1], 2.0)
        rates = (finds / np.sqrt(finds.sum(axis=1, keepdims=True))).T @ near + 1e-4
        _, factors, _, leanings = estimate.types
        types = Types(rates, factors / factors.mean(axis=1, keepdims=True), None, leanings)
        estimate = estimate._replace(types=types)
        for _ in range(steps):
            if not self._is_presence:
                presence = estimate.presence(finds.sum(axis=1), weights)
                weights = self._weights(presence @ estimate.types.all_rates.T)
                finds = weights * self._counts
            estimate = step(estimate, finds, curves, weights, stratigraphy)
        return estimate

    def _weights(self, expected: Floats) -> Floats:
        """Per cell of the table, the share of its variance that is due to counting alone."""
        telling = expected > 1
        counted, mean = self._counts[telling] + 0.5, expected[telling] + 0.5
        excess = np.log(counted / mean) ** 2 - 1 / mean
        for _ in range(2):
            precision = 1 / (self.variance + 1 / mean) ** 2
            estimate = precision @ excess / (precision.sum() + 1e-9)
            self.variance = max(float(estimate), _LEAST_VARIANCE)
        # The count has a say too, so that a single smashed pot cannot date its unit.
        return np.asarray(1 / (1 + self.variance * (self._counts + expected) / 2))
