"""Taking the user's choices over to a corrected file, or to another sheet, by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

from .._text import plural
from ..seriation._interface import LEVEL, Source
from ..tables._interface import label_text
from ._alerts import Alert
from ._choices import READING, Choices
from ._names import MOST_SHARED, named, overlap
from ._origin import DROPS, Reading, names_in, with_names
from ._outcome import Outcome
from ._pairs import names_of

#: The options that name rows or columns of the data.
_NAMING = (*DROPS, "about")


def carried(old: Outcome, new: Choices) -> Choices | None:
    """The ``old`` choices for the data of the ``new``; None if those hold other units."""
    best, most = None, 0.0
    for tried in _readings(old.choices.reading, new.reading):
        if found := _fitted(new, old.choices.options.kind, tried):
            reading, source = found
            if not (source.labelled or new.origin.title == old.choices.origin.title):
                continue
            share = min(overlap(source.rows, old.rows), overlap(source.columns, old.columns))
            present = len(_names(source.rows) & _names(old.rows))
            if share >= MOST_SHARED and share * present > most:
                best, most = reading, share * present
            if most >= len(old.rows):
                break
    if best is None:
        return None
    unmoved = replace(old.choices, order=None, as_saved=False, inherits=True)
    return replace(unmoved, origin=new.origin, reading=best)


def _readings(old: Reading, new: Reading) -> Iterator[dict[str, Any]]:
    """Ways to read the new data, with less and less of the old. Its layout may have changed."""
    lists: Reading = {}
    for option in _NAMING:
        lists = with_names(lists, option, names_in(old, option) + names_in(new, option))
    layouts = [
        {name: old[name] for name in names if name in old and name not in _NAMING}
        for names in (old, ("sheet", "transpose"), set(old) - {"sheet"}, ("transpose",), ())
    ]
    tried = []
    for layout in layouts:
        if (reading := {**layout, **new, **lists}) not in tried:
            tried.append(reading)
            yield reading


def _fitted(new: Choices, kind: str, reading: Reading) -> tuple[Reading, Source] | None:
    """``reading``, less the names that the data do not have, and what it gives."""

    def among(known: set[str], options: Iterable[str]) -> Reading:
        kept = reading
        for option in _NAMING:
            own, names = names_in(new.reading, option), names_in(reading, option)
            wanted = [
                name for name in names if name in own or (option in options and name in known)
            ]
            kept = with_names(kept, option, wanted)
        return kept

    with suppress(ValueError, TypeError):
        return reading, new.origin.load(reading, kind)
    # A column that was left out may be what kept the table from being read.
    headings = set(new.origin.outline(among(set(), ()), kind).columns)
    with suppress(ValueError, TypeError):
        whole = new.origin.load(among(headings, ("drop", "about")), kind)
        reading = among(headings | _names(whole.rows) | _names(whole.columns), _NAMING)
        return reading, new.origin.load(reading, kind)
    return None


def _names(labels: Iterable[object]) -> set[str]:
    return set(map(label_text, labels))


def account(old: Outcome, new: Outcome) -> Iterator[Alert]:
    """What has been carried over, and what no longer applies."""
    was, now = old.choices, new.choices
    present = _names(new.rows) | set(now.left_out[0])
    lapsed_pairs = [pair for pair in now.constraints if not present.issuperset(names_of(pair))]
    pairs, left_out = len(now.constraints) - len(lapsed_pairs), sum(map(len, now.left_out))
    settings = [name for name in was.reading if name not in DROPS]
    if was.origin is now.origin:
        settings = [name for name in settings if name != "sheet"]
    read = [name for name in settings if now.reading.get(name) == was.reading[name]]
    own_method = was.options != was.on_sheet(None).options
    kept = {
        "the sheet": "sheet" in read,
        "the reading": bool(set(read) - {"sheet"}),
        f"{left_out:,} left out": left_out,
        "the method": own_method and now.options == was.options,
        "the direction": new.basis,
        plural(pairs, "pair"): pairs,
        "the level": now.level != LEVEL,
        "the colours": now.color_by,
        "the dates": now.dates,
    }
    still_out = set(chain(*now.left_out))
    gone = [name for name in chain(*was.left_out) if name not in still_out]
    unread = [READING[name].label for name in settings if name not in read]
    absent = (name for pair in lapsed_pairs for name in names_of(pair) if name not in present)
    lapsed = {
        f"leaving out {named(gone)}": gone,
        f"the setting of {named(unread)}": unread,
        "the method": now.options != was.options,
        "the direction": old.basis and not new.basis,
        f"the early unit {named([was.direction.first])}": old.basis == "first" != new.basis,
        f"{plural(len(lapsed_pairs), 'pair')} with {named(dict.fromkeys(absent))}": lapsed_pairs,
        "your moves": was.moved,
        f"colouring by {named([was.color_by])}": was.color_by and not now.color_by,
        f"the dates in {named([was.dates])}": was.dates and not now.dates,
    }
    sentences = [
        f"{lead}: {', '.join(what for what, holds in items.items() if holds)}."
        for lead, items in (("Carried over", kept), ("No longer applies", lapsed))
        if any(items.values())
    ]
    if sentences:
        yield Alert("carried", " ".join(sentences), any(lapsed.values()))
