"""`plot_stability`: how sure each unit's rank is."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from matplotlib.typing import ColorType

from ..seriation._interface import as_seriation
from ._matrix_labels import MAX_NAMED, margin, name_axis, room
from ._style import PALETTE, axes_or_new


def plot_stability(
    data: Any, *, color: ColorType = PALETTE["blue"], ax: Axes | None = None, **options: Any
) -> Axes:
    """Draw each unit's rank, with its interval.

    Where intervals overlap widely, the data do not settle which unit comes first.

    Parameters
    ----------
    data : DataFrame from `Seriation.stability`, Seriation, or what `seriate` takes
        For anything but the first, the intervals are computed with the defaults of `stability`.
    color : Matplotlib colour
        Of the intervals.
    ax : Axes, optional
        Where to draw. By default, a new figure with room for the labels.
    **options
        For `seriate`, such as ``method``.

    Returns
    -------
    Axes
        A unit that had finds in no replicate has a cross and no interval.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> intervals = pq.seriate(pq.datasets.simulated_counts(12)).stability(n=20)
    >>> pq.plot_stability(intervals, ax=Figure().subplots()).get_xlabel()
    'rank, with its 95% interval (20 replicates, resampling finds)'
    """
    if not (isinstance(data, pd.DataFrame) and {"rank", "low", "high"} <= set(data.columns)):
        data = as_seriation(data, **options).stability()
    elif options:
        raise TypeError(f"the intervals are computed already, so leave out {min(options)}=")
    if data.empty:
        raise ValueError("the table of intervals has no rows")
    ax, n = axes_or_new(ax, _size(data)), len(data)
    rank, low, high, placed = (
        data.assign(placed=data.get("placed", 1))[["rank", "low", "high", "placed"]]
        .to_numpy(float, na_value=np.nan)
        .T
    )
    y, known = np.arange(n, dtype=float), placed > 0
    thickness = 5.0 if n <= MAX_NAMED else max(0.3, 300 / n)
    # Half a rank more at each end, so that an interval of one rank shows.
    spans = y[known], low[known] - 0.5, high[known] + 0.5
    ax.hlines(*spans, color=color, alpha=0.45, linewidth=thickness)
    ax.plot(rank[known], y[known], "o", color=color, markersize=0.8 * thickness)
    if not known.all():
        ax.plot(rank[~known], y[~known], "x", color=PALETTE["grey"], label="no finds, so no rank")
        ax.legend(loc="lower left", fontsize=8, frameon=False)
    last = np.nanmax([rank, high])
    ax.set(xlim=(-1, last + 1), ylim=(n - 0.3, -0.7))
    name_axis(ax.yaxis, data.index, np.arange(n + 1) - 0.5)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    ax.tick_params(axis="x", labelsize=8)
    ax.set_xlabel(_caption(data.attrs), fontsize=9)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="x", color=PALETTE["grey"], alpha=0.25, linewidth=0.5)
    return ax


def _size(intervals: pd.DataFrame) -> tuple[float, float]:
    return 5 + margin(intervals.index), max(room(len(intervals)), 1.5) + 0.7


def _caption(facts: dict[Any, Any]) -> str:
    if not {"level", "replicates", "resample"} <= facts.keys():
        return "rank, with its interval"
    source = f"{facts['replicates']:,} replicates, resampling {facts['resample']}"
    if facts["resample"] == "model":
        source = "from the unimodal model"
    return f"rank, with its {100 * facts['level']:g}% interval ({source})"
