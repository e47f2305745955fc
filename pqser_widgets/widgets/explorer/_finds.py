"""What some units of a table hold, as the explorer lists it under the tree."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...kernel._types import Floats, Ints, Matrix
from ...seriation._interface import is_binary
from ._listing import MOST_LISTED, MOST_TYPICAL, names_at


class Finds:
    """A table of units and types. Nothing is computed until something is selected."""

    TYPICAL = "types"

    def __init__(self, values: Matrix, types: Sequence[object]) -> None:
        self._values, self._types = values, types

    @cached_property
    def kind(self) -> str:
        """``"presence"`` for 0 and 1, or else ``"amounts"``."""
        return "presence" if is_binary(self._values) else "amounts"

    def of(self, units: Ints) -> dict[str, Any]:
        """The types that these units hold, the commonest first.

        Each is its name, a figure, and two lengths from 0 to 1: the figure's, and the same
        figure's among all other units. A length that would say nothing is None.
        """
        count, sums = len(units), self._sums(units)
        own = self._shares(sums, count)
        others = self._shares(self._totals - sums, self._values.shape[0] - count)
        held = np.flatnonzero(sums)
        # Of equally common types, the one that is rarer elsewhere says more.
        listed = held[np.lexsort((others[held], -own[held]))][:MOST_LISTED]
        compared = others.any()
        lengths = np.array([own[listed], others[listed]])
        lengths /= 1 if self.kind == "presence" else lengths.max(initial=0) or 1
        just_names = self.kind == "presence" and count == 1
        types = [
            [
                name,
                "" if just_names else self._figure(sums[j], own[j], count),
                None if just_names else round(length, 3),
                round(other, 3) if compared and not just_names else None,
            ]
            for j, name, length, other in zip(
                listed, names_at(self._types, listed), *lengths.tolist(), strict=True
            )
        ]
        title = self._title(count, len(held))
        return {"title": title, "types": types, "more": len(held) - len(listed)}

    def typical(self, units: Ints) -> list[str]:
        """The few types that are common among these units and rarer in the whole table."""
        own = self._shares(self._sums(units), len(units))
        overall = self._shares(self._totals, self._values.shape[0])
        richer = np.flatnonzero(own > overall * (1 + 1e-9))
        weight = own[richer] * np.log(own[richer] / overall[richer])
        return names_at(self._types, richer[np.argsort(-weight, kind="stable")[:MOST_TYPICAL]])

    @cached_property
    def _totals(self) -> Floats:
        return np.asarray(self._values.sum(axis=0), np.float64)

    def _sums(self, units: Ints) -> Floats:
        return np.asarray(self._values[np.sort(units)].sum(axis=0), np.float64)

    def _shares(self, sums: Floats, count: int) -> Floats:
        """Amounts as shares of their total; presences per unit."""
        whole = sums.sum() if self.kind == "amounts" else count
        return sums / whole if count and whole > 0 else np.zeros_like(sums)

    def _figure(self, total: float, share: float, count: int) -> str:
        if self.kind == "presence":
            return f"{total:.0f}/{count}"
        if count == 1:
            return f"{total / count:,.6g}"
        return f"{share:.0%}" if share >= 0.01 else "<1%"

    def _title(self, count: int, held: int) -> str:
        if not held:
            return "No finds"
        if count == 1:
            return f"Holds {held:,} type{'s' * (held != 1)}"
        return "Units with each type" if self.kind == "presence" else "Each type's share"
