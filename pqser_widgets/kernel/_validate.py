"""All checking of input. What gets past this module is finite float64 that nobody changes."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._types import Ints, Matrix, MatrixLike

#: The most units for which the package builds a dense n × n matrix itself (3.2 GB).
MAX_DENSE_UNITS = 20_000

_Choice = TypeVar("_Choice")


class Labelled(NamedTuple):
    """A checked matrix, with its labels if it was a DataFrame or a graph."""

    values: Matrix
    rows: Any = None
    columns: Any = None
    eps: float = float(np.finfo(float).eps)  #: the precision in which it was given

    def place(self, i: int, j: int) -> str:
        """Name a cell as the user knows it."""
        if self.rows is None:
            return f"row {i}, column {j}"
        return f'row "{self.rows[i]}", column "{self.columns[j]}"'

    def find(self, test: Callable[[Any], Any]) -> tuple[int, int] | None:
        """The first stored cell whose value passes ``test``."""
        values = self.values
        hits = test(values.data if sparse.issparse(values) else values)
        if not hits.any():
            return None
        k = int(hits.argmax())
        if sparse.issparse(values):
            return int(np.searchsorted(values.indptr, k, "right")) - 1, int(values.indices[k])
        return divmod(k, int(values.shape[1]))


def as_matrix(data: MatrixLike) -> Labelled:
    """Check that ``data`` is a non-empty matrix of finite real numbers."""
    if is_graph(data):
        return Labelled(_as_csr(adjacency(data)), list(data), list(data))
    given, rows, columns = data, None, None
    if hasattr(data, "columns") and hasattr(data, "index"):  # a DataFrame, without importing pandas
        rows, columns = data.index, data.columns
        zero_filled = len(columns) and all(getattr(t, "fill_value", 1) == 0 for t in data.dtypes)
        data = data.sparse.to_coo() if zero_filled else data.to_numpy()
    if not sparse.issparse(data):
        data = _as_array(data)
    if 0 in data.shape:
        raise ValueError(f"the matrix is empty (shape {data.shape})")
    if data.ndim != 2:
        raise ValueError(f"expected a matrix with 2 dimensions, got shape {data.shape}")
    if data.dtype.kind == "c":
        source = Labelled(sparse.csr_array(data), rows, columns)
        cell = source.find(lambda values: values.imag != 0) or (0, 0)
        raise ValueError(f"{source.place(*cell)}: the matrix is complex; it must be real")
    if sparse.issparse(data):
        values = _as_csr(data)
    elif data.dtype.kind in "biuf":
        values = np.asarray(data, np.float64)
    else:
        values = _read_cells(Labelled(data, rows, columns))
    precision = np.float32 if data.dtype == np.float32 else np.float64
    matrix = Labelled(values, rows, columns, float(np.finfo(precision).eps))
    if bad := matrix.find(lambda values: ~np.isfinite(values)):
        what = "NaN (missing)" if np.isnan(values[bad]) else "infinite"
        raise ValueError(f"{matrix.place(*bad)} is {what}; every entry must be a finite number")
    _check_integers(given, matrix)
    return matrix


def is_graph(data: object) -> bool:
    """Whether this is a NetworkX graph, without importing NetworkX."""
    return hasattr(type(data), "adj") and hasattr(type(data), "is_directed")


def adjacency(graph: Any, *, weighted: bool = True) -> Matrix:
    """A graph's edges, each as its ``weight`` or else 1. Parallel edges add up."""
    number = {node: k for k, node in enumerate(graph)}
    if not number:
        raise ValueError("the graph has no nodes")
    edges = list(graph.edges(data="weight", default=1))
    for start, end, weight in edges:
        if not isinstance(weight, numbers.Real | np.bool_) or not math.isfinite(weight):
            raise ValueError(
                f'the edge from "{start}" to "{end}" has the weight {weight!r}, '
                "which is not a finite number"
            )
    places = tuple(np.array([number[edge[k]] for edge in edges], np.intp) for k in (0, 1))
    weights = np.array([edge[2] if weighted else 1 for edge in edges], np.float64)
    values = sparse.csr_array((weights, places), (len(number),) * 2)
    if not np.isfinite(values.data).all():
        raise ValueError("the weights of parallel edges add up to infinity; scale them down")
    if not graph.is_directed():
        return values + (sparse.triu(values, 1) + sparse.tril(values, -1)).T
    if weighted and (values != values.T).nnz:
        raise ValueError(
            "the graph is directed, and a similarity is the same both ways; "
            "pass data.to_undirected()"
        )
    return values


