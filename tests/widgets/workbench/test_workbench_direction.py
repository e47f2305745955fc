"""The direction is the user's: pairs, files of pairs, and changes that take the early unit away."""

import numpy as np
import pandas as pd
import pytest
from widgets.workbench.clicks import (
    buttons,
    change,
    check_code,
    choose,
    click,
    mouse,
    press,
    try_pressing,
    upload,
)

import pqser_widgets as pq

PITS = pq.datasets.simulated_counts(16, 7)  # numbered in their true order
FAR = [("Pit 15", "Pit 02"), ("Pit 14", "Pit 03"), ("Pit 13", "Pit 01")]


def trend(bench):
    """Near 1 if the order runs forwards."""
    numbers = [int(label[-2:]) for label in bench.result.labels]
    return np.corrcoef(numbers, np.arange(len(numbers)))[0, 1]


@pytest.mark.parametrize("end", [0, -1])
def test_a_pair_of_neighbours_is_obeyed_within_the_direction(bench, end):
    graves = pq.datasets.simulated_graves()
    bench.load(graves, method="unimodal")
    bench.first = early = bench.result.labels[end]
    before = bench.result.labels
    later, earlier = before[20:22]
    click(bench, "add_pair", earlier=earlier, later=later)
    for pairs in 1, 0:
        labels = bench.result.labels
        assert np.corrcoef(list(map(labels.index, before)), range(len(labels)))[0, 1] > 0.95
        assert (bench.first, labels.index(earlier) < labels.index(later)) == (early, bool(pairs))
        check_code(bench, data=graves)
        click(bench, "remove_pairs")


def test_reverse_still_obeys_a_pair_of_neighbours(bench):
    graves = pq.datasets.simulated_graves()
    labels = pq.seriate(graves, method="unimodal").labels
    bench.load(graves, method="unimodal", constraints=[labels[20:22]])
    for _ in range(2):
        start = bench.result.labels[0]
        click(bench, "reverse")
        now = bench.result.labels
        assert now.index(start) > len(now) - 8
        assert now.index(labels[20]) < now.index(labels[21])
        check_code(bench, data=graves)


def test_pairs_that_settle_the_direction_otherwise_leave_the_choice_to_the_user(bench):
    bench.load(PITS, first="Pit 01", constraints=FAR)
    order = bench.order.tolist()
    with pytest.raises(ValueError, match='against your choice that "Pit 01" is early'):
        bench.method = "unimodal"
    assert "Which is right?" in try_pressing(bench, "Obey them")
    assert bench.order.tolist() == order
    press(bench, "My direction: remove these pairs")
    assert (bench.first, bench.constraints, trend(bench) > 0.9) == ("Pit 01", [], True)

    bench.undo()
    try_pressing(bench, "Obey them")
    press(bench, "These pairs: run the other way")
    assert (bench.first, bench.constraints, trend(bench) < -0.9) == (None, FAR, True)
    check_code(bench, data=PITS)
    assert "that the order runs as it does now" in mouse(bench, "reverse")
    click(bench, "remove_pairs")
    assert (bench.first, trend(bench) > 0.9) == ("Pit 01", True)


def test_pairs_that_turn_an_order_without_a_direction_say_so(bench):
    bench.load(PITS, method="unimodal")
    pairs = FAR if trend(bench) > 0 else [pair[::-1] for pair in FAR]
    bench.constraints = pairs
    click(bench, "level", level=0.8)
    assert "turned the whole order round" in bench._controls._state["findings"][0]["brief"]
    press(bench, "OK")
    assert "turned" not in bench.verdict


@pytest.mark.parametrize("early", ["Pit 01", "Pit 16"])
@pytest.mark.parametrize(("option", "value"), [("transpose", True), ("labels", False)])
def test_no_early_unit_is_invented(bench, early, option, value):
    upload(bench, "pits.csv", PITS)
    choose(bench, "first", early)
    order = bench.result.labels
    choose(bench, option, value)
    assert (bench.first, "Top" in buttons(bench)) == (None, True)
    assert "direction that you gave does not apply" in bench.verdict
    choose(bench, option, None if option == "labels" else False)
    assert (bench.first, bench.result.labels) == (early, order)
    assert "does not apply" not in bench.verdict


def test_a_number_names_no_early_unit_in_the_transposed_table(bench):
    bench.load(PITS.to_numpy(), first=1)
    choose(bench, "transpose", True)
    assert bench.first is None


