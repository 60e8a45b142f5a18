"""Vertical sections: a layout's drawing to scale, and contours by distance and height."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D

from calc import Site
from calc.schema.grids import SectionGrid
from calc.tables import Dimension, Drawing, Stroke
from reports.figures.contours import colour_key, draw_contours
from reports.figures.furniture import BACKING, Labels, Paper, Point, frame, legend
from reports.figures.plan import BUILDING, SOURCE_COLOUR, Shading

LEFT_MM, RIGHT_MM, TOP_MM = 13, 3, 3
SOIL = "#e6dfd2"
STROKES: dict[str, dict[str, Any]] = {
    "ground": {"color": "#5c4a2f", "linewidth": 0.9},
    "pavement": {"color": "#333333", "linewidth": 2.4, "solid_capstyle": "butt"},
    "barrier": {"color": "black", "linewidth": 1.8, "solid_capstyle": "butt"},
    "boundary": {"color": "black", "linewidth": 0.6, "linestyle": "-."},
    "guide": {"color": "#666666", "linewidth": 0.6, "linestyle": "--"},
}
MARKS: dict[str, dict[str, Any]] = {
    "source": {"label": "発生源", "marker": "^", "markerfacecolor": SOURCE_COLOUR},
    "receiver": {"label": "予測地点", "marker": "o", "markerfacecolor": "white"},
}
LEGEND = {"barrier": "遮音壁・塀等", "boundary": "敷地境界"}


def _mark(axes: Axes, style: str, points: list[Point]) -> list[Any]:
    if not points:
        return []
    look: dict[str, Any] = {
        "linestyle": "none",
        "markersize": 4.5,
        "markeredgecolor": "black",
        "markeredgewidth": 0.6,
    }
    return list(axes.plot(*zip(*points, strict=True), zorder=6, **look, **MARKS[style]))


def _stroke(axes: Axes, stroke: Stroke) -> None:
    if stroke.style in STROKES:
        axes.plot(*zip(*stroke.points, strict=True), zorder=4, **STROKES[stroke.style])
    else:
        axes.fill(*zip(*stroke.points, strict=True), zorder=3, **BUILDING)


@dataclass(frozen=True)
class SectionDrawing:
    drawing: Drawing
    box_mm: Point
    below_mm = 16

    def _extent(self) -> tuple[float, float, float, float, float]:
        """Left, bottom, right and top in metres, with room for labels, and millimetres to a metre."""
        drawing = self.drawing
        points = [point for stroke in drawing.strokes for point in stroke.points] + [
            m.at for m in drawing.marks
        ]
        points += [end for dimension in drawing.dimensions for end in (dimension.start, dimension.end)]
        (left, bottom), (right, top) = np.min(points, axis=0), np.max(points, axis=0)
        width_mm, height_mm = self.box_mm[0] - LEFT_MM - RIGHT_MM, self.box_mm[1] - TOP_MM - self.below_mm
        scale = min(
            (width_mm - 12) / max(right - left, 1),
            (min(height_mm, width_mm * 0.55) - 16) / max(top - bottom, 1),
        )
        spare = (width_mm / scale - (right - left)) / 2
        return left - spare, bottom - 5 / scale, right + spare, top + 11 / scale, scale

    @property
    def size_mm(self) -> Point:
        _, bottom, _, top, scale = self._extent()
        return self.box_mm[0], (top - bottom) * scale + TOP_MM + self.below_mm

    def draw(self, canvas: Canvas) -> None:
        left, bottom, right, top, scale = self._extent()
        axes = frame(canvas, LEFT_MM, self.below_mm, (right - left) * scale, (top - bottom) * scale)
        axes.set(
            xlim=(left, right), ylim=(bottom, top), xlabel="距離（m）", ylabel="高さ（m）", autoscale_on=False
        )
        for stroke in self.drawing.strokes:
            if stroke.style == "ground":
                x, y = zip(*stroke.points, strict=True)
                axes.fill_between(x, y, bottom, color=SOIL, linewidth=0)
            _stroke(axes, stroke)
        marks, labels = self.drawing.marks, Labels(axes, 6.5)
        handles = [
            h for style in MARKS for h in _mark(axes, style, [m.at for m in marks if m.style == style])
        ]
        labels.avoid(mark.at for mark in marks if mark.style != "label")
        for dimension in self.drawing.dimensions:
            _dimension(axes, labels, dimension, scale)
        for mark in marks:
            if mark.text:
                labels.add(mark.text.ja, mark.at)
        used = {stroke.style for stroke in self.drawing.strokes}
        handles += [
            Line2D([], [], label=label, **STROKES[style]) for style, label in LEGEND.items() if style in used
        ]
        legend(canvas, handles, LEFT_MM, 4.5, 4)


def _dimension(axes: Axes, labels: Labels, dimension: Dimension, mm_per_m: float) -> None:
    (x0, y0), (x1, y1) = dimension.start, dimension.end
    level, length = abs(x1 - x0) >= abs(y1 - y0), math.dist(dimension.start, dimension.end)
    axes.plot(
        [x0, x1],
        [y0, y1],
        color="black",
        linewidth=0.4,
        marker="|" if level else "_",
        markersize=4,
        markeredgewidth=0.4,
        zorder=5,
    )
    text = dimension.text.ja if dimension.text else f"{round(length, 2):g}"
    middle = (x0 + x1) / 2, (y0 + y1) / 2
    if level and length * mm_per_m > len(text) * 1.6:
        axes.text(*middle, text, ha="center", va="center", fontsize=6, bbox=BACKING | {"alpha": 1}, zorder=7)
        labels.avoid([middle])
    else:
        labels.add(text, middle)


@dataclass(frozen=True)
class SectionMap:
    """Heights are drawn to the scale of distances unless the section would be too flat to read.

    `drawing` is that of the layout which made the section, in the same coordinates.
    """

    site: Site
    section: SectionGrid
    shading: Shading
    box_mm: Point
    drawing: Drawing | None = None
    below_mm = 19

    def _frame_mm(self) -> Point:
        grid, width = self.shading.grid, self.box_mm[0] - LEFT_MM - RIGHT_MM
        true = width * (grid.y[-1] - grid.y[0]) / (grid.x[-1] - grid.x[0])
        return width, min(max(true, width * 0.22), width * 0.45)

    @property
    def exaggeration(self) -> float:
        grid, (width, height) = self.shading.grid, self._frame_mm()
        return (height / (grid.y[-1] - grid.y[0])) / (width / (grid.x[-1] - grid.x[0]))

    @property
    def size_mm(self) -> Point:
        return self.box_mm[0], self._frame_mm()[1] + TOP_MM + self.below_mm

    def draw(self, canvas: Canvas) -> None:
        grid = self.shading.grid
        axes = frame(canvas, LEFT_MM, self.below_mm, *self._frame_mm())
        axes.set(xlim=(grid.x[0], grid.x[-1]), ylim=(grid.y[0], grid.y[-1]), autoscale_on=False)
        axes.set(xlabel="距離（m）", ylabel="高さ（m）")
        colour_key(Paper(canvas), LEFT_MM, 4.5, self.shading.edges, self.shading.name)
        draw_contours(axes, grid.x, grid.y, grid.levels, self.shading.edges)
        if grid.ground:
            axes.fill_between(grid.x, grid.ground, grid.y[0], color=SOIL, linewidth=0, zorder=3)
            axes.plot(grid.x, grid.ground, zorder=3, **STROKES["ground"])
        self._obstacles(axes)
        for stroke in self.drawing.strokes if self.drawing else ():
            if stroke.style in ("pavement", "structure", "boundary"):
                _stroke(axes, stroke)
        lines = [line for source in self.site.sources for line in source.outlines()]
        handles = _mark(axes, "source", [point for line in lines for point in self._crossings(line)])
        points = [point for receiver in self.site.receivers for point in self._crossings([receiver.position])]
        legend(canvas, handles + _mark(axes, "receiver", points), self.box_mm[0] - 45, 7.5, 2)

    def _along(self, vertices: Any) -> tuple[Any, Any]:
        """Each vertex's distance along the section, and its offset from it."""
        start, end = np.array(self.section.line)
        (dx, dy), relative = (end - start) / math.dist(start, end), np.array(vertices)[:, :2] - start
        return relative @ (dx, dy) + self.section.start_distance, relative @ (-dy, dx)

    def _crossings(self, line: Any) -> list[Point]:
        distance, offset = self._along(line)
        if len(line) == 1:
            return [(distance[0], line[0][2])] if abs(offset[0]) < 0.5 else []
        crossed = [
            i for i in range(len(line) - 1) if offset[i] * offset[i + 1] <= 0 and offset[i] != offset[i + 1]
        ]
        shares = [(i, offset[i] / (offset[i] - offset[i + 1])) for i in crossed]
        return [
            (
                distance[i] + share * (distance[i + 1] - distance[i]),
                line[i][2] + share * (line[i + 1][2] - line[i][2]),
            )
            for i, share in shares
        ]

    def _ground(self, distance: float) -> float:
        grid = self.shading.grid
        return float(np.interp(distance, grid.x, grid.ground)) if grid.ground else 0.0

    def _obstacles(self, axes: Axes) -> None:
        slabs = [
            (x - deck.width / 2, x + deck.width / 2, top - deck.depth, top)
            for deck in self.site.decks
            for x, top in self._crossings(deck.line)
        ]
        boxes, cut = list(slabs), shapely.LineString(self.section.line)
        for building in self.site.buildings:
            for part in shapely.get_parts(building.polygon().intersection(cut)):
                if part.length:
                    ends = self._along(part.coords)[0]
                    base = min(map(self._ground, ends))
                    boxes.append((ends.min(), ends.max(), base, base + building.height))
        for left, right, bottom, top in boxes:
            axes.fill([left, right, right, left], [bottom, bottom, top, top], zorder=4, **BUILDING)
        for barrier in self.site.barriers:
            # The maps are computed without barriers that shield only some receivers.
            for x, top in [] if barrier.shields else self._crossings(barrier.top):
                under = [
                    deck for left, right, _, deck in slabs if left - 0.5 <= x <= right + 0.5 and deck <= top
                ]
                axes.plot([x, x], [max([self._ground(x), *under]), top], zorder=5, **STROKES["barrier"])
