"""Keys that are pressed in a widget stay in it, in a cell that was typed as a user would."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

ACTIVE = "jupyterapp.shell.currentWidget.content.activeCellIndex"
SOURCES = "jupyterapp.shell.currentWidget.content.widgets.map(c => c.model.sharedModel.source)"


def typed(notebook, code):
    """Type a cell and run it. Only such a cell has edits that Ctrl+Z could take back."""
    index = notebook.append("")
    notebook.append("pass")
    notebook.page.locator(".jp-Notebook .jp-Cell .cm-content").nth(index).click()
    notebook.page.keyboard.type(code)
    notebook.page.keyboard.press("Shift+Enter")
    expect(notebook.output(index).locator(".pq-widget").first).to_be_visible()
    return index, notebook.output(index)


def test_no_key_reaches_the_cell(notebook):
    _, output = typed(notebook, "w = pq.explore(pq.datasets.bornholm()); w")
    page, before = notebook.page, notebook.page.evaluate(SOURCES)
    for target in ("input[placeholder^=Find]", "canvas", ".pq-title"):
        output.locator(target).locator("visible=true").first.click()
        for key in ("x", "b", "m", "d", "d", *["Control+z"] * 8, "Control+Shift+z", "Control+z"):
            page.keyboard.press(key)
        notebook.execute("pass")
        assert page.evaluate(SOURCES) == before, target


def test_a_text_box_keeps_its_own_undo(notebook):
    _, output = typed(notebook, "pq.TreeExplorer(pq.qnode(range(30)))")
    box = output.locator("input").first
    box.press_sequentially("2")
    box.press("Control+z")
    expect(box).to_have_value("")


def test_a_key_finds_the_widget_when_its_button_has_gone(notebook):
    _, output = typed(notebook, "pq.MatrixView(np.eye(3))")
    output.locator(".pq-widget").first.evaluate(
        """root => {
            const button = root.appendChild(document.createElement("button"));
            button.textContent = "Once";
            button.onclick = () => button.remove();
            root.addEventListener("keydown", ({key}) => (root.dataset.heard = key));
        }"""
    )
    output.get_by_role("button", name="Once").click()
    notebook.page.keyboard.press("x")
    expect(output.locator("[data-heard=x]")).to_be_visible()


def test_shift_enter_after_a_click_goes_on_and_keeps_the_click(notebook):
    index, output = typed(notebook, "w = pq.TreeExplorer(pq.qnode(range(3))); w")
    output.locator('[data-node="2"]').first.click()
    notebook.wait_until("w.selected == 2")
    notebook.page.keyboard.press("Shift+Enter")
    notebook.page.wait_for_function(f"{ACTIVE} === {index + 1}")
    notebook.page.keyboard.press("Shift+Enter")
    notebook.page.wait_for_function(f"{ACTIVE} === {index + 2}")
    assert notebook.evaluate("w.selected") == 2
