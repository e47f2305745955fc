"""Pairs of units of which the excavation has shown one to be the earlier."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Container, Hashable, Iterable, Sequence
from typing import Any

import pandas as pd

from ..seriation._interface import as_pairs, rows_of_pairs
from ..tables._interface import label_text
from ._names import named

#: The labels of an earlier and a later unit.
Pair = tuple[Hashable, Hashable]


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


def in_words(pair: Pair) -> str:
    return f"{named(pair[:1])} before {named(pair[1:])}"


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


def without_pairs(pairs: Sequence[Pair], unwanted: Iterable[Pair]) -> list[Pair]:
    """Less the ``unwanted``. One that holds by way of absent units loses its first link."""
    stated, gone = list(map(names_of, pairs)), set()
    for earlier, later in map(names_of, unwanted):
        if (earlier, later) in stated:
            gone.add((earlier, later))
            continue
        links = (b for a, b in stated if a == earlier)
        gone |= {(earlier, b) for b in links if (b, later) in among(stated, {b, later})}
    return [pair for pair in pairs if names_of(pair) not in gone]
