"""Invented scenes for the engine's benchmarks."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import shapely

SETAGAYA = Path(__file__).resolve().parents[2] / "shared/samples/setagaya_lowrise_buildings.geojson"
Document = dict[str, Any]


def street() -> Document:
    """100 point sources, 200 buildings and 744,000 grid points outside them."""
    return dict(json.loads(Path(__file__).with_name("street.json").read_text("utf-8")))


def road_project(lanes: list[list[tuple[float, float, float]]], **site: Any) -> Document:
    hourly = {"small": [100] * 6 + [900] * 16 + [200] * 2, "large": [60] * 6 + [150] * 16 + [60] * 2}
    road = {
        "name": "road", "kind": "road", "model": "asj-rtn-2023", "pavement": "dense", "flow": "steady", "lane_count": 4,
        "lanes": [
            {"name": str(number), "line": line, "speed": {"small": 60, "large": 60}, "traffic": "traffic"}
            for number, line in enumerate(lanes)
        ],
    }  # fmt: skip
    return {
        "format": "eia-noise/1",
        "name": "benchmark",
        "traffic_counts": [{"name": "traffic", "hourly": hourly}],
        "sites": [{"name": "site", "assessment": "road", "sources": [road], **site}],
    }


def rectangle(x: float, y: float, width: float, depth: float, turn: float) -> np.ndarray:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width / 2, depth / 2)
    rotation = np.array([(math.cos(turn), math.sin(turn)), (-math.sin(turn), math.cos(turn))])
    return np.asarray(corners @ rotation + (x, y))


def corridor(length_m: int, seed: int = 1) -> Document:
    """A straight road with 2,000 houses to the kilometre, 200 m to each side, and a 5 m grid over them."""
    random = np.random.default_rng(seed)
    buildings = []
    for column in range(length_m // 16 + 1):
        for row in range(32):
            x, y = 16 * column + 6, (17 + 11.7 * (row // 2)) * (1 if row % 2 else -1)
            width, depth, turn = random.uniform(7, 11.5), random.uniform(6, 8), random.normal(0, 0.06)
            middle = (x + random.uniform(-1.5, 1.5), y + random.uniform(-1, 1))
            footprint = rectangle(*middle, width, depth, turn)
            height = random.choice([4, 7, 10, 15, 30], p=[0.15, 0.6, 0.17, 0.07, 0.01]) + random.uniform(
                -0.5, 0.5
            )
            buildings.append(
                {
                    "name": f"{column}-{row}",
                    "footprint": footprint.round(2).tolist(),
                    "height": round(height, 1),
                }
            )
    return road_project(
        [[(0, 4.5, 0), (length_m, 4.5, 0)], [(length_m, -4.5, 0), (0, -4.5, 0)]],
        buildings=buildings[: 2 * length_m],
        grids=[{"name": "plan", "bounds": [0, -200, length_m, 200], "spacing": 5}],
    )


def setagaya(terrain: bool) -> Document:
    """A bending road cut through 896 real footprints (Project PLATEAU), on invented hills and ground zones."""
    import pyproj

    to_plane = pyproj.Transformer.from_crs("EPSG:4326", "EPSG:6677", always_xy=True)
    features = json.loads(SETAGAYA.read_text("utf-8"))["features"]
    shapes = [
        (polygon, feature["properties"].get("height") or 7.0)
        for feature in features
        for polygon in shapely.get_parts(
            shapely.transform(
                shapely.geometry.shape(feature["geometry"]), to_plane.transform, interleaved=False
            )
        )
    ]
    left, bottom, right, top = shapely.total_bounds([polygon for polygon, _ in shapes]).round().tolist()

    def ground(x: float, y: float) -> float:
        return (
            3 * math.sin((x - left) / 90) * math.cos((y - bottom) / 70) + 0.01 * (y - bottom)
            if terrain
            else 0
        )

    along = np.linspace(left, right, 21).tolist()
    centre = [(x, (bottom + top) / 2 + 40 * math.sin((x - left) / 120)) for x in along]
    cleared = shapely.LineString(centre).buffer(9)
    site: Document = {
        "buildings": [
            {"name": str(number), "footprint": list(polygon.exterior.coords), "height": height}
            for number, (polygon, height) in enumerate(shapes)
            if polygon.is_valid and not polygon.intersects(cleared)
        ],
        "grids": [{"name": "plan", "bounds": [left, bottom, right, top], "spacing": 5}],
    }
    if terrain:
        xs, ys = np.arange(left, right + 10, 10).tolist(), np.arange(bottom, top + 10, 10).tolist()
        elevations = [[ground(x, y) for x in xs] for y in ys]
        site["elevation_grids"] = [
            {"name": "hills", "origin": [left, bottom], "spacing": 10, "elevations": elevations}
        ]
        corners = [(x, y) for x in xs[3:-8:12] for y in ys[3:-6:12]]
        site["ground_zones"] = [
            {
                "name": f"{x} {y}",
                "surface": "grass",
                "outline": [(x, y), (x + 60, y), (x + 60, y + 40), (x, y + 40)],
            }
            for x, y in corners
        ]
    lanes = [[(x, y + side, ground(x, y + side) + 0.1 * terrain) for x, y in centre] for side in (3.5, -3.5)]
    return road_project([lanes[0], lanes[1][::-1]], **site)
