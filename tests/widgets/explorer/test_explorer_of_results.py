"""The explorer on a seriation and on phases: its words, the finds, and use in another widget."""

import numpy as np
import pandas as pd
import pytest
from front_end import send
from phase_cases import NAN, planted_phases
from scipy import sparse

import pqser_widgets as pq
from pqser_widgets.widgets.explorer._embedding import compact_explorer, mark_units, show_in
from pqser_widgets.widgets.explorer._finds import Finds


def listed(explorer):
    return [(name, figure) for name, figure, *_ in explorer._selection["finds"]["types"]]


@pytest.fixture(scope="module")
def phases():
    # Nodes: 0 Q; 1 P over 2-4; 5 a leaf; 6 P over 7-8.
    return planted_phases([3, 1, 2], [0.934, 0.9999])


def test_a_click_puts_one_phase_of_a_fitted_table_in_the_variable(variables):
    phases = pq.seriate(pq.datasets.simulated_graves()).phases()
    explorer = pq.TreeExplorer(phases)
    assert explorer.tree == phases.tree
    assert explorer.order.tolist() == np.concatenate(phases.groups).tolist()
    send(explorer, "select", node=2 + len(phases.groups[0]))
    assert variables["PQsubtree"].frontier().tolist() == phases.groups[1].tolist()
    assert f"holds phase 2 ({len(phases.groups[1])} units)" in explorer._status[1]


def test_the_words_give_both_limits_and_no_count_of_orders(phases, variables):
    for explorer in pq.TreeExplorer(phases, selected=0), compact_explorer(phases, selected=0):
        assert explorer._words["heading"] == "6 units in 3 phases"
        assert "limit of resolution" in explorer._words["caveat"]
        assert "only if the main gradient is time" in explorer._words["caveat"]
        assert "orders" not in repr(explorer) + explorer._status[1]
        assert explorer._shape["phases"]["support"] == ["93%", "99%"]


def test_a_phase_of_one_unit_is_named_as_both(phases, variables):
    explorer = pq.TreeExplorer(phases, selected=5)
    assert 'phase 2 (just the unit "g3")' in explorer._status[1]
    assert repr(explorer) == "TreeExplorer(6 units in 3 phases; phase 2: g3)"
    explorer.selected = 2
    assert 'holds the unit "g0".' in explorer._status[1]


def test_phases_take_no_options_of_seriate(phases):
    with pytest.raises(TypeError, match="given phases, has no option 'tau'"):
        pq.TreeExplorer(phases, tau=0.1)


def test_the_tree_trait_takes_phases_and_a_bare_tree_drops_them(phases):
    explorer = pq.TreeExplorer(pq.pnode([0, 1]))
    explorer.tree = phases
    assert (explorer.tree, explorer._shape["hasData"]) == (phases.tree, True)
    explorer.tree = pq.qnode([7, 8, 9])
    assert (explorer._shape["phases"], explorer._shape["hasData"]) == (None, False)
    assert explorer._words == {"heading": "3 units, 2 orders"}


def test_the_explorer_of_a_table_leads_to_its_phases_and_back():
    result = pq.seriate(pq.datasets.simulated_graves())
    explorer = pq.TreeExplorer(result)
    assert "order" not in explorer._words["heading"] + explorer.figure().axes[0].get_title("left")
    assert "does not say how sure" in explorer._words["caveat"]
    assert explorer._words["offer"] == "Show phases"
    send(explorer, "switch")
    assert explorer.tree == result.phases().tree
    send(explorer, "switch")
    assert (explorer.tree, explorer._words["offer"]) == (result.tree, "Show phases")


def test_the_verdict_comes_when_the_page_asks_and_tells_noise_from_signal():
    noise = pq.seriate(np.random.default_rng(0).integers(0, 2, (40, 20)))
    for subject, place, words in [
        (pq.datasets.simulated_graves(), "caveat", "tell apart about"),
        (noise, "caveat", "cannot be told from chance"),
        (noise.phases(), "doubts", "cannot be told from chance"),
    ]:
        explorer = pq.TreeExplorer(subject)
        assert (explorer._words["awaited"], words in str(explorer._words)) == (True, False)
        send(explorer, "verdict")
        assert (explorer._words["awaited"], words in str(explorer._words[place])) == (False, True)


