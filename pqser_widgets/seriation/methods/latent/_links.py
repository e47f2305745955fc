"""Any similarity as a graph of links, which is what the search for an order works on.

A link's weight comes from its rank in its row. So wild values, the scale of the similarity and
whatever it does far from the diagonal cannot mislead the search.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...._progress import still_working
from ....engine._chunks import chunks
from ....kernel._types import Floats, Ints, Matrix
from ....kernel._validate import row_of_entries

_MOST_NEAR = 120  # links of a unit
_FEWEST_CHECKED, _MOST_CHECKED = 30, 800  # units; among more, wild entries do little harm
_DENSE = 0.08  # the share of nonzero entries from which a dense product is the quicker


class Links:
    """The links of a similarity that has no diagonal. Counts are links as they are, but damped."""

    def __init__(self, F: Matrix) -> None:
        self._are_counts = sparse.issparse(F) and are_counts(F)
        has_likes = sparse.issparse(F) and F.data.max(initial=0) > 0
        self._F = with_weights(F, F.data.clip(0)) if has_likes else F
        self._count = min(F.shape[0] // 4, _MOST_NEAR)

    @cached_property
    def wide(self) -> Matrix:
        """Enough to see through much noise."""
        if self._are_counts:
            return with_weights(self._F, np.log2(1 + self._F.data).astype(np.float32))
        return nearest(self._F, max(self._count, 5))

    @cached_property
    def few(self) -> Matrix:
        """Few enough to follow a path that winds back past itself."""
        if self._are_counts and self._F.nnz <= 2 * _MOST_NEAR * self._F.shape[0]:
            return self.wide
        return nearest(self._F, max(self._count // 3, 4))

    @cached_property
    def near(self) -> Matrix:
        """The `few`, with little weight on those that the others do not bear out."""
        is_checked = not self._are_counts and _FEWEST_CHECKED <= self._F.shape[0] <= _MOST_CHECKED
        return _borne_out(self.few, self.wide) if is_checked else self.few


def _borne_out(near: Matrix, wide: Matrix) -> Matrix:
    """Wild entries rank first in their rows. Such a link counts less, since its units share few."""
    rows = wide.toarray()
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-30
    alike = (rows @ rows.T)[row_of_entries(near), near.indices]
    usual = np.quantile(alike, 0.75) if near.nnz else 0
    return with_weights(near, near.data * (alike / usual).clip(0.2, 1) ** 3) if usual else near


def are_counts(F: Matrix) -> bool:
    values = F.data if sparse.issparse(F) else F
    return bool(values.min(initial=0) >= 0 and not (values % 1).any())


def nearest(F: Matrix, count: int) -> Matrix:
    """Links to about ``count`` nearest others, weighted by the log of ``count`` over their rank."""
    top = F if sparse.issparse(F) else _largest(F, count)
    row = row_of_entries(top)
    order = np.lexsort((-top.data, row))
    begins = (np.diff(top.data[order], prepend=0) != 0) | (np.diff(row, prepend=-1) != 0)
    first, run = np.flatnonzero(begins), begins.cumsum() - 1
    rank = (first + np.diff(first, append=len(row)) / 2)[run] - top.indptr[row]
    # Many units may tie for the first rank, and must all be linked.
    reach = np.maximum(count, 2 * rank[top.indptr[row]])
    weights = np.log(reach / (rank + 0.5 * (rank > 0.5)).clip(None, reach))
    links = sparse.csr_array((weights.astype(np.float32), top.indices[order], top.indptr), F.shape)
    return sparse.csr_array((links + links.T) / 2)


def _largest(F: Floats, count: int) -> Matrix:
    """Each row's ``count`` largest entries and those that tie with them, but never its least."""
    n, parts = len(F), []
    for rows in chunks(np.full(n, n), lambda _: still_working()):
        part = F[rows].copy()
        own = np.arange(len(part)), np.arange(n)[rows]
        part[own] = -np.inf
        rising = np.sort(part, axis=1)
        kept = (part >= rising[:, [-min(count, n - 1)]]) & (part > rising[:, [1]])
        starts = np.append(0, kept.sum(axis=1).cumsum())
        parts.append(sparse.csr_array((part[kept], kept.nonzero()[1], starts), part.shape))
    return sparse.vstack(parts, "csr")


def for_products(links: Matrix) -> Matrix:
    """The same matrix, stored as it is multiplied most quickly."""
    is_dense = sparse.issparse(links) and links.nnz > _DENSE * links.shape[0] ** 2
    return links.toarray() if is_dense else links


def with_weights(links: Matrix, weights: Floats) -> Matrix:
    """The same links with other weights. Those of weight 0 are dropped."""
    changed = sparse.csr_array((weights, links.indices, links.indptr), links.shape, copy=True)
    changed.eliminate_zeros()
    return changed


def backbone(links: Matrix, lengths: Floats) -> Matrix:
    """The shortest links that hold the graph together, each with weight 1."""
    graph = with_weights(links, lengths.astype(float) + 1e-6)
    # Older versions of SciPy take no other type.
    graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    tree = csgraph.minimum_spanning_tree(graph)
    return sparse.csr_array(tree + tree.T).sign().astype(np.float32)


def spans(links: Matrix, rank: Ints, circular: bool) -> Ints:
    """Per link, how many ranks apart its units are."""
    apart = abs(rank[row_of_entries(links)] - rank[links.indices])
    return np.asarray(np.minimum(apart, len(rank) - apart) if circular else apart)


def typical_span(links: Matrix, rank: Ints, circular: bool) -> int:
    """The median of `spans`, by weight, less the links that are as likely at any distance."""
    n = len(rank)
    weight, apart = np.bincount(spans(links, rank, circular), links.data, n), np.arange(n)
    pairs = n * (2 * apart <= n) if circular else n - apart
    far = apart >= n // 3
    running = (weight - 0.9 * pairs * weight[far].sum() / pairs[far].sum()).cumsum()
    return max(int(np.argmax(running >= running.max() / 2)), 1)


def crossing(links: Matrix, rank: Ints, reach: float) -> Floats:
    """Per rank on a ring, the weight of the links within ``reach`` that a cut before it breaks."""
    n, behind = len(rank), rank[row_of_entries(links)]
    ahead = (rank[links.indices] - behind) % n
    weight = links.data * (ahead <= reach)
    opened = np.bincount(behind + 1, weight, 2 * n) - np.bincount(behind + 1 + ahead, weight, 2 * n)
    return np.asarray(opened.cumsum().reshape(2, n).sum(axis=0))


def weak_places(links: Matrix, rank: Ints, circular: bool, count: int) -> tuple[Ints, Floats]:
    """The ranks before which the fewest short links cross, in order, and those links' weight.

    The weight is a share of the typical one. No two places are closer than a typical link is long.
    """
    n, span = len(rank), typical_span(links, rank, circular)
    across = crossing(links, rank, min(2 * span, n // 2))
    left, found = across.copy(), list[int]()
    if not circular:
        left[: max(span, 2)] = left[n + 1 - max(span, 2) :] = np.inf
    while len(found) < count and left.min() < np.median(across):
        found.append(int(left.argmin()))
        left[np.arange(found[-1] - span - 1, found[-1] + span + 2) % n] = np.inf
    places = np.sort(np.array(found, np.intp))
    return places, across[places] / (np.median(across) + 1e-30)
