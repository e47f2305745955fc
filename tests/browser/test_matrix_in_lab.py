"""`MatrixView` under a real mouse, alone and as a workbench holds it, and the CA view."""

import itertools
import json
import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def canvas_of(output):
    canvas = output.locator('[data-pane="sorted"] canvas[data-box]')
    canvas.scroll_into_view_if_needed()
    return canvas


def at(canvas, down, across):
    """The position of a point of the matrix, given as shares of its height and width."""
    box = json.loads(canvas.get_attribute("data-box"))
    return {"x": box["x"] + across * box["width"], "y": box["y"] + down * box["height"]}


def pixel(canvas, down, across):
    script = "(c, {x, y}) => [...c.getContext('2d').getImageData(x, y, 1, 1).data]"
    return canvas.evaluate(script, at(canvas, down, across))


def until(canvas, holds):
    for _ in range(600):
        if holds():
            return
        canvas.page.wait_for_timeout(50)
    pytest.fail("the canvas never came to show it")


def view_of(canvas):
    """The top, bottom, left and right of what is in sight, in rows and columns."""
    return json.loads(canvas.get_attribute("data-view"))


def name_of(canvas, row):
    """The position of a row's name."""
    top, bottom, _, _ = view_of(canvas)
    return at(canvas, (row + 0.5 - top) / (bottom - top), 0) | {"x": 12}


HOST = """
import ipywidgets
from pqser_widgets.widgets.ca._widget import CAView
from pqser_widgets.widgets.matrix._hosted import HostedMatrix, Marks

table, heard = pq.datasets.simulated_counts(90), []
result = pq.seriate(table, method="ca").with_order(np.arange(90))
report = lambda event, **details: heard.append((event, details))
matrix, ca = HostedMatrix(result, report), CAView(report)
size = {"width": "520px", "height": "400px"}
ipywidgets.HBox([ipywidgets.Box([each], layout=size) for each in (matrix.view, ca)])
"""


def test_cells_are_painted_named_and_selected(notebook):
    output = notebook.add(
        "import pandas as pd\n"
        "table = pd.DataFrame([[3, 1], [0, 2]], ['<b>$x$', 'Pit 2'], ['Bowl', 'Pin'])\n"
        "view = pq.MatrixView(table, order=[0, 1], style='spy'); view"
    )
    canvas = canvas_of(output)
    assert (pixel(canvas, 0.25, 0.25)[3], pixel(canvas, 0.75, 0.25)[3]) == (255, 0)
    canvas.hover(position=at(canvas, 0.25, 0.25))
    tip = output.locator('[data-pane="sorted"] .pq-matrix-tip')
    expect(tip).to_have_text("<b>$x$ × Bowl3 of the row's 4 (75%)")
    canvas.click(position=at(canvas, 0.75, 0.25))
    notebook.wait_until("view.selection == [1]")
    canvas.press("ArrowUp")
    canvas.press(" ")
    notebook.wait_until("view.selection == [0]")
    canvas.press("Alt+ArrowDown")
    notebook.wait_until("view.order.tolist() == [1, 0]")
    output.get_by_role("button", name="Reset order").click()
    notebook.wait_until("view.order.tolist() == [0, 1]")


def test_buttons_set_traits_and_the_theme_repaints(notebook):
    output = notebook.add("view = pq.MatrixView(pq.datasets.bornholm()); view")
    output.get_by_role("button", name="Similarity").click()
    notebook.wait_until("view.show == 'similarity'")
    output.get_by_role("button", name="Conflicts").click()
    expect(output).to_contain_text("35 conflicts", timeout=30_000)
    canvas = canvas_of(output)
    assert sum(pixel(canvas, 0.04, 0.04)[:3]) < 300
    notebook.theme("dark")
    until(canvas, lambda: sum(pixel(canvas, 0.04, 0.04)[:3]) > 450)
    notebook.theme("light")


