"""Pairs of units of which the excavation has shown one to be the earlier."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Container, Hashable, Iterable, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

import pandas as pd

from .._text import in_quotes, listed
from ..seriation._constraints import as_pairs, rows_of_pairs
from ..tables._labels import label_text
from ..tables._read import load_grid
from ..tables._source import FileContent

#: The labels of an earlier and a later unit.
Pair = tuple[Hashable, Hashable]

# Headings which say that the first column holds the later unit, as a Harris matrix's often does.
_LATER_WORDS = ("later", "younger", "above", "upper", "after", "over", "cuts")
_EARLIER_WORDS = ("earlier", "older", "below", "lower", "before", "under")


class PairsRead(NamedTuple):
    pairs: list[Pair]
    unknown: list[str]  #: the file's names that are no units of the table
    swapped: bool  #: whether its headings put the later unit first

    def warning(self, known: Iterable[str]) -> str:
        """What the user should check; "" if nothing."""
        said = ["By its headings, the file has the later unit first."] if self.swapped else []
        if self.unknown:
            close = get_close_matches(self.unknown[0], known, 1)
            hint = f" Did you mean {in_quotes(close[0])}?" if close else ""
            names = listed(self.unknown, 3)
            said.append(f"Pairs with {names} were skipped: the table has no such unit.{hint}")
        return " ".join(said)


def checked_pairs(value: Any) -> tuple[Pair, ...]:
    """Each pair once. They may name units that are left out, so no table is asked."""
    pairs = {names_of(pair): pair for pair in as_pairs(value)}
    rows_of_pairs(tuple(pairs), pd.Index(sorted(set().union(*pairs))))  # which refuses a cycle
    return tuple(pairs.values())


def refuse_unknown_units(pairs: Sequence[Pair], rows: pd.Index, left_out: Iterable[str]) -> None:
    known = {*map(label_text, rows), *left_out}
    rows_of_pairs(tuple(map(names_of, pairs)), pd.Index(sorted(known)))


def names_of(pair: Pair) -> tuple[str, str]:
    return label_text(pair[0]), label_text(pair[1])


def among(pairs: Iterable[Pair], present: Container[str]) -> list[tuple[str, str]]:
    """The pairs of names that are ``present``, with those that hold by way of absent units."""
    following: dict[str, list[str]] = defaultdict(list)
    for earlier, later in map(names_of, pairs):
        following[earlier].append(later)
    found = []
    for start in [name for name in following if name in present]:
        waiting, seen = deque(following[start]), set(following[start])
        while waiting:
            name = waiting.popleft()
            if name in present:
                found.append((start, name))
            else:
                waiting.extend(each for each in following[name] if each not in seen)
                seen.update(following[name])
    return found


def in_force(pairs: Sequence[Pair], rows: pd.Index) -> tuple[Pair, ...]:
    """The pairs that hold `among` these units, under the units' own labels."""
    labels = labels_by_name(rows) if pairs else {}
    return tuple((labels[earlier], labels[later]) for earlier, later in among(pairs, labels))


def labels_by_name(labels: pd.Index) -> dict[str, Hashable]:
    return {label_text(label): label for label in labels.tolist()}


def read_pairs(file: FileContent, known: dict[str, Hashable]) -> PairsRead:
    """The pairs in a file of two columns. ``known`` has the table's labels by their text."""
    try:
        grid = load_grid(file)
        grid = grid.columns(grid.filled.any(axis=0))
        rows = [grid.labels(i) for i in range(grid.height)]
        if not rows:
            raise ValueError("it is empty")
        for i, row in enumerate(rows):
            if len(row) != 2 or not all(row):
                raise ValueError(
                    "each line must have two names, the earlier unit and then the later one, and "
                    f"{grid.line(i)} has {listed(filter(None, row))}"
                )
        elsewhere = {name for row in rows[1:] for name in row}
        is_heading = not any(name in known or name in elsewhere for name in rows[0])
        swapped = is_heading and _puts_later_first(*rows[0])
        lines = checked_pairs([row[::-1] if swapped else row for row in rows[is_heading:]])
        unknown = [name for pair in map(names_of, lines) for name in pair if name not in known]
        pairs = [(known[earlier], known[later]) for earlier, later in among(lines, known)]
        if not pairs:
            which = f"; it has no {listed(dict.fromkeys(unknown), 3)}" if unknown else ""
            raise ValueError(f"no line names two units of the table{which}")
    except ValueError as error:
        raise ValueError(f"No pairs were read from {file.name}: {error}") from None
    return PairsRead(pairs, list(dict.fromkeys(unknown)), swapped)


def _puts_later_first(first: str, second: str) -> bool:
    """Only if both headings say so: "unit, later than" means the opposite of "unit, later"."""

    def has(heading: str, words: tuple[str, ...]) -> bool:
        return any(word in words for word in heading.lower().replace("_", " ").split())

    return has(first, _LATER_WORDS) and has(second, _EARLIER_WORDS)
