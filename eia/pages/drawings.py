"""Cross-sections and plans to scale, as the points and labels of an SVG picture."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import calc
from calc.tables import Dimension, Drawing
from calc.text import Text

Point = Sequence[float]
MOST_PLAN_OBJECTS = 3000
MOST_PLAN_LABELS = 20


@dataclass(frozen=True)
class Frame:
    """Turns metres into pixels, at one scale both ways."""

    width: int
    height: int
    scale: float
    centre: tuple[float, float]

    @staticmethod
    def around(points: Iterable[Point], width: int, tallest: int, margin: int = 36) -> "Frame":
        xs, ys = zip(*(point[:2] for point in points), strict=True)
        wide, high = max(max(xs) - min(xs), 10), max(max(ys) - min(ys), 1)
        scale = min((width - 2 * margin) / wide, (tallest - 2 * margin) / high)
        centre = ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2)
        return Frame(width, round(high * scale) + 2 * margin, scale, centre)

    def at(self, point: Point) -> tuple[float, float]:
        x = self.width / 2 + (point[0] - self.centre[0]) * self.scale
        return round(x, 1), round(self.height / 2 - (point[1] - self.centre[1]) * self.scale, 1)

    def path(self, points: Iterable[Point], closed: bool = False) -> str:
        return "M" + "L".join("{},{}".format(*self.at(point)) for point in points) + "Z" * closed

    @property
    def scale_bar(self) -> dict[str, float]:
        most = self.width / 6 / self.scale
        power = 10 ** math.floor(math.log10(most))
        metres = max(step * power for step in (1, 2, 5) if step * power <= most)
        return {"metres": metres, "pixels": round(metres * self.scale, 1), "y": self.height - 6}


def _mark(frame: Frame, style: str, point: Point, text: Text | str | None) -> dict[str, Any]:
    x, y = frame.at(point)
    return {"style": style, "x": x, "y": y, "text": text}


def _dimension(frame: Frame, dimension: Dimension) -> dict[str, Any]:
    (x0, y0), (x1, y1) = frame.at(dimension.start), frame.at(dimension.end)
    upright = abs(y1 - y0) > abs(x1 - x0)
    tick = "M{},{}m-3,0h6" if upright else "M{},{}m0,-3v6"
    return {
        "path": f"M{x0},{y0}L{x1},{y1}" + tick.format(x0, y0) + tick.format(x1, y1),
        "x": (x0 + x1) / 2 + 3 * upright,
        "y": (y0 + y1) / 2 + (4 if upright else -3),
        "upright": upright,
        "text": dimension.text or f"{round(math.dist(dimension.start, dimension.end), 2):g}",
    }


def section(drawing: Drawing) -> dict[str, Any]:
    points = [point for stroke in drawing.strokes for point in stroke.points]
    points += [mark.at for mark in drawing.marks]
    points += [point for each in drawing.dimensions for point in (each.start, each.end)]
    frame = Frame.around(points or [(0, 0)], 1000, 260, 30)
    filled = ("structure", "building")
    return {
        "title": drawing.title,
        "frame": frame,
        "strokes": [(each.style, frame.path(each.points, each.style in filled)) for each in drawing.strokes],
        "marks": [_mark(frame, mark.style, mark.at, mark.text) for mark in drawing.marks],
        "dimensions": [_dimension(frame, each) for each in drawing.dimensions],
    }


def outlines(site: calc.Site) -> dict[str, list[Sequence[Point]]]:
    """What a plan of a built site shows, by style. An outline that is closed ends where it starts."""

    def closed(ring: Sequence[Point]) -> list[Point]:
        return [*ring, ring[0]]

    return {
        "building": [closed(building.footprint) for building in site.buildings],
        "boundary": [closed(site.boundary)] if site.boundary else [],
        "emitter": [line for source in site.sources for line in source.outlines()],
        "barrier": [barrier.top for barrier in site.barriers],
    }


def plan(site: calc.Site) -> dict[str, Any] | None:
    """A sketch of a built site; None if it is empty."""
    everything = outlines(site)
    lines = {style: found[:MOST_PLAN_OBJECTS] for style, found in everything.items()}
    spots = {
        receiver.position[:2]: receiver.name for receiver in reversed(site.receivers[:MOST_PLAN_OBJECTS])
    }
    points = [*spots, *(point for found in lines.values() for line in found for point in line)]
    if not points:
        return None
    frame = Frame.around(points, 640, 420)
    marks = [_mark(frame, "source", line[0], None) for line in lines["emitter"] if len(line) == 1]
    labelled: list[Point] = []
    for point, name in spots.items():
        x, y = frame.at(point)
        free = len(spots) <= MOST_PLAN_LABELS and all(
            abs(x - a) > 110 or abs(y - b) > 14 for a, b in labelled
        )
        labelled += [(x, y)] * free
        marks.append(_mark(frame, "receiver", point, name if free else None))
    return {
        "title": Text("配置図（上が北）", "Plan (north is up)"),
        "frame": frame,
        "strokes": [(style, frame.path(line)) for style in lines for line in lines[style] if len(line) > 1],
        "marks": marks,
        "partial": max(len(site.receivers), *map(len, everything.values())) > MOST_PLAN_OBJECTS,
    }
