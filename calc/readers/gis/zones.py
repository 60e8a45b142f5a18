"""Zones: land use (用途地域), which classes receivers, and ground surface, which attenuates sound."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import shapely

from calc.readers.cells import CellError
from calc.readers.fields import parse_choice
from calc.readers.files import InputFile
from calc.readers.gis import shapes
from calc.readers.gis.features import Feature, find_attribute, placed
from calc.readers.gis.formats import collections
from calc.readers.gis.gml import ZONES
from calc.readers.names import distinct, one_line
from calc.readers.options import Options
from calc.readers.reading import SKIP, Choice, Question, Reading
from calc.schema.ground import SURFACES, GroundZone
from calc.standards.land_use import LAND_USES, suggest
from calc.text import Text

_LAND_USE = ("用途地域", "用途地域名", "land_use", "landuse", "用途", "A29_005", "YoutoName")
_SURFACE = ("surface", "地表面", "地表面の種類", "地目", "種類")
_LEAVE_OUT = (SKIP, Text("読み込まない", "Leave them out"))


def read_land_use(files: Sequence[InputFile], options: Options, reading: Reading) -> None:
    features = _areas(files, options, reading)
    key = _class_attribute(features, _LAND_USE, "land_use", options)
    choices = [(name, Text.of(name)) for name in LAND_USES]
    zones: list[dict[str, Any]] = []
    for feature in features:
        written = one_line(feature.properties.get(key or "")) or feature.layer
        land_use = options.answers.get(written or "land_use", written)
        if land_use == SKIP:
            reading.skip(feature.place, Text("指定により除外", "left out as asked"))
        elif (zoning := suggest(land_use)) is None:
            _ask_class(written or "land_use", Text("用途地域", "land use"), written, choices, reading)
        else:
            holes = [shapes.ring(hole) for hole in feature.geometry.interiors]
            outline = shapes.ring(feature.geometry.exterior)
            zones.append(
                {"name": land_use, "land_use": land_use, **asdict(zoning), "outline": outline, "holes": holes}
            )
    for zone, name in zip(zones, distinct([zone["name"] for zone in zones], Reading()), strict=True):
        zone["name"] = name
    reading.note(
        "類型と区域は用途地域からの目安です。自治体の告示で確かめてください",
        "Area types and zones are the usual ones for each land use; check them against the local notice",
    )
    reading.data["zones"] = zones


def read_ground_zones(files: Sequence[InputFile], options: Options, reading: Reading) -> None:
    features = [solid for feature in _areas(files, options, reading) for solid in _without_holes(feature)]
    key = _class_attribute(features, _SURFACE, "surface", options)
    zones = []
    for feature, name in zip(features, shapes.names(features, "区域", options, reading), strict=True):
        written = one_line(feature.properties.get(key or "")) or feature.layer
        answer = options.answers.get(written or "surface", written)
        if answer == SKIP:
            reading.skip(feature.place, Text("指定により除外", "left out as asked"))
            continue
        try:
            surface = parse_choice(answer, SURFACES)
        except CellError:
            _ask_class(
                written or "surface",
                Text("地表面の種類", "surface"),
                written,
                list(SURFACES.items()),
                reading,
            )
            continue
        zone = {"name": name, "outline": shapes.ring(feature.geometry.exterior), "surface": surface}
        if shapes.is_valid(GroundZone, zone, feature, reading):
            zones.append(zone)
    reading.data["ground_zones"] = zones


def _areas(files: Sequence[InputFile], options: Options, reading: Reading) -> list[Feature]:
    features = placed(collections(files, ZONES, options, reading), shapes.has_extent, options, reading)
    shapes.offer_attributes("class_field", features, reading)
    return shapes.areas(features, reading)


def _class_attribute(features: list[Feature], usual: Sequence[str], key: str, options: Options) -> str | None:
    return find_attribute(features, [key, *usual], options.class_field, "class_field")


def _ask_class(key: str, what: Text, written: str, choices: list[Choice], reading: Reading) -> None:
    message = Text(
        "「{written}」の図形の{what}を選んでください", "Choose the {what} of the features marked '{written}'"
    )
    if not written:
        message = Text("図形の{what}を選んでください", "Choose the {what} of the features")
    reading.ask(
        Question(f"answers.{key}", message.format(written=written, what=what), None, (*choices, _LEAVE_OUT))
    )


def _without_holes(feature: Feature) -> list[Feature]:
    """A ground zone has no holes, so a polygon is cut through each of its own."""
    waiting, solids = [feature.geometry], []
    while waiting:
        polygon = waiting.pop()
        if not polygon.interiors:
            solids.append(replace(feature, geometry=polygon))
            continue
        west, south, east, north = polygon.bounds
        cut = shapely.Polygon(polygon.interiors[0]).representative_point().x
        for side in (shapely.box(west, south, cut, north), shapely.box(cut, south, east, north)):
            waiting += [part for part in shapes.parts(polygon & side) if part.geom_type == "Polygon"]
    return solids
