"""The line that says what a change was and what it did to the fit, and what else it undid."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._text import plural
from ..engine._groups import inverse
from ..kernel._types import Ints
from ..seriation._interface import Phases
from ._alerts import Alert
from ._choices import SORTING, Choices
from ._direction import correlation
from ._names import named
from ._outcome import Outcome
from ._pairs import in_words, names_of


def what_was_done(old: Outcome, new: Outcome) -> str:
    before, after = old.choices, new.choices
    if after.origin is not before.origin:
        return f"Opened {after.origin.title}."
    if not after.has_table_of(before):
        return f"Opened the sheet {named([after.sheet])}."
    if before.naming == after.naming and old.about == new.about:
        if gone := _only_in(after, before):
            return f"Left out {named(gone, 2)}."
        if back := _only_in(before, after):
            return f"Brought back {named(back, 2)}."
    if not after.reads_as(before):
        return "Read the data in another way."
    if after.options.method != before.options.method:
        return f"Method: {new.state.method.title}."
    if changed := [k for k in SORTING if getattr(after.options, k) != getattr(before.options, k)]:
        return f"{SORTING[changed[0]].in_words(getattr(after.options, changed[0]))}."
    return _on_pairs(before, after) or _on_settings(old, new) or _on_order(old, new)


def _only_in(one: Choices, other: Choices) -> list[str]:
    """The units and types that ``one`` leaves out, and the ``other`` does not."""
    sides = zip(one.left_out, map(set, other.left_out), strict=True)
    return [name for names, others in sides for name in names if name not in others]


def _on_pairs(before: Choices, after: Choices) -> str:
    if len(added := set(after.constraints) - set(before.constraints)) > 1:
        return f"Added {plural(len(added), 'pair')}."
    if added:
        return f"Added the pair {in_words(added.pop())}."
    if len(removed := set(before.constraints) - set(after.constraints)) > 1:
        return f"Removed {plural(len(removed), 'pair')}."
    return f"Removed the pair {in_words(removed.pop())}." if removed else ""


def _on_settings(old: Outcome, new: Outcome) -> str:
    before, after, words = old.choices, new.choices, new.state.words
    if new.basis in ("first", "by") and after.direction != before.direction:
        return f"{after.direction.in_words(words)}."
    if after.level != before.level:
        return f"Set the certainty to {100 * after.level:g}%."
    if after.thorough != before.thorough:
        return f"Found the {words.phase}s."
    if after.color_by != before.color_by:
        return f"Coloured by {named([after.color_by]) if after.color_by else words.phase}."
    if after.dates != before.dates:
        verb = "Checking" if after.dates else "Stopped checking"
        return f"{verb} the order against {named([after.dates or before.dates])}."
    return ""


def _on_order(old: Outcome, new: Outcome) -> str:
    was, now = old.result.order, new.result.order
    if np.array_equal(was, now):
        return "Took back the direction." if old.basis else "Changed a setting."
    unsaid = " That takes back the direction you gave." if old.basis and not new.basis else ""
    turned = new.choices.order is None and correlation(new.state, old.state) < 0
    if np.array_equal(was[::-1], now) or (turned and old.choices.order is None):
        return f"Reversed the order.{unsaid}"
    if new.choices.order is None:
        return "Went back to the method's order."
    unit = _moved_unit(was, now)
    if unit is None:
        return f"Rearranged the units.{unsaid}"
    return f"Moved {named([new.rows[unit]])} to place {inverse(now)[unit] + 1:,}.{unsaid}"


def _moved_unit(was: Ints, now: Ints) -> int | None:
    """The one unit whose move makes the difference, if there is just one that it can be."""
    changed = np.flatnonzero(was != now)
    ends = was[changed[[0, -1]]].tolist()
    found = [unit for unit in ends if np.array_equal(was[was != unit], now[now != unit])]
    return found[0] if len(found) == 1 else None


def what_it_did(old: Outcome, new: Outcome) -> str:
    """The fit and the number of phases, before and after; "" if the two do not compare."""
    if not new.choices.has_table_of(old.choices):
        return ""
    if new.result is old.result and new.choices.level == old.choices.level:
        return ""
    said = []
    was, now = old.verdict.fit, new.verdict.fit
    if was and now and was.floor == now.floor and new.result is not old.result:
        values = _from_to(f"{was.value:.1%}", f"{now.value:.1%}")
        said.append(f"Fit {values} ({now.floor:.0%} is a guess).")
    if old.phases is not None and new.phases is not None:
        counts, phase = (old.phase_count, new.phase_count), new.state.words.phase
        moved = _in_another_phase(old.phases, new.phases) if counts[0] == counts[1] else 0
        but = f", but {plural(moved, 'unit')} changed {phase}" if moved else ""
        said.append(f"{phase.capitalize()}s {_from_to(*counts)}{but}.")
    return " ".join(said)


def _in_another_phase(old: Phases, new: Phases) -> int:
    """How many units have changed phase, other than by a reversal."""
    was, now = (dict(phases.to_series().items()) for phases in (old, new))
    both = np.array([(was[label], now[label]) for label in was if label in now]).reshape(-1, 2)
    mirrored = len(new.groups) + 1 - both[:, 1]
    return int(min((both[:, 0] != both[:, 1]).sum(), (both[:, 0] != mirrored).sum()))


def side_effects(old: Outcome, new: Outcome) -> Iterator[Alert]:
    """What a change has undone of the user's earlier work."""
    was, now = old.choices, new.choices
    stated = set(map(names_of, now.constraints))
    opposed = [pair for pair in was.constraints if names_of(pair)[::-1] in stated]
    if len(opposed) == 1:
        yield Alert("opposite", f"That replaces your opposite pair, {in_words(opposed[0])}.")
    if now.seriates_as(was):
        return
    if not new.basis and not now.direction.overruled:
        if now.obeyed and now.naming == was.naming and correlation(new.state, old.state) < 0:
            text = "Your pairs have turned the whole order round. Check that they are right."
            yield Alert("direction", text)
        elif old.basis and now.direction.first == was.direction.first:
            yield Alert("unoriented", "The direction that you gave does not apply here.")
    if was.moved and now.order is None:
        yield Alert("moves", "Your moves were dropped, since the units were seriated again.")


def _from_to(old: object, new: object) -> str:
    return f"still {new}" if old == new else f"{old} → {new}"
