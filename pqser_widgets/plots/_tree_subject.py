"""`TreeSubject`: what a drawing of a tree shows. A bare tree, a result's tree, or its phases."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..kernel._tree import PQTree, as_tree, flat
from ..kernel._types import Ints
from ._coloring import Coloring
from ._tree_options import headline, unit_count
from ._tree_phases import TreePhases

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Self

    from ..seriation._interface import Seriation


@dataclass(frozen=True, eq=False)
class TreeSubject:
    """The modules of `seriate` are imported only where there is a result: they bring pandas."""

    tree: PQTree
    result: Seriation | None = None
    phases: TreePhases | None = None
    given_about: Any = None  #: columns by label, in place of the result's own

    @classmethod
    def of(cls, given: object, about: Any = None) -> Self:
        """From a `PQTree`, a `Seriation` or a `Phases`. Anything else is refused."""
        if not isinstance(given, PQTree):
            from ..seriation._interface import Phases, Seriation, seriation_of
            from ._arguments import coloring_of_phases, words_for

            if isinstance(given, Seriation):
                return cls(given.tree, given, None, about)
            if isinstance(given, Phases):
                result, coloring = seriation_of(given), coloring_of_phases(given)
                assert coloring is not None
                of_leaf = coloring.codes[flat(given.tree).frontier] - 1
                phases = TreePhases(of_leaf, given.support, coloring, words_for(result))
                return cls(given.tree, result, phases, about)
        return cls(as_tree(given), None, None, about)

    @cached_property
    def order(self) -> Ints:
        """The order to open with."""
        if self.result is None or self.phases or not self.result.in_tree:
            return self.tree.frontier()
        return self.result.order

    @property
    def heading(self) -> str:
        """For a result, a bare count of orders would pass for a measure of certainty."""
        if self.phases:
            return self.phases.headline()
        return (headline if self.result is None else unit_count)(self.tree)

    @cached_property
    def about(self) -> pd.DataFrame:
        """What else is known, with a row for each unit index."""
        import pandas as pd

        from ._arguments import about_of
        from ._columns import as_about

        if self.result is not None:
            own = about_of(self.result)
        else:
            frontier = flat(self.tree).frontier
            labels = np.arange(frontier.max() + 1).astype(object)
            labels[frontier] = self.tree.labels
            own = pd.DataFrame(index=pd.Index(labels))
        return own if self.given_about is None else as_about(self.given_about, own)

    def coloring(self, color_by: object) -> Coloring | None:
        """What a ``color_by=`` argument asks for, by unit index."""
        if color_by is None:
            return None
        from ._columns import as_column

        return Coloring.of_column(as_column(color_by, self.about, "color_by"))
