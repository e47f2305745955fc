"""The tree explorer in JupyterLab, with the mouse and the keyboard."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

# Nodes: 0 P; 1 P over 2-4; 5 Q over 6-8; 9 M over 10-12.
SETUP = """
import json, ipywidgets
names = ["a", "b", "c", "Grave 3", "<b>$x$", "Grave 5", "g", "h", "i"]
u = [pq.lnode(i, name) for i, name in enumerate(names)]
T = pq.pnode([pq.pnode(u[:3]), pq.qnode(u[3:6]), pq.mnode(u[6:])])

def built(n, nodes):
    stored = json.loads(pq.pnode(range(n)).to_json())
    return pq.PQTree.from_json(json.dumps(stored | {"nodes": nodes}))
"""
PHASE_SETUP = f"""
import sys
sys.path.append({str(Path(__file__).parents[1])!r})
from phase_cases import NAN, planted_phases
from pqser_widgets.widgets.explorer._embedding import compact_explorer, mark_units, show_in
"""
WIDE = "pq.qnode(range(32768))"
MANY = "built(32768, [['P', 0, 32768]] + [['P', i, i + 2] for i in range(0, 32768, 2)])"
DEEP = "built(2000, [['P', i, 2000] for i in range(1999)])"
NESTED = "built(2001, [['Q', i, 2001 - i] for i in range(1000)])"


class View:
    """The explorer ``w`` that a new cell shows."""

    def __init__(self, notebook, arguments="T", shown="w", maker="pq.TreeExplorer"):
        self.notebook, self.page = notebook, notebook.page
        notebook.execute(SETUP + PHASE_SETUP)
        self.root = notebook.add(f"w = {maker}({arguments})\n{shown}")
        self.main, self.second = (self.root.locator("[role=tree]").nth(i) for i in (0, 1))
        self.status = self.root.get_by_role("status")
        self.main.wait_for(state="attached")

    def node(self, number, pane=None):
        return (pane or self.main).locator(f'[data-node="{number}"]')

    def centre(self, number):
        self.main.scroll_into_view_if_needed()
        box = self.node(number).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, start, by):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(start[0] + by, start[1], steps=4)
        self.page.mouse.up()

    def button(self, name):
        return self.root.get_by_role("button", name=name, exact=True)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    @property
    def captions(self):
        return self.main.locator("[data-caption]")

    def reads(self, *words):
        """These are the phases' names and the supports, from left to right."""
        script = """([pane, words]) => [...pane.querySelectorAll(".pq-phase, .pq-support")]
            .sort((a, b) => a.getBoundingClientRect().x - b.getBoundingClientRect().x)
            .map(part => part.textContent).join() === words.join()"""
        self.page.wait_for_function(script, arg=[self.main.element_handle(), words])

    def has_order(self, units):
        """Python's order is ``units``, and so is the picture's."""
        self.notebook.wait_until(f"w.order.tolist() == {list(units)}")
        expect(self.captions).to_have_text(self.notebook.evaluate("[names[i] for i in w.order]"))


@pytest.fixture(autouse=True)
def _patience():
    expect.set_options(timeout=30_000)


def test_a_click_gives_the_next_cell_its_subtree(notebook):
    view = View(notebook)
    view.node(5).click()
    expect(view.status).to_contain_text('PQsubtree = Q("Grave 3" <b>$x$ "Grave 5")')
    expect(view.node(5)).to_have_attribute("aria-selected", "true")
    expect(view.second.get_by_role("treeitem")).to_have_count(4)
    cell = notebook.add("print(PQsubtree.frontier(), PQsubtree.labels, PQsubtree.count())")
    expect(cell).to_contain_text("[3 4 5] ['Grave 3', '<b>$x$', 'Grave 5'] 2")


def test_only_the_explorer_that_set_the_variable_says_what_it_holds(notebook):
    one = View(notebook, "T, selected=1")
    expect(one.status).to_contain_text("PQsubtree = P(a b c)")
    other = View(notebook)
    other.node(5).click()
    expect(one.status).to_contain_text("PQsubtree has changed since")
    expect(other.status).to_contain_text('PQsubtree = Q("Grave 3" <b>$x$ "Grave 5")')
    notebook.add("PQsubtree = 7")
    expect(other.status).to_contain_text("PQsubtree has changed since")
    one.node(1).click()
    expect(one.status).to_contain_text("PQsubtree = P(a b c)")


