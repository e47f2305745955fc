"""One node of the tree, as the panel explains it: the sort's decision, and its block's numbers."""

from __future__ import annotations

from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from ...eigenspace._ring import lie_on_a_ring
from ...engine._criteria import keep_entries, reordered
from ...engine._fiedler import Memory, Solved, solve_blocks
from ...engine._record import Reason, Remark
from ...engine._settings import Settings
from ...engine._solvers import lowest_pairs
from ...engine._spectrum import spectrum
from ...engine._storage import as_blocks
from ...kernel._types import Floats, Ints, Matrix
from ...kernel._validate import row_of_entries
from .._shared._thumbnail import Thumbnail, Thumbnails

_VALUES = 8  # how much of the spectrum is reported

#: What the sort did with a block: nothing to sort; a P-node over components; one over parts that
#: are all but components; an M-node; a P-node over units that all tie; or a node over the groups
#: of the Fiedler vector.
Treatment = Literal["small", "apart", "weak", "multiple", "flat", "sorted"]

_TREATMENTS: dict[Reason, Treatment] = {
    Reason.TOO_WEAK: "weak",
    Reason.MULTIPLE: "multiple",
    Reason.ALL_TIED: "flat",
}


class Decision(NamedTuple):
    """What the sort recorded of a node."""

    reason: Reason
    remarks: Remark  #: with any specks that were ignored further up
    children: Ints  #: their sizes, in the tree's order


class NodeReport(NamedTuple):
    """What the sort saw at one node of its tree, and what it made of that."""

    settings: Settings
    treatment: Treatment
    groups: Ints  #: the sizes of the groups, in the tree's order
    vector: Floats  #: the Fiedler vector, group by group and rising within each
    names: list[str]  #: the units' labels, in the order of ``vector``
    values: Floats  #: the lowest eigenvalues, from λ₁ = 0
    untranslated: Floats  #: the same at ``translate=0``; at 1 if ``least`` is negative
    gap: float  #: λ₃ − λ₂, free of the rounding that a partial translation adds
    multiplicity: int  #: how many of ``values`` count as the Fiedler value
    least: float  #: the least similarity off the diagonal
    proved: bool  #: whether comparisons gave the groups, and no tolerance
    blurred: bool  #: whether λ₂ and λ₃ differ by no more than the automatic rule ignores
    ring: bool  #: whether the Fiedler value is double because the units lie on a ring
    remarks: Remark
    picture: Thumbnail  #: the translated similarity in the tree's order


