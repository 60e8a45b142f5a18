"""Coordinate systems: reading their names, finding the plane rectangular zone, and moving points into it."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from calc.decibels import Array
from calc.errors import InputError, Problem
from calc.readers.cells import clean
from calc.readers.options import Options
from calc.readers.reading import Choice, Question, Reading, Unanswered
from calc.text import Text

LOCAL = "local"
JGD2011 = "EPSG:6668"
_DATUMS = {6669: "JGD2011", 2443: "JGD2000", 30161: "Tokyo Datum"}
_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"]
_ROMAN += ["X" + numeral for numeral in _ROMAN[:9]]
PLANE: dict[str, Text] = {
    f"EPSG:{first + index}": Text(
        f"平面直角座標系 {numeral} 系（{datum.replace('Tokyo Datum', '日本測地系')}）",
        f"Plane rectangular zone {numeral} ({datum})",
    )
    for first, datum in _DATUMS.items()
    for index, numeral in enumerate(_ROMAN)
}
GEOGRAPHIC: dict[str, Text] = {
    JGD2011: Text("緯度経度（JGD2011）", "Latitude and longitude (JGD2011)"),
    "EPSG:4612": Text("緯度経度（JGD2000）", "Latitude and longitude (JGD2000)"),
    "EPSG:4326": Text("緯度経度（WGS 84）", "Latitude and longitude (WGS 84)"),
    "EPSG:4301": Text("緯度経度（日本測地系）", "Latitude and longitude (Tokyo Datum)"),
}
NAMES = {
    LOCAL: Text("任意座標（m）", "Local coordinates (m)"),
    **GEOGRAPHIC,
    "EPSG:3857": Text("Web メルカトル", "Web Mercator"),
    **PLANE,
}
_FAR_M = 160_000
_TOO_FAR_M = 600_000

Move = Callable[[Array], Array]


def describe_crs(code: str) -> Text:
    return NAMES[code] + ("" if code == LOCAL else f" {code}") if code in NAMES else Text.of(code[:80])


def crs_code(text: str, option: str) -> str:
    """`EPSG:6677` or `local`, from what a user typed."""
    shown = clean(text).upper()
    if shown == LOCAL.upper():
        return LOCAL
    if (found := re.fullmatch(r"(?:EPSG ?:? ?)?([0-9]{4,6})", shown)) and horizontal(f"EPSG:{found[1]}"):
        return f"EPSG:{found[1]}"
    message = Text(
        f"座標系「{text}」が分かりません（例: EPSG:6677、local）",
        f"Unknown system '{text}'; give one like EPSG:6677, or local",
    )
    raise InputError(Problem(message, ("options", option)))


@cache
def horizontal(definition: str) -> CRS | None:
    """The horizontal part of a system given by code or WKT; None if it places nothing on the earth."""
    try:
        crs = CRS.from_user_input(definition)
        crs = (crs.sub_crs_list[0] if crs.is_compound else crs).to_2d()
    except ProjError:
        return None
    return crs if crs.is_geographic or crs.is_projected else None


def stated_crs(name: str | None) -> str | None:
    """The system that a file names, by a URN, a URL, an EPSG code or WKT."""
    if not name:
        return None
    if re.search(r"CRS:?84$", name):
        return "EPSG:4326"
    if found := re.fullmatch(r"fguuid:jgd(\d{4})\.bl", name.strip()):
        return "EPSG:4612" if found[1] == "2000" else JGD2011
    if found := re.fullmatch(r"[^\[]*EPSG\D[^\[]*?(\d{4,6})", name.strip(), re.IGNORECASE):
        name = f"EPSG:{found[1]}"
    elif "[" not in name:
        return None
    if (crs := horizontal(name)) is None:
        return None
    return f"EPSG:{code}" if (code := crs.to_epsg()) else name


def is_north_first(code: str | None) -> bool:
    crs = horizontal(code) if code else None
    return crs is not None and crs.axis_info[0].direction == "north"


def looks_like_degrees(xy: Array) -> bool:
    """Longitude then latitude, somewhere in Japan."""
    return bool(np.all((xy >= (122, 20)) & (xy <= (154.1, 46))))


def zone_at(longitude: float, latitude: float) -> str | None:
    """Of the JGD2011 zones whose extent holds the point, that with the nearest central meridian."""

    def distance(code: str) -> tuple[float, float]:
        crs: Any = CRS.from_user_input(code)
        west, south, east, north = crs.area_of_use.bounds
        outside = max(west - longitude, longitude - east, south - latitude, latitude - north, 0.0)
        return outside, abs(longitude - crs.coordinate_operation.params[1].value)

    best = min(list(PLANE)[:19], key=distance)
    return best if distance(best)[0] < 1 else None


def transformation(source: str, target: str) -> Move:
    """Points are east first on both sides, whatever the systems' official order."""
    if source == target or LOCAL in (source, target):
        return lambda xy: xy
    try:
        transformer = Transformer.from_crs(horizontal(source), horizontal(target), always_xy=True)
    except ProjError:
        name = describe_crs(source)
        raise _refusal(
            "source_crs", f"{name.ja} からは変換できません", f"Cannot convert from {name.en}"
        ) from None
    return lambda xy: np.column_stack(transformer.transform(xy[:, 0], xy[:, 1]))


