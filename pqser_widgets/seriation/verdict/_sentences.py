"""A verdict in full sentences, as `notes` and the summary give it. Widgets add shorter ones."""

from __future__ import annotations

from collections.abc import Callable

from ..._text import Doubt, Note, in_quotes, listed, plural
from .._about import Agreement
from .._state import State
from ._finding import Finding, Kind, Weight
from ._judge import Verdict
from ._perfection import COMPARED_UNITS, has_perfect_order, other_orders
from ._support import Support

_PAIRS = 3  # named in one sentence
_COLUMNS = 3
_MODEL_DOUBTS = {
    "shared noise": (
        "The noise is shared between entries, as in correlations from few samples, so the model's "
        "rank intervals are too narrow, and its supports too high."
    ),
    "broad factors": (
        "One or two broad factors make up most of this similarity. Any order then follows those "
        "rather than a sequence, and the model's groups and intervals do not hold."
    ),
    "clusters": (
        "The units form clusters, whose order, and the order within them, may mean little. The "
        "model's rank intervals and supports may be too sure."
    ),
}


def sentence(finding: Finding, state: State) -> str:
    """The finding in words: a `Note` that carries its advice, and a `Doubt` if it is an alarm."""
    if finding.note:
        return finding.note
    text = _WORDING[finding.kind](finding, state)
    return Doubt(text) if finding.weight == Weight.ALARM else Note(text)


def notes_of(verdict: Verdict, state: State) -> list[str]:
    return [sentence(finding, state) for finding in verdict.findings]


def on_support(support: Support, state: State) -> str:
    words = state.words
    where = f" in the largest {words.part}" if support.groups > 1 else ""
    if not support.beats_chance:
        the = "With so few units, the" if support.grade == "few" else "The"
        return f"{the} order{where} cannot be told from chance, which does not prove it wrong."
    subject = "Along this order, the data" if support.has_better_order else "The data"
    if support.phases == 1:
        return f"{subject} tell no {words.phase}s apart{where}, though they are not random."
    proviso = ", if the main gradient is time" if words.of_time else ""
    return (
        f"{subject} tell apart about {support.phases} {words.phase}s{where}{proviso}. Within a "
        f"{words.phase}, the order is uncertain."
    )


def on_perfection(verdict: Verdict, state: State) -> str:
    """What the similarity alone says of the order, in words that need no "Robinson"."""
    if verdict.perfection == "none" and 1 < state.group_count < len(state.placed):
        return "The data sort the units into groups, and order neither the groups nor their units."
    if verdict.perfection == "none":
        return "Nothing in these data puts one unit nearer to a second than to a third."
    if verdict.perfection == "unchecked":
        return (
            f"With more than {COMPARED_UNITS:,} units, the order has not been checked against the "
            "similarity of every pair."
        )
    if verdict.perfection == "perfect":
        return "Going away from any unit, the others never become more like it."
    text = "Some units are more like a distant one than a nearer one."
    if verdict.perfection == "rounding":
        return f"{text} They are so only in the last digits, as rounding would leave them."
    return (
        text
        + {
            None: "",
            True: " A perfect order exists: the tree holds it.",
            False: " With this similarity, no order is perfect.",
        }[has_perfect_order(state)]
    )


def on_other_orders(verdict: Verdict, state: State) -> str:
    found = other_orders(state)
    aside = " and leaving the unplaced aside" if found.without_unplaced else ""
    counted = f"{found.how_many}, counting reversals{aside}"
    text = {
        "upper bound": (
            f"The method leaves {counted}. That is an upper bound, and they need not fit equally "
            "well."
        ),
        "dendrogram": (
            f"Turning the dendrogram's branches gives {counted}. In this one, neighbours are most "
            "alike."
        ),
        "off the tree": f"Its reverse fits equally well. It is not among the tree's {counted}.",
        "only perfect": "Only its reverse is equally good: no other order is perfect.",
        "only": "Its reverse fits equally well. The method finds no other.",
        "all perfect": f"There are {counted}, that are equally good: all perfect, and no other is.",
        "alike": f"The tree holds {counted}. All are equally good: they fit the data alike.",
        "undecided": f"The method cannot choose among {counted}. They need not fit equally well.",
    }[found.claim]
    if not verdict.has_phases or verdict.perfection == "perfect" or found.claim == "dendrogram":
        return text
    counts = "exact ties only" if found.are_exact_ties else "ties within the tolerance"
    return f"{text} That counts {counts}: the {state.words.phase}s say how sure the order is."


def in_figures(agreement: Agreement) -> str:
    """How well a column agrees with an order, with its scale."""
    if agreement.kind == "numbers":
        return f"a rank correlation of {agreement.value:.2f}, where ±1 is full agreement"
    return f"a separation of {agreement.value:.2f}, from 0 for mixed to 1 for wholly apart"


