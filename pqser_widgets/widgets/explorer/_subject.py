"""What an explorer shows: a bare tree, a seriation's tree or its phases, and the words for each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._text import shortened
from ...kernel._nodes import LEAF
from ...kernel._tree import PQTree, as_tree, flat
from ...kernel._types import Ints
from ...plots import _tree_options as options
from ...plots._style import ink_on, phase_colors
from ...plots._tree_phases import CAVEAT, TreePhases

if TYPE_CHECKING:
    from ...seriation._result import Seriation
    from ._finds import Finds

_OVERVIEW_PHASES = 60


def packed(values: Ints) -> bytes:
    """An array as ``integers`` in ``tree.js`` reads it."""
    return values.astype("<i4").tobytes()


@dataclass(frozen=True, eq=False)
class Subject:
    """The modules of `seriate` are imported only where there is a result: they bring pandas."""

    tree: PQTree
    result: Seriation | None = None
    phases: TreePhases | None = None

    @cached_property
    def order(self) -> Ints:
        """The order to open with."""
        if self.result is None or self.phases or not self.result.in_tree:
            return self.tree.frontier()
        return self.result.order

    @cached_property
    def finds(self) -> Finds | None:
        """The table, if there is one."""
        if self.result is None or self.result.kind != "table":
            return None
        from ...seriation._result import state_of
        from ._finds import Finds

        state = state_of(self.result)
        return Finds(state.dataset.values, state.columns)

    @cached_property
    def phase_of_node(self) -> Ints | None:
        return None if self.phases is None else self.phases.of_nodes(self.tree)

    @property
    def heading(self) -> str:
        """For a result, a bare count of orders would pass for a measure of certainty."""
        if self.phases:
            return self.phases.headline()
        return (options.headline if self.result is None else options.unit_count)(self.tree)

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
        arrays = flat(self.tree)
        return {
            **{name: packed(values) for name, values in arrays.nodes._asdict().items()},
            "units": arrays.frontier.astype("<i8").tobytes(),
            "labels": options.leaf_names(self.tree, labels),
            "hasTable": self.finds is not None,
            "phases": self._phases_for_script(compact),
        }

    def _phases_for_script(self, with_types: bool) -> dict[str, Any] | None:
        if self.phases is None or self.phase_of_node is None:
            return None
        phases, frontier = self.phases, flat(self.tree).frontier
        colors, typical = phase_colors(phases.total), []
        if with_types and self.finds:
            listed = range(min(phases.total, _OVERVIEW_PHASES))
            typical = [self.finds.typical(frontier[phases.of_leaf == phase]) for phase in listed]
        return {
            "ofNode": packed(self.phase_of_node),
            "colors": colors,
            "inks": [ink_on(color) for color in colors],
            "support": [phases.boundary(phase, phase + 1) for phase in range(phases.total - 1)],
            "typical": typical,
            "key": phases.key(),
            "caveat": CAVEAT,
        }

    def phase_that_is(self, node: int) -> int | None:
        """The number, from 1, of the phase that is just this node."""
        if self.phase_of_node is None:
            return None
        phase, parent = self.phase_of_node[node], flat(self.tree).nodes.parent[node]
        whole = parent < 0 or self.phase_of_node[parent] != phase
        return int(phase) + 1 if phase >= 0 and whole else None

    def describe(self, node: int, subtree: PQTree) -> str:
        """``"phase 3 (7 units)"``, ``"this subtree (3 units, 2 orders)"`` and the like."""
        phase = self.phase_that_is(node)
        if subtree.label is not None:
            unit = f'the unit "{shortened(subtree.label, 40)}"'
            return unit if phase is None else f"phase {phase} (just {unit})"
        if phase is not None:
            return f"phase {phase} ({options.unit_count(subtree)})"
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


def as_subject(given: object) -> Subject:
    """From a `PQTree`, a `Seriation` or a `Phases`. Anything else is refused."""
    if not isinstance(given, PQTree):
        from ...seriation._phases import Phases
        from ...seriation._result import Seriation, seriation_of

        if isinstance(given, Seriation):
            return Subject(given.tree, given)
        if isinstance(given, Phases):
            return Subject(given.tree, seriation_of(given), TreePhases.of(given))
    return Subject(as_tree(given))
