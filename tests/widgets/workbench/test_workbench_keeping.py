"""Choices outlast the page and the file: drafts, corrected files and other sheets."""

import pytest
from front_end import messages_from
from widgets.workbench.clicks import check_code, choose, click, press, trouble, upload, workbook

import pqser_widgets as pq

PITS = pq.datasets.simulated_counts(16, 7).rename_axis("Pit")
OTHER = pq.datasets.bornholm()
PAIRS = [("Pit 02", "Pit 09"), ("Pit 05", "Pit 12")]


def work_on(bench):
    click(bench, "leave_out", units=["Pit 04", "Pit 07"], types=["Type 2"])
    choose(bench, "method", "ca")
    choose(bench, "first", "Pit 16")
    bench.constraints, bench.level = PAIRS, 0.8


def choices(bench):
    return bench.reading, bench.method, bench.first, bench.constraints, bench.level


def test_a_corrected_file_keeps_the_choices(bench):
    upload(bench, "site.xlsx", workbook(Other=OTHER, Finds=PITS))
    choose(bench, "sheet", "Finds")
    work_on(bench)
    before, corrected = choices(bench), PITS.iloc[::-1] + 1
    upload(bench, "site (2).xlsx", workbook(Finds=corrected, Other=OTHER))
    assert choices(bench) == before
    assert bench.result.table.to_numpy().min() == 1
    said = "the sheet, 3 left out, the method, the direction, 2 pairs, the level."
    assert f"Carried over: {said}\n" in bench.verdict
    assert not bench._controls._state["saved"]
    press(bench, "Start afresh")
    assert choices(bench) == ({"sheet": "Finds"}, "auto", None, [], 0.9)


def test_what_no_longer_applies_is_named(bench):
    upload(bench, "pits.csv", b"Site A\n\n" + PITS.to_csv().encode())
    choose(bench, "skip", 2)
    work_on(bench)
    bench.order = [*bench.order[:5], *bench.order[5:7][::-1], *bench.order[7:]]
    upload(bench, "pits.csv", PITS.drop(["Pit 04", "Pit 05", "Pit 16"]))
    assert bench.reading == {"drop_rows": ["Pit 07"], "drop": ["Type 2"]}
    assert (bench.first, bench.result.labels.index("Pit 15") < 3) == (None, True)
    assert (
        'No longer applies: leaving out "Pit 04", the setting of "Lines above the table", the '
        'early unit "Pit 16", 1 pair with "Pit 05", your moves.'
    ) in bench.verdict


def test_choices_wait_for_a_corrected_file_that_needs_help(bench):
    upload(bench, "pits.csv", PITS)
    work_on(bench)
    slip = PITS.astype(object)
    slip.loc["Pit 11", "Type 3"] = "1-2"
    upload(bench, "pits.csv", slip)
    assert '"1-2"' in trouble(bench)
    choose(bench, "drop_rows", ["Pit 11"])
    assert bench.reading["drop_rows"] == ["Pit 04", "Pit 07", "Pit 11"]
    assert choices(bench)[1:] == ("ca", "Pit 16", PAIRS, 0.8)


def test_other_data_start_afresh_and_say_how_to_get_the_work_back(bench):
    upload(bench, "pits.csv", PITS)
    work_on(bench)
    before = choices(bench)
    upload(bench, "pits.csv", OTHER)
    assert (choices(bench), bench.result.method) == (({}, "auto", None, [], 0.9), "unimodal")
    assert "Your work on pits.csv is not saved. Undo brings it back." in bench.verdict
    press(bench, "Undo")
    assert choices(bench) == before


def test_each_sheet_keeps_its_choices(bench):
    upload(bench, "site.xlsx", workbook(Finds=PITS, Other=OTHER, Again=PITS + 1))
    choose(bench, "sheet", "Finds")
    work_on(bench)
    before, result = choices(bench), bench.result
    choose(bench, "sheet", "Finds")
    assert bench.result is result
    choose(bench, "sheet", "Other")
    assert choices(bench) == ({"sheet": "Other"}, "auto", None, [], 0.9)
    choose(bench, "sheet", "Finds")
    assert (choices(bench), bench.result.labels) == (before, result.labels)
    choose(bench, "sheet", "Again")
    assert choices(bench) == (before[0] | {"sheet": "Again"}, *before[1:])


def test_naming_the_sheet_that_was_guessed_changes_nothing(bench):
    upload(bench, "site.xlsx", workbook(Empty=PITS.iloc[:0, :0], Finds=PITS))
    work_on(bench)
    result = bench.result
    choose(bench, "sheet", "Finds")
    assert bench.result is result


def drafted(bench):
    """What the page would keep, and the details with which it would send that back."""
    draft = bench._controls._draft
    with messages_from(bench._controls) as messages:
        click(bench, "draft_data", key=draft["dataKey"])
    ((_, (data,)),) = messages
    details = {"draft": {name: draft[name] for name in ("key", "fingerprint")}}
    return draft["title"], draft["choices"].encode() + bytes(data), details


@pytest.mark.parametrize("comes_back_to", [None, PITS, OTHER])
def test_a_draft_brings_the_work_back(bench, comes_back_to):
    bench.load(PITS)
    assert bench._controls._draft["choices"] is None
    work_on(bench)
    click(bench, "view", name="ca")
    bench.matrix.style = "battleship"
    title, content, details = drafted(bench)
    again = pq.explore(comes_back_to)
    is_known = again._controls._draft.get("fingerprint") == details["draft"]["fingerprint"]
    assert is_known == (comes_back_to is PITS)
    assert upload(again, title, content, **details) == ""
    assert (choices(again), again.result.labels) == (choices(bench), bench.result.labels)
    assert (again.matrix.style, again._controls._tabs["open"]) == ("battleship", "ca")
    check_code(again, data=PITS)
    draft = again._controls._draft
    assert (draft["supersedes"], bool(draft["choices"])) == (details["draft"]["key"], True)
    again.close()


def test_work_that_no_draft_can_hold_is_marked(bench, monkeypatch):
    bench.load(PITS)
    bench.similarity = lambda a, b: a @ b
    assert "function" in bench._controls._draft["refusal"]
    monkeypatch.setattr("pqser_widgets.project._draft._MOST_CELLS", 100)
    bench.similarity = "cosine"
    assert "too large" in bench._controls._draft["refusal"]
