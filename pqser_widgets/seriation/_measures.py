"""What is known of each named similarity between the rows of a table."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple


class Measure(NamedTuple):
    label: str  #: on a control
    title: str  #: in a sentence
    needs_counts: bool = False  #: whether it refuses a negative entry
    #: Whether it takes the columns for measurements, in which 0 is a value like any other.
    of_measurements: bool = False
    needs_spread: bool = False  #: whether it refuses a row with one value throughout


SIMILARITIES = {
    "dot": Measure("Dot product", "the dot product"),
    "brainerd-robinson": Measure("Brainerd-Robinson", "the Brainerd-Robinson coefficient", True),
    "jaccard": Measure("Jaccard", "the Jaccard index", True),
    "cosine": Measure("Cosine", "the cosine"),
    "euclidean": Measure("Euclidean distance", "Euclidean distances", of_measurements=True),
    "correlation": Measure("Correlation", "correlations", of_measurements=True, needs_spread=True),
}


def measure_of(similarity: str | Callable[..., Any]) -> Measure:
    if isinstance(similarity, str):
        return SIMILARITIES.get(similarity, Measure("automatic", "the similarity"))
    return Measure("your function", "the given similarity function")
