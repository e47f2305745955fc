"""`plot_ca`: units and types on two axes of correspondence analysis (CA)."""

from __future__ import annotations

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.typing import ColorType

from ..kernel._validate import as_integer
from ..seriation._interface import Coordinates, Phases, Seriation
from ._arguments import as_coloring, as_phases, as_result, coloring_of_phases, log_doubts
from ._ca_names import PointNames
from ._coloring import Coloring
from ._names import SMALLEST_PRINT
from ._points import draw_units, legend_below, legend_beside, legend_height, point_diameter
from ._publish import NARROW, PAGE_HEIGHT, log_missing_letters
from ._style import PALETTE, RULE_GREY, axes_or_new, new_figure

_OFFERED_AXES = 5
_TYPES_COLOR = "0.4"

_found: WeakKeyDictionary[Seriation, Coordinates] = WeakKeyDictionary()


class ScatterLook(NamedTuple):
    """What a scatter of CA shows."""

    axes: tuple[int, int] = (1, 2)
    coloring: Coloring | None = None
    types: bool = True
    names: bool = True


def ca_of(result: Seriation) -> Coordinates:
    """The axes that the workbench offers. They are kept, so a job can work them out beforehand."""
    if result not in _found:
        _found[result] = _with_axes(result.ca(_OFFERED_AXES), 2)
    return _found[result]


def _with_axes(coordinates: Coordinates, needed: int) -> Coordinates:
    if (count := len(coordinates.inertia)) < needed:
        raise ValueError(
            f"there is no axis {needed}: this table has {count}, since it takes {needed + 1} units "
            f"and {needed + 1} types with finds to make {needed}"
        )
    return coordinates


def as_axes(axes: Any) -> tuple[int, int]:
    """Check a pair of axes, which count from 1."""
    if np.shape(axes) != (2,):
        raise ValueError(f"axes must be two numbers of CA's axes, such as (1, 2); got {axes!r}")
    across, up = (as_integer(axis, "each of axes", 1, 1000) for axis in axes)
    if across == up:
        raise ValueError(f"axes must be two different axes; got {across} twice")
    return across, up


def plot_ca(
    data: Any,
    axes: tuple[int, int] = (1, 2),
    ax: Axes | None = None,
    *,
    phases: bool | Phases = False,
    color_by: Any = None,
    types: bool = True,
    names: bool = True,
    color: ColorType = PALETTE["blue"],
    **options: Any,
) -> Axes:
    """Draw the units and the types on two axes of correspondence analysis (CA).

    One gradient, such as time, usually shows as an arch on the first two axes.

    Parameters
    ----------
    data : Seriation, Phases, or a table as `seriate` takes it
    axes : (int, int)
        The axis that runs across and the one that runs up, counted from 1.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    phases : bool or Phases
        Colour the units by phase. True takes the result's own ``phases()``.
    color_by : column name, Series by label, or a value for each row
        Colour the units by a column of the result's ``about``, in place of the phases.
    types, names : bool
        Whether to draw the types, and whether to name the points.
    color : Matplotlib colour
        Of the units. ``"black"`` gives a figure in greys, in which shapes stand for the colours.
    **options
        For `seriate`. For a bare table, ``method`` is ``"ca"`` unless given.

    Returns
    -------
    Axes
        Both sets of points are in principal coordinates, and both axes have one scale. A name is
        drawn where it covers nothing and is nearest to its own point, so larger figures name more.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> pq.plot_ca(pq.datasets.bornholm(), ax=Figure().subplots()).get_xlabel()
    'Axis 1 (29.4% of the inertia)'
    """
    if isinstance(axes, Axes):
        raise TypeError("axes= takes two numbers, such as (1, 2); give a Matplotlib Axes as ax=")
    pair, rgb = as_axes(axes), to_rgb(color)
    if not isinstance(data, Seriation | Phases):
        options = {"method": "ca"} | options
    try:
        result, phases = as_result(data, phases, options)
    except ValueError as error:  # no choice of method gives a similarity a CA
        advice = str(error).replace("leave the option out", "plot the table that it was made from")
        raise ValueError(advice) from error.__cause__
    coordinates, shown = _with_axes(result.ca(max(pair)), max(pair)), as_phases(phases, result)
    log_doubts(data, result, shown)
    coloring = as_coloring(color_by, result) or coloring_of_phases(shown)
    look = ScatterLook(pair, coloring, bool(types), bool(names))
    ax = _draw(axes_or_new(ax, (7.0, 5.2)), coordinates, look, rgb, 8)
    legend_beside(ax, coloring, rgb, 8)
    log_missing_letters(ax)
    return ax


def ca_figure(coordinates: Coordinates, look: ScatterLook, width: float, greys: bool) -> Figure:
    """The scatter on a figure ``width`` inches wide, with the legend underneath."""
    points = np.vstack([frame[list(look.axes)] for frame in coordinates[: 1 + look.types]])
    across, up = np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
    shape = np.clip(up / (across or 1), 0.6, 1.3)  # the axes share a scale, so the points decide
    color, size = "black" if greys else PALETTE["blue"], 6 if width < NARROW else 8
    height = 0.5 + shape * (width - 0.6) + legend_height(look.coloring, width, size)
    figure = new_figure(width, min(height, PAGE_HEIGHT))
    ax = _draw(figure.subplots(), coordinates, look, color, size)
    legend_below(ax, look.coloring, color, size)
    return figure


def _draw(
    ax: Axes, coordinates: Coordinates, look: ScatterLook, color: ColorType, font: float
) -> Axes:
    axes = look.axes
    units, types = (frame[list(axes)].to_numpy() for frame in coordinates[:2])
    diameter = point_diameter(len(units), font)
    draw_units(ax, units, look.coloring, color, diameter)
    kinds: list[tuple[Any, Any, dict[str, Any]]] = [(units, coordinates.units.index, {})]
    if look.types:
        hollow: dict[str, Any] = {"facecolors": "none", "edgecolors": _TYPES_COLOR, "lw": 0.6}
        ax.scatter(
            types[:, 0],
            types[:, 1],
            s=0.8 * diameter**2,
            marker="^",
            label="type",
            zorder=4,
            **hollow,
        )
        kinds.append((types, coordinates.types.index, {"color": _TYPES_COLOR, "style": "italic"}))

    for line in ax.axhline, ax.axvline:
        line(0, color=RULE_GREY, linewidth=0.5, alpha=0.6, zorder=0)
    for axis, number in zip((ax.xaxis, ax.yaxis), axes, strict=True):
        share = coordinates.inertia[number]
        axis.set_label_text(f"Axis {number} ({share:.1%} of the inertia)", fontsize=font + 1)
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")  # or distances would not be distances
    ax.tick_params(labelsize=font, length=2, width=0.5)
    ax.spines[:].set(color=RULE_GREY, linewidth=0.6)
    ax.grid(False)
    if look.names:
        names, size = PointNames(ax, diameter / 2), max(font - 1.5, SMALLEST_PRINT)
        for points, labels, words in sorted(kinds, key=lambda kind: len(kind[0])):  # fewer first
            names.add(points, labels, fontsize=size, **words)
    return ax
