"""What the picture of an eigenspace shows in any direction, on the screen and when saved."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._text import shortened
from ...kernel._types import Ints, Matrix
from .._shared._thumbnail import Thumbnails

NAMED_ROWS = 24  #: the most units that are named beside the matrix
SPELT_UNITS = 256  #: the most units of the order on show that are named
_LISTED_UNITS = 120  # the same for an order in the list
_CAPTIONED_POINTS = 150
_MOST_LINKS = 1500


class Scene(NamedTuple):
    """The units' names and links, and the pictures of their similarity."""

    labels: list[str]  #: per unit
    captions: list[str]  #: per point, or none if there are too many
    links: Ints  #: pairs of points that hold similar units
    thumbnails: Thumbnails

    @classmethod
    def of(cls, F: Matrix, place: Ints, labels: list[str]) -> Scene:
        thumbnails, points = Thumbnails(F), int(place.max()) + 1
        captions = [
            _caption([labels[unit] for unit in np.flatnonzero(place == point)])
            for point in range(points if points <= _CAPTIONED_POINTS else 0)
        ]
        links = np.empty((0, 2), np.intp)
        # Where most pairs are linked, the lines would show nothing but hide the points.
        if thumbnails.low == 0 and (F != 0).sum() <= min(2 * _MOST_LINKS, 7 * len(place)):
            pairs = np.column_stack(F.nonzero())
            links = place[pairs[place[pairs[:, 0]] < place[pairs[:, 1]]]]
        return cls([shortened(label, 20) for label in labels], captions, links, thumbnails)

    @property
    def separator(self) -> str:
        """What stands between the names in an order: a mere space, if they are all numbers."""
        return " " if all(name.isdigit() for name in self.labels[:SPELT_UNITS]) else ", "

    def spell(self, order: Ints, ties: Ints | None = None) -> str:
        """An order by its labels, with brackets round each (start, size) of ``ties``."""
        names = [self.labels[unit] for unit in order[:_LISTED_UNITS].tolist()]
        for start, size in [] if ties is None else ties[ties.sum(axis=1) <= len(names)].tolist():
            names[start] = f"[{names[start]}"
            names[start + size - 1] += "]"
        return self.separator.join(names + ["…"] * (len(order) > len(names)))


def _caption(labels: list[str]) -> str:
    """Of the units at one point."""
    names = [shortened(label, 16) for label in labels[:3]]
    if len(labels) == 1 or (len(labels) <= 3 and len("".join(names)) <= 12):
        return ", ".join(names)
    return f"{names[0]} and {len(labels) - 1:,} more"
