import numpy as np

WIDE_GRID = {"name": "平面", "bounds": [2, 2, 401, 401], "spacing": 1, "height": 1}


def free_field(grid):
    """70 dB at 1 m from the origin, at the source's own height."""
    return 70 - 20 * np.log10(np.hypot(*np.meshgrid(grid.x, grid.y)))
