"""`FiedlerInspector` under a real mouse."""

import itertools
import re

import pytest
from playwright.sync_api import expect

from .test_panel_in_lab import ON_A_LAPTOP, PATIENTLY

pytestmark = pytest.mark.browser

CYCLE = 'pq.testmatr("cycle", n=5)'
_PAINTED = """canvas => canvas.width > 0 &&
    canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"""
_BOXES = "all => all.map(each => each.getBoundingClientRect().toJSON())"


def show(notebook, data):
    output = notebook.add(f"import networkx as nx\nw = pq.FiedlerInspector({data})\nw")
    charts = output.locator(".pq-canvas canvas").first
    notebook.page.wait_for_function(_PAINTED, arg=charts.element_handle())
    output.locator(".pq-pictures").scroll_into_view_if_needed()
    return output


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def on_page(output, x, y):
    """Where a point of the circle of directions lies on the page."""
    circle = output.locator(".pq-rim, .pq-globe")
    (across, down), radius = middle(circle), float(circle.get_attribute("r"))
    return across + x * radius, down - y * radius


def wait_for_direction(notebook, direction):
    notebook.wait_until(f"np.allclose(w.direction, {direction}, atol=0.03)")


def test_dragging_round_the_circle(notebook):
    output, mouse = show(notebook, CYCLE), notebook.page.mouse
    output.get_by_text("10 of 120 orders, 5 up to reversal, exact").wait_for()
    mouse.move(*on_page(output, 0.9, 0))
    mouse.down()
    wait_for_direction(notebook, (1, 0))
    mouse.move(*on_page(output, 0, 0.8), steps=10)
    wait_for_direction(notebook, (0, 1))  # while the button is still down
    mouse.move(*on_page(output, -0.6, 0.8), steps=10)
    mouse.up()
    wait_for_direction(notebook, (-0.6, 0.8))
    order = " ".join(map(str, notebook.evaluate("np.argsort(w.space.basis @ w.direction)")))
    output.locator(".pq-status", has_text=order).wait_for()
    expect(output.locator('.pq-members [aria-selected="true"]')).to_contain_text(order)
    mouse.move(*on_page(output, 0, -0.9), steps=5)
    assert notebook.evaluate("w.direction") == pytest.approx([-0.6, 0.8], abs=0.03)


def test_the_handle_follows_the_pointer_without_waiting_for_the_kernel(notebook):
    output, mouse = show(notebook, CYCLE), notebook.page.mouse
    notebook.execute("w.children[0].comm.on_msg(None)")  # so that no answer ever comes
    mouse.move(*on_page(output, 1, 0))
    mouse.down()
    for place in [(0.6, 0.8), (-1, 0), (0, -1)]:
        mouse.move(*on_page(output, *place))
        assert middle(output.locator(".pq-handle")) == pytest.approx(on_page(output, *place), abs=2)
    mouse.up()


def test_the_sphere_its_sliders_and_the_names_on_bucky(notebook):
    output, mouse = show(notebook, "pq.testmatr('bucky'), direction=(0, 0, 1)"), notebook.page.mouse
    assert output.locator(".pq-inspector").bounding_box()["height"] <= ON_A_LAPTOP
    mouse.move(*middle(output.locator(".pq-handle")))  # the one thing that says "drag it"
    mouse.down()
    mouse.move(*on_page(output, 0.6, 0), steps=5)
    mouse.up()
    wait_for_direction(notebook, (0.6, 0, 0.8))
    for slider, key, direction in [("Angle", "Home", (0, 0, 1)), ("Tilt", "End", (0, 1, 0))]:
        names = output.locator(".pq-names text").evaluate_all(_BOXES)
        assert len(names) > 15
        for one, other in itertools.combinations(names, 2):
            across = min(one["right"], other["right"]) - max(one["left"], other["left"])
            down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
            assert min(across, down) < 1
        output.get_by_role("slider", name=slider).press(key)
        wait_for_direction(notebook, direction)


def test_the_lists_the_plane_and_the_samples(notebook):
    output = show(notebook, "nx.to_numpy_array(nx.petersen_graph())")
    output.get_by_text("48,000 of 3,628,800 orders").wait_for()
    groups, members = (output.get_by_role("listbox").nth(k) for k in (0, 1))
    for row, key in [(-1, "End"), (0, "Home")]:
        groups.press(key)
        expect(output.locator('[aria-busy="true"]')).to_have_count(0)
        members.press(key)
        notebook.wait_until(f"(w.order == w.orders[{row}]).all()")
    members.locator('[aria-posinset="4"]').click()
    notebook.wait_until("(w.order == w.orders[3]).all()")
    output.get_by_label("Plane").select_option(label="axes 1 and 3")
    notebook.wait_until("w.plane == (1, 3)")
    for samples, answer in [("0", "must be at least 1"), ("7", None)]:
        output.get_by_label("Samples").fill(samples)
        output.get_by_label("Samples").press("Enter")
        if answer:
            output.get_by_text(answer).wait_for()
    output.get_by_role("button", name="Resample").click()
    notebook.wait_until("(w.n_samples, w.seed) == (7, 1)")


def test_a_deeper_m_node_and_labels_as_typed(notebook):
    notebook.execute(
        "import pandas as pd\n"
        f"F = pd.DataFrame(np.pad({CYCLE}, (0, 1)), *[['<b>$x$', *'bcdef']] * 2)"
    )
    output = show(notebook, "F")
    output.get_by_text("disconnected").wait_for()
    output.get_by_label("Block").select_option(index=1)
    output.get_by_text("10 of 120 orders").wait_for()
    expect(output.locator(".pq-status")).to_contain_text("<b>$x$", **PATIENTLY)


def test_the_direction_snaps_to_a_tie_and_sorting_shows_the_best_row(notebook):
    output = show(notebook, CYCLE)
    x, y = notebook.evaluate("w.space.basis[0] / np.linalg.norm(w.space.basis[0])")
    output.get_by_label("Snap to ties").check()
    notebook.page.mouse.click(*on_page(output, 0.9 * (x - 0.02 * y), 0.9 * (y + 0.02 * x)))
    expect(output.locator(".pq-answer .pq-tied")).to_have_count(2)
    notebook.wait_until("len(set((w.space.basis @ w.direction).round(9))) == 3")

    output = show(notebook, 'pq.testmatr("bucky")')
    expect(output.locator(".pq-answer > span")).to_have_text(re.compile(r"^(\d+ ){59}\d+$"))
    output.get_by_role("button", name="bandwidth").click()
    first = output.locator(".pq-groups [role=option]").first
    expect(first).to_contain_text(re.compile(r"^[\d,]{5}10"))
    assert 0 <= first.bounding_box()["y"] - output.locator(".pq-groups").bounding_box()["y"] < 40
