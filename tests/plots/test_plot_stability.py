"""`plot_stability`, read back from the artists that it draws."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure

import pqser_widgets as pq

TABLE = pq.datasets.simulated_counts(8, 5, finds=20)


def draw(data, **options):
    ax = pq.plot_stability(data, ax=Figure().subplots(), **options)
    ax.figure.savefig(io.BytesIO(), dpi=40)
    return ax


def test_each_unit_has_its_interval_and_its_name():
    intervals = pq.seriate(TABLE).stability(n=30, level=0.8)
    ax = draw(intervals)
    spans = np.array(ax.collections[0].get_segments())
    np.testing.assert_array_equal(spans[:, :, 0] + [0.5, -0.5], intervals[["low", "high"]])
    assert [label.get_text() for label in ax.get_yticklabels()] == list(intervals.index)
    assert ax.get_yticks().tolist() == spans[:, 0, 1].tolist()
    assert ax.lines[0].get_xdata().tolist() == list(range(8))
    assert "80% interval (30 replicates" in ax.get_xlabel()


def test_data_are_seriated_and_resampled():
    ax = draw(TABLE, method="ca")
    assert [t.get_text() for t in ax.get_yticklabels()] == pq.seriate(TABLE, method="ca").labels
    assert "200 replicates" in ax.get_xlabel()


def test_a_unit_without_finds_gets_no_interval():
    table = TABLE.copy()
    table.iloc[2] = 0
    ax = draw(pq.seriate(table).stability(n=10))
    assert len(ax.collections[0].get_segments()) == 7
    assert ax.lines[1].get_xydata().tolist() == [[7, 7]]


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="leave out method="):
        draw(pq.seriate(TABLE).stability(n=2), method="ca")