def test_a_repaint_that_falls_due_while_the_page_is_hidden_is_made_up_for(notebook):
    output = notebook.add("view = pq.MatrixView([[3, 1], [0, 2]], order=[0, 1], style='spy'); view")
    canvas = canvas_of(output)
    canvas.evaluate(
        """canvas => {  // as JupyterLab does when it changes its theme
            const root = canvas.closest(".pq-matrix");
            root.style.cssText = "display: none; --pq-blue: #f00";
            canvas.closest("[data-pq-themed]").dispatchEvent(new Event("pq-theme"));
            requestAnimationFrame(() => (root.style.display = ""));
        }"""
    )
    until(canvas, lambda: pixel(canvas, 0.25, 0.25) == [255, 0, 0, 255])
    canvas.click(position=at(canvas, 0.75, 0.25))
    notebook.wait_until("view.selection == [1]")


def test_a_hidden_view_asks_for_no_frames(notebook):
    output = notebook.add("view = pq.MatrixView([[3, 1], [0, 2]]); view")
    asked = canvas_of(output).evaluate(
        """async canvas => {
            const request = requestAnimationFrame;
            const wait = async frames => { while (frames--) await new Promise(request); };
            canvas.closest(".pq-matrix").style.display = "none";
            canvas.closest("[data-pq-themed]").dispatchEvent(new Event("pq-theme"));
            await wait(5);
            let count = 0;
            window.requestAnimationFrame = call => {
                count += new Error().stack.includes("blob:");  // from one of our modules
                return request(call);
            };
            await wait(20);
            window.requestAnimationFrame = request;
            return count;
        }"""
    )
    assert asked == 0


def test_zooming_into_a_large_matrix_reaches_single_cells(notebook):
    output = notebook.add(
        "view = pq.MatrixView(pq.testmatr('blocks', blocks=8, size=4096, seed=0)); view"
    )
    canvas, page = canvas_of(output), notebook.page
    wheel = "c => c.dispatchEvent(new WheelEvent('wheel', {deltaY: -50, cancelable: true}))"
    assert canvas.evaluate(wheel), "the plain wheel belongs to the page"
    canvas.hover(position=at(canvas, 0.5, 0.5))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    notebook.wait_until("view.window is not None")
    for _ in range(9):
        output.get_by_role("button", name="Zoom in").click()
    notebook.wait_until("view.window[1] - view.window[0] < 45")
    top = notebook.evaluate("view.window[0]")
    canvas.drag_to(
        canvas, source_position=at(canvas, 0.8, 0.5), target_position=at(canvas, 0.2, 0.5)
    )
    notebook.wait_until(f"view.window[0] > {top} + 10")
    canvas.hover(position=at(canvas, 0.5, 0.5))
    expect(output.locator('[data-pane="sorted"] .pq-matrix-tip')).to_contain_text("similarity")
    output.get_by_role("button", name="Whole").click()
    notebook.wait_until("view.window is None")


def test_a_hosted_matrix_scrolls_and_keeps_its_place_when_units_are_left_out(notebook):
    output = notebook.add(HOST)
    canvas = canvas_of(output)
    tip = output.locator('[data-pane="sorted"] .pq-matrix-tip')
    top, bottom, _, _ = view_of(canvas)
    assert json.loads(canvas.get_attribute("data-box"))["height"] / (bottom - top) >= 11.9
    assert output.locator(".pq-matrix").bounding_box()["height"] == 400
    canvas.hover(position=at(canvas, 0.5, 0.5))
    notebook.page.mouse.wheel(0, 360)
    notebook.wait_until("matrix.view.window and matrix.view.window[0] in (29, 30)")
    notebook.execute(
        "fewer = pq.seriate(table.iloc[10:]).with_order(np.arange(80))\n"
        "matrix.show(matrix.plan(fewer), Marks(left_out_units=table.index[:10]))"
    )
    until(canvas, lambda: round(view_of(canvas)[0]) == 20)
    canvas.hover(position=name_of(canvas, 21))
    expect(tip).to_contain_text(f"{notebook.evaluate('table.index[31]')}Rank 22 of 80")
    output.get_by_role("button", name=f"Bring back {notebook.evaluate('table.index[4]')}").click()
    notebook.wait_until("heard == [('bring_back', {'units': [table.index[4]], 'types': []})]")
    notebook.execute("matrix.select([79])")
    until(canvas, lambda: round(view_of(canvas)[1]) == 80)


