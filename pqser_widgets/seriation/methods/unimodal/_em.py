"""The model, and one step of its fit by variational EM.

Each unit lies in one cell of time, and draws its finds from the types in proportion to their
rates in that cell. Each type's rate follows one of the `Curves`.

Each unit also lies on one of three sides of a second gradient, such as sex or region, along which
each type has a leaning. Without that, a fit folds the order to explain both gradients by one.
Where there is no second gradient, the leanings shrink to nothing.

A step weighs every curve and leaning for each type, given where the units are, and then every
cell and side for each unit, given the types. It works in single precision, which halves its time.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...._progress import still_working
from ....engine._chunks import chunks
from ....kernel._types import Floats, Ints, Matrix
from .._posterior import chance_after, chance_before, normalised, rank_shares, softmax
from ._curves import Curves, cell_times

_SHARPEST = 0.5  # the least standard deviation of a unit's time, in cells
_START_BLUR = 1.6  # in cells
_ROUNDS = 3  # of messages along the constraints, per step
_SIDES = np.array([-1, 0, 1], np.float32)
_LEANINGS = np.array([-2.2, -1.5, -1, -0.6, -0.3, 0, 0.3, 0.6, 1, 1.5, 2.2], np.float32)
_LOG_FACTORS = np.outer(_LEANINGS, _SIDES)
_PRIOR_USAGE = np.where(_LEANINGS == 0, 3.3, 0.3)  # as if so many types had each leaning


class Types(NamedTuple):
    """What is believed of the types."""

    rates: Floats  #: types × cells, on any scale
    factors: Floats  #: types × sides: what the second gradient multiplies the rates by
    curve_usage: Floats | None = None  #: per curve, how many types follow it
    leaning_usage: Floats = np.zeros(len(_LEANINGS))

    @property
    def all_rates(self) -> Floats:
        """Types × (sides × cells)."""
        return (self.factors[:, :, None] * self.rates[:, None]).reshape(len(self.rates), -1)


class Estimate(NamedTuple):
    posterior: Floats  #: units × cells: the chance that the unit lies in the cell
    sides: Floats  #: units × sides × cells: the chance of each side, if it lies in the cell
    evidence: Floats  #: units × cells: the log-likelihood of the unit's own finds
    types: Types
    likelihood: float = -np.inf  #: a lower bound on the log of the model's evidence, per find

    @property
    def shares(self) -> Floats:
        """Types × cells: the type's share of the finds of that time, over all sides."""
        rates = self.types.all_rates
        by_side = (rates / rates.sum(axis=0)).reshape(len(rates), len(_SIDES), -1)
        return np.asarray(np.einsum("jsc,s->jc", by_side, self.joint.sum(axis=2).mean(axis=0)))

    @property
    def joint(self) -> Floats:
        """Units × sides × cells: the chance that the unit lies there."""
        return np.asarray(self.sides * self.posterior[:, None])

    def presence(self, sizes: Floats, effort: Floats | None = None) -> Floats:
        """Per unit, what `Types.all_rates` are multiplied by to give its expected finds."""
        joint = self.joint.reshape(len(sizes), -1)
        return np.asarray(joint * sizes[:, None] / _total_rates(self.types, effort))


class Stratigraphy:
    """What pairs of (earlier, later) units say about their times, by belief propagation."""

    def __init__(self, pairs: Ints, cells: int) -> None:
        self._pairs = pairs
        self._messages = np.zeros(
            (len(pairs), 2, cells), np.float32
        )  # to the earlier and the later

    def posterior(self, evidence: Floats) -> Floats:
        for _ in range(_ROUNDS if len(self._pairs) else 0):
            # What each unit would believe without this pair, or the pair would count twice.
            belief = softmax(self._with_messages(evidence)[self._pairs] - self._messages)
            told = np.stack([chance_after(belief[:, 1]), chance_before(belief[:, 0])], axis=1)
            self._messages = np.log(told)
        return softmax(self._with_messages(evidence))

    def _with_messages(self, evidence: Floats) -> Floats:
        total = evidence.copy()
        np.add.at(total, self._pairs, self._messages)
        return total


def starting_at(scores: Floats, second: Floats, types: int, cells: int) -> Estimate:
    """Units spread evenly over time by their ``scores``, and over the sides by their ``second``."""
    evidence = (
        -(((rank_shares(scores)[:, None] - cell_times(cells)) * cells / _START_BLUR) ** 2) / 2
    )
    sides = softmax(-(((2 * rank_shares(second)[:, None] - 1 - _SIDES) / 0.6) ** 2) / 2)
    even = Types(np.ones((types, cells), np.float32), np.ones((types, len(_SIDES)), np.float32))
    evidence = evidence.astype(np.float32)
    return Estimate(softmax(evidence), sides[:, :, None].astype(np.float32), evidence, even)