def as_similarity(data: MatrixLike) -> Labelled:
    """Check that ``data`` is also square and symmetric. Rounding-level asymmetry is averaged."""
    matrix = as_matrix(data)
    check_square(matrix)
    share, cell = asymmetry(matrix.values)
    if share > max(1e-12, 8 * matrix.eps):
        raise ValueError(describe_asymmetry(matrix, cell))
    return matrix._replace(values=symmetrised(matrix.values)) if share else matrix


def check_square(matrix: Labelled) -> None:
    n, m = matrix.values.shape
    if n != m:
        raise ValueError(
            f"a similarity must be square, and this matrix has {n} rows and {m} columns; "
            'a table of units and types needs seriate, with kind="table"'
        )


def is_symmetric(values: Matrix) -> bool:
    """Whether a matrix equals its transpose exactly. A sparse one has sorted indices."""
    if sparse.issparse(values):
        turned = values.tocsc()
        parts = ("indptr", "indices", "data")
        return all(np.array_equal(getattr(values, part), getattr(turned, part)) for part in parts)
    # Some rows at a time, because reading a whole transpose misses the cache at every entry.
    starts = range(0, len(values), 64)
    return all(np.array_equal(values[i : i + 64, i:], values[i:, i : i + 64].T) for i in starts)


def asymmetry(values: Matrix) -> tuple[float, tuple[int, int]]:
    """The largest ``|f[i, j] - f[j, i]|`` over the largest off-diagonal entry, and its cell."""
    if is_symmetric(values):
        return 0.0, (0, 0)
    difference = abs(values / 2 - values.T / 2)
    i, j = divmod(int(difference.argmax()), values.shape[1])
    low, high = off_diagonal_range(values)
    return float(difference[i, j] / max(-low, high)) * 2, (i, j)


def describe_asymmetry(matrix: Labelled, cell: tuple[int, int]) -> str:
    i, j = cell
    return (
        f"the matrix is not symmetric: {matrix.place(i, j)} is {matrix.values[i, j]:.15g} "
        f"but {matrix.place(j, i)} is {matrix.values[j, i]:.15g}"
    )


def symmetrised(values: Matrix) -> Matrix:
    mean = values / 2 + values.T / 2
    return _as_csr(mean) if sparse.issparse(mean) else mean


def off_diagonal_range(values: Matrix) -> tuple[float, float]:
    """The least and the greatest entry off the diagonal of a square matrix."""
    n = values.shape[0]
    if n == 1:
        return 0.0, 0.0
    if sparse.issparse(values):
        entries = values.data[values.indices != row_of_entries(values)]
        if len(entries) < n * (n - 1):
            entries = np.append(entries, 0.0)
    else:
        entries = values.reshape(-1)[1:].reshape(n - 1, n + 1)[:, :-1]
    return float(entries.min()), float(entries.max())


def row_of_entries(values: Matrix) -> Ints:
    """The row of each entry that a CSR matrix stores."""
    return np.repeat(np.arange(values.shape[0], dtype=values.indices.dtype), np.diff(values.indptr))


def densified(values: Matrix, reason: str) -> NDArray[np.float64]:
    """``values`` as an array, unless that would pass the limit."""
    if sparse.issparse(values):
        check_dense_size(values.shape[0], reason)
        values = values.toarray()
    return np.asarray(values)


def check_dense_size(n: int, reason: str) -> None:
    if n > MAX_DENSE_UNITS:
        raise ValueError(
            f"{n:,} units are past the limit of {MAX_DENSE_UNITS:,} for a dense matrix: {reason}"
        )


def as_vector(x: Any, name: str) -> NDArray[np.float64]:
    """Check that ``x`` is a row or a column of finite real numbers."""
    array = _as_array(list(x) if isinstance(x, range) else x)
    if array.size != max(array.shape, default=-1):
        raise ValueError(f"{name} must be a vector, and it has shape {array.shape}")
    return np.asarray(as_matrix(array.reshape(-1, 1)).values[:, 0])


