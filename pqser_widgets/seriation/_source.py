"""From whatever `seriate` was given to a checked matrix with its labels."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._text import Doubt, Note, as_note, in_quotes, listed, plural, refusal
from ..kernel._types import Ints, Matrix
from ..kernel._validate import Labelled, as_matrix, check_dense_size, is_symmetric
from ..tables._interface import (
    About,
    FileContent,
    FrameChecks,
    Gap,
    NonFinds,
    Outline,
    ReadOptions,
    Table,
    by_label,
    explain_refusal,
    file_content,
    first_unlisted,
    from_arrow,
    is_file,
    label_text,
    read_file,
    remaining,
    sparse_frame,
    with_both_ways_averaged,
)
from ._similarity import entries

_MOST_NAMED = 12  # columns that a summary names


class Source(NamedTuple):
    """The user's data: checked, and copied so that changing the original changes no result."""

    matrix: Labelled
    typed: Any  #: the DataFrame itself, or else the number type of the matrix
    notes: tuple[str, ...] = ()
    checks: FrameChecks | None = None  #: of a DataFrame; they apply only if its columns are types
    gap: Gap | None = None  #: the first pair of units without a value, held as 0
    reading: Mapping[str, Any] = {}  #: the options of `read_table` that were given
    given: Any = None  #: the data before those options, if that is not just `typed` or `matrix`
    set_aside: pd.DataFrame | None = None  #: the data's own columns about the units, by row
    given_about: pd.DataFrame | pd.Series | None = None  #: ``about=``, unless it held names

    @property
    def about(self) -> pd.DataFrame:
        """What else is known of the units, with a row for each of `rows`."""
        own = pd.DataFrame(index=self.rows) if self.set_aside is None else self.set_aside
        if self.given_about is None:
            return own.set_axis(self.rows)
        given = by_label(self.given_about, self.rows)[0].reset_index(drop=True)
        own = own.loc[:, ~own.columns.isin(given.columns)].reset_index(drop=True)
        return pd.concat([own, given] if own.shape[1] else [given], axis=1).set_axis(self.rows)

    @property
    def columns_used(self) -> str:
        """For the summary of a table: which columns were sorted on, and which were only kept."""
        types, about = (list(map(label_text, x)) for x in (self.columns, self.about.columns))
        # Columns that are no finds tend to stand first or last, so both ends are named.
        half = _MOST_NAMED // 2
        ends = types if len(types) <= _MOST_NAMED else [*types[:half], "…", *types[-half:]]
        used = f"Sorted on {plural(len(types), 'column')}: {', '.join(ends)}."
        kept = f"About the units: {listed(about, _MOST_NAMED, str)}." if about else ""
        return " ".join(filter(None, [used if self.labelled else "", kept]))

    @property
    def rows(self) -> pd.Index:
        return self.matrix.rows if self.labelled else pd.RangeIndex(self.matrix.values.shape[0])

    @property
    def columns(self) -> pd.Index:
        return self.matrix.columns if self.labelled else pd.RangeIndex(self.matrix.values.shape[1])

    @property
    def labelled(self) -> bool:
        return self.matrix.rows is not None

    def frame(self, rows: Ints, columns: Ints) -> pd.DataFrame:
        """The data as they were given, reordered."""
        if isinstance(self.typed, pd.DataFrame):
            return self.typed.iloc[rows, columns].copy()
        values = self.matrix.values[rows][:, columns].astype(self.typed)
        labels = (self.rows[rows], self.columns[columns]) if self.labelled else (rows, columns)
        return (sparse_frame if sparse.issparse(values) else pd.DataFrame)(values, *labels)

    def part(self, rows: Ints, columns: Ints) -> Source:
        """Some rows and columns, under their labels or else their numbers in the whole."""
        values = as_matrix(self.matrix.values[rows][:, columns]).values
        matrix = Labelled(frozen(values), self.rows[rows], self.columns[columns], self.matrix.eps)
        typed = self.frame(rows, columns) if isinstance(self.typed, pd.DataFrame) else self.typed
        aside = None if self.set_aside is None else self.set_aside.iloc[rows]
        return self._replace(matrix=matrix, typed=typed, set_aside=aside)

    def transposed(self) -> Source:
        values = self.matrix.values
        values = as_matrix(values.T).values if sparse.issparse(values) else values.T.copy()
        typed = self.typed.T if isinstance(self.typed, pd.DataFrame) else self.typed
        matrix = Labelled(frozen(values), self.matrix.columns, self.matrix.rows, self.matrix.eps)
        return self._replace(matrix=matrix, typed=typed, set_aside=None)


