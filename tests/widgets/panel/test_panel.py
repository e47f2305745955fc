"""The tolerance panel, through its traits and its controls."""

import asyncio
import base64
import gc
import io
import json
import re
import weakref

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from front_end import error_of, messages_from, send
from matplotlib.image import imread
from pictures import patches
from scipy import linalg
from widgets.panel.test_sweep import blocks, line

import pqser_widgets as pq
from pqser_widgets.kernel._tree import flat
from pqser_widgets.seriation._seriate import rerun
from pqser_widgets.widgets.panel import _scanner
from pqser_widgets.widgets.panel._stops import STOPS


@pytest.fixture
def make():
    panels = []

    def make(data, **options):
        panels.append(pq.TolerancePanel(data, **options))
        return panels[-1]

    yield make
    for panel in panels:
        panel.close()


def shown(panel, part):
    """What the panel's script is given to draw."""
    state = panel.children[0].get_state()
    json.dumps(state, allow_nan=False, default=only_bytes)  # as a kernel would send it
    return state[f"_{part}"]


def only_bytes(value):
    assert isinstance(value, bytes), value


def open_models():
    return set(ipywidgets.Widget.get_manager_state()["state"])


def words(panel):
    return " ".join(shown(panel, "words").values())


def axes(panel):
    """The two plots, as a page with room for them gets them."""
    send(panel.children[0], "room", viewer="a test", width=700, height=200)
    assert not error_of(panel.children[0])
    return panel.children[1].figure.axes


def plotted(panel):
    """The vector and the number of shaded groups, as drawn."""
    ax = axes(panel)[0]
    return ax.lines[0].get_ydata(), len(ax.collections[0].get_paths())


def fiedler_value(panel):
    return axes(panel)[1].lines[1].get_ydata()[0]


def test_traits_take_effect_at_once_and_groups_merge(make):
    F = line(12, 0.1)
    panel = make(F)
    assert (panel.tau, panel.translate, panel.component) == (None, 1.0, None)
    assert plotted(panel)[1] == 0
    for tau in [1e-8, 0.03, 0.1]:
        panel.tau = tau
        assert panel.tree == panel.explorer.tree == pq.spectrsort(F, tau=tau)
        vector, shaded = plotted(panel)
        assert shaded == sum(len(group) > 1 for group in pq.distinct(vector, tau)[1])
        assert STOPS[shown(panel, "settings")["stop"]] == pytest.approx(tau, rel=0.1)
    panel.tau = 2.5
    assert (panel.tau, STOPS[shown(panel, "settings")["stop"]]) == (2.5, 1)
    panel.tau = None
    assert shown(panel, "settings")["stop"] is None
    assert panel.tree.count() == 2


def test_the_fiedler_value_slides_until_the_graph_falls_apart(make):
    panel = make(blocks(4, 5) + 0.5, translate=False)
    vector = plotted(panel)[0]
    for translate in [0, 0.5, 0.9, True]:
        assert "falls apart" not in words(panel)
        panel.translate = translate
        assert fiedler_value(panel) == pytest.approx(9 * 0.5 * (1 - translate))
        assert plotted(panel)[0] == pytest.approx(vector)
    assert "falls apart into 2 components" in words(panel)


def test_the_plots_follow_the_selected_component(make):
    panel = make(blocks(4, 7, 1, 5))
    assert (panel.component, len(plotted(panel)[0])) == (1, 7)
    panel.component = 3
    panel.tau = 0.5
    assert (panel.component, len(plotted(panel)[0])) == (3, 5)
    assert "In component 3" in words(panel)
    panel.explorer.selected = 1
    assert (panel.component, len(plotted(panel)[0])) == (0, 4)
    send(panel.children[0], "choose", index=3)
    assert (panel.component, panel.explorer.selected) == (2, None)
    panel.component = None
    assert (len(plotted(panel)[0]), fiedler_value(panel)) == (17, 0)
    with pytest.raises(ValueError, match="component"):
        panel.component = 4
    with pytest.raises(ValueError, match="connected"):
        make(line(5)).component = 0


