"""The blocks of a seriation that the inspector can open, and what it says about each."""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from ..._progress import reporting
from ..._text import plural, shortened
from ...eigenspace._ring import RING_ADVICE, lie_on_a_ring
from ...eigenspace._space import Eigenspace, count_text
from ...engine._criteria import reordered
from ...kernel._nodes import LEAF, M, P
from ...kernel._tree import flat
from ...kernel._types import Ints
from ...kernel._validate import as_integer
from ...seriation._interface import SPECTRAL, Seriation, rerun, state_of
from .._shared._plots import number
from ._orders import Experiment, Listing, Sampler
from ._scene import Scene

MAX_UNITS = 10_000
_MOST_COMPONENTS = 1_000
_SLOW_UNITS = 2_000
_BLURRED = 1e-3  # a bound on the error of the vectors, past which it is mentioned
_LOST = 1e-12  # below this share of a larger eigenvalue, the digits of λ₂ may be those of rounding
_VALUES = 8  # how many eigenvalues the spectrum shows at least


class InspectableTree:
    """The tree of the spectral sort. The units under an inner node are a block that it saw."""

    def __init__(self, result: Seriation) -> None:
        self._method = state_of(result).method
        # Past the limit nothing would be shown, and the other methods do without the similarity.
        if not self._method.is_papers_sort and len(result.order) <= MAX_UNITS:
            result = rerun(
                result, method=SPECTRAL.name, refine=False, constraints=(), circular=False
            )
        self.result, self._state, self._tree = result, state_of(result), flat(result.tree)
        nodes = self._nodes = self._tree.nodes
        sizes = nodes.stop - nodes.start
        inside = (sizes < len(self._state.placed)) & self._state.method.is_papers_sort
        self.multiple: list[int] = np.flatnonzero(inside & (nodes.kind == M)).tolist()
        apart = (nodes.parent == 0) & (sizes > 2) & (self._state.group_count > 1)
        self.groups: list[int] = np.flatnonzero(inside & apart & (nodes.kind != M)).tolist()

    def checked(self, node: object) -> int | None:
        if node is None:
            return None
        index = as_integer(node, "node", 0, len(self._nodes.kind) - 1)
        if self._nodes.kind[index] == LEAF:
            raise ValueError(f"node {index} is a leaf; choose an inner node, or None for all units")
        return index

    def units(self, node: int | None) -> Ints:
        """The block's units, as the tree stores them."""
        frontier = self._tree.frontier
        if not node:
            return frontier[np.isin(frontier, self._state.placed)]
        return frontier[self._nodes.start[node] : self._nodes.stop[node]]

    def name(self, node: int | None) -> str:
        units = self.units(node)
        if node is None:
            return f"All {plural(len(units), 'unit')}"
        kind = "M-node" if self._nodes.kind[node] == M else "Node"
        some = [shortened(self._state.rows[unit], 14) for unit in np.sort(units)[:3]]
        return f"{kind} {node}: {len(units):,} units ({', '.join(some)}{', …' * (len(units) > 3)})"

    def open(self, node: int | None) -> Inspected:
        """Raises ValueError if there is no eigenspace, or one too large to show."""
        stored, root = self.units(node), node or 0
        if len(stored) > MAX_UNITS:
            raise ValueError(f"{len(stored):,} units are past the limit of {MAX_UNITS:,}")
        if len(stored) < 2:
            raise ValueError("a Fiedler value needs at least two units that can be placed")
        parts = self._state.group_count if not node else self._nodes.degree[root]
        if self._nodes.kind[root] == P and parts > _MOST_COMPONENTS:
            raise ValueError(f"{parts:,} components are past the limit of {_MOST_COMPONENTS:,}")
        # Over all the placed units, the root may be a P-node that adds those without finds.
        kinds = self._nodes.kind[root : root + 2]
        sizes = (self._nodes.stop - self._nodes.start)[root : root + 2]
        with reporting("Finding the eigenspace", slow=len(stored) > _SLOW_UNITS):
            return Inspected(self.result, stored, undecided=M in kinds[sizes == len(stored)])

    def notes(self, node: int | None, block: Inspected | None) -> list[str]:
        notes = []
        if not self._method.is_papers_sort:
            notes.append(f"The inspector shows the spectral sort, not {self._method.title}.")
        if node is None and (unplaced := len(self._state.unplaced)):
            notes.append(f"Left out for having no finds: {plural(unplaced, 'unit')}.")
        if node is None and self._state.group_count > 1 and block and block.is_held_by_specks:
            notes.append(
                "Only links at rounding level join the groups here; the sort ignores them."
            )
        if node is None and self.multiple:
            nodes = plural(len(self.multiple), "M-node")
            notes.append(f"The tree has {nodes} further down: see the Block menu.")
        elif node is None and self.groups:
            notes.append("The Block menu opens one component on its own.")
        return notes


