"""Correspondence analysis (CA) as a sort.

The first axis of a table A is the generalised Fiedler vector (L x = λ D x) of
A · diag(column sums)⁻¹ · Aᵀ, so the steps are those of the spectral sort, without translation.
That matrix is never formed. With S = diag(row sums)^-½ · A · diag(column sums)^-½, the axis is
the second singular vector of S, and λ = 1 − σ².
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from ..._progress import Progress, stage, unobserved
from ...engine._chunks import chunks, stacked, stacks
from ...engine._deflation import EPS, Request
from ...engine._directions import best_order
from ...engine._groups import sizes_of, split
from ...kernel._nodes import M, P, Q, in_preorder
from ...kernel._tree import PQTree, tree_of
from ...kernel._types import Floats, Ints, Matrix
from .._axes import connected_groups, iterated_axes
from .._similarity import divide_rows, is_whole, merge_near_ties
from ._sorting import Sorted, SortInput, unplaced_last

_NOTHING = 64 * EPS  # an inertia that rounding alone can make
_DENSE = 1500  # the largest square array to build
_AXES = 8  # how many tied axes an M-node looks at, to choose its stored order


class Correspondence(NamedTuple):
    tree: PQTree
    groups: Ints  #: per unit, a number that it shares with the units that types connect it to
    scores: Floats  #: per unit, its standard coordinate on its group's first axis, of either sign


def sort_by_ca(data: SortInput, progress: Progress) -> Sorted:
    if not len(data.placed):
        return unplaced_last(data, None)
    table = data.values[data.placed] if len(data.unplaced) else data.values
    found = ca_sort(table, data.tau, progress)
    return unplaced_last(data, found.tree, found.groups, found.scores)


def ca_sort(
    table: Matrix,
    tau: float | None = None,
    progress: Progress = unobserved,
) -> Correspondence:
    """Sort a table that has no negative entry and no empty row."""
    A = sparse.csr_array(table)
    profile = _number_profiles(A)
    # Rows of one profile have one score, and adding them up changes no other.
    copies = np.bincount(profile)
    cells = profile.astype(np.int32), np.arange(len(profile), dtype=np.int32)
    A = sparse.csr_array((np.ones(len(profile)), cells)) @ A
    A.data /= A.data.max()

    n = len(copies)
    groups, scores = connected_groups(A), np.zeros(n)
    group_sizes = np.bincount(groups)
    # All the blocks of one depth take their step together, since there may be thousands.
    place, inner = np.zeros(n, np.intp), []
    rows: Ints = np.arange(n if n > 1 else 0)
    while len(rows):
        starts, block, sizes = np.unique(place[rows], return_inverse=True, return_counts=True)
        report = stage(progress, 1 - len(rows) / n, 1)
        step = _Step(_side_by_side(A, rows, block), sizes, copies[rows], tau, report)
        whole = step.connected[block] & (sizes[block] == group_sizes[groups[rows]])
        scores[rows[whole]] = step.axis[whole]
        kinds, parts = step.divide()
        inner.append(np.column_stack([kinds, starts, starts + sizes]))
        place[rows] += parts - step.starts[block]
        rows = np.argsort(place, kind="stable")
        rows = rows[sizes_of(place)[place[rows]] > 1]
    progress(1.0)

    bounds = np.append(0, np.cumsum(copies[np.argsort(place)]))
    repeated = np.column_stack([np.full(n, P), place, place + 1])[copies > 1]
    nodes = np.concatenate([*inner, repeated])
    nodes[:, 1:] = bounds[nodes[:, 1:]]
    tree = tree_of(np.argsort(place[profile], kind="stable"), in_preorder(nodes), None)
    return Correspondence(tree, groups[profile], scores[profile])


class _Step:
    """One step of the sort for blocks of these ``sizes``, which share no row or column of ``A``."""

    def __init__(
        self, A: Matrix, sizes: Ints, copies: Ints, tau: float | None, progress: Progress
    ) -> None:
        self._sizes, self._copies, self._tau = sizes, copies, tau
        self._block = np.repeat(np.arange(len(sizes)), sizes)
        self.starts = np.cumsum(sizes) - sizes
        component = connected_groups(A)
        self.connected = (
            np.bincount(self._block, component != component[self.starts[self._block]]) == 0
        )
        self._kinds, self.axis = np.full(len(sizes), P), np.zeros(len(copies))
        # What the rows of a block are sorted by, and how near they must be to tie.
        self._key, self._tolerance = component.astype(float), np.zeros(len(copies))
        if self.connected.any():
            self._solve(A, progress)

    def divide(self) -> tuple[Ints, Ints]:
        """The kind of each block's node, and the partition of all rows into their children."""
        block = self._block
        parts = split(self.starts[block], self._key, self._tolerance)
        children = np.add.reduceat(np.sign(sizes_of(parts)), self.starts)
        kinds = np.where((children > 2) | (self._kinds == M), self._kinds, P)
        return kinds, np.where(children[block] > 1, parts, np.arange(len(parts)))

    def _solve(self, A: Matrix, progress: Progress) -> None:
        mass = A.sum(axis=1)
        S = divide_rows(A, np.sqrt(mass))
        S.data /= np.sqrt(A.sum(axis=0))[S.indices]
        trivial = np.sqrt(mass / np.bincount(self._block, mass)[self._block])
        left = self.connected.copy()
        for blocks, rows in stacks(self._sizes, left):
            part, own = S[rows.ravel()], trivial[rows]
            gram = stacked(part @ part.T, np.arange(rows.size).reshape(rows.shape))
            values, vectors = np.linalg.eigh(gram - 2 * own[:, :, None] * own[:, None])
            inertia = np.maximum(values[:, :-3:-1], 0)
            self._take_axes(blocks, rows, inertia, vectors[:, :, -1] / own)
            left[blocks] = (_multiplicity(inertia, self._tau) > 1) & (rows.shape[1] > 2)
            progress(0.0)
        for k in np.flatnonzero(left).tolist():
            rows = self.starts[k] + np.arange(self._sizes[k])
            self._solve_alone(k, rows, _side_by_side(S, rows, np.zeros_like(rows)), mass[rows])
            progress(k / len(left))

    def _solve_alone(self, k: int, rows: Ints, S: Matrix, mass: Floats) -> None:
        """A block that is large, or has a multiple first axis."""
        trivial = np.sqrt(mass / mass.sum())
        inertia, vectors = _leading_axes(S, trivial, self._tau)
        axes = vectors / trivial[:, None]
        self._take_axes(np.array([k]), rows[None], inertia[None], axes.T[:1])
        multiplicity = _multiplicity(inertia, self._tau)
        if multiplicity > 1 and inertia[0] >= _NOTHING:
            order: Ints = np.argsort(axes[:, 0])
            if len(rows) <= _DENSE:
                W = np.triu((S @ S.T).toarray() * np.sqrt(np.outer(mass, mass)), 1)
                order = best_order(W + W.T, axes[:, :multiplicity] / linalg.norm(axes[:, 0]))
            self._kinds[k], self._key[rows], self._tolerance[rows] = M, np.argsort(order), 0

    def _take_axes(self, blocks: Ints, rows: Ints, inertia: Floats, axes: Floats) -> None:
        """Each argument has a row per block."""
        turn = np.where(axes.argmin(axis=1) < axes.argmax(axis=1), 1, -1)
        axes = axes * (turn * (inertia[:, 0] >= _NOTHING))[:, None]
        if self._tau is None:
            gap = np.maximum(inertia[:, 0] - inertia[:, 1], EPS)
            tolerance = np.minimum(1e-10, 1024 * EPS / gap) * abs(axes).max(axis=1)
        else:
            tolerance = self._tau * np.sqrt((self._copies[rows] * axes**2).sum(axis=1))
        self._kinds[blocks], self._tolerance[rows] = Q, tolerance[:, None]
        self._key[rows] = self.axis[rows] = axes


