"""The spectral sort as `seriate` runs it, and what the user must be told about rounding."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..._progress import Progress, stage
from ..._text import Doubt, Note, listed
from ...engine._groups import sizes_of
from ...engine._record import Reason, Remark
from ...engine._rounding import ROUNDING, WEAK, strongly_linked_parts
from ...engine._settings import Settings
from ...engine._sort import recorded_sort
from ...engine._storage import as_blocks
from ...kernel._tree import flat
from ...kernel._types import Ints, Matrix
from ...kernel._validate import off_diagonal_range
from ._sorting import Sorted, SortInput, unplaced_last


def sort_spectrally(data: SortInput, progress: Progress) -> Sorted:
    if not len(data.placed):
        return unplaced_last(data, None)
    F = data.to_translate(stage(progress, 0, 0.6))
    sort = SpectralSort(F, data.placed, Settings(data.tau, data.translate, eps=data.eps))
    has_floor = data.translate == 1 and data.kind != "dissimilarity"
    floor = off_diagonal_range(F)[0] if has_floor else 0.0
    progress(1.0)
    return unplaced_last(data, sort.tree, sort.groups())._replace(floor=floor, notes=sort.notes)


class SpectralSort:
    """The tree of the ``placed`` units of a checked similarity, which it numbers from 0."""

    def __init__(self, F: Matrix, placed: Ints, settings: Settings) -> None:
        self._F, self._placed, self._settings = F, placed, settings
        self._all_placed = len(placed) == F.shape[0]
        self._record = recorded_sort(F, settings, None if self._all_placed else placed)
        self.tree = self._record.tree

    def groups(self) -> Ints:
        """Per placed unit, a number that it shares with the units connected to it."""
        tree, groups = flat(self.tree), np.zeros(len(self._placed), np.intp)
        if self._is_disconnected():
            sizes = (tree.nodes.stop - tree.nodes.start)[tree.nodes.parent == 0]
            groups[tree.frontier] = np.repeat(np.arange(len(sizes)), sizes)
        return groups

    def notes(self, rows: pd.Index) -> Iterator[Note]:
        """Where rounding, or links hardly above it, had a part in the tree."""
        reasons, remarks = self._record.reasons, self._record.remarks
        # Where an eigensolver took over all the same, the specks would have changed nothing.
        if ((remarks & Remark.SPECKS > 0) & (reasons == Reason.APART)).any():
            yield Note(
                "Some groups of units were linked only by similarities no larger than a rounding "
                "error. These were taken as no link."
            )
        if (row := self._largest(Remark.WEAK)) is not None:
            yield self._on_weak_links(row, rows)
        elif (row := self._largest(Remark.LOST)) is not None:
            yield Doubt(
                f"The Fiedler value of {len(self._units(row)):,} units is lost in rounding, so "
                "their order is unreliable."
            )

    def _is_disconnected(self) -> bool:
        if self._record.reasons[:1].tolist() != [Reason.APART]:
            return False
        if self._all_placed and self._settings.translate == 1:
            return True
        # Unplaced units show that the least similarity is 0 or less, and a partial translation
        # leaves a positive one in place. Either way the root's components may still be linked.
        first, last = self._placed[flat(self.tree).frontier[[0, -1]]]
        has_specks = self._record.remarks[0] & Remark.SPECKS
        share = max(ROUNDING, 8 * self._settings.eps) if has_specks else 0
        return bool(self._F[first, last] <= (share * self._F.max() if share else 0))

    def _largest(self, remark: Remark) -> int | None:
        _, start, stop = flat(self.tree).inner.T
        sizes = (stop - start) * (self._record.remarks & remark > 0)
        return int(sizes.argmax()) if sizes.any() else None

    def _units(self, row: int) -> Ints:
        _, start, stop = flat(self.tree).inner[row]
        return np.sort(self._placed[flat(self.tree).frontier[start:stop]])

    def _on_weak_links(self, row: int, rows: pd.Index) -> Doubt:
        units = self._units(row)
        block = as_blocks(self._F, units).translated()
        part = strongly_linked_parts(block)
        outside = np.sort(units[block.units[part != sizes_of(part).argmax()]])
        if self._record.reasons[row] == Reason.TOO_WEAK:
            effect = "The Fiedler value is lost in rounding, so their order was left open."
        else:
            effect = "These links alone decide the groups' order, and can distort that within them."
        return Doubt(
            f"{np.count_nonzero(sizes_of(part)):,} groups of units hang together only by very weak "
            f"links, under {WEAK:.3%} of the strongest. {effect} Outside the largest group: "
            f"{listed(rows[outside])}. Seriate each group by itself."
        )
