"""GeoJSON, with the older `crs` member that Japanese plane coordinates rely on."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from calc.readers import limits
from calc.readers.crs import looks_like_degrees, stated_crs
from calc.readers.files import InputFile
from calc.readers.gis.features import Collection, check_count
from calc.schema.loading import parse_json

_FAULTS = (
    shapely.errors.ShapelyError,
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    RecursionError,
    OverflowError,
)


def read_geojson(file: InputFile) -> Collection:
    file.check_size(limits.DOCUMENT_BYTES)
    document = parse_json(file.path.read_bytes(), file.name)
    kind = document.get("type") if isinstance(document, dict) else None
    features = document.get("features") if kind == "FeatureCollection" else [document]
    if not isinstance(kind, str) or not isinstance(features, list):
        raise file.error(
            "GeoJSON ではありません（type か features がありません）",
            "Not GeoJSON: it has no type or no features",
        )
    check_count(file, len(features))
    collection = Collection(file)
    for feature in features:
        feature = feature if isinstance(feature, dict) else {}
        properties = feature["properties"] if isinstance(feature.get("properties"), dict) else {}
        if feature.get("id") is not None:
            properties.setdefault("id", feature["id"])
        collection.add(_geometry(feature.get("geometry", feature)), properties)
    collection.crs = _crs(file, document.get("crs"), collection)
    return collection


def _geometry(member: Any) -> Any:
    try:
        with np.errstate(invalid="ignore"):
            return shape(member)
    except _FAULTS:
        return None


def _crs(file: InputFile, member: Any, collection: Collection) -> str | None:
    """The standard says degrees, but files in metres that do not say so are common."""
    if isinstance(member, dict) and isinstance(properties := member.get("properties"), dict):
        name = str(properties.get("name") or f"EPSG:{properties.get('code')}")
        if (stated := stated_crs(name)) is None:
            raise file.error(
                f"座標系「{name[:80]}」が分かりません", f"Unknown coordinate system '{name[:80]}'"
            )
        return stated
    points = shapely.get_coordinates([feature.geometry for feature in collection.features])
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return None
    middle = np.median(points, axis=0, keepdims=True)
    spread = np.percentile(np.abs(points - middle), 75)
    in_japan = looks_like_degrees(middle) or looks_like_degrees(middle[:, ::-1])
    return (
        "EPSG:4326"
        if np.abs(middle).max() <= 180 and spread < (1 if in_japan else 0.1) and (in_japan or spread)
        else None
    )
