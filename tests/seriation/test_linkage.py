"""Dendrograms in and out, and the cluster method, against SciPy and brute force."""

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

import pqser_widgets as pq
from pqser_widgets.seriation._linkage import linkage_along, tree_from_linkage
from pqser_widgets.seriation.methods import _cluster
from pqser_widgets.seriation.methods._cluster import cluster_sort


def distances(n, seed=0):
    return pdist(np.random.default_rng(seed).normal(size=(n, 3)))


def clusters(Z):
    nodes = hierarchy.to_tree(Z, rd=True)[1]
    return {frozenset(node.pre_order()): node.dist for node in nodes}


def nodes(tree):
    return {frozenset(tree.frontier().tolist())}.union(*map(nodes, tree.children))


@pytest.mark.parametrize("method", ["average", "single", "ward", "centroid"])
def test_a_dendrogram_becomes_its_clusters(method):
    Z, names = hierarchy.linkage(distances(20), method), [f"u{k}" for k in range(20)]
    tree = tree_from_linkage(Z.tolist(), names)
    assert nodes(tree) == set(clusters(Z))
    assert tree.count() == 2**19
    assert tree.labels == hierarchy.dendrogram(Z, labels=names, no_plot=True)["ivl"]
    assert pq.PQTree.from_json(tree.to_json()) == tree


def test_a_deep_dendrogram_needs_no_recursion():
    Z = hierarchy.linkage(np.arange(3000.0)[:, None] ** 2)
    assert np.array_equal(tree_from_linkage(Z).frontier(), hierarchy.leaves_list(Z))


@pytest.mark.parametrize(
    ("Z", "message"),
    [
        (np.ones((3, 3)), r"shape \(3, 3\)"),
        ([[0, 1, 1, 2], [1, 2, 2, 3]], "row 1 merges 1, which is merged already"),
        ([[0, 3, 1, 2], [1, 2, 2, 3]], "row 0 merges 3, which is no unit"),
        ([[0, 0.5, 1, 2]], "merges 0.5"),
        ([[0, 1, np.nan, 2]], "row 0 is NaN"),
        ({"ivl": []}, "not this dict"),
    ],
)
def test_what_is_no_linkage_is_refused(Z, message):
    with pytest.raises((ValueError, TypeError), match=message):
        tree_from_linkage(Z)


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("seed", range(12))
def test_any_order_gives_a_valid_linkage_of_mean_distances(store, seed):
    rng, n = np.random.default_rng(seed), 2 + 2 * seed
    F = squareform(rng.integers(-1, 4, n * (n - 1) // 2) * 0.25) + np.eye(n)
    order = rng.permutation(n)
    Z = linkage_along(store(F), order)
    assert hierarchy.is_valid_linkage(Z, throw=True)
    assert hierarchy.is_monotonic(Z)
    assert np.array_equal(hierarchy.leaves_list(Z), order)
    for node in hierarchy.to_tree(Z, rd=True)[1][n:]:
        mean = (1 - F)[np.ix_(node.left.pre_order(), node.right.pre_order())].mean()
        assert node.dist == pytest.approx(max(mean, node.left.dist, node.right.dist))


def test_the_nodes_of_the_tree_are_clusters_of_the_linkage():
    tree = pq.pnode([pq.qnode([0, 1, pq.pnode([2, 3, 4])]), 5, pq.pnode([6, 7])])
    for seed in range(10):
        order = tree.sample(seed)
        Z = linkage_along(-squareform(distances(8, seed)), order, tree)
        assert nodes(tree) <= set(clusters(Z))
        assert hierarchy.is_monotonic(Z)
        assert np.array_equal(hierarchy.leaves_list(Z), order)


def test_thousands_of_tied_units_can_be_drawn():
    Z = linkage_along(sparse.csr_array((3000, 3000)), np.arange(3000))
    assert hierarchy.dendrogram(Z, no_plot=True)["leaves"] == list(range(3000))


@pytest.mark.parametrize("scale", [1, 1e-300, 1e300])
def test_clustering_is_scipys_and_goes_back_to_scipy(scale):
    Z = hierarchy.linkage(distances(40), "average", optimal_ordering=True)
    F = -squareform(distances(40)) * scale
    tree = cluster_sort(F)
    assert np.array_equal(tree.frontier(), hierarchy.leaves_list(Z))
    back = linkage_along(F, tree.frontier(), tree)
    np.testing.assert_allclose(back / [1, 1, scale, 1], Z)


@pytest.mark.parametrize("seed", range(16))
def test_the_ordering_of_many_leaves_finds_the_shortest_path(monkeypatch, seed):
    monkeypatch.setattr(_cluster, "_SCIPY_UNITS", 1)
    D = squareform(distances(2 + seed // 2, seed))
    tree = cluster_sort(-D)
    orders = np.array(list(tree.permutations()))
    lengths = D[orders[:, :-1], orders[:, 1:]].sum(axis=1)
    assert lengths[0] == pytest.approx(lengths.min())


def test_twins_and_disconnected_groups_go_in_any_order():
    twins = np.array([[3, 3, 3, 1], [3, 3, 3, 1], [3, 3, 3, 1], [1, 1, 1, 3]]) / 10
    F = linalg.block_diag(twins, np.full((2, 2), 0.2), [[0.3]])
    expected = pq.pnode([pq.pnode([pq.pnode([0, 1, 2]), 3]), pq.pnode([4, 5]), 6])
    assert cluster_sort(F).equivalent(expected)
    assert cluster_sort(sparse.csr_array(F)).equivalent(expected)
    assert [cluster_sort(np.zeros((n, n))).count() for n in (1, 2, 3)] == [1, 2, 6]


def test_too_many_units_to_cluster_are_refused():
    with pytest.raises(ValueError, match="past the limit of 5,000 for clustering"):
        cluster_sort(sparse.eye_array(5001, format="csr"))
