"""The tolerance panel's numerics, against fresh sorts and plain eigendecompositions."""

import itertools

import numpy as np
import pytest
from scipy import linalg, sparse

import pqser_widgets as pq
from pqser_widgets.engine import _fiedler
from pqser_widgets.engine._settings import Settings
from pqser_widgets.kernel._tree import flat
from pqser_widgets.kernel._validate import as_similarity
from pqser_widgets.widgets.panel._stops import STOPS, nearest_stop
from pqser_widgets.widgets.panel._sweep import Sweep


def line(n, noise=0.0, seed=0):
    rng = np.random.default_rng(seed)
    x, extra = rng.random(n), noise * rng.random((n, n))
    return np.exp(-3 * abs(x[:, None] - x)) + extra + extra.T


def blocks(*sizes):
    return linalg.block_diag(*(line(size, seed=size) for size in sizes))


MATRICES = {
    "paper": lambda: pq.testmatr("robinson"),
    "cycle": lambda: pq.testmatr("cycle", n=6),
    "noisy": lambda: line(40, 0.2),
    "tiny": lambda: line(12) * 1e-6,
    "apart": lambda: blocks(5, 1, 7, 2),
    "two held": lambda: blocks(4, 5) + 0.5,
    "three held": lambda: blocks(4, 5, 3) + 0.5,
    "ones": lambda: np.ones((4, 4)),
}


def sweep_of(F):
    return Sweep(as_similarity(F).values)


def dense(F):
    return F.toarray() if sparse.issparse(F) else np.asarray(F, float)


def laplacian(F, translate):
    off = ~np.eye(len(F), dtype=bool)
    W = (F - translate * F[off].min()) * off
    return np.diag(W.sum(axis=1)) - W


def root_report(F, tau=None, translate=1.0):
    sweep = sweep_of(F)
    return sweep.report(sweep.sort(Settings(tau, translate)), 0)


def test_stops_print_exactly_and_are_found_again():
    assert (STOPS[0], STOPS[80], STOPS[-1]) == (1e-16, 1e-8, 1)
    assert [nearest_stop(10 ** (k / 10 - 16)) for k in range(161)] == list(range(161))
    assert (nearest_stop(0), nearest_stop(50)) == (0, 160)


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("translate", [1.0, 0.5])
def test_the_strip_is_what_a_fresh_sort_at_every_stop_gives(name, translate):
    F = MATRICES[name]()
    sweep, sorts = sweep_of(F), 0
    while not sweep.stretches(translate):
        sweep.scan(translate)
        sorts += 1
    trees = [pq.spectrsort(F, tau=tau, translate=translate) for tau in STOPS]
    automatic = pq.spectrsort(F, translate=translate)

    def same(a, b):
        return a.equivalent(b) and a.to_json().count("M") == b.to_json().count("M")

    changes = [k + 1 for k, pair in enumerate(itertools.pairwise(trees)) if not same(*pair)]
    stretches = sweep.stretches(translate)
    assert [each.first for each in stretches] == [0, *changes]
    assert [each.last + 1 for each in stretches] == [*changes, len(STOPS)]
    for each in stretches:
        tree = trees[each.last]
        assert (each.kind, each.automatic) == (tree.kind, same(tree, automatic))
        assert 10**each.digits == pytest.approx(float(tree.count()))
    assert sorts < 45


@pytest.mark.parametrize("name", MATRICES)
def test_every_step_is_true_of_its_block(name):
    F = dense(MATRICES[name]())
    sweep = sweep_of(MATRICES[name]())
    for tau, translate in itertools.product([None, 1e-16, 1e-8, 0.02, 0.2, 1.0], [1.0, 0.4]):
        result = sweep.sort(Settings(tau, translate))
        assert result.tree == pq.spectrsort(F, tau=tau, translate=translate)
        for node in np.flatnonzero(flat(result.tree).nodes.degree > 0):
            report = sweep.report(result, node)
            units = [int(unit) for unit in report.names]
            L = laplacian(F[np.ix_(units, units)], translate)
            values, error = np.linalg.eigvalsh(L), 1e-9 * F.max()
            assert report.values == pytest.approx(values[:8], abs=error)
            assert L @ report.vector == pytest.approx(values[1] * report.vector, abs=error)
            assert np.linalg.norm(report.vector) == pytest.approx(1)
            assert np.diff(report.vector).min() > -1e-9
            if tau and tau > 1e-12 and report.treatment in ("sorted", "flat"):
                cuts = np.flatnonzero(np.diff(report.vector) >= tau) + 1
                assert np.cumsum(report.groups)[:-1].tolist() == cuts.tolist()
            if tau and tau > 1e-12 and report.treatment not in ("small", "apart"):
                assert report.multiplicity == np.sum(values[1:8] - values[1] < tau)