def test_a_click_on_a_phase_gives_its_units_and_lists_their_finds(notebook):
    view = View(notebook, "planted_phases([3, 1, 2], [0.91, 0.97])")
    finds = view.root.get_by_role("group", name="Finds").get_by_role("listitem")
    view.main.get_by_text("Phase 3").click()
    expect(view.status).to_contain_text("holds phase 3 (2 units).")
    assert notebook.evaluate("PQsubtree.labels") == ["g4", "g5"]
    expect(finds).to_have_text(["t32/2", "common2/2"])
    view.node(7, view.second).click()
    expect(finds).to_have_text(["t3", "common"])
    expect(view.second).to_be_hidden()
    view.main.locator('[data-column="1"]').click(position={"x": 5, "y": 30})
    notebook.wait_until("PQsubtree.labels == ['g0', 'g1', 'g2']")
    view.main.get_by_text("97%").hover()
    expect(view.root.get_by_role("tooltip")).to_contain_text("phase 2 and one from phase 3")
    with notebook.page.expect_download() as download:
        view.button("SVG").click()
    saved = " ".join(ElementTree.parse(download.value.path()).getroot().itertext())
    assert all(words in saved for words in ("Phase 2", "91%", "main gradient is time"))


def test_a_selection_made_before_the_widget_shows_has_its_types_names_whole(notebook):
    View(notebook)  # once the scripts are loaded, the next explorer renders before it is attached
    view = View(notebook, "planted_phases([3, 1, 2], [0.91, 0.97]), selected=1")
    name = view.root.locator(".pq-type-name", has_text="common")
    assert name.evaluate("name => name.scrollWidth <= name.clientWidth")


def test_names_and_supports_stay_with_their_phases(notebook):
    # Nodes: 0 P; 1 Q over phases 1 to 3; 9 phase 4; 12 the unplaced unit.
    view = View(notebook, "planted_phases([2, 1, 2, 2], [0.91, 0.97, NAN], 1), selected=1")
    view.reads("Phase 1", "91%", "Phase 2", "97%", "Phase 3", "?", "Phase 4", "Unplaced")
    view.button("Reverse").click()
    view.reads("Phase 3", "97%", "Phase 2", "91%", "Phase 1", "?", "Phase 4", "Unplaced")
    view.drag(view.centre(9), view.centre(7)[0] - view.centre(9)[0])
    view.reads("Phase 4", "?", "Phase 3", "97%", "Phase 2", "91%", "Phase 1", "Unplaced")


def test_a_button_leads_from_a_tables_tree_to_its_phases(notebook):
    view = View(notebook, "pq.datasets.simulated_graves()")
    expect(view.root).to_contain_text("The data tell apart about")
    view.button("Show phases").click()
    expect(view.root.locator(".pq-title")).to_contain_text("phases")
    expect(view.root).to_contain_text("only if the main gradient is time")


def test_the_compact_form_keeps_its_size_and_its_zoom(notebook):
    phases = "planted_phases([20, 20, 20], [0.91, 0.97]), 330, layout={'width': '380px'}"
    view = View(notebook, phases, maker="compact_explorer")
    view.root.get_by_title("Select phase 2").click()
    expect(view.root.locator(".pq-names li")).to_have_text([f"g{i}" for i in range(20, 40)])
    sizes = "e => [e.clientWidth, e.scrollWidth, e.clientHeight, e.scrollHeight]"
    assert view.root.locator(".pq-explorer").evaluate(sizes) == [380, 380, 330, 330]
    view.button("Zoom in").click()
    notebook.execute("show_in(w, planted_phases([30, 30], [0.95]), marked=[29, 30])")
    view.reads("Phase 1", "95%", "Phase 2")
    expect(view.root.locator(".pq-names li")).to_have_text(["g29", "g30"])
    expect(view.main.locator(".pq-marked")).to_have_attribute("d", re.compile("^(M[^M]+){2}$"))
    expect(view.button("Whole")).to_be_enabled()


def test_the_second_pane_leads_down_and_the_breadcrumb_back(notebook):
    view = View(notebook, "T, 'part', selected=0")
    view.node(9, view.second).click()
    expect(view.status).to_contain_text("part = M(g h i)")
    expect(view.status).to_contain_text("at most 6 orders")
    view.node(11, view.second).click()
    notebook.wait_until("part.label == 'h'")
    view.button("M-node 9").click()
    notebook.wait_until("part.kind == 'M'")
    view.button("Select nothing").click()
    expect(view.second).to_be_hidden()
    notebook.wait_until("w.subtree is None")


def test_every_node_has_its_shape_a_name_a_tooltip_and_a_centre_to_click(notebook):
    view = View(notebook)
    expect(view.root).to_contain_text("9 units, at most 432 orders")
    expect(view.root.locator(".pq-legend")).to_contain_text(re.compile("P: .*Q: .*M: .*unit"))
    shapes = {0: "circle", 1: "circle", 5: "rect", 9: "polygon"}
    for number in range(13):
        node = view.node(number)
        expect(node.locator(f"{shapes.get(number, 'polygon')}.pq-shape")).to_have_count(1)
        node.hover()
        name = node.get_attribute("aria-label").split(":")[0]
        expect(view.root.get_by_role("tooltip")).to_contain_text(name)
        node.click()
        notebook.wait_until(f"w.selected == {number}")


