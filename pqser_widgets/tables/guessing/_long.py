"""Long tables: a line for each unit and type, with or without a count."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._text import Doubt, Note, either, in_quotes, listed, refusal
from .. import _limits
from .._about import About, about_in
from .._cells import MISSING, NUMBER
from .._grid import Grid
from .._labels import as_label, is_guarded
from .._options import ReadOptions
from .._outline import Outline
from .._table import Table, positions_left
from .._words import (
    folded,
    heads_counts,
    heads_types,
    heads_units,
    names_identifier,
    names_measurement,
    names_total,
)
from ._columns import find_columns, given_label_column
from ._evidence import counts_up, draw_on_one_set
from ._identifiers import MOST_LEADING
from ._values import Values

_WELL_FILLED = 0.5  # the share of its cells that a column of units or types must have filled
_FEW_UNITS = 0.75  # a list has no more units than this share of its lines
_MOST_VALUE_COLUMNS = 4  # in a list that has text for its types
_FEWEST_NUMBERED_LINES = 6  # in which a pattern of numbers is taken to be more than chance


class Roles(NamedTuple):
    """The columns of a long table. In an edge list, ``type`` is the second unit."""

    unit: int
    type: int
    count_: int | None


class _Candidates(NamedTuple):
    """The columns beside that of the units, by what they could hold."""

    rest: list[int]
    texts: list[int]
    numeric: list[int]  #: but for those that describe the units
    typed: list[int]  #: headed as types are
    counted: list[int]  #: headed as counts are

    @classmethod
    def of(cls, grid: Grid, unit: int, rest: list[int]) -> _Candidates:
        full = [j for j in rest if grid.filled[:, j].mean() > _WELL_FILLED]
        numeric = [j for j in rest if grid.number_columns[j]]
        numeric = sorted(set(numeric) - set(_describing(grid, unit, numeric)))
        typed = _headed(grid, full, heads_types)
        counted = _headed(grid, [j for j in numeric if j not in typed], heads_counts)
        return cls(rest, [j for j in full if grid.text_columns[j]], numeric, typed, counted)


def long_roles(grid: Grid, options: ReadOptions) -> Roles | None:
    """The roles of the columns if the table is long, and ``None`` if it is wide."""
    forced = options.is_long
    if options.layout == "wide" or (not forced and (options.labels is False or grid.width < 2)):
        return None
    if grid.width < 2:
        raise ValueError("a long table needs a column of units and a column of types")
    given = [
        None if name is None or name is False else find_columns(grid, name, argument)[0]
        for name, argument in ((options.types, "types"), (options.counts, "counts"))
    ]
    unit = given_label_column(grid, options)
    if unit is None:
        free = [j for j in range(grid.width) if j not in given]
        unit = _finer_unit(grid, _unit_column(grid, free), free)
    found = _Candidates.of(grid, unit, [j for j in range(grid.width) if j not in (unit, *given)])
    if not forced and not _looks_long(grid, unit, found):
        return None
    kind, count = given
    if kind is None:
        kind = _type_column(grid, unit, found)
    if count is None and options.counts is not False:
        count = _count_column(grid, kind, found)
    if count is None and not forced:
        _refuse_lists(grid, unit, kind)
    if len({unit, kind, count}) < 3:
        raise ValueError("labels=, types= and counts= must name different columns")
    return Roles(unit, kind, count)


def _count_column(grid: Grid, kind: int, found: _Candidates) -> int | None:
    counted, numeric = ([j for j in each if j != kind] for each in (found.counted, found.numeric))
    if (j := only_column(grid, counted or numeric, "counts")) is None:
        return None
    # The one column of numbers in a list of finds is as likely to be their catalogue number.
    serial = grid.height >= _FEWEST_NUMBERED_LINES and counts_up(np.sort(grid.numbers(np.s_[:, j])))
    if serial or names_measurement(grid.heading(j)):
        raise refusal(
            f"the table has a line per unit and type, and {grid.column(j)} "
            f"({listed(grid.labels(np.s_[:3, j]))}) may not hold counts; use ",
            {"counts": False},
            " if each line is one find, or else ",
            {"counts": grid.name(j)},
        )
    return j


def _refuse_lists(grid: Grid, unit: int, kind: int) -> None:
    """A cell such as "Bowl, Pin" would become one type, which no other unit has."""
    if grid.variety(unit) < grid.height:
        return
    cells = {cell: re.split(r"\s*[,;+&\n]\s*", cell) for cell in grid.labels(np.s_[:, kind])}
    parts = Counter(part for each in cells.values() for part in set(each))
    for cell, each in cells.items():
        if len(each) > 1 and any(parts[part] > 1 for part in each):
            raise refusal(
                f"{grid.column(kind)} seems to list several types in a cell, such as "
                f"{in_quotes(cell)}; give each type its own line or its own column, or use ",
                {"layout": "long"},
                " if that is the name of one type",
            )


def _headed(grid: Grid, columns: list[int], test: Callable[[str], bool]) -> list[int]:
    return [j for j in columns if test(grid.heading(j))]


def _unit_column(grid: Grid, columns: list[int]) -> int:
    """The first column, unless it holds the types or merely numbers the lines."""
    if not columns:
        raise ValueError("types= and counts= leave no column for the units")
    columns = _telling(grid, columns)
    named = [j for j in _headed(grid, columns, heads_units) if not heads_types(grid.heading(j))]
    first = columns[0]
    serial = not grid.text_columns[first] and grid.variety(first) == grid.height
    if serial or heads_types(grid.heading(first)) or heads_counts(grid.heading(first)):
        has_types = _headed(grid, columns, heads_types)
        return next((j for j in named if has_types and grid.variety(j) < grid.height), first)
    return first


def _telling(grid: Grid, columns: list[int]) -> list[int]:
    """Without those that are constant or nearly empty, as many in a database export are.

    A leading column may name each unit only on its first line.
    """
    varied = [j for j in columns if len(np.unique(grid.codes[grid.filled[:, j], j])) > 1]
    leading = varied[:1] if varied and grid.filled[0, varied[0]] else []
    telling = [j for j in varied if j in leading or grid.filled[:, j].mean() > _WELL_FILLED]
    naming = [j for j in telling if grid.text_columns[j] or heads_units(grid.heading(j))]
    return telling if len(telling) > 1 and naming != _headed(grid, naming, heads_types) else columns


def _finer_unit(grid: Grid, unit: int, columns: list[int]) -> int:
    """A site within a region is the unit, if its heading or its coordinates say that it is one."""
    if heads_units(grid.heading(unit)) or grid.variety(unit) == grid.height:
        return unit
    numeric = [j for j in columns if grid.number_columns[j]]
    for j in columns[:MOST_LEADING]:
        heading = grid.heading(j)
        if not (grid.text_columns[j] or names_identifier(heading)) or heads_types(heading):
            continue
        nested = grid.variety(unit) < grid.variety(unit, j) == grid.variety(j) < grid.height
        if j != unit and nested and names_identifier(heading):
            return j
        if (j == unit or nested) and _describing(grid, j, [k for k in numeric if k != j]):
            return j
    return unit


def _describing(grid: Grid, unit: int, numeric: list[int]) -> list[int]:
    """The columns of numbers that are the same throughout each unit, as its coordinates are.

    None, unless that leaves one at most to hold counts and there is text to hold the types.
    """
    units = grid.variety(unit)
    has_text = grid.text_columns.sum() > grid.text_columns[unit]
    if len(numeric) < 2 or units > _FEW_UNITS * grid.height or not has_text:
        return []
    varying = (j for j in numeric if grid.variety(unit, j) > units)
    counts = list(itertools.islice(varying, 2)) or _headed(grid, numeric, heads_counts)
    return [j for j in numeric if j not in counts] if len(counts) < 2 else []


def _looks_long(grid: Grid, unit: int, found: _Candidates) -> bool:
    """Whether the table is plainly long. If it merely may be, the user is asked."""
    repeats = grid.variety(unit) < grid.height
    # A single column of values is no table to seriate.
    if len(found.numeric) <= 1 and _has_names_of_types(grid, found, repeats):
        return True
    if not repeats:
        return False
    values = [j for j in found.numeric if j not in found.typed]
    # Types have names such as "Gray Ware" and "Body Sherds", which only look like these roles.
    counted = [j for j in found.counted if values == [j] or not names_total(grid.heading(j))]
    few_values = len(values) <= (_MOST_VALUE_COLUMNS if found.texts else 1)
    headed_as_a_list = few_values and len(found.typed) == 1 and (counted or not values)
    if headed_as_a_list:
        return bool(_varying(grid, unit, found.typed))
    if found.texts:
        may_be_types = [j for j in found.texts if j in found.typed or (counted and few_values)]
    else:
        announced = bool(counted or found.typed)
        may_be_types = [j for j in found.numeric[:1] if _numbers_types(grid, unit, j, announced)]
    if doubt := _varying(grid, unit, may_be_types):
        raise refusal(
            f"the labels in {grid.column(unit)} repeat, so this could be a line per unit and "
            f"type, with the types in {grid.column(doubt[0])}; choose ",
            either("layout", "long", "wide", *["edges"] * draw_on_one_set(grid)),
        )
    return False


def _has_names_of_types(grid: Grid, found: _Candidates, units_repeat: bool) -> bool:
    words = any(grid.variety(j) > 1 and _is_vocabulary(grid, j) for j in found.texts)
    return bool({*found.typed} & {*found.texts}) or (words and (units_repeat or grid.width == 2))


def _numbers_types(grid: Grid, unit: int, j: int, announced: bool) -> bool:
    """Types may be numbered, and then the lines come unit by unit, each type once."""
    if grid.width > 3 or grid.framed or not (grid.kinds[:, j] == NUMBER).all():
        return False
    runs = 1 + np.count_nonzero(np.diff(grid.codes[:, unit]))
    by_unit = (
        runs == grid.variety(unit) <= grid.height / 2 and grid.height >= _FEWEST_NUMBERED_LINES
    )
    return bool(by_unit or announced) and grid.variety(j) < grid.variety(unit, j) == grid.height


def _varying(grid: Grid, unit: int, columns: list[int]) -> list[int]:
    """What is the same throughout a unit, such as its region, describes the unit."""
    return [j for j in columns if grid.variety(unit, j) > grid.variety(unit)]


def _is_vocabulary(grid: Grid, j: int) -> bool:
    """Whether a column could name types, as opposed to holding counts with slips or marks."""
    return bool(grid.filled[:, j].mean() > 0.75 and grid.is_value[:, j].mean() < 0.25)


def _type_column(grid: Grid, unit: int, found: _Candidates) -> int:
    columns = _varying(grid, unit, found.typed) or _varying(grid, unit, found.texts)
    kind = only_column(grid, columns or found.typed or found.texts or found.rest[:1], "types")
    if kind is None:
        raise ValueError("labels= and counts= leave no column for the types")
    return kind


def only_column(
    grid: Grid, columns: list[int], role: str, per: str = "unit and type"
) -> int | None:
    """The one candidate for a role, if there is any."""
    if len(columns) > 1:
        raise refusal(
            f"the table has a line per {per}, and the {role} could be in any of "
            f"{listed(map(grid.name, columns))}; choose, as in ",
            {role: grid.name(columns[0])},
            Note(", or use ", {"layout": "wide"}) if grid.number_columns[1:].any() else "",
        )
    return columns[0] if columns else None


def pivot(
    grid: Grid, roles: Roles, options: ReadOptions, notes: list[str], outline: Outline
) -> Table:
    """The wide table, with units and types in order of appearance."""
    whole, grid = outline.body or grid, without_total_lines(grid, roles, options, notes)
    units = unified(_units(grid, roles, notes))
    unit_on = dict(zip(grid.lines.tolist(), units, strict=True))
    outline.row_names = [unit_on.get(line, "") for line in whole.lines.tolist()]
    # Only now, since a line may leave its unit to the line above.
    left = positions_left(units, options.drop_rows, "drop_rows", "row")
    grid, units = grid.rows(left), [units[k] for k in left.tolist()]
    outline.finds = grid
    types = unified(grid.labels(np.s_[:, roles.type]))
    typeless = ~grid.filled[:, roles.type]
    if roles.count_ is None:
        counts = np.ones(grid.height)
    else:
        column = grid.columns([roles.count_])
        numbers = Values(column, units, notes)
        counts = numbers.read(options)[:, 0]
        numbers.remark_on_missing()
        if (lost := typeless & (counts != 0)).any():
            raise ValueError(f"{grid.line(int(lost.argmax()))} has a count but no type; fill it in")
        if (blank := ~typeless & ~column.filled[:, 0]).any():
            read = (
                f"Read blank counts as 0, which erases {blank.sum():,} of the {grid.height:,} "
                f"lines, the first on {grid.line(int(blank.argmax()))}; "
            )
            notes.append(Doubt(read, {"counts": False}, " reads every line as a presence."))
    rows = {unit: i for i, unit in enumerate(dict.fromkeys(units))}
    kept = np.flatnonzero(~typeless).tolist()
    columns = {name: j for j, name in enumerate(dict.fromkeys(types[k] for k in kept))}
    if not columns:
        raise ValueError("no values are left once totals and dropped rows are left out")
    _limits.check_shape(len(rows), len(columns))
    cells = np.array([rows[units[k]] * len(columns) + columns[types[k]] for k in kept], np.intp)
    values = np.bincount(cells, counts[kept], len(rows) * len(columns))
    if again := len(cells) - len(np.unique(cells)):
        outcome = (
            "Each line counts as one find" if roles.count_ is None else "The counts were added"
        )
        notes.append(f"{again:,} of the lines repeat an earlier unit and type. {outcome}.")
    _remark(grid, roles, list(rows), list(columns), notes)
    table = Table(
        values.reshape(len(rows), -1), list(rows), list(columns), grid.heading(roles.unit)
    )
    if options.transpose:
        return table
    whole = whole.rows(np.isin(whole.lines, grid.lines))
    return table._replace(about=_about(whole, grid, roles, units, options, outline.roles["about"]))


def _about(
    whole: Grid, grid: Grid, roles: Roles, units: list[str], options: ReadOptions, places: list[int]
) -> About:
    """The columns at ``places``, to which are added those that have one value for each unit."""
    spare = [place for j, place in enumerate(grid.places.tolist()) if j not in roles]
    found = []
    for j in np.flatnonzero(np.isin(whole.places, places + spare)).tolist():
        cells = zip(units, whole.codes[:, j].tolist(), strict=True)
        known = Counter(unit for unit, code in set(cells) if whole.cells.kind[code] > MISSING)
        if max(known.values(), default=0) == 1:
            found.append(j)
        elif known and whole.places[j] in places:
            raise refusal(
                whole.at(whole.column(j), j=j),
                f" differs between the lines of {in_quotes(known.most_common(1)[0][0])}, so it "
                "does not describe the units; take it out of ",
                {"about": ...},
            )
    places[:] = whole.places[found].tolist()
    names = list(map(whole.name, found))
    return about_in(whole, whole.codes[:, found].T, names, units, options.decimal)


def without_total_lines(grid: Grid, roles: Roles, options: ReadOptions, notes: list[str]) -> Grid:
    if options.totals is False:
        return grid
    codes = grid.codes[:, [roles.unit, roles.type]]
    texts = {code: str(grid.cells.raw[code]) for code in np.unique(codes).tolist()}
    found = {code: x for code, x in texts.items() if names_total(x) and not is_guarded(x)}
    if not found:
        return grid
    left_out = f"Left out the lines for {listed(map(as_label, found.values()))}; "
    notes.append(Note(left_out, {"totals": False}, " keeps totals."))
    if (totals := np.isin(codes, list(found)).any(axis=1)).all():
        raise ValueError("no values are left once totals are left out")
    return grid.rows(~totals)


def _units(grid: Grid, roles: Roles, notes: list[str]) -> list[str]:
    """Each line's unit. People write it once, or merge its cells."""
    units, named = grid.labels(np.s_[:, roles.unit]), grid.filled[:, roles.unit]
    if named.all():
        return units
    if not named[0]:
        raise ValueError(f"{grid.line(0)} names no unit in {grid.column(roles.unit)}; fill it in")
    notes.append(
        f"Lines without a unit, from {grid.line(int(named.argmin()))} on, were taken to belong to "
        "the unit above them."
    )
    return [units[i] for i in np.maximum.accumulate(np.arange(grid.height) * named)]


