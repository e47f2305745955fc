"""The matrix and the views beside it, kept in step with one outcome and one selection."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, cast

import ipywidgets
import numpy as np

from ...plots._interface import ca_of
from ...project._interface import Look, Outcome
from ...tables._interface import label_text
from .._shared._base import close_all
from ..matrix._hosted import HostedMatrix, Marks, MatrixPlan
from ._views import VIEWS, AboutView, Host, SideView, offered_for

#: The matrix's traits that a project keeps. The style is of what is shown, so it comes after.
_MATRIX_LOOK = ("show", "style", "conflicts", "phases", "cmap")


class Listener(NamedTuple):
    request: Callable[..., None]  #: is given changes of the choices, by keyword
    on_view: Callable[[], None]  #: hears when the selection or the widgets are others


class LinkedViews:
    """Each view is made when it is first wanted. The costly ones catch up when they are opened."""

    def __init__(self, outcome: Outcome, listener: Listener) -> None:
        self._outcome, self._listener = outcome, listener
        self._quiet = False  # while the changes in the widgets are our own
        self.matrix = HostedMatrix(outcome.result, self._on_gesture)
        self.matrix.view.add_class("pq-bench-matrix")
        host = Host(self._listen, listener.request, self._choose, self._on_gesture)
        self._views = {name: kind(host) for name, kind in VIEWS.items()}
        self._about = cast(AboutView, self._views["column"])
        self._listen(self.matrix.view, list(_MATRIX_LOOK), lambda _: listener.on_view())
        self._listen(self.matrix.view, "color_by", lambda c: listener.request(color_by=c.new))
        self._displayed: list[SideView] = []  # those that have been open
        self.offered = offered_for(outcome)
        self.open = self.offered[0]
        self._picked = ""  # the view that the user last opened
        self.excuse = ""  #: why the open view cannot be shown
        #: The names of the units and of the types that were selected when they were left out.
        self.absent: tuple[list[str], list[str]] = [], []

    @property
    def widgets(self) -> list[ipywidgets.Widget]:
        """What the workbench's box holds."""
        return [self.matrix.view, *(view.widget for view in self._displayed if view.widget)]

    @property
    def column(self) -> str | None:
        """The one that stands against the order, if there are any about the units."""
        return self._about.column_in(self._outcome)

    @property
    def look(self) -> Look:
        traits = {name: getattr(self.matrix.view, name) for name in _MATRIX_LOOK}
        plain = {name: x for name, x in traits.items() if isinstance(x, str | bool)}
        return {"view": self.open, "column": self._about.picked, **plain}

    @property
    def selected_names(self) -> tuple[list[str], list[str]]:
        """Of the units, along the order, and of the types."""
        outcome, matrix = self._outcome, self.matrix
        order = outcome.result.order
        units, types = outcome.rows[order[np.isin(order, matrix.units)]], outcome.columns
        return list(map(label_text, units)), list(map(label_text, types[matrix.types]))

    @property
    def is_behind(self) -> bool:
        """Whether the open view waits for `catch_up`."""
        return not (self.excuse or self._views[self.open].is_current(self._outcome))

    def prepare(self, outcome: Outcome) -> MatrixPlan | None:
        """The slow part of `show`, which touches no widget."""
        if self.open == "ca" and outcome.state.has_ca:
            ca_of(outcome.result)
        if outcome.result is self._outcome.result:
            return None
        return self.matrix.plan(outcome.result, self._has_same_units(outcome))

    def show(
        self, outcome: Outcome, plan: MatrixPlan | None, hidden_too: bool, look: Look | None = None
    ) -> None:
        """Take up a new outcome. A costly view waits for `catch_up`, unless ``hidden_too``."""
        wanted: list[list[str]] = [[], []]
        if self._has_same_units(outcome):
            wanted = [a + b for a, b in zip(self.selected_names, self.absent, strict=True)]
        else:
            self._picked = ""
        returning, self._outcome = any(self.absent), outcome
        if plan is None and self.matrix.result is not outcome.result:
            plan = self.matrix.plan(outcome.result)
        with self._quietly():
            if plan is None:
                self.matrix.mark(_marks(outcome))
            else:
                self.matrix.show(plan, _marks(outcome))
            if look:
                self._take_up(look)
        units, types = (
            [name for name in names if name in gone]
            for names, gone in zip(wanted, map(set, outcome.choices.left_out), strict=True)
        )
        self.absent = units, types
        if returning:
            self.matrix.select(*outcome.positions_of(*wanted))
        self.offered, self.excuse = offered_for(outcome), ""
        self.open = self._picked if self._picked in self.offered else self.offered[0]
        self.align(hidden_too)

    def align(self, hidden_too: bool = False) -> None:
        """Make the views agree with the outcome, also after a change in one was refused."""
        with self._quietly():
            if self.matrix.result is not self._outcome.result:
                self.matrix.show(self.matrix.plan(self._outcome.result), _marks(self._outcome))
            if self.matrix.view.color_by != self._outcome.choices.color_by:
                self.matrix.view.color_by = self._outcome.choices.color_by
        for name, view in self._in_turn():
            is_open = name == self.open
            if view.wait and not view.is_current(self._outcome):
                if hidden_too and (view.widget or is_open):
                    self._refresh(name)
            elif (view.widget or is_open) and view.can_show(self._outcome):
                self._refresh(name)

    def open_view(self, name: str, column: str | None = None) -> None:
        self._about.picked = column or self._about.picked
        if name in self.offered:
            self.open, self._picked, self.excuse = name, name, ""
            self.align()

    def catch_up(self) -> None:
        """Bring the open view up to date, however long that takes."""
        self._refresh(self.open)

    def widget(self, name: str) -> Any:
        """A view's widget, up to date."""
        view = self._views[name]
        try:
            with self._quietly():
                view.show(self._outcome, self.matrix.units, self.matrix.types)
        except KeyboardInterrupt:  # which may have left the widget half changed
            self._give_up(name, "Stopped. Click this tab to start over.")
            raise
        view.widget.add_class("pq-bench-view").add_class(f"pq-bench-view-{name}")
        if name == self.open and view not in self._displayed:
            self._displayed.append(view)
        return view.widget

    def select(self, units: Iterable[int] = (), types: Iterable[int] = ()) -> None:
        """Select these everywhere, and scroll the matrix to them."""
        self._choose(None, units, types)

    def close(self) -> None:
        close_all([self.matrix.view, *(v.widget for v in self._views.values() if v.widget)])

    def _has_same_units(self, outcome: Outcome) -> bool:
        """Whether a name in ``outcome`` means what it means on show."""
        old, new = self._outcome.choices, outcome.choices
        return old.has_table_of(new) and old.naming == new.naming

    def _take_up(self, look: Look) -> None:
        """What does not suit the data is passed over, since no result depends on it."""
        self._picked, self._about.picked = str(look.get("view")), str(look.get("column"))
        for name in _MATRIX_LOOK:
            if name in look and getattr(self.matrix.view, name) != look[name]:
                with suppress(ValueError, TypeError):
                    setattr(self.matrix.view, name, look[name])

    def _refresh(self, name: str) -> None:
        try:
            self.widget(name)
        except ValueError as error:  # such as data past its limits, which the rest can still show
            self._give_up(name, str(error))

    def _give_up(self, name: str, why: str) -> None:
        view = self._views[name]
        self._displayed = [each for each in self._displayed if each is not view]
        if name == self.open:
            self.excuse = why
        view.discard()

    def _in_turn(self, last: SideView | None = None) -> list[tuple[str, SideView]]:
        """A tree that follows the selection assigns ``PQsubtree``, so the one in use goes last."""
        last = last or self._views[self.open]
        return sorted(self._views.items(), key=lambda item: item[1] is last)

    def _choose(self, source: SideView | None, units: Iterable[int], types: Iterable[int]) -> None:
        self.matrix.select(units, types)
        self._spread(source)

    def _spread(self, source: SideView | None) -> None:
        self.absent = [], []
        with self._quietly():
            for _, view in self._in_turn(source):
                if view.is_current(self._outcome):
                    view.mark(self.matrix.units, self.matrix.types)
        self._listener.on_view()

    def _on_gesture(self, event: str, **details: Any) -> None:
        """From the matrix or the CA plot."""
        if event == "move":
            self._listener.request(**details)
        elif event == "bring_back":
            choices = self._outcome.choices.bringing_back(**details)
            self._listener.request(reading=choices.reading)
        else:
            if (details["units"], details["types"]) != (self.matrix.units, self.matrix.types):
                self.matrix.select(**details)
            self._spread(None)

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        was, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = was

    def _listen(self, widget: Any, names: str | list[str], handler: Callable[[Any], None]) -> None:
        widget.observe(lambda change: None if self._quiet else handler(change), names)


def _marks(outcome: Outcome) -> Marks:
    verdict = outcome.verdict
    return Marks(
        outcome.phases,
        outcome.intervals,
        verdict.units_of("misfits", "most conflicts").tolist(),
        verdict.units_of("long-lived").tolist(),
        [(earlier, later) for earlier, later in outcome.pairs.tolist()],
        *outcome.choices.left_out,
    )