def load(
    data: Any,
    reading: Mapping[str, Any] | None = None,
    kind: str = "auto",
    outline: Outline | None = None,
) -> Source:
    """Read a file or check a matrix, under the options of `read_table` in ``reading``.

    A `Source` passes through, or is loaded again from what it was given if ``reading`` has changes.
    """
    reading, outline = dict(reading or {}), outline or Outline()
    given_about = data.given_about if isinstance(data, Source) else None
    if isinstance(reading.get("about"), pd.DataFrame | pd.Series):
        given_about = reading.pop("about").copy()
    if isinstance(data, Source):
        if not reading and given_about is data.given_about:
            outline.cells = _as_table(data)
            return data
        reading = {**data.reading, **reading}
        own = data.typed if isinstance(data.typed, pd.DataFrame) else data
        data = own if data.given is None else data.given
    options = ReadOptions(**_with_tuple_labels_whole(reading, data))
    if is_file(data):
        source = _from_file(file_content(data), options, outline)
    else:
        options.allow_only((), "data in memory", "give it to read_table with the file")
        try:
            source = _from_memory(data, options, kind, outline)
        except ValueError as error:
            raise ValueError(options.completed(as_note(error))) from error.__cause__
    if kind != "table" and (options.drop or options.drop_rows):
        source = _without_dropped_units(source, options)
    if given_about is not None:
        lacking = [x for x in by_label(given_about, source.rows)[1] if x not in source.notes]
        source = source._replace(given_about=given_about, notes=(*source.notes, *lacking))
    # The options as checked, since a list may be changed later and an iterator is spent.
    return source._replace(reading={name: getattr(options, name) for name in reading})


def _with_tuple_labels_whole(reading: dict[str, Any], data: Any) -> dict[str, Any]:
    """A tuple is several names, unless it is the label of one row, column or node."""
    tuples = {name: value for name, value in reading.items() if isinstance(value, tuple) and value}
    if isinstance(data, Source):
        axes: Any = data.rows, data.columns
    else:
        axes = data.axes if isinstance(data, pd.DataFrame) else [getattr(data, "adj", ())]
    labels = (
        {label_text(x) for axis in axes for x in axis if isinstance(x, tuple)} if tuples else ()
    )
    return reading | {
        name: [value] for name, value in tuples.items() if label_text(value) in labels
    }


def frozen(values: Matrix) -> Matrix:
    """``values``, closed to writing."""
    entries(values).flags.writeable = False
    return values


def _from_file(file: FileContent, options: ReadOptions, outline: Outline) -> Source:
    table, notes = read_file(file, options, outline)
    if sparse.issparse(table.values):  # a DataFrame would take an object for each column
        source = _from_matrix(table.values, table.rows, table.columns)
        whole = (source.matrix.values.data % 1 == 0).all()
        source = source._replace(typed=_number_type(source.matrix.values, whole))
    else:
        source = _from_frame(table._replace(values=np.nan_to_num(table.values)).to_frame())
    aside = table.about.frame(source.rows) if table.about else None
    return source._replace(notes=tuple(notes), gap=table.gap, given=file, set_aside=aside)


def _as_table(source: Source) -> Table:
    rows, columns = source.matrix.rows, source.matrix.columns
    return Table(source.matrix.values, rows, columns)


def _from_memory(data: Any, options: ReadOptions, kind: str, outline: Outline) -> Source:
    selects = options.leaves_out or options.transpose or options.symmetrise
    frame, variable = (data, "data") if isinstance(data, pd.DataFrame) else from_arrow(data)
    if frame is not None:
        outline.cells = frame
        source = _from_users_frame(frame, options, variable)
        given = frame.copy() if selects else None
    else:
        source = given = data if isinstance(data, Source) else _from_other(data, kind)
        outline.cells = _as_table(source)
        if options.leaves_out:
            source = source.part(*remaining(source.rows, source.columns, options)[:2])
    source = source.transposed() if options.transpose else source
    source = source._replace(set_aside=_set_aside(outline.cells, options, source.rows))
    if options.symmetrise:
        table = with_both_ways_averaged(_as_table(source))
        about, source = source.set_aside, _from_matrix(table.values, table.rows, table.columns)
        source = source._replace(set_aside=None if about is None else about.reindex(source.rows))
    return source._replace(given=given if selects else None)


def _set_aside(
    whole: pd.DataFrame | Table, options: ReadOptions, units: pd.Index
) -> pd.DataFrame | None:
    """The columns that ``options`` name, after any that `read_table` left with a frame."""
    if isinstance(whole, Table):
        about = whole.without_dropped(options).about if options.about else None
        return about.frame(units) if about else None
    carried = whole.attrs.get("about")
    found = carried.frame(units) if isinstance(carried, About) else pd.DataFrame(index=units)
    if options.about:
        i, j, k = remaining(whole.index, whole.columns, options)
        named = whole.iloc[k, j].T.infer_objects() if options.transpose else whole.iloc[i, k]
        for name, column in named.items():
            found[label_text(name) if isinstance(name, tuple) else name] = column.array.copy()
    return found if found.shape[1] else None


def _from_users_frame(frame: pd.DataFrame, options: ReadOptions, variable: str) -> Source:
    whole = frame
    if options.leaves_out:
        whole, frame = frame.copy(), frame.iloc[remaining(frame.index, frame.columns, options)[:2]]
        # A row of text has made every column one of objects.
        frame = frame.infer_objects() if options.transpose else frame
    try:
        source = _from_frame(frame)
    except (TypeError, ValueError):
        explain_refusal(frame, variable)
        raise
    whole = source.typed if whole is frame else whole
    checks = FrameChecks(whole, source.matrix.values, options, variable)
    return source._replace(notes=_still_true(whole.attrs.get("notes", [])), checks=checks)


