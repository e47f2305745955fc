"""A similarity that the user gives as a function."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from .._progress import Progress
from ..engine._deflation import EPS
from ..engine._memory import check_memory
from ..engine._storage import DENSE_SORT_MATRICES
from ..kernel._types import Floats, Ints, Matrix
from ..kernel._validate import as_similarity, check_dense_size, off_diagonal_range

_NEAR = 1e-3  # of the range: a distance computed from products is not quite 0 between twins


def own_similarity(
    function: Callable[..., Any], values: Matrix, placed: Ints, progress: Progress
) -> tuple[Matrix, float]:
    """The matrix, and the precision in which the function gave it.

    The function sees only the ``placed`` rows, since many are undefined for empty ones.
    """
    table, n, k = values[placed], values.shape[0], len(placed)
    if not k:
        return sparse.csr_array((n, n)), EPS
    by_pairs = _takes_two(function)
    if by_pairs:
        check_dense_size(k, "the similarity function is called for every pair of units")
    if by_pairs or not sparse.issparse(table):  # of a sparse table, the result may be sparse too
        way_out = 'seriate fewer units, or use method="ca" and leave out the similarity'
        check_memory((1 + DENSE_SORT_MATRICES) * 8 * k * k, f"comparing {k:,} units", way_out)
    result = _by_pairs(function, table, progress) if by_pairs else function(table)
    wanted = f"the similarity function must return a symmetric {k} × {k} matrix"
    try:
        checked = as_similarity(result)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{wanted}: {error}") from error
    F = checked.values
    if F.shape[0] != k:
        raise ValueError(f"{wanted}, a row per unit with finds; it gave shape {F.shape}")
    if _gives_distances(F, None if by_pairs else function, table):
        turned = "lambda a, b: -f(a, b)" if by_pairs else "lambda table: -f(table)"
        raise ValueError(
            "the similarity function returns distances: it gives identical rows its least value, "
            f"and a similarity gives them its greatest. Turn its sign, as in similarity={turned}"
        )
    if k == n:
        return F.copy(), checked.eps
    spread = sparse.eye_array(n, format="csr")[:, placed]
    return as_similarity(spread @ F @ spread.T).values, checked.eps


def _gives_distances(F: Matrix, of_table: Callable[..., Any] | None, table: Matrix) -> bool:
    """Whether ``F`` is least between identical rows.

    A function of the whole table may simply have emptied the diagonal, as for a graph. So it is
    asked again, with the two rows that it gave the most made identical.
    """
    own, (low, high) = float(F.diagonal().max()), off_diagonal_range(F)
    least = own + _NEAR * (high - own)
    if len(F.diagonal()) < 2 or high <= own or own - low > least - own:
        return False
    if of_table is None:
        return True
    i, j = divmod(int(F.argmax()), F.shape[0])
    rows = np.arange(F.shape[0])
    rows[j] = i
    try:
        with np.errstate(all="ignore"):
            return bool(as_similarity(of_table(table[rows])).values[i, j] <= least)
    except (ArithmeticError, ValueError):  # it is undefined for twins, as 1 / distance is
        return False


def _takes_two(function: Callable[..., Any]) -> bool:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # some built-in functions have no signature
        return False
    return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters) == 2


def _by_pairs(function: Callable[..., Any], table: Matrix, progress: Progress) -> Floats:
    n = table.shape[0]
    rows, F = table.toarray() if sparse.issparse(table) else table, np.empty((n, n))
    is_single = False
    for i in range(n):
        row = [function(other, rows[i]) for other in rows[: i + 1]]
        F[i, : i + 1] = F[: i + 1, i] = row
        is_single = is_single or np.float32 in set(map(type, row))
        progress(((i + 1) / n) ** 2)
    with np.errstate(over="ignore"):
        single = F.astype(np.float32) if is_single else F
    return single if np.array_equal(single, F) else F
