"""The low end of a Laplacian's spectrum. No solver wins everywhere, so `lowest_pairs` chooses.

Every solver works away from the known null vectors, so its first value is the Fiedler value.
An iteration may spend about what a factor would cost, and then hands over to that factor. So a
wrong choice takes about twice as long as the right one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph

from ..kernel._types import Floats, Matrix
from ..kernel._validate import MAX_DENSE_UNITS
from ._criteria import linked_pairs
from ._deflation import (
    EPS,
    Budget,
    NotConverged,
    Operator,
    Pairs,
    Problem,
    Request,
    Solver,
    TooMany,
    iterated_pairs,
)
from ._factors import banded_inverse, dense_inverse, factor_work, sparse_inverse
from ._groups import inverse
from ._iterations import davidson, inverse_lanczos, lanczos, lies_above
from ._memory import check_memory
from ._threads import threads_for

__all__ = ["EPS", "SMALL", "Pairs", "Request", "factor_budget", "lowest_pairs", "stacked_pairs"]

#: Blocks up to this size always go to the dense solver: a Krylov space would fill them.
SMALL = 32

_NARROW = 40  # the widest band that is quicker to factor as a band
_LONG_ROW = 50  # links, from which a step costs little more than its product
_COMPACT = 8  # the length below which a graph is iterated on without asking about a factor
_FREE_STEPS = 100  # a run may take these before anyone asks what a factor would cost
_USUAL_STEPS = 400  # a run's, where no few links cut the graph in two
_SPARE_PAIRS = 17
_TINY_VALUE, _TINY_GAP = 1e-4, 1e-7  # as shares of ‖L‖

# Why a block goes to the dense solver, and what the user can do about it.
_ASKED = "lrg=False asks for it; leave lrg out"
_FAILED = "no iterative solver converged; split the block, or leave out its weakest links"
_TOO_MANY = "too many eigenvectors are needed for an iterative solver; spectrsort needs only a few"

Candidates = Iterator[Callable[[], Solver]]


def lowest_pairs(
    W: Matrix, request: Request, iterative: bool | None, null: Floats | None = None
) -> Pairs:
    """Eigenpairs of the Laplacian of ``W``, orthogonal to ``null`` (by default, to ones).

    ``W`` has an empty diagonal and is left as it is. An iteration makes no copy of a dense one.
    """
    n = W.shape[0]
    null = np.full((n, 1), n**-0.5) if null is None else null
    if not sparse.issparse(W) and n > SMALL and 10 * np.count_nonzero(W) < n * n:
        W = sparse.csr_array(W)
    degree = W.sum(axis=1)
    problem = Problem(laplacian_operator(W, degree), 2 * float(degree.max()) or 1.0, null, request)
    if iterative is None:
        iterative = n > (300 if sparse.issparse(W) else 800)
    if not iterative or n <= SMALL:
        with threads_for(n):
            return _dense(W, degree, problem, _ASKED)
    try:
        if sparse.issparse(W):
            return _sparse_pairs(W, degree, problem)
        return iterated_pairs(problem, _dense_solvers(W, degree, problem))
    except TooMany:
        problem, reason = problem._replace(request=request._replace(start=n)), _TOO_MANY
    except NotConverged:
        reason = _FAILED
    return _dense(W, degree, problem, reason)


def stacked_pairs(W: Floats) -> tuple[Floats, Floats, Floats]:
    """Values, vectors and norm bounds for a stack of small blocks of one size, in one call."""
    n, degree = W.shape[1], W.sum(axis=2)
    norm = 2 * degree.max(axis=1)
    norm[norm == 0] = 1
    L = (1.5 * norm / n)[:, None, None] - W  # lifts the null vector above the rest
    L[:, np.arange(n), np.arange(n)] += degree
    with threads_for(n):
        values, vectors = np.linalg.eigh(L)
    return values[:, :-1], vectors[:, :, :-1], norm


def factor_budget(graph: Callable[[], Matrix]) -> Budget:
    """Lets two runs of an iteration on a sparse graph cost about as much as its factor would."""

    @cache
    def most_steps() -> float:
        W = graph()
        per_step = W.nnz + 4 * W.shape[0]
        # A factor's multiplications go twice as fast. Ordering and solving cost 200 steps more.
        as_steps = factor_work(W) / 2 / per_step + 200
        return float(min(as_steps / 2, 10 * W.shape[0]))

    return lambda steps: steps <= _FREE_STEPS or steps <= most_steps()


def laplacian_operator(W: Matrix, degree: Floats) -> Operator:
    if sparse.issparse(W) or not (W.flags.c_contiguous or W.flags.f_contiguous):
        return lambda x: degree * x - W @ x
    by_columns = W.T if W.flags.c_contiguous else W  # BLAS would copy any other layout
    return lambda x: linalg.blas.dsymv(-1.0, by_columns, x, 1.0, degree * x)  # reads one triangle


def _sparse_pairs(W: Matrix, degree: Floats, problem: Problem) -> Pairs:
    """Number linked units close together. That shows a band, and keeps a product in the cache."""
    n = len(degree)
    if W.nnz > _LONG_ROW * n and np.diff(W.indptr).max() > max(n / 16, 2 * _NARROW):
        # No numbering brings so many links close, and trying would cost 20 steps.
        return iterated_pairs(problem, _iterate_or_factor(W, degree, problem, length=1))
    order = csgraph.reverse_cuthill_mckee(W, symmetric_mode=True)
    place, rows, degree = inverse(order), W[order], degree[order]
    W = sparse.csr_array((rows.data, place[rows.indices], rows.indptr.astype(np.int32)), W.shape)
    problem = problem._replace(operator=laplacian_operator(W, degree), null=problem.null[order])
    pairs = iterated_pairs(problem, _renumbered_solvers(W, degree, problem))
    return pairs._replace(vectors=pairs.vectors[place])


def _renumbered_solvers(W: Matrix, degree: Floats, problem: Problem) -> Candidates:
    linked = np.flatnonzero(np.diff(W.indptr))
    reach = linked - np.minimum.reduceat(W.indices, W.indptr[linked])  # left of the diagonal
    if (width := int(reach.max(initial=1))) <= _NARROW:
        yield lambda: partial(inverse_lanczos, banded_inverse(W, _shifted(degree, problem), width))
    # The mean depends less on where the walk began, but overlooks a hub, which is one long row.
    breadth = max(reach.clip(0).sum(dtype=float) / len(degree), width / 4)
    length = len(degree) / breadth
    yield from _iterate_or_factor(W, degree, problem, length)


def _iterate_or_factor(W: Matrix, degree: Floats, problem: Problem, length: float) -> Candidates:
    """A step carries news along one link, so a graph of a great ``length`` in links needs many."""
    budget = factor_budget(lambda: W)
    if length < _COMPACT or budget(int(_USUAL_STEPS + 5 * length)):
        yield lambda: _iteration(W, degree, problem, budget)
    yield lambda: partial(inverse_lanczos, sparse_inverse(W, _shifted(degree, problem)))


def _dense_solvers(W: Floats, degree: Floats, problem: Problem) -> Candidates:
    n = len(degree)
    yield lambda: _iteration(W, degree, problem, lambda steps: steps <= 40 + n // 50)
    check_memory(8 * n * n, f"factoring a block of {n:,} units", _FAILED)
    yield lambda: partial(inverse_lanczos, dense_inverse(W, _shifted(degree, problem)))


def _shifted(degree: Floats, problem: Problem) -> Floats:
    """The diagonal, raised just enough to make the Laplacian definite despite rounding."""
    return degree + 64 * EPS * problem.norm


def _iteration(W: Matrix, degree: Floats, problem: Problem, budget: Budget) -> Solver:
    """Davidson takes fewer steps than Lanczos where degrees differ, and more work in each."""
    product_dominates = not sparse.issparse(W) or W.nnz > _LONG_ROW * len(degree)
    is_uneven = degree.max() > 10 * degree.min()
    if (product_dominates or is_uneven) and _suits_davidson(degree, problem, budget):
        return partial(davidson, problem.operator, degree.clip(EPS * problem.norm), budget)
    return partial(lanczos, problem.operator, budget)


def _suits_davidson(degree: Floats, problem: Problem, budget: Budget) -> bool:
    """Davidson would settle on a barely linked unit, and miss a weak cut with a lower eigenvalue.

    So it is safe if there is no such unit, or no such cut. The normalised Laplacian shows the cuts.
    """
    if degree.min() > 1e-7 * problem.norm:
        return True
    if not degree.all():
        return False
    root = np.sqrt(degree)

    def normalised(x: Floats) -> Floats:
        return problem.operator(x / root) / root

    return lies_above(normalised, root / linalg.norm(root), 1e-3, budget)


def _dense(W: Matrix, degree: Floats, problem: Problem, reason: str) -> Pairs:
    """LAPACK, which is exact to rounding whatever the spectrum."""
    _, norm, null, request = problem
    n, available = len(degree), len(degree) - null.shape[1]
    if sparse.issparse(W) and n > MAX_DENSE_UNITS:
        raise ValueError(
            f"a block of {n:,} units is past the dense eigensolver's limit of "
            f"{MAX_DENSE_UNITS:,}, and {reason}"
        )

    def lifted(arrays: int) -> Floats:
        """The Laplacian, with its null vectors lifted above the rest, for LAPACK to overwrite."""
        check_memory(arrays * 8 * n * n, f"the dense eigensolver on {n:,} units", reason)
        L = W.toarray() if sparse.issparse(W) else np.array(W, order="C")
        L *= -1
        np.fill_diagonal(L, degree)
        return np.asarray(linalg.blas.dsyrk(1.5 * norm, null, 1.0, L.T, lower=1, overwrite_c=1))

    eigh = partial(linalg.eigh, overwrite_a=True, check_finite=False)
    # Where reducing the matrix is the main cost, spare vectors come almost free.
    some = max(request.start, _SPARE_PAIRS if n > 300 else 4)
    if 4 * some < available:
        try:
            values, vectors = eigh(lifted(arrays=1), subset_by_index=(0, some - 1))
            if len(values) == some and request.is_met(values, norm, available):
                return _unmixed(W, Pairs(values, vectors, norm, 0.0))
        except linalg.LinAlgError:  # LAPACK's subset driver can fail on tight clusters
            pass
    values, vectors = eigh(lifted(arrays=3), driver="evd")
    return _unmixed(W, Pairs(values[:available], vectors[:, :available], norm, 0.0))


def _unmixed(W: Matrix, pairs: Pairs) -> Pairs:
    """Part the vectors of tiny, close values, which errors in proportion to ‖L‖ have mixed.

    Summed link by link, as Σ w_ij (x_i − x_j)², their quadratic form has no such errors.
    """
    values, vectors, norm, _ = pairs
    tiny = np.count_nonzero(values[:_SPARE_PAIRS] < _TINY_VALUE * norm)
    if tiny < 2 or values[1] - values[0] > _TINY_GAP * norm:
        return pairs
    basis, form = vectors[:, :tiny], np.zeros((tiny, tiny))
    for i, j, weight in linked_pairs(W):
        steps = basis[i] - basis[j]
        form += (steps.T * weight) @ steps
    values[:tiny], turn = np.linalg.eigh(form)
    vectors[:, :tiny] = basis @ turn
    return pairs