def _still_true(carried: Any) -> tuple[str, ...]:
    """The reader's notes on a frame that may have been changed since.

    Those on its values are worked out again. The advice of the others is for `read_table`, so it
    stays as text only.
    """
    notes = [carried] if isinstance(carried, str) else carried
    return tuple(
        (Doubt if isinstance(note, Doubt) else Note)(str(note))
        for note in notes
        if not isinstance(note, NonFinds)
    )


def _from_frame(frame: pd.DataFrame) -> Source:
    frame = frame.copy()
    return Source(_copied(frame), frame)


def _copied(data: Any) -> Labelled:
    matrix = as_matrix(data)
    return matrix._replace(values=frozen(matrix.values.copy()))


def _from_other(data: Any, kind: str) -> Source:
    if hasattr(data, "adj") and hasattr(data, "is_directed"):
        return _from_graph(data)
    if isinstance(data, pd.Series) and data.index.nlevels == 2:
        raise ValueError(
            "this Series has a line per unit and type; pass data.unstack(fill_value=0)"
        )
    flat = isinstance(data, list | tuple) and all(map(np.isscalar, data))
    if flat or (isinstance(data, np.ndarray) and data.ndim == 1):
        data = _from_condensed(data, kind)
    source = _from_matrix(data)
    dtype = data.dtype if sparse.issparse(data) else np.asarray(data).dtype
    return source._replace(typed=_number_type(source.matrix.values, dtype.kind in "biu"))


def _from_matrix(data: Any, rows: Any = None, columns: Any = None) -> Source:
    matrix = _copied(data)
    if rows is None and columns is None:
        return Source(matrix, np.float64)
    rows, columns = (
        pd.RangeIndex(size) if names is None else pd.Index(names, tupleize_cols=False)
        for names, size in zip((rows, columns), matrix.values.shape, strict=True)
    )
    return Source(matrix._replace(rows=rows, columns=columns), np.float64)


def _number_type(values: Matrix, whole: bool) -> type:
    # A sparse matrix adds up its duplicates, and the sum may not fit a small type.
    return np.int64 if whole and abs(values).max() < 2**53 else np.float64


def _from_condensed(data: Any, kind: str) -> Any:
    """The square matrix for one triangle in a row, as SciPy's ``pdist`` gives it."""
    n = (1 + math.isqrt(1 + 8 * len(data))) // 2
    if kind == "table" or n < 2 or n * (n - 1) // 2 != len(data):
        return data
    if kind == "auto":
        raise refusal(
            f"expected a matrix with 2 dimensions, got shape ({len(data)},). If these are the "
            f"distances between {n:,} units, as pdist gives them, pass ",
            {"kind": "dissimilarity"},
        )
    from scipy.spatial.distance import squareform

    check_dense_size(n, "that is what a list of all the pairs becomes")
    return squareform(np.asarray(data))


def _from_graph(graph: Any) -> Source:
    """A NetworkX graph, with ``weight`` or else 1 as the similarity along each edge."""
    number = {node: k for k, node in enumerate(graph)}
    nodes, edges = list(number), list(graph.edges(data="weight", default=1))
    if not nodes:
        raise ValueError("the graph has no nodes")
    for start, end, weight in edges:
        if not isinstance(weight, numbers.Real | np.bool_) or not math.isfinite(weight):
            raise ValueError(
                f"the edge from {in_quotes(start)} to {in_quotes(end)} has the weight {weight!r}, "
                "which is not a finite number"
            )
    if not graph.is_directed():
        edges += [(end, start, weight) for start, end, weight in edges if start != end]
    places = tuple(np.array([number[edge[k]] for edge in edges], np.intp) for k in (0, 1))
    shape, weights = (len(nodes), len(nodes)), np.array([edge[2] for edge in edges], np.float64)
    values = sparse.csr_array((weights, places), shape)
    if (values != values.T).nnz and graph.is_directed():
        raise ValueError(
            "the graph is directed, and a similarity is the same both ways; "
            "pass data.to_undirected()"
        )
    links = sparse.csr_array((np.ones(len(edges)), places), shape)
    return _from_matrix(values, nodes, nodes)._replace(gap=first_unlisted(links, nodes))


def _without_dropped_units(source: Source, options: ReadOptions) -> Source:
    """In a matrix that compares units, to drop a unit's row is to drop its column too."""
    dropped = {*(options.drop or ()), *(options.drop_rows or ())}
    i, j = (
        np.flatnonzero([not {str(x), label_text(x)} & dropped for x in labels])
        for labels in (source.rows, source.columns)
    )
    if (len(i), len(j)) == source.matrix.values.shape or len(i) < 2:
        return source
    if list(map(str, source.rows[i])) != list(map(str, source.columns[j])):
        return source
    square = source.part(i, j)
    values = square.matrix.values
    if not is_symmetric(values) and abs(values - values.T).max() > 0.01 * abs(values).max():
        return source
    return square._replace(notes=tuple(x for x in source.notes if not isinstance(x, NonFinds)))
