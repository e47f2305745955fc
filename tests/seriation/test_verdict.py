"""The test against chance, and what a result says about how far to trust it."""

from collections import Counter
from itertools import islice

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag
from seriation.planted import graves, noise, untidy

import pqser_widgets as pq
from pqser_widgets._text import Doubt
from pqser_widgets.seriation import _significance
from pqser_widgets.seriation._interface import judge, state_of
from pqser_widgets.seriation.methods.unimodal import _model


def support_of(result):
    return judge(state_of(result)).support


def test_a_gradient_gets_the_least_p_value():
    assert graves().significance(39) == 1 / 40
    assert pq.seriate(pq.datasets.simulated_counts()).significance(19) == 1 / 20


@pytest.mark.parametrize("kind", ["presence", "overdispersed"])
def test_p_values_of_random_tables_are_about_uniform(kind):
    def table(seed):
        rng = np.random.default_rng(seed)
        rates = rng.lognormal(0, 0.7, (30, 1)) * rng.lognormal(0, 0.7, 12)
        if kind == "presence":
            return 1 * (rng.random(rates.shape) < rates / (2 + rates))
        return rng.poisson(3 * rates * rng.lognormal(0, 1, rates.shape))

    p = np.array([pq.seriate(table(seed), method="ca").significance(9) for seed in range(60)])
    assert 0.42 < p.mean() < 0.7
    assert np.mean(p <= 0.1) <= 0.2


def test_trades_reach_every_table_with_the_same_totals_equally_often():
    unit, kind = sparse.coo_array([[1, 1, 0], [1, 0, 1], [0, 1, 0]]).coords
    finds = _significance._Finds(unit, kind, np.ones(5), (3, 3))
    tables = islice(_significance._traded(finds, np.random.default_rng(0)), 1000)
    seen = Counter(frozenset(zip(t.unit.tolist(), t.kind.tolist(), strict=True)) for t in tables)
    assert [len(cells) for cells in seen] == [5] * 5
    assert all(150 < times < 250 for times in seen.values())


def test_the_statistic_is_the_same_dense_and_sparse(monkeypatch):
    result = pq.seriate(noise(1))
    dense = result.significance(19)
    monkeypatch.setattr(_significance, "_SMALL", 0)
    assert result.significance(19) == dense


def test_the_summary_differs_between_a_gradient_noise_and_too_few_graves():
    clear, chance, few = graves(), pq.seriate(noise(0)), pq.seriate(pq.datasets.bornholm())
    assert [support_of(r).grade for r in (clear, chance, few)] == ["clear", "chance", "few"]
    assert f"about {len(clear.phases().groups)} phases, if the main gradient is time" in repr(clear)
    assert "The order cannot be told from chance" in chance._repr_html_()
    assert "so few units" in repr(few)
    assert min(chance.significance(), few.significance()) > 0.05
    assert not any("2 orders" in repr(result) for result in (clear, chance, few))
    right = np.mean(np.subtract.outer(clear.order, clear.order)[np.triu_indices(80, 1)] < 0)
    assert support_of(clear).agreement == pytest.approx(max(right, 1 - right), abs=0.02)


@pytest.mark.parametrize("seed", [0, 2])
def test_two_clusters_are_no_clear_order_but_a_short_gradient_is(seed):
    rng, blocks = np.random.default_rng(seed), np.kron(np.eye(2), np.ones((20, 10)))
    for table in rng.poisson(1 + 8 * blocks), rng.random(blocks.shape) < 0.05 + 0.45 * blocks:
        assert support_of(pq.seriate(table)).grade == "weak"
    fading = np.linspace([1] * 10 + [4] * 10, [4] * 10 + [1] * 10, 40)
    assert support_of(pq.seriate(rng.poisson(fading), method="ca")).grade == "clear"


def test_disconnected_groups_do_not_add_up_their_phases():
    result = pq.seriate(untidy(), method="unimodal")
    assert f"about {result.phases().to_series()[:31].max()} phases in the largest" in repr(result)


def test_the_count_of_a_similaritys_orders_is_not_offered_as_certainty():
    assert "counts ties, not certainty" in repr(pq.seriate(pq.testmatr("bucky")))


def test_a_clearly_worse_order_gets_advice_that_works():
    table = pq.datasets.simulated_counts(40, 15)
    (note,) = (n for n in pq.seriate(table, similarity="dot").notes if "better supported" in n)
    assert isinstance(note, Doubt)
    assert f"about {len(pq.seriate(table, method='unimodal').phases().groups)} phases" in note
    assert "Along this order, the data tell" in repr(pq.seriate(table, similarity="dot"))
    assert note.advice == ({"method": "unimodal"},)
    for options in {"similarity": "dot", **note.advice[0]}, {"method": "ca"}:
        assert not any("better supported" in n for n in pq.seriate(table, **options).notes)


def test_the_model_is_fitted_once_when_first_needed_and_not_for_a_large_table(monkeypatch):
    fits, model = [], _model.fit
    monkeypatch.setattr(_model, "fit", lambda *given: fits.append(1) or model(*given))
    result = pq.seriate(pq.datasets.simulated_graves(20, 15))
    assert judge(state_of(result), "never").findings
    assert not fits
    repr(result), result.reversed().phases(), result.misfits(), result.stability(resample="model")
    assert len(fits) == 1
    large = pq.seriate(pq.datasets.simulated_graves(2001, 15), method="ca")
    assert "ask for phases() and significance()" in repr(large)
    assert len(fits) == 1


def test_a_disconnected_unit_does_not_make_noise_pass_for_an_order():
    rng = np.random.default_rng(0)
    counts = rng.poisson(3 * rng.lognormal(0, 0.8, (40, 15)))
    result = pq.seriate(block_diag(counts, [[3, 1], [2, 2], [1, 5]]), method="ca")
    assert result.significance(19) == 1 / 20
    assert "The order in the largest group cannot be told from chance" in repr(result)
