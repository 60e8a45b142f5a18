"""Lines of equal level on a grid."""

import math

import numpy as np

from calc.decibels import Array
from calc.results import GridResult


def contour_levels(grid: GridResult, step: float = 5) -> list[float]:
    """The multiples of `step` that the grid's levels span."""
    levels = np.asarray(grid.levels, dtype=float)
    if not np.isfinite(levels).any():
        return []
    lowest, highest = math.ceil(np.nanmin(levels) / step), math.floor(np.nanmax(levels) / step)
    return [float(round(count * step, 6)) for count in range(lowest, highest + 1)]


def contour_lines(grid: GridResult, step: float = 5) -> dict[float, list[Array]]:
    """Polylines of (x, y) by level. They stop where the grid has no level."""
    import contourpy

    if len(grid.x) < 2 or len(grid.y) < 2:
        return {}
    generator = contourpy.contour_generator(
        grid.x, grid.y, np.ma.masked_invalid(grid.levels), line_type="Separate"
    )
    lines = {
        level: [np.asarray(line) for line in generator.lines(level)] for level in contour_levels(grid, step)
    }
    return {level: found for level, found in lines.items() if found}
