"""What an explorer says under the tree of a result, or of its phases."""

from __future__ import annotations

from typing import Any

from ...kernel._tree import flat
from ...plots._interface import TreePhases
from ...seriation._interface import (
    Seriation,
    State,
    Verdict,
    Weight,
    is_quick,
    judge,
    on_perfection,
    on_support,
    sentence,
    state_of,
)

_NO_DIRECTION = "The finds alone do not say which end is early."


def brief(phases: TreePhases) -> dict[str, Any]:
    """For a part of another widget, which gives the verdict and the notes itself."""
    key = phases.key_in_words().replace(": ", ":\N{NO-BREAK SPACE}")
    return {"caveat": f"{phases.words.short_caution} {key}".strip()}


def full(result: Seriation, phases: TreePhases | None, judged: bool) -> dict[str, Any]:
    """The model takes longer than all the rest, so it is left out until ``judged``."""
    state = state_of(result)
    verdict = judge(state, "if quick" if judged else "never")
    awaited = verdict.awaits_model and is_quick(state)
    # With phases, the other findings speak of the result's own tree, and would be untrue of this.
    said = [
        (each.weight == Weight.ALARM, sentence(each, state))
        for each in verdict.findings
        if not phases or each.weight > Weight.REMARK or each.kind == "reading"
    ]
    doubts = [text for is_alarm, text in said if is_alarm]
    notes = [text for is_alarm, text in said if not is_alarm]
    if phases:
        caveat, offer = state.words.caution, ""
        if state.words.of_time and verdict.direction == "unset":
            caveat += f" {_NO_DIRECTION}"
        if verdict.support and not verdict.support.beats_chance:
            doubts.insert(0, on_support(verdict.support, state))
    else:
        caveat = _on_trust(verdict, state, awaited)
        offer = f"Show {state.words.phase}s" if awaited or verdict.support else ""
        if not state.in_tree:
            notes.append("The leaves here stand in the tree's order.")
    return {"caveat": caveat, "offer": offer, "doubts": doubts, "notes": notes, "awaited": awaited}


def _on_trust(verdict: Verdict, state: State, awaited: bool) -> str:
    if verdict.support:
        return on_support(verdict.support, state)
    if verdict.perfection == "none":
        return f"There is no order. {on_perfection(verdict, state)}"
    count = flat(state.tree).count_text()
    words = f"The method allows {count}, which does not say how sure the order is."
    if verdict.awaits_model and not awaited:
        return f"{words} For that, look at the result's phases()."
    return words
