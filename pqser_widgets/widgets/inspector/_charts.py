"""The two charts beside an eigenspace: the spectrum, and how sampling finds the orders."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullLocator

from ...eigenspace._space import Eigenspace
from ...plots._interface import PALETTE
from .._shared._canvas import place
from .._shared._plots import add_axes, draw_eigenvalues, write_lines
from ._inspected import Inspected
from ._orders import Experiment

_BESIDE, _UNDER, _TITLES, _RIGHT = 36, 34, 20, 14  # pixels round each chart
_WORDS = 17  # pixels above the line of the count


def draw_charts(
    figure: Figure, block: Inspected, experiment: Experiment, width: float, height: float
) -> None:
    """Both charts, side by side in so many pixels at the figure's lower left."""
    left, right = add_axes(figure), add_axes(figure)
    _draw_spectrum(left, block.space)
    _draw_discoveries(right, experiment, block.sampler.count, height - _UNDER - _TITLES)
    for k, ax in enumerate((left, right)):
        size = width / 2 - _BESIDE - _RIGHT, height - _UNDER - _TITLES
        place(ax, k * width / 2 + _BESIDE, _UNDER, *size)


def _draw_spectrum(ax: Axes, space: Eigenspace) -> None:
    ax.title.set_text("Lowest eigenvalues")
    draw_eigenvalues(ax, space.values, space.multiplicity, float(space.values.max()))
    write_lines(ax, [(f"λ₂, multiplicity {space.multiplicity:,}", PALETTE["red"])])


def _draw_discoveries(ax: Axes, experiment: Experiment, count: int | None, height: float) -> None:
    drawn = np.unique(np.geomspace(1, experiment.drawn, 400).round())
    found = np.searchsorted(experiment.discoveries, drawn, "right")
    ax.step(drawn, found, where="post", color=PALETTE["blue"])
    ax.title.set_text("Distinct orders")
    ax.set_xlabel("samples drawn", labelpad=1)
    ax.set(xscale="log", yscale="log", xlim=(1, max(experiment.drawn, 10)))
    headroom = height / max(height - _WORDS, 1)
    ax.set_ylim(0.9, 1.1 * max(count or experiment.found, 2) ** headroom)
    ax.text(
        1,
        0.05,
        f"{experiment.found:,} found",
        color=PALETTE["blue"],
        ha="right",
        size=8.5,
        transform=ax.transAxes,
    )
    if count is not None:
        ax.axhline(count, color=PALETTE["green"], ls="--", lw=1)
        write_lines(ax, [(f"{count:,} need no tie", PALETTE["green"])])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(numticks=5))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(EngFormatter(sep=""))
    if (count or experiment.found) < 10:  # no second power of ten to mark
        ax.set_yticks(sorted({1, count or experiment.found}))
