"""From a SciPy linkage to a tree, and from an order to a SciPy linkage.

A linkage of n units has a row per merge: the two clusters, their distance and the new cluster's
size. Units are the clusters 0 to n − 1, and row k makes the cluster n + k.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._progress import Progress, unobserved
from ..engine._chunks import chunks
from ..engine._criteria import reordered
from ..engine._rounding import ROUNDING
from ..kernel._nodes import P, in_preorder
from ..kernel._tree import PQTree, flat, tree_of
from ..kernel._types import Floats, Ints, Matrix
from ..kernel._validate import as_labels, off_diagonal_range

_FAR_DIAGONAL = 1000  # times the other entries, from which a diagonal is no scale for them


def tree_from_linkage(Z: ArrayLike, labels: Iterable[object] | None = None) -> PQTree:
    """A dendrogram as a `PQTree`, which holds every order of its leaves.

    Each merge is a P-node. Merges that a dendrogram draws as one bar, since they have the same
    height, are one node.

    Parameters
    ----------
    Z : array of n − 1 rows and 4 columns
        As ``scipy.cluster.hierarchy.linkage`` returns it.
    labels : list, optional
        The units' names, in the order of the rows that were clustered.

    Examples
    --------
    >>> from scipy.cluster.hierarchy import linkage
    >>> tree_from_linkage(linkage([[0.0], [7.0], [1.0], [9.0]]))
    P(P(0 2) P(1 3))
    """
    children, height = _checked(Z)
    n = len(children) + 1
    names = as_labels(labels, n)
    start, size = spans(children)
    frontier = np.argsort(start[:n])
    parent_height = np.full(2 * n - 1, np.nan)
    parent_height[children] = height[:, None]
    is_own_bar = ~np.isclose(height, parent_height[n:], rtol=ROUNDING, atol=0)
    inner = np.column_stack([np.full(n - 1, P), start[n:], start[n:] + size[n:]])[is_own_bar]
    return tree_of(frontier, in_preorder(inner), None if names is None else names[frontier])


def spans(children: Ints) -> tuple[Ints, Ints]:
    """Per cluster of a linkage, where its leaves start in the dendrogram, and how many they are."""
    n, pairs = len(children) + 1, children.tolist()
    start, size = [0] * (2 * n - 1), [1] * n
    for left, right in pairs:
        size.append(size[left] + size[right])
    for cluster, (left, right) in reversed(list(enumerate(pairs, n))):
        start[left], start[right] = start[cluster], start[cluster] + size[left]
    return np.array(start), np.array(size)


def _checked(Z: ArrayLike) -> tuple[Ints, Floats]:
    """The two clusters of each merge, and its height."""
    wanted = "Z must be a linkage, as scipy.cluster.hierarchy.linkage returns it"
    try:
        rows = np.asarray(Z, np.float64)
    except (TypeError, ValueError):
        raise TypeError(f"{wanted}, not this {type(Z).__name__}") from None
    if rows.ndim != 2 or rows.shape[1] != 4:
        raise ValueError(f"{wanted}, with 4 columns; this has shape {rows.shape}")
    pairs, n = rows[:, :2], len(rows) + 1
    is_new = np.zeros(pairs.size, bool)
    is_new[np.unique(pairs, return_index=True)[1]] = True
    exists = (pairs == np.rint(pairs)) & (pairs >= 0) & (pairs < n + np.arange(n - 1)[:, None])
    if len(wrong := np.argwhere(~(exists & is_new.reshape(-1, 2)))):
        row, side = wrong[0]
        fault = "is merged already" if exists[row, side] else "is no unit or earlier cluster"
        raise ValueError(f"{wanted}, but row {row} merges {pairs[row, side]:g}, which {fault}")
    if np.isnan(rows[:, 2]).any():
        raise ValueError(f"{wanted}, but the height in row {np.isnan(rows[:, 2]).argmax()} is NaN")
    return pairs.astype(np.intp), rows[:, 2]


def similarity_of_twins(F: Matrix) -> float:
    """The similarity that stands for a distance of 0, such as a correlation of 1.

    It is the diagonal's value if most units share one, and else the greatest entry, or 0 for
    distances that were negated.
    """
    low, high = off_diagonal_range(F)
    diagonal, top = F.diagonal(), max(high, 0.0)
    own = float(diagonal.max())
    is_shared = 2 * np.count_nonzero(diagonal >= own - ROUNDING * abs(own)) > len(diagonal)
    return own if is_shared and top < own <= _FAR_DIAGONAL * max(high, -low) else top


def linkage_along(
    F: Matrix, order: Ints, tree: PQTree | None = None, progress: Progress = unobserved
) -> Floats:
    """Average linkage in which only neighbours merge, so that the leaves come in ``order``.

    A height is the mean distance between the two runs, or that of a merge below it if that is
    greater. If ``tree`` admits the order, each of its nodes becomes a cluster.
    """
    n = len(order)
    if n < 2:
        raise ValueError("a linkage needs at least two units")
    top, between = similarity_of_twins(F), _sums_between_runs(F, order)
    # Gap g lies before position g. The runs on its two sides reach to the gaps `before[g]` and
    # `after[g]`, and `total[g]` is the sum of the similarities between them.
    before, after = list(range(-1, n)), list(range(1, n + 2))
    total = [0.0, *np.asarray(F[order[:-1], order[1:]]).ravel().tolist(), 0.0]
    depth = _depth_of_gaps(order, tree)
    cluster_at, heights = order.tolist(), [0.0] * n  # by the run's first position; by cluster
    queue: list[tuple[float, int, int]] = []
    merges = []

    def offer(gap: int) -> None:
        start, stop = before[gap], after[gap]
        if 0 < gap < n and depth[gap] >= max(depth[start], depth[stop]):
            distance = top - total[gap] / ((gap - start) * (stop - gap))
            # Of equal merges the smallest goes first: `dendrogram` fails on a very deep tree.
            heapq.heappush(queue, (distance, stop - start, gap))

    for gap in range(1, n):
        offer(gap)
    while queue:
        distance, size, gap = heapq.heappop(queue)
        start, stop = before[gap], after[gap]
        if size != stop - start:  # one of its runs has grown since
            continue
        left, right = cluster_at[start], cluster_at[gap]
        cluster_at[start] = len(heights)
        heights.append(max(distance, heights[left], heights[right]))
        merges.append((left, right, heights[-1], size))
        if start > 0:
            total[start] += between(slice(before[start], start), slice(gap, stop))
        if stop < n:
            total[stop] += between(slice(start, gap), slice(stop, after[stop]))
        after[start], before[stop], after[gap] = stop, start, start
        offer(start)
        offer(stop)
        progress(len(merges) / (n - 1))
    return _by_height(np.array(merges, np.float64))


def _by_height(Z: Floats) -> Floats:
    n, rising = len(Z) + 1, np.argsort(Z[:, 2], kind="stable")
    number = np.append(np.arange(n), n + np.argsort(rising))
    Z[:, :2] = number[Z[:, :2].astype(np.intp)]
    return Z[rising]


def _depth_of_gaps(order: Ints, tree: PQTree | None) -> list[int]:
    """For the gaps 0 to n, how many of the tree's nodes have units on both sides."""
    opened = np.zeros(len(order) + 1, np.intp)
    if tree is not None and tree.admits(order):
        _, start, stop = flat(flat(tree).stored_as(order)).inner.T
        np.add.at(opened, start + 1, 1)
        np.subtract.at(opened, stop, 1)
    return list(np.cumsum(opened).tolist())


def _sums_between_runs(F: Matrix, order: Ints) -> Callable[[slice, slice], float]:
    """A function that sums the similarities between two runs of ``order``."""
    ordered = reordered(F, order) if sparse.issparse(F) else None

    def between(one: slice, other: slice) -> float:
        rows, columns = sorted((one, other), key=lambda run: run.stop - run.start)
        if ordered is not None:
            stored = slice(ordered.indptr[rows.start], ordered.indptr[rows.stop])
            column = ordered.indices[stored]
            return float(
                ordered.data[stored] @ ((column >= columns.start) & (column < columns.stop))
            )
        units, others = order[rows, None], order[columns]
        parts = chunks(np.full(len(units), len(others)), unobserved)
        return float(sum(F[units[part], others].sum() for part in parts))

    return between
