"""What is predicted: a metric over a period of the day."""

from dataclasses import dataclass
from itertools import product

from calc.text import Text


def overlap_hours(*spans: tuple[float, float]) -> float:
    """Hours that (start, end) spans of the clock all share. A span that ends before it starts passes midnight."""
    pieces = [[(start, end)] if start < end else [(start, 24.0), (0.0, end)] for start, end in spans]
    return sum(
        max(min(end for _, end in choice) - max(start for start, _ in choice), 0.0)
        for choice in product(*pieces)
    )


@dataclass(frozen=True)
class Period:
    """A band of the day from `start` to `end` o'clock, which may pass midnight."""

    key: str
    label: Text
    start: float
    end: float

    @property
    def seconds(self) -> float:
        return self.hours_within(0, 24) * 3600

    def hours_within(self, start: float, end: float) -> float:
        return overlap_hours((self.start, self.end), (start, end))

    @property
    def hours(self) -> list[int]:
        """The clock hours that it touches, from its start."""
        clock = [(int(self.start) + step) % 24 for step in range(24)]
        return [hour for hour in clock if self.hours_within(hour, hour + 1) > 0]

    @staticmethod
    def hour(hour: int) -> "Period":
        return Period(f"h{hour:02d}", Text(f"{hour}時台", f"{hour}:00-{hour + 1}:00"), hour, hour + 1)


DAY = Period("day", Text("昼間", "Day"), 6, 22)
NIGHT = Period("night", Text("夜間", "Night"), 22, 6)
WORK = Period("work", Text("作業時", "During work"), 0, 24)


@dataclass(frozen=True)
class Metric:
    """`symbol` is LaTeX."""

    key: str
    label: Text
    symbol: str
    vibration: bool = False


METRICS = {
    metric.key: metric
    for metric in (
        Metric("LAeq", Text("等価騒音レベル", "Equivalent level"), r"L_{\mathrm{Aeq}}"),
        Metric("LAmax", Text("騒音レベルの最大値", "Maximum level"), r"L_{\mathrm{Amax}}"),
        Metric("LAE", Text("単発騒音暴露レベル", "Sound exposure level"), r"L_{\mathrm{AE}}"),
        Metric("LA5", Text("騒音レベル（90％レンジの上端値）", "Level exceeded 5 % of the time"), r"L_{\mathrm{A5}}"),
        Metric("LA50", Text("騒音レベルの中央値", "Median level"), r"L_{\mathrm{A50}}"),
        Metric("Lv", Text("振動レベル", "Vibration level"), r"L_{\mathrm{v}}", vibration=True),
        Metric("Lv10", Text("振動レベル（80％レンジの上端値）", "Vibration level L10"), r"L_{10}", vibration=True),
    )
}  # fmt: skip


@dataclass(frozen=True)
class Quantity:
    """`metric` is a key of METRICS."""

    metric: str
    period: Period

    @property
    def label(self) -> Text:
        return Text("{metric}（{period}）", "{metric} ({period})").format(
            metric=METRICS[self.metric].label, period=self.period.label
        )
