"""What was read, as a map over what the site already has."""

import base64
import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

import calc
from calc.readers.crs import JGD2011, horizontal, transformation
from calc.text import Text

Data = dict[str, Any]
SHOWN = 20_000
_APART_M = 2000
_MERCATOR = "EPSG:3857"
_PIXELS = 600


@dataclass(frozen=True)
class Drawing:
    """`data` is in Web Mercator if the project is on the earth, so that map tiles fit; else in its own metres."""

    data: Data
    warnings: list[Text]


def drawing(read: Data, site: calc.Site | None, crs: str | None) -> Drawing | None:
    items = [
        item for value in read.values() if isinstance(value, list) for item in value if isinstance(item, dict)
    ]
    new = [(item.get("name", ""), shape) for item in items for shape in _shapes(item)]
    if not new:
        return None
    present = list(_present(site)) if site else []
    crs = crs if crs and horizontal(crs) else None
    move = transformation(crs, _MERCATOR) if crs else lambda xy: xy
    bounds = shapely.total_bounds([shape for _, shape in new])
    data = {
        "on_earth": crs is not None,
        "new": _collection(new, move),
        "present": _collection(present, move),
        "images": [_image(grid, move) for grid in read.get("elevation_grids", [])],
        "bounds": bounds.round(1).tolist(),
        "centre": transformation(crs, JGD2011)(bounds.reshape(2, 2).mean(axis=0, keepdims=True))[0]
        .round(5)
        .tolist()
        if crs
        else None,
    }
    return Drawing(data, _apart(bounds, present))


def _shapes(item: Data) -> Iterator[Any]:
    if "position" in item:
        yield shapely.Point(item["position"][:2])
    if line := item.get("line") or item.get("top"):
        yield shapely.LineString([point[:2] for point in line])
    if outline := item.get("footprint") or item.get("outline"):
        yield shapely.Polygon(outline, item.get("holes"))
    if "elevations" in item:
        yield shapely.LineString(shapely.box(*_extent(item).ravel()).exterior.coords)
    for lane in item.get("lanes", []):
        yield from _shapes(lane)


def _present(site: calc.Site) -> Iterator[tuple[str, Any]]:
    for source in site.sources:
        for line in source.outlines():
            points = [point[:2] for point in line]
            yield source.name, shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
    for item in (*site.receivers, *site.barriers, *site.buildings, *site.ground_zones):
        yield from ((item.name, shape) for shape in _shapes(vars(item)))


def _collection(shapes: list[tuple[str, Any]], move: Any) -> Data:
    shown = shapes[:: len(shapes) // SHOWN + 1]
    moved = shapely.transform([shape for _, shape in shown], lambda xy: move(xy).round(2)) if shown else []
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shapely.geometry.mapping(shape)}
        for (name, _), shape in zip(shown, moved, strict=True)
    ]
    return {"type": "FeatureCollection", "features": features, "thinned": len(shown) < len(shapes)}


def _extent(grid: Data) -> np.ndarray:
    size = np.array([len(grid["elevations"][0]) - 1, len(grid["elevations"]) - 1]) * grid["spacing"]
    return np.array([grid["origin"], grid["origin"] + size])


def _image(grid: Data, move: Any) -> Data:
    """Elevations from green (low) to brown (high); gaps are clear."""
    from matplotlib import colormaps
    from PIL import Image

    z = np.array(grid["elevations"], dtype=float)[::-1]
    step = max(z.shape) // _PIXELS + 1
    share = (z[::step, ::step] - np.nanmin(z)) / max(np.nanmax(z) - np.nanmin(z), 1e-6)
    stream = io.BytesIO()
    Image.fromarray(colormaps["terrain"](0.25 + 0.55 * share, bytes=True)).save(stream, "PNG")
    return {
        "url": "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode(),
        "extent": move(_extent(grid)).ravel().tolist(),
    }


def _apart(bounds: np.ndarray, present: list[tuple[str, Any]]) -> list[Text]:
    """Swapped axes, a wrong zone and millimetres all show as distance."""
    if not present:
        return []
    gap = float(
        shapely.distance(
            [shape for _, shape in present], shapely.envelope(shapely.multipoints(bounds.reshape(2, 2)))
        ).min()
    )
    warning = Text(
        "読み込んだデータは、この予測箇所にあるものから {km:,.1f} km 離れています。座標系、軸の向き、単位を確かめてください。",
        "What was read lies {km:,.1f} km from all that the site has. Check the system, the axes and the unit.",
    )
    return [warning.format(km=gap / 1000)] if gap > _APART_M else []
