"""Steering a direction by angles: along a line, round a circle, or over a sphere."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...eigenspace._arrangement import Uncountable, plane_normals, sector_edges
from ...eigenspace._space import Eigenspace
from ...engine._directions import SAME_POINT, as_cloud
from ...kernel._types import Bools, Floats, Ints

_MOST_POINTS = 150  # more give more sectors or cells than a picture could show
_MOST_WALLS = 720


class Subspace:
    """What the mouse can reach of an eigenspace: all of it, or above 3 dimensions a plane."""

    def __init__(self, space: Eigenspace, frame: Floats, plane: tuple[int, int] | None) -> None:
        self.space = space
        self.frame = frame  #: orthonormal rows that span that part
        self.plane = plane  #: the columns of the basis that they are, if they are two of many
        self.dimension = len(frame)
        self.points: Floats = space.cloud.points @ frame.T

    @classmethod
    def of(cls, space: Eigenspace, plane: tuple[int, int] = (0, 1)) -> Subspace:
        d = space.multiplicity
        if d <= 3:
            return cls(space, np.eye(d), None)
        return cls(space, np.equal.outer(plane, np.arange(d)).astype(float), plane)

    @classmethod
    def starting_at(cls, space: Eigenspace, direction: Floats) -> tuple[Subspace, Floats]:
        """A first subspace, and the direction nearest to this one that it can reach."""
        if space.multiplicity == 1:  # so that the order reads from left to right
            return cls(space, direction[None], None), direction
        subspace = cls.of(space)
        return subspace, subspace.at(*subspace.angles(direction)) if subspace.plane else direction

    def through(self, direction: Floats) -> Subspace:
        """This plane, tilted just enough to hold the unit vector ``direction``."""
        flat = self.frame @ direction
        if np.linalg.norm(flat @ self.frame - direction) < 1e-12:
            return self
        angle = np.arctan2(flat[1], flat[0])
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        return Subspace(self.space, turn @ np.array([direction, turn[:, 1] @ self.frame]), None)

    def angles(self, direction: Floats) -> tuple[float, float]:
        """In degrees: the angle from 0 to 360, and on a sphere the tilt from −90 to 90."""
        x, y, z = np.append(self.frame @ direction, [0, 0])[:3]
        if self.dimension < 3:
            return float(np.degrees(np.arctan2(y, x)) % 360), 0.0
        return float(np.degrees(np.arctan2(x, z)) % 360), float(
            np.degrees(np.arcsin(y.clip(-1, 1)))
        )

    def at(self, angle: float, tilt: float) -> Floats:
        """The direction with these `angles`."""
        a, t = np.radians([angle, tilt])
        if self.dimension == 1:
            return np.asarray(np.copysign(1.0, np.cos(a)) * self.frame[0])
        if self.dimension == 2:
            return np.asarray(np.array([np.cos(a), np.sin(a)]) @ self.frame)
        return np.array([np.cos(t) * np.sin(a), np.sin(t), np.cos(t) * np.cos(a)])

    @property
    def scaled_points(self) -> Floats:
        """With the farthest at distance 1."""
        return np.asarray(self.points / np.linalg.norm(self.points, axis=1).max())

    @property
    def title(self) -> str:
        """Of the picture in which the direction moves."""
        if self.dimension == 1:
            return "The Fiedler vector: entries across, rank upwards"
        if self.dimension == 3:
            return "Directions: one order in each cell" if len(self.drawn_walls) else "Directions"
        d = self.space.multiplicity
        where = "The eigenspace" if d == 2 else f"One plane of the {d:,} dimensions"
        if self.walls is None:
            return f"{where}: sectors not drawn"
        return f"{where}: {len(self.walls):,} sectors"

    @property
    def drawn_walls(self) -> Floats:
        """The `walls`, or none if they are unknown or would fill the picture."""
        walls = self.walls
        return np.empty(0) if walls is None or len(walls) > _MOST_WALLS else walls

    @cached_property
    def walls(self) -> Floats | None:
        """Where the order changes, if that is known: angles, or the normals of great circles."""
        if self.dimension == 1 or len(self.points) > _MOST_POINTS:
            return None
        error = self.space.error
        try:
            if self.dimension == 3:
                return plane_normals(self.points, error)[0]
            # In a plane of a larger space, points that differ may be seen at one place.
            seen = as_cloud(self.points, SAME_POINT * float(abs(self.points).max())).points
            edges = sector_edges(seen, error)
        except Uncountable:
            return None
        return np.append(edges, edges + np.pi)

    def cell(self, direction: Floats, order: Ints) -> Floats:
        """The outline of the directions on the sphere that give the same order."""
        steps = np.diff(self.space.cloud.points[self.space.cloud.place[order]], axis=0)
        across = np.linalg.svd(direction[None])[2][1:]
        corners = np.vstack([across, -across]) + 1e-3 * direction  # nearly a hemisphere
        # Few of the planes bound the cell, so each round cuts with the one that cuts deepest.
        while (cuts := _cutting(heights := corners @ steps.T)).any():
            deepest = heights.min(axis=0, where=cuts, initial=0).argmin()
            corners = _clipped(corners, heights[:, deepest])
            cuts[deepest] = False
            steps = steps[cuts]
        corners /= np.linalg.norm(corners, axis=1, keepdims=True)
        share = np.linspace(0, 1, 16)[:, None]
        edges = corners[:, None] * (1 - share) + np.roll(corners, -1, axis=0)[:, None] * share
        return np.asarray(edges / np.linalg.norm(edges, axis=2, keepdims=True)).reshape(-1, 3)


def _cutting(heights: Floats) -> Bools:
    """Which planes, a column each, have corners on both sides."""
    return np.asarray((heights < 0).any(axis=0) & (heights > 0).any(axis=0))


def _clipped(corners: Floats, height: Floats) -> Floats:
    """The part of a convex polygon where the height is not negative."""
    kept = []
    for p, q, a, b in zip(
        corners, np.roll(corners, -1, 0), height, np.roll(height, -1), strict=True
    ):
        if a >= 0:
            kept.append(p)
        if a * b < 0:
            kept.append(p + (q - p) * a / (a - b))
    return np.array(kept)
