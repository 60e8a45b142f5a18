"""What a reader of the results must know about a log: its gaps, overloads and levels below range."""

import numpy as np

from calc.quantities import Period
from calc.readers.times import to_datetime
from calc.surveys.log import Flags, LevelLog, runs
from calc.text import Text

_NAMED = 5
_KEPT = Text(
    "集計に含めた。実際のレベルはこれより大きい可能性がある。", "They are kept; the true level may be higher."
)
_LEFT_OUT = Text("集計から除いた。", "They are left out.")


def stamp(log: LevelLog, seconds: float) -> str:
    moment = to_datetime(seconds)
    return moment.isoformat(" ", "seconds") if log.dated else moment.time().isoformat("seconds")


def gaps(log: LevelLog) -> list[tuple[float, float]]:
    """Stretches within the log that have no level: rows left out, and rows marked as missing."""
    valid = ~np.isnan(log.levels[log.main]) & (log.seconds > 0)
    after = np.concatenate([log.starts[:1], log.ends[valid]])
    before = np.concatenate([log.starts[valid], log.ends[-1:]])
    least = min(float(np.median(log.seconds)) / 2, 30.0)
    found = np.flatnonzero(before - after > max(least, 1e-3))
    return list(zip(after[found].tolist(), before[found].tolist(), strict=True))


def notes(log: LevelLog, missing: list[tuple[float, float]], usable: Flags) -> list[Text]:
    found = []
    if missing:
        note = Text(
            "測定値のない区間が {count:,} か所（計 {length}）あり、平均には含めていない（{where}）。",
            "Gaps: {count:,}, {length} in all, left out of the averages ({where}).",
        )
        length = duration_text(sum(end - start for start, end in missing))
        found.append(note.format(count=len(missing), length=length, where=_stretches(log, missing)))
    for rows, treatment in ((log.over & usable, _KEPT), (log.over & ~usable, _LEFT_OUT)):
        if rows.any():
            stretches = [(log.starts[first], log.ends[last - 1]) for first, last in runs(rows)[: _NAMED + 1]]
            note = Text("過負荷の記録 {count:,} 件（{where}）は、", "Overloaded rows: {count:,} ({where}). ")
            found.append(note.format(count=int(rows.sum()), where=_stretches(log, stretches)) + treatment)
    if log.under.any():
        note = Text(
            "測定下限未満の記録が {count:,} 件あり、表示された値（下限値）として集計した。実際のレベルはこれより小さい。",
            "Rows below the meter's range: {count:,}. They count at the value shown, so the true level is lower.",
        )
        found.append(note.format(count=int(log.under.sum())))
    return found + _partly_missing(log)


def coverage(period: Period, measured: set[int]) -> list[Text]:
    if period.key == "work" or measured >= set(period.hours):
        return []
    if not measured:
        return [
            Text("{period}の測定値はない。", "{period}: nothing was measured.").format(period=period.label)
        ]
    note = Text(
        "{period}の値は、{all} 時間のうち測定値のある {some} 時間から求めた。",
        "{period}: only {some} of its {all} hours have levels.",
    )
    return [note.format(period=period.label, all=len(period.hours), some=len(measured))]


def duration_text(seconds: float) -> Text:
    if seconds < 120:
        return Text(f"{round(seconds, 1):g} 秒", f"{round(seconds, 1):g} s")
    return Text(f"{seconds / 60:,.0f} 分", f"{seconds / 60:,.0f} min")


def _partly_missing(log: LevelLog) -> list[Text]:
    main = ~np.isnan(log.levels[log.main])
    counts = {key: int((main & np.isnan(column)).sum()) for key, column in log.levels.items()}
    note = Text(
        "{name} は {count:,} 件が欠測で、残りから求めた。",
        "{name} is missing in {count:,} rows; the rest are used.",
    )
    return [
        note.format(name=key.capitalize(), count=count)
        for key, count in counts.items()
        if 0 < count < main.sum()
    ]


def _stretches(log: LevelLog, stretches: list[tuple[float, float]]) -> str:
    shown = [f"{stamp(log, start)}～{stamp(log, end)}" for start, end in stretches[:_NAMED]]
    return ", ".join(shown) + (" …" if len(stretches) > _NAMED else "")
