"""The inspector's two lists: the groups of orders that score alike, and the orders of one group."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...engine._directions import levels
from ...kernel._types import Floats, Ints
from ._inspected import Inspected
from ._orders import Experiment, Listing, row_of
from ._sorting import sorting_along

_WINDOW = 30  # the rows that are sent at once: the visible ones, and some on either side
_TIED = "tied"  # in place of a number of samples


def as_score(value: float) -> str:
    """A 2-SUM, in full unless that would be long."""
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:,.6g}"


class OrderTable:
    """Gives any stretch of either list as ``list.js`` takes it, and knows the order on show.

    The orders that need a tie have groups of their own, numbered after the others.
    """

    def __init__(self, block: Inspected, experiment: Experiment, column: int = 0) -> None:
        self._block, self._experiment = block, experiment
        free, tied = experiment.listing, block.sampler.tied
        self._listings = listings = [free, tied] if tied else [free]
        self._free = len(free.two_sum)
        self._sizes = np.concatenate([np.diff(each.edges) for each in listings])
        self._two_sum = np.concatenate([each.two_sum for each in listings])
        self._bandwidth = np.concatenate([each.bandwidth for each in listings])
        self._hits = np.zeros(len(self._sizes), np.int64)
        self._hits[: self._free] = np.add.reduceat(experiment.frequency, free.edges[:-1])
        self._by_score = np.lexsort((self._bandwidth, levels(self._two_sum)))
        self._group = 0  # the one whose orders are listed
        self._member: int | None = None  # the order on show, if it is listed
        self.sort_by(column)

    def sort_by(self, column: int) -> None:
        """Put the best scores first, or the largest counts."""
        key = (0 * self._sizes, self._bandwidth, -self._sizes, -self._hits)[column]
        self.column = column
        self._groups: Ints = self._by_score[np.argsort(key[self._by_score], kind="stable")]

    def mark(self, order: Ints) -> None:
        self._member = None
        for listing, before in zip(self._listings, (0, self._free), strict=False):
            if (row := row_of(self._block.space, listing, order)) is not None:
                group = listing.group_of(row)
                self._group, self._member = before + group, row - int(listing.edges[group])

    def groups(self, first: int | None = None) -> dict[str, Any]:
        """Some groups from ``first`` on; by default those round the current one."""
        place = int(np.argmax(self._groups == self._group))
        shown = _window(len(self._groups), first, place)
        rows = [
            [
                as_score(self._two_sum[k]),
                f"{self._bandwidth[k]:,}",
                f"{self._sizes[k]:,}",
                f"{self._hits[k]:,}" if k < self._free else _TIED,
            ]
            for k in self._groups[shown]
        ]
        counted = "orders" if self._experiment.complete else "found"
        return {
            "columns": ["2-SUM", "bandwidth", counted, "samples"],
            "sorted": self.column,
            "count": len(self._groups),
            "first": shown.start,
            "rows": rows,
            "current": None if self._member is None else place,
            "subject": self.column,
        }

    def members(self, first: int | None = None) -> dict[str, Any]:
        """Some orders of the current group, likewise."""
        group, block = self._group, self._block
        shown = _window(int(self._sizes[group]), first, self._member or 0)
        listing, start = self._find(group)
        rows = np.arange(start + shown.start, start + shown.stop)
        orders = self._orders(listing, rows)
        if group < self._free:
            kind, hits = "orders", self._experiment.frequency[rows]
            cells = [
                [block.scene.spell(order), f"{times:,}×"]
                for order, times in zip(orders, hits, strict=True)
            ]
        else:
            kind = "orders with [ties]"
            cells = [
                [block.scene.spell(order, sorting_along(block.space, direction).ties), "0×"]
                for order, direction in zip(orders, listing.directions[rows], strict=True)
            ]
        score = f"2-SUM {as_score(self._two_sum[group])}, bandwidth {self._bandwidth[group]:,}"
        return {
            "columns": [f"{kind}: {score}", "sampled"],
            "count": int(self._sizes[group]),
            "first": shown.start,
            "rows": cells,
            "current": self._member,
            "subject": group,
        }

    def first_of_group(self, index: int) -> tuple[Floats, Ints]:
        """The direction and the order that head the group which stands at ``index``."""
        return self._entry(int(self._groups[index]), 0)

    def member(self, index: int) -> tuple[Floats, Ints]:
        """The same for an order of the current group."""
        return self._entry(self._group, min(index, int(self._sizes[self._group]) - 1))

    def _entry(self, group: int, member: int) -> tuple[Floats, Ints]:
        listing, start = self._find(group)
        row = start + member
        return listing.directions[row], self._orders(listing, np.array([row]))[0]

    def _find(self, group: int) -> tuple[Listing, int]:
        """The listing that has a group, and the row at which it starts."""
        tied = group >= self._free
        listing = self._listings[int(tied)]
        return listing, int(listing.edges[group - tied * self._free])

    def _orders(self, listing: Listing, rows: Ints) -> Ints:
        if listing.orders is not None:
            return listing.orders[rows].astype(np.intp)
        return self._block.space.cloud.orders(listing.directions[rows])


def _window(count: int, first: int | None, current: int) -> slice:
    start = current - _WINDOW // 2 if first is None else first
    start = max(0, min(start, count - _WINDOW))
    return slice(start, min(start + _WINDOW, count))
