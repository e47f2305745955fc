"""The latent model, rings, clustering and `compare`, against planted orders."""

import itertools
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import cdist, pdist, squareform

import pqser_widgets as pq
from pqser_widgets.seriation._interface import judge, state_of


def mirrored(values):
    return np.triu(values, 1) + np.triu(values, 1).T


def planted(family, seed=0, n=90, ring=False):
    """A shuffled noisy similarity, and each unit's true rank."""
    rng = np.random.default_rng(seed)
    rank = rng.permutation(n)
    gap = abs(rank[:, None] - rank) / n
    gap = np.minimum(gap, 1 - gap) if ring else gap
    size = np.outer(*[rng.lognormal(0, 0.6, n)] * 2)
    if family == "correlations":
        signal = rng.standard_normal((150, n)) @ np.linalg.cholesky(np.exp(-gap / 0.12)).T
        return np.corrcoef(
            signal + rng.uniform(0.3, 1, n) * rng.normal(size=(150, n)), None, 0
        ), rank
    values = {
        "kernel": lambda: np.exp(-gap / 0.1) + rng.normal(0, 0.15, gap.shape),
        "contacts": lambda: rng.poisson(0.4 * size / (gap + 0.02)),
        "graph": lambda: rng.random(gap.shape) < 0.9 * np.exp(-gap / 0.07) + 0.01,
        "distances": lambda: -gap * rng.lognormal(0, 0.25, gap.shape),
    }
    return mirrored(values[family]().astype(float)), rank


def error(order, rank, ring=False):
    """A unit's mean distance from its true rank, as a share of all."""
    n, true = len(rank), rank[order]
    turns = range(n) if ring else [0]
    away = [abs((way + k) % n - np.arange(n)) for way in (true, n - 1 - true) for k in turns]
    return min((np.minimum(each, n - each) if ring else each).mean() for each in away) / n


def seriated(F, method="auto", **options):
    return pq.seriate(F, kind="similarity", method=method, **options)


def findings(result):
    return {finding.kind for finding in judge(state_of(result)).findings}


FAMILIES = ["kernel", "contacts", "graph", "distances", "correlations"]
each_family = pytest.mark.parametrize("family", FAMILIES)


@each_family
def test_a_line_is_found_and_its_intervals_hold_the_truth(family):
    F, rank = planted(family)
    result = seriated(F)
    assert result.method == "latent"
    assert error(result.order, rank) < min(0.025, error(seriated(F, "spectral").order, rank))
    result = result.orient(first=int(rank.argmin()))
    intervals = result.stability()
    assert (
        np.mean((intervals.low <= rank[result.order]) & (rank[result.order] <= intervals.high))
        > 0.85
    )
    pairs = itertools.pairwise(result.phases().groups)
    assert np.mean([np.mean(rank[a][:, None] < rank[b]) for a, b in pairs]) > 0.85
    assert result.significance(19) == 0.05
    assert not findings(result) & {"ring", "better order"}


def test_a_small_noisy_matrix_is_seldom_folded():
    errors = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        rank = rng.permutation(25)
        F = mirrored(rng.normal(1 - abs(rank[:, None] - rank) / 25, 0.25))
        errors.append(error(seriated(F).order, rank))
    assert sum(each > 0.1 for each in errors) <= 2


@each_family
def test_a_ring_is_found(family):
    F, rank = planted(family, ring=True)
    assert error(seriated(F, circular=True).order, rank, ring=True) < 0.03


def test_most_rings_are_pointed_out():
    rings = (planted(family, seed, ring=True)[0] for family in FAMILIES for seed in (0, 1))
    found = [judge(state_of(seriated(F, "spectral"))).of("ring") for F in rings]
    assert sum(bool(x) and x.advice == {"method": "latent", "circular": True} for x in found) >= 8


@each_family
def test_the_order_of_the_rows_and_their_storage_do_not_matter(family):
    F, _ = planted(family, n=40)
    mixed = np.random.default_rng(1).permutation(40)
    order = seriated(F).order
    assert mixed[seriated(F[np.ix_(mixed, mixed)]).order].tolist() == order.tolist()
    assert seriated(sparse.csr_array(F)).order.tolist() == order.tolist()


@pytest.mark.parametrize("n", [4, 5, 6, 11, 40])
def test_the_cycle_itself_is_found(n):
    order = seriated(pq.testmatr("cycle", n=n), circular=True).order
    assert set(np.diff(order) % n) in ({1}, {n - 1})


@pytest.mark.parametrize("seed", range(8))
def test_a_perfect_order_gives_the_exact_tree(seed):
    rng = np.random.default_rng(seed)
    ends = np.sort(rng.integers(0, 7, (2, 5)), axis=0)
    A = rng.permutation((ends[0] <= np.arange(6)[:, None]) & (np.arange(6)[:, None] <= ends[1]))
    F = 1.0 * A @ A.T
    result = seriated(F)
    perfect = {o for o in itertools.permutations(range(6)) if result.with_order(o).is_robinson}
    assert set(result.tree.permutations()) == perfect


@pytest.mark.parametrize("method", ["latent", "cluster"])
def test_groups_stay_apart_and_twins_together(method):
    first = abs(planted("kernel", n=30)[0]) + 2 * np.eye(30)
    first = first[np.ix_(*[np.r_[:30, 7]] * 2)]
    result = seriated(linalg.block_diag(first, 1 + np.eye(2), [[1]]), method)
    assert result.tree.kind == "P"
    assert sorted(len(child.frontier()) for child in result.tree.children) == [1, 2, 31]
    assert abs(result.labels.index(7) - result.labels.index(30)) == 1


