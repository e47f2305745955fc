"""`Seriation.stability`: ranks drawn from the model, or found again on resampled tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .._progress import Progress, stage
from ..engine._groups import inverse
from ..engine._memory import check_memory
from ..kernel._types import Floats, Ints
from ..kernel._validate import as_choice, as_integer
from ._bootstrap import REDRAW, bootstrap_ranks, intervals
from ._constraints import broken, obeying
from ._phases import as_level
from ._similarity import entries, is_binary, is_whole
from ._state import State
from .methods._model import Model

#: The most ranks to keep: replicates times units.
MAX_RANKS = 100_000_000
_RANK_BYTES = 12  # as drawn, along the order, and sorted
_WHOLE = 0.8  # the least share of whole numbers among the entries of a table of counts


def stability_frame(
    state: State, n: int, seed: int | None, level: float, resample: str, progress: Progress
) -> pd.DataFrame:
    """A row per position of the order. ``attrs`` records how the intervals were made."""
    order = state.order
    n = as_integer(n, "n, the number of replicates,", 1, MAX_RANKS // len(order))
    level = as_level(level, 0.95)
    as_choice(resample, "resample", ("auto", *REDRAW, "model"))
    if not len(state.placed):
        raise ValueError("the table has no finds to resample")
    check_memory(_RANK_BYTES * n * len(order), f"keeping {n:,} replicates", "pass a lower n")
    resample, rng = _choose(state, resample), np.random.default_rng(seed)
    if resample == "model":
        model = state.analysis.model(stage(progress, 0, 0.8))
        ranks = _drawn_ranks(model, order, n, rng, stage(progress, 0.8, 1))
    else:
        ranks = _resampled_ranks(state, n, resample, rng, progress)
    _obey(state.obeyed_pairs, ranks, state.position)
    low, high, placed = intervals(ranks[:, order], level)
    frame = pd.DataFrame(
        {"rank": np.arange(len(order)), "low": low, "high": high, "placed": placed}
    )
    frame.attrs.update(replicates=n, level=level, resample=resample)
    return frame


def _drawn_ranks(
    model: Model, order: Ints, draws: int, rng: np.random.Generator, progress: Progress
) -> Floats:
    """Each unit's rank (a column) in each draw (a row) of all units' places from the model.

    The units of a group share out the ranks that they hold in ``order``. The others have NaN.
    """
    ranks = np.full((draws, len(order)), np.nan, np.float32)
    position, done = inverse(order), 0
    for run in sorted(model.runs(order), key=lambda run: int(model.group_of[run.units[0]])):
        group, held = model.groups[model.group_of[run.units[0]]], position[run.units]
        held = held[::-1] if run.backwards else held
        posterior = model.beliefs[model.group_of[run.units[0]]].posterior
        n, cells = posterior.shape
        # All the units' distribution functions, end to end, so that one search serves them all.
        cumulative = np.append(0, (posterior / posterior.sum(axis=1, keepdims=True)).cumsum())
        for some in np.array_split(np.arange(draws), 1 + draws * n // 2**18):
            chance = np.arange(n) + rng.random((len(some), n))
            times = np.interp(chance, cumulative, np.arange(n * cells + 1)) - np.arange(n) * cells
            ranks[some[:, None], group.units[np.argsort(times, axis=1)]] = held
            done += len(some) * n
            progress(done / ranks.size)
    return ranks


def _resampled_ranks(
    state: State, n: int, resample: str, rng: np.random.Generator, progress: Progress
) -> Floats:
    along = state.position if len(state.pairs) else None

    def replicate(part: Progress) -> Ints:
        values = REDRAW[resample](state.values, rng)
        again = state.analysis.again(part, values=values, labels=None, along=along)
        # The stored order would settle ties the same way each time, and make them look stable.
        # A dendrogram's P-nodes are no ties.
        drawn = again.tree.frontier() if state.method.gives_dendrogram else again.tree.sample(rng)
        drawn = again.refined(drawn, effort=0) if state.options.refine else drawn
        return drawn[np.isin(drawn, again.data.placed)]

    return bootstrap_ranks(replicate, state.order, state.groups, n, progress)


def _obey(pairs: Ints, ranks: Floats, position: Ints) -> None:
    """Change each replicate's ranks as little as it takes to obey the pairs."""
    for replicate in ranks if len(pairs) else ():
        has_rank = np.isfinite(replicate)
        drawn = np.argsort(np.where(has_rank, replicate, position), kind="stable")
        if broken(pairs, drawn).any():
            replicate[has_rank] = inverse(obeying(pairs, drawn))[has_rank]


def _choose(state: State, resample: str) -> str:
    table, values = state.values, entries(state.values)
    if resample == "model" or (resample == "auto" and (state.method.model or not state.is_finds)):
        return "model"
    if state.options.kind != "table":
        raise ValueError(
            f'resample="{resample}" draws a table of units and types again, and this is a '
            f'{state.options.kind}: use resample="model"'
        )
    is_countable = state.is_finds and table.sum(axis=1).max() < 2**53
    if resample == "auto":
        if is_binary(table):
            return "types"
        return "finds" if is_countable and is_whole(table) else "model"
    # Counts may hold a few halves, for finds that could be of either of two types.
    if resample == "finds" and not (
        is_countable and np.mean(values[values != 0] % 1 == 0) >= _WHOLE
    ):
        raise ValueError(
            "the table does not hold counts, so the number of finds to draw again is unknown: "
            'seriate the counts, or pass resample="model" or resample="types"'
        )
    return resample
