"""Figures as files for a journal, and the quick picture for viewers without a kernel."""

import base64
import io
import itertools
import re
from functools import partial
from xml.etree import ElementTree

import matplotlib.style
import numpy as np
import pandas as pd
import pytest
from fontTools.ttLib import TTFont
from matplotlib.colors import to_rgb
from PIL import Image
from scipy import ndimage, sparse

import pqser_widgets as pq
from pqser_widgets.plots._arguments import coloring_of_phases
from pqser_widgets.plots._ca import ScatterLook, ca_figure, ca_of
from pqser_widgets.plots._matrix import fitted_figure
from pqser_widgets.plots._matrix_data import Entries, MatrixLook, OrderedMatrix
from pqser_widgets.plots._matrix_preview import preview
from pqser_widgets.plots._publish import WIDTHS, publication
from pqser_widgets.plots._style import PALETTE, phase_colors

TABLE = pq.datasets.bornholm().rename(index={"Levka 2": "Ø <&> $x$"})
RESULT = pq.seriate(TABLE)
PLAIN, PHASES = MatrixLook(), coloring_of_phases(RESULT.phases(0.6))


def ordered(result, style="spy", conflicts=False):
    return [OrderedMatrix.of(Entries(result), result, style, conflicts, False)]


def pixels(file):
    return np.asarray(Image.open(io.BytesIO(file)).convert("RGB")).astype(np.int64)


DRAWINGS = {
    "matrix": partial(fitted_figure, ordered(RESULT, conflicts=True), MatrixLook(PHASES)),
    "ca": partial(ca_figure, ca_of(RESULT), ScatterLook(coloring=PHASES)),
}


@pytest.mark.parametrize(("name", "width", "mm"), [("matrix", "page", 170), ("ca", "column", 83)])
def test_a_pdf_has_its_width_and_embeds_truetype(name, width, mm):
    pdf = publication(DRAWINGS[name], "pdf", width=width)
    points = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    assert points / 72 * 25.4 == pytest.approx(mm)
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf


def test_an_svg_has_text_and_the_letters_for_it():
    svg = publication(DRAWINGS["matrix"], "svg").decode()
    texts = {node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")}
    assert {*TABLE.index, *TABLE.columns} <= texts
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"font/ttf;base64,(.*?)\)", svg)[1])))
    assert set(map(ord, "".join(texts))) <= set(font.getBestCmap())


