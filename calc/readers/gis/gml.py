"""Buildings of 基盤地図情報 (`BldA`), and buildings and land-use zones of PLATEAU CityGML."""

from typing import Any

import numpy as np
import shapely

from calc.decibels import Array
from calc.readers.crs import is_north_first, stated_crs
from calc.readers.files import InputFile
from calc.readers.gis.features import Collection
from calc.readers.gis.xml import child_text, elements
from calc.readers.reading import Reading

BUILDINGS = "buildings"
ZONES = "zones"

# PLATEAU's code lists Common_districtsAndZonesType, Building_class and Building_usage.
_USE_DISTRICTS = dict(
    enumerate(
        (
            *(
                "第一種低層住居専用地域",
                "第二種低層住居専用地域",
                "第一種中高層住居専用地域",
                "第二種中高層住居専用地域",
            ),
            *("第一種住居地域", "第二種住居地域", "準住居地域", "田園住居地域"),
            *("近隣商業地域", "商業地域", "準工業地域", "工業地域", "工業専用地域"),
        ),
        1,
    )
)
_CLASSES = {"3001": "普通建物", "3002": "堅ろう建物", "3003": "普通無壁舎", "3004": "堅ろう無壁舎"}
_DWELLINGS = dict.fromkeys(["411", "413", "415"], 1) | dict.fromkeys(
    ["401", "402", "403", "404", "421", "422", "431", "441", "451", "452", "453"], 0
)
_OUTLINES = ("{*}lod0FootPrint", "{*}lod0RoofEdge", "{*}boundedBy/{*}GroundSurface", "{*}lod1Solid")


def read_gml(file: InputFile, wanted: str, reading: Reading) -> Collection:
    collection = Collection(file)
    for element in elements(
        file, ["BldA", "cityObjectMember", "appearanceMember", "Envelope"], reading.progress
    ):
        if collection.crs is None:
            named = element.get("srsName") or next(iter(element.xpath(".//@srsName")), None)
            collection.crs = stated_crs(named)
        if element.tag.endswith("BldA") and wanted == BUILDINGS:
            properties = {name: child_text(element, name) for name in ("name", "fid", "type")}
            collection.add(_outline(element, collection.crs, 2), properties)
        elif wanted == BUILDINGS:
            for building in element.iter("{*}Building", "{*}BuildingPart"):
                _add_building(collection, building)
        elif wanted == ZONES:
            for district in element.iter("{*}UseDistrict"):
                code = child_text(district, "function")
                land_use = _USE_DISTRICTS.get(int(code), code) if code.isdecimal() else code
                collection.add(_outline(district, collection.crs, 3), {"用途地域": land_use})
    return collection


def _add_building(collection: Collection, building: Any) -> None:
    shapes: list[Any] = next((found for path in _OUTLINES if (found := building.findall(path))), [])
    if not shapes and building.find(".//{*}BuildingPart") is not None:
        return  # its parts have the geometry
    outlines = [_outline(shape, collection.crs, 3) for shape in shapes]
    identifier = child_text(building, "buildingIDAttribute//buildingID") or next(
        (value for key, value in building.items() if key.endswith("id")), ""
    )
    properties = {
        "name": f"{child_text(building, 'name')} {identifier}".strip(),
        "measuredHeight": _height(building),
        "storeysAboveGround": child_text(building, "storeysAboveGround"),
        "type": _CLASSES.get(child_text(building, "class"), ""),
        "dwellings": _DWELLINGS.get(child_text(building, "usage")),
    }
    whole = (
        None if not outlines or None in outlines else outlines[0] if len(outlines) == 1 else _merged(outlines)
    )
    collection.add(whole, properties)


def _height(building: Any) -> str:
    """The measured height, else that of the block model."""
    measured, solid = child_text(building, "measuredHeight"), building.find("{*}lod1Solid")
    if (measured and not measured.startswith("-")) or solid is None:
        return measured
    try:
        return f"{np.ptp(_points(solid, 3)[:, 2]):.2f}"
    except (ValueError, IndexError):
        return measured


def _outline(element: Any, crs: str | None, dimensions: int) -> Any:
    """The plan of all the polygons under an element; None if their coordinates cannot be read."""
    order = [1, 0] if is_north_first(crs) else [0, 1]
    try:
        polygons = [
            shapely.Polygon(
                _points(polygon.find("{*}exterior"), dimensions)[:, order],
                [_points(hole, dimensions)[:, order] for hole in polygon.findall("{*}interior")],
            )
            for polygon in element.iter("{*}Polygon", "{*}PolygonPatch")
        ]
        return polygons[0] if len(polygons) == 1 else _merged(polygons)
    except (ValueError, AttributeError, IndexError, shapely.errors.ShapelyError):
        return None


def _merged(polygons: list[Any]) -> Any:
    return shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))


def _points(element: Any, dimensions: int) -> Array:
    lists = [
        np.array((each.text or "").split(), dtype=float).reshape(
            -1, int(each.get("srsDimension", dimensions))
        )
        for each in element.iter("{*}posList", "{*}pos")
    ]
    points = np.concatenate(lists)
    if not np.isfinite(points).all():
        raise ValueError("not a coordinate")
    return points
