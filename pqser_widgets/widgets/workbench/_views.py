"""The views that can stand beside the matrix: how each shows an outcome, and what it asks for."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...kernel._tree import PQTree, flat
from ...kernel._types import Ints
from ...project._interface import Outcome, runs_backwards
from ...seriation._interface import Vocabulary
from .._shared._base import close_all
from ..ca._widget import CAView
from ..column._widget import ColumnView
from ..explorer._embedding import compact_explorer, mark_units, on_found, show_in
from ..inspector import _widget as inspector
from ..panel import _widget as panel


class Host(NamedTuple):
    """What a view may ask of the workbench."""

    listen: Callable[..., None]  #: as ``observe``, but deaf to the workbench's own changes
    request: Callable[..., None]  #: other choices, by keyword
    select: Callable[..., None]  #: given the view, the units and the types
    report: Callable[..., None]  #: a gesture, as the matrix does


class SideView:
    title: str
    about: str
    wait = ""  #: the words on the progress bar, if the view is costly

    def __init__(self, host: Host) -> None:
        self.host = host
        self.widget: Any = None
        self.outcome: Outcome | None = None  #: the last that it was given

    @classmethod
    def title_in(cls, words: Vocabulary) -> str:
        return cls.title

    def can_show(self, outcome: Outcome) -> bool:
        return True

    def is_current(self, outcome: Outcome) -> bool:
        return self.outcome is outcome

    def show(self, outcome: Outcome, units: list[int], types: list[int]) -> None:
        """Make the widget or bring it up to date, with this selection."""
        self._update(outcome, units, types)
        self.outcome = outcome

    def mark(self, units: list[int], types: list[int]) -> None:
        """Follow the selection."""

    def discard(self) -> None:
        if self.widget is not None:
            close_all([self.widget])
        self.widget = self.outcome = None

    def _update(self, outcome: Outcome, units: list[int], types: list[int]) -> None:
        raise NotImplementedError


class _ExplorerView(SideView):
    def mark(self, units: list[int], types: list[int]) -> None:
        mark_units(self.widget, units)

    def _show_subject(self, subject: object, units: list[int]) -> None:
        if self.widget is not None:
            show_in(self.widget, subject, units)
            return
        self.widget = compact_explorer(subject, names_variable=False)
        on_found(self.widget, lambda units: self.host.select(self, units, []))
        mark_units(self.widget, units)
        self.host.listen(self.widget, "selected", self._on_node)
        self.host.listen(self.widget, "order", self._on_order)

    def _on_node(self, _change: object) -> None:
        subtree = self.widget.subtree
        self.host.select(self, [] if subtree is None else subtree.frontier(), [])

    def _on_order(self, change: Any) -> None:
        raise NotImplementedError


class PhasesView(_ExplorerView):
    title, about = "Phases", "The runs of units that the data tell apart"

    @classmethod
    def title_in(cls, words: Vocabulary) -> str:
        return f"{words.phase.capitalize()}s"

    def can_show(self, outcome: Outcome) -> bool:
        return outcome.phases is not None

    def _update(self, outcome: Outcome, units: list[int], types: list[int]) -> None:
        assert outcome.phases is not None
        if outcome is not self.outcome:
            self._show_subject(outcome.phases, units)
        self.widget.color_by = outcome.choices.color_by
        self.widget.order = outcome.phases.tree.frontier()

    def _on_order(self, change: Any) -> None:
        assert self.outcome is not None
        mirrored = np.array_equal(change.new, change.old[::-1])
        self.host.request(**({"reverse": True} if mirrored else {"order": change.new}))


class TreeView(_ExplorerView):
    title, about = "Tree", "The method's own tree: the orders between which it does not choose"

    #: An order outside the tree that was asked for here, and how the tree stood for it.
    _asked: tuple[Ints, Ints] | None = None

    def _update(self, outcome: Outcome, units: list[int], types: list[int]) -> None:
        result = outcome.result
        if self.outcome is None or result is not self.outcome.result:
            self._show_subject(result, units)
        self.widget.color_by = outcome.choices.color_by
        order, stored = result.order, result.tree.frontier()
        if self._asked and np.array_equal(self._asked[0], order) and not result.in_tree:
            order = self._asked[1] if result.tree.admits(self._asked[1]) else stored
        elif not result.in_tree:
            order = stored[::-1] if runs_backwards(stored, order) else stored
        self.widget.order = order

    def _on_order(self, change: Any) -> None:
        assert self.outcome is not None
        result, order = self.outcome.result, change.new
        if np.array_equal(order, result.tree.frontier()):
            order = None
        elif not result.in_tree and len(units := _reversed_units(result.tree, change.old, order)):
            order = _with_reversed(result.order, units)
            self._asked = order, change.new
        self.host.request(order=order)


class ScatterView(SideView):
    title, about = "CA plot", "Units and types on the axes of correspondence analysis"
    wait = "Finding the axes"

    def can_show(self, outcome: Outcome) -> bool:
        return outcome.state.has_ca

    def mark(self, units: list[int], types: list[int]) -> None:
        self.widget.select(units, types)

    def _update(self, outcome: Outcome, units: list[int], types: list[int]) -> None:
        self.widget = self.widget or CAView(self.host.report)
        with self.widget.hold_sync():
            self.widget.show(outcome.result, outcome.phases, color_by=outcome.choices.color_by)
            self.mark(units, types)


class AboutView(SideView):
    title, about = "About", "A column about the units, against the order"

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.picked: str | None = None  #: the column that the user has asked for

    def column_in(self, outcome: Outcome) -> str | None:
        choices, names = outcome.choices, outcome.about
        wanted = self.picked, choices.dates, choices.color_by, *names
        return next((name for name in wanted if name in names), None)

    def can_show(self, outcome: Outcome) -> bool:
        return bool(outcome.about)

    def mark(self, units: list[int], types: list[int]) -> None:
        self.widget.select(units)

    def _update(self, outcome: Outcome, units: list[int], types: list[int]) -> None:
        self.widget = self.widget or ColumnView(self.host.report)
        with self.widget.hold_sync():
            self.widget.show(outcome.result, outcome.phases, self.column_in(outcome))
            self.mark(units, types)


class ToleranceView(SideView):
    title, about = "Tolerance", "What counts as a tie in the spectral sort"
    wait = "Working out the tolerance plots"

    def is_current(self, outcome: Outcome) -> bool:
        if self.outcome is None:
            return False
        options = outcome.state.options
        if (self.widget.tau, self.widget.translate) != (options.tau, options.translate):
            return False
        old, new = self.outcome.choices, outcome.choices
        before, after = (
            (each.direction, each.options._replace(tau=None, translate=1.0)) for each in (old, new)
        )
        return before == after and old.reads_as(new)

    def mark(self, units: list[int], types: list[int]) -> None:
        # The plots of a single unit would be empty.
        if len(units) > 1:
            panel.follow(self.widget, units)

    def _update(self, outcome: Outcome, units: list[int], types: list[int]) -> None:
        if self.is_current(outcome):
            return
        if self.widget is None:
            self.widget = panel.TolerancePanel(outcome.result, show_tree=False)
            self.widget.add_class("pq-embedded")
            self.host.listen(self.widget, ["tau", "translate"], self._on_settings)
        else:
            self.widget.data = outcome.result
        self.mark(units, types)

    def _on_settings(self, _change: object) -> None:
        self.host.request(tau=self.widget.tau, translate=self.widget.translate)


class EigenspaceView(SideView):
    title, about = "Eigenspace", "The Fiedler vectors, and the orders that they give"
    wait = "Working out the eigenspace"

    def is_current(self, outcome: Outcome) -> bool:
        """Another order alone is no reason to start again: its own dial may have given it."""
        return self.outcome is not None and self.outcome.seriated is outcome.seriated

    def _update(self, outcome: Outcome, units: list[int], types: list[int]) -> None:
        if self.widget is None:
            self.widget = inspector.FiedlerInspector(outcome.result).add_class("pq-embedded")
            self.host.listen(self.widget, "order", self._on_direction)
        elif not self.is_current(outcome):
            inspector.load(self.widget, outcome.result)
        order = outcome.result.order
        if self.widget.multiplicity > 1:
            with suppress(ValueError):  # no direction gives it
                self.widget.order = order[np.isin(order, self.widget.units)]
        elif self.widget.multiplicity and runs_backwards(self.widget.order, order):
            self.widget.direction = np.negative(self.widget.direction)

    def _on_direction(self, change: Any) -> None:
        assert self.outcome is not None
        if sorted(change.old) != sorted(change.new):  # another block has been opened
            return
        state = self.outcome.state
        order, is_sorts_own = state.order.copy(), state.method.is_papers_sort and state.in_tree
        mirrored = np.array_equal(change.new, change.old[::-1])
        if self.widget.multiplicity == 1 or (mirrored and not is_sorts_own):
            order = _with_reversed(order, change.new)
        else:
            inside, points = (
                np.isin(order, change.new),
                inspector.points_of(self.widget, change.new),
            )
            order[inside] = _with_ties_kept(change.new, points, order[inside])
        self.host.request(order=order)


VIEWS: dict[str, type[SideView]] = {
    "phases": PhasesView,
    "ca": ScatterView,
    "column": AboutView,
    "tree": TreeView,
    "panel": ToleranceView,
    "inspector": EigenspaceView,
}


def offered_for(outcome: Outcome) -> list[str]:
    """The views that have something to say about an outcome, with the one to open first."""
    state = outcome.state
    names = ["phases"] * (outcome.phases is not None)
    names += ["ca"] * state.has_ca
    if not (state.method.needs_finds and names):
        names.insert(0 if state.method.gives_dendrogram else len(names), "tree")
    names += ["column"] * bool(outcome.about)
    if state.method.is_papers_sort and len(state.placed) > 2:
        names += ["panel", "inspector"]
    return names


def _with_reversed(order: Ints, units: Ints) -> Ints:
    """``order``, with these units the other way round in the places that they have."""
    order, inside = order.copy(), np.isin(order, units)
    order[inside] = order[inside][::-1]
    return order


def _reversed_units(tree: PQTree, old: Ints, new: Ints) -> Ints:
    """The units of the node whose children stand reversed in ``new``; none if there is none."""
    nodes, frontier = flat(tree).nodes, flat(tree).frontier
    moved = np.flatnonzero(np.isin(frontier, old[old != new]))
    node = np.flatnonzero((nodes.start <= moved[0]) & (nodes.stop > moved[-1]))[-1]
    units = frontier[nodes.start[node] : nodes.stop[node]]
    child = np.zeros(len(frontier), np.intp)
    child[frontier] = np.searchsorted(nodes.start[nodes.parent == node], range(len(old)), "right")
    before, after = (child[order[np.isin(order, units)]] for order in (old, new))
    return units if np.array_equal(before[::-1], after) else units[:0]


def _with_ties_kept(units: Ints, points: Ints, earlier: Ints) -> Ints:
    """``units``, with those at one point of the eigenspace as they stood ``earlier``.

    A direction says nothing of their order, which the sort has gone on to find.
    """
    step = np.zeros(earlier.max() + 1, np.intp)
    step[units[1:]] = np.cumsum(np.diff(points) != 0)
    if step.any() and (np.diff(step[earlier]) <= 0).all():
        return earlier[::-1]
    return earlier[np.argsort(step[earlier], kind="stable")]
