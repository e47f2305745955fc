"""What ``inspector.js`` draws from. It shows a state, and reports what the user asks for."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import traitlets
from matplotlib.figure import Figure

from ...kernel._types import Floats, Ints
from .._shared._assets import Assets
from .._shared._canvas import size_of
from .._shared._canvas_host import CanvasHost
from ._angles import Subspace
from ._charts import draw_charts
from ._inspected import Inspected
from ._orders import Experiment, row_of, scores
from ._scene import NAMED_ROWS
from ._table import OrderTable, as_score

_MENU_AXES = 8  # the plane menu pairs so many axes; Python can ask for any


def _packed(values: Floats) -> bytes:
    return values.astype("<f4").tobytes()


class InspectorView(CanvasHost):
    """``ask(name, value)`` is called to set one of the inspector's traits."""

    _assets = Assets(
        "inspector/inspector.js",
        "_shared/canvas.css",
        "_shared/thumbnail.css",
        "inspector/inspector.css",
    )

    _words = traitlets.Dict().tag(sync=True)
    _doubts = traitlets.Unicode().tag(sync=True)
    _blocks = traitlets.Dict().tag(sync=True)
    _sampling = traitlets.Dict().tag(sync=True)
    _scene = traitlets.Dict().tag(sync=True)  # empty if there is nothing to show
    _aim = traitlets.Dict().tag(sync=True)
    _groups = traitlets.Dict().tag(sync=True)
    _members = traitlets.Dict().tag(sync=True)

    _block: Inspected
    _experiment: Experiment
    _table: OrderTable | None = None
    _subspace: Subspace | None = None
    _version = 0  # counts the subspaces, so that a drag in an earlier one can be told apart

    def __init__(self, ask: Callable[[str, Any], None]) -> None:
        self._ask = ask
        self._nodes: list[int | None] = []
        self._planes: list[tuple[int, ...] | None] = []
        self._order: Ints | None = None
        super().__init__()

    def show_menu(self, names: dict[int | None, str], node: int | None) -> None:
        self._nodes = list(names)
        self._blocks = {"options": list(names.values()), "chosen": self._nodes.index(node)}

    def show_doubts(self, doubts: str) -> None:
        self._doubts = doubts

    def show_words(self, headline: str, sentence: str, notes: list[str]) -> None:
        self._words = {"headline": headline, "sentence": sentence, "notes": " ".join(notes)}

    def show_settings(self, samples: int, seed: int) -> None:
        self._sampling = {"samples": samples, "seed": str(seed)}  # a seed may outgrow a double

    def show_nothing(self, sentence: str, notes: list[str]) -> None:
        self.show_words("", sentence, notes)
        self._table = self._subspace = None
        self._scene = self._aim = self._groups = self._members = {}

    def show_experiment(self, block: Inspected, experiment: Experiment) -> None:
        """Take up a list of orders. `show_direction` must follow."""
        self._block, self._experiment, self._order = block, experiment, None
        self._table = OrderTable(block, experiment, self._table.column if self._table else 0)
        self.canvas.repaint()

    def show_direction(self, subspace: Subspace, direction: Floats, order: Ints) -> None:
        with self.hold_sync():
            if subspace is not self._subspace:
                self._show_subspace(subspace)
            aim = self._aim | {"heading": (subspace.frame @ direction).tolist()}
            if subspace.dimension == 3:
                aim["cell"] = _packed(subspace.cell(direction, order))
            if self._order is None or not np.array_equal(order, self._order):
                aim |= self._show_order(order)
            self._aim = aim

    def _show_subspace(self, subspace: Subspace) -> None:
        self._subspace = subspace
        self._version += 1
        d, scene, walls = subspace.space.multiplicity, self._block.scene, subspace.drawn_walls
        planes = itertools.combinations(range(min(d, _MENU_AXES) if d > 3 else 0), 2)
        self._planes = list(dict.fromkeys([*planes, subspace.plane]))
        names = [
            f"axes {plane[0]} and {plane[1]}" if plane else "tilted to the direction"
            for plane in self._planes
        ]
        self._scene = {
            "version": self._version,
            "dimension": subspace.dimension,
            "title": subspace.title,
            "points": _packed(subspace.scaled_points),
            "captions": scene.captions,
            "links": scene.links.tolist(),
            "walls": _packed(walls),
            "planes": {"options": names, "chosen": self._planes.index(subspace.plane)},
        }

    def _show_order(self, order: Ints) -> dict[str, Any]:
        """Mark it in the lists, and return the part of the aim that depends on it alone."""
        assert self._table is not None
        self._order, space, scene = order, self._block.space, self._block.scene
        self._table.mark(row_of(space, self._experiment.listing, order))
        self._groups, self._members = self._table.groups(), self._table.members()
        (two_sum,), (bandwidth,) = scores(space.F, order[None])
        names = [scene.labels[unit] for unit in order] if len(order) <= NAMED_ROWS else []
        return {
            "scores": f"2-SUM {as_score(two_sum)} · bandwidth {bandwidth:,}",
            "order": scene.spell(order, 220),
            "matrix": scene.thumbnails.of(order).for_script() | {"names": names},
        }

    def _paint(self, figure: Figure) -> None:
        figure.clear()
        if self._table is not None:
            draw_charts(figure, self._block, self._experiment, *size_of(figure))

    def _on_turn(self, version: int, heading: list[float]) -> None:
        if self._subspace is not None and version == self._version:
            self._ask("direction", np.array(heading, float) @ self._subspace.frame)

    def _on_block(self, index: int) -> None:
        self._ask("node", self._nodes[index])

    def _on_plane(self, index: int) -> None:
        if plane := self._planes[index]:
            self._ask("plane", plane)

    def _on_samples(self, text: str) -> None:
        self._ask("n_samples", _typed(text))

    def _on_seed(self, text: str) -> None:
        self._ask("seed", _typed(text))

    def _on_sort(self, column: int) -> None:
        if self._table is not None:
            self._table.sort_by(column)
            self._groups = self._table.groups()

    def _on_choose_group(self, index: int) -> None:
        if self._table is not None:
            self._ask("direction", self._table.direction_of_group(index))

    def _on_choose_member(self, index: int) -> None:
        if self._table is not None:
            self._ask("direction", self._table.direction_of_member(index))

    def _on_scroll_groups(self, first: int) -> None:
        if self._table is not None:
            self._groups = self._table.groups(first)

    def _on_scroll_members(self, first: int) -> None:
        if self._table is not None:
            self._members = self._table.members(first)


def _typed(text: str) -> int | str:
    """What was typed, as an integer if it is one. The trait's check has the words if not."""
    try:
        return int(text)
    except ValueError:
        return text
