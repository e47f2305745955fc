"""The line or ring on which the units lie, cut into cells of equal length."""

from __future__ import annotations

from typing import Protocol

import numpy as np
from scipy.optimize import isotonic_regression

from ...._progress import still_working
from ....kernel._types import Floats, Ints
from .._posterior import softmax

SHARPEST = 0.6  # the least standard deviation of a unit's place, in cells
_KEPT = 0.2  # of the old posterior at each step; without it, neighbours would swap to and fro


class Likelihood(Protocol):
    """A model of the similarities, which learns its own parameters as it is asked."""

    def evidence(self, posterior: Floats) -> Floats:
        """Units × cells: the log-likelihood of a unit's row, given where the others are."""


class Axis:
    """``apart`` holds the distance between each two cells, in cells."""

    def __init__(self, cells: int, circular: bool) -> None:
        self.cells, self.circular = cells, circular
        cell = np.arange(cells)
        self.apart = self.distance(cell[:, None] - cell).astype(np.intp)
        self.middles = (cell + 0.5) / cells

    def distance(self, steps: Floats | Ints) -> Floats:
        """How far apart two places are that differ by so many cells."""
        size = np.abs(steps)
        return np.asarray(np.minimum(size, self.cells - size) if self.circular else size)

    def around(self, places: Floats, blur: float = 1.0) -> Floats:
        """A posterior that has each unit within about ``blur`` cells of its place (0 to 1)."""
        return softmax(-((self._away(places) / blur) ** 2) / 2)

    def by_distance(self, pairs: Floats) -> Floats:
        """Sum an array of cells × cells over the pairs of cells that are equally far apart."""
        return np.asarray(np.bincount(self.apart.ravel(), pairs.ravel()), float)

    def fitted(self, posterior: Floats, steps: int, *models: Likelihood) -> Floats:
        """Mean-field EM: each model given where the units are, then each unit given the rest."""
        for _ in range(steps):
            evidence = np.sum([model.evidence(posterior) for model in models], axis=0)
            posterior = _KEPT * posterior + (1 - _KEPT) * self._posterior(evidence)
            still_working()
        return posterior

    def places(self, posterior: Floats) -> Floats:
        """Each unit's mean place, from 0 to 1."""
        if not self.circular:
            return np.asarray(posterior @ self.middles)
        return np.asarray(np.angle(posterior @ np.exp(2j * np.pi * self.middles)) / (2 * np.pi) % 1)

    def spread(self, posterior: Floats) -> float:
        """The typical standard deviation of a unit's place, in cells."""
        variances = (posterior * self._away(self.places(posterior)) ** 2).sum(axis=1)
        return float(np.sqrt(np.median(variances)))

    def _away(self, places: Floats) -> Floats:
        cell = (places * self.cells - 0.5).astype(np.float32)
        return self.distance(cell[:, None] - np.arange(self.cells, dtype=np.float32))

    def _posterior(self, evidence: Floats) -> Floats:
        """A peak is kept wide enough to say where in its cell it lies."""
        unit, peak = np.arange(len(evidence)), evidence.argmax(axis=1)
        peak = peak if self.circular else peak.clip(1, self.cells - 2)
        beside = evidence[unit, peak - 1] + evidence[unit, (peak + 1) % self.cells]
        curvature = 2 * evidence[unit, peak] - beside
        return softmax(evidence / np.maximum(1, curvature * SHARPEST**2)[:, None])


def falling(totals: Floats, weights: Floats) -> Floats:
    """The curve nearest to ``totals / weights`` that never rises, joined up where they are 0."""
    seen = np.flatnonzero(weights > 1e-7 * weights.max())
    if not len(seen):
        return np.zeros(len(weights), np.float32)
    fit = isotonic_regression(totals[seen] / weights[seen], weights=weights[seen], increasing=False)
    return np.asarray(np.interp(np.arange(len(weights)), seen, fit.x), np.float32)
