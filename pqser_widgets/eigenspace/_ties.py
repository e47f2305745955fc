"""The orders that Fiedler vectors give when equal entries may be sorted either way.

A *flat* is a subspace in which some of the planes (p_i − p_j) · c = 0 meet. All over it the same
units tie, in groups of k₁, k₂, … units that can be sorted in k₁! k₂! … ways. The other planes cut
a flat into *faces*. The directions that give one order are a convex set of faces on the sphere, and
there vertices − edges + facets − … is 1 (Euler). So adding up the sortings of all the faces, with
those signs, counts each order once, and lists none.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._progress import still_working, unobserved
from ..engine._chunks import chunks
from ..engine._directions import Cloud
from ..kernel._types import Floats, Ints
from ._planes import BLURRED, CLEAR, Uncountable, distinct_planes, lengths

#: The most entries of Fiedler vectors that are compared, which takes a few seconds.
MAX_COMPARISONS = 50_000_000
_TOO_MANY = "the units tie in too many different ways"


class _Flats(NamedTuple):
    """The distinct flats of one dimension."""

    projector: Floats  #: onto each
    error: Floats  #: of a point once it is projected
    leader: Ints  #: per flat and point, the first point that ties with it


class TiedOrders:
    """Counts and lists them, for points that are each off by up to ``error``.

    ``cells`` is the number of orders without ties, which checks the work. Raises `Uncountable`.
    """

    def __init__(self, cloud: Cloud, error: float, cells: int) -> None:
        self._cloud, self._compared = cloud, 0
        m, dimension = cloud.points.shape
        everything = _Flats(np.eye(dimension)[None], np.array([error]), np.arange(m)[None])
        levels, inside = [everything], []
        for _ in range(dimension - 1):
            flats, cuts = self._cut(levels[-1])
            levels.append(flats)
            inside.append(cuts)
        faces = _signed_faces(inside, len(levels[-1].error))
        if abs(faces[0][0]) != cells:
            raise Uncountable(BLURRED)
        self._lines = levels[-1]
        self.count: int = sum(map(self._sortings, levels, faces))

    @cached_property
    def work(self) -> int:
        """How many orders `listed` makes before it drops the repeated ones."""
        return self._sortings(self._lines, np.full(len(self._lines.error), 2))

    def listed(self) -> tuple[Ints, Floats]:
        """The orders, lexicographically, and for each a direction with no more ties than it needs.

        The directions of an order form a cone whose edges lie on the lines. So sorting the vectors
        on the lines gives every order, and the sum of an order's edges lies well inside its cone.
        """
        points, place = self._cloud
        rays = _directions_in(self._lines.projector)
        small = np.min_scalar_type(len(place))
        parts = [
            _every_sorting((points @ ray)[leader[place]], small)
            for ray, leader in zip(rays, self._lines.leader, strict=True)
        ]
        forwards = np.vstack(parts)
        edges = np.repeat(rays, list(map(len, parts)), axis=0)
        first, which = distinct_rows(orders := np.vstack([forwards, forwards[:, ::-1]]))
        inner = np.column_stack([np.bincount(which, np.append(x, -x)) for x in edges.T])
        return orders[first], inner / lengths(inner.astype(float))[:, None]

    def _cut(self, flats: _Flats) -> tuple[_Flats, sparse.csr_array]:
        """The flats of one dimension less, and a matrix that says which lie in which of these."""
        points = self._cloud.points
        (m, dimension), (i, j) = points.shape, np.triu_indices(len(points), 1)
        parts, parents = [], []
        for some in chunks(np.full(len(flats.error), len(i) * dimension), unobserved):
            leads = flats.leader[some] == np.arange(m)
            flat, pair = np.nonzero(leads[:, i] & leads[:, j])
            seen = points @ flats.projector[some]
            normal = seen[flat, i[pair]] - seen[flat, j[pair]]
            length = lengths(normal)
            normal /= length[:, None]
            slack = 2 * flats.error[some][flat] / length
            kept = distinct_planes(normal, slack, flat)
            self._compared += len(kept) * (m + dimension**2)
            if self._compared > MAX_COMPARISONS:
                raise Uncountable(_TOO_MANY)
            parent, normal = some.start + flat[kept], normal[kept]
            projector = flats.projector[parent] - normal[:, :, None] * normal[:, None]
            error = flats.error[parent] + slack[kept] * lengths(points).max()
            parts.append(_Flats(projector, error, _leaders(points, projector, error)))
            parents.append(parent)
        found = _Flats(*map(np.concatenate, zip(*parts, strict=True)))
        # A flat is found once from each that holds it. The most accurate finding is kept.
        accurate = np.argsort(found.error)
        first, child = distinct_rows(found.leader[accurate])
        pairs = np.concatenate(parents)[accurate], child
        inside = sparse.csr_array((np.ones(len(child), bool), pairs))
        return _Flats._make(field[accurate[first]] for field in found), inside

    def _sortings(self, flats: _Flats, times: Ints) -> int:
        """The sum over the flats of ``times`` the ways to sort a vector of each."""
        place, alike = self._cloud.place, Counter[tuple[int, ...]]()
        for some in chunks(np.full(len(times), len(place)), unobserved):
            leader = flats.leader[some][:, place].astype(np.int64)
            count, m = len(leader), flats.leader.shape[1]
            sizes = np.bincount((leader + m * np.arange(count)[:, None]).ravel(), None, count * m)
            sizes = np.sort(sizes.reshape(count, m), axis=1)
            sizes = sizes[:, sizes.max(axis=0) > 1]
            first, kind = distinct_rows(np.column_stack([sizes, np.ones(count, np.intp)]))
            for row, total in zip(sizes[first], np.bincount(kind, times[some]), strict=True):
                alike[tuple(row[row > 1].tolist())] += int(total)
        return sum(total * math.prod(map(math.factorial, row)) for row, total in alike.items())


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """The first of each distinct row of whole numbers, lexicographically, and which each row is."""
    # Big-endian rows compare as bytes just as they do as numbers.
    packed = np.ascontiguousarray(rows, np.min_scalar_type(rows.max()).newbyteorder(">"))
    keys = packed.view(f"V{packed[0].nbytes}").ravel()
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return first, which


def _directions_in(projector: Floats) -> Floats:
    """A unit vector in each flat, at which no units tie but those that do all over it."""
    inside: Floats = projector @ np.random.default_rng(0).standard_normal(projector.shape[1])
    inside = np.einsum("kij,kj->ki", projector, inside / lengths(inside)[:, None])
    return np.asarray(inside / lengths(inside)[:, None])


def _leaders(points: Floats, projector: Floats, error: Floats) -> Ints:
    """Per flat and point, the first point that has the same height all over the flat."""
    directions = _directions_in(projector)
    leader = np.empty((len(error), len(points)), np.int16)
    for some in chunks(np.full(len(error), len(points)), unobserved):
        heights = directions[some] @ points.T
        rising = np.argsort(heights, axis=1)
        gaps = np.diff(np.take_along_axis(heights, rising, axis=1), prepend=-np.inf)
        starts = gaps > CLEAR * 2 * error[some, None]
        if ((gaps > 2 * error[some, None]) & ~starts).any():
            raise Uncountable(BLURRED)
        least = np.minimum.reduceat(rising.ravel(), np.flatnonzero(starts))
        np.put_along_axis(leader[some], rising, least[starts.cumsum() - 1].reshape(gaps.shape), 1)
        still_working()
    return leader


def _signed_faces(inside: list[sparse.csr_array], lines: int) -> list[Ints]:
    """Per flat, from the whole space down to the lines, its number of faces with Euler's sign.

    The faces of a flat of dimension k, and of all the flats in it, make up a sphere. So with their
    signs they add up to 2 if k is odd, and to 0 if it is even.
    """
    faces: list[Ints] = [np.full(lines, 2, np.int64)]
    below: list[sparse.csr_array] = []  # which flats of each lower dimension lie in which of these
    for dimension, cuts in enumerate(reversed(inside), 2):
        below = [*(cuts @ lower for lower in below), cuts]
        held = sum(lower @ signed for lower, signed in zip(below, faces, strict=True))
        faces.append(np.asarray(2 * (dimension % 2) - held))
    return faces[::-1]


def _every_sorting(heights: Floats, dtype: np.dtype[np.integer]) -> Ints:
    """All the orders in which these heights do not fall."""
    rising = np.argsort(heights).astype(dtype)
    orders = rising[None]
    starts = np.flatnonzero(np.diff(heights[rising], prepend=-np.inf, append=np.inf)).tolist()
    for start, stop in itertools.pairwise(starts):
        if (size := stop - start) > 1:
            shuffles = itertools.chain.from_iterable(itertools.permutations(rising[start:stop]))
            ways = np.fromiter(shuffles, dtype, size * math.factorial(size)).reshape(-1, size)
            orders = np.repeat(orders, len(ways), axis=0)
            orders[:, start:stop] = np.tile(ways, (len(orders) // len(ways), 1))
    return orders
