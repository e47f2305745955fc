"""What the fit of a connected table says of single units and types."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ....kernel._types import Floats, Matrix
from ....kernel._validate import row_of_entries
from ..._similarity import divide_rows
from .._posterior import rank_shares
from ._fit import Fit

_NEAR = 2.4  # how far a unit's neighbours reach, in cells
_STRAY = 0.02  # the share of a unit's finds that may be of any type
_IN_USE = 0.1  # of a type's greatest popularity


def misfits(table: Matrix, fit: Fit) -> Floats:
    """How much likelier a unit's finds are, each at its type's best time, than at the unit's own.

    The rates come from the neighbours without the unit itself, since the fitted curves have
    already been stretched to cover it.
    """
    n, cells = fit.posterior.shape
    roots = table.sqrt()
    shares = divide_rows(roots, roots.sum(axis=1))
    cell = (rank_shares(fit.places.round(9)) * cells).astype(np.intp)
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


def units_in_use(table: Matrix, fit: Fit) -> Floats:
    """Per type, the number of units in whose time it is in use."""
    units_in_cell = fit.posterior.sum(axis=0)
    occupied = units_in_cell > 0.01 * units_in_cell.mean()
    in_use = fit.shares >= _IN_USE * fit.shares[:, occupied].max(axis=1, keepdims=True)
    # A rare type's curve is vague. It cannot be said to last beyond its first and last find.
    place = fit.places.round(9)
    by_type, rising = sparse.csc_array(table), np.sort(place)
    first = np.minimum.reduceat(place[by_type.indices], by_type.indptr[:-1])
    last = np.maximum.reduceat(place[by_type.indices], by_type.indptr[:-1])
    attested = np.searchsorted(rising, last, "right") - np.searchsorted(rising, first)
    return np.asarray(np.minimum(in_use @ units_in_cell, attested))
