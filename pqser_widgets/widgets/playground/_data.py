"""What a student edits: a small table or similarity. Each edit gives new data."""

from __future__ import annotations

import itertools
import math
import numbers
import operator
import string
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._text import Doubt, in_quotes, plural
from ...kernel._types import Floats
from ...kernel._validate import as_choice, as_integer, densified, is_graph
from ...seriation._interface import Options, interpret, load
from ...tables._interface import label_text

MOST = 16  #: units, and types
_LARGEST = 1e100  # of an entry: the Laplacian of A Aᵀ must not overflow
_INSTEAD = "For larger data use pq.explore(data), or pq.TolerancePanel(data) to see the sort's work"


@dataclass(frozen=True, eq=False)
class Data:
    values: Floats
    units: pd.Index
    types: pd.Index | None = None  #: None for a similarity
    doubts: tuple[str, ...] = ()  #: about how the data were read

    @property
    def kind(self) -> str:
        return "similarity" if self.types is None else "table"

    @cached_property
    def similarity(self) -> Floats:
        return self.values if self.types is None else self.values @ self.values.T

    @cached_property
    def names(self) -> list[str]:
        return [label_text(label) for label in self.units]

    @cached_property
    def type_names(self) -> list[str]:
        return [] if self.types is None else [label_text(label) for label in self.types]

    def frame(self) -> pd.DataFrame:
        """A copy, in whole numbers if that loses nothing."""
        whole = (self.values == np.round(self.values)).all() and abs(self.values).max() < 2**53
        values = self.values.astype(np.int64 if whole else float)
        return pd.DataFrame(values, self.units, self.units if self.types is None else self.types)

    def with_entry(self, row: int, column: int, value: object) -> Data:
        n, m = self.values.shape
        row, column = as_integer(row, "row", 0, n - 1), as_integer(column, "column", 0, m - 1)
        values, entry = self.values.copy(), _as_entry(value)
        if values[row, column] == entry:
            return self
        values[row, column] = entry
        if self.types is None:
            values[column, row] = entry
        return replace(self, values=values)

    def toggled(self, row: int, column: int) -> Data:
        """With an entry emptied or, if it was empty, given one find or the weakest link."""
        n, m = self.values.shape
        links = self.values[(np.eye(n, m) == 0) & (self.values > 0)]
        new = links.min() if self.types is None and len(links) else 1
        return self.with_entry(row, column, 0 if self.values[row, column] else new)

    def with_one_more(self, axis: str) -> Data:
        """With a unit or a type that has no finds or links yet."""
        labels = self._labels(axis)
        if len(labels) == MOST:
            raise ValueError(f"The playground holds {plural(MOST, axis)}. {_INSTEAD}.")
        more = [(0, int(k in self._dimensions(axis))) for k in (0, 1)]
        return self._with(axis, [*labels, _new_label(labels, axis)], np.pad(self.values, more))

    def without(self, axis: str, index: int) -> Data:
        labels, values = list(self._labels(axis)), self.values
        if len(labels) == 1:
            raise ValueError(f"The last {axis} cannot be removed.")
        del labels[as_integer(index, axis, 0, len(labels) - 1)]
        for dimension in self._dimensions(axis):
            values = np.delete(values, index, dimension)
        return self._with(axis, labels, values)

    def renamed(self, axis: str, index: int, name: str) -> Data:
        labels, name = list(self._labels(axis)), name.strip()
        names = [label_text(label) for label in labels]
        if name == names[as_integer(index, axis, 0, len(labels) - 1)]:
            return self
        if not name:
            raise ValueError(f"A {axis} needs a name.")
        if name in names:
            raise ValueError(f"Another {axis} is called {in_quotes(name)}.")
        labels[index] = name
        return self._with(axis, labels, self.values)

    def rows_of(self, earlier: Data) -> dict[int, int]:
        """The row that each of the ``earlier`` units has here, if it is still there."""
        old, new = _numbered(earlier.names), _numbered(self.names)
        if len(old) == len(new) and sum(a != b for a, b in zip(old, new, strict=True)) == 1:
            return {row: row for row in range(len(old))}  # a unit was renamed
        return {row: new.index(name) for row, name in enumerate(old) if name in new}

    def numbered_like(self, earlier: Data) -> bool:
        """Whether each row and column number of the ``earlier`` data means the same here."""
        pairs = [(earlier.names, self.names), (earlier.type_names, self.type_names)]
        # One name may differ, as after a renaming.
        return self.kind == earlier.kind and all(
            len(old) <= len(new) and sum(map(operator.ne, old, new)) <= 1 for old, new in pairs
        )

    def _labels(self, axis: str) -> pd.Index:
        as_choice(axis, "axis", ("unit",) if self.types is None else ("unit", "type"))
        return self.units if axis == "unit" or self.types is None else self.types

    def _dimensions(self, axis: str) -> tuple[int, ...]:
        return (0, 1) if self.types is None else (0,) if axis == "unit" else (1,)

    def _with(self, axis: str, labels: list[Hashable], values: Floats) -> Data:
        index = pd.Index(labels, name=self._labels(axis).name, tupleize_cols=False)
        units, types = (index, self.types) if axis == "unit" else (self.units, index)
        return Data(values, units, types)


