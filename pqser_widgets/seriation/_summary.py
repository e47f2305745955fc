"""What a result says of itself when it is shown."""

from __future__ import annotations

import html

import numpy as np

from .._text import plural
from ..kernel._tree import flat
from ._notes import describe_method
from ._state import State

_LABELS = 12
_PERFECTION = {
    "perfect": "The order is perfect (Robinson).",
    "rounding": "The order is perfect but for rounding.",
    "approximate": "The order is approximate (not Robinson).",
    "unchecked": "",
}


def as_text(state: State, notes: list[str]) -> str:
    lines = _headline(state), *_trust(state), _order(state), *(f"- {note}" for note in notes)
    return "\n".join(lines)


def as_html(state: State, notes: list[str]) -> str:
    headline, order = html.escape(_headline(state)), html.escape(_order(state))
    trust = "<br>".join(map(html.escape, _trust(state)))
    items = "".join(f"<li>{html.escape(note)}</li>" for note in notes)
    # These classes keep MathJax away from a label with dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{headline}</b><br>{trust}</p>'
        f"<p>{order}</p><ul>{items}</ul></div>"
    )


def _headline(state: State) -> str:
    refined = ", refined" if state.options.refine else ""
    units = plural(len(state.order), "unit")
    return f"Seriation of {units} by {describe_method(state.options)}{refined}"


def _trust(state: State) -> list[str]:
    perfection, count = _PERFECTION[state.perfection], flat(state.tree).count_text()
    if state.analysis.lack_of_model:
        tree = f"The tree holds {count}, counting reversals: that counts ties, not certainty."
        return [f"{perfection} {tree}".strip()]
    if state.perfection == "perfect":
        perfection += f" The tree holds {count}, counting reversals."
    unjudged = "To see how far to trust the order, ask for phases() and significance()."
    verdict = state.verdict.sentence if state.has_quick_verdict else unjudged
    return [verdict, perfection] if perfection else [verdict]


def _order(state: State) -> str:
    is_long = len(state.order) > _LABELS
    shown = state.order[np.r_[:6, -6:0]] if is_long else state.order
    names = [str(label) for label in state.rows[shown]]
    if is_long:
        names.insert(6, "…")
    has_pairs = len(state.analysis.pairs) and not len(state.broken_pairs)
    by_pairs = has_pairs and 0 not in state.analysis.undirected
    unsettled = "In order, direction uncertain" if has_pairs else "In order, from either end"
    lead = "First to last" if state.oriented or by_pairs else unsettled
    return f"{lead}: {', '.join(names)}"