def test_labels_show_as_typed_everywhere(notebook):
    view = View(notebook, "T, selected=5")
    expect(view.second).to_contain_text("<b>$x$")
    view.node(7).click()
    expect(view.second).to_be_hidden()  # it would hold one triangle
    view.node(7).hover(position={"x": 8, "y": 12})
    for place in view.main, *map(view.root.get_by_role, ["tooltip", "navigation", "status"]):
        expect(place).to_contain_text("<b>$x$")
    expect(view.root.locator("b, mjx-container")).to_have_count(0)


def test_the_mouse_walks_the_orders(notebook):
    view = View(notebook)
    view.node(5).click()
    view.button("Reverse").click()
    view.has_order([0, 1, 2, 5, 4, 3, 6, 7, 8])
    view.drag(view.centre(2), view.centre(3)[0] - view.centre(2)[0] + 10)
    view.has_order([1, 0, 2, 5, 4, 3, 6, 7, 8])
    view.drag(view.centre(9), view.centre(3)[0] - view.centre(9)[0])
    view.has_order([6, 7, 8, 1, 0, 2, 5, 4, 3])
    view.drag(view.centre(7), -120)
    expect(view.root.get_by_role("tooltip")).to_contain_text("Reverse the Q-node instead")
    view.has_order([6, 7, 8, 1, 0, 2, 5, 4, 3])
    assert notebook.evaluate("w.selected") == 5
    view.button("Reset").click()
    view.has_order(range(9))
    for _ in range(4):  # all four give the stored order once in 432⁴
        view.button("Shuffle").click()
        if notebook.evaluate("w.order") != list(range(9)):
            break
    expect(view.button("Reset")).to_be_enabled()


def test_the_keyboard_does_it_all_and_leaves_the_notebook_alone(notebook):
    view = View(notebook)
    cells = notebook.page.locator(".jp-CodeCell").count()
    view.button("Mouse and keyboard help").focus()
    view.press("Tab", "ArrowDown", "ArrowRight", "Enter")
    expect(view.status).to_contain_text('PQsubtree = Q("Grave 3" <b>$x$ "Grave 5")')
    assert view.main.get_attribute("aria-activedescendant") == view.node(5).get_attribute("id")
    view.press("r", "Home", "Shift+ArrowRight", "Shift+ArrowRight")
    view.has_order([5, 4, 3, 6, 7, 8, 0, 1, 2])
    view.press("o", "c")
    notebook.wait_until("w.collapsed == (1,)")
    expect(view.node(2)).to_have_count(0)
    view.press("ArrowDown", "ArrowDown", "End", "Space")
    notebook.wait_until("w.selected == 4")
    view.press("x", "m", "d", "d", "b", "Escape", "/")
    notebook.page.keyboard.type("GRAVE")
    notebook.wait_until("w.selected is None and w.matches.tolist() == [3, 5]")
    view.press("Enter")
    expect(view.root).to_contain_text("2 of 2")
    view.press("ArrowDown", "Enter")
    notebook.wait_until("w.selected == 8")
    assert notebook.page.locator(".jp-CodeCell").count() == cells


def test_jupyter_still_gets_ctrl_s(notebook):
    view = View(notebook)
    view.node(5).click()
    with notebook.page.expect_request(
        lambda request: request.method == "PUT" and ".ipynb" in request.url
    ):
        view.press("Control+s")


def test_collapsing(notebook):
    view = View(notebook)
    view.node(5).dblclick()
    expect(view.node(5)).to_have_attribute("aria-expanded", "false")
    expect(view.captions).to_have_text([*"abc", "3 units", *"ghi"])
    expect(view.node(6, view.second)).to_be_visible()
    view.button("Expand all").click()
    view.has_order(range(9))
    notebook.wait_until("w.collapsed == ()")


def test_python_drives_the_picture(notebook):
    view = View(notebook)
    notebook.execute("w.order = w.order[::-1]; w.selected = 1; w.colors = {'P': 'red'}")
    view.has_order(range(8, -1, -1))
    expect(view.node(1)).to_have_attribute("aria-selected", "true")
    expect(view.node(0).locator("circle")).to_have_css("stroke", "rgb(255, 0, 0)")
    notebook.execute("w.height = 333; w.font_size = 20")
    expect(view.main).to_have_css("height", "333px")
    expect(view.captions.first).to_have_css("font-size", "20px")
    notebook.execute("w.labels = False")
    expect(view.captions).to_have_count(0)
    notebook.execute("w.labels = True; w.tree = pq.lnode(7)")
    expect(view.captions).to_have_text(["7"])
    expect(view.second).to_be_hidden()


