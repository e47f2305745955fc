"""Leaving out rare types and poor units, as is usual before a seriation."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..kernel._types import Bools, Matrix


def too_sparse(table: Matrix, least: int) -> tuple[Bools, Bools]:
    """Which units and types must go, so that each that stays has ``least`` of the other.

    Leaving out a type can make a unit poor, and the other way round, so it is repeated.
    """
    found = sparse.csr_array(table != 0, dtype=np.int64)
    units, types = np.ones(found.shape[0], bool), np.ones(found.shape[1], bool)
    while True:
        rich, common = units & (found @ types >= least), types & (units @ found >= least)
        if rich.sum() == units.sum() and common.sum() == types.sum():
            return ~units, ~types
        units, types = rich, common
