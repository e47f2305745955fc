"""Spectral seriation with PQ-trees, and Jupyter widgets to explore it.

The names in ``__all__`` are the public API. Modules with a leading underscore are private.
"""

import importlib
from typing import TYPE_CHECKING

from .eigenspace._space import FiedlerSpace, fiedler_space
from .engine._sort import spectrsort
from .engine._spectrum import fiedvecs
from .kernel._graph import distinct, getconcomp, graphvisit, lapl
from .kernel._testmatr import testmatr
from .kernel._textbook import textbook_sort
from .kernel._tree import PQTree
from .kernel._tree import draw_trees_with as _draw_trees_with
from .notation._format import format_tree
from .notation._parse import parse_tree
from .toolbox import (
    lnode,
    mnode,
    pnode,
    pqtree1perm,
    pqtreegetnode,
    pqtreenodes,
    pqtreeNperm,
    pqtreeperms,
    pqtreeplot,
    qnode,
)

__version__ = "0.1.0"

__all__ = [
    "FiedlerInspector",
    "FiedlerSpace",
    "MatrixView",
    "PQTree",
    "Phases",
    "Playground",
    "Seriation",
    "TableWarning",
    "TolerancePanel",
    "TreeExplorer",
    "Workbench",
    "compare",
    "datasets",
    "distinct",
    "explore",
    "fiedler_space",
    "fiedvecs",
    "format_tree",
    "getconcomp",
    "graphvisit",
    "lapl",
    "lnode",
    "mnode",
    "parse_tree",
    "plot_agreement",
    "plot_ca",
    "plot_matrix",
    "plot_stability",
    "plot_tree",
    "pnode",
    "pqtree1perm",
    "pqtreeNperm",
    "pqtreegetnode",
    "pqtreenodes",
    "pqtreeperms",
    "pqtreeplot",
    "pspectrsort",
    "qnode",
    "read_table",
    "seriate",
    "spectrsort",
    "testmatr",
    "textbook_sort",
    "tree_from_linkage",
]

# Loaded on first use, so that importing the package loads no table, plotting or widget library.
_LAZY = {
    "FiedlerInspector": "widgets.inspector._widget",
    "MatrixView": "widgets.matrix._widget",
    "Phases": "seriation",
    "Playground": "widgets.playground._widget",
    "Seriation": "seriation",
    "TableWarning": "tables",
    "TolerancePanel": "widgets.panel._widget",
    "TreeExplorer": "widgets.explorer._widget",
    "Workbench": "widgets.workbench._widget",
    "compare": "seriation._compare",
    "datasets": "datasets",
    "explore": "widgets.workbench._widget",
    "plot_agreement": "plots._agreement",
    "plot_ca": "plots._ca",
    "plot_matrix": "plots._matrix",
    "plot_stability": "plots._stability",
    "plot_tree": "plots._tree",
    "pspectrsort": "engine._parallel",
    "read_table": "tables",
    "seriate": "seriation",
    "tree_from_linkage": "seriation._linkage",
}

if TYPE_CHECKING:
    from . import datasets
    from .engine._parallel import pspectrsort
    from .plots._agreement import plot_agreement
    from .plots._ca import plot_ca
    from .plots._matrix import plot_matrix
    from .plots._stability import plot_stability
    from .plots._tree import plot_tree
    from .seriation import Phases, Seriation, seriate
    from .seriation._compare import compare
    from .seriation._linkage import tree_from_linkage
    from .tables import TableWarning, read_table
    from .widgets.explorer._widget import TreeExplorer
    from .widgets.inspector._widget import FiedlerInspector
    from .widgets.matrix._widget import MatrixView
    from .widgets.panel._widget import TolerancePanel
    from .widgets.playground._widget import Playground
    from .widgets.workbench._widget import Workbench, explore
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = importlib.import_module(f".{_LAZY[name]}", __name__)
        return module if name == _LAZY[name] else getattr(module, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _draw_tree(tree: PQTree) -> bytes:
    from .plots._tree import tree_png

    return tree_png(tree)


_draw_trees_with(_draw_tree)
