"""The tree explorer: select a subtree by clicking, and walk the orders that a tree admits."""

from __future__ import annotations

import keyword
from collections.abc import Callable
from typing import Any

import numpy as np
import traitlets
from matplotlib.figure import Figure

from ...kernel._tree import PQTree, flat
from ...kernel._types import Ints
from ...kernel._validate import as_integer
from ...plots._interface import Coloring, tree_figure, tree_png
from ...plots._interface import tree_options as options
from .._shared._assets import Assets
from .._shared._base import FULL_WIDTH, ScriptWidget, pop_layout, refuse_unknown
from .._shared._traits import Checked, publish
from . import _status, _variable
from ._subject import Subject, packed

_POINTS_PER_PIXEL = 0.75
# `selected` is last, so that the variable is not assigned if another option is refused.
_LOOKS = "colors", "color_by", "font_size", "height", "labels"
_OPTIONS = (*_LOOKS, "search", "order", "collapsed", "selected")
_NO_UNITS = np.empty(0, np.int64)


def _as_order(explorer: TreeExplorer, order: Any) -> Ints:
    options.first_places(explorer.tree, order)
    return np.array(order, np.intp)


def _as_variable(_: object, name: object) -> object:
    if name is None or (
        isinstance(name, str) and name.isidentifier() and not keyword.iskeyword(name)
    ):
        return name
    raise ValueError(f'variable must be a Python name such as "PQsubtree", or None; got {name!r}')


def _as_height(_: object, height: object) -> int | None:
    return None if height is None else as_integer(height, "height, in pixels,", 80, 4000)


def _opened(data: Any, seriate_options: dict[str, Any]) -> Subject:
    """The subject for the constructor's first argument."""
    if not isinstance(data, PQTree):
        from ...seriation._interface import OPTION_NAMES, Phases, as_seriation

        if not isinstance(data, Phases):
            refuse_unknown("TreeExplorer", seriate_options, {*_OPTIONS, *OPTION_NAMES})
            return Subject.of(as_seriation(data, **seriate_options))
    given = "a tree" if isinstance(data, PQTree) else "phases"
    refuse_unknown(f"TreeExplorer, given {given},", seriate_options, [*_OPTIONS, "about"])
    return Subject.of(data, seriate_options.get("about"))


