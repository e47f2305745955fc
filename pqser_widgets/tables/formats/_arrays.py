"""Files that hold matrices of numbers: Matlab's, Octave's and Matrix Market's."""

from __future__ import annotations

import io
import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ..._text import Note, listed, refusal
from ..._warnings import handling
from .. import _limits
from .._labels import tell_apart
from .._options import ReadOptions
from .._outline import Outline
from .._table import Table, dense_if_small
from ._detection import reporting_damage

_COMPRESSED = 15  # the type of a compressed element of a .mat file
_OCTAVE_VARIABLE = re.compile(r"^[#%] name: (.*)\n[#%] type: (.*)\n((?:[#%] \w+: .*\n)*)", re.M)


def read_array(
    content: Any, format_: str, options: ReadOptions, notes: list[str], outline: Outline
) -> Table:
    if format_ == "mtx":
        options.allow_only((), "a Matrix Market file")
        table = Table(_checked(_matrix_market(content)))
    else:
        options.allow_only(("sheet", "labels"), "a Matlab file")
        found = _matlab_variables(content) if format_ == "mat" else dict(_octave_variables(content))
        outline.sheets = [name for name, value in found.items() if _is_matrix(value)]
        outline.sheet = _chosen(outline.sheets, options.sheet)
        table = _with_names(Table(_checked(found[outline.sheet])), found, options, notes)
    return table


def _matrix_market(text: str) -> Any:
    import scipy.io  # slow to import, and seldom needed

    lines = re.sub(r"\r\n?", "\n", text.strip())
    content = (lines + "\n").encode()
    with reporting_damage("Matrix Market file"):
        height, width, entries, storage, _, _ = scipy.io.mminfo(io.BytesIO(content))
    _limits.check_limit(max(height, width), _limits.MAX_ROWS, "rows or columns")
    _limits.check_limit(
        height * width if storage == "array" else entries, _limits.MAX_CELLS, "cells"
    )
    # Later versions of SciPy announce another sparse class, and either will do.
    with reporting_damage("Matrix Market file"), handling("ignore", DeprecationWarning):
        return scipy.io.mmread(io.BytesIO(content))


def _matlab_variables(content: bytes) -> dict[str, Any]:
    """The variables, with the fields of a struct as ``name.field``."""
    import scipy.io

    with reporting_damage("Matlab file"):
        unpacked = sum(_unpacked_sizes(content))
    _limits.check_limit(unpacked, _limits.MAX_UNPACKED_BYTES, "bytes in an unpacked file")
    found: dict[str, Any] = {}
    with reporting_damage("Matlab file"), handling("ignore", Warning):  # of unreadable variables
        loaded = scipy.io.loadmat(io.BytesIO(content))
    for name, value in loaded.items():
        fields = getattr(getattr(value, "dtype", None), "names", None)
        if type(value) is np.ndarray and fields and value.size == 1:
            found.update({f"{name}.{field}": value.flat[0][field] for field in fields})
        elif not name.startswith("__"):
            found[name] = value
    return found


def _unpacked_sizes(content: bytes) -> Iterator[int]:
    """Each variable begins with its size, and a compressed one does so within."""
    order = {b"IM": "<", b"MI": ">"}.get(content[126:128])
    at = 128
    while order and at + 8 <= len(content):
        kind, size = struct.unpack_from(f"{order}2I", content, at)
        if kind == _COMPRESSED:
            tag = zlib.decompressobj().decompress(content[at + 8 : at + 4096], 8)
            yield struct.unpack(f"{order}2I", tag)[1]
        else:
            yield min(size, len(content))
        at += 8 + size


