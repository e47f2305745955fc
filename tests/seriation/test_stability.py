"""The bootstrap of ranks."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, sparse

import pqser_widgets as pq
from pqser_widgets.seriation._bootstrap import intervals, redraw_finds, redraw_types

simulated = pq.datasets.simulated_counts


def width(frame):
    return (frame["high"] - frame["low"]).mean()


def test_finds_are_multinomial_within_each_unit():
    table, rng = np.array([[30.0, 0, 10], [0, 0, 0], [1, 2, 5]]), np.random.default_rng(0)
    drawn = np.array([redraw_finds(table, rng) for _ in range(1000)])
    assert (drawn.sum(axis=2) == [40, 0, 8]).all()
    np.testing.assert_allclose(drawn.mean(axis=0), table, rtol=0.1)
    assert drawn[:, 0, 0].var() == pytest.approx(40 * 0.75 * 0.25, rel=0.15)


def test_types_are_drawn_with_replacement_from_those_that_occur():
    drawn = redraw_types(np.hstack([np.eye(500), np.zeros((500, 9))]), np.random.default_rng(0))
    assert drawn.sum(axis=0).tolist() == [1] * 500
    assert drawn.any(axis=1).mean() == pytest.approx(1 - 1 / np.e, abs=0.05)


def test_an_interval_encloses_its_level_and_skips_missing_ranks():
    ranks = np.column_stack([np.arange(101.0), np.full(101, np.nan), np.full(101, np.nan)])
    ranks[0, 1] = 7
    expected = [[5, 7, np.nan], [95, 7, np.nan], [1, 1 / 101, 0]]
    np.testing.assert_array_equal(intervals(ranks, 0.9), expected)


@pytest.mark.parametrize("method", ["spectral", "ca"])
def test_intervals_cover_the_true_rank_and_shrink_with_more_finds(method):
    few, many = (
        pq.seriate(simulated(finds=finds), method=method).orient("Pit 01").stability(60)
        for finds in (15, 2000)
    )
    truth = np.argsort(np.argsort(few.index))
    assert ((few["low"] <= truth) & (truth <= few["high"])).mean() >= 0.8
    assert width(many) < 1 < 2 < width(few) < 10  # unturned replicates would span the whole order


def test_units_with_the_same_finds_share_their_ranks():
    table = np.array([[9, 0], [9, 0], [9, 0], [5, 5], [1, 9]]) * 1000
    frame = pq.seriate(table).orient(first=4).stability(60)
    assert frame["low"].tolist() == [0, 1, 2, 2, 2]
    assert frame["high"].tolist() == [0, 1, 4, 4, 4]


def test_the_seed_decides_and_reversal_mirrors():
    result = pq.seriate(simulated(finds=20))
    frame = result.stability(20)
    assert frame.index.tolist() == result.labels
    assert frame.attrs == {"replicates": 20, "level": 0.95, "resample": "finds"}
    pd.testing.assert_frame_equal(frame, result.stability(20))
    assert not frame.equals(result.stability(20, seed=1))
    assert width(result.stability(20, level=0.5)) < width(frame)
    assert (29 - result.reversed().stability(20)["high"][::-1]).tolist() == frame["low"].tolist()


@pytest.mark.parametrize("options", [{}, {"method": "ca"}, {"refine": True}])
def test_presence_data_resample_types_in_either_storage(options):
    graves = pq.datasets.bornholm().to_numpy()
    frame = pq.seriate(graves, **options).stability(30)
    assert frame.attrs["resample"] == "types"
    assert 0.5 < frame["placed"].min() < 1
    stored = pq.seriate(sparse.csr_array(graves), **options).stability(30)
    assert stored["placed"].tolist() == frame["placed"].tolist()


def test_ranks_stay_within_a_group_and_an_unplaced_unit_has_none():
    block = simulated(6, 4, finds=20).to_numpy()
    frame = pq.seriate(linalg.block_diag(block, block, [[0]])).stability(20)
    assert frame["high"][:6].max() == 5
    assert frame["low"][6:].min() == 6
    np.testing.assert_array_equal(frame.loc[12], [12, np.nan, np.nan, 0])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (np.eye(3), {"resample": "types"}, "this is a similarity"),
        (simulated() / 7, {"resample": "finds"}, 'does not hold counts.*resample="types"'),
        (np.zeros((3, 2)), {}, "no finds"),
        (simulated(), {"n": 0}, "at least 1"),
        (simulated(), {"n": 10**9}, "at most"),
        (simulated(), {"level": 95}, "between 0 and 1"),
        (simulated(), {"resample": "rows"}, "resample must be one of"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(ValueError, match=message):
        pq.seriate(data).stability(**options)
