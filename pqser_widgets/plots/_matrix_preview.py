"""A quick picture of a matrix, for viewers that have no kernel.

A live user never sees it, yet waits for it. Matplotlib takes seconds to lay out a few hundred
names, so this paints the pixels itself.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib import font_manager
from matplotlib.colors import to_rgb
from PIL import Image, ImageDraw, ImageFont

from .._text import shortened
from ..kernel._types import Floats, Ints
from ..seriation._phases import Phases
from ._matrix_data import OrderedMatrix, Tile, most_conflicts
from ._matrix_labels import MAX_NAMED
from ._phase_runs import phase_numbers, phase_runs
from ._style import PALETTE, ink_on, phase_colors, similarity_colors

# Lengths are in pixels.
_PAD = 8
_TITLE = 24
_BAND = 16
_CONFLICT_BARS = 50
_LEAST_PITCH = 9  # between two names
_INK = "#1f2328"


def preview(
    matrices: list[OrderedMatrix], phases: Phases | None, selection: Ints, title: str = ""
) -> bytes:
    """The matrices side by side, as a PNG file. A ``title`` replaces the reordered one's own."""
    longest_bar = most_conflicts(matrices)
    panes = [
        _pane(matrix, phases, selection, longest_bar, "" if matrix.given else title)
        for matrix in matrices
    ]
    picture = Image.new("RGB", (sum(pane.width for pane in panes), panes[0].height), "white")
    for k, pane in enumerate(panes):
        picture.paste(pane, (k * panes[0].width, 0))
    file = io.BytesIO()
    picture.save(file, "png", compress_level=3)
    return file.getvalue()


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    path = str(font_manager.findfont("DejaVu Sans"))
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


def _pane(
    matrix: OrderedMatrix, phases: Phases | None, selection: Ints, longest_bar: int, title: str
) -> Image.Image:
    entries, tile = matrix.entries, matrix.tile(matrix.whole)
    n, m = entries.values.shape
    height = _side(n, tile.level.shape[0])
    width = _side(m, tile.level.shape[1])
    if matrix.style == "battleship":
        width = max(round(1.4 * width), 440)
    centres = (matrix.edges[1:] + matrix.edges[:-1]) / 2 / matrix.edges[-1]
    rows = _names(entries.row_labels[matrix.rows], (np.arange(n) + 0.5) / n, height, "r")
    columns = _names(entries.column_labels[matrix.columns], centres, width, "l")
    columns = columns.transpose(Image.Transpose.ROTATE_90)

    left = _PAD + rows.width + _BAND * (phases is not None)
    top = _TITLE + columns.height
    right, bottom = left + width, top + height
    title, caption = title or matrix.title, _caption(matrix, tile, longest_bar)
    words = round(max(_font(13).getlength(title), _font(10).getlength(caption)))
    end = max(right + _CONFLICT_BARS * matrix.conflicts, left + words)
    image = Image.new("RGB", (end + _PAD, bottom + _TITLE), "white")
    image.paste(rows, (_PAD, top))
    image.paste(columns, (left, _TITLE))
    image.paste(_entries(matrix, tile, width, height), (left, top))
    draw = ImageDraw.Draw(image, "RGBA")
    draw.rectangle((left - 1, top - 1, right, bottom), outline=PALETTE["grey"])
    draw.text((left, 4), title, _INK, _font(13))
    draw.text((left, bottom + 5), caption, _INK, _font(10))

    def fill(x0: float, x1: float, start: float, stop: float, color: str) -> None:
        y0, y1 = (top + round(row * height / n) for row in (start, stop))
        draw.rectangle((x0, y0, x1, max(y0, y1 - 1)), color)

    for start, stop in matrix.runs(selection):
        fill(left, right - 1, start, stop, f"{PALETTE['orange']}4d")
    if longest_bar:
        step = tile.step[0]
        for k, count in enumerate(matrix.row_conflicts(tile)):
            if count:
                end = right + 4 + (_CONFLICT_BARS - 4) * count / longest_bar
                fill(right + 4, end, k * step, min((k + 1) * step, n), PALETTE["red"])
    if phases is not None:
        runs = phase_runs(phase_numbers(phases, n)[matrix.rows])
        colors, unbroken = phase_colors(len(phases.groups)), runs.unbroken
        for start, stop, number in zip(*runs, strict=True):
            fill(left - _BAND, left - 2, start, stop, colors[number - 1])
            if unbroken and (stop - start) * height / n >= _LEAST_PITCH:
                middle = left - _BAND / 2, top + (start + stop) / 2 * height / n
                draw.text(middle, str(number), ink_on(colors[number - 1]), _font(10), "mm")
        for row in runs.boundaries(n) if unbroken else ():
            fill(left, right - 1, row, row, _INK)
    return image


