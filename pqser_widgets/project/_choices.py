"""All that a workbench's result depends on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from .._option import declared
from ..seriation._interface import AUTO, LEVEL, METHODS, Options, Source, as_level, following
from ..tables._interface import Outline, ReadOptions
from ._direction import Direction
from ._origin import DROPS, GivenColumns, Origin, as_reading, names_in, with_names
from ._pairs import Pair, checked_pairs

#: The options of `seriate` but the constraints, which the workbench keeps under every method.
SORTING = {name: each for name, each in declared(Options).items() if name != "constraints"}
READING = declared(ReadOptions)
#: The choices that name a column about the units.
COLUMN_ROLES = ("color_by", "dates")


@dataclass(frozen=True, eq=False)
class Choices:
    """Read the data, seriate them, give the result a direction, put it in ``order``, and cut it."""

    origin: Origin
    options: Options = field(default_factory=Options)  #: with no constraints
    reading: Mapping[str, Any] = field(default_factory=dict)  #: what is left out, too
    constraints: tuple[Pair, ...] = ()
    direction: Direction = field(default_factory=Direction)
    order: Any = field(default=None, compare=False)  #: None unless the user has rearranged it
    level: float = LEVEL
    thorough: bool = False  #: whether to find the phases even if that takes long
    given_about: GivenColumns | None = None
    color_by: str | None = None
    dates: str | None = None  #: the column against which the order is checked

    #: Whether they come straight from a project, and so ought to work.
    as_saved: bool = field(default=False, compare=False)
    #: Whether to take over the choices on show, if these data turn out to hold the same units.
    inherits: bool = field(default=False, compare=False)

    # What following the choices has shown.
    moved: bool = field(default=False, compare=False)  #: whether ``order`` is no mere reversal
    obeys: bool = field(default=False, compare=False)  #: whether the method follows pairs
    sheet: str = field(default="", compare=False)  #: the one that was read

    @classmethod
    def of(cls, origin: Origin, **settings: Any) -> Choices:
        """The first choices for new data. A `Seriation` brings its own."""
        if origin.given is None:
            return cls(origin).changed(**settings)
        state = origin.given
        brought = cls(
            origin,
            state.asked._replace(constraints=()),
            as_reading(state.source.reading),
            checked_pairs(state.asked.constraints),
            order=state.order if state.arranged else None,
            given_about=origin.given_about,
            sheet=str(state.source.reading.get("sheet", "")),
            obeys="constraints" in state.method.follows,
        )
        if state.oriented:
            by = state.by and (str(state.by[0]), state.by[1])
            direction = Direction(state.early, by, brought.naming, known=True)
            brought = replace(brought, direction=direction)
        return brought.changed(**settings)

    @classmethod
    def of_upload(cls, origin: Origin) -> Choices:
        """Whoever works by mouse gets the method that suits the data."""
        return cls(origin, Options(method=AUTO), inherits=True)

    def changed(self, **changes: Any) -> Choices:
        """Other choices, checked. A rearrangement is of one seriation, and goes when that does."""
        asked = {name: changes.pop(name) for name in SORTING if name in changes}
        reading = changes.pop("reading", self.reading)
        if not isinstance(reading, Mapping | None):
            raise TypeError(f"reading must be a dict of options for read_table, not {reading!r}")
        if unknown := sorted(set(reading or ()) - set(READING)):
            raise TypeError(f"read_table() got an unexpected keyword argument {unknown[0]!r}")
        given = None if "about" in changes else self.given_about
        reading = {**(reading or {}), **{k: changes.pop(k) for k in READING if k in changes}}
        if isinstance(reading.get("about"), pd.DataFrame | pd.Series):
            given = GivenColumns.of(reading.pop("about"))
        pairs = self.constraints
        if "constraints" in changes:
            pairs = checked_pairs(changes.pop("constraints"))
        new = replace(
            self,
            options=self.options._replace(**asked).checked(),
            reading=as_reading(reading, self.origin),
            constraints=pairs,
            given_about=given,
            as_saved=False,
        )
        if not new.seriates_as(self):
            new = replace(new, order=None, direction=replace(new.direction, turned=False))
        if changes.keys() & {"first", "by"}:
            first, by = changes.pop("first", None), changes.pop("by", None)
            by = None if by is None else (str(by[0]), bool(by[1]))
            naming = "" if first is None and by is None else new.naming
            new = replace(new, direction=Direction(first, by, naming, request="orient"))
        if "level" in changes:
            changes |= {"level": as_level(changes["level"], LEVEL), "thorough": True}
        for role in changes.keys() & set(COLUMN_ROLES):
            changes[role] = None if changes[role] is None else str(changes[role])
        return replace(new, **changes)

    def with_option(self, name: str, value: Any) -> Choices:
        """After a control has been given a new value. A default is left unsaid."""
        if name == "kind" and value != "table":  # a method or a measure may need a table
            method = METHODS.get(self.options.method)
            name = AUTO if method and method.needs_finds else self.options.method
            return self.changed(kind=value, similarity=AUTO, method=name)
        if name == "method" and value in METHODS and "circular" not in METHODS[value].follows:
            return self.changed(method=value, circular=False)
        if name == "circular" and value and self.options.method != AUTO:
            return self.changed(circular=True, method=following("circular").name)
        if name not in READING:
            return self.changed(**{name: value})
        reading = {**self.reading, name: value}
        if value == [] or value is READING[name].default:
            del reading[name]
        return self.changed(reading=reading)

    def with_advice(self, advice: Mapping[str, Any]) -> Choices:
        """After a button in a note or a finding. A list of names adds to what is there."""
        choices = self
        for name, value in advice.items():
            if name in READING and READING[name].several:
                value = list(dict.fromkeys(names_in(self.reading, name) + names_in(advice, name)))
            choices = choices.with_option(name, value)
        return choices

    def on_sheet(self, sheet: str | None) -> Choices:
        """For another table of the workbook, which may or may not hold the same units."""
        reading = {} if sheet is None else {"sheet": sheet}
        return Choices(self.origin, self._plain_options, reading, inherits=True, sheet=sheet or "")

    @property
    def _plain_options(self) -> Options:
        """Options that suit any data."""
        is_automatic = self.origin.is_upload or self.options.method == AUTO
        return Options(method=AUTO) if is_automatic else Options()

    @property
    def is_plain(self) -> bool:
        """Whether nothing has been chosen but the data."""
        plain = self.on_sheet(self.reading.get("sheet"))
        return self.equals(replace(plain, direction=Direction(turned=self.direction.turned)))

    @property
    def obeyed(self) -> tuple[Pair, ...]:
        """The constraints, if the method follows them. The others are only checked against them."""
        return self.constraints if self.obeys else ()

    def source(self) -> Source:
        return self.origin.load(self.reading, self.options.kind, self.given_about)

    @property
    def is_read(self) -> bool:
        """Whether the `outline` is at hand."""
        return self.origin.has_read(self.reading, self.options.kind, self.given_about)

    @property
    def outline(self) -> Outline:
        """What the data were found to hold. It may have to read them again."""
        return self.origin.outline(self.reading, self.options.kind, self.given_about)

    @property
    def naming(self) -> str:
        """The options that decide what a unit's name stands for."""
        return repr((bool(self.reading.get("transpose")), self.reading.get("labels")))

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

    @property
    def table_key(self) -> str:
        """Stands for the data, and for the sheet of a workbook."""
        return f"{self.origin.identity} {self.sheet}"

    def has_table_of(self, other: Choices) -> bool:
        return self.table_key == other.table_key

    def reads_as(self, other: Choices) -> bool:
        # The kind decides whether leaving out a row takes its column too.
        mine, theirs = ((x.origin, x.reading, x.options.kind, x.given_about) for x in (self, other))
        return mine == theirs

    def seriates_as(self, other: Choices) -> bool:
        if not (self.reads_as(other) and self.options == other.options):
            return False
        return self.constraints == other.constraints or not (self.obeys or other.obeys)

    def arranges_as(self, other: Choices) -> bool:
        same_direction = self.direction == other.direction and not self.direction.request
        return self.seriates_as(other) and same_direction and self._has_order_of(other)

    def judges_as(self, other: Choices) -> bool:
        mine, theirs = ((x.thorough, x.dates, x.constraints) for x in (self, other))
        return mine == theirs

    def equals(self, other: Choices) -> bool:
        names = (each.name for each in fields(self) if each.compare)
        return self._has_order_of(other) and all(
            getattr(self, name) == getattr(other, name) for name in names
        )

    def _has_order_of(self, other: Choices) -> bool:
        if self.order is None or other.order is None:
            return self.order is other.order
        return np.array_equal(self.order, other.order)
