"""The workbench: its links, its controls, its files, and the line of Python that it shows."""

import asyncio
import io
import threading
from pathlib import Path

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from pictures import patches
from widgets.workbench.clicks import (
    buttons,
    by_mouse,
    check_code,
    choose,
    click,
    download,
    field,
    mouse,
    press,
    tabs,
    trouble,
    upload,
)

import pqser_widgets as pq
from pqser_widgets.plots._interface import PALETTE
from pqser_widgets.project._origin import EXAMPLES

TABLES = Path(__file__).parents[2] / "tables" / "samples"
BORNHOLM = pq.datasets.bornholm()
COUNTS = pq.datasets.simulated_counts(12, 6)


def test_without_data_there_is_nothing_to_set(bench):
    assert [bench.result, bench.explorer, bench.panel, bench.inspector, bench.matrix] == [None] * 5
    assert repr(bench) == "Workbench(no data yet)"
    with pytest.raises(ValueError, match="no data yet"):
        bench.method = "ca"


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_each_example_has_its_code(bench, number):
    click(bench, "example", number=number)
    check_code(bench)


def test_the_code_follows_every_change(bench):
    bench.load(COUNTS)
    steps = [
        lambda: setattr(bench, "similarity", "cosine"),
        bench.explorer.reverse,
        lambda: setattr(bench, "first", "Pit 01"),
        lambda: setattr(bench.panel, "tau", 0.05),
        lambda: bench.explorer.shuffle(1),
        lambda: choose(bench, "first", "Pit 12"),
        lambda: choose(bench, "method", "ca"),
        lambda: choose(bench, "refine", True),
        lambda: setattr(bench.panel, "translate", 0.5),
        lambda: setattr(bench.matrix, "order", np.arange(12)),
        lambda: click(bench, "undo"),
    ]
    for step in steps:
        earlier = bench.code
        step()
        assert bench.code != earlier
        check_code(bench, data=COUNTS)


def test_a_seriation_is_shown_as_it_is_and_can_be_changed(bench):
    given = pq.seriate(COUNTS, method="ca").orient("Pit 12")
    bench.load(given)
    assert (bench.result.labels, bench.method, bench.first) == (given.labels, "ca", given.labels[0])
    check_code(bench, seriation=given)
    bench.method = "spectral"
    assert bench.result.labels == pq.seriate(COUNTS).orient("Pit 12").labels
    check_code(bench, seriation=given)
    bench.first = None
    check_code(bench, seriation=given)


def test_a_function_and_awkward_labels_reach_the_code(bench):
    table = COUNTS.rename(index={"Pit 01": "a\"b'\\ <i>$"})

    def shared(a, b):
        return np.minimum(a, b).sum()

    bench.load(table, similarity=shared, first="a\"b'\\ <i>$")
    check_code(bench, data=table, similarity=shared)


def test_selections_are_linked_both_ways(bench):
    bench.load(BORNHOLM, tau=0.05)
    node = next(k for k in range(1, 12) if pq.pqtreegetnode(bench.result.tree, k).kind != "leaf")
    bench.explorer.selected = node
    units = sorted(bench.explorer.subtree.frontier())
    assert bench.matrix.selection == units
    bench.first = bench.result.labels[-1]
    assert sorted(bench.explorer.subtree.frontier()) == bench.matrix.selection == units
    bench.matrix.selection = [7]
    assert bench.explorer.subtree.unit == 7
    bench.matrix.selection = [0, 10]
    assert bench.explorer.selected is None


def test_the_panels_settings_apply_everywhere(bench):
    bench.load(BORNHOLM)
    panel, inspector = bench.panel, bench.inspector
    panel.tau = 50.0
    expected = pq.seriate(BORNHOLM, tau=50.0).tree
    assert bench.tau == 50.0
    assert bench.result.tree == bench.explorer.tree == expected
    assert inspector.multiplicity == 10
    bench.tau = None
    assert (panel.tau, inspector.multiplicity) == (None, 1)


def test_the_panel_follows_the_selected_component(bench):
    bench.load(pq.testmatr("blocks", blocks=3, size=4, seed=0))
    panel = bench.panel
    for component, node in enumerate([1, 6, 11]):
        bench.explorer.selected = node
        assert panel.component == component


def test_an_eigenspace_order_reorders_the_matrix(bench):
    bench.load(pq.testmatr("cycle", n=5))
    for order in bench.inspector.orders[::-1]:
        bench.inspector.order = order
        assert bench.matrix.order.tolist() == bench.explorer.order.tolist() == order.tolist()