def as_labels(labels: Iterable[object] | None, n: int) -> NDArray[np.object_] | None:
    if labels is None:
        return None
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise TypeError(f"labels must be a list with one name per unit, not {labels!r}")
    names = np.array([str(label) for label in labels], object)
    if len(names) != n:
        raise ValueError(f"there are {len(names)} labels for {n} units")
    return names


def as_integer(value: Any, name: str, low: int, high: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if value < low:
        raise ValueError(f"{name} must be at least {low}, not {value}")
    if value > high:
        raise ValueError(f"{name} must be at most {high:,}, not {value}")
    return int(value)


def as_choice(value: _Choice, name: str, choices: Sequence[object]) -> _Choice:
    if not (isinstance(value, str | bool | np.bool_ | None) and value in choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")
    return value


def as_tau(tau: Any) -> float | None:
    if tau is None:
        return None
    if isinstance(tau, bool) or not isinstance(tau, numbers.Real):
        raise TypeError(f"tau must be a number, or None for the automatic rule; got {tau!r}")
    if not 0 <= float(tau) < math.inf:
        raise ValueError(f"tau must be finite and not negative; got {tau!r}")
    return float(tau)


def _as_array(data: Any) -> NDArray[Any]:
    if isinstance(data, np.ma.MaskedArray):
        return np.asarray(np.ma.filled(data.astype(np.result_type(data.dtype, float)), np.nan))
    if not isinstance(data, list | tuple) and not hasattr(data, "__array__"):
        raise TypeError(
            "expected a matrix (a nested list, an array, a sparse matrix, a DataFrame or a "
            f"graph), got {type(data).__name__}"
        )
    try:
        array = np.asarray(data)
    except ValueError:
        lengths = [len(row) if hasattr(row, "__len__") else 1 for row in data]
        for i, length in enumerate(lengths):
            if length != lengths[0]:
                message = f"row {i} has {length} entries but row 0 has {lengths[0]}"
                raise ValueError(message) from None
        array = np.asarray(data, object)
    # One text cell makes NumPy turn the numbers into text too, which would hide the culprit.
    return np.asarray(data, object) if array.dtype.kind in "US" else array


def _as_csr(data: Any) -> Matrix:
    # Floats first: converting to CSR adds up duplicates, which overflows small integers.
    values = sparse.csr_array(data.astype(np.float64, copy=True) if data.format == "coo" else data)
    values = values.astype(np.float64, copy=False)
    if not values.has_canonical_format or not values.data.all():
        values = values.copy()
        values.sum_duplicates()
        values.eliminate_zeros()
    if max(values.nnz, *values.shape) < 2**31:  # what SciPy's graph routines and SuperLU take
        values.indices = values.indices.astype(np.int32, copy=False)
        values.indptr = values.indptr.astype(np.int32, copy=False)
    return values


def _check_integers(given: Any, matrix: Labelled) -> None:
    """Refuse integers that differ but become one float. Other rounding changes no ranking."""
    dtypes = getattr(given, "dtypes", [getattr(given, "dtype", np.dtype(object))])
    if all(getattr(dtype, "kind", "") == "f" for dtype in dtypes):
        return
    if not matrix.find(lambda values: abs(values) >= 2**53):
        return
    rows, columns = (abs(matrix.values) >= 2**53).nonzero()
    if sparse.issparse(given):
        exact = sparse.csr_array(given)[rows, columns].tolist()
    else:
        cells = given.astype(object) if hasattr(given, "astype") else given
        exact = [int(cell) for cell in np.asarray(cells, object)[rows, columns]]
    seen: dict[float, int] = {}
    for i, j, number in zip(rows, columns, exact, strict=True):
        if (other := seen.setdefault(float(number), number)) != number:
            raise ValueError(
                f"{matrix.place(i, j)}: past 2**53, floats cannot tell {number} from {other}; "
                "subtract the least entry from all, or pass their ranks"
            )


def _read_cells(matrix: Labelled) -> NDArray[np.float64]:
    for (i, j), cell in np.ndenumerate(matrix.values):
        if not isinstance(cell, numbers.Number | np.bool_) or isinstance(cell, complex):
            shown = f'the text "{cell}"' if isinstance(cell, str) else repr(cell)
            raise ValueError(f"{matrix.place(i, j)}: {shown} is not a real number")
    return np.asarray(matrix.values, np.float64)
