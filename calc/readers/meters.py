"""The rows of a sound or vibration level meter's log, or of an hourly sheet.

The layout of Rion's `.rnd` files is inferred from descriptions of them; no real file was at hand.
"""

import math
import re
from array import array
from collections.abc import Callable
from typing import Any

from calc.readers import limits
from calc.readers.cells import CellError, clean, is_nothing, parse_level
from calc.readers.headers import Column, header_key
from calc.readers.reading import Question, Unanswered
from calc.readers.records import Record
from calc.readers.table import Table
from calc.readers.times import DAY, HOUR, Moment, parse_duration, parse_moment
from calc.surveys.metrics import PERCENTILES, STATISTICS
from calc.text import Text

LEVELS = ("level", *STATISTICS)
POSSIBLE_DB = (0.0, 150.0)
_MAIN = r"(main|メイン)?"
_WITH_SECONDS = re.compile(r"[^~]*\d:\d\d:\d\d(\.\d+)?\s*")
_RAISED_FLAG = re.compile(
    r"o|ov|over(load)?|u|un|under|pause|p|on|1|true|y|yes|\*|有り?|あり|○|●|w", re.IGNORECASE
)
_LOWERED_FLAG = re.compile(r"0|off|false|no?|無し?|ok", re.IGNORECASE)


def _level_column(key: str, label: str, pattern: str, *names: str) -> Column:
    prefix = r"(.*(騒音|振動)レベル|.*測定(値|結果)|z|main)?"
    return Column(key, Text.of(label), names, rf"{prefix}({pattern}){_MAIN}z?", "dB")


COLUMNS = [
    Column(
        "time", Text("開始時刻", "Start time"),
        ("日時", "時刻", "時間", "時間帯", "時", "開始", "start", "datetime", "timestamp", "hour", "date/time"),
        r"(測定|観測|調査)?(開始)?(日時|時刻|時間帯)|観測時間|(測定)?開始時間|start(date)?time",
    ),
    Column("date", Text("日付", "Date"), ("年月日", "月日", "start date"), r"(測定|調査|観測)(年月)?日", merged=True),
    Column("end", Text("終了時刻", "End time"), ("終了", "終了日時", "測定終了時刻", "stop time")),
    Column("seconds", Text("実測時間", "Measurement time"), ("測定時間", "duration", "meas time"), unit="s"),
    Column("point", Text("調査地点", "Survey point"), ("地点", "地点名", "測定地点", "測点"), merged=True),
    _level_column("leq", "Leq", r"l[av]?eq(t|1h|10min|1s)?|等価(騒音|振動)レベル"),
    *(
        _level_column(key, f"L{percent}", rf"l(af?|as|v)?0?{percent}|ln{number}")
        for number, (key, percent) in enumerate(PERCENTILES.items(), 1)
    ),
    _level_column("lmax", "Lmax", r"l(af?|as|v)?max|最大値"),
    Column(
        "level", Text("瞬時値", "Instantaneous level"), ("main", "騒音レベル", "振動レベル", "レベル", "spl"),
        rf"z?(lpa?|la[fs]?p?|lv){_MAIN}z?", "dB",
    ),
    Column("over", Text("過負荷", "Overload"), ("オーバー", "過大"), rf"z?over(load)?{_MAIN}"),
    Column("under", Text("測定下限未満", "Under range"), ("アンダー", "過小"), rf"z?under(range)?{_MAIN}"),
]  # fmt: skip


