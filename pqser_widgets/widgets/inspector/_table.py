"""The inspector's two lists: the groups of orders that score alike, and the orders of one group."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...kernel._types import Floats, Ints
from ._inspected import Inspected
from ._orders import Experiment

_WINDOW = 30  # the rows that are sent at once: the visible ones, and some on either side
_SPELT = 90  # characters of an order


def as_score(value: float) -> str:
    """A 2-SUM, in full unless that would be long."""
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:,.6g}"


class OrderTable:
    """Gives any stretch of either list as ``list.js`` takes it, and knows the order on show."""

    def __init__(self, block: Inspected, experiment: Experiment, column: int = 0) -> None:
        self._block, self._experiment, self._listing = block, experiment, experiment.listing
        self._sizes = np.diff(self._listing.edges)
        self._hits = np.add.reduceat(experiment.frequency, self._listing.edges[:-1])
        self.group = 0  #: the one whose orders are listed
        self.row: int | None = None  #: of the order on show in the listing, if it is there
        self.sort_by(column)

    def sort_by(self, column: int) -> None:
        """Put the best scores first, or the largest counts."""
        listed = np.arange(len(self._sizes))
        key = (listed, self._listing.bandwidth, -self._sizes, -self._hits)[column]
        self.column = column
        self._groups: Ints = np.argsort(key, kind="stable")

    def mark(self, row: int | None) -> None:
        self.row = row
        if row is not None:
            self.group = self._listing.group_of(row)

    def groups(self, first: int | None = None) -> dict[str, Any]:
        """Some groups from ``first`` on; by default those round the current one."""
        place = int(np.argmax(self._groups == self.group))
        shown = _window(len(self._groups), first, place)
        listing, sizes, hits = self._listing, self._sizes, self._hits
        rows = [
            [as_score(listing.two_sum[k]), *(f"{n[k]:,}" for n in (listing.bandwidth, sizes, hits))]
            for k in self._groups[shown]
        ]
        counted = "orders" if self._experiment.complete else "found"
        return {
            "columns": ["2-SUM", "bandwidth", counted, "samples"],
            "sorted": self.column,
            "count": len(self._groups),
            "first": shown.start,
            "rows": rows,
            "current": None if self.row is None else place,
            "subject": self.column,
        }

    def members(self, first: int | None = None) -> dict[str, Any]:
        """Some orders of the current group, likewise."""
        start, size = int(self._listing.edges[self.group]), int(self._sizes[self.group])
        current = None if self.row is None else self.row - start
        shown = _window(size, first, current or 0)
        rows = np.arange(start + shown.start, start + shown.stop)
        orders = self._block.space.cloud.orders(self._listing.directions[rows])
        score = (
            f"2-SUM {as_score(self._listing.two_sum[self.group])}, "
            f"bandwidth {self._listing.bandwidth[self.group]:,}"
        )
        return {
            "columns": ["samples", f"orders with {score}"],
            "count": size,
            "first": shown.start,
            "rows": [
                [f"{hits:,}", self._block.scene.spell(order, _SPELT)]
                for hits, order in zip(self._experiment.frequency[rows], orders, strict=True)
            ],
            "current": current,
            "subject": self.group,
        }

    def direction_of_group(self, index: int) -> Floats:
        """That of the first order of the group which stands at ``index``."""
        return np.asarray(self._listing.directions[self._listing.edges[self._groups[index]]])

    def direction_of_member(self, index: int) -> Floats:
        row = self._listing.edges[self.group] + min(index, self._sizes[self.group] - 1)
        return np.asarray(self._listing.directions[row])


def _window(count: int, first: int | None, current: int) -> slice:
    start = current - _WINDOW // 2 if first is None else first
    start = max(0, min(start, count - _WINDOW))
    return slice(start, min(start + _WINDOW, count))