def _names(finding: Finding, state: State) -> str:
    return listed(state.rows[finding.units])


def _to_get(finding: Finding, what: str = "it") -> Note:
    return Note(f" To get {what}, use ", finding.advice, ".") if finding.advice else Note()


def _repeated_labels(finding: Finding, state: State) -> str:
    return f"Some labels name several units, all of them kept: {_names(finding, state)}."


def _unplaced(finding: Finding, state: State) -> str:
    cause = "having no finds" if state.words.of_time else "holding only zeros"
    return (
        f"Unplaced, for {cause}: {_names(finding, state)}. The place of such a unit in the order "
        f"means nothing{' beyond its constraints' if len(state.pairs) else ''}."
    )


def _groups(finding: Finding, state: State) -> str:
    facts = finding.facts
    if facts["largest"] == 1:
        beyond = " beyond its constraints" if len(state.pairs) else ""
        return (
            f"Every pair of units is as alike as every other, so the order means nothing{beyond}."
        )
    if facts["floor"]:
        apart = "whose units are all equally unlike those of the other groups"
    elif state.is_finds and isinstance(state.options.similarity, str):
        apart = "with no type in common"
    else:
        apart = "with no similarity between them"
    sayer = "The finds say" if len(state.pairs) else "The data say"
    return (
        f"The units fall into {facts['count']:,} disconnected groups, {apart}. {sayer} neither "
        "which group comes first nor which way each runs. Outside the largest group "
        f"({plural(facts['largest'], 'unit')}): {_names(finding, state)}."
    )


def _multiple(finding: Finding, state: State) -> str:
    count = finding.facts["nodes"]
    others = f" The tree has {count:,} such nodes." if count > 1 else ""
    return Note(
        f"No single order fits {len(finding.units):,} units ({_names(finding, state)}): their "
        f"{state.method.eigenvalue} is multiple (an M-node), as for units in a ring. The order "
        f"shown is one of several.{others}",
        _to_get(finding, "a ring's own order"),
    )


def _ties(finding: Finding, state: State) -> str:
    count, tau = finding.facts["nodes"], state.options.tau
    is_exact = tau is None or "tau" not in state.method.follows
    cause = "The data leave" if is_exact else f"With a tolerance of {tau:g}, the sort leaves"
    return (
        f"{cause} the order open in {plural(count, 'place')} (the tree's P-nodes). "
        f"{'The largest' if count > 1 else 'It'} holds {_names(finding, state)}."
    )


def _broken_pairs(finding: Finding, state: State) -> str:
    earlier, later = map(in_quotes, state.rows[finding.units[0]])
    return (
        f"The order breaks {plural(len(finding.units), 'constraint')}: {earlier} should come "
        f"before {later}{', for one' if len(finding.units) > 1 else ''}."
    )


def _denied_pairs(finding: Finding, state: State) -> str:
    named = listed(
        finding.units, _PAIRS, lambda pair: " before ".join(map(in_quotes, state.rows[pair]))
    )
    return (
        f"The finds speak against {plural(len(finding.units), 'constraint')}: {named}. The order "
        "obeys all the same, which moves these units. Check for a slip in the record, or for "
        "redeposited finds."
    )


def _open_direction(finding: Finding, state: State) -> str:
    which = f"the group of {in_quotes(state.rows[finding.units.min()])}"
    cause = (
        "the finds can hardly tell their units apart, or they point both ways"
        if finding.facts["has_pairs"]
        else "none joins two of its units"
    )
    return (
        "The constraints do not settle the direction of "
        f"{which if finding.facts['groups'] > 1 else 'the order'}: {cause}. It may run backwards. "
        "Name an early unit, or add a pair of units that lie far apart in it."
    )


def _rounding(finding: Finding, state: State) -> str:
    return (
        "The order is perfect but for rounding: entries that should be equal differ in their last "
        "digits. Round the similarity to a few digits fewer to get the exact tree."
    )


def _unlike_the_rest(outlier: Finding, state: State) -> str:
    return (
        f"{_names(outlier, state)} is so unlike the rest that it alone makes up "
        f"{outlier.facts['share']:.1%} of the axis"
    )


def _outlier(finding: Finding, state: State) -> str:
    effect = "which can distort the order of the others. Seriate again without it, or compare with "
    return Note(f"{_unlike_the_rest(finding, state)}, {effect}", finding.advice, ".")


def _off_the_tree(finding: Finding, state: State) -> str:
    cause = "It was rearranged" if state.arranged else "Refining lowered the 2-SUM"
    return f"The order is not one of the tree's. {cause}, and the tree is unchanged."