def _multiplicity(inertia: Floats, tau: float | None) -> Any:
    """How many of some falling values tie with the first; for a stack, per row."""
    first = inertia[..., :1]
    near = 1e-10 * np.minimum(first, 1 - first) + _NOTHING if tau is None else tau
    return 1 + (first - inertia[..., 1:] < near).sum(axis=-1)


def _leading_axes(S: Matrix, trivial: Floats, tau: float | None) -> tuple[Floats, Floats]:
    """Falling values of σ² between the trivial 1 and a closing 0, and their left vectors."""
    by_type = S.shape[1] < S.shape[0]
    tall, trivial = (S, S.T @ trivial) if by_type else (S.T.tocsr(), trivial)
    m = tall.shape[1]
    if m <= _DENSE:
        # Sending the trivial axis to −1 keeps it apart from axes of no inertia.
        gram = _gram(tall) - 2 * np.outer(trivial, trivial)
        inertia, vectors = linalg.eigh(gram)
        inertia, vectors = inertia[::-1][:_AXES], vectors[:, ::-1][:, :_AXES]
    else:
        request = Request(lambda values, norm: int(_multiplicity(1 - values, tau)), 2, _AXES)
        vectors = iterated_axes(tall, trivial[:, None], request)
        inertia = np.square(tall @ vectors).sum(axis=0)  # 1 − λ would lose a small inertia
    keep = max(1, int((inertia > _NOTHING).sum()))
    inertia, vectors = np.append(inertia[:keep], 0.0), vectors[:, :keep]
    if by_type:
        vectors = S @ vectors / np.sqrt(np.maximum(inertia[:keep], EPS))
    return inertia, vectors


def _gram(tall: Matrix) -> Floats:
    n, m = tall.shape
    if tall.nnz < 0.1 * n * m:
        return np.asarray((tall.T @ tall).toarray())
    gram = np.zeros((m, m))
    for rows in chunks(np.full(n, m), unobserved):
        strip = tall[rows].toarray()
        gram += strip.T @ strip
    return gram


def _number_profiles(A: Matrix) -> Ints:
    """Per row, a number that it shares with the rows proportional to it."""
    shares = divide_rows(A, A.sum(axis=1))
    if not is_whole(A):
        merge_near_ties(shares.data)
    numbers: dict[bytes, int] = {}
    rows = (
        shares.indices[start:stop].tobytes() + shares.data[start:stop].tobytes()
        for start, stop in pairwise(A.indptr.tolist())
    )
    return np.array([numbers.setdefault(row, len(numbers)) for row in rows])


def _side_by_side(A: Matrix, rows: Ints, block: Ints) -> Matrix:
    """Some rows, in which each block has its own columns, for the types that occur in it."""
    part = A if np.array_equal(rows, np.arange(A.shape[0])) else A[rows]
    if block[-1] == 0 and part.nnz > A.shape[1]:  # one large block, which needs no sorting
        occurs = np.zeros(A.shape[1], bool)
        occurs[part.indices] = True
        column = (np.cumsum(occurs, dtype=np.int32) - 1)[part.indices]
    else:
        cells = np.repeat(block * A.shape[1], np.diff(part.indptr)) + part.indices
        column = np.unique(cells, return_inverse=True)[1].astype(np.int32)
    return sparse.csr_array((part.data, column, part.indptr), (len(rows), column.max() + 1))
