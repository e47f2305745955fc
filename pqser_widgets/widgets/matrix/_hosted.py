"""The matrix as the workbench uses it: it draws what it is told, and reports the user's gestures.

The workbench holds the result and the undo history. It makes a `plan` for each new result, on any
thread, and gives it to `show` on the kernel's. Nothing that it calls is reported back to it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from ...engine._groups import inverse
from ...plots._interface import FigureMaker, fitted_figure, preview
from ...seriation._interface import Seriation
from ._state import Marks, MatrixPlan, MatrixState, Switches
from ._widget import MatrixView

__all__ = ["HostedMatrix", "Marks", "MatrixPlan"]

_NO_MARKS = Marks()


class HostedMatrix(MatrixState):
    """A `MatrixView`, as ``view``, that fills its pane. ``report`` hears of each gesture:

    - ``report("select", units=[...], types=[...])``
    - ``report("move", order=array)``. The order is on show already; an exception takes it back.
    - ``report("bring_back", units=[...], types=[...])``, with labels from the `Marks`.
    """

    hosted = True

    def __init__(self, result: Seriation, report: Callable[..., object]) -> None:
        super().__init__(result, Switches(before=False, phases=True))
        self._report = report
        self._hosts_order = result.order  # a move is drawn before the host has taken it up
        self.view = MatrixView(self)

    def show(self, plan: MatrixPlan, marks: Marks = _NO_MARKS) -> None:
        """Show a new result, and what to draw over it."""
        result = plan.matrices[-1].result
        if plan.same_source and not _same(plan.switches, self.current.switches):
            plan = self.plan(result)  # the user may have used a switch while the plan was made
        self._hosts_order = result.order
        self._keep(marks)
        self.adopt(plan)

    def mark(self, marks: Marks) -> None:
        """Draw something else over the same result."""
        self._keep(marks)
        self.on_change()

    def picture(self, title: str = "") -> bytes:
        """A quick PNG file, for viewers without a kernel."""
        return preview(self.current.matrices, self.look, title)

    def drawing(self) -> FigureMaker:
        """What is on show, without the selection, for `publication`."""
        return partial(fitted_figure, self.current.matrices, self.look._replace(selection=()))

    def change(self, plan: MatrixPlan) -> None:
        earlier = self.current._replace(same_source=True)
        self.adopt(plan)
        order = self.result.order
        if not np.array_equal(order, earlier.matrices[-1].rows):
            try:
                self._report("move", order=order)
            except Exception:
                self.adopt(earlier)
                raise

    def choose(self, units: Iterable[int], types: Iterable[int]) -> None:
        earlier = self.units, self.types
        super().choose(units, types)
        if (self.units, self.types) != earlier:
            self._report("select", units=list(self.units), types=list(self.types))

    def bring_back(self, units: list[int], types: list[int]) -> None:
        self._report(
            "bring_back",
            units=[self.marks.left_out_units[k] for k in units],
            types=[self.marks.left_out_types[k] for k in types],
        )

    def _keep(self, marks: Marks) -> None:
        self.marks, self.ranks = marks, None
        if marks.intervals is not None:
            ends = marks.intervals[["low", "high"]].to_numpy(float, na_value=np.nan)
            self.ranks = ends[inverse(self._hosts_order)]


def _same(one: Switches, other: Switches) -> bool:
    """``color_by`` may be an array, which does not compare as a whole."""
    return one.color_by is other.color_by and one._replace(color_by=0) == other._replace(color_by=0)
