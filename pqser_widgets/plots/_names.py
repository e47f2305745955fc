"""Users' names in a figure: short but distinct, large enough, in a font that has the letters."""

from __future__ import annotations

import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from .._text import listed, shortened

SMALLEST_PRINT = 6.0  #: in points; journals refuse less

_WORD = re.compile(r"\w{1,8}|.")
_ROUNDS = 6  # places at which a name can be told from others before it is given whole


def distinct_names(labels: Iterable[object], limit: int) -> list[str]:
    """``labels`` in about ``limit`` letters each. The words that tell two of them apart are kept.

    >>> distinct_names([f"Northern cemetery, grave {k}, upper fill" for k in (7, 12)], 20)
    ['Northern…7…per fill', 'Northern…12…per fill']
    """
    whole = [shortened(label, sys.maxsize) for label in labels]
    names = [name if len(name) <= limit else shortened(name, limit) for name in whole]
    if names == whole:
        return names
    kept: dict[int, set[int]] = defaultdict(set)
    for _ in range(_ROUNDS):
        for group in _clashes(names, whole):
            place = len(os.path.commonprefix([whole[k] for k in group]))  # noqa: RUF071
            for k in group:
                words = (range(*word.span()) for word in _WORD.finditer(whole[k]))
                kept[k].update(next((word for word in words if place in word), ()))
                names[k] = _cut_around(whole[k], kept[k], limit)
    for group in _clashes(names, whole):
        for k in group:
            names[k] = whole[k]
    return names


def _clashes(names: list[str], whole: list[str]) -> list[list[int]]:
    """The groups of positions that share a short name, though their whole names differ."""
    groups = defaultdict(list)
    for k, name in enumerate(names):
        groups[name].append(k)
    return [group for group in groups.values() if len({whole[k] for k in group}) > 1]


def _cut_around(name: str, kept: set[int], limit: int) -> str:
    """The letters at ``kept``, and as much of the two ends as there is room for."""
    gaps = 1 + sum(place - 1 not in kept for place in kept)
    end = max(3, (limit - len(kept) - gaps) // 2)
    shown = kept | {*range(end), *range(len(name) - end, len(name))}
    return "".join(
        letter if place in shown else "…" * (place - 1 in shown)
        for place, letter in enumerate(name)
    )


def plain_names(labels: Iterable[object], limit: int) -> list[str]:
    """`distinct_names` that Matplotlib shows as typed, and not as mathematics."""
    return [name.replace("$", r"\$") for name in distinct_names(labels, limit)]


def families_for(texts: Iterable[object]) -> list[str]:
    """The font families in force, and then any others that it takes to write ``texts``."""
    return _fonts_for(texts)[0]


def font_files_for(texts: Iterable[object]) -> list[str]:
    """The file of each of `families_for`."""
    return list(dict.fromkeys(map(_file_of, families_for(texts))))


def on_missing_letters(texts: Iterable[object]) -> str:
    """What to do about the letters of ``texts`` that no font has; "" if there are none."""
    if not (missing := _fonts_for(texts)[1]):
        return ""
    return (
        f"No font here has {listed(sorted(map(chr, missing)), 3)}, so the figure shows boxes. Save "
        "it as SVG, or install a font with these letters (Noto has every script) and try again."
    )


def _fonts_for(texts: Iterable[object]) -> tuple[list[str], set[int]]:
    """The families to use, and the letters that none of them has."""
    families = list(mpl.rcParams["font.family"])
    letters = set("".join(map(str, texts)))
    missing = {ord(each) for each in letters if each.isprintable() and not each.isascii()}
    for family in families if missing else ():
        missing -= _letters_of(_file_of(family))
    if missing:
        has = {family: missing & _letters_of(_file_of(family)) for family in _installed()}
        while (best := max(has, key=lambda name: len(has[name] & missing))) and has[best] & missing:
            families.append(best)
            missing -= has[best]
    return families, missing


def _installed() -> Iterator[str]:
    """The families with an upright font of normal weight, those without serifs first."""
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once and keeps that list on disk, so it misses any newer one.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError):  # such as a font of coloured bitmaps
            manager.addfont(path)
    usual = {font.name for font in manager.ttflist if (font.style, font.weight) == ("normal", 400)}
    # Last Resort claims every letter, and draws a box for it.
    real = (
        name for name in usual if not name.lstrip(".").replace(" ", "").startswith("LastResort")
    )
    yield from sorted(real, key=lambda name: ("Sans" not in name and "Gothic" not in name, name))


def _file_of(family: str) -> str:
    return str(font_manager.findfont(font_manager.FontProperties(family=[family])))


@cache
def _letters_of(path: str) -> frozenset[int]:
    return frozenset(FT2Font(path).get_charmap())
