"""What the user must be told of a change, and what they must be asked before it is made."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from .._text import plural
from ..seriation._interface import Vocabulary
from ._choices import Choices
from ._pairs import Pair, in_words, without_pairs


class Alert(NamedTuple):
    """What a change did that may not have been meant. It stays in sight until acknowledged."""

    #: Of the alerts of one kind, only the last still holds.
    kind: Literal[
        "moves", "direction", "unoriented", "opposite", "pairs read", "carried", "replaced"
    ]
    text: str
    is_warning: bool = True  #: whether something may be wrong, or has been lost
    pairs: tuple[Pair, ...] = ()  #: that were read from a file

    def swapped(self) -> Alert:
        """The alert on a file of pairs, once that is read the other way round."""
        pairs = tuple((later, earlier) for earlier, later in self.pairs)
        text = f"Swapped the columns: {plural(len(pairs), 'pair')}, such as {in_words(pairs[0])}."
        return Alert(self.kind, text, False, pairs)


class Dilemma(ValueError):
    """Two of the user's choices contradict each other, and only they can say which is to hold."""

    def __init__(self, message: str, ways_out: Mapping[str, Choices]) -> None:
        super().__init__(message)
        self.ways_out = dict(ways_out)  #: by the words on their buttons


def conflict_of_direction(choices: Choices, pairs: Sequence[Pair], words: Vocabulary) -> Dilemma:
    """These ``pairs`` settle the direction, and the user has asked for the other."""
    direction, one = choices.direction, len(pairs) == 1
    example = in_words(pairs[0])
    yours = f"Your pair {example} says" if one else f"{len(pairs):,} pairs, such as {example}, say"
    which = "the pair" if one else "these pairs"
    without = choices.changed(constraints=without_pairs(choices.constraints, pairs))
    if direction.request == "reverse":
        return Dilemma(
            f"{yours} that the order runs as it does now.", {f"Remove {which} and reverse": without}
        )
    word = "the direction that you gave"
    if direction.is_stated:
        word = f"your choice that {direction.in_words(words)}"
    following = replace(choices, direction=replace(direction, overruled=True, request=""))
    return Dilemma(
        f"{yours} that the whole order runs against {word}. Which is right?",
        {
            f"My direction: remove {which}": without,
            f"{which.capitalize()}: run the other way": following,
        },
    )
