"""Notes and errors for those who use no Python: each piece of advice is a button in its place."""

from __future__ import annotations

from ..._text import Advice, InPython, Note, as_note, listed, plural
from ...project._interface import DROPS, READING, SORTING, Choices, names_in
from ._actions import Action, pointing, setting

_OPTIONS = SORTING | READING
_BUTTON_LETTERS = 12


def worded(message: object, choices: Choices | None) -> list[str | Action]:
    """The message in order: text and buttons. ``choices`` are those that a button would change."""
    parts = (part for part in as_note(message).parts if not isinstance(part, InPython))
    return [part if isinstance(part, str) else _button(part, choices) for part in parts]


def capitalised(parts: list[str | Action]) -> list[str | Action]:
    """A `worded` error as a sentence. A file's name at its start stays as it is."""
    if parts and isinstance(start := parts[0], str) and start.partition(" ")[0].isalpha():
        return [start[0].upper() + start[1:], *parts[1:]]
    return parts


def spoken(parts: list[str | Action]) -> str:
    """A `worded` message for a place without buttons."""
    return "".join(part if isinstance(part, str) else f"“{part['label']}”" for part in parts)


def in_brief(parts: list[str | Action]) -> str:
    """What is the matter, if a `worded` message says that in a first piece of its own."""
    start = parts[0].strip() if parts and isinstance(parts[0], str) else ""
    return start if start.endswith(".") else spoken(parts)


def _button(advice: Advice, choices: Choices | None) -> str | Action:
    if not advice.keys() <= _OPTIONS.keys():
        return str(Note(advice))
    for name, value in advice.items():
        if value is ...:
            return pointing(_OPTIONS[name].label, name)
    words = (_in_words(name, value, choices) for name, value in advice.items())
    return setting(", ".join(words), **advice)


def _in_words(name: str, value: object, choices: Choices | None) -> str:
    if not _OPTIONS[name].several:
        return _OPTIONS[name].in_words(value)
    names, already = (
        names_in({name: value}, name),
        names_in(choices.reading if choices else {}, name),
    )
    new = [each for each in names if each not in already] or names
    if name not in (*DROPS, "about"):
        return _OPTIONS[name].in_words(new)
    which = plural(len(new), "row" if name == "drop_rows" else "column")
    if len(new) == 1 and len(new[0]) <= _BUTTON_LETTERS:
        which = listed(new)
    return f"Set {which} aside" if name == "about" else f"Leave out {which}"
