"""From an order that is right at large, the fit in earnest, by the model that suits the data."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from ....kernel._types import Floats, Ints, Matrix
from ._axis import SHARPEST, Axis, falling
from ._counts import Counts
from ._entries import Distances, Entries
from ._links import are_counts, typical_span
from ._points import Points
from ._prepare import off_diagonal
from ._starts import ranks_of
from ._values import Values

#: Why the intervals and supports may be too sure.
Caveat = Literal["shared noise", "broad factors", "clusters"]

_CELLS = (64, 128, 256)
_MOST_CHANCES = 3_000_000  # units times cells
_MOST_POINTS = 1_500  # units of a sparse matrix that may be made dense
_STEPS = 8
_MANY_UNITS, _MANY_ENTRIES = 1_000, 100
_SHARP = 1.5 * SHARPEST  # a spread that the cells limit more than the data do
_SHARED = 4.0  # the variance of a row's smooth sums, over that of independent noise
_POISSON = 0.6  # the dispersion that Poisson counts show, once the fit has followed their noise
_STEADY = 0.4  # and that of whole numbers that are no counts, such as ratings
_ON_CURVE = 0.7  # the share of the belief that goes to `Points`, where noise is shared


class Refined(NamedTuple):
    axis: Axis
    posterior: Floats
    places: Floats
    doubts: tuple[Caveat, ...] = ()


def by_links(links: Matrix, rank: Ints, circular: bool) -> Refined:
    """The fit of the links alone, in as many cells as the evidence calls for."""
    n = len(rank)
    choices = [c for c in _CELLS if c <= max(n // 2, _CELLS[1]) and c * n <= _MOST_CHANCES]
    choices, wanted = choices or [_CELLS[0]], 2 * n / typical_span(links, rank, circular)
    axis = Axis(next((cells for cells in choices if cells >= wanted), choices[-1]), circular)
    model, steps = Counts(links, axis), _steps(links)
    posterior = axis.fitted(axis.around((rank + 0.5) / n), steps, model)
    dispersion = max(model.measured_dispersion(posterior) / _POISSON, 1.0)
    if axis.spread(posterior) < 2 * _SHARP and axis.cells < choices[-1]:
        places, axis = axis.places(posterior), Axis(choices[-1], circular)
        posterior = axis.around(places, 1.5)
    posterior = axis.fitted(posterior, steps // 2, Counts(links, axis, dispersion))
    return Refined(axis, posterior, axis.places(posterior))


def by_entries(F: Matrix, links: Matrix, rough: Refined) -> Refined:
    """The fit of the entries themselves, which starts from that of the links."""
    if not sparse.issparse(F) or not are_counts(F):
        return _of_values(F, links, rough)
    if F.data.max() == 1:
        return rough
    axis, model = rough.axis, Counts(F.astype(np.float32), rough.axis)
    posterior = axis.fitted(rough.posterior, _steps(F), model)
    dispersion = model.measured_dispersion(posterior)
    if dispersion < _STEADY and F.nnz > F.shape[0] ** 2 / 2:
        return _of_values(F.toarray(), links, rough)
    model.dispersion = max(dispersion / _POISSON, 1.0)
    posterior = axis.fitted(posterior, _steps(F) // 2, model)
    fine = Refined(axis, posterior, axis.places(posterior))
    if F.shape[0] <= _MOST_POINTS:
        counts, rates = F.toarray(), model.rates(posterior)
        if Entries(counts).shared((counts - rates) / np.sqrt(rates + 0.1)):
            return _on_curve(np.sqrt(counts / np.outer(model.strength, model.strength)), fine)
    return fine


def likelihood_of_values(F: Floats, axis: Axis, rank: Ints) -> float:
    """The mean log-density of a dense matrix's entries, with its units evenly spaced."""
    entries, posterior = Entries(F), axis.around((rank + 0.5) / len(F))
    return _on_best_scale(entries, entries.counted, axis, posterior)[0].likelihood


