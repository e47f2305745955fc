"""A user's work so far: the outcome on show, the steps to it, and whether it is saved."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ._alerts import Alert
from ._carrying import account, carried
from ._changes import side_effects, what_it_did, what_was_done
from ._choices import Choices
from ._file import damaged
from ._history import History
from ._outcome import Announce, Outcome, Precedent, work_out


class Proposal(NamedTuple):
    """An outcome for the project to take up, with all that can fail or take long already done."""

    outcome: Outcome
    alerts: tuple[Alert, ...] = ()
    position: int | None = None  #: in the history, if it is an earlier or a later step of that
    is_work: bool = False  #: whether new data come with choices that no file or cell holds
    supersedes: str = ""  #: the key of a draft whose work it holds too


class Project:
    def __init__(self) -> None:
        self.history = History()
        self.outcome: Outcome | None = None
        self.last_change = ""  #: in words
        self._kept: list[Choices] = []  # those that a project file or the notebook holds

    @property
    def is_saved(self) -> bool:
        """Whether there is no work to lose."""
        if self.outcome is None or self.outcome.choices.is_plain:
            return True
        return any(map(self.outcome.choices.equals, self._kept))

    def mark_saved(self, choices: Choices) -> None:
        self._kept.append(choices)

    @property
    def alerts(self) -> list[tuple[Alert, bool]]:
        """Those that still hold, the newest first, and whether the last step left each."""
        history, latest = self.history, dict[str, tuple[int, Alert]]()
        for position, entry in enumerate(history.steps[: history.position + 1]):
            if not entry.choices.has_table_of(history.steps[max(position - 1, 0)].choices):
                latest = {}
            latest |= {each.kind: (position, each) for each in entry.alerts}
        if self.outcome is not None and self.outcome.basis:
            latest.pop("unoriented", None)
        ranked = sorted(latest.values(), key=lambda item: -item[0])
        return [(alert, position == history.position) for position, alert in ranked]

    def acknowledge(self, kind: str) -> None:
        for entry in self.history.steps[: self.history.position + 1]:
            entry.alerts = [each for each in entry.alerts if each.kind != kind]

    def on_sheet(self, choices: Choices, sheet: str | None) -> Choices:
        """The choices for a sheet of the same workbook: those last made on it, if there are any."""
        for entry in self.history.steps[self.history.position :: -1]:
            last = entry.choices
            if last.origin is choices.origin and sheet in (last.sheet, last.reading.get("sheet")):
                if not last.is_plain or entry is self.history.step(self.history.position):
                    return last
                break
        return choices.on_sheet(sheet)

    def propose(self, choices: Choices, announce: Announce, by_mouse: bool = False) -> Proposal:
        """This changes nothing, so it can fail, be stopped, or run on another thread."""
        if choices.inherits and (inherited := self._inherited(choices, announce)):
            return inherited
        try:
            outcome = work_out(choices, self.outcome, announce, self._precedent(choices, by_mouse))
        except (ValueError, TypeError) as error:
            if choices.as_saved:
                raise damaged(choices.origin, str(error)) from None
            raise
        return Proposal(outcome, is_work=choices.inherits)

    def propose_step(self, position: int, announce: Announce) -> Proposal:
        """As `propose`, for a step of the history."""
        entry = self.history.steps[position]
        outcome = entry.outcome or work_out(entry.choices, self.outcome, announce)
        return Proposal(outcome, position=position)

    def accept(self, proposal: Proposal, slider: str = "") -> None:
        """The moves of one drag of a ``slider`` are one step to undo."""
        history, old, new = self.history, self.outcome, proposal.outcome
        if old is not None and proposal.position is not None:
            words = history.steps[max(proposal.position, history.position)].words
            verb = "Undone" if proposal.position < history.position else "Redone"
            self.last_change = f"{verb}: {words} {what_it_did(old, new)}".strip()
            history.go_to(proposal.position, new)
        elif old is None or not new.choices.has_table_of(old.choices):
            self._open(proposal)
        elif new.choices.equals(old.choices):
            history.steps[history.position].alerts += proposal.alerts
        else:
            self._record(old, proposal, slider)
        self.outcome = new

    def _precedent(self, choices: Choices, by_mouse: bool) -> Precedent | None:
        """The order that a new one is to run along.

        From Python, a method keeps its own direction until the user has had a say in that.
        """
        last, given = self.outcome, choices.origin.given
        if choices.as_saved or any(entry.choices is choices for entry in self.history.steps):
            return None
        if last is None or last.choices.origin is not choices.origin:
            if given is not None and choices.direction.known:
                return Precedent(given, Choices.of(choices.origin).naming)
            return None
        has_say = choices.direction.known or choices.constraints or last.choices.obeyed
        return Precedent(last.state, last.choices.naming) if by_mouse or has_say else None

    def _inherited(self, choices: Choices, announce: Announce) -> Proposal | None:
        old = self.outcome
        if old is None or old.choices.equals(old.choices.on_sheet(None)):
            return None
        announce(f"Reading {choices.origin.title}")
        if (wanted := carried(old, choices)) is None:
            return None
        precedent = Precedent(old.state, old.choices.naming)
        # With the new data, the pairs may decide against the direction, or the method may fail.
        overruled = replace(wanted, direction=replace(wanted.direction, overruled=True))
        for each in wanted, overruled, replace(overruled, options=choices.options):
            with suppress(ValueError):
                new = work_out(each, None, announce, precedent)
                alerts = tuple(account(old, new))
                is_whole = not any(alert.is_warning for alert in alerts)
                return Proposal(new, alerts, None, True, old.choices.table_key * is_whole)
        return None

    def _open(self, proposal: Proposal) -> None:
        old, new, alerts = self.outcome, proposal.outcome, list(proposal.alerts)
        if old is not None and not (self.is_saved or alerts):
            where = old.choices.origin.title
            if new.choices.origin is old.choices.origin:
                where = f"the sheet {old.choices.sheet}"
            alerts = [Alert("replaced", f"Your work on {where} is not saved. Undo brings it back.")]
        self.history.record(new, "" if old is None else what_was_done(old, new))
        self.history.steps[-1].alerts = alerts
        self.last_change = ""  # the line says instead what the reader has set aside
        seen = any(entry.choices.origin is new.choices.origin for entry in self.history.steps[:-1])
        if not (proposal.is_work or seen):
            self.mark_saved(new.choices)

    def _record(self, old: Outcome, proposal: Proposal, slider: str) -> None:
        history, new = self.history, proposal.outcome
        merge = history.continues(slider)
        if merge and (before := history.step(history.position - 1)):
            if new.choices.equals(before.choices):  # the slider is back where it started
                history.drop_last(new)
                self.last_change = ""
                return
            old = before.outcome or old
        words = what_was_done(old, new)
        history.record(new, words, slider, merge)
        history.steps[-1].alerts = [*proposal.alerts, *side_effects(old, new)]
        self.last_change = f"{words} {what_it_did(old, new)}".strip()
