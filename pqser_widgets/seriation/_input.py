"""What kind of matrix `seriate` was given: a table, similarities or dissimilarities."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._text import Doubt, Note, plural, refusal
from ..kernel._types import Floats, Ints, Matrix
from ..kernel._validate import (
    asymmetry,
    check_square,
    describe_asymmetry,
    off_diagonal_range,
    symmetrised,
)
from ..tables._interface import NonFinds, is_triangle
from ._similarity import entries
from ._source import Source, frozen

_SLIGHT = 0.01  # asymmetry below this share of the range is averaged
_INCOMPLETE = (
    "This looks like part of a matrix that compares units. If so, give every unit a row and a "
    "column, and fill in both triangles."
)
_MOSTLY_RIGHT = 0.75
_PAIRS_COMPARED = 200
_ALIKE = 0.2  # the most by which the rows of two like units differ, as a share of their size


class Dataset(NamedTuple):
    """A source, understood as a table, a similarity or a dissimilarity."""

    source: Source
    kind: str
    values: Matrix  #: exactly symmetric, unless it is a table
    own_notes: tuple[str, ...]  #: on how the source was understood
    of_measurements: bool = False  #: whether the user has said that a table holds no finds

    @property
    def notes(self) -> tuple[str, ...]:
        if self.of_measurements:
            read = (note for note in self.source.notes if not isinstance(note, NonFinds))
            return (*read, *self.own_notes)
        checks = self.source.checks if self.kind == "table" else None
        return (*self.source.notes, *(checks.notes if checks else ()), *self.own_notes)


def interpret(source: Source, kind: str, of_measurements: bool = False) -> Dataset:
    """Take ``source`` as ``kind``, or tell which kind it is."""
    dataset = _interpreted(source, kind, "column" if of_measurements else "type")
    return dataset._replace(of_measurements=of_measurements)


def _interpreted(source: Source, kind: str, column: str) -> Dataset:
    n, m = source.matrix.values.shape
    if kind == "table":
        return _as_table(source)
    if kind == "auto" and n != m:
        doubts = [Doubt(_INCOMPLETE)] * (min(n, m) > 4 and _compares_units(source, shortest=2))
        return _as_table(source, f"Taken as a table of {_shape(n, m, column)}.", *doubts)
    check_square(source.matrix)
    notes: list[str] = []
    _refuse_gap(source, kind)
    share, cell = _asymmetry(source.matrix.values)
    if share >= _SLIGHT and (aligned := _aligned(source)):
        source, (share, cell) = aligned, _asymmetry(aligned.matrix.values)
        notes.append("The columns were put in the order of the rows, which have the same labels.")
    values = source.matrix.values
    if kind == "auto":
        filled = _share_positive(values) if n > 1 and _has_zero_diagonal(values) else 0
        if filled == 1 or (filled and share < _SLIGHT and _zeros_join_like_units(values)):
            raise refusal(
                "this matrix looks like distances (a zero diagonal, and all else positive"
                f"{'' if filled == 1 else ' except between like units'}): use ",
                {"kind": "dissimilarity"},
                " if a large entry means far apart, or ",
                {"kind": "similarity"},
                " if it means alike",
            )
        if share >= _SLIGHT:
            return _as_square_table(source, describe_asymmetry(source.matrix, cell), column)
        kind = "similarity"
        taken = f"Taken as a similarity between {plural(n, 'unit')}, since the matrix is square "
        notes.append(
            Note(
                taken,
                "and symmetric. If its columns are not the same units, use ",
                {"kind": "table"},
                ".",
            )
        )
        if filled > 0.5:
            doubt = "The diagonal is zero, as it is for distances. If these are"
            if source.gap is None:
                notes.append(Doubt(doubt, ", use ", {"kind": "dissimilarity"}, "."))
            else:
                notes.append(Doubt(doubt, f", give each pair one: {source.gap.place} have none."))
    if share >= _SLIGHT:
        raise refusal(
            f"{describe_asymmetry(source.matrix, cell)}. Only differences under {_SLIGHT:.0%} of "
            "the range are averaged: correct the entry, or use ",
            {"kind": "table"},
            " if columns are types, or ",
            {"symmetrise": True},
        )
    if share > 1e-12:
        why = describe_asymmetry(source.matrix, cell)
        notes.append(f"Each entry was averaged with its mirror image, since {why}.")
    if source.gap and source.gap.in_distances:
        notes.append("As these are similarities, each pair without a value was given 0.")
    values = frozen(symmetrised(values)) if asymmetry(values)[0] else values
    return Dataset(source, kind, values, tuple(notes))


def _as_table(source: Source, *notes: str) -> Dataset:
    return Dataset(source, "table", source.matrix.values, notes)


def _as_square_table(source: Source, why: str, column: str) -> Dataset:
    """A square matrix that is not symmetric, for the reason ``why``."""
    values = source.matrix.values
    cure = Note("To average it with its transpose, use ", {"symmetrise": True})
    confusion = Note("looks like a confusion matrix. ", cure) if _is_confusion(values) else None
    if _compares_units(source):
        if confusion:
            raise refusal("this ", confusion, ". If the columns are types, use ", {"kind": "table"})
        raise refusal(
            f"the columns are named like the rows, as when units are compared, but {why}. "
            "Give every unit a row and a column and fill in both triangles, or use ",
            {"kind": "table"},
            " if the columns are types. ",
            cure,
        )
    note = f"Taken as a table of {_shape(values.shape[0], values.shape[1], column)}."
    if not sparse.issparse(values) and values.max() != 1 and is_triangle(values != 0):
        return _as_table(source, note, Doubt(_INCOMPLETE))
    if not source.labelled or (values != values.T).sum() <= (values != 0).sum() / 2:
        note += f" It is square, but {why}."
    if confusion and not source.labelled:
        return _as_table(source, note, Doubt("This ", confusion, "."))
    return _as_table(source, note)


def _is_confusion(values: Matrix) -> bool:
    """Whether most rows have their one largest count on the diagonal."""
    n = values.shape[0]
    if (
        sparse.issparse(values)
        or n < 3
        or values.min() < 0
        or values.max() == 1 == values[values > 0].min()
    ):
        return False
    others = np.where(np.eye(n, dtype=bool), 0, values)
    return bool(np.mean(values.diagonal() > others.max(axis=1)) >= _MOSTLY_RIGHT)


def _refuse_gap(source: Source, kind: str) -> None:
    """Read as 0, a missing distance would make two units identical."""
    gap = source.gap
    if gap and kind == "dissimilarity":
        raise refusal(
            f"there is no distance between {gap.place}, and a missing distance is never 0; fill it "
            "in, or leave a unit out, as in ",
            {"drop_rows": [*(source.reading.get("drop_rows") or ()), gap.units[0]]},
        )
    if gap and gap.in_distances and kind == "auto":
        raise refusal(
            f"this matrix looks like distances, and has no value for {gap.place}. If a large entry "
            "means far apart, fill in what is missing and then say so. If it "
            "means alike, use ",
            {"kind": "similarity"},
        )


def _has_zero_diagonal(values: Matrix) -> bool:
    """To within rounding, which one minus a correlation leaves."""
    return bool(np.abs(values.diagonal()).max() <= 1e-12 * entries(values).max(initial=0))


def _zeros_join_like_units(values: Matrix) -> bool:
    """Whether units at 0 from each other have nearly the same row, as they do among distances.

    Among similarities they are the least alike. A graph without weights is left alone: the leaves
    of a star have the same row too.
    """
    n = values.shape[0]
    positive = entries(values)[entries(values) > 0]
    if len(positive) < n * n / 10 or positive.min() == positive.max() or entries(values).min() < 0:
        return False
    # A few rows are enough, since among similarities nearly any zero fails the test.
    with_zeros = np.flatnonzero((values > 0).sum(axis=1) < n - 1)
    units = with_zeros[:: max(1, len(with_zeros) // _PAIRS_COMPARED)]

    def rows(which: Ints) -> Floats:
        return np.asarray(values[which].toarray() if sparse.issparse(values) else values[which])

    own = rows(units)
    i, j = np.nonzero((own == 0) & (np.arange(n) != units[:, None]))
    step = max(1, len(i) // _PAIRS_COMPARED)
    first, second = own[i[::step]] / positive.max(), rows(j[::step]) / positive.max()
    return bool(np.abs(first - second).sum() <= _ALIKE * (first + second).sum() / 2)


def _shape(n: int, m: int, column: str) -> str:
    return f"{plural(n, 'unit')} (rows) and {plural(m, column)}" + " (columns)" * (
        column != "column"
    )


def _asymmetry(values: Matrix) -> tuple[float, tuple[int, int]]:
    """The largest difference between mirror images, over the range of the entries; its cell."""
    share, cell = asymmetry(values)
    if share <= 1e-12:
        return 0.0, cell
    low, high = off_diagonal_range(values)
    return float(abs(values[cell] / 2 - values[cell[::-1]] / 2) / (high / 2 - low / 2)), cell


def _aligned(source: Source) -> Source | None:
    """The source with its columns in the order of its rows, if that makes it symmetric."""
    rows, columns = source.rows.map(str), source.columns.map(str)
    if not (source.labelled and columns.is_unique and sorted(rows) == sorted(columns)):
        return None
    aligned = source.part(np.arange(len(rows)), columns.get_indexer(rows))
    return aligned if _asymmetry(aligned.matrix.values)[0] < _SLIGHT else None


def _compares_units(source: Source, shortest: int = 1) -> bool:
    """Whether the labels say so. One triangle of a matrix may lack a row and a column."""
    shared = set(map(str, source.rows)) & set(map(str, source.columns)) if source.labelled else ()
    names = [name for name in shared if not name.isdecimal() and len(name) >= shortest]
    return len(names) >= max(2, min(source.matrix.values.shape) - 1)


def _share_positive(values: Matrix) -> float:
    n = values.shape[0]
    positive = np.count_nonzero(entries(values) > 0) - np.count_nonzero(values.diagonal() > 0)
    return float(positive / (n * (n - 1)))
