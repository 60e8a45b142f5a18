"""From features to the polygons, lines and names that the project file takes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from calc.errors import InputError
from calc.readers.gis.features import Feature, attribute_names, find_attribute
from calc.readers.names import distinct, one_line
from calc.readers.options import Options
from calc.readers.reading import Reading
from calc.schema.fields import Model
from calc.schema.loading import validate
from calc.text import Text

_NAMES = (
    "name",
    "名称",
    "名前",
    "建物名",
    "路線名",
    "地点名",
    "buildingID",
    "建物ID",
    "id",
    "fid",
    "gml_id",
    "no",
)
_SMALLEST_AREA_M2 = 0.01


def parts(geometry: Any) -> Iterator[Any]:
    """The single points, lines and polygons in any geometry."""
    waiting = [geometry]
    while waiting:
        each = waiting.pop()
        if hasattr(each, "geoms"):
            waiting += reversed(list(each.geoms))
        elif each is not None and not each.is_empty:
            yield each


def has_points(geometry: Any) -> bool:
    return any(part.geom_type == "Point" for part in parts(geometry))


def has_extent(geometry: Any) -> bool:
    return any(part.geom_type != "Point" for part in parts(geometry))


def has_lines(geometry: Any) -> bool:
    return any(part.geom_type == "LineString" for part in parts(geometry))


def areas(features: Sequence[Feature], reading: Reading) -> list[Feature]:
    """One valid polygon to a feature. Closed lines count, and so do loose lines that enclose an area."""
    found, loose = [], []
    for feature in features:
        for part in parts(shapely.force_2d(feature.geometry)):
            if part.geom_type == "LineString" and not (part.is_closed and len(part.coords) > 3):
                loose.append(replace(feature, geometry=part))
            elif part.geom_type != "Point":
                polygon = part if part.geom_type == "Polygon" else shapely.Polygon(part.coords)
                found += [replace(feature, geometry=each) for each in _repaired(polygon, feature, reading)]
    return found + _enclosed(loose, reading)


def _repaired(polygon: Any, feature: Feature, reading: Reading) -> list[Any]:
    pieces = [polygon]
    if not polygon.is_valid:
        pieces = list(parts(shapely.make_valid(polygon, method="structure", keep_collapsed=False)))
    pieces = [piece for piece in pieces if piece.area >= _SMALLEST_AREA_M2]
    name = next((f" ({value})" for key in _NAMES if (value := one_line(feature.properties.get(key)))), "")
    place = feature.place + name
    if not pieces:
        reading.skip(place, Text("面積がありません", "it has no area"))
    elif not polygon.is_valid:
        reading.note(
            f"{place.ja}: 辺が交差していたため修復しました", f"{place.en}: it crossed itself and was repaired"
        )
    return pieces


def _enclosed(lines: list[Feature], reading: Reading) -> list[Feature]:
    if not lines:
        return []
    geometries = [line.geometry for line in lines]
    faces = [face for face in shapely.polygonize(geometries).geoms if face.area >= _SMALLEST_AREA_M2]
    face_indexes, line_indexes = (
        shapely.STRtree(geometries).query(shapely.boundary(faces), "covers") if faces else ([], [])
    )
    for index in sorted(set(range(len(lines))) - set(line_indexes)):
        reading.skip(lines[index].place, Text("線が閉じていません", "the line is not closed"))
    if faces:
        reading.note(
            f"ばらばらの線から {len(faces):,} 個の面を作りました",
            f"{len(faces):,} areas were made from loose lines",
        )
    edges = dict(zip(face_indexes, line_indexes, strict=True))
    return [replace(lines[edges.get(index, 0)], geometry=face) for index, face in enumerate(faces)]


def lines(features: Sequence[Feature]) -> list[Feature]:
    """One line to a feature; of a polygon, its outline."""
    return [
        replace(feature, geometry=part.exterior if part.geom_type == "Polygon" else part)
        for feature in features
        for part in parts(feature.geometry)
        if part.geom_type != "Point"
    ]


def ring(boundary: Any) -> list[list[float]]:
    """Its corners, without repeats and without the closing point."""
    points = shapely.get_coordinates(boundary)
    return points[:-1][np.any(points[:-1] != points[1:], axis=1)].tolist()  # type: ignore[no-any-return]


def elevations(geometry: Any) -> np.ndarray | None:
    """The z of each vertex; None if it has none, or only the zeros that a flat drawing carries."""
    z = shapely.get_coordinates(geometry, include_z=True)[:, 2]
    return z if np.isfinite(z).all() and z.any() else None


def with_elevations(geometry: Any, z: Any) -> list[list[float]]:
    xy = shapely.get_coordinates(geometry)
    return np.column_stack([xy, np.broadcast_to(z, len(xy))]).round(3).tolist()  # type: ignore[no-any-return]


def names(features: Sequence[Feature], prefix: str, options: Options, reading: Reading) -> list[str]:
    """From the chosen attribute, else from the first usual one that is filled, else by number."""
    offer_attributes("name_field", features, reading)
    if options.name_field:
        keys = [find_attribute(features, (), options.name_field, "name_field")]
    else:
        sample = features[:: len(features) // 500 + 1]
        keys = [find_attribute(sample, [name], None, "name_field") for name in _NAMES]
    found = [
        next(
            (name for key in keys if key and (name := one_line(feature.properties.get(key)))),
            f"{prefix}{number}",
        )
        for number, feature in enumerate(features, 1)
    ]
    return distinct(found, reading)


def offer_attributes(option: str, features: Sequence[Feature], reading: Reading) -> None:
    if present := attribute_names(features)[:200]:
        reading.choices[option] = [
            *((name, Text.of(name)) for name in present),
            ("-", Text("使わない", "None")),
        ]


def is_valid(model: type[Model], data: dict[str, Any], feature: Feature, reading: Reading) -> bool:
    """An object that the project file would refuse is skipped by name, so that it cannot stop a run."""
    try:
        validate(model, data)
    except InputError as error:
        reading.skip(feature.place + f" ({data['name']})", error.problems[0].message)
        return False
    return True
