"""The tolerance panel in JupyterLab."""

import io
import re

import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from .lab import TIMEOUT

pytestmark = pytest.mark.browser

PATIENTLY = {"timeout": TIMEOUT * 1000}
ON_A_LAPTOP = 645  # pixels: what JupyterLab leaves a notebook of 1366 × 768
FRAME = "canvas => canvas.toDataURL()"


def show(notebook, code):
    """Run a cell that shows a panel, and wait for its plots."""
    output = notebook.add(code)
    wait_for_plots(output)
    return output


def plots(output):
    return output.locator(".pq-panel > .pq-canvas canvas").first


def wait_for_plots(output, other_than=None):
    """Wait for a frame that has ink in it and fills its box."""
    drawn = """([canvas, old]) => canvas.width > 0 && canvas.toDataURL() !== old
        && Math.abs(canvas.clientWidth - canvas.closest(".pq-canvas").clientWidth) < 2
        && canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
            .data.some(Boolean)
    """
    output.page.wait_for_function(drawn, arg=[plots(output).element_handle(), other_than])


def drag(output, name, share):
    """Drag a slider's handle from the middle of its track to this share of it."""
    slider, mouse = output.get_by_role("slider", name=name), output.page.mouse
    slider.hover()
    track = slider.bounding_box()
    mouse.down()
    mouse.move(track["x"] + share * track["width"], track["y"], steps=15)
    mouse.up()


def test_each_slider_moves_the_tree_and_the_plots(notebook):
    output = show(notebook, "F = pq.testmatr('robinson') + 20\np = pq.TolerancePanel(F)\np")
    before = plots(output).evaluate(FRAME)
    drag(output, "tau", 1)
    notebook.wait_until("p.tau == 1")
    expect(output.get_by_role("status").first).to_contain_text("3,628,800 orders", **PATIENTLY)
    expect(output.locator('[data-node="0"]').first).to_have_attribute(
        "aria-label", re.compile("^P"), **PATIENTLY
    )
    expect(output.get_by_label("automatic")).not_to_be_checked()
    wait_for_plots(output, other_than=before)

    before = plots(output).evaluate(FRAME)
    drag(output, "translate", 0)
    notebook.wait_until("p.translate == 0")
    wait_for_plots(output, other_than=before)

    output.get_by_label("automatic").check()
    notebook.wait_until("p.tau is None and p.tree.count() == 2")


def test_a_click_on_a_bar_gives_its_tree_and_all_fits_a_laptops_screen(notebook):
    output = show(notebook, "p = pq.TolerancePanel(pq.datasets.bornholm())\np")
    expect(output).to_contain_text("9 changes", **PATIENTLY)
    slider, changes = output.get_by_role("slider", name="tau"), notebook.evaluate("p.changes()")
    slider.scroll_into_view_if_needed()
    for k in (1, 4, 8):
        bar = output.locator(".pq-bars i").nth(k).bounding_box()
        output.page.mouse.click(bar["x"] + bar["width"] / 2, bar["y"] + bar["height"] / 2)
        notebook.wait_until(f"{changes[k - 1]} <= (p.tau or 0) < {changes[k]}")
        assert output.locator(".pq-panel").bounding_box()["height"] <= ON_A_LAPTOP
    output.get_by_role("button", name="higher tau").click()
    notebook.wait_until(f"p.tau == {changes[8]}")
    slider.press("Home")
    notebook.wait_until("p.tau == 1e-16")
    slider.press("ArrowRight")
    notebook.wait_until("p.tau == 1.3e-16")


def test_values_between_the_stops_survive_the_browser(notebook):
    output = show(notebook, "p = pq.TolerancePanel(pq.testmatr('robinson'), tau=0.3)\np")
    before = plots(output).evaluate(FRAME)
    notebook.execute("for p.tau in 3e-9, 0.7, 0.123: p.translate = 1 / 3")
    wait_for_plots(output, other_than=before)
    expect(output).to_contain_text("taller is more", **PATIENTLY)
    assert notebook.evaluate("p.tau, p.translate") == [0.123, 1 / 3]


def test_an_error_shows_in_place(notebook):
    output = show(notebook, "p = pq.TolerancePanel(pq.testmatr('robinson') - 5)\np")
    drag(output, "translate", 0.5)
    expect(output.get_by_role("alert").first).to_contain_text("negative entry", **PATIENTLY)
    expect(output.get_by_role("slider", name="translate")).to_have_value("1", **PATIENTLY)
    assert notebook.evaluate("p.translate") == 1


def test_a_click_on_a_component_turns_the_plots_to_it(notebook):
    output = show(notebook, "p = pq.TolerancePanel(pq.testmatr('blocks', blocks=3, size=6))\np")
    output.locator('[data-node="8"]').first.click()
    expect(output).to_contain_text("In component 1", **PATIENTLY)


def test_in_a_narrow_tab_that_starts_hidden_in_both_themes(notebook):
    output = notebook.add(
        "import ipywidgets as w\n"
        "p = pq.TolerancePanel(pq.datasets.bornholm(), show_tree=False)\n"
        "w.Tab([w.HTML(), p], titles=['First', 'Panel'], layout={'width': '760px'})"
    )
    output.locator(".lm-TabBar-tab", has_text="Panel").click()
    wait_for_plots(output)
    panel = output.locator(".pq-panel")
    assert panel.evaluate("el => el.scrollWidth <= el.clientWidth && el.clientWidth < 760")
    for theme, paper in [("dark", 0), ("light", 1)]:
        notebook.theme(theme)
        grey = imread(io.BytesIO(plots(output).screenshot()))[..., :3].mean(axis=2)
        title = abs(grey[:20] - paper)
        assert title[0].max() < 0.15 < 0.7 < title.max()
        # Few pairs of graves are much alike, so most of their matrix is near the paper's colour.
        cells = imread(io.BytesIO(output.locator(".pq-thumbnail canvas").screenshot()))
        assert abs(cells[..., :3].mean() - paper) < 0.4


def test_the_figure_takes_no_keys_and_a_later_plot_still_shows(notebook):
    output = show(notebook, "pq.TolerancePanel(pq.testmatr('robinson'))")
    output.get_by_role("slider", name="translate").press("Tab")
    expect(output.locator(".pq-canvas:focus-within")).to_have_count(0)
    output = notebook.add("import matplotlib.pyplot as plt\nplt.plot([1, 3, 2])")
    expect(output.locator("img")).to_have_count(1, **PATIENTLY)
    assert "inline" in notebook.evaluate("plt.get_backend()")


def test_a_click_on_a_gap_closes_it_and_the_tree_keeps_its_highlight(notebook):
    output = show(notebook, "p = pq.TolerancePanel(pq.datasets.bornholm(), tau=0.01)\np")
    notebook.execute("p.explorer.selected = 0")
    layer = output.locator(".pq-targets")
    box = layer.bounding_box()
    layer.hover(position=(at := {"x": 0.3 * box["width"], "y": box["height"] / 2}))
    gap = float(re.search(r": ([\d.]+)", layer.get_by_role("tooltip").inner_text())[1])
    layer.click(position=at)
    notebook.wait_until(f"{0.999 * gap} < p.tau < {1.1 * gap}")
    assert notebook.evaluate("p.explorer.selected") == 0
