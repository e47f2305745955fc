"""Notes and errors in the words of the controls, with their advice as buttons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..._text import Advice, Note, as_note, listed, plural
from ...project._choices import Choices
from ...project._origin import DROPS, names_in
from ._actions import Action, pointing, setting
from ._form import Field

# A note tells the reader what to type; here there is something to click.
_VERBS = {"pass ": "choose ", "Pass ": "Choose ", "give ": "set ", "Give ": "Set "}
_BUTTON_LETTERS = 12
_CLAUSE_ENDS = (". ", "; ", ": ")


def worded(message: object, fields: Sequence[Field], choices: Choices) -> list[str | Action]:
    """The message in order: text, and a button for each piece of advice that has a control."""
    by_name = {field["name"]: field for field in fields}
    parts: list[str | Action] = []
    for part in as_note(message).parts:
        if isinstance(part, str) or not part.keys() <= by_name.keys():
            parts.append(str(Note(part)))
            continue
        if parts and isinstance(before := parts[-1], str):
            verb = next((verb for verb in _VERBS if before.endswith(verb)), "")
            parts[-1] = before.removesuffix(verb) + _VERBS.get(verb, "")
        parts.append(_button(part, by_name, choices))
    return parts


def as_sentence(parts: list[str | Action], title: str) -> list[str | Action]:
    """A `worded` error with a capital, and without the file's name, which is on show already."""
    if not parts or not isinstance(start := parts[0], str):
        return parts
    start = start.removeprefix(f"{title}: ")
    is_word = start.partition(" ")[0].isalpha()
    return [start[:1].upper() + start[1:] if is_word else start, *parts[1:]]


def without_advice(parts: Sequence[str | Action]) -> str:
    """What a `worded` message says before the clause in which its first button stands."""
    count = next((k for k, part in enumerate(parts) if not isinstance(part, str)), len(parts))
    text = "".join(map(str, parts[:count]))
    end = max(text.rfind(mark) for mark in _CLAUSE_ENDS)
    return text if count == len(parts) or end < 0 else f"{text[:end]}."


def _button(advice: Advice, fields: dict[str, Field], choices: Choices) -> Action:
    for name, value in advice.items():
        if value is ...:
            return pointing(fields[name]["label"], name)
    words = (_in_words(fields[name], value, choices) for name, value in advice.items())
    return setting(", ".join(words), f"In Python: {Note(advice)}", **advice)


def _in_words(field: Field, value: Any, choices: Choices) -> str:
    name, label = field["name"], field["label"]
    if field["control"] == "many":
        names, already = names_in({name: value}, name), names_in(choices.reading, name)
        new = [each for each in names if each not in already] or names
        if name not in DROPS:
            return f"{label}: {listed(new, 2)}"
        if len(new) == 1 and len(new[0]) <= _BUTTON_LETTERS:
            return f"Leave out {listed(new)}"
        return f"Leave out {plural(len(new), 'column' if name == 'drop' else 'row')}"
    if field["control"] == "switch":
        return str(label) if value else f"{label}: off"
    texts = (text for each, text, *_ in field.get("choices", ()) if each == value)
    return f"{label}: {next(texts, listed(value) if isinstance(value, list) else value)}"
