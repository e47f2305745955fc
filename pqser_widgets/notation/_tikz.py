"""A tree as a TikZ picture that needs no TikZ library, and compiles whatever its labels are."""

from __future__ import annotations

import re
import unicodedata

import numpy as np

from ..kernel._nodes import KINDS, LEAF, Nodes, P, Q

#: TeX cannot measure more than 5.75 m, which a tree of some 600 levels would pass.
MOST_UNITS = 500
_LONGEST_UPRIGHT = 3  # characters; longer labels are turned, to fit under their leaves

_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
}
_LIGATURE = re.compile(r"([-',])(?=\1)")  # -- would be set as a dash, and '' as a quote
#: The letters beyond ASCII that LaTeX sets in its default font encoding.
_ALWAYS_SET = frozenset("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčŁłŒœŘřŠšŽž…")
# pdfLaTeX stops at a letter that no package has declared, and at some, such as ð, outside T1.
_LETTER_MACRO = r"""\def\pqletter#1#2{\ifdefined\Umathchar#1\else
    \ifcsname u8:\detokenize{#1}\endcsname{\fontencoding{T1}\selectfont#1}\else[U+#2]\fi\fi}"""


def tikz(nodes: Nodes, labels: list[str]) -> str:
    """Leaves stand a step apart on one line, and each node over the middle of its children."""
    if len(labels) > MOST_UNITS:
        raise ValueError(
            f"the tree has {len(labels):,} units, and TikZ is written for up to {MOST_UNITS}; "
            'take a part of it with pqtreegetnode, or use the style "dot"'
        )
    children: list[list[int]] = [[] for _ in nodes.kind]
    for k in range(1, len(children)):
        children[nodes.parent[k]].append(k)
    x, y = nodes.start.astype(float), np.zeros(len(children), np.intp)
    inner = np.flatnonzero(nodes.kind != LEAF)
    for k in inner[::-1]:
        x[k], y[k] = (x[children[k][0]] + x[children[k][-1]]) / 2, y[children[k]].max() + 1

    def at(across: float, up: float) -> str:
        return f"({round(across, 3):g},{round(up, 3):g})"

    edges, shapes = [], []
    for k in map(int, inner):
        for child in children[k]:
            # A Q-node is a bar, from which its children hang straight. Other edges bend above the
            # next row, or they could pass behind a sibling and seem to hang from that.
            bend = [at(x[child], y[k] - 0.6)] if y[k] > 1 else []
            path = [at(x[child], y[k])] if nodes.kind[k] == Q else [at(x[k], y[k]), *bend]
            edges.append(rf"\draw {' -- '.join(path)} -- {at(x[child], y[child])};")
        if nodes.kind[k] == Q:
            left, right = x[children[k][0]] - 0.3, x[children[k][-1]] + 0.3
            outline = f"{at(left, y[k] - 0.25)} rectangle {at(right, y[k] + 0.25)}"
        elif nodes.kind[k] == P:
            outline = f"{at(x[k], y[k])} circle[radius=2.6mm]"
        else:
            corners = "+(-3.5mm,0) -- +(0,3.5mm) -- +(3.5mm,0) -- +(0,-3.5mm) -- cycle"
            outline = f"{at(x[k], y[k])} {corners}"
        shapes.append(
            rf"\draw[fill=white] {outline}; \node at {at(x[k], y[k])} {{{KINDS[nodes.kind[k]]}}};"
        )
    upright = max(map(len, labels)) <= _LONGEST_UPRIGHT
    style = "anchor=north, text height=1.6ex" if upright else "rotate=90, anchor=east"
    names = [rf"\node[unit] at ({i},0) {{{_escaped(label)}}};" for i, label in enumerate(labels)]
    macro = [_LETTER_MACRO] if any(r"\pqletter{" in name for name in names) else []
    options = rf"x={7 if upright else 5}mm, y=9mm, font=\small, unit/.style={{{style}}}"
    lines = [rf"\begin{{tikzpicture}}[{options}]", *macro, *edges, *shapes, *names]
    return "\n  ".join(lines) + "\n\\end{tikzpicture}"


def _escaped(label: str) -> str:
    def letter(sign: str) -> str:
        if " " <= sign <= "~" or sign in _ALWAYS_SET:
            return _ESCAPES.get(sign, sign)
        code = f"{ord(sign):04X}"
        readable = sign.isprintable() and sign != "\ufffd"  # which LuaTeX takes for a broken file
        return rf"\pqletter{{{sign}}}{{{code}}}" if readable else f"[U+{code}]"

    return _LIGATURE.sub(r"\1\\kern0pt", "".join(map(letter, unicodedata.normalize("NFC", label))))
