"""Three ways to reach the lowest eigenvector that lies away from the known ones."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from .._progress import still_working
from ..kernel._types import Floats
from ._deflation import RISK, Budget, NotConverged, Operator, Run, unit_away

_KEPT_NUMBERS = 2**23  # of Lanczos vectors; a longer run computes them a second time
_CAREFUL_STEPS = 8  # a tiny Krylov space, such as a star's, is used up within these
_INVERSE_STEPS = 300
_MOST_DIRECTIONS = 10  # in Davidson's search space
_KEPT_DIRECTIONS = 3  # at a restart, besides the last step


def lanczos(operator: Operator, budget: Budget, run: Run) -> Floats:
    """Lanczos with no restart. Its steps are the cheapest, and their number grows with the norm.

    Its vectors stay orthogonal until a pair has converged (Paige), and that is when it stops.
    """

    def is_settled(value: float, residual: float) -> bool:
        return run.is_exact(residual / run.norm) or run.is_clear(value, residual)

    return _lanczos(operator, budget, run, is_settled, _CAREFUL_STEPS)


def inverse_lanczos(solve: Operator, run: Run) -> Floats:
    """Lanczos on the inverse, in which the lowest eigenvalues stand far apart however small."""

    def is_settled(value: float, residual: float) -> bool:
        if not value < 0:
            return False
        lowest, error = -1 / value, -residual / value
        # An error that is small to the inverse may lie where the matrix itself is large.
        return run.is_exact(error) or run.is_clear(lowest, error * math.sqrt(lowest * run.norm))

    def budget(steps: int) -> bool:
        return steps <= _INVERSE_STEPS

    # A solve rounds far more than a product does, so no step can do without care.
    return _lanczos(lambda x: -solve(x), budget, run, is_settled, _INVERSE_STEPS)


def lies_above(operator: Operator, null: Floats, level: float, budget: Budget) -> bool:
    """Whether it can be shown that all eigenvalues but that of ``null`` exceed ``level``.

    Lanczos would magnify a lower one's share of a random start, until a pivot of its tridiagonal
    matrix turned negative. So each step lowers the share that can still be hidden.
    """
    start = unit_away(np.random.default_rng(0).standard_normal(len(null)), null[None])
    pivot, onward, hidden = 1.0, 0.0, math.sqrt(len(null))
    for count, step in enumerate(_steps(operator, start, null[None], _CAREFUL_STEPS), 1):
        pivot, onward = step.diagonal - level - onward**2 / pivot, step.onward
        if pivot <= 0 or not budget(count):
            break
        if (hidden := hidden * onward / pivot) < RISK:
            return True
        still_working()
    return False


class _LanczosStep(NamedTuple):
    """A Lanczos vector, and its row of the tridiagonal matrix."""

    vector: Floats
    diagonal: float
    onward: float


def _lanczos(
    operator: Operator,
    budget: Budget,
    run: Run,
    is_settled: Callable[[float, float], bool],
    careful_steps: int,
) -> Floats:
    diagonal, onward, kept = list[float](), list[float](), list[Floats]()
    room, next_look = max(_KEPT_NUMBERS // len(run.start), careful_steps), 1
    for step in _steps(operator, run.start, run.known, careful_steps):
        run.count_step(budget)
        diagonal.append(step.diagonal)
        onward.append(step.onward)
        if run.steps <= room:
            kept.append(step.vector)
        if run.steps >= next_look or not step.onward:
            value, weights = _lowest_of_tridiagonal(diagonal, onward[:-1])
            if is_settled(value, step.onward * abs(weights[-1])):
                break
            next_look += 1 if run.steps < careful_steps else max(4, run.steps // 20)
    again = (step.vector for step in _steps(operator, run.start, run.known, careful_steps))
    total = np.zeros_like(run.start)
    for weight, vector in zip(weights, kept if run.steps <= room else again, strict=False):
        total = blas.daxpy(vector, total, a=weight)
        still_working()
    return total


def _steps(
    operator: Operator, start: Floats, null: Floats, careful_steps: int
) -> Iterator[_LanczosStep]:
    """The three-term recurrence. A careful step is made orthogonal to all before it as well."""
    vector, previous, onward = start, start, 0.0
    known, earlier = list(null), list[Floats]()
    for count in itertools.count(1):
        image = blas.daxpy(previous, operator(vector), a=-onward)
        diagonal = blas.ddot(vector, image)
        image = blas.daxpy(vector, image, a=-diagonal)
        # Twice away from the known vectors, since an inverse magnifies what rounding left of them.
        earlier = [*earlier, vector] if count <= careful_steps else []
        for other in known + earlier + known if earlier else known:
            image = blas.daxpy(other, image, a=-blas.ddot(other, image))
        onward = math.sqrt(blas.ddot(image, image))
        if not math.isfinite(onward):
            raise NotConverged
        yield _LanczosStep(vector, diagonal, onward)
        if not onward:
            raise NotConverged
        previous, vector = vector, blas.dscal(1 / onward, image)


def _lowest_of_tridiagonal(diagonal: list[float], beside: list[float]) -> tuple[float, Floats]:
    """Bisection and inverse iteration. `eigh_tridiagonal` would spend longer on its checks."""
    if not beside:
        return diagonal[0], np.ones(1)
    matrix, by_index = (np.array(diagonal), np.array(beside)), 2
    _, values, blocks, splits, failed = lapack.dstebz(*matrix, by_index, 0, 0, 1, 1, 0, "B")
    vectors, unconverged = lapack.dstein(*matrix, values[:1], blocks, splits)
    if failed or unconverged:
        raise NotConverged
    return float(values[0]), vectors[:, 0]


def davidson(operator: Operator, diagonal: Floats, budget: Budget, run: Run) -> Floats:
    """Search along the residual over the diagonal, so that uneven degrees cost no extra steps."""
    space, direction = _SearchSpace(operator, run.known), run.start / np.sqrt(diagonal)
    least = float(diagonal.min())
    while True:
        run.count_step(budget)
        space.add(direction)
        value, vector, residual = space.lowest()
        size = math.sqrt(residual @ residual)
        # Dividing by degrees favours weakly linked units, and hides other vectors by so much.
        bias = math.sqrt(run.norm / max(value, least))
        # The residual is computed outright, so its own rounding is in it.
        if run.is_exact(size / run.norm / 2) or run.is_clear(value, size * bias):
            return vector
        # Subtracting all of the value, as Davidson did, can lead to an eigenvalue further up.
        direction = residual / (np.maximum(diagonal, value) - 0.9 * value)


class _SearchSpace:
    """A few orthonormal directions, a row each, with their images under the operator."""

    def __init__(self, operator: Operator, known: Floats) -> None:
        self._operator, self._known, self._size = operator, known, 0
        self._basis, self._images = np.empty((2, _MOST_DIRECTIONS, known.shape[1]))
        self._projected = np.zeros((_MOST_DIRECTIONS, _MOST_DIRECTIONS))
        # In terms of the basis: the Ritz vectors, and the lowest of them one step ago.
        self._ritz, self._before = np.zeros((0, 1)), np.zeros(0)

    def add(self, direction: Floats) -> None:
        if self._size == _MOST_DIRECTIONS:
            self._restart()
        k = self._size
        self._basis[k] = self._orthonormal(direction)
        self._images[k] = self._operator(self._basis[k])
        self._projected[k, : k + 1] = self._basis[: k + 1] @ self._images[k]
        self._size += 1

    def lowest(self) -> tuple[float, Floats, Floats]:
        """The least Rayleigh quotient in the space, its vector, and that vector's residual."""
        k = self._size
        self._before = np.append(self._ritz[:, 0], 0)
        values, self._ritz, failed = lapack.dsyev(self._projected[:k, :k], lower=True)
        if failed:
            raise NotConverged
        vector = self._ritz[:, 0] @ self._basis[:k]
        residual = blas.daxpy(vector, self._ritz[:, 0] @ self._images[:k], a=-values[0])
        return float(values[0]), vector, self._away_from_known(residual)

    def _restart(self) -> None:
        """Keep the last step too, which makes the search as quick as conjugate gradients."""
        wanted = np.column_stack([self._ritz[:, :_KEPT_DIRECTIONS], self._before])
        turn = np.linalg.qr(wanted)[0].T
        k = self._size = len(turn)
        self._basis[:k], self._images[:k] = turn @ self._basis, turn @ self._images
        self._projected[:k, :k] = self._basis[:k] @ self._images[:k].T

    def _orthonormal(self, x: Floats) -> Floats:
        basis, length = self._basis[: self._size], math.sqrt(x @ x)
        for _ in range(3):
            x = self._away_from_known(x - np.dot(basis @ x, basis))
            before, length = length, math.sqrt(x @ x)
            if length > before / 2:  # little has cancelled, so what is left is not rounding
                return np.asarray(blas.dscal(1 / length, x))
        raise NotConverged

    def _away_from_known(self, x: Floats) -> Floats:
        """Overwrites ``x``."""
        for other in self._known:
            x = blas.daxpy(other, x, a=-blas.ddot(other, x))
        return x
