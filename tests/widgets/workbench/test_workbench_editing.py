"""The loop of the work: select, leave out, move, state pairs, and undo."""

import io
import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from front_end import set_from_page
from widgets.workbench.clicks import (
    change,
    check_code,
    choose,
    click,
    download,
    mouse,
    press,
    upload,
)

import pqser_widgets as pq

TABLES = Path(__file__).parents[2] / "tables" / "samples"
PITS = pq.datasets.simulated_counts(16, 7)


def selected(bench):
    return bench._session.linked.selected_names


def pair_states(bench):
    return [line["state"] for line in bench._controls._pairs["lines"]]


def test_leaving_out_seriates_the_rest_and_keeps_the_view(bench):
    bench.load(PITS, first="Pit 01")
    bench.matrix.style, bench.matrix.conflicts, bench.matrix.window = "heatmap", True, (0, 8, 0, 4)
    click(bench, "select", units=["Pit 03", "Pit 09"], types=["Type 2"])
    click(bench, "leave_out", units=["Pit 09"], types=["Type 2"])
    rest = PITS.drop(index="Pit 09", columns="Type 2")
    assert bench.result.labels == pq.seriate(rest).orient("Pit 01").labels
    assert bench.reading == {"drop_rows": ["Pit 09"], "drop": ["Type 2"]}
    assert (bench.matrix.style, bench.matrix.conflicts) == ("heatmap", True)
    assert np.diff(bench.matrix.window)[::2].tolist() == [8, 4]
    assert selected(bench) == (["Pit 03"], [])
    assert change(bench).startswith('Left out "Pit 09", "Type 2". Fit ')
    check_code(bench, data=PITS)
    click(bench, "bring_back", bench.matrix, units=[0], types=[0])
    assert (bench.reading, selected(bench)) == ({}, (["Pit 03", "Pit 09"], ["Type 2"]))


@pytest.mark.parametrize(
    ("data", "settings"),
    [
        (PITS.to_numpy(), {}),
        (PITS.T, {"transpose": True}),
        (PITS.set_axis(pd.MultiIndex.from_product([["N", "S"], range(8)])), {}),
        (PITS.set_axis([*"aaabb", *"cdefghijklm"]).to_csv(), {}),
        (pq.testmatr("robinson"), {}),
        *((TABLES / name, {}) for name in ("long.csv", "totals.csv", "no_header.txt", "table.mat")),
    ],
)
def test_any_unit_and_any_type_can_be_left_out_and_brought_back(bench, data, settings):
    data = io.StringIO(data) if isinstance(data, str) else data
    bench.load(data, **settings)
    whole = bench.result.table.sort_index().sort_index(axis=1)
    is_table = bench.result.kind == "table"
    for unit, kind in zip(whole.index[:3], whole.columns[:3], strict=False):
        names = [" ".join(map(str, np.atleast_1d(label))) for label in (unit, kind)]
        click(bench, "select", units=names[:1], types=names[1:] * is_table)
        press(bench, "Leave out")
        rest = bench.result.table.sort_index().sort_index(axis=1)
        pd.testing.assert_frame_equal(rest, whole.drop(index=unit, columns=kind))
        check_code(bench, data=data)
        press(bench, "Bring back")
        assert bench.result.table.shape == whole.shape


def test_what_cannot_be_left_out_is_refused_with_the_reason(bench):
    bench.load(PITS.rename(index={"Pit 02": "Pit 01"}))
    result = bench.result
    bench.matrix.selection = [list(PITS.index).index("Pit 02")]
    assert '2 units are named "Pit 01"' in mouse(bench, "leave_out")
    bench.matrix.selection = range(16)
    assert "leave no units" in mouse(bench, "leave_out")
    assert bench.result is result


def test_a_change_by_mouse_does_not_flip_the_picture(bench):
    bench.load(PITS)
    click(bench, "reverse")
    start = bench.result.labels[0]
    for method in "ca", "unimodal", "spectral":
        choose(bench, "method", method)
        assert bench.result.labels.index(start) < 3
        check_code(bench, data=PITS)


def test_a_move_is_told_and_judged(bench):
    bench.load(PITS, first="Pit 01")
    order = bench.order.tolist()
    order.insert(9, order.pop(1))
    click(bench, "move", bench.matrix, order=order)
    assert bench.order.tolist() == order
    words, before, after = change(bench).replace(" → ", " Fit ").split(" Fit ")[:3]
    assert words == f'Moved "{PITS.index[order[9]]}" to place 10.'
    assert float(before[:4]) > float(after[:4])
    click(bench, "leave_out", types=["Type 1"])
    assert "Your moves were dropped" in bench.verdict
    press(bench, "Undo")
    assert (bench.order.tolist(), "dropped" in bench.verdict) == (order, False)


