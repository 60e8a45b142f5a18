"""Single events in a log: those that the assessor marked, or those above a threshold."""

from itertools import pairwise

import numpy as np

from calc.errors import InputError, Problem
from calc.readers.times import to_datetime, to_seconds
from calc.surveys.log import Flags, LevelLog, runs
from calc.surveys.schema import Analysis, Event
from calc.surveys.statistics import exposure_level
from calc.text import Text

MOST_EVENTS = 5000
_DOWN_FROM_PEAK_DB = 10.0
_QUIET_BELOW_DB = 5.0


def events(log: LevelLog, usable: Flags, analysis: Analysis) -> list[Event]:
    """Each with its exposure level and its maximum. An event with no usable row has neither."""
    found = analysis.events
    if not found and analysis.threshold is not None:
        found = _detected(log, usable, analysis.threshold)
    return [_measured(log, usable, event) for event in found]


def _detected(log: LevelLog, usable: Flags, threshold_db: float) -> list[Event]:
    """Each run above the threshold, widened to where the level is 10 dB below its peak or its neighbour begins."""
    if log.samples is None:
        raise _refusal(
            "事象の検出には瞬時値の記録が必要です。", "Finding events needs a log of instantaneous levels."
        )
    levels = np.where(usable, log.levels[log.samples], np.nan)
    above = _runs_above(levels, threshold_db)
    if len(above) > MOST_EVENTS:
        raise _refusal(
            f"このレベルを超える区間が {MOST_EVENTS:,} 回を超えます。レベルを上げてください。",
            f"More than {MOST_EVENTS:,} stretches exceed this level; raise it.",
        )
    middles = [(before[1] + after[0]) // 2 for before, after in pairwise(above)]
    found = []
    for (first, last), low, high in zip(above, [0, *middles], [*middles, len(levels)], strict=False):
        floor = levels[first:last].max() - _DOWN_FROM_PEAK_DB
        first -= _leading(levels[low:first][::-1] >= floor)
        last += _leading(levels[last:high] >= floor)
        found.append(Event(start=to_datetime(log.starts[first]), end=to_datetime(log.ends[last - 1])))
    return found


def _runs_above(levels: np.ndarray, threshold_db: float) -> list[tuple[int, int]]:
    """A level that wavers about the threshold is one event, until it falls well below."""
    found = []
    for first, last in runs(levels > threshold_db - _QUIET_BELOW_DB):
        if len(loud := np.flatnonzero(levels[first:last] > threshold_db)):
            found.append((first + int(loud[0]), first + int(loud[-1]) + 1))
    return found


def _leading(marked: Flags) -> int:
    return len(marked) if marked.all() else int(np.argmin(marked))


def _measured(log: LevelLog, usable: Flags, event: Event) -> Event:
    start, end = to_seconds(event.start), to_seconds(event.end)
    rows = log.between(start, end)
    levels: dict[str, float | None] = {"exposure_level": None, "max_level": None}
    for name, statistic in (("exposure_level", "leq"), ("max_level", "lmax")):
        if log.samples is None or (key := log.column_for(statistic)) is None:
            raise _refusal(
                "事象の集計には瞬時値の記録が必要です。", "Events need a log of instantaneous levels."
            )
        values = log.decibels(key, rows)
        if (valid := usable[rows] & ~np.isnan(values)).any():
            seconds = log.overlap(rows, start, end)[valid]
            level = exposure_level(values[valid], seconds) if statistic == "leq" else values[valid].max()
            levels[name] = round(float(level), 4)
    if log.quantity == "vibration":
        levels["exposure_level"] = None
    return event.model_copy(update=levels)


def _refusal(ja: str, en: str) -> InputError:
    return InputError(Problem(Text(ja, en), ("analysis", "threshold")))
