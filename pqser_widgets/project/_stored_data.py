"""A project's data as plain JSON values: a file as it came, or a table from the notebook."""

from __future__ import annotations

import base64
import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._text import Doubt, Note
from ..seriation._source import Source
from ..tables._interface import NonFinds
from ..tables._limits import MAX_ROWS, check_limit
from ..tables._source import FileContent
from ..tables._table import sparse_frame
from ._origin import Origin, own_copy

_NUMBER_TYPES = ("bool", "int64", "float32", "float64")


def plain(label: Any) -> Any:
    """A label or a cell as JSON can hold it. A tuple becomes a list, and a date its text."""
    if isinstance(label, tuple):
        return [plain(level) for level in label]
    label = label.item() if isinstance(label, np.number | np.bool_) else label
    if isinstance(label, float):
        return label if math.isfinite(label) else str(label)
    return label if isinstance(label, int | None) else str(label)


def label_from(stored: Any) -> Hashable:
    if isinstance(stored, dict):
        raise TypeError("a label is neither a text nor a number")
    return tuple(map(label_from, stored)) if isinstance(stored, list) else stored


def stored_data(origin: Origin) -> dict[str, Any]:
    if isinstance(origin.data, FileContent):
        return _stored_file(origin.data)
    data = origin.copy_of_data()
    if not isinstance(data, pd.DataFrame):
        return _stored_matrix(data)
    stored = {
        "rows": [plain(label) for label in data.index],
        "columns": [plain(label) for label in data.columns],
        "row_headings": [plain(name) for name in data.index.names],
        "notes": _stored_notes(data.attrs.get("notes", [])),
    }
    if all(getattr(kind, "fill_value", 1) == 0 for kind in data.dtypes):
        return stored | _stored_matrix(data.sparse.to_coo())
    cells = data.astype(object).where(data.notna(), None).to_numpy()
    stored["values"] = [[plain(cell) for cell in row] for row in cells]
    return stored | ({"numbers": "float32"} if (data.dtypes == np.float32).all() else {})


def data_from(stored: dict[str, Any]) -> FileContent | pd.DataFrame | Source:
    """The reverse of `stored_data`."""
    if "file" in stored:
        return FileContent(str(stored["file"]), _content_from(stored))
    numbers = stored.get("numbers")
    if numbers not in (None, *_NUMBER_TYPES):
        raise ValueError(f"the numbers cannot be of the type {numbers!r}")
    if "shape" in stored:
        check_limit(max(stored["shape"]), MAX_ROWS, "rows or columns")
        entries = np.array(stored["values"], numbers), (stored["i"], stored["j"])
        values: Any = sparse.coo_array(entries, tuple(stored["shape"]))
    else:
        values = stored["values"]
        if len(set(map(len, values))) != 1:
            raise ValueError("the rows of the table differ in length")
    if "rows" not in stored:
        return own_copy(values if sparse.issparse(values) else np.array(values, numbers))
    rows, columns = (pd.Index(map(label_from, stored[side])) for side in ("rows", "columns"))
    if sparse.issparse(values):
        frame = sparse_frame(values, rows, columns)
    else:
        frame = pd.DataFrame(values, rows, columns, numbers)
    frame.index.names = [label_from(name) for name in stored["row_headings"]]
    if notes := stored["notes"]:
        frame.attrs["notes"] = [(Doubt if n["doubt"] else Note)(str(n["text"])) for n in notes]
    return frame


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
