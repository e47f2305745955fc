"""A graph's smoothest eigenvectors, roughly. They only start a fit, so speed comes before proof."""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse

from ...._progress import still_working
from ....engine._factors import factor_work, sparse_inverse
from ....kernel._types import Floats, Matrix
from ._links import for_products

_SMALL = 300  # units, up to which the dense solver is the quickest
_SPARE = 6  # more vectors, which speed up an iteration
_DEGREE, _ROUNDS = 12, 6  # of the polynomial that damps the rough vectors, and how often it does
_WORTH_A_FACTOR = 5_000  # multiplications per link
_SHIFT = 1e-9


def smoothest(graph: Matrix, count: int, background: float = 0.0) -> tuple[Floats, Floats]:
    """Eigenvalues and eigenvectors of a random walk on the graph, from the second largest down.

    With a ``background``, the walk may also jump anywhere, as if that share of the mean degree
    were spread over all pairs. That keeps weakly linked units from taking the vectors over.
    """
    n = graph.shape[0]
    degree = np.asarray(graph.sum(axis=1), float)
    degree += (background + _SHIFT) * degree.mean() + 1e-30
    root, count = np.sqrt(degree), min(count, n - 1)
    even = (root / np.linalg.norm(root))[:, None]
    walk = sparse.csr_array(graph * (1 / root)[:, None] * (1 / root))
    if n <= _SMALL:
        matrix = walk.toarray()
        matrix -= even @ (even.T @ matrix)
        matrix -= (matrix @ even + 2 * even) @ even.T
        values, vectors = linalg.eigh(matrix, subset_by_index=[n - count, n - 1])
    else:
        is_thin = not background and factor_work(graph) < _WORTH_A_FACTOR * graph.nnz
        values, vectors = _iterated(walk, even, count + _SPARE, is_thin)
    return values[::-1][:count], vectors[:, ::-1][:, :count] / root[:, None]


def _iterated(walk: Matrix, even: Floats, count: int, is_thin: bool) -> tuple[Floats, Floats]:
    """Subspace iteration, by a factor where that is thin and else by Chebyshev polynomials."""
    solve = sparse_inverse(walk, np.full(len(even), 1 + _SHIFT)) if is_thin else None
    vectors: Floats = np.random.default_rng(0).standard_normal((len(even), count))
    least = 0.0
    if not solve:
        walk, even, vectors = (x.astype(np.float32) for x in (for_products(walk), even, vectors))

    def step(x: Floats) -> Floats:
        """Scaled so that the unwanted eigenvalues, from −1 to ``least``, lie between −1 and 1."""
        moved = walk @ x
        moved -= even @ (even.T @ moved)
        return np.asarray((2 * moved + (1 - least) * x) / (1 + least))

    for _ in range(_ROUNDS):
        vectors -= even @ (even.T @ vectors)
        if solve:
            vectors = solve(vectors)
        else:
            before, vectors = vectors, step(vectors)
            for _ in range(_DEGREE - 1 if least > 0.5 else 3):
                before, vectors = vectors, 2 * step(vectors) - before
        vectors = linalg.qr(vectors - even @ (even.T @ vectors), mode="economic")[0]
        values, turn = linalg.eigh(vectors.T @ (walk @ vectors))
        vectors, least = vectors @ turn, max(float(values[0]), 0.0)
        still_working()
    return values, vectors
