"""`Seriation.ca`: the coordinates of the scatter plot of correspondence analysis."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..engine._groups import inverse
from ..kernel._types import Floats, Ints
from ..kernel._validate import as_integer
from ._axes import leading_axes, type_means
from ._canonical import Canonical


class Coordinates(NamedTuple):
    """Principal coordinates, with a column per axis from 1. What has no finds has NaN."""

    units: pd.DataFrame
    types: pd.DataFrame
    inertia: pd.Series  #: each axis's share of the table's inertia


def coordinates(
    data: Canonical, rows: pd.Index, columns: pd.Index, order: Ints, axes: int
) -> Coordinates:
    """The first ``axes`` axes, or all that the table has. The first rises along ``order``."""
    count = min(as_integer(axes, "axes", 1, 10**9), max(min(data.table.shape) - 1, 1))
    found = leading_axes(data.table, count)
    standard = found.units * _signs(found.units, inverse(order)[data.units])
    names = pd.RangeIndex(1, count + 1, name="axis")
    units, types = np.full((len(rows), count), np.nan), np.full((len(columns), count), np.nan)
    units[data.units] = standard * np.sqrt(found.inertia)
    types[data.types] = type_means(data.table, standard)
    shares = found.inertia / found.total if found.inertia.any() else found.inertia
    return Coordinates(
        pd.DataFrame(units, rows, names),
        pd.DataFrame(types, columns, names),
        pd.Series(shares, names, name="inertia"),
    )


def _signs(scores: Floats, position: Ints) -> Floats:
    """The first axis follows the order. The others point to their farthest units."""
    trend = (scores**3).sum(axis=0)
    trend[0] = (position - position.mean()) @ scores[:, 0]
    return np.where(trend < 0, -1.0, 1.0)
