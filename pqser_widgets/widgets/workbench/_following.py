"""Following new choices in the background, and showing what has come of them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import NamedTuple

import traitlets

from ...project._interface import Alert, Choices, Dilemma, Look, Proposal, draft_of
from .._shared._job import Announce, JobWidget
from ..reading import has_doubt, sheet_payload
from . import _display as display
from . import _form as form
from ._actions import sending
from ._advice import capitalised, worded
from ._session import Prepared, Session
from ._views import VIEWS

BUSY = "the order is being worked out: wait for it, or stop it"


class Occasion(NamedTuple):
    """What is known of a change besides the new choices."""

    slider: str = ""  #: whose drag it is a part of
    alerts: tuple[Alert, ...] = ()
    look: Look | None = None
    draft: str = ""  #: the key of the draft that it restores


class _Unread(NamedTuple):
    """Data that could not be used. The controls act on them, while the last result stays."""

    choices: Choices
    error: Exception


class Following(JobWidget):
    """The state of the controls. `Controls` adds what each click does."""

    # Apart, so that each is sent only when it changes. See `_display.py`.
    _state = traitlets.Dict().tag(sync=True)
    _form = traitlets.Dict().tag(sync=True)
    _tabs = traitlets.Dict().tag(sync=True)
    _pairs = traitlets.Dict().tag(sync=True)
    _selection = traitlets.Dict().tag(sync=True)
    _reading = traitlets.Dict().tag(sync=True)  #: empty while Reading is closed
    _draft = traitlets.Dict().tag(sync=True)
    _error_words = traitlets.Dict().tag(sync=True)

    def __init__(self, session: Session, on_view: Callable[[], None]) -> None:
        self._session, self._on_other_view = session, on_view
        self._unread: _Unread | None = None
        self._wanted: Choices | None = None  # under way, and what a further request builds on
        self._dilemma: tuple[Dilemma, Occasion] | None = None
        self._occasion = Occasion()
        self._is_reading, self._corner = False, (0, 0)  # and the sheet's first cell in sight
        self._tables_seen: set[str] = set()
        super().__init__(_dom_classes=["pq-bench-script"])

    def show(self) -> None:
        """Describe the session's new outcome."""
        self._jobs.cancel()
        self._unread = self._wanted = self._dilemma = None
        outcome = self._session.outcome
        if outcome.choices.table_key not in self._tables_seen:
            self._tables_seen.add(outcome.choices.table_key)
            is_new_work = not outcome.choices.as_saved
            self._is_reading |= is_new_work and has_doubt(outcome.state.reading_notes)
        with self.hold_sync():
            self._error = ""
            self._show_form()
            self._state = display.state_for(self._session)
            self._pairs = display.pairs_for(outcome)
            self.show_view()

    def show_view(self) -> None:
        """Describe the tabs and the selection, and draft the work as it is being looked at."""
        session, views = self._session, self._session.linked
        with self.hold_sync():
            self._tabs = display.tabs_for(session.outcome, views)
            self._selection = display.selection_for(session.outcome, views)
            supersedes = session.shown.proposal.supersedes if session.shown else ""
            self._draft = draft_of(session.project, views.look) | {"supersedes": supersedes}

    def show_saved(self, choices: Choices) -> None:
        self._session.project.mark_saved(choices)
        with self.hold_sync():
            self._state = self._state | {"saved": self._session.project.is_saved}
            self.show_view()

    @property
    def _choices(self) -> Choices:
        """Those of the data on show, with any change that is under way."""
        shown = self._session.outcome.choices
        return self._wanted if self._wanted and self._wanted.has_table_of(shown) else shown

    @property
    def _latest(self) -> Choices:
        """Those that the form acts on, which may be of data that have not been read yet."""
        return self._wanted or (self._unread or self._session.outcome).choices

    def _attempt(self, choices: Choices, occasion: Occasion | None = None) -> None:
        """Follow ``choices`` in the background."""
        known = self._occasion = occasion or Occasion()

        def propose(announce: Announce) -> Proposal:
            proposal = self._session.project.propose(choices, announce, by_mouse=True)
            proposal = proposal._replace(alerts=(*proposal.alerts, *known.alerts))
            if known.draft:
                return proposal._replace(is_work=True, supersedes=known.draft)
            return proposal

        self._run(choices, lambda announce: self._session.prepare(propose(announce), known.look))

    def _attempt_reading(self, choices: Choices) -> None:
        """As `_attempt`, for a new way to read the data. If that fails, Reading opens on them."""

        def work(announce: Announce) -> Prepared | _Unread:
            try:
                proposal = self._session.project.propose(choices, announce, by_mouse=True)
            except Dilemma:
                raise
            except (ValueError, TypeError, OSError) as error:
                return _Unread(choices, error)
            return self._session.prepare(proposal)

        def read(announce: Announce) -> None:
            announce(f"Reading {choices.origin.title}")
            with suppress(ValueError, TypeError, OSError):  # `work` meets it again
                choices.source()

        def show_sheet(_: None) -> None:
            self._run(choices, work)

        self._occasion = Occasion()
        if self._is_reading and not choices.inherits:  # the sheet need not wait for the sort
            self._wanted = choices
            self._jobs.start(read, show_sheet)
        else:
            self._run(choices, work)

    def _run(self, choices: Choices, work: Callable[[Announce], Prepared | _Unread]) -> None:
        slider = self._occasion.slider

        def done(found: Prepared | _Unread) -> None:
            if isinstance(found, _Unread):
                self._unread, self._is_reading = found, True
                return
            views = self._session.views
            # Messages that arrive together are drawn in one frame. The matrix's goes first.
            with ExitStack() as held:
                for widget in reversed([*(views.widgets if views else ()), self]):
                    held.enter_context(widget.hold_sync())
                self._session.adopt(found, by_mouse=True, slider=slider)

        self._wanted = choices
        self._jobs.start(work, done)
        if self._jobs.running:
            self._show_form()

    def _settle(self) -> None:
        """Put the controls and the views back to what holds."""
        if self._jobs.running:  # one job has led to the next
            return
        is_shown = self._wanted is None and not self._reading.get("failed")
        self._wanted = None
        if not is_shown:
            self._show_form()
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
        outcome = self._session.project.outcome
        with self.hold_sync():
            if outcome is not None:
                self._form = {
                    "method": form.method_fields(self._choices, outcome),
                    "order": form.order_fields(self._choices, outcome),
                    "color": form.color_fields(outcome),
                    "prunes": outcome.state.is_finds,
                }
            self._show_reading()

    def _close_reading(self) -> None:
        self._unread, self._is_reading, self._corner, self._reading = None, False, (0, 0), {}

    def _show_reading(self) -> None:
        unread, outcome = self._unread, self._session.project.outcome
        if not (self._is_reading and (unread or outcome)):
            self._reading = {}
            return
        choices = (unread or self._session.outcome).choices
        messages = [unread.error] if unread else self._session.outcome.state.reading_notes
        if self._wanted is not None and self._wanted.is_read:
            choices = self._wanted
        outline = choices.outline
        self._reading = {
            "title": choices.origin.title,
            "failed": unread is not None,
            "messages": display.messages_for(messages, choices),
            "fields": form.reading_fields(choices, None if unread else outcome),
            "sheet": sheet_payload(outline, choices.reading, messages, self._corner),
        }

    def _report(self, error: Exception) -> None:
        with self.hold_sync():
            super()._report(error)
            outcome = self._session.project.outcome
            message = error if isinstance(error, ValueError) else self._error
            parts, answers = worded(message, outcome.choices if outcome else None), []
            if isinstance(error, Dilemma):
                self._dilemma = error, self._occasion
                answers = [sending(label, "resolve", way=label) for label in error.ways_out]
            self._error_words = {"parts": capitalised(parts), "answers": answers}
