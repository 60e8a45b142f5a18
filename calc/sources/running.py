"""Steady plant that runs for given hours, or all day."""

import math

from calc.quantities import Period, Quantity
from calc.schema.fields import Model, field
from calc.sources.base import Term
from calc.sources.operation import Spans, seconds_within
from calc.text import Text


def count_terms(count: int) -> list[Term]:
    return [Term("count", Text("台数", "Units"), 10 * math.log10(count))] if count > 1 else []


class Running(Model):
    hours: Spans | None = field(
        "稼働時間帯", "Operating hours", default=None, min_length=1, max_length=48,
        help=Text("空欄のときは終日です。", "If empty, all day."),
    )  # fmt: skip

    def seconds_in(self, period: Period) -> float:
        return period.seconds if self.hours is None else seconds_within(self.hours, period)

    def time_terms(self, quantity: Quantity) -> list[Term] | None:
        """What turns its level while running into this quantity, or None if it has no part in it."""
        seconds = self.seconds_in(quantity.period)
        if seconds == 0 or quantity.metric not in ("LAeq", "LA5", "LAmax"):
            return None
        share = 10 * math.log10(seconds / quantity.period.seconds)
        return (
            [Term("time", Text("稼働時間の割合", "Share of the time"), share)]
            if quantity.metric == "LAeq"
            else []
        )

    def hours_text(self) -> Text:
        if self.hours is None:
            return Text("終日", "All day")
        spans = [f"{span.start}～{span.end}" for span in self.hours]
        return Text("、".join(spans), ", ".join(spans).replace("～", "-"))
