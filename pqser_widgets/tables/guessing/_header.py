"""Finding where a table starts and ends, and what heads its columns."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..._text import Note, in_quotes, listed, refusal
from .._cells import MARK, NUMBER, TEXT
from .._grid import Grid
from .._options import ReadOptions
from .._outline import Outline
from .._words import (
    head_a_pair,
    heads_counts,
    heads_labels,
    heads_units,
    names_identifier,
    names_total,
)
from ._evidence import (
    EdgeVerdict,
    counts_up,
    draw_on_one_set,
    is_symmetric,
    judge_numbers,
    rises,
    settled,
    shape_of,
)

_MOST_TITLE_ROWS = 50
_SAMPLE_LABELS, _SAMPLE_ROWS = 100, 1000  # that the first row is compared with
_MOSTLY_NUMBERED = 0.8  # the share of the labels that are bare numbers, if the units are numbered
_SUBHEADING = re.compile(
    r"(?i)[(\[]?(?:n|count|pcs|mni|nisp|eves?|%|k?g|[ckm]?m[23²³]?|l|years?|bp)[.)\]]?|:?-{3,}:?"
)
_FOOTNOTE = re.compile(r"[*#†]+\s?[^\W\d]{2}|(?:notes?|sources?|key|legend|quelle)\s*:", re.I)


def find_body(grid: Grid, options: ReadOptions, notes: list[str], outline: Outline) -> Grid:
    """The rows of data, with the header's cells as ``names``."""
    if not grid.height:
        raise ValueError("the file is empty" + (" after skip=" if options.skip else ""))
    titles: list[str] = []
    if not grid.framed:
        if options.skip is None:
            grid, titles = _without_titles(grid, notes)
        grid = _without_footnotes(grid, notes)
    outline.start = int(grid.lines[0])
    grid = grid.columns(np.s_[grid.filled.any(axis=0).argmax() :])
    if grid.filled.any(axis=0).sum() < 2:
        raise refusal(
            f"found one column, starting with {in_quotes(grid.labels(0)[0])}; that is too "
            "few. If the cells are separated in an unusual way, give the character with ",
            {"sep": ...},
        )
    header = options.header
    if header is None:
        bare_edges = options.layout == "edges" and (grid.kinds[0] == NUMBER).all()
        header = not bare_edges and _guess_header(grid, notes)
    if header:
        grid = _with_names(grid, header == "short", options.header is None, notes)
        grid = _without_subheadings(grid, options, notes)
    elif titles:
        notes.append(
            Note(f"Skipped {listed(titles)} as a title; ", {"skip": 0}, " reads it as a row.")
        )
    if not grid.height:
        raise refusal(
            "there is a header but no rows under it; ", {"header": False}, " reads it as a row"
        )
    _check_lengths(grid, notes)
    named = np.array([bool(name.strip()) for name in grid.names or [""] * grid.width])
    used = grid.filled.any(axis=0) | named
    if not header:
        # Between other columns, a blank one is a type that nobody has.
        used = np.maximum.accumulate(used[::-1])[::-1]
    return grid.columns(used)


def _first_cells(grid: Grid, rows: range) -> list[str]:
    return [next(filter(None, grid.labels(i)), "") for i in rows]


