"""Small road scenes for checks: one lane along x, with even traffic all day."""

import math
from collections.abc import Sequence
from typing import Any

from calc.conformance.scenes import Document, level_of, project_of
from calc.schema.project import Project

VEHICLES_AN_HOUR = 1000
NO_AIR = [
    {"id": f"road.{key}", "values": {"a": 0, "b": 0, "c": 0}}
    for key in ("2018-air", "2023-air-dense", "2023-air-porous", "2023-air-type-ii", "2023-air-structure")
]


def lane(half_length: float = 20_000, y: float = 0, z: float = 0, speed: float = 60, **more: Any) -> Document:
    line = [[-half_length, y, z], [half_length, y, z]]
    return {
        "name": "lane",
        "line": line,
        "speed": {"small": speed, "large": speed},
        "traffic": "count",
    } | more


def road(*lanes: Document, **more: Any) -> Document:
    return {"name": "road", "kind": "road", "lane_count": 2, "lanes": list(lanes) or [lane()]} | more


def count(name: str = "count", **vehicles: float) -> Document:
    return {"name": name, "hourly": {vehicle: [number] * 24 for vehicle, number in vehicles.items()}}


def road_project(
    source: Document, at: Sequence[float] | None, vehicle: str = "small", *, counts: Sequence[Document] = (),
    coefficients: Sequence[Document] = NO_AIR, **site: Any,
) -> Project:  # fmt: skip
    """Without air absorption, unless `coefficients` is given. `source` may be a cross-section."""
    assessment = "road-l50" if source.get("model") == "asj-1975" else "road"
    holder = "layouts" if source["kind"] == "road-section" else "sources"
    traffic = list(counts) or [count("count", **{vehicle: VEHICLES_AN_HOUR})]
    site = {"assessment": assessment, holder: [source]} | site
    return project_of(site, at, traffic_counts=traffic, coefficients=list(coefficients))


def road_level(source: Document, at: Sequence[float] | None, vehicle: str = "small", **more: Any) -> float:
    return level_of(road_project(source, at, vehicle, **more))


def section(structure: str = "flat", height: float = 0, **more: Any) -> Document:
    shape = {"name": "section", "kind": "road-section", "structure": structure, "height": height}
    return shape | {"traffic": "count", "map_reach": 0, "decay_reach": 0} | more


def endless_lane_db(power_db: float, distance_m: float, speed_kmh: float) -> float:
    """The closed form for an endless lane: L_WA - 10 lg(l V / N) - 33.0."""
    return power_db - 10 * math.log10(distance_m * speed_kmh / VEHICLES_AN_HOUR) - 33.0