def test_a_selected_node_shows_its_own_report(make):
    F = line(5).repeat([1, 1, 4, 1, 1], axis=0).repeat([1, 1, 4, 1, 1], axis=1)
    F[2:6, 2:6] = 1 + line(4)
    panel = make(F)
    panel.explorer.selected = int(np.flatnonzero(flat(panel.tree).nodes.degree == 4)[0])
    assert sorted(panel._report.names) == ["2", "3", "4", "5"]
    panel.explorer.selected = None
    assert len(panel._report.names) == 8


@pytest.mark.parametrize("empty_rows", [0, 1])
def test_the_plotted_node_and_the_root_are_named_as_in_the_tree(make, empty_rows):
    table = np.vstack([np.zeros((empty_rows, 12)), pq.datasets.bornholm()])
    panel = make(table, tau=0.05)
    nodes = [pq.pqtreegetnode(panel.tree, k) for k in range(len(pq.pqtreenodes(panel.tree)))]
    (triple,) = [k for k, node in enumerate(nodes) if len(node.frontier()) == 3]
    panel.explorer.selected = triple + 1  # a leaf has no report, so the plots show its parent's
    assert f"At Q-node {triple}:" in words(panel)
    panel.changes()
    for bar in shown(panel, "strip")["bars"]:
        assert bar["kind"] == pq.seriate(table, tau=STOPS[bar["first"]]).tree.kind


def test_a_simple_value_that_tau_merges_is_not_said_to_have_many_vectors(make):
    F = line(7) - line(7).min()
    low = np.linalg.eigvalsh(np.diag(F.sum(axis=1)) - F)
    panel = make(F * 0.04999 / (low[2] - low[1]), tau=0.05)
    assert float(re.search(r"λ₃ − λ₂ = (\S+) is less", words(panel))[1]) < 0.05
    assert axes(panel)[0].get_title() == "Fiedler vector, in doubt"
    panel.data = pq.testmatr("cycle", n=5)
    assert axes(panel)[0].get_title() == "One of many Fiedler vectors"


def test_a_result_brings_back_its_settings_and_a_closed_panel_says_so(make):
    panel = make(line(6), tau=0.01)
    panel.tau = 0.5
    panel.data = panel.data
    assert panel.tau == 0.01
    with panel.hold_trait_notifications():
        panel.data, panel.tau = pq.seriate(line(7)), 0.2
    assert panel.tree == pq.spectrsort(line(7), tau=0.2)
    panel.close()
    with pytest.raises(ValueError, match="closed"):
        panel.tau = 0.1


def test_observers_find_all_traits_up_to_date(make):
    F = line(8)
    panel, seen = make(F), []
    panel.observe(
        lambda change: seen.append((change.name, panel.tau, panel.translate, panel.tree.count())),
        ["tau", "translate", "tree"],
    )
    with panel.hold_trait_notifications():
        panel.tau, panel.translate = 1, 0.5
    count = pq.spectrsort(F, tau=1, translate=0.5).count()
    assert sorted(seen) == [(name, 1, 0.5, count) for name in ("tau", "translate", "tree")]


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("tau", -1, ValueError),
        ("tau", "small", TypeError),
        ("translate", None, TypeError),
        ("data", line(6) * 1e308, ValueError),
        ("data", None, TypeError),
        ("translate", 2, ValueError),
        ("translate", 0.5, ValueError),
        ("data", [[1, np.nan], [2, 3]], ValueError),
    ],
)
def test_a_bad_value_raises_and_changes_nothing(make, name, value, error):
    panel = make(line(6) - 0.5, tau=1e-3)
    before = panel.data, panel.tau, panel.translate, panel.tree, words(panel)
    with pytest.raises(error):
        setattr(panel, name, value)
    assert (panel.data, panel.tau, panel.translate, panel.tree, words(panel)) == before


def test_a_bad_move_shows_its_error_and_is_answered_all_the_same(make):
    view = (panel := make(line(6) - 0.5)).children[0]
    send(view, "translate", value=0.3, receipt="first")
    assert "negative entry" in error_of(view)
    assert (shown(panel, "settings")["percent"], shown(panel, "receipts")) == (100, ("first",))
    send(view, "tau", value=1e-3)
    assert (panel.tau, error_of(view)) == (1e-3, "")


