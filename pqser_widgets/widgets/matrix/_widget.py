"""`MatrixView`: a table or a similarity, before and after."""

from __future__ import annotations

from typing import Any

import numpy as np
import traitlets
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..._text import plural
from ...kernel._types import Ints
from ...kernel._validate import as_choice, as_integer
from ...plots._interface import OrderedMatrix, Window, as_result, as_units, preview, roomy_figure
from ...seriation._interface import OPTION_NAMES, Phases
from .._shared._assets import Assets
from .._shared._base import FULL_WIDTH, pop_layout, refuse_unknown
from .._shared._job import Announce, JobWidget
from .._shared._traits import Checked, publish
from ._encode import detail_of, marks_of, pane_of, selection_of, spec_of
from ._state import MatrixPlan, MatrixState, Switches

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
    order, show, style, conflicts, phases, color_by, cmap, selection, before, window, height
        First values of the attributes below.
    **options
        For `seriate`, such as ``kind``, ``method`` or ``about``.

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
    color_by : column name, Series by label, a value for each row, or None
        What to colour the rows by. A name is that of a column of the result's ``about``.
    cmap : Matplotlib colormap, its name, or None
        Of the heat map, which setting it shows. Signed data have zero in its middle.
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

    _assets = Assets(
        "matrix/matrix.js", "_shared/painted.css", "_shared/coloring.css", "matrix/matrix.css"
    )

    _always_valid = JobWidget._always_valid | {"set"}  # noqa: SLF001

    order = Checked()
    show = Checked()
    style = Checked()
    conflicts = Checked()
    phases = Checked()
    color_by = Checked()
    cmap = Checked()
    before = Checked()
    selection = Checked()
    window = Checked()
    height = Checked(_as_height).tag(sync=True)

    # Apart, so that each is sent only when it changes.
    _spec = traitlets.Dict().tag(sync=True)
    _given = traitlets.Dict().tag(sync=True)
    _sorted = traitlets.Dict().tag(sync=True)
    _details = traitlets.Dict().tag(sync=True)  # the window, where the whole is too coarse
    _marks = traitlets.Dict().tag(sync=True)
    _selected = traitlets.Dict().tag(sync=True)
    _placement = traitlets.Dict().tag(sync=True)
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
        color_by: Any = None,
        cmap: str | Colormap | None = None,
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
            switches = Switches(show, style, conflicts, before, phases, color_by, cmap)
            self._state = MatrixState(result, switches)
        self._sent: MatrixPlan | None = None
        self._sent_window: Window | None = None
        self._numbering = self._state.numbering
        self._unmoved: Ints | None = None  # the order before the mouse changed it
        self.selection, self.window, self.height = selection, window, height
        self._sync()
        self._state.on_change = self._sync
        super().__init__(layout=layout)  # last, so that a refused option leaves nothing open

    def figure(self) -> Figure:
        """The whole of what is shown, as a Matplotlib figure: ``view.figure().savefig(path)``."""
        return roomy_figure(self._state.current.matrices, self._state.look)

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
            if state.numbering != self._numbering:
                self._numbering = state.numbering
                self._next_edition()
            if plan is not self._sent:
                self._jobs.cancel()
                self._send_panes(plan.matrices, self._sent.matrices if self._sent else [])
            if plan is not self._sent or window != self._sent_window:
                self._send_details(plan.matrices, window)
            self._sent, self._sent_window = plan, window
            self._spec, self._marks = spec_of(state), marks_of(state)
            self._selected = selection_of(state)
            self._placement = state.placement._asdict()
            self._can_reset = not (
                self._unmoved is None or np.array_equal(self._unmoved, state.matrix.rows)
            )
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

    def _offline_state(self) -> dict[str, Any]:
        if self.before:
            return {}
        return {"given": pane_of(self._state.plan_change(before=True).matrices[0])}

    def _work_out(self, title: str, **change: Any) -> None:
        def work(announce: Announce) -> MatrixPlan:
            announce(title)
            return self._state.plan_change(**change)

        self._jobs.start(work, self._state.change)

    def _on_set(self, name: str, value: Any) -> None:
        change = {as_choice(name, "name", Switches._fields): value}
        self._work_out(_JOB_TITLES.get(name, "Comparing units"), **change)

    def _on_move(self, order: list[int]) -> None:
        if self._unmoved is None and not self._state.hosted:  # a workbench has its own undo
            self._unmoved = self._state.result.order
        self._work_out("Moving", order=order)

    def _on_reset(self) -> None:
        order, self._unmoved = self._unmoved, None
        if order is not None:
            self._work_out("Moving", order=order)

    def _on_select(self, units: list[int], types: list[int]) -> None:
        with self.hold_sync():  # the page has drawn it here, so a linked view's news goes first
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
            parts.append(plural(len(state.phases.groups), self._spec["noun"]))
        if state.current.coloring is not None:
            parts.append(f"coloured by {state.current.coloring.title or 'values'}")
        if state.units:
            parts.append(f"{len(state.units):,} selected")
        return ", ".join(parts)

    def _picture(self) -> bytes:
        return preview(self._state.current.matrices, self._state.look)


def _key(matrix: OrderedMatrix) -> str:
    return "given" if matrix.given else "sorted"
