"""Bands and labelled lines of equal level, in colours that darken steadily and so survive grey printing."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap
from numpy.typing import ArrayLike

from calc.decibels import Array

STEP_DB = 5
MOST_BANDS = 8
# As on the maps in the browser: from quiet to loud, ever darker.
COLOURS = ("#fcfde6", "#fbf1b4", "#fbd989", "#f9b868", "#f3925a", "#e26c5b", "#c44e68", "#9b3a72")


def band_edges(grids: Sequence[Array]) -> list[int]:
    """Multiples of 5 dB that suit all of these grids, so that their maps can be compared."""
    finite = [grid[np.isfinite(grid)] for grid in grids]
    ranges = np.array([np.percentile(values, (3, 99)) for values in finite if values.size] or [(40, 70)])
    top = math.floor(ranges[:, 1].max() / STEP_DB) * STEP_DB
    bottom = min(math.ceil(ranges[:, 0].min() / STEP_DB) * STEP_DB, top - STEP_DB)
    return list(range(max(bottom, top - MOST_BANDS * STEP_DB), top + 1, STEP_DB))


def _spread(levels: Array) -> Array:
    """Carry levels one cell into the gaps, so that the bands reach walls and the ground."""
    padded = np.pad(levels, 1, constant_values=np.nan)
    rows, columns = levels.shape
    spread = levels.copy()
    for j, i in ((0, 1), (2, 1), (1, 0), (1, 2), (0, 0), (0, 2), (2, 0), (2, 2)):
        spread = np.where(np.isnan(spread), padded[j : j + rows, i : i + columns], spread)
    return spread


def draw_contours(
    axes: Axes, key: Axes, x: ArrayLike, y: ArrayLike, levels: Array, edges: list[int], name: str
) -> None:
    """Contours on `axes`, and their colours on `key`."""
    colours = LinearSegmentedColormap.from_list("levels", COLOURS)(np.linspace(0, 0.92, len(edges) + 1))
    palette = ListedColormap(colours[1:-1]).with_extremes(under=colours[0], over=colours[-1])
    values = np.ma.masked_invalid(_spread(np.where(np.isfinite(levels), levels, np.nan)))
    norm = BoundaryNorm(edges, palette.N)
    bands = axes.contourf(x, y, values, edges, cmap=palette, norm=norm, extend="both", zorder=1)
    if crossed := [edge for edge in edges if values.min() < edge < values.max()]:
        lines = axes.contour(x, y, values, crossed, colors="#4a2b12", linewidths=0.4, zorder=2)
        axes.clabel(lines, fmt="%d", fontsize=6.5, inline_spacing=2, colors="black", zorder=2)
    axes.figure.colorbar(
        bands, key, orientation="horizontal", drawedges=True, extendrect=True, extendfrac="auto"
    )
    key.tick_params(length=0, pad=2)
    key.text(
        1.03 + 1 / (len(edges) - 1), 0.5, f"{name}（dB）", transform=key.transAxes, va="center", fontsize=7.5
    )
