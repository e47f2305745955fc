"""`MatrixView`: a table or a similarity, before and after."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import traitlets
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..._text import plural
from ...kernel._types import Ints
from ...kernel._validate import as_choice, as_integer
from ...plots._arguments import as_result
from ...plots._matrix import roomy_figure
from ...plots._matrix_data import OrderedMatrix, Window, as_units
from ...plots._matrix_preview import preview
from ...seriation._phases import Phases
from ...seriation._seriate import OPTION_NAMES
from .._shared._assets import Assets
from .._shared._base import FULL_WIDTH, pop_layout, refuse_unknown
from .._shared._job import Announce, JobWidget
from .._shared._traits import Checked, publish
from ._encode import about_of, detail_of, marks_of, pane_of, selection_of
from ._state import MatrixState, Plan, Switches

_TRAITS = (*Switches._fields, "order", "selection", "window", "height")
_JOB_TITLES = {"conflicts": "Counting conflicts", "phases": "Finding phases"}


def _as_height(_view: object, value: object) -> int | None:
    return None if value is None else as_integer(value, "height", 50, 4000)


def _as_window(value: Any, whole: Window) -> Window | None:
    if value is None:
        return None
    if np.shape(value) != (4,):
        raise ValueError(f"window must be (top, bottom, left, right) or None; got {value!r}")
    top = as_integer(value[0], "the window's top", 0, whole.bottom - 1)
    bottom = as_integer(value[1], "the window's bottom", top + 1, whole.bottom)
    left = as_integer(value[2], "the window's left", 0, whole.right - 1)
    right = as_integer(value[3], "the window's right", left + 1, whole.right)
    return Window(top, bottom, left, right)


class MatrixView(JobWidget):
    """A table or a similarity, as given and reordered, side by side.

    Hover to name a cell, click a row to select it, drag its name to move it, and hold Ctrl and
    scroll to zoom.

    Parameters
    ----------
    data : Seriation, Phases, or what `seriate` takes
    order, show, style, conflicts, phases, selection, before, window, height
        First values of the attributes below.
    **options
        For `seriate`, such as ``kind`` or ``method``.

    Attributes
    ----------
    order : array of int
        The rows' positions in the input. It starts as the seriated order, and can be any other.
    show : {"table", "similarity"}
    style : {"spy", "heatmap", "battleship"}
        As for `plot_matrix`. The table and the similarity each keep their own.
    conflicts : bool
        Whether to overlay the conflicts with the Robinson form.
    phases : bool or Phases
        Whether to rule off the phases. True finds them anew for each order.
    selection : list of int
        The highlighted rows, by position in the input.
    before : bool
        Whether the order of the input is shown too.
    window : (top, bottom, left, right) or None
        The rows and columns in sight, as in slices. None is all of them.
    height : int or None
        Of the matrix, in pixels. None follows the number of rows.

    Examples
    --------
    >>> view = pq.MatrixView(pq.datasets.bornholm())
    >>> view.show, view.conflicts = "similarity", True
    >>> view
    MatrixView(11 × 11 similarity, heatmap, 35 conflicts)
    """

    _assets = Assets("matrix/matrix.js", "_shared/painted.css", "matrix/matrix.css")

    order = Checked()
    show = Checked()
    style = Checked()
    conflicts = Checked()
    phases = Checked()
    before = Checked()
    selection = Checked()
    window = Checked()
    height = Checked(_as_height).tag(sync=True)

    # Apart, so that each is sent only when it changes.
    _about = traitlets.Dict().tag(sync=True)
    _given = traitlets.Dict().tag(sync=True)
    _sorted = traitlets.Dict().tag(sync=True)
    _details = traitlets.Dict().tag(sync=True)  # the window, where the whole is too coarse
    _marks = traitlets.Dict().tag(sync=True)
    _selected = traitlets.Dict().tag(sync=True)
    _placement = traitlets.Dict().tag(sync=True)
    #: The browser draws a gesture at once, and keeps to that until the gesture's token is here.
    _answered = traitlets.Dict().tag(sync=True)
    _can_reset = traitlets.Bool().tag(sync=True)

    def __init__(
        self,
        data: Any,
        *,
        order: ArrayLike | None = None,
        show: str = "auto",
        style: str = "auto",
        conflicts: bool = False,
        phases: bool | Phases = False,
        selection: ArrayLike = (),
        before: bool = True,
        window: tuple[int, int, int, int] | None = None,
        height: int | None = None,
        **options: Any,
    ) -> None:
        layout = pop_layout("MatrixView", options).get("layout", FULL_WIDTH)
        refuse_unknown("MatrixView", options, [*OPTION_NAMES, *_TRAITS])
        if isinstance(data, MatrixState):  # the workbench's
            self._state = data
        else:
            result, phases = as_result(data, phases, options)
            result = result if order is None else result.with_order(order)
            self._state = MatrixState(result, Switches(show, style, conflicts, before, phases))
        self._sent: Plan | None = None
        self._sent_window: Window | None = None
        self._move_token: str | None = None  # of the move that is being worked out
        self._unmoved: Ints | None = None  # the order before the mouse changed it
        self.selection, self.window, self.height = selection, window, height
        self._sync()
        self._state.on_change = self._sync
        super().__init__(layout=layout)  # last, so that a refused option leaves nothing open

    def figure(self) -> Figure:
        """The whole of what is shown, as a Matplotlib figure: ``view.figure().savefig(path)``."""
        state = self._state
        return roomy_figure(state.current.matrices, state.phases, np.array(state.units, np.intp))

    def _apply(self, **changes: Any) -> None:
        ((name, value),) = changes.items()
        state = self._state
        if name == "height":
            super()._apply(height=value)
        elif name == "selection":
            units = as_units(() if value is None else value, len(state.matrix.rows))
            state.choose(units, state.types if len(units) else ())
        elif name == "window":
            state.look_at(_as_window(value, state.matrix.whole), "user")
        else:
            plan = state.plan_change(**changes)
            if name == "order":
                self._unmoved = None
            state.change(plan)

    def _sync(self) -> None:
        """Bring the browser and the public traits up to date with the state."""
        state = self._state
        plan, window = state.current, state.placement.window
        with self.hold_sync():
            if plan is not self._sent:
                self._jobs.cancel()
                self._settle()
                self._send_panes(plan.matrices, self._sent.matrices if self._sent else [])
            if plan is not self._sent or window != self._sent_window:
                self._send_details(plan.matrices, window)
            self._sent, self._sent_window = plan, window
            self._about, self._marks = about_of(state), marks_of(state)
            self._selected = selection_of(state)
            self._placement = state.placement._asdict()
            self._can_reset = self._unmoved is not None
        shown = {"order": state.result.order, "selection": list(state.units)}
        publish(self, plan.switches._asdict() | shown | {"window": window and tuple(window)})

    def _send_panes(self, matrices: list[OrderedMatrix], earlier: list[OrderedMatrix]) -> None:
        if len(matrices) == 1:
            self._given = {}
        for matrix in matrices:
            if matrix not in earlier:
                self.set_trait(f"_{_key(matrix)}", pane_of(matrix))

    def _send_details(self, matrices: list[OrderedMatrix], window: Window | None) -> None:
        if window is None or self._sorted["tile"]["step"] == [1, 1]:
            self._details = {}
        else:
            self._details = {_key(matrix): detail_of(matrix, window) for matrix in matrices}

    def _dispatch(self, event: str, details: dict[str, Any], buffers: Sequence[memoryview]) -> None:
        # A gesture on a table that has since lost or gained a row would hit the wrong unit.
        if details.pop("numbering", self._state.numbering) == self._state.numbering:
            super()._dispatch(event, details, buffers)

    def _work_out(self, title: str, **change: Any) -> None:
        def work(announce: Announce) -> Plan:
            announce(title)
            return self._state.plan_change(**change)

        self._jobs.start(work, self._state.change)

    def _settle(self) -> None:
        if self._move_token is not None:
            self._answered = self._answered | {"move": self._move_token}
            self._move_token = None

    def _on_set(self, name: str, value: Any) -> None:
        change = {as_choice(name, "name", Switches._fields): value}
        self._work_out(_JOB_TITLES.get(name, "Comparing units"), **change)

    def _on_move(self, order: list[int], token: str) -> None:
        if self._unmoved is None and not self._state.hosted:  # a workbench has its own undo
            self._unmoved = self._state.result.order
        self._move_token = token
        self._work_out("Moving", order=order)

    def _on_reset(self) -> None:
        order, self._unmoved = self._unmoved, None
        if order is not None:
            self._work_out("Moving", order=order)

    def _on_select(self, units: list[int], types: list[int], token: str) -> None:
        with self.hold_sync():  # the page has drawn it here, so a linked view's news goes first
            self._answered = self._answered | {"select": token}
            self._state.choose(units, types)

    def _on_look(self, window: list[int] | None, square: bool, by: str) -> None:
        matrix = self._state.matrix
        if square == matrix.entries.square:  # or it was a window on what has been switched off
            self._state.look_at(_as_window(window, matrix.whole), by)

    def _on_bring_back(self, units: list[int], types: list[int]) -> None:
        self._state.bring_back(units, types)

    def _summary(self) -> str:
        state = self._state
        matrix, entries = state.matrix, state.matrix.entries
        parts = ["{:,} × {:,} {}".format(*entries.values.shape, entries.name), matrix.style]
        if matrix.conflicts:
            parts.append(plural(self._sorted["events"], "conflict"))
        if state.phases is not None:
            parts.append(plural(len(state.phases.groups), "phase"))
        if state.units:
            parts.append(f"{len(state.units):,} selected")
        return ", ".join(parts)

    def _picture(self) -> bytes:
        state = self._state
        return preview(state.current.matrices, state.phases, np.array(state.units, np.intp))


def _key(matrix: OrderedMatrix) -> str:
    return "given" if matrix.given else "sorted"
