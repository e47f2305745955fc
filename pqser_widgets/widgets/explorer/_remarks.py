"""What an explorer says under the tree of a result, or of its phases."""

from __future__ import annotations

from typing import Any

from ..._text import Doubt
from ...kernel._tree import flat
from ...plots._tree_phases import CAVEAT, TreePhases
from ...seriation._result import Seriation, state_of

_SHORT_CAVEAT = "A phase is a limit of resolution, and holds only if the main gradient is time."


def brief(phases: TreePhases) -> dict[str, Any]:
    """For a part of another widget, which gives the verdict and the notes itself."""
    key = phases.key_in_words().replace(": ", ":\N{NO-BREAK SPACE}")
    return {"caveat": f"{_SHORT_CAVEAT} {key}".strip()}


def full(result: Seriation, phases: TreePhases | None, judged: bool) -> dict[str, Any]:
    """The verdict takes longer than all the rest, so it is left out until ``judged``."""
    state = state_of(result)
    verdict = state.verdict if judged and state.has_quick_verdict else None
    notes = result.notes if judged else state.quick_notes
    doubts: list[str] = [note for note in notes if isinstance(note, Doubt)]
    others = [note for note in notes if note not in doubts]
    if phases:
        caveat, offer = CAVEAT, ""
        # The others speak of the result's own tree, and would be untrue of this one.
        others = [note for note in others if note in state.dataset.notes]
        if verdict and not verdict.beats_chance:
            doubts.insert(0, verdict.sentence)
    else:
        caveat = verdict.sentence if verdict else _on_count(result)
        offer = "Show phases" if state.has_quick_verdict else ""
        if not result.in_tree:
            others.append("The leaves here stand in the tree's order.")
    awaited = state.has_quick_verdict and not judged
    return {"caveat": caveat, "offer": offer, "doubts": doubts, "notes": others, "awaited": awaited}


def _on_count(result: Seriation) -> str:
    state, count = state_of(result), flat(result.tree).count_text()
    words = f"The method allows {count}, which does not say how sure the order is."
    if state.has_quick_verdict or state.analysis.lack_of_model:
        return words
    return f"{words} For that, look at the result's phases()."
