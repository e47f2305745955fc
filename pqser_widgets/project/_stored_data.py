"""A project's data as plain JSON values: a file as it came, or a table from the notebook."""

from __future__ import annotations

import base64
import math
import numbers
from collections.abc import Hashable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._text import Doubt, Note
from ..seriation._interface import Source
from ..tables._interface import MAX_ROWS, FileContent, NonFinds, check_limit, sparse_frame
from ._origin import Origin, own_copy

_NUMBER_TYPES = ("bool", "int64", "float32", "float64")
#: Labels that JSON has no value for, by the word under which each is stored.
_ODD_LABELS: dict[str, Any] = {"nan": math.nan, "inf": math.inf, "-inf": -math.inf, "<NA>": pd.NA}


def plain(label: Any) -> Any:
    """A label as JSON can hold it. A tuple becomes a list, and a date its text."""
    if isinstance(label, tuple):
        return [plain(level) for level in label]
    if isinstance(label, np.floating) and label.dtype != np.float64:
        return str(label)  # as a float, it would be written with more digits
    label = label.item() if isinstance(label, np.number | np.bool_) else label
    if label is pd.NA or (isinstance(label, float) and not math.isfinite(label)):
        return {"odd": str(label)}
    return label if isinstance(label, int | float | None) else str(label)


def label_from(stored: Any) -> Hashable:
    if isinstance(stored, dict):
        if str(stored.get("odd")) not in _ODD_LABELS:
            raise TypeError("a label is neither a text nor a number")
        odd: Hashable = _ODD_LABELS[stored["odd"]]
        return odd
    return tuple(map(label_from, stored)) if isinstance(stored, list) else stored


def _plain_cell(cell: Any) -> Any:
    """A number of any class stays a number."""
    if isinstance(cell, bool | np.bool_):
        return bool(cell)
    if isinstance(cell, numbers.Integral):
        return int(cell)
    if isinstance(cell, numbers.Real | Decimal):
        return float(cell) if math.isfinite(cell) else str(float(cell))
    return None if cell is None else str(cell)


def stored_data(origin: Origin) -> dict[str, Any]:
    if isinstance(origin.data, FileContent):
        return _stored_file(origin.data)
    data = origin.copy_of_data()
    return stored_frame(data) if isinstance(data, pd.DataFrame) else _stored_matrix(data)


def stored_frame(frame: pd.DataFrame) -> dict[str, Any]:
    stored = {
        "rows": [plain(label) for label in frame.index],
        "columns": [plain(label) for label in frame.columns],
        "row_headings": [plain(name) for name in frame.index.names],
        "column_headings": [plain(name) for name in frame.columns.names],
        "notes": _stored_notes(frame.attrs.get("notes", [])),
    }
    if frame.shape[1] and all(getattr(kind, "fill_value", 1) == 0 for kind in frame.dtypes):
        return stored | _stored_matrix(frame.sparse.to_coo())
    cells, blank = frame.to_numpy(object, copy=True), frame.isna().to_numpy(bool)
    cells[blank] = None
    stored["values"] = [[_plain_cell(cell) for cell in row] for row in cells]
    if (frame.dtypes == np.float32).all():
        return stored | {"numbers": "float32"}
    kinds = {str(j): _stored_kind(kind) for j, kind in enumerate(frame.dtypes)}
    return stored | {"kinds": {j: kind for j, kind in kinds.items() if kind}}


def _stored_kind(dtype: Any) -> dict[str, Any]:
    """What the cells of a column do not say by themselves."""
    if isinstance(dtype, pd.CategoricalDtype):
        return {"categories": list(map(_plain_cell, dtype.categories)), "ordered": dtype.ordered}
    return {"dates": True} if isinstance(dtype, np.dtype) and dtype.kind == "M" else {}


def data_from(stored: dict[str, Any]) -> FileContent | pd.DataFrame | Source:
    """The reverse of `stored_data`."""
    if "file" in stored:
        return FileContent(str(stored["file"]), _content_from(stored))
    if "rows" in stored:
        return frame_from(stored)
    values = _values_from(stored)
    return own_copy(values if sparse.issparse(values) else np.array(values, stored.get("numbers")))


