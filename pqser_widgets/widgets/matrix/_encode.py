"""A `MatrixState` as the browser gets it. ``data.js`` has the types."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._text import shortened
from ...kernel._types import Floats
from ...plots._matrix_data import BINS, OrderedMatrix, Window, most_conflicts
from ...plots._phase_runs import phase_numbers
from ...plots._style import ink_on, phase_colors
from ...seriation._result import state_of
from ._state import MatrixState

_LETTERS = 80
_AHEAD = 80  # rows and columns that are sent before they are scrolled into sight


def about_of(state: MatrixState) -> dict[str, Any]:
    """What both panes have in common."""
    matrix, entries = state.matrix, state.matrix.entries
    can_phase = state.marks.phases is not None if state.hosted else matrix.result.kind == "table"
    return {
        "hosted": state.hosted,
        "numbering": state.numbering,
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
        "scale": list(entries.scale),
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
        "level": _levels(tile.level),
        "excess": None if tile.excess is None else _levels(tile.excess),
        "values": _doubles(matrix.values(window)) if exact else None,
        "totals": _doubles(entries.values[rows].sum(axis=1)) if exact and entries.shares else None,
        "conflicts": _doubles(matrix.row_conflicts(tile)) if matrix.conflicts else None,
        "rows": _names(entries.row_labels[rows]) if tile.step[0] == 1 else None,
        "columns": _names(entries.column_labels[columns]) if tile.step[1] == 1 else None,
    }


def marks_of(state: MatrixState) -> dict[str, Any]:
    """What is drawn over the matrix. It goes by unit and type, so it suits any order."""
    marks, phases, labels = state.marks, state.phases, state_of(state.result).rows
    ranks = state.ranks if state.current.switches.phases is not False else None
    colors = [] if phases is None else phase_colors(len(phases.groups))
    support = () if phases is None else phases.support
    return {
        "phase": None if phases is None else _integers(phase_numbers(phases, len(labels))),
        "colors": colors,
        "inks": list(map(ink_on, colors)),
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


def selection_of(state: MatrixState) -> dict[str, Any]:
    return {
        "units": _integers(state.units),
        "types": _integers(state.types),
        "reveals": state.reveals,
    }


def _levels(level: Floats) -> bytes:
    """0 for no mark, and 1 to 65,535 for the levels 0 to 1."""
    return np.asarray(np.nan_to_num(1 + np.rint(level * 65_534)), "<u2").tobytes()


def _doubles(values: Any) -> bytes:
    return np.asarray(values, "<f8").tobytes()


def _integers(values: Any) -> bytes:
    return np.asarray(values, "<i4").tobytes()


def _names(labels: Iterable[object]) -> list[str]:
    return [shortened(label, _LETTERS) for label in labels]


def _longest(labels: Iterable[object]) -> str:
    """It sets the margin, which must not change as names scroll into sight."""
    return shortened(max(map(str, labels), key=len), _LETTERS)