def test_phases_keep_the_readers_notes_but_not_those_on_the_methods_tree():
    table = pq.datasets.bornholm()
    table.loc["Copy"] = table.iloc[0]
    result = pq.seriate(table)
    assert "P-node" in str(pq.TreeExplorer(result)._words["notes"])
    notes = str(pq.TreeExplorer(result.phases())._words["notes"])
    assert ("12 units" in notes, "P-node" in notes) == (True, False)


@pytest.mark.parametrize("data", [np.eye(3) + 1, [[1, -2], [3, 4], [0, 1]]])
def test_phases_are_not_offered_where_there_can_be_none(data):
    explorer = pq.TreeExplorer(data, **{} if len(data[0]) == 3 else {"similarity": "dot"})
    assert "phases" not in explorer._words["caveat"] + explorer._words["offer"]


def test_the_readers_options_are_passed_on():
    explorer = pq.TreeExplorer(pq.datasets.bornholm(), drop_rows=["Nexo 6"], labels=False)
    assert (len(explorer.order), explorer.labels) == (10, False)


def test_a_leaf_a_phase_and_the_root_list_their_finds(phases):
    explorer = pq.TreeExplorer(phases, selected=7)
    assert listed(explorer) == [("t3", ""), ("common", "")]
    explorer.selected = 1
    assert explorer._selection["finds"]["types"] == [["t1", "3/3", 1, 0], ["common", "3/3", 1, 1]]
    explorer.selected = 0
    assert listed(explorer) == [("common", "6/6"), ("t1", "3/6"), ("t3", "2/6"), ("t2", "1/6")]
    explorer.selected = None
    assert explorer._selection["finds"] is None


@pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array])
def test_counts_are_listed_as_given_for_one_unit_and_as_shares_for_several(storage):
    finds = Finds(storage(np.array([[1500, 0.5, 0], [499.5, 0, 0], [1, 0, 3], [0, 0, 0]])), "abc")
    assert [entry[:2] for entry in finds.of(np.array([0]))["types"]] == [
        ["a", "1,500"],
        ["b", "0.5"],
    ]
    assert finds.of(np.array([1, 0]))["types"] == [["a", "100%", 1, 0.25], ["b", "<1%", 0, 0]]
    assert finds.of(np.array([3])) == {"title": "No finds", "types": [], "more": 0}
    assert finds.typical(np.array([2])) == ["c"]


def test_a_long_list_says_what_it_leaves_out():
    wide = Finds(np.ones((2, 100)), pd.RangeIndex(100)).of(np.array([0]))
    assert len(wide["types"]) + wide["more"] == 100 > len(wide["types"])


def test_marks_select_a_node_only_if_they_are_just_its_units(phases, variables):
    explorer = compact_explorer(phases)
    assert explorer._shape["phases"]["typical"] == [["t1"], ["t2"], ["t3"]]
    mark_units(explorer, [0, 1])
    assert (explorer.selected, variables["PQsubtree"].labels) == (6, ["g4", "g5"])
    mark_units(explorer, [5, 3, 99])  # the ends of phase 1, and a unit that the tree lacks
    send(explorer, "select", node=None)
    assert (explorer.selected, np.frombuffer(explorer._marked, "<i4").tolist()) == (None, [2, 4])
    assert listed(explorer) == [("t1", "2/2"), ("common", "2/2")]
    send(explorer, "select", node=1)
    assert explorer._marked == b""


def test_other_phases_go_in_one_message_and_keep_the_zoom(phases, monkeypatch):
    explorer, messages = compact_explorer(phases, selected=1), []
    view = explorer._shape["view"]
    monkeypatch.setattr(explorer.comm, "send", lambda data, buffers: messages.append(data))
    show_in(explorer, planted_phases([1, 2, 3], [0.9, NAN]), marked=[4, 3])
    assert (len(messages), explorer._shape["view"]) == (1, view)
    assert explorer.subtree.labels == ["g1", "g2"]
    explorer.tree = phases
    assert explorer._shape["view"] != view