def test_rows_are_selected_and_moved_and_a_broken_pair_is_marked(notebook):
    output = notebook.add(HOST)
    canvas = canvas_of(output)
    notebook.execute("matrix.mark(Marks(pairs=[(2, 5)]))")
    expect(output).to_contain_text("later")
    for row, keys in (2, []), (4, ["Shift"]), (3, ["Control"]):
        canvas.click(position=name_of(canvas, row), modifiers=keys)
    canvas.click(position=at(canvas, 0, 0.001) | {"y": 10}, modifiers=["Control"])
    first_type = "int(result.column_order[0])"
    notebook.wait_until(f"heard[-1:] == [('select', dict(units=[2, 4], types=[{first_type}]))]")
    canvas.drag_to(canvas, source_position=name_of(canvas, 2), target_position=name_of(canvas, 6))
    notebook.wait_until("matrix.view.order[:9].tolist() == [0, 1, 3, 5, 6, 7, 2, 4, 8]")
    expect(output).to_contain_text("1 broken")

    # The page does not wait for a busy kernel, and then Python comes to agree.
    notebook.page.evaluate(
        "void jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        ".requestExecute({code: 'import time; time.sleep(1)'})"
    )
    for _ in range(3):
        canvas.press("Alt+ArrowUp")
    expect(output).not_to_contain_text("broken")
    notebook.wait_until("matrix.view.order[:9].tolist() == [0, 1, 3, 2, 4, 5, 6, 7, 8]")
    assert notebook.evaluate("heard[-1][1]['order']") == notebook.evaluate("matrix.view.order")


def test_the_ca_view_names_without_overlap_and_selects(notebook):
    output = notebook.add(HOST)
    notebook.execute("phases = pq.seriate(table, method='ca').phases(); ca.show(result, phases)")
    canvas = output.locator(".pq-ca canvas[data-frame]")
    names = json.loads(canvas.get_attribute("data-names"))
    assert len(names) > 10
    for (x, y, w, h), (x2, y2, w2, h2) in itertools.combinations(names, 2):
        assert x + w <= x2 or x2 + w2 <= x or y + h <= y2 or y2 + h2 <= y

    output.get_by_label("The axis that runs up").select_option("3")
    expect(canvas).to_have_attribute("aria-label", re.compile("Axis 1 .* against Axis 3"))
    frame = json.loads(canvas.get_attribute("data-frame"))
    box, (scale, _), (middle_u, middle_v) = frame["box"], frame["scale"], frame["centre"]
    unit = notebook.evaluate("int(result.ca(3).units[3].argmax())")
    u, _, v = notebook.evaluate(f"result.ca(3).units.iloc[{unit}].tolist()")
    x = box["x"] + box["width"] / 2 + (u - middle_u) * scale
    y = box["y"] + box["height"] / 2 - (v - middle_v) * scale
    canvas.click(position={"x": x, "y": y})
    notebook.wait_until(f"heard == [('select', dict(units=[{unit}], types=[]))]")
    output.get_by_title("Select phase 2", exact=True).click()
    notebook.wait_until("heard[-1][1]['units'] == sorted(phases.groups[1])")


def test_a_view_that_changes_after_a_restart_raises_nothing(notebook):
    """It stands last, since it empties the kernel."""
    output = notebook.add("pq.MatrixView(pq.datasets.bornholm(), window=(0, 5, 0, 5))")
    canvas = canvas_of(output)
    notebook.restart()
    expect(output.locator(".pq-offline")).to_be_visible()
    output.locator("button", has_text="Whole").dispatch_event("click")  # as a resize would
    until(canvas, lambda: view_of(canvas) == [0, 11, 0, 12])
    notebook.page.wait_for_timeout(500)  # the window is reported a moment later
    assert notebook.errors == []
