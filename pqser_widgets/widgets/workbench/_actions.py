"""Buttons and remarks, described as data for the scripts to draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

Action = dict[str, Any]


class Remark(NamedTuple):
    """A finding as the workbench words it, with its buttons."""

    topic: str
    text: str  #: in full; a `Note` if it carries advice
    #: A line for the few findings that are in sight, or "" for one that is only looked up. With
    #: None, it is the start of the text.
    brief: str | None = ""
    actions: Sequence[Action] = ()
    alarm: bool = False  #: whether the order may be wrong because of it


def sending(label: str, event: str, title: str = "", /, **details: Any) -> Action:
    """A button that has the controls call their ``_on_<event>(**details)``."""
    return {"label": label, "title": title, "message": {"event": event, **details}}


def setting(label: str, title: str = "", /, **changes: Any) -> Action:
    """A button that changes some options."""
    return sending(label, "advice", title, changes=changes)


def pointing(label: str, name: str) -> Action:
    """A button that shows the control or the menu of this name."""
    return {"label": label, "title": "Show this control", "point": name}
