"""The orders of Fiedler vectors with equal entries, against brute force and closed forms."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import null_space

import pqser_widgets as pq
from pqser_widgets.eigenspace._arrangement import Arrangement
from pqser_widgets.eigenspace._ties import TiedOrders
from pqser_widgets.engine._directions import Cloud


def by_brute_force(points):
    """Try every permutation on every direction that d − 1 ties between the points single out."""
    n, d = points.shape
    normals = [p - q for p, q in itertools.combinations(points, 2)]
    spaces = (
        null_space(np.reshape(s, (-1, d)), 1e-9) for s in itertools.combinations(normals, d - 1)
    )
    vectors = np.unique([(points @ s[:, 0]).round(10) for s in spaces if s.shape[1] == 1], axis=0)
    orders = np.array(list(itertools.permutations(range(n))))
    steps = np.diff(vectors[:, orders], axis=2)
    return orders[((steps > -1e-8).all(axis=2) | (steps < 1e-8).all(axis=2)).any(axis=0)].tolist()


@pytest.mark.parametrize(
    ("G", "count"),
    [
        *zip(map(nx.cycle_graph, range(4, 11)), [16, 30, 60, 98, 176, 270, 460], strict=True),
        (nx.circular_ladder_graph(5), 11_200),
        (nx.circular_ladder_graph(6), 96_000),
        (nx.grid_2d_graph(3, 3), 976),
        (nx.grid_2d_graph(2, 3), 2 * 2**3),  # a simple value, with the units in three pairs
        (nx.complete_graph(6), math.factorial(6)),
    ],
)
def test_known_counts(G, count):
    space = pq.fiedler_space(G)
    orders = space.orders(ties=True)
    assert space.count(ties=True) == len(orders) == len(np.unique(orders, axis=0)) == count
    assert set(map(tuple, space.orders())) <= set(map(tuple, orders))


@pytest.mark.parametrize(
    "G",
    [
        nx.cycle_graph(5),
        nx.octahedral_graph(),
        nx.star_graph(4),
        nx.complete_bipartite_graph(3, 3),
        nx.disjoint_union_all([nx.path_graph(2), nx.path_graph(3), nx.path_graph(1)]),
    ],
)
def test_graphs_against_brute_force(G):
    space = pq.fiedler_space(G)
    expected = by_brute_force(space.basis)
    assert (space.count(ties=True), space.orders(ties=True).tolist()) == (len(expected), expected)


@pytest.mark.parametrize("dimension", [2, 3, 4])
@pytest.mark.parametrize("seed", range(4))
def test_degenerate_points_against_brute_force(dimension, seed):
    rng = np.random.default_rng(seed)
    grid = np.vstack([np.zeros(dimension), np.eye(dimension), rng.integers(-1, 3, (4, dimension))])
    distinct, place = np.unique(grid[:6], axis=0, return_inverse=True)
    points = distinct @ np.linalg.qr(rng.standard_normal((dimension, dimension)))[0]
    tied = TiedOrders(Cloud(points, place.ravel()), 1e-14, Arrangement(points, 1e-14).count)
    orders, directions = tied.listed()
    assert (tied.count, orders.tolist()) == (len(orders), by_brute_force(grid[:6]))
    heights = np.take_along_axis(directions @ points[place.ravel()].T, orders.astype(int), axis=1)
    assert np.diff(heights).min() > -1e-12


def test_a_count_too_large_to_list():
    # On a ring of odd n, each of the 2n boundaries ties (n − 1) / 2 pairs, and borders two sectors.
    space = pq.fiedler_space(nx.cycle_graph(201))
    assert space.count(ties=True) == 402 * (2**100 - 1)
    with pytest.raises(ValueError, match=r"≈ 10\^33 orders of 201 units are past the limit"):
        space.orders(ties=True)


def test_refusals(monkeypatch):
    monkeypatch.setattr("pqser_widgets.eigenspace._ties.MAX_COMPARISONS", 1000)
    with pytest.raises(ValueError, match="too many different ways"):
        pq.fiedler_space(nx.grid_2d_graph(6, 6)).count(ties=True)
    with pytest.raises(ValueError, match="ties"):
        pq.fiedler_space(nx.cycle_graph(5)).count(ties="yes")
