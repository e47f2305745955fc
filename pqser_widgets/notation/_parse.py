"""Reading a tree from the line that ``print`` writes, or that a student types."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from .._text import in_quotes, shortened
from ..kernel._nodes import KINDS
from ..kernel._tree import PQTree, tree_of
from ..kernel._tree_text import BARE

# Curly quotes are what a word processor makes of straight ones.
_TOKEN = re.compile(
    rf"""(?P<node>[PQM])\s*\(
    | (?P<bare>{BARE.pattern})
    | (?P<escaped>"(?:[^"\\]|\\.)*")
    | (?P<quoted>'[^']*'|“[^”]*”|‘[^’]*’)
    | (?P<sign>\S)""",
    re.VERBOSE | re.DOTALL,
)
_INDEX = re.compile(r"0|[1-9][0-9]{0,18}")
_USE_QUOTES = 'a name with a space or a bracket goes in quotes, as in "Grave 7"'
_STRAY = {
    "(": f"a bracket must follow P, Q or M; {_USE_QUOTES}",
    "…": "… stands for units that were left out; format_tree(tree) writes them all",
    ",": "this comma parts no two children",
    ")": "this bracket closes no node",
}


@dataclass
class _OpenNode:
    """A node whose closing bracket is still to come."""

    row: int  #: in the list of inner nodes
    place: int  #: in the text
    children: int = 0
    commas: int = 0


class _Reader:
    """One pass over the text, with a stack in place of recursion, since trees can be deep."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._open: list[_OpenNode] = []
        self.names: dict[str, None] = {}  #: a set that keeps its order
        self.inner: list[list[int]] = []  #: kind, start, stop; the stop is 0 for a dropped node
        for token in _TOKEN.finditer(text):
            self._take(token)
        if self._open:
            self._refuse(self._open[-1].place, "this node's bracket is never closed")
        if not self.names:
            raise ValueError("the text is empty; a tree reads like P(0 1 Q(2 3 4))")

    def _take(self, token: re.Match[str]) -> None:
        place, word = token.start(), token.group()
        if token.lastgroup == "sign":
            if word == ")" and self._open:
                self._close(self._open.pop())
            elif word == "," and self._open and self._open[-1].commas < self._open[-1].children:
                self._open[-1].commas += 1
            else:
                self._refuse(place, _STRAY.get(word, "this quote is never closed"))
            return
        if self._open:
            self._open[-1].children += 1
        elif self.names:
            self._refuse(place, "the tree has ended before this; put P(…) or Q(…) round it all")
        if token.lastgroup == "node":
            self._open.append(_OpenNode(len(self.inner), place))
            self.inner.append([KINDS.index(token["node"]), len(self.names), 0])
            return
        name = self._name(token)
        if name in self.names:
            hint = f"; {_USE_QUOTES}" if token.lastgroup == "bare" and not name.isdigit() else ""
            self._refuse(place, f"{in_quotes(name)} appears twice{hint}")
        self.names[name] = None

    def _name(self, token: re.Match[str]) -> str:
        if token.lastgroup != "escaped":
            return token["bare"] or token["quoted"][1:-1]
        try:
            return str(json.loads(token.group(), strict=False))
        except ValueError:
            self._refuse(token.start(), "a backslash within double quotes must be doubled")

    def _close(self, node: _OpenNode) -> None:
        if not node.children:
            self._refuse(node.place, "this node has no children")
        if 0 < node.commas < node.children - 1:
            self._refuse(node.place, f"commas part only some children of this node; {_USE_QUOTES}")
        if node.children > 1:  # a node of one child is that child, as in `pnode`
            self.inner[node.row][2] = len(self.names)

    def _refuse(self, place: int, cause: str) -> NoReturn:
        there = shortened(self._text[place : place + 20], 20)
        raise ValueError(f"at character {place + 1:,} of the tree, {there!r}: {cause}") from None


def parse_tree(text: str) -> PQTree:
    """Read a tree as ``print`` writes it, to check an answer with `PQTree.equivalent`.

    Parameters
    ----------
    text : str
        ``P(…)``, ``Q(…)`` or ``M(…)`` round children that spaces or commas part. A unit is a
        number or a name. A name with a space, a comma or a bracket goes in quotes.

    Returns
    -------
    PQTree
        If all units are whole numbers, those are its indices. Otherwise they are its labels,
        indexed in sorted order. `equivalent` matches them with the labels of another tree, and
        takes numbers for rows where no label is a number.

    Examples
    --------
    >>> pq.parse_tree("P(P(0 1 2) Q(3 4 5))").count()
    24
    >>> tree = pq.spectrsort([[0, 2, 1], [2, 0, 0], [1, 0, 0]], labels=["pit", "well", "old hut"])
    >>> print(tree)
    Q(well pit "old hut")
    >>> tree.equivalent(pq.parse_tree('Q("old hut" pit well)'))
    True
    """
    if not isinstance(text, str):
        raise TypeError(f'expected text such as "P(0 1 Q(2 3 4))", got {type(text).__name__}')
    reader = _Reader(text)
    names = list(reader.names)
    inner = np.array([row for row in reader.inner if row[2]], np.intp).reshape(-1, 3)
    largest = np.iinfo(np.intp).max
    if all(_INDEX.fullmatch(name) and int(name) <= largest for name in names):
        return tree_of(np.array(list(map(int, names)), np.intp), inner, None, typed=True)
    labels = np.array(names, object)
    return tree_of(np.argsort(np.argsort(labels)), inner, labels, typed=True)