class TreeExplorer(ScriptWidget):
    """Explore a PQ-tree: click a node to get its subtree, and rearrange the units.

    Each parameter but ``**seriate_options`` is also a trait, which can be read, set and observed.

    Parameters
    ----------
    tree : PQTree, Phases, Seriation, matrix or path
        The tree to show, or what `seriate` takes. As a trait it reads as a `PQTree`, and takes
        any of the first three; another tree resets ``order``, ``selected`` and ``collapsed``.
    variable : str or None
        The notebook variable that gets the selected subtree. None assigns nothing.
    selected : int, optional
        The number of the selected node, in preorder from 0. Give one so that the variable exists
        under "Run All", before any click.
    order : sequence of int, optional
        The order on show: any that the tree admits. It follows the user's rearranging.
    collapsed : sequence of int, optional
        The numbers of the nodes whose children are hidden.
    search : str, optional
        The text in the search box.
    colors : mapping, optional
        Matplotlib colours for any of ``"P"``, ``"Q"``, ``"M"`` and ``"leaf"``.
    color_by : column name, Series by label, or a value for each unit, optional
        What to colour the leaves by. A name is that of a column of ``about``.
    font_size : float, default 12
        Of the labels, in pixels. The nodes grow with it.
    height : int, optional
        Of the main pane, in pixels; by default it suits the tree.
    labels : bool, sequence or mapping, default True
        Whether to label the leaves, or names by unit index to show instead of the tree's.
    **seriate_options
        Passed to `seriate`, if ``tree`` is data. Any ``tree`` takes ``about``, by label.

    Attributes
    ----------
    subtree : PQTree or None
        ``pqtreegetnode(tree, selected)``. Rearranging changes ``order`` alone: the tree, its node
        numbers and its subtrees stay as stored.

    Examples
    --------
    >>> explorer = pq.TreeExplorer(pq.pnode([pq.pnode([0, 1, 2]), pq.qnode([3, 4, 5])]))
    >>> explorer.selected = 5
    >>> explorer.subtree
    Q(3 4 5)
    >>> explorer.reverse()
    >>> explorer.order
    array([0, 1, 2, 5, 4, 3])
    """

    _assets = Assets(
        "explorer/explorer.js",
        "_shared/coloring.css",
        *(f"explorer/{part}.css" for part in ("explorer", "drawing", "details")),
    )

    tree = Checked(lambda _, given: Subject.of(given))
    selected = Checked(lambda w, node: options.as_selected(w.tree, node)).tag(sync=True)
    subtree = Checked(read_only=True)
    order = Checked(_as_order)
    collapsed = Checked(lambda w, nodes: options.as_collapsed(w.tree, nodes), ()).tag(sync=True)
    search = traitlets.Unicode().tag(sync=True)
    variable = Checked(_as_variable)
    colors = Checked(lambda _, colors: options.as_colors(colors), options.as_colors(None))
    color_by = Checked()
    font_size = Checked(lambda _, size: options.as_font_size(size), 12.0)
    height = Checked(_as_height)
    labels = Checked(lambda w, labels: options.as_label_option(w.tree, labels), True)

    # What the script draws from.
    _compact = traitlets.Bool().tag(sync=True)
    _shape = traitlets.Dict().tag(sync=True)
    _first = traitlets.Bytes().tag(sync=True)  # where each node's leaves start in `order`
    _marked = traitlets.Bytes().tag(sync=True)  # the leaves that another widget has chosen
    _zoom = traitlets.Dict().tag(sync=True)
    _style = traitlets.Dict().tag(sync=True)
    _coloring = traitlets.Any().tag(sync=True)  # of the leaves
    _words = traitlets.Dict().tag(sync=True)
    _selection = traitlets.Dict().tag(sync=True)
    _status = traitlets.Tuple(("", "")).tag(sync=True)

    _subject: Subject
    _leaf_coloring: Coloring | None = None
    _tell_found: Callable[[Ints], object] | None = None  # hears what the search box has selected
    _view = 0  # counts the trees that start with a fresh zoom
    _held = False  # whether the status line says that the variable holds the subtree

    def __init__(self, tree: Any, variable: str | None = "PQsubtree", **settings: Any) -> None:
        own = {name: settings.pop(name) for name in _OPTIONS if name in settings}
        layout = pop_layout("TreeExplorer", settings).get("layout", FULL_WIDTH)
        self._compact = settings.pop("_compact", False)
        self._names_variable = settings.pop("_names_variable", True)
        publish(self, {"variable": _as_variable(self, variable)})
        self._show(_opened(tree, settings))
        for name, value in own.items():
            if value is not None:
                setattr(self, name, value)
        # Last, so that the front end gets one message, and nothing if an option was refused.
        super().__init__(layout=layout)

    @property
    def matches(self) -> Ints:
        """The units whose label contains ``search``, in any case, in the order on show."""
        wanted = self.search.strip().lower()
        names = options.leaf_names(self.tree, self.labels) or self.tree.labels
        matching = [bool(wanted) and wanted in name.lower() for name in names]
        return np.asarray(self.order[np.isin(self.order, self.tree.frontier()[matching])])

    def reverse(self, node: int | None = None) -> None:
        """Reverse the children of ``node``: by default of the selected node, or else the root."""
        node = options.as_inner_node(
            self.tree, (self.selected or 0) if node is None else node, "node"
        )
        self._arrange(self._children(node)[::-1])

    def move(self, node: int, position: int) -> None:
        """Move a child of a P-node or an M-node to ``position`` among its siblings, from 0."""
        node, nodes = options.as_node(self.tree, node, "node"), flat(self.tree).nodes
        parent = int(nodes.parent[node])
        if parent < 0:
            raise ValueError("node 0 is the root, and has no siblings to move among")
        if nodes.rigid[parent]:
            raise ValueError(
                f"node {node} is a child of a Q-node, whose children keep their order; "
                f"reverse({parent}) turns them round"
            )
        siblings = self._children(parent)
        position = as_integer(position, "position", 0, len(siblings) - 1)
        self._arrange(np.insert(siblings[siblings != node], position, node))

    def shuffle(self, seed: int | np.random.Generator | None = None) -> None:
        """Show one of the tree's orders, drawn uniformly."""
        self.order = self.tree.sample(seed)

    def reset(self) -> None:
        """Show the stored order."""
        self.order = self.tree.frontier()

    def zoom_to(self, node: int = 0) -> None:
        """Fill the main pane with ``node``: by default, with the whole tree."""
        node = options.as_node(self.tree, node, "node")
        # The count makes a repeated request a change, for the user may have panned since.
        self._zoom = {
            "node": node,
            "version": self._edition,
            "count": self._zoom.get("count", 0) + 1,
        }

    def figure(self) -> Figure:
        """The whole tree as it is arranged now, as a Matplotlib figure: see `plot_tree`."""
        return tree_figure(self.tree, self._subject.phases, self._look(), self._subject.heading)

    def _picture(self) -> bytes:
        return tree_png(self.tree, self._subject.phases, self._look(), self._subject.heading)

    def _look(self) -> options.TreeLook:
        font_size = max(4, self.font_size * _POINTS_PER_PIXEL)
        arrangement = self._places(), self.selected, self.collapsed
        return options.TreeLook(
            *arrangement, self.colors, font_size, self.labels, self._leaf_coloring
        )

    def _summary(self) -> str:
        subject = self._subject
        whole = (
            subject.heading if subject.phases else f"{self.tree!r}, {flat(self.tree).count_text()}"
        )
        if self.selected is None:
            return whole
        name = subject.phase_that_is(self.selected) or f"node {self.selected}"
        return f"{whole}; {name}: {self.subtree!r}"

    def _places(self) -> Ints:
        return np.frombuffer(self._first, "<i4")

    def _children(self, node: int) -> Ints:
        children = np.flatnonzero(flat(self.tree).nodes.parent == node)
        return children[np.argsort(self._places()[children])]

    def _arrange(self, siblings: Ints) -> None:
        arrays, key = flat(self.tree), self._places().copy()
        key[siblings] = np.arange(len(siblings))
        self.order = arrays.frontier[arrays.nodes.arrange(key)]

    def _apply(self, **changes: Any) -> None:
        if (subject := changes.get("tree")) is None:
            self._take(changes)
        elif subject.result is not None or subject.tree != self.tree:
            self._show(subject)

    def _show(self, subject: Subject, keep_zoom: bool = False, marked: Ints | None = None) -> None:
        """Take up another subject, and with it the units to mark, if they are given."""
        words = subject.words(self._compact)  # first, since it may be slow or fail
        changes = {"tree": subject.tree, "order": subject.order, "selected": self.selected}
        is_other = subject.tree != self.tree
        if is_other:
            self._view += not keep_zoom
            changes |= {"selected": None, "collapsed": ()}
        if self.color_by is not None:
            changes["color_by"] = self.color_by if subject.can_color_by(self.color_by) else None
        self._subject = subject
        leaves = subject.leaves_of(_NO_UNITS if marked is None else marked)
        if marked is not None:
            changes["selected"] = subject.node_over(leaves)
        # The script must never see the new tree with the old selection.
        with self.hold_sync():
            if is_other:
                self._next_edition()
            self._words = words
            self._take(changes, leaves)

    def _mark(self, units: Ints) -> None:
        leaves = self._subject.leaves_of(units)
        with self.hold_sync():
            self._take({"selected": self._subject.node_over(leaves)}, leaves)

    def _take(self, changes: dict[str, Any], marked: Ints = _NO_UNITS) -> None:
        """Bring the page and the variable up to date with some traits, and then publish them.

        In that order, so that neither waits for a slow observer, or is lost to one that raises.
        """
        new = {name: getattr(self, name) for name in (*_OPTIONS, "variable", "subtree")} | changes
        subject, node = self._subject, new["selected"]
        with self.hold_sync():
            if "color_by" in changes:  # first, since it may be refused
                coloring = self._leaf_coloring = subject.coloring(new["color_by"])
                self._coloring = coloring and coloring.for_script()
            if changes.keys() & {"tree", "labels"}:
                counts = {"version": self._edition, "view": self._view}
                self._shape = subject.shape(new["labels"], self._compact) | counts
            if "order" in changes:
                self._first = packed(options.first_places(subject.tree, new["order"]))
            self._style = {
                "colors": new["colors"],
                "byPhase": options.kinds_colored_by_phase(new["colors"]),
                "fontSize": new["font_size"],
                "height": new["height"],
                "showLabels": new["labels"] is not False,
            }
            if "selected" in changes:
                subtree = None if node is None else flat(subject.tree).subtree(node)
                changes["subtree"] = new["subtree"] = subtree
                self._send_selection(node, subtree, marked)
            # Setting what is selected already assigns again, as the variable may have changed.
            assigning = changes.keys() & {"selected", "variable"} and node is not None
            if assigning and _variable.can_assign(new["variable"]):
                _variable.assign(new["variable"], new["subtree"], self._check_variable)
            self._describe(node, new["subtree"], new["variable"], new["order"])
        publish(self, changes)

    def _send_selection(self, node: int | None, subtree: PQTree | None, marked: Ints) -> None:
        arrays, finds = flat(self._subject.tree), self._subject.finds
        self._marked = packed(marked if subtree is None else _NO_UNITS)
        units = (
            arrays.frontier[arrays.nodes.start[marked]] if subtree is None else subtree.frontier()
        )
        self._selection = {"node": node, "finds": finds.of(units) if finds and len(units) else None}

    def _describe(
        self, node: int | None, subtree: PQTree | None, variable: str | None, order: Ints
    ) -> None:
        """Write the status line."""
        variable = variable if self._names_variable and _variable.can_assign(variable) else None
        self._held = _variable.holds(variable, subtree)
        if node is None or subtree is None:
            self._status = _status.invitation(self._subject, variable)
            return
        stored, start = flat(subtree).frontier, self._places()[node]
        rearranged = not np.array_equal(order[start : start + len(stored)], stored)
        what = self._subject.describe(node, subtree)
        # A result's subtree would only repeat the names that are listed above.
        named = self._subject.result is not None and flat(subtree).labels is not None
        quoted = None if self._compact or named else subtree
        self._status = _status.selection(what, quoted, variable, self._held, rearranged)

    def _check_variable(self) -> None:
        if self._names_variable and self._held != _variable.holds(self.variable, self.subtree):
            self._describe(self.selected, self.subtree, self.variable, self.order)

    def _offline_state(self) -> dict[str, Any]:
        words = self._subject.words(self._compact, judged=True)
        return {"words": words, "finds": self._subject.finds_by_node()}

    def _on_select(self, node: int | None) -> None:
        # Marks belong to the widget that made them, which would not hear of their going.
        if node is not None or self.selected is not None:
            self.selected = node

    def _on_find(self, node: int) -> None:
        self.selected = node
        if self._tell_found is not None:
            self._tell_found(self.subtree.frontier())

    def _on_mirror(self) -> None:
        self.order = self.order[::-1]

    def _on_verdict(self) -> None:
        """The page asks for the verdict once it has drawn the tree."""
        words = self._subject.words(self._compact, judged=True)
        self._words = words | {"offer": self._words.get("offer", "")}

    def _on_switch(self) -> None:
        """Go from a result's tree to its phases, or back."""
        result = self._subject.result
        if result is None:
            return
        with self.hold_sync():
            shown = result if self._subject.phases else result.phases()
            self._show(Subject.of(shown, self._subject.given_about))
            if self._subject.phases:
                self._words = self._words | {"offer": "Back to the method's tree"}

    def _on_collapse(self, nodes: list[int], collapsed: bool) -> None:
        self.collapsed = {*self.collapsed, *nodes} if collapsed else set(self.collapsed) - {*nodes}

    def _on_shift(self, node: int, by: int) -> None:
        # Relative, so that keys pressed faster than the replies come all count.
        siblings = self._children(flat(self.tree).nodes.parent[node]).tolist()
        self.move(node, min(max(siblings.index(node) + by, 0), len(siblings) - 1))

    _on_reverse, _on_move, _on_shuffle, _on_reset = reverse, move, shuffle, reset
