"""Words for the user: notes and errors that carry their advice as data, and names in a sentence.

A note is a string, so it prints, compares and is stored like one. It is built from pieces of text
and dictionaries of options, and keeps those pieces, so that a widget can offer each piece of
advice as a button without reading the sentence.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

#: Keyword arguments with their values. A value of ``...`` names an option and proposes nothing.
Advice = dict[str, Any]

_Note = TypeVar("_Note", bound="Note")
# XML cannot hold these, and half of a surrogate pair cannot even be encoded.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Note(str):
    """A sentence for the user. An error carries one as its only argument: see `refusal`.

    Examples
    --------
    >>> note = Note("Leave it out with ", {"drop": ["Depth"]}, ", or give ", {"skip": ...}, ".")
    >>> note
    'Leave it out with drop=["Depth"], or give skip=.'
    >>> note.advice
    ({'drop': ['Depth']},)
    """

    parts: tuple[str | Advice, ...]  #: the sentence in order: plain text, and options

    def __new__(cls: type[_Note], *pieces: str | Advice) -> _Note:
        parts = [part for piece in pieces for part in getattr(piece, "parts", [piece]) if part]
        note = super().__new__(cls, "".join(map(_as_text, parts)))
        note.parts = tuple(parts)
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.parts

    @property
    def advice(self) -> tuple[Advice, ...]:
        """The alternatives on offer. Each replaces the options of the same names in the call."""
        options = (part for part in self.parts if isinstance(part, dict))
        return tuple(each for each in options if not any(v is ... for v in each.values()))

    def with_advice(self: _Note, change: Callable[[Advice], str | Advice]) -> _Note:
        """The same note, with each dictionary of options passed through ``change``."""
        return type(self)(*(part if isinstance(part, str) else change(part) for part in self.parts))


class Doubt(Note):
    """A note of something that may make the order wrong, which the workbench puts first."""


class InPython(str):
    """A piece of a note that only those who write Python can follow. Widgets leave it out."""


def refusal(*pieces: str | Advice) -> ValueError:
    """The error to raise, with a `Note` as its message."""
    return ValueError(Note(*pieces))


def either(name: str, *values: object) -> Note:
    """The answers to a question, as in ``header=True or header=False``."""
    pieces: list[str | Advice] = [piece for value in values for piece in (" or ", {name: value})]
    return Note(*pieces[1:])


def judged(what: str, reason: str, **otherwise: object) -> Note:
    """The note on a judgement that an option overrides."""
    return Note(f"Read {what}, because {reason}; ", otherwise, " overrides this.")


def as_note(message: object) -> Note:
    """Any note, string or exception as a `Note`, with whatever advice it carries."""
    if isinstance(message, BaseException) and len(message.args) == 1:
        message = message.args[0] if isinstance(message.args[0], Note) else message
    return message if isinstance(message, Note) else Note(str(message))


def as_python(value: object) -> str:
    """``value`` as it is typed in a call, with the double quotes that the manual uses."""
    if isinstance(value, str):
        plain = str(value)
        return repr(plain) if '"' in plain else f'"{repr(plain)[1:-1]}"'
    if isinstance(value, list):
        return f"[{', '.join(map(as_python, value))}]"
    return "" if value is ... else repr(value)


def _as_text(part: str | Advice) -> str:
    if isinstance(part, str):
        return part
    return ", ".join(f"{name}={as_python(value)}" for name, value in part.items())


def in_quotes(name: object) -> str:
    """A name for a message, cut short if it is long."""
    text = str(name)
    return f'"{text if len(text) <= 60 else text[:59] + "…"}"'


def shortened(label: object, limit: int) -> str:
    """``label`` on one line of at most ``limit`` characters.

    The middle goes, because names such as "Cemetery A, grave 17" differ at either end.
    """
    text = _UNPRINTABLE.sub("\ufffd", " ".join(str(label).split()))
    if len(text) <= limit:
        return text
    tail = (limit - 1) // 2
    return f"{text[: limit - 1 - tail]}…{text[len(text) - tail :]}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[Any], most: int = 5, write: Callable[[Any], str] = in_quotes) -> str:
    """Names for a message, each as ``write`` has it: ``"a", "b" and 3 more``."""
    items = list(names)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(write, items[:most])) + more
