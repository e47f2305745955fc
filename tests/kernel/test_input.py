"""What the kernel takes, what it refuses, and what it says."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from oracles import cycle
from scipy import sparse

import pqser_widgets as pq

F = pq.testmatr("robinson")
TAKERS = [pq.spectrsort, pq.pspectrsort, pq.lapl, pq.getconcomp, pq.fiedvecs, pq.fiedler_space]


def spoiled(value):
    matrix = F.astype(object if isinstance(value, str | None) else type(value))
    matrix[2, 7] = value
    return matrix


@pytest.mark.parametrize("function", TAKERS)
@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.ones((3, 4)), "square.*3 rows and 4 columns"),
        (spoiled(41.0), "not symmetric: row 2, column 7 is 41 but row 7, column 2 is 40"),
        (spoiled(41.0) * 1e-200, "not symmetric: row 2, column 7"),
        (sparse.csc_array(spoiled(41.0)), "not symmetric: row 2, column 7"),
        (spoiled(np.nan), "row 2, column 7 is NaN"),
        (sparse.coo_array(spoiled(np.inf)), "row 2, column 7 is infinite"),
        (spoiled(1j), "row 2, column 7: the matrix is complex"),
        (spoiled("1-2").tolist(), 'row 2, column 7: the text "1-2"'),
        (spoiled(None), "row 2, column 7: None"),
        (pd.DataFrame([[1, np.nan], [0, 1]], ["a", "b"], ["x", "y"]), 'row "a", column "y"'),
        ([], "empty"),
        (np.empty((0, 0)), "empty"),
        ([1, 2, 3], "2 dimensions"),
        ([[1, 2], [3]], "row 1 has 1 entries but row 0 has 2"),
    ],
)
def test_a_bad_matrix_is_named_with_its_place(function, matrix, message):
    with pytest.raises(ValueError, match=message):
        function(matrix)


@pytest.mark.parametrize("function", [pq.spectrsort, pq.pspectrsort])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("tau", value) for value in (-1, np.nan, np.inf, "auto", True)],
        *[("translate", value) for value in (2, -0.1, np.nan, "yes", None)],
        *[("labels", value) for value in (["a"], "abcdefghij")],
        ("lrg", "yes"),
        ("nlarge", 0),
        ("neig", 2.5),
        ("maxncomp", 0),
        ("n_jobs", 0),
        ("tolerance", 1),
    ],
)
def test_a_bad_option_is_named(function, name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        function(F, **{name: value})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pq.fiedvecs(F), "positive off the diagonal.*lapl"),
        (lambda: pq.fiedvecs(pq.lapl(F) + np.eye(10)), "row 0 sums to 1"),
        (lambda: pq.fiedvecs([[0]]), "single unit"),
        (lambda: pq.graphvisit(F, 10), "root must be at most 9"),
        (lambda: pq.distinct([1, np.nan]), "row 1.*NaN"),
        (lambda: pq.distinct(F), "x must be a vector"),
        (lambda: pq.testmatr("ring"), "kind must be one of 'robinson'"),
        (lambda: pq.testmatr("cycle", size=4), "takes n"),
        (lambda: pq.testmatr("blocks", blocks=10**6, size=10**6), "limit"),
        (lambda: pq.spectrsort("graves.csv"), "expected a matrix"),
        (lambda: pq.spectrsort(-cycle(30_000)), "limit of 20,000.*negative"),
        (lambda: pq.spectrsort(cycle(30_000), lrg=False), "limit of 20,000.*lrg=False"),
        (lambda: pq.fiedvecs(sparse.csr_array((30_000, 30_000))), "limit.*getconcomp"),
    ],
)
def test_other_refusals(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize("tau", [None, 1e-8])
@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_the_smallest_cases(store, tau):
    assert pq.spectrsort(store([[5]]), tau=tau) == pq.lnode(0)
    assert pq.spectrsort(store([[0, 3], [3, 0]]), tau=tau) == pq.pnode([0, 1])
    assert pq.spectrsort(store([[0, 3], [3, 0]]), tau=tau, translate=False) == pq.pnode([0, 1])
    assert pq.spectrsort(store(np.zeros((5, 5))), tau=tau) == pq.pnode(range(5))
    rows = [0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9]
    tree = pq.spectrsort(store(F[np.ix_(rows, rows)]), tau=tau)
    assert tree.equivalent(pq.qnode([4, 0, 7, 5, 10, 8, 6, 9, pq.pnode([1, 2]), 3]))


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        lambda F: pd.DataFrame(F).astype("Int64"),
        lambda F: pd.DataFrame(F).astype(pd.SparseDtype(float, 0)),
        *[lambda F, dtype=dtype: F.astype(dtype) for dtype in ("u1", "i2", "f2", "f4", ">f8")],
        *[getattr(sparse, f"{form}_array") for form in ("coo", "csc", "dia", "dok", "lil", "bsr")],
        sparse.csr_matrix,
    ],
)
def test_every_kind_of_matrix_gives_the_same_tree(convert):
    assert pq.spectrsort(convert(F)) == pq.spectrsort(F)


def test_booleans():
    assert pq.spectrsort(F > 0).equivalent(pq.spectrsort(1.0 * (F > 0)))


@pytest.mark.parametrize("function", [pq.spectrsort, pq.lapl, pq.getconcomp, pq.fiedler_space])
def test_input_is_never_changed(function):
    dense = np.minimum.outer(np.arange(1.0, 100), np.arange(1.0, 100))
    stored = sparse.csr_array(dense)
    for array in (dense, stored.data, stored.indices, stored.indptr):
        array.flags.writeable = False  # so that any write raises
    assert str(function(dense))
    assert str(function(stored))


def test_a_graph_is_its_weighted_adjacency_matrix_under_the_names_of_its_nodes():
    graph = nx.MultiGraph(
        [("c", "d"), ("a", "b", {"weight": 3}), ("b", "c"), ("b", "c"), ("a", "a")]
    )
    graph.add_node(("alone", 1))
    A = nx.to_numpy_array(graph)
    assert (pq.lapl(graph).toarray() == nx.laplacian_matrix(graph).toarray()).all()
    for sort in (pq.spectrsort, pq.pspectrsort, pq.textbook_sort):
        assert sort(graph).equivalent(sort(A))
        assert sort(graph).labels == sort(A, labels=graph).labels
    assert pq.spectrsort(graph.to_directed()) == pq.spectrsort(graph)
    assert pq.fiedler_space(nx.cycle_graph(5)).count() == 10


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph(), "no nodes"),
        (nx.DiGraph([(0, 1)]), r"directed.*to_undirected"),
        (nx.Graph([("a", "b", {"weight": "3"})]), 'from "a" to "b" has the weight'),
        (nx.MultiGraph([(0, 1, {"weight": 1e308})] * 2), "add up to infinity"),
    ],
)
def test_a_graph_that_is_no_similarity_is_refused(graph, message):
    with pytest.raises(ValueError, match=message):
        pq.spectrsort(graph)
