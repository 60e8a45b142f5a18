"""Hourly traffic from a table with hours down the side or across the top."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from calc.readers.cells import CellError, clean
from calc.readers.files import InputFile
from calc.readers.headers import Column, header_key
from calc.readers.options import Options
from calc.readers.reading import Question, Reading, listed
from calc.readers.records import Record
from calc.readers.table import Table
from calc.readers.times import parse_hour
from calc.schema.traffic import VEHICLE_CLASSES
from calc.text import Text

Hourly = dict[str, list[float | None]]
MOST_VEHICLES = 100_000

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


@dataclass
class _Counts:
    """Vehicles by count name, class, finer class ("" for the class as a whole) and hour."""

    default_name: str
    cells: dict[str, dict[str, dict[str, dict[int, float | None]]]] = field(default_factory=dict)

    def put(
        self, record: Record, name: str, vehicle: tuple[str, str], hour: int, count: float | None
    ) -> None:
        key, finer = vehicle
        hours = self.cells.setdefault(name or self.default_name, {}).setdefault(key, {}).setdefault(finer, {})
        if hour not in hours:
            hours[hour] = count
        elif record.ok:
            message = Text(
                f"「{name or self.default_name}」の {hour} 時台が 2 回あります。別の方向や日であれば、名称か方向の列で区別してください",
                f"Hour {hour} of '{name or self.default_name}' comes twice; name another direction or day in a column",
            )
            record.ask(None, message)

    def hourly(self, reading: Reading) -> dict[str, Hourly]:
        return {
            name: {key: _class_total(key, classes[key], reading) for key in VEHICLE_CLASSES if key in classes}
            for name, classes in self.cells.items()
        }


def read_traffic_table(file: InputFile, options: Options, reading: Reading) -> dict[str, Hourly]:
    table = Table(file, COLUMNS, options, reading)
    counts = _Counts(" ".join(file.stem.split())[:150] or "交通量")
    if table.has("hours") and "hour" not in options.columns:
        table.check_columns("vehicle")
        _read_across(table, counts)
    elif table.has("vehicle") and table.has("total") and not table.has("small"):
        table.check_columns("hour")
        _read_by_class(table, counts)
    else:
        derived = table.has("total") and (table.has("share") or table.has("large"))
        table.check_columns("hour", *([] if derived else ["small", "large"]))
        _read_down(table, counts)
    hourly = _per_hour(counts.hourly(reading), table)
    for name, classes in hourly.items():
        for key in sorted({"small", "large"} - classes.keys()):
            classes[key] = [None] * 24
            label = VEHICLE_CLASSES[key]
            reading.note(f"「{name}」には{label.ja}がありません", f"'{name}' has no {label.en.lower()}")
    return hourly


def _per_hour(hourly: dict[str, Hourly], table: Table) -> dict[str, Hourly]:
    """Beside a noise survey, vehicles are often counted for ten minutes of each hour."""
    heading = [cell for cells in table.preamble() + table.header.parts for cell in cells]
    if not (found := re.search(r"(?<![\d時:])(5|10|15|20|30) ?(分|min)", clean(" ".join(heading)))):
        return hourly
    minutes, factor = found[1], 60 // int(found[1])
    if (answer := table.options.answers.get("minutes")) not in (minutes, "60"):
        message = Text(
            f"見出しに「{found[0]}」とあります。台数は何分間のものですか",
            f"The heading says '{found[0]}'. How long was each count?",
        )
        choices = (
            (minutes, Text(f"{minutes} 分間（{factor} 倍する）", f"{minutes} minutes: multiply by {factor}")),
            ("60", Text("1 時間", "One hour")),
        )
        table.reading.ask(Question("answers.minutes", message, table.place(), choices))
    if answer != minutes:
        return hourly
    table.reading.note(
        f"{minutes} 分間の台数を {factor} 倍しました",
        f"Counts of {minutes} minutes were multiplied by {factor}",
    )
    return {
        name: {key: [count and count * factor for count in hours] for key, hours in classes.items()}
        for name, classes in hourly.items()
    }


def read_count(record: Record, column: str | int) -> float | None:
    record.query_point(column)
    count = record.number_in(column, "")
    if count is not None and not 0 <= count <= MOST_VEHICLES:
        record.ask(
            column, Text(f"{count:g} 台/時はありえません", f"{count:g} vehicles an hour is impossible")
        )
        return None
    return int(count) if count is not None and count.is_integer() else count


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


def _vehicle(text: str) -> tuple[str, str]:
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


def _name(record: Record, direction: str = "") -> str:
    return " ".join(f"{record.text('name')} {record.text('direction')} {direction}".split())


def _hour(record: Record) -> int | None:
    record.warn_of_hour_24("hour")
    return None if record.is_summary("hour") else record.read("hour", parse_hour, required=True)


def _read_across(table: Table, counts: _Counts) -> None:
    columns = hour_columns(table)
    for record in table.records():
        if re.search("率|比|%", clean(record.text("vehicle"))):
            record.set_aside(Text("割合の行", "a share"))
        elif vehicle := record.read("vehicle", _vehicle, required=True):
            for hour, index in columns.items():
                counts.put(record, _name(record), vehicle, hour, read_count(record, index))


def _read_by_class(table: Table, counts: _Counts) -> None:
    if len(table.found["total"]) > 1:
        raise table.file.error(
            "台数の列が複数あります。「合計」の列を 1 つ指定してください",
            "Several columns hold counts; choose one as 'Total'",
        )
    for record in table.records():
        if (hour := _hour(record)) is not None and (
            vehicle := record.read("vehicle", _vehicle, required=True)
        ):
            counts.put(record, _name(record), vehicle, hour, read_count(record, "total"))


def _read_down(table: Table, counts: _Counts) -> None:
    directions = _directions(table)
    for record in table.records():
        if (hour := _hour(record)) is None:
            continue
        for direction, columns in directions.items():
            for vehicle, count in _row_counts(record, columns).items():
                counts.put(record, _name(record, direction), vehicle, hour, count)


def _directions(table: Table) -> dict[str, dict[tuple[str, str], int]]:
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


def _row_counts(record: Record, columns: dict[tuple[str, str], int]) -> dict[tuple[str, str], float | None]:
    counts = {
        vehicle: read_count(record, index)
        for vehicle, index in columns.items()
        if vehicle[0] in VEHICLE_CLASSES
    }
    classes = {key for key, _ in counts}
    if (total_column := columns.get(("total", ""))) is None:
        return counts
    total = read_count(record, total_column)
    if "large" not in classes and ("share", "") in columns:
        share = _share(record, columns["share", ""])
        counts["large", ""] = None if total is None or share is None else round(total * share / 100, 6)
    parts = {
        (key, finer): count for (key, finer), count in counts.items() if not finer or (key, "") not in counts
    }
    cars = [count for (key, _), count in parts.items() if key != "motorcycle"]
    known = None if total is None or None in cars else sum(filter(None, cars))
    if "small" not in classes:
        counts["small", ""] = None if known is None or total is None else round(total - known, 6)
        record.table.reading.note(
            "小型車類は、合計からほかの車種を引いて求めました", "Light vehicles are the total less the others"
        )
    if known is not None and total is not None:
        sums = (known, known + (parts.get(("motorcycle", "")) or 0))
        wrong = (
            min(abs(total - each) for each in sums) > len(cars) / 2 if "small" in classes else known > total
        )
        if wrong and ("small" not in classes or not record.is_answered(total_column)):
            message = Text(
                f"車種別の台数の和 {known:g} が合計 {total:g} と合いません",
                f"The classes add up to {known:g}, not {total:g}",
            )
            record.ask(total_column, message, f"{known:g}")
    return counts


def _share(record: Record, index: int) -> float | None:
    share = record.number_in(index, "%")
    marked = "%" in clean(record.text(index)) + record.table.unit(index)
    if share is not None and (not 0 <= share <= 100 or (0 < share < 1 and not marked)):
        message = Text(
            f"大型車混入率 {share:g} を % で確かめてください",
            f"Confirm the heavy share {share:g} in per cent",
        )
        record.ask(index, message, *([f"{share * 100:g}%", f"{share:g}%"] if 0 < share < 1 else []))
        return None
    return share


def _class_total(key: str, parts: dict[str, dict[int, float | None]], reading: Reading) -> list[float | None]:
    if "" in parts and not (len(parts) > 1 and _is_a_part(parts)):
        return [parts[""].get(hour) for hour in range(24)]
    label = VEHICLE_CLASSES[key]
    names = "、".join(name or label.ja for name in parts)
    reading.note(f"{label.ja}は {names} の和です", f"{label.en} are the sum of {names}")
    hours = [[part.get(hour) for part in parts.values()] for hour in range(24)]
    return [None if None in counts else sum(filter(None, counts)) for counts in hours]


def _is_a_part(parts: dict[str, dict[int, float | None]]) -> bool:
    """大型車 beside バス alone is a further class; beside classes that add up to it, it is their subtotal."""
    finer = sum(count or 0 for name, hours in parts.items() if name for count in hours.values())
    return abs(finer - sum(count or 0 for count in parts[""].values())) > 0.02 * finer
