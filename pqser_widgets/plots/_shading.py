"""From the entries of a heat map to its shades: the scale, and the colours along it."""

from __future__ import annotations

import difflib
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.colors import AsinhNorm, Colormap, LinearSegmentedColormap, Normalize
from matplotlib.typing import ColorType
from scipy import sparse

from ..kernel._types import Floats, Matrix
from ._style import PALETTE, is_grey, similarity_colors

#: On an even scale, shades up to this share of the strongest can hardly be told apart.
_PALE = 0.06
_SAMPLED_ROWS = 300
_ROUNDING = 1e-9  # an entry this far past zero, as a share of the range, makes no data signed


class Scale(NamedTuple):
    """The values at the two ends of a heat map's colours."""

    low: float
    high: float
    #: None for an even scale. Else it is even up to about this value, and logarithmic beyond.
    knee: float | None = None

    @classmethod
    def spanning(cls, low: float, high: float) -> Scale:
        """An even scale. If the values have both signs, zero is in its middle."""
        if low >= high:
            return cls(min(low, 0.0), max(high, 0.0) or float(low == 0))
        reach = max(-low, high)
        return cls(-reach, reach) if min(-low, high) > _ROUNDING * reach else cls(low, high)

    def suited_to(self, similarities: Matrix) -> Scale:
        """Logarithmic, if a few large entries would leave most of the others equally pale.

        Contacts and traffic are like that. Correlations are not, however many lie near zero.
        """
        rows = np.unique(np.linspace(0, similarities.shape[0] - 1, _SAMPLED_ROWS).astype(np.intp))
        sample = sparse.coo_array(similarities[rows])
        sizes = abs(sample.data[(rows[sample.row] != sample.col) & (sample.data != 0)])
        pale = _PALE * self.high / (1 + 4 * self.is_signed)
        if self.high <= 0 or not len(sizes) or np.quantile(sizes, 0.75) > pale:
            return self
        # Noise about zero, and the tail of a bell curve, would fill a scale that went any lower.
        knee = np.quantile(sizes, 0.75 if self.is_signed else 0.5)
        return self._replace(knee=max(float(knee), 1e-3 * self.high))

    @property
    def is_signed(self) -> bool:
        return self.low == -self.high

    @property
    def norm(self) -> Normalize:
        if self.knee is None:
            return Normalize(self.low, self.high)
        return AsinhNorm(self.knee, self.low, self.high)

    def levels(self, values: Floats) -> Floats:
        """From 0 to 1. Values beyond the ends count as the ends, and NaN stays."""
        low, high = self._even(np.array(self[:2]))
        return np.asarray(np.clip((self._even(values) - low) / (high - low), 0, 1))

    def values(self, levels: Floats) -> Floats:
        """The inverse of `levels`."""
        low, high = self._even(np.array(self[:2]))
        even = low + levels * (high - low)
        return np.asarray(even if self.knee is None else self.knee * np.sinh(even))

    def ticks(self) -> list[float]:
        """Round values between the ends, for a scale whose ends do not tell its course."""
        if self.knee is None:
            return [0.0] * self.is_signed
        powers = np.arange(np.ceil(np.log10(self.knee)), np.log10(self.high))
        positive = [float(10.0**power) for power in powers]
        return [*(-x for x in positive[::-1]), 0.0, *positive] if self.is_signed else positive

    def colors(self, cmap: Colormap | None, color: ColorType = PALETTE["blue"]) -> Colormap:
        """The user's ``cmap``, or shades of ``color``. NaN stands for a zero that has no mark."""
        if cmap is not None:
            return cmap.with_extremes(bad=cmap(0.0))
        if not self.is_signed:
            return similarity_colors(color)
        if is_grey(color):  # there is no second hue for the other sign
            return LinearSegmentedColormap.from_list("signed", ["white", color])
        half = np.linspace(0, 1, 128)
        below, above = (similarity_colors(hue, faintest=0) for hue in (PALETTE["red"], color))
        return LinearSegmentedColormap.from_list("signed", [*below(half[:0:-1]), *above(half)], 255)

    def _even(self, values: Floats) -> Floats:
        return values if self.knee is None else np.arcsinh(values / self.knee)


def as_cmap(cmap: object) -> Colormap | None:
    if cmap is None or isinstance(cmap, Colormap):
        return cmap
    if isinstance(cmap, str) and cmap in mpl.colormaps:
        return mpl.colormaps[cmap]
    close = difflib.get_close_matches(str(cmap), list(mpl.colormaps), 1) or ["viridis"]
    raise ValueError(
        f'cmap must be a Matplotlib colormap or its name, such as "{close[0]}"; got {cmap!r}'
    )
