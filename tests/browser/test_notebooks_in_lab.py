"""Every tutorial under "Run All" in JupyterLab: nbval cannot see a broken widget."""

import shutil
import time
from pathlib import Path

import nbformat
import pytest

from .lab import TIMEOUT

pytestmark = pytest.mark.browser

FOLDER = Path(__file__).parents[2] / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
WIDGETS = (
    "TreeExplorer",
    "TolerancePanel",
    "FiedlerInspector",
    "MatrixView",
    "Workbench",
    "Playground",
)

# What is still missing from an output. An ipympl figure has a second, empty canvas on top.
_UNDRAWN = """output => {
    const shown = selector => [...output.querySelectorAll(selector)]
        .filter(element => element.checkVisibility());
    const inked = canvas => canvas.width > 0 && canvas.height > 0 && new Set(new Uint32Array(
        canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer
    )).size > 1;
    const figures = shown(".pq-canvas, .pq-matrix-pane"), trees = shown('[role="tree"]');
    return [
        ...(figures.length + trees.length + shown(".pq-handle").length ? [] : ["the widget"]),
        ...figures.filter(box => ![...box.querySelectorAll("canvas")].some(inked))
            .map(box => box.className),
        ...trees.filter(tree => !tree.querySelector('[role="treeitem"]')).map(() => "a tree"),
    ];
}"""


def undrawn(output):
    """The parts of a widget that stay blank, however long we wait."""
    output.scroll_into_view_if_needed()
    deadline = time.monotonic() + TIMEOUT / 3
    while (missing := output.evaluate(_UNDRAWN)) and time.monotonic() < deadline:
        output.page.wait_for_timeout(100)
    return missing


def cells_showing(content, wanted):
    return [
        index
        for index, cell in enumerate(content.cells)
        if any(wanted(output.get("data", {})) for output in cell.get("outputs", []))
    ]


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)
def test_run_all_draws_every_widget_without_an_error(lab, path):
    for table in FOLDER.glob("*.csv"):
        shutil.copy(table, lab.folder)
    saved = nbformat.read(path, 4)
    widgets = cells_showing(saved, lambda data: data.get("text/plain", "").startswith(WIDGETS))
    assert widgets

    with lab.open(path) as notebook:
        notebook.run_all()
        assert {index: undrawn(notebook.output(index)) for index in widgets} == {
            index: [] for index in widgets
        }
        assert cells_showing(notebook.save(), lambda data: WIDGET_VIEW in data) == widgets
        trouble = notebook.page.locator(
            ".pq-error, .jupyter-widgets-error-widget, .jp-Notebook mjx-merror, "
            '[data-mime-type="application/vnd.jupyter.stderr"]'
        )
        assert [text for text in trouble.all_text_contents() if text] == []
        assert notebook.errors == []
