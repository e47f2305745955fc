"""The record of one step, as `Playground.steps` gives it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...kernel._types import Floats, Ints

#: Each stage, with its number among the five steps of the sort.
NUMBERS = {"translate": 1, "components": 2, "pair": 3, "eigenvalues": 4}
NUMBERS |= dict.fromkeys(["vector", "sort", "ties"], 5)


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """What the sort has found about some units. A field that it has not come to is None."""

    stage: str  #: "data", a key of `NUMBERS`, or "result"
    units: Ints  #: rising rows of the data; the matrix and the vector follow them
    order: Ints  #: of all the units, as far as it is sorted
    sentence: str = ""
    code: str = ""  #: the line of `textbook_sort`
    subtracted: float | None = None
    matrix: Floats | None = None  #: the units' similarities, translated
    eigenvalues: Floats | None = None  #: of that matrix's Laplacian
    vector: Floats | None = None  #: the Fiedler vector
    groups: tuple[Ints, ...] | None = None  #: the rows of each component, or of each tied group
    node: str | None = None  #: "P", "Q" or "M", if this step makes one
    #: The tree so far: by the start and stop of a node's units in `order`, its kind or None.
    grown: Mapping[tuple[int, int], str | None] = field(default_factory=dict)

    @property
    def number(self) -> int | None:
        """Which of the five steps this is; None for the data and the result."""
        return NUMBERS.get(self.stage)

    def __repr__(self) -> str:
        return f"Step({self.stage}: {self.sentence})"


def matching_step(before: Step, rows: Mapping[int, int], steps: Sequence[Step]) -> int:
    """Which of the ``steps`` after an edit is most like the one that was on show ``before`` it.

    It has the most nearly same units, and then the nearest stage. ``rows`` renumbers the units.
    """
    units, stages = {rows.get(unit, -1) for unit in before.units.tolist()}, list(NUMBERS)
    of_sort = [k for k, step in enumerate(steps) if step.number]
    if before.number is None or not of_sort:
        return len(steps) - 1 if before.stage == "result" else 0

    def distance(k: int) -> tuple[float, int]:
        others = set(steps[k].units.tolist())
        apart = abs(stages.index(steps[k].stage) - stages.index(before.stage))
        return -len(units & others) / len(units | others), apart

    return min(of_sort, key=distance)
