"""``make lab`` and ``make app``, each in a fresh clone with no environment. ``.ci/run`` runs this.

They test what is committed.
"""

import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

import pqser_widgets as pq

from .lab import VIEWPORT, Notebook, Tab, write_settings
from .server import LAB_OPTIONS, TIMEOUT, free_port, on_loopback, serving
from .test_notebooks_in_lab import WIDGETS, cells_showing, undrawn
from .test_workbench_in_lab import upload

pytestmark = [pytest.mark.browser, pytest.mark.front_ends]

MAKE = shutil.which("make")
INSTALLING = 600  # seconds


@pytest.fixture
def clone(tmp_path, monkeypatch):
    for inherited in ("PYTHONPATH", "MAKEFLAGS"):
        monkeypatch.delenv(inherited, raising=False)
    checkout = Path(__file__).parents[2]
    subprocess.run(["git", "clone", "--quiet", checkout, tmp_path / "clone"], check=True)
    return tmp_path / "clone"


@pytest.fixture
def page(chromium):
    with closing(chromium.new_page(viewport=VIEWPORT)) as page:
        page.set_default_timeout(TIMEOUT * 1000)
        yield page


def test_make_lab_opens_a_quickstart_whose_widgets_outlast_a_reload(
    clone, page, tmp_path, monkeypatch
):
    monkeypatch.delenv("PIP", raising=False)  # so that it installs as it does for a user
    path = clone / "notebooks" / "01_quickstart.ipynb"
    saved = nbformat.read(path, 4)
    first = cells_showing(saved, lambda data: data.get("text/plain", "").startswith(WIDGETS))[0]
    write_settings(tmp_path)
    command = [MAKE, "lab", f"LAB_ARGS={' '.join([*on_loopback(), *LAB_OPTIONS])}"]
    with serving(command, tmp_path, clone, INSTALLING) as (url, token):
        notebook = Notebook(page, path)
        page.goto(f"{url}/lab/tree/notebooks/{path.name}?token={token}")
        notebook.wait_until_ready()
        for index in range(first + 1):
            notebook.run(index)
        notebook.reload()
        output = notebook.output(first)
        assert undrawn(output) == []
        output.locator("[data-node]").first.click()
        notebook.wait_until("'PQsubtree' in globals()")
    log = (tmp_path / "server.log").read_text()
    assert "Node.js v" not in log, log  # with which Node ends a stack trace


def test_make_app_takes_a_table_and_stops_work_that_holds_the_kernel(clone, page, tmp_path):
    command = [MAKE, "app", f"APP_ARGS=--no-browser --Voila.ip=127.0.0.1 --port={free_port()}"]
    with serving(command, tmp_path, clone, INSTALLING) as (url, _):
        tab = Tab(page)
        page.goto(url)
        bench = tab.output(0)
        upload(bench, "pits.csv", pq.datasets.simulated_counts(1500).to_csv().encode())
        expect(bench).to_contain_text("1,500 units", timeout=TIMEOUT * 1000)
        working = bench.locator(".pq-progress:visible")
        expect(working).to_have_count(0, timeout=TIMEOUT * 1000)

        bench.get_by_role("tab", name="Tolerance").click()
        with page.expect_response("**/interrupt*") as interrupt:
            working.get_by_role("button", name="Stop").click()
        assert interrupt.value.ok
        expect(working).to_have_count(0)
        expect(bench.locator(".pq-panel")).to_have_count(0)
        assert tab.errors == []
