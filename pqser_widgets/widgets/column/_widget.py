"""`ColumnView`: a column against the order. Numbers against rank, categories against phases."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...plots._interface import ColumnAlongOrder, FigureMaker, agreement_figure
from ...seriation._interface import Phases, Seriation
from ..scatter._view import ScatterView, point_names, scatter_assets


class ColumnView(ScatterView):
    """A view for the workbench, which fills its pane."""

    _assets = scatter_assets("column/column.js")

    _along: ColumnAlongOrder | None = None

    def show(self, result: Seriation, phases: Phases | None, column: object) -> None:
        """Draw a column of the result's ``about``. For other units, `select` must follow."""
        along = self._along = ColumnAlongOrder.of(result, phases, column)
        with self.hold_sync():
            self._number(along.labels)
            self._coloring = along.coloring.for_script()
            self._points = {
                "order": result.order.astype("<i4").tobytes(),
                "heights": np.asarray(along.height, "<f8").tobytes(),
                "names": point_names(along.labels),
                "title": along.title,
                "ticks": along.ticks,
                "caption": along.caption,
                "phases": along.phases and along.phases.for_script(),
                "stretches": along.stretches(),
                "counts": along.counts(),
            }

    def drawing(self) -> FigureMaker:
        """What is on show, without the selection, for `publication`."""
        if self._along is None:
            raise ValueError("no column is on show yet")
        return partial(agreement_figure, self._along)

    def _summary(self) -> str:
        return "empty" if self._along is None else f"{self._along.title}: {self._along.caption}"
