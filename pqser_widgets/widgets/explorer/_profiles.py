"""What sets some units apart, where the data are no finds."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...kernel._types import Floats, Ints, Matrix
from ._listing import MOST_LISTED, MOST_TYPICAL, names_at

_NEIGHBOURS = 12


class Measurements:
    """A table of values. Columns may have different scales, so each is judged on its own."""

    TYPICAL = "values"

    def __init__(self, values: Matrix, columns: Sequence[object]) -> None:
        self._values, self._columns = values, columns

    def of(self, units: Ints) -> dict[str, Any]:
        """As `Finds.of`: the columns in which these units differ most from the rest come first.

        A length is a mean's place between the column's least value and its greatest.
        """
        own, others, distance = self._compared(units)
        listed = np.argsort(-abs(distance), kind="stable")[:MOST_LISTED]
        low, high = self._range
        lengths = (np.array([own, others]) - low) / np.where(high > low, high - low, 1)
        alone = len(units) == self._values.shape[0]
        entries = [
            [name, f"{own[j]:,.4g}", round(length, 3), None if alone else round(other, 3)]
            for j, name, length, other in zip(
                listed, names_at(self._columns, listed), *lengths[:, listed].tolist(), strict=True
            )
        ]
        title = "Values" if len(units) == 1 else "Mean values"
        return {"title": title, "types": entries, "more": len(own) - len(listed)}

    def typical(self, units: Ints) -> list[str]:
        distance = self._compared(units)[2]
        listed = np.argsort(-abs(distance), kind="stable")[:MOST_TYPICAL]
        named = zip(listed, names_at(self._columns, listed), strict=True)
        return [
            f"{'high' if distance[j] > 0 else 'low'} {name}" for j, name in named if distance[j]
        ]

    def _compared(self, units: Ints) -> tuple[Floats, Floats, Floats]:
        """Their means, the other units' means, and the difference in standard deviations."""
        own, rest = _sums(self._values[np.sort(units)]), self._values.shape[0] - len(units)
        mean = own / len(units)
        others = (self._moments[0] * self._values.shape[0] - own) / rest if rest else mean
        spread = self._moments[1]
        return mean, others, (mean - others) / np.where(spread > 0, spread, np.inf)

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        """Each column's mean and standard deviation."""
        values, n = self._values, self._values.shape[0]
        mean = _sums(values) / n
        if not sparse.issparse(values):
            return mean, values.std(axis=0)
        return mean, np.sqrt(np.maximum(_sums(values * values) / n - mean**2, 0))

    @cached_property
    def _range(self) -> Floats:
        ends = self._values.min(axis=0), self._values.max(axis=0)
        return np.array([end.toarray().ravel() if sparse.issparse(end) else end for end in ends])


class Likeness:
    """A square matrix of similarities, or of dissimilarities."""

    TYPICAL = "units"

    def __init__(self, values: Matrix, labels: Sequence[object], kind: str) -> None:
        self._values, self._labels, self._kind = values, labels, kind

    def of(self, units: Ints) -> dict[str, Any]:
        """As `Finds.of`: how alike these units are, and the others that are nearest to them."""
        inside, means = self._means(units)
        outside = np.flatnonzero(~inside)
        nearness = self._nearness(means[outside])
        ranked = np.argsort(-nearness, kind="stable")[:_NEIGHBOURS]
        if self._kind == "similarity":  # a zero is no link
            ranked = ranked[means[outside[ranked]] != 0]
        names = names_at(self._labels, outside[ranked])
        lengths = (nearness / (nearness.max(initial=0) or 1)).round(3).tolist()
        entries = [
            [name, _figure(means[outside[k]]), lengths[k], None]
            for k, name in zip(ranked, names, strict=True)
        ]
        within = [f"{_figure(means[inside].mean())} among them"] * (len(units) > 1)
        beyond = [f"{_figure(means[outside].mean())} to the rest"] if len(outside) else []
        note = f"Mean {self._kind}: {', '.join(within + beyond)}" if within or beyond else ""
        title = "The nearest other units" if entries else "No other unit is linked"
        return {"title": title if len(outside) else "", "note": note, "types": entries, "more": 0}

    def typical(self, units: Ints) -> list[str]:
        """The few units that are most like the others among these."""
        units = np.sort(units)
        central = np.argsort(-self._nearness(self._means(units)[1][units]), kind="stable")
        return names_at(self._labels, units[central[:MOST_TYPICAL]])

    def _means(self, units: Ints) -> tuple[Any, Floats]:
        """Per unit, whether it is one of ``units``, and its mean entry with the others of them."""
        inside = np.zeros(self._values.shape[0], np.bool_)
        inside[units] = True
        sums = self._values @ inside.astype(self._values.dtype) - inside * self._values.diagonal()
        return inside, np.asarray(sums / np.maximum(len(units) - inside, 1))

    def _nearness(self, means: Floats) -> Floats:
        """Larger for nearer, and never negative."""
        signed = means if self._kind == "similarity" else -means
        return np.asarray(signed - signed.min(initial=0))


def _sums(values: Matrix) -> Floats:
    return np.asarray(values.sum(axis=0), np.float64)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.3g}"
