"""The tree of a method that fits a model: the exact one if a perfect order exists, else its own."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ..._progress import Progress, stage, unobserved
from ...engine._groups import group_by, inverse, sizes_of, split
from ...engine._sort import has_perfect_order
from ...kernel._nodes import LEAF, Nodes, P, Q, in_preorder
from ...kernel._tree import PQTree, flat, tree_of
from ...kernel._types import Ints
from .._constraints import broken, find_cycle, obeying
from ._model import Model
from ._sorting import Sorted, SortInput
from ._spectral import sort_spectrally

_TIED = 1e-10
_SAMPLE = 120  # units that are tried for a perfect order before all are
_COPIES = 3  # of identical units: three are always children of one P-node, which takes any more


def sort_by_model(kind: type[Model], data: SortInput, progress: Progress) -> Sorted:
    """Fit a model of this ``kind``. The stored order of the tree obeys the pairs."""
    model = kind(data, stage(progress, 0, 0.9))
    order = _model_order(model, data.pairs, data.along)
    found = Sorted(order, _nodes_over(model, order, data.pairs), model.group_of, model.floor)
    if exact := _exact_tree(model, order, data):
        tree = tree_of(exact.frontier, exact.inner, None)
        arranged = _arranged(tree, order, data.pairs)
        # A pair that would turn a perfect order against the wanted direction is obeyed within it.
        if arranged is not None and (data.along is None or _runs_alike(arranged, order, model)):
            stored = flat(flat(tree).stored_as(arranged))
            found = exact._replace(frontier=stored.frontier, inner=stored.inner)
    # A perfect order or a constraint may overrule the model, and scores must still rise.
    placed = found.frontier[np.isfinite(model.places[found.frontier])]
    groups, scores = found.groups[placed], np.zeros(len(order))
    rising = np.lexsort((model.places[placed], groups))
    scores[placed[np.argsort(groups, kind="stable")]] = model.places[placed[rising]]
    progress(1.0)
    return found._replace(scores=scores, middle=0.5, model=model)


def _runs_alike(one: Ints, other: Ints, model: Model) -> bool:
    """Whether each group that has pairs runs the same way in both orders."""
    first, second = inverse(one), inverse(other)
    return all(
        (first[group.units] - first[group.units].mean()) @ second[group.units] >= 0
        for group in model.groups
        if len(group.pairs)
    )


def _model_order(model: Model, pairs: Ints, along: Ints | None) -> Ints:
    """Group after group, each by its places, then the units without finds, all as pairs allow."""
    places = model.places.round(12)
    runs = [
        group.units[obeying(group.pairs, np.argsort(places[group.units], kind="stable"))]
        for group in model.groups
    ]
    runs += list(model.unplaced[:, None])
    if along is not None:
        runs.sort(key=lambda run: float(along[run].mean()))
    order = np.concatenate(runs)
    if not broken(pairs, order).any():
        return order
    run_of = np.repeat(np.arange(len(runs)), list(map(len, runs)))[inverse(order)]
    across = run_of[pairs[run_of[pairs[:, 0]] != run_of[pairs[:, 1]]]]
    if not find_cycle(across):
        return np.concatenate([runs[k] for k in obeying(across, np.arange(len(runs)))])
    # The groups must interleave. Each keeps its own order if it can, and the largest always can.
    chains = [np.column_stack([run[:-1], run[1:]]) for run in runs]
    every = np.vstack([pairs, *chains])
    return obeying(np.vstack([pairs, max(chains, key=len)]) if find_cycle(every) else every, order)


def _nodes_over(model: Model, order: Ints, pairs: Ints) -> Ints:
    """A Q-node per stretch of ``order`` that holds whole groups, and a P-node per run of ties."""
    n, group = len(order), model.group_of[order]
    last_of_group = np.zeros(group.max() + 1, np.intp)
    np.maximum.at(last_of_group, group, np.arange(n))
    stretch_stops = 1 + np.flatnonzero(np.maximum.accumulate(last_of_group[group]) == np.arange(n))

    tied = (abs(np.diff(model.places[order])) < _TIED) & (np.diff(group) == 0)
    fixed = np.isin(order, pairs)
    tied &= ~(fixed[1:] | fixed[:-1])
    run_stops = 1 + np.flatnonzero(np.append(~tied, True))

    children = np.diff(np.searchsorted(run_stops, stretch_stops, "right"), prepend=0)
    runs = _spans(np.full(len(run_stops), P), run_stops)
    stretches = _spans(np.where(children > 2, Q, P), stretch_stops)[children > 1]
    root = np.array([[P, 0, n]])[: int(len(stretch_stops) > 1)]
    return in_preorder(np.vstack([root, stretches, runs[runs[:, 2] - runs[:, 1] > 1]]))


def _spans(kinds: Ints, stops: Ints) -> Ints:
    return np.column_stack([kinds, np.append(0, stops[:-1]), stops])


def _exact_tree(model: Model, order: Ints, data: SortInput) -> Sorted | None:
    """The spectral tree, if it is perfect, without comparing every pair of units if it is not."""
    n = len(order)
    twins = group_by(model.first_copy[order])
    is_spare = split(twins, np.arange(n)) - twins >= _COPIES
    units = order[~is_spare]
    if len(units) > _SAMPLE:
        # Any part of perfect data is perfect.
        parts = units[:_SAMPLE], units[:: 1 + len(units) // _SAMPLE]
        if not all(_is_perfect(data.part(part)) for part in parts):
            return None
    if not _is_perfect(distinct := data.part(units)):
        return None

    tree, groups = sort_spectrally(distinct, unobserved), np.empty(n, np.intp)
    groups[units] = tree.groups
    place = np.empty(n, np.intp)
    place[units[tree.frontier]] = np.arange(len(units))
    spare, original = order[is_spare], order[np.argsort(twins, kind="stable")][twins[is_spare]]
    place[spare], groups[spare] = place[original], groups[original]
    # Copies that are no more alike than any two units are a group each.
    is_alone = np.bincount(groups[units])[groups[spare]] == 1
    groups[spare[is_alone]] = groups.max() + 1 + np.arange(is_alone.sum())
    inner = tree.inner.copy()
    inner[:, 1:] = np.append(0, np.cumsum(sizes_of(place)))[inner[:, 1:]]
    return Sorted(np.argsort(place, kind="stable"), inner, groups, tree.floor)


def _is_perfect(data: SortInput) -> bool:
    return has_perfect_order(data.exact_similarity(), data.placed)


def _arranged(tree: PQTree, model_order: Ints, pairs: Ints) -> Ints | None:
    """The order of ``tree`` that obeys the pairs and else follows the model; None if none does."""
    frontier, nodes = flat(tree).frontier, flat(tree).nodes
    running = np.append(0, np.cumsum(inverse(model_order)[frontier]))
    mean = (running[nodes.stop] - running[nodes.start]) / (nodes.stop - nodes.start)
    number, parent = np.arange(len(mean)), nodes.parent.clip(0)
    middle = (nodes.start + nodes.stop) / 2
    sizes = nodes.stop - nodes.start
    trend = np.bincount(parent, sizes * (middle - middle[parent]) * (mean - mean[parent]))
    in_q_node = nodes.kind[parent] == Q
    key = np.where(in_q_node, np.where(trend[parent] < 0, -number, number), mean)

    leaf = np.flatnonzero(nodes.kind == LEAF)[inverse(frontier)]
    for node, wanted in _among_children(nodes, leaf[pairs]).items():
        children = np.flatnonzero(nodes.parent == node)
        local = np.searchsorted(children, wanted)
        if nodes.kind[node] == Q:
            forwards = local[:, 0] < local[:, 1]
            if forwards.any() != forwards.all():
                return None
            key[children] = children if forwards.all() else -children
        elif find_cycle(local):
            return None
        else:
            key[children] = inverse(obeying(local, np.argsort(key[children], kind="stable")))
    return frontier[nodes.arrange(inverse(np.argsort(key, kind="stable")))]


def _among_children(nodes: Nodes, leaves: Ints) -> dict[int, list[tuple[int, int]]]:
    """Each pair of leaves, as a pair of children of the lowest node that is above both."""
    parent, depth, pairs = nodes.parent.tolist(), nodes.depth.tolist(), defaultdict(list)
    for earlier, later in leaves.tolist():
        while parent[earlier] != parent[later]:
            if depth[earlier] > depth[later]:
                earlier = parent[earlier]
            else:
                later = parent[later]
        pairs[parent[earlier]].append((earlier, later))
    return pairs
