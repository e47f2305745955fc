"""The search for the right order at large: a short fit from each start, and the likeliest wins."""

from __future__ import annotations

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...._progress import Progress
from ....engine._groups import inverse
from ....kernel._types import Ints, Matrix
from ._axis import Axis, falling
from ._counts import Counts
from ._links import Links, spans, typical_span
from ._repair import rejoined
from ._starts import ranks_of, starts

_LONG = 150  # typical links, end to end
_REPAIRS = 4
_SCORE = attrgetter("score")
_CELLS = (48, 128)
_STEPS = 8
_SAME = 0.98  # the agreement above which two starts lead to one fit


class Trial(NamedTuple):
    score: float
    rank: Ints


def search(links: Links, circular: bool, progress: Progress) -> list[Trial]:
    """The trials, from the best down."""
    distinct: list[Ints] = []
    for k, start in enumerate(starts(links.wide, links.near, circular)):
        is_new = all(agreement(start, other, circular) < _SAME for other in distinct)
        if is_new or is_long(links.wide, start, circular):
            distinct.append(start)
        progress(0.6 * (1 - 0.8**k))
    n = len(distinct[0])
    length = n / min(typical_span(links.wide, start, circular) for start in distinct)
    axis = Axis(_CELLS[length > _CELLS[0]], circular)

    def tried(start: Ints) -> Trial:
        ranks = [start]
        if length <= _LONG:
            posterior = axis.fitted(
                axis.around((start + 0.5) / n), _STEPS, Counts(links.wide, axis)
            )
            ranks.append(ranks_of(axis.places(posterior)))
        return max((Trial(_score(links, rank, circular), rank) for rank in ranks), key=_SCORE)

    trials = []
    for k, start in enumerate(distinct):
        trials.append(tried(start))
        progress(0.6 + 0.3 * (k + 1) / len(distinct))
    for _ in range(_REPAIRS):
        best = max(trials, key=_SCORE)
        if (repaired := rejoined(links.near, best.rank, circular)) is None:
            break
        trials.append(tried(repaired))
        if trials[-1].score <= best.score:
            break
    return sorted(trials, key=_SCORE, reverse=True)


def is_long(links: Matrix, rank: Ints, circular: bool) -> bool:
    """Whether a link is too short a part of the sequence for any cells to show."""
    return len(rank) > _LONG * typical_span(links, rank, circular)


def agreement(one: Ints, other: Ints, circular: bool) -> float:
    """Between two sets of ranks, from 0 to 1, whatever their directions and turns."""
    if not circular:
        return float(abs(np.corrcoef(one, other)[0, 1]))
    turn = 2j * np.pi / len(one)
    return float(max(abs(np.exp(turn * (one + way * other)).mean()) for way in (1, -1)))


def _score(links: Links, rank: Ints, circular: bool) -> float:
    return sum(gain(graph, rank, circular) for graph in (links.wide, links.near))


def gain(graph: Matrix, rank: Ints, circular: bool) -> float:
    """How much likelier a link is if its rate falls with the ranks between its units, in nats."""
    n, degree = len(rank), graph.sum(axis=1).astype(float)[inverse(rank)]
    pairs = np.fft.irfft(abs(np.fft.rfft(degree, 2 * n)) ** 2)[:n].clip(0)
    apart = np.arange(n)
    pairs = np.bincount(np.minimum(apart, n - apart) if circular else apart, pairs, n)[1:]
    seen = np.bincount(spans(graph, rank, circular), graph.data, n)[1:].astype(float)
    seen, pairs = seen / seen.sum(), pairs / pairs.sum()
    return float(seen @ np.log(falling(seen, pairs) + 1e-9))
