"""The marks of a tree's `TreeLayout`, on an Axes."""

from __future__ import annotations

import math
import textwrap
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from ..kernel._nodes import KINDS, LEAF, M, P, Q
from ..kernel._tree import flat
from ..kernel._types import Floats, Ints
from ._coloring import NO_VALUE
from ._names import SMALLEST_PRINT, families_for, plain_names
from ._style import PALETTE, ink_on, plain
from ._tree_layout import TreeLayout
from ._tree_options import TreeLook, kinds_colored_by_phase, leaf_names
from ._tree_phases import SEVERAL, UNPLACED, Sections, TreePhases

LONGEST_LABEL = 28
_MARKERS = {P: "o", Q: "s", M: "D", LEAF: "^"}
_MEANINGS = {P: "P: any order", Q: "Q: as shown or reversed", M: "M: undecided", LEAF: "unit"}
_LETTER = 0.62  # about how wide a letter is, in font sizes
_GREY = PALETTE["grey"]


class TreeDrawing:
    """Making one draws the tree. Lengths that must not stretch with the figure are in points.

    Captions are tick labels, which a user can restyle. If the drawing is ``final`` they are plain
    texts, which cost much less.
    """

    def __init__(self, ax: Axes, layout: TreeLayout, look: TreeLook, final: bool = False) -> None:
        self.ax, self.layout, self.look, self.final = ax, layout, look, final
        self._labels: list[Text] = []
        self._second_line = 0.0  # how far staggered captions are lowered
        self.nodes, self.font_size = layout.nodes, look.font_size
        self.phase_colors = layout.phases.coloring.colors if layout.phases else []
        self._smallest = min(self.font_size, SMALLEST_PRINT)
        self._above = self._below = 0.5 * self.font_size
        side, margin = self.font_size / layout.slot, 1.3 * self.font_size / layout.row
        ax.set(xlim=(-side, layout.length + side), ylim=(-margin, layout.top + margin))
        ax.set(xticks=[], yticks=[])
        ax.spines[:].set_visible(False)
        ax.grid(False)
        if layout.phases and layout.sections:
            self._phases(layout.phases, layout.sections, -margin)
        self._edges()
        self._shapes()
        if look.coloring is not None:
            self._color_crowded_leaves()
        if look.labels is not False:
            self._captions()

    def margins(self) -> tuple[float, float]:
        """How many points the drawing takes above its Axes, and below them."""
        return self._above, self._below + self._caption_height

    @cached_property
    def _caption_height(self) -> float:
        longest = sorted(self._labels, key=lambda label: len(label.get_text()))[-8:]
        pixels = max((label.get_window_extent().height for label in longest), default=0)
        return 5 + self._second_line + pixels * 72 / self.ax.figure.dpi

    def _color(self, k: int, kind: int) -> str:
        phase = self.layout.phase[k]
        if phase == SEVERAL or KINDS[kind] not in kinds_colored_by_phase(self.look.colors):
            return self.look.colors[KINDS[kind]]
        return self._phase_color(phase)

    def _leaf_colors(self, leaves: Ints) -> list[str]:
        """By the column that the user has chosen."""
        assert self.look.coloring is not None
        palette, units = self.look.coloring.palette, flat(self.layout.tree).frontier
        return [palette[code] for code in self.look.coloring.codes[units[self.nodes.start[leaves]]]]

    def _color_crowded_leaves(self) -> None:
        """A stroke for each leaf that has no mark, or for every few where they share a point."""
        layout = self.layout
        crowded = np.flatnonzero(
            ~layout.drawn[layout.tips] & (self.nodes.kind[layout.tips] == LEAF)
        )
        every = math.ceil(0.4 / layout.slot)
        chosen = crowded[::every]
        strokes = [[(x - 0.5, 0), (x - 0.5 + every, 0)] for x in layout.tip_x[chosen]]
        lines = LineCollection(strokes, colors=self._leaf_colors(layout.tips[chosen]), gid="values")
        lines.set(linewidth=1.1 * self.font_size, antialiased=False, capstyle="butt")
        self.ax.add_collection(lines)

    def _print(self, share: float) -> float:
        """A share of the font's size, but not too small to print."""
        return max(share * self.font_size, self._smallest)

    def _phase_color(self, phase: int) -> str:
        return _GREY if phase == UNPLACED else self.phase_colors[phase]

    def _phases(self, phases: TreePhases, sections: Sections, bottom: float) -> None:
        """A tinted column for each phase, headed by its name, and the supports between them."""
        ax, layout, size = self.ax, self.layout, self._print(0.9)
        widths = np.diff(sections.edges) * layout.slot
        visible = np.flatnonzero((sections.phase != SEVERAL) & (widths >= 1))
        inset = np.minimum(1, widths / 10) / layout.slot
        lefts, rights = sections.edges[:-1] + inset, sections.edges[1:] - inset
        colors = [self._phase_color(phase) for phase in sections.phase[visible]]
        y = layout.lowest_row + (layout.radius + 1.3 * size) / layout.row
        spans = list(zip(lefts[visible], rights[visible], strict=True))
        columns = [[(a, bottom), (a, y), (b, y), (b, bottom)] for a, b in spans]
        chosen = np.zeros(len(visible), bool)
        if (k := self.look.selected) is not None:
            chosen = (layout.left[k] <= lefts[visible]) & (rights[visible] <= layout.right[k])
        tints = [_tint(c, 0.3 if on else 0.13) for c, on in zip(colors, chosen, strict=True)]
        paint: dict[str, Any] = {"facecolors": tints, "edgecolors": "k", "linewidths": 1.0 * chosen}
        ax.add_collection(PolyCollection(columns, zorder=0.3, clip_on=False, **paint))
        headers = LineCollection([[(a, y), (b, y)] for a, b in spans], colors=colors, gid="phase")
        headers.set(linewidth=1.6 * size, capstyle="butt", zorder=2)
        ax.add_collection(headers)
        middle: dict[str, Any] = {"ha": "center", "va": "center_baseline"}
        for i, color in zip(visible, colors, strict=True):
            number = sections.phase[i] + 1
            full = f"{phases.words.phase.capitalize()} {number}"
            names = (full, str(number)) if number else ("Unplaced", "–")
            if name := _fitting(names, size, widths[i]):
                x, ink = (lefts[i] + rights[i]) / 2, ink_on(color)
                ax.text(x, y, name, size=size, weight="bold", c=ink, gid="name", **middle)
        pill = {"boxstyle": "round,pad=0.2,rounding_size=0.6", "fc": "w", "ec": _GREY, "lw": 0.6}
        y, free_from = y + 1.7 * size / layout.row, [-math.inf, -math.inf]
        # Small print, or a second line, is better than leaving a boundary without its support.
        size = max(0.9 * min(widths[1:-1].min(initial=math.inf) / 2.6, size), self._smallest)
        for x, neighbours in zip(sections.edges[1:-1], pairwise(sections.phase), strict=True):
            text = phases.boundary(*neighbours)
            if text and x >= min(free_from):
                line = int(x < free_from[0])
                up = y + line * 1.6 * size / layout.row
                ax.text(x, up, text, size=size, c="k", bbox=pill, gid="support", **middle)
                free_from[line] = x + 2.75 * size / layout.slot

    def _route(self, parent: int, x: float, y: float) -> list[tuple[float, float]]:
        """An edge slants as far as the next row and then drops, so that it crosses no other."""
        layout = self.layout
        straight = self.nodes.kind[parent] == Q and not layout.is_tip[parent]
        bend = layout.y[parent] - 1 + min(0.5, layout.radius / layout.row)
        return [(x if straight else layout.x[parent], layout.y[parent]), (x, bend), (x, y)]

    def _edges(self) -> None:
        layout, parent = self.layout, self.nodes.parent
        wide = layout.drawn[layout.parts]
        lines = [self._route(parent[k], layout.x[k], layout.y[k]) for k in layout.parts[wide]]
        self.ax.add_collection(LineCollection(lines, colors=_GREY, linewidths=0.9, zorder=1))
        # Neighbouring siblings that are too narrow to draw make a run.
        by_parent = np.diff(parent[layout.parts], prepend=-1) != 0
        starts = np.flatnonzero(~wide & (by_parent | np.roll(wide, 1)))
        ends = np.flatnonzero(~wide & (np.roll(by_parent, -1) | np.roll(wide, -1)))
        firsts, lasts = layout.parts[starts], layout.parts[ends]
        runs = list(zip(parent[firsts], layout.left[firsts], layout.right[lasts], strict=True))
        folded = layout.tips[layout.drawn[layout.tips] & (self.nodes.kind[layout.tips] != LEAF)]
        wedges = [(k, layout.x[k] - 0.35, layout.x[k] + 0.35) for k in folded]
        fans = [self._route(k, a, 0) + self._route(k, b, 0)[::-1] for k, a, b in runs + wedges]
        tints = [
            _tint(_GREY, 0.22) if phase == SEVERAL else _tint(self._phase_color(phase), 0.35)
            for phase in layout.phase[[k for k, _, _ in runs + wedges]]
        ]
        self.ax.add_collection(PolyCollection(fans, color=tints, linewidths=0.3, zorder=0.5))
        strips = [[(a, 0), (b, 0)] for _, a, b in runs]
        colors = [_tint(self._color(k, LEAF), 0.6) for k in parent[firsts]]
        thickness = 1.1 * self.font_size
        band = LineCollection(strips, colors=colors, linewidths=thickness, antialiaseds=False)
        self.ax.add_collection(band)
        first, size = self.look.first, self.nodes.stop - self.nodes.start
        for (k, a, b), units in zip(runs, first[lasts] + size[lasts] - first[firsts], strict=True):
            if (b - a) * layout.slot > 20 * self.font_size and layout.phase[k] == SEVERAL:
                style: dict[str, Any] = {"size": self.font_size, "ha": "center", "c": "k"}
                self.ax.text((a + b) / 2, layout.y[k] * 0.4, f"{units:,} units", **style)

    def _uncrowded(self) -> Ints:
        """The nodes to mark. Where rows are lower than a mark, only every few get one."""
        layout, selected = self.layout, self.look.selected
        every = math.ceil(2 * layout.radius / layout.row)
        marked = layout.drawn & ((self.nodes.kind == LEAF) | (self.nodes.depth % every == 0))
        if selected is not None:
            marked[selected] = layout.drawn[selected]
        if np.any(marked != layout.drawn):
            style: dict[str, Any] = {"size": self._print(0.8), "c": _GREY}
            self.ax.annotate(
                "Not every level is drawn", (1, 1), xycoords="axes fraction", ha="right", **style
            )
        return np.flatnonzero(marked)

    def _shapes(self) -> None:
        layout, selected, marked = self.layout, self.look.selected, self._uncrowded()
        widths = np.where(self.nodes.kind == LEAF, 1, layout.right - layout.left) * layout.slot
        for kind, marker in _MARKERS.items():
            ks = marked[self.nodes.kind[marked] == kind]
            largest = 0.9 * self.font_size if kind == LEAF else layout.radius
            radius = np.minimum(largest, 0.42 * widths[ks])
            radius *= {LEAF: 0.8, P: 1, Q: 0.85, M: 0.85}[kind]
            colors = {k: self._color(k, kind) for k in ks}
            fills = [_tint(color, 0.7 if k == selected else 0.28) for k, color in colors.items()]
            rims = ["black" if k == selected else color for k, color in colors.items()]
            if kind == LEAF and self.look.coloring is not None:
                fills = list(map(to_rgb, own := self._leaf_colors(ks)))
                rims = ["black" if k == selected else rim for k, rim in zip(ks, own, strict=True)]
            if kind == Q:
                self._bars(ks, radius, fills, rims)
            else:
                style: dict[str, Any] = {"facecolors": fills, "edgecolors": rims, "linewidths": 1}
                points = layout.x[ks], layout.y[ks], (2 * radius) ** 2
                self.ax.scatter(*points, marker=marker, zorder=3, gid=KINDS[kind], **style)
            for k, size in zip(ks, radius, strict=True):
                if kind != LEAF and 1.1 * size >= SMALLEST_PRINT:
                    style = {"ha": "center", "va": "center_baseline", "weight": "bold", "c": "k"}
                    self.ax.text(layout.x[k], layout.y[k], KINDS[kind], size=1.1 * size, **style)
        if selected is not None and not layout.phases:  # their columns show it
            span = layout.left[selected], layout.right[selected]
            self.ax.axvspan(*span, color=PALETTE["orange"], alpha=0.14, linewidth=0, zorder=0.2)

    def _bars(self, ks: Ints, radius: Floats, fills: list[Any], rims: list[str]) -> None:
        """Q-nodes, as thick lines: a patch's height would change with the figure's."""
        layout = self.layout
        # A line's square cap reaches `radius` past its end, which may be more than a slot allows.
        inset = np.maximum(0, radius / layout.slot - 0.42)[:, None] * [1, -1]
        bars = np.dstack([layout.ends[ks] + inset, np.column_stack([layout.y[ks]] * 2)])
        for paint, thickness in (rims, 2 * radius + 1), (fills, 2 * radius - 1):
            lines = LineCollection(list(bars), colors=paint, linewidths=thickness, snap=False)
            lines.set(capstyle="projecting", gid="Q")
            self.ax.add_collection(lines)

    def _captions(self) -> None:
        """Every tip's caption if they fit; else every few, like the numbers on a ruler."""
        layout, size = self.layout, self.font_size
        names, frontier = leaf_names(layout.tree, self.look.labels), flat(layout.tree).frontier
        least = self._print(0.6)
        if least <= layout.slot < 1.05 * size:
            # Small print is better than leaving out every other name.
            size = max(layout.slot / 1.05, self._smallest)
        crowded = layout.slot < least
        if crowded and layout.sections:
            self._counts(layout.sections)
            return
        every = 2 ** math.ceil(math.log2(1.6 * size / layout.slot)) if crowded else 1
        tips = layout.tips[::every]
        starts, sizes = self.nodes.start[tips], (self.nodes.stop - self.nodes.start)[tips]
        own = plain_names([names[k] if names else frontier[k] for k in starts], LONGEST_LABEL)
        texts = [f"{n:,} units" if n > 1 else name for name, n in zip(own, sizes, strict=True)]
        letters = max(map(len, texts))
        slots_needed = _LETTER * size * (letters + 0.5) / (layout.slot * every)
        # Short captions, such as numbers, take turns on two lines before they stand on end.
        staggered = letters <= 3 and 1 < slots_needed <= 2
        upright = slots_needed > 1 and not staggered
        self._labels = self._write(layout.tip_x[::every], texts, size, 90 * upright, 3 * crowded)
        if staggered:
            self._second_line = 1.1 * size
            for label in self._labels[1::2]:
                label.set_transform(label.get_transform() + self._lowered(self._second_line))

    def _counts(self, sections: Sections) -> None:
        """Every few names mark the way along a sequence, but say nothing of a phase."""
        layout, size = self.layout, self._print(0.8)
        units = np.bincount(sections.of_tip, (self.nodes.stop - self.nodes.start)[layout.tips])
        captions = {}
        for count, (left, right) in zip(units.astype(int), pairwise(sections.edges), strict=True):
            texts = f"{count:,} unit{'s' * int(count != 1)}", str(count)
            if text := _fitting(texts, size, (right - left) * layout.slot):
                captions[(left + right) / 2] = text
        written = list(captions.values())
        if not all(map(str.isdigit, written)):  # bare numbers alone would pass for labels
            self._labels = self._write(np.array(list(captions)), written, size, 0, 0)

    def _write(
        self, places: Floats, texts: list[str], size: float, angle: float, tick: float
    ) -> list[Text]:
        ax, family = self.ax, families_for(texts)
        if not self.final:
            ax.tick_params("x", labelsize=size, length=tick, pad=2)
            ax.set_xticks(places, texts, rotation=angle, family=family)
            return ax.get_xticklabels()
        style: dict[str, Any] = {"size": size, "rotation": angle, "ha": "center", "va": "top"}
        style |= {"transform": ax.get_xaxis_transform() + self._lowered(2), "family": family}
        return [ax.text(x, 0, text, **style) for x, text in zip(places, texts, strict=True)]

    def _lowered(self, points: float) -> ScaledTranslation:
        return ScaledTranslation(0, -points / 72, self.ax.figure.dpi_scale_trans)

    def add_legend(self, title: str) -> None:
        """Add the title and the legend above the tree, and the phases' caveat below it."""
        layout, size = self.layout, self._print(0.85)
        coloring, handles = self.look.coloring, []
        for kind, label in _MEANINGS.items():
            if (kind != M or np.any(self.nodes.kind == M)) and not (kind == LEAF and coloring):
                name = KINDS[kind]
                varies = (
                    layout.phases and kind != Q and name in kinds_colored_by_phase(self.look.colors)
                )
                color = _GREY if varies else self.look.colors[name]
                paint: dict[str, Any] = {"mec": color, "mfc": _tint(color, 0.28), "linestyle": ""}
                handles.append(Line2D([], [], marker=_MARKERS[kind], label=label, **paint))
        if coloring is not None:
            title_of = f"{plain(coloring.title)}: " * bool(coloring.title)
            for text, code in coloring.key + [(NO_VALUE, 0)] * coloring.has_gaps:
                paint = {"color": coloring.palette[code], "linestyle": "", "marker": _MARKERS[LEAF]}
                handles.append(Line2D([], [], label=title_of + plain(text), **paint))
                title_of = ""
        width, labels = layout.slot * layout.length, [str(each.get_label()) for each in handles]
        needs = [size * (3 + 0.5 * len(label)) for label in labels]
        columns = len(handles) if width > sum(needs) else max(2, int(width / max(needs)))
        self.ax.legend(
            handles=handles,
            labels=labels,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            frameon=False,
            prop={"size": size, "family": families_for(labels)},
            borderaxespad=0.1,
            handlelength=1,
            handletextpad=0.4,
            columnspacing=1.2,
        )
        pad = size * (1.4 + 1.5 * math.ceil(len(handles) / columns))
        # With `y` given, Matplotlib does not measure every label to find the title's place.
        self.ax.set_title(title, loc="left", y=1, pad=pad, size=1.1 * self.font_size, weight="bold")
        self._above += pad + 1.1 * self.font_size
        if layout.phases:
            lines = textwrap.wrap(
                f"{layout.phases.key_in_words()} {layout.phases.words.caution}".strip(),
                max(20, int(width / (0.53 * size))),
            )
            pad = size + (self._caption_height if self.final else 0)  # it avoids only tick labels
            self.ax.set_xlabel("\n".join(lines), loc="left", size=size, c="#555555", labelpad=pad)
            self._below += size * (1 + 1.25 * len(lines))


def _fitting(texts: tuple[str, ...], size: float, room: float) -> str | None:
    """The first text that fits."""
    return next((text for text in texts if (len(text) + 0.5) * _LETTER * size <= room), None)


def _tint(color: str, strength: float) -> tuple[float, float, float]:
    """The colour mixed with white. Unlike a transparent one, it hides the edges behind it."""
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(color))
    return red, green, blue
