"""What a click in the panel's plots does: it sets ``tau`` just past a gap or an eigenvalue."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._text import shortened
from ...kernel._types import Floats
from .._shared._plots import eigenvalue_name, number
from ._drawing import plot_boxes
from ._report import NodeReport

_NARROWEST = 4  # pixels; of the gaps that share so little room, the widest answers
_ROUNDING = 1e-13  # as a share of the numbers compared: what the sort's own figure may differ by


class Target(NamedTuple):
    """A strip of a plot that answers the pointer."""

    box: list[float]  #: left, top, width and height, as shares of the figure
    tau: float | None  #: None where a click does nothing
    words: str


def targets_of(report: NodeReport, width: float, height: float) -> list[Target]:
    """For a figure of this size in pixels. There are none at a node that no tau can change."""
    if report.treatment in ("small", "apart", "weak"):
        return []
    vector_box, values_box = plot_boxes(width, height)

    def strip(box: tuple[float, ...], start: float, stop: float) -> list[float]:
        left, bottom, across, up = box
        pixels = left + start * across, height - bottom - up, (stop - start) * across, up
        return np.round(np.divide(pixels, [width, height] * 2), 4).tolist()  # type: ignore[no-any-return]

    targets, gaps, n = [], abs(np.diff(report.vector)), len(report.vector)
    strips = min(len(gaps), max(1, int(vector_box[2] / _NARROWEST)))
    for run in np.array_split(np.arange(len(gaps)), strips):
        k = int(run[gaps[run].argmax()])
        tau = just_past(gaps[k], gaps, _ROUNDING)
        one, other = (shortened(name, 16) for name in report.names[k : k + 2])
        gap = number(gaps[k]) if gaps[k] > _ROUNDING else "0, but for rounding"
        box = strip(vector_box, (run[0] + 0.5) / n, (run[-1] + 1.5) / n)
        targets.append(Target(box, tau, _words(f"{one} to {other}: {gap}", tau)))

    above, count = report.values - report.values[1], len(report.values)
    for k in range(count):
        box = strip(values_box, k / count, (k + 1) / count)
        if k < 2:
            targets.append(Target(box, None, "tau is measured from λ₂: click a later eigenvalue"))
        else:
            tau = just_past(above[k], above, _ROUNDING * report.values[-1])
            difference = f"{eigenvalue_name(k + 1)} − λ₂ = {number(above[k])}"
            targets.append(Target(box, tau, _words(difference, tau)))
    return targets


def just_past(value: float, others: Floats, rounding: float) -> float:
    """The shortest number, of two digits or more, between ``value`` and the next of ``others``."""
    least = max(value + rounding, 1e-300)
    limit = others[others > least + rounding].min(initial=np.inf)
    for digits in range(2, 16):
        exponent = math.floor(math.log10(least)) + 1 - digits
        if (tau := float(f"{math.floor(least / 10.0**exponent) + 1}e{exponent}")) < limit:
            return tau
    return float(least)


def _words(what: str, tau: float) -> str:
    return f"{what}\nClick for tau = {number(tau, 6)}"
