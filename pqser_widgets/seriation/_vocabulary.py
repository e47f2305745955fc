"""The words that suit the data. Time, finds and phases belong to tables of finds alone."""

from __future__ import annotations

from typing import NamedTuple

_OF_THE_MODEL = "A support is the model's own figure, and real data have fallen short of it."


class Vocabulary(NamedTuple):
    of_time: bool  #: whether to speak of time, finds, graves, and early and late
    phase: str  #: a run of the order that the data tell from the next
    part: str  #: units that are connected, where they must be told from such a run
    column: str
    caution: str  #: to go with every list or picture of phases
    short_caution: str
    whole: str  #: why a phase is not split
    unplaced: str  #: why a unit is in none
    unlinked: str  #: what follows if nothing links two of them


OF_FINDS = Vocabulary(
    True,
    "phase",
    "group",
    "type",
    "A boundary is a limit of resolution, not a pause in history. Every figure holds only if the "
    f"main gradient is time. {_OF_THE_MODEL}",
    "A phase is a limit of resolution, and holds only if the main gradient is time.",
    "The data are too weak to split these units into earlier and later ones.",
    "Without finds, nothing gives it a place.",
    "either may be the earlier",
)
OF_OTHER_DATA = Vocabulary(
    False,
    "group",
    "part",
    "column",
    f"A boundary is a limit of resolution, and need not be a gap in the data. {_OF_THE_MODEL}",
    "A group is a limit of resolution, and need not be a cluster.",
    "The data are too weak to put these units in order.",
    "Nothing links it with the rest, so it has no place.",
    "either may come first",
)
