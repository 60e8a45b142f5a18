"""When a source runs: seconds or counts in the day and the night, or spans of the clock."""

from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, model_validator

from calc.quantities import DAY, NIGHT, Period, overlap_hours
from calc.schema.fields import Model, field, refuse
from calc.text import Text


class DayAndNight(Model):
    title: ClassVar[Text] = Text("昼間と夜間", "Day and night")
    day: float = field("昼間（6～22時）", "Day (6-22)", ge=0, le=1e7)
    night: float = field("夜間（22～6時）", "Night (22-6)", ge=0, le=1e7)

    def within(self, period: Period, spans: "list[Span] | None" = None) -> float:
        """The part that falls in a period. Each amount is even over its band, or over the spans within it."""
        running = [span.hours() for span in spans] if spans else [(0.0, 24.0)]
        total = 0.0
        for amount, band in ((self.day, DAY), (self.night, NIGHT)):
            clock = (band.start, band.end)
            if amount:
                shared = sum(overlap_hours(span, clock, (period.start, period.end)) for span in running)
                total += amount * shared / sum(overlap_hours(span, clock) for span in running)
        return total


class Duration(DayAndNight):
    day: float = field("昼間（6～22時）", "Day (6-22)", unit="s", ge=0, le=DAY.seconds)
    night: float = field("夜間（22～6時）", "Night (22-6)", unit="s", ge=0, le=NIGHT.seconds)


def _o_clock(text: str) -> float:
    hours, _, minutes = text.partition(":")
    return int(hours) + int(minutes) / 60


def _clock(text: str) -> str:
    hours, _, minutes = text.partition(":")
    if not (
        hours.isdecimal()
        and minutes.isdecimal()
        and len(text) <= 5
        and int(minutes) < 60
        and _o_clock(text) <= 24
    ):
        refuse(
            "8:30 のように、0:00 から 24:00 までの時刻を入力してください。",
            "Enter a time from 0:00 to 24:00, as in 8:30.",
        )
    return text


Clock = Annotated[str, AfterValidator(_clock)]


class Span(Model):
    """It passes midnight if it ends before it starts. The whole day is 0:00 to 24:00."""

    title: ClassVar[Text] = Text("稼働時間帯", "Operating hours")
    start: Clock = field("開始時刻", "From")
    end: Clock = field("終了時刻", "Until")

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        start, end = self.hours()
        if start in (end, end + 24):
            refuse(
                "開始と終了が同じです。終日は 0:00～24:00 とします。",
                "Ends when it starts. All day is 0:00 to 24:00.",
                "end",
            )
        return self

    def hours(self) -> tuple[float, float]:
        return _o_clock(self.start), _o_clock(self.end)


def _apart(spans: list[Span]) -> list[Span]:
    for index, span in enumerate(spans):
        if any(overlap_hours(span.hours(), earlier.hours()) > 0 for earlier in spans[:index]):
            refuse("ほかの時間帯と重なっています。", "Overlaps another span.", index)
    return spans


Spans = Annotated[list[Span], AfterValidator(_apart)]


def seconds_within(spans: list[Span], period: Period) -> float:
    return sum(period.hours_within(*span.hours()) for span in spans) * 3600
