"""What a result says of itself when it is shown."""

from __future__ import annotations

import html

import numpy as np

from .._text import plural
from ..kernel._tree import flat
from ._state import State
from .verdict._judge import Verdict, judge
from .verdict._sentences import notes_of, on_perfection, on_support

_LABELS = 12
_PERFECTION = {
    "perfect": "The order is perfect (Robinson).",
    "rounding": "The order is perfect but for rounding.",
    "approximate": "The order is approximate (not Robinson).",
    "unchecked": "",
}
_OBJECTIONS = {
    "dates": ": the dates contradict it",
    "rival order": ": there is a rival order",
    "ring": ": they seem to lie on a ring",
}


def as_text(state: State) -> str:
    headline, trust, order, notes = _parts(state)
    return "\n".join([headline, *trust, order, *(f"- {note}" for note in notes)])


def as_html(state: State) -> str:
    headline, trust, order, notes = _parts(state)
    lines = "<br>".join([f"<b>{html.escape(headline)}</b>", *map(html.escape, trust)])
    items = "".join(f"<li>{html.escape(note)}</li>" for note in notes)
    # These classes keep MathJax away from a label with dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{lines}</p>'
        f"<p>{html.escape(order)}</p><ul>{items}</ul></div>"
    )


def _parts(state: State) -> tuple[str, list[str], str, list[str]]:
    verdict = judge(state)
    refined = ", refined" if state.options.refine else ""
    objection = _OBJECTIONS[verdict.objection.kind] if verdict.objection else ""
    headline = f"Seriation of {plural(len(state.order), 'unit')} by {state.describe()}{refined}"
    notes = notes_of(verdict, state)
    if state.options.kind == "table" and state.source.columns_used:
        notes.insert(0, state.source.columns_used)
    return headline + objection, _trust(state, verdict), _order(state, verdict), notes


def _trust(state: State, verdict: Verdict) -> list[str]:
    if verdict.perfection == "none":
        return [f"There is no order. {on_perfection(verdict, state)}"]
    tree = f"The tree holds {flat(state.tree).count_text()}, counting reversals"
    if state.method.gives_dendrogram:
        tree = "The tree is the dendrogram."
    elif not state.is_finds and (verdict.perfection == "perfect" or not state.method.model):
        tree += ": that counts ties, not certainty."
    else:
        tree = f"{tree}." if verdict.perfection == "perfect" else ""
    lines = ["", f"{_PERFECTION[verdict.perfection]} {tree}".strip()]
    if verdict.support:
        lines[0] = on_support(verdict.support, state)
    elif verdict.awaits_model:
        lines[0] = "To see how far to trust the order, ask for phases() and significance()."
        if not state.method.model and not state.method.gives_dendrogram:
            lines[0] += ' On noisy data, method="auto" is usually more accurate.'
    return [line for line in lines if line]


def _order(state: State, verdict: Verdict) -> str:
    is_long = len(state.order) > _LABELS
    shown = state.order[np.r_[:6, -6:0]] if is_long else state.order
    names = [str(label) for label in state.rows[shown]]
    if is_long:
        names.insert(6, "…")
    leads = {"open": "In order, direction uncertain", "unset": "In order, from either end"}
    lead = leads.get(verdict.direction, "First to last")
    if state.options.circular and verdict.perfection != "perfect":
        lead = "Round the ring, from its weakest place"
    return f"{lead}: {', '.join(names)}"
