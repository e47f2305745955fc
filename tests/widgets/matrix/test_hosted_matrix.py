"""The matrix as a workbench uses it."""

import numpy as np
import pandas as pd
import pytest
from front_end import error_of, send

import pqser_widgets as pq
from pqser_widgets.widgets.matrix._hosted import HostedMatrix, Marks

TABLE = pq.datasets.simulated_counts(40)
RESULT = pq.seriate(TABLE, method="ca")


@pytest.fixture
def heard():
    return []


@pytest.fixture
def matrix(heard):
    made = HostedMatrix(RESULT, lambda event, **details: heard.append((event, details)))
    yield made
    made.view.close()


def in_sight(matrix):
    return matrix.result.labels[slice(*matrix.view.window[:2])]


def test_what_the_host_does_is_not_reported(matrix, heard):
    matrix.select([3], [1])
    matrix.show(matrix.plan(RESULT.reversed()), Marks(phases=RESULT.reversed().phases()))
    view = matrix.view
    assert (heard, view.before, view.selection) == ([], False, [3])
    assert view.order.tolist() == RESULT.order[::-1].tolist()


def test_gestures_and_assignments_are_reported_once(matrix, heard):
    matrix.mark(Marks(left_out_units=["Pit 1", 7], left_out_types=["Bowl"]))
    send(matrix.view, "select", units=[2], types=[4])
    matrix.view.selection = [5]
    send(matrix.view, "bring_back", units=[1], types=[0])
    assert heard == [
        ("select", {"units": [2], "types": [4]}),
        ("select", {"units": [5], "types": [4]}),
        ("bring_back", {"units": [7], "types": ["Bowl"]}),
    ]
    heard.clear()
    send(matrix.view, "move", order=list(range(40)))
    matrix.view.order = np.arange(40)[::-1]
    matrix.view.style = "spy"
    assert [(event, details["order"][0]) for event, details in heard] == [("move", 0), ("move", 39)]


def test_a_move_that_the_host_refuses_is_taken_back():
    def refuse(event, **details):
        raise ValueError("not now")

    matrix = HostedMatrix(RESULT, refuse)
    with pytest.raises(ValueError, match="not now"):
        matrix.view.order = np.arange(40)
    send(matrix.view, "move", order=list(range(40)), receipt="a")
    assert (error_of(matrix.view), matrix.view._receipts) == ("not now", ("a",))
    assert matrix.view.order.tolist() == RESULT.order.tolist()
    matrix.view.close()


@pytest.mark.parametrize("turn", [False, True])
def test_the_view_stays_with_its_units_when_others_are_left_out(matrix, turn):
    view = matrix.view
    view.style, view.conflicts, view.before, view.window = "heatmap", True, True, (20, 30, 2, 6)
    gone, seen = RESULT.labels[:5], in_sight(matrix)
    matrix.select(RESULT.order[[0, 22, 25]], [0, 3])
    fewer = pq.seriate(TABLE.drop(index=gone, columns=TABLE.columns[0]), method="ca")
    kept = [label for label in RESULT.labels if label not in gone]
    order = TABLE.index.drop(gone).get_indexer(kept[::-1] if turn else kept)
    matrix.show(matrix.plan(fewer.with_order(order)))
    assert in_sight(matrix) == (seen[::-1] if turn else seen)
    assert view.window[3] - view.window[2] == 4
    assert set(TABLE.index.drop(gone)[view.selection]) == {seen[2], seen[5]}
    assert matrix.types == [2]
    assert (view.style, view.conflicts, view.before) == ("heatmap", True, True)


def test_units_that_share_a_label_are_told_apart():
    table = TABLE.iloc[:6].set_axis(pd.Index(list("abaaca")))
    matrix = HostedMatrix(pq.seriate(table), print)
    matrix.select([3])
    matrix.show(matrix.plan(pq.seriate(table.drop(index="b"))))
    assert matrix.units == [2]
    matrix.view.close()


def test_another_source_starts_afresh(matrix):
    matrix.view.window, matrix.view.style = (5, 9, 0, 3), "spy"
    matrix.select([1], [1])
    matrix.show(matrix.plan(pq.seriate(TABLE), same_source=False))
    assert (matrix.view.window, matrix.units, matrix.types) == (None, [], [])
    assert matrix.view.style == "battleship"


def test_a_gesture_on_the_table_before_a_change_is_dropped(matrix, heard):
    edition = matrix.view._edition
    matrix.show(matrix.plan(pq.seriate(TABLE.iloc[1:])))
    send(matrix.view, "select", units=[2], types=[], edition=edition)
    assert (heard, matrix.units) == ([], [])


def test_a_switch_used_while_a_plan_is_made_is_kept(matrix):
    plan = matrix.plan(pq.seriate(TABLE.iloc[1:]))
    send(matrix.view, "set", name="show", value="similarity")
    matrix.show(plan)
    assert repr(matrix.view) == "MatrixView(39 × 39 similarity, heatmap)"


def test_intervals_stay_with_their_units_during_a_move(matrix):
    intervals = RESULT.stability(resample="model")
    matrix.view.order = np.arange(40)
    matrix.mark(Marks(intervals=intervals))
    ranks = np.frombuffer(matrix.view._marks["ranks"]).reshape(-1, 2)
    np.testing.assert_array_equal(ranks, intervals.loc[TABLE.index, ["low", "high"]])
