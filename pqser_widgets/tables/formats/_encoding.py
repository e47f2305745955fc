"""From bytes to text."""

from __future__ import annotations

import codecs
import re

from ..._text import Doubt, Note, in_quotes, refusal

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
# What other code pages look like through Windows-1252: runs of accents, symbols inside words.
_SYMBOL = r"[\ufffd\x81-\x9f¡-©«¬®¯±³µ¶¸¹¼-¿†‡ˆ‰‹›˜™ƒ‚„ŒŽŸšžðþÐÞý]"
_GARBLED = re.compile(
    rf"[^\x00-\x7f\xa0]{{3}}|[A-Za-z]{_SYMBOL}|{_SYMBOL}[A-Za-z]|Ã[^\x00-\x7f]|\ufffd"
)
#: The encodings of other scripts, each with the letters that make up 70% of a text in it.
_RUSSIAN = "оеаинтсрвлк"
_SCRIPTS = {"cp932": "", "euc-jp": "", "cp1251": _RUSSIAN, "koi8-r": _RUSSIAN, "cp866": _RUSSIAN}
_SCRIPTS["cp1253"] = "αάοόεέιίτνσςρκ"
_LEAST_FIT, _SAMPLE = 0.55, 200_000


def decoded(content: bytes | str, encoding: str | None, notes: list[str]) -> str:
    if isinstance(content, bytes):
        encoding = encoding or _marked(content)
        content = _decode(content, encoding) if encoding else _guess(content, notes)
    text = content.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text or len(_CONTROL.findall(text[:4096])) > 20:
        line = len(re.findall(r"\r\n?|\n", _CONTROL.split(text, 1)[0])) + 1
        raise refusal(
            f"this is neither text nor a workbook (line {line} has a control character); save "
            "the table as .xlsx or CSV and read that, or give ",
            {"encoding": ...},
            " if it is text",
        )
    return text


def _marked(content: bytes) -> str | None:
    for marks, encoding in _MARKS.items():
        if content.startswith(marks):
            return encoding
    even, odd = content[:400:2], content[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 3 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise refusal(
            f"line {line} is not {encoding} text; save the file again as UTF-8, or give its "
            "encoding, such as ",
            {"encoding": "cp1252"},
        ) from None


def _guess(content: bytes, notes: list[str]) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * stray:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        notes.append(f"The file is UTF-8 but for a few characters, the first on line {line}.")
        return text
    text = content.decode("cp1252", "replace")
    if not (odd := _GARBLED.search(text)):
        return text
    name = "Windows-1252"
    if b"\n" not in content and re.search(rb"[\x80-\x9f]", content):
        name, text = "Mac Roman", content.decode("mac_roman")
    before = re.split(r"[\t\r\n,;]", text[max(0, odd.start() - 20) : odd.start()])[-1]
    after = re.split(r"[\t\r\n,;]", text[odd.start() : odd.end() + 20])[0]
    read = f"The file does not say its encoding and was read as {name}. "
    way_out = f"If {in_quotes(before + after)} is misspelled, save it as UTF-8 or give the encoding"
    script = max(_SCRIPTS, key=lambda encoding: _fit(content[:_SAMPLE], encoding))
    if _fit(content[:_SAMPLE], script) > _LEAST_FIT and re.search(r"[^\x00-\x7f]{3}", text):
        notes.append(Doubt(read, way_out, ", which seems to be ", {"encoding": script}, "."))
    else:
        notes.append(Note(read, way_out, ", such as ", {"encoding": "cp1250"}, "."))
    return text


def _fit(content: bytes, encoding: str) -> float:
    """How like ordinary words the letters beyond ASCII are in this encoding, from 0 to about 1."""
    letters = re.findall(r"[^\x00-\x7f]", content.decode(encoding, "replace")[:-1])
    if not letters or letters.count("\ufffd") > len(letters) / 100:
        return 0.0
    if common := _SCRIPTS[encoding]:
        # Capitals count less: KOI8 and Windows-1251 have their cases the other way round.
        return (
            sum((x in common) + 0.6 * (x in common.upper()) for x in letters) / len(letters) / 0.7
        )
    # Kana and the everyday kanji come first in EUC, and half-width kana have a lead byte below.
    return sum(b"\xa1" <= x.encode("euc-jp", "replace") < b"\xd0" for x in letters) / len(letters)
