"""What a click in the sheet can do, and the options of `read_table` that do it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..._option import declared
from ...tables._interface import Outline, ReadOptions, as_label, marks_for, row_names, tell_apart
from ._sheet import (
    ABOUT,
    COUNTS,
    FINDS,
    NAMES,
    PASSED,
    ROLES,
    TYPES,
    Edge,
    FileSheet,
    Sheet,
    sheet_of,
)

Reading = dict[str, Any]

#: The options that are set by pointing, and need no other control.
POINTED = ("sheet", "skip", "about", "drop", "drop_rows", "layout", "transpose", *ROLES.values())
#: On offer beside the parts: the table starts at a row, with headings or without; a column is
#: joined to the names.
HEADINGS, FIRST, JOINED = "headings", "first", "joined"


def row_offers(sheet: Sheet, rows: list[int]) -> list[list[str]]:
    parts, named = sheet.rows.parts, set(sheet.rows.named if len(sheet.rows.labels) else ())
    usual = [FINDS, *[ABOUT] * (sheet.options.transpose and sheet.layout == "wide"), PASSED]
    offers = [usual.copy() if i in named else [] for i in rows]
    if isinstance(sheet, FileSheet):
        filled = map(any, sheet.texts(rows, list(range(min(len(sheet.columns.parts), 50)))))
        for i, offered, has_cells in zip(rows, offers, filled, strict=True):
            if offered and parts[i] == ABOUT and i not in sheet.rows.find(sheet.options.about):
                offered.remove(FINDS)  # it holds text
            offered += [HEADINGS, FIRST] * has_cells
    return offers


def column_offers(sheet: Sheet, columns: list[int]) -> list[list[str]]:
    about = [] if sheet.options.transpose else [ABOUT]

    def offered(j: int) -> list[str]:
        if not isinstance(sheet, FileSheet):
            return [FINDS, *about, PASSED]
        if sheet.layout == "edges":
            return [COUNTS, PASSED]
        joined = [JOINED] * (sheet.columns.parts[j] != NAMES and NAMES in sheet.columns.parts)
        if sheet.layout == "long":
            return [*ROLES, *about, PASSED, *joined]
        return [NAMES, *[FINDS] * (_marks_needed(sheet, j) is not None), *about, PASSED, *joined]

    named = set(sheet.columns.named)
    return [offered(j) if j in named else [] for j in columns]


def reading_after(
    gesture: Mapping[str, Any], outline: Outline, reading: Mapping[str, Any]
) -> Reading:
    """The options that follow from a click in the sheet that ``reading`` gave.

    A gesture has ``transpose`` or ``layout``; or else ``part``, with ``rows`` or ``columns``.
    """
    sheet, new = sheet_of(outline, reading), dict(reading)
    for name, option in declared(ReadOptions).items():
        if option.several and name in new:
            new[name] = list(getattr(sheet.options, name) or ())
    if len(outline.sheets) > 1:
        new.setdefault("sheet", outline.sheet)
    if "transpose" in gesture:
        new["transpose"] = gesture["transpose"]
        if sheet.options.transpose and not gesture["transpose"]:  # those rows are still no units
            _give_part(new, sheet.rows, sheet.rows.find(sheet.options.about), PASSED, "drop_rows")
    elif "layout" in gesture:
        new |= {"layout": gesture["layout"], "types": None, "counts": None}
    elif isinstance(sheet, FileSheet) and gesture["part"] in (HEADINGS, FIRST):
        _start_at(new, sheet, min(gesture["rows"]), gesture["part"] == HEADINGS)
    elif "rows" in gesture:
        _keep_totals(new, sheet, gesture)
        _give_part(new, sheet.rows, gesture["rows"], gesture["part"], "drop_rows", sheet.layout)
    else:
        _keep_totals(new, sheet, gesture)
        _give_part(new, sheet.columns, gesture["columns"], gesture["part"], "drop")
        if isinstance(sheet, FileSheet):
            _recast_columns(new, sheet, gesture["columns"], gesture["part"])
    defaults = {name: option.default for name, option in declared(ReadOptions).items()}
    return {name: x for name, x in new.items() if x is not defaults[name] and x != []}


def _give_part(
    reading: Reading, edge: Edge, which: Iterable[int], part: str, drop: str, layout: str = "wide"
) -> None:
    """Name these rows or columns under the option for ``part``, and under no other."""
    # All the lines of a unit in a long table go by its name.
    names = edge.names if layout == "wide" else dict(zip(edge.named, edge.labels, strict=False))
    chosen = [k for k in which if names.get(k)]
    meant = {ABOUT: "about", PASSED: drop}.get(part)
    of_types = (drop == "drop_rows") == bool(reading.get("transpose")) or ABOUT in edge.parts
    for option in ["about", drop] if of_types or drop == "drop" else [drop]:
        kept = []
        for name in reading.get(option, []):
            found = edge.find([name])
            others = [names[k] for k in found if names[k] not in map(names.get, chosen)]
            kept += [name] if len(others) == len(found) else others
        added = [names[k] for k in chosen] if option == meant else []
        reading[option] = list(dict.fromkeys(kept + added))


def _keep_totals(reading: Reading, sheet: Sheet, gesture: Mapping[str, Any]) -> None:
    """To take one total for finds, keep all totals, and leave the others out by name."""
    if gesture["part"] != FINDS or not isinstance(sheet, FileSheet):
        return
    rows, columns = sheet.outline.totals
    if {*gesture.get("rows", ())} & {line - 1 for line in rows} or {*gesture.get("columns", ())} & {
        *columns
    }:
        reading["totals"] = False
        _give_part(reading, sheet.rows, [line - 1 for line in rows], PASSED, "drop_rows")
        _give_part(reading, sheet.columns, columns, PASSED, "drop")


def _marks_needed(sheet: FileSheet, j: int) -> list[str] | None:
    """What must count as present for a column to hold finds; ``None`` if it is plain text."""
    body = sheet.outline.body
    assert body is not None
    k = int(np.searchsorted(body.places, j))
    if not body.text_columns[k]:
        return []
    texts = body.columns([k]).rows(body.is_text[:, k])
    return marks_for(body, texts.labels(np.s_[:, 0]), 1) or None


def _recast_columns(reading: Reading, sheet: FileSheet, chosen: list[int], part: str) -> None:
    """Follow a column's new part through the options that name the units, types and counts."""
    columns = sheet.columns
    chosen = [j for j in chosen if j in columns.names]
    before = {role: columns.playing(role) for role in ROLES}
    after = {role: [j for j in each if j not in chosen] for role, each in before.items()}
    if part == JOINED:
        after[NAMES] = sorted(after[NAMES] + chosen)
    elif part in ROLES:
        after[part] = chosen if part == NAMES else chosen[:1]
        for role in ROLES:  # two columns of a long table change places
            after[role] = after[role] or (before[part][:1] if before[role] and role != part else [])
    if part == FINDS:
        marks = [mark for j in chosen for mark in _marks_needed(sheet, j) or ()]
        reading["present"] = list(dict.fromkeys(reading.get("present", []) + marks))
    if after == before and part not in ROLES:
        return
    if sheet.layout == "wide":
        _name_units_by(reading, sheet, before[NAMES], after[NAMES], chosen)
        return
    reading["layout"] = sheet.layout
    for role in ROLES if sheet.layout == "long" else [COUNTS]:
        names = [columns.names[j] for j in after[role]]
        no_counts = role == COUNTS and (part == COUNTS or bool(before[TYPES]))
        reading[ROLES[role]] = (
            names if len(names) > 1 else [*names, False if no_counts else None][0]
        )
    if after[NAMES] != before[NAMES]:
        reading["drop_rows"] = []  # the units that it named are no more


