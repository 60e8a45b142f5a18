"""Plans: where the sources, obstacles and points are, with or without contours."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from calc import Site
from calc.results import GridResult
from reports.figures.contours import colour_key, draw_contours
from reports.figures.furniture import (
    BACKING,
    Labels,
    Paper,
    Point,
    Window,
    frame,
    legend,
    north_arrow,
    scale_bar,
)

LEFT_MM, RIGHT_MM, TOP_MM, BELOW_MM, KEY_MM = 13, 4, 3, 21, 9
LEGEND_ROW_MM = 4.2
MOST_LABELS = 60
SOURCE_COLOUR = "#0b4f9e"
BUILDING: dict[str, Any] = {"facecolor": "#d9d9d9", "edgecolor": "#555555", "linewidth": 0.4}
DECK = {"facecolor": "none", "edgecolor": "#555555", "linewidth": 0.5, "linestyle": "--"}
MARKERS: dict[str, dict[str, Any]] = {
    "予測地点": {"marker": "o", "markerfacecolor": "white"},
    "予測地点（敷地境界）": {"marker": "s", "markerfacecolor": "white"},
    "調査地点": {"marker": "D", "markerfacecolor": "#2e9e6b"},
}


@dataclass(frozen=True)
class Spot:
    """A labelled point; `kind` is a key of MARKERS."""

    kind: str
    label: str
    at: Point


@dataclass(frozen=True)
class Shading:
    """A grid, the edges of its bands and the name of its quantity."""

    grid: GridResult
    edges: list[int]
    name: str


@dataclass(frozen=True)
class Plan:
    """`fills` colours buildings: each legend entry has a patch style and the names of its buildings."""

    sites: Sequence[Site]
    window: Window
    box_mm: Point
    spots: Sequence[Spot] = ()
    shading: Shading | None = None
    name_sources: bool = False
    oriented: bool = True
    sheets: Sequence[Window] = ()
    fills: dict[str, tuple[dict[str, Any], set[str]]] = field(default_factory=dict)

    @property
    def _below_mm(self) -> float:
        return BELOW_MM + KEY_MM * bool(self.shading) + LEGEND_ROW_MM * bool(self.fills)

    @property
    def _mm_per_m(self) -> float:
        west, south, east, north = self.window
        width, height = self.box_mm[0] - LEFT_MM - RIGHT_MM, self.box_mm[1] - TOP_MM - self._below_mm
        return min(width / (east - west), height / (north - south))

    @property
    def size_mm(self) -> Point:
        return self.box_mm[0], (self.window[3] - self.window[1]) * self._mm_per_m + TOP_MM + self._below_mm

    def draw(self, canvas: Canvas) -> None:
        west, south, east, north = self.window
        scale, right = self._mm_per_m, self.box_mm[0] - RIGHT_MM
        paper, width = Paper(canvas), (east - west) * scale
        axes = frame(canvas, (LEFT_MM + right - width) / 2, self._below_mm, width, (north - south) * scale)
        axes.set(xlim=(west, east), ylim=(south, north), autoscale_on=False)
        for axis, length_mm in ((axes.xaxis, width), (axes.yaxis, (north - south) * scale)):
            axis.set_major_locator(MaxNLocator(max(int(length_mm / 18), 2), steps=[1, 2, 5, 10]))
        axes.tick_params(labelsize=6, length=2, pad=2)
        if self.shading:
            _shade(axes, self.shading, self.window)
            colour_key(paper, LEFT_MM, self._below_mm - 10, self.shading.edges, self.shading.name)
        handles = self._scene(axes) + self._points(axes)
        _outline_sheets(axes, self.sheets)
        legend_top = self._below_mm - 7 - KEY_MM * bool(self.shading)
        legend(canvas, handles, LEFT_MM, legend_top, 3)
        scale_bar(paper, right - 12, 6, scale)
        if self.oriented:
            north_arrow(paper, right - 2, 2.5)

    def _scene(self, axes: Axes) -> list[Any]:
        sites, view = self.sites, shapely.box(*self.window)
        buildings = [
            building
            for site in sites
            for building in site.buildings
            if _near(building.footprint, self.window)
        ]
        coloured = {name for _, names in self.fills.values() for name in names}
        plain = [building.polygon() for building in buildings if building.name not in coloured]
        decks = [
            shapely.LineString(d.line).buffer(d.width / 2, cap_style="flat")
            for site in sites
            for d in site.decks
        ]
        handles = _areas(axes, plain, "建物", BUILDING) + _areas(
            axes, [d for d in decks if d.intersects(view)], "高架", DECK
        )
        for label, (style, names) in self.fills.items():
            handles += _areas(
                axes, [b.polygon() for b in buildings if b.name in names], label, BUILDING | style
            )
        drawn = [
            (s.title.ja, line)
            for site in sites
            for s in site.sources
            for line in s.outlines()
            if len(line) > 1
        ]
        title = drawn[0][0] if len({title for title, _ in drawn}) == 1 else "発生源（線・面）"
        handles += _lines(axes, [line for _, line in drawn], title, view, color=SOURCE_COLOUR, linewidth=0.9)
        tops = [barrier.top for site in sites for barrier in site.barriers]
        handles += _lines(axes, tops, "遮音壁・塀等", view, color="black", linewidth=1.8)
        rings = [[*site.boundary, site.boundary[0]] for site in sites if site.boundary]
        return handles + _lines(axes, rings, "敷地境界", view, color="black", linewidth=0.7, linestyle="-.")

    def _points(self, axes: Axes) -> list[Any]:
        sources = [source for site in self.sites for source in site.sources]
        fixed = [
            (line[0][0], line[0][1]) for source in sources for line in source.outlines() if len(line) == 1
        ]
        fixed = [point for point in fixed if _near([point], self.window)]
        spots = [spot for spot in self.spots if _near([spot.at], self.window)]
        handles = _markers(axes, fixed, "発生源", marker="^", markerfacecolor=SOURCE_COLOUR)
        for kind, style in MARKERS.items():
            handles += _markers(axes, [spot.at for spot in spots if spot.kind == kind], kind, **style)
        labels = Labels(axes)
        if len(spots) <= MOST_LABELS:
            labels.avoid([*(spot.at for spot in spots), *fixed[:200]])
            for spot in spots:
                labels.add(spot.label, spot.at)
        if self.name_sources:
            labels.size_pt = 6
            for name, at in _source_names(sources, self.window)[:MOST_LABELS]:
                labels.add(name, at, SOURCE_COLOUR)
        return handles


def _source_names(sources: Sequence[Any], window: Window) -> list[tuple[str, Point]]:
    """Each source's name at its middle; a crowd of one group's sources gets the group's name."""
    crowds: dict[tuple[str, int, int], list[tuple[str, Point]]] = {}
    cell = (window[2] - window[0]) / 8
    for source in sources:
        line = [vertex[:2] for vertex in next(iter(source.outlines()), [])]
        seen = (
            shapely.LineString(line).intersection(shapely.box(*window))
            if len(line) > 1
            else shapely.MultiPoint(line)
        )
        if seen.is_empty:
            continue
        middle = seen.interpolate(0.4, normalized=True) if seen.geom_type == "LineString" else seen.centroid
        crowd = source.group if source.group and len(line) == 1 else source.name
        crowds.setdefault((crowd, middle.x // cell, middle.y // cell), []).append(
            (source.name, (middle.x, middle.y))
        )
    names = []
    for (group, _, _), members in crowds.items():
        names += members if len(members) <= 3 else [(group, members[len(members) // 2][1])]
    return names


def _near(vertices: Sequence[Sequence[float]], window: Window) -> bool:
    xs, ys = [vertex[0] for vertex in vertices], [vertex[1] for vertex in vertices]
    return min(xs) <= window[2] and max(xs) >= window[0] and min(ys) <= window[3] and max(ys) >= window[1]


def _shade(axes: Axes, shading: Shading, window: Window) -> None:
    columns, rows = (
        _within(shading.grid.x, window[0], window[2]),
        _within(shading.grid.y, window[1], window[3]),
    )
    levels = shading.grid.levels[rows, columns]
    draw_contours(axes, shading.grid.x[columns], shading.grid.y[rows], levels, shading.edges)


def _within(axis: Sequence[float], low: float, high: float) -> slice:
    return slice(max(int(np.searchsorted(axis, low)) - 1, 0), int(np.searchsorted(axis, high)) + 2)


def _areas(axes: Axes, polygons: list[Any], label: str, style: dict[str, Any]) -> list[Any]:
    if not polygons:
        return []
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(polygons)))
    path = Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))
    axes.add_artist(PathPatch(path, zorder=3, **style))
    return [Patch(label=label, **style)]


def _lines(axes: Axes, lines: list[Any], label: str, view: Any, **style: Any) -> list[Any]:
    seen = [np.array(line)[:, :2] for line in lines if shapely.LineString(line).intersects(view)]
    if not seen:
        return []
    axes.add_collection(LineCollection(seen, zorder=4, **style), autolim=False)
    return [Line2D([], [], label=label, **style)]


def _markers(axes: Axes, points: list[Point], label: str, **style: Any) -> list[Any]:
    if not points:
        return []
    style |= {"linestyle": "none", "markeredgecolor": "black", "markeredgewidth": 0.6, "zorder": 6}
    return list(
        axes.plot(
            *zip(*points, strict=True), label=label, markersize=4.5 if len(points) < 200 else 2, **style
        )
    )


def _outline_sheets(axes: Axes, sheets: Sequence[Window]) -> None:
    for number, (west, south, east, north) in enumerate(sheets, 1):
        axes.add_patch(Rectangle((west, south), east - west, north - south, fill=False, zorder=7))
        axes.text(
            (west + east) / 2,
            (south + north) / 2,
            str(number),
            ha="center",
            va="center",
            bbox=BACKING,
            zorder=8,
        )
