"""Similarities between the rows of a table.

The sort compares entries exactly, so similarities that are equal on paper must come out equal.
For whole numbers each measure is one division of two exact integers. For anything else, values
that differ by rounding alone are merged afterwards.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from .._progress import Progress, unobserved
from .._text import refusal
from ..engine._blocks import power_of_two
from ..engine._chunks import chunks
from ..engine._deflation import EPS
from ..engine._memory import check_memory, filled_in, lack_of_memory
from ..engine._rounding import ROUNDING
from ..engine._storage import DENSE_SORT_MATRICES
from ..kernel._types import Bools, Floats, Ints, Matrix
from ..kernel._validate import (
    MAX_DENSE_UNITS,
    off_diagonal_range,
    row_of_entries,
)
from ._measures import SIMILARITIES

#: The most pairs of units with a type in common, counted once per type, in a table that has
#: too many rows for a dense similarity.
MAX_SHARED_PAIRS = 200_000_000

#: The similarities for measurements. To them 0 is a value like any other, so a row of zeros is a
#: unit like any other, entries may be negative, and the similarity is dense whatever the table is.
OF_MEASUREMENTS = tuple(name for name, each in SIMILARITIES.items() if each.of_measurements)

_SPARSE_BYTES = 56  # per stored entry, to build a sparse similarity and to sort it
_PIECE = 2**20  # numbers in a temporary array


class _Measure(NamedTuple):
    rows: Matrix  #: the table, as ``overlap`` wants it
    overlap: Callable[[Matrix, Matrix], Matrix]  #: of each row of one table with each of another
    finish: Callable[[Floats, Ints, Ints], Floats]  #: the similarity, from overlap, row and column
    exact: bool
    error_scale: float = 0.0  #: rounding errors go with this, if it exceeds the value itself


def similarity_of(A: Matrix, name: str, progress: Progress = unobserved) -> Matrix:
    """The similarity called ``name``.

    One for finds is sparse if ``A`` is, and under it an empty row resembles nothing.
    """
    is_dense = name in OF_MEASUREMENTS or not sparse.issparse(A)
    check_similarity_size(A, name)
    if is_dense and sparse.issparse(A) and A.shape[1] <= max(A.shape[0], _PIECE // A.shape[0]):
        A = A.toarray()  # it takes no more room than the similarity, and rounds less
    with np.errstate(over="ignore", invalid="ignore"):
        measure = MEASURES[name](A)
        compute = _dense_similarity if is_dense else _sparse_similarity
        F: Matrix = compute(measure, progress)
    if not np.isfinite(entries(F)).all():
        raise ValueError(f'the table\'s entries are too large for "{name}"; rescale it')
    if not measure.exact:
        once_each = F.data.copy() if sparse.issparse(F) else _upper_triangle(F)
        merge_near_ties(entries(F).reshape(-1), measure.error_scale, progress, once_each)
    if sparse.issparse(F):
        F.eliminate_zeros()
    return F


def from_dissimilarity(D: Matrix) -> Floats:
    """The greatest dissimilarity less each one. That can round different entries into ties."""
    F = negated(D)
    F -= off_diagonal_range(F)[0]
    return F


def negated(D: Matrix) -> Floats:
    """A similarity whose entries rank exactly as those of a dissimilarity do, in reverse."""
    n = D.shape[0]
    check_memory(8 * n * n, f"the similarity of {n:,} units", "seriate fewer units")
    return 0.0 - filled_in(D, "every zero dissimilarity becomes a large similarity")


def check_similarity_size(A: Matrix, name: str = "") -> None:
    """Refuse a table whose similarity, with the sorting of it, is past a limit or the memory."""
    n, what = A.shape[0], f"comparing {A.shape[0]:,} units"
    if name in OF_MEASUREMENTS or not sparse.issparse(A):
        problem = lack_of_memory((1 + DENSE_SORT_MATRICES) * 8 * n * n, what)
        if n > MAX_DENSE_UNITS:
            problem = f"{n:,} units are past the limit of {MAX_DENSE_UNITS:,} for a dense matrix"
    else:
        partners = _partners(A)
        problem = lack_of_memory(_SPARSE_BYTES * np.minimum(partners, n).sum(), what)
        if n > MAX_DENSE_UNITS and (pairs := int(partners.sum())) > MAX_SHARED_PAIRS:
            problem = (
                f"the {n:,} units share a type {pairs:,} times, past the limit of "
                f"{MAX_SHARED_PAIRS:,} for a sparse similarity"
            )
    if problem and name in OF_MEASUREMENTS:
        raise ValueError(f"{problem}: seriate fewer units, or a graph of their nearest neighbours")
    if problem:
        raise refusal(
            f"{problem}: ",
            {"method": "ca"},
            " orders a table without its similarity, but criteria and conflicts need it",
        )


def entries(A: Matrix) -> Floats:
    """What a matrix stores, without a copy."""
    return np.asarray(A.data if sparse.issparse(A) else A)


def is_binary(A: Matrix) -> bool:
    values = entries(A)
    return bool(((values == 0) | (values == 1)).all())


def is_whole(A: Matrix) -> bool:
    return bool((entries(A) == np.rint(entries(A))).all())


def constant_rows(A: Matrix) -> Bools:
    """Which rows have one value throughout, and so no correlation with any other."""
    if sparse.issparse(A):
        return np.asarray((A.min(axis=1).toarray() == A.max(axis=1).toarray()).ravel())
    return np.asarray(A.min(axis=1) == A.max(axis=1))


def divide_rows(A: Matrix, divisors: Floats) -> Matrix:
    """Each row over its divisor, correctly rounded. A divisor of 0 leaves the row alone."""
    divisors = np.where(divisors == 0, 1, divisors)
    if not sparse.issparse(A):
        return A / divisors[:, None]
    return sparse.csr_array((A.data / divisors[row_of_entries(A)], A.indices, A.indptr), A.shape)


def _dot(A: Matrix) -> _Measure:
    exact = is_whole(A) and (A * A).sum(axis=1).max() < 2**53
    return _Measure(A, _products, lambda product, i, j: product, exact)


def _brainerd_robinson(A: Matrix) -> _Measure:
    # 200 − Σ|p − q| over percentages is 200 Σ min(p, q) over shares.
    totals = A.sum(axis=1)
    exact = is_whole(A) and totals.max() ** 2 * (A.shape[1] + 32) < 2**50

    def finish(common: Floats, i: Ints, j: Ints) -> Floats:
        if not exact:
            return 200 * np.clip(common, 0, 1)
        denominator = totals[i] * totals[j]
        return _ratio(200 * abs(np.rint(common * denominator)), denominator)

    return _Measure(divide_rows(A, totals), _minima, finish, exact, 200)


def _jaccard(A: Matrix) -> _Measure:
    present = (A != 0).astype(np.float64)
    types = present.sum(axis=1)
    return _Measure(
        present, _products, lambda both, i, j: _ratio(both, types[i] + types[j] - both), True
    )


def _cosine(A: Matrix) -> _Measure:
    exact = is_whole(A) and (A * A).sum(axis=1).max() < 2**26
    if not exact:
        A = divide_rows(A, abs(A).sum(axis=1))  # so that squares neither overflow nor vanish
    squares = (A * A).sum(axis=1)

    def finish(product: Floats, i: Ints, j: Ints) -> Floats:
        return np.copysign(np.sqrt(_ratio(product**2, squares[i] * squares[j])), product)

    return _Measure(A, _products, finish, exact, float(entries(A).min(initial=0) < 0))


def _euclidean(A: Matrix) -> _Measure:
    largest = float(abs(entries(A)).max(initial=0))
    exact = is_whole(A) and 4 * A.shape[1] * largest * largest < 2**53
    scale = float(power_of_two(np.array(largest)))  # so that squares neither overflow nor vanish
    A = divide_rows(A, np.full(A.shape[0], scale))
    squares = (A * A).sum(axis=1)

    def from_squares(squared: Floats, i: Ints, j: Ints) -> Floats:
        return 0.0 - scale * np.sqrt(squared)

    def from_products(product: Floats, i: Ints, j: Ints) -> Floats:
        both = squares[i] + squares[j]
        squared = both - 2 * product
        return from_squares(squared * (squared > (0 if exact else ROUNDING) * both), i, j)

    # A difference keeps the last-digit errors of the two entries, however small it is.
    error_scale = largest * (8 * EPS / ROUNDING)
    if sparse.issparse(A):
        return _Measure(A, _products, from_products, exact, error_scale)
    return _Measure(A, partial(cdist, metric="sqeuclidean"), from_squares, exact, error_scale)


def _correlation(A: Matrix) -> _Measure:
    """A constant row gets 0 throughout."""
    m = A.shape[1]
    A = divide_rows(A, power_of_two(abs(A).sum(axis=1)))
    if not sparse.issparse(A):
        A = A - A.mean(axis=1, keepdims=True)
    sums = A.sum(axis=1)
    spread = np.sqrt(abs(m * (A * A).sum(axis=1) - sums**2)) * ~constant_rows(A)

    def finish(product: Floats, i: Ints, j: Ints) -> Floats:
        both = spread[i] * spread[j]
        return np.clip(_ratio((m * product - sums[i] * sums[j]) * (both > 0), both), -1, 1)

    return _Measure(A, _products, finish, False, 1)


MEASURES = {
    "dot": _dot,
    "brainerd-robinson": _brainerd_robinson,
    "jaccard": _jaccard,
    "cosine": _cosine,
    "euclidean": _euclidean,
    "correlation": _correlation,
}


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    return np.asarray(numerator / np.where(denominator == 0, 1, denominator))


def _products(some: Matrix, others: Matrix) -> Matrix:
    return some @ others.T


def _minima(some: Matrix, others: Matrix) -> Matrix:
    if not sparse.issparse(some):
        return (
            some.sum(axis=1)[:, None] + others.sum(axis=1) - cdist(some, others, "cityblock")
        ) / 2
    holders = others.T[some.indices]  # for each entry, the units that have its type
    holders.data = np.minimum(holders.data, some.data[row_of_entries(holders)])
    per_row = sparse.csr_array(
        (np.ones(some.nnz), np.arange(some.nnz), some.indptr), (some.shape[0], some.nnz)
    )
    return per_row @ holders


def _partners(A: Matrix) -> Floats:
    """Per row of a sparse table, the sum over its types of the units that have them."""
    return np.asarray((A != 0) @ np.bincount(A.indices, minlength=A.shape[1]).astype(np.float64))


def _dense_similarity(measure: _Measure, progress: Progress) -> Floats:
    n, m = measure.rows.shape
    F, unit = np.empty((n, n)), np.arange(n)
    for rows in chunks((n - unit) * (1 + m // 64), progress):
        rest = slice(rows.start, n)
        overlap = measure.overlap(measure.rows[rows], measure.rows[rest])
        overlap = overlap.toarray() if sparse.issparse(overlap) else overlap
        strip = measure.finish(overlap, unit[rows, None], unit[rest])
        corner = strip[:, : len(strip)]
        corner[:] = np.triu(corner) + np.triu(corner, 1).T
        F[rows, rest], F[rest, rows] = strip, strip.T
    return F


def _sparse_similarity(measure: _Measure, progress: Progress) -> Matrix:
    by_type, parts = measure.rows.tocsc(), []
    for rows in chunks(_partners(measure.rows), progress):
        strip = sparse.csr_array(measure.overlap(measure.rows[rows], by_type))
        strip.data = measure.finish(strip.data, row_of_entries(strip) + rows.start, strip.indices)
        parts.append(strip.sorted_indices())
    return sparse.csr_array(sparse.vstack(parts, format="csr"))


def _upper_triangle(F: Floats) -> Floats:
    return np.concatenate([row[i:] for i, row in enumerate(F)])


def merge_near_ties(
    values: Floats,
    error_scale: float = 0.0,
    progress: Progress = unobserved,
    levels: Floats | None = None,
) -> None:
    """Make values equal where only rounding parts them. A fixed grid would cut through some.

    ``levels``, if given, holds every one of the values, and is used up.
    """
    levels = values.copy() if levels is None else levels
    for part in (*_pieces(values), *_pieces(levels)):
        part[abs(part) < ROUNDING * error_scale] = 0
    low, high = _runs_of_near_ties(levels, error_scale)
    for part in _pieces(values) if len(low) else ():
        run = np.searchsorted(high[:-1], part)
        inside = (low[run] <= part) & (part <= high[run])
        part[inside] = low[run[inside]]
        progress(1.0)  # for the chance to be stopped


def _runs_of_near_ties(levels: Floats, error_scale: float) -> tuple[Floats, Floats]:
    """The two ends of each run of different values in which neighbours nearly tie."""
    levels.sort()
    steps = []
    for lower, upper in zip(_pieces(levels[:-1]), _pieces(levels[1:]), strict=True):
        near = (upper > lower) & (upper - lower < ROUNDING * np.maximum(abs(upper), error_scale))
        steps.append(np.stack([lower[near], upper[near]]))
    lower, upper = np.concatenate(steps, axis=1)
    if not len(lower):
        return lower, upper
    breaks = lower[1:] != upper[:-1]
    return lower[np.append(True, breaks)], upper[np.append(breaks, True)]


def _pieces(values: Floats) -> list[Floats]:
    return np.array_split(values, 1 + len(values) // _PIECE)
