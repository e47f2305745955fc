"""Sums over a posterior: an array of units × cells, of the chance that a unit lies in a cell."""

from __future__ import annotations

import numpy as np
from scipy.stats import rankdata

from ...kernel._types import Floats

_NEGLIGIBLE = -30.0  # a log-probability; products of lower ones would be slow subnormal numbers


def softmax(logs: Floats) -> Floats:
    """Probabilities along the last axis, from their logarithms up to a constant."""
    return normalised(logs)[0]


def normalised(logs: Floats, axis: int = -1) -> tuple[Floats, Floats]:
    """`softmax`, and the log of the sum that it divided by."""
    largest = logs.max(axis=axis, keepdims=True)
    chances = logs - largest
    np.exp(np.maximum(chances, _NEGLIGIBLE, out=chances), out=chances)
    total = chances.sum(axis=axis, keepdims=True)
    chances /= total
    return chances, (largest + np.log(total)).squeeze(axis)


def chance_before(posterior: Floats) -> Floats:
    """Per cell, the chance that the unit is earlier than a moment drawn from that cell."""
    return np.asarray(posterior.cumsum(axis=-1) - posterior / 2)


def chance_after(posterior: Floats) -> Floats:
    return chance_before(posterior[..., ::-1])[..., ::-1]


def share_in_order(posterior: Floats) -> float:
    """The expected share of the pairs of these rows in which the first is the earlier."""
    n = len(posterior)
    in_order = (posterior[:-1].cumsum(axis=0) * chance_after(posterior[1:])).sum()
    return float(in_order / (n * (n - 1) / 2)) if n > 1 else 0.5


def expected_places(posterior: Floats) -> Floats:
    """Per unit, the share of all units that is expected to be earlier.

    Sorting by this gives the order of the highest expected rank correlation with the truth.
    """
    return np.asarray(posterior @ chance_before(posterior.mean(axis=0)))


def rank_shares(scores: Floats) -> Floats:
    """Ranks, scaled to lie between 0 and 1."""
    return np.asarray((rankdata(scores) - 0.5) / len(scores))


def blur(cells: int, width: float) -> Floats:
    """The matrix that averages over neighbouring cells, with this standard deviation in cells."""
    cell = np.arange(cells)
    return softmax(-(((cell[:, None] - cell) / width) ** 2) / 2).astype(np.float32)
