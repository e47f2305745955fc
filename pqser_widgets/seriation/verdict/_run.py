"""The findings on one run of a method, which hold for every order and direction of its result."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ..._text import Advice, Doubt, in_quotes
from ...engine._criteria import is_robinson
from ...kernel._nodes import M, P
from ...kernel._tree import flat
from ...kernel._types import Bools
from .._analysis import QUICK_UNITS, Analysis
from .._measures import measure_of
from .._options import AUTO
from .._similarity import is_binary
from .._state import State
from ..methods._registry import following
from ._finding import Finding, Kind, Weight, kept, passed_on

_DOMINANT = (
    0.8  # one unit's share of an axis, or one column's of the variance, that calls for a warning
)
_FEW = 10  # among fewer units, such a share is nothing unusual


@kept
def on_run(state: State) -> tuple[Finding, ...]:
    analysis = state.analysis
    if "notes" not in analysis.kept:
        notes = analysis.sorted.notes
        analysis.kept["notes"] = [*notes(state.rows)] if notes else []
    found = [passed_on("reading", note) for note in state.reading_notes]
    found += [passed_on("option", note) for note in _on_options(state)]
    if state.rows.has_duplicates:
        first = state.rows.duplicated(keep=False) & ~state.rows.duplicated()
        found.append(Finding("repeated labels", units=np.flatnonzero(first)))
    found += _on_tree(analysis)
    return (*found, *(passed_on("working", note) for note in analysis.kept["notes"]))


@kept
def outlier(analysis: Analysis) -> Finding | None:
    """An axis that sets one odd unit against the rest sorts them by their likeness to that unit."""
    order, data = analysis.sorted.frontier, analysis.data
    if analysis.options.refine or not analysis.method.eigenvalue:
        return None
    if any(isinstance(note, Doubt) for note in analysis.kept.get("notes", ())):
        return None  # weak links are the cause, and have been named
    if not _FEW <= len(data.placed) <= QUICK_UNITS:
        return None
    units = max(analysis.grouped(order), key=len)
    if len(units) < _FEW:
        return None
    weight = analysis.scores(units)[units] ** 2
    if analysis.method.gives_ca_scores:
        weight *= data.values.sum(axis=1)[units]
    if weight.max() <= _DOMINANT * weight.sum() or is_robinson(data.exact_similarity(), order):
        return None
    advice, share = {"method": analysis.model_class.method}, float(weight.max() / weight.sum())
    return Finding("outlier", Weight.ALARM, units[[weight.argmax()]], advice, {"share": share})


def _on_options(state: State) -> Iterator[str]:
    """What follows from the kind of data and the options."""
    options, method = state.options, state.method
    if options.kind == "dissimilarity":
        yield "The similarity is the greatest dissimilarity less each one."
    given = {"tau": options.tau is not None, "translate": options.translate != 1}
    if idle := [name for name in given if given[name] and name not in method.follows]:
        has = "have" if len(idle) > 1 else "has"
        yield f"{' and '.join(idle)} {has} no effect on {method.title}."
    if options.kind == "table" and measure_of(options.similarity).of_measurements:
        yield from _on_scales(state)
    if not state.is_finds:
        return
    binary, is_default = is_binary(state.values), state.asked.similarity == AUTO
    if method.needs_finds or (method.model and is_default):
        yield f"Criteria and conflicts are measured on {measure_of(options.similarity).title}."
    elif is_default:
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
    totals = state.values.sum(axis=1)
    are_percentages = totals.any() and (abs(totals[totals != 0] - 100) <= 2).all()
    if not binary and len(totals) > 2 and are_percentages:
        yield (
            "Every row adds up to about 100. If these are percentages, the size of each sample "
            "is unknown, and stability must use the model or the types, not the finds."
        )


def _on_scales(state: State) -> Iterator[str]:
    values = state.values
    if sparse.issparse(values) or values.shape[1] < 3 or not values.any():
        return
    spread = (values / abs(values).max()).var(axis=0)
    if spread.max() > _DOMINANT * spread.sum():
        yield Doubt(
            f"The column {in_quotes(state.columns[spread.argmax()])} has "
            f"{spread.max() / spread.sum():.0%} of all the variance, and so decides the order. If "
            "the columns have different scales, standardise each first."
        )


@kept
def _on_tree(analysis: Analysis) -> list[Finding]:
    """Where the order is arbitrary."""
    tree, unplaced, found = flat(analysis.tree), analysis.data.unplaced, []
    if len(unplaced):
        found.append(Finding("unplaced", units=unplaced))
    if analysis.group_count > 1:
        groups = sorted(analysis.grouped(tree.frontier), key=len, reverse=True)
        facts = {"count": len(groups), "largest": len(groups[0]), "floor": analysis.sorted.floor}
        found.append(Finding("groups", units=np.concatenate(groups[1:]), facts=facts))
    kind, start, stop = tree.inner.T
    free = (kind == P) & (not analysis.method.gives_dendrogram)
    if analysis.group_count > 1 or len(unplaced):
        free[:1] = False
    elif len(free) and tree.nodes.degree[0] == 2:
        free[0] = False  # exchanging the root's two children is no more than a reversal
    ring = {"method": following("circular").name, "circular": True}
    kinds: dict[Kind, tuple[Bools, Advice]] = {"multiple": (kind == M, ring), "ties": (free, {})}
    for name, (which, advice) in kinds.items():
        if len(nodes := np.flatnonzero(which)):
            k = nodes[np.argmax((stop - start)[nodes])]
            units = tree.frontier[start[k] : stop[k]]
            found.append(Finding(name, Weight.REMARK, units, advice, {"nodes": len(nodes)}))
    return found
