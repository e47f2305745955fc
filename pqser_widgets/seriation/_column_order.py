"""The order of a table's columns that goes with an order of its rows."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..kernel._types import Floats, Ints
from ._measures import measure_of
from ._similarity import divide_rows, is_binary
from ._state import State


def column_order(state: State) -> Ints:
    """By the mean place of each column's weight. Columns that have none go last."""
    if state.options.kind != "table":
        return state.order.copy()
    values, weights = state.values, abs(state.values)
    place: Floats | Ints = state.position
    if measure_of(state.options.similarity).of_measurements and not sparse.issparse(values):
        weights = (values - values.mean(axis=0)).clip(0)
    elif state.method.gives_ca_scores and state.in_tree and state.group_count == 1:
        place = np.nan_to_num(state.scores)  # which gives the types' own first axis
    elif not is_binary(weights):
        weights = divide_rows(weights, weights.sum(axis=1))  # or large samples would decide
    totals = weights.sum(axis=0)
    mean = np.divide(place @ weights, totals, np.full(len(totals), np.inf), where=totals > 0)
    return np.argsort(mean.round(9), kind="stable")
