"""The direction is the user's: by a unit or by a column, with their pairs obeyed within it."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

import pqser_widgets as pq

PITS = pq.datasets.simulated_counts(20)  # numbered in their true order
GRAVES = pq.datasets.simulated_graves()
NUMBER = pd.Series([int(name[-2:]) for name in PITS.index], PITS.index)


def trend(result):
    return spearmanr([int(name[-2:]) for name in result.labels], range(len(result.labels)))[0]


@pytest.mark.parametrize(
    ("table", "first", "pair"),
    [
        (GRAVES, "Grave 02", ("Grave 44", "Grave 40")),
        (GRAVES, "Grave 79", ("Grave 40", "Grave 44")),
        (PITS, "Pit 01", ("Pit 05", "Pit 04")),  # of which the finds leave no doubt
    ],
)
def test_a_pair_of_neighbours_is_obeyed_within_the_direction(table, first, pair):
    result = pq.seriate(table, method="unimodal", constraints=[pair]).orient(first=first)
    assert result.labels.index(first) < 8
    assert result.labels.index(pair[0]) < result.labels.index(pair[1])
    assert abs(trend(result)) > 0.95


def test_pairs_that_settle_the_direction_are_named_in_the_refusal():
    result = pq.seriate(PITS, method="unimodal", constraints=[("Pit 18", "Pit 03")])
    with pytest.raises(ValueError, match='"Pit 03" before "Pit 18"'):
        result.orient(first="Pit 01")


def test_intervals_and_phases_obey_the_pairs():
    table = pq.datasets.simulated_counts()
    result = pq.seriate(table, method="unimodal", constraints=[("Pit 22", "Pit 08")])
    for resample in "model", "finds":
        intervals = result.stability(10, resample=resample)
        assert intervals.loc["Pit 22", "high"] < intervals.loc["Pit 08", "low"]

    apart = pd.concat([PITS, PITS.add_prefix("other ").rename(index="Far {}".format)]).fillna(0)
    pairs = [("Pit 05", "Far Pit 10"), ("Far Pit 12", "Pit 15")]
    phase = pq.seriate(apart, method="unimodal", constraints=pairs).phases().to_series()
    assert all(phase[earlier] <= phase[later] for earlier, later in pairs)


@pytest.mark.parametrize(("ascending", "sign"), [(True, -1), (False, 1)])
def test_a_column_gives_the_direction_though_some_units_lack_it(ascending, sign):
    ages = (4000 - 25 * NUMBER).where(NUMBER % 3 > 0)
    result = pq.seriate(PITS.assign(Age=ages), about="Age").orient(by="Age", ascending=ascending)
    assert sign * trend(result) > 0.95
    known = result.about["Age"].dropna()
    assert result.about.index.tolist() == result.labels
    assert result.agreement("Age") == pytest.approx(spearmanr(known, range(len(known)))[0])


def test_dates_that_contradict_the_order_are_in_the_headline():
    dates = pd.Series(np.random.default_rng(1).permutation(20), PITS.index, name="Date")
    result = pq.seriate(PITS, about=dates)
    assert "contradict" not in repr(result)
    assert repr(result.orient(by="Date")).splitlines()[0].endswith("the dates contradict it")


def test_an_order_by_name():
    result, names = pq.seriate(PITS), sorted(PITS.index)
    assert result.with_order(labels=names).labels == names
    with pytest.raises(ValueError, match='repeats "Pit 01"'):
        result.with_order(labels=["Pit 01", *names[:-1]])
