"""The spectral sort as the paper states it. Everything else in the package is built around this.

`spectrsort` takes the same five steps, but fast, and with no tolerance where none is needed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ._graph import distinct, getconcomp, lapl
from ._nodes import M, P, Q
from ._tree import PQTree, join, leaf
from ._types import Ints, MatrixLike
from ._validate import as_labels, as_similarity, as_tau, densified


def textbook_sort(
    F: MatrixLike,
    *,
    tau: float = 1e-8,
    labels: Iterable[object] | None = None,
    watch: Callable[..., object] = lambda units, **found: None,
) -> PQTree:
    """Sort a similarity matrix into a PQ-tree, by the paper's five steps. It is for reading.

    On large or badly scaled input no ``tau`` gives the right tree. Use `spectrsort` for real work.

    Parameters
    ----------
    F : matrix
        Square and symmetric. The diagonal is ignored.
    tau : float
        Eigenvalues, and entries of the Fiedler vector, are equal if they differ by less.
    labels : list, optional
        The units' names. A DataFrame's index is the default.
    watch : callable, optional
        Called after each step with the units in hand and, as keywords, what the step found.

    Examples
    --------
    >>> tree = pq.textbook_sort(pq.testmatr("robinson"))
    >>> tree.kind, tree.admits([3, 0, 6, 4, 9, 7, 5, 8, 1, 2])
    ('Q', True)
    """
    if as_tau(tau) is None:
        raise TypeError("textbook_sort needs a number for tau; spectrsort has the automatic rule")
    matrix = as_similarity(F)
    similarity = densified(matrix.values, "use spectrsort")
    names = as_labels(matrix.rows if labels is None else labels, len(similarity))

    def leaves(units: Ints) -> list[PQTree]:
        return [leaf(unit, None if names is None else names[unit]) for unit in units]

    def sort(units: Ints) -> PQTree:
        if len(units) == 1:
            return leaves(units)[0]

        # 1. Translate, so that the weakest links vanish.
        block = similarity[np.ix_(units, units)]
        off_diagonal = ~np.eye(len(units), dtype=bool)
        least = block[off_diagonal].min()
        block = (block - least) * off_diagonal
        watch(units, least=least, block=block)

        # 2. Components have nothing to do with each other, so they come in any order.
        # 3. That covers two units as well: translating took away their only link.
        components = getconcomp(block)
        watch(units, components=components)
        if len(components) > 1:
            return join(P, [sort(units[component]) for component in components])

        # 4. A multiple Fiedler value has many vectors, and they give different orders.
        values, vectors = np.linalg.eigh(lapl(block))
        watch(units, values=values)
        if values[2] - values[1] < tau:
            return join(M, leaves(units))

        # 5. The Fiedler vector gives the order, but for the groups in which its entries tie.
        fiedler = vectors[:, 1]
        _, groups = distinct(fiedler, tau)
        watch(units, fiedler=fiedler, groups=groups)
        if len(groups) == 1:
            return join(P, leaves(units))
        return join(Q if len(groups) > 2 else P, [sort(units[group]) for group in groups])

    try:
        return sort(np.arange(len(similarity)))
    except RecursionError:
        raise ValueError("the tree is too deep for a recursive sort; use spectrsort") from None
