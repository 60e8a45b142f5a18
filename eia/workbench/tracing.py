"""A receiver's level taken apart for viewing: sources by rank, a path's section, and a line's unit pattern."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from calc.decibels import energy, energy_sum
from calc.engine.context import Context
from calc.engine.trace import PartTrace, PathTrace, Point, QuantityTrace, trace_in
from calc.text import Text
from eia.workbench.cases import Case, missing
from eia.workbench.scene import feet

GROUND_SAMPLES = 200
NOT_INSTANTANEOUS = ("time", "speed", "weight")
"""The terms that turn the level of one passing vehicle into an equivalent level."""


@dataclass(frozen=True)
class Ranked:
    """`share` is of the sources' energy sum, in per cent. The parts come loudest first."""

    name: str
    group: str
    level: float
    share: float
    parts: list[PartTrace]


@dataclass(frozen=True)
class Inspection:
    """One quantity at one receiver, and within it the source, part and path that are looked at, if any sounds."""

    context: Context
    position: Point
    quantities: list[QuantityTrace]
    quantity: QuantityTrace
    sources: list[Ranked]
    source: Ranked | None = None
    part_index: int = 0
    path_index: int = 0

    @property
    def part(self) -> PartTrace | None:
        return self.source.parts[self.part_index] if self.source else None

    @property
    def speed_kmh(self) -> float | None:
        """Of the part's vehicles, read back from its term -10 lg v."""
        terms = self.part.terms if self.part else []
        return next((3.6 * float(energy(-term.db)) for term in terms if term.key == "speed"), None)

    @property
    def path(self) -> PathTrace | None:
        return self.part.paths[self.path_index] if self.part else None


def inspect(
    case: Case,
    receiver: str,
    metric: str = "",
    period: str = "",
    source: str = "",
    part: int = 0,
    path: int | None = None,
) -> Inspection:
    """What is not named, or no longer there, defaults to the first quantity and to the loudest."""
    context = case.ready()
    [trace] = trace_in(context, [receiver])
    if not trace.quantities:
        raise missing(Text("予測値のある予測地点", "receiver with a level"), receiver, "receiver")
    quantity = next(
        (each for each in trace.quantities if (each.metric, each.period) == (metric, period)),
        trace.quantities[0],
    )
    sources = ranked(quantity)
    if not sources:
        return Inspection(context, trace.position, trace.quantities, quantity, [])
    chosen = next((each for each in sources if each.name == source), sources[0])
    part = part if 0 <= part < len(chosen.parts) else 0
    paths = chosen.parts[part].paths
    if path is None or not 0 <= path < len(paths):
        path = max(range(len(paths)), key=lambda index: _passing_level(chosen.parts[part], paths[index]))
    return Inspection(context, trace.position, trace.quantities, quantity, sources, chosen, part, path)


def ranked(quantity: QuantityTrace) -> list[Ranked]:
    by_source: dict[str, list[PartTrace]] = {}
    for part in sorted(quantity.parts, key=lambda each: -each.level):
        by_source.setdefault(part.source, []).append(part)
    levels = {name: energy_sum(part.level for part in parts) for name, parts in by_source.items()}
    total = energy_sum(levels.values())
    return [
        Ranked(name, by_source[name][0].group, level, float(100 * energy(level - total)), by_source[name])
        for name, level in sorted(levels.items(), key=lambda item: -item[1])
    ]


def _passing_level(part: PartTrace, path: PathTrace) -> float:
    return path.level - sum(term.db for term in (*part.terms, *path.terms) if term.key in NOT_INSTANTANEOUS)


