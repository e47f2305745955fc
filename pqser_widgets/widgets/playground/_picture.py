"""The playground for a viewer without a kernel: the data beside their tree."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ...kernel._tree import PQTree
from ...kernel._types import Ints
from ...plots._interface import plain, plot_tree, png, similarity_colors
from ._data import Data


def picture(data: Data, order: Ints, tree: PQTree) -> bytes:
    figure = Figure(figsize=(9.5, 3.4))
    below = 0.04 + 0.022 * min(max(map(len, data.names)), 20)  # for names that stand on end
    left = figure.add_axes((0.13, 0.04, 0.27, 0.72))
    right = figure.add_axes((0.44, below, 0.55, 0.86 - below))
    values = data.values[order] if data.types is not None else data.values[np.ix_(order, order)]
    low, high = min(values.min(), 0), max(values.max(), 0)
    # The scale ends near black, which would be too heavy for a table of ones.
    high = low + (high - low or 1) / 0.7
    left.pcolormesh(values, cmap=similarity_colors(), vmin=low, vmax=high, ec="white", lw=1)
    rows = [plain(data.names[unit], 16) for unit in order]
    columns = rows if data.types is None else [plain(label, 10) for label in data.types]
    left.set_yticks(np.arange(len(rows)) + 0.5, rows, fontsize=8)
    left.set_xticks(np.arange(len(columns)) + 0.5, columns, fontsize=8, rotation=90)
    left.tick_params(length=0, labeltop=True, labelbottom=False)
    left.invert_yaxis()
    left.set_frame_on(False)
    plot_tree(tree, right, font_size=8)
    return png(figure)
