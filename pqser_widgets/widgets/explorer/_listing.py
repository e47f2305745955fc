"""How much the list under the tree holds, whatever the kind of data."""

from __future__ import annotations

from collections.abc import Sequence

from ...kernel._types import Ints
from ...plots._interface import distinct_names

MOST_LISTED = 60
MOST_TYPICAL = 5
_LONGEST_NAME = 60


def names_at(labels: Sequence[object], places: Ints) -> list[str]:
    return distinct_names((labels[k] for k in places), _LONGEST_NAME)
