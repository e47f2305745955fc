"""What the controls show of a session, as data for the scripts to draw."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._text import Doubt, plural, shortened
from ...project._interface import Choices, Outcome, code_of, named, names_of
from ...tables._interface import label_text
from ._actions import Action, Remark, sending
from ._advice import capitalised, in_brief, worded
from ._linking import LinkedViews
from ._session import Session
from ._views import VIEWS

_IN_SIGHT = 3  # findings
_LISTED_PAIRS = 500
_NAME_LETTERS = 30


def state_for(session: Session) -> dict[str, Any]:
    """The title, the verdict, the history and the code."""
    outcome, report, project = session.outcome, session.report, session.project
    choices, state, code, history = (
        outcome.choices,
        outcome.state,
        code_of(outcome),
        project.history,
    )
    size = plural(len(outcome.rows), "unit")
    if state.options.kind == "table":
        size += f", {plural(len(outcome.columns), outcome.state.words.column)}"
    if gone := sum(map(len, choices.left_out)):
        size += f", {gone:,} left out"

    def described(finding: Remark) -> dict[str, Any]:
        parts = worded(finding.text, choices)
        buttons = finding.actions or [part for part in parts if not isinstance(part, str)]
        text = in_brief(parts)
        brief = text if finding.brief is None else finding.brief
        words = {"topic": finding.topic, "brief": brief, "text": text, "parts": parts}
        return words | {"actions": list(buttons), "alarm": finding.alarm}

    read = (note for note in state.source.notes if not isinstance(note, Doubt))
    undone = history.step(history.position + 1)
    return {
        "title": choices.origin.title,
        "size": size,
        "method": state.method.label + ", refined" * choices.options.refine,
        "grade": report.grade,
        "headline": report.headline,
        "explanation": report.explanation,
        "findings": [described(finding) for finding in report.findings],
        "leading": min(_IN_SIGHT, sum(finding.brief != "" for finding in report.findings)),
        "read": [in_brief(worded(note, choices)) for note in read],
        "saved": project.is_saved,
        "rearranged": choices.order is not None,
        "level": choices.level,
        "change": project.last_change,
        "undo": history.steps[history.position].words if history.position > 0 else None,
        "redo": undone.words if undone else None,
        "code": code.line,
        "remark": code.remark,
    }


def messages_for(messages: Iterable[object], choices: Choices) -> list[dict[str, Any]]:
    """What the reader has said, with its doubts first."""

    def kind(message: object) -> str:
        if isinstance(message, Exception):
            return "error"
        return "doubt" if isinstance(message, Doubt) else "note"

    ranked = sorted(messages, key=kind)
    return [{"kind": kind(x), "parts": capitalised(worded(x, choices))} for x in ranked]


def tabs_for(outcome: Outcome, views: LinkedViews) -> dict[str, Any]:
    """``dates`` says whether the column on show is marked as dates, and is None if it cannot be."""
    words = outcome.state.words
    offered = [[name, VIEWS[name].title_in(words), VIEWS[name].about] for name in views.offered]
    tabs = {"offered": offered, "open": views.open, "message": views.excuse}
    if (column := views.column) is None:
        return tabs
    dates = outcome.choices.dates == column
    may_date = dates or (words.of_time and outcome.column(column).is_ordered)
    return tabs | {"columns": outcome.about, "column": column, "dates": dates if may_date else None}


def pairs_for(outcome: Outcome) -> dict[str, Any]:
    choices = outcome.choices
    in_order = map(label_text, outcome.rows[outcome.result.order]) if choices.constraints else ()
    left_out = set(choices.left_out[0])
    place = {name: k for k, name in enumerate(in_order)}
    denied = outcome.verdict.units_of("denied pairs")
    strained = {tuple(map(label_text, outcome.rows[pair])) for pair in denied}
    lines = []
    for names in map(names_of, choices.constraints):
        state = "left out" if left_out.intersection(names) else "not in the table"
        if all(name in place for name in names):
            state = "broken" if place[names[0]] > place[names[1]] else "holds"
        if state == "holds" and names in strained:
            state = "against the finds"
        words = [shortened(name, _NAME_LETTERS) for name in names]
        lines.append({"names": names, "words": words, "state": state})
    lines.sort(key=lambda line: line["state"] not in ("broken", "against the finds"))
    if not outcome.state.words.of_time:
        about = (
            "Select two units to say which comes first. The order is checked against such pairs."
        )
    elif not lines:
        about = "Does the stratigraphy show that one unit is earlier than another? Select the two."
    elif choices.obeyed:
        about = "The unimodal model obeys these pairs."
    else:
        about = "The order is checked against these pairs. Only the unimodal model obeys them."
    if len(lines) > _LISTED_PAIRS:
        about += f" The first {_LISTED_PAIRS} are listed."
    counts = {"count": len(lines), "broken": int(outcome.broken.sum())}
    return {"lines": lines[:_LISTED_PAIRS], "words": about} | counts


def selection_for(outcome: Outcome, views: LinkedViews) -> dict[str, Any]:
    """What is selected, and the buttons that act on it."""
    units, types = views.selected_names
    if not (units or types):
        if not any(views.absent):
            return {}
        back = sending("Bring back", "bring_back", units=views.absent[0], types=views.absent[1])
        return {
            "words": f"Left out: {named([*views.absent[0], *views.absent[1]], 2)}",
            "actions": [back],
        }
    actions: list[Action] = [sending("Leave out", "leave_out", "Seriate without these (Delete)")]
    if len(units) == 2 and not types:
        for earlier, later in units, units[::-1]:
            title = f"Add the pair {named([earlier])} before {named([later])}"
            label = f"{named([earlier])} {'is earlier' if outcome.state.words.of_time else 'first'}"
            actions.append(sending(label, "add_pair", title, earlier=earlier, later=later))
        return {"words": "2 units", "actions": actions}
    parts = [
        f"{noun} {named(names)}" if len(names) == 1 else plural(len(names), noun)
        for noun, names in (("unit", units), (outcome.state.words.column, types))
        if names
    ]
    words = " and ".join(parts)
    detail = ""
    if len(units) + len(types) == 1:
        (position,) = *views.matrix.units, *views.matrix.types
        detail = (_on_unit if units else _on_type)(outcome, position)
    return {"words": words[0].upper() + words[1:], "detail": detail, "actions": actions}


def _on_unit(outcome: Outcome, unit: int) -> str:
    state, intervals = outcome.state, outcome.intervals
    if unit in state.unplaced:
        return "no finds" if state.words.of_time else "no values"
    if (state.groups == state.groups[unit]).sum() == 1:
        return "has nothing in common with the rest, so it has no place"
    place = int(state.position[unit])
    words = f"place {place + 1:,}"
    if intervals is not None and outcome.phases is not None:
        low, high = intervals[["low", "high"]].to_numpy(float, na_value=np.nan)[place] + 1
        phase = next(k for k, units in enumerate(outcome.phases.groups, 1) if unit in units)
        words = f"{state.words.phase} {phase}, {words} (likely {low:,.0f} to {high:,.0f})"
    return words if outcome.in_main_group[unit] else f"{words}, in a separate {state.words.part}"


def _on_type(outcome: Outcome, column: int) -> str:
    """Its lifespan, which the matrix draws too."""
    state = outcome.state
    if outcome.phases is None or not state.words.of_time or np.isnan(state.lifespans[column]):
        return ""
    return f"in use through {state.lifespans[column]:.0%} of the sequence"
