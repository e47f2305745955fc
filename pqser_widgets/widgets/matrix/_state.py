"""What a `MatrixView` shows, apart from the widget that shows it.

Units and types are numbered by their position in the input of the result on show.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import Colormap

from ...engine._groups import inverse
from ...kernel._types import Floats, Ints
from ...kernel._validate import as_choice
from ...plots._interface import (
    Coloring,
    Entries,
    MatrixLook,
    OrderedMatrix,
    Window,
    as_cmap,
    as_coloring,
    as_phases,
    coloring_of_phases,
    doubts_on,
    has_column,
)
from ...seriation._interface import Phases, Seriation, state_of


class Marks(NamedTuple):
    """What the workbench has drawn over the matrix."""

    phases: Phases | None = None
    intervals: pd.DataFrame | None = None  #: from `Seriation.stability`, in the order on show
    misfits: Sequence[int] = ()  #: units, worst first
    long_lived: Sequence[int] = ()  #: types, longest first
    pairs: Sequence[tuple[int, int]] = ()  #: units: the earlier, then the later
    left_out_units: Sequence[Hashable] = ()  #: labels, since these have no position
    left_out_types: Sequence[Hashable] = ()


class Switches(NamedTuple):
    """The traits of `MatrixView` that say what is drawn."""

    show: str = "auto"
    style: str = "auto"
    conflicts: bool = False
    before: bool = True
    phases: bool | Phases = False
    color_by: Any = None
    cmap: str | Colormap | None = None


class MatrixPlan(NamedTuple):
    """Something to show, with all that can fail or take long already done."""

    matrices: list[OrderedMatrix]  #: the reordered one is the last
    switches: Switches  #: with each "auto" decided
    phases: Phases | None
    coloring: Coloring | None
    doubts: list[str]
    same_source: bool  #: whether a label means the same unit as in what was on show


class Placement(NamedTuple):
    """The window, and who put it there: "user", "data", "reset", or a browser's view."""

    window: Window | None
    by: str
    serial: int


