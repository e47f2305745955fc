"""Steps 4 and 5 for a batch: each block's units, grouped and ordered by its Fiedler vector."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..kernel._types import Bools, Floats, Ints
from ._blocks import Blocks, power_of_two, to_weights
from ._directions import best_order
from ._groups import inverse, split
from ._polish import is_crowded, polished_ranks
from ._record import Pieces, Reason, Remark
from ._robinson import proved_groups
from ._rounding import ROUNDING, parts_at_weakest_links, strongly_linked_parts
from ._settings import Settings, vector_error
from ._solvers import SMALL, Pairs, lowest_pairs, stacked_pairs
from ._ties import split_by_weights

#: An M-node's order is sought among this many vectors of its eigenspace at most.
_MOST_VECTORS = 16
_STACK = 2**21  # numbers in one stack of small blocks
#: Among eigenvalues below this share of ‖L‖, a tie may well be rounding's doing.
_VISIBLE_TIE = 1e-10
#: Weak links crowd the entries of a Fiedler vector down to the size of their errors. A tolerance
#: this far above the errors keeps them from deciding which entries tie.
_MARGIN = 1000


@dataclass
class Memory:
    """What repeated sorts of one matrix can share. None of it depends on tau or translate."""

    pairs: dict[bytes, tuple[Pairs, float]] = field(default_factory=dict)
    orders: dict[tuple[bytes, int], Ints] = field(default_factory=dict)
    #: The differences that were compared with tau: the tree changes only where tau passes one.
    compared: list[Floats] = field(default_factory=list)


class Solved(NamedTuple):
    """Eigenpairs of some blocks of one size. The first axis of each field runs over them."""

    blocks: Ints
    values: Floats
    vectors: Floats
    norm: Floats
    residual: Floats
    scale: Floats
    keys: list[bytes] | Floats  #: what identifies each block's weights


def fiedler_groups(
    blocks: Blocks, chosen: Bools, settings: Settings, tree: Pieces, memory: Memory | None
) -> tuple[Ints, Ints]:
    """The partition of the chosen blocks, and the `Reason` for each block's.

    Under a multiple Fiedler value the units come one by one, in the best order found.
    """
    connected = blocks.component_counts == 1
    group, proved = proved_groups(blocks, chosen & connected & (settings.tau is None))
    reason = np.where(proved, Reason.PROVED, Reason.UNPROVED)
    if (chosen := chosen & ~proved).any() and not settings.proofs_only:
        rest = blocks.select(chosen)
        found, reason[chosen] = _computed_groups(rest, connected[chosen], settings, tree, memory)
        group[blocks.rising(chosen)] = found + (blocks.starts[chosen] - rest.starts)[rest.owner]
    return blocks.turned(group), reason


def _computed_groups(
    blocks: Blocks, connected: Bools, settings: Settings, tree: Pieces, memory: Memory | None
) -> tuple[Ints, Ints]:
    automatic = connected & (settings.tau is None)
    weak = automatic
    if automatic.any():
        weak = automatic & (blocks.count(strongly_linked_parts(blocks)) > 1)
    score, tolerance = np.empty(len(blocks.units)), np.empty(len(blocks.sizes))
    multiple, lost = np.zeros((2, len(blocks.sizes)), bool)
    orders = {} if memory is None else memory.orders
    for solved in solve_blocks(blocks, settings, memory):
        some, values, vector = solved.blocks, solved.values, solved.vectors[:, :, 0]
        rows = blocks.starts[some, None] + np.arange(vector.shape[1])
        multiplicity = settings.multiplicity(values, solved.norm, solved.scale)
        multiple[some] = multiplicity > 1
        visible = np.where(multiple[some] & weak[some], _VISIBLE_TIE, ROUNDING)
        lost[some] = automatic[some] & (values[:, 0] < visible * solved.norm)
        gap = values[:, 1] - values[:, 0]
        error = vector_error(gap, solved.norm, solved.residual) * np.where(weak[some], _MARGIN, 1)
        score[rows] = vector
        tolerance[some] = settings.entry_tolerance(vector, error) * (multiplicity == 1)
        if (simple := automatic[some] & ~lost[some] & ~multiple[some]).any():
            for k in np.flatnonzero(simple & is_crowded(vector, values, tolerance[some])):
                W = blocks.weights(some[k])[0]
                ranks = polished_ranks(W, vector[k], values[k], tolerance[some[k]])
                if ranks is not None:
                    score[rows[k]] = ranks
        for k in np.flatnonzero(multiple[some] & ~(lost & weak)[some]):
            width = min(int(multiplicity[k]), _MOST_VECTORS)
            if (key := (bytes(solved.keys[k]), width)) not in orders:
                basis = solved.vectors[k, :, :width]
                orders[key] = inverse(best_order(blocks.weights(some[k])[0], basis))
            score[rows[k]] = orders[key]
        if memory is not None:
            memory.compared += [gap * solved.scale, np.diff(np.sort(vector[multiplicity == 1]))]

    tree.remark(blocks, weak, Remark.WEAK)
    tree.remark(blocks, lost, Remark.LOST)
    too_weak = lost & weak
    group = split(blocks.undivided(), score, tolerance[blocks.owner])
    if settings.tau is None:
        group = split_by_weights(blocks, group, ~multiple & ~too_weak)
    if too_weak.any():
        group = np.where(too_weak[blocks.owner], parts_at_weakest_links(blocks), group)
    reason = np.full(len(blocks.sizes), Reason.COMPUTED)
    reason[blocks.count(group) == 1] = Reason.ALL_TIED
    reason[multiple] = Reason.MULTIPLE
    reason[too_weak] = Reason.TOO_WEAK
    return group, reason


def solve_blocks(blocks: Blocks, settings: Settings, memory: Memory | None) -> Iterator[Solved]:
    """The eigenpairs of every block, whose units must rise, as `Blocks.select` leaves them."""
    for size in np.bincount(blocks.sizes[blocks.sizes <= SMALL]).nonzero()[0].tolist():
        alike, step = np.flatnonzero(blocks.sizes == size), _STACK // size**2
        for start in range(0, len(alike), step):
            yield _solve_stack(blocks, alike[start : start + step], size)
    for block in np.flatnonzero(blocks.sizes > SMALL).tolist():
        yield _solve_one(blocks, block, settings, {} if memory is None else memory.pairs)


def _solve_stack(blocks: Blocks, some: Ints, size: int) -> Solved:
    row, column, value = blocks.links((blocks.starts[some, None] + np.arange(size)).ravel())
    start, floor = blocks.starts[blocks.owner[row]], blocks.floor[some, None, None]
    W = np.full((len(some), size, size), floor)
    W[np.searchsorted(some, blocks.owner[row]), row - start, column - start] = value
    scale = power_of_two(abs(W).max(axis=(1, 2), keepdims=True))
    W = to_weights(W, floor, scale)
    values, vectors, norm = stacked_pairs(W)
    return Solved(some, values, vectors, norm, np.zeros(len(some)), scale.ravel(), W)


def _solve_one(
    blocks: Blocks, block: int, settings: Settings, known: dict[bytes, tuple[Pairs, float]]
) -> Solved:
    n, key = int(blocks.sizes[block]), blocks.identity(block)
    if key not in known:
        W, scale = blocks.weights(block)
        pairs = lowest_pairs(W, settings.request(scale, _MOST_VECTORS), settings.iterative(n))
        kept = pairs.values[:_MOST_VECTORS], pairs.vectors[:, :_MOST_VECTORS].copy()
        known[key] = Pairs(*kept, pairs.norm, pairs.residual), scale
    pairs, scale = known[key]
    stack: list[Any] = [np.asarray(item)[None] for item in (block, *pairs, scale)]
    return Solved._make([*stack, [key]])
