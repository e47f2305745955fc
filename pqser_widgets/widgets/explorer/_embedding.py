"""For widgets that have an explorer as one of their parts. Public methods would be promises."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...kernel._types import Ints
from ._subject import Subject
from ._widget import TreeExplorer


def compact_explorer(
    subject: Any, height: int | None = None, *, names_variable: bool = True, **traits: Any
) -> TreeExplorer:
    """An explorer of a `PQTree`, `Seriation` or `Phases`, with one row of tools and no notes.

    Whatever is selected, it is ``height`` pixels tall, or by default as tall as its box.
    For those who see no code, ``names_variable=False`` keeps ``PQsubtree`` off the screen.
    """
    size = "100%" if height is None else f"{height}px"
    layout = {"width": "100%", "min_width": "0", "height": size, "min_height": "0"}
    traits["layout"] = layout | traits.get("layout", {})
    return TreeExplorer(subject, _compact=True, _names_variable=names_variable, **traits)


def show_in(explorer: TreeExplorer, subject: Any, marked: ArrayLike = ()) -> None:
    """Show another subject at the same zoom, with `mark_units`, in one message to the page."""
    units = np.asarray(marked, np.int64)
    explorer._show(Subject.of(subject), keep_zoom=True, marked=units)  # noqa: SLF001


def on_found(explorer: TreeExplorer, listener: Callable[[Ints], object]) -> None:
    """Tell ``listener`` of the unit that the search box has selected, even if it was so before."""
    explorer._tell_found = listener  # noqa: SLF001


def mark_units(explorer: TreeExplorer, units: ArrayLike) -> None:
    """Highlight units that were chosen elsewhere. If they make up one node, it is selected."""
    explorer._mark(np.asarray(units, np.int64))  # noqa: SLF001
