"""Telling apart the entries of a Fiedler vector that crowd together.

An eigensolver's errors go with ‖L‖. Where the weights span many powers of ten, most entries can lie
closer together than those errors, although the matrix settles their order. Summed link by link,
as Σ w_ij (x_i − x_j), the residual has errors that go with λ₂ instead. So a few Newton steps on it
make the vector right to its last digits.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, cg

from .._progress import still_working
from ..kernel._types import Bools, Floats, Ints, Matrix
from ._criteria import linked_pairs
from ._deflation import EPS, NotConverged
from ._factors import dense_inverse, factor_work, sparse_inverse
from ._groups import inverse
from ._memory import lack_of_memory
from ._solvers import laplacian_operator
from ._threads import threads_for

_CROWD = 0.02  # the share of a block's units from which a tie is worth a closer look
_MARGIN = 16  # of a tolerance over the error that it allows for
_NEWTON_STEPS = 10
_ANOTHER_VECTOR = 0.1  # a distance that no polishing covers
_FACTORED = 300  # units, up to which a factor is quicker than plain conjugate gradients
_CHEAP_FACTOR = 1e9  # multiplications
_CG_STEPS = 200


def is_crowded(vectors: Floats, values: Floats, tolerance: Floats) -> Bools:
    """Per row of ``vectors``, whether many entries tie that a polished vector may tell apart."""
    rising, count = np.sort(vectors), max(2, int(_CROWD * vectors.shape[1]))
    steps = np.diff(rising)
    cuts = np.cumsum(steps >= tolerance[:, None], axis=1)
    cuts = np.column_stack([np.zeros(len(cuts), np.intp), cuts])
    tied = cuts[:, count:] == cuts[:, :-count]
    spacing = (rising[:, count:] - rising[:, :-count]) / count
    differ = spacing > 2 * _errors(rising, values)[:, count:]  # or they would chain all the same
    return np.asarray((tied & differ).any(axis=1))


def polished_ranks(W: Matrix, vector: Floats, values: Floats, tolerance: float) -> Ints | None:
    """Each entry's rank among the different entries of the polished vector; None if that fails.

    The weights are scaled so that the block's largest entry is about 1. No two neighbours tie that
    differ by ``tolerance``.
    """
    with threads_for(len(vector)):
        x = _polished(W, vector, values)
    if x is None:
        return None
    # A weak link may be what a subtraction left, and then has the rounding error of a strong one.
    pull = np.zeros(len(x))
    for i, j, _ in linked_pairs(W):
        length = abs(x[i] - x[j])
        pull += np.bincount(i, length, len(x)) + np.bincount(j, length, len(x))
    stiffness = np.maximum(W.sum(axis=1) - values[0], values[1] - values[0])
    rising = np.argsort(x)
    own = np.minimum(_MARGIN * (_errors(x, values) + EPS * pull / stiffness), tolerance)[rising]
    is_cut = np.diff(x[rising]) >= np.maximum(own[1:], own[:-1])
    return np.append(0, np.cumsum(is_cut))[inverse(rising)]


def _errors(x: Floats, values: Floats) -> Floats:
    """How far each entry of a polished vector may be off: in its last digit, and by the gap."""
    fiedler, gap = abs(values[..., :1]), values[..., 1:2] - values[..., :1]
    return np.asarray(16 * EPS * (abs(x) + fiedler / np.maximum(gap, EPS * EPS)))


def _polished(W: Matrix, start: Floats, values: Floats) -> Floats | None:
    n, degree, x = len(start), W.sum(axis=1), start
    shifted = laplacian_operator(W, degree - values[0])
    # L − λ₂ is definite once the constant vector and the Fiedler vector are lifted.
    lifted = np.sqrt(2 * values[1]) * np.column_stack([np.full(n, n**-0.5), start])
    # Without this scale, the residuals of the strongest units would hide those of the weakest.
    scale = (degree + values[1]) ** -0.5

    def scaled(y: Floats) -> Floats:
        still_working()
        return np.asarray(scale * (shifted(scale * y) + lifted @ (scale * y @ lifted)))

    A = LinearOperator((n, n), scaled, dtype=float)
    # An error along the next eigenvector leaves only so small a share of the residual.
    rtol = float(np.clip(4 * (values[1] - values[0]) / degree.mean(), 1e-8, 1e-3))
    for M, most in _preconditioners(W, degree * (1 + 64 * EPS) + values[1], scale):
        for _ in range(_NEWTON_STEPS):
            y, failed = cg(A, scale * _residual(W, x), rtol=rtol, maxiter=most, M=M)
            if failed or not linalg.norm(x - scale * y - start) < _ANOTHER_VECTOR:
                break
            step = scale * y
            x = x - step
            if (abs(step - np.median(step)) <= _errors(x, values)).all():
                return np.asarray(x)
    return None


def _preconditioners(W: Matrix, diagonal: Floats, scale: Floats) -> Iterator[tuple[Any, int]]:
    """Each with its most steps. A compact graph needs none; a long one a factor, or many steps."""
    n = len(diagonal)
    if n > _FACTORED:
        yield None, _CG_STEPS
        if not _can_factor(W):
            yield None, n
            return
    try:
        solve = (sparse_inverse if sparse.issparse(W) else dense_inverse)(W, diagonal)
    except (NotConverged, linalg.LinAlgError):
        return
    yield LinearOperator((n, n), lambda y: solve(y / scale) / scale, dtype=float), _CG_STEPS


def _can_factor(W: Matrix) -> bool:
    n = W.shape[0]
    if sparse.issparse(W):
        return bool(factor_work(W) <= max(_CHEAP_FACTOR, n * W.nnz))
    return not lack_of_memory(8 * n * n, "a factor")


def _residual(W: Matrix, x: Floats) -> Floats:
    """L x − λ x, where λ is the Rayleigh quotient."""
    image, energy = np.zeros(len(x)), 0.0
    for i, j, weight in linked_pairs(W):
        difference = x[i] - x[j]
        flow = weight * difference
        image += np.bincount(i, flow, len(x)) - np.bincount(j, flow, len(x))
        energy += float(flow @ difference)
    centred = x - x.mean()
    return np.asarray(image - energy / (centred @ centred) * centred)
