"""Widgets where there is no kernel, and under a host that offers only what anywidget promises."""

import base64
import json

import pytest
from front_end import messages_from, send
from playwright.sync_api import expect

import pqser_widgets as pq
from pqser_widgets.widgets._shared._assets import read

from .lab import open_file
from .test_notebooks_in_lab import undrawn
from .test_playground_in_lab import cell, name

pytestmark = pytest.mark.browser

TREE = 'P(P(a b c) Q(d "</script><b>" f))'
GRAVES = pq.datasets.bornholm()


def leaves(page):
    """The tree's names from left to right."""
    script = """tree => [...tree.querySelectorAll('text')]
        .filter(text => !/^[PQM]$/.test(text.textContent))
        .sort((a, b) => a.getBoundingClientRect().x - b.getBoundingClientRect().x)
        .map(text => text.textContent)"""
    page.wait_for_timeout(400)  # they glide
    return page.get_by_role("tree").first.evaluate(script)


def test_the_explorer_selects_and_rearranges_by_touch_in_the_dark(exported):
    page = exported(pq.TreeExplorer(pq.parse_tree(TREE)), dark=True, touch=True)
    assert leaves(page) == ["a", "b", "c", "d", "</script><b>", "f"]
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(17, 17, 17)"
    page.locator('[data-node="5"]').first.tap()
    expect(page.get_by_role("status")).to_contain_text("3 units")
    page.get_by_role("button", name="Reverse").first.tap()
    assert leaves(page) == ["a", "b", "c", "f", "</script><b>", "d"]
    tree = pq.parse_tree(TREE)
    unit = dict(zip(tree.labels, tree.frontier(), strict=True))
    for _ in range(3):
        page.get_by_role("button", name="Shuffle").tap()
        assert tree.admits([unit[label] for label in leaves(page)])
    assert "PQsubtree" not in page.inner_text("body")


def test_the_panel_steps_through_its_trees(exported):
    page = exported(pq.TolerancePanel(GRAVES, tau=1e-8))
    assert undrawn(page.locator("body")) == []
    for orders in 8, 16:
        page.get_by_role("button", name="higher tau").click()
        expect(page.locator("body")).to_contain_text(f"11 units, {orders} orders")


def test_the_inspector_turns_and_reverses(exported):
    ring = pq.testmatr("cycle", n=5)
    page = exported(pq.FiedlerInspector(ring))
    allowed = {" ".join(map(str, order)) for order in pq.fiedler_space(ring).orders(ties=True)}

    def order():
        page.wait_for_timeout(100)
        shown = page.locator(".pq-answer > span").inner_text()
        return " ".join(letter for letter in shown if letter.isdigit())

    seen = {first := order()}
    page.get_by_role("button", name="Reverse").click()
    assert order() == first[::-1]
    for angle in range(7, 360, 18):
        page.get_by_role("slider").first.fill(str(angle))
        seen.add(order())
    assert len(seen) >= 10
    assert seen <= allowed


def test_the_playground_steps_and_takes_an_order_but_no_edit(exported):
    playground = pq.Playground()
    page = exported(playground)
    page.get_by_role("button", name="Next").click()
    expect(page.locator(".pq-sentence")).to_have_text(playground.steps[1].sentence)
    name(page, 0).drag_to(name(page, 3))
    moved = pq.seriate(playground.data).with_order([1, 2, 3, 0, 4, 5, 6, 7]).criteria
    figures = page.locator(".pq-card tr", has_text="Your order")
    expect(figures).to_contain_text(f"{moved['two_sum']:.0f}{moved['ar_events']}")
    cell(page, 1, 6).click()
    expect(page.locator(".pq-card")).to_contain_text("A perfect order exists")
    expect(page.get_by_role("button", name="Undo")).to_be_hidden()


