"""The playground's menu: made-up tables, and the examples of Concas, Fenu and Rodriguez."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...datasets import bornholm
from ...kernel._testmatr import testmatr
from ._data import Data, as_data


def _table(units: str, **holders: str) -> Data:
    """From the units, a character each, and those of them that hold each type."""
    values = np.array([[unit in held for held in holders.values()] for unit in units], float)
    labels = [int(unit) if unit.isdigit() else unit for unit in units]
    return Data(values, pd.Index(labels), pd.Index(list(holders)))


def eight_graves() -> Data:
    """Its sort takes all five steps. Giving grave B the ring closes a cycle of four graves."""
    return _table(
        "ABCDEFGH", pin="CEG", bead="ACG", bowl="ABDFH", axe="BF", comb="FH", knife="DH", ring="D"
    )


def _chain(closed: bool) -> Data:
    """Unit i holds types i and i + 1."""
    return _table("01234", a="04" if closed else "0", b="01", c="12", d="23", e="34")


def _graph(n: int, links: list[tuple[int, int]]) -> Data:
    values = np.zeros((n, n))
    for i, j in links:
        values[i, j] = values[j, i] = 1
    return Data(values, pd.Index(list("ABCDEFGH"[:n])))


#: By the menu's heading, then by name.
EXAMPLES: dict[str, dict[str, Callable[[], Data]]] = {
    "Made up": {
        "Eight graves": eight_graves,
        "A chain, one find short of a ring": lambda: _chain(closed=False),
        "A graph to draw on": lambda: _graph(6, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)]),
        "An empty table": lambda: _table("ABCDE", pin="", bead="", bowl="", axe=""),
    },
    "From the paper": {
        "The tree of 24 orders": lambda: _table("012345", a="012", b="34", c="45"),
        "The pre-Robinson matrix": lambda: as_data(testmatr("robinson"), "similarity"),
        "The Bornholm graves": lambda: as_data(bornholm(), "table"),
        "The cycle of five": lambda: _chain(closed=True),
    },
}


def example(name: str) -> Data:
    return {name: make for group in EXAMPLES.values() for name, make in group.items()}[name]()
