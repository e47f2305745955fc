"""The playground, as a student uses it."""

import pytest
from playwright.sync_api import expect

from .test_workbench_in_lab import LAPTOP, press

pytestmark = pytest.mark.browser


def cell(output, row, column, of="data"):
    return output.locator(f'[data-of="{of}"] [data-row="{row}"][data-column="{column}"]').first


def name(output, unit):
    return output.locator(f'.pq-names [data-unit="{unit}"]')


def test_an_edit_closes_a_ring_and_the_keys_take_it_back(notebook):
    notebook.page.set_viewport_size(LAPTOP)
    output = notebook.add("p = pq.Playground(); p")
    card = output.locator(".pq-card")
    expect(card).to_contain_text("A perfect order exists")
    assert output.locator(".pq-playground").bounding_box()["height"] <= 645
    cell(output, 0, 2, "similarity").hover()
    expect(output.locator(".pq-readout")).to_contain_text("bead")
    cell(output, 1, 6).click()
    expect(card).to_contain_text("pq.FiedlerInspector(p.similarity)")
    expect(card).to_contain_text("these 4 units")
    output.locator('[role="tree"] [data-node="1"]').click()
    notebook.wait_until("'PQsubtree' in globals() and sorted(PQsubtree.labels) == list('BDFH')")
    notebook.page.keyboard.press("Control+z")
    expect(card).to_contain_text("A perfect order exists")
    assert notebook.evaluate("int(p.data.loc['B', 'ring'])") == 0


def test_steps_an_order_by_hand_and_a_new_name(notebook):
    output = notebook.add("p = pq.Playground(); p")
    press(output, "Next", "Next", "Back")
    notebook.wait_until("p.step == 1")
    expect(output.locator(".pq-sentence")).to_have_text(notebook.evaluate("p.steps[1].sentence"))
    name(output, 0).drag_to(name(output, 3))
    notebook.wait_until("p.order.tolist() == [1, 2, 3, 0, 4, 5, 6, 7] and p.step == 0")
    two_sum = notebook.evaluate("pq.seriate(p.data).with_order(p.order).criteria['two_sum']")
    expect(output.locator(".pq-card tr", has_text="Your order")).to_contain_text(f"{two_sum:.0f}")
    name(output, 2).dblclick()
    notebook.page.keyboard.press("Control+a")
    notebook.page.keyboard.type("<b>$x$\n")
    notebook.wait_until("p.data.index[2] == '<b>$x$'")
    expect(name(output, 2)).to_contain_text("<b>$x$")


def test_a_link_is_drawn_and_every_example_fits_with_its_names(notebook):
    notebook.page.set_viewport_size(LAPTOP)
    output = notebook.add("p = pq.Playground(); p")
    menu = output.locator("select").last
    menu.select_option(label="A graph to draw on")
    ends = [output.locator(f'.pq-graph [data-unit="{unit}"]') for unit in (0, 5)]
    ends[0].drag_to(ends[1])
    notebook.wait_until("p.data.iloc[0, 5] == 1 and p.tree.kind == 'M'")
    menu.select_option(label="The Bornholm graves")
    expect(output.locator('[role="tree"]')).to_contain_text("Nexo 6")
    assert output.locator(".pq-playground").bounding_box()["height"] <= 645


def test_it_still_fits_on_a_page_that_has_the_workbenchs_styles(notebook):
    notebook.page.set_viewport_size(LAPTOP)
    expect(notebook.add("pq.explore(pq.datasets.bornholm())")).to_contain_text("11 units")
    output = notebook.add("pq.Playground()")
    expect(output.locator(".pq-card")).to_contain_text("A perfect order exists")
    assert output.locator(".pq-playground").bounding_box()["height"] <= 645
