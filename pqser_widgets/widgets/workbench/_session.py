"""A workbench's work so far: its history, and the views of the outcome on show."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from ...project._changes import side_effects, what_it_did, what_was_done
from ...project._choices import Choices
from ...project._file import damaged
from ...project._history import History
from ...project._outcome import Outcome, work_out
from .._shared._job import Announce
from ..matrix._hosted import Plan as MatrixPlan
from ._actions import Remark, sending
from ._linking import LinkedViews, Listener
from ._verdict import Judgement, judge


class Plan(NamedTuple):
    """Something to show, with all that can fail or take long already done."""

    outcome: Outcome
    verdict: Judgement
    matrix: MatrixPlan | None
    position: int | None  #: in the history, if it is an earlier or a later step of that


class Session:
    """``listener`` hears of what is done in the views, and ``on_change`` of each new outcome."""

    def __init__(self, listener: Listener, on_change: Callable[[], None]) -> None:
        self._listener, self._on_change = listener, on_change
        self.history = History()
        self.shown: Plan | None = None
        self.views: LinkedViews | None = None
        self.last_change = ""  #: in words
        self.saved: Choices | None = None  #: those of the last project that was written

    @property
    def outcome(self) -> Outcome:
        return self._current()[0].outcome

    @property
    def verdict(self) -> Judgement:
        """That of the outcome, after the warnings that the steps to it have left."""
        verdict, history = self._current()[0].verdict, self.history
        warnings = []
        for position, step in enumerate(history.steps[: history.position + 1]):
            if step.choices.origin is self.outcome.choices.origin:
                undo = [sending("Undo", "undo")] if position == history.position else []
                for text in step.warnings:
                    actions = [*undo, sending("OK", "acknowledge", text=text)]
                    warnings.append(Remark("Your changes", text, text, actions, alarm=True))
        latest = {_subject(each.text): each for each in warnings}
        grade = "fair" if warnings and verdict.grade == "good" else verdict.grade
        return verdict._replace(
            grade=grade, findings=[*reversed(latest.values()), *verdict.findings]
        )

    @property
    def is_saved(self) -> bool:
        """Whether there is no work to lose."""
        choices = self.outcome.choices
        first = next(s.choices for s in self.history.steps if s.choices.origin is choices.origin)
        return choices.equals(first) or (self.saved is not None and choices.equals(self.saved))

    def acknowledge(self, text: str) -> None:
        for step in self.history.steps:
            step.warnings = [each for each in step.warnings if _subject(each) != _subject(text)]
        self._on_change()

    @property
    def linked(self) -> LinkedViews:
        return self._current()[1]

    def plan(self, choices: Choices, announce: Announce, keep_direction: bool = False) -> Plan:
        """This changes nothing, so it can fail, be stopped, or run on another thread."""
        last = self.shown.outcome if self.shown else None
        try:
            outcome = work_out(choices, last, announce, keep_direction)
        except (ValueError, TypeError) as error:
            if choices.as_saved:
                raise damaged(choices.origin, str(error)) from None
            raise
        return self._planned(outcome, None)

    def plan_step(self, position: int, announce: Announce) -> Plan:
        """As `plan`, for a step of the history."""
        step = self.history.steps[position]
        outcome = step.outcome or work_out(step.choices, self.outcome, announce)
        return self._planned(outcome, position)

    def adopt(
        self, plan: Plan, by_mouse: bool = False, slider: str = "", warning: str = ""
    ) -> None:
        """Show a plan. The moves of one drag of a ``slider`` are one step to undo."""
        if plan.position is None:
            self._record(plan.outcome, slider, warning)
        else:
            self._step_to(plan.position, plan.outcome)
        self.shown = plan
        if self.views is None:
            self.views = LinkedViews(plan.outcome, self._listener)
        self.views.show(plan.outcome, plan.matrix, hidden_too=not by_mouse)
        self._on_change()

    def _current(self) -> tuple[Plan, LinkedViews]:
        if self.shown is None or self.views is None:
            raise ValueError("there are no data yet: open a file, or call load(data)")
        return self.shown, self.views

    def _planned(self, outcome: Outcome, position: int | None) -> Plan:
        matrix = self.views.prepare(outcome) if self.views else None
        return Plan(outcome, judge(outcome), matrix, position)

    def _record(self, new: Outcome, slider: str, warning: str) -> None:
        history = self.history
        if self.shown is None:
            history.record(new, "")
            return
        old = self.shown.outcome
        if new.choices.equals(old.choices):
            history.steps[history.position].warnings += [warning] if warning else []
            return
        merge = history.continues(slider)
        if merge and (before := history.step(history.position - 1)):
            if new.choices.equals(before.choices):  # the slider is back where it started
                history.drop_last(new)
                self.last_change = ""
                return
            old = before.outcome or old
        words = what_was_done(old, new)
        history.record(new, words, slider, merge)
        history.steps[-1].warnings = list(filter(None, [warning, *side_effects(old, new)]))
        # For new data, the line says instead what the reader has set aside.
        is_new = new.choices.origin is not old.choices.origin
        self.last_change = "" if is_new else f"{words} {what_it_did(old, new)}".strip()

    def _step_to(self, position: int, new: Outcome) -> None:
        history = self.history
        words = history.steps[max(position, history.position)].words
        verb = "Undone" if position < history.position else "Redone"
        self.last_change = f"{verb}: {words} {what_it_did(self.outcome, new)}".strip()
        history.go_to(position, new)


def _subject(warning: str) -> str:
    """Its first clause. Of the warnings that share one, only the last still holds."""
    return re.split(r"[,.] ", warning)[0]
