"""`Seriation.stability`: ranks drawn from the model, or found again on resampled tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .._progress import Progress, stage
from ..engine._memory import check_memory
from ..kernel._types import Floats, Ints
from ..kernel._validate import as_choice, as_integer
from ._analysis import Analysis
from ._bootstrap import REDRAW, bootstrap_ranks, intervals
from ._constraints import broken, obeying
from ._phases import as_level
from ._similarity import entries, is_binary, is_whole
from .methods.unimodal._diagnostics import drawn_ranks

#: The most ranks to keep: replicates times units.
MAX_RANKS = 100_000_000
_RANK_BYTES = 12  # as drawn, along the order, and sorted
_WHOLE = 0.8  # the least share of whole numbers among the entries of a table of counts


def stability_frame(
    analysis: Analysis,
    order: Ints,
    n: int,
    seed: int | None,
    level: float,
    resample: str,
    progress: Progress,
) -> pd.DataFrame:
    """A row per position of ``order``. ``attrs`` records how the intervals were made."""
    n = as_integer(n, "n, the number of replicates,", 1, MAX_RANKS // len(order))
    level = as_level(level, 0.95)
    as_choice(resample, "resample", ("auto", *REDRAW, "model"))
    if resample == "model":
        analysis.check_model('stability(resample="model")')
    if analysis.options.kind != "table":
        raise ValueError(
            "stability resamples a table of units and types, and this is a "
            f"{analysis.options.kind}: seriate the table that it was made from, or raise tau to "
            "see which units it barely tells apart"
        )
    if not len(analysis.placed):
        raise ValueError("the table has no finds to resample")
    check_memory(_RANK_BYTES * n * len(order), f"keeping {n:,} replicates", "pass a lower n")
    resample, rng = _choose(analysis, resample), np.random.default_rng(seed)
    if resample == "model":
        model = analysis.model(stage(progress, 0, 0.8))
        ranks = drawn_ranks(model, order, n, rng, stage(progress, 0.8, 1))
    else:
        ranks = _resampled_ranks(analysis, order, n, resample, rng, progress)
    low, high, placed = intervals(ranks[:, order], level)
    frame = pd.DataFrame(
        {"rank": np.arange(len(order)), "low": low, "high": high, "placed": placed}
    )
    frame.attrs.update(replicates=n, level=level, resample=resample)
    return frame


def _resampled_ranks(
    analysis: Analysis,
    order: Ints,
    n: int,
    resample: str,
    rng: np.random.Generator,
    progress: Progress,
) -> Floats:
    def replicate(part: Progress) -> Ints:
        again = Analysis(REDRAW[resample](analysis.values, rng), analysis.options, progress=part)
        # The stored order would settle ties the same way each time, and make them look stable.
        drawn = again.tree.sample(rng)
        if len(again.pairs):
            backwards = broken(again.pairs, drawn).mean() > 0.5
            drawn = obeying(again.pairs, drawn[::-1] if backwards else drawn)
        drawn = again.refined(drawn, effort=0) if analysis.options.refine else drawn
        return drawn[np.isin(drawn, again.placed)]

    return bootstrap_ranks(replicate, order, analysis.groups, n, progress)


def _choose(analysis: Analysis, resample: str) -> str:
    table, values = analysis.values, entries(analysis.values)
    is_countable = values.min() >= 0 and table.sum(axis=1).max() < 2**53
    if resample == "auto":
        if analysis.options.method == "unimodal":
            return "model"
        if is_binary(table):
            return "types"
        resample = (
            "finds" if analysis.lack_of_model or (is_countable and is_whole(table)) else "model"
        )
    # Counts may hold a few halves, for finds that could be of either of two types.
    if resample == "finds" and not (
        is_countable and np.mean(values[values != 0] % 1 == 0) >= _WHOLE
    ):
        others = '"types"' if analysis.lack_of_model else '"model" or resample="types"'
        raise ValueError(
            "the table does not hold counts, so the number of finds to draw again is unknown: "
            f"seriate the counts, or pass resample={others}"
        )
    return resample
