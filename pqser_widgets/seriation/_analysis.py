"""One run of a method on a matrix: what all the orders and directions of a result share."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._progress import Progress, stage, unobserved
from .._text import Note, as_note, refusal
from ..engine._criteria import two_sums
from ..engine._deflation import EPS
from ..engine._groups import group_by, inverse, members
from ..engine._settings import Settings, as_translate
from ..engine._sort import has_perfect_order, spectrsort
from ..kernel._nodes import P
from ..kernel._tree import PQTree, flat, tree_of
from ..kernel._types import Floats, Ints, Matrix
from ..kernel._validate import as_choice, as_tau, off_diagonal_range
from ._ca import ca_sort
from ._constraints import Pairs, as_pairs, obeying, rows_of_pairs
from ._input import KINDS, Dataset
from ._own_similarity import own_similarity
from ._refine import refined
from ._scores import fiedler_scores, rising
from ._significance import is_significant
from ._similarity import MEASURES, entries, from_dissimilarity, is_binary, negated, similarity_of
from ._source import frozen
from ._spectral import SpectralSort
from .methods.unimodal._canonical import Canonical, canonical
from .methods.unimodal._model import Model
from .methods.unimodal._pairs import undirected_groups
from .methods.unimodal._sort import unimodal_sort

METHODS = ("spectral", "ca", "unimodal")
#: The methods that work on the table itself, and not on a similarity.
TABLE_METHODS = {"ca": "correspondence analysis", "unimodal": "the unimodal model"}
SIMILARITIES = tuple(MEASURES)

#: Up to this size a similarity and its axis take under a second, so they may be computed unasked.
QUICK_UNITS = 2_000
_SLOW_ENTRIES = 2_000_000
_USE_TAU = "To group the units that a similarity barely tells apart, raise tau"


class Options(NamedTuple):
    """The keyword arguments of `seriate`."""

    kind: str = "auto"
    similarity: str | Callable[..., Any] = "auto"
    method: str = "spectral"
    refine: bool = False
    tau: float | None = None
    translate: float = 1.0
    constraints: Pairs = ()  #: of labels, and once `resolved` of rows

    def checked(self) -> Options:
        if not callable(self.similarity):
            as_choice(self.similarity, "similarity, unless a function,", ("auto", *SIMILARITIES))
        checked = Options(
            as_choice(self.kind, "kind", ("auto", *KINDS)),
            self.similarity,
            as_choice(self.method, "method", METHODS),
            bool(as_choice(self.refine, "refine", (False, True))),
            as_tau(self.tau),
            as_translate(self.translate),
            as_pairs(self.constraints),
        )
        if checked.constraints and checked.method != "unimodal":
            raise refusal(
                f'the "{checked.method}" method cannot obey constraints: pass ',
                {"method": "unimodal"},
            )
        return checked

    def resolved(self, dataset: Dataset) -> Options:
        """These options with each "auto" decided. Only a table has a similarity to decide."""
        on_table = TABLE_METHODS.get(self.method)
        if dataset.kind != "table":
            if on_table or self.similarity != "auto":
                instead = f". {_USE_TAU}" if self.method == "unimodal" else ""
                raise refusal(
                    f"{on_table or 'a choice of similarity'} needs a table of units and types, and "
                    f"this matrix is taken as a {dataset.kind}: leave the option out, or pass ",
                    {"kind": "table"},
                    f" if it is a table{instead}",
                )
            return self._replace(kind=dataset.kind)
        similarity = self.similarity
        if similarity == "auto":
            similarity = "dot" if is_binary(dataset.values) else "brainerd-robinson"
        if on_table or similarity in ("brainerd-robinson", "jaccard"):
            matrix = dataset.source.matrix
            if cell := matrix.find(lambda values: values < 0):
                user = on_table or f'"{similarity}"'
                raise refusal(
                    f"{matrix.place(*cell)} is negative ({matrix.values[cell]:g}), and {user} "
                    "needs counts",
                    _cure_for_negative(dataset, cell[1]),
                )
        pairs = rows_of_pairs(self.constraints, dataset.source.rows)
        rows = tuple((earlier, later) for earlier, later in pairs.tolist())
        return self._replace(kind="table", similarity=similarity, constraints=rows)


def _cure_for_negative(dataset: Dataset, column: int) -> Note:
    """Another similarity would only hide that the column is no type, such as a longitude."""
    heading = str(dataset.source.columns[column])
    for note in map(as_note, dataset.notes):
        if any(heading in map(str, advice.get("drop", ())) for advice in note.advice):
            return Note(". ", note)
    return Note(": correct it, or use ", {"method": "spectral", "similarity": "cosine"})


class Analysis:
    """The tree of a checked matrix under resolved options.

    Attributes
    ----------
    placed, unplaced : the units with finds, and those without, which end the frontier unless a
        constraint wants them elsewhere.
    groups : per unit, a number that it shares with the units connected to it.
    floor : the similarity that counts as no connection.
    pairs : the constraints, a row of two units each.
    eps : the precision in which a similarity was given, or a function has returned it.
    spectral : the sort, if that is the method.
    """

    def __init__(
        self,
        values: Matrix,
        options: Options,
        labels: NDArray[np.object_] | None = None,
        progress: Progress = unobserved,
        eps: float = EPS,
    ) -> None:
        self.values, self.options, self._labels = values, options, labels
        self.eps = EPS if options.kind == "table" else eps
        self.pairs: Ints = np.array(options.constraints, np.intp).reshape(-1, 2)
        n = values.shape[0]
        empty = (values != 0).sum(axis=1) == 0 if options.kind == "table" else np.zeros(n, bool)
        self.placed, self.unplaced = np.flatnonzero(~empty), np.flatnonzero(empty)
        self.groups, self.floor = np.arange(n) + n, 0.0
        self.spectral: SpectralSort | None = None
        self._similarity: Matrix | None = None
        self._model: Model | None = None
        self._is_significant: bool | None = None
        self._table_scores = np.zeros(n)
        sort = self._unimodal if options.method == "unimodal" else self._placed_then_unplaced
        frontier, inner = sort(progress)
        self.tree = tree_of(frontier, inner, None if labels is None else labels[frontier])

    @cached_property
    def group_count(self) -> int:
        """How many disconnected groups the placed units form."""
        return len(np.unique(self.groups[self.placed]))

    def grouped(self, order: Ints) -> list[Ints]:
        """The placed units of each group, as they stand in ``order``."""
        order = order[np.isin(order, self.placed)]
        if not len(order):
            return []
        parts = sorted(members(group_by(self.groups[order])), key=lambda part: int(part[0]))
        return [order[part] for part in parts]

    @property
    def has_similarity(self) -> bool:
        return self._similarity is not None or self.options.kind != "table"

    def similarity(self, progress: Progress = unobserved) -> Matrix:
        if self._similarity is None:
            if self.options.kind == "table":
                F, self.eps = _table_similarity(self.values, self.options, self.placed, progress)
            elif self.options.kind == "dissimilarity":
                F = from_dissimilarity(self.values)
            else:
                F = self.values
            self._similarity = frozen(F)
        return self._similarity

    def exact_similarity(self, progress: Progress = unobserved) -> Matrix:
        """The similarity to sort and judge by: for a dissimilarity, one that rounds no entry."""
        return self._negated if self.options.kind == "dissimilarity" else self.similarity(progress)

    @cached_property
    def lack_of_model(self) -> str:
        """Why the data have no model, CA or test against chance; empty if they have."""
        if self.options.kind != "table":
            return (
                f"a table of units and types, since a {self.options.kind} does not say how many "
                f"finds it rests on. Seriate the table that it was made from. {_USE_TAU}"
            )
        if not len(self.placed):
            return "finds, and the table has none"
        if entries(self.values).min() < 0:
            return f"counts of finds, and the table has negative entries. {_USE_TAU}"
        return ""

    def check_model(self, purpose: str) -> None:
        if self.lack_of_model:
            raise ValueError(f"{purpose} needs {self.lack_of_model}")

    @cached_property
    def canonical(self) -> Canonical:
        return canonical(self.values, self._labels)

    def model(self, progress: Progress = unobserved) -> Model:
        if self._model is None:
            self._model = Model(self.canonical, len(self.groups), self.pairs, progress)
        return self._model

    def is_significant(self, progress: Progress = unobserved) -> bool:
        """Of the largest group, since any table of several passes the test for that alone."""
        if self._is_significant is None:
            self._is_significant = is_significant(self.model().groups[0].table, progress)
        return self._is_significant

    @cached_property
    def undirected(self) -> Ints:
        """Under constraints, the model's groups whose direction they leave in doubt."""
        if not len(self.pairs) or self.lack_of_model:
            return np.empty(0, np.intp)
        return undirected_groups(self.model(), flat(self.tree).frontier)

    def scores(self, order: Ints, progress: Progress = unobserved) -> Floats:
        """Each unit's place on its group's axis, turned to rise along ``order``.

        A unit that is unplaced, or not in ``order``, has NaN.
        """
        scores, groups = np.full(len(self.groups), np.nan), self.grouped(order)
        if not groups:
            return scores
        units, sizes = np.concatenate(groups), np.array(list(map(len, groups)))
        if self.options.method in TABLE_METHODS:
            turned = rising(self._table_scores[units], sizes)
            scores[units] = turned + (0.5 if self.options.method == "unimodal" else 0)
        else:
            F, tau, translate = self._to_sort(unobserved), self.options.tau, self.options.translate
            scores[units] = fiedler_scores(F, units, sizes, tau, translate, progress)
        return scores

    def refined(self, order: Ints, effort: float = 1.0, progress: Progress = unobserved) -> Ints:
        """``order``, one of the tree's, with the 2-SUM of each group lowered if that can be."""
        groups = [units for units in self.grouped(order) if len(units) > 2]
        if not groups:
            return order
        F = self.exact_similarity(stage(progress, 0, 0.05))
        second = self._second_opinion(stage(progress, 0.05, 0.1))
        better, position, done = order.copy(), inverse(order), 0
        search, total = stage(progress, 0.1, 1), sum(map(len, groups))
        for units in groups:
            starts = [units] if second is None else [units, units[np.argsort(second[units])]]
            part = stage(search, done / total, (done + len(units)) / total)
            better[position[units]] = refined(F, starts, effort * len(units) / total, part)
            done += len(units)
        better = obeying(self.pairs, better)
        before, after = two_sums(F, np.array([order, better]))
        return better if after < before else order

    def _second_opinion(self, progress: Progress) -> Ints | None:
        """Each unit's position under the other method, if that applies."""
        if self.options.kind != "table" or entries(self.values).min() < 0:
            return None
        if self.options.method in TABLE_METHODS:
            return inverse(spectrsort(self.similarity()).frontier())
        other = Analysis(self.values, self.options._replace(method="ca"), progress=progress)
        return inverse(other.tree.frontier())

    @cached_property
    def _negated(self) -> Matrix:
        return frozen(negated(self.values))

    def _to_sort(self, progress: Progress) -> Matrix:
        """A partial translation needs a similarity that has no negative entry."""
        return (self.exact_similarity if self.options.translate == 1 else self.similarity)(progress)

    def _placed_then_unplaced(self, progress: Progress) -> tuple[Ints, Ints]:
        """The frontier and the inner nodes under a method that sorts the placed units alone."""
        inner: Ints = np.empty((0, 3), np.intp)
        frontier, n = self.unplaced, len(self.groups)
        if len(self.placed):
            sort = self._ca if self.options.method == "ca" else self._spectral
            tree = flat(sort(progress))
            frontier, inner = np.append(self.placed[tree.frontier], frontier), tree.inner
        if len(self.unplaced) and n > 1:
            loose = self.group_count > 1  # then the root is a P-node already, and takes them in
            inner = np.vstack([[P, 0, n], inner[1:] if loose else inner])
        return frontier, inner

    def _unimodal(self, progress: Progress) -> tuple[Ints, Ints]:
        model = self.model(stage(progress, 0, 0.9))
        tree, groups, self.floor = unimodal_sort(model, self.pairs, self._perfect_sort)
        self.groups[:] = groups
        # A perfect order or a constraint may overrule the model, and scores must still rise.
        for units in self.grouped(flat(tree).frontier):
            self._table_scores[units] = np.sort(model.places[units]) - 0.5
        progress(1.0)
        return flat(tree).frontier, flat(tree).inner

    def _perfect_sort(self, units: Ints) -> tuple[PQTree, Ints, float] | None:
        """The spectral tree, groups and floor of some units, if they have a perfect order."""
        options = Options("table", self.options.similarity)
        part = self.values[units]
        placed = np.flatnonzero((part != 0).sum(axis=1))
        if not has_perfect_order(_table_similarity(part, options, placed, unobserved)[0], placed):
            return None
        exact = Analysis(part, options)
        return exact.tree, exact.groups, exact.floor

    def _ca(self, progress: Progress) -> PQTree:
        table = self.values[self.placed] if len(self.unplaced) else self.values
        found = ca_sort(table, self.options.tau, progress)
        self.groups[self.placed], self._table_scores[self.placed] = found.groups, found.scores
        return found.tree

    def _spectral(self, progress: Progress) -> PQTree:
        F, options = self._to_sort(stage(progress, 0, 0.6)), self.options
        settings = Settings(options.tau, options.translate, eps=self.eps)
        self.spectral = SpectralSort(F, self.placed, settings)
        self.groups[self.placed] = self.spectral.groups()
        if options.translate == 1 and options.kind != "dissimilarity":
            self.floor = off_diagonal_range(F)[0]
        progress(1.0)
        return self.spectral.tree


def _table_similarity(
    table: Matrix, options: Options, placed: Ints, progress: Progress
) -> tuple[Matrix, float]:
    """The similarity, and its precision."""
    if isinstance(options.similarity, str):
        return similarity_of(table, options.similarity, progress), EPS
    return own_similarity(options.similarity, table, placed, progress)


def is_slow(values: Matrix, options: Options) -> bool:
    """Whether to expect a long wait for an eigensolver."""
    if sparse.issparse(values) or options.method in TABLE_METHODS:
        return entries(values).size > _SLOW_ENTRIES
    return len(values) > QUICK_UNITS
