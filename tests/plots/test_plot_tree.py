"""The Matplotlib drawing of a tree."""

import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

import pqser_widgets as pq
from pqser_widgets._text import shortened

TREE = pq.pnode([pq.pnode([0, 1, 2]), pq.qnode([3, 4, 5]), pq.mnode([6, 7, 8])])


def draw(tree, **options):
    return pq.plot_tree(tree, Figure().subplots(), **options)


def marks(ax, kind):
    return next(collection for collection in ax.collections if collection.get_gid() == kind)


def captions(ax):
    return [label.get_text() for label in ax.get_xticklabels()]


def test_each_node_stands_over_its_children_in_a_shape_of_its_own():
    ax = draw(TREE)
    assert marks(ax, "leaf").get_offsets().tolist() == [[i + 0.5, 0] for i in range(9)]
    assert marks(ax, "P").get_offsets().tolist() == [[4.5, 2], [1.5, 1]]
    assert marks(ax, "M").get_offsets().tolist() == [[7.5, 1]]
    assert marks(ax, "Q").get_segments()[0].tolist() == [[3.5, 1], [5.5, 1]]
    corners = [len(marks(ax, kind).get_paths()[0]) - 1 for kind in ("leaf", "M", "P")]
    assert corners[:2] == [3, 4]
    assert corners[2] > 8


def test_the_title_and_legend_mark_an_m_node():
    ax = draw(TREE)
    assert ax.get_title("left") == f"9 units, at most {6 * 6 * 2 * 6} orders"
    assert [text.get_text()[0] for text in ax.get_legend().get_texts()] == list("PQMu")
    assert len(draw(pq.qnode([0, 1, 2])).get_legend().get_texts()) == 3
    assert draw(TREE, legend=False).get_legend() is None


def test_order_collapsed_labels_and_colours():
    order = [5, 4, 3, 8, 6, 7, 1, 0, 2]
    assert captions(draw(TREE, order=order)) == list("543867102")
    assert captions(draw(TREE, order=order, collapsed=[9])) == [*"543", "3 units", *"102"]
    assert captions(draw(TREE, collapsed=[0, 5])) == ["9 units"]
    assert captions(draw(TREE, order=order, labels=list("abcdefghi"))) == list("fedighbac")
    assert captions(draw(TREE, labels=False)) == []
    assert marks(draw(TREE, colors={"P": "red"}), "P").get_edgecolor()[0].tolist() == [1, 0, 0, 1]
    with pytest.raises(ValueError, match="does not admit"):
        draw(TREE, order=[0, 1, 2, 4, 3, 5, 6, 7, 8])


def test_labels_are_drawn_as_typed():
    ax = draw(pq.pnode([pq.lnode(0, "<b>$x$"), pq.lnode(1, r"$\nonsense{$")]))
    file = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(file, format="svg")
    assert ">&lt;b&gt;$x$<" in file.getvalue()
    assert r">$\nonsense{$<" in file.getvalue()


def test_a_long_label_keeps_both_ends():
    assert shortened("Cemetery A,\nnorth field, grave 17", 17) == "Cemetery…grave 17"


def test_a_large_tree_draws_only_what_can_be_seen():
    ax = draw(pq.qnode(range(32_768)))
    assert len(marks(ax, "leaf").get_offsets()) == 0
    assert "32,768 units" in [text.get_text() for text in ax.texts]
    assert 4 < len(captions(ax)) < 50
    assert [int(text) + 0.5 for text in captions(ax)] == ax.get_xticks().tolist()


def test_a_deep_tree_says_that_levels_are_left_out():
    tree = pq.lnode(0)
    for unit in range(1, 200):
        tree = pq.pnode([unit, tree])
    assert "Not every level is drawn" in [text.get_text() for text in draw(tree).texts]


@pytest.mark.parametrize("tree", [pq.lnode(4, "墓"), pq.qnode([0, 1]), TREE])
def test_a_tree_shows_as_a_picture_without_touching_pyplot(tree):
    before = plt.get_fignums()
    picture = plt.imread(io.BytesIO(tree._repr_png_()))
    assert np.ptp(picture[..., :3], axis=2).max() > 0.3  # something is in colour
    assert plt.get_fignums() == before


def test_without_axes_it_opens_a_figure():
    ax = pq.plot_tree(TREE)
    assert ax.figure is plt.gcf()
    plt.close(ax.figure)
    with pytest.raises(TypeError, match="Axes"):
        pq.plot_tree(TREE, Figure())