def _without_titles(grid: Grid, notes: list[str]) -> tuple[Grid, list[str]]:
    top = grid.rows(np.s_[: 4 * _MOST_TITLE_ROWS])
    filled = top.filled.sum(axis=1)
    start = first = int((filled > 1).argmax())
    if first and counts_up(steps := filled[first - 1 :]) and len(steps) > 3:
        start = first = first - 1  # the tip of a triangle
    # A row of headings has text over most of the columns that hold values.
    values = top.number_columns
    wordy = ((top.kinds[:, values] == TEXT).sum(axis=1) > values.sum() / 2) & (filled > 1)
    for i in range(first + 1, min(top.height - 1, _MOST_TITLE_ROWS)):
        if wordy[i]:
            sparse = top.is_value[first:i, values].sum(axis=1).max() <= min(1, values.sum() - 1)
            if sparse and _header_score(top, i) > _header_score(top, start):
                start = i
        elif not wordy[start] and filled[:i].max() <= max(2, filled[i] // 3) < filled[i]:
            after_gap = top.lines[i] > top.lines[i - 1] + 1 and filled[:i].max() <= 2
            # Numbered columns, whose corner shows them to be headings.
            is_headed = _header_score(top, i)[1] and filled[i] >= filled.max() - 1
            is_headed = is_headed and not top.is_value[first:i].any()
            if (after_gap or is_headed) and top.is_text[first:i].any(axis=1).all():
                start = i
    if start > first:
        above = listed(_first_cells(top, range(start)))
        taken = f"The table was taken to start on {top.line(start)}, leaving out {above} above it; "
        notes.append(Note(taken, {"skip": ...}, " gives the lines to skip."))
    return grid.rows(np.s_[start:]), _first_cells(top, range(start)) if start == first else []


def _header_score(grid: Grid, i: int) -> tuple[int, bool]:
    """How good a header a row makes: by its different headings, then by its corner."""
    labels, corner = grid.labels(i), int(grid.filled.any(axis=0).argmax())
    headings = {labels[j] for j in np.flatnonzero(grid.is_text[i]) if j > corner}
    return len(headings), not labels[corner] or heads_labels(labels[corner])


def _without_footnotes(grid: Grid, notes: list[str]) -> Grid:
    """Closing lines of text alone are units without finds, unless set apart or worded as notes."""
    gaps = np.diff(grid.lines) > 1
    with_data = np.flatnonzero(grid.is_value.any(axis=1) & (grid.filled.sum(axis=1) > 1))
    with_data = with_data if len(with_data) > 1 else np.flatnonzero(grid.filled.sum(axis=1) > 1)
    if not len(with_data):
        return grid
    end = int(with_data[-1]) + 1
    # A comma in a footnote can split off a number: "Source: Müller, 1960".
    while end > 2 and _FOOTNOTE.match(grid.labels(end - 1)[0]) and _is_cut_short(grid, end - 1):
        end -= 1
    texts = _first_cells(grid, range(end, grid.height))
    double_spaced = gaps[: end - 1].all()
    even = grid.sep is not None and len(set(grid.lengths[max(0, end - 3) : end])) == 1
    for i, text in enumerate(texts, end):
        bare = even and grid.lengths[i] == 1 and grid.lengths[end - 1] > 2
        if bare or (gaps[i - 1] and not double_spaced) or _FOOTNOTE.match(text):
            notes.append(f"Left out the text under the table: {listed(texts[i - end :])}.")
            return grid.rows(np.s_[:i])
    return grid


def _is_cut_short(grid: Grid, i: int) -> bool:
    return bool(grid.lengths[i] < grid.lengths[i - 1] or ":" in grid.labels(i)[0])


def _guess_header(grid: Grid, notes: list[str]) -> bool | str:
    if grid.framed or grid.height == 1:
        return grid.framed or bool(grid.is_text[0, 1:].any())
    first, body = grid.labels(0), grid.rows(np.s_[1:])
    count = int(grid.lengths[0] - grid.places[0])
    longer = grid.sep is not None and np.mean(body.lengths == grid.lengths[0] + 1) > 0.5
    one_short = bool(longer and body.filled[:, count].any())
    cells, role = listed(first[:count], 4), "the names of the columns"
    judgement = _FirstRow(grid, body, one_short).verdict()
    verdict = settled(judgement, "header", grid.line(0), cells, role, notes)
    heads = f"{in_quotes(first[0])} heads the first column of numbers, use "
    short = Note(heads, {"header": "short"})
    if not (verdict and one_short):
        if verdict and longer and first[0] and not heads_labels(first[0]):
            notes.append(
                Note("The rows end in a blank cell that the header lacks. If ", short, ".")
            )
        return verdict
    # R quotes the names of its rows, and numbers the lines of a list.
    numbered = counts_up(body.numbers(np.s_[:, 0])) and body.text_columns[1]
    if heads_units(first[0]) and not (numbered or body.holds_numbers_as_text(0)):
        raise refusal(
            f"the rows have one cell more than the header on {grid.line(0)}. If the labels "
            f"contain {in_quotes(grid.sep)}, put them in quotes; if ",
            short,
            "; if the last column has no name, ",
            {"header": True},
        )
    return "short"


class _FirstRow:
    """Whether a first row is the header. Each rule gives a verdict, or leaves it to the next."""

    def __init__(self, grid: Grid, body: Grid, one_short: bool) -> None:
        self.grid, self.body, self.one_short = grid, body, one_short
        self.cells = cells = grid.labels(0)
        #: For the corner, and above each column of text: whether the cell occurs again below.
        self.recurs = [
            bool(name) and name in body.labels(np.s_[:, j])
            for j, name in enumerate(cells)
            if j == 0 or body.text_columns[j]
        ]
        self.over_values = ~body.text_columns & (body.is_value.any(axis=0) | grid.filled[0])
        self.over_values[0] = False
        self.words = [cells[j] for j in np.flatnonzero(self.over_values & grid.is_text[0])]
        #: What would name the types, with and without the blanks.
        self.edge = [
            cells[j] for j in np.flatnonzero(self.over_values) if not names_total(cells[j])
        ]
        self.names = list(filter(None, self.edge))
        self.distinct = len(set(self.names)) == len(self.names) >= len(self.edge) - 1

    def verdict(self) -> EdgeVerdict:
        return (
            self._all_text_and_one_short()
            or self._above_text_alone()
            or self._words_above_values()
            or self._part_of_a_matrix()
            or self._corner_of_a_header()
            or self._corner_against_labels()
            or self._by_its_cells()
        )

    def _all_text_and_one_short(self) -> EdgeVerdict | None:
        all_text = self.grid.is_text[0].sum() == self.grid.filled[0].sum() > 1
        return (True, "") if self.one_short and all_text else None

    def _above_text_alone(self) -> EdgeVerdict | None:
        """A list of units and their types."""
        if self.over_values.any():
            return None
        headed = any(map(heads_labels, self.cells)) or head_a_pair(*self.cells[:2])
        if headed and not self.recurs[0]:
            return True, ""
        return (False, "") if any(self.recurs) else (True, "none of its cells occurs again")

    def _words_above_values(self) -> EdgeVerdict | None:
        # An "n" is a heading, and no mark for absent, above a column that has no marks.
        unmarked = np.flatnonzero(self.over_values & ~(self.body.kinds == MARK).any(axis=0))
        counted = any(map(heads_counts, [*self.words, *(self.cells[j] for j in unmarked)]))
        mostly_words = len(self.words) > self.grid.filled[0, self.over_values].sum() / 2
        return (True, "") if counted or mostly_words else None

    def _part_of_a_matrix(self) -> EdgeVerdict | None:
        return (False, "") if is_symmetric(self.grid) or draw_on_one_set(self.grid) else None

    def _corner_of_a_header(self) -> EdgeVerdict | None:
        """Numbered types follow a corner that heads the labels, is missing or is blank."""
        corner = self.cells[0]
        if heads_labels(corner) and not self.recurs[0]:
            return True, "" if rises(self.names) else f"it starts with {in_quotes(corner)}"
        if self.distinct and self.one_short and self.grid.kinds[0, 0] == NUMBER:
            return True, "it has one cell fewer than the rows"
        above_labels = not corner and self.body.filled[:, 0].all()
        return (True, "") if self.distinct and len(self.names) > 1 and above_labels else None

    def _corner_against_labels(self) -> EdgeVerdict | None:
        """A word above numbered units is a heading, and "Pit 1" above "Pit 2" is a unit."""
        if not self.grid.is_text[0, 0]:
            return None
        corner, edge = self.cells[0], self.edge
        shapes = list(map(shape_of, self.body.labels(np.s_[:_SAMPLE_LABELS, 0])))
        above_numbers = shapes.count("0") > _MOSTLY_NUMBERED * len(shapes)
        if self.distinct and self.names == edge and above_numbers:
            return True, f"it starts with {in_quotes(corner)}, above numbers"
        in_series = shapes.count(shape_of(corner)) > len(shapes) / 2
        if any(self.recurs) or (in_series and re.search("[0A]", shape_of(corner))):
            numbered = len(edge) > 2 and rises(edge)
            return False, f"{in_quotes(corner)} is like the labels below it" if numbered else ""
        return None

    def _by_its_cells(self) -> EdgeVerdict:
        if self.words:
            return (True, "it holds text") if self.distinct and len(self.words) > 1 else (None, "")
        corner = self.cells[:1] if self.grid.kinds[0, 0] == NUMBER else []
        below = self.body.numbers(np.s_[:_SAMPLE_ROWS, self.over_values])
        return judge_numbers(corner + self.edge, below)


def _with_names(grid: Grid, short: bool, guessed: bool, notes: list[str]) -> Grid:
    names = grid.typed(0)
    body = grid.rows(np.s_[1:])
    if not grid.framed and grid.is_text[0].sum() > 1:
        again = (body.codes == grid.codes[0]).all(axis=1)
        if again.any():
            notes.append(
                f"The header occurs again on {body.line(int(again.argmax()))}; it was left out "
                "there, and all the rows were read as one table."
            )
            body = body.rows(~again)
    if short:
        if names[-1].strip():
            raise ValueError('header="short" needs a header with one cell fewer than the rows')
        names = ["", *names[:-1]]
    if grid.sep is not None:
        beyond = body.filled[:, grid.places >= grid.lengths[0] + short].any(axis=1)
        if beyond.any() and (guessed or beyond.mean() <= 0.5):
            _refuse_length(body, int(beyond.argmax()), int(grid.lengths[0]) + short)
    return replace(body, names=tuple(names))


def _without_subheadings(grid: Grid, options: ReadOptions, notes: list[str]) -> Grid:
    """A row under the header may give the scale of each column, or only head the labels."""
    if grid.height < 3 or grid.exported:
        return grid
    corner, *cells = grid.labels(0)
    if not all(map(_SUBHEADING.fullmatch, filter(None, cells))):
        return grid
    # It may be a unit that has no finds, or the first line of a list.
    heads = not corner or (names_identifier(corner) and grid.heading(0))
    worded = grid.is_text[0, 1:].any() and (
        names_identifier(corner) or _SUBHEADING.fullmatch(corner)
    )
    listing = (grid.filled[0] & grid.text_columns)[1:].any()
    if not (heads or worded) or listing or {corner, grid.line(0)} & {*(options.drop_rows or ())}:
        return grid
    names = list(grid.names or ())
    if len(set(cells)) > 1:
        for j, scale in enumerate((cell.strip("()[]") for cell in cells), 1):
            if scale.strip("-: ") and not heads_counts(scale):
                names[j] = f"{grid.heading(j) or grid.heading(j - 1)} ({scale})"
    names[0] = corner if not any(cells) else names[0]
    notes.append(f"Read {grid.line(0)} as part of the header.")
    return replace(grid.rows(np.s_[1:]), names=tuple(names))


def _check_lengths(grid: Grid, notes: list[str]) -> None:
    """A line with a cell too many or too few may have its values under the wrong types."""
    if grid.sep is None:
        return
    with_values = grid.filled.sum(axis=1) > 1
    if not with_values.any() or (grid.height > 3 and counts_up(grid.lengths)):
        return
    usual = int(np.bincount(grid.lengths[with_values]).argmax())
    width = int(grid.places[grid.filled.any(axis=0)][-1]) + 1
    uneven = with_values & (grid.lengths != usual)
    if grid.sep == " " and uneven.any():
        _refuse_length(grid, int(uneven.argmax()), usual)
    short = with_values & (grid.lengths < width)
    if short.any():
        more = f" (and {short.sum() - 1:,} more)" if short.sum() > 1 else ""
        notes.append(
            f"There are too few cells on {grid.line(int(short.argmax()))}{more}. Those at the end "
            "were read as blank; check that none is missing further left."
        )


def _refuse_length(grid: Grid, i: int, expected: int) -> None:
    raise refusal(
        f"{grid.line(i)} ({in_quotes(grid.labels(i)[0])}) has {grid.lengths[i]} cells "
        f"where {expected} are expected; put quotes around a cell that contains "
        f"{in_quotes(grid.sep)}, or give the right separator with ",
        {"sep": ...},
    )
