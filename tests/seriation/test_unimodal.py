"""``method="unimodal"``: its accuracy against planted orders, and the tables that it must take."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from seriation.planted import graves, rho, shuffled, untidy

import pqser_widgets as pq


def unimodal(data, **options):
    return pq.seriate(data, kind="table", method="unimodal", **options)


def counts(units=40, types=15, **options):
    return pq.datasets.simulated_counts(units, types, shuffle=False, **options)


def test_it_errs_less_than_correspondence_analysis():
    errors = {
        method: sum(1 - rho(graves(seed, method).order) for seed in range(3))
        for method in ("unimodal", "ca")
    }
    assert errors["unimodal"] < min(0.9 * errors["ca"], 3 * 0.025)


def test_smashed_pots_do_not_date_their_units():
    table, rng = counts(finds=40).to_numpy().copy(), np.random.default_rng(0)
    for unit in range(0, 40, 5):
        table[unit, rng.choice(np.flatnonzero(table[unit]))] += 300
    assert rho(unimodal(table).order) > 0.985


def test_a_foreign_pair_that_hangs_on_the_middle_does_not_fold_the_order():
    table = np.pad(counts().to_numpy(), ((0, 2), (0, 2)))
    table[40:, 15:], table[40, 7] = 60, 1
    by_model, by_ca = (pq.seriate(table, method=method).order for method in ("unimodal", "ca"))
    assert rho(by_model[by_model < 40]) > 0.99 > 0.8 > rho(by_ca[by_ca < 40])


@pytest.mark.parametrize("table", [untidy(), counts(finds=15), counts(finds=15) / 7])
def test_the_order_of_rows_and_columns_changes_nothing(table):
    one, other = unimodal(table), unimodal(shuffled(table))
    assert one.labels == other.labels
    assert one.tree.count() == other.tree.count()
    for member in "misfits", "lifespans", "stability":
        assert getattr(one, member)().equals(getattr(other, member)())
    assert one.phases().to_series().equals(other.phases().to_series())
    assert one.significance(19) == other.significance(19)


def test_sparse_input_and_the_scale_change_nothing():
    table = counts(finds=15).to_numpy()
    expected = unimodal(table).order.tolist()
    assert unimodal(sparse.coo_matrix(table)).order.tolist() == expected
    assert rho(np.argsort(expected)[unimodal(table * 1e-200).order]) > 0.999


def test_percentages_are_ordered_as_well_as_their_counts():
    table = counts()
    assert rho(unimodal(100 * table.div(table.sum(axis=1), axis=0)).order) > 0.99


def test_groups_copies_and_empty_rows():
    result = unimodal(untidy())
    first, second, lone, empty = result.tree.children
    assert [result.tree.kind, first.kind, second.kind] == ["P", "Q", "Q"]
    assert (len(first.labels), len(second.labels)) == (31, 20)
    assert (lone.label, empty.label, result.unplaced) == ("lone", "empty", ["empty"])
    tied = [set(child.labels) for child in first.children if child.kind == "P"]
    assert any({"a10", "copy"} <= labels for labels in tied)
    scores = result.scores
    assert scores[first.labels].is_monotonic_increasing
    assert scores.between(0, 1).sum() == 52
    assert np.isnan(scores["empty"])


@pytest.mark.parametrize("seed", range(6))
def test_a_perfect_table_gets_the_exact_tree(seed):
    rng = np.random.default_rng(seed)
    start, length = rng.integers(0, 12, 9), rng.integers(1, 6, 9)
    unit = np.repeat(np.arange(14), rng.integers(1, 7 if seed % 2 else 2, 14))
    unit = rng.permutation(unit)[:, None]
    table = ((unit >= start) & (unit < start + length)).astype(np.int64)
    result = unimodal(table)
    assert result.is_robinson
    assert result.tree.equivalent(pq.seriate(table, kind="table").tree)


def test_a_long_perfect_chain_comes_out_exactly():
    n = 200
    band = sparse.diags_array([1.0] * 3, offsets=[0, 1, 2], shape=(n, n + 2)).tocsr()
    mixed = np.random.default_rng(0).permutation(n)
    result = unimodal(band[mixed])
    assert result.tree.count() == 2
    assert (abs(np.diff(mixed[result.order])) == 1).all()


@pytest.mark.parametrize("seed", range(25))
def test_every_member_takes_any_tiny_table(seed):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 6, 2) + (seed % 5 == 0) * 6
    table = rng.integers(0, [2, 3, 1000][seed % 3], (n, m)) * (rng.random((n, m)) < 0.7)
    table[0, 0] = 1
    result, placed = unimodal(table), table.any(axis=1)
    assert sorted(result.order) == list(range(n))
    assert result.tree.admits(result.order)
    assert sorted(np.concatenate(result.phases().groups)) == np.flatnonzero(placed).tolist()
    assert result.misfits().sort_index().notna().tolist() == placed.tolist()
    assert result.lifespans().sort_index().between(0, 1).tolist() == table.any(axis=0).tolist()
    assert result.stability(20).sort_index()["low"].notna().tolist() == placed.tolist()
    assert result.ca().units[1].notna().tolist() == placed.tolist()
    assert 0 < result.significance(9) <= 1
    assert "unimodal" in repr(result)


def test_a_table_of_zeros_has_an_order_but_no_phases():
    result = unimodal(np.zeros((3, 2)))
    assert (result.unplaced, result.tree.count()) == ([0, 1, 2], 6)
    with pytest.raises(ValueError, match="phases needs finds"):
        result.phases()


@pytest.mark.parametrize("member", ["lifespans", "ca"])
def test_without_counts_the_error_says_why(member):
    with pytest.raises(ValueError, match=r"needs a table .* this is a similarity"):
        getattr(pq.seriate(np.ones((3, 3))), member)()
    with pytest.raises(ValueError, match="negative entries"):
        getattr(pq.seriate([[1, -1], [2, 1], [1, 3]], similarity="cosine"), member)()


def test_the_method_needs_counts():
    with pytest.raises(ValueError, match=r'the unimodal model needs a table.* method="latent"'):
        pq.seriate(np.ones((3, 3)), method="unimodal")
    with pytest.raises(ValueError, match=r'row "b".* negative .* the unimodal model needs counts'):
        unimodal(pd.DataFrame([[1, 2], [1, -2]], ["a", "b"]), similarity="dot")


def test_a_result_and_its_phases_can_be_pickled():
    phases = pickle.loads(pickle.dumps(graves().phases()))
    assert phases.tree == graves().phases().tree


@pytest.mark.parametrize("seed", range(3))
def test_two_sexes_that_share_few_types_are_not_put_one_after_the_other(seed):
    table = pq.datasets.simulated_counts(60, 24, seed=seed, shuffle=False).to_numpy().copy()
    grave, kind = np.ogrid[:60, :24]
    table[(kind % 4 > 0) & (kind % 2 == grave % 2)] //= 30
    assert rho(unimodal(table).order) > 0.98


def test_stray_finds_do_not_fold_a_long_sequence():
    table = pq.datasets.simulated_graves(100, 60, shuffle=False).to_numpy()
    table = table | (np.random.default_rng(0).random(table.shape) < 0.012)
    by_model, by_ca = (pq.seriate(table, method=method).order for method in ("unimodal", "ca"))
    assert 1 - rho(by_model) < 0.6 * (1 - rho(by_ca))


@pytest.mark.parametrize("table", [np.ones((6, 4)), np.c_[[2, 2, 2, 3, 1, 2]], np.ones((9, 1))])
def test_many_copies_form_the_same_groups_as_under_the_spectral_sort(table):
    result = pq.seriate(table, method="unimodal")
    assert any("Every pair of units is as alike" in note for note in result.notes)
    assert not any("disconnected" in note for note in result.notes)
