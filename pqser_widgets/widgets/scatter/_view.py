"""`ScatterView`: units as points that can be selected, in a pane of the workbench."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import pandas as pd
import traitlets

from ...plots._interface import distinct_names
from .._shared._assets import Assets
from .._shared._base import FULL_WIDTH, ScriptWidget

_LETTERS = 40


def scatter_assets(script: str) -> Assets:
    return Assets(script, "_shared/painted.css", "_shared/coloring.css", "scatter/scatter.css")


def point_names(labels: pd.Index) -> list[str]:
    return distinct_names(labels, _LETTERS)


class ScatterView(ScriptWidget):
    """A click goes to ``report("select", units=[...], types=[...])``.

    Units and types are numbered by their position in the input of the result on show.
    """

    _points = traitlets.Dict().tag(sync=True)
    _coloring = traitlets.Any().tag(sync=True)
    _selected = traitlets.Dict().tag(sync=True)

    def __init__(self, report: Callable[..., object]) -> None:
        self._tell = report
        self._labels: Sequence[pd.Index] = ()
        self.select()
        super().__init__(layout=FULL_WIDTH)

    def select(self, units: Iterable[int] = (), types: Iterable[int] = ()) -> None:
        """Highlight some units and types. This is not reported."""
        self._selected = {"units": sorted(map(int, units)), "types": sorted(map(int, types))}

    def _number(self, *labels: pd.Index) -> None:
        """Take up the labels of the points. If they are others, a position means another point."""
        if not all(old.equals(new) for old, new in zip(self._labels, labels, strict=False)):
            self._next_edition()
            self.select()
        self._labels = labels

    def _on_select(self, units: list[int], types: list[int]) -> None:
        with self.hold_sync():  # the page has drawn it here, so the matrix's news goes first
            self.select(units, types)
            self._tell("select", **self._selected)
