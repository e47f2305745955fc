"""The verdict in the workbench's words: a headline, and short remarks with buttons."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..._text import plural
from ...project._interface import NAME_LETTERS, Outcome, named
from ...seriation._interface import (
    LEVEL,
    Finding,
    State,
    Verdict,
    Weight,
    on_other_orders,
    on_perfection,
    on_support,
    sentence,
)
from ...tables._interface import label_text
from ._actions import Action, Remark, sending, setting
from ._on_choices import remarks_on_choices

_BY_PERFECTION = {
    "perfect": "Perfect order",
    "rounding": "Perfect order but for rounding",
    "approximate": "Approximate order",
    "none": "No order",
    "unchecked": "Unchecked order",
}
_BY_SUPPORT = {
    "clear": "Clear order",
    "weak": "Weak order",
    "chance": "The order cannot be told from chance",
    "few": "Too few units to tell the order from chance",
}
_BY_OBJECTION = {
    "dates": "The dates contradict this order",
    "rival order": "Uncertain: there is a rival order",
    "ring": "The units seem to lie on a ring",
}
#: The explanation, or a remark on the user's choices, says these.
_SAID_ELSEWHERE = ("rounding", "off the tree", "refined in tree", "broken pairs", "open direction")


class Report(NamedTuple):
    """A verdict in words."""

    grade: str  #: "good", "fair", "poor" or "unknown"
    headline: str
    explanation: str
    findings: list[Remark]  #: the most pressing first

    def __str__(self) -> str:
        topics: dict[str, list[str]] = {}
        for remark in self.findings:
            topics.setdefault(remark.topic, []).append(remark.text)
        lines = (f"{topic}: {' '.join(said)}" for topic, said in topics.items())
        return "\n".join([f"{self.headline}. {self.explanation}", *lines])


def report_on(outcome: Outcome) -> Report:
    state, verdict = outcome.state, outcome.verdict
    remarks = [
        _remark(each, state) for each in verdict.findings if each.kind not in _SAID_ELSEWHERE
    ]
    if verdict.perfection != "none":
        remarks += [*remarks_on_choices(outcome), *_on_figures(verdict, state)]
    if verdict.support and verdict.support.grade == "chance":
        # To polish an order of what may be noise is no first task.
        polish = ("Worst fit", "Direction")
        remarks = [each._replace(brief="") if each.topic in polish else each for each in remarks]
    remarks.sort(key=lambda each: (each.brief == "", not each.alarm, _URGENCY.get(each.topic, 0)))
    explanation, count = on_perfection(verdict, state), outcome.phase_count
    if verdict.support and verdict.support.beats_chance and verdict.has_phases:
        explanation = f"{on_support(verdict.support._replace(phases=count), state)} {explanation}"
    headline = _headline(verdict, state, count, outcome.choices.level)
    return Report(verdict.grade, headline, explanation, remarks)


#: Among remarks of one weight, a topic with a lower number comes first. Any other has 0.
_URGENCY = {
    "Dates": -2,
    "Rival": -1,
    "Ring": -1,
    "Method": 1,
    "Worst fit": 2,
    "Direction": 3,
    "Long-lived": 4,
    "As given": 5,
    "The data": 6,
    "Take note": 7,
}


def _headline(verdict: Verdict, state: State, phases: int, level: float) -> str:
    support, words = verdict.support, state.words
    is_weak = support is not None and support.grade == "weak"
    if verdict.objection and not (is_weak and verdict.objection.kind == "rival order"):
        return _BY_OBJECTION[verdict.objection.kind]
    is_perfect, headline = verdict.perfection == "perfect", _BY_PERFECTION[verdict.perfection]
    if verdict.perfection == "none":
        return headline
    if support and not is_perfect:
        headline = _BY_SUPPORT[support.grade]
    is_vouched = support is not None and support.beats_chance
    if is_counted := is_vouched and phases > 1:
        headline += f": about {phases} {words.phase}s" + f" at {100 * level:g}%" * (level != LEVEL)
    elif is_vouched and not is_perfect:
        headline += f": no {words.phase}s can be told apart"
    if state.group_count > 1:
        where = "in the largest of" if is_counted else "within"
        headline += f", {where} {state.group_count:,} separate {words.part}s"
    if len(state.unplaced):
        headline += f", with {plural(len(state.unplaced), 'unit')} unplaced"
    if support and not is_vouched and is_perfect:
        headline += ", but it may be chance"
    return headline


def _on_figures(verdict: Verdict, state: State) -> Iterator[Remark]:
    """What the verdict holds besides its findings."""
    support, fit, phases = verdict.support, verdict.fit, f"{state.words.phase}s"
    if verdict.awaits_model:
        text = f"The data are large, so the {phases} and the test against chance wait for you."
        yield Remark(phases.capitalize(), text, text, [sending(f"Find {phases}", "thorough")])
    elif support and not support.beats_chance:
        random = "finds" if state.is_finds else "data"
        text = f"Random {random} often look as orderly, yet the order may be right."
        yield Remark("Chance", text, text)
    if fit and verdict.conflicts:
        yield Remark(
            "Fit",
            f"{fit.value:.0%}, from 0% for a shuffled order to 100% for a perfect one. The order "
            f"has {plural(verdict.conflicts.shown, 'conflict')}, and a shuffled one about "
            f"{verdict.conflicts.shuffled:,.0f}.",
        )
    elif fit and support:
        yield Remark(
            "Fit",
            f"{fit.value:.0%}: by {support.model}, the chance that two units drawn at random stand "
            "in their true order. A guess has 50%.",
        )
    if verdict.has_phases:
        yield Remark(phases.capitalize(), state.words.caution)
    where = " The Eigenspace tab shows which it can give."
    has_tab = verdict.of("multiple") is not None and state.method.is_papers_sort
    yield Remark("Other orders", on_other_orders(verdict, state) + where * has_tab)


def _remark(finding: Finding, state: State) -> Remark:
    """The full sentence, with a short line and buttons if the finding is to be in sight."""
    text, alarm = sentence(finding, state), finding.weight == Weight.ALARM
    if finding.kind in _SHORT:
        topic, short = _SHORT[finding.kind]
        return Remark(topic, text, *short(finding, state), alarm=alarm)
    if finding.weight > Weight.REMARK:
        return Remark("Check first" if alarm else "Take note", text, None, alarm=alarm)
    return Remark("The data" if finding.kind == "reading" else "Take note", text)


_Short = tuple[str, list[Action]]


def _names(finding: Finding, state: State) -> list[str]:
    labels = state.columns if finding.kind == "long-lived" else state.rows
    units = finding.units if finding.units.ndim == 1 else np.unique(finding.units)
    return list(map(label_text, labels[units]))


def _few(names: list[str]) -> str:
    """As many of the names as a short line has room for."""
    return named(names, 2 if sum(map(len, names[:2])) < NAME_LETTERS else 1)


def _show(**selection: list[str]) -> Action:
    return sending("Show", "select", "Select them in the matrix", **selection)


def _following(label: str, finding: Finding) -> list[Action]:
    return [setting(label, "Change the method", **finding.advice)] if finding.advice else []


def _denied_pairs(finding: Finding, state: State) -> _Short:
    earlier, later = (named([label]) for label in state.rows[finding.units[0]])
    more = f", and {len(finding.units) - 1:,} more" if len(finding.units) > 1 else ""
    line = f"The finds speak against your pair {earlier} before {later}{more}."
    return line, [_show(units=_names(finding, state))]


def _better_order(finding: Finding, state: State) -> _Short:
    facts, line = finding.facts, "finds a surer order"
    if facts["best_phases"] > facts["phases"]:
        line = f"tells apart about {facts['best_phases']} {state.words.phase}s"
    return f"The {facts['method']} method {line}.", _following("Use it", finding)


def _rival_order(finding: Finding, state: State) -> _Short:
    line = f"{finding.facts['model'].capitalize()} finds a very different order. Compare the two."
    return line, _following("Show the rival", finding)


def _ring(finding: Finding, state: State) -> _Short:
    return "An order along a line folds or tears a ring.", _following("Fit a ring", finding)


def _dates(finding: Finding, state: State) -> _Short:
    column, value = named([finding.facts["column"]]), finding.facts["agreement"].value
    return f"{column} has a rank correlation of only {abs(value):.2f} with it, of at most 1.", []


def _dates_backwards(finding: Finding, state: State) -> _Short:
    line = f"By {named([finding.facts['column']])}, the order runs from late to early."
    return line, [sending("Reverse", "reverse")]


def _misfits(finding: Finding, state: State) -> _Short:
    names, title = _names(finding, state), "Seriate without them. They stay listed under the matrix"
    line = f"{_few(names)} {'fits' if len(names) == 1 else 'fit'} worst."
    return line, [_show(units=names), sending("Leave out", "leave_out", title, units=names)]


def _most_conflicts(finding: Finding, state: State) -> _Short:
    names, facts = _names(finding, state), finding.facts
    line = (
        f"{named(names[:1])} fits worst: {plural(facts['counts'][0], 'conflict')}, against "
        f"{facts['typical']:,.0f} for a typical unit."
    )
    return line, [_show(units=names)]


def _long_lived(finding: Finding, state: State) -> _Short:
    names = _names(finding, state)
    leave_out = sending("Leave out", "leave_out", types=names)
    return f"Longest in use: {_few(names)}.", [_show(types=names), leave_out]


def _as_given(finding: Finding, state: State) -> _Short:
    return sentence(finding, state), [sending("Use that", "as_given")]


_SHORT: dict[str, tuple[str, Callable[[Finding, State], _Short]]] = {
    "denied pairs": ("Pairs", _denied_pairs),
    "better order": ("Method", _better_order),
    "rival order": ("Rival", _rival_order),
    "ring": ("Ring", _ring),
    "dates": ("Dates", _dates),
    "dates backwards": ("Dates", _dates_backwards),
    "misfits": ("Worst fit", _misfits),
    "most conflicts": ("Worst fit", _most_conflicts),
    "long-lived": ("Long-lived", _long_lived),
    "as given": ("As given", _as_given),
}