def into_project(xy: Array, stated: str | None, options: Options, reading: Reading) -> Move:
    """Settle the file's system and the project's, say what was assumed, and return the move between them.

    `xy` are the file's points, or enough of them to show where they lie.
    """
    source = crs_code(options.source_crs, "source_crs") if options.source_crs else stated
    target = crs_code(options.crs, "crs") if options.crs else None
    if target not in (None, LOCAL, *PLANE):
        raise _refusal(
            "crs",
            "プロジェクトの座標系は平面直角座標系（EPSG:6669～6687 など）か local にしてください",
            "The project's system must be plane rectangular (EPSG:6669-6687 and the like) or local",
        )
    geographic = source not in (None, LOCAL) and horizontal(source).is_geographic  # type: ignore[union-attr]
    swapped = options.axes == "north-east" or (geographic and looks_like_degrees(xy[:, ::-1]))
    order = slice(None, None, -1 if swapped else 1)
    xy = xy[:, order]
    if swapped:
        reading.note(
            "第 1 座標を北向き、第 2 座標を東向きとして読みました", "The first coordinate was read as north"
        )
    if source is None:
        source = _unstated(xy, target, reading)
    target = target or _own_zone(xy, source, reading)
    if target == LOCAL and source not in (LOCAL, *PLANE):
        raise _refusal(
            "crs",
            f"{describe_crs(source).ja} のデータは任意座標のプロジェクトに置けません。平面直角座標系を指定してください",
            f"Data in {describe_crs(source).en} has no place in a local system; choose a plane rectangular one",
        )
    reading.source_crs, reading.crs = source, target
    move = transformation(source, target)
    _check_place(move(xy), source, target, reading)
    return lambda points: move(points[:, order])


def _unstated(xy: Array, target: str | None, reading: Reading) -> str:
    degrees = np.ptp(xy, axis=0).max() < 3 and (looks_like_degrees(xy) or looks_like_degrees(xy[:, ::-1]))
    if degrees or np.abs(xy).max() > _TOO_FAR_M:
        message = Text(
            "ファイルに座標系の情報がなく、座標は平面直角座標系の m には見えません。ファイルの座標系を選んでください",
            "The file names no coordinate system, and its numbers do not look like plane metres. Choose its system",
        )
        choices: list[Choice] = [*GEOGRAPHIC.items(), *((key, NAMES[key]) for key in ("EPSG:3857", LOCAL))]
        reading.ask(Question("source_crs", message, choices=tuple(choices), free=True))
        raise Unanswered
    reading.note(
        "ファイルに座標系の情報がないため、プロジェクトと同じ座標（m）として読みました",
        "The file names no coordinate system, so its numbers were taken as the project's, in metres",
    )
    return target or LOCAL


def _own_zone(xy: Array, source: str, reading: Reading) -> str:
    if source in (LOCAL, *PLANE):
        return source
    longitude, latitude = transformation(source, JGD2011)(np.median(xy, axis=0, keepdims=True))[0]
    if not np.isfinite(longitude) or (zone := zone_at(longitude, latitude)) is None:
        raise _outside(source)
    reading.note(
        f"位置から {describe_crs(zone).ja} を選びました。系は都道府県ごとに決まるため、県境付近では確かめてください",
        f"{describe_crs(zone).en} was chosen by position. Zones follow prefectures, so check it near a border",
    )
    return zone


def _check_place(moved: Array, source: str, target: str, reading: Reading) -> None:
    if LOCAL in (source, target):
        return
    if not np.isfinite(moved).all() or np.abs(moved).max() > _TOO_FAR_M:
        raise _outside(source)
    if np.abs(moved[:, 0]).max() > _FAR_M:
        reading.warn(
            "データが系の原点から東西に 160 km 以上離れています。系の番号を確かめてください",
            "The data lies over 160 km east or west of the zone's origin; check the zone",
        )
    if source != target:
        names = describe_crs(source), describe_crs(target)
        reading.note(
            f"{names[0].ja} から {names[1].ja} に変換しました",
            f"Converted from {names[0].en} to {names[1].en}",
        )
    if len({"Tokyo" in horizontal(code).datum.name for code in (source, target)}) > 1:  # type: ignore[union-attr]
        reading.note(
            "日本測地系との変換はパラメータによるもので、10 m 程度の誤差がありえます",
            "The shift from or to Tokyo Datum is by parameters, and may be some 10 m off",
        )


def _outside(source: str) -> InputError:
    name = describe_crs(source)
    return _refusal(
        "source_crs",
        f"座標を {name.ja} として読むと、プロジェクトの座標系の範囲から外れます。座標系、軸の順序、単位を確かめてください",
        f"Read as {name.en}, the data lies far outside the project's zone; check the system, the axes and the unit",
    )


def _refusal(option: str, ja: str, en: str) -> InputError:
    return InputError(Problem(Text(ja, en), ("options", option)))
