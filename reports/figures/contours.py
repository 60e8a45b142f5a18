"""Bands and labelled lines of equal level, in colours that darken steadily and so survive grey printing."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.transforms import Affine2D, Bbox, Transform
from numpy.typing import ArrayLike

from calc.decibels import Array
from reports.figures.furniture import MM_PER_INCH, Paper

STEP_DB = 5
SWATCH_MM = 7
MOST_BANDS = 8
LINE_PT = 0.4
CROWDED_PER_MM = 0.3
"""With more millimetres of line than this to the square millimetre, as among houses, the lines are drawn finer."""
LABEL_RADIUS_MM, SHORTEST_LABELLED_MM, SAME_LABEL_MM = 1.6, 12, 60
# As on the maps in the browser: from quiet to loud, ever darker.
COLOURS = ("#fcfde6", "#fbf1b4", "#fbd989", "#f9b868", "#f3925a", "#e26c5b", "#c44e68", "#9b3a72")


def band_edges(grids: Sequence[Array]) -> list[int]:
    """Multiples of 5 dB that suit all of these grids, so that their maps can be compared."""
    finite = [grid[np.isfinite(grid)] for grid in grids]
    ranges = np.array(
        [np.percentile(values, (3, 99)) for values in finite if values.size] or [np.array((40.0, 70.0))]
    )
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


def _colours(edges: list[int]) -> Array:
    """One for each band, and one each for what lies below and above them all."""
    return LinearSegmentedColormap.from_list("levels", COLOURS)(np.linspace(0, 0.92, len(edges) + 1))


def draw_contours(axes: Axes, x: ArrayLike, y: ArrayLike, levels: Array, edges: list[int]) -> None:
    values = np.ma.masked_invalid(_spread(np.where(np.isfinite(levels), levels, np.nan)))
    axes.contourf(x, y, values, [-1000, *edges, 1000], colors=_colours(edges), zorder=1)
    if crossed := [edge for edge in edges if values.min() < edge < values.max()]:
        lines = axes.contour(x, y, values, crossed, colors="#4a2b12", linewidths=LINE_PT, zorder=2)
        to_mm = axes.transData + Affine2D().scale(MM_PER_INCH / axes.figure.dpi)
        pieces = [
            (edge, shapely.LineString(to_mm.transform(piece)))
            for edge, own in zip(crossed, lines.allsegs, strict=True)
            for piece in own
            if len(piece) > 1
        ]
        view = Bbox(to_mm.transform(axes.viewLim.get_points()))
        if sum(line.length for _, line in pieces) > CROWDED_PER_MM * view.width * view.height:
            lines.set_linewidth(LINE_PT / 4)
        known = (np.asarray(x), np.asarray(y), levels)
        if places := _label_places(pieces, view, to_mm.inverted(), known):
            axes.clabel(
                lines, fmt="%d", fontsize=6.5, inline_spacing=2, colors="black", zorder=5, manual=places
            )


def _label_places(
    pieces: list[tuple[int, shapely.LineString]],
    view: Bbox,
    to_data: Transform,
    known: tuple[Array, Array, Array],
) -> list[Array]:
    """Places where a label is in the open, beside no other line's level, and apart from the rest. Long lines first."""
    x, y, levels = known
    around = LABEL_RADIUS_MM * np.array([(i, j) for i in range(-2, 3) for j in range(-2, 3)]) / 2
    inside = view.padded(-1.5 * LABEL_RADIUS_MM)
    taken: list[tuple[int, Array]] = []
    for edge, line in sorted(pieces, key=lambda piece: -piece[1].length):
        if line.length < SHORTEST_LABELLED_MM:
            break
        along = np.arange(2 * LABEL_RADIUS_MM, line.length - 2 * LABEL_RADIUS_MM, LABEL_RADIUS_MM)
        along = along[np.argsort(np.abs(along - line.length / 2), kind="stable")]
        points = shapely.get_coordinates(shapely.line_interpolate_point(line, along))
        probes = to_data.transform((points[:, None] + around).reshape(-1, 2))
        column, row = (
            np.interp(probes[:, n], axis, np.arange(len(axis))).round().astype(int)
            for n, axis in enumerate((x, y))
        )
        clear = (np.abs(levels[row, column] - edge) < 1.5 * STEP_DB).reshape(len(points), -1).all(axis=1)
        for point in points[clear]:
            if inside.contains(*point) and all(
                math.dist(point, other) > (SAME_LABEL_MM if level == edge else 3 * LABEL_RADIUS_MM)
                for level, other in taken
            ):
                taken.append((edge, point))
    return [to_data.transform(point) for _, point in taken]


def colour_key(paper: Paper, left_mm: float, bottom_mm: float, edges: list[int], name: str) -> None:
    for index, colour in enumerate(_colours(edges)):
        paper.box(left_mm + index * SWATCH_MM, bottom_mm, SWATCH_MM, 3, colour)
    for index, edge in enumerate(edges, 1):
        paper.text(left_mm + index * SWATCH_MM, bottom_mm - 2, str(edge))
    paper.text(left_mm + (len(edges) + 1) * SWATCH_MM + 2, bottom_mm + 1.5, f"{name}（dB）", 7.5, "left")
