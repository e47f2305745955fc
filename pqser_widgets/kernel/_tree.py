"""The PQ-tree: an immutable set of orders."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from . import _tree_json, _tree_text
from ._nodes import KINDS, LEAF, M, Nodes, Q, in_preorder
from ._types import Ints, Labels
from ._validate import as_integer

_MOST_PRINTED = 10_000  # units; past this `print` abridges a tree, as `repr` does

_draw: Callable[[PQTree], bytes] | None = None


class PQTree:
    """A set of orders of some units.

    A P-node's children go in any order, a Q-node's as stored or reversed. An M-node marks a
    multiple Fiedler value. It counts and enumerates like a P-node, so a tree that has one
    gives an upper bound. Nodes are numbered in preorder from 0.

    Trees come from `spectrsort` and `seriate`, from `pnode`, `qnode`, `mnode` and `lnode`, or from
    `parse_tree`, which reads what ``print`` writes: each unit's label, or else its index.

    Examples
    --------
    >>> tree = pq.pnode([pq.pnode([0, 1, 2]), pq.qnode([3, 4, 5])])
    >>> tree
    P(P(0 1 2) Q(3 4 5))
    >>> tree.count()
    24
    >>> tree.admits([5, 4, 3, 1, 0, 2]), tree.admits([0, 1, 2, 4, 3, 5])
    (True, False)
    """

    _flat: FlatTree

    def __init__(self) -> None:
        raise TypeError("build a PQTree with pnode, qnode, mnode, lnode or PQTree.from_json")

    @classmethod
    def _of(cls, frontier: Ints, inner: Ints, labels: Labels | None, typed: bool = False) -> PQTree:
        tree = object.__new__(cls)  # pickles name this method, so it stays where it is
        vars(tree)["_flat"] = FlatTree(frontier, inner, labels, typed)
        return tree

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a PQTree is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a PQTree is immutable")

    @property
    def kind(self) -> str:
        """``"P"``, ``"Q"``, ``"M"`` or ``"leaf"``."""
        return KINDS[self._flat.inner[0, 0] if len(self._flat.inner) else LEAF]

    @cached_property
    def children(self) -> Sequence[PQTree]:
        """The subtrees under the root, in stored order."""
        if self.kind == "leaf":
            return ()
        return _Children(self, np.flatnonzero(self._flat.nodes.parent == 0))

    @property
    def unit(self) -> int | None:
        """A leaf's row index; None for any other node."""
        return int(self._flat.frontier[0]) if self.kind == "leaf" else None

    @property
    def label(self) -> str | None:
        """A leaf's name (its index, if it was given none); None for any other node."""
        return self.labels[0] if self.kind == "leaf" else None

    @property
    def labels(self) -> list[str]:
        """The leaves' names, in stored order."""
        if self._flat.labels is None:
            return [str(unit) for unit in self._flat.frontier.tolist()]
        return list(self._flat.labels)

    def frontier(self) -> Ints:
        """The stored order of the units."""
        return self._flat.frontier.copy()

    def count(self) -> int:
        """How many orders the tree holds: exact, but an upper bound if it has an M-node."""
        return self._flat.count()

    def permutations(self) -> Iterator[tuple[int, ...]]:
        """Yield every order, lazily, starting with the stored one."""
        return self._flat.nodes.orders(self._flat.frontier)

    def sample(self, seed: int | np.random.Generator | None = None) -> Ints:
        """Draw one order, uniformly."""
        key = self._flat.nodes.random_key(np.random.default_rng(seed))
        return self._flat.frontier[self._flat.nodes.arrange(key)]

    def admits(self, order: ArrayLike) -> bool:
        """Whether ``order``, a sequence of unit indices, is one of the tree's orders."""
        return self._flat.locate(order) is not None

    def equivalent(self, other: PQTree) -> bool:
        """Whether both trees hold the same orders. (``==`` also compares storage and labels.)

        Units are matched by index, but by name if either tree comes from `parse_tree`.
        """
        first = self._flat.locate(self._flat.indices_of(flat(other)))
        if first is None:
            return False
        mine, theirs = self._flat.nodes, flat(other).nodes
        moved = np.column_stack([mine.rigid, first, first + mine.stop - mine.start])
        stored = np.column_stack([theirs.rigid, theirs.start, theirs.stop])
        return np.array_equal(in_preorder(moved), stored)

    def to_json(self) -> str:
        """The tree as JSON text, with a format version."""
        return _tree_json.dump(self._flat.frontier, self._flat.inner, self._flat.labels)

    @classmethod
    def from_json(cls, text: str | bytes) -> PQTree:
        """Read what `to_json` wrote."""
        return cls._of(*_tree_json.load(text))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PQTree):
            return NotImplemented
        mine, theirs = self._flat, flat(other)
        return (
            np.array_equal(mine.frontier, theirs.frontier)
            and np.array_equal(mine.inner, theirs.inner)
            and (mine.labels is theirs.labels or self.labels == other.labels)
        )

    def __hash__(self) -> int:
        return hash(self._flat.frontier.astype(np.int64).tobytes())

    def __reduce__(self) -> tuple[Any, ...]:
        arrays = self._flat
        return PQTree._of, (arrays.frontier, arrays.inner, arrays.labels, arrays.typed)

    def __repr__(self) -> str:
        return _tree_text.outline(self._flat.nodes, self._flat.names)

    def __str__(self) -> str:
        if len(self._flat.frontier) > _MOST_PRINTED:
            return repr(self)
        return _tree_text.whole(self._flat.nodes, self._flat.names)

    def _repr_png_(self) -> bytes | None:
        return _draw(self) if _draw else None


