"""The line that says what a change was, and what it did to the fit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._text import plural
from ..engine._groups import inverse
from ..kernel._types import Ints
from ..seriation._phases import Phases
from ._choices import METHODS, Choices
from ._direction import runs_against
from ._names import named
from ._outcome import Outcome


def what_was_done(old: Outcome, new: Outcome) -> str:
    before, after = old.choices, new.choices
    if after.origin is not before.origin:
        return f"Opened {after.origin.title}."
    if all(before.reading.get(name) == after.reading.get(name) for name in ("sheet", "transpose")):
        if gone := _only_in(after, before):
            return f"Left out {named(gone, 2)}."
        if back := _only_in(before, after):
            return f"Brought back {named(back, 2)}."
    if not after.reads_as(before):
        return "Read the data in another way."
    if after.options.method != before.options.method:
        return f"Method: {METHODS[after.options.method][0].lower()}."
    if after.options != before.options:
        return "Changed the method's settings."
    if added := set(after.constraints) - set(before.constraints):
        if len(added) > 1:
            return f"Added {plural(len(added), 'pair')}."
        earlier, later = added.pop()
        return f"Added the pair {named([earlier])} before {named([later])}."
    if removed := len(before.constraints) - len(after.constraints):
        return f"Removed {plural(removed, 'pair')}."
    if after.first is not None and after.first != before.first:
        return f"{named([after.first])} is early."
    if after.level != before.level:
        return f"Set the certainty to {100 * after.level:g}%."
    if after.thorough != before.thorough:
        return "Found the phases."
    return _on_order(old, new)


def _only_in(one: Choices, other: Choices) -> list[str]:
    """The units and types that ``one`` leaves out, and the ``other`` does not."""
    sides = zip(one.left_out, other.left_out, strict=True)
    return [name for names, others in sides for name in names if name not in others]


def _on_order(old: Outcome, new: Outcome) -> str:
    was, now = old.result.order, new.result.order
    if np.array_equal(was, now):
        return "Took back the direction." if old.choices.first is not None else "Changed a setting."
    if np.array_equal(was[::-1], now):
        return "Reversed the order."
    if new.choices.order is None:
        return "Went back to the method's order."
    unit = _moved_unit(was, now)
    if unit is None:
        return "Rearranged the units."
    return f"Moved {named([new.rows[unit]])} to place {inverse(now)[unit] + 1:,}."


def _moved_unit(was: Ints, now: Ints) -> int | None:
    """The one unit whose move makes the difference, if there is just one that it can be."""
    changed = np.flatnonzero(was != now)
    ends = was[changed[[0, -1]]].tolist()
    found = [unit for unit in ends if np.array_equal(was[was != unit], now[now != unit])]
    return found[0] if len(found) == 1 else None


def what_it_did(old: Outcome, new: Outcome) -> str:
    """The fit and the number of phases, before and after; "" if the two do not compare."""
    if new.choices.origin is not old.choices.origin:
        return ""
    said = []
    was, now = old.assessment.fit, new.assessment.fit
    if was and now and was.floor == now.floor and new.result is not old.result:
        values = _from_to(f"{was.value:.1%}", f"{now.value:.1%}")
        said.append(f"Fit {values} ({now.floor:.0%} is a guess).")
    if old.phases is not None and new.phases is not None:
        counts = old.phase_count, new.phase_count
        moved = _in_another_phase(old.phases, new.phases) if counts[0] == counts[1] else 0
        but = f", but {plural(moved, 'unit')} changed phase" if moved else ""
        said.append(f"Phases {_from_to(*counts)}{but}.")
    return " ".join(said)


def _in_another_phase(old: Phases, new: Phases) -> int:
    """How many units have changed phase, other than by a reversal."""
    was, now = (dict(phases.to_series().items()) for phases in (old, new))
    both = np.array([(was[label], now[label]) for label in was if label in now]).reshape(-1, 2)
    mirrored = len(new.groups) + 1 - both[:, 1]
    return int(min((both[:, 0] != both[:, 1]).sum(), (both[:, 0] != mirrored).sum()))


def side_effects(old: Outcome, new: Outcome) -> Iterator[str]:
    """What a new seriation has undone of the user's earlier work."""
    was, now = old.choices, new.choices
    if now.origin is not was.origin or now.seriates_as(was):
        return
    early = "" if was.first is None or now.first is not None else named([was.first])
    if now.obeyed and runs_against(new.result, old.result):
        against = f", against your choice that {early} is early" if early else ""
        yield f"Your pairs have turned the whole order round{against}. Check that they are right."
    elif early and not now.obeyed:
        yield f"{early} no longer gives the direction. Say again which end is early."
    was_moved = was.order is not None and not np.array_equal(was.order[::-1], old.seriated.order)
    if was_moved and now.order is None:
        yield "Your moves were dropped, since the units were seriated again."


def _from_to(old: object, new: object) -> str:
    return f"still {new}" if old == new else f"{old} → {new}"
