"""The unimodal model of a whole table: each connected group has a time, and a fit, of its own."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...._progress import Progress, stage
from ....engine._groups import group_by, members
from ....engine._threads import one_thread
from ....kernel._types import Floats, Ints, Matrix
from ..._axes import connected_groups, without_empty_columns
from ..._constraints import pairs_within
from ._canonical import Canonical
from ._clusters import unordered_clusters
from ._em import rank_shares, share_in_order
from ._fit import Fit, fit


class Group(NamedTuple):
    """Units that shared types join, in canonical order."""

    units: Ints  #: positions in the input
    types: Ints
    table: Matrix
    pairs: Ints  #: (earlier, later), by row of the table
    fit: Fit


class Belief(NamedTuple):
    """A group's fit, less the order that it sees within a cluster that has none."""

    posterior: Floats
    twin: Ints  #: per row, a number that it shares with the rows that cannot be told from it


class OrderedGroup(NamedTuple):
    """A group's units as they stand in some order."""

    units: Ints
    posterior: Floats  #: a row for each, with time running the way that the order does
    backwards: bool  #: whether that is against the model's own direction
    twin: Ints


class Model:
    """A fit of every group.

    Attributes
    ----------
    groups : the largest first.
    group_of : per unit, the number of its group. Each unit without finds has a higher one.
    places : per unit, the share of its group that is expected to be earlier; NaN without finds.
    first_copy : per unit, the number that it shares with identical units.
    """

    @one_thread()
    def __init__(self, data: Canonical, n: int, pairs: Ints, progress: Progress) -> None:
        parts = sorted(members(group_by(connected_groups(data.table))), key=len, reverse=True)
        parts = [rows for rows in parts if len(rows)]
        self.group_of, self._row = np.arange(n) + len(parts), np.zeros(n, np.intp)
        for number, rows in enumerate(parts):
            self.group_of[data.units[rows]] = number
            self._row[data.units[rows]] = np.arange(len(rows))
        self.first_copy = np.arange(n)
        self.first_copy[data.units] = data.units[data.first_copy]
        self.places = np.full(n, np.nan)
        self.unplaced = data.unplaced

        pairs = pairs_within(pairs, self.group_of)
        pairs = pairs[np.lexsort(self._row[pairs].T)]
        self.groups: list[Group] = []
        done = 0
        for number, rows in enumerate(parts):
            table, types = without_empty_columns(data.table[rows])
            own = self._row[pairs[self.group_of[pairs[:, 0]] == number]]
            report = stage(progress, done / len(data.units), (done + len(rows)) / len(data.units))
            found = _with_equal_copies(fit(table, own, report), data.first_copy[rows], own)
            found = found if len(own) else _in_usual_direction(found, table)
            self.groups.append(Group(data.units[rows], data.types[types], table, own, found))
            self.places[data.units[rows]] = found.places
            done += len(rows)

    @cached_property
    @one_thread()
    def beliefs(self) -> list[Belief]:
        """Per group, what the figures of trust rest on. The order does not need them."""
        beliefs = []
        for group in self.groups:
            posterior, twin = group.fit.posterior, self._row[self.first_copy[group.units]]
            clusters = unordered_clusters(group.table, posterior, group.fit.places, group.pairs)
            posterior = posterior.copy() if clusters else posterior
            for rows in clusters:
                posterior[rows], twin[rows] = posterior[rows].mean(axis=0), rows[0]
            beliefs.append(Belief(posterior, twin))
        return beliefs

    def runs(self, order: Ints) -> Iterator[OrderedGroup]:
        """The groups, in the sequence in which they first appear in ``order``."""
        placed = order[self.group_of[order] < len(self.groups)]
        parts = members(group_by(self.group_of[placed])) if len(placed) else []
        for part in sorted(parts, key=lambda part: int(part[0])):
            units = placed[part]
            belief, rows = self.beliefs[self.group_of[units[0]]], self._row[units]
            posterior, twin = belief.posterior[rows], belief.twin[rows]
            backwards = share_in_order(posterior) < 0.5
            yield OrderedGroup(
                units, posterior[:, ::-1] if backwards else posterior, backwards, twin
            )

    def agreement(self, order: Ints) -> float:
        """The chance that two units of one group, drawn at random, stand in their true order."""
        runs = [run for run in self.runs(order) if len(run.units) > 1]
        pairs = [len(run.units) * (len(run.units) - 1) for run in runs]
        shares = [share_in_order(run.posterior) for run in runs]
        return float(np.average(shares, weights=pairs)) if runs else 0.5


def _with_equal_copies(found: Fit, first_copy: Ints, pairs: Ints) -> Fit:
    """Identical rows get one result, whatever the rounding did, unless a pair tells them apart."""
    rows = np.arange(len(first_copy))
    kinds = np.where(np.isin(rows, pairs), -1 - rows, first_copy)
    _, first, kind = np.unique(kinds, return_index=True, return_inverse=True)
    return found._replace(posterior=found.posterior[first[kind]], places=found.places[first[kind]])


def _in_usual_direction(found: Fit, table: Matrix) -> Fit:
    """Nothing says which end is early. Putting the poorer units first seldom turns on one edit."""
    richness = np.diff(table.indptr) + 1e-6 * np.arange(table.shape[0]) ** 2 / table.shape[0] ** 2
    if (richness - richness.mean()) @ rank_shares(found.places.round(9)) >= 0:
        return found
    return Fit(found.posterior[:, ::-1], found.shares[:, ::-1], 1 - found.places, found.holds)
