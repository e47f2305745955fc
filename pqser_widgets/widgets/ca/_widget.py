"""`CAView`: the units and the types on two axes of correspondence analysis (CA)."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import traitlets

from ..._text import shortened
from ...plots._ca import as_axes, ca_figure, ca_of
from ...plots._phase_runs import phase_numbers
from ...plots._publish import Drawing
from ...plots._style import ink_on, phase_colors
from ...seriation._coordinates import Coordinates
from ...seriation._phases import Phases
from ...seriation._result import Seriation
from .._shared._assets import Assets
from .._shared._base import ScriptWidget

_LETTERS = 40


class CAView(ScriptWidget):
    """A view for the workbench, which fills its pane.

    A click goes to ``report("select", units=[...], types=[...])``. Units and types are numbered by
    their position in the input of the result on show.
    """

    _assets = Assets("ca/ca.js", "_shared/painted.css", "ca/ca.css")

    _points = traitlets.Dict().tag(sync=True)
    _phases = traitlets.Dict().tag(sync=True)
    _selected = traitlets.Dict().tag(sync=True)
    _axes = traitlets.List([1, 2]).tag(sync=True)
    #: The browser draws a selection at once, and keeps to that until its token is here.
    _answered = traitlets.Unicode().tag(sync=True)

    def __init__(self, report: Callable[..., object]) -> None:
        self._tell = report
        self._result: Seriation | None = None
        self._coordinates: Coordinates | None = None
        self._shown_phases: Phases | None = None
        self._numbering = 0  # rises when a position comes to mean another unit
        self.select()
        super().__init__(layout={"width": "100%", "min_width": "0"})

    def show(self, result: Seriation, phases: Phases | None = None) -> None:
        """Draw ``result``. If its units or types are others, `select` must follow."""
        with self.hold_sync():
            if result is not self._result:
                self._send_points(result, ca_of(result))
            self._shown_phases = phases
            self._phases = {} if phases is None else _phases_of(phases, len(result.order))

    def select(self, units: Iterable[int] = (), types: Iterable[int] = ()) -> None:
        """Highlight some units and types. This is not reported."""
        self._selected = {"units": sorted(map(int, units)), "types": sorted(map(int, types))}

    def drawing(self) -> Drawing:
        """The axes on show, without the selection, for `publication`."""
        if self._coordinates is None:
            raise ValueError("there is no scatter yet")
        return partial(ca_figure, self._coordinates, as_axes(self._axes), self._shown_phases)

    def _send_points(self, result: Seriation, new: Coordinates) -> None:
        old, self._result, self._coordinates = self._coordinates, result, new
        if old is not None and not (
            old.units.index.equals(new.units.index) and old.types.index.equals(new.types.index)
        ):
            self._numbering += 1
            self.select()
        if max(self._axes) > len(new.inertia):
            self._axes = [1, 2]
        self._points = {
            "numbering": self._numbering,
            "inertia": new.inertia.tolist(),
            "units": np.ascontiguousarray(new.units, "<f8").tobytes(),
            "types": np.ascontiguousarray(new.types, "<f8").tobytes(),
            "order": result.order.astype("<i4").tobytes(),
            "unitNames": [shortened(label, _LETTERS) for label in new.units.index],
            "typeNames": [shortened(label, _LETTERS) for label in new.types.index],
        }

    def _on_select(self, units: list[int], types: list[int], numbering: int, token: str) -> None:
        with self.hold_sync():  # the page has drawn it here, so the matrix's news goes first
            self._answered = token
            if numbering == self._numbering:  # or the click was on a table that is gone
                self.select(units, types)
                self._tell("select", **self._selected)

    def _summary(self) -> str:
        if self._coordinates is None:
            return "empty"
        units, types = self._coordinates[:2]
        return "{:,} units and {:,} types on axes {} and {}".format(
            len(units), len(types), *self._axes
        )


def _phases_of(phases: Phases, n: int) -> dict[str, Any]:
    colors = phase_colors(len(phases.groups))
    numbers = phase_numbers(phases, n).astype("<i4").tobytes()
    return {"numbers": numbers, "colors": colors, "inks": list(map(ink_on, colors))}
