"""Checks of the options that `plot_tree` and `TreeExplorer` share."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from matplotlib.colors import is_color_like, to_hex
from numpy.typing import ArrayLike

from ..kernel._nodes import LEAF
from ..kernel._tree import PQTree, flat
from ..kernel._types import Ints
from ..kernel._validate import as_choice, as_integer
from ._coloring import Coloring
from ._style import NODE_COLORS

#: True for the tree's own labels, False for none, or a name for each unit index.
Labels: TypeAlias = bool | Mapping[int, object] | Iterable[object]


class TreeLook(NamedTuple):
    """How a tree is arranged and painted."""

    first: Ints  #: where each node's leaves start in the order on show
    selected: int | None
    collapsed: tuple[int, ...]
    colors: dict[str, str]
    font_size: float
    labels: bool | dict[int, str]
    coloring: Coloring | None = None  #: of the leaves, by unit index

    @classmethod
    def checked(
        cls,
        tree: PQTree,
        order: ArrayLike | None = None,
        selected: object = None,
        collapsed: object = (),
        colors: object = None,
        font_size: object = 10,
        labels: object = True,
    ) -> TreeLook:
        """From the options of `plot_tree`."""
        return cls(
            flat(tree).nodes.start if order is None else first_places(tree, order),
            as_selected(tree, selected),
            as_collapsed(tree, collapsed),
            as_colors(colors),
            as_font_size(font_size),
            as_label_option(tree, labels),
        )


def as_node(tree: PQTree, node: object, name: str) -> int:
    return as_integer(node, f"{name}, a node number,", 0, len(flat(tree).nodes.kind) - 1)


def as_selected(tree: PQTree, node: object) -> int | None:
    return None if node is None else as_node(tree, node, "selected")


def as_inner_node(tree: PQTree, node: object, name: str) -> int:
    number = as_node(tree, node, name)
    if flat(tree).nodes.kind[number] == LEAF:
        raise ValueError(f"{name}: node {number} is a leaf, and has no children")
    return number


def as_collapsed(tree: PQTree, nodes: object) -> tuple[int, ...]:
    if not isinstance(nodes, Iterable):
        raise TypeError(f"collapsed must be a list of node numbers, not {nodes!r}")
    return tuple(sorted({as_inner_node(tree, node, "collapsed") for node in nodes}))


def first_places(tree: PQTree, order: ArrayLike) -> Ints:
    """Where each node's leaves start in ``order``, which must be one of the tree's."""
    arrays = flat(tree)
    first = arrays.locate(order)
    if first is not None:
        return first
    if not np.array_equal(np.sort(np.atleast_1d(order)), np.sort(arrays.frontier)):
        raise ValueError(f"order must list each of the tree's {len(arrays.frontier):,} units once")
    raise ValueError(
        "the tree does not admit this order: it parts a node's units, or mixes a Q-node's "
        "children; tree.permutations() and tree.sample() give orders that it admits"
    )


def as_colors(colors: object) -> dict[str, str]:
    """A colour for every kind of node, in a form that both Matplotlib and browsers read."""
    if not isinstance(colors, Mapping | None):
        raise TypeError(f'colors must be a mapping such as {{"P": "navy"}}, not {colors!r}')
    chosen = dict(NODE_COLORS)
    for kind, color in (colors or {}).items():
        as_choice(kind, "a key of colors", list(NODE_COLORS))
        if not is_color_like(color):
            raise ValueError(
                f'colors["{kind}"]: {color!r} is not a colour; try "navy" or "#1f77b4"'
            )
        chosen[kind] = to_hex(color)
    return chosen


def kinds_colored_by_phase(colors: Mapping[str, str]) -> list[str]:
    """The kinds of node that take their phase's colour, since the user has chosen no other."""
    return [kind for kind, color in colors.items() if color == NODE_COLORS[kind]]


def as_font_size(size: Any) -> float:
    if not isinstance(size, numbers.Real):
        raise TypeError(f"font_size must be a number, not {size!r}")
    if not 4 <= float(size) <= 48:
        raise ValueError(f"font_size must lie between 4 and 48, not {size}")
    return float(size)


def as_label_option(tree: PQTree, labels: object) -> bool | dict[int, str]:
    if isinstance(labels, bool | np.bool_):
        return bool(labels)
    if isinstance(labels, Mapping):
        return {as_integer(unit, "a key of labels", 0): str(name) for unit, name in labels.items()}
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise TypeError(f"labels must be True, False, or a name for each unit; got {labels!r}")
    names = dict(enumerate(map(str, labels)))
    if (last := flat(tree).frontier.max()) >= len(names):
        raise ValueError(
            f"labels has {len(names)} names, and the tree holds unit {last}; "
            "give a name for each unit index, or a mapping for some"
        )
    return names


def leaf_names(tree: PQTree, labels: bool | dict[int, str]) -> list[str] | None:
    """The names along the stored order; None if they are just the units' indices."""
    arrays = flat(tree)
    if isinstance(labels, bool):
        return None if arrays.labels is None else tree.labels
    return list(map(labels.get, arrays.frontier.tolist(), tree.labels))


def unit_count(tree: PQTree) -> str:
    """``"6 units"``"""
    n = len(flat(tree).frontier)
    return f"{n:,} unit{'s' * (n != 1)}"


def headline(tree: PQTree) -> str:
    """``"6 units, 24 orders"``"""
    return f"{unit_count(tree)}, {flat(tree).count_text()}"
