"""The workbench, as a visitor who has no Python uses it."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import pqser_widgets as pq

pytestmark = pytest.mark.browser

TABLES = Path(__file__).parent.parent / "tables" / "samples"
HEADLINE = ".pq-bench-verdict .pq-bench-headline"
LAPTOP = {"width": 1366, "height": 768}


def upload(output, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    output.locator("input[data-holds=data]").set_input_files(file)


def press(output, *names):
    for name in names:
        output.get_by_role("button", name=name).first.click()


def downloaded(output, *names):
    with output.page.expect_download() as download:
        press(output, *names)
    return download.value.suggested_filename, Path(download.value.path())


def name_at(canvas, row):
    """The position of a row's name."""
    box, (top, bottom, _, _) = (
        json.loads(canvas.get_attribute(f"data-{k}")) for k in ("box", "view")
    )
    return {"x": 30, "y": box["y"] + box["height"] * (row + 0.5 - top) / (bottom - top)}


def test_the_whole_loop(notebook):
    page, table = notebook.page, pq.datasets.simulated_counts(20).rename_axis("Pit")
    page.set_viewport_size(LAPTOP)
    cell = notebook.append("import pqser_widgets as pq\nbench = pq.explore(); bench")
    output = notebook.run(cell)
    change, canvas = output.locator(".pq-bench-change"), output.locator("canvas[data-box]").last
    untidy = "Gräberfeld\n\n" + table.assign(Soil="clay").to_csv(sep=";")
    upload(output, "pits.csv", untidy.encode("cp1252"))
    expect(output.locator(HEADLINE)).to_contain_text("Clear order")
    assert notebook.evaluate("bench.result.method") == "unimodal"
    notebook.execute("bench.method = 'spectral'")
    press(output, "Top")
    expect(change).to_contain_text("is early")
    assert output.locator(".pq-bench").bounding_box()["height"] <= 650

    output.locator('[data-node="1"]').first.click()
    notebook.wait_until("bench.matrix.selection == sorted(bench.phases.groups[0])")
    assert notebook.evaluate("sorted(PQsubtree.frontier()) == bench.matrix.selection")

    gone = notebook.evaluate("bench.result.labels[12]")
    canvas.click(position=name_at(canvas, 12))
    expect(output.locator(".pq-bench-selection")).to_contain_text(gone)
    page.keyboard.press("Delete")
    expect(change).to_contain_text(f'Left out "{gone}". Fit')
    expect(output.get_by_role("button", name=f"Bring back {gone}")).to_be_visible()

    labels = notebook.evaluate("bench.result.labels")
    canvas.drag_to(canvas, source_position=name_at(canvas, 6), target_position=name_at(canvas, 9))
    expect(change).to_contain_text(f'Moved "{labels[6]}" to place 10')
    labels.insert(9, labels.pop(6))

    canvas.click(position=name_at(canvas, 3))
    canvas.click(position=name_at(canvas, 4), modifiers=["Control"])
    press(output, f'"{labels[4]}" is earlier')
    expect(output.locator(".pq-bench-findings")).to_contain_text("breaks your pair")
    press(output, "Obey it")
    expect(change).to_contain_text("unimodal model")
    cells = page.locator(".jp-Notebook .jp-Cell").count()
    page.keyboard.press("Control+z")
    expect(change).to_contain_text("Undone")
    output.get_by_role("tab").first.press("x")  # which would cut the cell, if JupyterLab heard it
    assert page.locator(".jp-Notebook .jp-Cell").count() == cells
    name, project = downloaded(output, "File", "Save the project")

    notebook.restart()
    notebook.execute("import numpy as np")
    output = notebook.run(cell)
    upload(output, name, project.read_bytes())
    expect(output.locator(".pq-bench-findings")).to_contain_text("breaks your pair")
    name, path = downloaded(output, "Export", "CSV")
    exported = pd.read_csv(path, index_col=0)
    assert (name, list(exported.index)) == ("pits-seriated.csv", labels)
    assert exported.equals(table.loc[labels, exported.columns])
    assert downloaded(output, "PDF")[1].read_bytes().startswith(b"%PDF")


