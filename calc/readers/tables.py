"""The tables of objects that can be imported, and what is particular to each."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from calc.readers.cells import CellError, parse_level
from calc.readers.files import InputFile
from calc.readers.floors import records_by_floor
from calc.readers.headers import Column, header_key
from calc.readers.meters import POSSIBLE_DB
from calc.readers.objects import ObjectTable, read_objects
from calc.readers.options import Options
from calc.readers.reading import Reading
from calc.readers.table import Table
from calc.readers.timetables import trains_shape
from calc.schema.description import describe
from calc.schema.obstacles import Barrier
from calc.schema.receivers import Receiver
from calc.schema.site import SOURCE_KINDS
from calc.surveys.schema import PassBy, Survey
from calc.text import Text

_SURVEY_PERIODS = {"day": ("昼間", "昼"), "night": ("夜間", "夜")}


def _point_source_needs(table: Table) -> list[str]:
    spectrum = table.has("octave_levels.500")
    needed = [] if spectrum else ["frequency"]
    if not table.has("power_level"):
        needed += ["reference_distance"] if spectrum else ["level", "reference_distance"]
    if not any(map(table.has, ("hours", "events.day"))):
        needed += ["duration.day", "duration.night"]
    return needed


@cache
def shape_of(kind: str) -> ObjectTable:
    if kind == "sources":
        usual = {"level": (20, 130), "power_level": (30, 140), "reference_distance": (0.1, 100)}
        return ObjectTable(SOURCE_KINDS["point"], {"kind": "point"}, usual=usual, needs=_point_source_needs)
    if kind == "routes":
        return ObjectTable(
            SOURCE_KINDS["route"], {"kind": "route"}, usual={"power_level": (60, 120), "speed": (3, 80)}
        )
    if kind == "machines":
        usual = {"power_level": (70, 140), "vibration.level": (20, 100)}
        return ObjectTable(SOURCE_KINDS["machine"], {"kind": "machine"}, merged=("group",), usual=usual)
    if kind == "receivers":
        return ObjectTable(Receiver, patterns={"floor": "階数|階層"}, records=records_by_floor)
    if kind == "barriers":
        return ObjectTable(Barrier)
    if kind == "pass-bys":
        usual = {
            "speed": (5, 330),
            "exposure_level": (40, 130),
            "max_level": (30, 120),
            "vibration_level": (20, 100),
        }
        return ObjectTable(PassBy, usual=usual)
    return _survey_shape() if kind == "surveys" else trains_shape()


def _survey_needs(table: Table) -> list[str]:
    """A table of vibration must say so, or its levels would be taken for noise."""
    heading = " ".join(cell for cells in table.preamble() + table.header.parts for cell in cells)
    return ["quantity"] if re.search("振動(?!規制法)|l10|lv", header_key(heading)) else []


def _survey_shape() -> ObjectTable:
    derived = ("log", "analysis", "passes", "standards")
    levels = tuple(
        Column(
            period, Text(f"測定値 {names[0]}", f"Measured, {period}"), (),
            rf"(?!.*(基準|限度|limit|l[av]?(5|9|max|e\b)|最大)).*(結果|測定値|レベル|la?eq|l10).*({names[1]}|{period}).*|{names[0]}(.*(la?eq|l10))?|{names[1]}", "dB",
        )
        for period, names in _SURVEY_PERIODS.items()
    )  # fmt: skip
    patterns = {"subject": ".*調査対象(道路|路線)?", "note": "備考"}
    return ObjectTable(
        Survey,
        only=tuple(key for key in describe(Survey) if key not in derived),
        extra=levels,
        needs=_survey_needs,
        patterns=patterns,
    )


def _list_reader(kind: str, key: str) -> Callable[[InputFile, Options, Reading], None]:
    def read(file: InputFile, options: Options, reading: Reading) -> None:
        reading.data[key] = [row.data for row in read_objects(shape_of(kind), file, options, reading)]

    return read


read_sources = _list_reader("sources", "sources")
read_routes = _list_reader("routes", "sources")
read_machines = _list_reader("machines", "sources")
read_receivers = _list_reader("receivers", "receivers")
read_barriers = _list_reader("barriers", "barriers")
read_pass_bys = _list_reader("pass-bys", "pass_bys")


def read_surveys(file: InputFile, options: Options, reading: Reading) -> None:
    """Points, with their day and night levels if the table has them: LAeq of noise, L10 of vibration."""
    surveys: list[dict[str, Any]] = []
    for row in read_objects(shape_of("surveys"), file, options, reading):
        metric = "Lv10" if row.data.get("quantity") == "vibration" else "LAeq"
        levels = [
            {"metric": metric, "period": period, "level": level} | ({"below": True} if below else {})
            for period in _SURVEY_PERIODS
            for level, below in [row.record.read(period, _measured_level) or (None, False)]
            if level is not None
        ]
        surveys.append(row.data | ({"levels": levels} if levels else {}))
    reading.data["surveys"] = surveys


def _measured_level(text: str) -> tuple[float | None, bool]:
    level, below = parse_level(text)
    if level is not None and not POSSIBLE_DB[0] < level <= POSSIBLE_DB[1]:
        raise CellError(
            Text(f"{level:g} dB は測定値とは考えられません", f"{level:g} dB cannot have been measured")
        )
    return level, below