def _of_values(F: Matrix, links: Matrix, rough: Refined) -> Refined:
    axis, entries = rough.axis, Entries(F)
    trust, others = entries.counted, []
    if entries.is_sparse:  # which pairs have an entry is evidence too
        trust = _trust(entries, axis, rough.posterior)
        others.append(Counts(entries.matrix(entries.counted), axis))
    model, values = _on_best_scale(entries, trust, axis, rough.posterior)
    if (
        values is entries.values
        and entries.is_sparse
        and entries.units <= _MOST_POINTS
        and _has_every_neighbour(entries, rough)
    ):
        return _of_values(F.toarray(), links, rough)
    posterior = axis.fitted(rough.posterior, _steps(F) - 2, model, *others)
    is_sharp = axis.spread(posterior) < _SHARP
    places = model.polished(posterior, _steps(F) // 2) if is_sharp else axis.places(posterior)
    sharing = model.sharing(posterior)
    if sharing < _SHARED and not entries.shared(model.scores * trust):
        model.dispersion = max(sharing, 1.0)
        posterior = axis.fitted(posterior, 2, model, *others)
        return Refined(axis, posterior, places if is_sharp else axis.places(posterior))
    if not entries.is_sparse and model.tails > 2:
        return _on_curve(values, rough)
    if entries.units <= _MOST_POINTS:
        return _on_curve(links.toarray().astype(float), rough)
    return rough._replace(doubts=("shared noise",))


def _steps(F: Matrix) -> int:
    """With very many entries to a unit, a fit settles sooner."""
    is_rich = F.shape[0] > _MANY_UNITS and F.size > _MANY_ENTRIES * F.shape[0]
    return _STEPS // 2 if is_rich else _STEPS


def _on_curve(F: Floats, rough: Refined) -> Refined:
    axis, model = rough.axis, Points(F, rough.axis)
    posterior = axis.fitted(rough.posterior, 5, model)
    posterior = _ON_CURVE * posterior + (1 - _ON_CURVE) * rough.posterior
    return Refined(axis, posterior, axis.places(posterior))


def _has_every_neighbour(entries: Entries, rough: Refined) -> bool:
    """If so, a pair without an entry is not unknown, but too far apart to have one."""
    rank = ranks_of(rough.places)
    return bool((rank[entries.row] - rank[entries.column] == 1).sum() > 0.9 * (len(rank) - 1))


def _trust(entries: Entries, axis: Axis, posterior: Floats) -> Floats:
    """Where far units are seldom linked, those links are false, and so are as many nearer ones."""
    seen = Distances(entries, axis, axis.places(posterior))
    mass = posterior.sum(axis=0)
    pairs = axis.by_distance(np.outer(mass, mass))
    rate = falling(seen.total(entries.counted), pairs) + 1e-12
    far = rate[np.searchsorted(pairs.cumsum(), pairs.sum() * 0.6)]
    return seen.read((1 - far / rate).clip(0.01)) if rate[0] > 4 * far else entries.counted


def _on_best_scale(
    entries: Entries, trust: Floats, axis: Axis, posterior: Floats
) -> tuple[Values, Floats]:
    """The model of the values, or of their logs if the noise is in proportion to them."""
    plain = Values(entries, entries.values, trust, axis, posterior)
    own = entries.values if entries.is_sparse else off_diagonal(entries.values)
    least, middle = own.min(), np.median(own)
    if least < 0 or np.mean(own == 0) > 0.1 or own.mean() < 1.1 * middle:
        return plain, entries.values
    logs = np.log(entries.values.clip(own.min(where=own > 0, initial=np.inf) / 2))
    logged = Values(entries, logs, trust, axis, posterior)
    logged.likelihood -= float(np.average(logs, weights=trust))  # as a density of the values
    if logged.likelihood > plain.likelihood:
        return logged, logs
    return plain, entries.values
