"""One level log from one or more files: in order, with each row's length, and summarised."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calc.decibels import Array
from calc.errors import InputError, Problem
from calc.readers import limits
from calc.readers.cells import CellError, clean
from calc.readers.files import InputFile
from calc.readers.meters import COLUMNS, LEVELS, MeterRows
from calc.readers.options import Options
from calc.readers.reading import Question, Reading, Unanswered, listed
from calc.readers.table import Table
from calc.readers.times import DAY, HOUR, parse_moment
from calc.standards.rules import Standards
from calc.surveys.log import LevelLog
from calc.surveys.metrics import Measured
from calc.surveys.periods import standard_periods
from calc.surveys.schema import Analysis
from calc.surveys.summary import summarise
from calc.text import Text

_LONGEST_SAMPLE_S = 60.0
_QUANTITIES: dict[Measured, re.Pattern[str]] = {
    "noise": re.compile(r"騒音|noise|sound|(?<![a-z])l(a(eq|f|s|max|\d)|p\b)", re.IGNORECASE),
    "vibration": re.compile(r"振動|vibration|(?<![a-z])lv", re.IGNORECASE),
}


def read_levels(files: Sequence[InputFile], options: Options, reading: Reading) -> None:
    log = reading.log = _joined(_parts(files, options, reading), options, reading)
    summary = summarise(
        log, standard_periods(Standards(), log.quantity, options.category or "general"), Analysis()
    )
    if not summary.hours:
        raise files[0].error("有効な測定値がありません", "The log holds no valid level")
    reading.data |= summary.to_dict()
    for note in summary.notes:
        reading.warn(note.ja, note.en)


def _parts(files: Sequence[InputFile], options: Options, reading: Reading) -> list[MeterRows]:
    if headers := [file.name for file in files if file.suffix == ".rnh" and len(files) > 1]:
        reading.note(
            f"設定ファイルは読み込みません: {listed(headers)}", f"Settings files not read: {listed(headers)}"
        )
    logs = [file for file in files if file.name not in headers] or files
    report, parts = reading.progress, list[MeterRows]()
    for number, file in enumerate(logs):
        reading.progress = lambda fraction, done=number: report((done + fraction) / len(logs))  # type: ignore[misc]
        reading.progress(0.0)
        parts.append(
            MeterRows(Table(file, COLUMNS, options, reading, f"{number + 1}:" if len(logs) > 1 else ""))
        )
        if sum(len(part.starts) for part in parts) > limits.LOG_ROWS:
            raise file.error(f"行数の合計が上限の {limits.LOG_ROWS:,} 行を超えています", f"Over the limit of {limits.LOG_ROWS:,} rows in all")  # fmt: skip
    reading.progress = report
    points = tuple(
        (point, Text.of(point)) for point in dict.fromkeys(p for part in parts for p in part.points)
    )
    if len(points) > 1:
        reading.choices["section"] = list(points)
        if clean(options.section or "") not in dict(points):
            reading.ask(
                Question(
                    "section",
                    Text("どの調査地点を読み込みますか", "Which point is to be read?"),
                    choices=points,
                )
            )
    reading.stop_if_unanswered()
    if not (parts := [part for part in parts if part.starts]):
        raise logs[0].error(
            "見出しの下にデータの行がありません", "There are no rows of data under the header"
        )
    for part in parts[1:]:
        if set(part.fields) != set(parts[0].fields) or not (part.dated and parts[0].dated):
            raise part.table.file.error(
                "複数のファイルをつなぐには、どれも同じ列と日付を持つ必要があります",
                "Files that are joined must all have the same columns, and dates",
            )
    return parts


class _Rows:
    """The rows of all the files, as arrays that are reordered together."""

    def __init__(self, parts: list[MeterRows]) -> None:
        self.parts = parts
        self.firsts = np.cumsum([0, *(len(part.starts) for part in parts)])
        self.starts: Array = np.concatenate([np.frombuffer(part.starts) for part in parts])
        tables = [np.frombuffer(part.values, np.float32).reshape(-1, len(part.fields)) for part in parts]
        self.columns = {
            key: np.concatenate([table[:, i] for table in tables]) for i, key in enumerate(parts[0].fields)
        }
        del tables
        for first, part in zip(self.firsts, parts, strict=False):
            del part.starts[:], part.values[:]
            if part.spans:
                seconds = self._column("seconds", np.nan)
                at = first + np.fromiter(part.spans, int)
                seconds[at] = np.where(np.isnan(seconds[at]), list(part.spans.values()), seconds[at])
            if part.below:
                self._column("under", 0.0)[first + np.array(part.below)] = 1.0
        self.origins = np.arange(len(self.starts), dtype=np.uint32)

    def _column(self, key: str, blank: float) -> np.ndarray:
        if key not in self.columns:
            self.columns[key] = np.full(len(self.starts), blank, np.float32)
        return self.columns[key]

    def take(self, selection: np.ndarray) -> None:
        self.starts, self.origins = self.starts[selection], self.origins[selection]
        for key, column in self.columns.items():
            self.columns[key] = column[selection]

    def error(self, position: int, ja: str, en: str) -> InputError:
        origin = int(self.origins[position])
        number = int(np.searchsorted(self.firsts, origin, "right")) - 1
        part = self.parts[number]
        return InputError(
            Problem(Text(ja, en), place=part.table.place(part.numbers[origin - self.firsts[number]]))
        )


def _joined(parts: list[MeterRows], options: Options, reading: Reading) -> LevelLog:
    first = parts[0]
    rows = _Rows(parts)
    dated = _set_dates(rows, first, options, reading)
    if np.any(np.diff(rows.starts) < 0):
        rows.take(np.argsort(rows.starts, kind="stable"))
        reading.note("行を時刻の順に並べ替えました", "Rows were put in order of time")
    if rows.starts[-1] - rows.starts[0] > limits.LOG_DAYS * DAY:
        raise rows.error(
            int(np.argmax(np.abs(rows.starts - np.median(rows.starts)))),
            f"記録の期間が上限の {limits.LOG_DAYS} 日を超えています。日付を確かめてください",
            f"The log spans more than the limit of {limits.LOG_DAYS} days; check this date",
        )
    _settle_equal_times(rows, reading)
    seconds = _lengths(rows, options, reading)
    flags = {key: rows.columns.get(key, np.zeros(len(seconds), bool)) == 1 for key in ("over", "under")}
    levels = {key: rows.columns[key] for key in LEVELS if key in rows.columns}
    log = LevelLog(
        _quantity(first.table, options), dated, rows.starts, seconds, levels, flags["over"], flags["under"]
    )
    return _without_slow_samples(log, first.table, reading)


def _set_dates(rows: _Rows, first: MeterRows, options: Options, reading: Reading) -> bool:
    if first.dated:
        return True
    if options.start is None:
        if np.ptp(rows.starts) >= DAY:
            message = Text(
                "日付がなく、同じ時刻が繰り返されています。連続した測定なら開始日を入力してください。別の地点なら表を分けてください",
                "There are no dates and the clock repeats. Give the first day if it is one run; else split the table",
            )
            reading.ask(Question("start", message, first.table.place(), free=True))
            raise Unanswered
        return False
    try:
        start = parse_moment(options.start)
    except CellError as fault:
        raise InputError(Problem(fault.message, ("options", "start"))) from None
    rows.starts += start.day or 0.0
    if not first.table.has("time"):
        rows.starts += (start.clock or 0.0) + np.arange(len(rows.starts)) * (options.interval or 0.0)
    return start.day is not None


def _settle_equal_times(rows: _Rows, reading: Reading) -> None:
    """Samples stamped more coarsely than they were taken are spread out; a row given twice counts once."""
    repeated = np.flatnonzero(np.diff(rows.starts) < 1e-4) + 1
    if not len(repeated):
        return
    same = np.ones(len(repeated), bool)
    for column in rows.columns.values():
        same &= (column[repeated] == column[repeated - 1]) | (
            np.isnan(column[repeated]) & np.isnan(column[repeated - 1])
        )
    stamps, firsts, counts = np.unique(rows.starts, return_index=True, return_counts=True)
    step = float(np.median(np.diff(stamps))) if len(stamps) > 1 else 0.0
    if np.median(counts) > (2 if same.all() else 1) and 0 < step <= _LONGEST_SAMPLE_S:
        interval = step / np.maximum(counts, np.median(counts))
        rows.starts += (np.arange(len(rows.starts)) - np.repeat(firsts, counts)) * np.repeat(interval, counts)
        reading.note(
            "同じ時刻の行が続くため、次の時刻までの間に等間隔で並べました",
            "Rows that share a time were spread evenly up to the next time",
        )
        return
    if not same.all():
        raise rows.error(
            int(repeated[np.argmin(same)]),
            "同じ時刻の行がすでにあり、値が違います",
            "Another row has this time and other values",
        )
    rows.take(np.delete(np.arange(len(rows.starts)), repeated))
    reading.note(
        f"重複する {len(repeated):,} 行を除きました", f"{len(repeated):,} repeated rows were left out"
    )


def _lengths(rows: _Rows, options: Options, reading: Reading) -> np.ndarray:
    steps = np.diff(rows.starts, append=np.inf).astype(np.float32)
    seconds = rows.columns.get("seconds", np.full(len(steps), np.nan, np.float32))
    if (unknown := np.isnan(seconds)).any():
        usual = options.interval or _usual_length(seconds[~unknown], steps[:-1])
        if usual is None:
            message = Text("1 行が何秒間の値かを入力してください", "How many seconds does one row cover?")
            reading.ask(Question("interval", message, choices=(("600", Text("10 分", "10 min")), ("3600", Text("1 時間", "1 h"))), free=True))  # fmt: skip
            raise Unanswered
        seconds[unknown] = np.minimum(steps[unknown], usual)
        reading.note(
            f"各行を、その時刻から {usual:g} 秒間の値として読みました",
            f"Each row was read as covering {usual:g} s from its time",
        )
    overlapping = seconds > steps * 1.01 + 1.0
    if overlapping.any():
        raise rows.error(
            int(np.argmax(overlapping)),
            "この行の実測時間が次の行の開始時刻を越えています",
            "This row's measurement time runs past the start of the next",
        )
    return np.minimum(seconds, steps)


def _usual_length(known: np.ndarray, steps: np.ndarray) -> float | None:
    lengths = known if len(known) else steps
    usual = round(float(np.percentile(lengths, 50, method="lower")), 3) if len(lengths) else 0.0
    return usual if 0 < usual <= HOUR else None


def _quantity(table: Table, options: Options) -> Measured:
    titles = clean(
        " ".join(table.header.title(index) for key in LEVELS for index in table.found.get(key, []))
    )
    heading = clean(" ".join(cell for cells in table.preamble() for cell in cells))
    named = [
        quantity
        for text in (titles, heading)
        for quantity, words in _QUANTITIES.items()
        if words.search(text)
    ]
    if options.quantity and named[:1] not in ([], [options.quantity]):
        table.reading.warn(
            "見出しの騒音・振動の別が、指定した調査項目と合いません。ファイルを確かめてください",
            "The header speaks of another quantity, noise or vibration, than the one given; check the file",
        )
    elif not options.quantity and named[:1] == ["vibration"]:
        table.reading.note("見出しから振動の記録と判断しました", "By its header, this is a log of vibration")
    return options.quantity or (named[0] if named else "noise")


def _without_slow_samples(log: LevelLog, table: Table, reading: Reading) -> LevelLog:
    """One value every ten minutes or hour is not an instantaneous level, whatever its header says."""
    if "level" not in log.levels or np.median(log.seconds) <= _LONGEST_SAMPLE_S:
        return log
    levels = dict(log.levels)
    samples = levels.pop("level")
    if levels:
        return replace(log, levels=levels)
    statistic = "leq" if log.quantity == "noise" else "l10"
    title, name = table.title(table.found["level"][0]), statistic.capitalize()
    reading.note(
        f"列 {title} は間隔が長いため、瞬時値ではなく {name} として読みました",
        f"Column {title} was read as {name}, as its rows are too far apart for instantaneous levels",
    )
    return replace(log, levels={statistic: samples})
