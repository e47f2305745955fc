"""What else is known of the units: columns that describe them, and are not sorted on."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._text import Note, listed, refusal
from ._cells import MISSING, NUMBER
from ._grid import Array, Grid
from ._labels import as_label, label_text, tell_apart


class About(dict[str, dict[Any, Any]]):
    """For each heading, the value of each unit that has one.

    It travels in a DataFrame's ``attrs``, which pandas compares and copies at every step.
    """

    def __deepcopy__(self, memo: object) -> About:
        return self

    def frame(self, units: pd.Index) -> pd.DataFrame:
        columns = {name: list(map(known.get, units)) for name, known in self.items()}
        return pd.DataFrame(columns, units).dropna(axis=1, how="all")


def about_in(
    grid: Grid, codes: Array, names: list[str], units: Sequence[Any], decimal: str | None
) -> About:
    """``codes`` has cells of ``grid``: a row for each of the ``names``, a column for each unit."""
    cells, about = grid.cells, About()
    # A number such as 1.250 follows the cells whose decimal mark is in no doubt.
    lead = np.isnan(cells.point).sum() - np.isnan(cells.comma).sum()
    comma = decimal == "," if decimal else lead > 0 or (lead == 0 and grid.sep == ";")
    usual, other = (cells.comma, cells.point) if comma else (cells.point, cells.comma)
    for name, row in zip(tell_apart(names)[0], codes, strict=True):
        texts = {code: as_label(cells.raw[code]) for code in np.unique(row).tolist()}
        values: dict[int, Any] = {k: x for k, x in texts.items() if x and cells.kind[k] != MISSING}
        worded = [k for k, text in values.items() if re.search(r"\w", text)]  # so not "-" or "?"
        if worded and all(
            cells.kind[k] == NUMBER and not re.match(r"0\d", texts[k]) for k in worded
        ):
            numbers = np.where(np.isnan(usual[worded]), other[worded], usual[worded]).tolist()
            whole = all(x.is_integer() and abs(x) < 2**53 for x in numbers)
            values = dict(zip(worded, map(int if whole else float, numbers), strict=True))
        pairs = zip(units, row.tolist(), strict=True)
        about[name] = {unit: values[code] for unit, code in pairs if code in values}
    return about


def by_label(given: pd.DataFrame | pd.Series, units: pd.Index) -> tuple[pd.DataFrame, list[Note]]:
    """The user's own columns, with a row for each of the ``units``; and any note on that."""
    if isinstance(given, pd.Series):
        given = given.to_frame("about" if given.name is None else given.name)
    if given.index.equals(units):
        return given.set_axis(units).copy(), []
    # A file's labels are text, where pandas would have read numbers.
    own, wanted = (pd.Index(list(map(label_text, labels))) for labels in (given.index, units))
    if len(twice := own[own.duplicated() & own.isin(wanted)].unique()):
        raise refusal({"about": ...}, f" has several rows for {listed(twice)}; keep one of each")
    unknown = wanted[~wanted.isin(own)]
    if len(unknown) == len(units):
        raise refusal(
            {"about": ...},
            f" must be labelled by the units ({listed(wanted, 3)}), but has {listed(own, 3)}",
        )
    found = given.set_axis(own)[own.isin(wanted)].reindex(wanted).set_axis(units)
    lacking = Note(f"There is no entry for {listed(unknown)} in {listed(given.columns)}.")
    return found, [lacking] if len(unknown) else []
