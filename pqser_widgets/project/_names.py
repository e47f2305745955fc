"""Units and types by name, as the line on a change and the buttons have them."""

from __future__ import annotations

from collections.abc import Iterable

from .._text import shortened
from ..tables._labels import label_text

NAME_LETTERS = 22


def named(labels: Iterable[object], most: int = 3) -> str:
    """Some labels, each short enough that all fit on a line."""
    items = list(labels)
    names = [f'"{shortened(label_text(label), NAME_LETTERS)}"' for label in items[:most]]
    names += [f"{len(items) - most:,} more"] if len(items) > most else []
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
