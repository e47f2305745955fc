"""What the drawings say of phases. Only a table of finds gets words of time."""

from __future__ import annotations

from typing import NamedTuple


class PhaseWords(NamedTuple):
    noun: str  #: what a phase is called
    caveat: str  #: the limits of its meaning
    short_caveat: str
    whole: str  #: why it is not split
    unplaced: str  #: why a unit is in none
    unlinked: str  #: what follows if nothing links two of them


OF_TIME = PhaseWords(
    "phase",
    "A phase is a limit of resolution, not a break in history. "
    "All this holds only if the main gradient is time. "
    "The finds alone do not say which end is early.",
    "A phase is a limit of resolution, and holds only if the main gradient is time.",
    "The data are too weak to split these units into earlier and later ones.",
    "Without finds, nothing gives it a place.",
    "either may be the earlier",
)
OF_GROUPS = PhaseWords(
    "group",
    "A group is a run of units that the data cannot put in order. "
    "A boundary is a limit of resolution, and need not be a gap.",
    "A group is a run of units that the data cannot put in order.",
    "The data are too weak to put these units in order.",
    "Nothing links it with the rest, so it has no place.",
    "either may come first",
)
