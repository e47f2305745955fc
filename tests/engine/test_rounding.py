"""Rounding must never decide an order."""

import numpy as np
import pandas as pd
import pytest
from oracles import band, path, random_robinson, robinson_orders, shuffled
from scipy import linalg, sparse, stats
from scipy.spatial.distance import cdist

import pqser_widgets as pq
from pqser_widgets.engine._record import Reason, Remark
from pqser_widgets.engine._settings import Settings
from pqser_widgets.engine._sort import has_perfect_order, recorded_sort

STORAGE = pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])


def noisy_chain(rng, n):
    """A similarity with a clear order but no perfect one, and with zeros."""
    F = np.triu(band(n, (3, 2, 1)[: n - 2]).toarray() * rng.uniform(0.4, 1.6, (n, n)), 1)
    F[0, 1] = F[1, 2] = F[2, 3] = 3
    F[0, 2] = F[1, 3] = 1
    F[0, 3] = 2.5  # so the first four units alone have no perfect order
    return F + F.T


def with_specks(rng, F, signs, share, size=4e-16):
    specks = rng.choice(signs, F.shape) * rng.integers(1, 4, F.shape) * size * F.max()
    specks = np.triu(specks * (rng.random(F.shape) < share) * (F == 0), 1)
    return F + specks + specks.T


@STORAGE
def test_two_paths_and_two_specks(store):
    F = linalg.block_diag(*[path(3).toarray()] * 2)
    F[1, [3, 4]] = F[[3, 4], 1] = 1e-16
    assert repr(pq.spectrsort(store(F))) == "P(Q(0 1 2) Q(3 4 5))"


@STORAGE
def test_a_speck_that_completes_a_perfect_order_counts(store):
    F = linalg.block_diag(*[path(3).toarray()] * 2, noisy_chain(np.random.default_rng(0), 8) * 1e30)
    F[2, 3] = F[3, 2] = 1e-16
    assert pq.spectrsort(store(F)).children[0] == pq.qnode(range(6))


@STORAGE
@pytest.mark.parametrize("signs", [[1], [-1], [-1, 1]])
@pytest.mark.parametrize("share", [0.002, 0.05, 1])
def test_specks_leave_the_tree_as_it_was(store, signs, share):
    rng = np.random.default_rng(0)
    for seed in range(8):
        sizes = rng.choice([6, 9, 20, 70], rng.integers(1, 6))
        loose = np.zeros((rng.integers(2),) * 2)
        clean = shuffled(linalg.block_diag(*(noisy_chain(rng, n) for n in sizes), loose), seed)[0]
        offset = rng.choice([0, 0, 7]) if store is np.asarray else 0
        F = with_specks(rng, clean, signs, share) + offset
        assert pq.spectrsort(store(F)) == pq.spectrsort(clean)


def test_a_site_that_is_perfect_but_for_specks_gets_its_exact_tree():
    rng = np.random.default_rng(1)
    for seed in range(30):
        sites = [random_robinson(rng, rng.integers(3, 12)) for _ in range(2)]
        clean = shuffled(linalg.block_diag(*sites, noisy_chain(rng, 6)), seed)[0]
        assert pq.spectrsort(with_specks(rng, clean, [-1, 1], 1)) == pq.spectrsort(clean)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_two_sites_by_the_textbook_formula(dtype):
    counts = linalg.block_diag(
        *(pq.datasets.simulated_counts(seed=seed, shuffle=False) for seed in (0, 1))
    )
    P = (100 * counts / counts.sum(axis=1, keepdims=True)).astype(dtype)
    F = 200 - abs(P[:, None] - P).sum(axis=2)
    assert F[:30, 30:].any()
    sites = pq.spectrsort(F).children
    assert [sorted(site.frontier()) for site in sites] == [[*range(30)], [*range(30, 60)]]
    assert all(np.corrcoef(site.frontier(), range(30))[0, 1] > 0.95 for site in sites)


def test_the_order_of_the_rows_decides_nothing_in_a_gaussian_kernel():
    rng = np.random.default_rng(0)
    for seed in range(120):
        points = rng.random((rng.integers(8, 60), 2)) * rng.choice([10, 20, 40])
        F = np.exp(-cdist(points, points, "sqeuclidean"))
        G, undo = shuffled(F, seed)
        tree, other = pq.spectrsort(F), pq.spectrsort(G)
        assert other.count() == tree.count()
        assert all(other.admits(undo[tree.sample(k)]) for k in range(3))