class MatrixState:
    """The matrices on show, the selection and the window. Each change calls ``on_change``."""

    #: Whether a workbench holds the result, and supplies the `marks`.
    hosted = False

    def __init__(self, result: Seriation, switches: Switches) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self.units: list[int] = []
        self.types: list[int] = []
        self.placement = Placement(None, "reset", 0)
        self.marks = Marks()
        self.ranks: Floats | None = None  #: per unit, the two ends of its interval
        #: Counters, by which the browser tells that the units have been renumbered, that the
        #: source is another, and that it should scroll to the selection.
        self.numbering = self.source = self.reveals = 0
        self.is_found = False  #: whether the last of the reveals must also make the names legible
        self._styles: dict[str, str] = {}  # the last style of the table, and of the similarity
        self.current = self._planned(result, Entries(result, switches.show), switches, [], True)

    @property
    def matrix(self) -> OrderedMatrix:
        """The reordered one."""
        return self.current.matrices[-1]

    @property
    def result(self) -> Seriation:
        return self.matrix.result

    @property
    def phases(self) -> Phases | None:
        """Those that are drawn."""
        from_host = self.hosted and self.current.switches.phases is True
        return self.marks.phases if from_host else self.current.phases

    @property
    def look(self) -> MatrixLook:
        plan, phases = self.current, coloring_of_phases(self.phases)
        units = np.array(self.units, np.intp)
        return MatrixLook(phases, plan.coloring, units, as_cmap(plan.switches.cmap))

    def plan_change(self, **change: Any) -> MatrixPlan:
        """The same data, under another ``order`` or other `Switches`. It changes nothing."""
        matrices, switches = self.current[:2]
        result, entries = matrices[-1].result, matrices[-1].entries
        if "order" in change:
            result = result.with_order(change.pop("order"))
        if change.get("cmap") is not None:  # no other style would show it
            change["style"] = "heatmap"
        if change.get("show", entries.show) != entries.show:
            entries = Entries(result, change["show"])
            change.setdefault("style", self._styles.get(entries.show, "auto"))
        return self._planned(result, entries, switches._replace(**change), matrices, True)

    def plan(self, result: Seriation, same_source: bool = True) -> MatrixPlan:
        """Another result, under the switches as far as they suit it. It changes nothing."""
        matrices, switches = self.current[:2]
        old, entries = matrices[-1].result, matrices[-1].entries
        if not _is_same_run(result, old):
            alike = same_source and result.kind == old.kind
            entries = Entries(result, switches.show if alike else "auto")
            if not alike:
                switches = switches._replace(style="auto", conflicts=False)
            if switches.style not in entries.styles:
                switches = switches._replace(style="auto")
            switches = switches._replace(phases=switches.phases is not False)
            if not has_column(result, switches.color_by):
                switches = switches._replace(color_by=None)
        return self._planned(result, entries, switches, matrices, same_source)

    def adopt(self, plan: MatrixPlan) -> None:
        """Show ``plan``. The selection and the window stay with the units that they were on."""
        old, new = self.matrix, plan.matrices[-1]
        self._styles[old.entries.show] = old.style
        self.current = plan
        before, after = state_of(old.result), state_of(new.result)
        if not plan.same_source:
            self.units, self.types, self._styles = [], [], {}
            self.source, self.numbering = self.source + 1, self.numbering + 1
            self._place(None, "reset")
        elif not (before.rows.equals(after.rows) and before.columns.equals(after.columns)):
            self._renumber(old, new)
        elif old.entries.square != new.entries.square:
            self._place(None, "reset")
        self.on_change()

    def change(self, plan: MatrixPlan) -> None:
        """Show a `plan_change` that the user asked for."""
        self.adopt(plan)

    def choose(self, units: Iterable[int], types: Iterable[int]) -> None:
        """Take the user's selection."""
        self.select(units, types, reveal=False)

    def select(
        self, units: Iterable[int] = (), types: Iterable[int] = (), reveal: bool = True
    ) -> None:
        """Highlight some units and types and, to ``reveal`` them, scroll there."""
        chosen = sorted(set(map(int, units))), sorted(set(map(int, types)))
        if reveal:
            self.reveals, self.is_found = self.reveals + 1, False
        self.units, self.types = chosen
        self.on_change()

    def find(self, units: Iterable[int], types: Iterable[int] = ()) -> None:
        """Select these, and zoom and scroll until their names are in sight."""
        self.reveals, self.is_found = self.reveals + 1, True
        self.select(units, types, reveal=False)

    def look_at(self, window: Window | None, by: str) -> None:
        self._place(window, by)
        self.on_change()

    def bring_back(self, units: list[int], types: list[int]) -> None:
        """Ask for some of what was left out, by position in the `marks`. Only a host can."""

    def _place(self, window: Window | None, by: str) -> None:
        self.placement = Placement(window, by, self.placement.serial + 1)

    def _planned(
        self,
        result: Seriation,
        entries: Entries,
        switches: Switches,
        earlier: list[OrderedMatrix],
        same_source: bool,
    ) -> MatrixPlan:
        style = entries.checked_style(switches.style, as_cmap(switches.cmap))
        coloring = as_coloring(switches.color_by, result)
        conflicts = bool(as_choice(switches.conflicts, "conflicts", (False, True)))
        before = bool(as_choice(switches.before, "before", (False, True)))
        asked = switches.phases if switches.phases is not None else False
        asked = bool(asked) if isinstance(asked, np.bool_) else asked
        phases = None if self.hosted and asked is True else as_phases(asked, result)
        matrices = []
        for given in (True, False) if before else (False,):
            old, ordered = next((each for each in earlier if each.given == given), None), result
            if given and old and _is_same_run(old.result, result):
                ordered = old.result  # which has counted its conflicts
            wanted = entries, ordered, style, conflicts
            same = old and (old.entries, old.result, old.style, old.conflicts) == wanted
            matrices.append(old if old and same else OrderedMatrix.of(*wanted, given))
            if conflicts:
                matrices[-1].result.conflicts()
        decided = Switches(entries.show, style, conflicts, before, asked, *switches[-2:])
        doubts = [] if self.hosted else doubts_on(result, phases)  # a workbench has its verdict
        return MatrixPlan(matrices, decided, phases, coloring, doubts, same_source)

    def _renumber(self, old: OrderedMatrix, new: OrderedMatrix) -> None:
        before, after = state_of(old.result), state_of(new.result)
        units, types = _matched(before.rows, after.rows), _matched(before.columns, after.columns)
        self.numbering += 1
        self.units = sorted(int(units[unit]) for unit in self.units if units[unit] >= 0)
        self.types = sorted(int(types[each]) for each in self.types if types[each] >= 0)
        window = self.placement.window
        if old.entries.square != new.entries.square:
            self._place(None, "reset")
        elif window is None:
            self._place(None, "data")
        else:
            columns = units if new.entries.square else types
            down = _followed(window.top, window.bottom, units[old.rows], new.rows)
            across = _followed(window.left, window.right, columns[old.columns], new.columns)
            self._place(Window(*down, *across), "data")


def _matched(old: pd.Index, new: pd.Index) -> Ints:
    """The position in ``new`` of each label of ``old``, or -1. Equal labels pair up in turn."""

    def keys(labels: pd.Index) -> list[tuple[str, int]]:
        seen: Counter[str] = Counter()
        numbered = []
        for text in map(str, labels):
            seen[text] += 1
            numbered.append((text, seen[text]))
        return numbered

    position = {key: k for k, key in enumerate(keys(new))}
    return np.array([position.get(key, -1) for key in keys(old)], np.intp)


def _followed(start: int, stop: int, old_order: Ints, new_order: Ints) -> tuple[int, int]:
    """The stretch of ``new_order`` that shows most of ``old_order[start:stop]``, and is as long.

    ``old_order`` is in the new numbers, with -1 for what is gone.
    """
    n = len(new_order)
    size = n if stop - start == len(old_order) else min(stop - start, n)
    places = start + np.flatnonzero(old_order[start:stop] >= 0)
    moves = inverse(new_order)[old_order[places]] - places
    shift = round(np.median(moves)) if len(moves) else 0
    if start == 0 and shift < size / 2:  # who has not scrolled expects the first row
        shift = 0
    start = max(0, min(start + shift, n - size))
    return start, start + size


def _is_same_run(one: Seriation, other: Seriation) -> bool:
    return state_of(one).is_same_run(state_of(other))
