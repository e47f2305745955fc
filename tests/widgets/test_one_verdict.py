"""The summary, the notes, the explorer and the workbench word one verdict."""

import numpy as np
import pytest
from front_end import send

import pqser_widgets as pq
from pqser_widgets.seriation._interface import METHODS, Weight, judge, sentence, state_of


def band(n):
    return sum(np.eye(n, n + 2, k) for k in range(3))


def horseshoe():
    """Finds on a ring of time, which the two models cut in different places."""
    rng, angle = np.random.default_rng(2), np.linspace(0, 2 * np.pi, 40, endpoint=False)
    return rng.poisson(20 * np.exp(3 * np.cos(angle[:, None] - angle[::2]) - 3))


COUNTS = pq.datasets.simulated_counts()
CASES = {
    "a long band": (band(2100), {"method": "ca"}, "Perfect order", "is perfect"),
    "all alike": (np.ones((6, 6)), {}, "No order", "There is no order"),
    "dot": (COUNTS, {"similarity": "dot"}, "Clear order", "tell apart"),
    "few": (pq.datasets.bornholm(), {"tau": 0.05}, "Too few units", "With so few units"),
    "noise": (np.random.default_rng(0).random((40, 20)) < 0.25, {}, "chance", "from chance"),
    "rival": (horseshoe(), {"method": "unimodal"}, "rival order", "rival order"),
}


@pytest.mark.parametrize("case", CASES)
def test_all_say_the_same(case):
    data, options, headline, summary = CASES[case]
    result = pq.seriate(data, **options)
    bench, explorer, state = pq.explore(result), pq.TreeExplorer(result), state_of(result)
    send(explorer, "verdict")
    assert headline in bench.verdict.split(". ")[0]
    assert summary in repr(result)
    alarms = [sentence(x, state) for x in judge(state).findings if x.weight == Weight.ALARM]
    assert explorer._words["doubts"] == alarms
    for alarm in alarms:
        assert (alarm in result.notes, alarm in repr(result), alarm in bench.verdict) == (True,) * 3
    assert ("distorts" in bench.verdict) == ("distorts" in repr(result))
    assert "exact ties" not in bench.verdict or "tau" not in options
    bench.close()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_works_in_every_widget_and_in_a_project(method, tmp_path):
    result = pq.seriate(pq.datasets.simulated_counts(12, 6), method=method)
    for make in pq.TreeExplorer, pq.MatrixView, pq.TolerancePanel, pq.FiedlerInspector:
        make(result).close()
    pq.explore(result).save(tmp_path / "saved.pqser")
    opened = pq.explore(tmp_path / "saved.pqser").result
    assert (opened.method, opened.labels) == (method, result.labels)
