"""The list of intervals that a line is cut into, in order along it."""

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.records import Record, Records


@inlined
def reset(interval: Record, start: float, end: float) -> None:
    """A fresh interval has yet to be sampled."""
    interval.start, interval.end, interval.fresh = start, end, 1


@inlined
def brightest_near(intervals: Records, index: int, count: int) -> float:
    """The greatest factor of an interval and its neighbours: a shadow often thins out toward its edge."""
    beside = max(intervals[max(index - 1, 0)].factor, intervals[min(index + 1, count - 1)].factor)
    return float(max(intervals[index].factor, beside))


@compiled
def split_fresh(intervals: Records, count: int) -> int:
    """Cut in two, at `split`, each interval that was marked fresh; return the new count. A full list stays as it is."""
    added = 0
    for index in range(count):
        added += intervals[index].fresh
    if added == 0 or count + added > len(intervals):
        return count
    place = count + added
    for index in range(count - 1, -1, -1):
        interval = intervals[index]
        if interval.fresh:
            start, split, end = interval.start, interval.split, interval.end
            reset(intervals[place - 1], split, end)
            reset(intervals[place - 2], start, split)
            place -= 2
        else:
            place -= 1
            intervals[place] = interval
    return count + added
