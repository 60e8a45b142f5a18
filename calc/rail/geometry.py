"""Where points lie from a track."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from calc.decibels import Array
from calc.propagation.kernel.records import NEAREST_M


@dataclass(frozen=True)
class Abeam:
    """The place on a line that is nearest in plan to each point. Distances are NaN on the line itself."""

    origin: Array
    horizontal: Array
    drop: Array
    """How far the point lies below the line."""
    to_end: Array
    """How far the line goes on, in the shorter direction."""

    @property
    def distance(self) -> Array:
        slant = np.hypot(self.horizontal, self.drop)
        return np.where(slant < NEAREST_M, np.nan, slant)


def abeam(line: ArrayLike, points: ArrayLike) -> Abeam:
    vertices, xyz = np.asarray(line, dtype=float), np.asarray(points, dtype=float).reshape(-1, 3)
    chainage = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(vertices[:, :2], axis=0).T))])
    along = shapely.line_locate_point(shapely.LineString(vertices[:, :2]), shapely.points(xyz[:, :2]))
    origin = np.column_stack([np.interp(along, chainage, axis) for axis in vertices.T])
    offset = origin - xyz
    return Abeam(
        origin, np.hypot(offset[:, 0], offset[:, 1]), offset[:, 2], np.minimum(along, chainage[-1] - along)
    )


def turn_deg(line: ArrayLike) -> float:
    """The spread of the line's bearings."""
    steps = np.diff(np.asarray(line, dtype=float)[:, :2], axis=0)
    steps = steps[np.hypot(*steps.T) > 0]
    return float(np.degrees(np.ptp(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])))))
