"""A table of an eigenspace's orders: how often sampling meets each, and how good each is."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...eigenspace._arrangement import Uncountable
from ...eigenspace._space import Eigenspace
from ...engine._criteria import bandwidths, two_sums
from ...engine._directions import cost_of_order, levels
from ...engine._threads import one_thread
from ...kernel._types import Floats, Ints, Matrix

_WORK = 5e8  # about how many numbers a table may take to fill: a few seconds
_MOST_CELLS = 300_000  # above multiplicity 3, where finding that many takes a second
_FEW_LINKS, _MANY_ORDERS = 16, 100  # per unit, and at once: where `scores` has a quicker way
_MOST_TIED = 100_000  # orders with ties that are listed
_UNASKED = 4e6  # orders times points, up to which counting ties takes a fraction of a second


class Listing(NamedTuple):
    """Orders, by a direction that gives each, from the lowest 2-SUM and then bandwidth up.

    A *group* is a run of orders that score alike. Symmetry makes most orders one of many such.
    """

    directions: Floats
    fingerprints: Ints
    edges: Ints  #: group k is the rows from ``edges[k]`` up to ``edges[k + 1]``
    two_sum: Floats  #: per group
    bandwidth: Ints  #: per group
    orders: Ints | None = None  #: where they need a tie, so that a direction does not tell them

    def group_of(self, row: int) -> int:
        return int(np.searchsorted(self.edges, row, "right")) - 1


class Experiment(NamedTuple):
    """What one run of the sampling experiment shows, beside the exact answer if there is one."""

    listing: Listing  #: every order if `complete`, else those that were sampled
    complete: bool
    frequency: Ints  #: per listed order, how many samples gave it
    drawn: int  #: fewer than asked for where those would take too long
    discoveries: Ints  #: the number of each sample, from 1, that gave a new order
    pairs: int  #: the sampled orders, with opposite directions counted once

    @property
    def found(self) -> int:
        return len(self.discoveries)


class Sampler:
    """Samples one eigenspace. What does not depend on the samples is worked out once."""

    @one_thread()
    def __init__(self, space: Eigenspace) -> None:
        self.space = space
        # Projecting is one matrix product, which is far quicker per number than sorting.
        cost = cost_of_order(space.F) + space.basis.size / 16
        self._affordable = max(16, int(_WORK / cost))
        self._everything: Listing | None = None
        self.count: int | None = None  #: the exact number of orders that sampling can give
        self.count_with_ties: int | None = None
        self.obstacle = ""  #: why either is missing
        self.ties_pending = False  #: whether `count_ties` would be slow, and waits to be called
        self.tied: Listing | None = None  #: the orders that need a tie
        try:
            self.count = space.count
        except Uncountable as refusal:
            self.obstacle = refusal.reason
            return
        if self.count <= self._affordable and (
            space.multiplicity <= 3 or self.count <= _MOST_CELLS
        ):
            with suppress(Uncountable):  # rounding may hide where a cell is, though not that it is
                self._everything = self._list(space.cells)
        self.ties_pending = True
        if self.count * len(space.cloud.points) <= _UNASKED:
            self.count_ties()

    @one_thread()
    def run(self, samples: int, seed: int) -> Experiment:
        directions = normalised(self.space.draw(min(samples, self._affordable), seed))
        prints, first, hits = np.unique(
            self.space.fingerprints(directions), return_index=True, return_counts=True
        )
        listing = self._everything or self._list(directions[first])
        slot = np.searchsorted(prints, listing.fingerprints).clip(max=len(prints) - 1)
        mirrored = self.space.fingerprints(-directions[first])
        return Experiment(
            listing,
            complete=self._everything is not None or len(prints) == self.count,
            frequency=np.where(prints[slot] == listing.fingerprints, hits[slot], 0),
            drawn=len(directions),
            discoveries=np.sort(first) + 1,
            pairs=len(np.unique(np.minimum(prints, mirrored))),
        )

    def _list(self, directions: Floats) -> Listing:
        space, half = self.space, len(directions) // 2
        # The opposite direction gives the reverse, which scores the same, unless units tie.
        paired = len(space.cloud.points) == space.n and np.array_equal(
            directions[half:], -directions[:half]
        )
        forwards, backwards = [], []
        for batch in space.batches(directions[:half] if paired else directions):
            scored = scores(space.F, batch)
            forwards.append((space.fingerprint(batch), _beginnings(batch), *scored))
            if paired:
                batch = batch[:, ::-1]
                backwards.append((space.fingerprint(batch), _beginnings(batch), *scored))
        prints, beginnings, sums, widths = map(
            np.concatenate, zip(*forwards, *backwards, strict=True)
        )
        return _ranked(space, directions, prints, beginnings, sums, widths)[0]

    @one_thread()
    def count_ties(self) -> None:
        """Count the orders with ties, and list those that need one if they are few enough."""
        space, self.ties_pending = self.space, False
        try:
            self.count_with_ties = (found := space.with_ties).count
        except Uncountable as refusal:
            self.obstacle = refusal.reason
            return
        affordable = found.work <= min(self._affordable, _MOST_TIED)
        if self._everything and affordable and found.count > space.count:
            orders, directions = found.listed()
            prints = space.fingerprint(orders)
            new = ~np.isin(prints, self._everything.fingerprints)
            orders, scored = orders[new], scores(space.F, orders[new].astype(np.intp))
            listing, rank = _ranked(
                space, directions[new], prints[new], _beginnings(orders), *scored
            )
            self.tied = listing._replace(orders=orders[rank])


def _ranked(
    space: Eigenspace,
    directions: Floats,
    prints: Ints,
    beginnings: Ints,
    sums: Floats,
    widths: Ints,
) -> tuple[Listing, Ints]:
    """The listing of some scored orders, and where each of its rows came from."""
    score = levels(sums).astype(np.int64) * space.n + widths
    rank = np.lexsort((prints, beginnings, score))
    starts = np.flatnonzero(np.diff(score[rank], prepend=-1))
    first, edges = rank[starts], np.append(starts, len(rank))
    return Listing(directions[rank], prints[rank], edges, sums[first], widths[first]), rank


def scores(F: Matrix, orders: Ints) -> tuple[Floats, Ints]:
    """The 2-SUM and the bandwidth of each row of ``orders``."""
    if not sparse.issparse(F) or F.nnz > _FEW_LINKS * F.shape[0] or len(orders) < _MANY_ORDERS:
        return two_sums(F, orders), bandwidths(F, orders)
    # With a row per unit, in two bytes, the links' lengths come five times as fast.
    count, n = orders.shape
    position = np.empty((n, count), np.int16)
    position[orders, np.arange(count)[:, None]] = np.arange(n, dtype=np.int16)
    links = sparse.triu(F, 1, format="coo")
    links.eliminate_zeros()
    lengths = abs(position[links.row] - position[links.col])
    return links.data @ np.square(lengths, dtype=float), lengths.max(axis=0, initial=0)


def _beginnings(orders: Ints) -> Ints:
    """A number that sorts orders by their first four units."""
    first = orders[:, :4].astype(np.int64)
    return np.asarray(first @ np.int64(orders.shape[1]) ** np.arange(first.shape[1])[::-1])


def row_of(space: Eigenspace, listing: Listing, order: Ints) -> int | None:
    rows = np.flatnonzero(listing.fingerprints == space.fingerprint(order))
    return int(rows[0]) if len(rows) else None


def normalised(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))
