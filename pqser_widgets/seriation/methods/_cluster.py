"""Average linkage with optimal leaf ordering, which suits clusters better than a gradient.

Of the dendrogram's orders, the optimal one has the shortest path from neighbour to neighbour
(Bar-Joseph, Gifford and Jaakkola, 2001).
"""

from __future__ import annotations

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from ..._progress import Progress, stage, unobserved
from ..._text import refusal
from ...engine._blocks import power_of_two
from ...engine._chunks import chunks
from ...engine._criteria import reordered
from ...engine._memory import check_memory
from ...kernel._nodes import P
from ...kernel._tree import PQTree, flat, leaf, tree_of
from ...kernel._types import Floats, Ints, Matrix
from ...kernel._validate import densified, off_diagonal_range
from .._linkage import similarity_of_twins, spans, tree_from_linkage
from ._sorting import Sorted, SortInput, connected_groups, unplaced_last

#: The leaf ordering takes n³ / 3 steps, which is about a minute at this size.
MAX_CLUSTER_UNITS = 5_000

# SciPy's leaf ordering cannot be interrupted, and its time can grow as n⁴: under a second at this
# size, and minutes at 2,000 units.
_SCIPY_UNITS = 500
_MATRICES = 4  # of n × n numbers, in use at once


def check_cluster_size(n: int) -> None:
    if n > MAX_CLUSTER_UNITS:
        raise refusal(
            f"{n:,} units are past the limit of {MAX_CLUSTER_UNITS:,} for clustering; use ",
            {"method": "auto"},
        )
    check_memory(_MATRICES * 8 * n * n, f"clustering {n:,} units", "seriate fewer units")


def sort_by_clusters(data: SortInput, progress: Progress) -> Sorted:
    """A dendrogram for each connected group, under one P-node: nothing says which to join first."""
    n = len(data.placed)
    if not n:
        return unplaced_last(data, None)
    check_cluster_size(n)
    F = reordered(data.exact_similarity(stage(progress, 0, 0.1)), data.placed)
    floor = off_diagonal_range(F)[0] if n > 1 else 0.0
    parts = connected_groups(F, np.arange(n), floor)
    frontier, groups, scores = np.empty(n, np.intp), np.empty(n, np.intp), np.empty(n)
    inner, start = [np.array([[P, 0, n]])[: int(len(parts) > 1)]], 0
    for number, units in enumerate(parts):
        stop = start + len(units)
        tree = flat(cluster_sort(reordered(F, units), stage(progress, start / n, stop / n)))
        frontier[start:stop], groups[units] = units[tree.frontier], number
        scores[frontier[start:stop]] = (np.arange(len(units)) + 0.5) / len(units)
        inner.append(tree.inner + np.array([0, start, start]))
        start = stop
    found = unplaced_last(data, tree_of(frontier, np.vstack(inner), None), groups, scores)
    return found._replace(floor=0.0 if data.kind == "dissimilarity" else floor, middle=0.5)


def cluster_sort(F: Matrix, progress: Progress = unobserved) -> PQTree:
    """The dendrogram of a checked similarity, stored in the optimal order of its leaves."""
    n = F.shape[0]
    if n == 1:
        return leaf(0)
    check_cluster_size(n)
    distances = squareform(densified(F, "clustering compares every pair"), checks=False)
    top = similarity_of_twins(F)
    # SciPy orders the leaves in float32, so the distances must be near 1. This rounds none of them.
    scale = power_of_two(np.array(max(top, -distances.min())))
    distances = top / scale - distances / scale
    Z = hierarchy.linkage(distances, "average", optimal_ordering=n <= _SCIPY_UNITS)
    tree = tree_from_linkage(Z)
    if n <= _SCIPY_UNITS:
        return tree
    leaves = tree.frontier()
    distances = reordered(squareform(distances), leaves)
    return flat(tree).stored_as(leaves[shortest_path(distances, Z, progress)])


def shortest_path(D: Floats, Z: Floats, progress: Progress = unobserved) -> Ints:
    """The optimal order of the leaves of ``Z``, numbered here and in ``D`` as they stand in it.

    ``length[u, w]`` is that of the shortest path from u to w through all of the least cluster that
    holds both. Such a path ends one half of the cluster at some m, and enters the other at some k.
    """
    n, children = len(D), Z[:, :2].astype(np.intp)
    start, size = spans(children)
    run = [slice(first, first + count) for first, count in zip(start, size, strict=True)]
    length = np.zeros((n, n))

    def ends(cluster: int) -> list[tuple[slice, slice]]:
        """Where a path through the cluster can start, and where it can then end."""
        if cluster < n:
            return [(run[cluster], run[cluster])]
        one, other = children[cluster - n]
        return [(run[one], run[other]), (run[other], run[one])]

    work = np.cumsum(size[children].prod(axis=1) * size[n:].astype(float))
    for row, (left, right) in enumerate(children):
        here, there = run[left], run[right]
        done = float(work[row - 1] / work[-1]) if row else 0.0
        for u, m in ends(left):
            length[u, there] = _min_plus(length[u, m], D[m, there], progress, done)
        to_entry = length[here, there].copy()
        for k, w in ends(right):
            entries = to_entry[:, k.start - there.start : k.stop - there.start]
            length[here, w] = _min_plus(entries, length[k, w], progress, done)
        length[there, here] = length[here, there].T

    def least(cost: Floats, rows: slice, columns: slice) -> tuple[int, int]:
        i, j = divmod(int(cost.argmin()), cost.shape[1])
        return rows.start + i, columns.start + j

    def far_side(cluster: int, end: int) -> slice:
        return next(far for near, far in ends(cluster) if near.start <= end < near.stop)

    halves = ends(2 * n - 2)[0]
    order, pending = [], [(2 * n - 2, *least(length[halves], *halves))]
    while pending:
        cluster, first, last = pending.pop()
        if cluster < n:
            order.append(first)
            continue
        early, late = children[cluster - n][:: 1 if first < last else -1]
        m, k = far_side(early, first), far_side(late, last)
        leaving, entering = least(length[first, m, None] + D[m, k] + length[k, last], m, k)
        pending += [(late, entering, last), (early, first, leaving)]
    return np.array(order)


def _min_plus(A: Floats, B: Floats, progress: Progress, done: float) -> Floats:
    """The matrix product, with min in place of + and + in place of ×."""
    product = np.full((len(A), B.shape[1]), np.inf)
    for inner in chunks(np.full(len(B), B.shape[1]), unobserved):
        part = np.ascontiguousarray(B[inner])
        for rows in chunks(np.full(len(A), part.size), lambda _: progress(done)):
            np.minimum(product[rows], (A[rows, inner, None] + part).min(axis=1), out=product[rows])
    return product
