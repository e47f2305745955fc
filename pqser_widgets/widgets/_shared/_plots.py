"""What the plots of the panel and the inspector have in common.

They name their marks in words of the marks' colour. A legend would cost a third of a frame, and
its sample dot could be taken for one more eigenvalue.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import offset_copy

from ...kernel._types import Floats
from ...plots._interface import PALETTE

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_NAMED_VALUES = 8
_LINE = 10  # points


def number(value: float, digits: int = 3) -> str:
    """A number as one would type it in Python: ``0.25``, ``1e-8``."""
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def eigenvalue_name(rank: int) -> str:
    """``"λ₂"`` for 2."""
    return f"λ{rank}".translate(_SUBSCRIPTS)


def add_axes(figure: Figure) -> Axes:
    """Axes with two grey spines and few ticks. Set the title with ``ax.title.set_text``."""
    ax = figure.add_axes((0, 0, 1, 1))
    ax.set_title("", y=1, pad=4)  # a fixed place spares measuring the Axes at every frame
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_color(PALETTE["grey"])
    ax.tick_params(labelsize=8, color=PALETTE["grey"], pad=2)
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: number(y, 4).replace("-", "−")))
    return ax


def write_lines(ax: Axes, lines: Sequence[tuple[str, str]], **style: Any) -> None:
    """Write texts, each with its colour, down from the upper left corner."""
    for row, (text, color) in enumerate(lines):
        corner = offset_copy(ax.transAxes, ax.get_figure(root=True), 5, -3 - _LINE * row, "points")
        ax.text(0, 1, text, color=color, size=8.5, va="top", transform=corner, **style)


def draw_eigenvalues(ax: Axes, values: Floats, multiplicity: int, largest: float) -> float:
    """Dots from λ₁ on, and diamonds for those that count as λ₂. Returns the top of the scale."""
    index = np.arange(1, len(values) + 1)
    fiedler = (index > 1) & (index <= 1 + multiplicity)
    size = 4.5 if len(values) < 20 else 2.5
    ax.plot(index[~fiedler], values[~fiedler], "o", color="#1f2328", markersize=size)
    ax.plot(index[fiedler], values[fiedler], "D", color=PALETTE["red"], markersize=size + 1)
    top = 1.6 * (largest or 1)  # with room for `write_lines`
    ax.set(xlim=(0.5, len(values) + 0.5), ylim=(-0.05 * top, top))
    named = index if len(index) <= _NAMED_VALUES else index[[0, len(index) // 2, -1]]
    ax.set_xticks(named, list(map(eigenvalue_name, named)))
    return top
