"""The tree explorer from Python. tests/browser/ has the mouse and the keyboard."""

import gc
import json
import weakref

import numpy as np
import pandas as pd
import pytest
import traitlets
from front_end import error_of, send
from pictures import patches, saved_picture

import pqser_widgets as pq
from pqser_widgets.widgets.explorer import _variable

# Nodes: 0 P, 1 P, 2-4 its leaves, 5 Q, 6-8 its leaves.
TREE = pq.pnode([pq.pnode([0, 1, 2]), pq.qnode([pq.lnode(3, "Grave 3"), 4, pq.lnode(5, "GRAVE")])])
SECOND = 'Q("Grave 3" 4 GRAVE)'


def test_pqtreeplot_returns_an_explorer_with_nothing_selected(variables):
    explorer = pq.pqtreeplot(TREE, height=200)
    assert isinstance(explorer, pq.TreeExplorer)
    assert (explorer.selected, explorer.subtree, explorer.height) == (None, None, 200)
    assert explorer.order.tolist() == [0, 1, 2, 3, 4, 5]
    assert variables == {}


def test_selecting_assigns_the_subtree_with_its_units_and_labels(variables):
    explorer = pq.TreeExplorer(TREE, selected=5)
    assert variables["PQsubtree"] == explorer.subtree == pq.pqtreegetnode(TREE, 5)
    assert explorer.subtree.labels == ["Grave 3", "4", "GRAVE"]
    assert explorer._status[0] == f"PQsubtree = {SECOND}"
    inner = pq.TreeExplorer(explorer.subtree, "part", selected=1)
    inner.reverse(0)
    assert inner._status[0] == 'part = lnode(3, "Grave 3")'
    assert (variables["part"].unit, inner.order.tolist()) == (3, [5, 4, 3])


def test_a_second_click_assigns_again_and_deselecting_keeps_the_variable(variables):
    explorer = pq.TreeExplorer(TREE, selected=1)
    variables["PQsubtree"] = "overwritten"
    send(explorer, "select", node=1)
    send(explorer, "select", node=None)
    assert explorer.subtree is None
    assert variables["PQsubtree"] == pq.pnode([0, 1, 2])


def test_of_two_explorers_only_the_one_that_set_the_variable_says_what_it_holds(variables):
    one, other = pq.TreeExplorer(TREE), pq.TreeExplorer(TREE)
    elsewhere = pq.TreeExplorer(TREE, "part", selected=2)
    send(one, "select", node=1)
    send(other, "select", node=5)
    assert [one._status[0], other._status[0]] == ["P(0 1 2)", f"PQsubtree = {SECOND}"]
    assert "PQsubtree has changed since" in one._status[1]
    send(one, "select", node=1)
    assert [one._status[0], other._status[0]] == ["PQsubtree = P(0 1 2)", SECOND]
    assert elsewhere._status[0] == 'part = lnode(0, "0")'


def test_the_status_follows_a_cell_that_changes_the_variable(shell, variables):
    explorer = pq.TreeExplorer(TREE, selected=1)
    for value, held in (np.eye(2), False), (pq.pnode([0, 1, 2]), True), (TREE, False):
        variables["PQsubtree"] = value
        shell.events.trigger("post_execute")
        assert explorer._status[0].startswith("PQsubtree = ") == held
    send(explorer, "select", node=1)
    del variables["PQsubtree"]
    shell.events.trigger("post_execute")
    assert explorer._status[0] == "P(0 1 2)"


def test_watching_the_variable_keeps_no_explorer_alive(shell):
    explorer = pq.TreeExplorer(TREE, selected=1)
    explorer.selected = 5
    explorer.close()
    remains = weakref.ref(explorer)
    del explorer
    gc.collect()
    assert remains() is None
    assert len(shell.events.callbacks["post_execute"]) == 1


def test_an_observer_that_raises_leaves_the_page_and_the_variable_right(variables):
    explorer = pq.TreeExplorer(TREE)
    explorer.observe(lambda _: 1 / 0, "selected")
    send(explorer, "select", node=5)
    assert "ZeroDivisionError" in error_of(explorer)
    assert explorer._status[0] == f"PQsubtree = {SECOND}"
    assert variables["PQsubtree"] == explorer.subtree


def test_no_variable_assigns_nothing(variables):
    explorer = pq.TreeExplorer(TREE, variable=None, selected=5)
    assert variables == {}
    assert explorer._status[1].startswith("Selected: this subtree (3 units, 2 orders).")


def test_without_ipython_the_status_claims_no_assignment(monkeypatch):
    monkeypatch.setattr(_variable, "get_ipython", lambda: None)
    assert pq.TreeExplorer(TREE, selected=5)._status[0] == SECOND


