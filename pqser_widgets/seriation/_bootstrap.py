"""The bootstrap: how far each unit's rank moves when the table is drawn again."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse

from .._progress import Progress, stage, unobserved
from ..engine._groups import inverse
from ..kernel._types import Floats, Ints, Matrix


def redraw_finds(A: Matrix, rng: np.random.Generator) -> Matrix:
    """A table of counts in which each unit draws as many finds again from its own."""
    drawn = sparse.csr_array(A, copy=True)
    lengths = np.diff(drawn.indptr)
    for length in np.unique(lengths[lengths > 0]):
        cells = drawn.indptr[:-1][lengths == length, None] + np.arange(length)
        totals = drawn.data[cells].sum(axis=1)
        drawn.data[cells] = rng.multinomial(
            np.ceil(totals).astype(np.int64), drawn.data[cells] / totals[:, None]
        )
    drawn.eliminate_zeros()
    return drawn if sparse.issparse(A) else drawn.toarray()


def redraw_types(A: Matrix, rng: np.random.Generator) -> Matrix:
    """A table of as many types as occur in ``A``, drawn from them with replacement."""
    types = np.flatnonzero((A != 0).sum(axis=0))
    drawn = A[:, np.sort(rng.choice(types, len(types)))]
    return drawn.sorted_indices() if sparse.issparse(A) else drawn


REDRAW = {"finds": redraw_finds, "types": redraw_types}


def bootstrap_ranks(
    replicate: Callable[[Progress], Ints],
    order: Ints,
    groups: Ints,
    n: int,
    progress: Progress = unobserved,
) -> Floats:
    """Each unit's rank (a column) in each of ``n`` replicates (a row); NaN where it has none.

    A replicate is an order of the units that it can place. Those of each of the ``groups`` are
    turned to match ``order``, and share out the ranks that they hold there.
    """
    rank = inverse(order)
    ranks = np.full((n, len(order)), np.nan, np.float32)
    for k in range(n):
        drawn = replicate(stage(progress, k / n, (k + 1) / n))
        units = drawn[np.argsort(groups[drawn], kind="stable")]
        group = np.unique(groups[units], return_inverse=True)[1]
        held = rank[units][np.lexsort((rank[units], group))]
        sizes = np.bincount(group)
        mean = (np.bincount(group, held) / sizes)[group]
        agrees = np.bincount(group, (held - mean) * (rank[units] - mean))[group] >= 0
        mirror = (2 * np.cumsum(sizes) - sizes - 1)[group] - np.arange(len(units))
        ranks[k, units] = np.where(agrees, held, held[mirror])
        progress((k + 1) / n)
    return ranks


def intervals(ranks: Floats, level: float) -> tuple[Floats, Floats, Floats]:
    """Per unit, two ranks that enclose ``level`` of its replicates, and the share that it is in."""
    count = np.isfinite(ranks).sum(axis=0)
    last, unit = np.maximum(count - 1, 0), np.arange(ranks.shape[1])
    cut = np.floor(last * (1 - level) / 2 + 1e-9).astype(np.intp)
    ranks = np.sort(ranks, axis=0)  # NaN goes last
    return ranks[cut, unit].astype(float), ranks[last - cut, unit].astype(float), count / len(ranks)
