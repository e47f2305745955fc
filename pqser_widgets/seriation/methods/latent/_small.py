"""Among a few units, the ranks in a row say too little, and the search on links can go astray.

So the entries themselves give two more starts, and help to choose between the fits.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import linalg, sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from ....engine._groups import inverse
from ....kernel._types import Floats, Ints, Matrix
from .._posterior import softmax
from ._links import are_counts
from ._prepare import off_diagonal
from ._refine import Refined, by_entries, by_links, likelihood_of_values
from ._search import agreement, gain
from ._starts import ranks_of

_FEWEST, _MOST = 5, 100  # units
_EVIDENCE = 0.3  # independent observations that a unit counts for, when fits are weighed
_SAME = 0.95  # the agreement above which a start is no news


def likeliest(F: Matrix, links: Matrix, rough: Refined, found: Refined) -> Refined:
    """``found``, which began as ``rough``, or a likelier fit from another start.

    On a line the other fits keep their share of the belief, so a close call widens the intervals.
    """
    n, axis = F.shape[0], rough.axis
    if not _FEWEST <= n <= _MOST:
        return found
    dense = F.toarray() if sparse.issparse(F) else F
    if not np.ptp(off_diagonal(dense)):
        return found

    def fitted(rank: Ints) -> Refined:
        if sparse.issparse(F) and are_counts(F):
            return by_entries(F, links, by_links(links, rank, axis.circular))
        places = (rank + 0.5) / n
        posterior = axis.around(places, max(axis.spread(rough.posterior), 1.5))
        return by_entries(F, links, Refined(axis, posterior, places))

    def score(fit: Refined) -> float:
        rank = ranks_of(fit.places)
        return gain(links, rank, axis.circular) + likelihood_of_values(dense, axis, rank)

    own = ranks_of(found.places)
    others = [r for r in _starts(dense, axis.circular) if agreement(r, own, axis.circular) < _SAME]
    if not others:
        return found
    fits = [found, *map(fitted, others)]
    scores = np.array([score(fit) for fit in fits])
    best = fits[scores.argmax()]
    if axis.circular:
        return best
    shares = softmax(_EVIDENCE * n * scores[None])[0]
    posteriors = np.array([_facing(fit, best) for fit in fits])
    return best._replace(posterior=np.tensordot(shares, posteriors, 1))


def _facing(fit: Refined, other: Refined) -> Floats:
    """The posterior of ``fit``, in the direction and the cells of ``other``."""
    cells, wanted = fit.axis.cells, other.axis.cells
    parts = np.lcm(cells, wanted) // cells
    posterior = (fit.posterior / parts).repeat(parts, axis=1)
    posterior = posterior.reshape(len(posterior), wanted, -1).sum(axis=2)
    is_turned = (fit.places - fit.places.mean()) @ other.places < 0
    return np.asarray(posterior[:, ::-1] if is_turned else posterior)


def _starts(F: Floats, circular: bool) -> Iterator[Ints]:
    """The plain spectral order, and the optimal leaf order."""
    own = off_diagonal(F)
    W = ((F - own.min()) / np.ptp(own)).clip(0, 1)
    vectors = linalg.eigh(np.diag(W.sum(axis=1)) - W, subset_by_index=(1, 2))[1]
    yield ranks_of(np.arctan2(*vectors.T) if circular else vectors[:, 0])
    tree = hierarchy.linkage(1 - squareform(W, checks=False), "average", optimal_ordering=True)
    yield inverse(hierarchy.leaves_list(tree).astype(np.intp))