def test_rearranging_leaves_the_subtree_as_stored_and_says_so():
    explorer = pq.TreeExplorer(TREE, selected=5)
    explorer.reverse()
    assert explorer.order.tolist() == [0, 1, 2, 5, 4, 3]
    explorer.move(5, 0)
    explorer.move(2, 2)
    assert explorer.order.tolist() == [5, 4, 3, 1, 2, 0]
    assert explorer.subtree.frontier().tolist() == [3, 4, 5]
    assert "stored order" in explorer._status[1]
    explorer.reset()
    assert explorer.order.tolist() == [0, 1, 2, 3, 4, 5]
    assert "stored order" not in explorer._status[1]


def test_the_moves_reach_exactly_the_admissible_orders():
    explorer = pq.TreeExplorer(TREE)
    moves = [lambda: explorer.reverse(5), *(lambda k=k: explorer.move(k, 0) for k in range(1, 6))]
    seen, waiting = set(), [tuple(explorer.order)]
    while waiting:
        order = waiting.pop()
        if order not in seen:
            seen.add(order)
            for move in moves:
                explorer.order = order
                move()
                waiting.append(tuple(explorer.order))
    assert seen == set(TREE.permutations())


def test_shuffle_is_seeded():
    explorer = pq.TreeExplorer(TREE)
    explorer.shuffle(3)
    assert explorer.order.tolist() == TREE.sample(3).tolist()


def test_order_notifies_only_of_changes_and_cannot_be_changed_in_place():
    explorer, changes, mine = pq.TreeExplorer(TREE), [], np.array([5, 4, 3, 0, 1, 2])
    explorer.observe(changes.append, "order")
    explorer.order = mine
    explorer.order = mine.tolist()
    assert len(changes) == 1
    assert mine.flags.writeable
    with pytest.raises(ValueError, match="read-only"):
        explorer.order[0] = 0


def test_observers_never_see_a_new_tree_half_installed():
    explorer, seen = pq.TreeExplorer(TREE, selected=8, collapsed=[1]), []
    other = pq.qnode([7, 8, 9])

    def look(_):
        state = explorer.selected, explorer.subtree, explorer.collapsed, tuple(explorer.order)
        seen.append((explorer.tree, *state))

    explorer.observe(look, ["tree", "selected", "subtree", "order", "collapsed"])
    explorer.tree = other
    assert seen == [(other, None, None, (), (7, 8, 9))] * 5


def test_a_tree_and_its_order_can_be_set_together():
    explorer = pq.TreeExplorer(TREE)
    with explorer.hold_trait_notifications():
        explorer.tree, explorer.order, explorer.selected = pq.qnode([7, 8, 9]), [9, 8, 7], 1
    assert (explorer.order.tolist(), explorer.subtree.unit) == ([9, 8, 7], 7)
    assert explorer._places().tolist() == [0, 2, 1, 0]


def test_an_equal_tree_keeps_the_selection():
    explorer = pq.TreeExplorer(TREE, selected=5)
    explorer.tree = pq.PQTree.from_json(TREE.to_json())
    assert explorer.selected == 5


def test_a_click_on_an_earlier_tree_is_dropped():
    explorer = pq.TreeExplorer(TREE)
    earlier = explorer._edition
    explorer.tree = pq.qnode([0, 1, 2])
    send(explorer, "select", node=1, edition=earlier)
    assert explorer.selected is None


def test_a_failed_event_shows_and_changes_nothing():
    explorer = pq.TreeExplorer(TREE)
    send(explorer, "move", node=6, position=1)
    assert "child of a Q-node" in explorer._error
    assert explorer.order.tolist() == [0, 1, 2, 3, 4, 5]
    send(explorer, "shift", node=2, by=-1)  # already first
    assert explorer._error == ""


def test_matches_follow_the_search_the_order_and_the_labels():
    explorer = pq.TreeExplorer(TREE)
    assert explorer.matches.tolist() == []
    explorer.search = " grave"
    explorer.reverse(5)
    assert explorer.matches.tolist() == [5, 3]
    explorer.labels = {0: "A grave", 5: "Pit"}
    assert explorer.matches.tolist() == [0, 3]