def unified(names: list[str]) -> list[str]:
    """One spelling, the first, for names that differ only in ways that nobody can see."""
    first: dict[str, str] = {}
    spelling = {
        name: first.setdefault(" ".join(unicodedata.normalize("NFC", name).split()), name)
        for name in dict.fromkeys(names)
    }
    return [spelling[name] for name in names]


def set_aside(grid: Grid, roles: Roles) -> str:
    """The clause of a note that names the columns without a role."""
    unused = [grid.name(j) for j in range(grid.width) if j not in roles]
    return f", and set aside {listed(unused)}" if unused else ""


def _remark(grid: Grid, roles: Roles, units: list[str], types: list[str], notes: list[str]) -> None:
    aside = set_aside(grid, roles)
    named = heads_types(grid.heading(roles.type)) and grid.text_columns[roles.type]
    plain = named and len(units) < grid.height
    if roles.count_ is not None:
        plain = plain and heads_counts(grid.heading(roles.count_))
    if aside or not plain:
        counts = "" if roles.count_ is None else f", counts in {grid.column(roles.count_)}"
        read = (
            f"Read a line per unit and type, with units in {grid.column(roles.unit)}{counts} "
            f"and types in {grid.column(roles.type)}{aside}; "
        )
        roles_named = Note({"labels": ...}, ", ", {"types": ...}, ", ", {"counts": ...})
        notes.append(Note(read, roles_named, " and ", {"layout": ...}, " override this."))
    for j in range(min(grid.width, MOST_LEADING)):
        part = j not in roles and names_identifier(grid.heading(j)) and grid.filled[:, j].all()
        if part and len(units) < grid.variety(roles.unit, j) <= _FEW_UNITS * grid.height:
            both = [grid.name(k) for k in sorted((roles.unit, j))]
            merged = f"Lines that differ in {grid.column(j)} were put into one unit; "
            notes.append(Doubt(merged, {"labels": both}, " keeps them apart."))
            break
    for names in (units, types):
        spellings: dict[str, list[str]] = {}
        for name in names:
            spellings.setdefault(folded(name).rstrip("."), []).append(name)
        if alike := [name for group in spellings.values() if len(group) > 1 for name in group]:
            notes.append(f"Kept apart names that differ only in spelling: {listed(alike, 6)}.")
