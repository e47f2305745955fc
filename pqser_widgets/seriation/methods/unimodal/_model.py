"""The unimodal model of a whole table: each connected group has a time, and a fit, of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...._progress import Progress, stage
from ....engine._groups import group_by, members
from ....engine._threads import one_thread
from ....kernel._types import Floats, Ints, Matrix
from ..._axes import best_split, connected_groups, leading_axes, without_empty_columns
from ..._constraints import pairs_within
from .._model import Belief, Group, Model
from .._posterior import rank_shares
from .._sorting import SortInput
from . import _diagnostics
from ._clusters import unordered_clusters
from ._fit import Fit, fit

_SPLIT = 0.9  # the share of the first axis that two clusters explain; of an even sequence, 0.75


@dataclass(frozen=True, eq=False)
class GroupOfFinds(Group):
    """Units that shared types join, in canonical order."""

    types: Ints
    table: Matrix
    fit: Fit


class UnimodalModel(Model):
    method, title = "unimodal", "the unimodal model"
    groups: Sequence[GroupOfFinds]

    @one_thread()
    def __init__(self, data: SortInput, progress: Progress) -> None:
        finds, self._types = data.canonical, data.values.shape[1]
        parts = sorted(members(group_by(connected_groups(finds.table))), key=len, reverse=True)
        parts = [rows for rows in parts if len(rows)]
        self._number([finds.units[rows] for rows in parts], finds.unplaced)
        self.first_copy[finds.units] = finds.units[finds.first_copy]

        pairs = pairs_within(data.pairs, self.group_of)
        pairs = pairs[np.lexsort(self.row[pairs].T)]
        groups, done, total = [], 0, len(finds.units)
        for number, rows in enumerate(parts):
            units, (table, types) = finds.units[rows], without_empty_columns(finds.table[rows])
            own = self.row[pairs[self.group_of[pairs[:, 0]] == number]]
            along = None if data.along is None else data.along[units]
            found = fit(
                table, own, along, stage(progress, done / total, (done + len(rows)) / total)
            )
            found = _with_equal_copies(found, finds.first_copy[rows], own)
            if not len(own) and along is None:
                found = _in_usual_direction(found, table)
            groups.append(GroupOfFinds(units, own, found.holds, finds.types[types], table, found))
            self.places[units] = found.places
            done += len(rows)
        self.groups = groups

    @cached_property
    @one_thread()
    def beliefs(self) -> list[Belief]:
        """Each group's fit, less the order that it sees within a cluster that has none."""
        beliefs = []
        for group in self.groups:
            posterior, twin = group.fit.posterior, self.row[self.first_copy[group.units]]
            clusters = unordered_clusters(group.table, posterior, group.fit.places, group.pairs)
            posterior = posterior.copy() if clusters else posterior
            for rows in clusters:
                posterior[rows], twin[rows] = posterior[rows].mean(axis=0), rows[0]
            beliefs.append(Belief(posterior, twin))
        return beliefs

    @cached_property
    @one_thread()
    def misfits(self) -> Floats:
        """In nats per find."""
        scores = np.full(len(self.places), np.nan)
        for group in self.groups:
            few = len(group.units) < 3
            scores[group.units] = 0 if few else _diagnostics.misfits(group.table, group.fit)
        return scores

    @cached_property
    @one_thread()
    def lifespans(self) -> Floats:
        """Per type, the share of the placed units in whose time it is in use; NaN without finds."""
        spans = np.full(self._types, np.nan)
        for group in self.groups:
            spans[group.types] = _diagnostics.units_in_use(group.table, group.fit)
        return np.asarray(spans / np.isfinite(self.places).sum()).round(12)

    def may_be_clusters(self, phases: int) -> bool:
        """Two clusters make two phases, and the model may see one or two more if they touch."""
        if not 2 < phases <= 4:
            return phases <= 2
        return best_split(leading_axes(self.groups[0].table, 1).units[:, 0])[0] > _SPLIT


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
