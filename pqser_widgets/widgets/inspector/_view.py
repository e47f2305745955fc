"""What ``inspector.js`` draws from. It shows a state, and reports what the user asks for."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import traitlets
from matplotlib.figure import Figure
from scipy import sparse

from ...kernel._types import Floats, Ints
from .._shared._assets import Assets
from .._shared._canvas import size_of
from .._shared._canvas_host import CanvasHost
from ._angles import Subspace
from ._charts import draw_charts
from ._inspected import Inspected
from ._orders import Experiment, scores
from ._scene import SPELT_UNITS
from ._sorting import Sorting
from ._table import OrderTable, as_score

_MENU_AXES = 8  # the plane menu pairs so many axes; Python can ask for any


def _packed(values: Floats) -> bytes:
    return values.astype("<f8").tobytes()


class InspectorView(CanvasHost):
    """All of the inspector but its charts.

    ``ask(name, value)`` is called to set one of the inspector's traits, ``steer(direction, order)``
    to set both of those at once, and ``count_ties()`` for a count too slow to make unasked.
    """

    _assets = Assets(
        "inspector/inspector.js",
        "_shared/canvas.css",
        "_shared/thumbnail.css",
        "inspector/inspector.css",
        "inspector/results.css",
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
    _always_valid = CanvasHost._always_valid | {"samples", "seed", "sort"}  # noqa: SLF001
    _still_size = (560, 150)

    def __init__(
        self,
        ask: Callable[[str, Any], None],
        steer: Callable[[Floats, Ints | None], None],
        count_ties: Callable[[], None],
    ) -> None:
        self._ask, self._steer, self._on_count_ties = ask, steer, count_ties
        self._nodes: list[int | None] = []
        self._planes: list[tuple[int, ...] | None] = []
        self._order: Ints | None = None
        super().__init__()

    def show_menu(self, names: dict[int | None, str], node: int | None) -> None:
        self._nodes = list(names)
        self._blocks = {"options": list(names.values()), "chosen": self._nodes.index(node)}

    def show_doubts(self, doubts: str) -> None:
        self._doubts = doubts

    def show_settings(self, samples: int, seed: int) -> None:
        self._sampling = {"samples": samples, "seed": str(seed)}  # a seed may outgrow a double

    def show_nothing(self, sentence: str, notes: list[str]) -> None:
        self._words = {"sentence": sentence, "notes": " ".join(notes)}
        self._table = self._subspace = None
        self._scene = self._aim = self._groups = self._members = {}

    def show_experiment(self, block: Inspected, experiment: Experiment, notes: list[str]) -> None:
        """Take up a list of orders. `show_direction` must follow."""
        self._block, self._experiment, self._order = block, experiment, None
        self._table = OrderTable(block, experiment, self._table.column if self._table else 0)
        self._words = {
            "headline": block.headline(experiment),
            "ties": block.on_ties(),
            "offer": "Count them" if block.sampler.ties_pending else "",
            "sentence": block.sentence(),
            "notes": " ".join(notes),
        }
        self.canvas.repaint()

    def show_direction(self, subspace: Subspace, direction: Floats, sorting: Sorting) -> None:
        order = sorting.order
        with self.hold_sync():
            if subspace is not self._subspace:
                self._show_subspace(subspace)
            aim = self._aim | {"heading": (subspace.frame @ direction).tolist()}
            aim["ties"] = sorting.ties[sorting.ties[:, 0] < SPELT_UNITS].tolist()
            if subspace.dimension == 3:
                aim["cell"] = (
                    b"" if sorting.on_boundary else _packed(subspace.cell(direction, order))
                )
            if self._order is None or not np.array_equal(order, self._order):
                aim |= self._show_order(order)
            self._aim = aim

    def _show_subspace(self, subspace: Subspace) -> None:
        # A plane that merely tilts to follow the lists must not drop the keys pressed in them.
        if self._subspace is None or subspace.space is not self._subspace.space or subspace.plane:
            self._next_edition()
        self._subspace = subspace
        d, scene, walls = subspace.space.multiplicity, self._block.scene, subspace.drawn_walls
        planes = itertools.combinations(range(min(d, _MENU_AXES) if d > 3 else 0), 2)
        self._planes = list(dict.fromkeys([*planes, subspace.plane]))
        names = [
            f"axes {plane[0]} and {plane[1]}" if plane else "tilted to the direction"
            for plane in self._planes
        ]
        self._scene = {
            "dimension": subspace.dimension,
            "title": subspace.title,
            "points": _packed(subspace.scaled_points),
            "captions": scene.captions,
            "separator": scene.separator,
            "units": len(scene.labels),
            "links": scene.links.tolist(),
            "walls": _packed(walls),
            "planes": {"options": names, "chosen": self._planes.index(subspace.plane)},
        }

    def _show_order(self, order: Ints) -> dict[str, Any]:
        """Mark it in the lists, and return the part of the aim that depends on it alone."""
        assert self._table is not None
        self._order, space, scene = order, self._block.space, self._block.scene
        self._table.mark(order)
        self._groups, self._members = self._table.groups(), self._table.members()
        (two_sum,), (bandwidth,) = scores(space.F, order[None])
        spelt = order[:SPELT_UNITS].tolist()
        return {
            "scores": f"2-SUM {as_score(two_sum)} · bandwidth {bandwidth:,}",
            "order": spelt,
            "names": [scene.labels[unit] for unit in spelt],
            "matrix": scene.thumbnails.of(order).for_script(),
        }

    def _offline_state(self) -> dict[str, Any]:
        """What ``stand_in.js`` sorts and scores by. The matrix is left out if it is large."""
        state = super()._offline_state()
        if self._table is None:
            return state
        space, scene = self._block.space, self._block.scene
        state |= {"place": space.cloud.place.tolist(), "labels": scene.labels}
        if space.n <= SPELT_UNITS:
            F = space.F.toarray() if sparse.issparse(space.F) else space.F
            state["similarities"] = _packed(F[np.tril_indices(space.n, -1)])
            state["matrix"] = scene.thumbnails.of(np.arange(space.n)).for_script()
        return state

    def _paint(self, figure: Figure) -> None:
        figure.clear()
        if self._table is not None:
            draw_charts(figure, self._block, self._experiment, *size_of(figure))

    def _on_turn(self, heading: list[float], order: list[int] | None = None) -> None:
        if self._subspace is not None:
            direction = np.array(heading, float) @ self._subspace.frame
            self._steer(direction, None if order is None else np.array(order))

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
            self._groups = self._table.groups(0)

    def _on_choose_group(self, index: int) -> None:
        if self._table is not None:
            self._steer(*self._table.first_of_group(index))

    def _on_choose_member(self, index: int) -> None:
        if self._table is not None:
            self._steer(*self._table.member(index))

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
