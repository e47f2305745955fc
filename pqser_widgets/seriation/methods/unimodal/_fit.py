"""The fit of one connected table: try several starts, pool the best, then fit in earnest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...._progress import Progress, stage
from ....kernel._types import Floats, Ints, Matrix
from ..._axes import type_means
from .._posterior import expected_places, rank_shares, softmax
from ._curves import curves_on
from ._em import (
    Estimate,
    Stratigraphy,
    chance_of_pairs,
    log_support,
    starting_at,
)
from ._noise import Overdispersed, Rooted
from ._starts import Starts

CELLS = (40, 80, 160)
_SHORTEST_LIFE = 0.6  # in cells; types that are shorter-lived call for more cells
_TRIAL_STEPS, _ROUGH_STEPS, _FINAL_STEPS = 8, 5, 6
_MOST_DENSE = 5_000_000  # entries of a table that `Overdispersed` may fill in
_ALIKE = 0.8  # the rank correlation above which two orders are variants of one
_CLOSE = 0.98  # and above which they lead to one fit
_SAME = 0.995  # and above which they lead to one trial
_SPREAD_COST = 0.15  # what a trial loses by the log of its spread, in nats per find
_FOLDED = 1.4  # times the least spread, past which a trial is taken for a fold
_PAIR_WEIGHT = 2.0  # of a constraint, against a find
_SLIGHT = 0.01  # a loss that tells little
_NOISE_COST = 0.1  # how that grows with the variance of the counts' noise


class Fit(NamedTuple):
    posterior: Floats  #: units × cells: the chance that the unit lies in that cell of time
    shares: Floats  #: types × cells: the type's share of the finds of that time
    places: Floats  #: per unit, between 0 and 1, to sort by
    holds: Floats  #: per pair, the chance that it holds, by its two units' finds alone


class _Trial(NamedTuple):
    """Where a short fit from one start has led."""

    places: Floats  #: ranks, between 0 and 1
    loss: float  #: in nats per find; low is good
    spread: float
    is_classical: bool
    agreement: float = 1.0  #: the rank correlation with the best trial


def fit(table: Matrix, pairs: Ints, along: Ints | None, progress: Progress) -> Fit:
    """Fit a connected sparse table, with ``pairs`` of rows that are (earlier, later).

    Time runs as the pairs suggest, or else rises with ``along``, a number per row.
    """
    n, m = table.shape
    starts = Starts(table) if n > 2 else None
    if starts is None or not starts.axes.inertia[0]:
        return _undated(n, m, pairs)
    rooted = Rooted(table)
    life = _typical_life(starts.profiles, starts.axes.units[:, 0])
    cells = next((cells for cells in CELLS if life * cells >= _SHORTEST_LIFE), CELLS[-1])
    trials = _variants_of_best(_trials(starts, rooted, cells, pairs, stage(progress, 0, 0.7)))
    best = min(trials, key=lambda trial: trial.loss)
    if along is not None and _correlation(best.places, rank_shares(along.astype(float))) < 0:
        trials = [trial._replace(places=1 - trial.places) for trial in trials]

    def final(start: Floats) -> tuple[Estimate, float]:
        estimate = starting_at(start, starts.second_gradient(start), m, cells)
        return _final(table, rooted, estimate, Stratigraphy(pairs, cells))

    # Variants of one order err in different places, so their mean is safer than any of them.
    weights = np.exp([-trial.loss / _SLIGHT for trial in trials])
    main, variance = final(weights @ [trial.places for trial in trials])
    posterior = main.posterior.astype(float)
    # The noisier the table, the less a lower loss proves. So where CA leads to another variant
    # of the order, that keeps a share of the belief, and the units on which they differ get vague.
    for trial in trials:
        weight = np.exp(-trial.loss / (_SLIGHT + _NOISE_COST * variance))
        if trial.is_classical and trial.agreement < _CLOSE and weight > 0.1:
            posterior += weight * final(trial.places)[0].posterior
    posterior /= posterior.sum(axis=1, keepdims=True)
    progress(1.0)
    holds = chance_of_pairs(softmax(main.evidence).astype(float), pairs)
    return Fit(posterior, main.shares, expected_places(posterior), holds)


def _undated(n: int, m: int, pairs: Ints) -> Fit:
    """The fit of units whose finds say nothing about their order."""
    posterior = Stratigraphy(pairs, CELLS[0]).posterior(np.zeros((n, CELLS[0])))
    shares = np.full((m, CELLS[0]), 1 / m)
    return Fit(posterior, shares, expected_places(posterior), np.full(len(pairs), 0.5))


def _typical_life(profiles: Matrix, scores: Floats) -> float:
    """The median, over all finds, of the standard deviation of their type's ranks (0 to 1)."""
    place = rank_shares(scores)
    mean, square = type_means(profiles, np.column_stack([place, place**2])).T
    life = np.sqrt(np.maximum(square - mean**2, 0))
    repeated = np.bincount(profiles.indices)[profiles.indices] > 1
    return float(np.median(life[profiles.indices[repeated]]))


