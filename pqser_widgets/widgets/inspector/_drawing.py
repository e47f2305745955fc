"""The inspector's picture for a saved notebook. On the screen its scripts draw the same."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ...engine._groups import inverse
from ...kernel._types import Floats, Ints
from ...plots._interface import PALETTE, plain, png
from .._shared._canvas import blank_figure, house_style, place
from ._angles import Subspace
from ._charts import draw_charts
from ._inspected import Inspected
from ._orders import Experiment
from ._scene import NAMED_ROWS, Scene
from ._sorting import sorting_along

_BLUE, _ORANGE, _GREY = PALETTE["blue"], PALETTE["orange"], PALETTE["grey"]
_WIDTH, _HEIGHT, _CHARTS, _SIDE, _MATRIX = 880, 530, 180, 280, 220  # pixels
_LIMIT = 1.05  # of the Axes round a circle of radius 1
_REACH = 0.78  # of the farthest point
_FEW_POINTS = 24  # with more, lines to their projections would hide the rest
_LETTER = np.array([7.0, 12.0]) * 2 * _LIMIT / _SIDE  # about the room that one takes


def picture(
    block: Inspected, experiment: Experiment, subspace: Subspace, direction: Floats, order: Ints
) -> bytes:
    """The eigenspace, the matrix and the charts under the headline, as a PNG file."""
    with house_style():
        figure = blank_figure(_WIDTH, _HEIGHT)
        figure.text(0.5, 0.965, block.headline(experiment), ha="center", va="center", size=12)
        draw_charts(figure, block, experiment, _WIDTH, _CHARTS)
        draw_space(figure, subspace, block.scene, direction, order)
        _draw_matrix(figure.add_axes((0, 0, 1, 1)), block.scene, order)
        return png(figure)


def draw_space(
    figure: Figure, subspace: Subspace, scene: Scene, direction: Floats, order: Ints
) -> None:
    """The units as points, and the direction among them."""
    points, heading = subspace.scaled_points * _REACH, subspace.frame @ direction
    inside = not sorting_along(subspace.space, direction).on_boundary
    ax = _add_square(figure, 0 if subspace.dimension == 3 else 140, subspace.title)
    if subspace.dimension == 1:
        # A line has no room for names, so each unit is lifted by its rank.
        ranks = inverse(np.argsort(points[:, 0])) - (len(points) // 2 - 0.5)
        points = np.column_stack([points, 1.9 * ranks / len(points)])
        heading = np.append(heading, 0)
    elif subspace.dimension == 2:
        _draw_sectors(ax, subspace.drawn_walls, heading, inside)
    else:
        _draw_sphere(ax, subspace, direction, order if inside else None)
        ax = _add_square(figure, _SIDE + 10, "Units, from the side")
        north = subspace.at(*np.add(subspace.angles(direction), (0, 90)))
        points, heading = 1.1 * points @ np.array([direction, north]).T, np.array([1.0, 0.0])
    _draw_units(ax, points, scene, heading)
    _name_units(ax, points, scene.captions, heading)


def _add_square(figure: Figure, left: float, title: str) -> Axes:
    ax = figure.add_axes((0, 0, 1, 1), xlim=(-_LIMIT, _LIMIT), ylim=(-_LIMIT, _LIMIT))
    place(ax, left + 10, _CHARTS + 10, _SIDE, _SIDE)
    ax.set_axis_off()
    ax.set_title(title, y=1)
    return ax


def _draw_units(ax: Axes, points: Floats, scene: Scene, heading: Floats) -> None:
    feet = np.outer(points @ heading, heading)
    size = float(np.clip(30 / np.sqrt(len(points)), 2, 7))
    ax.add_collection(LineCollection(list(points[scene.links]), colors=_BLUE, alpha=0.3, lw=1))
    if len(points) <= _FEW_POINTS:
        drops = list(np.stack([points, feet], axis=1))
        ax.add_collection(LineCollection(drops, colors=_GREY, lw=0.7, linestyles=":"))
    arrow = {"arrowstyle": "-|>", "color": _ORANGE, "lw": 2, "mutation_scale": 16}
    ax.annotate("", tuple(heading), tuple(-heading), arrowprops=arrow)
    ax.plot(*feet.T, "o", color="black", markersize=size / 2, markeredgewidth=0, zorder=4)
    ax.plot(*points.T, "o", color=_BLUE, markersize=size, markeredgewidth=0, zorder=5)


def _name_units(ax: Axes, points: Floats, captions: list[str], heading: Floats) -> None:
    """Name each point, from the outermost in, where that covers no name, point or arrow."""
    centres = [*points, *np.linspace(-heading, heading, 40)]
    halves = [_LETTER[[0, 0]] / 2] * len(points) + [_LETTER[[0, 0]] / 8] * 40
    for k in np.argsort(-np.hypot(*points.T))[: len(captions)]:
        half = _LETTER * (len(captions[k]), 1) / 2
        sides = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
        for side in sides[np.argsort(-sides @ points[k])]:
            centre = points[k] + side * (half + 0.8 * _LETTER[0])
            covers = (abs(np.array(centres) - centre) < np.array(halves) + half).all(axis=1)
            if not covers.any() and (abs(centre) + half < 1.15).all():
                x, y = centre
                ax.text(x, y, plain(captions[k]), ha="center", va="center", size=7.5, zorder=6)
                centres.append(centre)
                halves.append(half)
                break


def _draw_sectors(ax: Axes, walls: Floats, heading: Floats, inside: bool) -> None:
    ax.add_patch(Circle((0, 0), 1, fill=False, edgecolor=_GREY))
    if not len(walls):
        return
    ends = np.append(walls[1:], walls[0] + 2 * np.pi)
    current = np.argmin((np.arctan2(heading[1], heading[0]) - walls) % (2 * np.pi))
    shaded: list[tuple[Any, str, float]] = [(np.s_[::2], _GREY, 0.14), ([current], _ORANGE, 0.35)]
    for chosen, color, alpha in shaded[: 1 + inside]:
        angles = np.linspace(walls[chosen], ends[chosen], 24, axis=1)
        arcs = np.stack([np.cos(angles), np.sin(angles)], axis=2)
        wedges = list(np.pad(arcs, [(0, 0), (0, 1), (0, 0)]))
        ax.add_collection(PolyCollection(wedges, facecolors=color, alpha=alpha, lw=0))


def _draw_sphere(ax: Axes, subspace: Subspace, direction: Floats, order: Ints | None) -> None:
    side = -1 if direction[-1] < 0 else 1  # seen from there, so that the direction is in view
    view = np.array([side, 1, side])
    ax.add_patch(Circle((0, 0), 1, facecolor=to_rgba(_GREY, 0.08), edgecolor=_GREY))
    if len(subspace.drawn_walls):
        normals = subspace.drawn_walls * view
        bearing = np.arctan2(normals[:, 1], normals[:, 0])
        rim = np.column_stack([-np.sin(bearing), np.cos(bearing), np.zeros(len(normals))])
        front = np.cross(normals, rim)  # the point of each great circle nearest to the eye
        turn = np.linspace(0, np.pi, 33)[:, None]
        halves = rim[:, None, :2] * np.cos(turn) + front[:, None, :2] * np.sin(turn)
        width = float(np.clip(5 / np.sqrt(len(normals)), 0.1, 0.9)) ** 1.5
        ax.add_collection(LineCollection(list(halves), colors=_GREY, lw=width))
    if order is not None:  # a direction on a boundary has no cell
        outline = subspace.cell(direction, order) * view
        behind = outline[:, 2] < 0
        outline[behind] /= np.hypot(*outline[behind, :2].T)[:, None]
        ax.add_collection(PolyCollection([outline[:, :2]], facecolors=_ORANGE, alpha=0.5, lw=0))
    # Hollow, because a cell is often smaller than the ring.
    tip = (direction * view)[:2]
    ax.plot(*tip, "o", markersize=14, color=_ORANGE, markerfacecolor="none", markeredgewidth=2.5)


def _draw_matrix(ax: Axes, scene: Scene, order: Ints) -> None:
    place(ax, _WIDTH - _MATRIX - 14, _CHARTS + 10 + _SIDE - _MATRIX, _MATRIX, _MATRIX)
    ax.set_title("Similarity, reordered", y=1)
    scene.thumbnails.of(order).draw(ax)
    if (n := len(order)) <= NAMED_ROWS:
        for row, unit in enumerate(order):
            label = plain(scene.labels[unit], 10)
            ax.text(-0.02 * n, row + 0.5, label, ha="right", va="center", size=8.5 - n / 10)