def test_pairs_are_checked_under_one_method_and_obeyed_under_another(bench):
    bench.load(PITS, first="Pit 01", constraints=[("Pit 01", "Pit 16"), ("Pit 02", "Pit 15")])
    earlier, later = bench.result.labels[7:9]
    click(bench, "select", units=[earlier, later])
    press(bench, f'"{later}" is earlier')
    assert bench.constraints[2] == (later, earlier)
    assert pair_states(bench) == ["broken", "holds", "holds"]
    assert "breaks 1 of your 3 pairs" in bench.verdict
    press(bench, "Obey them")
    assert bench.result.labels.index(later) < bench.result.labels.index(earlier)
    assert pair_states(bench) == ["holds"] * 3
    check_code(bench, data=PITS)
    click(bench, "remove_pairs", names=["Pit 01", "Pit 16"])
    assert bench.constraints == [("Pit 02", "Pit 15"), (later, earlier)]


def test_a_pair_outlasts_its_unit_and_still_links_the_others(bench):
    bench.load(PITS, method="unimodal", constraints=[("Pit 09", "Pit 05"), ("Pit 05", "Pit 08")])
    click(bench, "leave_out", units=["Pit 05"])
    assert pair_states(bench) == ["left out"] * 2
    assert 'constraints=[("Pit 09", "Pit 08")]' in bench.code
    check_code(bench, data=PITS)


def test_bad_pairs_are_refused_and_change_nothing(bench):
    bench.load(PITS, constraints=[("Pit 01", "Pit 02"), ("Pit 02", "Pit 03")])
    with pytest.raises(ValueError, match='no unit is labelled "Pit 99"'):
        bench.constraints = [("Pit 01", "Pit 99")]
    assert "cycle" in mouse(bench, "add_pair", earlier="Pit 03", later="Pit 01")
    for content, cause in {
        b"Pit 01,Pit 02,Pit 03\n": "two names",
        b"Pit 03,Pit 01\n": "cycle",
        b"a,b\nc,d\n": "no line names two units",
        b"": "empty",
    }.items():
        assert cause in upload(bench, "pairs.csv", content, "pairs")
    assert len(bench.constraints) == 2


@pytest.mark.parametrize("kept_ready", [20, 1])
def test_undo_and_redo_walk_through_every_change(bench, monkeypatch, kept_ready):
    monkeypatch.setattr("pqser_widgets.project._history._READY_STEPS", kept_ready)

    def state():
        phases = bench.phases and bench.phases.to_series().to_dict()
        return bench.code, bench.verdict, bench.constraints, bench.matrix.order.tolist(), phases

    bench.load(PITS)
    steps = [
        lambda: click(bench, "reverse"),
        lambda: click(bench, "leave_out", units=["Pit 04"]),
        lambda: setattr(bench, "level", 0.7),
        lambda: choose(bench, "first", "Pit 01"),
        lambda: setattr(bench, "order", np.roll(bench.order, 1)),
        lambda: click(bench, "add_pair", earlier="Pit 06", later="Pit 05"),
        lambda: choose(bench, "method", "unimodal"),
        lambda: bench.load(pq.testmatr("robinson")),
    ]
    states = [state()]
    for step in steps:
        step()
        bench.refine = False  # which changes nothing, and is no step
        assert state() != states[-1]
        states.append(state())
    for expected in [*states[-2::-1], states[0]]:
        bench.undo()
        assert state() == expected
    for expected in [*states[1:], states[-1]]:
        click(bench, "redo")
        assert state() == expected
    bench.undo()
    bench.level = 0.8
    bench.redo()
    assert bench.level == 0.8


def test_a_drag_of_the_level_is_one_step(bench):
    bench.load(PITS)
    for level in 0.85, 0.8, 0.7:
        click(bench, "level", level=level)
    assert bench.phases.to_series().equals(bench.result.phases(0.7).to_series())
    check_code(bench, data=PITS)
    with pytest.raises(ValueError, match="between 0 and 1"):
        bench.level = 90
    bench.undo()
    assert bench.level == 0.9
    for level in 0.8, 0.9:
        click(bench, "level", level=level)
    assert (bench._controls._state["undo"], change(bench)) == (None, "")


