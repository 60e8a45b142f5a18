"""What the headers of a traffic table mean: hours, vehicle classes and directions."""

import re
from collections import defaultdict
from itertools import pairwise

from calc.readers.cells import CellError, clean
from calc.readers.headers import Column, header_key
from calc.readers.reading import listed
from calc.readers.table import Table
from calc.readers.times import parse_hour
from calc.schema.traffic import VEHICLE_CLASSES
from calc.text import Text

# Each class, and the finer classes of a count sheet that add up to it.
_WHOLE = {
    "small": r"小型(自動)?車?類?|small|light",
    "medium": r"中型(自動)?車?類?|medium",
    "large": r"大型(自動)?車?類?|large|heavy",
    "motorcycle": r"(自動|動力付き?)?二輪車?類?|バイク|motorcycles?",
}
_FINER = {
    "small": r"(軽|普通)?乗用車?|(軽|小型)貨物車?|貨客車",
    "large": r"(大型)?バス|(普通|大型)貨物車?|特殊車",
}
_ANY_CLASS = "|".join([*_FINER.values(), *_WHOLE.values()])
_TOTAL = r"合計|総計|全車種?|自動車類計?|計|total"
_SHARE = r"大型車?混入率|heavyshare"
_FILLER = re.compile(
    rf"{_SHARE}|{_ANY_CLASS}|(時間別?)?交通量|台数|台/時間?|車種別?|vehicles|traffic|[()_/・]", re.IGNORECASE
)
_BOTH_WAYS = re.compile(r".*(合計|上下計?|両方向計?|断面計?|計|total|both)", re.IGNORECASE)
_HOUR_HEADER = r"(.*\D)?\d{1,2}(時台?|:00(:00)?|h)?([-~]\d{1,2}(時|:00|:59)?)?"


def header_hour(title: str) -> int | None:
    """The hour at the end of a header such as `時間帯別自動車類交通量（台／時）／７時台`."""
    found = re.search(r"(?<![\d:.])\d[\d:時台 ~-]*(?=h?( ?\(.*\))?$)", clean(title))
    try:
        return parse_hour(found[0]) if found else None
    except CellError:
        return None


def _are_hours(titles: list[str]) -> bool:
    hours = [header_hour(title) for title in titles]
    steps = [(b - a) % 24 for a, b in pairwise(hours) if a is not None and b is not None]
    return (
        len(hours) >= 6
        and None not in hours
        and (steps.count(1) >= len(hours) * 0.7 or len(set(hours)) == 24)
    )


HOURS_ACROSS = Column(
    "hours",
    Text("時間帯（横に並ぶ列）", "Hours (across)"),
    pattern=_HOUR_HEADER,
    repeats=True,
    accepts=_are_hours,
)
COLUMNS = [
    Column("name", Text("名称", "Name"), ("地点", "地点名", "調査地点", "断面", "路線", "路線名", "point"), merged=True),
    Column("direction", Text("方向", "Direction"), ("上下", "上下別", "上り下り", "上り下りの別", "車線"), merged=True),
    Column(
        "hour", Text("時間帯", "Hour"), ("時間", "時刻", "時", "時台", "日時", "開始時刻", "time", "hours"),
        r"(観測|調査|測定)時[間刻]帯?|時間帯?.{0,2}(車種|区分|方向).*|.*(車種|区分|方向).{0,2}時間帯?",
    ),
    Column("share", Text("大型車混入率", "Heavy share"), pattern=rf".*({_SHARE}).*", unit="%", repeats=True),
    *(
        Column(key, label, pattern=rf"(?!.*(率|比|速度|割合|speed|%)).*({'|'.join(filter(None, [_WHOLE[key], _FINER.get(key)]))}).*", repeats=True)
        for key, label in VEHICLE_CLASSES.items()
    ),
    Column("total", Text("合計", "Total"), ("交通量", "台数", "count", "volume"), rf".*({_TOTAL})", repeats=True),
    Column("vehicle", Text("車種", "Vehicle class"), ("車種区分", "車種別", "区分", "class"), merged=True),
    HOURS_ACROSS,
]  # fmt: skip


def hour_columns(table: Table) -> dict[int, int]:
    """The column of each hour, in a table with hours across the top."""
    columns: dict[int, int] = {}
    for index in table.found["hours"]:
        hour = header_hour(table.header.title(index))
        if hour is None or hour in columns:
            title = table.title(index)
            raise table.file.error(
                f"列 {title} の時間帯が読めないか、重複しています",
                f"The hour of column {title} is unclear or repeated",
            )
        columns[hour] = index
    return columns


def parse_vehicle(text: str) -> tuple[str, str]:
    key = header_key(text)
    for vehicle, pattern in _FINER.items():
        if found := re.search(pattern, key):
            return vehicle, found[0]
    for vehicle, pattern in _WHOLE.items():
        if re.fullmatch(rf"({pattern})(vehicles|計)?", key):
            return vehicle, ""
    raise CellError(
        Text(f"車種「{text}」が分かりません", f"Unknown vehicle class '{text}'"),
        "小型",
        "大型",
        "中型",
        "二輪",
    )


def direction_columns(table: Table) -> dict[str, dict[tuple[str, str], int]]:
    """The columns of each direction that the headers name, by class."""
    found: dict[str, dict[tuple[str, str], int]] = defaultdict(dict)
    keys = [*VEHICLE_CLASSES, "total", "share"]
    for index, key in sorted((index, each) for each in keys for index in table.found.get(each, [])):
        title = clean(table.header.title(index))
        finer = next(((k, m[0]) for k, pattern in _FINER.items() if (m := re.search(pattern, title))), None)
        chosen = key in table.options.columns
        if key == "total" and not chosen and re.search(_ANY_CLASS, title.lower()):
            key = next(
                k for k, pattern in _WHOLE.items() if re.search(pattern, title.lower()) or k == "motorcycle"
            )
        vehicle = finer if finer and not (chosen and finer[0] != key) else (key, "")
        direction = _direction(title, key)
        if all(len(table.found.get(each, [])) <= 1 for each in keys) and (chosen or table.options.columns):
            direction = ""
        if vehicle in found[direction]:
            other = table.title(found[direction][vehicle])
            raise table.file.error(
                f"列 {other} と列 {table.title(index)} の区別がつきません。見出しに方向を入れてください",
                f"Columns {other} and {table.title(index)} cannot be told apart; put the direction in the header",
            )
        found[direction][vehicle] = index
    usable = {name: each for name, each in found.items() if any(key != "total" for key, _ in each)}
    single = {name: each for name, each in usable.items() if not _BOTH_WAYS.fullmatch(name)} or usable
    single = {name: each for name, each in single.items() if len(each) > 1 or ("share", "") not in each}
    if dropped := [table.title(i) for name in found if name not in single for i in found[name].values()]:
        table.reading.note(
            f"集計の列は読み込みません: {listed(dropped)}", f"Columns of totals not read: {listed(dropped)}"
        )
    return single


def _direction(title: str, key: str) -> str:
    title = re.sub(r"[(\[](台|%|veh)[^)\]]*[)\]]", " ", title)
    own_total = rf"({_TOTAL})\s*$" if key == "total" else r"(?<=[車類型])\s*(小?計)\s*$"
    return " ".join(_FILLER.sub(" ", re.sub(own_total, "", title, flags=re.IGNORECASE)).split())
