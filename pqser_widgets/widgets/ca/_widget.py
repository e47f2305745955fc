"""`CAView`: the units and the types on two axes of correspondence analysis (CA)."""

from __future__ import annotations

from functools import partial

import numpy as np
import traitlets

from ...plots._interface import (
    Coloring,
    FigureMaker,
    ScatterLook,
    as_axes,
    as_coloring,
    ca_figure,
    ca_of,
    coloring_of_phases,
    has_column,
)
from ...seriation._interface import Phases, Seriation
from ..scatter._view import ScatterView, point_names, scatter_assets


class CAView(ScatterView):
    """A view for the workbench, which fills its pane."""

    _assets = scatter_assets("ca/ca.js")

    _axes = traitlets.List([1, 2]).tag(sync=True)
    _shows = traitlets.Dict({"types": True, "names": True}).tag(sync=True)

    _result: Seriation | None = None
    _unit_coloring: Coloring | None = None

    def show(
        self, result: Seriation, phases: Phases | None = None, color_by: object = None
    ) -> None:
        """Draw ``result``. If its units or types are others, `select` must follow.

        The units have the colours of the column ``color_by`` or, if there is none, of the phases.
        """
        column = color_by if has_column(result, color_by) else None
        coloring = as_coloring(column, result) or coloring_of_phases(phases)
        with self.hold_sync():
            if result is not self._result:
                self._send_points(result)
            self._unit_coloring, self._coloring = coloring, coloring and coloring.for_script()

    def drawing(self) -> FigureMaker:
        """What is on show, without the selection, for `publication`."""
        if self._result is None:
            raise ValueError("there is no scatter yet")
        look = ScatterLook(as_axes(self._axes), self._unit_coloring, **self._shows)
        return partial(ca_figure, ca_of(self._result), look)

    def _send_points(self, result: Seriation) -> None:
        units, types, inertia = ca_of(result)
        self._result = result
        self._number(units.index, types.index)
        if max(self._axes) > len(inertia):
            self._axes = [1, 2]
        self._points = {
            "inertia": inertia.tolist(),
            "units": np.ascontiguousarray(units, "<f8").tobytes(),
            "types": np.ascontiguousarray(types, "<f8").tobytes(),
            "order": result.order.astype("<i4").tobytes(),
            "unitNames": point_names(units.index),
            "typeNames": point_names(types.index),
        }

    def _summary(self) -> str:
        if self._result is None:
            return "empty"
        counts = map(len, self._labels)
        return "{:,} units and {:,} types on axes {} and {}".format(*counts, *self._axes)
