"""The line of Python that gives a workbench's result again."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._text import as_python
from ..seriation._interface import LEVEL, Options, State
from ._choices import Choices
from ._origin import Reading, names_in, variable_of, with_names
from ._outcome import Outcome


class Code(NamedTuple):
    line: str
    remark: str  #: what must hold for the line to run


class _Name(NamedTuple):
    """A variable, as opposed to a string."""

    name: str


def code_of(outcome: Outcome) -> Code:
    choices, origin = outcome.choices, outcome.choices.origin
    brought = Choices.of(origin)
    remarks, start = [origin.remark], outcome.seriated
    known = Options() if origin.given is None else origin.given.asked
    asked = outcome.state.asked._asdict()
    options = {name: value for name, value in asked.items() if value != getattr(known, name)}
    if callable(function := options.get("similarity")):
        name, remark = variable_of(function, "similarity")
        options["similarity"], remarks = _Name(name), [*remarks, remark]
    if "constraints" in options:
        pairs = options["constraints"]
        options["constraints"] = [tuple(map(_as_label, pair)) for pair in pairs]
    if (about := choices.given_about) is not brought.given_about:
        options["about"] = about and _Name(about.code)
        remarks.append(about.remark if about else "")
    if origin.given is None:
        expression = call("pq.seriate", origin.code, {**_reading(choices), **options})
    elif choices.seriates_as(brought):
        expression, start = origin.code, origin.given
    else:  # only `explore` seriates a `Seriation` again, and it would keep its direction
        if choices.reading != brought.reading:
            options = {"reading": choices.reading, **options}
        options |= {"first": None} if brought.direction.known else {}
        expression = call("pq.explore", origin.code, options) + ".result"
    # A line that overwrote its own input would be right only the first time that it is run.
    inputs = {origin.code, *(x.name for x in options.values() if isinstance(x, _Name))}
    result, phases = (f"new_{name}" if name in inputs else name for name in ("result", "phases"))
    line = f"{result} = {expression}{_arranging(outcome, start)}"
    if outcome.phases is not None and choices.level != LEVEL:
        line += f"\n{phases} = {result}.phases({choices.level!r})"
    return Code(line, " ".join(filter(None, remarks)))


def _reading(choices: Choices) -> Reading:
    """A call has one ``about``. Beside a frame, the data's own columns can only be left out."""
    reading = choices.reading
    if choices.given_about is None or "about" not in reading:
        return reading
    drop = "drop_rows" if reading.get("transpose") else "drop"
    return with_names(reading, drop, names_in(reading, drop) + names_in(reading, "about"))


def _arranging(outcome: Outcome, start: State) -> str:
    """The calls that lead from ``start`` to the order on show."""
    direction, directed = outcome.choices.direction, outcome.arrangement.directed
    order, base, calls = outcome.state.order, start.order, ""
    is_methods_own = start is outcome.seriated
    is_oriented = (start.early, start.by) == (outcome.state.early, outcome.state.by)
    if is_methods_own and not is_oriented and outcome.basis == "first":
        base, calls = directed.order, f".orient(first={_literal(direction.first)})"
    elif is_methods_own and not is_oriented and outcome.basis == "by" and direction.by:
        name, rises = direction.by
        base, calls = (
            directed.order,
            f".orient(by={_literal(name)}{', ascending=False' * (not rises)})",
        )
    if np.array_equal(order, base):
        return calls
    if not outcome.choices.obeyed:
        if np.array_equal(order, base[::-1]):
            return f"{calls}.reversed()"
    elif is_methods_own and outcome.choices.order is None:
        return ".reversed()"  # which is no mirror image, since it still obeys the pairs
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