def test_the_matrix_points_zooms_and_shows_before_and_after(exported):
    page = exported(pq.MatrixView(GRAVES, before=False))
    assert undrawn(page.locator("body")) == []
    canvas = page.locator("canvas[data-box]:visible").last
    box = json.loads(canvas.get_attribute("data-box"))
    corner = {"x": box["x"] + 5, "y": box["y"] + 5}
    canvas.hover(position=corner)
    expect(page.locator("body")).to_contain_text("Mollebakken 2")
    canvas.dblclick(position=corner)
    expect(canvas).not_to_have_attribute("data-view", "[0,11,0,12]")
    page.get_by_role("button", name="As given").click()
    expect(page.locator("canvas[data-box]:visible")).to_have_count(2)


def test_the_workbench_shows_its_result_and_says_that_editing_needs_python(exported):
    page = exported(pq.explore(pq.datasets.simulated_counts()))
    assert undrawn(page.locator("body")) == []
    expect(page.locator("body")).to_contain_text("Clear order")
    expect(page.get_by_text("Editing needs Python")).to_be_visible()
    expect(page.locator(".pq-offline")).to_have_count(0)


# As VS Code after a reload: no other model can be had, and the kernel's methods throw.
STUB_HOST = """async ([loader, state]) => {
    const refuse = () => { throw new TypeError("not in this host"); };
    const listeners = {};
    const tell = (event, ...details) => [...listeners[event] ?? []].map(each => each(...details));
    const revive = (_, value) => value?.$bytes === undefined ? value
        : new DataView(Uint8Array.from(atob(value.$bytes), c => c.charCodeAt(0)).buffer);
    state = JSON.parse(state, revive);
    window.deliver = text => {
        const { changes = {}, content } = JSON.parse(text, revive);
        Object.assign(state, changes);
        for (const name in changes) tell(`change:${name}`);
        if (content) tell("msg:custom", content, []);
    };
    window.sent = [];
    const model = {
        get: name => state[name], set: (name, value) => { state[name] = value; },
        on: (event, listener) => (listeners[event] ??= []).push(listener),
        off() {}, save_changes() {}, send: content => sent.push(content),
        widget_manager: { get_model: refuse, kernel: { hasComm: refuse, interrupt: refuse } },
    };
    const url = URL.createObjectURL(new Blob([loader], { type: "text/javascript" }));
    const { initialize, render } = (await import(url)).default;
    initialize({ model });
    render({ model, el: document.body.appendChild(document.createElement("div")) });
}"""


def as_json(value):
    return json.dumps(value, default=lambda data: {"$bytes": base64.b64encode(data).decode()})


@pytest.mark.parametrize(
    ("make", "target", "trait"),
    [
        (lambda: pq.TreeExplorer(GRAVES), '[data-node="2"]', "selected"),
        (lambda: pq.MatrixView(GRAVES), "role=button[name='Similarity']", "show"),
        (pq.Playground, "role=button[name='Next']", "step"),
    ],
    ids=["explorer", "matrix", "playground"],
)
def test_a_bare_host_asks_for_the_bundle_and_its_clicks_reach_python(
    chromium, tmp_path, make, target, trait
):
    widget = make()
    before, path = getattr(widget, trait), tmp_path / "empty.html"
    path.write_text("<!doctype html><body>")
    with open_file(chromium, path) as tab:

        def exchange():
            tab.page.wait_for_function("sent.length")
            for content in tab.page.evaluate("sent.splice(0)"):
                with messages_from(widget) as replies:
                    send(widget, content.pop("event"), **content)
                for reply, _ in replies:
                    tab.page.evaluate("text => deliver(text)", as_json({"content": reply}))

        tab.page.evaluate(
            STUB_HOST,
            [
                read("_shared/loader.js"),
                as_json(widget.get_state() | {"_source": "IPY_MODEL_lost"}),
            ],
        )
        exchange()
        assert undrawn(tab.page.locator("body")) == []
        tab.page.locator(target).first.click()
        exchange()
        assert getattr(widget, trait) != before
        tab.page.wait_for_timeout(600)  # longer than it takes to notice a lost kernel
        expect(tab.page.locator(".pq-offline, .pq-no-python")).to_have_count(0)
        assert tab.errors == []
