"""The line of Python that gives a workbench's result again."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._text import as_python
from ..seriation._analysis import Options
from ..seriation._cuts import LEVEL
from ..seriation._result import state_of
from ._choices import SORTING_NAMES, Choices
from ._origin import variable_of
from ._outcome import Outcome


class Code(NamedTuple):
    line: str
    remark: str  #: what must hold for the line to run


class _Name(NamedTuple):
    """A variable, as opposed to a string."""

    name: str


def code_of(outcome: Outcome) -> Code:
    choices, origin = outcome.choices, outcome.choices.origin
    remarks = [origin.remark]
    known = Options() if origin.given is None else state_of(origin.given).asked
    asked = state_of(outcome.seriated).asked._asdict()
    options = {name: value for name, value in asked.items() if value != getattr(known, name)}
    if callable(function := options.get("similarity")):
        name, remark = variable_of(function, "similarity")
        options["similarity"], remarks = _Name(name), [*remarks, remark]
    if "constraints" in options:
        pairs = options["constraints"]
        options["constraints"] = [tuple(map(_as_label, pair)) for pair in pairs]
    if origin.given is None:
        expression = call("pq.seriate", origin.code, {**choices.reading, **options})
    elif outcome.seriated is origin.given:
        expression = origin.code
    else:
        expression = call("pq.explore", origin.code, _for_explore(choices, options)) + ".result"
    line = f"result = {expression}{_arranging(outcome)}"
    if outcome.phases is not None and choices.level != LEVEL:
        line += f"\nphases = result.phases({choices.level!r})"
    return Code(line, " ".join(filter(None, remarks)))


def _for_explore(choices: Choices, options: dict[str, Any]) -> dict[str, Any]:
    """Only `explore` seriates a `Seriation` again. It would also keep its direction."""
    brought = Choices.of(choices.origin)
    reading = {} if choices.reading == brought.reading else {"reading": choices.reading}
    keeps_direction = brought.first is not None and not options.keys() & set(SORTING_NAMES)
    return reading | options | ({"first": None} if keeps_direction else {})


def _arranging(outcome: Outcome) -> str:
    first, base, calls = outcome.choices.first, outcome.seriated, ""
    if first is not None:
        base, calls = base.orient(first), f".orient(first={_literal(_as_label(first))})"
    order, start = outcome.result.order, base.order
    if np.array_equal(order, start):
        return calls
    # A result with constraints refuses to be reversed.
    if np.array_equal(order, start[::-1]) and not len(state_of(base).analysis.pairs):
        return f"{calls}.reversed()"
    return f"{calls}.with_order({order.tolist()})"


def call(function: str, subject: str, options: Mapping[str, Any]) -> str:
    arguments = [subject, *(f"{name}={_literal(value)}" for name, value in options.items())]
    return f"{function}({', '.join(arguments)})"


def _as_label(label: Any) -> str | float:
    """What can be typed. Any other label is also found by its text."""
    label = label.item() if isinstance(label, np.number) else label
    return label if isinstance(label, int | float) and math.isfinite(label) else str(label)


def _literal(value: Any) -> str:
    if isinstance(value, _Name):
        return value.name
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))}{',' * (len(value) == 1)})"
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{as_python(k)}: {_literal(v)}' for k, v in value.items())}}}"
    return as_python(None if value is None else _as_label(value))
