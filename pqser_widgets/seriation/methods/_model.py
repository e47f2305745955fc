"""What every model gives: for each unit, the chances of its place within its connected group.

Phases, rank intervals and the comparison of orders rest on that alone.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..._progress import Progress
from ...engine._groups import group_by, members
from ...kernel._types import Floats, Ints
from ._posterior import share_in_order
from ._sorting import SortInput


@dataclass(frozen=True, eq=False)
class Group:
    """Connected units."""

    units: Ints  #: positions in the input
    pairs: Ints  #: (earlier, later), by place in ``units``
    holds: Floats  #: per pair, the chance that it holds, by its two units' own data


class Belief(NamedTuple):
    """What the figures of trust rest on, with a row per unit of a group."""

    posterior: Floats
    twin: Ints  #: a number that the row shares with those that cannot be told from it


class OrderedGroup(NamedTuple):
    """A group's units as they stand in some order."""

    units: Ints
    posterior: Floats  #: a row for each, with the cells running the way that the order does
    backwards: bool  #: whether that is against the model's own direction
    twin: Ints


class Model(ABC):
    """A fit of every group."""

    method: ClassVar[str]  #: the method that returns this model's order
    title: ClassVar[str]
    groups: Sequence[Group]  #: the largest first
    floor = 0.0  #: the similarity between groups

    @abstractmethod
    def __init__(self, data: SortInput, progress: Progress) -> None: ...

    @property
    @abstractmethod
    def beliefs(self) -> list[Belief]:
        """Per group. The order does not need them."""

    @property
    @abstractmethod
    def misfits(self) -> Floats:
        """Per unit, how ill it fits any one place; NaN if it is unplaced."""

    @property
    def doubts(self) -> tuple[str, ...]:
        """Why the figures of the largest group may be too sure."""
        return ()

    @abstractmethod
    def may_be_clusters(self, phases: int) -> bool:
        """Whether clusters would explain that the largest group has so many phases."""

    def runs(self, order: Ints) -> Iterator[OrderedGroup]:
        """The groups, in the sequence in which they first appear in ``order``."""
        placed = order[self.group_of[order] < len(self.groups)]
        parts = members(group_by(self.group_of[placed])) if len(placed) else []
        for part in sorted(parts, key=lambda part: int(part[0])):
            units = placed[part]
            belief, rows = self.beliefs[self.group_of[units[0]]], self.row[units]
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

    def _number(self, groups: list[Ints], unplaced: Ints) -> None:
        """Begin with each group's units. A subclass fills in `places` and `first_copy`."""
        n = sum(map(len, groups)) + len(unplaced)
        self.unplaced = unplaced
        #: Per unit, the number of its group. Each unplaced unit has a higher one.
        self.group_of: Ints = np.arange(n) + len(groups)
        self.row: Ints = np.zeros(n, np.intp)  #: per unit, its place among its group's units
        for number, units in enumerate(groups):
            self.group_of[units], self.row[units] = number, np.arange(len(units))
        #: Per unit, the share of its group that is expected to come before it; NaN if unplaced.
        self.places: Floats = np.full(n, np.nan)
        self.first_copy: Ints = np.arange(n)  #: per unit, the one that stands for identical units
