"""Names for the array types that the kernel passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Labels: TypeAlias = NDArray[np.object_]

#: What a user may pass: a nested list, an array, a sparse matrix, a DataFrame or a NetworkX graph.
MatrixLike: TypeAlias = Any
#: What validation makes of it: a float64 array, or a float64 ``csr_array`` with sorted indices.
Matrix: TypeAlias = Any
