"""Orders to start the fit from. The fit improves an order, but cannot unfold a folded one.

They come from correspondence analysis (CA), mostly of the square roots of the row proportions,
and each guards against one way in which its first axis goes wrong.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ....kernel._types import Bools, Floats, Ints, Matrix
from ....kernel._validate import row_of_entries
from ..._axes import (
    Axes,
    best_split,
    connected_groups,
    leading_axes,
    type_means,
    without_empty_columns,
)
from ..._similarity import divide_rows
from .._posterior import rank_shares, softmax
from ._curves import cell_times

_AXES = 6
_FEW = 8  # among fewer units, no unit can be called odd
_PEELINGS = 4
_LANDMARKS = 300
_FAINTEST = 0.02  # the least weight of a find, against the mean
_SMOOTH = 0.07  # of the sequence


class Starts:
    """The starts for a connected sparse table.

    Attributes
    ----------
    profiles : the square roots of the row proportions.
    axes : their CA, without the outliers that would take its first axis for themselves.
    """

    def __init__(self, table: Matrix) -> None:
        self._table, self.profiles = table, divide_rows(table, table.sum(axis=1)).sqrt()
        self._plain = leading_axes(self.profiles, _AXES)
        self._many = table.shape[0] >= _FEW and self._plain.inertia[1] > 0
        self.axes = _without_outliers(self.profiles, self._plain) if self._many else self._plain

    def classical(self) -> list[Floats]:
        """Scores for the units: the first axis of CA, taken in the usual ways."""
        if not self._many:
            return [self.axes.units[:, 0]]
        return [axes.units[:, 0] for axes in (self.axes, self._plain, leading_axes(self._table, 1))]

    def others(self, pairs: Ints) -> list[Floats]:
        """More scores, for the tables on which that axis goes wrong."""
        if not self._many:
            return []
        faded = [self._without_strays(sharp) for sharp in (False, True)]
        by_pairs = [self._along_pairs(pairs)] if len(pairs) else []
        return [*faded, self._around_arch(), self._along_path(), self._across_split(), *by_pairs]

    def second_gradient(self, scores: Floats) -> Floats:
        """Per unit, its place in the main pattern of the axes that ``scores`` do not explain."""
        near = softmax(-(((rank_shares(scores)[:, None] - cell_times(20)) / _SMOOTH) ** 2) / 2)
        rest = self.axes.units.clip(-2.5, 2.5) * self.axes.inertia
        rest -= near @ (near.T @ rest / near.sum(axis=0)[:, None])
        return np.asarray(rest @ linalg.eigh(rest.T @ rest)[1][:, -1])

    def _around_arch(self) -> Floats:
        """A long gradient makes a horseshoe, whose ends curl inwards on the first axis."""
        first, second = self.axes.units.T[:2]
        opening = 1 if second @ first**2 > 0 else -1
        return np.asarray(np.arctan2(first, -opening * second))

    def _along_path(self) -> Floats:
        """The order along chains of near neighbours (Isomap), for types that come back."""
        points = _directions(self.axes.units[:, :4] * self.axes.inertia[:4])
        landmarks = np.unique(points[:: 1 + len(points) // _LANDMARKS].round(9), axis=0)
        n = len(landmarks)
        distance = cdist(landmarks, landmarks) + 1e-6  # a graph has no link of length 0
        reach = np.sort(distance, axis=1)[:, min(max(4, n // 8), n - 1)]
        spanning = csgraph.minimum_spanning_tree(distance).toarray() > 0
        links = sparse.csr_matrix(distance * ((distance <= reach[:, None]) | spanning))
        squares = csgraph.shortest_path(links, directed=False) ** 2
        centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
        line = linalg.eigh(-centred)[1][:, -1]
        return np.asarray(line[KDTree(landmarks).query(points)[1]])

    def _without_strays(self, sharp: bool) -> Floats:
        """Heirlooms, mixed deposits and types that last throughout tie distant times together.

        So each find counts by how well its unit and its type agree on the first axes. A type that
        lasts throughout agrees with no unit, unless the comparison is ``sharp``: by angle alone.
        """
        units = _directions(self.axes.units * self.axes.inertia)
        types = type_means(self.profiles, units)
        types = _directions(types) if sharp else types
        cells = row_of_entries(self.profiles), self.profiles.indices
        agreement = sum(u[cells[0]] * t[cells[1]] for u, t in zip(units.T, types.T, strict=True))
        weights = np.maximum(agreement, 0) ** (4 if sharp else 2) + 1e-100
        faded = self.profiles.copy()
        faded.data *= weights / weights.mean() + _FAINTEST
        return _without_outliers(faded, leading_axes(faded, 1)).units[:, 0]

    def _across_split(self) -> Floats:
        """The direction, in the plane of the first two axes, along which two kinds of unit run.

        Men's and women's graves lie side by side there, and either axis mixes sex and time.
        """
        plane = self.axes.units[:, :2]
        angles = np.linspace(0, np.pi, 36, endpoint=False)
        splits = [best_split(plane @ [np.cos(angle), np.sin(angle)]) for angle in angles]
        k = int(np.argmax([sharpness for sharpness, _ in splits]))
        scores, kind = plane @ [-np.sin(angles[k]), np.cos(angles[k])], splits[k][1].astype(np.intp)
        return np.asarray(scores - (np.bincount(kind, scores) / np.bincount(kind))[kind])

    def _along_pairs(self, pairs: Ints) -> Floats:
        """The mixture of the axes along which the later units lie beyond the earlier ones."""
        steps = self.axes.units[pairs[:, 1]] - self.axes.units[pairs[:, 0]]
        return np.asarray(self.axes.units @ (steps.mean(axis=0) * self.axes.inertia))


def _without_outliers(table: Matrix, axes: Axes) -> Axes:
    """A few units that are barely joined to the rest sort it by its likeness to them."""
    kept = np.ones(table.shape[0], bool)
    for _ in range(_PEELINGS):
        axis = axes.units[:, 0]
        low, high = np.quantile(axis[kept], [0.1, 0.9])
        near = kept & (abs(axis - (low + high) / 2) <= 1.5 * (high - low) + 1e-9)
        if near.sum() == kept.sum():
            break
        group = connected_groups(table[near])
        near[near] = group == np.bincount(group).argmax()
        if near.mean() < 0.7 or not (peeled := _axes_of(table, near, len(axes.inertia))).inertia[0]:
            break
        axes, kept = peeled, near
    return axes


def _axes_of(table: Matrix, units: Bools, count: int) -> Axes:
    """The CA of some units, with every unit at the mean of the types that these have."""
    core, types = without_empty_columns(table[units])
    axes, known = leading_axes(core, count), table[:, types]
    means = divide_rows(known, known.sum(axis=1)) @ type_means(core, axes.units)
    return axes._replace(units=means / np.where(axes.inertia > 0, axes.inertia, 1))


def _directions(points: Floats) -> Floats:
    return np.asarray(points / (np.linalg.norm(points, axis=1, keepdims=True) + 1e-100))
