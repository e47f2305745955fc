"""The arguments of ``read_table``, checked. ``None`` leaves a matter to the evidence."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from .._option import SWITCH, Option, checked_values, declared
from .._text import Advice, Note, refusal
from ..kernel._validate import as_integer
from ._labels import label_text

_ENCODINGS = {
    "utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": "Western European", "mac_roman": "Mac Roman",
    "cp1250": "Central European", "cp1251": "Cyrillic", "koi8-r": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS)", "cp1253": "Greek", "cp1254": "Turkish", "cp932": "Japanese",
    "euc-jp": "Japanese (EUC)", "gbk": "Chinese", "euc-kr": "Korean",
}  # fmt: skip
_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", " ": "space", "|": "bar"}
_HEADERS = {True: "headings", False: "data", "short": "headings, one short"}
_LAYOUTS = {"wide": "a row per unit", "long": "a line per find", "edges": "a line per pair"}


def _names(label: str) -> Option:
    def check(value: Any) -> tuple[str, ...] | None:
        many = isinstance(value, Iterable) and not isinstance(value, str)
        return None if value is None else tuple(map(label_text, value if many else [value]))

    return Option(label, check=check, several=True)


def _column(name: str, label: str, choices: dict[Any, str]) -> Option:
    def check(value: Any) -> Any:
        if name == "labels" and isinstance(value, list | tuple) and len(value) > 1:
            return tuple(map(str, value))
        if not isinstance(value, str | numbers.Integral | None):
            raise TypeError(f"{name} must be the name of one column, not {value!r}")
        return value

    return Option(label, choices, check)


def _sheet(value: Any) -> Any:
    return value if isinstance(value, str | None) else as_integer(value, "sheet", 0)


def _skip(value: Any) -> Any:
    return None if value is None else as_integer(value, "skip", 0)


def _separator(value: Any) -> Any:
    if value is not None and (not isinstance(value, str) or len(value) != 1 or value in '"\r\n'):
        raise ValueError(f'sep must be one character, such as ";" or "\\t"; got {value!r}')
    return value


def _encoding(value: Any) -> Any:
    try:
        "a".encode("ascii" if value is None else value)
    except (LookupError, TypeError):
        raise ValueError(f'encoding must be a name such as "cp1250"; got {value!r}') from None
    return value


@dataclass
class ReadOptions:
    sheet: Annotated[str | int | None, Option("Sheet", check=_sheet)] = None
    about: Annotated[Any, _names("About the units")] = ()
    drop: Annotated[Any, _names("Leave out columns")] = ()
    drop_rows: Annotated[Any, _names("Leave out rows")] = ()
    encoding: Annotated[str | None, Option("Encoding", _ENCODINGS, _encoding)] = None
    sep: Annotated[str | None, Option("Separator", _SEPARATORS, _separator)] = None
    decimal: Annotated[str | None, Option("Decimal mark", {".": "point", ",": "comma"})] = None
    skip: Annotated[int | None, Option("Lines above the table", check=_skip)] = None
    header: Annotated[bool | str | None, Option("First row", _HEADERS)] = None
    labels: Annotated[Any, _column("labels", "Names", {True: "first column", False: "none"})] = None
    layout: Annotated[str | None, Option("Layout", _LAYOUTS)] = None
    types: Annotated[str | int | None, _column("types", "Types", {})] = None
    counts: Annotated[Any, _column("counts", "Counts", {False: "one find a line"})] = None
    totals: Annotated[bool | None, Option("Totals", {True: "leave out", False: "keep"})] = None
    present: Annotated[Any, _names("Marks for present")] = None
    absent: Annotated[Any, _names("Marks for absent")] = None
    mirror: Annotated[bool, Option("Fill in a blank triangle", SWITCH)] = True
    symmetrise: Annotated[bool, Option("Symmetrise", SWITCH)] = False
    transpose: Annotated[bool, Option("Units in columns", SWITCH)] = False

    def __post_init__(self) -> None:
        vars(self).update(checked_values(self))
        if self.layout == "wide" and (self.types is not None or self.counts is not None):
            raise refusal(
                {"types": ...}, " and ", {"counts": ...}, " are for a long table: use ",
                {"layout": "long"},
            )  # fmt: skip

    @property
    def is_long(self) -> bool:
        return self.layout == "long" or self.types is not None or self.counts is not None

    @property
    def leaves_out(self) -> bool:
        """Whether any row or column is named, to be kept out of the finds."""
        return bool(self.about or self.drop or self.drop_rows)

    def allow_only(self, names: Iterable[str], what: str, way_out: str = "leave it out") -> None:
        """Refuse any other option, which would do nothing for ``what``."""
        for name, option in declared(ReadOptions).items():
            if name not in (*SELECTING_NAMES, *names) and getattr(self, name) != option.default:
                raise refusal({name: ...}, f" does not apply to {what}; {way_out}")

    def completed(self, note: Note) -> Note:
        """``note``, with each list of names in its advice extended by those in the call."""

        def extended(advice: Advice) -> Advice:
            return advice | {
                name: list(dict.fromkeys([*(getattr(self, name) or ()), *value]))
                for name, value in advice.items()
                if isinstance(value, list) and name in READING_NAMES and name != "labels"
            }

        return note.with_advice(extended)


READING_NAMES = tuple(declared(ReadOptions))
#: The options that work for any table, in a file or in memory.
SELECTING_NAMES = ("about", "drop", "drop_rows", "symmetrise", "transpose")
