"""The verdict on a workbench's result, with its rank intervals."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

import pandas as pd

from ..kernel._types import Ints
from ..seriation._interface import Score, Seriation, Verdict, judge, state_of


class Assessment(NamedTuple):
    verdict: Verdict
    intervals: pd.DataFrame | None

    @property
    def has_phases(self) -> bool:
        return self.verdict.has_phases

    @property
    def fit(self) -> Score | None:
        return self.verdict.fit

    @property
    def conflicts(self) -> object:
        return self.verdict.conflicts

    @property
    def misfits(self) -> Ints:
        return self.verdict.units_of("misfits", "most conflicts")

    @property
    def long_lived(self) -> Ints:
        return self.verdict.units_of("long-lived")

    @property
    def strained(self) -> Ints:
        return self.verdict.units_of("denied pairs")


def assess(
    result: Seriation, thorough: bool, pairs: Ints | None = None, dates: Hashable | None = None
) -> Assessment:
    """Large data get no model unless one is to be ``thorough``."""
    state = state_of(result)
    verdict = judge(
        state, "always" if thorough else "if fitted", details=True, pairs=pairs, dates=dates
    )
    return Assessment(verdict, result.stability(resample="model") if verdict.has_phases else None)
