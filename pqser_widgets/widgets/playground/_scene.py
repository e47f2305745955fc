"""All that the page needs to draw any step without asking: see ``scene.js``."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...engine._criteria import two_sums
from ...engine._sort import has_perfect_order, spectrsort
from ...kernel._graph import lapl
from ...kernel._nodes import KINDS, M, in_preorder
from ...kernel._tree import PQTree, flat, tree_of
from ...kernel._types import Floats
from ...plots._interface import NODE_COLORS
from ...seriation._interface import conflicts
from ..explorer._subject import Subject
from ._data import Data
from ._recording import Recording
from ._step import Step
from ._words import listing


def scene(data: Data, recording: Recording) -> dict[str, Any]:
    F, (tree, steps) = data.similarity, recording
    # A later step on the same units knows all that an earlier one does.
    blocks = {tuple(step.units.tolist()): step for step in steps if step.number}
    trees = {frozenset(step.grown.items()): step for step in steps}
    order = tree.frontier()
    return {
        "units": data.names,
        "types": None if data.types is None else data.type_names,
        "nodeColors": NODE_COLORS,
        "doubts": data.doubts,
        "values": data.values.tolist(),
        "similarity": F.tolist(),
        "laplacian": lapl(F).tolist(),
        "blocks": [_block(step) for step in blocks.values()],
        "trees": [_grown(step, data.names) for step in trees.values()],
        "steps": [
            {
                "stage": step.stage,
                "number": step.number,
                "sentence": step.sentence,
                "code": step.code,
                "order": step.order.tolist(),
                "groups": [group.tolist() for group in step.groups or ()],
                "node": step.node,
                "block": list(blocks).index(tuple(step.units.tolist())) if step.number else None,
                "tree": list(trees).index(frozenset(step.grown.items())),
            }
            for step in steps
        ],
        "listing": listing(),
        "count": flat(tree).count_text(),
        "twoSum": float(two_sums(F, order[None])[0]),
        "conflicts": int(conflicts(F, order).sum()) // 3,  # each has three units
        "perfection": perfection(F, tree),
    }


def perfection(F: Floats, tree: PQTree) -> str:
    """Gives "none" if no order is perfect; else if the tree has "exactly" those, or "others"."""
    if not has_perfect_order(F):
        return "none"
    undecided = (flat(tree).inner[:, 0] == M).any()
    return "exactly" if not undecided and tree.equivalent(spectrsort(F)) else "others"


def _block(step: Step) -> dict[str, Any]:
    """What the sort found about one node's units."""
    assert step.matrix is not None
    return {
        "units": step.units.tolist(),
        "subtracted": step.subtracted,
        "translated": step.matrix.tolist(),
        "laplacian": None if step.eigenvalues is None else lapl(step.matrix).tolist(),
        "eigenvalues": None if step.eigenvalues is None else step.eigenvalues.tolist(),
        "vector": None if step.vector is None else step.vector.tolist(),
        "node": step.node,
    }


def _grown(step: Step, names: list[str]) -> dict[str, Any]:
    """The tree so far. Units that wait for their sort are under a P-node, which the page marks."""
    rows = [(KINDS.index(kind or "P"), *span) for span, kind in step.grown.items()]
    inner = in_preorder(np.array(rows, np.intp).reshape(-1, 3))
    tree = tree_of(step.order, inner, np.array(names, object)[step.order])
    nodes = flat(tree).nodes
    spans = zip(nodes.start.tolist(), nodes.stop.tolist(), strict=True)
    waiting = [node for node, span in enumerate(spans) if step.grown.get(span, "leaf") is None]
    return {"shape": Subject(tree).shape(labels=True, compact=True), "waiting": waiting}
