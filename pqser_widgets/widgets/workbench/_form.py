"""The workbench's controls, made from the options' declarations, for ``form.js`` to draw."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..._option import SWITCH, Option
from ..._text import shortened
from ...project._interface import READING, SORTING, Choices, Outcome, ends, named, names_in
from ...seriation._interface import AUTO, METHODS
from ...tables._interface import SELECTING_NAMES, label_text
from ..reading import POINTED

Field = dict[str, Any]

_LISTED = 2_000  # entries in a menu
#: These have a control of their own making, or a view with sliders.
_PLACED = ("kind", "method", "tau", "translate")


def method_fields(choices: Choices, outcome: Outcome) -> list[Field]:
    """The methods that suit the data, and their options. ``choices`` may still be under way."""
    state, asked = outcome.state, choices.options
    hints = {AUTO: SORTING["method"].about} | {
        name: each.hint
        for name, each in METHODS.items()
        if state.is_finds or not each.needs_finds or name == asked.method
    }
    labels = dict(SORTING["method"].choices)
    if outcome.choices.options.method == AUTO:
        labels[AUTO] += f": {state.method.title}"
    methods = [[name, labels[name], hint] for name, hint in hints.items()]
    fields = [_field("radio", SORTING["method"], asked.method) | {"choices": methods}]
    for name, option in SORTING.items():
        if name not in _PLACED and (name != "similarity" or state.options.kind == "table"):
            fields.append(_sorting_control(option, choices, outcome))
    return fields


def reading_fields(choices: Choices, outcome: Outcome | None) -> list[Field]:
    """What is not settled by pointing at the sheet. There is no ``outcome`` if reading failed."""
    fields = [_sorting_control(SORTING["kind"], choices, outcome)]
    for name, option in READING.items():
        if name not in POINTED and (choices.origin.is_file or name in SELECTING_NAMES):
            value = choices.reading.get(name, option.default)
            value = names_in(choices.reading, name) if option.several else value
            fields.append(_control(option, value) | {"more": True})
    return fields


def order_fields(choices: Choices, outcome: Outcome) -> list[Field]:
    state, direction = outcome.state, choices.direction
    is_settled = direction == outcome.choices.direction
    names: dict[str | None, str] = {None: "not set"}
    for label, end in zip(ends(state), ("top", "bottom"), strict=False):
        names[str(label)] = f"{label_text(label)} ({end} end)"
    for label in state.rows[state.placed[:_LISTED]]:
        names.setdefault(str(label), label_text(label))
    first = outcome.first if is_settled else direction.first
    label = "An early unit" if state.words.of_time else "A unit near the top"
    fields = [
        _menu(Option(label, name="first"), first if first is None else str(first), names.items())
    ]
    if columns := [name for name in outcome.about if outcome.column(name).is_ordered]:
        ways = {True: "rises from the top", False: "falls from the top"}
        if state.words.of_time:
            ways = {True: "large is late", False: "large is early"}
        offered = [([c, up], f"{named([c])}: {way}") for c in columns for up, way in ways.items()]
        by = direction.by if outcome.basis == "by" or not is_settled else None
        option = Option("Or a column", name="by")
        fields.append(_menu(option, by and list(by), [(None, "not set"), *offered]))
    return fields


def color_fields(outcome: Outcome) -> list[Field]:
    if not outcome.about:
        return []
    plain = "Nothing" if outcome.phases is None else outcome.state.words.phase.capitalize()
    offered = [[None, plain], *([name, shortened(name, 50)] for name in outcome.about[:_LISTED])]
    option = Option("Colour by", name="color_by")
    return [_field("radio", option, outcome.choices.color_by) | {"choices": offered}]


def _sorting_control(option: Option, choices: Choices, outcome: Outcome | None) -> Field:
    """An automatic choice says what it has come to."""
    value = getattr(choices.options, option.name)
    field = _control(option, "your function" if callable(value) else value)
    if outcome is not None and getattr(outcome.choices.options, option.name) == AUTO:
        taken = option.choices.get(getattr(outcome.state.options, option.name))
        for choice in field["choices"]:
            if choice[0] == AUTO and taken:
                choice[1] += f": {taken}"
    return field


def _control(option: Option, value: Any) -> Field:
    if option.several:
        return _field("many", option, value)
    if option.choices == SWITCH:
        return _field("switch", option, bool(value))
    if not option.choices:
        return _field("number", option, value)
    automatic = {None: "automatic"} if option.default is None else {}
    return _menu(option, value, {**automatic, **option.choices}.items())


def _field(control: str, option: Option, value: Any) -> Field:
    words = {"label": option.label, "title": option.about}
    return {"control": control, "name": option.name, "value": value} | words


def _menu(option: Option, value: Any, choices: Iterable[tuple[Any, str]]) -> Field:
    listed = [[choice, shortened(text, 50)] for choice, text in choices]
    if not any(choice == value and type(choice) is type(value) for choice, _ in listed):
        listed.append([value, str(value)])  # given from Python
    return _field("menu", option, value) | {"choices": listed}