def test_translation_moves_the_values_and_not_the_vector():
    F = line(20, 0.1) + 2
    least = F[~np.eye(20, dtype=bool)].min()
    full, half = root_report(F), root_report(F, translate=0.5)
    assert np.array_equal(full.vector, half.vector)
    assert half.values[1:] - full.values[1:] == pytest.approx([20 * least / 2] * 7)
    assert np.array_equal(full.untranslated, root_report(F, translate=0.0).values)


def test_the_graph_falls_apart_only_at_the_full_translation():
    F = blocks(4, 5, 3, 3) + 0.5
    held, apart = root_report(F, translate=0.99), root_report(F)
    assert (held.treatment, held.multiplicity) == ("multiple", 3)
    assert (apart.treatment, apart.groups.tolist()) == ("apart", [4, 5, 3, 3])


def test_a_block_is_solved_once(monkeypatch):
    sizes, solve = [], _fiedler.lowest_pairs
    monkeypatch.setattr(
        _fiedler, "lowest_pairs", lambda W, *rest: sizes.append(len(W)) or solve(W, *rest)
    )
    sweep = sweep_of(line(60, 0.2))
    for tau, translate in [(None, 1.0), (1e-8, 1.0), (1e-3, 0.3), (1.0, 0.0)]:
        sweep.report(sweep.sort(Settings(tau, translate)), 0)
    assert sizes.count(60) == 1


def test_proof_and_rounding_are_told_apart():
    assert root_report(line(15)).proved
    assert not root_report(line(15), tau=1e-8).proved
    assert not root_report(line(15, 0.5)).proved
    assert root_report(pq.testmatr("cycle", n=7), tau=0.0).blurred
    assert not root_report(line(15), tau=0.0).blurred


def test_the_picture_is_the_translated_matrix_in_the_trees_order():
    F = line(9, 0.1) + 1
    order = pq.spectrsort(F, translate=0.25).frontier()
    links = F[~np.eye(9, dtype=bool)]
    left = F[np.ix_(order, order)] - 0.25 * links.min()
    expected = np.minimum(left / (links.max() - 0.25 * links.min()), 1)
    picture = root_report(F, translate=0.25).picture
    assert (picture.levels - 1) / 254 == pytest.approx(expected, abs=0.002)


def test_a_reversed_tree_has_the_same_steps():
    sweep = sweep_of(linalg.block_diag(line(4), pq.testmatr("cycle", n=5), line(7, 1.0)))
    found = []
    for turned in (False, True):
        result = sweep.sort(Settings(), turned)
        steps = [sweep.report(result, node) for node in result.components]
        found.append({len(report.names): (report.treatment, report.proved) for report in steps})
    expected = {4: ("sorted", True), 5: ("multiple", False), 7: ("sorted", False)}
    assert found == [expected, expected]


def test_a_large_sparse_band_has_its_closed_form_spectrum_and_a_small_picture():
    n = 5000
    report = root_report(sparse.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1]))
    assert report.values == pytest.approx(2 - 2 * np.cos(np.pi * np.arange(8) / n), rel=1e-6)
    assert report.picture.levels.shape == (256, 256)
    assert not np.triu(report.picture.levels, 2).any()
    assert report.picture.levels.diagonal().all()


def test_an_interrupted_scan_starts_again(monkeypatch):
    sweep = sweep_of(line(8))
    with monkeypatch.context() as patch:
        patch.setattr(sweep, "_record", lambda _: (_ for _ in ()).throw(KeyboardInterrupt))
        with pytest.raises(KeyboardInterrupt):
            sweep.scan(1)
    for _ in STOPS:
        sweep.scan(1)
    assert sweep.stretches(1)