def unit_pattern(inspection: Inspection) -> list[dict[str, float]] | None:
    """The level while one vehicle passes, by distance along its line; None for a source that does not move.

    Where the speed varies along a line, the levels are for the part's greatest speed.
    """
    part = inspection.part
    if part is None or len(part.paths) < 2 or inspection.speed_kmh is None:
        return None
    source = next(each for each in inspection.context.site.sources if each.name == part.source)
    origins = shapely.points([path.origin or inspection.position for path in part.paths])
    lines = [shapely.LineString(line) for line in source.outlines() if len(line) > 1]
    line = min(lines, key=lambda each: shapely.distance(each, origins).sum())
    points = [
        {"path": index, "along": round(float(along), 2), "level": round(_passing_level(part, path), 2)}
        for index, (path, along) in enumerate(
            zip(part.paths, shapely.line_locate_point(line, origins), strict=True)
        )
    ]
    return sorted(points, key=lambda point: point["along"])


def section(inspection: Inspection) -> dict[str, Any] | None:
    """The vertical plane through a path, as (distance from the source, elevation); None if it has no origin."""
    path, context = inspection.path, inspection.context
    if path is None or path.origin is None:
        return None
    start, end = np.array(path.origin), np.array(inspection.position)
    length = math.dist(start[:2], end[:2])
    along = (end - start)[:2] / length if length > 1e-6 else np.array([1.0, 0.0])
    margin = max(0.06 * length, 1.0)
    cut = shapely.LineString([start[:2] - margin * along, start[:2] + (length + margin) * along])

    def distance(point: Any) -> float:
        return round(float((np.array(point)[:2] - start[:2]) @ along), 3)

    edges = sorted(
        (
            {
                "name": edge.obstacle,
                "at": [distance(edge.point), edge.point[2]],
                "path_difference": edge.path_difference,
            }
            for edge in path.edges
        ),
        key=lambda edge: edge["at"],  # type: ignore[arg-type,return-value]
    )
    breaks = [distance(point) for each in context.site.break_lines for point in _crossings(cut, each.line)]
    distances = np.union1d(np.linspace(-margin, length + margin, GROUND_SAMPLES), breaks)
    ground = context.scene.ground(start[:2] + distances[:, None] * along)
    return {
        "source": [0.0, path.origin[2]],
        "receiver": [round(length, 3), inspection.position[2]],
        "edges": edges,
        "ground": np.column_stack([distances, ground]).round(3).tolist(),
        "obstacles": [
            {
                "kind": kind,
                "name": name,
                "from": distance(first),
                "to": distance(last),
                "bottom": bottom,
                "top": top,
            }
            for kind, name, first, last, bottom, top in _obstacles(context, cut)
        ],
    }


def _crossings(cut: shapely.LineString, line: Any) -> Any:
    """Where a line of (x, y, z) crosses the cut, with its own elevation there."""
    own = shapely.LineString(line)
    points = shapely.points(shapely.get_coordinates(cut.intersection(own)))
    return shapely.get_coordinates(
        shapely.line_interpolate_point(own, shapely.line_locate_point(own, points)), include_z=True
    )


def _spans(cut: shapely.LineString, area: Any) -> list[Any]:
    return [
        shapely.get_coordinates(piece) for piece in shapely.get_parts(cut.intersection(area)) if piece.length
    ]


def _obstacles(context: Context, cut: shapely.LineString) -> list[tuple[str, str, Any, Any, float, float]]:
    site, scene = context.site, context.scene
    found = [
        (
            "building",
            site.buildings[index].name,
            span[0],
            span[-1],
            float(scene.bases[index]),
            float(scene.roofs[index]),
        )
        for index in (scene.building_tree.query(cut) if site.buildings else ())
        for span in _spans(cut, site.buildings[index].polygon())
    ]
    for deck in site.decks:
        centre = shapely.LineString(deck.line)
        for span in _spans(cut, centre.buffer(deck.width / 2, cap_style="flat")):
            top = centre.interpolate(centre.project(shapely.Point(span.mean(axis=0)))).z
            found.append(("deck", deck.name, span[0], span[-1], top - deck.depth, top))
    for barrier in site.barriers:
        for point in _crossings(cut, barrier.top):
            found.append(
                ("barrier", barrier.name, point, point, float(feet(context, point[None])[0]), float(point[2]))
            )
    return found
