"""A test against "units are alike at random"."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ....kernel._types import Floats, Matrix


def excesses(F: Matrix, seed: int | None) -> Iterator[float]:
    """Without end, how much more ordered than ``F`` a random similarity is."""
    rng, n = np.random.default_rng(seed), F.shape[0]
    while n < 5:
        yield 0.0
    values = F.toarray() if sparse.issparse(F) else F
    means = (values.sum(axis=1) - values.diagonal()) / (n - 2)
    upper = np.triu_indices(n, 1)
    rest = (values - means - means[:, None])[upper]
    rest -= rest.mean()

    def leading(entries: Floats) -> float:
        filled = np.zeros((n, n))
        filled[upper] = entries
        return float(np.linalg.eigvalsh(filled, "U")[-2:].sum())

    observed = leading(rest) * (1 - 1e-9)
    while True:
        yield leading(rng.permutation(rest)) - observed
