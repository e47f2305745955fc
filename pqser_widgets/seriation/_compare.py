"""`compare`: every method that applies, and orders of the user's, by the same criteria."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._linkage import similarity_of_twins
from ._options import AUTO
from ._result import Seriation, state_of
from ._seriate import as_seriation, rerun
from .methods._registry import METHODS
from .methods.latent._search import agreement


def compare(
    data: Any, orders: Mapping[Hashable, Any] | None = None, **options: Any
) -> pd.DataFrame:
    """Seriate by every method that applies, and measure each order on the same similarity.

    Parameters
    ----------
    data, **options
        As for `seriate`, without ``method``. A method that cannot take the data, their size or the
        options gets no row, and ``attrs["left_out"]`` says why.
    orders : mapping, optional
        More rows, by name. Each is a `Seriation`, a sequence of row positions, or else of labels.

    Returns
    -------
    DataFrame
        ``two_sum``, ``conflicts`` (anti-Robinson events) and ``path_length`` (the sum of the
        dissimilarities between neighbours), for which low is good. ``agreement`` is the size of
        the rank correlation with the order of ``method="auto"``, from 0 to 1. No criterion says
        which order is true: the spectral sort aims at the first, and clustering at the third.

    Examples
    --------
    >>> table = pq.compare(pq.datasets.bornholm(), {"as given": range(11)})
    >>> table.index.tolist()
    ['spectral', 'ca', 'unimodal', 'latent', 'cluster', 'as given']
    >>> float(table.loc["spectral", "two_sum"])
    506.0
    """
    if "method" in options:
        raise TypeError("compare() runs every method that applies, so it takes no method=")
    if not isinstance(orders, Mapping | None):
        raise TypeError('orders must map names to orders, such as {"mine": order}')
    if taken := [name for name in orders or () if name in METHODS]:
        raise ValueError(f'orders: "{taken[0]}" is the name of a method; choose another')
    auto = as_seriation(data, method=AUTO, **options)
    own = {name: _under(auto, name, order) for name, order in (orders or {}).items()}
    results: dict[Hashable, Seriation] = {}
    left_out = {}
    for name in METHODS:
        try:
            found = auto if name == auto.method else rerun(auto, method=name)
        except ValueError as refusal:
            left_out[name] = str(refusal)
        else:
            results[name] = auto.with_order(found.order)
    rows = {name: _measured(result, auto) for name, result in (results | own).items()}
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="order", tupleize_cols=False))
    table.attrs["left_out"] = left_out
    return table


def _under(result: Seriation, name: Hashable, order: Any) -> Seriation:
    try:
        if isinstance(order, Seriation):
            is_alike = state_of(order).rows.equals(state_of(result).rows)
            order = order.order if is_alike else order.labels
            return result.with_order(order) if is_alike else result.with_order(labels=order)
        order = list(order)
        if set(order) == set(range(len(result.order))):
            return result.with_order(order)
        return result.with_order(labels=order)
    except (TypeError, ValueError) as error:
        raise type(error)(f"orders[{name!r}]: {error}") from None


def _measured(result: Seriation, auto: Seriation) -> dict[str, float]:
    state, order = state_of(result), result.order
    F, is_ring = state.exact_similarity(), state.options.circular
    stops = np.append(order, order[0]) if is_ring and len(order) > 2 else order
    steps = similarity_of_twins(F) - F[stops[:-1], stops[1:]] if len(order) > 1 else np.zeros(1)
    alike = agreement(state.position, state_of(auto).position, is_ring) if len(order) > 1 else 1.0
    return {
        "two_sum": result.criteria["two_sum"],
        "conflicts": result.criteria["ar_events"],
        "path_length": float(steps.sum()),
        "agreement": round(alike, 12),
    }
