"""The hourly table of the road traffic census (全国道路・街路交通情勢調査, `zkntrfNN.csv`)."""

import re
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import islice

from calc.readers.cells import CellError, clean
from calc.readers.files import InputFile
from calc.readers.headers import Column, header_key
from calc.readers.options import Options
from calc.readers.reading import Reading
from calc.readers.records import Record
from calc.readers.rows import sheets
from calc.readers.table import Table
from calc.readers.traffic import Hourly, read_count
from calc.readers.traffic_columns import HOURS_ACROSS, hour_columns
from calc.text import Text

_SECTION = "交通量調査単位区間番号"
_DIRECTIONS = {"1": "上り", "2": "下り"}
_CLASSES = {"1": "small", "2": "large"}
_ROAD_TYPES = {
    "1": "高速自動車国道",
    "2": "都市高速道路",
    "3": "一般国道",
    "4": "主要地方道（都道府県道）",
    "5": "主要地方道（指定市市道）",
    "6": "一般都道府県道",
    "7": "指定市の一般市道",
}
COLUMNS = [
    Column("prefecture", Text("都道府県指定市コード", "Prefecture code"), required=True),
    Column("section", Text(_SECTION, "Section number"), required=True),
    Column("road_type", Text("道路種別", "Road type")),
    Column("route", Text("路線番号", "Route number")),
    Column("observed", Text("観測・非観測の別", "Observed or estimated"), pattern=r".*観測非観測の別"),
    Column("date", Text("交通量観測年月日", "Date observed")),
    Column("direction", Text("上り・下りの別", "Direction"), required=True),
    Column("vehicle", Text("車種区分", "Vehicle class"), required=True),
    replace(HOURS_ACROSS, required=True),
    Column("day_total", Text("昼間１２時間自動車類交通量", "12-hour total")),
    Column("total", Text("２４時間自動車類交通量", "24-hour total")),
]


@dataclass
class Section:
    key: str
    road: str
    estimated: bool
    date: str
    directions: dict[str, Hourly] = field(default_factory=dict)

    @property
    def is_complete(self) -> bool:
        return all(None not in hours for classes in self.directions.values() for hours in classes.values())

    @property
    def origin(self) -> str:
        how = "推定値" if self.estimated else "観測値"
        date = f"、観測日 {self.date}" if self.date else ""
        return f"全国道路・街路交通情勢調査（国土交通省） 区間 {self.key}（{self.road}、{how}{date}）"

    @property
    def label(self) -> Text:
        total = sum(
            sum(filter(None, hours)) for classes in self.directions.values() for hours in classes.values()
        )
        hours = 24 if self.is_complete else 12
        return Text(
            f"{self.key} {self.road} {hours}時間 {total:,.0f}台 {'推定' if self.estimated else '観測'}",
            f"{self.key} {self.road} {hours} h, {total:,.0f} vehicles, {'estimated' if self.estimated else 'observed'}",
        )


def is_census(file: InputFile, options: Options) -> bool:
    for sheet in sheets(file, options.encoding, lambda _: None):
        with closing(sheet.rows()) as rows:
            if any(header_key(cell) == _SECTION for _, cells in islice(rows, 40) for cell in cells):
                return True
    return False


def section_key(text: str) -> str:
    """`13000/10`, however its parts are padded or joined."""
    return "/".join(part.lstrip("0") or "0" for part in re.split(r"[-/ ]+", clean(text)))


def read_census(file: InputFile, options: Options, reading: Reading) -> dict[str, Section]:
    table = Table(file, COLUMNS, options, reading)
    table.check_columns()
    columns = hour_columns(table)
    sections: dict[str, Section] = {}
    for record in table.records():
        codes = [record.read(key, _code, required=True) for key in ("prefecture", "section")]
        direction = record.read("direction", lambda text: _coded(text, _DIRECTIONS), required=True)
        vehicle = record.read("vehicle", lambda text: _coded(text, _CLASSES), required=True)
        hours = [read_count(record, columns[hour]) if hour in columns else None for hour in range(24)]
        if not record.ok or direction is None or vehicle is None:
            continue
        _check_totals(record, hours)
        key = f"{codes[0]}/{codes[1]}"
        if key not in sections:
            sections[key] = _section(key, record)
        classes = sections[key].directions.setdefault(direction, {})
        if vehicle in classes:
            record.ask(
                None, Text(f"区間 {key} の同じ方向・車種が 2 回あります", f"Section {key} has this row twice")
            )
        classes[vehicle] = hours
    for section in sections.values():
        section.directions = {
            name: {key: section.directions[name].get(key, [None] * 24) for key in _CLASSES.values()}
            for name in _DIRECTIONS.values()
            if name in section.directions
        }
    return sections


def _code(text: str) -> str:
    found = re.fullmatch(r"0*([0-9]{1,12})(\.0+)?", clean(text).replace(",", ""))
    if found is None:
        raise CellError(Text(f"「{text}」はコードではありません", f"'{text}' is not a code"))
    return found[1]


def _coded(text: str, meanings: dict[str, str]) -> str:
    if (code := _code(text)) not in meanings:
        raise CellError(
            Text(f"コード「{text}」は 1 か 2 のはずです", f"The code '{text}' should be 1 or 2"), *meanings
        )
    return meanings[code]


def _section(key: str, record: Record) -> Section:
    road_type, route, observed, date = (
        clean(record.text(name))[:20].replace(",", "").removesuffix(".0")
        for name in ("road_type", "route", "observed", "date")
    )
    road = f"{_ROAD_TYPES.get(road_type, '')} 路線番号 {route}".strip()
    return Section(key, road, observed == "2", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", date))


def _check_totals(record: Record, hours: list[float | None]) -> None:
    """The file's own totals show a shifted or mistyped row."""
    for key, counted in (("day_total", hours[7:19]), ("total", hours)):
        total, added = record.number_in(key, ""), sum(filter(None, counted))
        if (
            total is not None
            and None not in counted
            and abs(total - added) > 12
            and not record.is_answered(key)
        ):
            message = Text(
                f"時間帯別の和 {added:g} がこの合計 {total:g} と合いません",
                f"The hours add up to {added:g}, not {total:g}",
            )
            record.ask(key, message, f"{added:g}")
