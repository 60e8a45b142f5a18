"""Barriers and roads from lines."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from calc.errors import InputError, Problem
from calc.readers.cells import CellError
from calc.readers.fields import parse_value
from calc.readers.files import InputFile
from calc.readers.gis import shapes
from calc.readers.gis.buildings import HEIGHTS
from calc.readers.gis.features import Feature, attribute_number, find_attribute, placed
from calc.readers.gis.formats import collections
from calc.readers.options import Options
from calc.readers.reading import Question, Reading, Unanswered
from calc.schema.description import FieldSpec, describe
from calc.schema.obstacles import Barrier
from calc.schema.site import SOURCE_KINDS
from calc.text import Text

ONE_WAY = "-"
_SPEEDS = ("speed", "速度", "走行速度", "規制速度", "設計速度", "maxspeed")
_DRAPE_STEP_M = 10.0
_DRAPE_TOLERANCE_M = 0.05
_ROAD_VALUES = {
    "forward": FieldSpec("forward", Text("線の向きに走る車線の交通量", "Traffic along the line"), "text"),
    "backward": FieldSpec("backward", Text("線と逆向きに走る車線の交通量", "Traffic against the line"), "text"),
    "offset": FieldSpec(
        "offset", Text("中心線から各車線までの距離", "Distance from the centre line to each lane"), "number", "m", minimum=0, maximum=100
    ),
    "speed": FieldSpec("speed", Text("走行速度", "Speed"), "number", "km/h", minimum=1, maximum=200),
}  # fmt: skip


def read_barriers(files: Sequence[InputFile], options: Options, reading: Reading) -> None:
    features = shapes.lines(
        placed(collections(files, "barriers", options, reading), shapes.has_extent, options, reading)
    )
    shapes.offer_attributes("height_field", features, reading)
    key = find_attribute(features, ("壁高", "壁の高さ", *HEIGHTS), options.height_field, "height_field")
    barriers = []
    for feature, name in zip(features, shapes.names(features, "遮音壁", options, reading), strict=True):
        barrier = {
            "name": name,
            "top": _top(feature, attribute_number(feature, key, "m", options, reading), options, reading),
        }
        if shapes.is_valid(Barrier, barrier, feature, reading):
            barriers.append(barrier)
    reading.data["barriers"] = barriers


def _top(feature: Feature, height: float | None, options: Options, reading: Reading) -> list[list[float]]:
    z = shapes.elevations(feature.geometry)
    if height is None or height <= 0:
        height = options.height
    if height is not None:
        reading.note(
            "天端は、予測箇所の地盤に高さを加えた標高です", "Tops are the site's ground plus the height"
        )
        if z is not None:
            reading.note(
                "高さがあるため、線の z 座標は使っていません",
                "Heights were given, so the lines' own z is not used",
            )
        return _draped(feature.geometry, height, reading)
    if z is None:
        message = Text(
            "高さのない壁があります。地盤からの高さ（m）を入力してください",
            "Some barriers have no height; give it in metres",
        )
        reading.ask(Question("height", message, feature.place, free=True))
        raise Unanswered
    reading.note(
        "線の z 座標を天端の標高として読みました", "The lines' z was read as the elevation of the top"
    )
    return shapes.with_elevations(feature.geometry, z)


def _draped(line: Any, height: float, reading: Reading) -> list[list[float]]:
    """The line at a height above the ground, with further vertices wherever the ground bends."""
    corners = shapely.get_coordinates(line)
    xy = (
        shapely.get_coordinates(shapely.segmentize(line, max(_DRAPE_STEP_M, line.length / 5000)))
        if line.length
        else corners
    )
    z = reading.ground(xy)
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(xy, axis=0).T))])
    bends = shapely.get_coordinates(shapely.simplify(shapely.linestrings(along, z), _DRAPE_TOLERANCE_M))[:, 0]
    kept = np.isin(along, bends) | np.isin(xy @ (1, 1j), corners @ (1, 1j))
    return np.column_stack([xy, z + height])[kept].round(3).tolist()  # type: ignore[no-any-return]


def read_roads(files: Sequence[InputFile], options: Options, reading: Reading) -> None:
    """Each line is a road's centre line. Traffic keeps left."""
    features = shapes.lines(
        placed(collections(files, "roads", options, reading), shapes.has_lines, options, reading)
    )
    key = find_attribute(features, _SPEEDS, None, "")
    speeds = [attribute_number(feature, key, "km/h", options, reading) for feature in features]
    model = SOURCE_KINDS["road"]
    specs = _ROAD_VALUES | {
        name: spec
        for name, spec in describe(model).items()
        if name in ("model", "pavement", "flow", "lane_count")
    }
    needed = {"forward", "backward", "offset", *(name for name, spec in specs.items() if spec.required)}
    needed |= {"speed"} if None in speeds else set()
    values = _road_values(
        specs, needed - ({"offset"} if options.values.get("backward") == ONE_WAY else set()), options, reading
    )
    roads = []
    for feature, speed, name in zip(
        features, speeds, shapes.names(features, "道路", options, reading), strict=True
    ):
        both = dict.fromkeys(("small", "large"), speed or values.get("speed"))
        lanes = [
            {"name": lane, "line": line, "speed": both, "traffic": values[direction]}
            for lane, direction, line in _lanes(feature.geometry, values, reading)
        ]
        road = {
            "name": name,
            "kind": "road",
            **{k: v for k, v in values.items() if k not in _ROAD_VALUES},
            "lanes": lanes,
        }
        if shapes.is_valid(model, road, feature, reading):
            roads.append(road)
    for name, spec in specs.items():
        if name not in values and spec.default in spec.choices:
            label = spec.choices[spec.default]
            reading.note(
                f"{spec.label.ja}は「{label.ja}」としました", f"{spec.label.en} was taken as '{label.en}'"
            )
    reading.data["sources"] = roads


