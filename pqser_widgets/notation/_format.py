"""Writing a tree as a line of text, as TikZ or as Graphviz."""

from __future__ import annotations

from .._text import shortened
from ..kernel._nodes import KINDS, LEAF
from ..kernel._tree import FlatTree, PQTree, flat
from ..kernel._tree_text import whole
from ..kernel._validate import as_choice
from ._tikz import tikz

_LONGEST_LABEL = 200  # both TeX and Graphviz give up on a label of some thousand characters
_DOT_SHAPES = {"leaf": "plaintext", "P": "circle", "Q": "box", "M": "diamond"}
# Graphviz reads HTML entities in plain labels too.
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def format_tree(tree: PQTree, style: str = "text") -> str:
    r"""The whole of a tree, for homework or a slide.

    Parameters
    ----------
    tree : PQTree
    style : {"text", "tikz", "dot"}
        ``"text"`` is the line that `parse_tree` reads. ``"tikz"`` is a ``tikzpicture`` of up to 500
        units, which needs only ``\usepackage{tikz}``; ``\resizebox`` fits a wide one to the page.
        Under pdfLaTeX a letter that the document cannot set appears as its code, such as U+5893.
        ``"dot"`` is a graph for Graphviz.

    Examples
    --------
    >>> tree = pq.pnode([0, pq.lnode(1, "Pit 7")])
    >>> pq.format_tree(tree)
    'P(0 "Pit 7")'
    >>> print(pq.format_tree(tree, "dot"))
    digraph {
      ordering=out; edge [dir=none];
      n0 [label="P", shape=circle];
      n1 [label="0", shape=plaintext]; n0 -> n1;
      n2 [label="Pit 7", shape=plaintext]; n0 -> n2;
      {rank=same; n1; n2}
    }
    """
    arrays = flat(tree)
    as_choice(style, "style", ["text", "tikz", "dot"])
    if style == "text":
        return whole(arrays.nodes, arrays.names)
    labels = [shortened(label, _LONGEST_LABEL) for label in tree.labels]
    return tikz(arrays.nodes, labels) if style == "tikz" else _dot(arrays, labels)


def _dot(tree: FlatTree, labels: list[str]) -> str:
    nodes, lines, leaves = tree.nodes, ["ordering=out; edge [dir=none];"], []
    for k, kind in enumerate(nodes.kind.tolist()):
        label = labels[nodes.start[k]].translate(_DOT_ESCAPES) if kind == LEAF else KINDS[kind]
        link = f" n{nodes.parent[k]} -> n{k};" if k else ""
        lines.append(f'n{k} [label="{label}", shape={_DOT_SHAPES[KINDS[kind]]}];{link}')
        if kind == LEAF:
            leaves.append(f"n{k}")
    lines.append(f"{{rank=same; {'; '.join(leaves)}}}")
    return "\n  ".join(["digraph {", *lines]) + "\n}"
