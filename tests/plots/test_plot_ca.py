"""`plot_ca`, read back from the artists that it draws."""

import io
import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import pqser_widgets as pq
from pqser_widgets.plots._ca import plot_ca

TABLE = pq.datasets.simulated_counts(60)


def draw(data, size=(7, 5), **options):
    ax = plot_ca(data, ax=Figure(figsize=size).subplots(), **options)
    FigureCanvasAgg(ax.figure).draw()
    return ax


def test_the_points_are_principal_coordinates_on_one_scale():
    P = TABLE.to_numpy() / TABLE.to_numpy().sum()
    r, c = P.sum(axis=1), P.sum(axis=0)
    U, sigma, Vt = np.linalg.svd((P - np.outer(r, c)) / np.sqrt(np.outer(r, c)), False)
    expected = np.vstack([U / np.sqrt(r)[:, None], Vt.T / np.sqrt(c)[:, None]]) * sigma
    ax = draw(TABLE, axes=(3, 1))
    found = np.vstack([points.get_offsets() for points in ax.collections])
    signs = np.sign((found * expected[:, [2, 0]]).sum(axis=0))
    np.testing.assert_allclose(found * signs, expected[:, [2, 0]], atol=1e-9)
    assert ax.get_xlabel() == f"Axis 3 ({sigma[2] ** 2 / (sigma @ sigma):.1%} of the inertia)"
    across, up = np.diff(ax.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up, rel=0.01)


def test_no_name_covers_another_or_a_point_and_more_room_names_more():
    counts = []
    for size in (3, 2.5), (9, 7):
        ax = draw(TABLE, size)
        names = [name for name in ax.texts if name.get_visible()]
        boxes = [name.get_window_extent().padded(-0.5) for name in names]
        assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
        points = ax.transData.transform(np.vstack([c.get_offsets() for c in ax.collections]))
        assert not any(box.count_contains(points) for box in boxes)
        counts.append(len(names))
    assert 5 < counts[0] < counts[1]


def test_a_name_is_nearer_to_its_own_point_than_to_any_other():
    ax = draw(TABLE.rename(index="Long name of {}".format), (4, 4))
    points = ax.transData.transform(np.vstack([c.get_offsets() for c in ax.collections]))
    names = [name for name in ax.texts if name.get_visible()]
    assert len(names) > 5
    for name in names:
        box, own = name.get_window_extent(), ax.transData.transform(name.xy)
        gaps = np.hypot(*(points - np.clip(points, box.min, box.max)).T)
        elsewhere = np.hypot(*(points - own).T) > 10  # pixels; nearer ones share the spot
        assert gaps[elsewhere].min() > np.hypot(*(own - np.clip(own, box.min, box.max)))


@pytest.mark.parametrize("color", ["C0", "black"])
def test_each_phase_has_its_units_and_a_look_of_its_own(color):
    result = pq.seriate(TABLE, method="ca")
    phases, units = result.phases(0.8), result.ca().units.to_numpy()
    *drawn, _ = draw(phases, color=color).collections
    for points, members in zip(drawn, phases.groups, strict=True):
        np.testing.assert_allclose(points.get_offsets(), units[np.sort(members)])
    looks = [(p.get_facecolor().tobytes(), p.get_paths()[0].vertices.tobytes()) for p in drawn]
    assert len(set(looks)) == len(looks) > 18


def test_empty_rows_have_no_point_and_a_label_is_not_mathematics():
    table = TABLE.iloc[:6].set_axis([r"$\nonsense$", *"bcdef"])
    table.iloc[3] = 0
    ax = draw(table)
    ax.figure.savefig(io.BytesIO(), format="pdf")
    names = {name.get_text() for name in ax.texts}
    assert r"\$\nonsense\$" in names
    assert "d" not in names


@pytest.mark.parametrize(
    ("data", "axes", "message"),
    [
        (TABLE, (1, 1), "two different axes"),
        (TABLE, 2, "two numbers"),
        (TABLE, (0, 1), "each of axes"),
        (TABLE.iloc[:, :3], (1, 3), "no axis 3: this table has 2"),
        (np.eye(4), (1, 2), "needs a table.*taken as a similarity"),
    ],
)
def test_a_mistake_is_named(data, axes, message):
    with pytest.raises(ValueError, match=message):
        draw(data, axes=axes)


def test_of_many_units_those_that_stand_alone_are_named():
    table = pq.datasets.simulated_counts(300)
    table.loc["mixed"] = table.sum()  # the average unit: at the origin, inside the arch
    ax = pq.plot_ca(table, ax=Figure(figsize=(7, 5)).subplots())
    ax.figure.draw_without_rendering()
    assert "mixed" in {text.get_text() for text in ax.texts if text.get_visible()}
