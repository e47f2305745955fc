"""The sentences that tell the user what was assumed, and what an order does not say."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from .._text import Doubt, Note, in_quotes, plural
from ..engine._criteria import is_robinson
from ..kernel._nodes import M, P
from ..kernel._tree import flat
from ..kernel._types import Ints
from ._analysis import QUICK_UNITS, TABLE_METHODS, Analysis, Options
from ._input import Dataset
from ._similarity import is_binary
from ._verdict import Verdict

_NAMED = 5  # units named in one sentence
_PAIRS = 3  # and pairs of them
_DOMINANT = 0.8  # one unit's share of an axis that calls for a warning
_FEW = 10  # among fewer units, such a share is nothing unusual

_TITLES = {
    "dot": "the dot product",
    "brainerd-robinson": "the Brainerd-Robinson coefficient",
    "jaccard": "the Jaccard index",
    "cosine": "the cosine",
}


class Notes:
    """The notes on one run, written when they are first read."""

    def __init__(self, dataset: Dataset, asked: Options, analysis: Analysis) -> None:
        self._dataset, self._asked, self._analysis = dataset, asked, analysis

    @cached_property
    def sentences(self) -> tuple[str, ...]:
        dataset, analysis = self._dataset, self._analysis
        return (
            *dataset.notes,
            *_on_options(dataset, self._asked, analysis.options),
            *_on_result(analysis, dataset.source.rows),
            *self._on_sort,
        )

    @cached_property
    def outlier(self) -> str | None:
        """The start of a sentence on the unit that makes up most of the axis, if one does."""
        if any(isinstance(note, Doubt) for note in self._on_sort):
            return None  # weak links are the cause, and have been named
        return _outlier(self._analysis, self._dataset.source.rows)

    @property
    def on_outlier(self) -> list[str]:
        if not self.outlier:
            return []
        other = {"method": "unimodal"} if not self._analysis.lack_of_model else {"refine": True}
        effect = ", which can distort the order of the others. Seriate again without it, or "
        return [Doubt(self.outlier, effect, "compare with ", other, ".")]

    @cached_property
    def _on_sort(self) -> list[Note]:
        sort = self._analysis.spectral
        return list(sort.notes(self._dataset.source.rows)) if sort else []


def on_better_order(verdict: Verdict, outlier: str | None, options: Options) -> Doubt:
    cause = f"{outlier}, which distorts this order. " if outlier else ""
    finding = (
        "The unimodal order is clearly better supported: by its model, it has "
        f"{1 - verdict.best_agreement:.0%} of all pairs of units the wrong way round, and this "
        f"order has {1 - verdict.agreement:.0%}."
    )
    if verdict.best_phases > verdict.phases:
        finding += f" It tells apart about {verdict.best_phases} phases."
    if options.method == "unimodal" and not options.refine:
        return Doubt(finding)
    advice = {"method": "unimodal"} | ({"refine": False} if options.refine else {})
    return Doubt(cause, finding, " To get it, pass ", advice, ".")


def on_broken_pairs(pairs: Ints, rows: pd.Index) -> Iterator[Doubt]:
    if len(pairs):
        earlier, later = map(in_quotes, rows[pairs[0]])
        yield Doubt(
            f"The order breaks {plural(len(pairs), 'constraint')}: {earlier} should come before "
            f"{later}{', for one' if len(pairs) > 1 else ''}."
        )


def on_denied_pairs(pairs: Ints, rows: pd.Index) -> Iterator[Doubt]:
    if len(pairs):
        named = ", ".join(" before ".join(map(in_quotes, rows[pair])) for pair in pairs[:_PAIRS])
        more = f" and {len(pairs) - _PAIRS:,} more" if len(pairs) > _PAIRS else ""
        yield Doubt(
            f"The finds speak against {plural(len(pairs), 'constraint')}: {named}{more}. The "
            "order obeys all the same, which moves these units. Check for a slip in the record, "
            "or for redeposited finds."
        )


def on_rounding() -> Note:
    return Note(
        "The order is perfect but for rounding: entries that should be equal differ in their last "
        "digits. Round the similarity to a few digits fewer to get the exact tree."
    )


def describe_method(options: Options) -> str:
    """``"spectral sort on the dot product"``, and the like."""
    if options.method in TABLE_METHODS:
        return TABLE_METHODS[options.method]
    if options.kind != "table":
        return f"spectral sort of a {options.kind}"
    return f"spectral sort on {_title(options)}"


def _on_options(dataset: Dataset, asked: Options, options: Options) -> Iterator[str]:
    """What follows from the kind of data and the options."""
    if dataset.kind == "dissimilarity":
        yield "The similarity is the greatest dissimilarity less each one."
    if dataset.kind != "table":
        return
    binary = is_binary(dataset.values)
    if options.method in TABLE_METHODS:
        yield f"Criteria and conflicts are measured on {_title(options)}."
        if options.method == "ca" and options.translate != 1:
            yield "Correspondence analysis does not translate, so translate has no effect."
        if options.method == "unimodal" and (options.tau is not None or options.translate != 1):
            yield "tau and translate have no effect on the unimodal model."
    elif asked.similarity == "auto":
        yield (
            "The table holds only 0 and 1, so the similarity is the number of shared types (the "
            "dot product)."
            if binary
            else "The table holds more than 0 and 1, so the similarity is the Brainerd-Robinson "
            "coefficient, which compares row percentages."
        )
    elif options.similarity == "dot" and not binary:
        yield Doubt(
            "On counts the dot product mostly measures the size of each sample, so this order "
            "may not be a chronology. Compare it with ",
            {"similarity": "brainerd-robinson"},
            ".",
        )
    elif options.similarity == "jaccard" and not binary:
        yield "The Jaccard index uses only whether a type is present, not how often."
    totals = dataset.values.sum(axis=1)
    if (
        not binary
        and len(totals) > 2
        and totals.any()
        and (abs(totals[totals != 0] - 100) <= 2).all()
    ):
        yield (
            "Every row adds up to about 100. If these are percentages, the size of each sample "
            "is unknown, and stability must use the model or the types, not the finds."
        )


def _on_result(analysis: Analysis, rows: pd.Index) -> Iterator[str]:
    """Where the order is arbitrary."""
    tree, unplaced = flat(analysis.tree), analysis.unplaced
    if rows.has_duplicates:
        repeated = np.flatnonzero(rows.duplicated(keep=False) & ~rows.duplicated())
        yield f"Some labels name several units, all of them kept: {_names(rows, repeated)}."
    if len(unplaced):
        yield (
            f"Unplaced, for having no finds: {_names(rows, unplaced)}. The place of such a unit "
            f"in the order means nothing{' beyond its constraints' if len(analysis.pairs) else ''}."
        )
    if analysis.group_count > 1:
        yield _on_groups(analysis, rows)
    kind, start, stop = tree.inner.T
    if len(multiple := np.flatnonzero(kind == M)):
        k = multiple[np.argmax((stop - start)[multiple])]
        axis = "first axis" if analysis.options.method == "ca" else "Fiedler value"
        others = f" The tree has {len(multiple):,} such nodes." if len(multiple) > 1 else ""
        yield (
            f"No single order fits {stop[k] - start[k]:,} units "
            f"({_names(rows, tree.frontier[start[k] : stop[k]])}): their {axis} is multiple (an "
            f"M-node), as for units in a ring. The order shown is one of several.{others}"
        )
    free = kind == P
    if analysis.group_count > 1 or len(unplaced):
        free[:1] = False
    elif len(free) and tree.nodes.degree[0] == 2:
        free[0] = False  # exchanging the root's two children is no more than a reversal
    if len(tied := np.flatnonzero(free)):
        k = tied[np.argmax((stop - start)[tied])]
        tau = None if analysis.options.method == "unimodal" else analysis.options.tau
        cause = "The data leave" if tau is None else f"With tau={tau:g}, the sort leaves"
        yield (
            f"{cause} the order open in {plural(len(tied), 'place')} (the tree's P-nodes). "
            f"{'The largest' if len(tied) > 1 else 'It'} holds "
            f"{_names(rows, tree.frontier[start[k] : stop[k]])}."
        )


def on_direction(analysis: Analysis, rows: pd.Index, oriented: bool) -> Iterator[Doubt]:
    """The largest group whose direction the constraints may seem to give, and do not."""
    for number in analysis.undirected:
        groups = analysis.model().groups
        if oriented and not number:
            continue
        if number and not len(groups[number].pairs):
            continue  # the note on the groups covers it
        which = f"the group of {in_quotes(rows[groups[number].units.min()])}"
        cause = (
            "the finds can hardly tell their units apart, or they point both ways"
            if len(groups[number].pairs)
            else "none joins two of its units"
        )
        yield Doubt(
            f"The constraints do not settle the direction of "
            f"{which if len(groups) > 1 else 'the order'}: {cause}. It may run backwards. Add a "
            "pair of units that lie far apart in it."
        )
        return


def _outlier(analysis: Analysis, rows: pd.Index) -> str | None:
    """An axis that sets one odd unit against the rest sorts them by their likeness to that unit."""
    order, options = flat(analysis.tree).frontier, analysis.options
    if options.refine or options.method == "unimodal":
        return None
    if not _FEW <= len(analysis.placed) <= QUICK_UNITS:
        return None
    units = max(analysis.grouped(order), key=len)
    if len(units) < _FEW:
        return None
    weight = analysis.scores(units)[units] ** 2
    if options.method == "ca":
        weight *= analysis.values.sum(axis=1)[units]
    if weight.max() <= _DOMINANT * weight.sum() or is_robinson(analysis.exact_similarity(), order):
        return None
    return (
        f'"{rows[units[weight.argmax()]]}" is so unlike the rest that it alone makes up '
        f"{weight.max() / weight.sum():.1%} of the axis"
    )


def _on_groups(analysis: Analysis, rows: pd.Index) -> str:
    groups = sorted(analysis.grouped(flat(analysis.tree).frontier), key=len, reverse=True)
    if len(groups[0]) == 1:
        beyond = " beyond its constraints" if len(analysis.pairs) else ""
        return (
            f"Every pair of units is as alike as every other, so the order means nothing{beyond}."
        )
    if analysis.floor:
        apart = "whose units are all equally unlike those of the other groups"
    elif analysis.options.kind == "table" and isinstance(analysis.options.similarity, str):
        apart = "with no type in common"
    else:
        apart = "with no similarity between them"
    sayer = "The finds say" if len(analysis.pairs) else "The data say"
    return (
        f"The units fall into {len(groups):,} disconnected groups, {apart}. {sayer} neither "
        "which group comes first nor which way each runs. Outside the largest group "
        f"({plural(len(groups[0]), 'unit')}): {_names(rows, np.concatenate(groups[1:]))}."
    )


def _title(options: Options) -> str:
    measure = options.similarity
    return _TITLES[measure] if isinstance(measure, str) else "the given similarity function"


def _names(rows: pd.Index, units: Ints) -> str:
    named = ", ".join(f'"{label}"' for label in rows[units[:_NAMED]])
    return named if len(units) <= _NAMED else f"{named} and {len(units) - _NAMED:,} more"
