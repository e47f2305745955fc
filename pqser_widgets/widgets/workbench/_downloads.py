"""The tables that a workbench offers as files."""

from __future__ import annotations

import io
import re
from pathlib import Path
from typing import Any

import numpy as np

from ... import __version__
from ..._text import shortened
from ...kernel._validate import as_choice
from ...project._code import code_of
from ...project._file import SUFFIX
from ...project._origin import DROPS, Origin
from ...project._outcome import Outcome
from ...project._pairs import names_of
from ...seriation._notes import describe_method
from ...seriation._result import Seriation, state_of
from ...tables._interface import SUFFIXES
from ...tables._labels import label_text
from ...tables._write import write_sheets
from ._verdict import Judgement

_MOST_CELLS = 5_000_000  # more would not pass through a notebook's connection in good time
_CELL_LETTERS = 30_000  # a little less than Excel takes


def file_name(origin: Origin, ending: str) -> str:
    title = Path(origin.title)
    stem = title.stem if origin.is_file or title.suffix in (*SUFFIXES, SUFFIX) else origin.title
    return re.sub(r"[^\w.-]+", "_", f"{stem[:80]}{ending}")


def table_file(result: Seriation, suffix: str) -> bytes:
    n, m = state_of(result).dataset.values.shape
    if n * m > _MOST_CELLS:
        raise ValueError(
            f"a table of {n:,} × {m:,} cells is past the limit of {_MOST_CELLS:,} for a download; "
            "in Python, the workbench's result.labels has the order and result.to_csv writes it all"
        )
    file = io.BytesIO()
    is_csv = as_choice(suffix, "format", ("csv", "xlsx")) == "csv"
    (result.to_csv if is_csv else result.to_excel)(file)
    return file.getvalue()


def units_file(outcome: Outcome, verdict: Judgement) -> bytes:
    """A workbook with a line on each unit, and the settings that gave it."""
    file = io.BytesIO()
    write_sheets({"Units": _units(outcome), "Settings": _settings(outcome, verdict)}, file)
    return file.getvalue()


def _units(outcome: Outcome) -> list[Any]:
    """Ranks count from 1 here, as in a publication. An unplaced unit has none."""
    state, intervals = state_of(outcome.result), outcome.assessment.intervals
    order = state.order
    placed = np.isin(order, state.analysis.placed)
    columns: dict[str, Any] = {"Rank": np.arange(1.0, len(order) + 1)}
    if intervals is not None and outcome.phases is not None:
        phase = np.full(len(order), np.nan)
        for number, units in enumerate(outcome.phases.groups, 1):
            phase[units] = number
        columns["Rank from (95%)"] = intervals["low"].to_numpy(float, na_value=np.nan) + 1
        columns["Rank to (95%)"] = intervals["high"].to_numpy(float, na_value=np.nan) + 1
        columns["Phase"] = phase[order]
        columns["Misfit"] = state.misfits[order].round(3)
    elif outcome.assessment.conflicts is not None:
        columns["Conflicts"] = outcome.result.conflicts().to_numpy(float)
    values = (np.where(placed, column, np.nan).tolist() for column in columns.values())
    names = map(label_text, state.rows[order])
    return [["Unit", *columns], *zip(names, *values, strict=True)]


def _settings(outcome: Outcome, verdict: Judgement) -> list[Any]:
    choices, options = outcome.choices, state_of(outcome.result).options
    units, types = choices.left_out
    lines: list[tuple[str, Any]] = [
        ("Setting", "Value"),
        ("Data", choices.origin.title),
        ("Method", describe_method(options)),
        ("Refined", "yes" if options.refine else "no"),
        ("Tolerance (tau)", "automatic" if options.tau is None else options.tau),
        ("Translation", options.translate),
        ("Rearranged by hand", "no" if choices.order is None else "yes"),
        *((f"Read with {k}", str(v)) for k, v in choices.reading.items() if k not in DROPS),
        *(("Unit left out", name) for name in units),
        *(("Type left out", name) for name in types),
        *(("Pair", "{} before {}".format(*names_of(pair))) for pair in choices.constraints),
    ]
    if choices.constraints:
        lines.append(("Pairs obeyed by the method", "yes" if choices.obeyed else "no"))
    if outcome.phases is not None:
        lines.append(("Level of the phases", choices.level))
        lines.append(("Misfit", "How ill a unit's finds agree with any one time; high is bad."))
    lines.append(("Verdict", f"{verdict.headline}. {verdict.explanation}"))
    lines += [(each.topic, each.text) for each in verdict.findings]
    lines.append(("Python", code_of(outcome).line))
    lines.append(("Made with", f"pqser_widgets {__version__}"))
    return [
        (name, shortened(value, _CELL_LETTERS) if len(str(value)) > _CELL_LETTERS else value)
        for name, value in lines
    ]
