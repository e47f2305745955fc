"""Broad factors in a correlation matrix, such as a market or a batch.

Every method then orders the variables by their loadings. Beneath the factors, a true sequence
would link the same neighbours as above them, so other links there give the factors away.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse

from ....kernel._types import Floats, Matrix
from ._chance import is_random
from ._links import nearest, spans
from ._starts import ranks_of

_FEWEST, _MOST = 30, 400  # units; of more, some are taken at even steps along the order
_FACTORS = 4
_ROUNDED = 0.2  # how far rounding and missing values can take an eigenvalue below 0
_BROAD = 0.2  # the least share of all the variance that the factors have
_FAR = 0.48  # the mean length of the links beneath them, as a share of that of random links


def has_broad_factors(F: Matrix, places: Floats) -> bool:
    if sparse.issparse(F) or len(F) < _FEWEST or abs(F.diagonal() - 1).max() > 1e-6:
        return False
    units = np.argsort(places, kind="stable")[:: 1 + len(F) // _MOST]
    F, n = F[np.ix_(units, units)], len(units)
    values, vectors = linalg.eigh(F)
    if values[0] < -_ROUNDED:  # these are no correlations
        return False
    values, vectors = values[-_FACTORS - 1 :], vectors[:, -_FACTORS - 1 :]
    first = 1 + int(np.argmax(values[1:] / values[:-1].clip(1e-9)))  # after the widest gap
    rest = F - (vectors[:, first:] * values[first:]) @ vectors[:, first:].T
    if values[first:].sum() < _BROAD * n or rest.diagonal().min() < 1e-6:
        return False
    rest /= np.sqrt(np.outer(rest.diagonal(), rest.diagonal()))
    links = nearest(rest, 5)
    length = np.average(spans(links, ranks_of(places[units]), False), weights=links.data)
    return bool(length > _FAR * n / 3 and not is_random(rest))
