"""Giving a seriation the direction and the order that the user has chosen."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ..engine._criteria import as_order
from ..engine._groups import inverse
from ..kernel._types import Ints
from ..seriation._interface import (
    DirectionConflict,
    State,
    Vocabulary,
    rising_with,
    starting_with,
    turned_round,
)
from ..tables._interface import label_text
from ._names import named

#: Two orders must correlate this well for the direction of one to say anything of the other's.
_CLEAR_TREND = 0.3

#: What gives an order its direction. "kept" is the user's word, carried over from the order before.
Basis = Literal["first", "by", "kept", ""]


@dataclass(frozen=True)
class Direction:
    """What the user has said of the direction. It stays while it cannot apply, as pairs do."""

    first: Hashable | None = None  #: a unit that they have named as early
    by: tuple[str, bool] | None = None  #: a column, and whether it rises along the order
    #: How the units were named at the time. In the transposed table, "3" is something else.
    naming: str = ""
    known: bool = False  #: whether the order runs as they said, even if that unit is gone
    overruled: bool = False  #: whether they have let their pairs decide against it
    turned: bool = False  #: whether to reverse the method's order, where nothing else decides
    #: What they have just asked for, which is then an error if it cannot be done.
    request: Literal["orient", "reverse", ""] = field(default="", compare=False)

    def applied(self, state: State) -> State:
        return starting_with(state, self.first) if self.by is None else rising_with(state, *self.by)

    def in_words(self, words: Vocabulary) -> str:
        if self.by is not None:
            return f"{named(self.by[:1])} {'rises' if self.by[1] else 'falls'} from the top down"
        return f"{named([self.first])} is {'early' if words.of_time else 'near the top'}"

    @property
    def is_stated(self) -> bool:
        return self.first is not None or self.by is not None


class Arrangement(NamedTuple):
    """A seriation as the user wants it to run, and what that has made of their choices."""

    state: State
    directed: State  #: before it was put in an order of the user's
    basis: Basis
    direction: Direction


def directed(
    seriated: State, direction: Direction, naming: str, follow: State | None
) -> Arrangement:
    """``seriated`` in the user's direction. It raises `DirectionConflict` if their pairs forbid it.

    With nothing else to go by, it runs as ``follow`` does: a method's own direction is arbitrary,
    and a picture that flips at each change cannot be compared with the one before.
    """
    request, direction = direction.request, replace(direction, request="")
    if direction.is_stated and direction.naming == naming:
        try:
            state = direction.applied(seriated)
        except DirectionConflict:
            if not direction.overruled:
                raise
        except ValueError:  # the unit or the column is gone, or no longer tells the ends apart
            if request:
                raise
        else:
            direction = replace(direction, known=True, overruled=False, turned=False)
            return Arrangement(state, state, "by" if direction.by else "first", direction)
    known, turned = direction.known and not direction.overruled, direction.turned
    if follow is not None:
        trend = correlation(seriated, follow)
        known, turned = known and abs(trend) >= _CLEAR_TREND, (trend < 0) != (request == "reverse")
    try:
        state = turned_round(seriated) if turned else seriated
    except DirectionConflict:
        if known or request == "reverse":
            raise
        state, turned = seriated, False
    if state.oriented != known:
        state = replace(state, oriented=known, early=None, by=None)
    direction = replace(direction, known=known, turned=turned)
    return Arrangement(state, state, "kept" if known else "", direction)


def rearranged(base: Arrangement, seriated: State, order: Ints, is_new: bool) -> Arrangement:
    """``base`` in an order of the user's. If that and their direction disagree, the newer wins."""
    order = as_order(order, len(seriated.order))
    if base.basis and not _runs_as_said(base.directed.with_order(order), base):
        if is_new or base.basis == "kept":
            unsaid = Direction(turned=correlation(seriated, base.directed) < 0)
            base = directed(seriated, unsaid, "", None)
        else:
            order = base.direction.applied(base.directed.with_order(order)).order
    return base._replace(state=base.directed.with_order(order, keep_direction=True))


def _runs_as_said(state: State, base: Arrangement) -> bool:
    if base.basis != "first":
        return correlation(state, base.directed) >= 0
    unit = state.find(base.direction.first)
    own = state.order[state.groups[state.order] == state.groups[unit]]
    return len(own) == 1 or 2 * int(np.argmax(own == unit)) < len(own) - 1


def correlation(mine: State, theirs: State) -> float:
    """Between the places of the units that both have; 0 if those are too few to tell."""
    places = theirs.position
    if mine.rows.equals(theirs.rows):
        return _trend(places[mine.order])
    by_name = dict(zip(map(label_text, theirs.rows), places.tolist(), strict=True))
    names = map(label_text, mine.rows[mine.order])
    return _trend(np.array([by_name[name] for name in names if name in by_name]))


def runs_backwards(units: Ints, order: Ints) -> bool:
    """Whether these units tend to stand the other way round in ``order``."""
    return _trend(inverse(order)[units]) < 0


def _trend(places: Ints) -> float:
    if len(places) < 2 or not np.ptp(places):
        return 0.0
    return float(np.corrcoef(np.arange(len(places)), places)[0, 1])


def ends(state: State) -> list[Hashable]:
    """The labels at the two ends of the leading group, if any group has two."""
    groups = [units for units in state.grouped if len(units) > 1]
    return list(state.rows[groups[0][[0, -1]]]) if groups else []
