"""A test against "units are alike at random".

Its statistic is the largest eigenvalue of the links, once the units' strengths are taken out. That
must beat two kinds of chance. In one, each pair is alike or unlike regardless of the others. In the
other, the units are random points in many dimensions: correlations of pure noise are not
independent, and would pass the first test. A graph must also beat its links rewired.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import islice, repeat

import numpy as np
from scipy import linalg, sparse

from ....kernel._types import Floats, Matrix
from ....kernel._validate import row_of_entries
from ._links import Links, nearest
from ._prepare import part_of, prepared

_MOST_DENSE = 1_000  # units; of a larger dense matrix, so many are drawn
_NEAREST, _TRIAL, _NO_DOUBT = 8, 8, 5.0  # links of a unit; draws; standard deviations
_SWAPS = 6  # rounds, in each of which every link may exchange an end with another
_STEPS = 30  # of Lanczos's iteration
_EXTRA_DEGREE = 0.2  # of the mean, or a few units with one link each would give the eigenvalue
#: Points in fewer dimensions than the first do have an order of a kind.
_DIMENSIONS = (5, 7, 10, 14, 20, 28, 40, 60, 90, 140, 220, 350, 600, 1_000)


def excesses(F: Matrix, seed: int | None) -> Iterator[float]:
    """Without end, how much more ordered than ``F`` a random similarity is."""
    rng, F = np.random.default_rng(seed), prepared(F).F
    n = F.shape[0]
    if n < 5:
        return repeat(0.0)
    if n > _MOST_DENSE and sparse.issparse(F):
        return _sparse_excesses(Links(F).wide, rng)
    if n > _MOST_DENSE:
        F = part_of(F, np.random.default_rng(0).permutation(n)[:_MOST_DENSE])
    return _dense_excesses(F, rng)


def is_random(F: Matrix) -> bool:
    """Whether ``F`` fails the test at 5%."""
    return any(excess >= 0 for excess in islice(excesses(F, 0), 19))


def _dense_excesses(F: Matrix, rng: np.random.Generator) -> Iterator[float]:
    n, wide = F.shape[0], _residuals(Links(F).wide)
    upper = np.triu_indices(n, 1)
    rising = np.sort((F.toarray() if sparse.issparse(F) else F)[upper])

    def of_points(dimensions: int) -> Matrix:
        """F's own values, dealt out by the cosines between random points."""
        points = rng.standard_normal((n, dimensions), np.float32)
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        order, dealt = np.argsort((points @ points.T)[upper]), np.zeros((n, n))
        dealt[upper[0][order], upper[1][order]] = rising
        dealt += dealt.T
        return sparse.csr_array(dealt) if sparse.issparse(F) else dealt

    def has_fewer_triangles(dimensions: int) -> bool:
        return _triangles(_residuals(Links(of_points(dimensions)).wide)) < _triangles(wide)

    def statistic(rest: Floats) -> float:
        return _largest_eigenvalue(rest.__matmul__, n)

    def excesses_of(links: Callable[[Matrix], Matrix]) -> Iterator[float]:
        rest = _residuals(links(F))
        observed = statistic(rest) - 1e-5
        while True:
            signs = np.triu(rng.integers(2, size=(n, n), dtype=np.int8) * 2 - 1)
            nulls = [of_points(_DIMENSIONS[fewer - 1])] if 0 < fewer < len(_DIMENSIONS) else []
            if sparse.issparse(F) and F.data.min(initial=0) >= 0:
                nulls.append(_rewired(F, rng))
            rests = rest * (signs + signs.T), *(_residuals(links(null)) for null in nulls)
            yield max(map(statistic, rests)) - observed

    # The most dimensions at which points have as many triangles of near neighbours as F has.
    fewer = bisect_left(_DIMENSIONS, True, key=has_fewer_triangles)
    # A narrow band shows only among the nearest few. They judge where they leave no doubt.
    narrow = excesses_of(lambda each: nearest(each, _NEAREST))
    trial = np.array([] if sparse.issparse(F) else list(islice(narrow, _TRIAL)))
    # Points in few dimensions are a hard test already.
    if len(trial) and trial.mean() < -_NO_DOUBT / (2 if 0 < fewer < 4 else 1) * trial.std():
        return narrow
    return excesses_of(lambda each: Links(each).wide)


