"""The fit of one connected group: try several starts, and fit the likeliest in earnest."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from scipy import linalg, sparse

from ...._progress import Progress
from ....engine._threads import one_thread
from ....kernel._types import Floats, Ints, Matrix
from .._posterior import rank_shares
from ._axis import Axis

#: Why the intervals and supports may be too sure.
Doubt = Literal["shared noise", "broad factors", "clusters"]

_CELLS = 64


class LatentFit(NamedTuple):
    posterior: Floats  #: units × cells: the chance that the unit lies in that cell
    places: Floats  #: per unit, between 0 and 1, to sort by
    misfits: Floats  #: per unit; larger is worse
    twin: Ints  #: per unit, a number that it shares with those that cannot be told from it
    doubts: tuple[Doubt, ...] = ()


@one_thread()
def fit(F: Matrix, circular: bool, progress: Progress) -> LatentFit:
    """Fit a symmetric similarity whose units are connected. Its diagonal is ignored."""
    n, axis = F.shape[0], Axis(_CELLS, circular)
    values = F.toarray() if sparse.issparse(F) else F
    off = ~np.eye(n, dtype=bool)
    if n < 3 or not np.ptp(values[off]):
        even = np.full((n, _CELLS), 1 / _CELLS)
        return LatentFit(even, np.full(n, 0.5), np.zeros(n), np.zeros(n, np.intp))
    links = (values - np.quantile(values[off], 0.5 if n > 8 else 0)).clip(0) * off
    links = links if links.any() else (values - values[off].min()) * off
    links /= links[links > 0].mean()
    graph = links + 0.05 * links.mean()
    degree = np.diag(graph.sum(axis=1))
    axes = linalg.eigh(degree - graph, degree, subset_by_index=[1, 2])[1]
    start = np.arctan2(*axes.T) if circular else axes[:, 0]
    posterior, strength, total = axis.around(rank_shares(start)), np.ones(n), links.sum(axis=1)
    for step in range(20):
        present = posterior * strength[:, None]
        seen, others = links @ posterior, present.sum(axis=0) - present
        curve = axis.falling(posterior.T @ seen, present.T @ others)
        curve = curve.clip(1e-3 * curve.mean())
        expected = others @ curve
        strength = (total + 1) / ((posterior * expected).sum(axis=1) + 1)
        evidence = seen @ np.log(curve) - total[:, None] * np.log(expected)
        posterior = 0.3 * posterior + 0.7 * axis.posterior(evidence)
        progress((step + 1) / 20)
    loss = -(posterior * evidence).sum(axis=1) / (total + 1e-9)
    return LatentFit(posterior, axis.places(posterior), loss - loss.min(), np.arange(n))


def looks_circular(F: Matrix, progress: Progress) -> bool:
    """Whether the two ends of the order are as alike as neighbours elsewhere."""
    n = F.shape[0]
    if n < 5:
        return False
    order = np.argsort(fit(F, True, progress).places)
    values = (F.toarray() if sparse.issparse(F) else F)[np.ix_(order, order)]
    values = values - np.median(values)
    reach, unit = np.arange(1, max(n // 20, 1) + 1), np.arange(n)
    across = np.array([values[np.ix_((k - reach) % n, (k + reach - 1) % n)].sum() for k in unit])
    return bool(across.min() > 0.3 * np.median(across) > 0)
