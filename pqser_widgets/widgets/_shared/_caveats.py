"""What the widgets that teach the spectral sort must say of the result that they were given."""

from __future__ import annotations

from ..._text import Doubt
from ...seriation._interface import Seriation, state_of


def doubts_on_reading(result: Seriation) -> str:
    """The signs that the data were not read as they were meant, each with its advice."""
    return "\n".join(note for note in state_of(result).reading_notes if isinstance(note, Doubt))
