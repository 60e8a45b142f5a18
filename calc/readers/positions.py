"""Coordinates in a table. Surveyors write X north and Y east; the project file has x east."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from calc.readers.crs import JGD2011, LOCAL, crs_code, into_project
from calc.readers.headers import Column, header_key
from calc.readers.reading import Question
from calc.readers.records import Record
from calc.readers.table import Table
from calc.schema.description import FieldSpec
from calc.text import Text

Rows = list[tuple[Record, dict[str, Any]]]

_HEIGHT = Column(
    "above_ground", Text("地上高さ", "Height above the ground"), ("高さ", "地上高", "height"),
    r"(音源|予測点?|受音点|壁)の?高さ?", "m", takes_value=True,
)  # fmt: skip
_DEGREES = (
    Column("longitude", Text("経度", "Longitude"), ("lon", "lng", "long", "東経"), unit="°"),
    Column("latitude", Text("緯度", "Latitude"), ("lat", "北緯"), unit="°"),
)
AXES_CHOICES = (
    ("north-east", Text("X が北、Y が東（測量の座標）", "X north, Y east, as surveyors write")),
    ("east-north", Text("x が東、y が北（GIS・CAD の座標）", "x east, y north, as in GIS and CAD")),
)
_SURVEYED_M = 5000  # farther from the origin than a site's own coordinates go


def is_coordinate(key: str) -> bool:
    return key.endswith((".x", ".y", ".z"))


def columns(specs: Mapping[str, FieldSpec]) -> list[Column]:
    """What may stand in for z, and for x and y."""
    return [
        *([_HEIGHT] if any(key.endswith(".z") for key in specs) else []),
        *(_DEGREES if "position.x" in specs else []),
    ]


def needs(specs: Mapping[str, FieldSpec], table: Table) -> list[str]:
    required = [key for key, spec in specs.items() if is_coordinate(key) and spec.required]
    plan = (
        ["longitude", "latitude"]
        if _in_degrees(table)
        else [key for key in required if not key.endswith(".z")]
    )
    lacks_z = any(key.endswith(".z") and not table.has(key) for key in required)
    return plan + [_HEIGHT.key] * lacks_z


def place(rows: Rows, specs: Mapping[str, FieldSpec], table: Table) -> None:
    """Bring each row's points into the project's coordinates, and put heights on the ground."""
    names = [key.removesuffix(".x") for key in specs if key.endswith(".x")]
    if degrees := bool(names) and _in_degrees(table):
        for record, values in rows:
            for axis, column in zip("xy", _DEGREES, strict=True):
                values[f"position.{axis}"] = record.number_in(column.key, "°", required=True)
    points = [
        (record, values, name)
        for record, values in rows
        for name in names
        if values.get(f"{name}.x") is not None and values.get(f"{name}.y") is not None
    ]
    if not points:
        return
    xy = np.array([(values[f"{name}.x"], values[f"{name}.y"]) for _, values, name in points], dtype=float)
    xy = _moved(xy, table, names[0], degrees)
    for (record, values, name), (x, y), ground in zip(
        points, xy.tolist(), table.reading.ground(xy), strict=True
    ):
        values[f"{name}.x"], values[f"{name}.y"] = round(x, 4), round(y, 4)
        if f"{name}.z" in specs and f"{name}.z" not in values:
            _set_on_ground(record, values, f"{name}.z", float(ground))


def _in_degrees(table: Table) -> bool:
    return (table.has("latitude") or table.has("longitude")) and not table.has("position.x")


def _moved(xy: np.ndarray, table: Table, name: str, degrees: bool) -> np.ndarray:
    options, reading = table.options, table.reading
    if degrees:
        return into_project(xy, JGD2011, options.model_copy(update={"axes": None}), reading)(xy)
    title = header_key(table.header.title(table.index(f"{name}.x") or 0))
    project = crs_code(options.crs, "crs") if options.crs else None
    surveyed = (
        options.source_crs
        or project not in (None, LOCAL)
        or (project is None and np.abs(xy).max() > _SURVEYED_M)
    )
    if surveyed and options.axes is None and not re.search("東|east", title):
        message = Text(
            "表の X と Y はどちらの向きですか。取り違えると、もっともらしい別の場所になります",
            "Which way do the table's X and Y point? Swapped, they land somewhere plausible but wrong",
        )
        reading.ask(Question("axes", message, table.place(), AXES_CHOICES))
    if options.source_crs:
        return into_project(xy, None, options, reading)(xy)
    reading.crs = reading.source_crs = project
    if options.axes == "north-east":
        reading.note("X を北、Y を東として読みました", "X was read as north and Y as east")
        return xy[:, ::-1]
    reading.note("x を東、y を北として読みました", "x was read as east and y as north")
    return xy


def _set_on_ground(record: Record, values: dict[str, Any], key: str, ground: float) -> None:
    if not record.ok and record.text(key):
        return  # its z is already a question
    if not record.table.has(_HEIGHT.key):
        record.ask(
            key if record.table.has(key) else _HEIGHT.key, Text("値がありません", "The value is missing")
        )
    elif (height := record.number_in(_HEIGHT.key, "m", required=True)) is not None:
        values[key] = round(ground + height, 4)
        record.table.reading.note(
            "z は、予測箇所の地盤に地上高さを加えた標高です",
            "z is the site's ground plus the height above it",
        )
