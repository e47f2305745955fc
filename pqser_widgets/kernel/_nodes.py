"""A tree's shape as flat arrays, so that neither depth nor size calls for recursion.

An inner node is a kind and the interval ``start:stop`` of the frontier that lies under it.
Sorted by start, the longer first, these intervals are the inner nodes in preorder.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ._types import Bools, Ints

KINDS = ("leaf", "P", "Q", "M")
LEAF, P, Q, M = range(4)


class Nodes(NamedTuple):
    """Every node of a tree, leaves included, indexed by its preorder number."""

    kind: Ints
    start: Ints  #: the node's leaves are ``frontier[start:stop]``
    stop: Ints
    depth: Ints
    parent: Ints  #: -1 for the root
    degree: Ints  #: the number of children

    @classmethod
    def from_inner(cls, inner: Ints, n: int) -> Nodes:
        """Fill in the leaves around ``inner``, which has a row (kind, start, stop) per node."""
        total = n + len(inner)
        kind = np.zeros(total, np.int8)
        number = np.arange(len(inner)) + inner[:, 1]
        kind[number] = inner[:, 0]
        is_leaf = kind == LEAF
        start = np.cumsum(is_leaf) - is_leaf
        stop = start + 1
        stop[number] = inner[:, 2]
        opened = np.cumsum(~is_leaf) - ~is_leaf
        closed = np.cumsum(np.bincount(inner[:, 2], minlength=n + 1))[start]
        depth = (opened - closed).astype(np.int64)  # times `total`, it can pass 32 bits
        # A node's parent is the last inner node before it that lies one level higher.
        keys = np.sort(depth[number] * total + number)
        parent = np.full(total, -1)
        wanted = (depth[1:] - 1) * total + np.arange(1, total)
        parent[1:] = keys[np.searchsorted(keys, wanted) - 1] % total
        degree = np.bincount(parent[1:], minlength=total)
        return cls(kind, start, stop, depth.astype(np.intp), parent, degree)

    @property
    def rigid(self) -> Bools:
        """Which nodes forbid some order of their children: a Q-node of two forbids none."""
        return np.asarray((self.kind == Q) & (self.degree > 2))

    def by_parent(self) -> Ints:
        """All nodes but the root, with siblings together and in stored order."""
        return np.argsort(self.parent, kind="stable")[1:]

    def arrange(self, key: Ints) -> Ints:
        """Sort every node's children by ``key``; return the stored leaf positions in new order."""
        n, size = self.stop[0], self.stop - self.start
        child = np.lexsort((key, self.parent))[1:]
        parent = self.parent[child]
        before = np.cumsum(size[child]) - size[child]
        offset = before - before[np.searchsorted(parent, parent)]
        shift = offset - (self.start[child] - self.start[parent])
        # A leaf moves by the sum of its ancestors' shifts, which is a running sum.
        change = np.zeros(n + 1, np.intp)
        np.add.at(change, self.start[child], shift)
        np.subtract.at(change, self.stop[child], shift)
        return np.argsort(np.arange(n) + np.cumsum(change[:n]))

    def random_key(self, rng: np.random.Generator) -> Ints:
        """A key for `arrange` that is uniform over the admissible orders."""
        total = len(self.kind)
        turned = rng.choice([-1, 1], total)[self.parent] * np.arange(total)
        return np.where(self.kind[self.parent] == Q, turned, rng.permutation(total))

    def locate(self, place: Ints) -> Ints | None:
        """Where each node starts once leaf i moves to ``place[i]``; None if that is forbidden."""
        size = (self.stop - self.start).astype(np.int64)  # its square can pass 32 bits
        running = np.concatenate([[0], np.cumsum(place, dtype=np.int64)])
        # If a node's leaves stay together, their mean place tells where they start. They do
        # stay together when each child's interval, so computed, lies within its parent's.
        first: Ints = (running[self.stop] - running[self.start] - size * (size - 1) // 2) // size
        last, parent = first + size, self.parent[1:]
        if np.any(first[1:] < first[parent]) or np.any(last[1:] > last[parent]):
            return None
        child = self.by_parent()
        child = child[self.rigid[self.parent[child]]]
        rising = np.diff(first[child]) > 0
        siblings = self.parent[child[2:]] == self.parent[child[:-2]]
        return None if np.any(siblings & (rising[1:] != rising[:-1])) else first.astype(np.intp)

    def orders(self, frontier: Ints) -> Iterator[tuple[int, ...]]:
        """Every admissible order, by turning the inner nodes like the wheels of an odometer."""
        inner = np.flatnonzero(self.kind != LEAF).tolist()
        if not inner:
            yield (int(frontier[0]),)
            return
        # An item is a unit, or the complement ~k of inner node k.
        item = np.where(self.kind == LEAF, frontier[self.start], ~np.arange(len(self.kind)))
        items = iter(item[self.by_parent()].tolist())
        stored = {k: tuple(itertools.islice(items, self.degree[k])) for k in inner}

        def wheel(k: int) -> Iterator[tuple[int, ...]]:
            if self.kind[k] == Q:
                return iter((stored[k], stored[k][::-1]))
            return itertools.permutations(stored[k])

        wheels = {k: wheel(k) for k in inner}
        showing = {k: next(wheels[k]) for k in inner}
        while True:
            order, stack = [], [iter(showing[0])]
            while stack:
                for entry in stack[-1]:
                    if entry < 0:
                        stack.append(iter(showing[~entry]))
                        break
                    order.append(entry)
                else:
                    stack.pop()
            yield tuple(order)
            for k in reversed(inner):
                if turned := next(wheels[k], None):
                    showing[k] = turned
                    break
                wheels[k] = wheel(k)
                showing[k] = next(wheels[k])
            else:
                return


def in_preorder(inner: Ints) -> Ints:
    """Sort rows of (kind, start, stop) into preorder."""
    return inner[np.lexsort((-inner[:, 2], inner[:, 1]))]
