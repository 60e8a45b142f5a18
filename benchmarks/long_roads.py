"""Invented surroundings for 5 km of road, each hard on the sampling of a long line in its own way."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from benchmarks.scenes import Document, corridor, rectangle, road_project

Line = list[tuple[float, float, float]]


def _straight(length: int, z: float = 0) -> Line:
    return [(0, 4.5, z), (length, 4.5, z)]


def _winding(length: int, z: float = 0, aside: float = 0) -> Line:
    return [(x, 90 * math.sin(x / 260) + aside, z) for x in range(0, length + 1, 40)]


def _houses(length: int, seed: int, share: float = 1) -> list[Document]:
    random = np.random.default_rng(seed)
    return [each for each in corridor(length, seed)["sites"][0]["buildings"] if random.random() < share]


def _box(x: float, y: float, width: float, depth: float, turn: float, height: float) -> Document:
    footprint = rectangle(x, y, width, depth, turn).round(3).tolist()
    return {"name": f"{x} {y}", "footprint": footprint, "height": height}


def _strewn(length: int, seed: int, per_km: int, widest: float, heights: list[float]) -> list[Document]:
    random = np.random.default_rng(seed)
    boxes = random.uniform(
        (0, -200, 6, 6, 0), (length, 200, widest, widest, math.pi), (length * per_km // 1000, 5)
    )
    return [_box(*each, float(random.choice(heights))) for each in boxes.tolist()]  # type: ignore[call-arg]


def _beside(line: Line, buildings: list[Document], clear: float = 4, **site: Any) -> Document:
    road = shapely.LineString(line).buffer(clear)
    shapely.prepare(road)
    buildings = [each for each in buildings if not road.intersects(shapely.Polygon(each["footprint"]))]
    return road_project([line], buildings=buildings, **site)


def rows(length: int, seed: int) -> Document:
    """The corridor's houses."""
    return _beside(_straight(length), _houses(length, seed))


def winding(length: int, seed: int) -> Document:
    return _beside(_winding(length), _houses(length, seed))


def loop(length: int, seed: int) -> Document:
    """The road comes back on the far side."""
    return _beside(
        [(0, -150, 0), (length, -150, 0), (length, 150, 0), (0, 190, 0)], _houses(length, seed, 0.7)
    )


def over_roofs(length: int, seed: int) -> Document:
    """The traffic is above most houses, so a path often has one edge or none."""
    return _beside(_straight(length, 8), _houses(length, seed))


def turned(length: int, seed: int) -> Document:
    """Houses at every angle, which may overlap."""
    return _beside(_straight(length), _strewn(length, seed, 1600, 14, [4, 7, 7, 7, 7, 10, 10, 15, 30]))


def sparse(length: int, seed: int) -> Document:
    return _beside(_straight(length), _strewn(length, seed, 300, 25, [3, 7, 12, 45]))


def terraces(length: int, seed: int) -> Document:
    """Tall blocks with shared walls and gaps from 0.1 m up."""
    random, buildings = np.random.default_rng(seed), []
    for y in (-130, -60, -18, 18, 60, 130):
        x = 0.0
        while x < length:
            width, depth = round(random.uniform(8, 30), 1), float(random.choice([1, 12]))
            buildings.append(_box(x + width / 2, y, width, depth, 0, float(random.choice([9, 15, 30, 45]))))
            x += width + random.choice([0, 0, 0, 0, 0.1, 0.5, 2, 6, 25])
    return _beside(_straight(length), buildings)


def viaduct(length: int, seed: int) -> Document:
    """A deck with broken runs of barrier, some of which let sound through."""
    random = np.random.default_rng(seed)
    barriers = [
        {"name": f"{aside} {first}", "top": top, "transmission_loss": random.choice([None, 15])}
        for aside in (-6, 6)
        for first in range(0, length // 40 - 1, 8)
        if len(top := _winding(length, 13, aside)[first : first + random.choice([7, 9])]) > 1
    ]
    deck = {"name": "deck", "line": _winding(length, 10), "width": 14, "depth": 2}
    return _beside(_winding(length, 10), _houses(length, seed, 0.4), 9, decks=[deck], barriers=barriers)


def hills(length: int, seed: int) -> Document:
    """Steep and gentle slopes of grass, with paved yards."""
    random = np.random.default_rng(seed)
    x, y = np.meshgrid(np.arange(0, length + 1, 20), np.arange(-220, 221, 20))
    heights = (7 * np.sin(x / 47) * np.sin(y / 33) + random.normal(0, 0.6, x.shape)) * (np.abs(y) > 20)
    yards = random.uniform((0, -200), (length, 200), (length // 50, 2)).tolist()
    return _beside(
        _straight(length),
        _houses(length, seed, 0.05),
        ground="grass",
        elevation_grids=[
            {"name": "hills", "origin": [0, -220], "spacing": 20, "elevations": heights.tolist()}
        ],
        ground_zones=[
            {"name": f"{x}", "surface": "paved", "outline": _box(x, y, 80, 15, x, 0)["footprint"]}
            for x, y in yards
        ],
    )


SCENES: list[Callable[[int, int], Document]] = [
    rows, winding, loop, over_roofs, turned, sparse, terraces, viaduct, hills,
]  # fmt: skip
