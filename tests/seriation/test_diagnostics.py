"""Misfits, lifespans, the model's intervals, and the coordinates of correspondence analysis."""

import numpy as np
import pytest
from scipy import sparse
from seriation.planted import graves, untidy

import pqser_widgets as pq
from pqser_widgets.seriation._axes import leading_axes
from pqser_widgets.seriation._result import state_of
from pqser_widgets.seriation.verdict._details import longest_lived, worst_misfits


def test_a_mixed_deposit_is_the_worst_misfit_under_any_order():
    table = pq.datasets.simulated_graves(shuffle=False)
    table.loc["Mixed"] = table.iloc[15] | table.iloc[60]
    table.loc["Unique"], table["Crown"] = table.iloc[30], 0
    table.loc["Unique", "Crown"] = 1
    result = pq.seriate(table)
    misfits = result.misfits()
    assert misfits.index[0] == "Mixed"
    assert misfits["Unique"] == pytest.approx(misfits["Grave 31"], abs=0.1)
    assert misfits.is_monotonic_decreasing
    assert result.with_order(np.arange(82)).misfits().equals(misfits)
    assert worst_misfits(state_of(result).misfits)[0] == 80


def test_lifespans_are_those_planted():
    table = pq.datasets.simulated_graves(shuffle=False)
    grave = np.arange(80)
    table = table.assign(Knife=grave % 2, Half=1 * (grave < 40), Once=1 * (grave == 9), Never=0)
    result = pq.seriate(table)
    spans = result.lifespans()
    assert (spans.index[0], spans.index[-1]) == ("Knife", "Never")
    assert spans["Knife"] > 0.9
    assert spans["Half"] == pytest.approx(0.5, abs=0.08)
    assert spans["Once"] == 1 / 80
    assert longest_lived(state_of(result).lifespans)[0] == 60


@pytest.mark.parametrize("method", ["unimodal", "spectral"])
def test_the_models_intervals_hold_the_true_ranks_and_are_not_idly_wide(method):
    inside, widths = [], []
    for seed in range(3):
        for result in graves(seed, method), graves(seed, method).reversed():
            frame, order = result.stability(resample="model"), result.order
            true = order if order[0] < order[-1] else 79 - order
            inside += ((frame["low"] <= true) & (true <= frame["high"])).tolist()
            widths += (frame["high"] - frame["low"]).tolist()
    assert np.mean(inside) >= 0.92
    assert np.mean(widths) < 22


def test_intervals_stay_within_their_group():
    frame = pq.seriate(untidy(), method="unimodal").stability()
    assert frame["high"][:31].max() == 30
    assert frame["low"][31:51].min() == 31
    assert frame.loc["lone"].tolist() == [51, 51, 51, 1]
    assert frame.loc["empty", "placed"] == 0


def test_what_auto_resamples():
    counts = pq.datasets.simulated_counts(8, 5).astype(float)
    halves = counts.copy()
    halves.iloc[0, 0] += 0.5

    def chosen(table, resample="auto", **options):
        return pq.seriate(table, **options).stability(3, resample=resample).attrs["resample"]

    assert (chosen(counts), chosen(counts, method="unimodal")) == ("finds", "model")
    assert (chosen(halves), chosen(halves, "finds"), chosen(counts / 7)) == (
        "model",
        "finds",
        "model",
    )
    with pytest.raises(ValueError, match=r'does not hold counts.*resample="model"'):
        chosen(counts / 7, "finds")


def textbook_ca(table):
    P = table / table.sum()
    r, c = P.sum(axis=1), P.sum(axis=0)
    U, s, Vt = np.linalg.svd((P - np.outer(r, c)) / np.sqrt(np.outer(r, c)), full_matrices=False)
    return U * s / np.sqrt(r)[:, None], Vt.T * s / np.sqrt(c)[:, None], s**2 / (s**2).sum()


@pytest.mark.parametrize("shape", [(12, 7), (6, 15)])
def test_the_coordinates_are_those_of_a_plain_svd(shape):
    table = pq.datasets.simulated_counts(*shape)
    result = pq.seriate(table)
    found, (units, types, inertia) = result.ca(3), textbook_ca(table.to_numpy(float))
    sign = np.sign((found.units.to_numpy() * units[:, :3]).sum(axis=0))
    assert found.units.to_numpy() == pytest.approx(units[:, :3] * sign)
    assert found.types.to_numpy() == pytest.approx(types[:, :3] * sign)
    assert found.inertia.to_numpy() == pytest.approx(inertia[:3])
    assert found.units.index.equals(table.index)
    assert found.types.index.equals(table.columns)
    assert result.ca(99).inertia.sum() == pytest.approx(1)
    for turned in result, result.reversed():
        assert turned.ca().units[1][turned.labels[0]] < 0


def test_the_coordinates_of_a_disconnected_table():
    table = untidy()
    found = pq.seriate(table).ca(4)
    units, _, inertia = textbook_ca(table.iloc[:-1].loc[:, table.any()].to_numpy(float))
    assert found.inertia.to_numpy() == pytest.approx(inertia[:4])
    mine = found.units.iloc[:-1].to_numpy()
    assert mine @ mine.T == pytest.approx(units[:, :4] @ units[:, :4].T)
    assert found.units.loc["empty"].isna().all()


def test_the_axes_of_a_long_chain_have_their_closed_form():
    n = 3000  # units i hold types i and i + 1, which is a path of 2n + 1 nodes
    chain = sparse.diags_array([1.0, 1.0], offsets=[0, 1], shape=(n, n + 1)).tocsr()
    expected = np.cos(np.pi * np.array([1, 2]) / (2 * n)) ** 2
    assert 1 - leading_axes(chain, 2).inertia == pytest.approx(1 - expected, rel=1e-4)


def test_the_axes_of_large_rings_come_in_pairs():
    def ring(n):
        return sparse.diags_array([1.0] * 3, offsets=[0, 1, 1 - n], shape=(n, n))

    gaps = np.sin(np.pi / np.array([700, 700, 600, 600])) ** 2
    found = leading_axes(sparse.block_diag([ring(600), ring(700)], "csr"), 5).inertia
    assert 1 - found == pytest.approx([0, *gaps], rel=1e-6)


def test_a_large_table_with_fewer_axes_than_are_asked_for():
    small = np.array([[3.0, 1, 0], [1, 2, 1], [0, 1, 4]])
    found = leading_axes(sparse.csr_array(np.kron(small, np.ones((170, 170)))), 4)
    assert found.inertia / found.total == pytest.approx([*textbook_ca(small)[2][:2], 0, 0])
