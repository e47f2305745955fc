"""A file of pairs: two columns of names, whose headings may say which is the earlier."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from difflib import get_close_matches
from typing import NamedTuple

from .._text import in_quotes, listed, plural
from ..tables._interface import FileContent, load_grid
from ._pairs import Pair, among, checked_pairs, in_words, names_of

# What a heading may call the later unit of a pair, and the earlier one.
_LATER = re.compile(
    r"\b(later?|latest|young(er|est)?|newer|above|upper|top|after|post|over(l(ies|ying))?|successor"
    r"|cut(s|ter|ting)|fills|seals|covers|abuts|jünger|spät(er)?|oben|über|récente?|postérieure?"
    r"|(au )?dessus|posterior|yngre)\b"
)
_EARLIER = re.compile(
    r"\b(earl(y|ier|iest)|old(er|est)?|below|beneath|lower|bottom|base|before|ante|predecessor"
    r"|under(l(ies|ying))?|(cut|filled|sealed|covered|overlain|abutted) by|is cut|älter|früh(er)?"
    r"|unten|unter|ancien(ne)?|antérieure?|(au )?dessous|anterior|äldre|ældre)\b"
)
# Beside a heading such as "unit", these say what that unit is to the other: "unit, cuts".
_RELATION = re.compile(r"\b(than|als|que|by|is|lies|cuts|fills|seals|covers|abuts)\b|erlies\b")
# These could also name the other unit: "unit, above" may list the units above.
_EITHER = re.compile(r"\b(above|below|beneath|over|under|before|after|über|unter)\b")
_MISTYPED = 0.75  # how like a unit's name a cell must be, to be no heading


class PairsRead(NamedTuple):
    pairs: tuple[Pair, ...]
    account: str  #: how the file was read
    is_sure: bool  #: whether its headings gave the direction, and all its names were known


def read_pairs(file: FileContent, known: Mapping[str, Hashable]) -> PairsRead:
    """The pairs in a file of two columns. ``known`` has the table's labels by their text."""
    try:
        rows = _lines(file)
        headings = rows.pop(0) if _has_headings(rows, known) else None
        later_first, is_sure, how = _sense(headings)
        lines = checked_pairs([row[::-1] if later_first else row for row in rows])
        names = dict.fromkeys(name for pair in map(names_of, lines) for name in pair)
        unknown = [name for name in names if name not in known]
        pairs = tuple((known[earlier], known[later]) for earlier, later in among(lines, known))
        if not pairs:
            which = f"; it has no {listed(unknown, 3)}" if unknown else ""
            raise ValueError(f"no line names two units of the table{which}")
    except ValueError as error:
        raise ValueError(f"No pairs were read from {file.name}: {error}") from None
    account = f"Read {plural(len(pairs), 'pair')}, such as {in_words(pairs[0])}. {how}"
    if unknown:
        close = get_close_matches(unknown[0], known, 1)
        hint = f" Did you mean {in_quotes(close[0])}?" if close else ""
        account += (
            f" Pairs with {listed(unknown, 3)} were skipped: the table has no such unit.{hint}"
        )
    return PairsRead(pairs, account, is_sure and not unknown)


def _lines(file: FileContent) -> list[list[str]]:
    grid = load_grid(file)
    grid = grid.columns(grid.filled.any(axis=0))
    rows = [list(grid.labels(i)) for i in range(grid.height)]
    if not rows:
        raise ValueError("it is empty")
    for i, row in enumerate(rows):
        if len(row) != 2 or not all(row):
            raise ValueError(
                "each line must have two names, the earlier unit and then the later one, and "
                f"{grid.line(i)} has {listed(filter(None, row))}"
            )
    return rows


def _has_headings(rows: list[list[str]], known: Mapping[str, Hashable]) -> bool:
    elsewhere = {name for row in rows[1:] for name in row}
    if any(name in known or name in elsewhere for name in rows[0]):
        return False
    if any(map(_lateness, rows[0])):
        return True
    return not all(get_close_matches(name, known, 1, _MISTYPED) for name in rows[0])


def _sense(headings: list[str] | None) -> tuple[bool, bool, str]:
    """Whether the first column holds the later unit, whether that is sure, and a sentence on it."""
    if headings is None:
        return False, False, "The first column was taken as the earlier unit."
    first, second = map(_lateness, headings)
    is_sure = first != second
    if is_sure and not (first and second):
        telling = _words(headings[0] if first else headings[1])
        is_relation = bool(_RELATION.search(telling))
        is_sure = is_relation or not _EITHER.search(telling)
        if is_relation or not is_sure:  # it speaks of the unit in the other column
            first, second = second, first
    later_first, names = first > second, listed(headings)
    which = "later" if later_first else "earlier"
    if is_sure:
        return later_first, True, f"By the headings {names}, the first column is the {which} unit."
    return (
        later_first,
        False,
        (
            f"The first line, {names}, was taken as headings that leave the direction open, and "
            f"the first column as the {which} unit."
        ),
    )


def _lateness(heading: str) -> int:
    """1 if the heading speaks of the later unit, -1 if of the earlier, and else 0."""
    words = _words(heading)
    return bool(_LATER.search(words)) - bool(_EARLIER.search(words))


def _words(heading: str) -> str:
    """In lower case, and apart even if written as ``cutBy`` or ``cut_by``."""
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))).lower()
