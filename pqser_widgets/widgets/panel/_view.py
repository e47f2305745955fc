"""What ``panel.js`` draws from. It shows a state, and reports what the user asks for."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import traitlets
from matplotlib.figure import Figure

from ...plots._interface import NODE_COLORS
from .._shared._assets import Assets
from .._shared._canvas import size_of
from .._shared._canvas_host import CanvasHost
from .._shared._plots import number
from ._drawing import draw_plots, outlined
from ._report import NodeReport
from ._stops import STOPS, Stretch, edges_of, heights_of, nearest_stop, ticks
from ._targets import targets_of


class PanelView(CanvasHost):
    """All of the panel but its tree.

    ``ask(name, value)`` is called to set one of the panel's traits, ``choose(node)`` to turn the
    plots to a node, ``scan()`` for the strip of a matrix too large to be scanned unasked, and
    ``record()`` for what the slider shows in a page without Python.
    """

    _assets = Assets(
        "panel/panel.js", "_shared/canvas.css", "_shared/thumbnail.css", "panel/panel.css"
    )

    _stops = traitlets.Dict({"values": STOPS.tolist(), "ticks": ticks()}).tag(sync=True)
    _settings = traitlets.Dict().tag(sync=True)
    _strip = traitlets.Dict().tag(sync=True)
    _words = traitlets.Dict().tag(sync=True)
    _menu = traitlets.Dict().tag(sync=True)
    _matrix = traitlets.Dict().tag(sync=True)
    _targets = traitlets.Tuple().tag(sync=True)

    _always_valid = CanvasHost._always_valid | {"tau", "translate", "scan"}  # noqa: SLF001
    _plotted: NodeReport
    _room: tuple[int, int] | None = None

    def __init__(
        self,
        ask: Callable[[str, Any], None],
        choose: Callable[[int], None],
        scan: Callable[[], None],
        record: Callable[[], dict[str, Any]],
    ) -> None:
        self._ask, self._choose, self._on_scan, self._record = ask, choose, scan, record
        self._nodes: list[int] = []
        super().__init__()

    def show_words(self, **words: str) -> None:
        self._words = words

    def show_menu(self, names: dict[int, str], node: int) -> None:
        if list(names) != self._nodes:
            self._next_edition()
        self._nodes = list(names)
        self._menu = {"options": list(names.values()), "chosen": self._nodes.index(node)}

    def show_report(self, report: NodeReport) -> None:
        """The settings and the matrix. The plots wait for ``canvas.repaint``."""
        self._plotted = report
        self._settings, self._matrix = settings_for_script(report), matrix_for_script(report)
        self._targets = targets_for_script(report, self._room) if self._room else ()

    def show_strip(self, stretches: Sequence[Stretch], scanning: bool) -> None:
        """Without stretches the slider keeps its scale, and says why it has no bars."""
        strip = strip_for_script(stretches) | {"scanning": scanning}
        if not stretches and self._strip:
            strip["edges"] = self._strip["edges"]
        self._strip = strip

    def _paint(self, figure: Figure) -> Hashable:
        return draw_plots(figure, self._plotted, *size_of(figure))

    def _offline_state(self) -> dict[str, Any]:
        return self._record()

    def _on_room(self, viewer: str, width: int, height: int) -> None:
        if width and height:
            self._room = width, height
            self._targets = targets_for_script(self._plotted, self._room)
        super()._on_room(viewer, width, height)

    def _on_tau(self, value: float | None) -> None:
        self._ask("tau", value)

    def _on_translate(self, value: float) -> None:
        self._ask("translate", value)

    def _on_choose(self, index: int) -> None:
        self._choose(self._nodes[index])


def settings_for_script(report: NodeReport) -> dict[str, Any]:
    tau, translate = report.settings.tau, report.settings.translate
    return {
        "tau": "None" if tau is None else number(tau, 6),
        "stop": None if tau is None else nearest_stop(tau),
        "translate": number(translate, 6),
        # Just below 1 the sort is not that of 1, so the handle must not look it.
        "percent": min(round(100 * translate), 99 + int(translate)),
    }


def matrix_for_script(report: NodeReport) -> dict[str, Any]:
    return report.picture.for_script() | {"groups": outlined(report).tolist()}


def targets_for_script(report: NodeReport, room: tuple[int, int]) -> tuple[dict[str, Any], ...]:
    return tuple(target._asdict() for target in targets_of(report, *room))


def strip_for_script(stretches: Sequence[Stretch]) -> dict[str, Any]:
    bars = [
        stretch._asdict() | {"height": height, "color": NODE_COLORS[stretch.kind]}
        for stretch, height in zip(stretches, heights_of(stretches).tolist(), strict=True)
    ]
    return {"bars": bars, "edges": edges_of(stretches).tolist()}