def test_the_order_of_a_deeper_block_moves_that_block_alone(bench):
    F = np.zeros((8, 8))
    F[:5, :5], F[5:, 5:] = pq.testmatr("cycle", n=5), [[0, 2, 1], [2, 0, 2], [1, 2, 0]]
    bench.load(F)
    before = bench.order
    bench.inspector.node = bench.inspector.nodes[0]
    assert bench.order.tolist() == before.tolist()
    bench.inspector.order = [2, 1, 3, 0, 4]
    assert bench.order[before < 5].tolist() == [2, 1, 3, 0, 4]
    assert bench.order[before >= 5].tolist() == before[before >= 5].tolist()


def test_a_direction_lasts_until_the_user_contradicts_it(bench):
    bench.load(COUNTS, first="Pit 12")
    bench.method = "ca"
    assert bench.result.labels.index("Pit 12") < 3
    assert '"Pit 12" is early' in bench.verdict
    bench.explorer.reverse()
    assert bench.first is None
    assert "Direction: Not set" in bench.verdict


def test_a_failure_leaves_everything_as_it_was(bench):
    bench.load(COUNTS - 1, similarity="cosine")
    result = bench.result
    with pytest.raises(ValueError, match="is negative"):
        bench.method = "ca"
    with pytest.raises(ValueError, match="no unit is labelled"):
        bench.first = "Pit 99"
    assert "is negative" in mouse(bench, "set", name="method", value="ca")
    assert (bench.result, bench.method, bench.first) == (result, "spectral", None)
    assert field(bench, "method")["value"] == "spectral"


def test_a_broken_upload_keeps_the_earlier_result(bench):
    upload(bench, "totals.csv", (TABLES / "totals.csv").read_bytes())
    result = bench.result
    assert "total" in bench.verdict
    for name, content in ("bad.csv", (TABLES / "bad_cell.csv").read_bytes()), ("empty.csv", b""):
        upload(bench, name, content)
        assert bench._controls._reading["title"] == name
        assert bench.result is result
    click(bench, "reading", is_open=False)
    assert trouble(bench) == ""
    choose(bench, "totals", False)
    assert bench.result.table.shape == tuple(np.add(result.table.shape, 1))