def _side(count: int, marks: int) -> int:
    """The length of a side: a whole number of pixels for each mark, and room for any names."""
    if count <= MAX_NAMED:
        return count * int(np.clip(300 // count, _LEAST_PITCH, 28))
    return marks * -(-400 // marks)


def _names(labels: Sequence[object], centres: Floats, length: int, side: str) -> Image.Image:
    """A column of names, at shares ``centres`` of its ``length``, flush to ``side``: "l" or "r"."""
    if len(labels) > MAX_NAMED:
        return Image.new("L", (1, length), "white")
    pitch = length * np.diff(centres).min(initial=1)
    font = _font(int(np.clip(pitch, _LEAST_PITCH, 12)))
    names = [shortened(label, 24) for label in labels]
    width = round(max(map(font.getlength, names))) + 5
    image = Image.new("L", (width, length), "white")
    draw = ImageDraw.Draw(image)
    for name, centre in zip(names, centres, strict=True):
        draw.text((width - 4 if side == "r" else 4, centre * length), name, _INK, font, f"{side}m")
    return image


def _entries(matrix: OrderedMatrix, tile: Tile, width: int, height: int) -> Image.Image:
    # For each row and each column of pixels: the mark that it crosses, and how far from its middle.
    marks_down, marks_across = tile.level.shape
    edges = matrix.edges if matrix.style == "battleship" else np.arange(marks_across + 1.0)
    i, off_y, mark_height = _crossings(np.arange(marks_down + 1.0), height)
    j, off_x, mark_width = _crossings(edges, width)

    def cover(share_across: Floats | float, share_down: Floats | float) -> Floats:
        """How much of each pixel a centred bar covers. None is thinner than a pixel."""
        across = np.maximum(share_across * mark_width, 1) / 2 + 0.5 - off_x
        down = np.maximum(share_down * mark_height[:, None], 1) / 2 + 0.5 - off_y[:, None]
        return np.asarray(np.clip(across, 0, 1) * np.clip(down, 0, 1))

    level = tile.level[np.ix_(i, j)]
    filled = 0.84 if mark_height[0] >= 5 else 1.0  # a gap between small marks would be most of them
    image = Image.new("RGB", (width, height), "white")
    if matrix.style == "heatmap":
        shades = Image.fromarray(similarity_colors()(tile.level, bytes=True)[np.ix_(i, j)])
        image.paste(shades, mask=shades)
    else:
        across = level if matrix.style == "battleship" else level * filled
        _paint(image, PALETTE["blue"], cover(across, filled))
    if tile.excess is not None:
        excess = tile.excess[np.ix_(i, j)]
        side = 0.26 + 0.44 * np.sqrt(excess)
        _paint(image, PALETTE["red"], cover(side, side) if filled < 1 else 0.15 + 0.85 * excess)
    return image


def _crossings(edges: Floats, pixels: int) -> tuple[Ints, Floats, Floats]:
    """Per pixel along a side: its mark, its distance from that mark's middle, and that's length."""
    edges = edges * pixels / edges[-1]
    places = np.arange(pixels) + 0.5
    mark = np.searchsorted(edges, places) - 1
    return mark, abs(places - (edges[mark] + edges[mark + 1]) / 2), np.diff(edges)[mark]


def _paint(image: Image.Image, color: str, opacity: Floats) -> None:
    mask = Image.fromarray((255 * np.nan_to_num(opacity)).astype(np.uint8))
    image.paste(tuple(round(255 * part) for part in to_rgb(color)), mask=mask)


def _caption(matrix: OrderedMatrix, tile: Tile, longest_bar: int) -> str:
    entries = matrix.entries
    marks = {
        "spy": "marks: not zero",
        "battleship": "bars: shares of the row",
        "heatmap": "{}: {:.3g} (pale) to {:.3g}".format(entries.legend, *entries.scale),
    }
    parts = [marks[matrix.style]]
    if tile.step != (1, 1):
        parts.append("a mark covers {:,} × {:,} cells".format(*tile.step))
    if longest_bar:
        parts.append(f"conflicts: up to {longest_bar:,}")
    return "; ".join(parts)
