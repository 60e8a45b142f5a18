"""Hourly and period levels of a log. Missing and excluded rows carry no weight; they are never zero."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calc.decibels import decibels, energy, energy_mean
from calc.errors import InputError, Problem
from calc.quantities import Period
from calc.readers.times import HOUR, to_datetime, to_seconds
from calc.surveys import quality
from calc.surveys.events import events
from calc.surveys.log import Flags, LevelLog
from calc.surveys.metrics import PERCENTILES, STATISTICS, metric_key
from calc.surveys.schema import Analysis, Event, MeasuredHour, MeasuredLevel
from calc.surveys.statistics import exceeded
from calc.text import Text

DECIMALS = 4


@dataclass(frozen=True)
class Summary:
    log: LevelLog
    periods: Sequence[Period]
    levels: list[MeasuredLevel]
    hours: list[MeasuredHour]
    events: list[Event]
    gaps: list[tuple[float, float]]
    notes: list[Text]

    @property
    def span(self) -> tuple[datetime, datetime] | None:
        return (to_datetime(self.log.starts[0]), to_datetime(self.log.ends[-1])) if self.log.dated else None

    def survey_fields(self) -> dict[str, Any]:
        """The part of a survey point that follows from its log."""
        fields: dict[str, Any] = {
            "quantity": self.log.quantity,
            "levels": [level.model_dump(mode="json", exclude_unset=True) for level in self.levels],
            "hours": [hour.model_dump(mode="json", exclude_none=True) for hour in self.hours],
            "log_notes": [note.ja for note in self.notes],
        }
        if self.span:
            fields |= {"start": self.span[0].isoformat(), "end": self.span[1].isoformat()}
        return fields

    def to_dict(self) -> dict[str, Any]:
        fields = self.survey_fields()
        del fields["log_notes"]
        return {
            "summary": fields.pop("levels"),
            **fields,
            "periods": {period.key: [period.start, period.end] for period in self.periods},
            "rows": len(self.log.starts),
            "overloads": int(self.log.over.sum()),
            "gaps": [
                {"start": quality.stamp(self.log, start), "end": quality.stamp(self.log, end)}
                for start, end in self.gaps[:1000]
            ],
        }


@dataclass(frozen=True)
class _Hour:
    start: float
    levels: dict[str, float]
    seconds: dict[str, float]
    below: bool

    @property
    def clock(self) -> int:
        return int(self.start // HOUR) % 24


def summarise(log: LevelLog, periods: Sequence[Period], analysis: Analysis) -> Summary:
    excluded = log.touched((to_seconds(each.start), to_seconds(each.end)) for each in analysis.exclusions)
    usable = ~excluded & (log.seconds > 0)
    if analysis.overloads == "exclude":
        usable &= ~log.over
    starts = np.arange(log.starts[0] // HOUR, math.ceil(log.ends[-1] / HOUR)) * HOUR
    hours = [hour for start in starts if (hour := _hour(log, usable, float(start))).levels]
    found = events(log, usable, analysis)
    gaps = quality.gaps(log)
    notes = quality.notes(log, gaps, usable)
    levels = []
    for period in periods:
        within = [hour for hour in hours if hour.clock in period.hours]
        own = [event for event in found if event.start.hour in period.hours]
        levels += _period_levels(log, period, within, own, analysis)
        notes += quality.coverage(period, {hour.clock for hour in within})
        notes += _averaging_note(period, within, analysis)
    return Summary(log, periods, levels, [_as_measured(log, hour) for hour in hours], found, gaps, notes)


def _hour(log: LevelLog, usable: Flags, start: float) -> _Hour:
    rows = log.between(start, start + HOUR)
    overlap = log.overlap(rows, start, start + HOUR)
    levels, seconds = {}, {}
    for statistic in STATISTICS:
        if (key := log.column_for(statistic)) is None:
            continue
        values = log.decibels(key, rows)
        if (valid := usable[rows] & ~np.isnan(values)).any():
            sampled = statistic in PERCENTILES and key != statistic
            levels[statistic] = (
                exceeded(values[valid], PERCENTILES[statistic])
                if sampled
                else _combined(statistic, values[valid], overlap[valid])
            )
            seconds[statistic] = float(overlap[valid].sum())
    return _Hour(start, levels, seconds, bool(log.under[rows][usable[rows]].all()))


def _combined(statistic: str, levels_db: ArrayLike, weights: ArrayLike | None) -> float:
    """Leq by energy, percentile levels arithmetically, and the highest of maxima."""
    if statistic == "lmax":
        return float(np.max(levels_db))
    if statistic == "leq":
        return float(decibels(np.average(energy(levels_db), weights=weights)))  # type: ignore[arg-type]
    return float(np.average(levels_db, weights=weights))  # type: ignore[arg-type]


def _over_period(statistic: str, hours: list[_Hour], averaging: str) -> float | None:
    if not (hours := [hour for hour in hours if statistic in hour.levels]):
        return None
    weights = [hour.seconds[statistic] for hour in hours] if averaging == "time" else None
    return _combined(statistic, [hour.levels[statistic] for hour in hours], weights)


def _period_levels(
    log: LevelLog, period: Period, hours: list[_Hour], found: list[Event], analysis: Analysis
) -> list[MeasuredLevel]:
    levels = {statistic: _over_period(statistic, hours, analysis.averaging) for statistic in STATISTICS}
    by_metric = {metric_key(log.quantity, statistic): level for statistic, level in levels.items()}
    if exposures := [event.exposure_level for event in found if event.exposure_level is not None]:
        by_metric["LAE"] = energy_mean(exposures)
    if analysis.way and hours:
        by_metric[metric_key(log.quantity, "")] = _legal_reading(log, levels, found, analysis)
    below: dict[str, Any] = {"below": True} if all(hour.below for hour in hours) and log.under.any() else {}
    return [
        MeasuredLevel(metric=metric, period=period.key, level=round(level, DECIMALS), **below)
        for metric, level in by_metric.items()
        if level is not None
    ]


def _legal_reading(
    log: LevelLog, levels: dict[str, float | None], found: list[Event], analysis: Analysis
) -> float | None:
    """The level to set against a regulatory limit, read in the way that suits how it varies."""
    upper = "l5" if log.quantity == "noise" else "l10"
    if analysis.way in ("steady", "irregular"):
        statistic = upper if analysis.way == "irregular" else "leq" if levels["l50"] is None else "l50"
        if levels[statistic] is None:
            name = statistic.capitalize()
            raise _refusal(
                f"この決め方には {name} の記録が必要です。", f"This reading needs {name} in the log."
            )
        return levels[statistic]
    if not analysis.events and analysis.threshold is None:
        raise _refusal(
            "最大値を用いる決め方では、事象をグラフで指定するか、事象を検出するレベルを入力してください。",
            "A reading by peaks needs events: mark them on the plot, or give a threshold.",
        )
    if not (peaks := [event.max_level for event in found if event.max_level is not None]):
        return None
    # The vibration law takes the mean of the peaks however much they differ.
    return exceeded(peaks, 5) if analysis.way == "varying-peaks" and log.quantity == "noise" else fmean(peaks)


def _averaging_note(period: Period, hours: list[_Hour], analysis: Analysis) -> list[Text]:
    by_time, by_hour = (_over_period("leq", hours, averaging) for averaging in ("time", "hour"))
    if by_time is None or by_hour is None or abs(by_time - by_hour) < 0.1:
        return []
    note = Text(
        "{period}の等価レベルは、実測時間で重み付けすると {time:.1f} dB、各時間値を同じ重みで平均すると {hour:.1f} dB となり、{used}を用いた。",
        "{period}: Leq is {time:.1f} dB weighted by time and {hour:.1f} dB with every hour alike; the {used} is used.",
    )
    used = Text("前者", "former") if analysis.averaging == "time" else Text("後者", "latter")
    return [note.format(period=period.label, time=by_time, hour=by_hour, used=used)]


def _as_measured(log: LevelLog, hour: _Hour) -> MeasuredHour:
    return MeasuredHour(
        date=to_datetime(hour.start).date() if log.dated else None,
        hour=hour.clock,
        seconds=min(max(round(max(hour.seconds.values()), 1), 0.1), HOUR),
        **{statistic: round(level, DECIMALS) for statistic, level in hour.levels.items()},
    )


def _refusal(ja: str, en: str) -> InputError:
    return InputError(Problem(Text(ja, en), ("analysis", "way")))
