"""The tables that a workbench offers as files."""

from __future__ import annotations

import io
import numbers
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ... import __version__
from ..._text import shortened
from ...kernel._types import Floats
from ...kernel._validate import as_choice
from ...project._interface import DROPS, SORTING, SUFFIX, Origin, Outcome, code_of, names_of
from ...tables._interface import SUFFIXES, label_text, write_sheets
from ._advice import spoken, worded
from ._verdict import Report

_RANDOM_TABLES = 199  # from which the p-value comes
_CA_AXES = 3
#: These have a line of their own making in the settings.
_TOLD = ("kind", "similarity", "method", "refine", "tau", "translate")
_MOST_CELLS = 5_000_000  # more would not pass through a notebook's connection in good time
_CELL_LETTERS = 30_000  # a little less than Excel takes


def file_name(origin: Origin, ending: str) -> str:
    title = Path(origin.title)
    stem = title.stem if origin.is_file or title.suffix in (*SUFFIXES, SUFFIX) else origin.title
    return re.sub(r"[^\w.-]+", "_", f"{stem[:80]}{ending}")


def table_file(outcome: Outcome, suffix: str) -> bytes:
    result, n, m = outcome.result, len(outcome.rows), len(outcome.columns)
    if n * m > _MOST_CELLS:
        raise ValueError(
            f"a table of {n:,} × {m:,} cells is past the limit of {_MOST_CELLS:,} for a download. "
            "The list of units has the order."
        )
    file = io.BytesIO()
    is_csv = as_choice(suffix, "format", ("csv", "xlsx")) == "csv"
    (result.to_csv if is_csv else result.to_excel)(file)
    return file.getvalue()


def units_file(outcome: Outcome, verdict: Report) -> bytes:
    """A workbook with a line on each unit, and the settings that gave it."""
    file = io.BytesIO()
    write_sheets({"Units": _units(outcome), "Settings": _settings(outcome, verdict)}, file)
    return file.getvalue()


def _units(outcome: Outcome) -> list[Any]:
    """Ranks count from 1 here, as in a publication."""
    state = outcome.state
    order, groups, figures = state.order, state.groups[state.order], _figures(outcome)
    placed, main = np.isin(order, state.placed), outcome.in_main_group[order]
    # A rank or a phase beside those of the main group would date a unit that nothing links to it.
    columns: dict[str, Any] = {k: np.where(main & placed, v, np.nan) for k, v in figures.items()}
    if (apart := placed & ~main).any():
        is_alone = np.bincount(groups)[groups] == 1
        number = np.full(len(order), np.nan)
        number[apart & ~is_alone] = pd.factorize(groups[apart & ~is_alone])[0] + 1
        columns[f"Separate {state.words.part}"] = number
        for name in "Rank", state.words.phase.capitalize():
            if name in figures:
                by_set = pd.Series(figures[name]).groupby(number)
                columns[f"{name} within that {state.words.part}"] = by_set.rank("dense").reindex(
                    range(len(order))
                )
        what = "no type" if state.words.of_time else "nothing"
        note = f"Shares {what} with the main sequence, so it has no place in that."
        columns["Note"] = np.where(apart, note, "")
    about = state.about.iloc[order]
    cells = [*(column.tolist() for column in columns.values())]
    cells += [list(map(_as_cell, column)) for _, column in about.items()]
    names = map(label_text, state.rows[order])
    return [["Unit", *columns, *map(label_text, about.columns)], *zip(names, *cells, strict=True)]


def _figures(outcome: Outcome) -> dict[str, Floats]:
    """By their headings, along the order."""
    state, intervals = outcome.state, outcome.intervals
    figures = {"Rank": np.arange(1.0, len(state.order) + 1)}
    if intervals is not None and outcome.phases is not None:
        phase = np.full(len(state.order), np.nan)
        for number, units in enumerate(outcome.phases.groups, 1):
            phase[units] = number
        figures["Rank from (95%)"] = intervals["low"].to_numpy(float, na_value=np.nan) + 1
        figures["Rank to (95%)"] = intervals["high"].to_numpy(float, na_value=np.nan) + 1
        figures[state.words.phase.capitalize()] = phase[state.order]
        figures["Misfit"] = state.misfits[state.order].round(3)
    elif outcome.verdict.conflicts is not None:
        figures["Conflicts"] = outcome.result.conflicts().to_numpy(float)
    return figures


def _as_cell(value: object) -> str | float | None:
    if pd.isna(value) is True:
        return None
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return float(value)
    return _fitting(str(value).removesuffix(" 00:00:00"))


def _fitting(text: str) -> str:
    return shortened(text, _CELL_LETTERS) if len(text) > _CELL_LETTERS else text


def _statistics(outcome: Outcome) -> Iterator[tuple[str, Any]]:
    """What a paper reports of the data as a whole."""
    result = outcome.result
    if outcome.verdict.support is not None:
        yield "p-value against chance", result.significance(_RANDOM_TABLES)
        yield "p-value: random data sets", _RANDOM_TABLES
    if outcome.state.has_ca:
        yield "CA inertia, total", round(outcome.state.total_inertia, 4)
        for axis, share in result.ca(_CA_AXES).inertia.items():
            yield f"CA inertia, share of axis {axis}", round(share, 4)


def _settings(outcome: Outcome, verdict: Report) -> list[Any]:
    choices, options, words = outcome.choices, outcome.state.options, outcome.state.words
    others = {x.label: getattr(options, k) for k, x in SORTING.items() if k not in _TOLD}
    units, types = choices.left_out
    lines: list[tuple[str, Any]] = [
        ("Setting", "Value"),
        ("Data", choices.origin.title),
        ("Method", outcome.state.describe()),
        ("Refined", "yes" if options.refine else "no"),
        ("Tolerance (tau)", "automatic" if options.tau is None else options.tau),
        ("Translation", options.translate),
        *(
            (label, "yes" if value is True else str(value))
            for label, value in others.items()
            if value
        ),
        ("Rearranged by hand", "no" if choices.order is None else "yes"),
        *((f"Read with {k}", str(v)) for k, v in choices.reading.items() if k not in DROPS),
        *(("Unit left out", name) for name in units),
        *((f"{words.column.capitalize()} left out", name) for name in types),
        *(("Pair", "{} before {}".format(*names_of(pair))) for pair in choices.constraints),
    ]
    if choices.constraints:
        lines.append(("Pairs obeyed by the method", "yes" if choices.obeyed else "no"))
    if outcome.phases is not None:
        lines.append((f"Level of the {words.phase}s", choices.level))
        fits = "'s finds agree with any one time" if words.of_time else " fits any one place"
        lines.append(("Misfit", f"How ill a unit{fits}; high is bad."))
    lines += _statistics(outcome)
    lines.append(("Verdict", f"{verdict.headline}. {verdict.explanation}"))
    lines += [(each.topic, spoken(worded(each.text, choices))) for each in verdict.findings]
    lines.append(("Python", code_of(outcome).line))
    lines.append(("Made with", f"pqser_widgets {__version__}"))
    return [(name, _fitting(x) if isinstance(x, str) else x) for name, x in lines]
