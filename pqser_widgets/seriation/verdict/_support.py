"""How well the model supports an order, and whether it or another model knows a better one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse
from scipy.stats import rankdata, spearmanr

from ..._progress import reporting
from ..._text import Advice
from ...kernel._types import Floats, Matrix
from .._analysis import QUICK_UNITS, Analysis
from .._cuts import cut
from .._significance import is_significant
from .._similarity import is_binary
from .._state import State
from ..methods._latent_model import LatentModel
from ..methods._model import Model
from ..methods._registry import METHODS
from ..methods.unimodal._model import UnimodalModel
from ._finding import Finding, Weight, kept
from ._perfection import perfection
from ._run import outlier

_QUICK_ENTRIES = 250_000  # of a table of finds, or links of a graph
_QUICK_DENSE = 1_000  # units of a similarity that a model is to be fitted to
_QUICK_GROUPS = 200
_TINY = 8  # units, among which a similarity is a thing to look at, and not to model
_FEW = 15  # units, among which even a true gradient often fails the test
#: The model's order is clearly better if the one on show has this many more pairs wrong, both as
#: a factor and as a share of all pairs. The margin allows for the model's favouring its own order.
_BETTER_FACTOR, _BETTER_SHARE = 1.3, 0.03
_DISTORTED = 0.08  # the share of all pairs that an outlier must cost, to be named as the cause
_RULED_OUT = 1.1  # times the spread of the types under the other order
_RIVAL = 0.6  # the rank correlation below which two orders are rivals


class Support(NamedTuple):
    #: "few" and "chance" both mean that the largest group fails the test against chance.
    grade: Literal["clear", "weak", "chance", "few"]
    phases: int  #: along the order on show, in the largest group
    groups: int  #: how many disconnected groups there are
    #: The chance that two units drawn at random stand in their true order: 0.5 for a guess.
    agreement: float
    best_agreement: float  #: the same for the model's own order
    model: str  #: its title

    @property
    def beats_chance(self) -> bool:
        return self.grade in ("clear", "weak")

    @property
    def has_better_order(self) -> bool:
        wrong, least = 1 - self.agreement, 1 - self.best_agreement
        return self.beats_chance and wrong > max(_BETTER_FACTOR * least, least + _BETTER_SHARE)


def needs_model(state: State) -> bool:
    """Whether a model has anything to add. Finds can be perfect by chance, and have phases."""
    if perfection(state) == "none":
        return False
    if state.is_finds:
        return True
    is_plain = perfection(state) in ("perfect", "rounding")
    return not is_plain and max(map(len, state.grouped)) >= _TINY


def is_quick(state: State) -> bool:
    """Whether the model and the test against chance take so little time as to be made unasked."""
    n, m = state.values.shape
    if n > QUICK_UNITS or state.group_count > _QUICK_GROUPS:
        return False
    if state.is_finds:
        return bool(m <= QUICK_UNITS and n * m <= _QUICK_ENTRIES)
    is_graph = state.options.kind == "similarity" and sparse.issparse(state.values)
    is_light = is_graph and state.values.nnz <= _QUICK_ENTRIES
    return bool(n <= _QUICK_DENSE or is_light or state.method.model)


@kept
def support(state: State) -> Support:
    model, phases = state.model(), state.cuts().in_largest_group
    grade: Literal["clear", "weak", "chance", "few"]
    if _beats_chance(state.analysis):
        is_weak = model.may_be_clusters(phases) or "broad factors" in model.doubts
        grade = "weak" if is_weak else "clear"
    else:
        grade = "few" if len(model.groups[0].units) < _FEW else "chance"
    agreement, best = model.agreement(state.order), model.agreement(np.argsort(model.places))
    return Support(grade, phases, len(model.groups), agreement, max(best, agreement), model.title)


@kept
def _beats_chance(analysis: Analysis) -> bool:
    """Of the largest group, since any data of several pass the test for that alone."""
    with reporting("Testing against chance") as progress:
        return is_significant(analysis.excesses(0, analysis.model().groups[0].units), progress)


@kept
def other_orders_to_try(state: State) -> tuple[Finding, ...]:
    """A ring, a better order, a rival order: those that there are."""
    if not support(state).beats_chance or perfection(state) == "perfect":
        return ()
    if _misses_a_ring(state.analysis):
        advice = {"method": LatentModel.method, "circular": True}
        return (Finding("ring", Weight.ALARM, advice=_changes(state, advice)),)
    return (*_better_order(state), *_rival_order(state))


def on_model(state: State) -> Iterator[Finding]:
    """Why the model's figures may be too sure."""
    for doubt in state.model().doubts:
        others = [name for name, each in METHODS.items() if each.gives_dendrogram]
        advice = {"method": others[0]} if doubt == "clusters" and others else {}
        weight = Weight.ALARM if doubt == "broad factors" else Weight.ADVICE
        yield Finding("model doubt", weight, advice=_changes(state, advice), facts={"why": doubt})


