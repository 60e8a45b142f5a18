"""Hourly traffic from a table with hours down the side or across the top."""

import re
from dataclasses import dataclass, field

from calc.readers.cells import clean
from calc.readers.files import InputFile
from calc.readers.options import Options
from calc.readers.reading import Question, Reading
from calc.readers.records import Record
from calc.readers.table import Table
from calc.readers.times import parse_hour
from calc.readers.traffic_columns import COLUMNS, direction_columns, hour_columns, parse_vehicle
from calc.schema.traffic import VEHICLE_CLASSES
from calc.text import Text

Hourly = dict[str, list[float | None]]
MOST_VEHICLES = 100_000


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
        elif vehicle := record.read("vehicle", parse_vehicle, required=True):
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
            vehicle := record.read("vehicle", parse_vehicle, required=True)
        ):
            counts.put(record, _name(record), vehicle, hour, read_count(record, "total"))


def _read_down(table: Table, counts: _Counts) -> None:
    directions = direction_columns(table)
    for record in table.records():
        if (hour := _hour(record)) is None:
            continue
        for direction, columns in directions.items():
            for vehicle, count in _row_counts(record, columns).items():
                counts.put(record, _name(record, direction), vehicle, hour, count)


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
