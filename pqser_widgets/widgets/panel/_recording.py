"""The panel at many values of ``tau``, recorded for a page without Python: see ``stand_in.js``."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...kernel._tree import PQTree
from ...kernel._types import Ints
from .._shared._canvas import Canvas
from .._shared._offline import encode
from . import _words as words
from ._drawing import draw_plots
from ._stops import STOPS, Stretch, nearest_stop
from ._sweep import Sorted, Sweep
from ._view import matrix_for_script, settings_for_script, strip_for_script, targets_for_script

MOST_UNITS = 500  #: past this only the setting on show is recorded, since each takes a sort
_BUDGET = 560_000  # bytes once packed, which leaves a file under 1 MB
_ROOM = (760, 200)  # of the plots, in pixels
_PAPERS_TAU = nearest_stop(1e-8)


def record(
    sweep: Sweep,
    shown: Sorted,
    focus: Ints | None,
    canvas: Canvas,
    explorer_at: Callable[[PQTree], dict[str, Any]],
) -> dict[str, Any]:
    """A frame for each of as many values of ``tau`` as the budget allows, the most wanted first.

    The plots follow the units ``focus``. ``explorer_at`` gives the traits that show a tree.
    """

    def frame_at(tau: float | None) -> dict[str, Any]:
        result = sweep.sort(replace(shown.settings, tau=tau), shown.turned)
        node = sweep.node_over(result, focus)
        report = sweep.report(result, node)
        paint = partial(draw_plots, report=report, width=_ROOM[0], height=_ROOM[1])
        return {
            "tau": tau,
            "plot": canvas.still(paint, _ROOM),
            "words": words.on_node(sweep, result, node, report),
            "settings": settings_for_script(report),
            "matrix": matrix_for_script(report),
            "targets": targets_for_script(report, _ROOM),
            "explorer": explorer_at(sweep.whole_tree(result)),
        }

    frames = {shown.settings.tau: (first := frame_at(shown.settings.tau))}
    if len(sweep.placed) > MOST_UNITS:
        return {"plot": first["plot"], "frames": [], "room": _ROOM}
    stretches = sweep.all_stretches(shown.settings.translate)
    spent = _packed_size(first)
    for tau in [None, *_one_per_tree(stretches), *(each["tau"] for each in first["targets"])]:
        if tau not in frames:
            frame = frame_at(tau)
            if (spent := spent + _packed_size(frame)) > _BUDGET:
                break
            frames[tau] = frame
    strip = strip_for_script(stretches)
    return {"plot": first["plot"], "frames": list(frames.values()), "strip": strip, "room": _ROOM}


def _one_per_tree(stretches: list[Stretch]) -> Iterator[float]:
    """The tau at which each tree begins, in such an order that any first few span the slider."""
    stops = [min(_PAPERS_TAU, stretches[0].last), *(each.first for each in stretches[1:])]
    rank = np.arange(len(stops))
    # The multiples of the largest powers of two come first, and 0 before them all.
    for k in np.argsort(-np.where(rank, rank & -rank, len(stops)), kind="stable"):
        yield float(STOPS[stops[k]])
    yield float(STOPS[-1])


def _packed_size(frame: dict[str, Any]) -> int:
    return len(zlib.compress(encode(frame).encode()))
