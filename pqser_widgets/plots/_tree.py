"""`plot_tree`, and the figures and pictures that are made with it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..kernel._tree import PQTree, flat
from . import _tree_options as options
from ._publish import log_missing_letters
from ._style import any_glyphs, axes_or_new, new_figure, png
from ._tree_drawing import LONGEST_LABEL, TreeDrawing
from ._tree_layout import TreeLayout
from ._tree_phases import TreePhases
from ._tree_subject import TreeSubject

if TYPE_CHECKING:
    from ..seriation._interface import Phases, Seriation

_SIDE = 0.01  # of a new figure's width, the margin on either side


def plot_tree(
    tree: PQTree | Seriation | Phases,
    ax: Axes | None = None,
    *,
    order: ArrayLike | None = None,
    selected: int | None = None,
    collapsed: Iterable[int] = (),
    colors: Mapping[str, Any] | None = None,
    font_size: float = 10,
    labels: options.Labels = True,
    legend: bool = True,
    color_by: Any = None,
    about: Any = None,
) -> Axes:
    """Draw a PQ-tree as `TreeExplorer` does, and return the Axes.

    P-nodes are circles, Q-nodes rectangles, M-nodes diamonds and leaves triangles. Subtrees too
    narrow to see merge into a band, so a wider Axes shows more of a large tree.

    Parameters
    ----------
    tree : PQTree, Seriation or Phases
        Phases are named and coloured, and each boundary has its support.
    ax : Axes, optional
        Where to draw; by default, in a new figure.
    order : sequence of int, optional
        One of the tree's orders; by default, the stored one.
    selected : int, optional
        The number of a node to highlight.
    collapsed : sequence of int
        The numbers of nodes whose children are hidden.
    colors : mapping, optional
        Matplotlib colours for any of ``"P"``, ``"Q"``, ``"M"`` and ``"leaf"``.
    font_size : float
        In points.
    labels : bool, sequence or mapping
        Whether to label the leaves, or names by unit index to use instead of the tree's.
    legend : bool
        Whether to show the title, the legend and, under phases, the limits of their meaning.
    color_by : column name, Series by label, or a value for each unit
        Colour the leaves by a column of ``about``: numbers, dates or categories.
    about : DataFrame or Series by label, optional
        Columns that describe the units, besides those that a result has.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = pq.plot_tree(pq.pnode([0, pq.qnode([1, 2, 3])]), Figure().subplots())
    >>> ax.get_title("left")
    '4 units, 4 orders'
    """
    subject = TreeSubject.of(tree, about)
    tree, phases = subject.tree, subject.phases
    order = subject.order if order is None and subject.result is not None else order
    look = options.TreeLook.checked(tree, order, selected, collapsed, colors, font_size, labels)
    look = look._replace(coloring=subject.coloring(color_by))
    if ax is None:
        ax = _widened(axes_or_new(None, _size(tree, phases)))
    title = subject.heading if legend else None
    _draw(axes_or_new(ax, _size(tree, phases)), tree, phases, look, title)
    log_missing_letters(ax)
    return ax


def tree_figure(
    tree: PQTree, phases: TreePhases | None, look: options.TreeLook, title: str
) -> Figure:
    """The drawing in a figure of a fitting size, of which pyplot knows nothing."""
    figure = new_figure(*_size(tree, phases))
    _draw(_widened(figure.subplots()), tree, phases, look, title)
    return figure


def tree_png(
    tree: PQTree,
    phases: TreePhases | None = None,
    look: options.TreeLook | None = None,
    title: str | None = None,
) -> bytes:
    """The picture of `tree_figure` as a PNG file, by default of the plain tree.

    A layout engine would double the time, so the drawing says what margins it needs.
    """
    width, height = _size(tree, phases)
    figure = Figure(figsize=(width, height))
    figure.set_layout_engine("none")
    ax = _widened(figure.subplots())
    look = look or options.TreeLook.checked(tree)
    with any_glyphs():
        drawing = _draw(ax, tree, phases, look, title or options.headline(tree), final=True)
        above, below = (min(points / 72 / height, 0.45) for points in drawing.margins())
    ax.set_position((_SIDE, below, 1 - 2 * _SIDE, 1 - above - below))
    return png(figure)


def _draw(
    ax: Axes,
    tree: PQTree,
    phases: TreePhases | None,
    look: options.TreeLook,
    title: str | None,
    final: bool = False,
) -> TreeDrawing:
    width, height = (size * 72 / ax.figure.dpi for size in ax.bbox.size)
    drawing = TreeDrawing(ax, TreeLayout(tree, phases, look, width, height), look, final)
    if title is not None:
        drawing.add_legend(title)
    return drawing


def _widened(ax: Axes) -> Axes:
    """A new figure's Axes, as wide as they will end up: their width decides what is drawn."""
    box = ax.get_position()
    ax.set_position((_SIDE, box.y0, 1 - 2 * _SIDE, box.height))
    ax.set_in_layout(True)
    return ax


def _size(tree: PQTree, phases: TreePhases | None) -> tuple[float, float]:
    arrays = flat(tree)
    n, levels = len(arrays.frontier), int(arrays.nodes.depth.max())
    longest = len(str(n)) if arrays.labels is None else max(map(len, arrays.labels[:1000]))
    height = 1.3 + min(0.6 * levels, 3.2) + 0.08 * min(longest, LONGEST_LABEL)
    if phases is None:
        return min(10, max(5.5, 0.55 * n)), height
    return min(10, max(7.5, 0.55 * n)), height + 0.7