def _rewired(F: Matrix, rng: np.random.Generator) -> Matrix:
    """The same links between other units, each with as many as before. Hubs then meet as often."""
    upper = sparse.triu(F, 1, "coo")
    one, other, n = upper.row.astype(np.intp), upper.col.astype(np.intp), F.shape[0]
    for _ in range(_SWAPS):
        turn = rng.random(len(one)) < 0.5
        one, other = np.where(turn, other, one), np.where(turn, one, other)
        a, b = rng.permutation(len(one))[: len(one) // 2 * 2].reshape(2, -1)
        ends = np.array([[one[a], other[b]], [one[b], other[a]]])
        wanted = ends.min(axis=1) * n + ends.max(axis=1)
        present = np.minimum(one, other) * n + np.maximum(one, other)
        times = np.bincount(np.append(wanted, present), minlength=n * n)
        is_free = ((times[wanted] == 1) & (ends[:, 0] != ends[:, 1])).all(axis=0)
        other[a[is_free]], other[b[is_free]] = other[b[is_free]], other[a[is_free]]
    links = sparse.csr_array((upper.data, (one, other)), F.shape)
    return sparse.csr_array(links + links.T)


def _sparse_excesses(links: Matrix, rng: np.random.Generator) -> Iterator[float]:
    """Random signs on the links alone, which leave a random graph's eigenvalue as it is."""
    n, (scale, usual) = links.shape[0], _strengths(links)
    upper = sparse.triu(links, 1, "csr")
    upper.data *= scale[row_of_entries(upper)] * scale[upper.indices]
    lower = upper.T  # shares its entries
    observed = _largest_eigenvalue(lambda x: upper @ x + lower @ x - usual * (usual @ x), n) - 1e-5
    while True:
        upper.data *= rng.integers(2, size=upper.nnz, dtype=np.int8) * 2 - 1
        yield _largest_eigenvalue(lambda x: upper @ x + lower @ x, n) - observed


def _strengths(links: Matrix) -> tuple[Floats, Floats]:
    """Per unit, what its links are scaled by, and its factor in their expected value after that."""
    degree = links.sum(axis=1) + np.float32(1e-20)
    scale = 1 / np.sqrt(degree + _EXTRA_DEGREE * degree.mean())
    return scale, scale * degree / np.sqrt(degree.sum())


def _residuals(links: Matrix) -> Floats:
    scale, usual = _strengths(links)
    rest = links.toarray() * np.outer(scale, scale) - np.outer(usual, usual)
    np.fill_diagonal(rest, 0)
    return np.asarray(rest)


def _triangles(rest: Floats) -> float:
    return float(np.vdot(rest @ rest, rest) / (np.vdot(rest, rest) ** 1.5 + 1e-30))


def _largest_eigenvalue(times: Callable[[Floats], Floats], n: int) -> float:
    """After a fixed number of steps. It need not be exact, only the same for every matrix."""
    vector: Floats = np.random.default_rng(0).standard_normal(n, np.float32)
    vector, before = vector / np.linalg.norm(vector), vector
    diagonal, beside = [], [0.0]
    for _ in range(min(n, _STEPS)):
        product = times(vector) - beside[-1] * before
        diagonal.append(float(product @ vector))
        product -= diagonal[-1] * vector
        beside.append(float(np.sqrt(product @ product)))
        if beside[-1] < 1e-5:
            break
        before, vector = vector, product / beside[-1]
    return (
        float(linalg.eigvalsh_tridiagonal(diagonal, beside[1:-1])[-1])
        if len(diagonal) > 1
        else diagonal[0]
    )
