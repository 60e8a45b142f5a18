"""A log thinned for a time plot, so that no peak and no gap disappears."""

from dataclasses import dataclass

import numpy as np

from calc.readers.times import to_datetime
from calc.surveys.log import LevelLog

POINTS = 2000


@dataclass(frozen=True)
class Trace:
    """Each point stands for the rows that start from its time to the next. A gap is a point with no level."""

    times: list[str]
    highest: list[float | None]
    lowest: list[float | None]
    overloads: list[str]


def trace(log: LevelLog, start: float | None = None, end: float | None = None) -> Trace:
    rows = log.between(log.starts[0] if start is None else start, log.ends[-1] if end is None else end)
    starts, ends, levels = log.starts[rows], log.ends[rows], log.levels[log.main][rows]
    if not len(starts):
        return Trace([], [], [], [])
    width = max(ends[-1] - starts[0], 1e-3) / POINTS
    firsts = np.unique(np.searchsorted(starts, starts[0] + width * np.arange(POINTS)))
    firsts = firsts[firsts < len(starts)]
    lasts = np.append(firsts[1:], len(starts)) - 1
    highest, lowest = np.fmax.reduceat(levels, firsts), np.fmin.reduceat(levels, firsts)
    found = Trace(
        [], [], [], [_stamp(each) for each in starts[firsts][np.logical_or.reduceat(log.over[rows], firsts)]]
    )
    for first, last, high, low in zip(firsts, lasts, highest, lowest, strict=True):
        _add(found, starts[first], high, low)
        if last + 1 == len(starts) or starts[last + 1] - ends[last] > max(width, 1e-3):
            _add(found, ends[last], high, low)
            _add(found, ends[last], np.nan, np.nan)
        elif np.isnan(levels[last + 1]):
            _add(found, ends[last], high, low)
    return found


def _add(found: Trace, seconds: float, high: float, low: float) -> None:
    found.times.append(_stamp(seconds))
    found.highest.append(None if np.isnan(high) else round(float(high), 2))
    found.lowest.append(None if np.isnan(low) else round(float(low), 2))


def _stamp(seconds: float) -> str:
    return to_datetime(float(seconds)).isoformat(" ", "milliseconds")
