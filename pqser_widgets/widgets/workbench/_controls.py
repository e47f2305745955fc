"""All of the workbench but the matrix and the open view: it turns clicks into choices."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np
import traitlets

from ...kernel._validate import as_choice
from ...plots._interface import publication
from ...project._choices import Choices
from ...project._file import SUFFIX, is_project, opened_project, project_file
from ...project._origin import EXAMPLES, example, uploaded
from ...project._pairs import labels_by_name, names_of, read_pairs
from ...tables._limits import MAX_FILE_BYTES
from ...tables._source import FileContent
from .._shared._assets import Assets
from .._shared._job import Announce, JobWidget
from . import _display as display
from . import _form as form
from ._advice import as_sentence, worded
from ._downloads import file_name, table_file, units_file
from ._session import Plan, Session
from ._upload import Upload
from ._views import VIEWS

_SLIDERS = {"level": "level", "tau": "tolerance", "translate": "tolerance"}
_BUSY = "the order is being worked out: wait for it, or stop it"


class _Unsettled(NamedTuple):
    """Data that could not be used. The controls act on them, while the last result stays."""

    choices: Choices
    error: Exception


class Controls(JobWidget):
    _assets = Assets("workbench/workbench.js", "workbench/workbench.css", "workbench/menus.css")

    # Apart, so that each is sent only when it changes. See `_display.py`.
    _offers = traitlets.Dict({"examples": list(EXAMPLES), "limit": MAX_FILE_BYTES}).tag(sync=True)
    _state = traitlets.Dict().tag(sync=True)
    _form = traitlets.Dict().tag(sync=True)
    _tabs = traitlets.Dict().tag(sync=True)
    _pairs = traitlets.Dict().tag(sync=True)
    _selection = traitlets.Dict().tag(sync=True)
    _error_parts = traitlets.List[Any]().tag(sync=True)
    #: Rises when a request has ended, even in nothing, so that the controls go back to what holds.
    _settled = traitlets.Int().tag(sync=True)

    def __init__(self, session: Session, on_view: Callable[[], None]) -> None:
        self._session, self._on_other_view = session, on_view
        self._unsettled: _Unsettled | None = None
        self._wanted: Choices | None = None  # under way, and what a further request builds on
        self._upload = Upload()
        super().__init__(_dom_classes=["pq-bench-script"])

    def show(self) -> None:
        """Describe the session's new outcome."""
        self._jobs.cancel()
        self._unsettled, self._wanted = None, None
        with self.hold_sync():
            self._error = ""
            self._show_form()
            self._state = display.state_for(self._session, self._fields)
            self._pairs = display.pairs_for(self._session.outcome)
            self.show_view()

    def show_view(self) -> None:
        """Describe the tabs and the selection."""
        views = self._session.linked
        with self.hold_sync():
            self._tabs = display.tabs_for(views)
            self._selection = display.selection_for(self._session.outcome, views)

    def show_saved(self, choices: Choices) -> None:
        self._session.saved = choices
        self._state = self._state | {"saved": self._session.is_saved}

    def request(self, **changes: Any) -> None:
        """Follow a change that the mouse made in the matrix or a view."""
        shown = self._session.outcome.choices
        if "order" in changes and not (self._wanted or shown).seriates_as(shown):
            self._session.linked.align()
            raise ValueError(_BUSY)
        self._error = ""
        slider = _SLIDERS.get(min(changes), "")
        if "order" in changes and self._session.linked.open == "inspector":
            slider = "direction"  # whose drag passes through many orders
        self._attempt(self._choices.changed(**changes), slider=slider)

    def _attempt(self, choices: Choices, reads: bool = False, **telling: str) -> None:
        """Follow ``choices`` in the background. If that ``reads`` the data, it may need help."""

        def work(announce: Announce) -> Plan | _Unsettled:
            try:
                return self._session.plan(choices, announce, keep_direction=True)
            except (ValueError, TypeError, OSError) as error:
                if not reads:
                    raise
                return _Unsettled(choices, error)

        self._run(choices, work, **telling)

    def _run(self, choices: Choices, work: Callable[[Announce], Any], **telling: str) -> None:
        """``telling`` is for `Session.adopt`."""

        def done(plan: Plan | _Unsettled) -> None:
            if isinstance(plan, _Unsettled):
                self._unsettled = plan
                return
            views = self._session.views
            # Messages that arrive together are drawn in one frame. The matrix's goes first.
            with ExitStack() as held:
                for widget in reversed([*(views.widgets if views else ()), self]):
                    held.enter_context(widget.hold_sync())
                self._session.adopt(plan, by_mouse=True, **telling)

        self._wanted = choices
        self._jobs.start(work, done)
        if self._jobs.running:
            self._show_form()

    def _settle(self) -> None:
        """Put the controls and the views back to what holds."""
        is_shown = self._wanted is None and not self._form.get("unsettled")
        self._wanted = None
        with self.hold_sync():
            if not is_shown:
                self._show_form()
            self._settled += 1
        if self._session.views is not None:
            self._session.views.align()
            self._catch_up()

    def _catch_up(self) -> None:
        views = self._session.linked
        if views.is_behind:
            self.show_view()
            with self._jobs.holding_kernel(VIEWS[views.open].wait):
                views.catch_up()
        self._on_other_view()

    def _show_form(self) -> None:
        session, unsettled = self._session, self._unsettled
        if not (unsettled or session.shown):
            self._form = {}
            return
        choices = (unsettled or session.outcome).choices
        result = None if unsettled else session.outcome.result
        outline = choices.origin.outline(choices.reading)
        if self._wanted is not None and self._wanted.origin is choices.origin:
            choices = self._wanted
        method = form.method_fields(choices, result)
        reading = form.reading_fields(choices, outline, result)
        if unsettled is None:
            order = form.order_fields(choices, session.outcome.result)
            self._form = {"method": method, "reading": reading, "order": order}
            return
        parts = worded(unsettled.error, [*method, *reading], choices)
        parts = as_sentence(parts, choices.origin.title)
        meant = {part.get("point") for part in parts if not isinstance(part, str)}
        self._form = {
            "reading": [field | {"named": field["name"] in meant} for field in reading],
            "unsettled": {"title": choices.origin.title, "parts": parts},
        }

    @property
    def _fields(self) -> list[form.Field]:
        return [*self._form.get("method", ()), *self._form.get("reading", ())]

    @property
    def _choices(self) -> Choices:
        """Those of the data on show, with any change that is under way."""
        shown = self._session.outcome.choices
        return self._wanted if self._wanted and self._wanted.origin is shown.origin else shown

    def _report(self, error: Exception) -> None:
        with self.hold_sync():
            super()._report(error)
            parts: list[Any] = [self._error]
            if self._session.shown and isinstance(error, ValueError):
                parts = worded(error, self._fields, self._session.outcome.choices)
            self._error_parts = as_sentence(parts, "")
            self._settled += 1

    def _on_upload(
        self, holds: str, name: str, size: int, offset: int, buffers: Sequence[memoryview]
    ) -> None:
        if offset == 0 and self._jobs.running:
            self._jobs.stop()
        try:
            content = self._upload.add(name, size, offset, b"".join(buffers))
        finally:
            if self._upload.is_under_way:
                self._jobs.show(f"Uploading {name}", self._upload.received / size)
            elif not self._jobs.running:
                self._jobs.cancel()
        if content is None:
            return
        origin = uploaded(name, content)
        if holds == "pairs":
            self._add_pairs_from(FileContent(name, content))
        elif is_project(origin.data):
            self._attempt(opened_project(origin))
        else:
            self._attempt(Choices(origin), reads=True)

    def _add_pairs_from(self, file: FileContent) -> None:
        choices = self._choices
        known = {name: name for name in choices.left_out[0]} | labels_by_name(
            self._session.outcome.rows
        )
        found = read_pairs(file, known)
        constraints = [*choices.constraints, *found.pairs]
        self._attempt(choices.changed(constraints=constraints), warning=found.warning(known))

    def _on_stop(self) -> None:
        self._upload.stop()
        super()._on_stop()

    def _on_dismiss(self) -> None:
        if self._unsettled is not None:
            self._unsettled = None
            self._on_stop()

    def _on_acknowledge(self, text: str) -> None:
        if self._jobs.running:
            raise ValueError(_BUSY)
        self._session.acknowledge(text)

    def _on_example(self, number: int) -> None:
        self._attempt(Choices(example(number)))

    def _on_set(self, name: str, value: Any) -> None:
        self._use_form(lambda choices: form.with_control(choices, name, value))

    def _on_advice(self, changes: dict[str, Any]) -> None:
        self._use_form(lambda choices: form.with_advice(choices, changes))

    def _use_form(self, change: Callable[[Choices], Choices]) -> None:
        old = self._wanted or (self._unsettled or self._session.outcome).choices
        new = change(old)
        self._attempt(new, reads=self._unsettled is not None or not new.reads_as(old))

    def _on_undo(self) -> None:
        if self._wanted is not None or self._unsettled is not None:
            self._unsettled = None
            self._on_stop()
        else:
            self._step(-1)

    def _on_redo(self) -> None:
        self._step(1)

    def _step(self, by: int) -> None:
        position = self._session.history.position + by
        if step := self._session.history.step(position):
            self._run(step.choices, lambda announce: self._session.plan_step(position, announce))

    def _on_reverse(self) -> None:
        self.request(order=self._session.outcome.result.order[::-1])

    def _on_reset(self) -> None:
        self.request(order=None)

    def _on_as_given(self) -> None:
        self.request(order=np.arange(len(self._session.outcome.rows)))

    def _on_thorough(self) -> None:
        self.request(thorough=True)

    def _on_level(self, level: float) -> None:
        self.request(level=level)

    def _on_view(self, name: str) -> None:
        self._session.linked.open_view(name)
        self._catch_up()

    def _on_select(self, units: Sequence[str] = (), types: Sequence[str] = ()) -> None:
        self._session.linked.select(*self._session.outcome.positions_of(units, types))

    def _on_leave_out(self, units: Sequence[str] = (), types: Sequence[str] = ()) -> None:
        """Those that are named, or else the selection."""
        if not (units or types):
            units, types = self._session.linked.selected_names
        if units or types:
            self._session.outcome.check_leaving_out(units, types)
            self._attempt(self._choices.leaving_out(units, types))

    def _on_bring_back(self, units: list[str], types: list[str]) -> None:
        self._attempt(self._choices.bringing_back(units, types))

    def _on_add_pair(self, earlier: str, later: str) -> None:
        """It takes the place of the opposite pair, if that was there."""
        labels = labels_by_name(self._session.outcome.rows)
        kept = [pair for pair in self._choices.constraints if names_of(pair) != (later, earlier)]
        self.request(constraints=[*kept, (labels[earlier], labels[later])])

    def _on_remove_pairs(self, names: list[str] | None = None) -> None:
        """The one with these names, or else all."""
        pairs = self._choices.constraints if names else ()
        self.request(constraints=[pair for pair in pairs if list(names_of(pair)) != names])

    def _on_download(self, ticket: str, what: str, suffix: str = "", **look: Any) -> None:
        if self._wanted is not None:
            raise ValueError(_BUSY)
        outcome, verdict, views = self._session.outcome, self._session.verdict, self._session.linked
        if what in ("matrix", "ca"):  # here and now, since Matplotlib is not safe on two threads
            ending = "seriated" if what == "matrix" else "CA"
            name = file_name(outcome.choices.origin, f"-{ending}.{suffix}")
            with self._jobs.holding_kernel(f"Drawing {name}"):
                drawing = (views.matrix if what == "matrix" else views.widget("ca")).drawing()
                self._jobs.hand_over(ticket, name, publication(drawing, suffix, **look))
            return
        files: dict[str, tuple[str, Callable[[], bytes]]] = {
            "table": (f"-seriated.{suffix}", lambda: table_file(outcome.result, suffix)),
            "units": ("-units.xlsx", lambda: units_file(outcome, verdict)),
            "project": (SUFFIX, lambda: project_file(outcome)),
        }
        ending, write = files[as_choice(what, "what", tuple(files))]
        name = file_name(outcome.choices.origin, ending)

        def work(announce: Announce) -> bytes:
            announce(f"Writing {name}")
            return write()

        def done(content: bytes) -> None:
            self._jobs.hand_over(ticket, name, content)
            if what == "project":
                self.show_saved(outcome.choices)

        self._jobs.start(work, done)