def test_a_long_sparse_graph_is_ordered_without_a_dense_matrix(monkeypatch):
    n, rng = 4000, np.random.default_rng(0)
    one, unit = rng.integers(n - 30, size=8 * n), rng.permutation(n)
    other = np.where(
        rng.random(8 * n) < 0.02, rng.integers(n, size=8 * n), one + rng.integers(1, 31, 8 * n)
    )
    F = sparse.csr_array((np.ones(8 * n), (unit[one], unit[other])), (n, n))
    F = (F + F.T + sparse.csr_array((np.ones(n - 1), (unit[1:], unit[:-1])), (n, n))).sign()
    toarray = sparse.csr_array.toarray

    def only_if_small(matrix, *args, **options):
        assert matrix.shape != (n, n)
        return toarray(matrix, *args, **options)

    monkeypatch.setattr(sparse.csr_array, "toarray", only_if_small)
    assert error(seriated((F + F.T).sign()).order, unit.argsort()) < 0.005


def test_random_similarities_and_graphs_seldom_pass_for_ordered():
    rng, p = np.random.default_rng(0), []
    for seed in range(10):
        hubs = nx.to_numpy_array(nx.expected_degree_graph(2 + rng.lognormal(1, 1, 50), seed, False))
        for F in mirrored(rng.random((40, 40))), np.corrcoef(rng.normal(size=(40, 30))), hubs:
            p.append(seriated(F).significance(19))
    assert np.mean(np.array(p) <= 0.05) <= 0.1


@pytest.mark.parametrize("similarity", ["euclidean", "correlation"])
def test_measurements_pass_the_test_only_if_their_columns_go_together(similarity):
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(40, 60, 8))
    clusters = noise[0] + 2 * rng.normal(size=(3, 8))[np.arange(60) % 3]
    p = [pq.seriate(each, similarity=similarity).significance(19) for each in (clusters, *noise)]
    assert p[0] == 0.05
    assert p[1:].count(0.05) <= 5  # of 40, where 2 are expected


def test_a_row_without_spread_has_no_correlation():
    with pytest.raises(ValueError, match=r'one value throughout.*"1"'):
        pq.seriate([[1, 2, 3], [4, 4, 4], [3, 1, 2], [0, 5, 1]], similarity="correlation")


def test_the_default_points_to_a_better_order_in_the_analysts_words():
    F, _ = planted("contacts")
    result = seriated(F, "spectral")
    assert judge(state_of(result)).of("better order").advice == {"method": "latent"}
    assert not re.search(r"\b(time|finds|grave|early|phase)", f"{result} {result.phases()}")


def test_broad_factors_are_named_and_get_no_groups():
    rng = np.random.default_rng(0)
    gap = abs(np.arange(120)[:, None] - np.arange(120)) / 120
    data = rng.standard_normal((200, 120)) @ np.linalg.cholesky(np.exp(-gap / 0.1)).T
    data += rng.standard_normal((200, 2)) @ rng.normal(0, 2, (2, 120))
    bench = pq.explore(np.corrcoef(data, rowvar=False), method="auto")
    assert (bench.phases, "broad factors" in bench.verdict) == (None, True)
    bench.close()


@pytest.mark.parametrize("seed", range(4))
def test_clustering_is_scipys(seed):
    points = np.random.default_rng(seed).normal(size=(25, 3))
    Z = hierarchy.linkage(pdist(points), "average", optimal_ordering=True)
    for result in (
        pq.seriate(points, similarity="euclidean", method="cluster"),
        pq.seriate(squareform(pdist(points)), kind="dissimilarity", method="cluster"),
    ):
        assert result.order.tolist() == hierarchy.leaves_list(Z).tolist()
        assert result.tree.equivalent(pq.tree_from_linkage(Z))
        assert hierarchy.leaves_list(result.to_linkage()).tolist() == result.order.tolist()


def test_compare_measures_each_order_as_the_definitions_do():
    points = np.random.default_rng(0).normal(size=(9, 2))
    names, D = list("abcdefghi"), cdist(points, points)
    data, mine = pd.DataFrame(D, names, names), [3, 1, 2, 0, 8, 7, 6, 5, 4]
    orders = {"rows": mine, "names": [names[k] for k in mine]}
    table = pq.compare(data, orders, kind="dissimilarity")
    assert table.index.tolist() == ["spectral", "latent", "cluster", "rows", "names"]
    assert set(table.attrs["left_out"]) == {"ca", "unimodal"}
    D, places = D[np.ix_(mine, mine)], np.arange(9)
    auto = pq.seriate(data, kind="dissimilarity", method="auto").order
    triples = itertools.combinations(range(9), 3)
    expected = [
        ((D.max() - D) * (places[:, None] - places) ** 2).sum() / 2,
        sum(int(D[i, k] < D[i, j]) + int(D[i, k] < D[j, k]) for i, j, k in triples),
        D.diagonal(1).sum(),
        abs(np.corrcoef(np.argsort(mine), np.argsort(auto))[0, 1]),
    ]
    assert table.loc["rows"].tolist() == table.loc["names"].tolist() == pytest.approx(expected)
    with pytest.raises(ValueError, match=r"orders\['short'\].*lacks"):
        pq.compare(data, {"short": names[1:]}, kind="dissimilarity")


def test_a_ring_or_pairs_are_never_dropped_in_silence():
    with pytest.raises(ValueError, match="cannot put units on a ring"):
        seriated(np.eye(4), "spectral", circular=True)
    table = pq.compare(pq.datasets.simulated_counts(12), constraints=[("Pit 01", "Pit 09")])
    assert table.index.tolist() == ["unimodal"]
