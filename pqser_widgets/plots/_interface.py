"""All that the widgets take from ``plots/``.

What draws a result is loaded on first use, since it brings pandas, and a bare tree needs none.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from . import _tree_options as tree_options
from ._coloring import Coloring
from ._names import distinct_names, families_for
from ._publish import FigureMaker, publication
from ._shading import Scale, as_cmap
from ._style import NODE_COLORS, PALETTE, any_glyphs, plain, png, similarity_colors
from ._tree import plot_tree, tree_figure, tree_png
from ._tree_phases import TreePhases
from ._tree_subject import TreeSubject

if TYPE_CHECKING:
    from ._agreement import ColumnAlongOrder, agreement_figure
    from ._arguments import (
        as_coloring,
        as_phases,
        as_result,
        coloring_of_phases,
        doubts_on,
        has_column,
        words_for,
    )
    from ._ca import ScatterLook, as_axes, ca_figure, ca_of
    from ._matrix import fitted_figure, roomy_figure
    from ._matrix_data import (
        BINS,
        Entries,
        MatrixLook,
        OrderedMatrix,
        Window,
        as_units,
        most_conflicts,
    )
    from ._matrix_preview import preview
else:
    _ON_FIRST_USE = "_arguments", "_matrix_data", "_matrix_preview", "_matrix", "_ca", "_agreement"

    def __getattr__(name: str) -> object:
        for module in _ON_FIRST_USE if name in __all__ else ():
            if found := getattr(importlib.import_module(f".{module}", __package__), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "BINS", "NODE_COLORS", "PALETTE", "Coloring", "ColumnAlongOrder", "Entries", "FigureMaker",
    "MatrixLook", "OrderedMatrix", "Scale", "ScatterLook", "TreePhases", "TreeSubject", "Window",
    "agreement_figure", "any_glyphs", "as_axes", "as_cmap", "as_coloring", "as_phases", "as_result",
    "as_units", "ca_figure", "ca_of", "coloring_of_phases", "distinct_names", "doubts_on",
    "families_for", "fitted_figure", "has_column", "most_conflicts", "plain", "plot_tree", "png",
    "preview", "publication", "roomy_figure", "similarity_colors", "tree_figure", "tree_options",
    "tree_png", "words_for",
]  # fmt: skip