def test_an_observers_error_shows_in_the_widget(notebook):
    view = View(notebook)
    notebook.execute("w.observe(lambda change: 1 / 0, 'subtree')")
    view.node(1).click()
    expect(view.root.get_by_role("alert")).to_contain_text("ZeroDivisionError")


def test_the_wheel_scrolls_the_page_and_with_ctrl_zooms(notebook):
    view = View(notebook, "pq.qnode(range(400))", "display(w); print('\\n' * 80)")
    view.node(0).hover()
    top = view.main.bounding_box()["y"]
    notebook.page.mouse.wheel(0, 60)
    moved = "([pane, top]) => pane.getBoundingClientRect().y !== top"
    notebook.page.wait_for_function(moved, arg=[view.main.element_handle(), top])
    expect(view.button("Whole")).to_be_disabled()
    view.node(0).hover()
    notebook.page.keyboard.down("Control")
    for _ in range(4):
        notebook.page.mouse.wheel(0, -100)
    notebook.page.keyboard.up("Control")
    expect(view.node(201)).to_be_visible()
    expect(view.node(1)).to_have_count(0)
    first = view.captions.first.text_content()
    view.drag(view.centre(0), -300)
    expect(view.captions.first).not_to_have_text(first)
    assert notebook.evaluate("w.selected") is None
    view.button("Whole").click()
    expect(view.captions.first).to_have_text("0")


@pytest.mark.parametrize(
    ("tree", "unit"),
    [(WIDE, 20000), (MANY, 20000), (DEEP, 1999), (NESTED, 1500)],
    ids=["wide", "many", "deep", "nested"],
)
def test_a_huge_tree_stays_a_small_drawing_and_search_reaches_any_leaf(notebook, tree, unit):
    view = View(notebook, tree)
    expect(view.node(0)).to_be_visible()
    assert view.root.locator("svg *").count() < 1000
    view.root.get_by_role("searchbox").fill(str(unit))
    view.main.get_by_role("treeitem", name=re.compile(f"^{unit}:")).click()
    notebook.wait_until(f"w.subtree is not None and w.subtree.unit == {unit}")
    assert view.root.locator("svg *, button").count() < 1000
    covered = view.main.evaluate(
        """pane => [...pane.querySelectorAll("[data-node]")].filter(node => {
            node.scrollIntoView({block: "nearest"});
            const {x, y, width, height} = node.getBoundingClientRect();
            return !node.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }).map(node => node.dataset.node)"""
    )
    assert covered == []
    notebook.execute("w.zoom_to()")
    expect(view.button("Whole")).to_be_disabled()


def test_it_appears_in_a_narrow_tab_that_starts_hidden(notebook):
    tabs = "tabs = ipywidgets.Tab([ipywidgets.Label(), w], titles=['A', 'B'])"
    view = View(notebook, "T, selected=5", f"{tabs}\ntabs.layout.width = '480px'\ntabs")
    view.root.get_by_role("tab", name="B").click()
    view.node(12).click()
    notebook.wait_until("w.selected == 12")
    assert view.root.locator(".pq-explorer").evaluate("e => e.scrollWidth - e.clientWidth") == 0


def test_the_download_stands_alone_and_the_theme_is_followed(notebook):
    view = View(notebook)
    with notebook.page.expect_download() as download:
        view.button("SVG").click()
    drawing = ElementTree.parse(download.value.path()).getroot()
    texts = {text.text for text in drawing.findall(".//{*}text")}
    assert {"<b>$x$", "9 units, at most 432 orders", "P: any order"} <= texts
    assert {circle.get("stroke") for circle in drawing.findall(".//{*}circle")} == {
        "rgb(36, 131, 197)"
    }
    expect(view.captions.first).to_have_css("fill", re.compile(r"\(0, 0, 0"))
    notebook.theme("dark")
    expect(view.captions.first).to_have_css("fill", re.compile(r"\(255, 255, 255"))
    notebook.theme("light")


def test_a_saved_notebook_shows_a_picture_without_its_kernel(lab):
    cell = "import pqser_widgets as pq\npq.pqtreeplot(pq.qnode([0, 1, 2]), selected=0)"
    with lab.notebook(cell, "print(PQsubtree)") as first:
        first.run_all()
        assert first.text(1).strip() == "Q(0 1 2)"
        assert "image/png" in first.save().cells[0].outputs[0].data
    with lab.open(first.path) as second:
        expect(second.output(0).locator("img")).to_be_visible()
