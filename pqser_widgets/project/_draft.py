"""A draft: unsaved work as a project file in two parts, so that the data travel only once."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd

from ..tables._interface import FileContent
from ._file import Look, SavedWork, choices_part, opened_project
from ._origin import EXAMPLES, Origin, uploaded
from ._project import Project

# Past these, the kernel would be held up for seconds by a draft that nobody has asked for.
_MOST_BYTES, _MOST_CELLS = 50_000_000, 1_000_000


def draft_of(project: Project, look: Look) -> dict[str, Any]:
    """What the page needs to keep a draft, and to know an earlier one of the same data.

    ``choices`` is None if there is nothing to lose, and ``refusal`` says why none can be kept.
    """
    outcome = project.outcome
    if outcome is None:
        return {}
    choices, origin = outcome.choices, outcome.choices.origin
    draft = {
        "key": choices.table_key,
        "title": origin.title,
        "fingerprint": origin.fingerprint if _is_small(origin) else "",
        "dataKey": f"{origin.identity} {id(choices.given_about)}",
        "choices": None,
        "refusal": "",
    }
    if project.is_saved:
        return draft
    if not _is_small(origin):
        return draft | {"refusal": "the data are too large"}
    if callable(choices.options.similarity):
        return draft | {"refusal": "it cannot hold your similarity function"}
    return draft | {"choices": choices_part(outcome, look, choices.order is not None)}


def _is_small(origin: Origin) -> bool:
    data = origin.data
    if isinstance(data, FileContent):
        return len(data.content) <= _MOST_BYTES
    # The size of a sparse matrix counts only its entries.
    return bool(
        (data if isinstance(data, pd.DataFrame) else data.matrix.values).size <= _MOST_CELLS
    )


def restored(title: str, content: bytes, fingerprint: str, shown: Origin | None) -> SavedWork:
    """The work in a draft. Its data may be those on show, whose name in the notebook is known."""
    choices, look = opened_project(uploaded(title, content))
    data = choices.origin.data
    if shown is not None and _is_small(shown) and shown.fingerprint == fingerprint:
        origin = shown
    elif isinstance(data, FileContent):
        origin = uploaded(*data)
    elif title in EXAMPLES:
        origin = Origin(title, EXAMPLES[title][0], data)
    else:
        origin = Origin(title, "data", data, "data stands for the table that you passed then.")
    about = choices.given_about and replace(
        choices.given_about, code="about", remark="about stands for the columns that you passed."
    )
    return SavedWork(replace(choices, origin=origin, given_about=about), look)
