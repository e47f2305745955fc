"""What the matrix and the CA scatter are given: a result and its phases, and any doubts on them."""

from __future__ import annotations

import logging
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._text import Doubt
from ..seriation._interface import (
    Phases,
    Seriation,
    Vocabulary,
    as_seriation,
    doubts_on_phases,
    seriation_of,
    state_of,
    state_of_phases,
)
from ._coloring import Coloring
from ._columns import as_column, find_column


def as_result(
    data: Any, phases: bool | Phases, options: dict[str, Any]
) -> tuple[Seriation, bool | Phases]:
    """The result to draw, and its ``phases=``. `Phases` given as the data stand for both."""
    if isinstance(data, Phases):
        data, phases = seriation_of(data), data if not options else True
    return as_seriation(data, **options), phases


def as_phases(phases: object, result: Seriation) -> Phases | None:
    """What a ``phases=`` argument asks to be drawn for ``result``."""
    if phases is None or isinstance(phases, bool | np.bool_):
        return result.phases() if phases else None
    if not isinstance(phases, Phases):
        raise ValueError(
            f"phases must be True, False or what result.phases() gives; got {type(phases).__name__}"
        )
    if not state_of_phases(phases).rows.equals(state_of(result).rows):
        raise ValueError("these phases are of other units: take them from this result's phases()")
    return phases


def words_for(result: Seriation) -> Vocabulary:
    return state_of(result).words


def coloring_of_phases(phases: Phases | None) -> Coloring | None:
    if phases is None:
        return None
    result = seriation_of(phases)
    return Coloring.of_phases(phases.groups, len(result.order), words_for(result).phase)


def as_coloring(color_by: object, result: Seriation) -> Coloring | None:
    """What a ``color_by=`` argument asks to be drawn for ``result``."""
    if color_by is None:
        return None
    return Coloring.of_column(as_column(color_by, about_of(result), "color_by"))


def has_column(result: Seriation, name: object) -> bool:
    """Whether ``name`` is that of a column about the units of ``result``."""
    return isinstance(name, Hashable) and find_column(name, about_of(result)) is not None


def about_of(result: Seriation) -> Any:
    return state_of(result).about


def doubts_on(result: Seriation, phases: Phases | None) -> list[str]:
    """What may make a drawing mislead: an id among the types, say, or phases cut from noise."""
    state = state_of(result)
    doubts = [str(note) for note in state.reading_notes if isinstance(note, Doubt)]
    return doubts if phases is None else [*doubts, *doubts_on_phases(state)]


def log_doubts(data: Any, result: Seriation, phases: Phases | None) -> None:
    """A plot has no place for notes, and whoever gives it bare ``data`` has seen none.

    A warning would stop programs that run with warnings as errors.
    """
    if not isinstance(data, Seriation | Phases):
        for doubt in doubts_on(result, phases):
            logging.getLogger("pqser_widgets").warning(doubt)
