"""The model of noisy points near a curve.

Correlations and distances are computed from noisy rows, so all of a unit's similarities share its
noise, and taking them as independent would make the fit far too sure. Here the similarity is
turned back into points, and a smooth curve of any shape is drawn through them.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy import linalg

from ....kernel._types import Floats
from ._axis import Axis

_EXACT = 500  # units, up to which every eigenvector is found
_DIMENSIONS = 150  # that are kept of more units
_RIDGES = np.array([0.01, 0.03, 0.1, 0.3, 1, 3])
_SMOOTHER = 4  # than cross-validation says, since the places already follow the noise
_CAUTION = 1.3  # on the variance: noise is seldom quite the same in every direction
_STEPS_PER_CHOICE = 3


class Points:
    """A Gaussian process for the curve. Each unit is placed on the curve through the others."""

    def __init__(self, F: Floats, axis: Axis) -> None:
        self._points, self._steps = _coordinates(F), 0
        self._bases = _bases(axis.cells, axis.circular)

    def evidence(self, posterior: Floats) -> Floats:
        if self._steps % _STEPS_PER_CHOICE == 0:
            self._basis, self._ridge = self._smoothness(posterior)
        self._steps += 1
        points, design = self._points, posterior @ self._basis
        normal = design.T @ design + self._ridge * np.eye(design.shape[1])
        weights = design @ np.linalg.solve(normal, self._basis.T)
        curve, leverage = weights.T @ points, np.einsum("ic,ic->i", weights, posterior)
        rest = (points - posterior @ curve) / (1 - leverage)[:, None]
        # Without unit i, the curve at cell c is `curve[c] - weights[i, c] * rest[i]`.
        size, along = (np.einsum("id,id->i", rest, x)[:, None] for x in (rest, points))
        squared = (curve**2).sum(axis=1) - 2 * points @ curve.T
        squared += weights * (2 * (along - rest @ curve.T) + weights * size)
        # Noise along the curve cannot be seen. It is taken to be as in the typical direction.
        covariance = rest.T @ rest / len(rest)
        cubes, squares = ((covariance @ covariance) * covariance).sum(), (covariance**2).sum()
        variance = cubes / (squares + 1e-300) * (0.2 + 0.8 * size / (size.mean() + 1e-300))
        like = -squared / (2 * _CAUTION * variance + 1e-12)
        return np.asarray(like - like.max(axis=1, keepdims=True), np.float32)

    def _smoothness(self, posterior: Floats) -> tuple[Floats, float]:
        """The basis and the ridge that best predict each point from the others."""
        losses, size = [], (self._points**2).sum(axis=1)
        for basis in self._bases:
            design = posterior @ basis
            strengths, turn = np.linalg.eigh(design.T @ design)
            design = design @ turn
            seen = design.T @ self._points
            along, between = self._points @ seen.T, seen @ seen.T
            for ridge in _RIDGES:
                shrunk = design / (strengths + ridge)
                squares = size + np.einsum("ik,ik->i", shrunk, shrunk @ between - 2 * along)
                losses.append((squares / (1 - np.einsum("ik,ik->i", shrunk, design)) ** 2).sum())
        best = divmod(int(np.argmin(losses)), len(_RIDGES))
        return self._bases[best[0]], _SMOOTHER * _RIDGES[best[1]]


def _coordinates(F: Floats) -> Floats:
    """Points whose products are ``F``, up to offsets (classical scaling)."""
    products = F / np.ptp(F)
    # The diagonal is not given. A unit is taken to be as like itself as its nearest neighbour.
    np.fill_diagonal(products, -np.inf)
    np.fill_diagonal(products, products.max(axis=1))
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    if len(F) <= _EXACT:
        values, vectors = linalg.eigh(products, driver="evd")
    else:
        span = np.random.default_rng(0).standard_normal((len(F), _DIMENSIONS))
        for _ in range(3):
            span = linalg.qr(products @ span, mode="economic")[0]
        values, turn = linalg.eigh(span.T @ products @ span)
        vectors = span @ turn
    kept = values >= min(1e-9 * values[-1], values[-1])
    return np.asarray(vectors[:, kept] * np.sqrt(values[kept].clip(1e-30)))


@cache
def _bases(cells: int, circular: bool) -> list[Floats]:
    """Square roots of some covariances between cells, from rough curves to very smooth ones."""
    apart = Axis(cells, circular).apart / cells
    chord = np.sin(np.pi * apart) / np.pi if circular else apart
    rough = [np.exp(-chord / 0.3), *((1 + chord / w) * np.exp(-chord / w) for w in (0.075, 0.25))]
    bases = []
    for covariance in *rough, *(np.exp(-((chord / w) ** 2)) for w in (0.2, 0.6)):
        values, vectors = np.linalg.eigh(covariance + 1)
        kept = values > 1e-5 * values[-1]
        bases.append(vectors[:, kept] * np.sqrt(values[kept]))
    return bases
