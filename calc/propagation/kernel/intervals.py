"""The list of intervals that a line is cut into, in order along it."""

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.records import Record, Records

MOST_CUTS = 7.0


@inlined
def reset(interval: Record, start: float, end: float) -> None:
    """A fresh interval has yet to be sampled."""
    interval.start, interval.end, interval.fresh = start, end, 1


@inlined
def brightest_near(intervals: Records, index: int, count: int) -> float:
    """The greatest factor of an interval and its neighbours: a shadow often thins out toward its edge."""
    beside = max(intervals[max(index - 1, 0)].factor, intervals[min(index + 1, count - 1)].factor)
    return float(max(intervals[index].factor, beside))


@inlined
def cuts_for(worth: float, threshold: float) -> int:
    """How many cuts bring each part of an interval below the threshold, if the parts are alike."""
    return int(min(worth / max(threshold, 1e-300), MOST_CUTS)) if worth > threshold else 0


@compiled
def split_fresh(intervals: Records, count: int) -> int:
    """Cut each interval `fresh` times: once at its middle, or else evenly. Return the new count; a full list stays as it is."""
    added = 0
    for index in range(count):
        added += intervals[index].fresh
    if added == 0 or count + added > len(intervals):
        return count
    place = count + added
    for index in range(count - 1, -1, -1):
        interval = intervals[index]
        start, middle, end, cuts = interval.start, interval.middle, interval.end, interval.fresh
        place -= cuts + 1
        if cuts == 0:
            if place == index:
                break
            intervals[place] = interval
        elif cuts == 1:
            reset(intervals[place + 1], middle, end)
            reset(intervals[place], start, middle)
        else:
            step = (end - start) / (cuts + 1)
            for part in range(cuts + 1):
                reset(intervals[place + part], start + part * step, start + (part + 1) * step)
    return count + added