@dataclass(frozen=True, eq=False)
class FlatTree:
    """A tree as arrays, for the layers above the kernel: `flat` gives it. Read, never write."""

    frontier: Ints
    inner: Ints  #: a row (kind, start, stop) per inner node, in preorder
    labels: Labels | None  #: along the frontier
    typed: bool = False  #: read from text, which names the units but does not say their rows

    @cached_property
    def nodes(self) -> Nodes:
        return Nodes.from_inner(self.inner, len(self.frontier))

    @cached_property
    def names(self) -> Labels | Ints:
        """What is printed for each unit, along the frontier. No two are alike."""
        if self.labels is None:
            return self.frontier
        return _tree_text.told_apart(self.labels, self.frontier)

    def indices_of(self, other: FlatTree) -> Ints:
        """The frontier of ``other`` in this tree's indices, with -1 for a name that it lacks."""
        if not (self.typed or other.typed):
            return other.frontier
        for one, named in (self, other), (other, self):
            # Typed numbers are rows, unless the labels of the other tree are numbers too.
            numbers = one.labels is None and not named.typed
            if numbers and not any(str(name).isdigit() for name in named.names):
                return other.frontier
        index = dict(zip(map(str, self.names), self.frontier.tolist(), strict=True))
        return np.array([index.get(str(name), -1) for name in other.names])

    def locate(self, order: ArrayLike) -> Ints | None:
        """Where each node starts in ``order``; None if the tree does not admit it."""
        units = np.asarray(order)
        if units.dtype.kind not in "iuf":
            raise TypeError("an order is a sequence of unit indices, not of labels")
        if units.shape != self.frontier.shape:
            return None
        mine, theirs = np.argsort(self.frontier), np.argsort(units)
        if not np.array_equal(self.frontier[mine], units[theirs]):
            return None
        place = np.empty_like(mine)
        place[mine] = theirs
        return self.nodes.locate(place)

    def subtree(self, k: int) -> PQTree:
        """The tree under node ``k``."""
        nodes = self.nodes
        start, stop = nodes.start[k], nodes.stop[k]
        first = k - start  # of the k nodes before this one, `start` are leaves
        last = first if nodes.kind[k] == LEAF else np.searchsorted(nodes.start, stop) - stop
        inner = self.inner[first:last] - [0, start, start]
        labels = None if self.labels is None else self.labels[start:stop]
        return tree_of(self.frontier[start:stop], inner, labels, self.typed)

    def reversed(self) -> PQTree:
        """The same tree, stored in the other direction."""
        n, (kind, start, stop) = len(self.frontier), self.inner.T
        inner = in_preorder(np.column_stack([kind, n - stop, n - start]))
        labels = None if self.labels is None else self.labels[::-1]
        return tree_of(self.frontier[::-1], inner, labels, self.typed)

    def stored_as(self, order: Ints) -> PQTree:
        """The same tree, with one of its orders as the frontier."""
        nodes, start = self.nodes, self.locate(order)
        assert start is not None
        inner = np.column_stack([nodes.kind, start, start + nodes.stop - nodes.start])
        labels = None if self.labels is None else self.labels[np.argsort(self.frontier)[order]]
        return tree_of(order, in_preorder(inner[nodes.kind != LEAF]), labels, self.typed)

    def _freedom(self) -> Ints:
        """Per inner node, the k such that its children have k! arrangements."""
        nodes = self.nodes
        return np.asarray(np.where(nodes.kind == Q, 2, nodes.degree)[nodes.kind != LEAF])

    def count(self) -> int:
        degrees, times = np.unique(self._freedom(), return_counts=True)
        powers = zip(degrees.tolist(), times.tolist(), strict=True)
        return int(math.prod(math.factorial(degree) ** k for degree, k in powers))

    def log10_count(self) -> float:
        return float(gammaln(self._freedom() + 1).sum() / math.log(10))

    def count_text(self) -> str:
        """``"24 orders"``, ``"at most 120 orders"`` or ``"≈ 10^35659 orders"``, at little cost."""
        digits = self.log10_count()
        number = f"{self.count():,}" if digits < 15 else f"≈ 10^{digits:.0f}"
        bound = "at most " if np.any(self.inner[:, 0] == M) else ""
        return f"{bound}{number} order{'' if number == '1' else 's'}"


