"""What can be said of an order and its tree from the similarity. Each claim is checked on it."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..engine._criteria import is_robinson, reordered
from ..kernel._nodes import LEAF, M, P, Q
from ..kernel._tree import PQTree, flat, tree_of
from ..kernel._types import Ints, Matrix
from ..kernel._validate import off_diagonal_range
from ..seriation._result import Seriation, state_of

_COMPARED_UNITS = 5_000  # past these, a similarity that the method did without is not built
_TWIN_UNITS = 2_000


def grade_of(result: Seriation) -> str:
    """One of "perfect", "approximate", "none" or "unchecked"."""
    analysis = state_of(result).analysis
    if len(analysis.placed) < 2 or analysis.group_count == len(analysis.placed):
        return "none"
    if not analysis.has_similarity and len(state_of(result).order) > _COMPARED_UNITS:
        return "unchecked"
    if _groups_are_uniform(result):
        return "none"
    return "perfect" if result.is_robinson else "approximate"


def _groups_are_uniform(result: Seriation) -> bool:
    """Whether the similarity tells no more than who is in which group. Any such is Robinson."""
    analysis, F = state_of(result).analysis, state_of(result).exact_similarity()
    F = reordered(F, analysis.placed) if len(analysis.unplaced) else F
    low, high = off_diagonal_range(F)
    if low == high or analysis.group_count == 1:
        return low == high
    if sparse.issparse(F) and low < 0:
        return False
    links = sparse.triu(sparse.coo_array(F - low if low else F), 1)
    group = np.unique(analysis.groups[analysis.placed], return_inverse=True)[1]
    sizes, level = np.bincount(group), np.zeros(analysis.group_count)
    level[group[links.row]] = links.data
    within = (group[links.row] == group[links.col]) & (level[group[links.row]] == links.data)
    return bool(within.all() and links.nnz == (sizes * (sizes - 1) // 2).sum())


def explanation(result: Seriation, grade: str) -> str:
    state = state_of(result)
    analysis = state.analysis
    if grade == "none" and 1 < analysis.group_count < len(analysis.placed):
        return "The data sort the units into groups, and order neither the groups nor their units."
    if grade == "none":
        return "Nothing in these data puts one unit nearer to a second than to a third."
    if grade == "unchecked":
        return (
            f"With more than {_COMPARED_UNITS:,} units, the order has not been checked against "
            "the similarity of every pair."
        )
    if grade == "perfect":
        return "Going away from any unit, the others never become more like it."
    sentence = "Some units are more like a distant one than a nearer one."
    if state.perfection == "rounding":
        return f"{sentence} They are so only in the last digits, as rounding would leave them."
    if not _is_exact(result) or (len(analysis.unplaced) and result.similarity.min() < 0):
        return sentence
    if is_robinson(state.exact_similarity(), flat(analysis.tree).frontier):
        return f"{sentence} A perfect order exists: the tree holds it."
    return f"{sentence} With this similarity, no order is perfect."


def _is_exact(result: Seriation) -> bool:
    """Whether the tree holds exactly the perfect orders, if there are any."""
    options = state_of(result).options
    return options.method == "spectral" and options.tau is None and options.translate == 1


def other_orders(result: Seriation, grade: str) -> str:
    tree = _placed_tree(result)
    count = flat(tree).count_text()
    aside = " and leaving the unplaced aside" * (len(flat(tree).frontier) < len(result.order))
    counted = f"{count}, counting reversals{aside}"
    if (flat(tree).inner[:, 0] == M).any():
        where = " The Eigenspace tab shows which it can give." * (result.method == "spectral")
        return (
            f"The method leaves {counted}. That is an upper bound, and they need not fit equally "
            f"well.{where}"
        )
    if not result.in_tree:
        return f"Its reverse fits equally well. It is not among the tree's {counted}."
    exact = grade == "perfect" and _is_exact(result)
    if flat(tree).log10_count() < 1 and tree.count() == 2:
        if exact:
            return "Only its reverse is equally good: no other order is perfect."
        return "Its reverse fits equally well. The method finds no other."
    if exact:
        return f"There are {counted}, that are equally good: all perfect, and no other is."
    if grade != "unchecked" and _all_fit_alike(result, tree):
        return f"The tree holds {counted}. All are equally good: they fit the data alike."
    return f"The method cannot choose among {counted}. They need not fit equally well."


def _placed_tree(result: Seriation) -> PQTree:
    """The tree without the unplaced units, which would multiply the count to no purpose."""
    analysis = state_of(result).analysis
    tree, placed = analysis.tree, len(analysis.placed)
    # Constraints may put an unplaced unit among the others.
    if not len(analysis.unplaced) or len(analysis.pairs):
        return tree
    if analysis.group_count == 1:
        return flat(tree).subtree(1)
    return tree_of(
        flat(tree).frontier[:placed], np.vstack([[P, 0, placed], flat(tree).inner[1:]]), None
    )


def _all_fit_alike(result: Seriation, tree: PQTree) -> bool:
    """Whether all the tree's orders are sure to fit alike by every criterion.

    They are if they differ only by moving or reversing whole groups, and by exchanging units that
    every other unit is equally like.
    """
    if len(flat(tree).frontier) > _TWIN_UNITS:
        return False
    F, nodes = reordered(state_of(result).exact_similarity(), flat(tree).frontier), flat(tree).nodes
    F = F.toarray() if sparse.issparse(F) else F
    tops: Ints = np.zeros(1, np.intp)
    if state_of(result).analysis.group_count > 1:
        group = state_of(result).analysis.groups[flat(tree).frontier]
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
