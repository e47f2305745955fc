"""How an option is declared: once, beside its default, with its check, its label and its key.

A class of options is a named tuple or a dataclass whose fields are annotated with an `Option`.
The checks, the workbench's controls and buttons, and the project file all follow from that.
A field reads: ``refine: Annotated[bool, Option("Refine by local search", SWITCH)] = False``.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, get_type_hints

from ._text import listed
from .kernel._validate import as_choice

#: The ``choices`` of an option that is on or off.
SWITCH: Mapping[Any, str] = {False: "off", True: "on"}


@dataclass(frozen=True)
class Option:
    """All that is known of one keyword argument. `declared` fills in its name and its default."""

    label: str  #: on a control or a button, for those who use no Python
    choices: Mapping[Any, str] = field(default_factory=dict)  #: values on offer, with their words
    #: Returns a value in its usual form, or raises. Without it, a value is one of the ``choices``.
    check: Callable[[Any], Any] | None = None
    about: str = ""  #: a line of help
    several: bool = False  #: whether it takes a list of names, to which advice adds
    key: str = ""  #: in a project file. It is the name, and must stay if the option is renamed
    name: str = ""
    default: Any = None

    def checked(self, value: Any) -> Any:
        if self.check is not None:
            return self.check(value)
        allowed = tuple(dict.fromkeys([self.default, *self.choices]))
        return allowed[allowed.index(as_choice(value, self.name, allowed))]

    def in_words(self, value: Any) -> str:
        """The option with this value, as the label of a button."""
        if isinstance(value, list | tuple):
            return f"{self.label}: {listed(value, 2)}"
        if self.choices == SWITCH and value:
            return self.label
        # In a dictionary, column 1 would be taken for True.
        words = (text for each, text in self.choices.items() if repr(each) == repr(value))
        return f"{self.label}: {next(words, 'automatic' if value is None else value)}"


@cache
def declared(options: type) -> dict[str, Option]:
    """The options of a class, by name."""
    hints = get_type_hints(options, include_extras=True)
    found = {}
    for name, parameter in inspect.signature(options).parameters.items():
        (option,) = hints[name].__metadata__
        found[name] = replace(option, name=name, default=parameter.default, key=option.key or name)
    return found


def checked_values(options: Any) -> dict[str, Any]:
    """The values in an instance of a class of options, each passed through its check."""
    kind: type = type(options)
    return {name: each.checked(getattr(options, name)) for name, each in declared(kind).items()}
