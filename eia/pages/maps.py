"""What the browser needs to draw a map of a run: no more of it than the view can show."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
import shapely

import calc
from calc.contours import contour_lines
from calc.results import DwellingResult, GridResult, Row
from calc.text import Text
from eia.pages import drawings
from eia.pages.results import project_of
from eia.runs.models import Run

View = tuple[float, float, float, float]
EVERYWHERE: View = (-1e9, -1e9, 1e9, 1e9)
MOST_CELLS = 90_000
MOST_SHAPES = 3000
MOST_CONTOURS = 250
STEP_DB = 5
BANDS = 10
DWELLING_VERDICTS = {
    "both": Text("昼夜とも基準値以下", "Within the limit day and night"),
    "day-only": Text("昼間のみ基準値以下", "Within it by day only"),
    "night-only": Text("夜間のみ基準値以下", "Within it at night only"),
    "neither": Text("昼夜とも基準値超過", "Over it day and night"),
}


def thinned(grid: GridResult, view: View) -> tuple[GridResult, int]:
    """The part of a grid in view, with every nth point of each axis; and that n."""

    def span(axis: Sequence[float], low: float, high: float) -> range:
        start, stop = np.searchsorted(axis, [low, high])
        return range(max(int(start) - 1, 0), min(int(stop) + 1, len(axis)))

    xs, ys = span(grid.x, view[0], view[2]), span(grid.y, view[1], view[3])
    stride = max(math.ceil(math.sqrt(len(xs) * len(ys) / MOST_CELLS)), 1)
    columns, rows = (slice(each.start, each.stop, stride) for each in (xs, ys))
    levels = np.asarray(grid.levels)[rows, columns]
    return replace(grid, x=grid.x[columns], y=grid.y[rows], levels=levels), stride


def lowest_band(grids: Sequence[GridResult]) -> int:
    """Where the colours start, so that day and night, or before and after, share one scale."""
    levels = np.concatenate([np.ravel(thinned(grid, EVERYWHERE)[0].levels) for grid in grids])
    finite = levels[np.isfinite(levels)]
    loudest = float(np.percentile(finite, 98)) if finite.size else 75.0
    return (math.ceil(loudest / STEP_DB) - BANDS + 1) * STEP_DB


def joined(lines: Sequence[Any]) -> dict[str, list[float | None]]:
    """Lines as one Plotly trace, with a gap after each."""
    points = [point for line in lines for point in (*line, None)]
    return {
        axis: [None if point is None else round(float(point[index]), 2) for point in points]
        for index, axis in enumerate("xy")
    }


def grid_layers(grid: GridResult, view: View, lowest: int) -> dict[str, Any]:
    """The colours show every band. Only the longest contours get a line too, as lines are slow to draw."""
    part, stride = thinned(grid, view)
    levels = np.round(np.asarray(part.levels, dtype=float), 1)
    drawable = min(levels.shape) > 1 and np.isfinite(levels).any()
    contours = contour_lines(part, STEP_DB) if drawable else {}
    return {
        "x": part.x,
        "y": part.y,
        "z": np.where(np.isfinite(levels), levels, None).tolist(),  # type: ignore[call-overload]
        "stride": stride,
        "lowest": lowest,
        "step": STEP_DB,
        "extent": [grid.x[0], grid.y[0], grid.x[-1], grid.y[-1]],
        "contours": joined(sorted(chain(*contours.values()), key=len)[-MOST_CONTOURS:]),
        "labels": _labels(contours, part),
        "ground": joined([list(zip(grid.x, grid.ground, strict=True))]) if grid.ground else None,
    }


def _labels(contours: dict[float, list[Any]], grid: GridResult) -> list[dict[str, Any]]:
    """A label on each of a level's two longest lines, where it has room."""
    labels: list[dict[str, Any]] = []
    room = max(np.ptp(grid.x), np.ptp(grid.y)) / 22 if contours else 0.0
    for level, lines in contours.items():
        for line in sorted(lines, key=len)[-2:]:
            spots = (line[len(line) * step // 8] for step in (3, 5, 2, 6, 4, 1, 7))
            free = (
                at for at in spots if all(math.dist(at, (each["x"], each["y"])) > room for each in labels)
            )
            if np.ptp(line, axis=0).max() > room and (spot := next(free, None)) is not None:
                labels.append({"x": float(spot[0]), "y": float(spot[1]), "text": f"{level:g}"})
    return labels


class Scene:
    """A built site, indexed so that a view takes only what it shows."""

    def __init__(self, site: calc.Site) -> None:
        self.site = site
        self.outlines = drawings.outlines(site)
        self.boxes = {style: _boxes(lines) for style, lines in self.outlines.items()}

    def within(self, style: str, view: View) -> list[int]:
        box = self.boxes[style]
        seen = (
            (box[:, 2] >= view[0]) & (box[:, 0] <= view[2]) & (box[:, 3] >= view[1]) & (box[:, 1] <= view[3])
        )
        return np.flatnonzero(seen).tolist()

    def layers(self, view: View) -> dict[str, Any]:
        """Buildings too many to tell apart are left out until the view is closer."""
        seen = {style: [lines[n] for n in self.within(style, view)] for style, lines in self.outlines.items()}
        if len(seen["building"]) > MOST_SHAPES:
            seen["building"] = []
        points = [
            {"x": line[0][0], "y": line[0][1], "text": source.name}
            for source in self.site.sources
            for line in source.outlines()
            if len(line) == 1
        ]
        lines = {style: joined([line for line in found if len(line) > 1]) for style, found in seen.items()}
        return {**lines, "points": points}

    def section(self, name: str) -> dict[str, Any] | None:
        """The drawing of the layout that made a section grid, in the same layers as a plan."""
        layout = next((each for each in self.site.layouts if each.name == name), None)
        if layout is None:
            return None
        drawing = layout.drawing()

        def strokes(*styles: str) -> list[list[tuple[float, float]]]:
            return [each.points for each in drawing.strokes if each.style in styles]

        return {
            "building": joined([[*ring, ring[0]] for ring in strokes("structure", "building")]),
            "boundary": joined(strokes("boundary")),
            "emitter": joined([]),
            "barrier": joined(strokes("barrier")),
            "points": [
                {"x": mark.at[0], "y": mark.at[1]} for mark in drawing.marks if mark.style == "source"
            ],
        }

    def receivers(self, rows: Sequence[Row]) -> list[dict[str, Any]]:
        """One mark for the receivers above one another, which fails if any of them does."""
        positions = {receiver.name: receiver.position[:2] for receiver in self.site.receivers}
        stacks: dict[tuple[float, ...], list[Row]] = {}
        for row in rows:
            if row.receiver in positions:
                stacks.setdefault(positions[row.receiver], []).append(row)
        return [
            {
                "x": x,
                "y": y,
                "complies": min((row.complies for row in stack if row.complies is not None), default=None),
                "levels": [(row.receiver, row.level) for row in stack],
            }
            for (x, y), stack in stacks.items()
        ]

    def dwellings(self, counted: Sequence[DwellingResult], view: View) -> list[dict[str, Any]]:
        """The buildings by verdict. From far off, a dot for each patch that holds any of that verdict."""
        by_name = {each.building: each for each in counted}
        seen = [n for n in self.within("building", view) if self.site.buildings[n].name in by_name]
        boxes = self.boxes["building"][seen]
        far = len(seen) > MOST_SHAPES
        patch = float(np.ptp(boxes[:, :2], axis=0).max()) / 250 if far else 0.0
        found: dict[str, dict[Any, int]] = {verdict: {} for verdict in DWELLING_VERDICTS}
        for index, box in zip(seen, boxes, strict=True):
            key = (box[0] // patch, box[1] // patch) if patch else index
            found[by_name[self.site.buildings[index].name].verdict][key] = index
        return [
            {
                "verdict": verdict,
                "label": str(DWELLING_VERDICTS[verdict]),
                "outlines": joined([] if far else [self.outlines["building"][n] for n in indexes.values()]),
                "points": [self._dwelling(n, by_name) for n in indexes.values()],
            }
            for verdict, indexes in found.items()
        ]

    def _dwelling(self, index: int, by_name: dict[str, DwellingResult]) -> dict[str, Any]:
        box, result = self.boxes["building"][index], by_name[self.site.buildings[index].name]
        levels = [
            (str(label), max(filter(None, (floor.levels.get(key) for floor in result.floors)), default=None))
            for key, label in (("day", Text("昼間", "Day")), ("night", Text("夜間", "Night")))
        ]
        return {
            "x": (box[0] + box[2]) / 2,
            "y": (box[1] + box[3]) / 2,
            "text": result.building,
            "levels": levels,
        }


def _boxes(lines: Sequence[Sequence[Sequence[float]]]) -> Any:
    if not lines:
        return np.empty((0, 4))
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return shapely.bounds(
        shapely.multipoints([point[:2] for line in lines for point in line], indices=owners)
    )


@lru_cache(maxsize=4)
def scene_of(run: Run, scenario: str, site: str) -> Scene:
    return Scene(project_of(run).variant(scenario).site(site).built())
