"""Tables that are already in memory. Their values are taken as given; notes say what to type.

What a frame's columns are for is decided by the reader's own steps, on the frame's first rows.
"""

from __future__ import annotations

import math
import numbers
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..._progress import unobserved
from ..._text import Note, as_note, as_python, in_quotes, listed, refusal
from ...kernel._types import Matrix
from .._grid import Array, Grid
from .._labels import label_text
from .._options import ReadOptions
from .._table import remaining
from .._words import heads_units, is_nameless, where
from ._comparisons import is_triangle
from ._edges import edge_roles
from ._evidence import draw_on_one_set, stands_apart
from ._identifiers import MOST_LEADING, find_key, without_row_numbers
from ._long import long_roles
from ._non_finds import NonFinds, as_typed, remark_if_turned, remark_on_non_finds
from ._totals import totals_kept

_SAMPLE_ROWS = 500
_MOST_CHECKED_CELLS = 5_000_000  # of a sparse DataFrame, which the checks need dense
_WIDEST_LIST = 30  # columns of a table with text that may still be a list of finds


class _Key(NamedTuple):
    """The positions of a frame's columns that name its rows, and of those that only count them."""

    labels: list[int]
    counters: list[int]


def from_arrow(data: Any) -> tuple[pd.DataFrame | None, str]:
    """A polars or pyarrow table as a DataFrame, with the Python for that; else ``None``.

    Neither has an index, so the columns that plainly hold the labels become one.
    """
    library = type(data).__module__.partition(".")[0]
    if library == "pyarrow" and hasattr(data, "column_names"):
        frame = data.to_pandas()
    elif library == "polars" and hasattr(data, "collect"):
        collected, code = from_arrow(data.collect())
        return collected, code.replace("data", "data.collect()", 1)
    elif library == "polars" and hasattr(data, "get_columns"):  # its to_pandas needs pyarrow
        frame = pd.DataFrame({column.name: column.to_numpy() for column in data.get_columns()})
    else:
        return None, ""
    texts = _text_columns(frame)
    key = _key(frame, list(texts)).labels
    names = frame.columns[key].tolist()
    plain = any(j in texts for j in key) or any(heads_units(x) or is_nameless(x) for x in names)
    if plain and len(key) < frame.shape[1] and not _as_list(frame, ""):
        return frame.set_index(names), f"data.to_pandas().set_index({names!r})"
    return frame, "data.to_pandas()"


def explain_refusal(frame: pd.DataFrame, variable: str) -> None:
    """Raise one error for all that is text or blank. ``variable`` is Python for the frame."""
    if texts := _text_columns(frame):
        raise _text_error(frame, texts, variable) from None
    if (blank := frame.isna().to_numpy(bool)).any():
        raise _blank_error(frame, blank, variable) from None


@dataclass(eq=False)
class FrameChecks:
    """The notes that a frame would get as a file. They are worked out when first asked for."""

    whole: pd.DataFrame  #: with the rows and columns to drop, which totals may still cover
    values: Matrix  #: without them
    options: ReadOptions
    variable: str  #: Python for the frame

    @cached_property
    def notes(self) -> list[Note]:
        values = self.values
        if sparse.issparse(values):
            if math.prod(values.shape) > _MOST_CHECKED_CELLS:
                return []
            values = values.toarray()
        with np.errstate(over="ignore", invalid="ignore"):
            return list(map(self.options.completed, self._remarks(values)))

    def _remarks(self, values: Array) -> list[Note]:
        frame = whole = self.whole
        below, beside = values[:0], values[:, :0]
        if values.shape != whole.shape:
            i, j, _ = remaining(whole.index, whole.columns, self.options)
            frame = whole.iloc[i, j]
            below = _numbers(whole.iloc[np.delete(np.arange(whole.shape[0]), i), j])
            beside = _numbers(whole.iloc[i, np.delete(np.arange(whole.shape[1]), j)])
        if way_out := _as_list(frame, self.variable):
            return [NonFinds(way_out)]
        rows, columns, key = frame.index, frame.columns, _key(frame, [])
        in_rows = totals_kept(values, below, _texts(rows), _texts(columns), "row")
        in_columns = totals_kept(values.T, beside.T, _texts(columns), _texts(rows), "column")
        if found := sorted(key.labels + key.counters):
            in_columns[f"The values in {listed(columns[found])} may be labels, not finds."] = found
        hint = f"{_indexing(frame, key, self.variable)}." if key.labels else ""
        known, turned = (in_rows, in_columns), self.options.transpose
        notes = remark_on_non_finds(
            values, rows, columns.tolist(), transpose=turned, known=known, hint=hint
        )
        if not turned and not _is_numbered(frame):
            first = (list(map(label_text, labels[:50])) for labels in (rows, columns))
            notes += remark_if_turned(str(rows.name or ""), *first)
        if (number := _misread_thousands(values)) is not None:
            doubt = f"If {number:.3f} among the counts stands for {1000 * number:.0f}, pandas has "
            notes.append(NonFinds(doubt, "misread the file: pass its path instead."))
        return notes


