"""`State`: what a `Seriation` is made of, and what plots and widgets may ask of it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from .._progress import reporting
from ..engine._criteria import is_robinson
from ..engine._rounding import is_robinson_but_for_rounding
from ..kernel._tree import PQTree, flat
from ..kernel._types import Floats, Ints, Matrix
from ._analysis import QUICK_UNITS, Analysis, Options
from ._constraints import broken
from ._cuts import LEVEL, Cuts, cut
from ._input import Dataset
from ._notes import (
    Notes,
    on_better_order,
    on_broken_pairs,
    on_denied_pairs,
    on_direction,
    on_rounding,
)
from ._verdict import Verdict, is_quick, judge
from .methods.unimodal import _diagnostics
from .methods.unimodal._model import Model
from .methods.unimodal._pairs import denied_pairs


@dataclass(frozen=True, eq=False)
class State:
    """`state_of` gives it. What rests on the model raises where `Analysis.lack_of_model` says."""

    dataset: Dataset
    asked: Options  #: as given to `seriate`
    analysis: Analysis  #: shared by every order and direction, as the notes are
    notes: Notes
    tree: PQTree
    order: Ints
    arranged: bool = False  #: whether the user chose the order
    oriented: bool = False  #: whether the user gave it a direction

    @property
    def options(self) -> Options:
        """The options with each "auto" decided."""
        return self.analysis.options

    @property
    def rows(self) -> pd.Index:
        return self.dataset.source.rows

    @property
    def columns(self) -> pd.Index:
        return self.dataset.source.columns

    def find(self, label: Hashable) -> int:
        """The row of the one unit with this label."""
        labels = self.rows.tolist()
        units = [i for i, other in enumerate(labels) if other is not pd.NA and other == label]
        units = units or [i for i, other in enumerate(labels) if str(other) == str(label)]
        if len(units) > 1:
            raise ValueError(f'{len(units)} units are labelled "{label}"; name another')
        if not units:
            ends = " and ".join(f'"{labels[unit]}"' for unit in self.order[[0, -1]])
            raise ValueError(f'no unit is labelled "{label}"; the ends of the order are {ends}')
        return units[0]

    @cached_property
    def in_tree(self) -> bool:
        return np.array_equal(self.order, flat(self.tree).frontier) or self.tree.admits(self.order)

    @property
    def broken_pairs(self) -> Ints:
        """The constraints, as rows, that the order has the wrong way round."""
        pairs = self.analysis.pairs
        return np.asarray(pairs[broken(pairs, self.order)])

    @property
    def denied_pairs(self) -> Ints:
        """The constraints that the order obeys, though the finds speak against them."""
        if not len(self.analysis.pairs) or self.analysis.lack_of_model:
            return self.analysis.pairs[:0]
        pairs = denied_pairs(self.analysis.model(), flat(self.analysis.tree).frontier)
        return np.asarray(pairs[~broken(pairs, self.order)])

    @property
    def direction_notes(self) -> list[str]:
        """A warning, if the constraints only seem to give the direction."""
        return list(on_direction(self.analysis, self.rows, self.oriented))

    def exact_similarity(self) -> Matrix:
        with reporting("Comparing units") as progress:
            return self.analysis.exact_similarity(progress)

    @cached_property
    def is_robinson(self) -> bool:
        return is_robinson(self.exact_similarity(), self.order)

    @cached_property
    def perfection(self) -> Literal["perfect", "rounding", "approximate", "unchecked"]:
        """Whether the order is Robinson, or is so but for rounding, if that is quick to check."""
        if len(self.order) > QUICK_UNITS and not self.analysis.has_similarity:
            return "unchecked"
        if not is_robinson_but_for_rounding(self.exact_similarity(), self.order, self.analysis.eps):
            return "approximate"
        return "perfect" if self.is_robinson else "rounding"

    def model(self, purpose: str = "the model") -> Model:
        self.analysis.check_model(purpose)
        with reporting("Fitting the unimodal model") as progress:
            return self.analysis.model(progress)

    def cuts(self, level: float = LEVEL) -> Cuts:
        """The phases of this order."""
        return self._usual_cuts if level == LEVEL else self._cut(level)

    @cached_property
    def misfits(self) -> Floats:
        """In input order."""
        return _diagnostics.misfits(self.model("misfits"))

    @cached_property
    def lifespans(self) -> Floats:
        """In input order."""
        return _diagnostics.lifespans(self.model("lifespans"), len(self.columns))

    @cached_property
    def verdict(self) -> Verdict:
        """How far to trust this order, however long that takes."""
        cuts = self.cuts()
        with reporting("Testing against chance") as progress:
            return judge(self.analysis, self.order, cuts, progress)

    @property
    def has_quick_verdict(self) -> bool:
        """Whether there is a `verdict`, and the table is small enough to make it unasked."""
        return is_quick(self.analysis)

    @property
    def quick_notes(self) -> list[str]:
        """The notes that need no fit of the model."""
        notes = [*self.notes.sentences, *on_broken_pairs(self.broken_pairs, self.rows)]
        notes += self.direction_notes
        if self.analysis.has_similarity and self.perfection == "rounding":
            notes.append(on_rounding())
        if not self.has_quick_verdict:
            notes += [*self.notes.on_outlier, *self._on_denied_pairs]
        if not self.in_tree:
            cause = "It was rearranged" if self.arranged else "Refining lowered the 2-SUM"
            notes.append(f"The order is not one of the tree's. {cause}, and the tree is unchanged.")
        elif self.options.refine and not self.arranged:
            notes.append("Refining ended on one of the tree's orders.")
        return notes

    @property
    def model_notes(self) -> list[str]:
        """The other notes. An outlier matters only if the model cannot vouch for the order."""
        if not self.has_quick_verdict:
            return []
        verdict, own = self.verdict, self.options.method == "unimodal"
        untouched = not (self.arranged or self.options.refine)
        if verdict.unimodal_is_better and not (untouched and (own or self.perfection == "perfect")):
            outlier = self.notes.outlier if untouched and verdict.is_distorted else None
            return [*self._on_denied_pairs, on_better_order(verdict, outlier, self.options)]
        return self._on_denied_pairs if verdict.beats_chance else self.notes.on_outlier

    @property
    def _on_denied_pairs(self) -> list[str]:
        return list(on_denied_pairs(self.denied_pairs, self.rows))

    @cached_property
    def _usual_cuts(self) -> Cuts:
        return self._cut(LEVEL)

    def _cut(self, level: float) -> Cuts:
        return cut(self.model("phases"), self.order, self.tree if self.in_tree else None, level)
