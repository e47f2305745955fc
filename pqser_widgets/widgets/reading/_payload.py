"""What ``sheet.js`` draws: a window on the sheet, with its edges and all that is of note."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._text import Doubt, Note, as_note, shortened
from ...tables._interface import Outline, Place
from ._gestures import column_offers, row_offers
from ._sheet import FINDS, NAMES, OPEN, ROLES, Edge, FileSheet, Sheet, sheet_of

_PAGE_ROWS, _PAGE_COLUMNS = 60, 25
_LAST = 5  # rows and columns at the end, where totals stand
_MOST_NOTED = 20  # rows or columns outside the page that are shown for their part
_MOST_LISTED = 200  # columns in a menu
_LETTERS = 60  # of a cell


def has_doubt(messages: Iterable[object]) -> bool:
    return any(isinstance(as_note(message), Doubt) for message in messages)


def sheet_payload(
    outline: Outline,
    reading: Mapping[str, Any],
    messages: Iterable[object] = (),
    start: Sequence[int] = (0, 0),
) -> dict[str, Any]:
    """The sheet that a reading has filled ``outline`` with, and given these notes or this error.

    The page begins at the row and the column in ``start``. Without cells, only ``sheets`` is set.
    """
    notes = list(map(as_note, messages))
    asked = any("sheet" in advice for note in notes for advice in note.advice)
    payload = {"sheets": outline.sheets, "sheet": outline.sheet, "sheetAsked": asked}
    if not outline.parsed:
        return payload
    sheet = sheet_of(outline, reading)
    if isinstance(sheet, FileSheet) and _asks_for_a_role(notes) and sheet.layout == "wide":
        sheet.layout = "long"
    faults = [
        (None if place.line is None else place.line - 1, place.place)
        for note in notes
        for place in note.parts
        if isinstance(place, Place)
    ]
    doubted = _doubted(sheet, notes)
    at_fault = ([fault[k] for fault in faults if fault[k] is not None] for k in (0, 1))
    rows, columns = (
        _shown(edge, int(first), page, [*marked, *suspects])
        for edge, first, page, marked, suspects in zip(
            (sheet.rows, sheet.columns), start, (_PAGE_ROWS, _PAGE_COLUMNS), at_fault, doubted,
            strict=True,
        )
    )  # fmt: skip
    down, across = sheet.heads(rows, columns)
    return payload | {
        "layout": sheet.layout if isinstance(sheet, FileSheet) else None,
        "transpose": sheet.options.transpose,
        "transposeAsked": any("transpose" in advice for note in notes for advice in note.advice),
        "rows": _described(sheet.rows, rows, down, doubted[0], row_offers(sheet, rows)),
        "columns": _described(
            sheet.columns, columns, across, doubted[1], column_offers(sheet, columns)
        ),
        "cells": [[shortened(x, _LETTERS) for x in row] for row in sheet.texts(rows, columns)],
        "size": [len(sheet.rows.parts), len(sheet.columns.parts)],
        "page": [_PAGE_ROWS, _PAGE_COLUMNS],
        "start": list(start),
        "faults": faults,
        "roles": _roles(sheet),
    }


def _asks_for_a_role(notes: list[Note]) -> bool:
    return any({"types", "counts"} & advice.keys() for note in notes for advice in note.advice)


def _doubted(sheet: Sheet, notes: list[Note]) -> tuple[list[int], list[int]]:
    """The rows and the columns that some advice would take out of the finds."""
    found: tuple[list[int], list[int]] = [], []
    axes = {"drop_rows": 0, "drop": 1, "about": 0 if sheet.options.transpose else 1}
    for advice in (advice for note in notes for advice in note.advice):
        for option in advice.keys() & axes.keys():
            edge = (sheet.rows, sheet.columns)[axes[option]]
            named = edge.find(advice[option])
            found[axes[option]].extend(k for k in named if edge.parts[k] in (FINDS, OPEN))
    return found


def _shown(edge: Edge, first: int, page: int, noted: list[Any]) -> list[int]:
    size = len(edge.parts)
    if size <= page + 2 * _LAST:
        return list(range(size))
    names = edge.playing(NAMES)[:_MOST_NOTED]
    first = max(0, min(first, size - page)) or max(0, min(names, default=0) - page // 2)
    apart = np.flatnonzero((edge.parts != FINDS) & (edge.parts != OPEN))[:_MOST_NOTED].tolist()
    shown = {0, *range(first, first + page), *range(size - _LAST, size), *names, *apart}
    return sorted(k for k in shown.union(noted[:_MOST_NOTED]) if k < size)


def _described(
    edge: Edge, shown: list[int], heads: list[str], doubted: list[int], offers: list[list[str]]
) -> list[dict[str, Any]]:
    suspects = set(doubted)
    return [
        {"at": k, "head": head, "part": edge.parts[k], "doubted": k in suspects, "offers": offered}
        for k, head, offered in zip(shown, heads, offers, strict=True)
    ]


def _roles(sheet: Sheet) -> dict[str, Any] | None:
    """For a long table: the columns to choose from, and which of them plays each part."""
    if sheet.layout != "long" or not sheet.columns.names:
        return None
    names = list(sheet.columns.names.items())[:_MOST_LISTED]
    return {
        "columns": [[k, shortened(name, _LETTERS)] for k, name in names],
        "chosen": {part: next(iter(sheet.columns.playing(part)), None) for part in ROLES},
    }
