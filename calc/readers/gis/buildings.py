"""Buildings with their heights, and a statement of every height that had to be assumed."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from calc.readers.files import InputFile
from calc.readers.gis import shapes
from calc.readers.gis.features import Feature, attribute_number, find_attribute, placed
from calc.readers.gis.formats import collections
from calc.readers.gis.gml import BUILDINGS
from calc.readers.options import Options
from calc.readers.reading import Reading, listed
from calc.schema.obstacles import Building
from calc.text import Text

HEIGHTS = (
    "height",
    "高さ",
    "measuredHeight",
    "measuredHe",
    "建物高さ",
    "計測高さ",
    "建物高",
    "takasa",
    "h",
    "thickness",
)
_FLOORS = (
    "floors",
    "階数",
    "地上階数",
    "storeysAboveGround",
    "storeysAbo",
    "building:levels",
    "levels",
    "kaisu",
)
_DWELLINGS = ("dwellings", "住戸数", "戸数")
_TYPES = ("type", "種別", "建物種別", "分類")

# Stand-ins, not data: two floors for an ordinary building, and for a 堅ろう建物 the three that define it.
FLOOR_HEIGHT_M = 3.0
_ORDINARY_FLOORS, _SOLID_FLOORS = 2, 3


def read_buildings(files: Sequence[InputFile], options: Options, reading: Reading) -> None:
    features = placed(collections(files, BUILDINGS, options, reading), shapes.has_extent, options, reading)
    shapes.offer_attributes("height_field", features, reading)
    height_key = find_attribute(features, HEIGHTS, options.height_field, "height_field")
    floors_key, dwellings_key, type_key = (
        find_attribute(features, each, None, "") for each in (_FLOORS, _DWELLINGS, _TYPES)
    )
    if height_key:
        reading.note(f"高さは属性「{height_key}」から読みました", f"Heights were read from '{height_key}'")
    footprints = shapes.areas(_with_walls(features, type_key, reading), reading)
    buildings, assumed = [], defaultdict(list)
    for feature, name in zip(footprints, shapes.names(footprints, "建物", options, reading), strict=True):
        height, floors, dwellings = (
            attribute_number(feature, key, unit, options, reading)
            for key, unit in ((height_key, "m"), (floors_key, ""), (dwellings_key, ""))
        )
        if height is None or height <= 0:
            height, basis = _assumed_height(floors, str(feature.properties.get(type_key or "")), options)
            assumed[basis].append(name)
        building: dict[str, Any] = {
            "name": name,
            "footprint": shapes.ring(feature.geometry.exterior),
            "height": height,
        }
        if holes := [shapes.ring(hole) for hole in feature.geometry.interiors]:
            building["holes"] = holes
        if floors and 1 <= floors <= 200:
            building["floors"] = round(floors)
        if dwellings is not None:
            building["dwellings"] = round(dwellings)
        if shapes.is_valid(Building, building, feature, reading):
            buildings.append(building)
    for basis, named in assumed.items():
        reading.warn(
            f"高さのない {len(named):,} 棟は、{basis.ja}と仮定しました: {listed(named, 5)}",
            f"{len(named):,} with no height were assumed to be {basis.en}: {listed(named, 5)}",
        )
    if any("dwellings" in building for building in buildings):
        reading.note(
            "住戸数は属性から読みました（PLATEAU では、用途が戸建て住宅なら 1、住宅以外なら 0）",
            "Dwellings come from the attributes (for PLATEAU, by use: 1 for a house, 0 for what is no dwelling)",
        )
    reading.data["buildings"] = buildings


def _with_walls(features: list[Feature], type_key: str | None, reading: Reading) -> list[Feature]:
    kept = []
    for feature in features:
        if "無壁舎" in (kind := str(feature.properties.get(type_key or ""))):
            reading.skip(
                feature.place,
                Text(f"{kind}は壁がなく、音を遮りません", f"a {kind} has no walls and does not shield"),
            )
        else:
            kept.append(feature)
    return kept


def _assumed_height(floors: float | None, kind: str, options: Options) -> tuple[float, Text]:
    if floors and 1 <= floors <= 200:
        return floors * FLOOR_HEIGHT_M, Text(f"階数 × {FLOOR_HEIGHT_M:g} m ", f"{FLOOR_HEIGHT_M:g} m a floor")
    height = options.height or FLOOR_HEIGHT_M * (_SOLID_FLOORS if "堅ろう" in kind else _ORDINARY_FLOORS)
    return height, Text(f"高さ {height:g} m ", f"{height:g} m high")
