"""A similarity in any order, small enough to send at each step of a drag. See ``thumbnail.js``."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from scipy import sparse

from ...engine._groups import inverse
from ...kernel._types import Floats, Ints, Matrix
from ...kernel._validate import off_diagonal_range
from ...plots._interface import PALETTE, similarity_colors
from ...seriation._interface import is_binary

_PIXELS = 256  # along a side
_SHADES = 254  # the steps of the scale, which leaves a byte's 0 for no link
_BLUE = 0.6  # the place on the scale of the colour in which every widget marks a 1 among 0s


class Thumbnail(NamedTuple):
    """A picture of a matrix, on the scale of `similarity_colors`."""

    levels: NDArray[np.uint8]  #: 0 for no link; from 1 for ``low`` to 255 for ``high``
    low: float
    high: float
    units: int
    binary: bool  #: whether there are only links of 1, and so no scale

    def for_script(self) -> dict[str, Any]:
        return {
            "levels": self.levels.tobytes(),
            "side": len(self.levels),
            "units": self.units,
            "low": f"{self.low:.3g}",
            "high": f"{self.high:.3g}",
            "binary": self.binary,
        }

    def draw(self, ax: Axes) -> None:
        """Fill the Axes, with unit k between k and k + 1."""
        shares = np.where(self.levels > 0, (self.levels - 1.0) / _SHADES, np.nan)
        extent = (0, self.units, self.units, 0)
        ax.imshow(similarity_colors()(shares, bytes=True), extent=extent, interpolation="nearest")
        ax.set(xticks=[], yticks=[])
        scale = "not zero" if self.binary else f"from {self.low:.3g} (pale) to {self.high:.3g}"
        ax.set_xlabel(scale, color=PALETTE["grey"])
        ax.spines[:].set(color=PALETTE["grey"], visible=True)


class Thumbnails:
    """Makes the thumbnails of one checked similarity.

    Where a pixel covers many entries it shows the largest if few stand out, and else one of them.
    """

    def __init__(self, F: Matrix) -> None:
        self.low, self.high = off_diagonal_range(F)
        self._F, self._binary = F, bool(self.low == 0 < self.high and is_binary(F))
        self._background = max(self.low, 0.0) if sparse.issparse(F) else self.low
        self._entries: tuple[Ints, Ints, Floats] | None = None
        if F.shape[0] <= _PIXELS:
            self._F = F.toarray() if sparse.issparse(F) else F
        elif sparse.issparse(F):
            stored = F.tocoo()
            self._entries = stored.row, stored.col, stored.data
        elif np.count_nonzero(stands_out := self.low < F) < F.size / 8:
            self._entries = *np.nonzero(stands_out), F[stands_out]  # type: ignore[assignment]

    def of(self, order: Ints, subtracted: float | None = None) -> Thumbnail:
        """The matrix in this order. With an amount ``subtracted``, the scale starts at 0."""
        values, low, high = self._pixels(order), self.low, self.high
        if subtracted is not None:
            values, low, high = values - subtracted, 0.0, high - subtracted
        shares = (values.clip(low, high) - low) / (high - low) if high > low else values >= high
        levels = 1 + np.rint(_SHADES * shares * (_BLUE if self._binary else 1.0)).astype(np.uint8)
        if low >= 0:
            levels[values <= 0] = 0
        return Thumbnail(levels, low, high, len(order), self._binary)

    def _pixels(self, order: Ints) -> Floats:
        n, side = len(order), min(len(order), _PIXELS)
        if self._entries is None:
            some = order[np.arange(side) * n // side]
            return np.asarray(self._F[np.ix_(some, some)])
        row, column, value = self._entries
        pixel, image = inverse(order) * side // n, np.full((side, side), self._background)
        np.maximum.at(image, (pixel[row], pixel[column]), value)
        return image