def as_data(given: Any, kind: str, present: Data | None = None) -> Data:
    """What `seriate` takes, as data to edit.

    A changed copy of the ``present`` data keeps their kind: a table can happen to be symmetric.
    """
    Options(kind=kind).checked()
    if present is not None and isinstance(given, pd.DataFrame):
        if present.types is None and given.columns.equals(given.index):
            kind = "similarity" if given.index.isin(present.units).any() else kind
        elif present.types is not None and given.columns.equals(present.types):
            kind = "table"
    if is_graph(given):
        _check_size((len(given),))
        kind = "similarity" if kind == "auto" else kind
    _check_size(getattr(given, "shape", ()))
    source = load(given, kind=kind)
    _check_size(source.matrix.values.shape)
    dataset = interpret(source, kind)
    values = np.array(densified(dataset.values, ""))
    if abs(values).max() > _LARGEST:
        raise ValueError(f"an entry is beyond ±{_LARGEST:g}; scale the data down")
    doubts = [str(note) for note in dataset.notes if isinstance(note, Doubt)]
    if dataset.kind == "dissimilarity":
        doubts.append(f"Each distance was subtracted from the largest, {values.max():g}.")
        values = values.max() - values
    types = dataset.source.columns if dataset.kind == "table" else None
    return Data(values, dataset.source.rows, types, tuple(doubts))


def _check_size(shape: tuple[int, ...]) -> None:
    for count, what in zip(shape, ("units", "columns"), strict=False):
        if count > MOST:
            raise ValueError(
                f"the playground holds up to {MOST} units and {MOST} types, and these data have "
                f"{count:,} {what}. {_INSTEAD}, or take a part, as in data.iloc[:{MOST}, :{MOST}]"
            )


def _as_entry(value: object) -> float:
    """From a number, or from what was typed. An empty box is 0."""
    text = str(value).strip()
    try:
        number = float(text.replace(",", ".").replace("−", "-") or 0)
    except ValueError:
        number = math.nan
    if not abs(number) <= _LARGEST:
        raise ValueError(f"{in_quotes(text)} is not a number between ±{_LARGEST:g}.")
    return number


def _new_label(labels: pd.Index, axis: str) -> Hashable:
    """An unused label in the style of the others."""
    if all(isinstance(label, numbers.Integral) for label in labels):
        return int(max(labels)) + 1
    names = {label_text(label) for label in labels}
    candidates: Iterator[str] = (f"{axis.title()} {k}" for k in itertools.count(len(labels) + 1))
    if names <= set(string.ascii_uppercase):
        candidates = iter(string.ascii_uppercase)
    return next(name for name in candidates if name not in names)


def _numbered(names: list[str]) -> list[tuple[str, int]]:
    """Each name with how often it has occurred, which tells apart units of the same name."""
    seen: Counter[str] = Counter()
    numbered = []
    for name in names:
        numbered.append((name, seen[name]))
        seen[name] += 1
    return numbered