def test_controls_settle_an_ambiguous_workbook(bench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    places = pd.Series([0, 9, 2, 5], list("adbc"))
    distances = pd.DataFrame(
        abs(places.to_numpy()[:, None] - places.to_numpy()), *[places.index] * 2
    )
    with pd.ExcelWriter("site.xlsx") as book:
        COUNTS.assign(Easting=np.arange(12) + 500_000).to_excel(book, sheet_name="Finds")
        distances.to_excel(book, sheet_name="Distances")
    upload(bench, "site.xlsx", Path("site.xlsx").read_bytes())
    assert "several tables" in trouble(bench)
    assert bench._controls._reading["sheet"]["sheets"] == ["Finds", "Distances"]
    choose(bench, "sheet", "Distances")
    assert "looks like distances" in trouble(bench)
    press(bench, "The numbers are: distances (large is unlike)")
    assert "".join(bench.result.labels) in ("abcd", "dcba")
    check_code(bench)
    choose(bench, "sheet", "Finds")
    press(bench, 'Set "Easting" aside')
    choose(bench, "drop_rows", ["Pit 05"])
    assert bench.result.labels == pq.seriate(COUNTS.drop("Pit 05")).labels
    check_code(bench)


def test_a_path_and_an_open_file_have_their_code(bench):
    bench.load(TABLES / "clean.csv", reading={"transpose": True})
    check_code(bench)
    with (TABLES / "marks.csv").open("rb") as file:
        bench.load(file)
    bench.reading = {"transpose": True}
    check_code(bench)


def test_an_upload_past_the_limit_is_refused_unread(bench):
    huge = {"holds": "data", "name": "huge.csv", "size": 10**10, "offset": 0}
    assert "past the limit" in mouse(bench, "upload", **huge)


def test_downloads_hold_what_is_on_show(bench):
    bench.load(BORNHOLM, order=np.roll(np.arange(11), 4))
    csv, xlsx = (download(bench, "table", suffix=suffix)[1] for suffix in ("csv", "xlsx"))
    png, svg, pdf = (
        download(bench, "matrix", suffix=suffix, width="column")[1]
        for suffix in ("png", "svg", "pdf")
    )
    for content in csv, xlsx:
        pd.testing.assert_frame_equal(pq.read_table(io.BytesIO(content)), bench.result.table)
    assert patches(png, PALETTE["blue"], 200) == BORNHOLM.to_numpy().sum() + 1  # and the key
    assert pdf.startswith(b"%PDF")
    assert b"Grodbygard 324" in svg


def test_a_long_job_can_be_stopped_or_finish(bench):
    gate, calls = threading.Event(), []

    def slow(a, b):
        calls.append(gate.wait(30))
        return a @ b

    async def session():
        gate.clear()
        choose(bench, "refine", True)
        assert bench._controls._progress["title"] == "Sorting and refining"
        assert field(bench, "refine")["value"] is True
        click(bench, "stop")
        calls.clear()
        gate.set()
        for thread in set(threading.enumerate()) - threads:
            thread.join(30)
        await asyncio.sleep(0)
        assert (bench.refine, bench._controls._progress, len(calls)) == (False, {}, 1)
        assert field(bench, "refine")["value"] is False
        gate.clear()
        choose(bench, "refine", True)
        gate.set()
        while bench._controls._progress:
            await asyncio.sleep(0.01)
        assert bench.refine is True

    gate.set()
    bench.load(BORNHOLM, similarity=slow)
    threads = set(threading.enumerate())
    asyncio.run(session())


def test_closing_closes_the_four_widgets():
    bench = pq.explore(BORNHOLM)
    parts = [bench.explorer, bench.panel, bench.inspector, bench.matrix]
    assert all(isinstance(part, ipywidgets.Widget) for part in parts)
    assert "image/png" in bench._repr_mimebundle_()[0]
    bench.close()
    assert [part.comm for part in parts] == [None] * 4


def test_an_unknown_setting_is_refused():
    with pytest.raises(TypeError, match="did you mean 'method'"):
        pq.explore(BORNHOLM, metod="ca")


@pytest.mark.parametrize("apart", [False, True])
def test_a_direction_keeps_the_order_that_the_sort_found_among_tied_units(bench, apart):
    F = np.zeros((7, 7))
    F[1:6, 1:6] = 20 - abs(np.subtract.outer(*[[2, 0, 4, 1, 3]] * 2))
    if not apart:
        F[0, 1:6] = F[1:6, 0] = F[6, 1:6] = F[1:6, 6] = 5
    bench.load(F, kind="similarity")
    for order in bench.inspector.orders[::-1]:
        bench.inspector.order = order
        assert bench.order[bench.order % 6 > 0].tolist() in ([2, 4, 1, 5, 3], [3, 5, 1, 4, 2])
        assert [bench.order.tolist().index(k) for k in (0, 6)] == [
            order.tolist().index(k) for k in (0, 6)
        ]
        assert bench.verdict.startswith("Perfect order")
        check_code(bench, data=F)


def test_a_stopped_tab_says_so_and_starts_over(bench, monkeypatch):
    bench.load(BORNHOLM)
    controls, titles = bench._controls, []

    def interrupted(*arguments):
        titles.append(controls._progress["title"])
        raise KeyboardInterrupt

    with monkeypatch.context() as patched:
        patched.setattr(pq.FiedlerInspector, "__init__", interrupted)
        click(bench, "view", name="inspector")
    assert titles == ["Working out the eigenspace"]
    assert "Stopped" in controls._tabs["message"]
    assert controls._progress == {}
    click(bench, "view", name="inspector")
    assert (bench.children[-1], controls._tabs["message"]) == (bench.inspector, "")


def test_a_stopped_upload_is_dropped(bench):
    content = COUNTS.to_csv().encode()
    file = {"holds": "data", "name": "a.csv", "size": len(content)}
    click(bench, "upload", buffers=[content[:50]], offset=0, **file)
    assert bench._controls._progress["share"] == 50 / len(content)
    click(bench, "stop")
    click(bench, "upload", buffers=[content[50:]], offset=50, **file)
    assert (bench.result, bench._controls._progress) == (None, {})


def test_a_doubt_about_the_file_leads_the_verdict(bench):
    upload(bench, "a.csv", COUNTS.assign(Age=[30, 4, 51] * 4).to_csv().encode())
    assert bench.verdict.splitlines()[1].startswith('Check first: The values in "Age"')
    press(bench, 'Set "Age" aside')
    assert ("Check first" in bench.verdict, list(bench.result.about)) == (False, ["Age"])


@pytest.mark.parametrize("heading", ["Depth\n(cm)", 'Depth "about"', "Depth \\ cm"])
def test_advice_is_a_button_whatever_the_heading_holds(bench, heading):
    upload(bench, "a.csv", COUNTS.assign(**{heading: 9000 + np.arange(12) ** 2}).to_csv().encode())
    press(bench, next(label for label in buttons(bench) if label.endswith(" aside")))
    assert bench.result.labels in (order := pq.seriate(COUNTS).labels, order[::-1])


@pytest.mark.parametrize(
    "name", ["table.ods", "table.xls", "table.mat", "past3.dat", "r_writeMM.mtx"]
)
def test_the_upload_takes_what_the_reader_takes(bench, name):
    assert upload(bench, name, (TABLES / name).read_bytes()) == ""
    pd.testing.assert_frame_equal(bench.result.table, pq.seriate(TABLES / name).table)


def test_advice_works_in_the_call_that_gave_it(bench):
    with pytest.raises(ValueError, match='sheet="Finds"'):
        pq.explore(TABLES / "two_sheets.xlsx")
    cases = {
        "two_sheets.xlsx": {"sheet": "Finds"},
        "long.csv": {"layout": "long"},
        "numeric_ids.csv": {"labels": True, "transpose": True},
    }
    for name, options in cases.items():
        made = pq.explore(TABLES / name, **options)
        assert made.reading == options
        pd.testing.assert_frame_equal(made.result.table, pq.seriate(TABLES / name, **options).table)
        made.close()
    made = pq.explore(BORNHOLM, layout={"width": "900px"})
    assert (made.layout.width, made.reading) == ("900px", {})
    made.close()


def test_only_views_with_something_to_say_are_offered(bench):
    sorts_own = ["Tree", "Tolerance", "Eigenspace"]
    bench.load(COUNTS)
    assert tabs(bench) == ["Phases", "CA plot", *sorts_own]
    click(bench, "view", name="inspector")
    choose(bench, "method", "ca")
    assert (tabs(bench), bench._controls._tabs["open"]) == (["Phases", "CA plot"], "phases")
    bench.load(pq.testmatr("robinson"))
    assert (tabs(bench), bench.phases) == (sorts_own, None)
    bench.load(np.random.default_rng(0).random((40, 20)) < 0.2)
    assert (tabs(bench), bench.phases) == (["CA plot", *sorts_own], None)


@pytest.mark.parametrize("settings", [{"refine": True}, {"method": "ca", "refine": True}])
@pytest.mark.parametrize("where", ["menu", "phases", "tree", "inspector"])
def test_reverse_reverses_what_is_on_show_and_reset_brings_it_back(bench, settings, where):
    bench.load(pq.datasets.simulated_graves(), **settings)
    order, phases = bench.order.tolist(), bench.children[2]
    assert not bench.result.in_tree
    reverse = {
        "menu": lambda: click(bench, "reverse"),
        "phases": lambda: click(bench, "mirror", phases),
        "tree": lambda: bench.explorer.reverse(),
        "inspector": lambda: setattr(bench.inspector, "order", bench.inspector.order[::-1]),
    }[where]
    for expected in order[::-1], order, order[::-1]:
        reverse()
        assert bench.order.tolist() == expected
    if where == "tree":
        bench.explorer.reset()
    else:
        press(bench, "Reset")
    assert bench.order.tolist() == order


def test_opening_makes_few_models_and_closing_leaves_none():
    live = ipywidgets.widgets.widget._instances
    before = set(live)
    bench = pq.explore(COUNTS)
    assert len(set(live) - before) <= 8
    for name in "ca", "tree", "panel", "inspector":
        click(bench, "view", name=name)
    bench.close()
    assert [live[key] for key in set(live) - before] in ([], [bench.layout])


def test_a_large_tables_phases_wait_to_be_asked_for(bench, monkeypatch):
    monkeypatch.setattr("pqser_widgets.seriation.verdict._support._QUICK_ENTRIES", 10)
    bench.load(COUNTS)
    assert (bench.phases, tabs(bench)[0]) == (None, "CA plot")
    press(bench, "Find phases")
    assert bench.phases.to_series().equals(bench.result.phases().to_series())
    assert bench._controls._tabs["open"] == "phases"


def test_a_drag_in_the_eigenspace_is_one_step_and_its_dial_follows_the_undo(bench):
    bench.load(pq.testmatr("cycle", n=5))
    click(bench, "view", name="inspector")
    inspector = bench.inspector
    inspector.order = start = inspector.orders[3]
    with by_mouse():
        for order in inspector.orders[5:8]:
            inspector.order = order
    assert bench.order.tolist() == order.tolist()
    click(bench, "undo")
    assert bench.order.tolist() == inspector.order.tolist() == start.tolist()
