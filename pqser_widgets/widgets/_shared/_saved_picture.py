"""The picture that a notebook saves in a widget's place."""

from __future__ import annotations

import io
from functools import cache

import matplotlib
from PIL import Image, ImageDraw, ImageFont

#: Without it, readers would click on the picture and wonder.
CAPTION = "A saved picture. Run the cell for the live widget."
_BAND, _INSET = 22, 6  # pixels
_PAPER, _INK = "#fdf0d5", "#1f2328"


@cache
def _font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans.ttf", 12)


def captioned(png: bytes) -> bytes:
    """The PNG file under a band which says that it is only a picture."""
    with Image.open(io.BytesIO(png)) as picture:
        width = max(picture.width, int(_font().getlength(CAPTION)) + 2 * _INSET)
        whole = Image.new("RGB", (width, picture.height + _BAND), "white")
        opaque = picture.convert("RGBA")
        whole.paste(opaque, (0, _BAND), opaque)
    draw = ImageDraw.Draw(whole)
    draw.rectangle((0, 0, width, _BAND - 1), _PAPER)
    draw.text((_INSET, _BAND // 2), CAPTION, _INK, _font(), "lm")
    file = io.BytesIO()
    whole.save(file, "png", compress_level=3)
    return file.getvalue()
