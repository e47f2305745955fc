"""`MatrixView` through its traits, and what it sends to the browser."""

import numpy as np
import pytest
from front_end import error_of, send
from pictures import patches, saved_picture
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

import pqser_widgets as pq
from pqser_widgets.plots._interface import PALETTE

TABLE = pq.datasets.bornholm()


@pytest.fixture
def view():
    made = pq.MatrixView(TABLE)
    yield made
    made.close()


def values(tile):
    return np.frombuffer(tile["values"], "<f4").reshape(tile["shape"])


def test_the_panes_hold_the_table_before_and_after(view):
    for pane, frame in (view._given, TABLE), (view._sorted, pq.seriate(TABLE).table):
        tile = pane["tile"]
        assert (tile["rows"], tile["columns"]) == (list(frame.index), list(frame.columns))
        np.testing.assert_array_equal(values(tile), frame)


def test_an_order_takes_effect_at_once_and_is_heard_once(view):
    heard = []
    view.observe(lambda change: heard.append(view._sorted["tile"]["rows"]), "order")
    view.show, order = "similarity", np.roll(np.arange(11), 3)
    view.order = order
    view.order = order.tolist()
    assert heard == [list(TABLE.index[order])]
    A = TABLE.to_numpy()[order]
    np.testing.assert_array_equal(values(view._sorted["tile"]), A @ A.T)


def test_the_table_and_the_similarity_keep_their_styles(view):
    view.style = "battleship"
    view.show = "similarity"
    assert view.style == "heatmap"
    view.show = "table"
    assert view.style == "battleship"
    view.style = "auto"
    assert view.style == "spy"


def test_conflicts_are_counted_for_both_orders(view):
    view.conflicts = True
    assert (view._given["events"], view._sorted["events"]) == (34, 35)


@pytest.mark.parametrize("show", ["table", "similarity"])
def test_a_figure_has_the_conflicts_of_both_orders_on_the_screens_one_scale(view, show):
    view.conflicts, view.show, view.order = True, show, np.roll(np.arange(11), 5)
    result = pq.seriate(TABLE)
    longest = [result.with_order(order).conflicts().max() for order in (range(11), view.order)]
    assert longest[0] < longest[1] == view._spec["mostConflicts"]
    for ax in view.figure().axes:
        bar_axes = ax.child_axes[-1]
        assert (bar_axes.get_xlim(), bar_axes.get_xticks().tolist()) == (
            (0, longest[1]),
            longest[1:],
        )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("order", [0, 1]),
        ("style", "dots"),
        ("show", "graph"),
        ("conflicts", "yes"),
        ("phases", "all"),
        ("selection", [11]),
        ("window", (5, 5, 0, 3)),
        ("window", (0, 3)),
        ("height", 1),
    ],
)
def test_a_refused_value_changes_nothing(view, name, value):
    old, state = getattr(view, name), view.get_state()
    with pytest.raises(ValueError, match=name):
        setattr(view, name, value)
    assert np.array_equal(getattr(view, name), old)
    assert view.get_state() == state


def test_a_mistake_with_the_mouse_shows_in_the_widget(view):
    view.show = "similarity"
    send(view, "set", name="style", value="battleship")
    assert "need a table" in error_of(view)
    assert view.style == "heatmap"


def test_a_move_can_be_taken_back(view):
    seriated = view.order.tolist()
    send(view, "select", units=[5, 2], types=[1])
    for order in list(range(11)), list(range(11))[::-1]:
        send(view, "move", order=order)
    assert (view.selection, view.order.tolist()) == ([2, 5], order)
    send(view, "reset")
    assert (view.order.tolist(), view._can_reset) == (seriated, False)


def test_phases_follow_the_order_unless_they_were_given():
    result = pq.seriate(pq.datasets.simulated_counts(30), method="ca")
    count = len(result.phases().groups)
    for phases, first in (True, 1), (result.phases(), count):
        view = pq.MatrixView(result, phases=phases)
        assert repr(view).endswith(f", {count} phases)")
        view.order = view.order[::-1]
        assert np.frombuffer(view._marks["phases"]["codes"], "<i4")[view.order[0]] == first
        view.phases = False
        assert view._marks["phases"] is None
        view.close()


def test_the_options_of_the_reader_apply():
    view = pq.MatrixView(TABLE, drop_rows=[TABLE.index[0]], drop=[TABLE.columns[0]])
    assert repr(view) == "MatrixView(10 × 11 table, spy)"
    view.close()


def test_a_doubt_about_the_input_is_shown_and_its_advice_works():
    table = TABLE.assign(ID=np.arange(101, 112))
    view = pq.MatrixView(table)
    (doubt,) = view._spec["doubts"]
    assert 'about=["ID"]' in doubt
    mended = pq.MatrixView(table, about=["ID"])
    assert (repr(mended), mended._spec["doubts"]) == ("MatrixView(11 × 12 table, spy)", [])
    for each in view, mended:
        each.close()


@pytest.mark.parametrize("is_noise", [False, True])
def test_phases_cut_from_noise_come_with_a_doubt(is_noise):
    noise = (np.random.default_rng(0).random((30, 20)) < 0.3) * 1
    view = pq.MatrixView(noise if is_noise else pq.datasets.simulated_counts(30))
    assert view._spec["doubts"] == []
    view.phases = True
    assert ("cannot be told from chance" in "".join(view._spec["doubts"])) == is_noise
    view.close()


def test_layout_stays_the_widgets_own(tmp_path):
    path = tmp_path / "finds.csv"
    TABLE.stack().reset_index().to_csv(path, index=False)
    with pytest.warns(pq.TableWarning, match="a line per unit and type"):
        view = pq.MatrixView(pq.read_table(path, layout="long"), layout={"width": "300px"})
    assert (repr(view), view.layout.width) == ("MatrixView(11 × 12 table, spy)", "300px")
    view.close()


def test_a_window_on_a_large_matrix_shows_single_cells():
    F = sparse.csr_matrix(pq.testmatr("blocks", blocks=64, size=512, seed=0))
    order = reverse_cuthill_mckee(F, symmetric_mode=True)
    view = pq.MatrixView(F, order=order, window=(9000, 9040, 8990, 9020))
    assert view._sorted["tile"]["shape"] == [512, 512]
    top, bottom, left, right = view._details["sorted"]["window"]
    assert top < 9000 < 9040 < bottom, "so that scrolling finds the next rows there"
    assert left < 8990 < 9020 < right
    part = F[order[top:bottom]][:, order[left:right]].toarray()
    assert part.any()
    np.testing.assert_array_equal(values(view._details["sorted"]), part)
    view.close()


def test_distances_show_as_typed_or_as_similarities():
    D = [[0, 1, 4], [1, 0, 2], [4, 2, 0]]
    view = pq.MatrixView(D, kind="dissimilarity", before=False, order=[0, 1, 2])
    assert values(view._sorted["tile"])[0].tolist() == [4, 3, 0]
    view.show = "table"
    assert values(view._sorted["tile"]).tolist() == D
    assert view._given == {}
    view.close()


def test_a_saved_notebook_has_a_picture_and_the_result(view):
    view.selection = [1]
    data, _ = view._repr_mimebundle_()
    assert data["text/plain"] == "MatrixView(11 × 12 table, spy, 1 selected)"
    dots = np.kron(np.eye(4, 5), [[1, 0], [0, 0]])  # no two of which touch
    apart = pq.MatrixView(dots, order=range(8), before=False)
    assert patches(saved_picture(apart), PALETTE["blue"], 40) == 4


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="did you mean 'style'"):
        pq.MatrixView(TABLE, styel="spy")