def _misread_thousands(values: Array) -> float | None:
    """Where a point marks thousands, the counts from 1000 on turn into numbers such as 1.234."""
    if not 100 <= values.max() < 1000:
        return None
    odd = values[values % 1 != 0]
    places = [np.allclose(odd, odd.round(digits), rtol=0) for digits in (1, 3)]
    mostly_whole = len(odd) < np.count_nonzero(values) / 2
    return float(odd[0]) if places == [False, True] and mostly_whole and odd.min() > 1 else None


def _numbers(frame: pd.DataFrame) -> Array:
    """With 0 for whatever is not a number."""
    cells = pd.to_numeric(pd.Series(frame.to_numpy(object).ravel()), errors="coerce")
    return np.asarray(cells.fillna(0).to_numpy(np.float64).reshape(frame.shape))


def _texts(labels: pd.Index) -> list[str] | None:
    if labels.dtype.kind in "iuf":
        return None
    return list(map(label_text if labels.nlevels > 1 else str, labels.tolist()))


def _is_numbered(frame: pd.DataFrame) -> bool:
    """Whether the index is pandas' own numbering, perhaps after filtering or sorting."""
    return bool(frame.index.name is None and frame.index.dtype.kind in "iu")


def _text_columns(frame: pd.DataFrame) -> dict[int, int]:
    """For each column with a cell that is neither a number nor missing, the first such row."""
    found = {}
    for j in (j for j, dtype in enumerate(frame.dtypes) if dtype.kind not in "biufc"):
        cells = frame.iloc[:, j].reset_index(drop=True).dropna().items()
        rows = (i for i, cell in cells if not isinstance(cell, numbers.Number | np.bool_))
        if (i := next(rows, None)) is not None:
            found[j] = i
    return found


def _as_grid(frame: pd.DataFrame, columns: list[int]) -> Grid:
    """Some columns as the cells of a file, after the levels of an index that is no numbering.

    A column's place is its position in the frame, and the levels' places are negative.
    """
    head = frame.iloc[:_SAMPLE_ROWS, columns]
    levels = [] if _is_numbered(frame) else list(head.index.names)
    cells = np.where(head.isna(), "", head.to_numpy(object))
    cells = np.hstack([head.index.to_frame().to_numpy(object), cells]) if levels else cells
    rows = ([str(cell).removesuffix(".0") for cell in row] for row in cells.tolist())
    grid = Grid.of(enumerate(rows, 1), ReadOptions(), unobserved)
    names = tuple("" if name is None else label_text(name) for name in [*levels, *head.columns])
    return replace(grid, names=names, places=np.array([*range(-len(levels), 0), *columns]))


def _key(frame: pd.DataFrame, texts: list[int]) -> _Key:
    """The columns in which the reader would find labels, unless the index has them."""
    height, width = frame.shape
    labelled = frame.index.is_unique and not _is_numbered(frame)
    if labelled or (not texts and (height < 3 or width < 2 or frame.columns.dtype.kind in "iu")):
        return _Key([], [])
    headed = where(list(map(label_text, frame.columns)), heads_units)
    columns = sorted({*range(min(width, MOST_LEADING + 2)), *[*texts, *headed][:_WIDEST_LIST]})
    whole = _as_grid(frame, columns)
    if whole.height < 2:
        return _Key(texts[:1], [])
    grid = without_row_numbers(whole, ReadOptions(), [])
    key, unused = list[int](), list[int]()
    with suppress(ValueError):  # where a file would be asked about
        key, unused = find_key(grid, [])
    key = key or [0] * stands_apart(np.nan_to_num(grid.numbers(np.s_[:])))
    counters = {*whole.places.tolist()} - {*np.delete(grid.places, unused).tolist()}
    labels = [j for j in grid.places[key].tolist() if j >= 0]
    return _Key(labels, sorted(j for j in counters if j >= 0))


def _indexing(frame: pd.DataFrame, key: _Key, variable: str) -> str:
    names = frame.columns[key.labels].tolist()
    keys, verb = (names, "name") if len(names) > 1 else (names[0], "names")
    call = f"set_index({keys!r}{'' if _is_numbered(frame) else ', append=True'})"
    return f"If {listed(names)} {verb} the units, pass {variable}.{call}"


def _place(frame: pd.DataFrame, i: int, j: int) -> str:
    return f"row {in_quotes(frame.index[i])}, column {in_quotes(frame.columns[j])}"


