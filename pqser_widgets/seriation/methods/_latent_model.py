"""The latent model of a whole similarity: each connected group has an axis of its own."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from ..._progress import Progress, stage
from ...engine._criteria import reordered
from ...kernel._types import Floats, Ints, Matrix
from ...kernel._validate import off_diagonal_range
from .._similarity import check_similarity_size, divide_rows
from ._model import Belief, Group, Model
from ._posterior import rank_shares
from ._sorting import SortInput, connected_groups
from .latent._fit import LatentFit, examined, fit, looks_circular

_NO_PAIRS = np.empty((0, 2), np.intp)
_UNORDERED = np.full((1, 2), 0.5)  # the posterior of a unit that could be anywhere


class LatentModel(Model):
    method, title = "latent", "the latent model"

    def __init__(self, data: SortInput, progress: Progress) -> None:
        self._F, self._circular = _similarity(data, stage(progress, 0, 0.1)), data.circular
        floor = off_diagonal_range(self._F)[0] if len(data.placed) > 1 else 0.0
        parts = connected_groups(self._F, data.placed, floor)
        self.floor = 0.0 if data.kind == "dissimilarity" else floor
        self._number(parts, data.unplaced)
        self.groups = [Group(units, _NO_PAIRS, np.empty(0)) for units in parts]
        self._fits: list[LatentFit] = []
        fitting, done = stage(progress, 0.1, 1), 0
        for units in parts:
            share = done / len(data.placed), (done + len(units)) / len(data.placed)
            self._fits.append(self._fit(units, stage(fitting, *share)))
            self.places[units] = self._fits[-1].places
            done += len(units)

    @cached_property
    def _examined(self) -> list[LatentFit]:
        """The order does not wait for this."""
        return [
            examined(self._among(group.units), found, self._circular)
            if len(group.units) > 2
            else found
            for group, found in zip(self.groups, self._fits, strict=True)
        ]

    @property
    def doubts(self) -> tuple[str, ...]:
        return self._examined[0].doubts if self.groups else ()

    @cached_property
    def beliefs(self) -> list[Belief]:
        return [
            Belief(
                _cut_open(found) if self._circular else found.posterior.astype(float), found.twin
            )
            for found in self._examined
        ]

    @cached_property
    def misfits(self) -> Floats:
        scores = np.full(len(self.places), np.nan)
        for group, found in zip(self.groups, self._fits, strict=True):
            scores[group.units] = found.misfits
        return scores

    def may_be_clusters(self, phases: int) -> bool:
        return phases <= 2 or "clusters" in self.doubts

    def misses_a_ring(self, progress: Progress) -> bool:
        """Whether the largest group was fitted as a line, and looks like a ring."""
        return not self._circular and looks_circular(self.largest_similarity(), progress)

    def largest_similarity(self) -> Matrix:
        """What the largest group was fitted to."""
        return self._among(self.groups[0].units)

    def _among(self, units: Ints) -> Matrix:
        return self._F if len(units) == self._F.shape[0] else reordered(self._F, units)

    def _fit(self, units: Ints, progress: Progress) -> LatentFit:
        n = len(units)
        if n < 3:
            anywhere = _UNORDERED.repeat(n, axis=0)
            return LatentFit(anywhere, np.full(n, 0.5), np.zeros(n), np.zeros(n, np.intp))
        F = self._among(units)
        found = fit(F, self._circular, progress)
        # The data give no direction. This one does not depend on the order of the rows.
        strength = F.sum(axis=1) - F.diagonal()
        if (strength - strength.mean()) @ rank_shares(found.places.round(9)) < 0:
            return found._replace(posterior=found.posterior[:, ::-1], places=1 - found.places)
        return found


def _similarity(data: SortInput, progress: Progress) -> Matrix:
    """For counts, unless the user has chosen another, it is √2 less the Hellinger distance.

    Square roots of the proportions keep a few abundant types from deciding the order.
    """
    if not data.takes_hellinger:
        return data.exact_similarity(progress)
    check_similarity_size(data.values)
    roots = divide_rows(data.values, data.values.sum(axis=1)) ** 0.5
    F = roots @ roots.T
    overlap = F.data if sparse.issparse(F) else F
    overlap[:] = 2**0.5 - np.sqrt(2 - 2 * overlap.round(14).clip(max=1))
    return F


def _cut_open(found: LatentFit) -> Floats:
    """A ring's posterior as a line's. What lies just beyond the cut counts as lying at it."""
    cells = found.posterior.shape[1]
    away = (np.arange(cells) + 0.5) / cells - found.places[:, None]
    posterior = np.where(abs(away) > 0.5, 0.0, found.posterior.astype(float))
    posterior[:, 0] += (found.posterior * (away > 0.5)).sum(axis=1)
    posterior[:, -1] += (found.posterior * (away < -0.5)).sum(axis=1)
    return posterior
