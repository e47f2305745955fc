"""Phases in the drawing of a tree. ``widgets/explorer/phases.js`` follows the same rules."""

from __future__ import annotations

from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..kernel._tree import PQTree, flat
from ..kernel._types import Floats, Ints
from ._coloring import Coloring

if TYPE_CHECKING:
    from ..seriation._interface import Vocabulary

#: In place of a phase's index: for units with no finds, and for a node over several phases.
UNPLACED, SEVERAL = -1, -2

_GAP = 0.6  # slots between the leaves of two phases


class TreePhases(NamedTuple):
    """Where the phases lie in their tree. They are indexed from 0, and named from 1."""

    of_leaf: Ints  #: each leaf's phase or `UNPLACED`, along the stored order
    support: Floats  #: between each phase and the next; NaN if nothing links them
    coloring: Coloring
    words: Vocabulary

    @property
    def total(self) -> int:
        """How many phases there are."""
        return int(self.of_leaf.max()) + 1

    def of_nodes(self, tree: PQTree) -> Ints:
        """The phase that each node lies in, `UNPLACED` or `SEVERAL`."""
        nodes = flat(tree).nodes
        changes = np.append(0, np.cumsum(np.diff(self.of_leaf) != 0))
        within_one = changes[nodes.start] == changes[nodes.stop - 1]
        return np.where(within_one, self.of_leaf[nodes.start], SEVERAL)

    def headline(self) -> str:
        """``"59 units in 9 phases"``"""
        unplaced = int(np.count_nonzero(self.of_leaf == UNPLACED))
        placed = len(self.of_leaf) - unplaced
        noun = self.words.phase
        phases = f"one {noun}" if self.total == 1 else f"{self.total:,} {noun}s"
        words = f"{placed:,} unit{'s' * (placed != 1)} in {phases}"
        return f"{words}, {unplaced:,} unplaced" if unplaced else words

    def key(self) -> list[tuple[str, str]]:
        """The signs that stand on these boundaries, and what each means."""
        unlinked = np.isnan(self.support)
        chance = "the model's chance that a pair across a boundary is in order"
        key = [("%", chance), ("?", "no link")]
        return list(compress(key, [not unlinked.all(), unlinked.any()]))

    def key_in_words(self) -> str:
        return " ".join(f"{sign}: {meaning}." for sign, meaning in self.key())

    def boundary(self, one: int, other: int) -> str | None:
        """What to write between two neighbours in the picture, whichever way round they stand."""
        if min(one, other) < 0:
            return None
        support = self.support[min(one, other)] if abs(one - other) == 1 else np.nan
        return "?" if np.isnan(support) else percent(support)


def percent(support: float) -> str:
    """A chance from a model is never shown as certainty."""
    return f"{min(round(100 * support), 99)}%"


class Sections(NamedTuple):
    """The runs of neighbouring tips that share a phase, from left to right, measured in slots."""

    phase: Ints
    edges: Floats  #: one more than there are sections
    of_tip: Ints
    tip_left: Floats

    @classmethod
    def of(cls, tip_phases: Ints) -> Sections:
        """Small phases are padded, to leave room for their names and their boundaries' support."""
        n = len(tip_phases)
        starts = np.append(0, 1 + np.flatnonzero(np.diff(tip_phases)))
        sizes = np.diff(starts, append=n)
        widths = np.maximum(sizes + _GAP, n / max(10, 1.25 * len(sizes)))
        edges = np.append(0, np.cumsum(widths))
        of_tip = np.repeat(np.arange(len(sizes)), sizes)
        shift = edges[:-1] + (widths - sizes) / 2 - starts
        return cls(tip_phases[starts], edges, of_tip, np.arange(n) + shift[of_tip])
