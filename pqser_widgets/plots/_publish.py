"""A figure as a file for a journal: of a set width, in colour or greys, with text that is text."""

from __future__ import annotations

import base64
import html
import io
import logging
from collections.abc import Callable
from typing import Any, Final

import matplotlib as mpl
import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..kernel._validate import as_choice
from ._matrix_labels import names_on
from ._names import font_files_for, on_missing_letters
from ._style import any_glyphs

#: Makes a figure, given its width in inches and whether it is to be in greys.
FigureMaker = Callable[[float, bool], Figure]

#: In inches. These fit A4 and US Letter with the usual margins, and a caption underneath.
WIDTHS = {"page": 170 / 25.4, "column": 83 / 25.4}
PAGE_HEIGHT = 235 / 25.4
NARROW = 5.0  #: a figure less wide than this is laid out for a column

_LOG = logging.getLogger("pqser_widgets")
_DPI = 600  # what journals ask of line art
# Matplotlib's defaults are Type 3 fonts, which publishers refuse, and outlines in place of text.
_TEXT_AS_TEXT = {"pdf.fonttype": 42, "svg.fonttype": "none"}
_FONT_SETTINGS: Final = ("font.family", "font.sans-serif", "font.serif")


def publication(
    drawing: FigureMaker,
    suffix: str,
    *,
    width: str = "page",
    greys: bool = False,
    warn: Callable[[str], object] = _LOG.warning,
) -> bytes:
    """The file of ``drawing``, as "png", "svg" or "pdf", in one of the `WIDTHS`.

    ``warn`` is told what to do if some letters cannot be drawn.
    """
    as_choice(suffix, "format", ("png", "svg", "pdf"))
    as_choice(width, "width", tuple(WIDTHS))
    # A notebook's dark style must not reach the paper, but only its font may have the letters.
    fonts: dict[Any, Any] = {name: mpl.rcParams[name] for name in _FONT_SETTINGS}
    file = io.BytesIO()
    with matplotlib.style.context(["default", fonts | _TEXT_AS_TEXT]), any_glyphs():
        figure = drawing(WIDTHS[width], bool(greys))
        figure.savefig(file, format=suffix, dpi=_DPI)
        if suffix == "svg":  # whose reader has fonts of its own for any letters that are missing
            return _with_fonts(file.getvalue())
        if advice := on_missing_letters(_texts_of(figure)):
            warn(advice)
    return file.getvalue()


def log_missing_letters(drawn: Artist) -> None:
    """Say what to do if no font has some letters. Matplotlib only says that each is missing."""
    if advice := on_missing_letters(_texts_of(drawn)):
        _LOG.warning(advice)


def _texts_of(drawn: Artist) -> list[str]:
    texts = [text.get_text() for text in drawn.findobj(Text) if text.get_visible()]
    # Ticks have no text until they are drawn.
    return texts + [name for axis in drawn.findobj(Axis) for name in names_on(axis)]


def _with_fonts(svg: bytes) -> bytes:
    """``svg`` with the letters that it uses embedded, so that it looks the same everywhere."""
    text = svg.decode()
    letters = html.unescape(text)
    rules = "".join(_font_rule(path, letters) for path in font_files_for([letters]))
    return text.replace("</style>", f"{rules}</style>", 1).encode()


def _font_rule(path: str, letters: str) -> str:
    from fontTools import subset, ttLib  # slow to import

    font = ttLib.TTFont(path, fontNumber=0)
    family = font["name"].getDebugName(1)
    options = subset.Options()
    options.drop_tables += ["FFTM", "MATH"]  # fontTools would warn that it cannot cut them down
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=letters)
    subsetter.subset(font)
    file = io.BytesIO()
    font.save(file)
    source = f"url(data:font/ttf;base64,{base64.b64encode(file.getvalue()).decode()})"
    return f'@font-face{{font-family:"{html.escape(family)}";src:{source}}}'
