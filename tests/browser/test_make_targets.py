"""``make lab``, ``make app`` and ``make site``, each in a fresh clone with no environment.

``.ci/check-make-targets`` runs this. They test what is committed.
"""

import re
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

import pqser_widgets as pq

from .lab import VIEWPORT, Notebook, Tab, open_file, write_settings
from .server import LAB_OPTIONS, TIMEOUT, free_port, on_loopback, serving
from .test_notebooks_in_lab import WIDGETS, cells_showing, undrawn
from .test_workbench_in_lab import press, upload

pytestmark = [pytest.mark.browser, pytest.mark.front_ends]

MAKE = shutil.which("make")
INSTALLING = 600  # seconds
SLOW_PDF = """
import time
from matplotlib.backends.backend_pdf import FigureCanvasPdf
FigureCanvasPdf.print_pdf = lambda *arguments, **options: time.sleep(600)
"""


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
    startup = tmp_path / "ipython" / "profile_default" / "startup"
    startup.mkdir(parents=True)
    (startup / "slow.py").write_text(SLOW_PDF)
    command = [MAKE, "app", f"APP_ARGS=--no-browser --Voila.ip=127.0.0.1 --port={free_port()}"]
    with serving(command, tmp_path, clone, INSTALLING) as (url, _):
        tab = Tab(page)
        page.goto(url)
        bench = tab.output(0)
        upload(bench, "pits.csv", pq.datasets.simulated_counts(150).to_csv().encode())
        expect(bench).to_contain_text("150 units", timeout=TIMEOUT * 1000)
        working = bench.locator(".pq-progress:visible")
        expect(working).to_have_count(0, timeout=TIMEOUT * 1000)

        press(bench, "Export", "PDF")
        expect(working).to_contain_text("Drawing")
        with page.expect_response("**/interrupt*") as interrupt:
            press(working, "Stop")
        assert interrupt.value.ok
        expect(working).to_have_count(0, timeout=TIMEOUT * 1000)
        assert tab.errors == []


def test_make_site_gives_a_course_that_works_with_the_network_cut_off(clone, chromium):
    subprocess.run([MAKE, "site"], cwd=clone, check=True, capture_output=True)
    site = clone / "site"
    for page in site.rglob("*.html"):
        links = re.findall(r'(?:href|src)="(?!\w+:)([^"#]+)', page.read_text(encoding="utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == [], page
        assert page.stat().st_size < 1_000_000, page
    with open_file(chromium, site / "index.html") as tab:
        tutorials = tab.page.locator(".course a")
        assert tutorials.count() == len(list(clone.glob("notebooks/*.ipynb")))
        for number in range(tutorials.count()):
            tutorials.nth(number).click()
            tab.page.wait_for_url("**/notebooks/*")
            assert tab.page.locator("iframe").count()
            for frame in tab.page.locator("iframe").all():
                frame.scroll_into_view_if_needed()
                assert undrawn(frame.content_frame.locator("body")) == []
            tab.page.get_by_role("navigation").get_by_role("link").first.click()
            tab.page.wait_for_url("**/index.html")
        tutorials.nth(2).click()
        playground = tab.page.frame_locator("iframe").first
        playground.get_by_role("button", name="Next").click()
        expect(playground.locator(".pq-sentence")).to_contain_text("nothing to subtract")
        assert tab.errors == []