def frame_from(stored: dict[str, Any]) -> pd.DataFrame:
    """The reverse of `stored_frame`."""
    values = _values_from(stored)
    rows = _index_from(stored["rows"], stored["row_headings"])
    columns = _index_from(stored["columns"], stored.get("column_headings"))
    if sparse.issparse(values):
        frame = sparse_frame(values, None, None)
    else:
        frame = pd.DataFrame(values, dtype=stored.get("numbers"))
    for place, kind in dict(stored.get("kinds", {})).items():
        cells = frame[int(place)]
        if "categories" in kind:
            frame[int(place)] = pd.Categorical(cells, kind["categories"], kind["ordered"])
        else:
            frame[int(place)] = np.array(cells.fillna("NaT").tolist(), "datetime64[us]")
    frame = frame.set_axis(rows).set_axis(columns, axis=1)
    if notes := stored["notes"]:
        frame.attrs["notes"] = [(Doubt if n["doubt"] else Note)(str(n["text"])) for n in notes]
    return frame


def _values_from(stored: dict[str, Any]) -> Any:
    numbers = stored.get("numbers")
    if numbers not in (None, *_NUMBER_TYPES):
        raise ValueError(f"the numbers cannot be of the type {numbers!r}")
    if "shape" in stored:
        check_limit(max(stored["shape"]), MAX_ROWS, "rows or columns")
        entries = np.array(stored["values"], numbers), (stored["i"], stored["j"])
        return sparse.coo_array(entries, tuple(stored["shape"]))
    if len(set(map(len, stored["values"]))) != 1:
        raise ValueError("the rows of the table differ in length")
    return stored["values"]


def _index_from(stored: list[Any], headings: list[Any] | None) -> pd.Index:
    """Tuples are levels only if there is a heading for each. Version 1 has none for columns."""
    labels = list(map(label_from, stored))
    if headings is None:
        return pd.Index(labels)
    names = list(map(label_from, headings))
    if len(names) > 1:
        return pd.MultiIndex.from_tuples(labels, names=names)
    # Left to itself, pandas would turn None into NaN, and 1 beside 1.5 into 1.0.
    dtype = object if len(set(map(type, labels))) > 1 else None
    return pd.Index(labels, dtype, name=names[0], tupleize_cols=False)


def _stored_file(file: FileContent) -> dict[str, Any]:
    """The whole file, so that it can still be read in another way."""
    name, content = file
    if isinstance(content, str):
        return {"file": name, "text": content}
    try:
        if b"\0" not in content:
            return {"file": name, "utf8": content.decode()}
    except UnicodeDecodeError:
        pass
    return {"file": name, "base64": base64.b64encode(content).decode()}


def _content_from(stored: dict[str, Any]) -> bytes | str:
    if "base64" in stored:
        return base64.b64decode(stored["base64"], validate=True)
    return str.encode(stored["utf8"]) if "utf8" in stored else "" + stored["text"]


def _stored_matrix(matrix: Any) -> dict[str, Any]:
    numbers = matrix.dtype.name if matrix.dtype.name in _NUMBER_TYPES else "float64"
    if not sparse.issparse(matrix):
        return {"numbers": numbers, "values": matrix.tolist()}
    matrix = sparse.coo_array(matrix)
    places = {"shape": list(matrix.shape), "i": matrix.row.tolist(), "j": matrix.col.tolist()}
    return {"numbers": numbers, "values": matrix.data.tolist()} | places


def _stored_notes(notes: Any) -> list[dict[str, Any]]:
    """What `read_table` said of a frame, less what is worked out again from its values."""
    return [
        {"text": str(note), "doubt": isinstance(note, Doubt)}
        for note in ([notes] if isinstance(notes, str) else notes)
        if not isinstance(note, NonFinds)
    ]
