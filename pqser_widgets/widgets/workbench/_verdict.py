"""What a result is worth, in plain words: a headline, and findings with what to do about them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._text import Doubt, plural
from ...kernel._types import Ints
from ...project._names import NAME_LETTERS, named
from ...project._outcome import Outcome
from ...seriation._cuts import LEVEL
from ...seriation._phases import CAUTION
from ...seriation._result import state_of
from ...tables._labels import label_text
from ._actions import Remark, sending, setting
from ._on_choices import remarks_on_choices

_HEADLINES = {
    "perfect": "Perfect order",
    "approximate": "Approximate order",
    "none": "No order",
    "unchecked": "Unchecked order",
}


class Judgement(NamedTuple):
    grade: str  #: "good", "fair", "poor" or "unknown"
    headline: str
    explanation: str
    findings: list[Remark]  #: the most pressing first

    def __str__(self) -> str:
        topics: dict[str, list[str]] = {}
        for finding in self.findings:
            topics.setdefault(finding.topic, []).append(finding.text)
        lines = (f"{topic}: {' '.join(said)}" for topic, said in topics.items())
        return "\n".join([f"{self.headline}. {self.explanation}", *lines])


def judge(outcome: Outcome) -> Judgement:
    assessment, state = outcome.assessment, state_of(outcome.result)
    notes = assessment.notes
    findings = [Remark("Check first", n, None, alarm=True) for n in notes if isinstance(n, Doubt)]
    if assessment.grade != "none":
        own = remarks_on_choices(outcome)
        findings += [each for each in own if each.topic != "Direction"]
        for find in _FINDERS:
            findings += find(outcome)
            if find is _on_misfits:
                findings += [each for each in own if each.topic == "Direction"]
    for note in (note for note in notes if not isinstance(note, Doubt)):
        topic = "The data" if note in state.dataset.notes else "Take note"
        findings.append(Remark(topic, note))
    if assessment.model and assessment.model.grade == "chance":
        # To polish an order of what may be noise is no first task.
        polish = ("Worst fit", "Direction")
        findings = [each._replace(brief="") if each.topic in polish else each for each in findings]
    findings.sort(key=lambda finding: (finding.brief == "", not finding.alarm))
    explanation = assessment.explanation
    if assessment.model and assessment.model.beats_chance:
        model = assessment.model._replace(phases=outcome.phase_count)
        explanation = f"{model.sentence} {explanation}"
    return Judgement(_grade(outcome, findings), _headline(outcome), explanation, findings)


def _headline(outcome: Outcome) -> str:
    assessment, analysis = outcome.assessment, state_of(outcome.result).analysis
    headline, model, count = _HEADLINES[assessment.grade], assessment.model, outcome.phase_count
    if assessment.grade == "none":
        return headline
    counted = model is not None and model.beats_chance and count > 1
    if model and assessment.grade != "perfect":
        headline = model._replace(phases=count).headline
    elif counted:
        headline += f": about {count} phases"
    if counted and outcome.choices.level != LEVEL:
        headline += f" at {100 * outcome.choices.level:g}%"
    if analysis.group_count > 1:
        where = "in the largest of" if counted else "within"
        headline += f", {where} {analysis.group_count:,} separate groups"
    if len(analysis.unplaced):
        headline += f", with {plural(len(analysis.unplaced), 'unit')} unplaced"
    if model and not model.beats_chance and assessment.grade == "perfect":
        headline += ", but it may be chance"
    return headline


def _grade(outcome: Outcome, findings: list[Remark]) -> str:
    """Green would oversell an order that leaves groups loose, or is in doubt."""
    grade, model = outcome.assessment.grade, outcome.assessment.model
    if grade == "none" or (model and model.grade == "chance"):
        return "poor"
    if grade == "unchecked" and not model:
        return "unknown"
    clear = model.grade == "clear" if model else grade == "perfect"
    whole = state_of(outcome.result).analysis.group_count == 1
    return "good" if clear and whole and not any(each.alarm for each in findings) else "fair"


def _names(outcome: Outcome, units: Ints) -> list[str]:
    return list(map(label_text, outcome.rows[units]))


def _room(names: list[str]) -> int:
    """How many of the names a brief line has room for."""
    return 2 if sum(map(len, names[:2])) < NAME_LETTERS else 1


def _on_strained_pairs(outcome: Outcome) -> Iterator[Remark]:
    if len(pairs := outcome.assessment.strained):
        earlier, later = (named([name]) for name in _names(outcome, pairs[0]))
        more = f", and {len(pairs) - 1:,} more" if len(pairs) > 1 else ""
        brief = f"The finds speak against your pair {earlier} before {later}{more}."
        text = (
            f"{brief} By the finds alone, the first is clearly the later. Obeying such a pair also "
            "disturbs the units near it: check it, and look for older finds in a later deposit."
        )
        show = sending("Show", "select", units=_names(outcome, np.unique(pairs)))
        yield Remark("Pairs", text, brief, [show], alarm=True)


def _on_better_order(outcome: Outcome) -> Iterator[Remark]:
    model, choices = outcome.assessment.model, outcome.choices
    if not (model and model.unimodal_is_better) or outcome.assessment.grade == "perfect":
        return
    own = choices.options.method == "unimodal"
    if own and not choices.options.refine:
        return  # it was rearranged, and another finding says so
    outlier = state_of(outcome.result).notes.outlier
    text = f"{outlier}, which distorts this order. " if outlier else ""
    text += (
        f"The unimodal order is clearly better supported: by its model, {model.best_agreement:.0%} "
        f"of all pairs of units stand in their true order there, and {model.agreement:.0%} here."
    )
    brief = "The unimodal method finds a surer order."
    if model.best_phases > model.phases and choices.level == LEVEL:
        brief = f"The unimodal method tells apart about {model.best_phases} phases."
    action = setting("Use it", "Change the method", method="unimodal", refine=False)
    yield Remark("Method", text, brief, [action])


def _on_chance(outcome: Outcome) -> Iterator[Remark]:
    model = outcome.assessment.model
    if model is None and not state_of(outcome.result).analysis.lack_of_model:
        text = "The table is large, so its phases and the test against chance wait for you."
        yield Remark("Phases", text, text, [sending("Find phases", "thorough")])
    elif model and not model.beats_chance:
        text = "Random finds often look as orderly, yet the order may be right."
        yield Remark("Chance", text, text)


def _on_misfits(outcome: Outcome) -> Iterator[Remark]:
    assessment = outcome.assessment
    if not len(assessment.misfits):
        return
    names = _names(outcome, assessment.misfits)
    actions = [sending("Show", "select", "Select them in the matrix", units=names)]
    if assessment.conflicts is None:
        verb = "fits" if len(names) == 1 else "fit"
        brief = f"{named(names, _room(names))} {verb} worst."
        title = "Seriate without them. They stay listed under the matrix"
        actions.append(sending("Leave out", "leave_out", title, units=names))
        text = (
            f"The finds of {named(names, 5)} agree with no one time, as in a mixed deposit. Check "
            "the records before you leave a unit out."
        )
    else:
        counts = outcome.result.conflicts().to_numpy()
        state = state_of(outcome.result)
        typical = np.median(counts[np.isin(state.order, state.analysis.placed)])
        worst = np.sort(counts)[::-1][: len(names)].tolist()
        if worst[0] == counts.min():
            return  # as in a ring
        each = (f"{named([name])} ({count:,})" for name, count in zip(names, worst, strict=True))
        tied = int((counts >= worst[-1]).sum()) - len(names)
        text = ", ".join(each) + (f" and {tied:,} more with as many" if tied else "")
        text += (
            f", against {typical:,.0f} for a typical unit. These count conflicts: three units out "
            "of step."
        )
        brief = (
            f"{named(names[:1])} fits worst: {plural(worst[0], 'conflict')}, against "
            f"{typical:,.0f} for a typical unit."
        )
    yield Remark("Worst fit", text, brief, actions)


def _on_lifespans(outcome: Outcome) -> Iterator[Remark]:
    if len(types := outcome.assessment.long_lived):
        names = list(map(label_text, outcome.columns[types]))
        least = state_of(outcome.result).lifespans[types].min()
        share = f"{least:.0%}" if len(names) == 1 else f"at least {least:.0%}"
        noun, verb = ("Type", "lasts") if len(names) == 1 else ("Types", "last")
        text = (
            f"{noun} {named(names, 5)} {verb} through {share} of the sequence. Such a "
            "type says little about time."
        )
        brief = f"Longest in use: {named(names, _room(names))}."
        show = sending("Show", "select", "Select them in the matrix", types=names)
        yield Remark(
            "Long-lived", text, brief, [show, sending("Leave out", "leave_out", types=names)]
        )


def _on_fit(outcome: Outcome) -> Iterator[Remark]:
    assessment = outcome.assessment
    fit, conflicts = assessment.fit, assessment.conflicts
    if fit and conflicts:
        yield Remark(
            "Fit",
            f"{fit.value:.0%}, from 0% for a shuffled order to 100% for a perfect one. The order "
            f"has {plural(conflicts.shown, 'conflict')}, and a shuffled one about "
            f"{conflicts.shuffled:,.0f}.",
        )
        if conflicts.as_given < conflicts.shown:
            # A table often comes in an order that somebody has worked on.
            text = (
                f"The rows as they came have fewer conflicts: {conflicts.as_given:,} against "
                f"{conflicts.shown:,}."
            )
            yield Remark("As given", text, text, [sending("Use that", "as_given")])
    elif fit:
        yield Remark(
            "Fit",
            f"{fit.value:.0%}: by the unimodal model, the chance that two units drawn at random "
            "stand in their true order. A guess has 50%.",
        )
    if outcome.phases is not None:
        yield Remark("Phases", CAUTION)


def _on_other_orders(outcome: Outcome) -> Iterator[Remark]:
    text, assessment = outcome.assessment.other_orders, outcome.assessment
    if outcome.phases is not None and assessment.grade != "perfect":
        text += " That counts exact ties only: the phases say how sure the order is."
    yield Remark("Other orders", text)


_FINDERS = (
    _on_strained_pairs,
    _on_chance,
    _on_better_order,
    _on_misfits,
    _on_lifespans,
    _on_fit,
    _on_other_orders,
)
