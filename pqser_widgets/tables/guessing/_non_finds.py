"""Numbers that were read as finds and may be something else. They are kept, with a note.

Files and DataFrames get the same checks. All that they find goes into one note, and they are
repeated on what is left until they find no more, so that taking its advice once is enough.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..._text import Advice, Doubt, Note, in_quotes, listed
from .._grid import Array
from .._labels import label_text
from .._words import (
    describes_types,
    folded,
    heads_types,
    heads_units,
    is_nameless,
    may_name_statistic,
    names_a_unit,
    names_identifier,
    names_measurement,
    where,
)
from ._evidence import counts_up, fractions_among_counts

_OTHER_SCALE = re.compile(
    r"%|(?<![^\W_])(?:pct|percent\w*|(?<!loom )weight|wt|gewicht|poids|eves?)(?![^\W_])"
)
_INITIALS = set("lwdhbtøxyzen")  # of length, width, depth, height, Breite, Tiefe and of the axes
_SAMPLE_ROWS = 400
_MOST_LARGE = 12  # columns that may together dwarf the rest
_TIES_MISSED = 4  # that chance would give, and so leave out once in 55 columns at most
_COORDINATES = 3  # columns with negative entries, as many as may stray into a table of finds
_SUBTOTALS = "are the sum of some of their neighbours"
_EDGE = 4  # rows at the top and at the bottom, where what describes the types stands

#: What is said of some rows or columns, and their positions.
Findings = Mapping[str, Sequence[int]]


class NonFinds(Doubt):
    """A note that follows from the values and labels alone, so that it can be worked out again."""


def remark_on_non_finds(
    values: Array,
    rows: Sequence[Any],
    columns: Sequence[Any],
    *,
    transpose: bool = False,
    known: tuple[Findings, Findings] = ({}, {}),
    hint: str = "",
) -> list[Note]:
    """The notes on a table.

    Parameters
    ----------
    values, rows, columns
        As they were given, and so before ``transpose``.
    known
        What the caller has found among the rows and among the columns: whole sentences.
    hint
        A sentence to go before the advice.
    """
    units, types = _Axis(rows, known[0]), _Axis(columns, known[1])
    if transpose:
        values, units, types = values.T, types, units
    if np.count_nonzero((values < 0).any(axis=0)) > max(_COORDINATES, values.shape[1] / 2):
        return []  # measurements
    axes = {"about": types, "drop" if transpose else "drop_rows": units}
    left = _flag_all(values, units, types)
    notes: list[Note] = []
    if sentences := [*types.sentences(), *units.sentences()]:
        advice: Advice = {
            key: axis.flagged()
            for key, axis in axes.items()
            if 0 < len(axis.kept) < len(axis.labels)
        }
        lead = " Set aside what is not a count of finds, as in "
        way_out = Note(lead, advice, ". There may be more: check the rest.") if advice else ""
        notes.append(NonFinds(" ".join(filter(None, [*sentences, hint])), way_out))
    if cell := _outlying_cell(left):
        unit, kind = units.name(units.kept[cell[0]]), types.name(types.kept[cell[1]])
        notes.append(
            NonFinds(
                f"The value {left[cell]:g}, for {in_quotes(unit)} and {in_quotes(kind)}, is far "
                "above the rest. Check that it is a count, and not a date or a code for missing."
            )
        )
    return notes


def remark_if_turned(corner: str, rows: list[str], columns: list[str]) -> list[Note]:
    """The note on a table whose first labels suggest that its units are in the columns."""
    units = list(filter(names_a_unit, columns))
    if heads_types(corner):
        sign = f"The rows are headed {in_quotes(corner)}"
    elif len(units) > len(columns) / 2 and not any(map(names_a_unit, rows)):
        sign = f"The columns have names such as {in_quotes(units[0])}"
    else:
        return []
    ordered = ", and it is the rows that get ordered. If the units are in the columns, use "
    return [] if heads_units(corner) else [NonFinds(sign, ordered, {"transpose": True}, ".")]


def as_typed(labels: Iterable[Any]) -> list[str | int]:
    """Labels as the user would give them to ``about=``."""
    typed = (int(x) if type(x) in (int, np.int64) else label_text(x) for x in labels)
    return list(dict.fromkeys(typed))


class _Axis:
    """The rows or the columns of a table, and which of them are under suspicion."""

    def __init__(self, labels: Sequence[Any], known: Findings) -> None:
        self.labels = labels
        self._known = list(known)
        self._findings: dict[str, list[int]] = {}
        self._keep = np.ones(len(labels), bool)
        for found in known.values():
            self._keep[list(found)] = False

    @property
    def kept(self) -> Array:
        return np.flatnonzero(self._keep)

    def name(self, k: int) -> str:
        return label_text(self.labels[k])

    def flag(self, found: Array, finding: str) -> bool:
        """Returns whether any of ``found`` is new."""
        new = found[self._keep[found]].tolist()
        if new:
            self._findings.setdefault(finding, []).extend(new)
            self._keep[new] = False
        return bool(new)

    def flagged(self) -> list[str | int]:
        return as_typed(self.labels[k] for k in np.flatnonzero(~self._keep).tolist())

    def sentences(self) -> Iterator[str]:
        yield from self._known
        for finding, found in self._findings.items():
            yield f"The values in {listed(map(self.name, sorted(found)), 8)} {finding}."


def _flag_all(values: Array, units: _Axis, types: _Axis) -> Array:
    """Flag rows and columns until no more turn up, and return the values that are left."""
    all_names = list(map(label_text, types.labels))
    while True:
        rows, columns = units.kept, types.kept
        whole = (len(rows), len(columns)) == values.shape
        left = values if whole else values[np.ix_(rows, columns)]
        if not left.size:
            return left
        edge = sorted({*range(len(rows))[:_EDGE], *range(len(rows))[-_EDGE:]})
        found = [
            units.flag(rows[which], finding)
            for which, finding in _suspect_rows(left, {i: units.name(rows[i]) for i in edge})
        ]
        names = [all_names[j] for j in columns.tolist()]
        others_found = len(columns) < values.shape[1]
        found += [
            types.flag(columns[which], finding)
            for which, finding in _suspect_columns(left, names, others_found)
        ]
        if not any(found):
            return left


def _suspect_rows(values: Array, edge: dict[int, str]) -> Iterator[tuple[list[int], str]]:
    named = [i for i, name in edge.items() if describes_types(name) or may_name_statistic(name)]
    if len(named) < min(_EDGE, len(values) / 2):
        yield named, "may describe the types, and not a unit"
    yield _beside_percentages(values.T), "stand out, since the others add up to 100"
    yield from _summaries(values.T, "column")
    yield _subtotals(values.T), _SUBTOTALS


def _suspect_columns(
    values: Array, names: list[str], others_found: bool
) -> Iterator[tuple[list[int], str]]:
    sample = values
    if len(values) > _SAMPLE_ROWS:
        sample = values[np.random.default_rng(0).choice(len(values), _SAMPLE_ROWS, replace=False)]
    sizes = np.sort(np.abs(sample), axis=0)
    large, named = _far_larger(sizes, others_found), _named(values, names)
    yield large, "dwarf the others and will decide the order"
    yield named, "may not be finds"
    signed = np.flatnonzero((values < 0).any(axis=0)).tolist()
    yield signed if len(signed) < len(names) / 2 else [], "can be negative, as no count is"
    yield _never_repeating(sample, sizes), "seem to number the units"
    scaled = where(names, lambda name: bool(_OTHER_SCALE.search(folded(name))))
    plain = sorted({*range(len(names))} - {*scaled, *large, *named, *signed})
    if len(scaled) > 2 * len(plain):
        yield plain, "stand out, since the others are weights or percentages"
    elif len(scaled) > 1:
        yield scaled, "seem to be weights or percentages, beside counts"
    yield _beside_percentages(values), "stand out, since the others add up to 100"
    odd = fractions_among_counts(sample)
    halves = " or a half" if (np.delete(sample, odd, axis=1) % 1).any() else ""
    yield odd, f"have decimals, while all else is whole{halves}"
    yield _beside_marks(sample), "stand out, since all else is 0 or 1"
    yield from _summaries(values, "row")
    yield _subtotals(values), _SUBTOTALS


def _named(values: Array, names: list[str]) -> list[int]:
    height, headings = len(values), {name.casefold() for name in names}
    # An initial is a coordinate or a dimension in company, and a type where types are lettered.
    letters = {name for name in headings if len(name) == 1 and name.isalpha()}
    initials = letters if len(letters) > 1 and letters <= _INITIALS else set()
    if {"x", "y"} <= letters and "w" not in letters:
        initials |= {"x", "y"}
    if {"lat", "latitude"} & headings:
        initials.add("long")

    def identifies(name: str, column: Array) -> bool:
        distinct = len(np.unique(column)) == height
        # A grave without a number reads as 0.
        if column.all() or (names_a_unit(f"{name} 1") and np.mean(column != 0) > 0.75):
            return distinct or not is_nameless(name)
        return distinct and (height >= 8 or counts_up(np.sort(column)))

    headed = where(names, lambda x: heads_units(x) or names_identifier(x) or is_nameless(x))
    placing = where(names, lambda name: name.casefold() in initials)
    # "Group4" codes the units, where "Group 1" to "Group 8" are types.
    stems = [name.rstrip("0123456789 ") for name in names]
    times = Counter(stems)
    placing += [j for j, stem in enumerate(stems) if times[stem] == 1 and names_measurement(stem)]
    return sorted(
        {
            *where(names, names_measurement),
            *(j for j in (0, len(names) - 1) if may_name_statistic(names[j])),
            *(j for j in placing if np.mean(values[:, j] != 0) > 0.9),
            *(j for j in headed if height > 2 and identifies(names[j], values[:, j])),
        }
    )


def _never_repeating(sample: Array, sizes: Array) -> list[int]:
    """Columns of whole numbers that all differ, though they lie so close that counts would tie.

    Chance gives one tie for every six pairs that are 1, 2 or 3 apart. Among a few rows, only
    even steps are a sign, as from one level to the next.
    """

    def numbers_rows(j: int) -> bool:
        column = sizes[:, j]
        near = sum(np.count_nonzero(column[k:] - column[:-k] <= 3) for k in (1, 2, 3))
        in_order = len(column) > 4 and not np.ptp(
            np.diff(column if len(column) > 7 else sample[:, j])
        )
        return bool(in_order or (near / 6 >= _TIES_MISSED and (column % 1 == 0).all()))

    distinct = np.flatnonzero((sizes[1:] > sizes[:-1]).all(axis=0)).tolist()
    found = list(filter(numbers_rows, distinct))
    return found if len(found) < sample.shape[1] / 2 else []  # or else the table holds ranks


def _beside_percentages(values: Array) -> list[int]:
    """The first or the last column, if without it each row adds up to 100."""
    height, width = values.shape
    totals = values.sum(axis=1)
    if height < 3 or width < 3 or (abs(totals - 100) <= 2).all():
        return []
    return [j for j in (0, width - 1) if (abs(totals - values[:, j] - 100) <= 2).all()]


def _summaries(values: Array, across: str) -> Iterator[tuple[list[int], str]]:
    """Columns that say something of all the others. They tend to stand first or last."""
    height, width = values.shape
    if height < 3 or width < 3:
        return
    totals = values.sum(axis=1)
    for j in 0, width - 1:
        own, rest = values[:, j], values[:, 1:] if j == 0 else values[:, :-1]
        if not np.ptp(own) and own[0] >= (2 if height >= 8 else 5):
            if np.mean(np.ptp(values, axis=0)[values.any(axis=0)] > 0) > 0.5:
                yield [j], f"are the same in every {across}, as the size of a sample may be"
        elif (
            height > 5
            and width > 5
            and rest.any()
            and np.count_nonzero(own) > 5
            and values.min() >= 0
        ):
            share = (totals - own) * own.sum() / rest.sum()
            summaries = rest.max(axis=1), np.count_nonzero(rest, axis=1), own[0] + np.arange(height)
            rounding = min(0.06 if (own % 1).any() else 0.5, np.ptp(own) / 50)
            scaled = np.ptp(own) and np.allclose(own, share, 0.02, rounding)
            exact = rest.max() > 1 and any((own == each).all() for each in summaries)
            if exact or (scaled and not _is_total(own, totals)):
                yield [j], "seem to number or to summarise the others"
    # A total that has a slip, or covers unnamed finds too. `find_totals` sees to an exact one.
    j = int(values.sum(axis=0).argmax())
    own, rest = values[:, j], totals - values[:, j]
    exact = j in (0, width - 1) and _is_total(own, totals)
    if height > 5 and width > 4 and not exact and np.mean(own > 0.98 * rest) >= 0.9:
        close = np.median(own - 1.5 * rest) < 0 or np.std(own - rest) < np.std(rest) / 3
        yield [j] if close else [], "are about the sum of the others, as totals are"


def _is_total(own: Array, totals: Array) -> bool:
    return np.allclose(own, totals - own, 0.005 * (own % 1).any())


def _far_larger(sizes: Array, others_found: bool) -> list[int]:
    """The few columns whose smaller values are ten times any that is usual in the rest.

    Zeros do not count, since a measurement that was not taken reads as one. Beside other columns
    that are no finds, five times is enough for columns that hold nine tenths of the sum.
    """
    height, width = sizes.shape
    filled = np.count_nonzero(sizes, axis=0)
    lower_quartile = np.minimum(height - filled + (filled - 1) // 4, height - 1)
    typical = sizes[lower_quartile, np.arange(width)]
    typical[filled < max(min(3, height), height / 5)] = 0
    order = np.argsort(-typical, kind="stable")
    most = min(width - 2, max(4, min(_MOST_LARGE, 2 * width // 3)))
    sums = sizes.mean(axis=0)
    for k in range(most, 0, -1):
        large, rest = order[:k], order[k:]
        factor = 5 if others_found and sums[large].sum() > 0.9 * sums.sum() else 10
        bar = typical[large[-1]] / factor
        # The lower quartiles clear most tables, which saves looking for a quantile.
        if not filled[rest].any() or filled[rest] @ (typical[rest] >= bar) > filled[rest].sum() / 5:
            continue
        others = sizes[:, rest]
        if bar > np.quantile(others[others > 0], 0.9):
            return sorted(large.tolist())
    return []


def _beside_marks(values: Array) -> list[int]:
    """The few columns of numbers that turn a table of presences into one of counts."""
    other = ((values != 0) & (values != 1)).sum(axis=0)
    ones = (values == 1).sum(axis=0)
    odd = np.flatnonzero(other)
    if len(odd) > 3 or np.count_nonzero(ones[other == 0]) < max(3, len(odd) + 1):
        return []
    return list(odd[other[odd] > np.maximum(ones[odd], 1)].tolist())


def _subtotals(values: Array) -> list[int]:
    """Columns that add up a run of those next to them. `find_totals` sees to the grand total."""
    width = values.shape[1]
    # One number per column adds up wherever the columns do, and seldom otherwise.
    checksums = np.random.default_rng(0).integers(1, 2**20, len(values)) @ values
    sums = np.append(0, np.cumsum(checksums)).tolist()
    place = {total: k for k, total in enumerate(sums)}

    def covers(j: int, start: int, stop: int) -> bool:
        if not 1 < stop - start < width - 1:
            return False
        run = values[:, start:stop]
        mixed = (np.count_nonzero(run, axis=1) > 1).sum() > 2
        return bool(mixed and np.array_equal(run.sum(axis=1), values[:, j]))

    return [
        j
        for j, own in enumerate(checksums.tolist())
        if covers(j, place.get(sums[j] - own, j), j)
        or covers(j, j + 1, place.get(sums[j + 1] + own, 0))
    ]


def _outlying_cell(values: Array) -> tuple[int, int] | None:
    """The greatest cell, if few others come near it, or none but the same code for missing."""
    top = values.max(initial=0)
    coded = top in (9, 99, 999, 9999) and values.size >= 100
    if top < 999 and not coded:
        return None
    large = values == top if coded else values > top / 30
    rest = values[~large]
    few = large.sum() <= np.count_nonzero(rest) / 3 and (coded or large.sum() <= 5)
    if not few or values[large].min() < (5 if coded else 30) * rest.max():
        return None
    return divmod(int(values.argmax()), int(values.shape[1]))
