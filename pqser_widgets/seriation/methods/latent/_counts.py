"""The model of links or counts: their rate is two strengths times a curve of the distance."""

from __future__ import annotations

import numpy as np

from ....kernel._types import Floats, Matrix
from ._axis import Axis, falling
from ._links import for_products

_LEAST_RATE = 1e-3  # of the mean rate: no link is impossible
_PRIOR = 0.02  # of the mean total, which keeps a strength from reaching 0


class Counts:
    """Poisson noise, with its variance multiplied by ``dispersion``."""

    def __init__(self, counts: Matrix, axis: Axis, dispersion: float = 1.0) -> None:
        self._counts, self._axis, self.dispersion = for_products(counts), axis, dispersion
        self._total = np.asarray(counts.sum(axis=1), np.float32)
        self.strength = np.ones_like(self._total)

    def evidence(self, posterior: Floats) -> Floats:
        seen, others, curve = self._given(posterior)
        expected, prior = others @ curve, _PRIOR * self._total.mean()
        self.strength = (self._total + prior) / (np.einsum("ic,ic->i", posterior, expected) + prior)
        like = seen @ np.log(curve) - self._total[:, None] * np.log(expected)
        return np.asarray(like / self.dispersion)

    def measured_dispersion(self, posterior: Floats) -> float:
        """How much more than Poisson's the noise is, in the sums of counts that place a unit.

        Single counts would not show the noise that neighbouring entries share.
        """
        seen, others, curve = self._given(posterior)
        expected = others * (posterior @ curve)
        expected *= (self._total / expected.sum(axis=1))[:, None]
        slopes = np.gradient(np.log(curve), axis=1)
        return float(
            (((seen - expected) @ slopes) ** 2).sum() / ((expected @ slopes**2).sum() + 1e-30)
        )

    def rates(self, posterior: Floats) -> Floats:
        """Units × units: the expected counts."""
        present = posterior * self.strength[:, None]
        return np.asarray(present @ self._given(posterior)[2] @ present.T)

    def misfits(self, posterior: Floats) -> Floats:
        """How much likelier a unit's links would be between neighbours, in nats per link."""
        seen, _, curve = self._given(posterior)
        loss = np.einsum("ic,ic->i", posterior, seen @ np.log(curve.max() / curve))
        # Among two or three links, one stray is no proof. So those are drawn to the usual loss.
        usual, prior = loss.sum() / self._total.sum(), np.median(self._total) / 2 + 1e-9
        return np.asarray((loss + prior * usual) / (self._total + prior), float)

    def _given(self, posterior: Floats) -> tuple[Floats, Floats, Floats]:
        """Per unit and cell, its counts there and the others' strength; the rate between cells."""
        axis, present = self._axis, posterior * self.strength[:, None]
        seen, others = self._counts @ posterior, (present.sum(axis=0) - present).clip(1e-9)
        curve = falling(axis.by_distance(posterior.T @ seen), axis.by_distance(present.T @ others))
        return seen, others, curve.clip(_LEAST_RATE * curve.mean() + 1e-20)[axis.apart]
