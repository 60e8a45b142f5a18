"""Every kind of import, and the one function that reads any of them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Literal

from calc.collector import collector_paused
from calc.errors import InputError, Problem
from calc.readers.files import InputFile, unpacked
from calc.readers.options import Options
from calc.readers.reading import Reading, Unanswered, listed
from calc.text import Text

_TABLES = Text("CSV、TSV、xlsx、xls、Excel からの貼り付け", "CSV, TSV, xlsx, xls, or pasted from Excel")
_SHAPES = Text("GeoJSON、Shapefile、GeoPackage、DXF", "GeoJSON, Shapefile, GeoPackage, DXF")


@dataclass(frozen=True)
class Kind:
    """`into` is what receives the data. `table` and `files` name its readers, of one table and of any files.

    They are imported when needed, so that no command waits for libraries that it does not use.
    """

    key: str
    label: Text
    formats: Text
    into: Literal["project", "site", "survey"]
    table: str = ""
    files: str = ""


KINDS = {
    kind.key: kind
    for kind in (
        Kind("traffic", Text("交通量", "Traffic"), _TABLES + Text("、道路交通センサス", "; the road traffic census"), "project", table="counts:read_traffic"),
        Kind("sources", Text("点音源（設備・作業）", "Point sources"), _TABLES, "site", table="tables:read_sources"),
        Kind("routes", Text("敷地内の走行経路", "On-site routes"), _TABLES, "site", table="tables:read_routes"),
        Kind("receivers", Text("予測地点", "Receivers"), _TABLES, "site", table="tables:read_receivers"),
        Kind("machines", Text("建設機械", "Machines"), _TABLES, "site", table="tables:read_machines"),
        Kind("timetables", Text("列車の運行本数", "Timetables"), _TABLES, "site", table="timetables:read_timetables"),
        Kind("surveys", Text("調査地点", "Survey points"), _TABLES, "project", table="tables:read_surveys"),
        Kind("levels", Text("測定記録", "Level logs"), Text("騒音計・振動計の記録（.rnd、CSV）、時間値の表、それらの zip", "Meter logs (.rnd, CSV), hourly sheets, or a zip of them"), "survey", table="levels:read_levels"),
        Kind("pass-bys", Text("列車の通過記録", "Pass-bys"), _TABLES, "survey", table="tables:read_pass_bys"),
        Kind("buildings", Text("建物", "Buildings"), _SHAPES + Text("、基盤地図情報、PLATEAU", ", 基盤地図情報, PLATEAU"), "site", files="gis.buildings:read_buildings"),
        Kind("roads", Text("道路（中心線）", "Roads (centre lines)"), _SHAPES, "site", files="gis.lines:read_roads"),
        Kind("barriers", Text("遮音壁", "Barriers"), _SHAPES + Text("、起点と終点の表", ", or a table of ends"), "site", table="tables:read_barriers", files="gis.lines:read_barriers"),
        Kind("zones", Text("用途地域", "Land-use zones"), _SHAPES + Text("、PLATEAU", ", PLATEAU"), "site", files="gis.zones:read_land_use"),
        Kind("ground", Text("地表面の区域", "Ground zones"), _SHAPES, "site", files="gis.zones:read_ground_zones"),
        Kind("terrain", Text("地形", "Terrain"), Text("基盤地図情報の DEM、GeoTIFF、等高線・標高点（", "基盤地図情報 DEM, GeoTIFF, or contours and spot heights (") + _SHAPES + Text("）", ")"), "site", files="gis.terrain:read_terrain"),
    )
}  # fmt: skip


def read(
    kind: str, files: Sequence[InputFile], options: Options | None = None, reading: Reading | None = None
) -> Reading:
    """Read files of one kind. What cannot be read raises `InputError`; what needs a decision is in `questions`."""
    if kind not in KINDS:
        message = Text(
            f"種類「{kind}」はありません（{', '.join(KINDS)}）",
            f"No such kind '{kind}'; the kinds are {', '.join(KINDS)}",
        )
        raise InputError(Problem(message, ("kind",)))
    options, reading, readers = options or Options(), reading or Reading(), KINDS[kind]
    with unpacked(files) as members, suppress(Unanswered):
        if readers.files and (not readers.table or _function("gis.formats:is_gis")(members)):
            with collector_paused():
                _function(readers.files)(members, options, reading)
        else:
            _function(readers.table)(members if kind == "levels" else _only(members), options, reading)
        if not reading.questions and not any(reading.data.values()):
            causes = Text("読み込めるものがありません", "Nothing in it can be imported")
            raise InputError(
                Problem(causes, place=Text.of(members[0].name)), *map(Problem, reading.skipped[:5])
            )
    return reading


def _function(name: str) -> Callable[..., object]:
    module, _, function = name.partition(":")
    return getattr(import_module(f"calc.readers.{module}"), function)  # type: ignore[no-any-return]


def _only(files: list[InputFile]) -> InputFile:
    if len(files) > 1:
        names = listed([file.name for file in files])
        raise InputError(
            Problem(
                Text(
                    f"表は 1 ファイルずつ読み込みます（{names}）",
                    f"Tables are read one file at a time ({names})",
                )
            )
        )
    return files[0]
