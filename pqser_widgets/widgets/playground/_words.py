"""What goes with each step: one sentence, and its lines of `textbook_sort`."""

from __future__ import annotations

import functools
import inspect
import textwrap
from collections.abc import Iterable

import numpy as np

from ..._text import listed, shortened
from ...kernel._textbook import textbook_sort
from ...kernel._tree import PQTree, flat
from ._data import Data
from ._step import Step

_ROUNDING = 1e-12  # a share of the largest number, below which a gap may be rounding alone
_TITLES = ["Translate", "Components", "Two units", "Eigenvalues", "Fiedler vector"]
# Per stage, a piece of its line: if the step makes no node, and if it makes one.
_LINES = {
    "translate": ("block - least", ""),
    "components": ("getconcomp(", "for component in"),
    "pair": ("", "for component in"),
    "eigenvalues": ("eigh(", "join(M"),
    "vector": ("fiedler =", ""),
    "sort": ("distinct(", ""),
    "ties": ("", "for group in"),
}


@functools.cache
def listing() -> list[tuple[str, list[str]]]:
    """The title and the lines of each of the five steps, as they stand in `textbook_sort`."""
    source = inspect.getsource(textbook_sort)
    body = textwrap.dedent(source[source.index("        # 1.") : source.index("    try:")])
    translate, components, eigenvalues, vector = (
        [line for line in paragraph.splitlines() if not line.startswith(("#", "watch("))]
        for paragraph in body.strip().split("\n\n")
    )
    return list(zip(_TITLES, [translate, components, components, eigenvalues, vector], strict=True))


def code(step: Step) -> str:
    """The line of `textbook_sort` that a step stands for; "" for the data and the result."""
    if step.number is None:
        return ""
    all_tied = step.stage == "ties" and len(step.groups or ()) == 1
    piece = "join(P, leaves" if all_tied else _LINES[step.stage][step.node is not None]
    return next(line.strip() for line in listing()[step.number - 1][1] if piece in line)


def number(value: float) -> str:
    return f"{value + 0.0:.4g}".replace("e-0", "e-").replace("-", "−")


class Speaker:
    """Words the steps of one sort."""

    def __init__(self, data: Data, tau: float, tree: PQTree) -> None:
        self._data, self._tau, self._tree = data, tau, tree

    def sentence(self, step: Step) -> str:
        return str(getattr(self, f"_{step.stage}_sentence")(step))

    def _names(self, units: Iterable[int]) -> str:
        return listed(units, 4, lambda unit: shortened(self._data.names[unit], 16))

    def _who(self, step: Step) -> str:
        n = len(step.units)
        return f"the {n} units" if n == len(self._data.names) else self._names(step.units)

    def _data_sentence(self, _: Step) -> str:
        if self._data.types is None:
            return "Each entry of F says how alike two units are, and is a link of the graph."
        if np.isin(self._data.values, (0, 1)).all():
            return (
                "Units that share types belong close together, and F counts what each pair shares."
            )
        return "F multiplies the entries of two units type by type, and adds up the products."

    def _translate_sentence(self, step: Step) -> str:
        least = f"The least similarity among {self._who(step)} is {number(step.subtracted or 0)}"
        if not step.subtracted:
            return f"{least}, so there is nothing to subtract."
        if step.subtracted < 0:
            return f"{least}: subtracting it from every pair leaves no link negative."
        return f"{least}: subtracting it from every pair makes the weakest links vanish."

    def _components_sentence(self, step: Step) -> str:
        if step.node is None:
            return f"The links hold {self._who(step)} together in one piece, so the sort goes on."
        return (
            f"The graph falls into {len(step.groups or ())} components with no link between them, "
            "so they may come in any order: a P-node."
        )

    def _pair_sentence(self, step: Step) -> str:
        first, second = (self._names([unit]) for unit in step.units)
        why = "Translating takes away the only link" if step.subtracted else "There is no link"
        return f"{why} between {first} and {second}, so either may come first: a P-node."

    def _eigenvalues_sentence(self, step: Step) -> str:
        assert step.eigenvalues is not None
        second, third = step.eigenvalues[1:3]
        gap, equal = third - second, third - second < _ROUNDING * step.eigenvalues[-1]
        both = f"λ₂ = {number(second)} and λ₃ = {number(third)}"
        if step.node is None and equal:
            return (
                f"The Laplacian's {both} are equal but for rounding, which this tau is too small "
                "to see, so the vector that follows is one of many."
            )
        if step.node is None:
            return (
                f"The Laplacian's {both} differ by {number(gap)}, so the Fiedler value λ₂ is "
                "simple and has one vector, up to its sign."
            )
        if equal:
            return (
                f"The Laplacian has λ₂ = λ₃ = {number(second)}, so there are many Fiedler vectors "
                "and no one of them can decide: an M-node."
            )
        return (
            f"The Laplacian's {both} differ by less than tau = {number(self._tau)}, so they count "
            "as equal and no one vector can decide: an M-node."
        )

    def _vector_sentence(self, _: Step) -> str:
        return (
            "The eigenvector of λ₂, the Fiedler vector, gives each unit a place on a line, "
            "and strong links pull their units together."
        )

    def _sort_sentence(self, _: Step) -> str:
        return (
            "Sorting the units by their entries in the vector puts them in order along that line."
        )

    def _ties_sentence(self, step: Step) -> str:
        groups = step.groups or ()
        tied = [group for group in groups if len(group) > 1]
        if len(groups) == 1:
            return (
                f"Each entry is within tau = {number(self._tau)} of the next, so all tie and the "
                "vector decides nothing: a P-node."
            )
        if not tied:
            return "No entries tie, so the units go in this order or its reverse: a Q-node."
        ties = (
            f"The entries of {self._names(tied[0])} tie and need a sort of their own"
            if len(tied) == 1
            else f"Entries tie in {len(tied)} groups, which each need a sort of their own"
        )
        places = "this order or its reverse" if step.node == "Q" else "either order"
        return f"{ties}, and the {len(groups)} places go in {places}: a {step.node}-node."

    def _result_sentence(self, step: Step) -> str:
        if len(step.units) == 1:
            return "One unit is a leaf, and there is nothing to sort."
        return (
            f"The tree is complete and holds {flat(self._tree).count_text()}, "
            "of which the rows show one."
        )
