"""What the controls show of a session, as data for the scripts to draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._text import Doubt, plural, shortened
from ...engine._groups import inverse
from ...project._choices import METHODS
from ...project._code import code_of
from ...project._names import named
from ...project._outcome import Outcome
from ...project._pairs import names_of
from ...seriation._result import state_of
from ...tables._labels import label_text
from ._actions import Action, Remark, sending
from ._advice import without_advice, worded
from ._form import Field
from ._linking import LinkedViews
from ._session import Session
from ._views import VIEWS

_IN_SIGHT = 3  # findings
_LISTED_PAIRS = 500
_NAME_LETTERS = 30


def state_for(session: Session, fields: Sequence[Field]) -> dict[str, Any]:
    """The title, the verdict, the history and the code. ``fields`` are the controls on offer."""
    outcome, verdict, history = session.outcome, session.verdict, session.history
    choices, code, undone = outcome.choices, code_of(outcome), history.step(history.position + 1)
    size = plural(len(outcome.rows), "unit")
    if outcome.result.kind == "table":
        size += f", {plural(len(outcome.columns), 'type')}"
    if gone := sum(map(len, choices.left_out)):
        size += f", {gone:,} left out"

    def described(finding: Remark) -> dict[str, Any]:
        parts = worded(finding.text, fields, choices)
        buttons = finding.actions or [part for part in parts if not isinstance(part, str)]
        text = without_advice(parts)
        brief = text if finding.brief is None else finding.brief
        words = {"topic": finding.topic, "brief": brief, "text": text, "parts": parts}
        return words | {"actions": list(buttons), "alarm": finding.alarm}

    read = state_of(outcome.result).dataset.source.notes
    notes = (worded(note, fields, choices) for note in read if not isinstance(note, Doubt))
    return {
        "title": choices.origin.title,
        "size": size,
        "method": METHODS[choices.options.method][0] + ", refined" * choices.options.refine,
        "grade": verdict.grade,
        "headline": verdict.headline,
        "explanation": verdict.explanation,
        "findings": [described(finding) for finding in verdict.findings],
        "leading": min(_IN_SIGHT, sum(finding.brief != "" for finding in verdict.findings)),
        "read": [without_advice(parts) for parts in notes],
        "saved": session.is_saved,
        "rearranged": choices.order is not None,
        "level": choices.level,
        "change": session.last_change,
        "undo": history.steps[history.position].words if history.position > 0 else None,
        "redo": undone.words if undone else None,
        "code": code.line,
        "remark": code.remark,
    }


def tabs_for(views: LinkedViews) -> dict[str, Any]:
    offered = [[name, VIEWS[name].title, VIEWS[name].about] for name in views.offered]
    return {"offered": offered, "open": views.open, "message": views.excuse}


def pairs_for(outcome: Outcome) -> dict[str, Any]:
    choices = outcome.choices
    in_order = map(label_text, outcome.rows[outcome.result.order]) if choices.constraints else ()
    place = {name: k for k, name in enumerate(in_order)}
    strained = {tuple(map(label_text, outcome.rows[pair])) for pair in outcome.assessment.strained}
    lines = []
    for names in map(names_of, choices.constraints):
        state = "left out"
        if all(name in place for name in names):
            state = "broken" if place[names[0]] > place[names[1]] else "holds"
        if state == "holds" and names in strained:
            state = "against the finds"
        words = [shortened(name, _NAME_LETTERS) for name in names]
        lines.append({"names": names, "words": words, "state": state})
    lines.sort(key=lambda line: line["state"] in ("holds", "left out"))
    if not lines:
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
            label = f"{named([earlier])} is earlier"
            actions.append(sending(label, "add_pair", title, earlier=earlier, later=later))
        return {"words": "2 units", "actions": actions}
    parts = [
        f"{noun} {named(names)}" if len(names) == 1 else plural(len(names), noun)
        for noun, names in (("unit", units), ("type", types))
        if names
    ]
    words = " and ".join(parts)
    detail = _on_unit(outcome, views.matrix.units[0]) if len(units) == 1 and not types else ""
    return {"words": words[0].upper() + words[1:], "detail": detail, "actions": actions}


def _on_unit(outcome: Outcome, unit: int) -> str:
    state, intervals = state_of(outcome.result), outcome.assessment.intervals
    if unit in state.analysis.unplaced:
        return "no finds"
    place = int(inverse(state.order)[unit])
    words = f"place {place + 1:,}"
    if intervals is not None and outcome.phases is not None:
        low, high = intervals[["low", "high"]].to_numpy(float, na_value=np.nan)[place] + 1
        phase = next(k for k, units in enumerate(outcome.phases.groups, 1) if unit in units)
        words = f"phase {phase}, {words} (likely {low:,.0f} to {high:,.0f})"
    return words
