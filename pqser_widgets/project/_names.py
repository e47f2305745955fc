"""Units and types by name: in a line of text, and from one table to the next."""

from __future__ import annotations

from collections.abc import Iterable

from .._text import listed, shortened
from ..tables._interface import label_text

NAME_LETTERS = 22
#: Two tables with this `overlap` in their names are taken to be of the same things.
MOST_SHARED = 0.5


def named(labels: Iterable[object], most: int = 3) -> str:
    """Some labels, each short enough that all fit on a line."""
    return listed(labels, most, lambda label: f'"{shortened(label_text(label), NAME_LETTERS)}"')


def overlap(one: Iterable[object], other: Iterable[object]) -> float:
    """The share of the shorter list's names that the longer has too."""
    first, second = set(map(label_text, one)), set(map(label_text, other))
    return len(first & second) / max(1, min(len(first), len(second)))
