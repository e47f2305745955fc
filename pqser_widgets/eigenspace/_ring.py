"""Whether a double Fiedler value comes from units that lie on a ring."""

from __future__ import annotations

import numpy as np

from ..kernel._types import Floats

_ROUND = 0.6  # the least ratio of two radii; a square grid's is at most 0.42
_DOUBLE = 1.3  # the most that λ₃ / λ₂ may be; for units on a line it is about 4
_WIDEST_GAP = 0.6 * np.pi  # a square's corners are a quarter of a turn apart


def lie_on_a_ring(values: Floats, points: Floats) -> bool:
    """Given the eigenvalues from λ₁ on, and a row of the Fiedler value's eigenvectors per unit."""
    if points.shape[1] != 2 or not 0 < values[2] <= _DOUBLE * values[1]:
        return False
    radii, angles = np.hypot(*points.T), np.sort(np.arctan2(*points.T))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    return bool(radii.min() > _ROUND * radii.max() and gaps.max() < _WIDEST_GAP)


#: What to say when they do.
RING_ADVICE = "The units lie on a ring, which the latent method can follow."