@pytest.mark.parametrize(
    ("name", "value", "error", "message"),
    [
        ("order", [0, 1, 2, 4, 3, 5], ValueError, "does not admit"),
        ("order", [0, 1, 2, 3, 4, 4], ValueError, "6 units once"),
        ("order", ["a", "b"], TypeError, "not of labels"),
        ("selected", 9, ValueError, "at most 8"),
        ("selected", "Grave 3", TypeError, "node number"),
        ("collapsed", [2], ValueError, "node 2 is a leaf"),
        ("collapsed", 1, TypeError, "list of node numbers"),
        ("variable", "my tree", ValueError, "Python name"),
        ("variable", "class", ValueError, "Python name"),
        ("colors", {"R": "red"}, ValueError, "'P', 'Q', 'M', 'leaf'"),
        ("colors", {"P": "url(x)"}, ValueError, "not a colour"),
        ("font_size", float("nan"), ValueError, "between 4 and 48"),
        ("height", "300px", TypeError, "in pixels"),
        ("labels", ["a", "b"], ValueError, "2 names"),
        ("labels", "abcdef", TypeError, "a name for each unit"),
        ("search", 7, traitlets.TraitError, "string"),
    ],
)
def test_a_bad_value_is_refused_and_the_last_good_one_stays(name, value, error, message):
    with pytest.raises(error, match=message):
        pq.TreeExplorer(TREE, **{name: value})
    explorer = pq.TreeExplorer(TREE, selected=1)
    before = getattr(explorer, name)
    with pytest.raises(error, match=message):
        setattr(explorer, name, value)
    assert np.array_equal(getattr(explorer, name), before)


def test_bad_calls():
    with pytest.raises(TypeError, match="did you mean 'colors'"):
        pq.TreeExplorer(TREE, colours={})
    with pytest.raises(TypeError, match="given a tree, has no option 'tau'"):
        pq.TreeExplorer(TREE, tau=0.1)
    with pytest.raises(TypeError, match="did you mean 'method'"):
        pq.TreeExplorer(np.eye(3), metod="ca")
    explorer = pq.TreeExplorer(TREE)
    with pytest.raises(TypeError, match="expected a PQTree"):
        explorer.tree = np.eye(3)
    with pytest.raises(ValueError, match="root"):
        explorer.move(0, 0)
    with pytest.raises(ValueError, match="position must be at most 2"):
        explorer.move(2, 3)
    with pytest.raises(ValueError, match="is a leaf"):
        explorer.reverse(2)


def test_it_takes_data_a_file_or_a_seriation(tmp_path):
    table = pd.DataFrame([[0, 1, 1, 0], [1, 1, 0, 0], [0, 0, 1, 1]], list("bac"), list("wxyz"))
    table.to_csv(tmp_path / "graves.csv")
    for data in table, tmp_path / "graves.csv", pq.seriate(table):
        assert "".join(pq.TreeExplorer(data).tree.labels) in ("abc", "cba")
    result = pq.seriate(table, method="ca").orient(first="c")
    explorer = pq.TreeExplorer(result)
    send(explorer, "judge")
    assert (explorer.order.tolist(), explorer._words["notes"]) == ([2, 0, 1], result.notes)
    assert pq.TreeExplorer(table, tau=10.0).tree.kind != "Q"


def test_an_order_outside_the_tree_is_not_passed_off_as_the_one_shown():
    result = pq.seriate(np.random.default_rng(0).integers(0, 2, (30, 12)), refine=True)
    assert not result.tree.admits(result.order)
    assert "tree's order" in pq.TreeExplorer(result)._words["notes"][-1]


def test_a_saved_notebook_gets_the_result_and_a_picture():
    data, _ = pq.TreeExplorer(pq.mnode(range(5)), selected=1)._repr_mimebundle_()
    assert data["text/plain"] == "TreeExplorer(M(0 1 2 3 4), at most 120 orders; node 1: 0)"
    for n in 3, 7:
        explorer = pq.TreeExplorer(pq.mnode(range(n)), colors={"leaf": "magenta"})
        assert patches(saved_picture(explorer), "magenta") == n + 1  # one is in the legend


def test_the_figure_shows_the_present_state():
    explorer = pq.TreeExplorer(TREE, collapsed=[1], order=[5, 4, 3, 2, 1, 0])
    labels = explorer.figure().axes[0].get_xticklabels()
    assert [label.get_text() for label in labels] == ["GRAVE", "4", "Grave 3", "3 units"]


def test_a_tree_1999_levels_deep():
    stored = json.loads(pq.pnode(range(2000)).to_json())
    stored["nodes"] = [["P", i, 2000] for i in range(1999)]
    explorer = pq.TreeExplorer(pq.PQTree.from_json(json.dumps(stored)), selected=2 * 1998)
    explorer.reverse()
    explorer.move(1, 1)
    assert explorer.order.tolist() == [*range(1, 1998), 1999, 1998, 0]
    assert "image/png" in explorer._repr_mimebundle_()[0]