def test_one_selection_links_the_phases_the_matrix_and_the_scatter(bench):
    bench.load(pq.datasets.simulated_graves())
    click(bench, "view", name="ca")
    phases, scatter = bench.children[2:]
    click(bench, "select", phases, node=1)
    first = sorted(bench.phases.groups[0].tolist())
    assert bench.matrix.selection == scatter._selected["units"] == first
    last = sorted(bench.phases.groups[-1].tolist())
    click(bench, "select", scatter, units=last, types=[2])
    assert bench.matrix.selection == sorted(phases.subtree.frontier()) == last
    assert selected(bench)[1] == [pq.datasets.simulated_graves().columns[2]]


def test_the_list_of_units_has_the_figures_and_the_settings(bench):
    bench.load(PITS, method="unimodal", drop_rows="Pit 04", constraints=[("Pit 01", "Pit 16")])
    name, content = download(bench, "units")
    units, settings = pd.read_excel(
        io.BytesIO(content), None, index_col=0, engine="openpyxl"
    ).values()
    result, intervals = bench.result, bench.result.stability(resample="model")
    assert (name, list(units.index)) == ("Your_data-units.xlsx", result.labels)
    assert units["Rank"].tolist() == list(range(1, 16))
    assert (units.iloc[:, 1:3].to_numpy() == intervals[["low", "high"]].to_numpy() + 1).all()
    assert units["Phase"].tolist() == result.phases().to_series().tolist()
    assert np.allclose(units["Misfit"], result.misfits()[result.labels], atol=1e-3)
    said = settings["Value"][["Unit left out", "Pair", "Python"]]
    assert said.tolist() == ["Pit 04", "Pit 01 before Pit 16", bench.code]


@pytest.mark.parametrize("what", ["matrix", "ca"])
def test_a_figure_holds_no_selection(bench, what):
    bench.load(PITS)
    look = {"suffix": "png", "width": "column", "greys": True}
    plain = download(bench, what, **look)
    click(bench, "select", units=["Pit 03"], types=["Type 2"])
    assert download(bench, what, **look) == plain


def test_a_pair_that_the_finds_speak_against_is_named(bench):
    true = [("Pit 01", "Pit 16"), ("Pit 02", "Pit 15"), ("Pit 03", "Pit 14")]
    bench.load(PITS, method="unimodal", constraints=true)
    assert "speak against" not in bench.verdict
    bench.constraints = [*true, ("Pit 11", "Pit 06")]
    assert 'against 1 constraint: "Pit 11" before "Pit 06".' in bench.verdict
    assert pair_states(bench) == ["against the finds", "holds", "holds", "holds"]


@pytest.mark.parametrize("method", ["spectral", "unimodal"])
def test_a_pair_of_near_neighbours_is_not_said_to_give_the_direction(bench, method):
    graves = pq.datasets.simulated_graves()
    graves.loc["Twin"] = graves.loc["Grave 30"]
    labels = pq.seriate(graves).labels
    near = tuple(sorted(["Grave 30", "Twin"], key=labels.index))
    bench.load(graves, method=method, constraints=[near])
    assert "as your pairs say" not in bench.verdict
    briefs = " ".join(each["brief"] for each in bench._controls._state["findings"])
    assert ("direction open" if method == "unimodal" else "Which end is early") in briefs

    bench.first = bench.result.labels[0]
    assert "may run backwards" not in f"{bench.verdict} {bench.result}"
    bench.load(graves, method=method, constraints=[near, (labels[2], labels[-3])])
    assert "as your pairs say" in bench.verdict


def test_a_misspelt_name_in_a_file_of_pairs_stays_in_sight(bench):
    bench.load(PITS, first="Pit 01")
    upload(bench, "pairs.csv", b"Pit 01,Pit 09\nPitt 02,Pit 12\n", "pairs")
    click(bench, "level", level=0.8)
    assert 'skipped: the table has no such unit. Did you mean "Pit 02"?' in bench.verdict


def test_unsaved_work_is_marked(bench, tmp_path):
    bench.load(PITS)
    steps = [
        (lambda: click(bench, "reverse"), False),
        (lambda: download(bench, "project"), True),
        (lambda: setattr(bench, "level", 0.8), False),
        (lambda: bench.save(tmp_path / "work.pqser"), True),
    ]
    assert bench._controls._state["saved"]
    for step, saved in steps:
        step()
        assert bench._controls._state["saved"] == saved


def test_the_ca_export_follows_the_types_and_names_buttons(bench):
    bench.load(PITS)
    click(bench, "view", name="ca")
    scatter = bench.children[-1]
    for types, names in itertools.product([True, False], repeat=2):
        set_from_page(scatter, _shows={"types": types, "names": names})
        svg = download(bench, "ca", suffix="svg")[1]
        assert (b"Pit 0" in svg, b"Type " in svg) == (names, names and types)
