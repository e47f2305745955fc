"""The Matplotlib plots of the tolerance panel, on the screen and in a saved notebook.

They are drawn many times a second, so they keep their Axes' ticks and avoid mathtext.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...engine._record import Remark
from ...kernel._types import Floats, Ints
from ...plots._interface import NODE_COLORS, PALETTE, plain, png
from .._shared._canvas import blank_figure, house_style, place
from .._shared._plots import add_axes, draw_eigenvalues, number, write_lines
from ._report import NodeReport
from ._stops import Stretch, edges_of, heights_of, nearest_stop, ticks

_TIE, _BAND, _GREY = PALETTE["orange"], PALETTE["purple"], PALETTE["grey"]
_RED = PALETTE["red"]
_INK, _PALE_TIE, _BAND_INK = "#1f2328", "#f6dca3", "#a8487c"
_NAMED = 20  # units
_DOTTED = 120  # units
_OUTLINED = 80  # groups along the diagonal
# In pixels.
_LETTER = 5.7  # about, in a name
_TITLES, _UNDER, _BESIDE, _BETWEEN = 20, 21, 46, 8
_WIDTH, _PLOTS, _STRIP, _HEADING = 880, 230, 70, 34  # of a saved picture


def plot_boxes(width: float, height: float) -> list[tuple[float, float, float, float]]:
    """The left, bottom, width and height of the vector's Axes and the spectrum's, in pixels."""
    room, height = width - 2 * (_BESIDE + _BETWEEN), height - _TITLES - _UNDER
    first = (0.6 if room > 400 else 0.55) * room
    return [
        (_BESIDE, _UNDER, first, height),
        (2 * _BESIDE + _BETWEEN + first, _UNDER, room - first, height),
    ]


def draw_plots(figure: Figure, report: NodeReport, width: float, height: float) -> Hashable:
    """The vector and the spectrum, in so many pixels at the lower left of the figure.

    Returns all that their titles, ticks and labels depend on.
    """
    left, right = figure.axes or (add_axes(figure), add_axes(figure))
    boxes = plot_boxes(width, height)
    place(left, *boxes[0])
    place(right, *boxes[1])
    _draw_vector(left, report, *boxes[0][2:])
    _draw_spectrum(right, report)
    names = tuple(report.names) if len(report.names) <= _NAMED else len(report.names)
    return names, len(report.values), left.get_ylim(), right.get_ylim(), _title(report)


def picture(title: str, report: NodeReport, stretches: Sequence[Stretch]) -> bytes:
    """The plots and the matrix under a title and the strip, if there is one, as a PNG file."""
    with house_style():
        height = _PLOTS + _HEADING + (_STRIP if stretches else 0)
        figure, side = blank_figure(_WIDTH, height), _PLOTS - _TITLES - _UNDER
        figure.text(0.015, 1 - 8 / height, title, va="top", weight="bold", size=10)
        draw_plots(figure, report, _WIDTH - side - 24, _PLOTS)
        place(ax := figure.add_axes((0, 0, 1, 1)), _WIDTH - side - 10, _UNDER, side, side)
        _draw_matrix(ax, report)
        if stretches:
            place(ax := figure.add_axes((0, 0, 1, 1)), 140, _PLOTS + 28, _WIDTH - 160, _STRIP - 32)
            _draw_strip(ax, stretches, report.settings.tau)
        return png(figure)


def outlined(report: NodeReport) -> Ints:
    """The start and the size of each group to outline in the matrix; it would hide a small one."""
    groups = np.column_stack([np.cumsum(report.groups) - report.groups, report.groups])
    return groups[report.groups >= max(2, len(report.vector) / _OUTLINED)]


def _title(report: NodeReport) -> str:
    if len(report.vector) == 1:
        return "One unit has no Fiedler vector"
    if report.treatment == "weak":
        return "The parts, in place of the vector"
    if report.multiplicity == 1:
        return "Fiedler vector, sorted"
    # A large tau makes an M-node of a value that is simple, and has just the one vector.
    simple = report.treatment == "multiple" and not report.blurred
    return "Fiedler vector, in doubt" if simple else "One of many Fiedler vectors"


def _draw_vector(ax: Axes, report: NodeReport, width: float, height: float) -> None:
    """The sorted Fiedler vector, with a shade behind each group of two units or more."""
    _reset(ax, _title(report))
    n, vector = len(report.vector), report.vector
    low, high = _padded(float(vector.min()), float(vector.max()))
    several = report.multiplicity > 1
    dots = {"marker": "o", "markersize": 4.5 if n <= 40 else 2.5} if n <= _DOTTED else {}
    ax.plot(vector, color=_GREY if several else _INK, linewidth=1 if dots else 1.6, **dots)  # type: ignore[arg-type]
    start, stop = _spans(report.groups)
    # Neighbouring groups differ in shade, or they would look like one.
    shades = [to_rgba(_TIE, 0.36), to_rgba(_TIE, 0.18)]
    boxes = _boxes(start + 0.08, stop - 0.08, low, high)
    ax.add_collection(PolyCollection(list(boxes), facecolors=shades, zorder=0), autolim=False)
    if len(start):
        meaning = {"apart": "a component", "weak": "a part"}.get(report.treatment, "tied")
        swatch = {"facecolor": _PALE_TIE, "edgecolor": _TIE, "linewidth": 0.8, "pad": 2}
        write_lines(ax, [(meaning, _INK)], bbox=swatch)
    ax.set(xlim=(-0.5, n - 0.5), ylim=(low, high))
    _name_units(ax, report, width, height)


def _draw_spectrum(ax: Axes, report: NodeReport) -> None:
    """The lowest eigenvalues, and the band above λ₂ in which they count as equal to it."""
    _reset(ax, "Lowest eigenvalues")
    values, tau = report.values, report.settings.tau
    # The scale is that of no translation, so that the values are seen to slide, but not so far
    # that they could no longer be told apart.
    largest = min(report.untranslated[-1], 4 * values[-1] or np.inf)
    high = draw_eigenvalues(ax, values, report.multiplicity, float(largest))
    lines = []
    if len(values) > 1:
        ignored = report.treatment == "apart" and Remark.SPECKS in report.remarks
        lost = (ignored or Remark.LOST in report.remarks) and values[1] < 1e-9 * high
        lines.append(("λ₂ ≈ 0" if lost else f"λ₂ = {number(values[1], 4)}", _RED))
    if tau is not None and report.treatment not in ("small", "apart"):
        top = min(values[1] + tau, high)
        band = _boxes(np.zeros(1), np.array([len(values) + 1.0]), values[1], top)
        tint = {"facecolor": to_rgba(_BAND, 0.25), "edgecolor": _BAND, "linewidth": 0.8}
        ax.add_collection(PolyCollection(list(band), zorder=0, **tint), autolim=False)  # type: ignore[arg-type]
        lines.append(("band: λ₂ to λ₂ + tau", _BAND_INK))
    if not np.array_equal(values, report.untranslated) and report.untranslated[1] < high:
        index = np.arange(1, len(values) + 1)
        ax.plot(index, report.untranslated, "o", color=_GREY, mfc="none", zorder=1)
        lines.append(("rings: translate = 0", _GREY))
    write_lines(ax, lines)


def _draw_matrix(ax: Axes, report: NodeReport) -> None:
    report.picture.draw(ax)
    ax.set_title("Similarity, reordered", y=1, pad=4)
    start, size = outlined(report).T.astype(float)
    boxes = list(_boxes(start, start + size, start, start + size))
    outlines = PolyCollection(boxes, facecolors="none", edgecolors=_TIE, linewidths=1.4)
    ax.add_collection(outlines, autolim=False).set_clip_on(False)


def _draw_strip(ax: Axes, stretches: Sequence[Stretch], tau: float | None) -> None:
    """A bar per tree along the slider's scale, taller for more orders; a mark at ``tau``."""
    edges = edges_of(stretches)
    middles = (edges[1:] + edges[:-1]) / 2
    first, last, kinds, _, automatic = map(np.array, zip(*stretches, strict=True))
    left, right = edges[first], edges[last + 1]
    bars = list(_boxes(left, right, 0, heights_of(stretches)))
    colors = [NODE_COLORS[kind] for kind in kinds]
    ax.add_collection(PolyCollection(bars, facecolors=colors, edgecolors="white"))
    line = _boxes(left[automatic], right[automatic], -0.2, -0.06)
    ax.add_collection(PolyCollection(list(line), facecolors=PALETTE["green"]))
    if tau is not None:
        ax.plot([middles[nearest_stop(tau)]], [1.1], "v", color=_INK, clip_on=False)
    labels: dict[float, str] = {}
    for stop, label in ticks():
        if all(abs(middles[stop] - at) > 0.07 for at in labels):
            labels[middles[stop]] = label
    ax.set_xticks(list(labels), list(labels.values()))
    ax.set(xlim=(0, 1), ylim=(-0.2, 1), yticks=[])
    ax.set_ylabel("where the tree\nchanges with tau", rotation=0, ha="right", va="center")
    ax.spines[:].set_visible(False)


