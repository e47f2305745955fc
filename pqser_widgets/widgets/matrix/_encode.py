"""A `MatrixState` as the browser gets it. ``data.js`` has the types."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from ...kernel._types import Floats
from ...plots._interface import (
    BINS,
    OrderedMatrix,
    Window,
    as_cmap,
    distinct_names,
    most_conflicts,
    words_for,
)
from ...seriation._interface import state_of
from ._state import MatrixState

_LETTERS = 80
_PAINTED_LETTERS = 22  # about as many as the margins hold
_CMAP_STEPS = 256
_AHEAD = 80  # rows and columns that are sent before they are scrolled into sight


def spec_of(state: MatrixState) -> dict[str, Any]:
    """What both panes have in common."""
    matrix, entries = state.matrix, state.matrix.entries
    can_phase = state.marks.phases is not None if state.hosted else matrix.result.kind == "table"
    words, scale, cmap = (
        words_for(matrix.result),
        entries.scale,
        as_cmap(state.current.switches.cmap),
    )
    shades = None if cmap is None else cmap(np.linspace(0, 1, _CMAP_STEPS))
    return {
        "hosted": state.hosted,
        "source": state.source,
        "shape": list(entries.values.shape),
        "kind": matrix.result.kind,
        "show": entries.show,
        "name": entries.name,
        "square": entries.square,
        "style": matrix.style,
        "styles": list(entries.styles),
        "conflicts": matrix.conflicts,
        "mostConflicts": most_conflicts(state.current.matrices),
        "phases": state.phases is not None,
        "canPhase": can_phase,
        "doubts": state.current.doubts,
        "noun": words.phase,
        "caveat": words.short_caution,
        "scale": [scale.low, scale.high],
        "ofTime": words.of_time,
        "holdsFinds": entries.holds_finds,
        "signed": bool(scale.is_signed),
        "cmap": None if shades is None else list(map(to_hex, shades)),
        "legend": entries.legend,
        "ruler": matrix.ruler if matrix.style == "battleship" else None,
    }


def pane_of(matrix: OrderedMatrix) -> dict[str, Any]:
    """One order, seen whole."""
    entries = matrix.entries
    return {
        "title": matrix.title,
        "events": int(matrix.result.criteria["ar_events"]) if matrix.conflicts else None,
        "edges": matrix.edges.tolist() if matrix.style == "battleship" else None,
        "rows": _integers(matrix.rows),
        "columns": _integers(matrix.columns),
        "longestNames": [_longest(entries.row_labels), _longest(entries.column_labels)],
        "tile": tile_of(matrix, matrix.whole),
    }


def detail_of(matrix: OrderedMatrix, window: Window) -> dict[str, Any]:
    """The marks in ``window``, and around it as far as that leaves them single cells."""

    def widened(start: int, stop: int, count: int) -> tuple[int, int]:
        spare = min(_AHEAD, max(0, BINS - (stop - start)) // 2)
        return max(0, start - spare), min(count, stop + spare)

    down = widened(window.top, window.bottom, len(matrix.rows))
    across = widened(window.left, window.right, len(matrix.columns))
    return tile_of(matrix, Window(*down, *across))


def tile_of(matrix: OrderedMatrix, window: Window) -> dict[str, Any]:
    """The marks in ``window``. Names and values go along only where a mark is one cell."""
    entries, tile = matrix.entries, matrix.tile(window)
    rows = matrix.rows[window.top : window.bottom]
    columns = matrix.columns[window.left : window.right]
    exact = tile.step == (1, 1)
    return {
        "window": list(window),
        "step": list(tile.step),
        "shape": list(tile.level.shape),
        "level": _levels(tile.level, 255 if matrix.style == "heatmap" else 65_534),
        "excess": None if tile.excess is None else _levels(tile.excess),
        "values": _values(matrix.values(window)) if exact else None,
        "totals": _doubles(entries.values[rows].sum(axis=1)) if exact and entries.shares else None,
        "conflicts": _doubles(matrix.row_conflicts(tile)) if matrix.conflicts else None,
        **_named("rows", entries.row_labels[rows] if tile.step[0] == 1 else None),
        **_named("columns", entries.column_labels[columns] if tile.step[1] == 1 else None),
    }


def _named(side: str, labels: Iterable[object] | None) -> dict[str, Any]:
    """The names for a tooltip and, if they are long, shorter ones to paint."""
    names = None if labels is None else _names(labels)
    short = names and distinct_names(names, _PAINTED_LETTERS)
    return {side: names, f"{side}InBrief": None if short == names else short}


def marks_of(state: MatrixState) -> dict[str, Any]:
    """What is drawn over the matrix. It goes by unit and type, so it suits any order."""
    marks, phases, labels = state.marks, state.phases, state_of(state.result).rows
    ranks = state.ranks if state.current.switches.phases is not False else None
    look = state.look
    support = () if phases is None else phases.support
    return {
        "phases": look.phases and look.phases.for_script(),
        "coloring": look.coloring and look.coloring.for_script(),
        "lifespans": _lifespans(state),
        "support": [None if np.isnan(chance) else float(chance) for chance in support],
        "ranks": None if ranks is None else _doubles(ranks),
        "level": None if marks.intervals is None else marks.intervals.attrs.get("level"),
        "misfits": list(map(int, marks.misfits)),
        "longLived": list(map(int, marks.long_lived)),
        "pairs": [
            {"units": [int(earlier), int(later)], "names": _names(labels[[earlier, later]])}
            for earlier, later in marks.pairs
        ],
        "leftOutUnits": _names(marks.left_out_units),
        "leftOutTypes": _names(marks.left_out_types),
    }


def _lifespans(state: MatrixState) -> bytes | None:
    """By type. They rest on the model, which is at hand once there are phases."""
    if state.phases is None or not state.matrix.entries.holds_finds:
        return None
    return _doubles(state_of(state.result).lifespans)


def selection_of(state: MatrixState) -> dict[str, Any]:
    return {
        "units": _integers(state.units),
        "types": _integers(state.types),
        "reveals": state.reveals,
        "isFound": state.is_found,
    }


def _levels(level: Floats, steps: int = 65_534) -> bytes:
    """0 for no mark, and 1 to 65,535 for the levels 0 to 1. Fewer ``steps`` make a smaller file."""
    return np.asarray(np.nan_to_num(1 + np.rint(level * steps) * 65_534 / steps), "<u2").tobytes()


def _values(values: Floats) -> bytes:
    """A tooltip has six digits, or all of a whole number. Half the bytes mostly hold those."""
    sizes = abs(values[values != 0])
    is_moderate = sizes.max(initial=0) < 1e6 and sizes.min(initial=1) > 1e-30
    return np.asarray(values, "<f4" if is_moderate else "<f8").tobytes()


def _doubles(values: Any) -> bytes:
    return np.asarray(values, "<f8").tobytes()


def _integers(values: Any) -> bytes:
    return np.asarray(values, "<i4").tobytes()


def _names(labels: Iterable[object]) -> list[str]:
    return distinct_names(labels, _LETTERS)


def _longest(labels: Iterable[object]) -> str:
    """It sets the margin, which must not change as names scroll into sight."""
    return _names([max(map(str, labels), key=len)])[0]
