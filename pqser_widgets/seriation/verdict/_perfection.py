"""What the similarity alone says of an order and its tree. Each claim is checked on it."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from ...engine._criteria import is_robinson, reordered
from ...engine._rounding import is_robinson_but_for_rounding
from ...kernel._nodes import LEAF, M, P, Q
from ...kernel._tree import PQTree, flat, tree_of
from ...kernel._types import Ints, Matrix
from ...kernel._validate import off_diagonal_range
from .._analysis import QUICK_UNITS
from .._state import State
from ._finding import kept

#: "rounding" is perfect but for that. With "none", the data hold no order to be judged.
Perfection = Literal["perfect", "rounding", "approximate", "none", "unchecked"]

COMPARED_UNITS = 5_000  #: past these, a similarity that the method did without is not built
_SAMPLE = 200  # units that are tried before the similarity of all is built


class OtherOrders(NamedTuple):
    """What can be claimed of the tree's orders, with the unplaced units left aside."""

    claim: Literal[
        "upper bound",  # the tree has an M-node
        "dendrogram",
        "off the tree",
        "only perfect",  # the order and its reverse, and no other
        "only",
        "all perfect",  # and no other is
        "alike",  # by every criterion
        "undecided",
    ]
    how_many: str  #: as in "16 orders"
    without_unplaced: bool
    are_exact_ties: bool  #: or else a tolerance has merged near ones


@kept
def perfection(state: State) -> Perfection:
    n, data = len(state.order), state.analysis.data
    if len(state.placed) < 2 or state.group_count == len(state.placed):
        return "none"
    if not data.has_similarity:
        if n > COMPARED_UNITS:
            return "unchecked"
        if n > QUICK_UNITS and isinstance(data.measure, str) and _has_imperfect_part(state):
            return "approximate"
    if _groups_are_uniform(state):
        return "none"
    if not is_robinson_but_for_rounding(state.exact_similarity(), state.order, state.eps):
        return "approximate"
    return "perfect" if state.is_robinson else "rounding"


def _has_imperfect_part(state: State) -> bool:
    parts = state.order[:_SAMPLE], state.order[:: len(state.order) // _SAMPLE]
    return not all(
        is_robinson_but_for_rounding(
            state.analysis.data.part(units).similarity(), np.arange(len(units)), state.eps
        )
        for units in parts
    )


def _groups_are_uniform(state: State) -> bool:
    """Whether the similarity tells no more than who is in which group. Any such is Robinson."""
    if len(state.order) > QUICK_UNITS and (flat(state.tree).inner[:, 0] == Q).any():
        return False
    F = state.exact_similarity()
    F = reordered(F, state.placed) if len(state.unplaced) else F
    low, high = off_diagonal_range(F)
    if low == high or state.group_count == 1:
        return low == high
    if sparse.issparse(F) and low < 0:
        return False
    links = sparse.triu(sparse.coo_array(F - low if low else F), 1)
    group = np.unique(state.groups[state.placed], return_inverse=True)[1]
    sizes, level = np.bincount(group), np.zeros(state.group_count)
    level[group[links.row]] = links.data
    within = (group[links.row] == group[links.col]) & (level[group[links.row]] == links.data)
    return bool(within.all() and links.nnz == (sizes * (sizes - 1) // 2).sum())


def has_perfect_order(state: State) -> bool | None:
    """Whether some order is perfect; None where the tree does not settle that."""
    if not _is_exact(state) or (len(state.unplaced) and state.similarity().min() < 0):
        return None
    return is_robinson(state.exact_similarity(), flat(state.own_tree).frontier)


def _is_exact(state: State) -> bool:
    """Whether the tree holds exactly the perfect orders, if there are any."""
    options = state.options
    return state.method.is_papers_sort and options.tau is None and options.translate == 1


def other_orders(state: State) -> OtherOrders:
    tree, grade = _placed_tree(state), perfection(state)
    is_tolerant = "tau" in state.method.follows and state.options.tau is not None
    aside = len(flat(tree).frontier) < len(state.order)
    found = OtherOrders("undecided", flat(tree).count_text(), aside, not is_tolerant)
    exact = grade == "perfect" and _is_exact(state)
    if (flat(tree).inner[:, 0] == M).any():
        return found._replace(claim="upper bound")
    if not state.in_tree:
        return found._replace(claim="off the tree")
    if flat(tree).log10_count() < 1 and tree.count() == 2:
        return found._replace(claim="only perfect" if exact else "only")
    if state.method.gives_dendrogram:
        return found._replace(claim="dendrogram", are_exact_ties=False)
    if exact:
        return found._replace(claim="all perfect")
    if grade != "unchecked" and _all_fit_alike(state, tree):
        return found._replace(claim="alike")
    return found


def _placed_tree(state: State) -> PQTree:
    """The tree without the unplaced units, which would multiply the count to no purpose."""
    tree, placed = state.own_tree, len(state.placed)
    # Constraints may put an unplaced unit among the others.
    if not len(state.unplaced) or len(state.pairs):
        return tree
    if state.group_count == 1:
        return flat(tree).subtree(1)
    return tree_of(
        flat(tree).frontier[:placed], np.vstack([[P, 0, placed], flat(tree).inner[1:]]), None
    )


def _all_fit_alike(state: State, tree: PQTree) -> bool:
    """Whether all the tree's orders are sure to fit alike by every criterion.

    They are if they differ only by moving or reversing whole groups, and by exchanging units that
    every other unit is equally like.
    """
    if len(flat(tree).frontier) > QUICK_UNITS:
        return False
    F, nodes = reordered(state.exact_similarity(), flat(tree).frontier), flat(tree).nodes
    F = F.toarray() if sparse.issparse(F) else F
    tops: Ints = np.zeros(1, np.intp)
    if state.group_count > 1:
        group = state.groups[flat(tree).frontier]
        if (F[group[:, None] != group] != off_diagonal_range(F)[0]).any():
            return False
        tops = np.flatnonzero(nodes.parent == 0)
    turning = tops[(nodes.kind[tops] == Q) | (nodes.degree[tops] == 2)]
    free = np.union1d(np.setdiff1d(tops, turning), np.flatnonzero(np.isin(nodes.parent, turning)))
    return all(_are_twins(F, nodes.start[k], nodes.stop[k]) for k in free[nodes.kind[free] != LEAF])


def _are_twins(F: Matrix, start: int, stop: int) -> bool:
    outside = np.delete(F[start:stop], np.s_[start:stop], axis=1)
    low, high = off_diagonal_range(F[start:stop, start:stop])
    return low == high and bool((outside == outside[0]).all())