class MeterRows:
    """Reads one table into flat arrays. `values` holds, row after row, one number for each of `fields`.

    A row that differs from the one before only in its seconds, and in cells seen before, skips all parsing.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        _prepare(table)
        self.fields = [key for key in (*LEVELS, "seconds", "over", "under") if table.found.get(key)]
        self.numbers, self.starts, self.values = array("I"), array("d"), array("f")
        self.spans: dict[int, float] = {}  # by position, where the time cell or an end time gives the length
        self.below: list[int] = []  # positions with a level such as <30
        self.dated = False
        self.points: dict[str, None] = {}
        self._seen: list[tuple[int, dict[str, float]]] = [(table.found[key][0], {}) for key in self.fields]
        self._day: float | None = None
        self._clock = self._offset = 0.0
        self._read()

    def _read(self) -> None:
        table, seen = self.table, self._seen
        time = table.index("time")
        steady = [i for key in ("date", "point") if (i := table.index(key)) is not None]
        add_number, add_start, add_values = self.numbers.append, self.starts.append, self.values.extend
        seconds: dict[str, float] = {}
        minute, base, model, tail_of_model = None, 0.0, list[str](), list[str]()
        answered, width = table.answers.by_row, table.width or limits.COLUMNS
        for number, cells in table.rows(limits.LOG_ROWS):
            if minute is not None and len(cells) == len(model) and number not in answered:
                head, _, tail = ("", "", "") if time is None else cells[time].rpartition(":")
                if (
                    head == minute
                    and cells[width:] == tail_of_model
                    and all(cells[i] == model[i] for i in steady)
                ):
                    try:
                        start, values = base + seconds[tail], [known[cells[i]] for i, known in seen]
                    except KeyError:
                        pass
                    else:
                        add_number(number), add_start(start), add_values(values)  # type: ignore[func-returns-value]
                        continue
            minute = None
            record = table.record(number, cells)
            if record and self._add(record) and self._is_plain(record, cells):
                text = "" if time is None else cells[time]
                if time is None or _WITH_SECONDS.fullmatch(text):
                    minute, _, tail = text.rpartition(":")
                    seconds[tail] = float(tail or 0)
                    base, model, tail_of_model = self.starts[-1] - seconds[tail], cells, cells[width:]

    def _is_plain(self, record: Record, cells: list[str]) -> bool:
        used = max(index for found in self.table.found.values() for index in found)
        return used < len(cells) and not record.answers and not self.table.has("end")

    def _add(self, record: Record) -> bool:
        timed = self.table.has("time")
        if (timed and record.is_summary("time")) or not self._is_of_the_point(record):
            return False
        moment = self._moment(record) if timed else Moment(None, 0.0)
        values = [
            self._value(record, key, known) for key, (_, known) in zip(self.fields, self._seen, strict=True)
        ]
        if moment is None or not record.ok:
            return False
        if moment.length:
            self.spans[len(self.starts)] = moment.length
        if any(key in LEVELS and parse_level(record.text(key))[1] for key in self.fields):
            self.below.append(len(self.starts))
        self.numbers.append(record.number)
        self.starts.append((moment.day or 0.0) + (moment.clock or 0.0))
        self.values.extend(values)
        return True

    def _is_of_the_point(self, record: Record) -> bool:
        if not (point := clean(record.text("point"))):
            return True
        self.points[point] = None
        return point == clean(self.table.options.section or next(iter(self.points)))

    def _moment(self, record: Record) -> Moment | None:
        record.warn_of_hour_24("time")
        moment = record.read("time", parse_moment, required=True)
        date = (
            record.read("date", _date, required=self.table.has("date"))
            if moment and moment.day is None
            else None
        )
        if moment is None or not record.ok:
            return None
        day, clock = moment.day if date is None else date, moment.clock or 0.0
        if self.starts and (day is not None) != self.dated:
            record.ask(
                "time",
                Text("日付のある行とない行が混ざっています", "Some rows have a date and some have none"),
            )
            return None
        if day != self._day or moment.day is not None:
            self._offset = 0.0
        elif clock <= self._clock - 12 * HOUR:
            self._offset += DAY  # past midnight, with no new date
        self._day, self._clock, self.dated = day, clock, day is not None
        end = record.read("end", parse_moment)
        length = moment.length if end is None else ((end.clock or 0.0) - clock) % DAY or DAY
        return Moment((day or 0.0) + self._offset, clock, length)

    def _value(self, record: Record, key: str, known: dict[str, float]) -> float:
        index = self.table.found[key][0]
        parse: Callable[[str], Any] = parse_level if key in LEVELS else _flag
        if key == "seconds":
            parse = lambda text: _duration(text, self.table.unit(index))  # noqa: E731
        parsed = record.read(key, parse)
        value, below = parsed if isinstance(parsed, tuple) else (parsed, False)
        if key in LEVELS and value is not None and not POSSIBLE_DB[0] < value <= POSSIBLE_DB[1]:
            message = Text(
                f"{value:g} dB は測定値とは考えられません。欠測なら「-」と答えてください",
                f"{value:g} dB cannot have been measured; answer '-' if it is missing",
            )
            record.ask(key, message, "-")
        value = math.nan if value is None else value
        if record.ok and not below and not record.answers and len(known) < 100_000:
            known[record.cells[index]] = value
        return value


def _date(text: str) -> float:
    if (day := parse_moment(text).day) is None:
        raise CellError(
            Text(f"「{text}」は年を含む日付ではありません", f"'{text}' is not a date with its year")
        )
    return day


def _duration(text: str, unit: str) -> float | None:
    seconds = parse_duration(text, unit)
    if seconds is not None and not 0 <= seconds <= DAY:
        raise CellError(
            Text(f"実測時間「{text}」は 0～24 時間の範囲外です", f"'{text}' is not between 0 and 24 hours")
        )
    return seconds


def _flag(text: str) -> float:
    if _LOWERED_FLAG.fullmatch(clean(text).removesuffix(".0")) or is_nothing(text):
        return 0.0
    if _RAISED_FLAG.fullmatch(clean(text).removesuffix(".0")):
        return 1.0
    raise CellError(
        Text(f"「{text}」が有りか無しか分かりません", f"'{text}' is neither on nor off"), "1", "0"
    )


def _prepare(table: Table) -> None:
    """Settle the columns, with what the lines above the header say of the meter's settings."""
    if not table.has("time") and not table.options.interval:
        stand_in = "date" if table.has("date") else "seconds"
        if stand_in not in table.options.columns and table.has(stand_in):
            table.found["time"] = table.found.pop(stand_in)
    settings = " ".join(clean(" ".join(cells)).lower() for cells in table.preamble())
    if weighting := re.search(
        r"(?:frequency weight(?:ing)?|周波数重み付け(?:特性)?)(?: ?\(main\))?\W+([cz])\b", settings
    ):
        name = weighting[1].upper()
        raise table.file.error(
            f"{name} 特性の記録です。A 特性の記録が必要です", f"The log is {name}-weighted, not A-weighted"
        )
    _assign_percentiles(table, settings)
    timed = bool(table.options.interval and table.options.start)
    if not any(table.has(key) for key in LEVELS):
        choices = tuple((name, Text.of(f"{name} {title}")) for name, title in table.headers().items())
        message = Text(
            "レベルの列が見つかりません。Leq の列を選んでください（瞬時値やほかの値は列の対応で指定できます）",
            "No column of levels was found. Choose that of Leq, or map an instantaneous level or another statistic",
        )
        table.reading.ask(Question("columns.leq", message, table.place(), choices))
        raise Unanswered
    table.check_columns(*([] if timed else ["time"]))


def _assign_percentiles(table: Table, settings: str) -> None:
    numbered = {
        int(found[1]): (key, table.found[key])
        for key in PERCENTILES
        if key not in table.options.columns
        and (index := table.index(key)) is not None
        and (found := re.search(r"ln([1-5])", header_key(table.header.title(index))))
    }
    stated = {
        int(n): f"l{int(percent)}" for n, percent in re.findall(r"ln([1-5])\W+l?(\d{1,2})(?![\d.])", settings)
    }
    for key, _ in numbered.values():
        del table.found[key]
    for number, (usual, columns) in numbered.items():
        if stated.get(number, usual) in PERCENTILES:
            table.found.setdefault(stated.get(number, usual), columns)
    if numbered:
        meanings = ", ".join(f"LN{n} = {stated.get(n, usual).upper()}" for n, (usual, _) in numbered.items())
        table.reading.note(
            f"{meanings} として読みました。測定器の設定が違うときは列の対応を変えてください",
            f"Read as {meanings}; change the columns if the meter was set otherwise",
        )
