"""What the tests of the reader share: one small table, and ways to hand it over."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

from pqser_widgets._text import Doubt
from pqser_widgets.tables._read import read_with_notes

SAMPLES = Path(__file__).parent / "samples"
COUNTS = [[0, 3, 9, 2], [12, 4, 0, 0], [0, 0, 2, 14], [5, 8, 1, 0], [0, 1, 6, 7]]
GRAVES, TYPES = ["G1", "G2", "G3", "G4", "G5"], ["Bowl", "Jug", "Pin", "Ring"]
TABLE = pd.DataFrame(COUNTS, GRAVES, TYPES, dtype=np.int64)


def file(text):
    """A slash ends a line."""
    return io.StringIO(text.replace("/", "\n"))


def read(source, **options):
    """Bytes, the name of a sample, or text with slashes."""
    if isinstance(source, bytes):
        return read_with_notes(io.BytesIO(source), **options)
    return read_with_notes(file(source) if "/" in source else SAMPLES / source, **options)


def cells(frame):
    return list(frame.index), list(frame.columns), frame.to_numpy().tolist()


def as_given(result):
    """The table that was seriated, in the order of the input."""
    return result.table.iloc[np.argsort(result.order), np.argsort(result.column_order)]


def doubts(notes):
    return [note for note in notes if isinstance(note, Doubt)]
