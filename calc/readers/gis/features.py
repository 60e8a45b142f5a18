"""Features of any vector format, moved into the project's coordinates."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from calc.errors import InputError, Problem
from calc.readers import limits
from calc.readers.cells import CellError, clean, parse_number
from calc.readers.crs import into_project
from calc.readers.files import InputFile
from calc.readers.headers import header_key
from calc.readers.options import Options
from calc.readers.reading import Question, Reading, Unanswered, listed
from calc.text import Text

EVERY_LAYER = "*"
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}


@dataclass(frozen=True)
class Feature:
    """`number` counts from 1 within its file."""

    geometry: Any
    properties: dict[str, Any]
    file: str
    number: int
    layer: str = ""

    @property
    def place(self) -> Text:
        return Text(f"{self.file} の {self.number} 番目の図形", f"{self.file}, feature {self.number}")


@dataclass
class Collection:
    """What one file holds. `unit` is None for a drawing that does not state its own."""

    file: InputFile
    features: list[Feature] = field(default_factory=list)
    crs: str | None = None
    unit: str | None = "m"
    is_drawing: bool = False
    count: int = 0

    def add(self, geometry: Any, properties: dict[str, Any], layer: str = "") -> None:
        self.count += 1
        check_count(self.file, self.count)
        self.features.append(Feature(geometry, properties, self.file.name, self.count, layer))


def check_count(file: InputFile, count: int) -> None:
    if count > limits.FEATURES:
        raise file.error(
            f"図形が上限の {limits.FEATURES:,} 個を超えています。範囲を切り出してください",
            f"More than the limit of {limits.FEATURES:,} features; cut out the area that you need",
        )


def placed(
    collections: Sequence[Collection], suits: Callable[[Any], bool], options: Options, reading: Reading
) -> list[Feature]:
    """The features of the chosen layers that `suits` accepts and that touch the chosen bounds."""
    layers = _chosen_layers(
        [f for each in collections for f in each.features if suits(f.geometry)], options, reading
    )
    found: list[Feature] = []
    for collection in collections:
        features = []
        for feature in (each for each in collection.features if not layers or each.layer in layers):
            if fault := _fault(feature.geometry, suits):
                reading.skip(feature.place, fault)
            else:
                features.append(feature)
        if features:
            found += _moved(collection, features, options, reading)
            options = options.model_copy(update={"crs": reading.crs})
            check_count(collection.file, len(found))
    if options.bounds and found:
        inside = shapely.intersects(
            shapely.envelope([f.geometry for f in found]), shapely.box(*parse_bounds(options.bounds))
        )
        if outside := int((~inside).sum()):
            reading.note(
                f"範囲外の図形 {outside:,} 個は読み込みません",
                f"{outside:,} features outside the bounds are not read",
            )
        found = [feature for feature, keep in zip(found, inside, strict=True) if keep]
    if not found:
        raise collections[0].file.error(
            "この種類として読み込める図形がありません（範囲の指定と図形の種類を確かめてください）",
            "It holds no feature of a shape that suits this kind of import, within the bounds",
        )
    return found


def parse_bounds(text: str) -> tuple[float, float, float, float]:
    try:
        west, south, east, north = map(float, re.split(r"[, ]+", clean(text)))
        if not (-1e8 < west < east < 1e8 and -1e8 < south < north < 1e8):
            raise ValueError
    except ValueError:
        message = Text(
            "範囲は「x の最小, y の最小, x の最大, y の最大」で入力してください", "Give xmin,ymin,xmax,ymax"
        )
        raise InputError(Problem(message, ("options", "bounds"))) from None
    return west, south, east, north


def find_attribute(
    features: Iterable[Feature], names: Sequence[str], chosen: str | None, option: str
) -> str | None:
    """The attribute that the user chose, else the first of `names` that the features have."""
    present = attribute_names(features)
    if chosen in (None, "-"):
        keys = {header_key(name): name for name in reversed(present)}
        return (
            None if chosen else next((keys[key] for name in names if (key := header_key(name)) in keys), None)
        )
    if chosen not in present:
        message = Text(
            f"属性「{chosen}」はありません（{listed(present)}）",
            f"No attribute '{chosen}' among {listed(present)}",
        )
        raise InputError(Problem(message, ("options", option)))
    return chosen


def attribute_names(features: Iterable[Feature]) -> list[str]:
    return list(dict.fromkeys(name for feature in features for name in feature.properties))


def attribute_number(
    feature: Feature, name: str | None, unit: str, options: Options, reading: Reading
) -> float | None:
    """None where it is empty or holds a mark for unknown, such as -9999. What cannot be read is asked."""
    key = f"{feature.file}#{feature.number}.{name}"
    value = options.answers.get(key, feature.properties.get(name or ""))
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    try:
        column_unit = found[1] if (found := re.search(r"[(_](mm|cm)\)?$", clean(name or ""))) else ""
        number = parse_number(str(value), unit, column_unit)
    except CellError as fault:
        choices = (
            *((each, Text.of(each)) for each in fault.suggestions),
            ("-", Text("値なしとする", "Take it as missing")),
        )
        reading.ask(
            Question(f"answers.{key}", fault.message, feature.place + f", {name}", choices, free=True)
        )
        return None
    return None if number is None or abs(number) in (9999, 999.9, 99999) else number


def _fault(geometry: Any, suits: Callable[[Any], bool]) -> Text | None:
    if geometry is None or geometry.is_empty:
        return Text("形状がないか、読めません", "it has no readable geometry")
    if not (np.abs(shapely.get_coordinates(geometry)) < 1e12).all():
        return Text("座標が数値ではありません", "a coordinate is not a number")
    if not suits(geometry):
        return Text(
            f"形状の種類が違います（{geometry.geom_type}）", f"its shape does not suit ({geometry.geom_type})"
        )
    return None


def _chosen_layers(features: list[Feature], options: Options, reading: Reading) -> set[str]:
    counts = Counter(feature.layer for feature in features)
    if len(counts) < 2 and (options.layer in (None, EVERY_LAYER) or "" in counts):
        return set(counts)
    choices = [
        (name, Text(f"{name}（{count:,} 個）", f"{name} ({count:,})")) for name, count in counts.items()
    ]
    reading.choices["layer"] = [*choices, (EVERY_LAYER, Text("すべてのレイヤー", "All layers"))]
    if options.layer == EVERY_LAYER:
        return set(counts)
    wanted = {options.layer} if options.layer in counts else set((options.layer or "").split(","))
    if not wanted <= counts.keys():
        message = Text("どのレイヤーを読み込みますか", "Which layer is to be read?")
        reading.ask(Question("layer", message, choices=tuple(reading.choices["layer"])))
        raise Unanswered
    if others := [name for name in counts if name not in wanted]:
        reading.note(f"読み込まないレイヤー: {listed(others)}", f"Layers not read: {listed(others)}")
    return {str(name) for name in wanted}


def _moved(
    collection: Collection, features: list[Feature], options: Options, reading: Reading
) -> list[Feature]:
    geometries = np.array([feature.geometry for feature in features], dtype=object)
    scale = _scale(collection, geometries, options, reading)
    move = into_project(shapely.get_coordinates(geometries) * scale, collection.crs, options, reading)

    def convert(points: np.ndarray) -> np.ndarray:
        return np.column_stack([move(points[:, :2] * scale), points[:, 2:] * scale]).round(3)

    moved = shapely.transform(geometries, convert, include_z=None)
    if collection.is_drawing:
        features = [replace(f, properties=_scaled_thickness(f.properties, scale)) for f in features]
    return [replace(feature, geometry=geometry) for feature, geometry in zip(features, moved, strict=True)]


def _scaled_thickness(properties: dict[str, Any], scale: float) -> dict[str, Any]:
    return {key: value * scale if key == "thickness" else value for key, value in properties.items()}


def _scale(collection: Collection, geometries: np.ndarray, options: Options, reading: Reading) -> float:
    """A drawing's own unit is often a default that nobody set, so it must also give plausible sizes."""
    if options.unit or not collection.is_drawing:
        return _METRES[options.unit or "m"]
    west, south, east, north = shapely.bounds(geometries).T
    size = float(np.median(np.hypot(east - west, north - south)))
    if collection.unit is None or (size and not 1 <= size * _METRES[collection.unit] <= 2000):
        message = Text(
            f"図面の長さの単位を選んでください（図形の大きさの中央値は {size:,.6g} です）",
            f"Choose the drawing's unit of length (a typical shape measures {size:,.6g})",
        )
        reading.ask(
            Question("unit", message, Text.of(collection.file.name), tuple((u, Text.of(u)) for u in _METRES))
        )
        raise Unanswered
    reading.note(f"図面の単位は {collection.unit} です", f"The drawing's unit is {collection.unit}")
    return _METRES[collection.unit]
