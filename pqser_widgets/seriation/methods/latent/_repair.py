"""A fit moves one unit at a time, so it cannot turn a stretch round or move it. This can."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet

from ....engine._groups import inverse
from ....kernel._types import Floats, Ints, Matrix
from ._links import typical_span, weak_places

_MOST_CUTS = 100
_STRETCH = 6  # typical links to a stretch, on average


def rejoined(links: Matrix, rank: Ints, circular: bool) -> Ints | None:
    """Cut at the weakest places, and join the ends that are most alike. None if that is no news."""
    n, span = len(rank), typical_span(links, rank, circular)
    cuts = weak_places(links, rank, circular, min(2 + n // (_STRETCH * span), _MOST_CUTS))[0]
    if not len(cuts):
        return None
    if circular:
        rank, cuts = (rank - cuts[0]) % n, cuts[1:] - cuts[0]
    bounds = np.concatenate([[0], cuts, [n]])
    stretch = np.searchsorted(cuts, rank, "right")
    # Stretch k has the ends 2k and 2k + 1. A unit belongs to each as far as it is near it.
    depth = np.column_stack([rank - bounds[stretch], bounds[stretch + 1] - 1 - rank])
    ends = (2 * stretch[:, None] + [0, 1]).ravel()
    share = sparse.csr_array((np.exp(-depth / span).ravel(), ends, np.arange(0, 2 * n + 1, 2)))
    path = _greedy_path((share.T @ links @ share).toarray())
    steps = (np.diff(path) % (2 * len(path))) if circular else np.diff(path)
    if (
        len(path) == 1
        or (steps == 2).all()
        or (steps == (2 * len(path) - 2 if circular else -2)).all()
    ):
        return None
    order = inverse(rank)
    parts = [
        order[bounds[end // 2] : bounds[end // 2 + 1]][:: -1 if end % 2 else 1] for end in path
    ]
    return inverse(np.concatenate(parts))


def _greedy_path(affinity: Floats) -> list[int]:
    """The end by which each stretch is entered, in turn."""
    count = len(affinity)
    joined, partner = DisjointSet(range(count // 2)), {}
    for pair in np.argsort(-affinity, axis=None, kind="stable").tolist():
        one, other = divmod(pair, count)
        if one not in partner and other not in partner and joined.merge(one // 2, other // 2):
            partner[one], partner[other] = other, one
    path = [next(end for end in range(count) if end not in partner)]
    while path[-1] ^ 1 in partner:
        path.append(partner[path[-1] ^ 1])
    return path
