"""A tree on one line, such as ``P(0 Q(1 "Grave 7" 3))``. ``notation/`` reads it back."""

from __future__ import annotations

import json
import re
from collections import Counter

import numpy as np

from ._nodes import KINDS, LEAF, Nodes
from ._types import Ints, Labels

#: A name that needs no quotes.
BARE = re.compile(r"""[^\s(),…"'“‘][^\s(),…"]*""")
MOST_NODES, MOST_CHILDREN = 60, 24  #: in an outline


def told_apart(labels: Labels, units: Ints) -> Labels:
    """``labels``, with the unit's index after each that several share: ``a#0``, ``a#4``."""
    while len(times := Counter(labels)) < len(labels):
        pairs = zip(labels, units, strict=True)
        labels = np.array([f"{x}#{unit}" if times[x] > 1 else x for x, unit in pairs], object)
    return labels


def written(name: object) -> str:
    text = str(name)
    if BARE.fullmatch(text) and text.isprintable():
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


def whole(nodes: Nodes, names: Labels | Ints) -> str:
    closing = np.bincount(nodes.stop[nodes.kind != LEAF] - 1, minlength=len(names)).tolist()
    return "".join(
        f"{written(names[at])}{')' * closing[at]} " if kind == LEAF else f"{KINDS[kind]}("
        for kind, at in zip(nodes.kind.tolist(), nodes.start.tolist(), strict=True)
    )[:-1]


def outline(nodes: Nodes, names: Labels | Ints) -> str:
    """As `whole`, but with … in place of most of a large tree."""
    budget, abridged = MOST_NODES, False

    def write(k: int) -> str:  # the budget bounds the recursion
        nonlocal budget, abridged
        budget -= 1
        if nodes.kind[k] == LEAF:
            return written(names[nodes.start[k]])
        parts: list[str] = []
        child = k + 1
        while len(parts) < min(nodes.degree[k], MOST_CHILDREN) and budget > 0:
            parts.append(write(child))
            child = int(np.searchsorted(nodes.start, nodes.stop[child]))
        if len(parts) < nodes.degree[k]:
            parts.append("…")
            abridged = True
        return f"{KINDS[nodes.kind[k]]}({' '.join(parts)})"

    text = write(0)
    return f"{text} [{len(names):,} units]" if abridged else text
