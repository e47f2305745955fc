"""Tests against chance. They find structure, not a sequence: two clusters pass them too.

A test is a stream of excesses: without end, how much more ordered than the data random ones are.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._progress import Progress
from ..engine._threads import one_thread
from ..kernel._types import Floats, Ints, Matrix
from ..kernel._validate import row_of_entries
from ._axes import leading_axes, without_empty_columns
from ._similarity import similarity_of

DRAWS, ALPHA = 199, 0.05
_AXES = 3
_PEERS = 5  # units of about one sample size, among which a type's shares are shuffled
_FIRST_SWEEPS, _SWEEPS = 20, 4
_SMALL = 40_000  # entries of a table that is quicker to handle dense
_MEASURED_UNITS = 150  # of a table of measurements, as many as are compared
_FAR = 5.0  # standard deviations above the random tables, past which more of them change nothing


class _Finds(NamedTuple):
    """The nonzero entries of a table."""

    unit: Ints
    kind: Ints
    share: Floats
    shape: tuple[int, int]


@one_thread()
def p_value(excesses: Iterator[float], draws: int, progress: Progress) -> float:
    """The share of random data, with the real ones among them, that are at least as ordered."""
    reached = 1
    for k, excess in enumerate(islice(excesses, draws)):
        reached += excess >= 0
        progress((k + 1) / draws)
    return reached / (draws + 1)


@one_thread()
def is_significant(excesses: Iterator[float], progress: Progress) -> bool:
    """Whether `p_value`, by default, is at most `ALPHA`. It stops as soon as that is plain."""
    seen: list[float] = []
    for excess in islice(excesses, DRAWS):
        seen.append(excess)
        progress(len(seen) / DRAWS)
        if 1 + sum(x >= 0 for x in seen) > ALPHA * (DRAWS + 1):
            return False
        if len(seen) >= 19 and max(seen) < 0 and np.mean(seen) < -_FAR * np.std(seen):
            break
    return True


def excesses_of_measurements(table: Matrix, measure: str, seed: int | None) -> Iterator[float]:
    """Against "columns vary independently", by how alike each unit and its nearest few are.

    Shuffling the similarity itself would not do: among any points, near neighbours share others.
    """
    rng, n = np.random.default_rng(seed), table.shape[0]
    some = table[np.unique(np.linspace(0, n - 1, _MEASURED_UNITS).astype(np.intp))]
    some = some.toarray() if sparse.issparse(some) else some

    def closeness(rows: Floats) -> float:
        F = similarity_of(rows, measure)
        others = np.sort(F[~np.eye(len(F), dtype=bool)].reshape(len(F), -1))
        return float(others[:, -_PEERS:].mean() - others.mean())

    while min(some.shape) < 2:
        yield 0.0
    observed = closeness(some) * (1 - 1e-9)
    while True:
        yield closeness(rng.permuted(some, axis=0)) - observed


def excesses_of_finds(table: Matrix, seed: int | None) -> Iterator[float]:
    """Against "types combine at random", by the share of the inertia on the first CA axes.

    The first alone would do, but one odd unit can make that as strong by chance.
    """
    rng, unit, totals = np.random.default_rng(seed), row_of_entries(table), table.sum(axis=1)
    finds = _Finds(unit, table.indices, table.data / totals[unit], table.shape)
    while min(table.shape) < 3:  # one axis holds all the inertia
        yield 0.0
    observed = _leading_share(finds) - 1e-9
    nulls = _traded(finds, rng) if np.ptp(table.data) == 0 else _shuffled(finds, totals, rng)
    for null in nulls:
        yield _leading_share(null) - observed


def _leading_share(finds: _Finds) -> float:
    unit, kind, share, (n, m) = finds
    axes = int(np.clip((min(n, m) - 1) // 2, 1, _AXES))
    root = np.sqrt(share / np.bincount(unit, share)[unit])
    if n * m > _SMALL:
        table = sparse.csr_array((root, (unit, kind)), (n, m))
        found = leading_axes(without_empty_columns(table[np.diff(table.indptr) > 0])[0], axes)
        return float(found.inertia.sum() / max(found.total, 1e-9))
    S = np.zeros((n, m))
    S[unit, kind] = root / np.sqrt(np.bincount(unit, root)[unit] * np.bincount(kind, root)[kind])
    inertia = np.linalg.eigvalsh(S @ S.T if n < m else S.T @ S)[:-1]
    return float(inertia[-axes:].sum() / inertia.sum()) if inertia.sum() > 1e-9 else 0.0


def _traded(finds: _Finds, rng: np.random.Generator) -> Iterator[_Finds]:
    """Tables of presences with the same row and column totals (Curveball: Strona et al., 2014).

    In each sweep, random pairs of units deal out again the types that only one of them has.
    """
    unit, kind, _, (n, m) = finds
    unit, sweeps = unit.copy(), _FIRST_SWEEPS
    while True:
        for _ in range(sweeps):
            pair = (rng.permutation(n) // 2)[unit]
            by_pair = np.argsort(pair * m + kind)
            same = np.diff((pair * m + kind)[by_pair]) == 0
            free = by_pair[~(np.append(same, False) | np.append(False, same))]
            unit[free] = unit[free[np.argsort(pair[free] + rng.random(len(free)))]]
        yield _Finds(unit, kind, np.ones(len(unit)), (n, m))
        sweeps = _SWEEPS


def _shuffled(finds: _Finds, totals: Floats, rng: np.random.Generator) -> Iterator[_Finds]:
    """Tables in which each type's shares are shuffled among units of about the same size.

    Keeping the totals alone would not do for counts: they vary far more than independent finds.
    """
    n, m = finds.shape
    unit = np.argsort(np.argsort(totals, kind="stable"))[finds.unit]
    block_of_unit = np.arange(n) * max(n // _PEERS, 1) // n
    sizes = np.bincount(block_of_unit)
    block = block_of_unit[unit]
    first = (np.cumsum(sizes) - sizes)[block]
    decks, deck = np.unique(block * m + finds.kind, return_inverse=True)
    is_padding = np.arange(sizes.max()) >= sizes[decks // m, None]
    while True:
        dealt = np.argsort(rng.random(is_padding.shape) + is_padding, axis=1)
        yield finds._replace(unit=first + dealt[deck, unit - first])
