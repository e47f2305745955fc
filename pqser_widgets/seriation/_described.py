"""Finding a column that describes the units of a result."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._text import in_quotes, listed, refusal
from ._about import Agreement, Column, agreement, read_column
from ._state import State


def column_of(state: State, name: Hashable) -> Column:
    """The column of `State.about` that has this name."""
    names = list(state.about.columns)
    found = [k for k, other in enumerate(names) if other == name]
    found = found or [k for k, other in enumerate(names) if str(other) == str(name)]
    if found:
        read: dict[int, Column] = state.kept.setdefault("columns", {})
        if found[0] not in read:
            read[found[0]] = read_column(state.about.iloc[:, found[0]])
        return read[found[0]]
    if str(name) in map(str, state.columns) and state.options.kind == "table":
        raise refusal(
            f"the column {in_quotes(name)} was sorted on. To set it aside, use ",
            {"about": [*map(str, names), str(name)]},
        )
    known = f"they are {listed(names, 10)}" if names else "there is none"
    raise refusal(
        f"{in_quotes(name)} is not among the columns about the units: {known}. To add it, use ",
        {"about": ...},
    )


def agreement_of(state: State, name: Hashable) -> Agreement:
    """How well a column agrees with the order of the placed units."""
    return agreement(column_of(state, name), state.order[np.isin(state.order, state.placed)])
