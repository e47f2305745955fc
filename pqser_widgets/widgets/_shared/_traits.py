"""The one kind of public trait: a value that fails, however late, never reaches it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import traitlets

from .compat._traitlets import ValidatedAtOnce, is_holding


class Checked(ValidatedAtOnce):
    """A trait whose assignment is a request, which the widget may refuse by raising.

    The value passes through a subclass's ``@validate`` and ``check(widget, value)``, where there
    are such, and then goes to ``widget._apply(name=value)``. That does whatever work it takes, and
    ends with `publish`. A plain trait would not do: a ``hold_trait_notifications`` block, and so
    every change from the page, stores the value first and checks it afterwards.
    """

    def __init__(
        self,
        check: Callable[[Any, Any], object] | None = None,
        default: object = None,
        *,
        read_only: bool = False,
    ) -> None:
        super().__init__(default, allow_none=True, read_only=read_only)
        self._check = check

    def get(self, widget: Any, cls: Any = None) -> Any:
        value = _published(widget).get(str(self.name), self.default_value)
        # A copy, so that `widget.selection += [3]` is a change like any other.
        return value.copy() if isinstance(value, list | dict) else value

    def set(self, widget: Any, value: Any) -> None:
        if is_holding(widget) and _same(value, self.get(widget)):
            return
        value = self.validated(widget, value)
        checked = value if self._check is None else self._check(widget, value)
        widget._apply(**{str(self.name): checked})  # noqa: SLF001


def publish(widget: traitlets.HasTraits, values: Mapping[str, Any]) -> None:
    """Store the values of some `Checked` traits. Observers hear nothing until all agree."""
    changes = []
    for name, new in values.items():
        old = getattr(widget, name)
        if isinstance(new, np.ndarray):
            new.flags.writeable = False  # a change in place would go unnoticed
        if not _same(old, new):
            _published(widget)[name] = new
            changes.append(
                traitlets.Bunch(name=name, old=old, new=new, owner=widget, type="change")
            )
    for change in changes:
        widget.notify_change(change)


def _published(widget: traitlets.HasTraits) -> dict[str, Any]:
    values: dict[str, Any] = vars(widget).setdefault("_published", {})
    return values


def _same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if isinstance(one, np.ndarray):
        return np.array_equal(one, other)
    try:
        return bool(one == other)
    except ValueError:  # they are tables, or hold arrays
        return False
