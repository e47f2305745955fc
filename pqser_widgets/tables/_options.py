"""The arguments of ``read_table``, checked. ``None`` leaves a matter to the evidence."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from .._text import Advice, Note
from ..kernel._validate import as_choice, as_integer


@dataclass
class ReadOptions:
    sheet: str | int | None = None
    drop: Any = ()
    drop_rows: Any = ()
    encoding: str | None = None
    sep: str | None = None
    decimal: str | None = None
    skip: int | None = None
    header: bool | str | None = None
    labels: Any = None
    layout: str | None = None
    types: str | int | None = None
    counts: bool | str | int | None = None
    totals: bool | None = None
    present: Any = None
    absent: Any = None
    mirror: bool = True
    transpose: bool = False

    def __post_init__(self) -> None:
        as_choice(self.decimal, "decimal", (None, ".", ","))
        as_choice(self.header, "header", (None, True, False, "short"))
        as_choice(self.layout, "layout", (None, "wide", "long", "edges"))
        as_choice(self.totals, "totals", (None, True, False))
        as_choice(self.mirror, "mirror", (True, False))
        as_choice(self.transpose, "transpose", (True, False))
        if self.skip is not None:
            as_integer(self.skip, "skip", 0)
        if not isinstance(self.sheet, str | None):
            as_integer(self.sheet, "sheet", 0)
        if self.sep is not None and (
            not isinstance(self.sep, str) or len(self.sep) != 1 or self.sep in '"\r\n'
        ):
            raise ValueError(f'sep must be one character, such as ";" or "\\t"; got {self.sep!r}')
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError):
                raise ValueError(
                    f'encoding must be a name such as "utf-8" or "cp1250"; got {self.encoding!r}'
                ) from None
        several = isinstance(self.labels, list | tuple) and len(self.labels) > 1
        if several:
            self.labels = tuple(map(str, self.labels))
        for name in ("types", "counts") if several else ("labels", "types", "counts"):
            if not isinstance(value := getattr(self, name), str | numbers.Integral | None):
                raise TypeError(f"{name} must be the name of one column, not {value!r}")
        for name in ("drop", "drop_rows", "present", "absent"):
            if (value := getattr(self, name)) is not None:
                many = isinstance(value, Iterable) and not isinstance(value, str)
                setattr(self, name, tuple(map(str, value if many else [value])))
        if self.layout == "wide" and (self.types is not None or self.counts is not None):
            raise ValueError('types= and counts= are for a long table, not layout="wide"')

    @property
    def is_long(self) -> bool:
        return self.layout == "long" or self.types is not None or self.counts is not None

    def allow_only(self, names: Iterable[str], what: str, way_out: str = "leave it out") -> None:
        """Refuse any other option, which would do nothing for ``what``."""
        for option in fields(self):
            if option.name not in names and getattr(self, option.name) != option.default:
                raise ValueError(f"{option.name}= does not apply to {what}; {way_out}")

    def completed(self, note: Note) -> Note:
        """``note``, with each list of things to drop extended by what the call drops already."""

        def extended(advice: Advice) -> Advice:
            return advice | {
                name: [*(getattr(self, name) or ()), *advice[name]]
                for name in ("drop", "drop_rows")
                if isinstance(advice.get(name), list)
            }

        return note.with_advice(extended)


READING_NAMES = tuple(option.name for option in fields(ReadOptions))