def test_the_readers_options_apply_to_the_first_data_alone(make):
    table = pq.datasets.bornholm()
    panel = make(table, drop_rows=[table.index[0]])
    assert len(panel.tree.frontier()) == 10
    panel.data = line(5)
    assert len(panel.tree.frontier()) == 5


def test_unknown_options_are_refused():
    with pytest.raises(TypeError, match="did you mean 'translate'"):
        pq.TolerancePanel(line(4), translation=0)


def test_the_strip_fills_in_when_idle_and_a_large_one_waits_to_be_asked(make, monkeypatch):
    async def wait():
        small = make(line(6))
        monkeypatch.setattr(_scanner, "_MOST_UNITS", 5)
        large = make(line(6))
        while not shown(small, "strip")["bars"]:
            await asyncio.sleep(0.01)
        assert (shown(large, "strip")["scanning"], shown(large, "strip")["bars"]) == (False, [])
        send(large.children[0], "scan")
        while shown(large, "strip") != shown(small, "strip"):
            await asyncio.sleep(0.01)

    asyncio.run(asyncio.wait_for(wait(), 60))


def test_the_changes_get_most_of_the_slider_and_every_stop_some(make):
    panel = make(pq.datasets.bornholm())
    first, *_, last = np.searchsorted(STOPS, panel.changes())
    edges = np.array(shown(panel, "strip")["edges"])
    assert (last - first) / len(STOPS) < 0.15
    assert edges[last + 1] - edges[first - 1] > 0.6
    assert (len(edges), edges[0], edges[-1]) == (len(STOPS) + 1, 0, pytest.approx(1))
    assert np.diff(edges).min() > 1e-3


def test_data_can_be_swapped(make):
    panel = make(line(6), tau=0.01, show_tree=False)
    panel.data = line(9)
    assert (panel.tau, panel.tree) == (0.01, pq.spectrsort(line(9), tau=0.01))
    result = pq.seriate(pq.datasets.bornholm(), translate=0.5).reversed()
    panel.data = result
    assert (panel.tau, panel.translate, panel.tree) == (None, 0.5, result.tree)
    assert panel.explorer is None


def test_an_owner_can_feed_its_result_back(make):
    result = pq.seriate(line(9))
    panel = make(result)
    sweep = panel._sweep
    panel.observe(lambda change: setattr(panel, "data", rerun(result, tau=change.new)), "tau")
    send(panel.children[0], "tau", value=0.1)
    assert (panel.tau, error_of(panel.children[0]), panel.tree) == (0.1, "", panel.data.tree)
    assert panel._sweep is sweep


def test_rows_without_finds_are_set_aside_as_seriate_does(make):
    table = pq.datasets.bornholm()
    table.iloc[3] = 0
    apart = linalg.block_diag(table.to_numpy(), np.ones((3, 2)))
    for data in (table, apart):
        panel = make(data, tau=0.05)
        assert panel.tree == pq.seriate(data, tau=0.05).tree
        assert "1 unit with no finds" in words(panel)


def test_a_result_of_correspondence_analysis_is_not_passed_off(make):
    panel = make(pq.seriate(pq.datasets.bornholm(), method="ca"))
    assert "correspondence analysis, which this panel does not show" in words(panel)
    assert panel.tree.equivalent(pq.seriate(pq.datasets.bornholm()).tree)


