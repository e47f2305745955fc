"""All of the workbench but the matrix and the open view: it turns clicks into choices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import traitlets

from ...kernel._validate import as_integer
from ...project._interface import (
    EXAMPLES,
    Choices,
    Direction,
    example,
    labels_by_name,
    names_of,
    without_pairs,
)
from ...tables._interface import MAX_FILE_BYTES
from .._shared._assets import Assets
from .._shared._job import Announce
from ..reading import reading_after
from ._following import BUSY, Occasion
from ._session import Prepared
from ._transfers import Transfers

_SLIDERS = {"level": "level", "tau": "tolerance", "translate": "tolerance"}


class Controls(Transfers):
    _assets = Assets(
        "workbench/workbench.js",
        "workbench/workbench.css",
        "workbench/menus.css",
        "workbench/notices.css",
        "reading/sheet.css",
    )

    _offers = traitlets.Dict({"examples": list(EXAMPLES), "limit": MAX_FILE_BYTES}).tag(sync=True)

    def request(self, **changes: Any) -> None:
        """Follow a change that the mouse made in the matrix or a view."""
        shown = self._session.outcome.choices
        if "order" in changes and not (self._wanted or shown).seriates_as(shown):
            self._session.linked.align()
            raise ValueError(BUSY)
        self._error = ""
        if changes.pop("reverse", False):
            self._on_reverse()
            return
        slider = _SLIDERS.get(min(changes), "")
        if "order" in changes and self._session.linked.open == "inspector":
            slider = "direction"  # whose drag passes through many orders
        self._attempt(self._choices.changed(**changes), Occasion(slider))

    # The data, and how they are read

    def _on_example(self, number: int) -> None:
        self._close_reading()
        self._attempt(Choices(example(number)))

    def _on_afresh(self) -> None:
        choices = self._choices
        fresh = Choices.of_upload(choices.origin).on_sheet(choices.reading.get("sheet"))
        self._session.project.acknowledge("carried")
        self._attempt_reading(replace(fresh, inherits=False))

    def _on_set(self, name: str, value: Any) -> None:
        if name == "sheet":
            self._on_advice({name: value})
        else:
            self._use(self._latest.with_option(name, value))

    def _on_advice(self, changes: dict[str, Any]) -> None:
        choices = self._latest
        if "sheet" in changes:
            choices, self._corner = (
                self._session.project.on_sheet(choices, changes["sheet"]),
                (0, 0),
            )
        self._use(choices.with_advice({k: v for k, v in changes.items() if k != "sheet"}))

    def _on_point(self, gesture: dict[str, Any]) -> None:
        """A click on the sheet."""
        choices = self._latest
        self._use(choices.changed(reading=reading_after(gesture, choices.outline, choices.reading)))

    def _use(self, choices: Choices) -> None:
        if self._unread is not None or not choices.reads_as(self._session.outcome.choices):
            self._attempt_reading(choices)
        else:
            self._attempt(choices)

    def _on_page(self, corner: list[int]) -> None:
        self._corner = int(corner[0]), int(corner[1])
        self._show_reading()

    def _on_reading(self, is_open: bool) -> None:
        """To close Reading on data that could not be read is to go back to the earlier result."""
        had_failed = self._unread is not None
        self._close_reading()
        self._is_reading = is_open
        if had_failed:
            self._on_stop()
        self._show_reading()

    # Errors, questions and the history

    def _on_dismiss(self) -> None:
        self._dilemma = None

    def _on_resolve(self, way: str) -> None:
        if self._dilemma is not None:
            (dilemma, occasion), self._dilemma = self._dilemma, None
            self._attempt(dilemma.ways_out[way], occasion)

    def _on_acknowledge(self, kind: str) -> None:
        if self._jobs.running:
            raise ValueError(BUSY)
        self._session.acknowledge(kind)

    def _on_undo(self) -> None:
        if self._wanted is not None or self._unread is not None:
            self._unread = None
            self._on_stop()
        else:
            self._step(-1)

    def _on_redo(self) -> None:
        self._step(1)

    def _step(self, by: int) -> None:
        project = self._session.project
        position = project.history.position + by

        def work(announce: Announce) -> Prepared:
            return self._session.prepare(project.propose_step(position, announce))

        if entry := project.history.step(position):
            self._occasion = Occasion()
            self._run(entry.choices, work)

    # The order and the views

    def _on_reverse(self) -> None:
        """A mirror image would break the pairs that the method has obeyed."""
        outcome = self._session.outcome
        if outcome.choices.obeyed and outcome.choices.order is None:
            self._attempt(replace(self._choices, direction=Direction(request="reverse")))
        else:
            self.request(order=outcome.result.order[::-1])

    def _on_reset(self) -> None:
        self.request(order=None)

    def _on_as_given(self) -> None:
        self.request(order=np.arange(len(self._session.outcome.rows)))

    def _on_thorough(self) -> None:
        self.request(thorough=True)

    def _on_level(self, level: float) -> None:
        self.request(level=level)

    def _on_view(self, name: str, column: str | None = None) -> None:
        self._session.linked.open_view(name, column)
        self._catch_up()

    # Units, types and pairs

    def _on_select(self, units: Sequence[str] = (), types: Sequence[str] = ()) -> None:
        self._session.linked.select(*self._session.outcome.positions_of(units, types))

    def _on_leave_out(self, units: Sequence[str] = (), types: Sequence[str] = ()) -> None:
        """Those that are named, or else the selection."""
        if not (units or types):
            units, types = self._session.linked.selected_names
        if units or types:
            self._session.outcome.check_leaving_out(units, types)
            self._attempt(self._choices.leaving_out(units, types))

    def _on_prune(self, least: int) -> None:
        if self._wanted is not None:
            raise ValueError(BUSY)
        units, types = self._session.outcome.too_sparse(as_integer(least, "the number", 1))
        if not (units or types):
            raise ValueError(
                f"nothing is that rare: each type is in {least} or more units, and each unit has "
                f"{least} or more types"
            )
        self._on_leave_out(units, types)

    def _on_bring_back(self, units: list[str], types: list[str]) -> None:
        self._attempt(self._choices.bringing_back(units, types))

    def _on_add_pair(self, earlier: str, later: str) -> None:
        """It takes the place of the opposite pair, if that was there, and an alert says so."""
        labels = labels_by_name(self._session.outcome.rows)
        kept = [pair for pair in self._choices.constraints if names_of(pair) != (later, earlier)]
        self.request(constraints=[*kept, (labels[earlier], labels[later])])

    def _on_remove_pairs(self, names: list[str] | None = None) -> None:
        """The one with these names, or else all."""
        pairs = self._choices.constraints if names else ()
        self.request(constraints=[pair for pair in pairs if list(names_of(pair)) != names])

    def _on_swap_pairs(self) -> None:
        """Take the last file of pairs the other way round."""
        choices, project = self._choices, self._session.project
        for alert in (alert for alert, _ in project.alerts if alert.pairs):
            swapped = alert.swapped()
            kept = without_pairs(choices.constraints, alert.pairs)
            changed = choices.changed(constraints=[*kept, *swapped.pairs])
            self._attempt(changed, Occasion(alerts=(swapped,)))