class NodeSpectrum:
    """What is true of some units at any setting. Each fact is computed when first needed.

    Parameters
    ----------
    F : matrix
        The similarity of all units.
    exact : matrix
        What the sort is given: ``F``, or the same up to a constant and without its rounding.
    units : rising integer array
    names : list of str
        Of those units.
    memory : Memory
        Of the sorts of ``exact``, whose eigenpairs are used here.
    """

    def __init__(
        self, F: Matrix, exact: Matrix, units: Ints, names: list[str], memory: Memory
    ) -> None:
        self._units, self._names, self._memory = units, names, memory
        whole = len(units) == F.shape[0]
        own = F if whole else reordered(F, units)
        self._exact = own if exact is F else exact if whole else reordered(exact, units)
        self._thumbnails = Thumbnails(own)
        self.least, self.greatest = self._thumbnails.low, self._thumbnails.high
        self._label: Ints = np.zeros(1, np.intp)
        if len(units) > 1:
            self._batch = as_blocks(self._exact).translated().select(np.ones(1, bool))
            self._batch.units = units  # by which the memory knows the block
            self._label = np.unique(self._batch.components(), return_inverse=True)[1]
        self._parts = int(self._label.max()) + 1  # components, once fully translated
        self._cut: tuple[bytes, Floats] | None = None

    def is_apart(self, settings: Settings, decision: Decision) -> bool:
        """Whether the node's children are components.

        The default rule also parts two groups that a partial translation has left linked, since
        the Fiedler vector is known to be constant on each. They are groups of that vector.
        """
        linked = settings.translate < 1 and self.least > 0 and len(decision.children) == 2
        return decision.reason == Reason.APART and len(self._units) > 1 and not linked

    def report(self, settings: Settings, decision: Decision, frontier: Ints) -> NodeReport:
        """The `NodeReport` of the node that has these units, in this order."""
        n = len(frontier)
        treatment = _TREATMENTS.get(decision.reason, "sorted")
        if n < 3 or self.is_apart(settings, decision):
            treatment = "small" if n < 3 else "apart"
        order = np.searchsorted(self._units, frontier)
        groups = np.array([n]) if treatment == "flat" else decision.children
        group = np.repeat(np.arange(len(groups)), groups)
        parted = decision.reason in (Reason.APART, Reason.TOO_WEAK)
        if parted or n < 3:
            vector = _levels(group)
        elif self._parts > 1 and settings.tau is None:
            vector = _levels(self._label[order])
        else:
            vector = self._solved.vectors[0, order, 0]
            # Where the vector gave no order, follow the rows, as the sort does.
            along = order if treatment in ("flat", "multiple") else group
            vector = -vector if (along - along.mean()) @ vector < 0 else vector
        entries = vector.round(13)  # so that equal ones stay in the tree's order
        rising = np.lexsort((entries,) if treatment == "multiple" else (entries, group))

        hidden_links = parted and len(groups) > self._parts
        values = self._values_apart(group[np.argsort(order)]) if hidden_links else self._values
        multiplicity = 1
        if parted:
            multiplicity = min(len(groups), len(values)) - 1
        elif treatment == "multiple":
            multiplicity = max(self._multiplicity(settings), 2)
        # What translation leaves is a complete graph, which adds to all values but the first.
        lift = n * max(self.least, 0) * (np.arange(len(values)) > 0)
        left = (1 - settings.translate) * lift
        remarks = decision.remarks
        if treatment == "apart":  # specks further up are nothing to a block that is apart as given
            remarks = Remark.SPECKS if hidden_links or left.any() else Remark(0)
        return NodeReport(
            settings=settings,
            treatment=treatment,
            groups=groups,
            vector=vector[rising],
            names=[self._names[unit] for unit in order[rising].tolist()],
            values=values + left,
            untranslated=values + lift,
            gap=float(values[2] - values[1]) if n > 2 else np.inf,
            multiplicity=multiplicity,
            least=self.least,
            proved=treatment == "sorted" and decision.reason != Reason.COMPUTED,
            blurred=n > 2 and not parted and self._multiplicity(Settings()) > 1,
            ring=treatment == "multiple"
            and self._parts == 1
            and lie_on_a_ring(values, self._solved.vectors[0, :, :multiplicity]),
            remarks=remarks,
            picture=self._thumbnails.of(order, settings.translate * self.least),
        )

    @cached_property
    def _solved(self) -> Solved:
        return next(solve_blocks(self._batch, Settings(), self._memory))

    @cached_property
    def _values(self) -> Floats:
        """The lowest eigenvalues under the full translation."""
        wanted = min(_VALUES, len(self._units))
        if self._parts >= wanted:
            return np.zeros(wanted)
        if self._parts > 1:
            return spectrum(self._exact, at_least=wanted).values[:wanted]
        values, scale = self._solved.values[0], self._solved.scale[0]
        if len(values) < wanted - 1:  # an iterative solver stops as soon as it can
            request = Settings().request(scale, wanted, wanted - 1)
            values = lowest_pairs(self._batch.weights(0)[0], request, None).values
        return np.append(0.0, np.maximum(values[: wanted - 1], 0) * scale)

    def _values_apart(self, part: Ints) -> Floats:
        """The same without the links between these parts, which the sort took for none."""
        wanted = min(_VALUES, len(part))
        if part.max() + 1 >= wanted:
            return np.zeros(wanted)
        if self._cut is None or self._cut[0] != part.tobytes():
            W, scale = self._batch.weights(0)
            if sparse.issparse(W):
                W = keep_entries(W, part[row_of_entries(W)] == part[W.indices])
            else:
                W = np.where(part[:, None] == part, W, 0)
            self._cut = part.tobytes(), scale * spectrum(W, at_least=wanted).values[:wanted]
        return self._cut[1]

    def _multiplicity(self, settings: Settings) -> int:
        """How many eigenvalues count as the Fiedler value, in a block that holds together."""
        if self._parts == 1:
            scale, norm = self._solved.scale[0], self._solved.norm[0]
            return int(settings.multiplicity(self._values[1:] / scale, norm, scale))
        if settings.tau is None:
            return min(self._parts, len(self._values)) - 1
        return int(settings.multiplicity(self._values[1:], 0.0, 1.0))


def _levels(part: Ints) -> Floats:
    """A unit vector that is constant on each part. If they are components, it is an eigenvector."""
    centred = part - part.mean()
    return np.asarray(centred / (np.linalg.norm(centred) or 1))
