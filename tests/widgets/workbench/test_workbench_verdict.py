"""Every claim of the workbench's verdict, against brute force."""

import itertools
import re
from collections import Counter

import numpy as np
import pytest

import pqser_widgets as pq
from pqser_widgets.project._choices import Choices
from pqser_widgets.project._origin import origin_of
from pqser_widgets.project._outcome import work_out
from pqser_widgets.seriation._interface import judge, on_other_orders, on_perfection, state_of
from pqser_widgets.seriation.verdict._details import shuffled_conflicts
from pqser_widgets.widgets._shared._job import unannounced
from pqser_widgets.widgets.workbench._verdict import report_on


def verdict_on(data, **settings):
    return report_on(work_out(Choices.of(origin_of(data, "auto"), **settings), None, unannounced))


def said(data, **settings):
    return str(verdict_on(data, **settings))


def fit(F, orders):
    """The anti-Robinson events and the 2-SUM of each order."""
    n = orders.shape[1]
    R = F[orders[:, :, None], orders[:, None, :]]
    events = np.zeros(len(orders), int)
    for i, j, k in itertools.combinations(range(n), 3):
        events += (R[:, i, j] < R[:, i, k]).astype(int) + (R[:, j, k] < R[:, i, k])
    return events, (R * np.subtract.outer(range(n), range(n)) ** 2).sum(axis=(1, 2)).round(6)


def test_claims_hold_on_random_tables():
    rng, seen = np.random.default_rng(0), Counter()
    settings = [{}, {}, {"method": "ca"}, {"tau": 0.2}, {"translate": 0}, {"similarity": "jaccard"}]
    for trial in range(600):
        table = (rng.random((5, 7)) < rng.uniform(0.15, 0.6))[rng.integers(5, size=6)]
        table[0] = rng.random(7) < 0.3
        result = pq.seriate(table, **settings[trial % 6])
        state = state_of(result)
        verdict = judge(state, "never")
        grade, F, placed = verdict.perfection, result.similarity, np.flatnonzero(table.any(axis=1))
        if grade == "none":
            # In any three units, the two least alike pairs tie: there are clusters, and no line.
            for i, j, k in itertools.combinations(placed, 3):
                assert np.ptp(sorted([F[i, j], F[i, k], F[j, k]])[:2]) == 0
            continue
        text = f"{on_perfection(verdict, state)} Other orders: {on_other_orders(verdict, state)}"
        assert (grade == "perfect") == (fit(F, result.order[None])[0][0] == 0)
        perfect = (fit(F, np.array(list(itertools.permutations(placed))))[0] == 0).sum()
        held = {tuple(u for u in order if u in placed) for order in result.tree.permutations()}
        number = re.search(r"Other orders: \D*([\d,]+) orders", text)
        assert len(held) == (int(number[1].replace(",", "")) if number else 2)
        claims = {
            "no order is perfect": perfect == 0,
            "no other order is perfect": perfect == 2,
            "all perfect, and no other is": perfect == len(held),
            "equally good": len(set(zip(*fit(F, np.array(list(held))), strict=True))) == 1,
            "fit the data alike": len(set(zip(*fit(F, np.array(list(held))), strict=True))) == 1,
        }
        # Perfect orders are equally good even where their 2-SUMs differ.
        claims["equally good"] |= perfect == len(held) and grade == "perfect"
        for words, holds in claims.items():
            if words in text:
                seen[words] += 1
                assert holds, (table.astype(int), text)
    assert len(seen) == 5
    assert min(seen.values()) >= 5


def test_one_q_node_does_not_make_bornholm_perfect():
    verdict = verdict_on(pq.datasets.bornholm())
    assert verdict.headline == "Too few units to tell the order from chance"
    assert "no order is perfect" in verdict.explanation
    assert '"Grodbygard 324" (22)' in str(verdict)
    assert "has 35 conflicts, and a shuffled one about 110" in str(verdict)
    assert "as they came have fewer conflicts: 34" in str(verdict)
    assert "cannot tell early from late" in str(verdict)


def test_the_count_of_an_m_node_is_an_upper_bound():
    text = said(pq.testmatr("cycle", n=5))
    assert "at most 120 orders" in text
    assert "upper bound" in text
    assert "equally good" not in text


def test_orders_that_a_coarse_tolerance_merges_are_not_called_equal():
    assert "need not fit equally well" in said(pq.datasets.bornholm(), tau=0.05)


def test_the_input_is_mentioned_only_if_it_fits_better():
    assert "as they came" not in said(pq.datasets.simulated_counts())


def test_a_refined_order_is_not_credited_to_the_tree():
    assert "not among the tree's" in said(pq.datasets.bornholm(), refine=True)


def test_groups_and_unplaced_units_reach_the_headline():
    table = [[1, 0, 0], [1, 0, 0], [0, 1, 1], [0, 1, 0], [0, 0, 1], [0, 0, 0]]
    verdict = verdict_on(table, first=0)
    assert verdict.headline == (
        "Perfect order, within 2 separate groups, with 1 unit unplaced, but it may be chance"
    )
    assert "its own group only" in str(verdict)


@pytest.mark.parametrize(
    "data", [np.ones((4, 2)), np.zeros((4, 2)), np.eye(4), [[1, 2]], np.eye(2)[[0, 1, 0, 0, 1]]]
)
def test_data_that_say_nothing_are_not_called_perfect(data):
    assert said(data).startswith("No order.")


def test_an_order_too_large_to_check_says_so():
    table = pq.datasets.simulated_counts(5_001, 5)
    assert said(table, method="ca").startswith("Unchecked order.")


def test_the_scale_of_the_conflicts_is_their_mean_over_all_orders():
    F = pq.seriate(np.random.default_rng(0).random((6, 5)) < 0.5).similarity
    orders = np.array(list(itertools.permutations(range(6))))
    assert shuffled_conflicts(F) == pytest.approx(fit(F, orders)[0].mean())


def test_the_headline_tells_a_gradient_from_a_weak_one_and_from_noise():
    rng = np.random.default_rng(0)
    apart = np.subtract.outer(np.linspace(0, 1, 60), np.linspace(0, 1, 24))
    long_lived = rng.random((60, 24)) < 0.45 * np.exp(-((apart / 0.4) ** 2))
    tables = pq.datasets.simulated_graves(), long_lived, rng.random((40, 20)) < 0.25
    clear, weak, noise = map(verdict_on, tables)
    assert re.fullmatch(r"Clear order: about \d+ phases", clear.headline)
    assert weak.headline.startswith("Weak order")
    assert noise.headline == "The order cannot be told from chance"
    assert [clear.grade, weak.grade, noise.grade] == ["good", "fair", "poor"]
    assert not re.search("Spy|2-SUM|tau", f"{clear}{weak}{noise}")


def test_a_planted_mixed_deposit_is_named_first():
    table = pq.datasets.simulated_counts(30).sort_index()
    table.loc["Mixed"] = table.iloc[1] + table.iloc[-2]
    assert 'Worst fit: The finds of "Mixed"' in said(table)