@pytest.mark.parametrize(("early", "sign"), [("Pit 01", 1), ("Pit 16", -1)])
def test_the_direction_outlasts_the_early_unit(bench, tmp_path, early, sign):
    bench.load(PITS, first=early)
    click(bench, "leave_out", units=[early])
    bench.save(tmp_path / "work.pqser")
    bench.load(tmp_path / "work.pqser")
    for method in "ca", "unimodal":
        bench.method = method
        assert (bench.first, sign * trend(bench) > 0.9) == (None, True)
        assert "Early to late from the top" in bench.verdict
        check_code(bench)
    bench.reading = {}
    assert bench.first == early


def test_an_oriented_result_brings_the_unit_that_was_named(bench):
    bench.load(pq.seriate(PITS).orient("Pit 14"), method="ca")
    assert (bench.first, trend(bench) < -0.9) == ("Pit 14", True)


def test_a_reversal_is_no_move(bench):
    for early in "Pit 01", "Pit 16":
        bench.load(PITS, first=early)
        click(bench, "reverse")
        assert "takes back the direction" in change(bench)
        assert "method's order, reversed" in bench.verdict
        choose(bench, "method", "ca")
        assert "dropped" not in bench.verdict


def test_the_methods_order_comes_back_after_one_that_was_given(bench):
    own = pq.seriate(PITS, refine=True)
    given = own.with_order(np.roll(own.order, 5))
    bench.load(given)
    assert bench.code == "result = seriation"
    bench.order = None
    assert bench.order.tolist() == own.order.tolist()
    check_code(bench, seriation=given)


def test_the_line_of_python_can_be_run_twice(bench, monkeypatch):
    names = {"pq": pq, "result": pq.seriate(PITS)}
    monkeypatch.setattr("pqser_widgets.project._origin.variable_of", lambda *_: ("result", ""))
    bench.load(names["result"])
    click(bench, "reverse")
    for _ in range(2):
        exec(bench.code, names)
        assert names["new_result"].labels == bench.result.labels


def test_the_opposite_of_a_pair_replaces_it_and_says_so(bench):
    bench.load(PITS, constraints=[("Pit 03", "Pit 04")])
    click(bench, "add_pair", earlier="Pit 04", later="Pit 03")
    assert bench.constraints == [("Pit 04", "Pit 03")]
    assert 'replaces your opposite pair, "Pit 03" before "Pit 04"' in bench.verdict


def test_the_headings_of_a_file_of_pairs_say_which_is_earlier(bench):
    bench.load(PITS)
    earlier_first = "earlier,later|Early,Late|below,above|unit,cut by|Context,isCutBy|unit,later"
    earlier_first += "|unit,older than|älter,jünger|bottom,top|cut_by,cuts"
    later_first = "Late,Early|top,bottom|unit,cuts|above,below|unit,later than|unit,earlier"
    later_first += "|context,overlies|younger_unit,older_unit|SU,is above|unit,fills"
    for headings, lines in (earlier_first, "Pit 01,Pit 02"), (later_first, "Pit 02,Pit 01"):
        for heading in headings.split("|"):
            assert upload(bench, "pairs.csv", f"{heading}\n{lines}\n".encode(), "pairs") == ""
            assert bench.constraints == [("Pit 01", "Pit 02")], heading
            assert 'such as "Pit 01" before "Pit 02". By the headings' in bench.verdict
            bench.undo()


@pytest.mark.parametrize(
    ("start", "said"),
    [
        ("", "The first column was taken as the earlier unit"),
        ("from;to\n", '"from", "to", was taken as headings that leave the direction open'),
        ("Pitt 05;Pitt 06\n", 'Pairs with "Pitt 05", "Pitt 06", "Wall" were skipped'),
    ],
)
def test_a_file_of_pairs_says_how_it_was_read_and_can_be_swapped(bench, start, said):
    bench.load(PITS)
    upload(
        bench, "pairs.csv", f"{start}Pit 01;Wall\nWall;Pit 02\nPit 03;Pit 04\n".encode(), "pairs"
    )
    assert bench.constraints == [("Pit 01", "Pit 02"), ("Pit 03", "Pit 04")]
    assert said in bench.verdict
    press(bench, "Swap")
    assert bench.constraints == [("Pit 02", "Pit 01"), ("Pit 04", "Pit 03")]


@pytest.mark.parametrize(("answer", "sign"), [("Early", 1), ("Late", -1)])
def test_a_column_of_dates_gives_the_direction(bench, answer, sign):
    ages = pd.Series([3000 - 20 * int(name[-2:]) for name in PITS.index], PITS.index, name="Age")
    bench.load(PITS, about=ages.iloc[::2])
    choose(bench, "dates", "Age")
    press(bench, answer)
    for method in "ca", "unimodal":
        bench.method = method
        assert sign * trend(bench) > 0.9
        assert '.orient(by="Age"' in bench.code
        check_code(bench, data=PITS, about=ages.iloc[::2])
