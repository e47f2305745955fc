"""The workbench's CA view, through what it sends to the browser."""

import numpy as np
import pytest
from front_end import send, set_from_page

import pqser_widgets as pq
from pqser_widgets.seriation._interface import state_of
from pqser_widgets.widgets.ca._widget import CAView

TABLE = pq.datasets.simulated_counts(20)


@pytest.fixture
def heard():
    return []


@pytest.fixture
def view(heard):
    made = CAView(lambda event, **details: heard.append((event, details)))
    made.show(pq.seriate(TABLE))
    yield made
    made.close()


def test_the_points_are_the_results(view):
    units = np.frombuffer(view._points["units"]).reshape(20, -1)
    np.testing.assert_allclose(units, pq.seriate(TABLE).ca(5).units)
    assert view._points["unitNames"] == list(TABLE.index)


def test_only_a_click_on_the_table_on_show_is_reported(view, heard):
    view.select([1])
    send(view, "select", units=[3], types=[2], edition=0)
    view.show(pq.seriate(TABLE.iloc[1:]))
    send(view, "select", units=[4], types=[], edition=0, receipt="b")
    assert heard == [("select", {"units": [3], "types": [2]})]
    assert (view._selected["units"], view._receipts) == ([], ("b",))


def test_the_figure_has_the_chosen_axes_while_the_table_has_them(view):
    set_from_page(view, _axes=[4, 1])
    assert view.drawing()(6, False).axes[0].get_xlabel().startswith("Axis 4")
    view.show(pq.seriate(TABLE.iloc[:, :4]))
    assert view.drawing()(6, False).axes[0].get_xlabel().startswith("Axis 1")


@pytest.mark.parametrize("data", [np.eye(4), TABLE.iloc[:, :2], TABLE.iloc[:2], -TABLE])
def test_data_without_two_axes_are_known_beforehand(view, data):
    result = pq.seriate(data, **({} if np.min(data) >= 0 else {"similarity": "dot"}))
    assert not state_of(result).has_ca
    with pytest.raises(ValueError, match=r"needs|no axis 2"):
        view.show(result)
    assert repr(view).startswith("CAView(20 units")
