"""What all drawings share: the palette, plain labels, and figures that pyplot does not hold."""

from __future__ import annotations

import io
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, LinearSegmentedColormap, to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.typing import ColorType

from .._text import shortened
from .._warnings import handling

#: After Okabe and Ito, so colour-blind readers can tell them apart. All show on white and on
#: near-black. Stylesheets have them as ``var(--pq-blue)`` and so on.
PALETTE = {
    "blue": "#2483c5",
    "orange": "#e69f00",
    "green": "#009e73",
    "purple": "#cc79a7",
    "red": "#d55e00",
    "sky": "#56b4e9",
    "grey": "#8a8f98",
}

#: For frames and guide lines. The palette's grey is bluish, which a figure in greys must not be.
RULE_GREY = "0.56"

#: The colour of each kind of tree node.
NODE_COLORS = {
    "P": PALETTE["blue"],
    "Q": PALETTE["orange"],
    "M": PALETTE["purple"],
    "leaf": PALETTE["green"],
}

# From the first phase to the last, by way of purple, blue, green and red. The colours of a ramp
# are about equally light, and both ramps show on white and on near-black.
_DEEP_PHASES = ("#8259c4", "#2473c0", "#00808f", "#2a8540", "#b3591c", "#c0436b")
_PALE_PHASES = ("#c2a2f2", "#72b9f5", "#3fc6c0", "#95c454", "#f0a64a", "#f79aa8")
_PHASE_RAMPS = [
    LinearSegmentedColormap.from_list("", ramp) for ramp in (_DEEP_PHASES, _PALE_PHASES)
]


def phase_colors(count: int, greys: bool = False) -> list[str]:
    """A colour for each of ``count`` phases, in order, as ``#rrggbb``.

    The hue follows the sequence. Deep and pale take turns, the first being deep, so neighbours
    differ for any reader and in any print, however many there are.
    """
    if greys:
        return [("#555555", "#b4b4b4")[phase % 2] for phase in range(count)]
    places = np.linspace(0, 1, count) if count > 3 else 0.2 + 0.3 * np.arange(count)
    return [to_hex(_PHASE_RAMPS[phase % 2](place)) for phase, place in enumerate(places)]


def is_grey(color: ColorType) -> bool:
    """Whether marks in ``color`` ask for a figure in greys."""
    return len(set(to_rgb(color))) == 1


def ink_on(color: ColorType) -> str:
    """White or near-black, whichever reads better on ``color``."""
    luminance = np.dot(np.power(to_rgb(color), 2.2), (0.2126, 0.7152, 0.0722))
    return "#ffffff" if luminance < 0.25 else "#111111"


def similarity_colors(
    color: ColorType = PALETTE["blue"],
    paper: ColorType = "white",
    ink: ColorType = "black",
    faintest: float = 0.1,
) -> Colormap:
    """The one scale for similarities and heat maps: from near the paper, through ``color``, to
    near the ink. So more always stands out more, on a light theme or a dark one.

    ``shade`` in ``widgets/_shared/shades.js`` is the same scale for a canvas.
    """
    mark, low, high = (np.array(to_rgb(each)) for each in (color, paper, ink))
    weakest, strongest = low + faintest * (mark - low), mark + 0.7 * (high - mark)
    stops = [(0.0, weakest), (0.6, mark), (1.0, strongest)]
    if np.array_equal(mark, high):  # greys, which would otherwise be black from 0.6 on
        del stops[1]
    return LinearSegmentedColormap.from_list(
        "similarity", [(at, to_hex(tuple(c))) for at, c in stops]
    )


def plain(label: object, limit: int = 40) -> str:
    """A user's text, `shortened`, so that Matplotlib shows it as typed and not as mathematics."""
    return shortened(label, limit).replace("$", r"\$")


def rectangles(left: Any, right: Any, top: Any, bottom: Any) -> Any:
    """The corners of each, for a `PolyCollection`."""
    corners = np.broadcast_arrays(left, top, right, top, right, bottom, left, bottom)
    return np.stack(corners, axis=-1).reshape(-1, 4, 2)


def axes_or_new(ax: Axes | None, size: tuple[float, float]) -> Axes:
    """``ax``, or the Axes of a new pyplot figure of ``size`` inches, as users of ``ax=`` expect."""
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a Matplotlib Axes or None, not {type(ax).__name__}")
    return ax


def new_figure(width: float, height: float) -> Figure:
    """A figure, in inches, that pyplot knows nothing of: it never shows itself or leaks."""
    return Figure(figsize=(width, height), layout="constrained")


def any_glyphs() -> AbstractContextManager[None]:
    """Draw a letter that the font lacks as a box, without a warning under the widget."""
    return handling("ignore", UserWarning, "Glyph .* missing from|Matplotlib currently does not")


def png(figure: Figure, dpi: float = 100) -> bytes:
    """The figure as a PNG file."""
    file = io.BytesIO()
    with any_glyphs():
        figure.savefig(file, format="png", dpi=dpi, metadata={"Software": None})
    return file.getvalue()
