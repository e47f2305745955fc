"""Each widget in each front end, and the app. ``.ci/check-binder`` provides the server."""

from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

import pqser_widgets as pq

from .test_notebooks_in_lab import undrawn
from .test_workbench_in_lab import downloaded, upload

pytestmark = [pytest.mark.browser, pytest.mark.front_ends]

APP = Path(__file__).parents[2] / "app" / "workbench.ipynb"

# Voilà lets no test ask its kernel, so a label tells what Python has heard.
SETUP = """
import threading, ipywidgets, pqser_widgets as pq

graves = pq.datasets.bornholm()

def show(widget, trait):
    label = ipywidgets.Label()
    def tell(change):
        label.value = f"{trait} changed on {threading.current_thread().name}"
    widget.observe(tell, trait)
    display(widget, label)
"""
CLICKS = {
    "pq.TreeExplorer(graves), 'selected'": '[data-node="2"]',
    "pq.MatrixView(graves), 'show'": "role=button[name='Similarity']",
    "pq.TolerancePanel(graves), 'tau'": "role=button[name=/higher tau/]",
    "pq.FiedlerInspector(pq.testmatr('cycle', n=5)), 'direction'": (
        '.pq-members [aria-selected="false"]'
    ),
    "pq.Playground(), 'step'": "role=button[name='Next']",
    "pq.explore(graves), 'first'": "role=button[name=/Top/]",
}
CELLS = [f"show({each})" for each in CLICKS]
WATCH_PROGRESS = """() => new MutationObserver(() => {
    window.sawProgress ||= Boolean(document.querySelector(".pq-progress:not([hidden])"));
}).observe(document.body, {subtree: true, attributeFilter: ["hidden"]})"""


def click_each(tab, output_of):
    for index, target in enumerate(CLICKS.values(), 1):
        output = output_of(index)
        assert undrawn(output) == []
        output.locator(target).first.click()
        expect(output).to_contain_text("changed on MainThread")
    expect(tab.page.locator(".pq-error:visible, .pq-offline, .pq-no-python")).to_have_count(0)
    assert tab.errors == []


@pytest.mark.parametrize("front_end", ["lab", "notebook", "voila"])
def test_each_widget_is_drawn_and_hears_a_click(lab, front_end):
    with lab.notebook(SETUP, *CELLS, front_end=front_end) as tab:
        if front_end != "voila":
            tab.run_all()
        click_each(tab, tab.output)


@pytest.mark.parametrize("front_end", ["lab", "voila"])
def test_the_app_takes_a_slow_table_and_gives_the_result(lab, front_end):
    table = pq.datasets.simulated_counts(1500)
    with lab.open(APP, front_end) as tab:
        if front_end != "voila":
            tab.run_all()
        output, page = tab.output(0), tab.page
        page.evaluate(WATCH_PROGRESS)
        upload(output, "pits.csv", table.to_csv().encode())
        expect(output).to_contain_text("1,500 units", timeout=90_000)
        expect(output.locator(".pq-progress:visible")).to_have_count(0, timeout=90_000)
        _, path = downloaded(output, "Export", "Excel")
        assert page.evaluate("window.sawProgress"), "the table is too quick to test a job"
        result = pd.read_excel(path, index_col=0, engine="openpyxl")
        assert result.index.tolist() == pq.seriate(table, method="auto").labels
        assert tab.errors == []
