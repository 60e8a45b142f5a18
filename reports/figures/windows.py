"""Which part of the ground a plan shows."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from calc import Site
from calc.results import GridResult
from reports.figures.furniture import Point, Window
from reports.figures.plan import BELOW_MM, KEY_MM, LEFT_MM, RIGHT_MM, TOP_MM

SMALLEST_CELL_MM = 1.0


def around(points: Sequence[Sequence[float]], sites: Sequence[Site]) -> Window:
    """A window on these points and the sites' sources. Of a long road or track, it takes in the nearest part."""
    shown = [tuple(point[:2]) for point in points] + [
        corner for site in sites for corner in site.boundary or ()
    ]
    outlines = [
        [vertex[:2] for vertex in line] for site in sites for s in site.sources for line in s.outlines()
    ]
    shown = shown or [tuple(vertex) for line in outlines for vertex in line] or [(0.0, 0.0)]
    core = shapely.MultiPoint(shown)
    reach = max(_diagonal(core.bounds) * 4, 150)
    for line in outlines:
        shape = shapely.LineString(line) if len(line) > 1 else shapely.Point(line[0])
        shown += line if _diagonal(shape.bounds) <= reach else shapely.shortest_line(core, shape).coords  # type: ignore[arg-type]
    return padded(shapely.MultiPoint(shown).bounds)


def _diagonal(window: Window) -> float:
    return math.hypot(window[2] - window[0], window[3] - window[1])


def padded(window: Window) -> Window:
    """With a margin, and neither a sliver nor taller than it is wide."""
    west, south, east, north = window
    margin = max(_diagonal(window) * 0.07, 8)
    width, height = east - west + 2 * margin, north - south + 2 * margin
    width, height = max(width, height * 1.2), max(height, width * 0.35)
    x, y = (west + east) / 2, (south + north) / 2
    return x - width / 2, y - height / 2, x + width / 2, y + height / 2


def sheets(grid: GridResult, box_mm: Point) -> list[Window]:
    """One window on the whole grid or, for a corridor too long to read on one page, several at one scale."""
    x, y, known = np.array(grid.x), np.array(grid.y), np.isfinite(grid.levels)
    room_mm = box_mm[0] - LEFT_MM - RIGHT_MM, box_mm[1] - TOP_MM - BELOW_MM - KEY_MM
    length = max(np.ptp(x), np.ptp(y))
    narrow = length > 3 * min(np.ptp(x), np.ptp(y)) or known.mean() < 0.35
    # Never at a larger scale than 1:2,500, however fine the grid.
    m_per_mm = max((x[1] - x[0]) / SMALLEST_CELL_MM, 2.5)
    across, up = (
        math.ceil(np.ptp(axis) / (room * m_per_mm) - 0.2) or 1
        for axis, room in zip((x, y), room_mm, strict=True)
    )
    xs, ys = (
        np.linspace(x[0], x[-1], (across if narrow else 1) + 1),
        np.linspace(y[0], y[-1], (up if narrow else 1) + 1),
    )
    windows = [
        (xs[i], ys[j], xs[i + 1], ys[j + 1]) for i in range(len(xs) - 1) for j in reversed(range(len(ys) - 1))
    ]
    return [w for w in windows if known[np.ix_((y >= w[1]) & (y <= w[3]), (x >= w[0]) & (x <= w[2]))].any()]


def strips(positions: np.ndarray, longest_m: float = 1000) -> list[Window]:
    """Windows along the longer side of the points, each short enough to show single houses."""
    along = positions[:, np.ptp(positions, axis=0).argmax()]
    count = int(np.ptp(along) // longest_m) + 1
    parts = np.minimum((along - along.min()) / max(np.ptp(along), 1) * count, count - 1).astype(int)
    return [
        padded((*positions[parts == part].min(axis=0), *positions[parts == part].max(axis=0)))
        for part in np.unique(parts)
    ]
