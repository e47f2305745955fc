"""The line or ring on which the units lie, cut into cells of equal length."""

from __future__ import annotations

import numpy as np
from scipy.optimize import isotonic_regression

from ....kernel._types import Floats, Ints
from .._posterior import expected_places, rank_shares, softmax

_SHARPEST = 0.6  # the least standard deviation of a unit's place, in cells


class Axis:
    """``apart`` holds the distance between each two cells, in cells."""

    def __init__(self, cells: int, circular: bool) -> None:
        self.cells, self.circular = cells, circular
        cell = np.arange(cells)
        self.apart = self.distance(cell[:, None] - cell).astype(np.intp)

    def distance(self, steps: Floats | Ints) -> Floats:
        """How far apart two places are that differ by so many cells."""
        size = np.abs(steps)
        return np.asarray(np.minimum(size, self.cells - size) if self.circular else size)

    def around(self, places: Floats, blur: float = 1.4) -> Floats:
        """A posterior that has each unit within about ``blur`` cells of its place (0 to 1)."""
        away = self.distance((places * self.cells - 0.5)[:, None] - np.arange(self.cells))
        return softmax((-((away / blur) ** 2) / 2).astype(np.float32))

    def by_distance(self, pairs: Floats) -> Floats:
        """Sum an array of cells × cells over the pairs of cells that are equally far apart."""
        return np.asarray(np.bincount(self.apart.ravel(), pairs.ravel()), float)

    def falling(self, totals: Floats, weights: Floats) -> Floats:
        """Cells × cells: the curve nearest to ``totals / weights`` that never rises."""
        weight = self.by_distance(weights).clip(0)
        weight += 1e-9 * weight.sum() + 1e-30
        curve = isotonic_regression(
            self.by_distance(totals) / weight, weights=weight, increasing=False
        )
        return np.asarray(curve.x.astype(np.float32)[self.apart])

    def posterior(self, evidence: Floats) -> Floats:
        """From log-likelihoods. A peak is kept wide enough to say where in its cell it lies."""
        unit, peak = np.arange(len(evidence)), evidence.argmax(axis=1)
        peak = peak if self.circular else peak.clip(1, self.cells - 2)
        beside = evidence[unit, peak - 1] + evidence[unit, (peak + 1) % self.cells]
        curvature = 2 * evidence[unit, peak] - beside
        return softmax(evidence / np.maximum(1, curvature * _SHARPEST**2)[:, None])

    def places(self, posterior: Floats) -> Floats:
        """Each unit's mean place, from 0 to 1."""
        middles = (np.arange(self.cells) + 0.5) / self.cells
        if not self.circular:
            return np.asarray(posterior @ middles)
        return np.asarray(np.angle(posterior @ np.exp(2j * np.pi * middles)) / (2 * np.pi) % 1)

    def ranks(self, posterior: Floats) -> Floats:
        """Each unit's rank, from 0 to 1."""
        return rank_shares(self.places(posterior) if self.circular else expected_places(posterior))
