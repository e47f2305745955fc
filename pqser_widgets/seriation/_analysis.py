"""One run of a method on a matrix: what all the orders and directions of a result share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._progress import Progress, stage, unobserved
from ..engine._criteria import two_sums
from ..engine._deflation import EPS
from ..engine._groups import group_by, inverse, members
from ..engine._sort import spectrsort
from ..kernel._tree import tree_of
from ..kernel._types import Floats, Ints, Matrix
from ._axes import without_empty_columns
from ._constraints import obeying
from ._options import Options
from ._refine import refined
from ._scores import fiedler_scores, rising
from ._significance import excesses_of_finds, excesses_of_measurements
from ._similarity import entries
from .methods._latent_model import LatentModel
from .methods._model import Model
from .methods._registry import CA, METHODS
from .methods._sorting import SortInput
from .methods.latent._chance import excesses as excesses_of_similarity
from .methods.unimodal._model import UnimodalModel
from .methods.unimodal._pairs import undirected_groups

#: Up to this size a similarity and its axis take under a second, so they may be computed unasked.
QUICK_UNITS = 2_000
_SLOW_ENTRIES = 2_000_000

_Model = TypeVar("_Model", bound=Model)


def sort_input(
    values: Matrix,
    options: Options,
    labels: NDArray[np.object_] | None = None,
    eps: float = EPS,
    is_measure_chosen: bool = True,
) -> SortInput:
    """What a method is given under resolved ``options``."""
    return SortInput(
        values,
        options.kind,
        options.similarity,
        eps,
        labels,
        is_measure_chosen,
        options.tau,
        options.translate,
        options.circular,
        np.array(options.constraints, np.intp).reshape(-1, 2),
    )


class Analysis:
    """The tree of ``data`` under resolved ``options``, and the models by which it is judged."""

    def __init__(self, data: SortInput, options: Options, progress: Progress = unobserved) -> None:
        self.data, self.options, self.method = data, options, METHODS[options.method]
        self.sorted = found = self.method.sort(data, progress)
        labels = None if data.labels is None else data.labels[found.frontier]
        self.tree = tree_of(found.frontier, found.inner, labels)
        self.groups = found.groups
        #: What has been worked out of this run, by name.
        self.kept: dict[str, Any] = {}
        self._models: dict[type[Model], Any] = {}
        if self.method.model:
            self._models[self.method.model] = found.model

    def again(self, progress: Progress, **changes: Any) -> Analysis:
        """The same method on a `SortInput` with some changes."""
        return Analysis(replace(self.data, **changes), self.options, progress)

    @cached_property
    def group_count(self) -> int:
        """How many disconnected groups the placed units form."""
        return len(np.unique(self.groups[self.data.placed]))

    def grouped(self, order: Ints) -> list[Ints]:
        """The placed units of each group, as they stand in ``order``."""
        order = order[np.isin(order, self.data.placed)]
        if not len(order):
            return []
        parts = sorted(members(group_by(self.groups[order])), key=lambda part: int(part[0]))
        return [order[part] for part in parts]

    @property
    def model_class(self) -> type[Model]:
        """The method's own model, or else the one that suits the data."""
        return self.method.model or (UnimodalModel if self.data.is_finds else LatentModel)

    def fitted(self, kind: type[_Model], progress: Progress = unobserved) -> _Model:
        if kind not in self._models:
            self._models[kind] = kind(self.data, progress)
        model: _Model = self._models[kind]
        return model

    def model(self, progress: Progress = unobserved) -> Model:
        return self.fitted(self.model_class, progress)

    def excesses(self, seed: int | None, units: Ints | None = None) -> Iterator[float]:
        """The test against chance that suits the data, for all the placed units or for some."""
        data = self.data
        if data.is_finds:
            table = data.canonical.table
            if units is not None:
                rows = np.flatnonzero(np.isin(data.canonical.units, units))
                table = without_empty_columns(table[rows])[0]
            return excesses_of_finds(table, seed)
        units = data.placed if units is None else units
        if data.kind == "table" and isinstance(data.measure, str):
            return excesses_of_measurements(data.values[units], data.measure, seed)
        part = data if len(units) == len(self.groups) else data.part(units)
        return excesses_of_similarity(part.exact_similarity(), seed)

    @cached_property
    def undirected(self) -> Ints:
        """Under constraints, the model's groups whose direction they leave in doubt."""
        if not len(self.data.pairs) or not len(self.data.placed):
            return np.empty(0, np.intp)
        return undirected_groups(self.model(), self.sorted.frontier)

    def scores(self, order: Ints, progress: Progress = unobserved) -> Floats:
        """Each unit's place on its group's axis, turned to rise along ``order``.

        A unit that is unplaced, or not in ``order``, has NaN.
        """
        scores, groups = np.full(len(self.groups), np.nan), self.grouped(order)
        if not groups:
            return scores
        units, sizes = np.concatenate(groups), np.array(list(map(len, groups)))
        data, own, middle = self.data, self.sorted.scores, self.sorted.middle
        if own is None:
            F = data.to_translate()
            scores[units] = fiedler_scores(F, units, sizes, data.tau, data.translate, progress)
        else:
            scores[units] = middle + rising(own[units] - middle, sizes)
        return scores

    def refined(self, order: Ints, effort: float = 1.0, progress: Progress = unobserved) -> Ints:
        """``order``, one of the tree's, with the 2-SUM of each group lowered if that can be."""
        groups = [units for units in self.grouped(order) if len(units) > 2]
        if not groups:
            return order
        F = self.data.exact_similarity(stage(progress, 0, 0.05))
        second = self._second_opinion(stage(progress, 0.05, 0.1))
        better, position, done = order.copy(), inverse(order), 0
        search, total = stage(progress, 0.1, 1), sum(map(len, groups))
        for units in groups:
            starts = [units] if second is None else [units, units[np.argsort(second[units])]]
            part = stage(search, done / total, (done + len(units)) / total)
            better[position[units]] = refined(F, starts, effort * len(units) / total, part)
            done += len(units)
        better = obeying(self.data.pairs, better)
        before, after = two_sums(F, np.array([order, better]))
        return better if after < before else order

    def _second_opinion(self, progress: Progress) -> Ints | None:
        """Each unit's position under another method, if one applies."""
        if not self.method.is_papers_sort:
            return inverse(spectrsort(self.data.similarity()).frontier())
        return inverse(CA.sort(self.data, progress).frontier) if self.data.is_finds else None


def is_slow(values: Matrix, options: Options) -> bool:
    """Whether to expect a long wait for an eigensolver."""
    if sparse.issparse(values) or METHODS[options.method].needs_finds:
        return entries(values).size > _SLOW_ENTRIES
    return len(values) > QUICK_UNITS