def _trials(
    starts: Starts, rooted: Rooted, cells: int, pairs: Ints, progress: Progress
) -> list[_Trial]:
    """A trial from each start that is not as good as the same as an earlier one."""
    classical = starts.classical()
    candidates = [rank_shares(scores.round(9)) for scores in (*classical, *starts.others(pairs))]
    tried: list[Floats] = []
    trials = []
    for k, start in enumerate(candidates):
        if all(abs(_correlation(start, other)) < _SAME for other in tried):
            tried.append(start)
            second, types = starts.second_gradient(start), starts.profiles.shape[1]
            estimate = starting_at(start, second, types, cells)
            estimate = rooted.tried(estimate, curves_on(cells, False), _TRIAL_STEPS)
            trials.append(_judged(estimate, starts.profiles, pairs, k < len(classical)))
        progress((k + 1) / len(candidates))
    return trials


def _judged(estimate: Estimate, profiles: Matrix, pairs: Ints, is_classical: bool) -> _Trial:
    """The trial, turned to agree with the pairs."""
    posterior = estimate.posterior
    holds = chance_of_pairs(posterior, pairs)
    forwards, backwards = log_support(holds), log_support(1 - holds)
    places = rank_shares(expected_places(posterior) * (1 if forwards >= backwards else -1))
    # The likelihood hardly minds a fold that parts the finds of a few types. The spread does.
    spread = max(_spread(profiles, places), 1e-9)
    loss = _SPREAD_COST * np.log(spread) - estimate.likelihood
    loss -= _PAIR_WEIGHT * max(forwards, backwards) / profiles.nnz
    return _Trial(places, float(loss), spread, is_classical)


def _variants_of_best(trials: list[_Trial]) -> list[_Trial]:
    """The best trial and those alike, all in its direction, and with losses counted from its."""
    # Folded onto two sides, a very long sequence has twice the cells, and may fit better for it.
    least = min(trial.spread for trial in trials)
    trials = [trial for trial in trials if trial.spread <= _FOLDED * least]
    best, variants = min(trials, key=lambda trial: trial.loss), []
    for trial in trials:
        agreement = 1.0 if trial is best else _correlation(trial.places, best.places)
        if abs(agreement) > _ALIKE:
            places = trial.places if agreement > 0 else 1 - trial.places
            loss = trial.loss - best.loss
            variants.append(trial._replace(places=places, loss=loss, agreement=abs(agreement)))
    return variants


def _spread(profiles: Matrix, places: Floats) -> float:
    """The sum, over all finds, of their mean distance from the finds of the same type."""
    order = np.argsort(places)
    by_type = profiles[order].tocsc()
    by_type.sort_indices()
    counts, totals = np.diff(by_type.indptr), by_type.sum(axis=0)
    # The share of its type's finds that come before each one.
    running = np.cumsum(by_type.data) - by_type.data / 2
    before = (running - np.repeat(np.cumsum(totals) - totals, counts)) / np.repeat(totals, counts)
    return float(2 * (by_type.data * places[order][by_type.indices]) @ (2 * before - 1))


def _correlation(one: Floats, other: Floats) -> float:
    one, other = one - one.mean(), other - other.mean()
    return float(one @ other / (np.linalg.norm(one) * np.linalg.norm(other) + 1e-100))


def _final(
    table: Matrix, rooted: Rooted, start: Estimate, stratigraphy: Stratigraphy
) -> tuple[Estimate, float]:
    """The fit from a start that is nearly right, and the variance of the counts' noise."""
    cells = start.posterior.shape[1]
    rough = rooted.fitted(start, curves_on(cells, False), _ROUGH_STEPS, stratigraphy)
    if table.shape[0] * table.shape[1] > _MOST_DENSE:
        rough = rough._replace(types=rough.types._replace(curve_usage=None))
        return rooted.fitted(rough, curves_on(cells, True), _FINAL_STEPS, stratigraphy), 0.0
    noise = Overdispersed(table)
    fine = noise.fitted(rough, curves_on(cells, True), _FINAL_STEPS, stratigraphy)
    # The noisier the counts, the less any one account of their noise deserves to be believed.
    caution = 0.5 * noise.variance / (noise.variance + 0.05)
    evidence = caution * rough.evidence + (1 - caution) * fine.evidence
    blended = fine._replace(posterior=stratigraphy.posterior(evidence), evidence=evidence)
    return blended, noise.variance
