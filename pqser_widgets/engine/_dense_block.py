"""A batch of one large block, as some rows and the same columns of a dense matrix."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from ..kernel._types import Bools, Floats, Ints, Matrix
from ..kernel._validate import is_symmetric
from ._blocks import Blocks, Layout, power_of_two, to_weights
from ._criteria import reordered, rows_fall_away
from ._groups import sizes_of
from ._linkage import Linkage
from ._sparse_blocks import SparseBlocks

#: Below this size a dense block is cheaper in a sparse batch than on its own.
ALONE = 64
_ROWS = 64  # rows that stay in the cache together
_SAMPLED_ROWS = 8
_MOST_PEELS = 4  # splits that leave most of a block, after which its `Linkage` will repay its cost


class DenseBlock(Blocks):
    """The rows ``index`` of ``source``, which is only read. Its units rise.

    The block's own array is a cache. Whoever needs an array next takes it over, so that a sort
    holds one at a time. Its diagonal is infinite, so that it never matters.
    """

    def __init__(
        self,
        layout: Layout,
        source: Floats,
        index: Ints,
        floor: Floats,
        cut: float = -np.inf,
        *,
        cache: Floats | None = None,
        linkage: Linkage | None = None,
        peels: int = 0,
    ) -> None:
        super().__init__(layout, floor)
        self._source, self._index = source, index
        self._cut = cut  # entries up to this count as the floor
        self._cache, self._linkage = cache, linkage
        self._peels = peels  # how many splits in a row have left most of the block together

    @property
    def _values(self) -> Floats:
        if self._cache is None:
            self._cache = self._lowered(reordered(self._source, self._index), self._cut)
            np.fill_diagonal(self._cache, np.inf)
        return self._cache

    def _lowered(self, entries: Floats, cut: float) -> Floats:
        if cut > -np.inf:
            np.putmask(entries, entries <= cut, self.floor[0])
        return entries

    def _rows(self, rows: Ints) -> Floats:
        """A copy of some rows, for which the whole array is not made."""
        if self._cache is not None:
            return self._cache.take(rows, axis=0)
        values = self._lowered(self._source[np.ix_(self._index[rows], self._index)], self._cut)
        values[np.arange(len(rows)), rows] = np.inf
        return values

    def _successor(self, floor: Floats, cut: float, linkage: Linkage | None) -> DenseBlock:
        """The block that takes over this one's array."""
        cache, self._cache = self._cache, None
        vars(self).pop("_linked", None)
        source, index, peels = self._source, self._index, self._peels
        return DenseBlock(
            self, source, index, floor, cut, cache=cache, linkage=linkage, peels=peels
        )

    def translated(self) -> Blocks:
        if self._linkage is None and self._peels >= _MOST_PEELS:
            self._linkage = Linkage.of(self._values)
        least = self._linkage.least() if self._linkage else self._values.min()
        return self._successor(np.array([least]), self._cut, self._linkage)

    def _greatest(self) -> Floats:
        if self._linkage:
            return np.array([self._linkage.greatest()])
        values = self._values
        np.fill_diagonal(values, -np.inf)
        greatest = values.max()
        np.fill_diagonal(values, np.inf)
        return np.array([greatest])

    @cached_property
    def _linked(self) -> Bools:
        return np.asarray(self._values > self.floor[0])

    @cached_property
    def _link_count(self) -> int:
        return int(np.count_nonzero(self._linked))

    def components_above(self, level: Floats) -> Ints:
        if self._linkage:
            return self.by_first_unit(self._linkage.labels(level[0]))
        linked = self._linked if level[0] == self.floor[0] else self._values > level[0]
        if linked is not self._linked and np.count_nonzero(linked) == self._link_count:
            return self.components()
        unseen = np.ones(len(self.units), bool)
        group, start = np.empty(len(unseen), np.intp), 0
        while unseen[root := int(unseen.argmax())]:  # the lowest unit that is left
            component = np.concatenate(_walk(linked, root, unseen))
            group[component] = start
            start += len(component)
        return group

    def has_links_up_to(self, level: Floats) -> Bools:
        return np.array([np.count_nonzero(self._values > level[0]) < self._link_count])

    def without_links_up_to(self, level: Floats) -> Blocks:
        cut = max(self._cut, float(level[0]))
        if self._cache is not None:
            self._lowered(self._cache, cut)
        return self._successor(self.floor, cut, None)

    def is_symmetric(self) -> bool:
        return is_symmetric(self._values)

    def identity(self, block: int) -> bytes:
        return self.units.tobytes() + np.float64(self._cut).tobytes()

    def levels(self, roots: Ints) -> Ints:
        level = np.zeros(len(self.units), np.intp)
        for depth, front in enumerate(_walk(self._linked, roots[0], np.ones(len(level), bool))):
            level[front] = depth
        return level

    def sum_over_links(self, x: Ints) -> Ints:
        is_small = len(x) * int(x.max()) < 2**31
        narrow: Ints = x.astype(np.int32 if is_small else np.int64)  # for speed
        return np.asarray(np.einsum("ij,j->i", self._linked, narrow) - x)

    def degrees(self) -> Ints:
        narrow = np.min_scalar_type(len(self.units))  # for speed
        return np.asarray(self._linked.view(np.uint8).sum(axis=1, dtype=narrow), np.intp) - 1

    def links(self, rows: Ints) -> tuple[Ints, Ints, Floats]:
        values = self._rows(rows)
        linked = (values > self.floor[0]) & (values < np.inf)
        row, column = np.nonzero(linked)
        return rows[row], column, values[linked]

    def _row_lengths(self, rows: Ints) -> Ints:
        return np.full(len(rows), len(self.units))

    def may_fall_away(self, group: Ints) -> Bools:
        order, starts = np.argsort(group, kind="stable"), np.flatnonzero(sizes_of(group))
        rows = order[np.linspace(0, len(order) - 1, _SAMPLED_ROWS).astype(np.intp)]
        values = self._rows(rows).take(order, axis=1)
        low = np.minimum.reduceat(values, starts, axis=1)
        high = np.maximum.reduceat(values, starts, axis=1)
        own = group[rows, None]
        rises_after = (starts[:-1] > own) & (high[:, 1:] > low[:, :-1])
        rises_before = (starts[1:] < own) & (high[:, :-1] > low[:, 1:])
        return np.array([not (rises_after | rises_before).any()])

    def falls_away(self, group: Ints) -> Bools:
        order, sizes = np.argsort(group, kind="stable"), sizes_of(group)
        for first in range(0, len(order), _ROWS):
            rows = order[first : first + _ROWS]
            values = self._rows(rows).take(order, axis=1)
            for start in np.unique(group[rows][sizes[group[rows]] > 1]):
                stop = start + sizes[start]
                inside = values[max(start - first, 0) : stop - first, start:stop]
                inside[:] = inside.min(axis=1, keepdims=True)
            if not rows_fall_away(values, first).all():
                return np.array([False])
        return np.array([True])

    def weights(self, block: int) -> tuple[Matrix, float]:
        scale = float(power_of_two(max(self.ceiling[0], -self.floor[0])))
        weights, self._cache = self._values, None
        vars(self).pop("_linked", None)
        np.fill_diagonal(weights, self.floor[0])
        return to_weights(weights, self.floor[0], scale), scale

    def select(self, chosen: Bools) -> Blocks:
        return self

    def divide(self, group: Ints, chosen: Bools, components: bool = False) -> list[Blocks]:
        if not (keep := self._open(group, chosen)).any():
            return []
        sizes, batches = sizes_of(group), list[Blocks]()
        if (small := keep & (sizes < ALONE)).any():
            batches.append(self._as_sparse(group, small, components))
        for start in np.flatnonzero(keep & ~small):
            order, layout, _ = self.parts(group, np.arange(len(group)) == start)
            linkage = self._linkage.within(order) if components and self._linkage else None
            peels = self._peels + 1 if components and 4 * len(order) > 3 * len(group) else 0
            rows = self._source, self._index[order]
            batches.append(
                DenseBlock(layout, *rows, self.floor, self._cut, linkage=linkage, peels=peels)
            )
        return batches

    def work(self) -> Ints:
        return self.sizes.astype(np.int64) ** 2

    def in_runs(self, share: float) -> list[Blocks]:
        # With a source of its own, since a worker in another process would be sent all of ours.
        block = DenseBlock(self, self._values, np.arange(len(self.units)), self.floor)
        block.are_components = self.are_components
        return [block]

    def _as_sparse(self, group: Ints, keep: Bools, connected: bool) -> SparseBlocks:
        """Some small groups as one batch."""
        order, layout, parent = self.parts(group, keep)
        lengths = layout.sizes[layout.owner]
        row = np.repeat(np.arange(len(order)), lengths)
        along_row = np.arange(len(row)) - (np.cumsum(lengths) - lengths)[row]
        column = layout.undivided()[row] + along_row
        index = self._index[order]
        value = self._source[index[row], index[column]]
        linked = (value > max(self.floor[0], self._cut)) & (row != column)
        cells = row[linked].astype(np.int32), column[linked].astype(np.int32)
        values = sparse.csr_array((value[linked], cells), shape=(len(order),) * 2)
        return SparseBlocks(layout, values, self.floor[parent], connected)


def _walk(linked: Bools, root: int, unseen: Bools) -> list[Ints]:
    """The levels of a breadth-first walk, whose units are struck from ``unseen``."""
    fronts = [np.array([root])]
    unseen[root] = False
    while len(front := fronts[-1]) and len(rest := unseen.nonzero()[0]):
        # By symmetry either set's rows will do, and the smaller is quicker.
        if len(front) <= len(rest):
            reached = np.logical_or.reduce(linked.take(front, axis=0))[rest]
        else:
            reached = linked.take(rest, axis=0).take(front, axis=1).any(axis=1)
        fronts.append(rest[reached])
        unseen[fronts[-1]] = False
    return fronts