def _text_error(frame: pd.DataFrame, texts: dict[int, int], variable: str) -> ValueError:
    """``texts`` has, for each column with text, the first row with some."""
    j, i = next(iter(texts.items()))
    # One slip makes pandas read a whole column as text.
    slips = frame.iloc[:, j].notna() & pd.to_numeric(frame.iloc[:, j].astype(str), "coerce").isna()
    i = max(i, int(slips.argmax()))
    problem = f"{_place(frame, i, j)}: the text {in_quotes(frame.iat[i, j])} is not a number. "
    if way_out := _as_list(frame, variable):
        return refusal(problem, way_out)
    if len(texts) > 1:
        problem += f"There is also text in {listed(frame.columns[[*texts][1:]], 8)}. "
    key = _key(frame, list(texts))
    others = sorted({*texts, *key.counters} - {*key.labels})
    aside = {"about": as_typed(frame.columns[others])}
    by_path = "pass the file's path, which reads marks such as x and sets text aside."
    # To set aside a column with marks or a slip in it would be to lose a type.
    grid = _as_grid(frame, sorted({*texts} - {*key.labels})[:_WIDEST_LIST])
    with_finds = grid.number_columns[grid.places >= 0].any() if grid.height else False
    if with_finds or len({*others, *key.labels}) == frame.shape[1]:
        return refusal(problem, "Correct it, or ", by_path)
    if key.labels:
        rest = Note(" with ", aside) if others else ""
        return refusal(problem, _indexing(frame, key, variable), rest, ". Or ", by_path)
    return refusal(problem, "Correct it, set such columns aside with ", aside, ", or ", by_path)


def _blank_error(frame: pd.DataFrame, blank: Array, variable: str) -> ValueError:
    compares = list(map(str, frame.index)) == list(map(str, frame.columns))
    off_diagonal = np.arange(blank.shape[0])[:, None] != np.arange(blank.shape[1])
    known = ~blank & off_diagonal
    gaps = compares and (blank == blank.T).all() and (blank & off_diagonal).any()
    i, j = divmod(int((blank & off_diagonal if gaps else blank).argmax()), blank.shape[1])
    problem = f"{_place(frame, i, j)} is NaN (missing); every entry must be a finite number. "
    if compares and np.triu(known).any() != np.tril(known).any():
        turned = f"{variable}.T.set_axis({variable}.index).set_axis({variable}.columns, axis=1)"
        turned = f"{variable}.T" if frame.index.equals(frame.columns) else turned
        mirrored = f"{variable}.fillna({turned}).fillna(0)"
        return refusal(problem, f"If only one triangle is filled in, pass {mirrored}.")
    if gaps and not frame.fillna(0).to_numpy().diagonal().any():
        unit = [label_text(frame.index[i])]
        return refusal(
            problem,
            "A missing distance is never 0: fill it in, or leave a unit out, as in ",
            {"drop": unit, "drop_rows": unit},
            f'. If these are similarities, pass {variable}.fillna(0) with kind="similarity".',
        )
    if is_triangle(~blank):
        return refusal(problem, "If this is one triangle of a matrix, pass the file's path.")
    return refusal(
        problem, f"If a blank means no finds, pass {variable}.fillna(0), or the file's path."
    )


def _as_list(frame: pd.DataFrame, variable: str) -> str:
    """What to type if the frame has a line per find or per pair, as the reader would judge it."""
    index, width = frame.index, frame.shape[1]
    labelled = index.is_unique and not _is_numbered(frame) and (index.nlevels == 1 or width > 1)
    if width > (3 if frame.columns.dtype.kind in "iu" else _WIDEST_LIST):
        return ""
    if (labelled or width > 4) and not any(dtype.kind == "O" for dtype in frame.dtypes):
        return ""
    grid = _as_grid(frame, list(range(width)))
    if grid.height < 3:
        return ""
    grid = grid.columns(grid.places >= 0) if labelled else grid
    grid, chosen = without_row_numbers(grid, ReadOptions(), []), dict[str, Any]()

    def code(j: int) -> str:
        if (place := int(grid.places[j])) < 0:
            level = f".get_level_values({place + index.nlevels})" if index.nlevels > 1 else ""
            return f"{variable}.index{level}"
        # An array, since crosstab cannot line up Series whose index repeats itself.
        name = as_python(frame.columns.tolist()[place])
        return f"{variable}[{name}]{'' if index.is_unique else '.values'}"

    for _ in ("layout", "types", "counts", "the answer"):
        options = ReadOptions(**chosen)
        try:
            if edge_roles(grid, options) or draw_on_one_set(grid):
                text = f"io.StringIO({variable}.to_csv(index={bool(grid.places[0] < 0)}))"
                call = f'pq.read_table({text}, header=True, layout="edges")'
                return f"If the table has a line per pair of units, import io and pass {call}."
            if (roles := long_roles(grid, options)) is None:
                return ""
        except ValueError as error:
            # Where the reader would ask, the advice shows the first of its answers.
            chosen |= next(iter(as_note(error).advice), {})
            continue
        counts = "" if roles.count_ is None else f', {code(roles.count_)}, aggfunc="sum"'
        call = f"pd.crosstab({code(roles.unit)}, {code(roles.type)}{counts})"
        call += ".fillna(0)" * bool(counts)
        return f"If the table has a line per unit and type, pass {call}, or the file's path."
    return ""
