import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pqser_widgets.seriation._about import agreement, read_column, trend

NAN = np.nan


def column(cells, **options):
    return read_column(pd.Series(cells, name="Date", **options))


def along(cells):
    return agreement(column(cells), np.arange(len(cells)))


@pytest.mark.parametrize(
    ("cells", "values", "rises_with_time"),
    [
        ([3, 1.5, NAN, np.inf], [3, 1.5, NAN, NAN], None),
        (pd.array([3, None], "Int64"), [3, NAN], None),
        ([Decimal("1.5"), 2, " 3 ", None], [1.5, 2, 3, NAN], None),
        (["1,200", "950", "n.d.", "?", ""], [1200, 950, NAN, NAN, NAN], None),
        (["1,200", "0,95", "−3"], [1.2, 0.95, -3], None),
        (["3450 ± 40", "3300+/-35", "ca. 3100", "3000?"], [3450, 3300, 3100, 3000], None),
        (["3450±40 BP", "2,900 cal BP", "2800"], [3450, 2900, 2800], False),
        (
            ["450-400 BC", "50 B.C. – A.D. 20", "120 CE", "AD 1250-75"],
            [-425, -15, 120, 1262.5],
            True,
        ),
        (["0-5 cm", "5-10 cm", "12cm"], [2.5, 7.5, 12], None),
        (["-450 to -400", "-300"], [-425, -300], None),
        (pd.to_timedelta(["36h", None]), [1.5, NAN], None),
    ],
)
def test_numbers_are_read_as_people_write_them(cells, values, rises_with_time):
    read = column(cells)
    assert (read.kind, read.rises_with_time, read.unread) == ("numbers", rises_with_time, ())
    np.testing.assert_array_equal(read.values, values)


@pytest.mark.parametrize(
    "cells",
    [
        pd.to_datetime(["2019-12-31", "2020-01-13", "2020-02-01"]),
        pd.date_range("2019-12-31 23:59:59", periods=3, freq="s", tz="UTC"),
        pd.period_range("2019-12", periods=3, freq="M"),
        [datetime.date(1066, 10, 14), datetime.date(1215, 6, 15), datetime.datetime(1215, 7, 1)],
        ["2019-12-31", "2020-01-13 08:00", "2020-01-13T09:00:00"],
        ["2019-12", "2020-01", "2020-02"],
        ["31.12.2019", "13.1.2020", "1.2.2020"],
        ["12/31/2019", "1/13/2020", "2/1/2020"],
    ],
)
def test_dates_rise_with_time(cells):
    read = column(cells)
    assert read.rises_with_time
    assert (np.diff(read.values) > 0).all()


@pytest.mark.parametrize(
    ("cells", "categories"),
    [
        (["m ", "f", "?", "m"], ("f", "m")),
        ([True, False], (False, True)),
        (["1", "2", "3", "3a", "10", "10"], ("1", "2", "3", "3a", "10")),
        (["400 BC", "2400 BP"], ("400 BC", "2400 BP")),
        (["sword", "none"], ("none", "sword")),
        (pd.Categorical([3, 1], categories=[3, 2, 1]), (3, 1)),
    ],
)
def test_anything_else_is_categories(cells, categories):
    read = column(cells)
    assert (read.kind, read.categories) == ("categories", categories)
    assert read.categories[int(read.values[0])] == getattr(cells[0], "strip", lambda: cells[0])()


def test_a_few_texts_among_many_numbers_are_passed_over_and_named():
    read = column([*map(str, range(12)), "modern"])
    assert (read.kind, read.unread) == ("numbers", ("modern",))
    assert agreement(read, np.arange(13))[1:3] == (1, 12)


@pytest.mark.parametrize("n", [12, 300])
def test_numbers_agree_by_spearman_without_the_gaps(n):
    rng = np.random.default_rng(n)
    order = rng.permutation(n)
    values = np.round(np.argsort(order) / n + rng.normal(size=n), 1)
    values[:2] = NAN
    known = values[order][~np.isnan(values[order])]
    found, back = (agreement(column(values), each) for each in (order, order[::-1]))
    expected = stats.spearmanr(known, np.arange(n - 2))
    assert found.value == pytest.approx(expected.statistic) == -back.value
    assert found.p_value == back.p_value == pytest.approx(expected.pvalue, abs=0.04)
    assert found.units == n - 2


def test_categories_that_stand_together_are_separated_whatever_their_sizes():
    assert along(list("bbbbbbbbbbbbaccc")).value == 1
    assert along(list("abababababababab")).value == 0
    assert 0.5 < along(list("aaaaaababbbbbb")).value < 1
    assert along(list("aaaaabbbbb")).beats_chance
    assert not along(list("aabb")).beats_chance


@pytest.mark.parametrize(("n", "kinds"), [(40, 2), (40, 15), (250, 5), (40, None)])
def test_a_random_column_agrees_little_and_seldom_beats_chance(n, kinds):
    rng = np.random.default_rng(1)
    draws = rng.integers(kinds, size=(100, n)).astype(str) if kinds else rng.random((100, n))
    found = [along(pd.Categorical(cells) if kinds else cells) for cells in draws]
    assert abs(np.mean([each.value for each in found])) < 0.08
    assert sum(each.beats_chance for each in found) <= 10


def test_ordered_categories_give_a_direction_and_others_do_not():
    periods = pd.Categorical(["late", "late", "early"], ["early", "late"], ordered=True)
    assert trend(column(periods), np.arange(3)) < 0 < trend(column([1, None, 2]), np.arange(3))
    with pytest.raises(ValueError, match='"Date" holds categories'):
        trend(column(["late", "late", "early"]), np.arange(3))
    with pytest.raises(ValueError, match="neither rises nor falls"):
        trend(column([1, 2, 1]), np.arange(3))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([None, "?", ""], "a value for 0 of the units"),
        ([1, 2, None], "a value for 2 of the units"),
        (["m", "m", "m"], "the same value"),
        (["a", "b", "c"], "another text for every unit"),
    ],
)
def test_a_column_that_cannot_be_compared_says_why(cells, message):
    with pytest.raises(ValueError, match=f'"Date" has {message}'):
        along(cells)