def uneven(seed, n=200, sigma=3, share=0.2):
    """Units whose strengths span many powers of ten, linked at random."""
    rng = np.random.default_rng(seed)
    strength, linked = rng.lognormal(0, sigma, n), np.triu(rng.random((n, n)) < share, 1)
    return np.outer(strength, strength) * (linked | linked.T)


def uneven_links(n):
    rng = np.random.default_rng(0)
    F = np.triu(rng.lognormal(0, 5, (n, n)) * (rng.random((n, n)) < 12 / n), 1)
    return F + F.T


def with_outlier(F, weight):
    F = np.pad(F, (0, 1))
    F[-1, [3, 20]] = F[[3, 20], -1] = weight
    return F


@STORAGE
@pytest.mark.parametrize(
    "make",
    [
        *(lambda seed=seed: uneven(seed) for seed in range(4)),
        lambda: uneven(2, sigma=4),
        lambda: uneven_links(400),
        lambda: uneven(3, n=25, share=0.4),
        lambda: uneven(0, n=400, share=0.05),
        lambda: with_outlier(noisy_chain(np.random.default_rng(0), 600), 1e-9),
        lambda: with_outlier(uneven(0, sigma=0.1, share=0.9), 1e-7),
    ],
)
def test_crowded_entries_of_the_fiedler_vector_keep_their_order(store, make):
    F = make()
    vector = linalg.eigh(np.diag(F.sum(axis=1)) - F, subset_by_index=(1, 1))[1][:, 0]
    tree = pq.spectrsort(store(F))
    assert abs(stats.spearmanr(np.argsort(tree.frontier()), vector).statistic) > 0.999
    G, undo = shuffled(F, 0)
    other = pq.spectrsort(store(G))
    assert other.count() == tree.count()
    assert other.admits(undo[tree.frontier()])


@pytest.mark.parametrize("seed", range(4))
def test_twins_stay_tied_among_crowded_entries_despite_their_last_digits(seed):
    units, rng = np.r_[:200, :30], np.random.default_rng(seed)
    F = uneven(seed)[np.ix_(units, units)]
    digits = np.triu(rng.integers(-2, 3, F.shape), 1) * np.finfo(float).eps
    tree = pq.spectrsort(F * (1 + digits + digits.T))
    exchanged = np.r_[200:230, 30:200, :30]
    assert tree.admits(exchanged[tree.frontier()])


@pytest.mark.parametrize("translate", [1, 0])
def test_parts_that_no_eigensolver_could_see_joined_are_sorted_apart(translate):
    rng = np.random.default_rng(0)
    F = linalg.block_diag(*(noisy_chain(rng, 30) for _ in range(3)))
    expected = pq.spectrsort(F)
    F[10, 40] = F[40, 10] = F[50, 70] = F[70, 50] = 2e-12
    record = recorded_sort(F, Settings(translate=translate))
    assert record.tree.equivalent(expected)
    assert record.at(0, 90) == (Reason.TOO_WEAK, Remark.WEAK | Remark.LOST)


def test_a_weak_link_is_still_a_link():
    rng = np.random.default_rng(0)
    F = linalg.block_diag(*(noisy_chain(rng, 30) for _ in range(3)))
    F[29, 30] = F[30, 29] = F[59, 60] = F[60, 59] = 1e-7
    record = recorded_sort(F, Settings())
    assert record.at(0, 90) == (Reason.COMPUTED, Remark.WEAK)
    assert np.corrcoef(record.tree.frontier(), range(90))[0, 1] > 0.99


@STORAGE
def test_the_exact_test_against_brute_force(store):
    rng = np.random.default_rng(0)
    found = set()
    for _ in range(100):
        F = np.triu(rng.choice([0, 0, 1e-17, 1, 2], (5, 5)), 1)
        F += F.T
        perfect = robinson_orders(F)
        found.add(bool(perfect))
        assert has_perfect_order(store(F)) == bool(perfect)
        assert not perfect or set(pq.spectrsort(store(F)).permutations()) == perfect
    assert found == {True, False}


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array, np.ndarray.tolist, pd.DataFrame])
def test_integers_that_floats_cannot_tell_apart_are_refused(store):
    F = pq.testmatr("robinson").astype(np.int64)
    with pytest.raises(ValueError, match=r"row .*column .*past 2\*\*53"):
        pq.spectrsort(store(F + 2**62))
    assert pq.spectrsort(store(F * (2**54 + 1))).equivalent(pq.spectrsort(F))
