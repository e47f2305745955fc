"""Colours by a column, palettes, and names that can be read in print."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import pqser_widgets as pq
from pqser_widgets.plots import _names
from pqser_widgets.plots._interface import distinct_names, publication

PITS = pq.datasets.simulated_counts(18, 6).sort_index()
PERIOD = pd.Series(["Early", "Middle", "$Late$"] * 6, PITS.index, name="Period")
RESULT = pq.seriate(PITS, about=PERIOD)


def axes():
    return Figure((7, 5), layout="constrained").subplots()


def words(figure):
    figure.draw_without_rendering()
    return [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]


def test_the_scatter_has_one_colour_for_each_category_and_the_matrix_the_same_key():
    ax = pq.plot_ca(RESULT, ax=axes(), color_by="Period")
    drawn = {each.get_label().replace("\\", ""): each for each in ax.collections}
    for name, units in PERIOD.groupby(PERIOD):
        expected = RESULT.ca().units.loc[units.index]
        np.testing.assert_allclose(drawn[name].get_offsets(), expected)
    assert len({tuple(drawn[name].get_facecolor()[0]) for name in set(PERIOD)}) == 3
    matrix = pq.plot_matrix(RESULT, ax=axes(), color_by="Period")
    assert set(PERIOD) <= {text.get_text().replace("\\", "") for text in words(matrix.figure)}
    with pytest.raises(ValueError, match="Period"):
        pq.plot_matrix(RESULT, ax=axes(), color_by="Perod")


def test_a_column_is_drawn_against_the_rank():
    depth = pd.Series(np.arange(18.0) ** 2, PITS.index, name="Depth")
    ax = pq.plot_agreement(RESULT, depth, axes())
    points = sorted(map(tuple, np.vstack([each.get_offsets() for each in ax.collections])))
    assert points == list(enumerate(depth[RESULT.labels], 1))


def test_signed_data_have_zero_in_the_middle_and_cmap_is_followed():
    F = np.array([[1, 0.9, -0.2], [0.9, 1, 0.1], [-0.2, 0.1, 1]])
    image = pq.plot_matrix(F, ax=axes()).images[0]
    negative, zero, positive = image.to_rgba(np.array([-0.9, 0, 0.9]))[:, :3]
    assert zero.min() > 0.9
    assert (negative[0] > negative[2]) != (positive[0] > positive[2])
    assert pq.plot_matrix(F, ax=axes(), cmap="magma").images[0].get_cmap().name == "magma"


@pytest.mark.parametrize("width", [83 / 25.4, 170 / 25.4])
def test_no_print_is_under_six_points(width):
    bench = pq.explore(pq.datasets.simulated_graves())
    for drawing in (
        bench._session.linked.matrix.drawing(),
        bench._session.linked.widget("ca").drawing(),
    ):
        assert min(text.get_fontsize() for text in words(drawing(width, False))) >= 6
    bench.close()


def test_long_names_stay_distinct():
    names = [f"Northern cemetery, trench {k}, upper fill of the pit" for k in range(10)]
    short = distinct_names(names, 20)
    assert len(set(short)) == 10
    assert max(map(len, short)) <= 22


def test_letters_that_no_font_has_are_reported(monkeypatch):
    monkeypatch.setattr(_names, "_installed", lambda: iter(["DejaVu Sans"]))
    bench, said = pq.explore(PITS.rename(index={"Pit 01": "古墳"})), []
    publication(bench._session.linked.matrix.drawing(), "pdf", warn=said.append)
    assert "install a font" in said[0]
    bench.close()