def _better_order(finding: Finding, state: State) -> str:
    facts, cause = finding.facts, finding.facts["outlier"]
    text = f"{_unlike_the_rest(cause, state)}, which distorts this order. " if cause else ""
    text += (
        f"The {facts['method']} order is clearly better supported: by its model, it has "
        f"{1 - facts['best_agreement']:.0%} of all pairs of units the wrong way round, and this "
        f"order has {1 - facts['agreement']:.0%}."
    )
    if facts["best_phases"] > facts["phases"]:
        text += f" It tells apart about {facts['best_phases']} {state.words.phase}s."
    return Note(text, _to_get(finding))


def _rival_order(finding: Finding, state: State) -> str:
    return Note(
        f"There is a rival order: {finding.facts['model']} finds one whose rank correlation with "
        f"this is only {finding.facts['correlation']:.2f}, where 1 is the same. Either may follow "
        "something other than time, so check both against dates or stratigraphy.",
        _to_get(finding),
    )


def _ring(finding: Finding, state: State) -> str:
    return Note(
        "The units seem to lie on a ring, which an order along a line folds or tears.",
        _to_get(finding, "the ring's own order"),
    )


def _model_doubt(finding: Finding, state: State) -> str:
    return Note(_MODEL_DOUBTS[finding.facts["why"]], _to_get(finding, "their dendrogram"))


def _agreement(finding: Finding, state: State) -> str:
    columns = finding.facts["columns"]
    said, scales = [], set()
    for name, agreement in columns[:_COLUMNS]:
        figures = f"{agreement.value:.2f}" if agreement.kind in scales else in_figures(agreement)
        chance = "" if agreement.beats_chance else " (no more than chance)"
        said.append(f"{in_quotes(name)} has {figures}{chance}")
        scales.add(agreement.kind)
    more = len(columns) - _COLUMNS
    rest = f"; {plural(more, 'other column')} less" if more > 0 else ""
    return f"Against the order, {'; '.join(said)}{rest}."


def _dates(finding: Finding, state: State) -> str:
    agreement = finding.facts["agreement"]
    return (
        f"The dates in {in_quotes(finding.facts['column'])} contradict the order: over "
        f"{agreement.units:,} units they have {in_figures(agreement)}. The order may follow "
        "something else."
    )


def _dates_backwards(finding: Finding, state: State) -> str:
    return (
        f"By the dates in {in_quotes(finding.facts['column'])}, the order runs from late to early. "
        "Check what gave it its direction."
    )


def _misfits(finding: Finding, state: State) -> str:
    if not state.words.of_time:
        return f"No one place in the order suits {_names(finding, state)}."
    return (
        f"The finds of {_names(finding, state)} agree with no one time, as in a mixed deposit. "
        "Check the records before you leave a unit out."
    )


def _most_conflicts(finding: Finding, state: State) -> str:
    facts = finding.facts
    named = zip(state.rows[finding.units], facts["counts"], strict=True)
    text = ", ".join(f"{in_quotes(name)} ({count:,})" for name, count in named)
    tied = f" and {facts['tied']:,} more with as many" if facts["tied"] else ""
    return (
        f"{text}{tied}, against {facts['typical']:,.0f} for a typical unit. These count conflicts: "
        "three units out of step."
    )


def _long_lived(finding: Finding, state: State) -> str:
    is_one = len(finding.units) == 1
    noun, lasts = ("Type", "lasts through") if is_one else ("Types", "last through at least")
    return (
        f"{noun} {listed(state.columns[finding.units])} {lasts} {finding.facts['least']:.0%} of "
        "the sequence. Such a type says little about time."
    )


def _as_given(finding: Finding, state: State) -> str:
    return (
        f"The rows as they came have fewer conflicts: {finding.facts['as_given']:,} against "
        f"{finding.facts['shown']:,}."
    )


_WORDING: dict[Kind, Callable[[Finding, State], str]] = {
    "repeated labels": _repeated_labels,
    "unplaced": _unplaced,
    "groups": _groups,
    "multiple": _multiple,
    "ties": _ties,
    "broken pairs": _broken_pairs,
    "denied pairs": _denied_pairs,
    "open direction": _open_direction,
    "rounding": _rounding,
    "outlier": _outlier,
    "off the tree": _off_the_tree,
    "refined in tree": lambda finding, state: "Refining ended on one of the tree's orders.",
    "better order": _better_order,
    "rival order": _rival_order,
    "ring": _ring,
    "model doubt": _model_doubt,
    "agreement": _agreement,
    "dates": _dates,
    "dates backwards": _dates_backwards,
    "misfits": _misfits,
    "most conflicts": _most_conflicts,
    "long-lived": _long_lived,
    "as given": _as_given,
}
