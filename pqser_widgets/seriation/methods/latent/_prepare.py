"""One form of a similarity, whatever its storage, its scale and the order of its rows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...._progress import still_working
from ....engine._chunks import chunks
from ....engine._groups import inverse
from ....kernel._types import Floats, Ints, Matrix
from ....kernel._validate import row_of_entries
from ..._canonical import mixed
from ._links import with_weights

_ABSENT = 0.1  # the share of pairs from which one value means that there is no entry
_UNKNOWN = 0.01  # the same for a distance of 0 between units that are not twins
_ROUNDS = 12  # of hashing, each of which sees one link further
_MOST_COUNTED = 1e6


class Prepared(NamedTuple):
    """Without the diagonal, and with one unit for each set of twins."""

    F: Matrix  #: sparse if, and only if, many pairs have no entry; whole numbers if it can be
    row: Ints  #: per unit of the input, its row of ``F``


def prepared(F: Matrix) -> Prepared:
    """Sort the units by hashes of their entries, so that even random draws come out the same."""
    F = _hollow(F)
    entries = _entry_hashes(F)
    order = _canonical_order(entries)
    F, entries = part_of(F, order), part_of(entries, order)
    kept, row = np.unique(_first_twin(F, entries), return_inverse=True)
    F = part_of(F, kept) if len(kept) < len(order) else F
    return Prepared(_in_own_unit(_stored(F)), row[inverse(order)])


def off_diagonal(F: Floats) -> Floats:
    """A view of a square array's other entries."""
    return F.ravel()[1:].reshape(len(F) - 1, len(F) + 1)[:, :-1]


def part_of(F: Matrix, units: Ints) -> Matrix:
    return F[units][:, units].sorted_indices() if sparse.issparse(F) else F[np.ix_(units, units)]


def _hollow(F: Matrix) -> Matrix:
    n = F.shape[0]
    if sparse.issparse(F):
        F = with_weights(F, F.data * (row_of_entries(F) != F.indices))
        return F if F.nnz < n * (n - 1) / 2 else F.toarray()
    F = np.array(F, float, order="C")
    np.fill_diagonal(F, 0)
    return F if np.count_nonzero(F) >= n * (n - 1) / 2 else sparse.csr_array(F)


def _entry_hashes(F: Matrix) -> Matrix:
    """0 for 0. In single precision, since a computed matrix has its last bits by chance."""
    values = F.data if sparse.issparse(F) else F
    top = off_diagonal(F).max(initial=-np.inf) if values is F else 0
    # From the largest entry, or a great offset would leave no digits.
    rounded = np.where(values == 0, 0, values - top)
    rounded = (rounded / (abs(rounded).max(initial=0) or 1)).astype(np.float32) + np.float32(0)
    hashes = mixed(rounded.view(np.uint32).astype(np.uint64) + np.uint64(1)) * (values != 0)
    return hashes if values is F else sparse.csr_array((hashes, F.indices, F.indptr), F.shape)


def _canonical_order(entries: Matrix) -> Ints:
    units, kinds = np.ones(entries.shape[0], np.uint64), 1
    for _ in range(_ROUNDS):
        units = mixed(units + entries @ mixed(units))
        kinds, before = len(np.unique(units)), kinds
        if kinds in (before, len(units)):
            break
    return np.argsort(units, kind="stable")


def _first_twin(F: Matrix, entries: Matrix) -> Ints:
    """Twins have the same similarity to all others, and none is more like them than each other."""
    n = F.shape[0]
    names = mixed(np.arange(1, n + 1, dtype=np.uint64))
    rows, first = entries @ names, np.arange(n)
    if sparse.issparse(F):
        one, other = row_of_entries(F), F.indices
        is_best = F.data >= F.max(axis=1).toarray().ravel()[one]
        same = rows[one] + entries.data * names[one] == rows[other] + entries.data * names[other]
        np.minimum.at(first, one[same & is_best], other[same & is_best])
        if F.data.max(initial=0) > 0:
            return first
        _, leader, kind = np.unique(rows, return_index=True, return_inverse=True)
        return np.minimum(first, leader[kind])  # minus distances, which are 0 between twins
    for part in chunks(np.full(n, n), lambda _: still_working()):
        others = np.where(first[part, None] == np.arange(n), -np.inf, F[part])
        same = rows[part, None] + entries[part] * names[part, None] == rows + entries[part] * names
        same &= others == others.max(axis=1, keepdims=True)
        first[part] = np.minimum(first[part], np.where(same.any(axis=1), same.argmax(axis=1), n))
    return first


def _stored(F: Matrix) -> Matrix:
    """Sparse, if many pairs are 0 or share the least value."""
    if sparse.issparse(F) or len(F) < 2:
        return F
    others = off_diagonal(F)
    least, zeros = others.min(), np.mean(others == 0)
    if zeros > (_UNKNOWN if others.max() == 0 else _ABSENT):
        return sparse.csr_array(F)
    if np.mean(others == least) > _ABSENT and least < others.max():
        others -= least
        return sparse.csr_array(F)
    return F


def _in_own_unit(F: Matrix) -> Matrix:
    """Multiples of one number become whole numbers. Anything else is scaled to at most 1."""
    values = F.data if sparse.issparse(F) else F
    sizes = abs(values)
    if largest := sizes.max(initial=0):
        step = sizes.min(where=sizes > 0, initial=largest)
        multiples = values / max(step, largest / _MOST_COUNTED)
        is_whole = (
            abs(multiples - multiples.round()).max()
            < 1e-9 * largest / max(step, largest / _MOST_COUNTED)
            and step >= largest / _MOST_COUNTED
        )
        values[:] = multiples.round() if is_whole else values / largest
    return F
