"""One similarity sorted again and again, as ``tau`` and ``translate`` move.

Neither setting changes an eigenvector, so each block is solved once. What is reported of a node is
what the sort recorded, and the eigenpairs are the sort's own: no rule is applied a second time.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from ...engine._criteria import is_robinson, reordered
from ...engine._fiedler import Memory
from ...engine._groups import inverse
from ...engine._record import Reason, Record, Remark
from ...engine._rounding import is_robinson_but_for_rounding
from ...engine._settings import Settings
from ...engine._sort import recorded_sort
from ...kernel._nodes import M, Nodes, P
from ...kernel._tree import PQTree, flat, tree_of
from ...kernel._types import Floats, Ints, Labels, Matrix
from ._report import Decision, NodeReport, NodeSpectrum
from ._stops import STOPS, Stretch

_LARGEST = 1e305  # for a row's sum, with room to plot it
_KEPT_BLOCKS = 4
_KEPT_NUMBERS = 2**24  # in remembered eigenvectors

Fit = Literal["Robinson", "Robinson but for rounding", "not Robinson"]


class Sorted(NamedTuple):
    """The result at one setting."""

    settings: Settings
    record: Record
    turned: bool  #: whether ``tree`` is the reverse of the record's
    tree: PQTree  #: of the placed units alone, which it numbers from 0
    fit: Fit  #: of the tree's stored order
    apart: bool = False  #: whether the root's children are components

    @property
    def nodes(self) -> Nodes:
        return flat(self.tree).nodes

    @property
    def components(self) -> Ints:
        """The node of each; none if the graph holds together, or has under three units."""
        nodes = self.nodes
        return np.flatnonzero((nodes.parent == 0) & self.apart & (nodes.stop[0] > 2))

    def component_of(self, node: int) -> int | None:
        """The one that holds a node, counted along the tree."""
        before = int(np.searchsorted(self.components, node, "right"))
        return before - 1 if before else None

    def decision(self, node: int) -> Decision:
        """What the sort recorded of a node."""
        nodes = self.nodes
        children = (nodes.stop - nodes.start)[nodes.parent == node]
        if not len(children):
            return Decision(Reason.APART, Remark(0), np.ones(1, np.intp))
        n, inner = nodes.stop[0], flat(self.record.tree).inner
        start, stop = nodes.start[node], nodes.stop[node]
        start, stop = (n - stop, n - start) if self.turned else (start, stop)
        reason, remarks = self.record.at(start, stop)
        above = (inner[:, 1] <= start) & (stop <= inner[:, 2])
        if (self.record.remarks[above] & Remark.SPECKS).any():
            remarks |= Remark.SPECKS
        return Decision(reason, remarks, children)

    def frontier(self, node: int) -> Ints:
        nodes = self.nodes
        return flat(self.tree).frontier[nodes.start[node] : nodes.stop[node]]


class Sweep:
    """Sorts a checked similarity at any setting.

    Parameters
    ----------
    F : matrix
    labels : array of str, optional
    placed : integer array, optional
        The units to sort, rising. `whole_tree` puts any others at the end, as `seriate` does.
    exact : matrix, optional
        To sort in place of ``F`` under the full translation: ``F`` less a constant, unrounded.
    eps : float, optional
        The precision in which ``F`` was given.
    """

    def __init__(
        self,
        F: Matrix,
        labels: Labels | None = None,
        placed: Ints | None = None,
        exact: Matrix | None = None,
        eps: float = Settings.eps,
    ) -> None:
        everything = np.arange(F.shape[0])
        self.placed = everything if placed is None or not len(placed) else placed
        self.unplaced = np.setdiff1d(everything, self.placed)
        self._labels, self._eps = labels, eps
        self._F = self._of_placed(F)
        names = self.names(self.placed)
        self._partly = self._fully = _Sorter(self._F, self._F, names)
        if exact is not None and exact is not F:
            self._fully = _Sorter(self._F, self._of_placed(exact), names)
        whole = self._fully.block(np.arange(len(self.placed)))
        self.least = whole.least  #: the least similarity off the diagonal
        self.entries = int(self._F.size)  #: how many numbers the similarity stores
        largest = max(whole.greatest, -whole.least)
        if largest > _LARGEST / len(self.placed):
            raise ValueError(
                f"with similarities as large as {largest:.3g} the eigenvalues overflow; "
                "divide the matrix by that number"
            )
        self._scans: dict[bool, tuple[list[Stretch], Iterator[None]]] = {}

    def sort(self, settings: Settings, turned: bool = False) -> Sorted:
        """The tree, reversed if ``turned``."""
        record, sorter = self._record(settings), self._sorter(settings)
        tree = flat(record.tree).reversed() if turned else record.tree
        frontier = flat(tree).frontier
        fit: Fit = "Robinson"
        if not is_robinson(sorter.exact, frontier):
            nearly = is_robinson_but_for_rounding(sorter.exact, frontier, self._eps)
            fit = "Robinson but for rounding" if nearly else "not Robinson"
        result = Sorted(settings, record, turned, tree, fit)
        whole = sorter.block(np.arange(len(frontier)))
        return result._replace(apart=whole.is_apart(settings, result.decision(0)))

    def report(self, result: Sorted, node: int) -> NodeReport:
        """The sort's `NodeReport` at a node."""
        frontier = result.frontier(node)
        block = self._sorter(result.settings).block(np.sort(frontier))
        return block.report(result.settings, result.decision(node), frontier)

    def whole_tree(self, result: Sorted) -> PQTree:
        """The tree of all units, with their own indices and labels."""
        frontier, inner = np.append(self.units(result, 0), self.unplaced), flat(result.tree).inner
        if len(self.unplaced):
            kept = inner if self.nodes_above(result) else inner[1:]
            inner = np.vstack([[P, 0, len(frontier)], kept])
        return tree_of(frontier, inner, None if self._labels is None else self._labels[frontier])

    def nodes_above(self, result: Sorted) -> int:
        """By how much `whole_tree` raises the numbers of the result's nodes."""
        return int(len(self.unplaced) > 0 and not result.apart)

    def units(self, result: Sorted, node: int) -> Ints:
        """The units under a node, by their own indices."""
        return self.placed[result.frontier(node)]

    def names(self, units: Ints) -> list[str]:
        """The labels of some units."""
        return [str(name) for name in (units if self._labels is None else self._labels[units])]

    def main_component(self, result: Sorted) -> Ints | None:
        """The units of the largest component, if the graph is apart at any translation."""
        components, nodes = result.components, result.nodes
        if not len(components) or self.least > 0:
            return None
        sizes = (nodes.stop - nodes.start)[components]
        return self.units(result, components[sizes.argmax()]) if sizes.max() > 2 else None

    def node_over(self, result: Sorted, units: Ints | None) -> int:
        """The lowest node that holds ``units``, and is a component or has three units or more."""
        if units is None:
            return 0
        nodes = result.nodes
        places = inverse(result.frontier(0))[np.isin(self.placed, units)]
        if not len(places):
            return 0
        worth = nodes.stop - nodes.start > 2
        worth[0] = worth[result.components] = True
        holds = (nodes.start <= places.min()) & (places.max() < nodes.stop)
        return int(np.flatnonzero(holds & worth)[-1])

    def stretches(self, translate: float) -> list[Stretch]:
        """The runs of stops with one tree, from the lowest tau up; none until `scan` has all."""
        found = self._scan(translate)[0]
        return list(found) if found and found[-1].last == len(STOPS) - 1 else []

    def all_stretches(self, translate: float) -> list[Stretch]:
        """The same, after scanning to the end."""
        while not self.stretches(translate):
            self.scan(translate)
        return self.stretches(translate)

    def scan(self, translate: float) -> None:
        """Look for stretches with one more sort, so that the caller can do other work between."""
        try:
            next(self._scan(translate)[1], None)
        except BaseException:  # an interrupted generator is spent, so start afresh next time
            del self._scans[translate == 1]
            raise

    def _scan(self, translate: float) -> tuple[list[Stretch], Iterator[None]]:
        # All partial translations give the same trees.
        if (full := translate == 1) not in self._scans:
            found: list[Stretch] = []
            self._scans[full] = found, self._walk(translate, found)
        return self._scans[full]

    def _walk(self, translate: float, found: list[Stretch]) -> Iterator[None]:
        automatic = previous = self._record(Settings(None, translate)).tree
        first = 0
        while first < len(STOPS):
            yield
            settings = Settings(float(STOPS[first]), translate)
            tree = self._record(settings).tree
            # The sort runs just the same until tau exceeds another of the differences that it met.
            met = self._sorter(settings).compared()
            last = int(np.searchsorted(STOPS, met[met >= STOPS[first]].min(), "right")) - 1
            if found and _same(tree, previous):
                found[-1] = found[-1]._replace(last=last)
            else:
                kind, digits = "P" if len(self.unplaced) else tree.kind, flat(tree).log10_count()
                found.append(Stretch(first, last, kind, digits, _same(tree, automatic)))
            previous, first = tree, last + 1

    def _record(self, settings: Settings) -> Record:
        return self._sorter(settings).sort(replace(settings, eps=self._eps))

    def _sorter(self, settings: Settings) -> _Sorter:
        return self._fully if settings.translate == 1 else self._partly

    def _of_placed(self, F: Matrix) -> Matrix:
        return reordered(F, self.placed) if len(self.unplaced) else F