def test_letters_that_no_file_can_hold_are_replaced():
    labels = pd.Index(["a\x01b", "x\ud800y", *TABLE.index[2:]], dtype=object)
    matrices = ordered(pq.seriate(TABLE.set_axis(labels)))
    svg = publication(partial(fitted_figure, matrices, PLAIN), "svg")
    texts = {node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")}
    assert {"a\ufffdb", "x\ufffdy"} <= texts


@pytest.mark.parametrize(("width", "count"), [("page", 2), ("column", 1)])
def test_no_name_of_a_similarity_is_cut_off(width, count):
    result = pq.seriate(TABLE.rename(index="Cemetery of {}".format))
    entries = Entries(result, "similarity")
    both = [OrderedMatrix.of(entries, result, "heatmap", True, given) for given in (True, False)]
    figure = fitted_figure(both, PLAIN, WIDTHS[width], False)
    figure.draw_without_rendering()
    assert len(figure.axes) == count
    assert figure.bbox_inches.padded(0.01).count_contains(figure.get_tightbbox().corners()) == 4


@pytest.mark.parametrize("name", DRAWINGS)
def test_greys_are_grey_and_on_white_whatever_the_notebooks_style(name):
    with matplotlib.style.context("dark_background"):
        image = pixels(publication(DRAWINGS[name], "png", width="column", greys=True))
    assert np.ptp(image, axis=2).max() == 0
    assert image[0, 0, 0] == 255


def test_a_long_table_fits_on_a_page_with_every_row_named():
    result = pq.seriate(pq.datasets.simulated_counts(110))
    figure = fitted_figure(ordered(result, "battleship"), PLAIN, 170 / 25.4, False)
    figure.draw_without_rendering()
    assert figure.get_figheight() * 25.4 <= 235.001
    assert names_along(figure.axes[0].yaxis) == result.labels


def in_a_column(table, style):
    result = pq.seriate(table, kind="table")
    figure = fitted_figure(ordered(result, style), PLAIN, WIDTHS["column"], True)
    figure.set_dpi(300)
    figure.draw_without_rendering()
    assert figure.bbox_inches.padded(0.01).count_contains(figure.get_tightbbox().corners()) == 4
    return result, figure.axes[0]


def random_counts(n, m, row="Long site name {}"):
    counts = np.random.default_rng(0).poisson(np.linspace(0.5, 3, m), (n, m))
    return pd.DataFrame(counts).rename(index=row.format, columns="t{}".format)


def names_along(axis):
    """In the order in which they stand. None may touch another."""
    names = axis.get_ticklabels(which="both")
    boxes = [name.get_window_extent().padded(-1) for name in names]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    return [name.get_text() for name in sorted(names, key=lambda name: name.get_position())]


@pytest.mark.parametrize(
    ("table", "style"),
    [
        (random_counts(40, 16), "battleship"),
        (random_counts(20, 56, "{}"), "spy"),
        (random_counts(148, 8, "{}"), "spy"),
    ],
)
def test_crowded_names_are_staggered_and_all_there(table, style):
    result, ax = in_a_column(table, style)
    assert names_along(ax.xaxis) == list(result.table.columns)
    assert names_along(ax.yaxis) == result.labels
    assert ax.get_xlabel() == ax.get_ylabel() == ""


def test_a_figure_says_when_it_cannot_name_everything():
    _, ax = in_a_column(random_counts(12, 120), "spy")
    assert ax.get_xlabel() == f"only {len(names_along(ax.xaxis))} of 120 columns named"
    assert ax.get_ylabel() == ""
    _, ax = in_a_column(random_counts(151, 152), "battleship")
    assert "too many" in ax.get_xlabel()
    assert "too many" in ax.get_ylabel()


def test_many_phases_leave_the_scatter_its_width():
    result = pq.seriate(pq.datasets.simulated_counts(60), method="ca")
    phases = result.phases(0.97)
    assert len(phases.groups) >= 14
    figure = ca_figure(
        ca_of(result), ScatterLook(coloring=coloring_of_phases(phases)), WIDTHS["column"], True
    )
    figure.draw_without_rendering()
    (ax,), legend = figure.axes, figure.legends[0].get_window_extent()
    assert ax.get_position().width > 0.75
    assert figure.bbox.count_contains(legend.corners()) == 4
    assert legend.y1 <= ax.get_tightbbox().y0


def blue_marks(file):
    """The centre of each patch of the marks' colour."""
    blue = (pixels(file) == np.rint(255 * np.array(to_rgb(PALETTE["blue"])))).all(axis=2)
    patches, count = ndimage.label(blue)
    return np.array(ndimage.center_of_mass(blue, patches, range(1, count + 1)))


def test_the_quick_picture_has_a_mark_for_each_find():
    centres = blue_marks(preview(ordered(RESULT), PLAIN))
    cells = (centres - centres.min(axis=0)) / np.ptp(centres, axis=0) * (10, 11)
    assert sorted(np.rint(cells).tolist()) == np.argwhere(RESULT.table.to_numpy()).tolist()


def test_the_quick_picture_loses_no_lone_entry():
    i, j = np.array([[5, 4000, 9000], [7000, 12_000, 19_999]])
    F = sparse.coo_array((np.ones(3), (i, j)), (20_000, 20_000))
    result = pq.seriate(F + F.T).with_order(np.arange(20_000))
    assert len(blue_marks(preview(ordered(result), PLAIN))) == 6


@pytest.mark.parametrize("count", [2, 3, 9, 40])
def test_the_phases_colours_show_on_both_themes_and_neighbours_differ_in_lightness(count):
    rgb = np.array([to_rgb(color) for color in phase_colors(count)])
    light = ((rgb + 0.055) / 1.055) ** 2.4 @ (0.2126, 0.7152, 0.0722) + 0.05  # as in WCAG
    assert (1.05 / light).min() > 1.9
    assert (light / 0.056).min() > 3
    assert np.exp(abs(np.diff(np.log(light)))).min() > 2
