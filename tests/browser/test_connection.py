"""A widget hears Python whatever the page has been through, or says that it cannot."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

# Once the page wakes, the browser may run the import before the timer. The await rules that out.
STALL_ONCE = """() => {
    const create = URL.createObjectURL;
    URL.createObjectURL = blob => {
        URL.createObjectURL = create;
        for (const end = performance.now() + 2500; performance.now() < end;);
        const yielding = "await new Promise(resume => setTimeout(resume, 100));";
        return create(new Blob([yielding, blob], {type: blob.type}));
    };
}"""
VIEW = "application/vnd.jupyter.widget-view+json"
STATES = "ipywidgets.Widget.get_manager_state()['state'].values()"
COPIES = f"sum('pq:matrix/' in str(model) for model in {STATES})"


def leaves(output):
    return output.locator('[role="tree"]').first.locator('[role="treeitem"]:not([aria-expanded])')


def test_an_output_that_gave_up_on_its_model_is_drawn_again(notebook):
    """As after a reload on a slow page. It takes a page that has no widget yet."""
    views = [{VIEW: {"model_id": name, "version_major": 2, "version_minor": 0}} for name in "ab"]
    outputs = foreign, ours = [notebook.add(f"display({view}, raw=True)") for view in views]
    for output in outputs:
        expect(output).to_contain_text("model not found")
    notebook.errors.clear()
    notebook.execute("import ipywidgets; ipywidgets.Label('not ours', model_id='a')")
    notebook.execute(
        "tree = pq.TreeExplorer(pq.qnode(range(3)))\n"
        "ipywidgets.VBox([tree], model_id='b', _dom_classes=['pq-widget'])"
    )
    expect(leaves(ours)).to_have_count(3)
    expect(foreign).to_contain_text("model not found")


def test_a_widget_that_missed_anywidgets_deadline_still_follows_python(notebook):
    notebook.page.evaluate(STALL_ONCE)
    output = notebook.add(
        "w, sent = pq.TreeExplorer(pq.qnode(range(3))), []\n"
        "w.send_state = lambda key=None, send=w.send_state: sent.append(key) or send(key)\n"
        "display(w); w.tree = pq.qnode(range(4))"  # sent while the model is stuck, and dropped
    )
    expect(leaves(output)).to_have_count(4)
    assert None in notebook.evaluate("sent"), "it never asked for its state: can `recover` go?"
    notebook.execute("w.tree = pq.qnode(range(5))")
    expect(leaves(output)).to_have_count(5)
    output.locator('[data-node="2"]').first.click()
    notebook.wait_until("w.selected == 2")
    expect(output.locator(".pq-offline")).to_have_count(0)


def test_a_widget_is_drawn_while_the_kernel_is_busy(notebook, lab):
    flag = lab.folder / "drawn"
    wait = f"while not os.path.exists({str(flag)!r}): time.sleep(0.05)"
    index = notebook.append(f"import os, time\ndisplay(pq.MatrixView(np.eye(3)))\n{wait}")
    notebook.start(index)
    try:
        expect(notebook.output(index).locator("canvas").first).to_be_visible()
    finally:
        flag.touch()


def test_a_key_on_a_widgets_button_is_no_shortcut_of_the_notebook(notebook):
    output = notebook.add("w = pq.MatrixView(pq.datasets.bornholm()); w")
    cells = notebook.page.locator(".jp-Notebook .jp-Cell")
    before = cells.count()
    output.get_by_role("button", name="Similarity").press("b")  # which inserts a cell below
    notebook.page.keyboard.press("Enter")
    notebook.wait_until("w.show == 'similarity'")
    assert cells.count() == before


def test_twenty_runs_and_a_reload_on_a_slow_page(lab):
    setup = "import ipywidgets, pqser_widgets as pq; graves = pq.datasets.bornholm(); made = []"
    with lab.notebook(setup, "b = pq.explore(graves); made.append(b); b") as notebook:
        notebook.run(0)
        for _ in range(20):
            output = notebook.run(1)
        assert 1 <= notebook.evaluate(COPIES) <= 2  # the matrix's own, and the CA view's
        assert notebook.evaluate("[b.comm is not None for b in made]") == [True] * 20

        notebook.throttle(2)
        notebook.reload()
        expect(output).to_contain_text("11 units", timeout=90_000)
        notebook.execute("b.load(graves.iloc[:9])")
        expect(output).to_contain_text("9 units")
        expect(output.locator(".pq-offline")).to_have_count(0)
        # JupyterLab may log that it gave up on the output, which has been drawn all the same.
        assert [error for error in notebook.errors if "model not found" not in error] == []


def test_every_widget_greys_out_when_the_kernel_goes(notebook):
    widgets = ("TreeExplorer", "MatrixView", "TolerancePanel", "FiedlerInspector", "explore")
    outputs = [notebook.add(f"pq.{name}(pq.testmatr('cycle', n=5))") for name in widgets]
    for output in outputs:
        expect(output.locator(".pq-widget").first).to_be_attached()
    notices = [output.locator(".pq-offline") for output in outputs]
    assert [notice.count() for notice in notices] == [0] * len(widgets)

    notebook.restart()
    notebook.page.set_viewport_size({"width": 1000, "height": 800})  # which some would tell Python
    for output, notice in zip(outputs, notices, strict=True):
        expect(notice).to_contain_text("Run the cell again")  # strict, so there is only one
        controls = output.locator("button, input, select, canvas, [tabindex='0']")
        assert controls.evaluate_all("all => all.length && all.every(e => e.closest('[inert]'))")

    notebook.run(0)
    output = notebook.add("w = pq.TreeExplorer(pq.qnode(range(3))); w")
    output.locator('[data-node="1"]').first.click()
    notebook.wait_until("w.selected == 1")

    notebook.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    expect(output.locator(".pq-offline")).to_contain_text("Run the cell again")


def test_a_widget_greys_out_while_the_server_is_away_and_then_goes_on(lab):
    with lab.notebook("import pqser_widgets as pq") as notebook:
        notebook.run(0)
        output = notebook.add("w = pq.TreeExplorer(pq.qnode(range(3))); w")
        expect(leaves(output)).to_have_count(3)
        kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        notebook.page.evaluate(
            f"""() => {{
                const {{ serverSettings }} = {kernel};
                window.Socket = serverSettings.WebSocket;
                serverSettings.WebSocket = class {{ close() {{}} }};  // which never opens
                {kernel}.reconnect();
            }}"""
        )
        expect(output.locator(".pq-offline")).to_contain_text("Not connected to the server")
        notebook.page.evaluate(f"{kernel}.serverSettings.WebSocket = Socket; {kernel}.reconnect()")
        expect(output.locator(".pq-offline")).to_have_count(0)
        output.locator('[data-node="1"]').first.click()
        notebook.wait_until("w.selected == 1")
        assert notebook.errors == []
