"""`State`: what a `Seriation` is made of, and all that the layers above may ask of it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._progress import reporting
from .._text import in_quotes
from ..engine._criteria import is_robinson
from ..engine._groups import inverse
from ..kernel._tree import PQTree, flat
from ..kernel._types import Floats, Ints, Matrix
from ._analysis import Analysis, is_slow
from ._axes import leading_axes
from ._conflicts import conflicts
from ._constraints import broken
from ._cuts import LEVEL, Cuts, cut
from ._input import Dataset
from ._measures import measure_of
from ._options import Options
from ._source import Source
from ._vocabulary import OF_FINDS, OF_OTHER_DATA, Vocabulary
from .methods._model import Model
from .methods._registry import Method
from .methods.unimodal._model import UnimodalModel


@dataclass(frozen=True, eq=False)
class State:
    """`state_of` gives it. Arrays run in input order, and are to be read, never written.

    Only this package looks into ``dataset`` and ``analysis``.
    """

    dataset: Dataset
    asked: Options  #: as given to `seriate`
    analysis: Analysis  #: shared by every order and direction
    tree: PQTree
    order: Ints
    #: If the user chose the order, the state that it has replaced.
    unarranged: State | None = None
    oriented: bool = False  #: whether the user gave it a direction
    early: Hashable | None = None  #: the label by which they did so, if any
    #: Or the column by which they did, and whether it rises along the order.
    by: tuple[Hashable, bool] | None = None
    kept: dict[str, Any] = field(default_factory=dict, init=False)  #: what has been worked out

    # What was given.

    @property
    def source(self) -> Source:
        return self.dataset.source

    @property
    def values(self) -> Matrix:
        return self.dataset.values

    @property
    def rows(self) -> pd.Index:
        return self.source.rows

    @property
    def columns(self) -> pd.Index:
        return self.source.columns

    @cached_property
    def about(self) -> pd.DataFrame:
        """The columns that describe the units. There may be none."""
        return self.source.about

    @property
    def reading_notes(self) -> tuple[str, ...]:
        """On how the data were read and understood."""
        return self.dataset.notes

    @property
    def is_finds(self) -> bool:
        """Whether the data are counts, shares or presences of types."""
        return self.analysis.data.is_finds

    @property
    def has_ca(self) -> bool:
        """Whether they are enough finds for two axes of correspondence analysis."""
        return self.is_finds and min(self.analysis.data.canonical.table.shape) > 2

    @property
    def total_inertia(self) -> float:
        """Of a table of finds: χ² over the number of finds."""
        return float(leading_axes(self.analysis.data.canonical.table, 1).total)

    @property
    def words(self) -> Vocabulary:
        return OF_FINDS if self.is_finds else OF_OTHER_DATA

    def find(self, label: Hashable) -> int:
        """The row of the one unit with this label."""
        labels = self.rows.tolist()
        units = [i for i, other in enumerate(labels) if other is not pd.NA and other == label]
        units = units or [i for i, other in enumerate(labels) if str(other) == str(label)]
        if len(units) > 1:
            raise ValueError(f'{len(units)} units are labelled "{label}"; name another')
        if not units:
            ends = " and ".join(in_quotes(labels[unit]) for unit in self.order[[0, -1]])
            raise ValueError(f'no unit is labelled "{label}"; the ends of the order are {ends}')
        return units[0]

    # The run of the method.

    @property
    def options(self) -> Options:
        """The options with each "auto" decided."""
        return self.analysis.options

    @property
    def method(self) -> Method:
        return self.analysis.method

    @property
    def own_tree(self) -> PQTree:
        """The tree as the method stored it, before any turn."""
        return self.analysis.tree

    @property
    def placed(self) -> Ints:
        return self.analysis.data.placed

    @property
    def unplaced(self) -> Ints:
        """The rows without finds, which end the order unless a constraint wants them elsewhere."""
        return self.analysis.data.unplaced

    @property
    def groups(self) -> Ints:
        """Per unit, a number that it shares with the units connected to it."""
        return self.analysis.groups

    @property
    def group_count(self) -> int:
        return self.analysis.group_count

    @cached_property
    def grouped(self) -> list[Ints]:
        """The placed units of each disconnected group, as they stand in the order."""
        return self.analysis.grouped(self.order)

    @property
    def pairs(self) -> Ints:
        """The constraints: a row of an earlier and a later unit each."""
        return self.analysis.data.pairs

    @property
    def eps(self) -> float:
        """The precision in which the similarity was given, or a function has returned it."""
        return self.analysis.data.eps

    def is_same_run(self, other: State) -> bool:
        """Whether the two differ at most in their order and direction."""
        return self.analysis is other.analysis

    def describe(self, method: Method | None = None) -> str:
        """``"spectral sort on the dot product"``, and the like; or that of another ``method``."""
        method, options = method or self.method, self.options
        ring = ", on a ring" if options.circular and "circular" in method.follows else ""
        if options.kind != "table":
            return f"{method.title} of a {options.kind}{ring}"
        if method.needs_finds:
            return method.title
        if method.model and self.analysis.data.takes_hellinger:
            return f"{method.title} on Hellinger distances{ring}"
        return f"{method.title} on {measure_of(options.similarity).title}{ring}"

    def similarity(self) -> Matrix:
        with reporting("Comparing units") as progress:
            return self.analysis.data.similarity(progress)

    def exact_similarity(self) -> Matrix:
        """The similarity to sort and judge by: for a dissimilarity, one that rounds no entry."""
        with reporting("Comparing units") as progress:
            return self.analysis.data.exact_similarity(progress)

    # The order.

    @property
    def arranged(self) -> bool:
        """Whether the user chose the order."""
        return self.unarranged is not None

    @cached_property
    def position(self) -> Ints:
        """Each unit's place in the order."""
        return inverse(self.order)

    @cached_property
    def in_tree(self) -> bool:
        return np.array_equal(self.order, flat(self.tree).frontier) or self.tree.admits(self.order)

    @cached_property
    def is_robinson(self) -> bool:
        return is_robinson(self.exact_similarity(), self.order)

    @property
    def obeyed_pairs(self) -> Ints:
        return np.asarray(self.pairs[~broken(self.pairs, self.order)])

    @cached_property
    def scores(self) -> Floats:
        slow = self.method.is_papers_sort and is_slow(self.values, self.options)
        with reporting("Finding the axis", slow=slow) as progress:
            return self.analysis.scores(self.order, progress)

    @cached_property
    def conflicts(self) -> Ints:
        """Along the order, the anti-Robinson events that each unit takes part in."""
        F = self.exact_similarity()
        with reporting("Counting conflicts") as progress:
            return conflicts(F, self.order, progress)

    def with_order(self, order: Ints, keep_direction: bool = False) -> State:
        """Under an order of the user's. Unless it is to be kept, the direction is unsaid again."""
        if np.array_equal(order, self.order):
            return self
        moved = replace(self, order=order, unarranged=self.unarranged or self)
        return moved if keep_direction else replace(moved, oriented=False, early=None, by=None)

    # What rests on a model.

    def check_finds(self, purpose: str) -> None:
        """Raise unless the data are finds."""
        if self.options.kind != "table":
            lack = f"a table of units and types, and this is a {self.options.kind}"
        elif measure_of(self.options.similarity).of_measurements:
            lack = "counts of finds, and the table is taken as measurements"
        elif not self.is_finds:
            lack = "counts of finds, and the table has negative entries"
        else:
            return self.check_placed(purpose)
        raise ValueError(f"{purpose} needs {lack}")

    def check_placed(self, purpose: str) -> None:
        if not len(self.placed):
            raise ValueError(f"{purpose} needs finds, and the table has none")

    def model(self, purpose: str = "the model") -> Model:
        """The method's own, or else the one that suits the data."""
        self.check_placed(purpose)
        with reporting(f"Fitting {self.analysis.model_class.title}") as progress:
            return self.analysis.model(progress)

    def cuts(self, level: float = LEVEL) -> Cuts:
        """The phases of this order."""
        return self._usual_cuts if level == LEVEL else self._cut(level)

    @property
    def misfits(self) -> Floats:
        return self.model("misfits").misfits

    @property
    def lifespans(self) -> Floats:
        """Per type."""
        self.check_finds("lifespans")
        with reporting(f"Fitting {UnimodalModel.title}") as progress:
            return self.analysis.fitted(UnimodalModel, progress).lifespans

    @cached_property
    def _usual_cuts(self) -> Cuts:
        return self._cut(LEVEL)

    def _cut(self, level: float) -> Cuts:
        tree = self.tree if self.in_tree and not self.method.gives_dendrogram else None
        return cut(self.model("phases"), self.order, tree, level, self.obeyed_pairs)
