"""One run of `textbook_sort`, as steps to show. Every number and decision in them is its own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...kernel._nodes import KINDS
from ...kernel._textbook import textbook_sort
from ...kernel._tree import PQTree, flat
from ...kernel._types import Floats, Ints
from . import _words
from ._data import Data
from ._step import Step


class Recording(NamedTuple):
    tree: PQTree
    steps: tuple[Step, ...]


def record(data: Data, tau: float, ranks: Floats | None = None) -> Recording:
    """Sort the data, and keep what the sort found.

    A Fiedler vector's sign is arbitrary. Given the units' ``ranks`` in an earlier order (NaN for
    a new unit), each vector is turned to rise with them, so that a small edit moves little.
    """
    found: dict[tuple[int, ...], dict[str, Any]] = defaultdict(dict)

    def watch(units: Ints, **more: Any) -> None:
        found[tuple(units.tolist())].update(more)

    tree = textbook_sort(data.similarity, tau=tau, labels=data.names, watch=watch)
    arrays, everyone = flat(tree), np.arange(len(data.names))
    for kind, start, stop in arrays.inner:
        watch(np.sort(arrays.frontier[start:stop]), node=KINDS[kind])

    replay = _Replay(found, everyone, ranks)
    replay.visit(everyone, 0)
    result = Step("result", everyone, replay.order, grown=replay.grown)
    tree = arrays.stored_as(result.order)
    steps = [replace(result, stage="data", order=everyone), *replay.steps, result]
    speaker = _words.Speaker(data, tau, tree)
    worded = (replace(s, sentence=speaker.sentence(s), code=_words.code(s)) for s in steps)
    return Recording(tree, tuple(worded))


class _Replay:
    """Goes through what the sort found, from left to right in the tree."""

    def __init__(
        self, found: Mapping[tuple[int, ...], dict[str, Any]], units: Ints, ranks: Floats | None
    ) -> None:
        self._found, self._ranks = found, ranks
        self.order = units.copy()
        self.grown: dict[tuple[int, int], str | None] = {(0, len(units)): None} if found else {}
        self.steps: list[Step] = []

    def visit(self, units: Ints, start: int) -> None:
        """Add the steps for some units, which stand in `order` from ``start`` on."""
        if len(units) == 1:
            return
        found = self._found[tuple(units.tolist())]
        known = {"units": units, "subtracted": float(found["least"]), "matrix": found["block"]}
        if len(units) > 2:
            self._add("translate", **known)
        components = tuple(units[component] for component in found["components"])
        if len(components) > 1:
            self._arrange(start, np.concatenate(components))
            stage = "pair" if len(units) == 2 else "components"
            self._divide(stage, start, components, found["node"], known)
            return
        self._add("components", groups=components, **known)

        known["eigenvalues"] = found["values"]
        if "fiedler" not in found:
            self._arrange(start, units)
            self.grown[start, start + len(units)] = found["node"]
            self._add("eigenvalues", node=found["node"], **known)
            return
        self._add("eigenvalues", **known)

        sign = self._direction(units, found["fiedler"])
        vector = known["vector"] = sign * found["fiedler"]
        self._add("vector", **known)
        # Rounded, so that equal entries stay in the order of their rows on every machine.
        groups = found["groups"][::sign]
        places = [group[np.argsort(vector[group].round(12), kind="stable")] for group in groups]
        self._arrange(start, units[np.concatenate(places)])
        self._add("sort", **known)
        self._divide("ties", start, tuple(units[group] for group in groups), found["node"], known)

    def _divide(
        self, stage: str, start: int, groups: tuple[Ints, ...], node: str, known: dict[str, Any]
    ) -> None:
        """Add the step that makes a node over some groups, and then the steps for each of them."""
        edges = np.cumsum([start, *map(len, groups)]).tolist()
        children = list(zip(groups, edges, strict=False)) if len(groups) > 1 else []
        self.grown |= {(at, at + len(group)): None for group, at in children if len(group) > 1}
        self.grown[start, edges[-1]] = node
        self._add(stage, groups=groups, node=node, **known)
        if not children:
            self._arrange(start, groups[0])
        for group, at in children:
            self.visit(group, at)

    def _direction(self, units: Ints, vector: Floats) -> int:
        if self._ranks is None or not (old := np.isfinite(self._ranks[units])).any():
            return 1
        ranks = self._ranks[units][old]
        return -1 if vector[old] @ (ranks - ranks.mean()) < 0 else 1

    def _arrange(self, start: int, units: Ints) -> None:
        self.order[start : start + len(units)] = units

    def _add(self, stage: str, **known: Any) -> None:
        self.steps.append(Step(stage, order=self.order.copy(), grown=dict(self.grown), **known))
