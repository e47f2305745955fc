"""The fit of one connected group: search for the order at large, then fit it in earnest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...._progress import Progress, stage
from ....engine._groups import inverse
from ....engine._threads import one_thread
from ....kernel._types import Floats, Ints, Matrix
from ._axis import Axis
from ._clusters import unordered_clusters
from ._counts import Counts
from ._factors import has_broad_factors
from ._links import Links, crossing, spans, typical_span
from ._prepare import part_of, prepared
from ._refine import Caveat, Refined, by_entries, by_links
from ._search import gain, is_long, search
from ._small import likeliest
from ._starts import ranks_of

_STRETCH = 60  # typical links to a stretch of a long sequence
_CLOSED = 0.22  # of the usual weight of the links across a cut, the least that a ring has
_LEAST_STRETCH = 240  # units


class LatentFit(NamedTuple):
    posterior: Floats  #: units × cells: the chance that the unit lies in that cell
    places: Floats  #: per unit, between 0 and 1, to sort by
    misfits: Floats  #: per unit; larger is worse
    twin: Ints  #: per unit, a number that it shares with those that cannot be told from it
    doubts: tuple[Caveat, ...] = ()


@one_thread()
def fit(F: Matrix, circular: bool, progress: Progress) -> LatentFit:
    """Fit a symmetric similarity whose units are connected. Its diagonal is ignored.

    A ring comes cut at its weakest place.
    """
    F, row = prepared(F)
    n = F.shape[0]
    if n < 3:
        places = (row + 0.5) / n
        return LatentFit(
            Axis(64, False).around(places, 1 if n > 1 else np.inf), places, 0.0 * row, row
        )
    links = Links(F)
    rank = search(links, circular, stage(progress, 0, 0.5))[0].rank
    found = by_links(links.wide, rank, circular)
    progress(0.6)
    if is_long(links.wide, rank, circular):
        found = _by_stretches(F, links, rank, found, stage(progress, 0.6, 1))
    else:
        found = likeliest(F, links.wide, found, by_entries(F, links.wide, found))
    misfits = Counts(links.wide, found.axis).misfits(found.posterior)
    posterior, places = _cut_open(found, links) if circular else (found.posterior, found.places)
    progress(1.0)
    places = (ranks_of(places) + 0.5) / n
    return LatentFit(posterior[row].astype(float), places[row], misfits[row], row, found.doubts)


@one_thread()
def examined(F: Matrix, found: LatentFit, circular: bool) -> LatentFit:
    """``found``, less sure where it has ordered mere clusters or factors. The places stay."""
    given, (F, row) = F, prepared(F)
    if F.shape[0] < 3:
        return found
    places = np.empty(F.shape[0])
    places[row] = found.places
    posterior, twin, doubts = found.posterior.copy(), found.twin.copy(), found.doubts
    for cluster in unordered_clusters(F, Links(F).few, ranks_of(places), circular):
        units = np.flatnonzero(np.isin(row, cluster))
        posterior[units], twin[units] = posterior[units].mean(axis=0), twin[units[0]]
        doubts = ("clusters",)
    if has_broad_factors(given, found.places):
        doubts = ("broad factors",)
    return found._replace(posterior=posterior, twin=twin, doubts=doubts)


def _by_stretches(
    F: Matrix, links: Links, rank: Ints, whole: Refined, progress: Progress
) -> Refined:
    """Fit overlapping stretches, each in cells of its own, and keep the middle half of each."""
    n, circular = len(rank), whole.axis.circular
    quarter = max(_STRETCH * typical_span(links.wide, rank, circular), _LEAST_STRETCH) // 4
    quarter = min(quarter, n // 5)
    # A stretch cannot bring back a unit that is far from its place. The fit of the whole has.
    coarse = ranks_of(whole.places)
    is_stray = whole.axis.distance((coarse - rank) * whole.axis.cells / n) > 2
    order, places = np.argsort(np.where(is_stray, coarse, rank), kind="stable"), np.empty(n)
    for start in range(0, n, 2 * quarter):
        held = np.arange(start - quarter, start + 3 * quarter)
        held = held if circular else held[(held >= 0) & (held < n)]
        units, found = order[held % n], held
        if (own := part_of(links.wide, units)).nnz:
            rough = by_links(own, np.arange(len(held)), False)
            found = held[ranks_of(by_entries(part_of(F, units), own, rough).places)]
        kept = (held >= start) & (held < min(start + 2 * quarter, n))
        places[units[kept]] = found[kept] % n / n
        progress(start / n)
    return whole._replace(places=places)


def _cut_open(ring: Refined, links: Links) -> tuple[Floats, Floats]:
    """The posterior and the places, counted from where the fewest short links cross."""
    rank, cells = ranks_of(ring.places), ring.axis.cells
    n, span = len(rank), typical_span(links.wide, rank, True)
    cut = int(crossing(links.wide, rank, min(2 * span, (n - 1) // 2)).round(5).argmin())
    before, after = ring.axis.places(ring.posterior[inverse(rank)[[cut - 1, cut]]])
    middle = before + ((after - before + 0.25) % 1 - 0.25) / 2
    posterior, places = (
        np.roll(ring.posterior, -round(middle * cells), axis=1),
        (rank - cut) % n / n,
    )
    # What lies just across the cut is next to a unit's own end, and not at the far one.
    for end, own, across in (
        (0, places < 0.25, slice(-cells // 4, None)),
        (-1, places > 0.75, slice(cells // 4)),
    ):
        posterior[own, end] += posterior[own, across].sum(axis=1)
        posterior[own, across] = 0
    return posterior, places


@one_thread()
def looks_circular(F: Matrix, progress: Progress) -> bool:
    """Whether the best ring explains the links better than it does when cut at its weakest."""
    F = prepared(F).F
    n = F.shape[0]
    if n < 5:
        return False
    links = Links(F)
    rank = search(links, True, progress)[0].rank
    reach = min(2 * typical_span(links.wide, rank, True), (n - 1) // 2)
    across, is_far = crossing(links.wide, rank, reach), spans(links.wide, rank, True) > 0.3 * n
    # Clusters have stray links between any two, which close a ring too.
    stray = links.wide.data[is_far].sum() / (0.4 * n * n) * reach * (reach + 1) / 2
    if across.min() - stray <= _CLOSED * (np.median(across) - stray):
        return False
    return gain(links.wide, rank, True) > gain(links.wide, (rank - across.argmin()) % n, False)
