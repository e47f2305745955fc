"""What the model says of single units and types: misfits, lifespans and rank intervals."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...._progress import Progress
from ....engine._groups import inverse
from ....engine._threads import one_thread
from ....kernel._types import Floats, Ints
from ....kernel._validate import row_of_entries
from ..._similarity import divide_rows
from ._em import rank_shares
from ._model import Group, Model

_NEAR = 2.4  # how far a unit's neighbours reach, in cells
_STRAY = 0.02  # the share of a unit's finds that may be of any type
_IN_USE = 0.1  # of a type's greatest popularity


@one_thread()
def misfits(model: Model) -> Floats:
    """Per unit, in nats per find; NaN without finds."""
    scores = np.full(len(model.places), np.nan)
    for group in model.groups:
        scores[group.units] = _misfits(group) if len(group.units) > 2 else 0
    return scores


def _misfits(group: Group) -> Floats:
    """How much likelier a unit's finds are, each at its type's best time, than at the unit's own.

    The rates come from the neighbours without the unit itself, since the fitted curves have
    already been stretched to cover it.
    """
    n, cells = group.fit.posterior.shape
    roots = group.table.sqrt()
    shares = divide_rows(roots, roots.sum(axis=1))
    cell = (rank_shares(group.fit.places.round(9)) * cells).astype(np.intp)
    reach = max(_NEAR, cells / n)
    near = np.exp(-(((np.arange(cells)[:, None] - cell) / reach) ** 2) / 2)
    totals, neighbours = near @ shares, near.sum(axis=1)

    unit, kind, share = row_of_entries(shares), shares.indices, shares.data
    usual = (shares.sum(axis=0)[kind] - share) / (n - 1)
    here = (totals[cell[unit], kind] - share) / (neighbours[cell[unit]] - 1)
    best = np.zeros_like(here)
    for k in np.unique(cell):
        own = near[k, unit]
        best = np.maximum(best, (totals[k, kind] - own * share) / (neighbours[k] - own))
    # A type that no other unit has says nothing.
    telling = np.bincount(kind)[kind] > 1
    stray = _STRAY * np.maximum(usual, 0) + 1e-100
    surprise = np.log((best + stray) / (np.maximum(here, 0) + stray)) * telling
    mean = np.bincount(unit, share * surprise, n) / np.bincount(unit, share * telling, n)
    # Among two or three finds, one stray is no proof. So a poor unit is drawn to the typical value.
    typical, types = np.median(mean), np.bincount(unit, telling, n)
    return np.asarray(typical + (mean - typical) * types / (types + np.median(types)))


@one_thread()
def lifespans(model: Model, types: int) -> Floats:
    """Per type, the share of the placed units in whose time it is in use; NaN without finds."""
    spans = np.full(types, np.nan)
    for group in model.groups:
        shares, units_in_cell = group.fit.shares, group.fit.posterior.sum(axis=0)
        occupied = units_in_cell > 0.01 * units_in_cell.mean()
        in_use = shares >= _IN_USE * shares[:, occupied].max(axis=1, keepdims=True)
        # A rare type's curve is vague. It cannot be said to last beyond its first and last find.
        place = group.fit.places.round(9)
        by_type, rising = sparse.csc_array(group.table), np.sort(place)
        first = np.minimum.reduceat(place[by_type.indices], by_type.indptr[:-1])
        last = np.maximum.reduceat(place[by_type.indices], by_type.indptr[:-1])
        attested = np.searchsorted(rising, last, "right") - np.searchsorted(rising, first)
        spans[group.types] = np.minimum(in_use @ units_in_cell, attested)
    return np.asarray(spans / np.isfinite(model.places).sum()).round(12)


def drawn_ranks(
    model: Model, order: Ints, draws: int, rng: np.random.Generator, progress: Progress
) -> Floats:
    """Each unit's rank (a column) in each draw (a row) of all units' times from the model.

    The units of a group share out the ranks that they hold in ``order``. The others have NaN.
    """
    ranks = np.full((draws, len(order)), np.nan, np.float32)
    position, done = inverse(order), 0
    for run in sorted(model.runs(order), key=lambda run: int(model.group_of[run.units[0]])):
        group, held = model.groups[model.group_of[run.units[0]]], position[run.units]
        held = held[::-1] if run.backwards else held
        posterior = model.beliefs[model.group_of[run.units[0]]].posterior
        n, cells = posterior.shape
        # All the units' distribution functions, end to end, so that one search serves them all.
        cumulative = np.append(0, posterior.cumsum())
        for some in np.array_split(np.arange(draws), 1 + draws * n // 2**18):
            chance = np.arange(n) + rng.random((len(some), n))
            times = np.interp(chance, cumulative, np.arange(n * cells + 1)) - np.arange(n) * cells
            ranks[some[:, None], group.units[np.argsort(times, axis=1)]] = held
            done += len(some) * n
            progress(done / ranks.size)
    return ranks