@pytest.mark.parametrize(
    ("F", "tau", "said"),
    [
        (line(7), None, "proves which units tie"),
        (line(7, 1.0), None, "agree up to rounding"),
        (pq.testmatr("cycle", n=5), None, "counts as multiple"),
        (pq.testmatr("bucky"), None, "counts as multiple"),
        (pq.testmatr("cycle", n=5), 0.0, "may be mere rounding error"),
        (line(7) * 1e-9, 1e-8, "is less than tau"),
        (line(7) * 100, 1.0, "all 7 units tie"),
        (line(7) * 1e300, None, "order is fixed"),
        (line(7) * 1e-300, None, "order is fixed"),
        (np.zeros((4, 4)), None, "disconnected"),
        (np.zeros((3, 2)), None, "disconnected"),
        (np.ones((2, 2)), 1e-8, "Two units"),
        (np.ones((1, 1)), 1e-8, "One unit"),
    ],
)
def test_every_state_is_drawn_and_put_in_words(make, F, tau, said):
    panel = make(F, tau=tau)
    assert said in words(panel)
    assert len(plotted(panel)[0]) == F.shape[0]
    assert patches(panel._picture(), "black", 3) > 20  # the letters of its words
    assert shown(panel, "strip")["bars"]


def test_labels_stay_text(make):
    names = ["$\\bad{$", "<b>", "墓", "d"]
    panel = make(pd.DataFrame(line(4), names, names))
    plotted(panel)  # mathtext would raise here, and a missing glyph warn
    assert sorted(panel.tree.labels) == sorted(names)


def test_repr_and_saved_picture(make):
    panel = make(pq.testmatr("robinson"), tau=1e-8)
    data = panel._repr_mimebundle_()[0]
    assert data["text/plain"] == (
        "TolerancePanel(tau=1e-8, translate=1: 2 orders; as sorted, the matrix is Robinson)"
    )
    assert imread(io.BytesIO(base64.b64decode(data["image/png"])))[..., :3].std() > 0.1


def two_sites(link):
    """Two groups, each without a perfect order, and only such links between them."""
    between = np.full((6, 7), link)
    between[0, 0] = 0
    return np.block([[line(6, 1.0), between], [between.T, line(7, 1.0, seed=1)]])


def test_links_at_rounding_level_are_not_called_absent(make):
    panel = make(F := two_sites(1e-15))
    assert panel.tree == pq.seriate(F).tree
    assert "Without its links at rounding level, the graph has 2 components" in words(panel)
    panel.component = None
    assert "takes links at rounding level for none" in words(panel)
    assert "whatever tau is" not in words(panel)
    assert axes(panel)[1].texts[0].get_text() == "λ₂ ≈ 0"
    assert panel._report.values == pytest.approx(np.linalg.eigvalsh(pq.lapl(F))[:8], abs=1e-12)
    panel.tau = 1e-8
    assert "rounding" not in words(panel)
    panel.data = pq.seriate(two_sites(0))
    assert "rounding level" not in words(panel)


def test_weak_links_and_rounding_in_the_verdict_are_owned_up_to(make):
    assert "Only very weak links" in words(make(two_sites(1e-8)))
    F = np.maximum(3.0 - abs(np.subtract.outer(range(8), range(8))), 0)
    F[0, 5] = F[5, 0] = 1e-16
    assert "Robinson but for rounding" in repr(make(F))


def test_the_tree_is_seriates_in_single_precision(make):
    F = two_sites(1e-7).astype(np.float32)
    assert make(F).tree == pq.seriate(F).tree != pq.seriate(F.astype(float)).tree


def test_a_panel_opens_few_models_and_draws_nothing_unseen(make):
    before = open_models()
    panel = make(line(6), show_tree=False)
    panel.tau = 0.1
    assert len(open_models() - before) == 6
    assert not panel.children[1].figure.axes
    panel.close()
    assert open_models() == before


def test_close_frees_the_figure():
    panel = pq.TolerancePanel(line(6))
    axes(panel)
    figure = weakref.ref(panel.children[1].figure)
    panel.close()
    del panel
    gc.collect()
    assert figure() is None


def test_a_frame_on_the_kept_backdrop_equals_one_drawn_afresh(make):
    panel = make(blocks(5, 20, 6))
    canvas = panel.children[1]
    axes(panel)
    moves = [("tau", 0.01), ("tau", 0.05), ("translate", 0.2), ("component", 0), ("tau", 9)]
    for name, value in moves:
        with messages_from(canvas) as sent:
            setattr(panel, name, value)
            canvas._backdrop = None
            canvas.repaint()
        (_, kept), (_, afresh) = sent
        assert kept == afresh
