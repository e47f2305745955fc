"""`Finding`: one thing that the user should know of a result, as data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import wraps
from typing import Any, Literal, Protocol, TypeVar

import numpy as np

from ..._text import Advice, Doubt
from ...kernel._types import Ints

Kind = Literal[
    # These three come from below with their words, in `Finding.note`.
    "reading",  # how the data were read and understood
    "option",  # what follows from the options
    "working",  # what the method has met on its way, such as rounding
    "repeated labels",
    "unplaced",
    "groups",  # the units fall into disconnected groups
    "multiple",  # the tree has an M-node
    "ties",  # the tree has P-nodes
    "broken pairs",
    "denied pairs",  # the order obeys pairs that the finds speak against
    "open direction",  # the pairs may seem to give the direction, and do not
    "rounding",  # the order is perfect but for rounding
    "outlier",  # one unit makes up most of the axis
    "off the tree",
    "refined in tree",
    "better order",
    "rival order",
    "ring",
    "model doubt",  # why the model's figures may be too sure
    "agreement",  # of the columns about the units with the order
    "dates",  # those that the user has marked contradict the order
    "dates backwards",  # they contradict only its direction
    # These are found only when details are asked for.
    "misfits",
    "most conflicts",
    "long-lived",
    "as given",  # the rows as they came have fewer conflicts
]


class Weight(IntEnum):
    REMARK = 0  #: to be looked up
    ADVICE = 1  #: worth a look
    ALARM = 2  #: the order may be wrong because of it


@dataclass(frozen=True, eq=False)
class Finding:
    kind: Kind
    weight: Weight = Weight.REMARK
    #: Those concerned, the chief first: rows, or pairs of them, or for "long-lived" columns.
    units: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    advice: Advice = field(default_factory=dict)  #: options of `seriate` that would help
    facts: Mapping[str, Any] = field(default_factory=dict)
    note: str = ""


def passed_on(kind: Kind, note: str) -> Finding:
    """A note from a layer below, as a finding."""
    return Finding(kind, Weight.ALARM if isinstance(note, Doubt) else Weight.REMARK, note=note)


class _Keeper(Protocol):
    @property
    def kept(self) -> dict[str, Any]: ...


_Owner = TypeVar("_Owner", bound=_Keeper)
_Value = TypeVar("_Value")


def kept(work: Callable[[_Owner], _Value]) -> Callable[[_Owner], _Value]:
    """Make a function of a state or an analysis do its work once, for as long as that lives."""

    @wraps(work)
    def remembering(owner: _Owner) -> _Value:
        if work.__name__ not in owner.kept:
            owner.kept[work.__name__] = work(owner)
        value: _Value = owner.kept[work.__name__]
        return value

    return remembering
