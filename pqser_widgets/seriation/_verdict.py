"""How far to trust an order of a table: as data for the widgets, and in words."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from .._progress import Progress
from ..kernel._types import Floats, Ints
from ._analysis import QUICK_UNITS, Analysis
from ._axes import best_split, leading_axes
from ._cuts import Cuts, cut
from .methods.unimodal._model import Model

_QUICK_ENTRIES = 250_000
_QUICK_GROUPS = 200
_FEW = 15  # units, among which even a true gradient often fails the test
_SPLIT = 0.9  # the share of the first axis that two clusters explain; of an even sequence, 0.75
#: The unimodal order is clearly better if the one on show has this many more pairs wrong, both as
#: a factor and as a share of all pairs. The margin allows for the model's favouring its own order.
_BETTER_FACTOR, _BETTER_SHARE = 1.3, 0.03
_DISTORTED = 0.08  # the share of all pairs that an outlier must cost, to be named as the cause
_MARKED = 5
_ODD = 3.0  # robust standard deviations above the median misfit
_LONG = 0.6  # of the sequence


class Verdict(NamedTuple):
    #: "few" and "chance" both mean that the largest group fails the test against chance.
    grade: Literal["clear", "weak", "chance", "few"]
    phases: int  #: along the order on show, in the largest group
    groups: int  #: how many disconnected groups there are
    #: The chance that two units drawn at random stand in their true order: 0.5 for a guess.
    agreement: float
    best_agreement: float  #: the same for the unimodal order
    best_phases: int  #: along the unimodal order if `unimodal_is_better`, and else `phases`

    @property
    def beats_chance(self) -> bool:
        return self.grade in ("clear", "weak")

    @property
    def unimodal_is_better(self) -> bool:
        wrong, least = 1 - self.agreement, 1 - self.best_agreement
        return self.beats_chance and wrong > max(_BETTER_FACTOR * least, least + _BETTER_SHARE)

    @property
    def is_distorted(self) -> bool:
        return self.best_agreement - self.agreement > _DISTORTED

    @property
    def headline(self) -> str:
        if self.grade == "few":
            return "Too few units to tell the order from chance"
        if self.grade == "chance":
            return "The order cannot be told from chance"
        count = f"about {self.phases} phases" if self.phases > 1 else "no phases can be told apart"
        return f"{self.grade.capitalize()} order: {count}"

    @property
    def sentence(self) -> str:
        where = " in the largest group" if self.groups > 1 else ""
        if not self.beats_chance:
            the = "With so few units, the" if self.grade == "few" else "The"
            return f"{the} order{where} cannot be told from chance, which does not prove it wrong."
        subject = "Along this order, the data" if self.unimodal_is_better else "The data"
        if self.phases == 1:
            return f"{subject} tell no phases apart{where}, though the table is not random."
        return (
            f"{subject} tell apart about {self.phases} phases{where}, if the main gradient is "
            "time. Within a phase, the order is uncertain."
        )


def is_quick(analysis: Analysis) -> bool:
    """Whether there is a verdict, and it takes so little time that it may be made unasked."""
    n, m = analysis.values.shape
    small = n <= QUICK_UNITS and m <= QUICK_UNITS and n * m <= _QUICK_ENTRIES
    return small and analysis.group_count <= _QUICK_GROUPS and not analysis.lack_of_model


def judge(analysis: Analysis, order: Ints, cuts: Cuts, progress: Progress) -> Verdict:
    model, phases = analysis.model(), _in_largest_group(cuts)
    grade: Literal["clear", "weak", "chance", "few"]
    if analysis.is_significant(progress):
        grade = "weak" if _may_be_clusters(model, phases) else "clear"
    else:
        grade = "few" if len(model.groups[0].units) < _FEW else "chance"
    own = np.argsort(model.places)
    agreement, best = model.agreement(order), model.agreement(own)
    verdict = Verdict(grade, phases, len(model.groups), agreement, max(best, agreement), phases)
    if not verdict.unimodal_is_better:
        return verdict
    return verdict._replace(best_phases=_in_largest_group(cut(model, own, None, cuts.level)))


def _may_be_clusters(model: Model, phases: int) -> bool:
    """Two clusters make two phases, and the model may see one or two more if they touch."""
    if not 2 < phases <= 4:
        return phases <= 2
    return best_split(leading_axes(model.groups[0].table, 1).units[:, 0])[0] > _SPLIT


def _in_largest_group(cuts: Cuts) -> int:
    firsts = cuts.group_bounds
    return int(np.diff(firsts)[np.diff(cuts.bounds[firsts]).argmax()])


def worst_misfits(misfits: Floats) -> Ints:
    """The few units, worst first, whose misfit stands out from the others'. There may be none."""
    typical = np.nanmedian(misfits)
    spread = 1.4826 * np.nanmedian(abs(misfits - typical))
    worst = np.argsort(-misfits, kind="stable")[:_MARKED]
    return worst[misfits[worst] > typical + max(_ODD * spread, 0.15)]


def longest_lived(lifespans: Floats) -> Ints:
    """The few types, longest first, that last too long to date anything. There may be none."""
    longest = np.argsort(-lifespans, kind="stable")[:_MARKED]
    return longest[lifespans[longest] > max(_LONG, 1.5 * float(np.nanmedian(lifespans)))]