def _octave_variables(text: str) -> Iterator[tuple[str, Any]]:
    """The numeric matrices in Octave's text format, which its ``save`` writes by default."""
    text = re.sub(r"\r\n?", "\n", text) + "\n"
    for match in _OCTAVE_VARIABLE.finditer(text):
        name, kind = match[1].strip(), match[2].strip()
        if not re.fullmatch(r"(?:global )?(?:(?:sparse )?(?:bool )?|float |u?int\d+ )matrix", kind):
            continue
        sizes = dict(re.findall(r"(\w+): (\d+)", match[3]))
        end = re.compile(r"^[#%]|\Z", re.M).search(text, match.end())
        body = text[match.end() : end.start() if end else None]
        _limits.check_limit(body.count(" "), 3 * _limits.MAX_CELLS, "numbers")
        with reporting_damage("Octave file"):
            numbers = np.array(body.replace("NA", "NaN").split(), float)
            if "ndims" in sizes:  # the shape comes first, and the values column by column
                shape, numbers = np.split(numbers, [int(sizes["ndims"])])
                yield name, numbers.reshape(shape.astype(np.int64), order="F")
            elif "sparse" in kind:
                i, j, entries = numbers.reshape(int(sizes["nnz"]), 3).T
                places = (i.astype(np.int64) - 1, j.astype(np.int64) - 1)
                height, width = int(sizes["rows"]), int(sizes["columns"])
                yield name, sparse.coo_array((entries, places), (height, width))
            else:
                yield name, numbers.reshape(int(sizes["rows"]), int(sizes["columns"]))


def _is_matrix(value: Any) -> bool:
    numeric = hasattr(value, "dtype") and value.dtype.kind in "biufc"
    return numeric and value.ndim == 2 and min(value.shape) > 1


def _chosen(names: list[str], sheet: str | int | None) -> str:
    if not names:
        raise ValueError(
            "the file holds no matrix of numbers. Matlab's own tables cannot be read: save "
            'table2array(T), or use writetable(T, "table.csv", "WriteRowNames", true)'
        )
    if sheet is None and len(names) > 1:
        raise refusal(
            f"the file has several matrices, {listed(names, 30)}; choose one, as in ",
            {"sheet": names[0]},
        )
    if sheet in names:
        return str(sheet)
    if isinstance(sheet, str) or (sheet or 0) >= len(names):
        raise ValueError(f"there is no matrix {sheet!r}; the file has {listed(names, 30)}")
    return names[sheet or 0]


def _checked(values: Any) -> Any:
    if 0 in values.shape:
        raise ValueError("the matrix is empty")
    if values.dtype.kind == "c":
        raise ValueError("the matrix is complex; it must be real")
    if not sparse.issparse(values):
        _limits.check_shape(*values.shape)
        return np.ascontiguousarray(values, np.float64)
    _limits.check_limit(max(values.shape), _limits.MAX_ROWS, "rows or columns")
    _limits.check_limit(values.nnz, _limits.MAX_CELLS, "cells")
    with reporting_damage("file"):
        if values.format == "csc":  # SciPy takes a file's indices on trust
            values.check_format()
        return dense_if_small(sparse.csr_array(values.astype(np.float64)))


def _with_names(
    table: Table, variables: dict[str, Any], options: ReadOptions, notes: list[str]
) -> Table:
    """Labels are kept in variables of their own. Their length tells which belongs where."""
    lists = {name: texts for name, value in variables.items() if (texts := _texts(value))}
    height, width = table.values.shape
    down = [name for name, texts in lists.items() if len(texts) == height]
    across = [name for name, texts in lists.items() if len(texts) == width]
    if options.labels is False:
        return table
    if options.labels not in (None, True):
        if options.labels not in down:
            raise ValueError(f"labels=: the file has no list {options.labels!r} of {height} names")
        down = [str(options.labels)]
    if height == width:
        # One list serves both ways only in a matrix that compares units.
        symmetric = not (table.values != table.values.T).sum()
        across = down if symmetric else [name for name in across if name not in down]
    rows, columns = (
        tell_apart(lists[names[0]])[0] if len(names) == 1 else None for names in (down, across)
    )
    if len(down) > 1:
        choice = {"labels": down[0]}
        notes.append(
            Note(f"Any of {listed(down)} could label the rows; choose, as in ", choice, ".")
        )
    elif used := dict.fromkeys(down + across * (columns is not None)):
        notes.append(
            Note(f"Took the labels from {listed(used)}; ", {"labels": False}, " leaves them out.")
        )
    return table._replace(rows=rows, columns=columns)


def _texts(value: Any) -> list[str]:
    """The strings of a cell array or the rows of a character array; none for anything else."""
    if type(value) is not np.ndarray or value.dtype.kind not in "OU" or value.size < 2:
        return []
    cells = [np.asarray(cell) for cell in value.flat]
    if value.size != max(value.shape) or any(c.dtype.kind != "U" or c.size != 1 for c in cells):
        return []
    return [cell.item().strip() for cell in cells]
