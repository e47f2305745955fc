"""The options of `seriate`, each declared once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from .._option import SWITCH, Option, checked_values
from .._text import refusal
from ..engine._settings import as_translate
from ..kernel._validate import as_choice, as_tau
from ._constraints import Pairs, as_pairs
from ._measures import SIMILARITIES
from .methods._registry import METHODS, Method, following

AUTO = "auto"
#: What a method must refuse if it does not follow them, since they would be dropped in silence.
_BINDING = {"constraints": "obey constraints", "circular": "put units on a ring"}


def _as_similarity(value: Any) -> Any:
    if callable(value):
        return value
    return as_choice(value, "similarity, unless a function,", (AUTO, *SIMILARITIES))


_KIND = Option(
    "The numbers are",
    {
        AUTO: "automatic",
        "table": "a table, with a row per unit",
        "similarity": "similarities (large is alike)",
        "dissimilarity": "distances (large is unlike)",
    },
)
_SIMILARITY = Option(
    "Similarity",
    {AUTO: "automatic"} | {name: each.label for name, each in SIMILARITIES.items()},
    _as_similarity,
)
_METHOD = Option(
    "Method",
    {AUTO: "Automatic"} | {name: each.label for name, each in METHODS.items()},
    about="Automatic takes the model that suits the data.",
)
_REFINE = Option(
    "Refine by local search",
    SWITCH,
    about="Search for an order that keeps like units closer. It is not always a truer one.",
)
_CIRCULAR = Option("On a ring", SWITCH, about="The two ends of the order are neighbours.")


class Options(NamedTuple):
    """The keyword arguments of `seriate`."""

    kind: Annotated[str, _KIND] = AUTO
    similarity: Annotated[str | Callable[..., Any], _SIMILARITY] = AUTO
    method: Annotated[str, _METHOD] = "spectral"
    refine: Annotated[bool, _REFINE] = False
    tau: Annotated[float | None, Option("Tolerance", check=as_tau)] = None
    translate: Annotated[float, Option("Translation", check=as_translate)] = 1.0
    #: Of labels, and once resolved of rows.
    constraints: Annotated[Pairs, Option("Pairs", check=as_pairs)] = ()
    circular: Annotated[bool, _CIRCULAR] = False

    def checked(self) -> Options:
        checked = Options(**checked_values(self))
        if checked.method != AUTO:
            checked.check_followed_by(METHODS[checked.method])
        return checked

    def check_followed_by(self, method: Method) -> None:
        for name, task in _BINDING.items():
            if getattr(self, name) and name not in method.follows:
                raise refusal(
                    f'the "{method.name}" method cannot {task}: use ',
                    {"method": following(name).name},
                )
