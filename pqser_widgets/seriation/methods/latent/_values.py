"""The model of measured values: a curve that falls with distance, and noise about it.

Each unit may have a gain and an offset. The noise has a variance that depends on the distance, and
Student's tails. All three are kept only as far as the data call for them.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import gammaln

from ....kernel._types import Floats
from ._axis import Axis, falling
from ._entries import Distances, Entries

_TAILS = (1.5, 3.0, 7.0, 50.0)  # degrees of freedom
_POOLED = 200  # entries on each side of a distance that its variance rests on
_SAMPLE = 4_000  # entries that the scale and the tails are judged on
_WILD = 1e4  # times the usual range; anything larger is as good as infinite
_WAVES = 8  # the smooth patterns in which shared noise is sought


class Values:
    """``trust`` is, per entry, the chance that its value tells of its distance.

    ``likelihood`` is the mean log-density of the values, at the places last given.
    """

    def __init__(
        self, entries: Entries, values: Floats, trust: Floats, axis: Axis, posterior: Floats
    ) -> None:
        self._entries, self._axis, self._trust, self._steps = entries, axis, trust, 0
        self.dispersion = 1.0
        self._sample = np.flatnonzero(trust)[:: 1 + np.count_nonzero(trust) // _SAMPLE]
        low, middle, high = np.quantile(values.ravel()[self._sample], [0.02, 0.5, 0.98])
        self._scale = float(high - low or np.ptp(values) or 1)
        self._values = ((values - middle) / self._scale).clip(-_WILD, _WILD).astype(np.float32)
        self._gain = np.ones(entries.units, np.float32)
        self._offset = np.zeros(entries.units, np.float32)
        self._weights = trust / (1 + self._values**2)
        distances = Distances(entries, axis, axis.places(posterior))
        self._fit_noise(distances, self._residuals(distances)[0])
        self._learn(distances)

    def evidence(self, posterior: Floats) -> Floats:
        entries, axis, gain = self._entries, self._axis, self._gain[:, None]
        once, twice = posterior * gain, posterior * gain**2
        seen = entries.matrix(self._weights * (self._values - entries.sums(self._offset))) @ once
        exposure = entries.matrix(self._weights) @ twice
        curve = falling(axis.by_distance(once.T @ seen), axis.by_distance(twice.T @ exposure))
        # The quasi-likelihood: each step of the curve counts by the precision where it is.
        steps = np.diff(curve) * 2 / (self._variance[1:] + self._variance[:-1])
        slope, cost = (
            np.append(x[::-1].cumsum()[::-1], 0).astype(np.float32)[axis.apart]
            for x in (-steps, -steps * (curve[1:] + curve[:-1]) / 2)
        )
        like = gain * (seen @ slope) - gain**2 * (exposure @ cost)
        self._steps += 1
        if self._steps % 2 == 0:
            self._learn(Distances(entries, axis, axis.places(posterior)))
        return np.asarray(like * ((self.tails + 1) / (self.tails + 3) / self.dispersion))

    def polished(self, posterior: Floats, steps: int) -> Floats:
        """Places that are free of the cells, for data too clean for those (Gauss–Newton)."""
        entries, axis = self._entries, self._axis
        places = axis.places(posterior)
        for _ in range(steps):
            distances = Distances(entries, axis, places)
            self._learn(distances)
            slope = distances.read(np.gradient(self._curve)) * entries.products(self._gain)
            slope /= np.sqrt(distances.read(self._variance))
            pull = entries.by_unit(self._weights * slope * distances.direction * self.scores)
            springs = self._weights * slope**2
            # The units move together, or a stretch that is too short would take long to grow.
            stiffness, coupling = entries.by_unit(springs) * 1.02 + 1, entries.matrix(springs)
            system = LinearOperator(
                coupling.shape, lambda x, s=stiffness, c=coupling: s * x - c @ x
            )
            move = cg(system, pull, maxiter=12, M=sparse.diags_array(1 / stiffness))[0]
            places = places + move.clip(-1, 1) / axis.cells
            places = places % 1 if axis.circular else places
        self._learn(Distances(entries, axis, places))
        return places

    def sharing(self, posterior: Floats) -> float:
        """The variance of smooth sums along a row, over what independent noise would give."""
        entries, turns = self._entries, np.arange(1, 1 + min(_WAVES, len(posterior) // 2))
        waves = np.cos(np.pi * np.outer(self._axis.places(posterior), turns) + turns)
        scores = self.scores.clip(-3, 3) * self._trust
        independent = (entries.matrix(scores**2) @ waves**2).sum()
        return float(((entries.matrix(scores) @ waves) ** 2).sum() / (independent + 1e-30))

    def _residuals(self, distances: Distances) -> tuple[Floats, Floats]:
        """Per entry, what the model leaves, and the part of it that the gains multiply."""
        gains = self._entries.products(self._gain)
        rest, weighted = self._values - self._entries.sums(self._offset), self._weights * gains
        self._curve = falling(distances.total(weighted * rest), distances.total(weighted * gains))
        shape = gains * distances.read(self._curve)
        return rest - shape, shape

    def _learn(self, distances: Distances) -> None:
        entries, (residuals, shape) = self._entries, self._residuals(distances)
        precision = self._weights / distances.read(self._variance)
        change = self._towards(self._offset, residuals, precision, np.float32(1))
        self._offset = self._offset + change
        residuals -= entries.sums(change)
        change = self._towards(
            self._gain - 1, residuals, precision, shape / self._gain[entries.row]
        )
        residuals -= shape * entries.sums(change / self._gain)
        self._gain = (self._gain + change).clip(0.1, 10)
        self._fit_noise(distances, residuals)

    def _towards(
        self, effects: Floats, residuals: Floats, precision: Floats, slope: Floats | np.float32
    ) -> Floats:
        """The change in the units' effects, which shrink to 0 as far as they are mere noise."""
        information = self._entries.by_unit(precision * slope**2).astype(float) + 1e-9
        free = effects + self._entries.by_unit(precision * slope * residuals) / information
        free -= np.average(free, weights=information)
        spread = max((information @ free**2 - 1.5 * len(free)) / information.sum(), 0)
        # Not the whole way, since both units of an entry move at once.
        return np.asarray(0.8 * (free * spread / (spread + 1 / information) - effects), np.float32)

    def _fit_noise(self, distances: Distances, residuals: Floats) -> None:
        totals, weights = (
            distances.total(self._weights * residuals**2),
            distances.total(self._weights),
        )
        self._variance = _pooled(totals, weights) + 1e-8
        variances = distances.read(self._variance)
        self.scores = residuals / np.sqrt(variances)
        squares, trust = self.scores**2, self._trust.ravel()[self._sample]
        share = trust / trust.sum()
        like, self.tails, factor = max(
            _student(squares.ravel()[self._sample], share, tails) for tails in _TAILS
        )
        self._weights = self._trust * (self.tails + 1) / (self.tails + squares / factor)
        # A fit to few entries follows their noise, and leaves residuals that are too small.
        self._variance *= factor / max(1 - 6 * self._entries.units / self._trust.sum(), 0.25)
        log_variance = share @ np.log(variances.ravel()[self._sample])
        self.likelihood = float(like - log_variance / 2 - np.log(self._scale))


def _pooled(totals: Floats, weights: Floats) -> Floats:
    """Each ratio, from as many distances on both sides as it takes to have `_POOLED` entries."""
    edges = np.append(0, (weights.clip(0) + 1e-9).cumsum())
    low = np.minimum(edges[:-1] - _POOLED, edges[-1] - 2 * _POOLED).clip(0)
    high = np.maximum(edges[1:] + _POOLED, 2 * _POOLED).clip(None, edges[-1])
    running = np.append(0, totals.clip(0).cumsum())
    between = np.interp(high, edges, running) - np.interp(low, edges, running)
    return np.asarray(between / (high - low))


def _student(squares: Floats, share: Floats, tails: float) -> tuple[float, float, float]:
    """The mean log-likelihood of residuals with these tails, the tails, and the squared scale."""
    scale = 1.0
    for _ in range(3):
        weights = share / (tails + squares / scale)
        scale = max(float(weights @ squares / weights.sum()), 1e-3)
    constant = gammaln((tails + 1) / 2) - gammaln(tails / 2) - np.log(tails * scale) / 2
    like = constant - (tails + 1) / 2 * (share @ np.log1p(squares / (tails * scale)))
    return float(like), tails, scale
