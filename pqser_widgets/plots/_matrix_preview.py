"""A quick picture of a matrix, for viewers that have no kernel.

A live user never sees it, yet waits for it. Matplotlib takes seconds to lay out a few hundred
names, so this paints the pixels itself.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image, ImageDraw, ImageFont

from ..kernel._types import Floats, Ints
from ._coloring import Coloring
from ._matrix_data import MatrixLook, OrderedMatrix, Tile, most_conflicts
from ._matrix_labels import MAX_NAMED
from ._names import distinct_names, font_files_for
from ._style import PALETTE, ink_on

# Lengths are in pixels.
_PAD = 8
_TITLE = 24
_BAND = 16
_CONFLICT_BARS = 50
_LEAST_PITCH = 9  # between two names
_INK = "#1f2328"


def preview(matrices: list[OrderedMatrix], look: MatrixLook, title: str = "") -> bytes:
    """The matrices side by side, as a PNG file. A ``title`` replaces the reordered one's own."""
    longest_bar = most_conflicts(matrices)
    panes = [_pane(matrix, look, longest_bar, "" if matrix.given else title) for matrix in matrices]
    width, height = sum(pane.width for pane in panes), panes[0].height
    key = None if look.coloring is None else _key(look.coloring, width)
    picture = Image.new("RGB", (width, height + (key.height if key else 0)), "white")
    if key:
        picture.paste(key, (0, height))
    for k, pane in enumerate(panes):
        picture.paste(pane, (k * panes[0].width, 0))
    file = io.BytesIO()
    picture.save(file, "png", compress_level=3)
    return file.getvalue()


def _font(size: int, texts: Sequence[str] = ()) -> ImageFont.FreeTypeFont:
    """Pillow writes a line in one font, so a font with the rarer letters comes first."""
    return _font_file(font_files_for(texts)[:2][-1], size)


@cache
def _font_file(path: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


def _pane(matrix: OrderedMatrix, look: MatrixLook, longest_bar: int, title: str) -> Image.Image:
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

    left = _PAD + rows.width + _BAND * len(look.bands)
    top = _TITLE + columns.height
    right, bottom = left + width, top + height
    title, caption = title or matrix.title, _caption(matrix, tile, look, longest_bar)
    words = round(max(_font(13).getlength(title), _font(10).getlength(caption)))
    end = max(right + _CONFLICT_BARS * matrix.conflicts, left + words)
    image = Image.new("RGB", (end + _PAD, bottom + _TITLE), "white")
    image.paste(rows, (_PAD, top))
    image.paste(columns, (left, _TITLE))
    image.paste(_entries(matrix, tile, look, width, height), (left, top))
    draw = ImageDraw.Draw(image, "RGBA")
    draw.rectangle((left - 1, top - 1, right, bottom), outline=PALETTE["grey"])
    draw.text((left, 4), title, _INK, _font(13))
    draw.text((left, bottom + 5), caption, _INK, _font(10))

    def fill(x0: float, x1: float, start: float, stop: float, color: str) -> None:
        y0, y1 = (top + round(row * height / n) for row in (start, stop))
        draw.rectangle((x0, y0, x1, max(y0, y1 - 1)), color)

    for start, stop in matrix.runs(np.asarray(look.selection, np.intp)):
        fill(left, right - 1, start, stop, f"{PALETTE['orange']}4d")
    if longest_bar:
        step = tile.step[0]
        for k, count in enumerate(matrix.row_conflicts(tile)):
            if count:
                end = right + 4 + (_CONFLICT_BARS - 4) * count / longest_bar
                fill(right + 4, end, k * step, min((k + 1) * step, n), PALETTE["red"])
    for k, coloring in enumerate(look.bands):
        runs, palette, edge = coloring.runs(matrix.rows), coloring.palette, left - _BAND * k
        numbered = coloring.kind == "phases" and runs.unbroken
        for start, stop, code in zip(*runs, strict=True):
            fill(edge - _BAND, edge - 2, start, stop, palette[code])
            if numbered and (stop - start) * height / n >= _LEAST_PITCH:
                middle = edge - _BAND / 2, top + (start + stop) / 2 * height / n
                draw.text(middle, str(code), ink_on(palette[code]), _font(10), "mm")
        for row in runs.boundaries(n) if numbered and not entries.square else ():
            fill(left, right - 1, row, row, _INK)
    return image


def _key(coloring: Coloring, width: int) -> Image.Image:
    """What a column's colours mean, on as many lines as that takes."""
    entries = [(coloring.title, "white"), *((n, coloring.palette[k]) for n, k in coloring.key)]
    font = _font(11, [name for name, _ in entries])
    image = Image.new("RGB", (width, _BAND * len(entries)), "white")
    draw, x, y = ImageDraw.Draw(image), 0.0, 0
    for name, color in entries:
        length = _BAND + font.getlength(name) + _PAD
        x, y = (0, y + _BAND) if x and x + length > width else (x, y)
        draw.rectangle((x + 3, y + 2, x + 12, y + 11), color)
        draw.text((x + _BAND, y), name, _INK, font)
        x += length
    return image.crop((0, 0, width, y + _BAND))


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
    names = distinct_names(labels, 24)
    font = _font(int(np.clip(pitch, _LEAST_PITCH, 12)), names)
    width = round(max(map(font.getlength, names))) + 5
    image = Image.new("L", (width, length), "white")
    draw = ImageDraw.Draw(image)
    for name, centre in zip(names, centres, strict=True):
        draw.text((width - 4 if side == "r" else 4, centre * length), name, _INK, font, f"{side}m")
    return image


def _entries(
    matrix: OrderedMatrix, tile: Tile, look: MatrixLook, width: int, height: int
) -> Image.Image:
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
        colors = matrix.entries.scale.colors(look.cmap)
        shades = Image.fromarray(colors(tile.level, bytes=True)[np.ix_(i, j)])
        image.paste(shades, mask=shades)
    elif matrix.style == "battleship":
        _paint(image, PALETTE["blue"], cover(level, filled))
    else:
        _paint(image, PALETTE["blue"], level * cover(filled, filled))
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


def _caption(matrix: OrderedMatrix, tile: Tile, look: MatrixLook, longest_bar: int) -> str:
    entries, scale = matrix.entries, matrix.entries.scale
    lowest = "" if look.cmap else " (red)" if scale.is_signed else " (pale)"
    marks = {
        "spy": "marks: not zero",
        "battleship": "bars: shares of the row",
        "heatmap": f"{entries.legend}: {scale.low:.3g}{lowest} to {scale.high:.3g}",
    }
    parts = [marks[matrix.style]]
    if tile.step != (1, 1):
        parts.append("a mark covers {:,} × {:,} cells".format(*tile.step))
    if longest_bar:
        parts.append(f"conflicts: up to {longest_bar:,}")
    return "; ".join(parts)
