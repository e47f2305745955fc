"""Splitting a text file into cells."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..._progress import Progress, stage, unobserved
from ..._text import listed
from .. import _limits
from .._cells import is_number
from .._grid import Grid
from .._options import ReadOptions

#: Columns lined up with spaces, where a single space belongs to a label.
_ALIGNED = "  "
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 100, 200_000
_STRIDE = 100_000  # characters between two reports of progress

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_PAST = re.compile(r":\t\t\t[^\r\n]*")  # the first line of a file of PAST 3 or later
_QUOTED = r'"[^"]*(?:""[^"]*)*"'
_FRAMED = re.compile(
    rf"{_QUOTED}(?:,{_QUOTED})+(?:\r?\n{_QUOTED}(?:,-?\d[\d.e+-]*)+(?=[\r\n]|\Z)){{1,20}}"
)


def text_grid(
    text: str, marked: bool, options: ReadOptions, notes: list[str], progress: Progress
) -> Grid:
    """``marked`` tells whether the file began with a byte-order mark, as an export does."""
    breaks = max(text.count("\n"), text.count("\r"))
    _limits.check_limit(breaks, _limits.MAX_ROWS, "rows")
    if _PAST.match(text):
        return _past_grid(text, options, notes, progress)
    sep = options.sep
    if declared := _DECLARED.match(text):
        sep, text = sep or declared[1], text[declared.end() :]
    framed = sep in (None, ",") and not options.skip and _is_framed(text)
    sep = "," if framed else sep or _guess_separator(text, options.skip or 0)
    if sep.strip(" "):
        _limits.check_limit(text.count(sep), _limits.MAX_CELLS, "cells")
    lines = _lines(text, stage(progress, 0, 0.7))
    grid = Grid.of(_records(lines, sep, trusted=framed), options, stage(progress, 0.7, 1))
    framed = framed and len(set(grid.lengths)) == 1
    return replace(
        grid,
        sep=sep if sep.strip(" ") else " ",
        framed=framed,
        exported=framed and marked,
        numeric_places=_numeric_places(text, sep),
    )


def _past_grid(text: str, options: ReadOptions, notes: list[str], progress: Progress) -> Grid:
    """PAST writes the kind of each column above its name, and a colour and symbol before a row."""
    _limits.check_limit(text.count("\t"), _limits.MAX_CELLS, "cells")
    lines = (line.rstrip("\r\n").split("\t")[2:] for line in _lines(text, stage(progress, 0, 0.7)))
    kinds, names = next(lines), next(lines, [])
    groups = {j for j, kind in enumerate(kinds[: len(names)]) if kind.strip() == "Group"}
    if groups:
        notes.append(f"Set aside the groups in {listed(names[j] for j in sorted(groups))}.")

    def records() -> Iterator[tuple[int, list[str]]]:
        for line, row in enumerate(itertools.chain([names], lines), 2):
            # A question mark is PAST's missing value.
            cells = ["NA" if j and line > 2 and x == "?" else x for j, x in enumerate(row)]
            yield line, [cell for j, cell in enumerate(cells) if j not in groups]

    return replace(Grid.of(records(), options, stage(progress, 0.7, 1)), sep="\t", framed=True)


def _numeric_places(text: str, sep: str) -> frozenset[int]:
    """The columns in which the first lines have a number that is not in quotes by choice."""
    sample = text[:_SAMPLE_CHARACTERS]
    if '"' not in sample:
        return frozenset()
    sample = re.sub(_QUOTED, lambda cell: "0" if _needs_quotes(cell[0], sep) else "q", sample)
    lines = list(_lines(sample.replace('"', "")))
    whole = lines if len(text) <= _SAMPLE_CHARACTERS else lines[:-1]
    try:
        rows = list(_split(whole[:_SAMPLE_LINES], sep))
    except csv.Error:
        return frozenset()
    return frozenset(j for row in rows for j, cell in enumerate(row) if is_number(cell))


def _needs_quotes(cell: str, sep: str) -> bool:
    return sep in cell and is_number(cell[1:-1])


def _is_framed(text: str) -> bool:
    """Whether the file starts as an export does, with labels quoted and numbers bare."""
    return bool(_FRAMED.match(text, 0, 20 * _SAMPLE_CHARACTERS))


def _lines(text: str, progress: Progress = unobserved) -> Iterator[str]:
    due = 0
    for match in _LINE.finditer(text):
        if match.end() > due:
            progress(match.start() / len(text))
            due = match.end() + _STRIDE
        yield match[0]


def _split(lines: Iterable[str], sep: str, *, strict: bool = False) -> Iterator[list[str]]:
    if sep == _ALIGNED:
        lines, sep = (re.sub(r"\s{2,}", "\t", line.strip()) for line in lines), "\t"
    elif sep == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=sep, skipinitialspace=True, strict=strict)


def _records(lines: Iterable[str], sep: str, *, trusted: bool) -> Iterator[tuple[int, list[str]]]:
    """Each record, with the line that it starts on."""

    def watched() -> Iterator[str]:
        for line in lines:
            if len(line) > _limits.MAX_COLUMNS:
                cells = line.count(sep) if sep.strip(" ") else len(line.split(None, 10**6))
                _limits.check_limit(cells, _limits.MAX_COLUMNS, "columns")
            consumed.append(line)
            yield line

    consumed: list[str] = []
    start = 1
    try:
        for row in _split(watched(), sep):
            # A stray quote would swallow the lines after it without a word.
            if not trusted and (len(consumed) > 1 or consumed[0].count('"') % 2):
                if len(consumed) > 1 and any(cell.startswith(sep) for cell in row):
                    raise csv.Error
                list(_split(consumed, sep, strict=True))
            yield start, row
            start += len(consumed)
            consumed.clear()
    except csv.Error:
        raise ValueError(
            f'line {start}: a quotation mark (") opens a cell that does not end, or a cell is '
            f"longer than {csv.field_size_limit():,} characters; correct that line"
        ) from None


def _guess_separator(text: str, skip: int) -> str:
    """The separator that splits most lines and, in doing so, lays bare the most numbers."""
    sample, size = [], 0
    filled = (line for line in itertools.islice(_lines(text), skip, None) if line.strip())
    for line in itertools.islice(filled, _SAMPLE_LINES):
        sample.append(line[: _SAMPLE_CHARACTERS // 4])
        size += len(sample[-1])
        if size > _SAMPLE_CHARACTERS:
            break
    scores = {sep: _score(sample, sep) for sep in ("\t", ";", ",", "|", _ALIGNED, " ")}
    if scores["\t"][2] > 0.8 * len(sample):  # labels and numbers hold no tabs
        return "\t"
    best = max(("\t", ";", ",", "|"), key=scores.__getitem__)
    splits, numbers, agreeing = scores[best]
    # Labels hold spaces and numbers too ("Grave 7"), so spaces need to be the plain winner.
    spaces = max((_ALIGNED, " "), key=lambda sep: (scores[sep][0], scores[sep][2]))
    if not splits and agreeing < 2:
        return spaces if scores[spaces][0] else best
    return spaces if best == "," and scores[spaces][1] > max(numbers, 1.5 * len(sample)) else best


def _score(sample: list[str], sep: str) -> tuple[bool, int, int]:
    """Whether most lines split, how many cells are numbers or blank, how many lines agree."""
    try:
        rows = [row for row in _split(sample, sep) if len(row) > 1]
    except csv.Error:
        return False, 0, 0
    numbers = sum(not cell or is_number(cell) for row in rows for cell in row)
    agreeing = max(Counter(map(len, rows)).values(), default=0)
    return len(rows) >= len(sample) / 2, numbers, agreeing
