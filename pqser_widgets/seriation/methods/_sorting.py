"""What every method is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._progress import Progress, unobserved
from ..._text import Note
from ...engine._criteria import reordered
from ...engine._deflation import EPS
from ...engine._groups import group_by, members
from ...kernel._nodes import P
from ...kernel._tree import PQTree, flat
from ...kernel._types import Floats, Ints, Matrix
from .._canonical import Canonical, canonical
from .._measures import measure_of
from .._own_similarity import own_similarity
from .._similarity import entries, from_dissimilarity, is_binary, negated, similarity_of
from .._source import frozen


def holds_finds(values: Matrix, kind: str, similarity: str | Callable[..., Any]) -> bool:
    """Whether the data are counts, shares or presences of types in units."""
    if kind != "table" or measure_of(similarity).of_measurements:
        return False
    return bool(entries(values).min(initial=0) >= 0)


@dataclass(eq=False)
class SortInput:
    """A checked matrix with its resolved options. It works out its similarity when first asked."""

    values: Matrix
    kind: str
    measure: str | Callable[..., Any]  #: how the rows of a table are compared
    #: The precision in which a similarity was given, or a function has returned it.
    eps: float = EPS
    labels: NDArray[np.object_] | None = None
    is_measure_chosen: bool = True  #: or else it is the default for such a table
    tau: float | None = None
    translate: float = 1.0
    circular: bool = False
    pairs: Ints = field(default_factory=lambda: np.empty((0, 2), np.intp))  #: (earlier, later)
    along: Ints | None = None  #: per unit, its place in an order whose direction is to be kept

    def __post_init__(self) -> None:
        is_table, n = self.kind == "table", self.values.shape[0]
        may_be_empty = is_table and not measure_of(self.measure).of_measurements
        empty = (self.values != 0).sum(axis=1) == 0 if may_be_empty else np.zeros(n, bool)
        #: The units that have something to be sorted by, and the rows without finds.
        self.placed, self.unplaced = np.flatnonzero(~empty), np.flatnonzero(empty)
        self.eps = EPS if is_table else self.eps
        self._similarity: Matrix | None = None

    @cached_property
    def is_finds(self) -> bool:
        return holds_finds(self.values, self.kind, self.measure)

    @cached_property
    def takes_hellinger(self) -> bool:
        """Whether a model of the similarity is to use that, in place of the default for counts."""
        return self.is_finds and not self.is_measure_chosen and not is_binary(self.values)

    @cached_property
    def canonical(self) -> Canonical:
        """Of a table of finds."""
        return canonical(self.values, self.labels)

    @property
    def has_similarity(self) -> bool:
        return self._similarity is not None or self.kind != "table"

    def similarity(self, progress: Progress = unobserved) -> Matrix:
        if self._similarity is None:
            if self.kind != "table":
                F = self.values if self.kind == "similarity" else from_dissimilarity(self.values)
            elif isinstance(self.measure, str):
                F = similarity_of(self.values, self.measure, progress)
            else:
                F, self.eps = own_similarity(self.measure, self.values, self.placed, progress)
            self._similarity = frozen(F)
        return self._similarity

    def exact_similarity(self, progress: Progress = unobserved) -> Matrix:
        """The similarity to sort and judge by: for a dissimilarity, one that rounds no entry."""
        return self._negated if self.kind == "dissimilarity" else self.similarity(progress)

    def to_translate(self, progress: Progress = unobserved) -> Matrix:
        """A partial translation needs a similarity that has no negative entry."""
        return (self.exact_similarity if self.translate == 1 else self.similarity)(progress)

    def part(self, units: Ints) -> SortInput:
        """Some units, numbered from 0, under the same similarity and no other option."""
        values = self.values[units] if self.kind == "table" else reordered(self.values, units)
        return SortInput(values, self.kind, self.measure, self.eps)

    @cached_property
    def _negated(self) -> Matrix:
        return frozen(negated(self.values))


class Sorted(NamedTuple):
    """A tree of all the units, and what else the method has found on the way."""

    frontier: Ints
    inner: Ints  #: a row of (kind, start, stop) per inner node
    groups: Ints  #: per unit, a number that it shares with the units connected to it
    floor: float = 0.0  #: the similarity that counts as no connection
    #: Per unit, its place on its group's axis, of either sign. None stands for the Fiedler vector.
    scores: Floats | None = None
    middle: float = 0.0  #: the score about which an axis is turned
    model: Any = None  #: the `Model`, if the method has fitted one
    #: Given the units' labels, what the user must be told of the method's own working.
    notes: Callable[[pd.Index], Iterable[Note]] | None = None


def unplaced_last(
    data: SortInput, tree: PQTree | None, groups: Ints | None = None, scores: Floats | None = None
) -> Sorted:
    """The result of a method that sorts the placed units alone, and numbers them from 0.

    There is no ``tree`` if none is placed. Without ``groups`` they are all connected.
    """
    n = data.values.shape[0]
    frontier = data.unplaced
    inner: Ints = np.empty((0, 3), np.intp)
    if tree is not None:
        frontier, inner = np.append(data.placed[flat(tree).frontier], frontier), flat(tree).inner
    all_groups, all_scores = np.arange(n) + n, np.zeros(n)
    all_groups[data.placed] = 0 if groups is None else groups
    all_scores[data.placed] = 0 if scores is None else scores
    if len(data.unplaced) and n > 1:
        # Over several groups the root is a P-node already, and takes them in.
        loose = len(np.unique(all_groups[data.placed])) > 1
        inner = np.vstack([[P, 0, n], inner[1:] if loose else inner])
    return Sorted(frontier, inner, all_groups, scores=None if scores is None else all_scores)


def connected_groups(F: Matrix, placed: Ints, floor: float) -> list[Ints]:
    """The groups, largest first, that no similarity above ``floor`` joins."""
    if len(placed) < 2 or (sparse.issparse(F) and floor < 0):
        return [placed] if len(placed) else []
    links = (F if len(placed) == F.shape[0] else reordered(F, placed)) > floor
    if (links.sum(axis=1) - links.diagonal()).max() == len(placed) - 1:
        return [placed]
    group = connected_components(sparse.csr_array(links), directed=False)[1]
    return sorted((placed[rows] for rows in members(group_by(group))), key=len, reverse=True)