def _better_order(state: State) -> Iterator[Finding]:
    found, model = support(state), state.model()
    untouched = not (state.arranged or state.options.refine)
    if not found.has_better_order or (untouched and state.method.model):
        return
    if state.method.gives_dendrogram and model.may_be_clusters(found.phases):
        return  # the model looks for a gradient, and there may be none
    is_distorted = untouched and found.best_agreement - found.agreement > _DISTORTED
    cause = outlier(state.analysis) if is_distorted else None
    facts = found._asdict() | {
        "method": model.method,
        "best_phases": cut(model, np.argsort(model.places)).in_largest_group,
        "outlier": cause,
    }
    advice = _changes(state, {"method": model.method, "refine": False})
    units = np.empty(0, np.intp) if cause is None else cause.units
    yield Finding("better order", Weight.ALARM, units, advice, facts)


def _rival_order(state: State) -> Iterator[Finding]:
    """On finds, the two models seldom disagree, unless one of them has missed the sequence."""
    if not state.is_finds or state.options.circular or (rival := _rival(state.analysis)) is None:
        return
    units = state.model().groups[0].units
    if (alike := _likeness(rival.places[units], state.position[units].astype(float))) < _RIVAL:
        advice = _changes(state, {"method": rival.method, "refine": False})
        facts = {"model": rival.title, "correlation": alike}
        yield Finding("rival order", Weight.ALARM, advice=advice, facts=facts)


@kept
def _rival(analysis: Analysis) -> Model | None:
    """The other model of a table of finds, if its order is very different."""
    model = analysis.model()
    units = model.groups[0].units
    # Constraints that settle the direction are evidence that the other model does not have.
    is_dated = len(model.groups[0].pairs) and 0 not in analysis.undirected
    if is_dated or not _FEW <= len(units) <= len(model.places) <= QUICK_UNITS:
        return None
    other: type[Model] = LatentModel if isinstance(model, UnimodalModel) else UnimodalModel
    with reporting("Looking for a rival order") as progress:
        rival = analysis.fitted(other, progress)
    if _likeness(rival.places[units], model.places[units]) >= _RIVAL:
        return None
    # On presences the latent model is much the weaker, so its order must gather the types as well.
    if isinstance(rival, LatentModel) and is_binary(table := analysis.data.values[units]):
        own, theirs = (_spread(table, each.places[units]) for each in (model, rival))
        return rival if theirs < _RULED_OUT * own else None
    return rival


def _spread(table: Matrix, places: Floats) -> float:
    """The variance of the ranks of a type's units, summed over the types."""
    ranks, count = rankdata(places), np.maximum(table.sum(axis=0), 1)
    return float((table.T @ ranks**2 / count - (table.T @ ranks / count) ** 2).sum())


@kept
def _misses_a_ring(analysis: Analysis) -> bool:
    model = analysis.model()
    with reporting("Looking for a ring") as progress:
        return isinstance(model, LatentModel) and model.misses_a_ring(progress)


def _likeness(one: Floats, other: Floats) -> float:
    """The size of the rank correlation. An order of ties contradicts none."""
    return abs(float(spearmanr(one, other)[0])) if np.ptp(one) and np.ptp(other) else 1.0


def _changes(state: State, wanted: Advice) -> Advice:
    """Those of the ``wanted`` options that are not in force, and what would stand in their way."""
    changes = {key: value for key, value in wanted.items() if getattr(state.options, key) != value}
    method = METHODS[str(changes.get("method", state.method.name))]
    if state.options.circular and "circular" not in method.follows:
        changes["circular"] = False
    return changes
