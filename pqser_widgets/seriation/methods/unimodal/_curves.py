"""The curves from which each type's rise and fall is chosen.

Time runs from 0 to 1 in equal cells. A fixed set of curves makes the fit a few matrix products,
and lets it average over every curve that a rare type may have, where an optimiser would pick one.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ....kernel._types import Floats, Ints

_FLOORS = (0.003, 0.03, 0.2)  # the share of a type's finds that turn up at any time, as heirlooms
_NARROWEST = 1.2  # in cells
_WIDEST = 0.6  # as a share of all time
_WIDTH_STEP = 1.65


class Curves(NamedTuple):
    values: Floats  #: curves × cells, each with a mean of 1
    logs: Floats
    traits: Ints  #: three rows, which number each curve's width, floor and skew

    def log_prior(self, usage: Floats | None = None) -> Floats:
        """Favour the widths, floors and skews that the table's types have made most use of."""
        usage = np.zeros(len(self.values)) if usage is None else usage
        width = self.traits[0]
        shares = [np.log(np.bincount(trait, usage) + 0.5)[trait] for trait in self.traits]
        logs = sum(shares) - np.log(np.bincount(width))[width]
        return np.asarray(logs - np.log(np.exp(logs).sum()), np.float32)


def cell_times(cells: int) -> Floats:
    return (np.arange(cells) + 0.5) / cells


@cache
def curves_on(cells: int, skewed: bool) -> Curves:
    """Bell curves of every width and peak. ``skewed`` adds those with a long tail on one side."""
    narrowest = _NARROWEST / cells
    count = 1 + round(np.log(_WIDEST / narrowest) / np.log(_WIDTH_STEP))
    values, traits = [], []
    for w, width in enumerate(np.geomspace(narrowest, _WIDEST, count)):
        reach = min(1.5 * width, 0.5)  # a type may peak before the first unit or after the last
        peaks = np.linspace(-reach, 1 + reach, int((1 + 2 * reach) / min(0.7 * width, 0.12)) + 1)
        age = (cell_times(cells) - peaks[:, None]) / width
        shapes = [np.exp(-(age**2) / 2), *([_tailed(age), _tailed(-age)] if skewed else [])]
        for s, shape in enumerate(shapes):
            for f, floor in enumerate(_FLOORS):
                values.append((1 - floor) * shape / shape.mean(axis=1, keepdims=True) + floor)
                traits += [(w, f, s)] * len(peaks)
    stacked = np.vstack(values).astype(np.float32)
    return Curves(stacked, np.log(stacked), np.array(traits).T)


def _tailed(age: Floats) -> Floats:
    """A quick rise and a slow fall, as when old finds linger in later deposits."""
    return np.exp(np.where(age < 0, -2 * age**2, 0.5 - np.sqrt(0.25 + age**2)))
