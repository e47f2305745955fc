"""The entries of a similarity, dense or sparse, so that one piece of arithmetic serves both."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ....kernel._types import Floats, Matrix
from ....kernel._validate import row_of_entries
from ._axis import Axis

_SAMPLE = 500  # units whose triangles are looked at
_AGREEING = 0.025  # the mean product round a triangle; noise in d dimensions gives 1/√d


class Entries:
    """All pairs of a dense matrix, or the stored pairs of a sparse one.

    ``row`` and ``column`` broadcast to the shape of ``values``. ``counted`` is 0 on the diagonal.
    """

    def __init__(self, F: Matrix) -> None:
        self._F, self.units, self.is_sparse = F, F.shape[0], sparse.issparse(F)
        if self.is_sparse:
            self.row, self.column, values = row_of_entries(F), F.indices, F.data
        else:
            self.row, self.column, values = *np.ogrid[: self.units, : self.units], F
        self.values: Floats = values
        self.counted: Floats = (self.row != self.column).astype(np.float32)

    def matrix(self, numbers: Floats) -> Matrix:
        """A matrix with these numbers for entries."""
        if not self.is_sparse:
            return numbers
        return sparse.csr_array((numbers, self._F.indices, self._F.indptr), self._F.shape)

    def by_unit(self, numbers: Floats) -> Floats:
        """Each row's sum."""
        return np.asarray(self.matrix(numbers).sum(axis=1))

    def products(self, per_unit: Floats) -> Floats:
        return np.asarray(per_unit[self.row] * per_unit[self.column])

    def sums(self, per_unit: Floats) -> Floats:
        return np.asarray(per_unit[self.row] + per_unit[self.column])

    def shared(self, scores: Floats) -> bool:
        """Whether errors agree round triangles, as they do if they come from noise in the units.

        ``scores`` are the entries' errors, in standard deviations.
        """
        some = slice(None, None, 1 if self.is_sparse else 1 + self.units // _SAMPLE)
        errors, pairs = (
            self.matrix(x)[some, some] for x in (scores.clip(-3, 3) * self.counted, self.counted)
        )
        first = slice(None, _SAMPLE)
        agreeing, count = (((x[first] @ x) * x[first]).sum() for x in (errors, pairs))
        deviation = np.sqrt((errors**2).sum() / pairs.sum())
        return bool(agreeing > deviation**3 * max(_AGREEING * count, 3 * np.sqrt(6 * count)))


class Distances:
    """How far apart the two units of each entry are, in cells."""

    def __init__(self, entries: Entries, axis: Axis, places: Floats) -> None:
        cell = (places * axis.cells).astype(np.float32)
        ahead = cell[entries.row] - cell[entries.column]
        exact = axis.distance(ahead)
        #: How the distance changes as the row's unit moves up: 1 or −1.
        self.direction = np.where(exact < abs(ahead), -np.sign(ahead), np.sign(ahead))
        self._length = int(axis.apart.max()) + 1
        self._below = exact.astype(np.intp).clip(0, self._length - 1)
        self._beyond = exact - self._below.astype(np.float32)

    def read(self, curve: Floats) -> Floats:
        """Per entry, the curve's value at its distance."""
        curve = curve.astype(np.float32)
        slope = np.diff(curve, append=curve[-1])
        return np.asarray(curve[self._below] + self._beyond * slope[self._below])

    def total(self, numbers: Floats) -> Floats:
        """Per whole distance, the sum of the numbers, each shared between the two nearest."""
        whole = np.bincount(self._below.ravel(), numbers.ravel(), self._length)
        beyond = np.bincount(self._below.ravel(), (numbers * self._beyond).ravel(), self._length)
        return np.asarray(whole - beyond + np.append(0, beyond[:-1]))