class _Children(Sequence[PQTree]):
    """Subtrees made on demand, since a node can have a million."""

    def __init__(self, tree: PQTree, numbers: Ints) -> None:
        self._tree, self._numbers = tree, numbers

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> PQTree: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[PQTree]: ...
    def __getitem__(self, index: int | slice) -> PQTree | Sequence[PQTree]:
        if isinstance(index, slice):
            return _Children(self._tree, self._numbers[index])
        return flat(self._tree).subtree(int(self._numbers[index]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        shown = [repr(child) for child in self[: _tree_text.MOST_CHILDREN]]
        return f"[{', '.join(shown + ['…'] * (len(self) > len(shown)))}]"


def flat(tree: PQTree) -> FlatTree:
    """The arrays behind ``tree``."""
    return as_tree(tree)._flat


def tree_of(frontier: Ints, inner: Ints, labels: Labels | None, typed: bool = False) -> PQTree:
    """The tree with these fields of a `FlatTree`, which are taken on trust."""
    return PQTree._of(frontier, inner, labels, typed)


def draw_trees_with(draw: Callable[[PQTree], bytes]) -> None:
    """Say what makes the PNG that a notebook shows for a tree. The kernel knows no Matplotlib."""
    global _draw
    _draw = draw


def as_tree(tree: object) -> PQTree:
    """Return ``tree``, or say what it is instead."""
    if not isinstance(tree, PQTree):
        hint = "; pass its .tree" if hasattr(tree, "tree") else ""
        raise TypeError(f"expected a PQTree, got {type(tree).__name__}{hint}")
    return tree


def leaf(unit: int, label: object = None) -> PQTree:
    """A tree of one unit."""
    labels = None if label is None else np.array([str(label)], object)
    frontier = np.array([as_integer(unit, "a unit", 0, np.iinfo(np.intp).max)])
    return tree_of(frontier, np.empty((0, 3), np.intp), labels)


def join(kind: int, items: Iterable[PQTree | int]) -> PQTree:
    """A node over trees and unit indices. Trees stay proper: a node of one child is that child."""
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise TypeError(f"a node takes a list of trees or unit indices, not {items!r}")
    units: list[int] = []
    names: dict[int, str] = {}
    inner = []
    largest = np.iinfo(np.intp).max
    for i, item in enumerate(items):
        if isinstance(item, PQTree):
            part = flat(item)
            inner.append(part.inner + np.array([0, len(units), len(units)]))
            if part.labels is not None:
                names.update(zip(part.frontier.tolist(), part.labels, strict=True))
            units += part.frontier.tolist()
        else:
            units.append(as_integer(item, f"item {i}, if it is not a tree,", 0, largest))
    if not units:
        raise ValueError("the list of children is empty: a node needs at least one")
    frontier = np.array(units)
    _tree_json.check_units(frontier)
    if i > 0:
        inner.insert(0, np.array([[kind, 0, len(units)]]))
    labels = np.array([names.get(u, str(u)) for u in units], object) if names else None
    return tree_of(frontier, np.concatenate([np.empty((0, 3), np.intp), *inner]), labels)