def _reset(ax: Axes, title: str) -> None:
    """Empty the Axes. ``ax.clear()`` would take longer than all the drawing."""
    for artist in [*ax.lines, *ax.collections, *ax.texts]:
        artist.remove()
    ax.title.set_text(title)


def _name_units(ax: Axes, report: NodeReport, width: float, height: float) -> None:
    names, each = report.names, width / len(report.names)
    if len(names) <= _NAMED and 7 * max(map(len, names)) + 4 <= each:
        ax.set_xticks(range(len(names)), [plain(name) for name in names])
    elif len(names) <= _NAMED and each >= 11:
        # Rising entries leave the plot's upper left and lower right free.
        ax.set_xticks([])
        low, high = ax.get_ylim()
        for k, (name, entry) in enumerate(zip(names, report.vector, strict=True)):
            above = entry < (low + high) / 2
            start = entry + (0.045 if above else -0.045) * (high - low)
            room = height * (high - start if above else start - low) / (high - low)
            text, end = plain(name, int(room / _LETTER)), "bottom" if above else "top"
            ax.text(k, start, text, rotation=90, ha="center", va=end, size=7)
    else:
        # As ordinals, for the units' own names may be numbers too.
        marks = MaxNLocator(max(2, int(width / 70)), steps=[1, 2, 5, 10]).tick_values(0, len(names))
        ranks = [int(rank) for rank in marks if 0 < rank <= len(names) and rank % 5 == 0]
        ax.set_xticks([0, *(rank - 1 for rank in ranks)], ["1st", *(f"{k:,}th" for k in ranks)])


def _padded(low: float, high: float) -> tuple[float, float]:
    margin = 0.07 * (high - low or 1)
    return low - margin, high + margin


def _spans(groups: Ints) -> tuple[Floats, Floats]:
    """Where the groups of two units or more start and stop, with unit k at k."""
    stop = np.cumsum(groups) - 0.5
    return (stop - groups)[groups > 1], stop[groups > 1]


def _boxes(left: Floats, right: Floats, bottom: Floats | float, top: Floats | float) -> Floats:
    corners = np.broadcast_arrays(left, bottom, right, bottom, right, top, left, top)
    return np.stack(corners, axis=1).reshape(-1, 4, 2)
