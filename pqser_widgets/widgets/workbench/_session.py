"""A project as a workbench shows it: with its verdict in words, and its linked views."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ...project._interface import Alert, Look, Outcome, Project, Proposal
from ..matrix._hosted import MatrixPlan
from ._actions import Remark, sending
from ._linking import LinkedViews, Listener
from ._verdict import Report, report_on


class Prepared(NamedTuple):
    """A proposal, with the slow part of showing it done too."""

    proposal: Proposal
    report: Report
    matrix: MatrixPlan | None
    look: Look | None  #: that a project file or a draft asks for


class Session:
    """``listener`` hears of what is done in the views, and ``on_change`` of each new outcome."""

    def __init__(self, listener: Listener, on_change: Callable[[], None]) -> None:
        self._listener, self._on_change = listener, on_change
        self.project = Project()
        self.shown: Prepared | None = None
        self.views: LinkedViews | None = None

    @property
    def outcome(self) -> Outcome:
        return self._current()[0].proposal.outcome

    @property
    def linked(self) -> LinkedViews:
        return self._current()[1]

    @property
    def report(self) -> Report:
        """That of the outcome, after the alerts that the steps to it have left."""
        report = self._current()[0].report
        alerts = [_remark(alert, is_last) for alert, is_last in self.project.alerts]
        is_doubtful = report.grade == "good" and any(each.alarm for each in alerts)
        grade = "fair" if is_doubtful else report.grade
        return report._replace(grade=grade, findings=[*alerts, *report.findings])

    def acknowledge(self, kind: str) -> None:
        self.project.acknowledge(kind)
        self._on_change()

    def prepare(self, proposal: Proposal, look: Look | None = None) -> Prepared:
        """This changes nothing, so it can fail, be stopped, or run on another thread."""
        matrix = self.views.prepare(proposal.outcome) if self.views else None
        return Prepared(proposal, report_on(proposal.outcome), matrix, look)

    def adopt(self, prepared: Prepared, by_mouse: bool = False, slider: str = "") -> None:
        """Show it. The moves of one drag of a ``slider`` are one step to undo."""
        self.project.accept(prepared.proposal, slider)
        self.shown, outcome = prepared, prepared.proposal.outcome
        if self.views is None:
            self.views = LinkedViews(outcome, self._listener)
        self.views.show(outcome, prepared.matrix, not by_mouse, prepared.look)
        self._on_change()

    def _current(self) -> tuple[Prepared, LinkedViews]:
        if self.shown is None or self.views is None:
            raise ValueError("there are no data yet: open a file, or call load(data)")
        return self.shown, self.views


def _remark(alert: Alert, is_last: bool) -> Remark:
    actions = [sending("Undo", "undo")] if is_last else []
    if alert.pairs:
        actions = [sending("Swap", "swap_pairs", "Read the file's columns the other way round")]
    elif alert.kind == "carried":
        actions = [sending("Start afresh", "afresh", "Drop the choices that were carried over")]
    actions.append(sending("OK", "acknowledge", kind=alert.kind))
    return Remark("Your changes", alert.text, alert.text, actions, alarm=alert.is_warning)
