"""What the finds say of the constraints: whether they give a direction, and which they deny."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....engine._groups import inverse
from ....kernel._types import Floats, Ints
from ..._constraints import obeying
from .._model import Model, OrderedGroup
from ._em import log_support

_SETTLED = 0.9  # the chance that the direction is right
_DENIED = 0.01  # the chance that the finds give a pair


def undirected_groups(model: Model, order: Ints) -> Ints:
    """The groups that could as well run the other way, in spite of any pairs within them.

    A true pair of units that the finds cannot tell apart turns the order by the toss of a coin.
    """
    numbers = []
    for number, run, pairs, holds in _runs(model, order):
        odds = log_support(holds) - log_support(1 - holds)
        if odds < np.log(_SETTLED / (1 - _SETTLED)) and _may_turn(run.units, pairs):
            numbers.append(number)
    return np.sort(np.array(numbers, np.intp))


def denied_pairs(model: Model, order: Ints) -> Ints:
    """The pairs whose units the finds clearly put the other way round, the clearest first."""
    _, _, pairs, holds = zip(*_runs(model, order), strict=True)
    chances = np.concatenate(holds)
    return np.asarray(np.concatenate(pairs)[np.argsort(chances)[: (chances < _DENIED).sum()]])


def _runs(model: Model, order: Ints) -> Iterator[tuple[int, OrderedGroup, Ints, Floats]]:
    """Per group: its number, run and pairs, and each pair's chance if time runs along ``order``."""
    for run in model.runs(order):
        number = int(model.group_of[run.units[0]])
        group = model.groups[number]
        holds = 1 - group.holds if run.backwards else group.holds
        yield number, run, group.units[group.pairs], holds


def _may_turn(units: Ints, pairs: Ints) -> bool:
    """Whether, turned round and then made to obey the pairs, the units still run backwards."""
    rank, by_unit = np.arange(len(units)), np.argsort(units)
    places = by_unit[np.searchsorted(units[by_unit], pairs)]
    return bool((rank - rank.mean()) @ inverse(obeying(places, rank[::-1])) < 0)
