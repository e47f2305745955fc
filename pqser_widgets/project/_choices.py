"""All that a workbench's result depends on."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ..seriation._analysis import Options
from ..seriation._cuts import LEVEL
from ..seriation._phases import as_level
from ..seriation._result import Seriation, state_of
from ..seriation._seriate import READING_NAMES
from ._origin import DROPS, Origin, as_reading, names_in, with_names
from ._pairs import Pair, checked_pairs

#: Each method's name, and a line about it.
METHODS = {
    "spectral": ("Spectral sort", "By the similarity of each two units. Exact for perfect data."),
    "ca": ("Correspondence analysis", "Along the first axis, as is usual in archaeology."),
    "unimodal": ("Unimodal model", "Fits each type's rise and fall, and obeys your pairs."),
}

#: The options of `seriate` but the constraints, which the workbench keeps under every method.
SORTING_NAMES = tuple(name for name in Options._fields if name != "constraints")


@dataclass(frozen=True, eq=False)
class Choices:
    """Read the data, seriate them, give the result a direction, put it in ``order``, and cut it."""

    origin: Origin
    options: Options = field(default_factory=Options)  #: with no constraints
    reading: Mapping[str, Any] = field(default_factory=dict)  #: what is left out, too
    constraints: tuple[Pair, ...] = ()
    first: Hashable | None = None
    #: Whether to reverse the method's order, so that it runs as the one before it did. ``first``
    #: and obeyed constraints overrule it.
    turned: bool = False
    order: Any = None  #: None unless the user has rearranged the units
    level: float = LEVEL
    thorough: bool = False  #: whether to find the phases even if that takes long
    as_saved: bool = False  #: whether they come straight from a project, and so ought to work

    @classmethod
    def of(cls, origin: Origin, **settings: Any) -> Choices:
        """The first choices for new data. A `Seriation` brings its own."""
        if origin.given is None:
            return cls(origin).changed(**settings)
        state = state_of(origin.given)
        reading = as_reading(state.dataset.source.reading)
        options, pairs = state.asked._replace(constraints=()), state.asked.constraints
        keeps_direction = state.oriented and not settings.keys() & set(SORTING_NAMES)
        first = ends(origin.given)[0] if keeps_direction else None
        return cls(origin, options, reading, checked_pairs(pairs), first).changed(**settings)

    def changed(self, **changes: Any) -> Choices:
        """Other choices, checked. A rearrangement is of one seriation, and goes when that does."""
        asked = {name: changes.pop(name) for name in SORTING_NAMES if name in changes}
        reading = changes.pop("reading", self.reading)
        if not isinstance(reading, Mapping | None):
            raise TypeError(f"reading must be a dict of options for read_table, not {reading!r}")
        if unknown := sorted(set(reading or ()) - set(READING_NAMES)):
            raise TypeError(f"read_table() got an unexpected keyword argument {unknown[0]!r}")
        singly = {name: changes.pop(name) for name in READING_NAMES if name in changes}
        pairs = self.constraints
        if "constraints" in changes:
            pairs = checked_pairs(changes.pop("constraints"))
        new = replace(
            self,
            options=self.options._replace(**asked).checked(),
            reading=as_reading({**(reading or {}), **singly}),
            constraints=pairs,
            as_saved=False,
        )
        if not new.seriates_as(self):
            new = replace(new, order=None, turned=False)
        if "first" in changes:
            new = replace(new, turned=False)
        if "level" in changes:
            changes |= {"level": as_level(changes["level"], LEVEL), "thorough": True}
        return replace(new, **changes)

    @property
    def obeyed(self) -> tuple[Pair, ...]:
        """The constraints, if the method follows them. The others are only checked against them."""
        return self.constraints if self.options.method == "unimodal" else ()

    @property
    def left_out(self) -> tuple[list[str], list[str]]:
        """The names of the units, and those of the types."""
        units, types = (names_in(self.reading, option) for option in self._drops)
        return units, types

    def leaving_out(self, units: Sequence[str], types: Sequence[str]) -> Choices:
        gone_units, gone_types = self.left_out
        return self._without([*gone_units, *units], [*gone_types, *types])

    def bringing_back(self, units: Sequence[str], types: Sequence[str]) -> Choices:
        gone_units, gone_types = self.left_out
        return self._without(
            [name for name in gone_units if name not in units],
            [name for name in gone_types if name not in types],
        )

    def _without(self, units: list[str], types: list[str]) -> Choices:
        reading = dict(self.reading)
        for option, names in zip(self._drops, (units, types), strict=True):
            reading = with_names(reading, option, names)
        return self.changed(reading=reading)

    @property
    def _drops(self) -> tuple[str, ...]:
        """The options speak of the rows and columns as given, before any transposing."""
        return DROPS[::-1] if self.reading.get("transpose") else DROPS

    def reads_as(self, other: Choices) -> bool:
        # The kind decides whether leaving out a row takes its column too.
        mine, theirs = ((each.reading, each.options.kind) for each in (self, other))
        return self.origin is other.origin and mine == theirs

    def seriates_as(self, other: Choices) -> bool:
        return self.reads_as(other) and (self.options, self.obeyed) == (other.options, other.obeyed)

    def arranges_as(self, other: Choices) -> bool:
        same_direction = (self.first, self.turned) == (other.first, other.turned)
        return self.seriates_as(other) and same_direction and self._has_order_of(other)

    def equals(self, other: Choices) -> bool:
        names = (each.name for each in fields(self) if each.name not in ("order", "as_saved"))
        return self._has_order_of(other) and all(
            getattr(self, name) == getattr(other, name) for name in names
        )

    def _has_order_of(self, other: Choices) -> bool:
        if self.order is None or other.order is None:
            return self.order is other.order
        return np.array_equal(self.order, other.order)


def ends(result: Seriation) -> list[Any]:
    """The labels at the two ends of the leading group, which can give the order a direction."""
    state = state_of(result)
    groups = [units for units in state.analysis.grouped(state.order) if len(units) > 1]
    return state.rows[groups[0][[0, -1]]].tolist() if groups else [None]
