"""`TolerancePanel`: what ``tau`` and ``translate`` do to the sort."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from ...engine._groups import inverse
from ...engine._settings import Settings
from ...kernel._tree import PQTree, flat
from ...kernel._types import Ints
from ...kernel._validate import as_choice, as_integer, as_labels
from ...seriation._interface import OPTION_NAMES, READING_NAMES, Seriation, as_seriation, state_of
from .._shared._base import (
    close_all,
    pop_layout,
    refuse_unknown,
    reporting,
    show_error,
    synced_state,
)
from .._shared._canvas_host import CanvasBox
from .._shared._caveats import doubts_on_reading
from .._shared._plots import number
from .._shared._traits import Checked, publish
from ..explorer._embedding import compact_explorer, mark_units, show_in
from . import _words as words
from ._drawing import picture
from ._recording import record
from ._report import NodeReport
from ._scanner import Scanner
from ._stops import STOPS
from ._sweep import Sorted, Sweep
from ._view import PanelView

_PICTURED_UNITS = 100  # up to here, a saved picture waits for the strip
_TREE_HEIGHT = 262  # pixels, so that the whole panel fits a laptop's screen


class TolerancePanel(CanvasBox):
    """Sliders for ``tau`` and ``translate``, with what the sort makes of them.

    Parameters
    ----------
    data : matrix, path, file or Seriation
        What `seriate` takes, or gave. The panel always shows the spectral sort: of a result of
        another method it sorts the table's similarity, and says so.
    show_tree : bool
        Whether a `TreeExplorer` stands under the plots.
    **options
        As for `seriate`. ``tau`` and ``translate`` say where the sliders start, and ``layout``
        is the widget's own.

    Attributes
    ----------
    tau : float or None
        None is the automatic rule.
    translate : float
    tree : PQTree
        The tree at these settings. Read-only.
    component : int or None
        The component that the plots follow, counted along the tree; None for the whole graph.
    data : Seriation
        Assign to show other data. A `Seriation` brings its own settings.
    explorer : TreeExplorer or None
        Selecting a node in it turns the plots to that node.

    Examples
    --------
    >>> panel = pq.TolerancePanel(pq.testmatr("robinson"))
    >>> panel.tree.count()
    2
    >>> panel.tau = 1.0
    >>> panel.tree.count()
    3628800
    >>> panel.close()
    """

    data = Checked()
    tau = Checked()
    translate = Checked()
    component = Checked()
    tree = Checked(read_only=True)

    _focus: Ints | None  # the units whose node the plots follow
    _selected: Ints | None = None  # those that the user chose in the tree

    def __init__(self, data: Any, *, show_tree: bool = True, **options: Any) -> None:
        refuse_unknown("TolerancePanel", options, [*OPTION_NAMES, "show_tree"])
        as_choice(show_tree, "show_tree", (True, False))
        looks = pop_layout("TolerancePanel", options)
        given = as_seriation(data, **options)
        # All that can fail comes before any widget is made, which would otherwise stay open.
        for_other_data = options.keys() - {"tau", "translate", "constraints", *READING_NAMES}
        self._options = {name: options[name] for name in for_other_data}
        self._load(given)
        self._updating = False  # while the panel itself changes the tree
        self._shown: NodeReport | None = None

        super().__init__(**looks)
        self.add_class("pq-panel")
        self._view = PanelView(
            self.set_trait, self._choose, lambda: self._scanner.start(), self._record
        )
        self._scanner = Scanner(self._view)
        self.explorer = compact_explorer(self._whole, _TREE_HEIGHT) if show_tree else None
        self.children = [self._view, self._view.canvas, *([self.explorer] if show_tree else [])]
        if self.explorer:
            self.add_class("pq-over-tree")
            self.explorer.observe(self._on_select, "subtree")
        self._publish()

    def changes(self) -> list[float]:
        """The slider's values of ``tau`` that give another tree than the value just below."""
        return [float(STOPS[each.first]) for each in self._scanner.finish()[1:]]

    def close(self) -> None:
        """Close the panel, and free its figures."""
        if getattr(self, "comm", None) is not None:
            self._scanner.cancel()
            super().close()

    def _apply(self, **values: Any) -> None:
        if self.comm is None:
            raise ValueError("this panel is closed")
        for name, value in values.items():
            if name == "data":
                self._take_data(value)
            elif name == "component":
                self._look(self._sweep, self._result, self._units_of(value))
            else:
                self._sort(**{name: value})
            self._publish()

    def _take_data(self, data: Any) -> None:
        if not isinstance(data, Seriation):
            data = as_seriation(data, tau=self.tau, translate=self.translate, **self._options)
        self._load(data, self._sweep if _same_similarity(data, self._given) else None)

    def _units_of(self, component: object) -> Ints | None:
        if component is None:
            return None
        if not len(nodes := self._result.components):
            raise ValueError("component must be None: the graph is connected, or has under 3 units")
        chosen = as_integer(component, "component", 0, len(nodes) - 1)
        return self._sweep.units(self._result, nodes[chosen])

    def _load(self, given: Seriation, known: Sweep | None = None) -> None:
        """Take up other data. With the ``known`` sweep of them, the plots stay where they are."""
        sweep, turned = known or _sweep_of(given), _is_turned(given)
        options = state_of(given).options
        result = sweep.sort(Settings(options.tau, options.translate), turned)
        self._look(sweep, result, self._focus if known else sweep.main_component(result))
        self._given, self._selected = given, self._selected if known else None

    def _sort(self, **changes: Any) -> None:
        now = self._result.settings
        settings = Settings.checked(**{"tau": now.tau, "translate": now.translate} | changes)
        if settings != now:
            result = self._sweep.sort(settings, self._result.turned)
            self._look(self._sweep, result, self._focus)

    def _look(self, sweep: Sweep, result: Sorted, focus: Ints | None) -> None:
        """Take up a result, at the node over ``focus``. If that fails, nothing has changed."""
        node = sweep.node_over(result, focus)
        self._report = sweep.report(result, node)
        self._sweep, self._result, self._focus, self._node = sweep, result, focus, node
        self._whole = sweep.whole_tree(result)

    def _follow(self, units: Iterable[int] | None) -> None:
        """Turn the plots to the node over these units; None for the whole graph."""
        focus = None if units is None else np.fromiter(units, np.intp)
        self._look(self._sweep, self._result, focus)
        self._publish()

    def _publish(self) -> None:
        """Bring the display and the traits into line with the latest result."""
        settings = self._result.settings
        if self._shown is not self._report:
            self._shown = self._report
            self._show()
        values = {"tau": settings.tau, "translate": settings.translate, "tree": self._whole}
        publish(
            self, {"data": self._given, "component": self._result.component_of(self._node)} | values
        )

    def _show(self) -> None:
        sweep, result, node, report = self._sweep, self._result, self._node, self._report
        self._show_tree()
        with self._view.hold_sync():
            show_error(self._view, "")
            self._view.show_words(
                data=words.on_data(self._given),
                doubts=doubts_on_reading(self._given),
                differences=words.on_differences(self._given),
                **words.on_node(sweep, result, node, report),
            )
            self._view.show_menu(words.menu(sweep, result, node), node)
            self._view.show_report(report)
            self._scanner.follow(sweep, result.settings.translate)
        self._view.canvas.repaint()  # last, so that the browser draws the rest meanwhile

    def _show_tree(self) -> None:
        """The units that the user selected stay lit, whether or not they still make up a node."""
        if self.explorer is None:
            return
        chosen = self._selected
        if chosen is not None and self._sweep.node_over(self._result, chosen) != self._node:
            self._selected = None  # the menu has turned the plots elsewhere
        self._updating = True
        try:
            if self._selected is None:
                self.explorer.tree = self._whole
                mark_units(self.explorer, ())
            elif self.explorer.tree != self._whole:
                show_in(self.explorer, self._whole, self._selected)
        finally:
            self._updating = False

    def _record(self) -> dict[str, Any]:
        """For a page without Python."""
        recording = partial(record, self._sweep, self._result, self._focus, self._view.canvas)
        if self.explorer is None:
            return recording(lambda _: {})
        scratch = compact_explorer(self._whole, _TREE_HEIGHT, variable=None)

        def explorer_at(tree: PQTree) -> dict[str, Any]:
            show_in(scratch, tree, () if self._selected is None else self._selected)
            return synced_state(scratch)

        try:
            return recording(explorer_at) | {"explorer": self.explorer.model_id}
        finally:
            close_all([scratch])

    def _choose(self, node: int) -> None:
        self._follow(self._sweep.units(self._result, node) if node else None)

    def _on_select(self, change: Any) -> None:
        if not self._updating:
            with reporting(self._view):
                main = self._sweep.main_component(self._result)
                self._selected = None if change.new is None else flat(change.new).frontier
                self._follow(main if self._selected is None else self._selected)

    def _summary(self) -> str:
        tau = "None" if self.tau is None else number(self.tau, 6)
        settings = f"tau={tau}, translate={number(self.translate, 6)}"
        return f"{settings}: {words.headline(self.tree, self._result)}"

    def _picture(self) -> bytes:
        if len(self._sweep.placed) <= _PICTURED_UNITS:
            self._scanner.finish()
        return picture(self._summary(), self._report, self._sweep.stretches(self.translate))


def follow(panel: TolerancePanel, units: Iterable[int] | None) -> None:
    """Turn the panel's plots to the node over these units; None for the whole graph."""
    panel._follow(units)  # noqa: SLF001


def _sweep_of(given: Seriation) -> Sweep:
    state = state_of(given)
    labels = as_labels(state.rows, len(state.rows)) if state.source.labelled else None
    return Sweep(given.similarity, labels, state.placed, state.exact_similarity(), state.eps)


def _same_similarity(one: Seriation, other: Seriation) -> bool:
    first, second = state_of(one), state_of(other)
    return (
        first.source is second.source
        and one.kind == other.kind
        and first.options.similarity == second.options.similarity
    )


def _is_turned(given: Seriation) -> bool:
    """Whether the user has reversed the sort's own direction."""
    place = inverse(flat(given.tree).frontier)[flat(state_of(given).own_tree).frontier]
    return bool((np.arange(len(place)) - (len(place) - 1) / 2) @ place < 0)