class Inspected:
    """One block's eigenspace. Inside it, a unit is known by its place in ``units``.

    ``undecided`` says whether the sort made an M-node of it.
    """

    def __init__(self, result: Seriation, stored: Ints, *, undecided: bool) -> None:
        self._undecided = undecided
        self.units = np.sort(stored)
        self.stored = np.searchsorted(self.units, stored)
        F = reordered(result.similarity, self.units)
        if (largest := max(F.max(), -F.min())) > 1e305 / len(stored) ** 4:
            raise ValueError(f"with similarities as large as {largest:.3g} the 2-SUMs overflow")
        if not sparse.issparse(F) and np.count_nonzero(F) < F.size / 8 and F.min() >= 0:
            F = sparse.csr_array(F)  # scoring thousands of orders then skips the zeros
        state = state_of(result)
        self._tau, self._translate = state.options.tau, state.options.translate
        self.space = Eigenspace(F, self._tau, self._translate, _VALUES)
        self.sampler = Sampler(self.space)
        labels = [str(label) for label in state.rows[self.units]]
        self.scene = Scene.of(F, self.space.cloud.place, labels)

    def orders(self, listing: Listing) -> Ints:
        """The listed orders, one a row, as row positions in the data."""
        units = self.units.astype(np.int32)
        orders = np.vstack([units[batch] for batch in self.space.batches(listing.directions)])
        orders.flags.writeable = False
        return orders

    def headline(self, experiment: Experiment) -> str:
        n, count = self.space.n, self.sampler.count
        total = f"{math.factorial(n):,}" if n <= 12 else f"{n:,}! possible"
        # Units at one point keep their row order both ways, so no order is another's reverse.
        reversal = "reversal of the points" if self._has_twins else "reversal"
        if count is not None:
            tied = f"; {count_text(count + self._tied)} with ties" if self._tied else ""
            return f"{count:,} of {total} orders, {count // 2:,} up to {reversal}, exact{tied}"
        return (
            f"at least {experiment.found:,} of {total} orders, "
            f"at least {experiment.pairs:,} up to {reversal}, sampled"
        )

    def on_ties(self) -> str:
        """Why sampling finds no order that needs a tie, to go with the headline."""
        if self.sampler.count_with_ties == self.sampler.count and self.sampler.count:
            return "Ties add no order." if self.space.multiplicity > 1 else ""
        rows = "keeps the units at one point in row order"
        if self.space.multiplicity == 1:
            return f"Sampling never finds those: it {rows}." if self._tied else ""
        which = "those" if self._tied else "the orders that need a tie"
        if self._has_twins:
            return f"Sampling never finds {which}: it {rows}, and never lands on a boundary."
        return (
            f"Sampling never finds {which}: a random direction never lands exactly on a boundary."
        )

    @property
    def _tied(self) -> int:
        """How many orders are known to need a tie."""
        count, with_ties = self.sampler.count, self.sampler.count_with_ties
        return with_ties - count if count and with_ties else 0

    @property
    def is_held_by_specks(self) -> bool:
        """Whether, if the sort found it apart, that can only be for links that it ignored."""
        return self.space.components == 1 and self._tau is None and self._translate == 1

    @property
    def _has_twins(self) -> bool:
        return bool(len(self.space.cloud.points) < self.space.n)

    def sentence(self) -> str:
        space, d, tau = self.space, self.space.multiplicity, self._tau
        the = "Once translated, the" if self.scene.thumbnails.low and self._translate else "The"
        if space.components > 1:
            inside = ", but not the units inside them" if self._has_twins else ""
            return (
                f"{the} graph is disconnected, so λ₂ = 0 and each of its {space.components:,} "
                f"components sits at one point: a direction orders the components{inside}."
            )
        lost = space.values[1] < _LOST * space.values[-1]
        value = f"{the} Fiedler value λ₂ " + ("≈ 0" if lost else f"= {number(space.values[1], 6)}")
        if d == 1:
            simple = "is simple" if tau is None else f"counts as simple at tau = {tau:g}"
            order = "one order of the points" if self._has_twins else "one order"
            return (
                f"{value} {simple}, so there is one Fiedler vector up to sign, "
                f"which gives {order} and its reverse."
            )
        room = "plane" if d == 2 else f"space of {d:,} dimensions"
        if tau is None and not self._undecided:
            return (
                f"{value} is simple, but so near λ₃ that the computed vector could lie anywhere in "
                f"a {room}: trust the sort's tree, which does not depend on it, over these orders."
            )
        times = "twice" if d == 2 else f"{d:,} times"
        within, verb = ("", "is") if tau is None else (f" (within tau = {tau:g})", "counts as")
        return (
            f"{value} occurs {times}{within}, so every direction in a {room} {verb} a Fiedler "
            "vector, and the method prefers none of their orders."
        )

    def notes(self, experiment: Experiment, asked: int) -> list[str]:
        space, notes = self.space, []
        if space.components > 1:
            notes.append("The multiplicity leaves out λ₁ = 0, whose vector is constant.")
        elif self._has_twins:
            later = ", and the sort goes on to order them" if space.multiplicity == 1 else ""
            notes.append(f"Units at the same point always tie{later}.")
        if self._undecided and lie_on_a_ring(space.values, space.cloud.points):
            notes.append(RING_ADVICE)
        if space.error > _BLURRED:
            notes.append("The next eigenvalue is so near that rounding may have made these orders.")
        if obstacle := self.sampler.obstacle:
            which = "orders" if self.sampler.count is None else "orders with ties"
            notes.append(f"The {which} are not counted exactly, because {obstacle}.")
        if self.sampler.count and not experiment.complete:
            notes.append("Scoring them all would take too long, so the table has the sampled ones.")
        elif self._tied and not self.sampler.tied:
            notes.append("The orders that need a tie are too many to list.")
        if experiment.drawn < asked and space.multiplicity > 1:
            notes.append(f"At this size, sampling stops after {experiment.drawn:,} directions.")
        return notes
