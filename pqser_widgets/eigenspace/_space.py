"""The eigenspace of the Fiedler value, and the orders that its vectors give."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from ..engine._criteria import CRITERIA
from ..engine._directions import (
    SAME_POINT,
    Cloud,
    as_cloud,
    best_of,
    canonical,
    cost_of_order,
    search,
)
from ..engine._settings import as_translate
from ..engine._spectrum import spectrum
from ..kernel._types import Floats, Ints, Matrix, MatrixLike
from ..kernel._validate import as_choice, as_integer, as_similarity, as_tau
from ._arrangement import Arrangement, Uncountable
from ._ties import TiedOrders, distinct_rows

#: The most numbers in a table of orders (800 MB).
MAX_ENTRIES = 10**8

_MOST_CANONICAL = 256  # past this multiplicity, turning the basis would cost more than finding it
_EXHAUSTIVE = 2e9  # `best` tries every order if that touches fewer numbers than this


class Eigenspace:
    """The units of a checked similarity as points in its Fiedler eigenspace."""

    def __init__(self, F: Matrix, tau: float | None, translate: float, at_least: int = 2) -> None:
        self.F, self.n = F, F.shape[0]
        if self.n < 2:
            raise ValueError("one unit has no Fiedler value; there must be at least two")
        found = spectrum(F, tau=tau, translate=translate, at_least=at_least)
        self.values: Floats = found.values
        self.components: int = found.components
        self.multiplicity: int = found.basis.shape[1]
        whole = self.multiplicity <= _MOST_CANONICAL
        axes = canonical(found.basis, self.multiplicity if whole else 4)
        self.basis: Floats = axes if whole else found.basis
        self.basis.flags.writeable = False
        self.error = max(found.error, 4 * float(np.finfo(float).eps))
        # Where the error bound is large it is also loose, and would merge points that differ.
        place = as_cloud(axes, min(2 * self.error, SAME_POINT * float(abs(axes).max()))).place
        self.cloud = Cloud(self.basis[np.unique(place, return_index=True)[1]], place)

    @property
    def count(self) -> int:
        """The number of orders, for less work than `cells` takes. Raises `Uncountable`."""
        return self._arrangement.count

    @property
    def cells(self) -> Floats:
        """One direction for each order. Raises `Uncountable`."""
        return self._arrangement.directions

    @cached_property
    def with_ties(self) -> TiedOrders:
        """The orders if equal entries may be sorted either way. Raises `Uncountable`."""
        return TiedOrders(self.cloud, self.error, self.count)

    @cached_property
    def tie_tolerance(self) -> float:
        """Entries of a Fiedler vector of length 1 that differ by no more than this are equal."""
        largest = float(abs(self.cloud.points).max())
        return float(np.clip(64 * self.error, 1e-13 * largest, SAME_POINT * largest))

    @cached_property
    def _arrangement(self) -> Arrangement:
        return Arrangement(self.cloud.points, self.error)

    def draw(self, count: int, seed: int | None) -> Floats:
        """Random directions, uniform on the sphere. More of them extend the same sequence."""
        if count * self.n > MAX_ENTRIES:
            raise ValueError(
                f"{count:,} samples of {self.n:,} units are past the limit of {MAX_ENTRIES:,} "
                f"numbers; draw at most {MAX_ENTRIES // self.n:,}"
            )
        return np.random.default_rng(seed).standard_normal((count, self.multiplicity))

    def batches(self, directions: Floats) -> Iterator[Ints]:
        """The orders of these directions, a few megabytes at a time."""
        rows = max(1, 2**20 // self.n)
        for start in range(0, len(directions), rows):
            yield self.cloud.orders(directions[start : start + rows])

    def orders(self, directions: Floats) -> Ints:
        orders, start = np.empty((len(directions), self.n), np.intp), 0
        for batch in self.batches(directions):
            orders[start : start + len(batch)] = batch
            start += len(batch)
        return orders

    def fingerprints(self, directions: Floats) -> Ints:
        return np.concatenate([self.fingerprint(batch) for batch in self.batches(directions)])

    def fingerprint(self, orders: Ints) -> Ints:
        """A 64-bit hash of each order, so that telling orders apart does not mean keeping them."""
        return np.asarray(self._keys[0][orders] @ self._keys[1])

    @cached_property
    def _keys(self) -> Ints:
        return np.asarray(np.random.default_rng(0).integers(0, 2**64, (2, self.n), np.uint64))


class FiedlerSpace:
    """The eigenspace of a Fiedler value. `fiedler_space` makes one.

    Unit i is the point ``basis[i]``, and a direction ``c`` sorts the units by ``basis @ c``.
    Units at the same point stay together, in index order, except under ``ties=True``.
    """

    def __init__(self, space: Eigenspace) -> None:
        self._space = space

    @property
    def value(self) -> float:
        """The Fiedler value λ₂ of the translated similarity; 0 if it is disconnected."""
        return float(self._space.values[1])

    @property
    def multiplicity(self) -> int:
        """How often the value occurs. With k > 1 components it is k − 1."""
        return self._space.multiplicity

    @property
    def basis(self) -> Floats:
        """Orthonormal eigenvectors, orthogonal to ones: a read-only units × multiplicity array."""
        return self._space.basis

    def __repr__(self) -> str:
        return (
            f"FiedlerSpace({self._space.n:,} units, value={self.value:.6g}, "
            f"multiplicity={self.multiplicity})"
        )

    def sample(self, n: int = 10_000, seed: int | None = 0) -> Ints:
        """Sort random vectors of the eigenspace: the paper's ``mfiedval`` experiment.

        Parameters
        ----------
        n : int
            How many vectors. Their number times the number of units is at most 10⁸.
        seed : int or None
            The same seed gives the same orders; None gives fresh ones.

        Returns
        -------
        ndarray
            The distinct orders, one a row, as they first came up.
        """
        space = self._space
        seed = None if seed is None else as_integer(seed, "seed", 0)
        directions = space.draw(as_integer(n, "n", 1), seed)
        first = np.unique(space.fingerprints(directions), return_index=True)[1]
        return space.orders(directions[np.sort(first)])

    def count(self, ties: bool = False) -> int:
        """The exact number of orders, reversals included.

        Parameters
        ----------
        ties : bool
            False counts the orders that `sample` can ever give. True also counts every way to sort
            a Fiedler vector that has equal entries. A random direction never makes two points tie.

        Raises
        ------
        ValueError
            Past 2,000 distinct points at multiplicity 2; past 300 points or 2,000 distinct planes
            above that; past 2,000,000 orders without ties above multiplicity 3; if finding the ties
            takes more than 50 million comparisons; or if rounding error leaves the number open.
        """
        as_choice(ties, "ties", (False, True))
        return self._space.with_ties.count if ties else self._space.count

    def orders(self, ties: bool = False) -> Ints:
        """All the orders that `count` counts, one a row, in lexicographic order.

        Raises
        ------
        ValueError
            Where `count` does, or if the table would hold more than 10⁸ numbers.
        """
        space, count = self._space, self.count(ties)
        # An order with ties is made once for each line that gives it, but in a byte or two a unit.
        if max(count, space.with_ties.work // 4 if ties else 0) * space.n > MAX_ENTRIES:
            raise ValueError(
                f"{count_text(count)} orders of {space.n:,} units are past the limit of "
                f"{MAX_ENTRIES:,} numbers; use count(), sample() or best()"
            )
        if ties:
            return space.with_ties.listed()[0].astype(np.intp)
        orders = space.orders(space.cells)
        return orders[distinct_rows(orders)[0]]

    def best(self, criterion: str = "two_sum") -> Ints:
        """The best order found in the eigenspace. An order outside it may be better still.

        Every order is tried where `count` works and that takes no more than a few seconds.
        Otherwise it is a seeded search of bounded cost.

        Parameters
        ----------
        criterion : {"two_sum", "bandwidth"}
            What to make small. The 2-SUM settles ties in bandwidth.
        """
        as_choice(criterion, "criterion", list(CRITERIA))
        space = self._space
        with suppress(Uncountable):
            if self.count() * cost_of_order(space.F) <= _EXHAUSTIVE:
                winners = [best_of(space.F, part, criterion) for part in space.batches(space.cells)]
                return best_of(space.F, np.array(winners), criterion)
        return search(space.F, space.cloud, criterion)


def count_text(count: int) -> str:
    """A number of orders, in full unless that would be long."""
    return f"{count:,}" if count < 10**15 else f"≈ 10^{math.log10(count):.0f}"


def fiedler_space(
    F: MatrixLike, *, tau: float | None = None, translate: float = True
) -> FiedlerSpace:
    """The eigenspace of the Fiedler value, with the orders that its vectors give.

    Parameters
    ----------
    F : matrix
        A symmetric similarity: a nested list, an array, a sparse matrix, a DataFrame or a
        NetworkX graph.
    tau : float or None
        Eigenvalues that differ by less than this are equal. None allows for rounding alone.
    translate : float or bool
        The share, from 0 to 1, of the least off-diagonal entry that is subtracted first.

    Returns
    -------
    FiedlerSpace

    Examples
    --------
    >>> space = pq.fiedler_space(pq.testmatr("cycle", n=5))
    >>> space
    FiedlerSpace(5 units, value=1.38197, multiplicity=2)
    >>> len(space.sample()), space.count(), space.count(ties=True)
    (10, 10, 30)
    >>> space.orders()[0].tolist()
    [0, 1, 4, 2, 3]
    """
    tau, translate = as_tau(tau), as_translate(translate)
    # A copy, because `best` reads it later, when the caller may have changed theirs.
    return FiedlerSpace(Eigenspace(as_similarity(F).values.copy(), tau, translate))
