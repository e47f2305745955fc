"""Where to cut an order, so that each boundary has its support and most pairs are told apart."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..engine._groups import inverse
from ..engine._threads import one_thread
from ..kernel._nodes import LEAF, P
from ..kernel._tree import PQTree, flat
from ..kernel._types import Bools, Floats, Ints
from ._constraints import pairs_within
from .methods._model import Model
from .methods._posterior import chance_after

LEVEL = 0.9
_CANDIDATES = 400  # places for a cut; the search takes their cube


@dataclass(frozen=True, eq=False)
class Cuts:
    """An order's phases as arrays. Read, never write."""

    level: float
    units: Ints  #: the placed units, phase after phase
    bounds: Ints  #: phase k, from 0, is ``units[bounds[k]:bounds[k + 1]]``
    support: Floats  #: of each inner bound; NaN between disconnected groups
    unplaced: Ints

    @property
    def count(self) -> int:
        return len(self.bounds) - 1

    @property
    def group_bounds(self) -> Ints:
        """The first phase of each disconnected group, and then `count`."""
        return np.unique([0, *(1 + np.flatnonzero(np.isnan(self.support))), self.count])

    @property
    def in_largest_group(self) -> int:
        """How many phases the largest of the disconnected groups has."""
        firsts = self.group_bounds
        return int(np.diff(firsts)[np.diff(self.bounds[firsts]).argmax()])

    def numbers(self) -> Ints:
        """Per unit, in input order, its phase from 0; -1 if it is unplaced."""
        numbers = np.full(len(self.units) + len(self.unplaced), -1, np.intp)
        numbers[self.units] = np.repeat(np.arange(self.count), np.diff(self.bounds))
        return numbers


@one_thread()
def cut(
    model: Model,
    order: Ints,
    tree: PQTree | None = None,
    level: float = LEVEL,
    pairs: Ints | None = None,
) -> Cuts:
    """Cut each group's part of ``order``. Units that are tied in ``tree`` stay together.

    No phase comes before another against one of the ``pairs``, which the order obeys.
    """
    tie = model.first_copy if tree is None else _ties(tree)
    units, sizes, support = [order[:0]], [0], []
    for run in model.runs(order):
        may_cut = (np.diff(tie[run.units]) != 0) & (np.diff(run.twin) != 0)
        # Always in the model's direction, so that a reversed order gets the mirrored phases.
        turn = slice(None, None, -1 if run.backwards else 1)
        bounds, chances = best_cuts(run.posterior[turn, turn], may_cut[turn], level)
        units.append(run.units)
        sizes += np.diff(bounds)[turn].tolist()
        support += [*chances[turn], np.nan]
    unplaced = order[np.isnan(model.places[order])]
    cuts = Cuts(level, np.concatenate(units), np.cumsum(sizes), np.array(support[:-1]), unplaced)
    if pairs is None or not len(pairs) or len(model.groups) == 1:
        return cuts
    # A chain of pairs may pass through an unplaced unit.
    earlier, later = cuts.numbers()[pairs_within(pairs, np.isnan(model.places) * 1)].T
    return _with_interleaved_groups(cuts, order) if (earlier > later).any() else cuts


def _with_interleaved_groups(cuts: Cuts, order: Ints) -> Cuts:
    """Where groups interleave, the largest keeps its phases, and the others stand in those."""
    units = order[~np.isin(order, cuts.unplaced)]
    phase = cuts.numbers()[units]
    group = np.searchsorted(cuts.group_bounds, phase, "right") - 1
    place, last = np.arange(len(units)), np.zeros(len(cuts.group_bounds), np.intp)
    np.maximum.at(last, group, place)
    stops = 1 + np.flatnonzero(np.maximum.accumulate(last[group]) == place)
    bounds, support = [0], []
    for stretch in np.split(place, stops[:-1]):
        own = stretch[group[stretch] == np.bincount(group[stretch]).argmax()]
        starts = own[1:][np.diff(phase[own]) > 0]
        bounds += [*starts, stretch[-1] + 1]
        support += [*cuts.support[phase[starts] - 1], np.nan]
    return Cuts(cuts.level, units, np.array(bounds), np.array(support[:-1]), cuts.unplaced)


def _ties(tree: PQTree) -> Ints:
    """Per unit, a number that it shares with the leaves under the same P-node."""
    nodes, frontier = flat(tree).nodes, flat(tree).frontier
    leaves = np.flatnonzero(nodes.kind == LEAF)
    parent = nodes.parent[leaves]
    return np.where(nodes.kind[parent] == P, parent, leaves)[inverse(frontier)]


def best_cuts(posterior: Floats, may_cut: Bools, level: float) -> tuple[Ints, Floats]:
    """The bounds of the runs that put the most pairs in order, and each inner bound's support.

    ``may_cut`` says whether each row may be parted from the next.
    """
    places = np.flatnonzero(np.concatenate([[True], may_cut, [True]]))
    if len(places) > _CANDIDATES:
        places = places[np.linspace(0, len(places) - 1, _CANDIDATES).round().astype(np.intp)]
    running = np.pad(posterior.cumsum(axis=0), ((1, 0), (0, 0)))[places]
    # Summed over the units before one place and those before another: P(the former is earlier).
    earlier = running @ chance_after(running).T

    def support(a: Ints, b: Ints | int, c: Ints) -> Floats:
        in_order = earlier[b, c] - earlier[a, c] - earlier[b, b] + earlier[a, b]
        return np.asarray(in_order / ((places[b] - places[a]) * (places[c] - places[b])))

    # By the bounds of the last run: the most pairs so far, and where the run before it starts.
    k = len(places)
    most, previous = np.full((k, k), -np.inf), np.zeros((k, k), np.intp)
    most[0, 1:] = 0
    for b in range(1, k - 1):
        a, c = np.flatnonzero(np.isfinite(most[:b, b])), np.arange(b + 1, k)
        pairs = np.where(support(a[:, None], b, c) >= level, most[a, b, None], -np.inf)
        most[b, c] = pairs.max(axis=0) + places[b] * (places[c] - places[b])
        previous[b, c] = a[pairs.argmax(axis=0)]

    path = [k - 1, int(most[:, -1].argmax())]
    while path[-1]:
        path.append(int(previous[path[-1], path[-2]]))
    bounds = np.array(path[::-1])
    return places[bounds], np.minimum(support(bounds[:-2], bounds[1:-1], bounds[2:]), 1.0)
