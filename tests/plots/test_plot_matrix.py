"""`plot_matrix`, read back from the artists that it draws."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from scipy import sparse

import pqser_widgets as pq
from pqser_widgets.engine._criteria import links_or_array
from pqser_widgets.plots._matrix_data import rises
from pqser_widgets.plots._style import phase_colors

COUNTS = pd.DataFrame([[30, 10, 0], [0, 1, 3], [5, 10, 5]], list("acb"), ["x", "y", "z"])


def draw(data, **options):
    ax = pq.plot_matrix(data, ax=Figure(figsize=(7, 7)).subplots(), **options)
    ax.figure.savefig(io.BytesIO(), dpi=40)
    return ax


def boxes(collection):
    """The centre and the width of each rectangle."""
    extents = [path.get_extents() for path in collection.get_paths()]
    return [((b.x0 + b.x1) / 2, (b.y0 + b.y1) / 2, b.width) for b in extents]


def cells(collection):
    return {(round(y), round(x)) for x, y, _ in boxes(collection)}


def names(labels):
    return [label.get_text() for label in labels]


@pytest.mark.parametrize("before", [False, True])
def test_a_spy_plot_marks_the_finds_under_their_names(before):
    table = pq.datasets.bornholm()
    ax = draw(table, before=before)
    shown = table if before else pq.seriate(table).table
    assert names(ax.get_yticklabels()) == list(shown.index)
    assert names(ax.get_xticklabels()) == list(shown.columns)
    assert cells(ax.collections[0]) == set(zip(*np.nonzero(shown.to_numpy()), strict=True))


def test_battleships_are_centred_percentages_on_one_scale():
    ax = draw(COUNTS, before=True)
    centres = ax.get_xticks()
    bars = {(round(y), abs(centres - x).argmin()): (x, w) for x, y, w in boxes(ax.collections[0])}
    percent = 100 * COUNTS.div(COUNTS.sum(axis=1), axis=0).to_numpy()
    assert set(bars) == set(zip(*np.nonzero(percent), strict=True))
    for (i, j), (centre, width) in bars.items():
        assert (centre, width) == pytest.approx((centres[j], percent[i, j]))
    assert (np.diff(centres) > (percent.max(axis=0)[1:] + percent.max(axis=0)[:-1]) / 2).all()


def test_a_heat_map_is_scaled_without_the_diagonal():
    F = np.array([[99, -1, 2], [-1, 99, 0], [2, 0, 99]])
    image = draw(F, order=[2, 0, 1]).images[0]
    assert image.get_clim() == (-2, 2)  # signed, so zero is in the middle
    np.testing.assert_allclose(image.get_array(), [[2, 2, 0], [2, 2, -1], [0, -1, 2]], atol=1e-12)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("seed", range(6))
def test_conflicts_are_the_entries_above_one_nearer_the_diagonal(form, seed):
    upper = np.triu(np.random.default_rng(seed).choice([0, 0, 1, 2, 2.5], (8, 8)))
    F, expected = upper + upper.T, np.zeros((8, 8))
    for i, j, k in itertools.combinations(range(8), 3):
        expected[i, k] = expected[k, i] = max(expected[i, k], F[i, k] - F[i, j], F[i, k] - F[j, k])
    found = rises(links_or_array(form(F)))
    np.testing.assert_array_equal(sparse.csr_array(found).toarray(), expected)
    marks = draw(form(F), before=True, style="heatmap", conflicts=True).collections[0]
    assert cells(marks) == set(zip(*np.nonzero(expected), strict=True))


def test_each_row_has_a_bar_for_its_conflicts():
    result = pq.seriate(pq.datasets.bornholm())
    (strip,) = draw(result, conflicts=True).child_axes
    assert [width for _, _, width in boxes(strip.collections[0])] == result.conflicts().tolist()


def test_no_entry_of_a_large_sparse_matrix_is_lost():
    n, rng = 32_768, np.random.default_rng(0)
    i, j = rng.integers(n, size=(2, 50))
    F = sparse.coo_array((np.full(50, 1e-9), (i, j)), (n, n))
    F, order = F + F.T, rng.permutation(n)
    place = np.argsort(order) // 64
    expected = np.zeros((512, 512), bool)
    expected[place[i], place[j]] = expected[place[j], place[i]] = True
    ax = draw(F, order=order)
    np.testing.assert_array_equal(ax.images[0].get_array()[..., 3] > 0, expected)
    assert "64 × 64" in ax.texts[0].get_text()


def test_names_thin_out_rather_than_overlap():
    table = pq.datasets.simulated_counts(140)
    ax = pq.plot_matrix(table, before=True, ax=Figure(figsize=(4, 3)).subplots())
    rows = ax.get_yticks().astype(int)
    assert 10 < len(rows) < 40
    assert names(ax.get_yticklabels()) == list(table.index[rows])
    assert ax.get_ylabel() == f"only {len(rows)} of 140 rows named"
    ax.set_ylabel("Pits")
    ax.figure.draw_without_rendering()
    assert ax.get_ylabel() == "Pits"


def test_a_label_is_not_mathematics():
    ax = draw(COUNTS.rename(index={"a": r"$\nonsense$"}), before=True)
    assert ax.get_yticklabels()[0].get_text() == r"\$\nonsense\$"


def test_the_selection_follows_its_rows():
    ax = draw(COUNTS, order=[1, 2, 0], selection=[0], style="heatmap")
    assert [y for _, y, _ in boxes(ax.collections[0])] == [2]


@pytest.mark.parametrize("data", [[[1]], np.zeros((3, 2)), np.zeros((3, 3)), -np.ones((3, 3))])
@pytest.mark.parametrize("style", ["spy", "heatmap"])
def test_degenerate_data_draw(data, style):
    assert draw(data, style=style, conflicts=True).get_ylim() == (len(data) - 0.5, -0.5)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (COUNTS, {"style": "ford"}, "style must be one of"),
        (COUNTS, {"style": "battleship", "show": "similarity"}, "is a similarity"),
        (-COUNTS, {"style": "battleship", "similarity": "dot"}, "a negative entry"),
        (np.eye(3), {"show": "table"}, "there is no table"),
        (COUNTS, {"order": [0, 0, 1]}, "2 is missing"),
        (COUNTS, {"order": [0, 1, 2], "before": True}, "leave out order"),
        (COUNTS, {"phases": 0.9}, "phases must be True, False or"),
        (COUNTS, {"selection": ["a"]}, "not labels"),
        (COUNTS, {"selection": [3]}, "from 0 to 2"),
    ],
)
def test_a_mistake_is_named(data, options, message):
    with pytest.raises(ValueError, match=message):
        draw(data, **options)


def test_the_commonest_types_keep_their_names_in_a_crowd():
    counts = np.ones((3, 140))
    counts[:, [37, 38, 101]] = 40
    table = pd.DataFrame(counts + np.eye(3, 140)).add_prefix("type ")
    ax = pq.plot_matrix(table, style="battleship", ax=Figure(figsize=(2.5, 2)).subplots())
    ax.figure.savefig(io.BytesIO(), dpi=40)
    names = {label.get_text() for label in ax.get_xticklabels()}
    assert {"type 37", "type 38", "type 101"} <= names
    assert len(names) < 140


@pytest.mark.parametrize("plot", [pq.plot_matrix, pq.plot_ca])
def test_a_doubt_about_bare_data_is_logged_and_its_advice_works(plot, caplog):
    table = pq.datasets.bornholm().assign(ID=np.arange(101, 112))
    plot(table, about=["ID"], ax=Figure().subplots())
    plot(pq.seriate(table), ax=Figure().subplots())  # whose notes have said it
    assert not caplog.messages
    plot(table, ax=Figure().subplots())
    assert 'about=["ID"]' in caplog.text


@pytest.fixture(scope="module")
def phases():
    return pq.seriate(pq.datasets.simulated_counts(30), method="ca").phases()


def test_phases_are_ruled_off_and_numbered(phases):
    ends = np.cumsum([len(units) for units in phases.groups])
    assert len(ends) > 2
    ax = draw(phases, style="spy")
    rules = [segment[0, 1] for segment in ax.collections[-1].get_segments()]
    assert rules == (ends[:-1] - 0.5).tolist()
    numbers = {int(t.get_text()): t.get_position()[1] for t in ax.texts if t.get_text().isdigit()}
    middles = (np.append(0, ends[:-1]) + ends - 1) / 2
    assert numbers == dict(enumerate(middles, 1))


def test_an_order_that_mixes_the_phases_gets_their_colours_and_no_rules(phases):
    ax = draw(phases, style="spy", before=True)
    _, band = ax.collections
    colors = phase_colors(len(phases.groups))
    painted = {}
    for path, color in zip(band.get_paths(), band.get_facecolors(), strict=True):
        top, bottom = path.get_extents().intervaly + 0.5
        painted |= dict.fromkeys(range(int(top), int(bottom)), to_hex(color))
    assert painted == {unit: colors[k] for k, units in enumerate(phases.groups) for unit in units}


def test_the_phases_of_other_units_are_refused(phases):
    with pytest.raises(ValueError, match="phases are of other units"):
        draw(pq.datasets.simulated_counts(30).iloc[::-1], phases=phases)
