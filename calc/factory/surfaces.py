"""Surfaces as parallel strips, each of which the kernel integrates as a line.

The strips of one surface form one polyline, whose steps from strip to strip have no weight.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely
from numpy.typing import ArrayLike

from calc.decibels import Array
from calc.propagation.laws import Law
from calc.propagation.radiators import Radiator

if TYPE_CHECKING:
    from calc.schema.site import Site

WIDEST_STRIP_M = 2.0
STRIPS_PER_DISTANCE = 4
"""A strip is at most a quarter as wide as the distance to the nearest receiver, which keeps the sum within 0.05 dB."""
FEWEST_STRIPS, MOST_STRIPS = 4, 200


def _strip_count(extent_m: float, plan: shapely.Geometry, low: float, high: float, site: "Site") -> int:
    distances = [math.inf]
    if site.receivers:
        xyz = np.array([receiver.position for receiver in site.receivers])
        rise = xyz[:, 2] - np.clip(xyz[:, 2], low, high)
        distances.append(np.hypot(shapely.distance(plan, shapely.points(xyz[:, :2])), rise).min())
    width = min(max(min(distances) / STRIPS_PER_DISTANCE, 1e-3), WIDEST_STRIP_M)
    return min(max(math.ceil(extent_m / width), FEWEST_STRIPS), MOST_STRIPS)


def upright(foot: ArrayLike, height_m: float, law: Law, site: "Site") -> Radiator:
    """A wall that stands on a line of (x, y, z)."""
    line = np.asarray(foot, dtype=float)
    plan = shapely.LineString(line[:, :2])
    count = _strip_count(height_m, plan, line[:, 2].min(), line[:, 2].max() + height_m, site)
    rises = (np.arange(count) + 0.5) * height_m / count
    steps = np.diff(line, axis=0)
    level_share = np.hypot(*steps[:, :2].T) / np.maximum(np.linalg.norm(steps, axis=1), 1e-9)
    weights = np.tile([*level_share * height_m / count, 0.0], count)
    return Radiator.line([line + np.array([0, 0, rise]) for rise in rises], law, weights[:-1])


def level(outline: Sequence[Sequence[float]], elevation_m: float, law: Law, site: "Site") -> Radiator:
    """A horizontal polygon, in strips along its longest side."""
    polygon = shapely.Polygon(outline)
    corners = np.array(polygon.exterior.coords)
    sides = np.diff(corners, axis=0)
    along = sides[np.argmax(np.hypot(*sides.T).round(6))]
    along /= np.hypot(*along)
    across = np.array([-along[1], along[0]])
    reach, offsets = (corners - corners[0]) @ along, (corners - corners[0]) @ across
    count = _strip_count(np.ptp(offsets), polygon, elevation_m, elevation_m, site)
    # Strips break at every corner, so that each lies in one trapezium and its middle line gives its exact area.
    breaks = np.unique(
        np.concatenate([np.linspace(offsets.min(), offsets.max(), count + 1), offsets[:MOST_STRIPS]]).round(6)
    )
    vertices, weights = list[Array](), list[float]()
    for middle, width in zip((breaks[:-1] + breaks[1:]) / 2, np.diff(breaks), strict=True):
        ends = [corners[0] + middle * across + end * along for end in (reach.min() - 1, reach.max() + 1)]
        for piece in shapely.get_parts(polygon.intersection(shapely.LineString(ends))):
            if piece.length > 0:
                vertices += [np.append(piece.coords[index], elevation_m) for index in (0, -1)]
                weights += [width, 0.0]
    return Radiator.line(vertices, law, np.array(weights[:-1]))
