"""Pages of nbconvert and of ``embed_minimal_html``. npm provides the scripts that they load."""

import re
import subprocess
import sys
import tarfile
from contextlib import closing

import nbformat
import pytest
from playwright.sync_api import expect

from .lab import VIEWPORT, Tab, with_cells
from .test_notebooks_in_lab import undrawn

pytestmark = [pytest.mark.browser, pytest.mark.front_ends]

PACKAGES = {
    "require": ("requirejs@2", "require.js"),
    "html-manager": ("@jupyter-widgets/html-manager@1", "dist/embed-amd.js"),
    "jupyter-matplotlib": ("jupyter-matplotlib@latest", "dist/index.js"),
    "anywidget": ("anywidget@{version}", "dist/index.js"),
}
WIDGETS = [
    "pq.TreeExplorer(pq.parse_tree('P(P(a b c) Q(d e f))'))",
    "pq.TolerancePanel(pq.datasets.bornholm(), tau=1e-8)",
    "pq.FiedlerInspector(pq.testmatr('cycle', n=5))",
    "pq.Playground()",
    "pq.MatrixView(pq.datasets.bornholm())",
    "pq.explore(pq.datasets.simulated_counts())",
]
EMBED = f"""
from ipywidgets.embed import embed_minimal_html
import pqser_widgets as pq
embed_minimal_html("embedded.html", views=[{", ".join(WIDGETS)}])
"""


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """The text of each script, by a word in its address."""
    import anywidget

    folder, found = tmp_path_factory.mktemp("npm"), {}
    for word, (package, file) in PACKAGES.items():
        command = ["npm", "pack", "--silent", package.format(version=anywidget.__version__)]
        name = subprocess.run(
            command, cwd=folder, check=True, capture_output=True, text=True
        ).stdout
        with tarfile.open(folder / name.split()[-1]) as archive:
            found[word] = archive.extractfile(f"package/{file}").read()
    return found


@pytest.mark.parametrize("page_name", ["published.html", "embedded.html"])
def test_each_widget_is_in_colour_and_works_by_itself(chromium, scripts, tmp_path, page_name):
    nbformat.write(
        with_cells(["import pqser_widgets as pq", *WIDGETS]), tmp_path / "published.ipynb"
    )
    nbconvert = ["-m", "nbconvert", "--execute", "--to", "html", "published.ipynb"]
    arguments = nbconvert if page_name == "published.html" else ["-c", EMBED]
    subprocess.run([sys.executable, *arguments], cwd=tmp_path, check=True)
    path = tmp_path / page_name  # npm's require.js is not the minified one that the page asks for
    path.write_text(re.sub(r' integrity="sha\S+"', "", path.read_text("utf-8")), "utf-8")

    def serve(route):
        word = next((word for word in scripts if word in route.request.url), None)
        route.fulfill(body=scripts.get(word, b""), content_type="text/javascript")

    with closing(chromium.new_page(viewport=VIEWPORT)) as page:
        tab = Tab(page)
        page.route(re.compile("^http"), serve)  # so that no request leaves the browser
        page.goto(path.as_uri())
        expect(page.get_by_text("Editing needs Python")).to_be_visible()
        views = page.locator(".widget-subarea")
        assert [undrawn(view) for view in views.all()] == [[]] * len(WIDGETS)
        views.nth(0).locator('[data-node="5"]').first.click()
        expect(views.nth(0).get_by_role("status")).to_contain_text("3 units")
        views.nth(1).get_by_role("button", name="higher tau").click()
        expect(views.nth(1)).to_contain_text("11 units, 8 orders")
        views.nth(3).get_by_role("button", name="Next").click()
        expect(views.nth(3)).to_contain_text("nothing to subtract")
        expect(page.locator(".pq-offline, .pq-error:visible")).to_have_count(0)
        assert [error for error in tab.errors if "ERR_FILE_NOT_FOUND" not in error] == []
