"""Trains by track: from a table of types with their numbers, or from a list of every train's time."""

import datetime
from collections import Counter, defaultdict
from functools import cache
from typing import Any

from calc.readers.files import InputFile
from calc.readers.headers import Column
from calc.readers.names import distinct, one_line
from calc.readers.objects import ObjectTable, read_objects
from calc.readers.options import Options
from calc.readers.reading import Reading
from calc.readers.rows import sheets
from calc.readers.worksheets import choose_sheet
from calc.schema.description import describe
from calc.schema.fields import Model, Name, field
from calc.schema.site import SOURCE_KINDS
from calc.standards.rules import RAIL_DAY
from calc.text import Text

Trains = dict[str, list[dict[str, Any]]]

_TRACK = Column(
    "track", Text("線路", "Track"), ("上下", "上下線", "上下別", "上下線の別", "方向", "線別", "軌道", "direction"),
    required=True, merged=True, takes_value=True,
)  # fmt: skip
_TYPE = "(列車)?種別|列車名?|車種|train(type)?"
_USUAL: dict[str, tuple[float, float]] = {"speed": (5, 330), "length": (10, 1000)}


class Departure(Model):
    time: datetime.time = field("通過時刻", "Time")
    train: Name = field("列車種別", "Train type")
    length: float = field("列車長", "Train length", unit="m", gt=0, le=2000)
    speed: float = field("列車速度", "Speed", unit="km/h", gt=0, le=600)


_DEPARTURES = ObjectTable(Departure, extra=(_TRACK,), patterns={"train": _TYPE}, usual=_USUAL)


@cache
def trains_shape() -> ObjectTable:
    train = describe(SOURCE_KINDS["track"])["trains"].item.model  # type: ignore[union-attr]
    assert train is not None
    patterns = {
        "name": _TYPE,
        "passes.day": "(.*(本数|passes).*)?(昼|day).*",
        "passes.night": "(.*(本数|passes).*)?(夜|night).*",
    }
    return ObjectTable(train, extra=(_TRACK,), patterns=patterns, usual=_USUAL, named_within="track")


def read_timetables(file: InputFile, options: Options, reading: Reading) -> None:
    trains = (_counted if _lists_times(file, options, reading) else _by_type)(file, options, reading)
    reading.data["timetables"] = [{"track": track, "trains": each} for track, each in trains.items()]


def _lists_times(file: InputFile, options: Options, reading: Reading) -> bool:
    columns = [*trains_shape().columns, _DEPARTURES.columns[0]]
    _, _, header = choose_sheet(
        file, sheets(file, options.encoding, reading.progress), columns, options, reading
    )
    return "time" in options.columns or ("time" in header.matches and "passes.day" not in header.matches)


def _by_type(file: InputFile, options: Options, reading: Reading) -> Trains:
    trains = defaultdict(list)
    for row in read_objects(trains_shape(), file, options, reading):
        if track := row.record.read("track", one_line, required=True):
            trains[track].append(row.data)
    return trains


def _counted(file: InputFile, options: Options, reading: Reading) -> Trains:
    counts: dict[str, dict[tuple[str, float, float], Counter[str]]] = defaultdict(
        lambda: defaultdict(Counter)
    )
    for row in read_objects(_DEPARTURES, file, options, reading):
        if track := row.record.read("track", one_line, required=True):
            period = "day" if int(row.data["time"][:2]) in RAIL_DAY.hours else "night"
            counts[track][row.data["train"], row.data["length"], row.data["speed"]][period] += 1
    reading.note(
        "1 行を 1 日の 1 本として、種別・列車長・速度ごとに昼間（7～22時）と夜間の本数を数えました",
        "Each row was counted as one train a day, by type, length and speed, for the day (7-22) and the night",
    )
    return {
        track: [
            {
                "name": name,
                "length": length,
                "speed": speed,
                "passes": {key: passes[key] for key in ("day", "night")},
            }
            for name, ((_, length, speed), passes) in zip(
                distinct((key[0] for key in types), reading), types.items(), strict=True
            )
        ]
        for track, types in counts.items()
    }