def test_a_broken_file_keeps_the_result_and_offers_its_advice_as_buttons(notebook):
    output = notebook.add("bench = pq.explore(pq.testmatr('robinson')); bench")
    upload(output, "bad_cell.csv", (TABLES / "bad_cell.csv").read_bytes())
    message = output.locator(".pq-bench-reading .pq-error")
    expect(message).to_contain_text('"1-2"')
    assert notebook.evaluate("bench.verdict").startswith("Perfect order")
    assert "=" not in message.inner_text()
    press(output, "Marks for absent")
    expect(output.get_by_role("textbox", name="Marks for absent")).to_be_focused()
    notebook.page.keyboard.type("1-2\n")
    expect(output.locator(".pq-bench-code")).to_contain_text('"bad_cell.csv", absent=["1-2"]')


def test_each_view_works_and_fits_a_laptop(notebook):
    notebook.page.set_viewport_size(LAPTOP)
    output = notebook.add("bench = pq.explore(); bench")
    press(output, "Simulated pottery counts")
    output.get_by_role("slider", name="Certainty").press("ArrowLeft")
    notebook.wait_until("bench.level == 0.89")
    overflowing = """root => [root, ...root.querySelectorAll("*")].filter(e =>
        e.scrollWidth > e.clientWidth + 1 && /auto|scroll/.test(getComputedStyle(e).overflowX))
        .map(e => e.className)"""
    notebook.page.evaluate("jupyterapp.shell.expandLeft()")
    views = {
        "CA plot": "Types",
        "Tree": "Shuffle",
        "Eigenspace": "Fiedler",
        "Tolerance": "translate",
    }
    for tab, words in views.items():
        output.get_by_role("tab", name=tab).click()
        expect(output.locator(".pq-bench-view:visible")).to_contain_text(words)
        assert output.evaluate(overflowing) == []
        assert output.locator(".pq-bench").bounding_box()["height"] <= 650
    notebook.page.evaluate("jupyterapp.shell.collapseLeft()")
    output.get_by_role("slider").last.press("ArrowLeft")
    expect(output.locator(".pq-bench-code")).to_contain_text("translate=0.9")
    press(output, "Fill the window")
    assert output.locator(".pq-bench").bounding_box() == {"x": 0, "y": 0} | LAPTOP
    notebook.page.keyboard.press("Escape")
    expect(output.get_by_role("button", name="Fill the window")).to_be_visible()


def test_long_work_shows_progress_and_stops(notebook):
    output = notebook.add(
        "import time\npause = 0\n"
        "def slow(a, b):\n    time.sleep(pause)\n    return a @ b\n"
        "bench = pq.explore(pq.datasets.simulated_counts(60), similarity=slow)\n"
        "bench._session.linked.matrix.drawing = lambda: time.sleep(600)\n"
        "pause = 0.05; bench"
    )
    progress = output.locator(".pq-bench-status .pq-progress")
    press(output, "Method")
    output.get_by_label("Refine").check()
    expect(progress).to_contain_text("%")
    press(progress, "Stop")
    expect(progress).to_be_hidden()
    press(output, "Method")
    expect(output.get_by_label("Refine")).not_to_be_checked()
    press(output, "Export", "PDF")  # which holds the kernel
    expect(progress).to_contain_text("Drawing")
    press(progress, "Stop")
    expect(progress).to_be_hidden()
    assert notebook.evaluate("bench.refine") is False


def test_a_file_larger_than_one_message_arrives(notebook, tmp_path):
    output = notebook.add("bench = pq.explore(); bench")
    table = pq.datasets.simulated_counts(120)
    padded = table.assign(Remark=[f"{k} " + "word " * 20_000 for k in range(120)])
    padded.to_csv(tmp_path / "wordy.csv")
    output.locator("input[data-holds=data]").set_input_files(tmp_path / "wordy.csv")
    expect(output.locator(".pq-bench-title")).to_contain_text("wordy.csv")
    assert notebook.evaluate("bench.result.labels") == pq.seriate(table, method="auto").labels


