"""Remarks on what the user has chosen, which the judge of a result knows nothing of."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._text import in_quotes
from ...engine._groups import inverse
from ...kernel._types import Ints
from ...project._choices import ends
from ...project._names import named
from ...project._outcome import Outcome
from ...seriation._interface import sentence, state_of
from ...tables._labels import label_text
from ._actions import Remark, pointing, sending, setting


def remarks_on_choices(outcome: Outcome) -> list[Remark]:
    """Those on the topic "Direction" belong after the judge's own, and the others before."""
    finders = _on_pairs, _on_rearranging, _on_tuning, _on_direction
    return [remark for find in finders for remark in find(outcome)]


def _names(outcome: Outcome, units: Ints) -> list[str]:
    return list(map(label_text, outcome.rows[units]))


def _on_pairs(outcome: Outcome) -> Iterator[Remark]:
    wrong, count = outcome.pairs[outcome.broken], len(outcome.pairs)
    if not len(wrong):
        return
    earlier, later = _names(outcome, wrong[0])
    which = "your pair" if count == 1 else f"{len(wrong):,} of your {count:,} pairs"
    brief = f"The order breaks {which}."
    actions = [sending("Show", "select", units=_names(outcome, np.unique(wrong)))]
    if 2 * len(wrong) > count:
        actions = [sending("Reverse", "reverse", "The reverse order breaks fewer")]
    if outcome.result.method != "unimodal" and not state_of(outcome.result).analysis.lack_of_model:
        title = "Change to the unimodal model, which follows the pairs"
        actions.append(setting("Obey them" if count > 1 else "Obey it", title, method="unimodal"))
    text = f"{brief} {in_quotes(earlier)} should come before {in_quotes(later)}."
    yield Remark("Pairs", text, brief, actions, alarm=True)


def _on_rearranging(outcome: Outcome) -> Iterator[Remark]:
    if outcome.choices.order is not None:
        is_reverse = np.array_equal(outcome.choices.order[::-1], outcome.seriated.order)
        text = f"This is the method's order, {'reversed' if is_reverse else 'rearranged'}."
        reset = sending("Reset", "reset", "Go back to the method's order")
        yield Remark("By hand", text, text, [reset])


def _on_tuning(outcome: Outcome) -> Iterator[Remark]:
    """The sliders would otherwise act from a view that is out of sight."""
    options = outcome.choices.options
    said = [f"a tolerance of {options.tau:.3g}"] if options.tau is not None else []
    if options.translate != 1 and options.method == "spectral":
        said.append(f"a translation of {options.translate:.3g}")
    if said and options.method != "unimodal":
        text = f"The sort uses {' and '.join(said)}."
        yield Remark("Tolerance", text, text, [setting("Reset", tau=None, translate=1.0)])


def _on_direction(outcome: Outcome) -> Iterator[Remark]:
    first, analysis = outcome.choices.first, state_of(outcome.result).analysis
    limit = " That holds for its own group only." if analysis.group_count > 1 else ""
    if found := outcome.assessment.verdict.of("open direction"):
        doubt = sentence(found, state_of(outcome.result))
        brief = "Your pairs leave the direction open. Add one far apart in time."
        yield Remark("Direction", doubt, brief, alarm=True)
    if first is not None:
        text = f"Early to late from the top, since {in_quotes(label_text(first))} is early."
        yield Remark("Direction", text + limit)
    elif len(analysis.pairs) or _has_distant_pair(outcome):
        if not outcome.broken.any() and 0 not in analysis.undirected:
            limit = " That holds for their own groups only." if limit else ""
            yield Remark("Direction", f"Early to late from the top, as your pairs say.{limit}")
    else:
        text = "Not set. Seriation cannot tell early from late: name a unit known to be early."
        actions = [
            setting(end, f"{named([label])} is early", first=str(label))
            for end, label in zip(("Top", "Bottom"), ends(outcome.result), strict=False)
            if label is not None
        ]
        brief = "Which end is early? The data cannot tell."
        if len(actions) == 2:
            top, bottom = (named([label]) for label in ends(outcome.result))
            brief = f"Which end is early: {top} at the top, or {bottom}?"
        yield Remark("Direction", text, brief, actions or [pointing("Set it", "first")])


def _has_distant_pair(outcome: Outcome) -> bool:
    """Near neighbours stand either way round by chance, and so give no direction."""
    places = inverse(outcome.result.order)
    return bool((4 * abs(np.diff(places[outcome.pairs])) > len(places)).any())
