"""Remarks on what the user has chosen, which the judge of a result knows nothing of."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._text import in_quotes
from ...kernel._types import Ints
from ...project._interface import Outcome, ends, named
from ...seriation._interface import sentence
from ...tables._interface import label_text
from ._actions import Action, Remark, pointing, sending, setting


def remarks_on_choices(outcome: Outcome) -> list[Remark]:
    """Those on the topic "Direction" belong after the judge's own, and the others before."""
    finders = _on_pairs, _on_rearranging, _on_tuning, _on_direction
    return [remark for find in finders for remark in find(outcome)]


def _names(outcome: Outcome, units: Ints) -> list[str]:
    return list(map(label_text, outcome.rows[units]))


def _on_pairs(outcome: Outcome) -> Iterator[Remark]:
    if (found := outcome.verdict.of("broken pairs")) is None:
        return
    wrong, count = found.units, found.facts["of"]
    earlier, later = _names(outcome, wrong[0])
    which = "your pair" if count == 1 else f"{len(wrong):,} of your {count:,} pairs"
    brief = f"The order breaks {which}."
    actions = [sending("Show", "select", units=_names(outcome, np.unique(wrong)))]
    if 2 * len(wrong) > count and not outcome.basis:
        actions = [sending("Reverse", "reverse", "The reverse order breaks fewer")]
    if found.advice:
        title = "Change to the method that follows the pairs"
        actions.append(setting("Obey them" if count > 1 else "Obey it", title, **found.advice))
    text = f"{brief} {in_quotes(earlier)} should come before {in_quotes(later)}."
    yield Remark("Pairs", text, brief, actions, alarm=True)


def _on_rearranging(outcome: Outcome) -> Iterator[Remark]:
    if outcome.choices.order is not None:
        text = (
            f"This is the method's order, {'rearranged' if outcome.choices.moved else 'reversed'}."
        )
        reset = sending("Reset", "reset", "Go back to the method's order")
        yield Remark("By hand", text, text, [reset])


def _on_tuning(outcome: Outcome) -> Iterator[Remark]:
    """The sliders would otherwise act from a view that is out of sight."""
    options, follows, said = outcome.choices.options, outcome.state.method.follows, []
    if options.tau is not None and "tau" in follows:
        said.append(f"a tolerance of {options.tau:.3g}")
    if options.translate != 1 and "translate" in follows:
        said.append(f"a translation of {options.translate:.3g}")
    if said:
        text = f"The sort uses {' and '.join(said)}."
        yield Remark("Tolerance", text, text, [setting("Reset", tau=None, translate=1.0)])


def _on_direction(outcome: Outcome) -> Iterator[Remark]:
    state, verdict, words = outcome.state, outcome.verdict, outcome.state.words
    runs, is_split = "Early to late from the top" if words.of_time else "Set", state.group_count > 1
    if found := verdict.of("open direction"):
        brief = "Your pairs leave the direction open. Add one far apart in time."
        is_unset = verdict.direction == "open"
        actions = _on_ends(outcome) if is_unset else []
        if actions:
            brief = "Your pairs leave the direction open. Which end is early?"
        yield Remark("Direction", sentence(found, state), brief, actions, alarm=True)
    if outcome.basis == "kept":
        yield Remark("Direction", f"{runs}, as you had it before.")
    elif outcome.basis:
        limit = (
            f" That holds for its own {words.part} only." * is_split * (outcome.basis == "first")
        )
        reason = outcome.choices.direction.in_words(words)
        yield Remark("Direction", f"{runs}, since {reason}.{limit}")
    elif verdict.direction == "pairs":
        limit = f" That holds for their own {words.part}s only." * is_split
        yield Remark("Direction", f"{runs}, as your pairs say.{limit}")
    elif not words.of_time:
        yield Remark("Direction", "The reverse order is as good.")
    elif (dates := outcome.choices.dates) and outcome.column(dates).is_ordered:
        text = f"Is a large {named([dates])} early or late?"
        actions = [setting("Early", by=[dates, False]), setting("Late", by=[dates, True])]
        yield Remark("Direction", f"Not set. {text}", text, actions)
    elif verdict.direction == "unset":
        text = "Not set. Seriation cannot tell early from late: name a unit known to be early."
        brief = "Which end is early? The data cannot tell."
        if len(actions := _on_ends(outcome)) == 2:
            top, bottom = (named([label]) for label in ends(state))
            brief = f"Which end is early: {top} at the top, or {bottom}?"
        yield Remark("Direction", text, brief, actions or [pointing("Set it", "first")])


def _on_ends(outcome: Outcome) -> list[Action]:
    return [
        setting(end, f"{named([label])} is early", first=str(label))
        for end, label in zip(("Top", "Bottom"), ends(outcome.state), strict=False)
        if label is not None
    ]