def test_a_workbook_by_mouse_alone_and_its_draft_after_a_restart(notebook):
    page, table = notebook.page, pq.datasets.simulated_counts(30, 9).sort_index()
    page.set_viewport_size(LAPTOP)
    graves = table.assign(Sex=["F", "M"] * 15, Score=np.arange(30) % 4, Total=table.sum(axis=1))
    graves.insert(0, "C14", 3400 - 14 * np.arange(30))
    with pd.ExcelWriter(file := io.BytesIO(), engine="openpyxl") as book:
        graves.sample(frac=1, random_state=0).to_excel(book, sheet_name="Graves", startrow=2)
        book.sheets["Graves"]["A1"] = "A simulated cemetery"
        table.head(8).to_excel(book, sheet_name="Pits")
    cell = notebook.append("import pqser_widgets as pq\nbench = pq.explore(); bench")
    output = notebook.run(cell)
    upload(output, "site.xlsx", file.getvalue())
    press(output, "Sheet: Graves", 'Set "C14" aside')
    expect(output.locator(".pq-bench-title")).to_contain_text("10 types")
    output.locator(".pq-bench-reading").get_by_text("Score", exact=True).click()
    output.get_by_role("menuitemradio", name="About the units").click()
    expect(output.locator(".pq-bench-title")).to_contain_text("9 types")
    press(output, "Done")
    output.get_by_role("tab", name="About").click()
    output.get_by_text("These are dates").click()
    press(output, "Early")
    expect(output.locator(".pq-bench-change")).to_contain_text("C14")
    labels = notebook.evaluate("bench.result.labels")
    assert labels[0] < "Pit 04"
    assert "PQsubtree" not in output.inner_text()

    page.wait_for_timeout(500)  # for the draft to be written
    notebook.restart()
    notebook.execute("import numpy as np")
    output = notebook.run(cell)
    press(output.locator(".pq-bench-draft:visible", has_text="site.xlsx"), "Restore")
    expect(output.locator(HEADLINE)).to_contain_text("Clear order")
    assert notebook.evaluate("[bench.result.labels, bench.dates]") == [labels, "C14"]
    expect(output.get_by_role("tab", name="About")).to_have_attribute("aria-selected", "true")


def test_find_brings_a_row_into_sight_and_keys_work_wherever_the_focus_is(notebook):
    output = notebook.add("bench = pq.explore(pq.datasets.simulated_counts(300)); bench")
    page, canvas = notebook.page, output.locator("canvas[data-box]").last
    notebook.execute("bench.matrix.window = (0, 20, 0, 5)")
    name = notebook.evaluate("bench.result.labels[200]")
    output.get_by_placeholder("Find").fill(name)
    page.keyboard.press("Enter")
    expect(output.locator(".pq-bench-selection")).to_contain_text(name)
    top, bottom, _, _ = json.loads(canvas.get_attribute("data-view"))
    assert top <= 200 < bottom

    output.get_by_role("slider", name="Certainty").press("Alt+ArrowDown")
    notebook.wait_until(f"bench.result.labels[201] == {name!r} and bench.level == 0.9")
    press(output, "Undo")
    notebook.wait_until(f"bench.result.labels[200] == {name!r}")
    page.keyboard.press("Control+y")
    notebook.wait_until(f"bench.result.labels[201] == {name!r}")


def test_a_double_click_removes_one_pair(notebook):
    output = notebook.add(
        "pairs = [('Pit 01', 'Pit 09'), ('Pit 02', 'Pit 10'), ('Pit 03', 'Pit 11')]\n"
        "bench = pq.explore(pq.datasets.simulated_counts(12), constraints=pairs); bench"
    )
    press(output, "Pairs")
    crosses = output.get_by_role("button", name="Remove").filter(has_text="×")
    crosses.first.dblclick(delay=150)
    notebook.page.wait_for_timeout(700)
    assert notebook.evaluate("len(bench.constraints)") == 2