def _name_units_by(
    reading: Reading, sheet: FileSheet, before: list[int], after: list[int], chosen: list[int]
) -> None:
    body, names = sheet.outline.body, [sheet.columns.names[j] for j in after]
    assert body is not None
    reading["labels"] = names if len(names) > 1 else [*names, False][0]
    # Numbers that were names would otherwise become finds.
    if former := [sheet.columns.names[j] for j in before if j not in (*after, *chosen)]:
        reading["about"] = reading.get("about", []) + former
    labelled = body.joined(np.searchsorted(body.places, after).tolist()) if after else body
    renamed = tell_apart(row_names(labelled, 0 if after else None))[0]
    _rename(
        reading, sheet.rows, dict(zip(sheet.rows.named, renamed, strict=True)), _row_options(sheet)
    )


def _start_at(reading: Reading, sheet: FileSheet, i: int, headed: bool) -> None:
    """The options go on naming the same rows and columns, under whatever they are called now."""
    reading |= {"skip": i, "header": headed}
    places = list(sheet.columns.named)
    typed = sheet.texts([i], places)[0] if headed else [""] * len(places)
    letters = sheet.heads([], places)[1]
    names = [as_label(text) or f"column {x}" for text, x in zip(typed, letters, strict=True)]
    renamed = dict(zip(places, tell_apart(names)[0], strict=True))
    _rename(reading, sheet.columns, renamed, ["about", "drop", *ROLES.values()])
    if any(reading.get(option) for option in _row_options(sheet)) and sheet.layout == "wide":
        below = {k: name for k, name in sheet.rows.names.items() if k >= i + headed}
        _rename(reading, sheet.rows, below, _row_options(sheet))


def _row_options(sheet: Sheet) -> list[str]:
    return ["drop_rows", *["about"] * sheet.options.transpose]


def _rename(reading: Reading, edge: Edge, new: dict[int, str], options: list[str]) -> None:
    """A name that means no row or column of ``edge`` stays; one without a ``new`` name goes."""

    def renamed(name: str) -> list[str]:
        found = edge.find([name])
        return [new[k] for k in found if k in new] if found else [name]

    for option in options:
        value = reading.get(option)
        if isinstance(value, str):
            reading[option] = [*renamed(value), None][0]
        elif isinstance(value, list | tuple):
            reading[option] = [each for name in value for each in renamed(name)]