class _Sorter:
    """Sorts ``exact``, and keeps what its sorts and steps can share."""

    def __init__(self, F: Matrix, exact: Matrix, names: list[str]) -> None:
        self.exact, self._F, self._names = exact, F, names
        self._memory = Memory()
        self._whole: NodeSpectrum | None = None
        self._blocks: dict[bytes, NodeSpectrum] = {}

    def sort(self, settings: Settings) -> Record:
        memory = self._memory
        memory.compared.clear()
        # The newest go first: the oldest are the large blocks that every setting needs.
        excess = sum(pairs.vectors.size for pairs, _ in memory.pairs.values()) - _KEPT_NUMBERS
        while excess > 0 and len(memory.pairs) > 1:
            excess -= memory.pairs.popitem()[1][0].vectors.size
        return recorded_sort(self.exact, settings, memory=memory)

    def compared(self) -> Floats:
        """The differences that the last sort compared with tau, and infinity."""
        return np.concatenate([[np.inf], *(part.ravel() for part in self._memory.compared)])

    def block(self, units: Ints) -> NodeSpectrum:
        if len(units) == len(self._names):
            self._whole = self._whole or self._new_block(units)
            return self._whole
        key = units.tobytes()
        block = self._blocks.pop(key, None) or self._new_block(units)
        self._blocks = dict([*self._blocks.items(), (key, block)][-_KEPT_BLOCKS:])
        return block

    def _new_block(self, units: Ints) -> NodeSpectrum:
        names = [self._names[unit] for unit in units.tolist()]
        return NodeSpectrum(self._F, self.exact, units, names, self._memory)


def _same(tree: PQTree, other: PQTree) -> bool:
    """Whether two trees hold the same orders, and claim to know them equally well."""
    doubts = [np.count_nonzero(flat(each).inner[:, 0] == M) for each in (tree, other)]
    return bool(doubts[0] == doubts[1]) and tree.equivalent(other)