def step(
    old: Estimate,
    finds: Matrix,
    curves: Curves,
    effort: Floats | None = None,
    stratigraphy: Stratigraphy | None = None,
) -> Estimate:
    """A better estimate.

    ``finds`` are weighted so that each counts as one independent observation. ``effort`` gives, per
    unit and type, the factor by which the expected finds are multiplied to match; by default 1.
    """
    sizes, shape = finds.sum(axis=1), (-1, len(_SIDES), old.posterior.shape[1])
    presence, on_side = old.presence(sizes, effort), old.joint.sum(axis=2)
    # Per type, side and cell, the finds that a rate of 1 would give.
    exposure = (presence.sum(axis=0) if effort is None else effort.T @ presence).reshape(shape)

    by_cell = _weighed(
        finds.T @ old.posterior,
        (old.types.factors[:, :, None] * exposure).sum(axis=1),
        curves.values,
        curves.logs,
        curves.log_prior(old.types.curve_usage),
    )
    by_side = _weighed(
        finds.T @ on_side,
        (by_cell.rates[:, None] * exposure).sum(axis=2),
        np.exp(_LOG_FACTORS),
        _LOG_FACTORS,
        _log_symmetric(old.types.leaning_usage + _PRIOR_USAGE),
    )
    types = Types(by_cell.rates, by_side.rates, by_cell.usage, by_side.usage)

    fit = -sizes[:, None, None] * np.log(_total_rates(types, effort)).reshape(shape)
    fit += (finds @ by_cell.log_rates)[:, None]
    fit += (finds @ by_side.log_rates + _log_symmetric(on_side.sum(axis=0) + 1))[:, :, None]
    sides, evidence = normalised(fit, axis=1)
    bound = normalised(evidence)[1].sum(dtype=float) - by_cell.divergence - by_side.divergence
    evidence = _resolvable(evidence)
    posterior = stratigraphy.posterior(evidence) if stratigraphy else softmax(evidence)
    return Estimate(posterior, sides, evidence, types, float(bound / sizes.sum()))


class _Weighed(NamedTuple):
    rates: Floats  #: per type, the mean of the shapes, scaled to give the type's finds
    log_rates: Floats  #: the mean of their logs
    usage: Floats  #: per shape, how many types follow it
    divergence: float  #: of the weights from their prior (Kullback-Leibler)


def _weighed(
    observed: Floats, exposure: Floats, shapes: Floats, logs: Floats, log_prior: Floats
) -> _Weighed:
    """Average the ``shapes`` for each type, by how well they give its ``observed`` finds."""
    rates, log_rates = np.empty_like(observed), np.empty_like(observed)
    usage, divergence = np.zeros(len(shapes)), 0.0
    for types in chunks(np.full(len(observed), len(shapes)), lambda _: still_working()):
        totals = observed[types].sum(axis=1, keepdims=True)
        scale = totals / (exposure[types] @ shapes.T)
        log_scale = np.log(scale)
        fit = observed[types] @ logs.T + totals * log_scale
        weights, likelihood = normalised(fit + log_prior)
        rates[types] = (weights * scale) @ shapes
        log_rates[types] = weights @ logs + np.einsum("js,js->j", weights, log_scale)[:, None]
        usage += weights.sum(axis=0)
        divergence += (observed[types] * log_rates[types]).sum(dtype=float) - likelihood.sum(
            dtype=float
        )
    return _Weighed(rates, log_rates, usage, divergence)


def _log_symmetric(counts: Floats) -> Floats:
    """The logs of the counts' shares, which are taken to be the same read from either end."""
    return np.asarray(np.log((counts + counts[::-1]) / (2 * counts.sum())), np.float32)


def _total_rates(types: Types, effort: Floats | None) -> Floats:
    """Per side and cell, and per unit if their ``effort`` differs, the rate of all types."""
    if effort is None:
        return np.asarray(types.factors.T @ types.rates).ravel()
    return np.asarray(effort @ types.all_rates)


def _resolvable(evidence: Floats) -> Floats:
    """Flatten a peak that is narrower than a cell, so that its neighbours say where in it it is."""
    unit = np.arange(len(evidence))
    peak = evidence.argmax(axis=1).clip(1, evidence.shape[1] - 2)
    curvature = 2 * evidence[unit, peak] - evidence[unit, peak - 1] - evidence[unit, peak + 1]
    return np.asarray(evidence / np.maximum(1, curvature * _SHARPEST**2)[:, None])


def chance_of_pairs(posterior: Floats, pairs: Ints) -> Floats:
    """Per pair of rows, the chance that the first is the earlier."""
    return np.asarray((posterior[pairs[:, 0]] * chance_after(posterior[pairs[:, 1]])).sum(axis=1))


def log_support(chances: Floats) -> float:
    """Of pairs with these chances. None may outweigh all the rest: the excavator too can err."""
    return float(np.log(0.02 + chances).sum())
