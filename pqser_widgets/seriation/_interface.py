"""All that the layers above need of `seriation`. They import from no other module of it.

Hold one `State` for each result, and ask it. `judge` says how far to trust its order.
"""

from ._about import Agreement, Column, agreement, read_column
from ._conflicts import conflicts
from ._constraints import as_pairs, broken, rows_of_pairs
from ._coordinates import Coordinates
from ._cuts import LEVEL, Cuts
from ._described import agreement_of, column_of
from ._direction import DirectionConflict, rising_with, running_with, starting_with, turned_round
from ._input import interpret
from ._measures import SIMILARITIES, measure_of
from ._obstruction import obstruction
from ._options import AUTO, Options
from ._phases import Phases, as_level, cuts_of, doubts_on_phases, state_of_phases
from ._resolve import resolved
from ._result import Seriation, result_of, seriation_of, state_of
from ._seriate import OPTION_NAMES, READING_NAMES, as_seriation, rerun, seriate
from ._similarity import divide_rows, entries, is_binary
from ._source import Source, load
from ._state import State
from ._vocabulary import OF_FINDS, Vocabulary
from .methods._registry import METHODS, SPECTRAL, Method, following
from .verdict._finding import Finding, Weight
from .verdict._judge import Effort, Score, Verdict, judge
from .verdict._sentences import (
    in_figures,
    notes_of,
    on_other_orders,
    on_perfection,
    on_support,
    sentence,
)
from .verdict._support import is_quick

__all__ = [
    "AUTO", "LEVEL", "METHODS", "OF_FINDS", "OPTION_NAMES", "READING_NAMES", "SIMILARITIES",
    "SPECTRAL", "Agreement", "Column", "Coordinates", "Cuts", "DirectionConflict", "Effort",
    "Finding", "Method", "Options", "Phases", "Score", "Seriation", "Source", "State", "Verdict",
    "Vocabulary", "Weight", "agreement", "agreement_of", "as_level", "as_pairs", "as_seriation",
    "broken", "column_of", "conflicts", "cuts_of", "divide_rows", "doubts_on_phases", "entries",
    "following", "in_figures", "interpret", "is_binary", "is_quick", "judge", "load", "measure_of",
    "notes_of", "obstruction", "on_other_orders", "on_perfection", "on_support", "read_column",
    "rerun", "resolved", "result_of", "rising_with", "rows_of_pairs", "running_with", "sentence",
    "seriate", "seriation_of", "starting_with", "state_of", "state_of_phases", "turned_round",
]  # fmt: skip
