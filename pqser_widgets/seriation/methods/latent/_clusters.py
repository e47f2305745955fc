"""Clusters that have no order within them.

The model expects gradual change. So within a cluster it lines the units up by their noise, and
would cut phases there.
"""

from __future__ import annotations

import numpy as np

from ....engine._groups import inverse
from ....kernel._types import Ints, Matrix
from ._chance import is_random
from ._links import typical_span, weak_places
from ._prepare import part_of

_GAP = 0.3  # the links that cross between two clusters, as a share of those that cross elsewhere
_MOST = 40  # gaps
_FEW = 8  # units, among which the test against chance finds nothing
_WIDEST = 10  # typical links; one between random units of a cluster spans about a third of it


def unordered_clusters(F: Matrix, links: Matrix, rank: Ints, circular: bool) -> list[Ints]:
    """The units of each stretch between gaps that, by itself, cannot be told from chance."""
    cuts, shares = weak_places(links, rank, circular, _MOST)
    cuts, widest = cuts[shares < _GAP], _WIDEST * typical_span(links, rank, circular)
    if len(cuts) < 1 + circular:
        return []
    first = cuts[0] if circular else 0
    stretches = np.split(np.roll(inverse(rank), -first), cuts - first)
    tested = [units for units in stretches if _FEW <= len(units) <= widest]
    # A sequence with a few gaps has short stretches too, but most of its units are not in them.
    if 2 * sum(map(len, tested)) < len(rank):
        return []
    found = [units for units in tested if is_random(part_of(F, units))]
    return found if 3 * sum(map(len, found)) > len(rank) else []
