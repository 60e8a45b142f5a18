"""The periods over which a survey is summarised unless it gives its own."""

from calc.quantities import DAY, NIGHT, WORK, Period
from calc.text import Text

PERIOD_LABELS = {
    "morning": Text("朝", "Morning"),
    "day": DAY.label,
    "evening": Text("夕", "Evening"),
    "night": NIGHT.label,
    "work": WORK.label,
}


def _starting(**starts: int) -> list[Period]:
    ends = [*starts.values()][1:] + [*starts.values()][:1]
    return [
        Period(key, PERIOD_LABELS[key], start, end)
        for (key, start), end in zip(starts.items(), ends, strict=True)
    ]


def usual_periods(quantity: str, category: str) -> list[Period]:
    """Those of factories and of vibration are set locally; these are common choices within the national ranges."""
    if category == "construction":
        return [WORK]
    if quantity == "vibration":
        return _starting(day=8, night=19)
    if category == "factory":
        return _starting(morning=6, day=8, evening=19, night=22)
    if category == "rail":
        return _starting(day=7, night=22)
    return [DAY, NIGHT]
