"""What an explorer shows: a bare tree, a seriation's tree or its phases, and the words for each."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._text import shortened
from ...kernel._nodes import LEAF
from ...kernel._tree import PQTree, flat
from ...kernel._types import Ints
from ...plots._interface import TreeSubject, distinct_names
from ...plots._interface import tree_options as options

if TYPE_CHECKING:
    from ._finds import Finds
    from ._profiles import Likeness, Measurements

_CAPTION_LETTERS = 28
_OVERVIEW_PHASES = 60
_OFFLINE_NODES = 500


def packed(values: Ints) -> bytes:
    """An array as ``integers`` in ``tree.js`` reads it."""
    return values.astype("<i4").tobytes()


class Subject(TreeSubject):
    """With what the explorer says and sends."""

    @cached_property
    def finds(self) -> Finds | Measurements | Likeness | None:
        """What tells of the data behind some units, if there are data."""
        if self.result is None:
            return None
        from ...seriation._interface import state_of
        from ._finds import Finds
        from ._profiles import Likeness, Measurements

        state = state_of(self.result)
        if self.result.kind != "table":
            return Likeness(state.values, state.rows, self.result.kind)
        return (Finds if state.is_finds else Measurements)(state.values, state.columns)

    @cached_property
    def phase_of_node(self) -> Ints | None:
        return None if self.phases is None else self.phases.of_nodes(self.tree)

    def words(self, compact: bool, judged: bool = False) -> dict[str, Any]:
        """What stands round the tree: see ``Words`` in ``explorer.js``."""
        words: dict[str, Any] = {"heading": self.heading}
        if self.result is not None:
            from . import _remarks

            if not compact:
                words |= _remarks.full(self.result, self.phases, judged)
            elif self.phases:
                words |= _remarks.brief(self.phases)
        return words

    def shape(self, labels: bool | dict[int, str], compact: bool) -> dict[str, Any]:
        """What ``Tree`` in ``tree.js`` is made from, but for the counts that the widget keeps."""
        arrays, names = flat(self.tree), options.leaf_names(self.tree, labels)
        long = names and max(map(len, names)) > _CAPTION_LETTERS
        return {
            **{name: packed(values) for name, values in arrays.nodes._asdict().items()},
            "units": arrays.frontier.astype("<i8").tobytes(),
            "labels": names,
            "captions": distinct_names(names or (), _CAPTION_LETTERS) if long else None,
            "hasData": self.finds is not None,
            "phases": self._phases_for_script(compact),
        }

    def _phases_for_script(self, with_types: bool) -> dict[str, Any] | None:
        if self.phases is None or self.phase_of_node is None:
            return None
        phases, frontier = self.phases, flat(self.tree).frontier
        typical = []
        if with_types and self.finds:
            listed = range(min(phases.total, _OVERVIEW_PHASES))
            typical = [self.finds.typical(frontier[phases.of_leaf == phase]) for phase in listed]
        return {
            "ofNode": packed(self.phase_of_node),
            "coloring": phases.coloring.for_script(),
            "support": [phases.boundary(phase, phase + 1) for phase in range(phases.total - 1)],
            "typical": typical,
            "typicalOf": self.finds and self.finds.TYPICAL,
            "key": phases.key(),
            "words": phases.words._asdict(),
        }

    def finds_by_node(self) -> dict[str, Any]:
        """For a page without Python: those of as many of the largest nodes as keep it small."""
        arrays, finds = flat(self.tree), self.finds
        if finds is None:
            return {}
        start, stop = arrays.nodes.start, arrays.nodes.stop
        largest = np.argsort(start - stop, kind="stable")[:_OFFLINE_NODES]
        return {str(k): finds.of(arrays.frontier[start[k] : stop[k]]) for k in largest}

    def can_color_by(self, color_by: object) -> bool:
        try:
            self.coloring(color_by)
        except ValueError:
            return False
        return True

    def phase_that_is(self, node: int) -> str | None:
        """``"phase 3"``, if a phase is just this node."""
        if self.phases is None or self.phase_of_node is None:
            return None
        phase, parent = self.phase_of_node[node], flat(self.tree).nodes.parent[node]
        whole = parent < 0 or self.phase_of_node[parent] != phase
        return f"{self.phases.words.phase} {phase + 1}" if phase >= 0 and whole else None

    def describe(self, node: int, subtree: PQTree) -> str:
        """``"phase 3 (7 units)"``, ``"this subtree (3 units, 2 orders)"`` and the like."""
        phase = self.phase_that_is(node)
        if subtree.label is not None:
            unit = f'the unit "{shortened(subtree.label, 40)}"'
            return unit if phase is None else f"{phase} (just {unit})"
        if phase is not None:
            return f"{phase} ({options.unit_count(subtree)})"
        size = options.headline if self.result is None else options.unit_count
        return f"{'this subtree' if node else 'the whole tree'} ({size(subtree)})"

    def leaves_of(self, units: Ints) -> Ints:
        """The node numbers of those of these units that the tree has, in stored order."""
        arrays = flat(self.tree)
        if not len(units):
            return np.empty(0, np.intp)
        return np.flatnonzero(arrays.nodes.kind == LEAF)[np.isin(arrays.frontier, units)]

    def node_over(self, leaves: Ints) -> int | None:
        """The node that has just these leaves, if one does."""
        if not len(leaves):
            return None
        nodes = flat(self.tree).nodes
        start, stop = nodes.start[leaves[0]], nodes.stop[leaves[-1]]
        found = np.flatnonzero((nodes.start == start) & (nodes.stop == stop))
        return int(found[0]) if len(found) and stop - start == len(leaves) else None
