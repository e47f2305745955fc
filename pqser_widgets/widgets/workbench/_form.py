"""The workbench's controls, described as data for ``form.js`` to draw."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from ..._text import shortened
from ...project._choices import METHODS, SORTING_NAMES, Choices, ends
from ...project._origin import names_in
from ...seriation._analysis import Options
from ...seriation._result import Seriation, state_of
from ...tables._labels import label_text
from ...tables._options import ReadOptions
from ...tables._read import Outline

Field = dict[str, Any]

_LISTED = 2_000  # entries in a menu
_GUESS = (None, "automatic")
_READING_DEFAULTS: dict[str, Any] = {f.name: f.default for f in dataclasses.fields(ReadOptions)}
_LISTS = ("drop", "drop_rows", "present", "absent")
_LAYOUTS = {
    "wide": "a row per unit",
    "long": "a line per unit and type",
    "edges": "a line per pair of units",
}
_SIMILARITIES = {
    "dot": "Dot product",
    "brainerd-robinson": "Brainerd-Robinson",
    "jaccard": "Jaccard",
    "cosine": "Cosine",
}
_KINDS = {
    "table": "a table of units and types",
    "similarity": "similarities (large is alike)",
    "dissimilarity": "distances (large is unlike)",
}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "mac_roman": "Mac Roman",
}


def method_fields(choices: Choices, result: Seriation | None) -> list[Field]:
    """The controls for the method. There is no ``result`` if the choices have failed."""
    options, similarity = choices.options, choices.options.similarity
    title = "Search for an order that keeps like units closer. It is not always a truer chronology."
    refine = _switch("refine", "Refine by local search", options.refine) | {"title": title}
    if result is not None and result.kind != "table":
        return [refine]
    used = state_of(result).options.similarity if result and similarity == "auto" else None
    measures: dict[str, str] = {"auto": _automatic(_SIMILARITIES.get(str(used)))} | _SIMILARITIES
    if callable(similarity):
        similarity = "your function"
    methods = [[name, *words] for name, words in METHODS.items()]
    return [
        _field("radio", "method", "Method", options.method) | {"choices": methods},
        _menu("similarity", "Similarity", similarity, measures.items()),
        refine,
    ]


def order_fields(choices: Choices, result: Seriation) -> list[Field]:
    state = state_of(result)
    names: dict[str | None, str] = {None: "not set"}
    for label, end in zip(ends(result), ("top", "bottom"), strict=False):
        if label is not None:
            names[str(label)] = f"{label_text(label)} ({end} end)"
    for label in state.rows[state.analysis.placed[:_LISTED]]:
        names.setdefault(str(label), label_text(label))
    first = None if choices.first is None else str(choices.first)
    return [_menu("first", "An early unit", first, names.items())]


def reading_fields(choices: Choices, outline: Outline, result: Seriation | None) -> list[Field]:
    """The controls for how the data are understood. The rarer ones are marked ``more``."""
    origin, kind = choices.origin, choices.options.kind
    now = _READING_DEFAULTS | dict(choices.reading)
    rows, headings = (
        ([], []) if result is None else (state_of(result).rows, state_of(result).columns)
    )
    if now["transpose"]:
        rows, headings = headings, rows
    columns = [(name, name) for name in outline.columns[:_LISTED]]

    def menu(name: str, label: str, *offered: tuple[Any, str]) -> Field:
        return _menu(name, label, now[name], [_GUESS, *offered])

    def many(name: str, label: str, labels: Iterable[object] = ()) -> Field:
        offered = list(dict.fromkeys(map(label_text, labels)))
        return _field("many", name, label, names_in(now, name)) | {"choices": offered}

    fields = []
    if len(outline.sheets) > 1:
        fields.append(menu("sheet", "Sheet", *((name, name) for name in outline.sheets)))
    taken = result.kind if result and kind == "auto" else None
    kinds = [("auto", _automatic(taken)), *_KINDS.items()]
    fields.append(_menu("kind", "The numbers are", kind, kinds))
    fields += [
        many("drop", "Leave out columns", [*outline.columns[:_LISTED], *headings[:_LISTED]]),
        many("drop_rows", "Leave out rows", rows[:_LISTED]),
        _switch("transpose", "Units in columns", now["transpose"]),
    ]
    if not origin.is_file:
        return fields
    more = [
        menu(
            "header",
            "First row",
            (True, "headings"),
            (False, "data"),
            ("short", "headings, one short"),
        ),
        menu("labels", "Names of the units", (True, "first column"), (False, "none"), *columns),
        _field("number", "skip", "Lines above the table", now["skip"]),
        menu("totals", "Totals", (True, "leave out, even unnamed"), (False, "keep")),
        menu("layout", "Layout", *_LAYOUTS.items()),
        menu("types", "Column of types", *columns),
        menu("counts", "Column of counts", (False, "none: a line is a find"), *columns),
        many("present", "Words for present"),
        many("absent", "Words for absent"),
        menu("decimal", "Decimal mark", (".", "point"), (",", "comma")),
        _switch("mirror", "Fill in a blank triangle", now["mirror"]),
    ]
    if not outline.sheets:
        separators = {",": "comma", ";": "semicolon", "\t": "tab", " ": "space", "|": "bar"}
        more.append(menu("sep", "Separator", *separators.items()))
        more.append(menu("encoding", "Encoding", *_ENCODINGS.items()))
    return [*fields, *(field | {"more": True} for field in more)]


def with_control(choices: Choices, name: str, value: Any) -> Choices:
    """``choices`` after a control has been given a new value."""
    if name == "kind" and value != "table":  # only a table has these to choose
        return choices.changed(kind=value, similarity="auto", method="spectral")
    if name in (*SORTING_NAMES, "first"):
        return choices.changed(**{name: value})
    if name == "sheet":  # another table, of which the other choices say nothing
        reading = {} if value is None else {"sheet": value}
        return choices.changed(**Options()._asdict(), reading=reading)
    reading = {**choices.reading, name: value}
    if value == [] or value is _READING_DEFAULTS[name]:
        del reading[name]
    return choices.changed(reading=reading)


def with_advice(choices: Choices, advice: Mapping[str, Any]) -> Choices:
    """``choices`` after a button in a note or a finding. A list adds to what is there."""
    for name, value in advice.items():
        if name in _LISTS:
            value = list(dict.fromkeys(names_in(choices.reading, name) + names_in(advice, name)))
        choices = with_control(choices, name, value)
    return choices


def _automatic(choice: str | None) -> str:
    return f"automatic: {choice}" if choice else "automatic"


def _field(control: str, name: str, label: str, value: Any) -> Field:
    return {"control": control, "name": name, "label": label, "value": value}


def _switch(name: str, label: str, value: bool) -> Field:
    return _field("switch", name, label, bool(value))


def _menu(name: str, label: str, value: Any, choices: Iterable[tuple[Any, str]]) -> Field:
    listed = [[choice, shortened(text, 50)] for choice, text in choices]
    if not any(choice == value and type(choice) is type(value) for choice, _ in listed):
        listed.append([value, str(value)])  # given from Python
    return _field("menu", name, label, value) | {"choices": listed}