def _road_values(
    specs: dict[str, FieldSpec], needed: set[str], options: Options, reading: Reading
) -> dict[str, Any]:
    if unknown := sorted(options.values.keys() - specs.keys()):
        message = Text(
            f"そのような項目はありません。項目: {', '.join(specs)}",
            f"No such field; the fields are {', '.join(specs)}",
        )
        raise InputError(Problem(message, ("options", "values", unknown[0])))
    counts = [(name, Text.of(name)) for name in reading.traffic_names]
    offered = {"forward": counts, "backward": [*counts, (ONE_WAY, Text("なし（一方通行）", "None: one way"))]}
    values = {}
    for name, spec in specs.items():
        message = Text("「{f}」を指定してください", "Give: {f}").format(
            f=spec.label + (f" ({spec.unit})" if spec.unit else "")
        )
        try:
            if name in options.values:
                values[name] = (
                    options.values[name] if name in offered else parse_value(spec, options.values[name])
                )
        except CellError as fault:
            message = spec.label + ": " + fault.message
        if values.get(name) is None and (name in needed or name in options.values):
            choices = offered.get(name) or [(str(value), label) for value, label in spec.choices.items()]
            reading.ask(
                Question(
                    f"values.{name}",
                    message,
                    choices=tuple(choices),
                    free=not (spec.choices or (counts and name in offered)),
                )
            )
    reading.stop_if_unanswered()
    return values


def _lanes(centre: Any, values: dict[str, Any], reading: Reading) -> list[tuple[str, str, list[list[float]]]]:
    if values["backward"] == ONE_WAY:
        return [("順方向", "forward", _surface(centre, centre, reading))]
    sides = [
        shapely.line_merge(centre.offset_curve(side * values["offset"], join_style="mitre"))
        for side in (1, -1)
    ]
    left, right = (max(shapes.parts(side), key=lambda part: part.length, default=centre) for side in sides)
    return [
        ("順方向", "forward", _surface(left, centre, reading)),
        ("逆方向", "backward", _surface(right, centre, reading)[::-1]),
    ]


def _surface(lane: Any, centre: Any, reading: Reading) -> list[list[float]]:
    if shapes.elevations(centre) is None:
        reading.note("路面の標高は予測箇所の地盤に合わせました", "The road surface follows the site's ground")
        return _draped(shapely.force_2d(lane), 0.0, reading)
    reading.note(
        "線の z 座標を路面の標高として読みました", "The lines' z was read as the elevation of the surface"
    )
    # Offsetting drops vertices that are in line in plan, though the gradient may change at them.
    along = np.union1d(
        *(lane.project(shapely.points(shapely.get_coordinates(line))).round(3) for line in (lane, centre))
    )
    points = shapely.line_interpolate_point(shapely.force_2d(lane), np.union1d(along, [lane.length]))
    z = shapely.get_z(shapely.line_interpolate_point(centre, centre.project(points)))
    return shapes.with_elevations(shapely.multipoints(points), z)
