"""From a direction to its order and its ties, and from an order back to a direction."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...eigenspace._space import Eigenspace
from ...engine._groups import inverse, split
from ...kernel._types import Floats, Ints
from ._orders import Listing, normalised, row_of

_MOST_COEFFICIENTS = 10**5  # in the linear programs that look for an order's direction


class Sorting(NamedTuple):
    """One way to sort the Fiedler vector of a direction."""

    order: Ints
    ties: Ints  #: a row (start, size) for each run of equal entries along the order
    on_boundary: bool  #: whether units at different points tie, as they do in no sector or cell


def sorting_along(space: Eigenspace, direction: Floats, order: Ints | None = None) -> Sorting:
    """With tied units as in ``order``, if that sorts the vector, and else in row order."""
    points, place = space.cloud
    # On a line nothing turns, so points that differ never tie.
    tolerance = space.tie_tolerance if space.multiplicity > 1 else 0.0
    start = split(np.zeros(space.n, np.intp), (points @ direction)[place], tolerance)
    if order is None or (np.diff(start[order]) < 0).any():
        order = np.argsort(start, kind="stable")
    sizes = np.bincount(start)
    ties = np.column_stack([np.flatnonzero(sizes > 1), sizes[sizes > 1]])
    across = (np.diff(start[order]) == 0) & (np.diff(place[order]) != 0)
    return Sorting(order, ties, bool(across.any()))


def direction_near(space: Eigenspace, listing: Listing, order: Ints) -> Floats:
    """The direction of ``order`` if it is listed, and else the one that follows it best."""
    if (row := row_of(space, listing, order)) is not None:
        return np.asarray(listing.directions[row])
    # Symmetry often puts that one on a wall between cells, and a random nudge takes it off.
    return normalised(inverse(order) @ space.basis + 1e-6 * listing.directions[0])


def direction_of(space: Eigenspace, listings: Sequence[Listing], order: Ints) -> Floats | None:
    """A direction whose vector can be sorted into ``order``, with as few ties as may be."""

    def gives(direction: Floats) -> bool:
        return np.array_equal(sorting_along(space, direction, order).order, order)

    for listing in listings:
        if (row := row_of(space, listing, order)) is not None:
            return np.asarray(listing.directions[row])
    if gives(direction := direction_near(space, listings[0], order)):
        return direction
    if space.basis.size > _MOST_COEFFICIENTS:
        return None
    place = space.cloud.place[order]
    steps = normalised(np.diff(space.cloud.points[place], axis=0)[np.diff(place) != 0])
    for search in _widest_margin, _fewest_ties:
        if (direction := search(steps)).any() and gives(direction := normalised(direction)):
            return direction
    return None


def _widest_margin(steps: Floats) -> Floats:
    """The direction along which the least step is greatest; zero if that is not positive."""
    from scipy.optimize import linprog  # slow to import, and seldom needed

    count, dimension = steps.shape
    rows, gain = np.column_stack([-steps, np.ones(count)]), np.append(np.zeros(dimension), -1)
    direction = linprog(gain, rows, np.zeros(count), bounds=(-1, 1)).x[:-1]
    return np.asarray(direction * ((steps @ direction).min() > 1e-10))


def _fewest_ties(steps: Floats) -> Floats:
    """The direction along which no step falls and the most rise; zero if none can rise."""
    from scipy.optimize import linprog

    # A step scores its rise, up to 1. The direction has any length, so all that can rise score 1.
    count, dimension = steps.shape
    rows = sparse.hstack([sparse.csr_array(-steps), sparse.identity(count)])
    gain, bounds = np.repeat([0, -1], [dimension, count]), [(None, None)] * dimension
    found = linprog(gain, rows, np.zeros(count), bounds=bounds + [(0, 1)] * count).x
    if found is None or (level := found[dimension:] < 0.5).all():
        return np.zeros(dimension)
    # The solver leaves the ties open by about 1e-9, and a projection closes them.
    direction = found[:dimension]
    excess = np.linalg.lstsq(steps[level], steps[level] @ direction, rcond=1e-9)[0]
    return np.asarray(direction - excess)
