"""Road traffic by hour and vehicle class."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from calc.schema.fields import Model, Named, Remark, field, refuse
from calc.text import Text

VEHICLE_CLASSES = {
    "small": Text("小型車類", "Light vehicles"),
    "medium": Text("中型車", "Medium vehicles"),
    "large": Text("大型車類", "Heavy vehicles"),
    "motorcycle": Text("二輪車", "Motorcycles"),
}

_day = Field(min_length=24, max_length=24)
Hours = Annotated[list[Annotated[float, Field(ge=0, le=100_000)] | None], _day]
Percentages = Annotated[list[Annotated[float, Field(ge=0, le=100)]], _day]


class HourlyTraffic(Model):
    """Vehicles in each hour from 0:00. An hour that was not counted is null, and a run refuses it."""

    title: ClassVar[Text] = Text("時間交通量", "Hourly traffic")
    small: Hours | None = field("小型車類", "Light vehicles", unit="台/時", default=None)
    large: Hours | None = field("大型車類", "Heavy vehicles", unit="台/時", default=None)
    medium: Hours | None = field(
        "中型車", "Medium vehicles", unit="台/時", default=None, advanced=True,
        help=Text("3 車種分類のときに入力します。大型車類は中型車を除いた台数にします。",
                  "For three classes. Heavy vehicles then leave the medium ones out."),
    )  # fmt: skip
    motorcycle: Hours | None = field("二輪車", "Motorcycles", unit="台/時", default=None, advanced=True)

    @model_validator(mode="after")
    def _has_a_class(self) -> Self:
        if all(getattr(self, key) is None for key in VEHICLE_CLASSES):
            refuse(
                "少なくとも 1 車種の交通量を入力してください。", "Give at least one vehicle class.", "small"
            )
        return self


class DailyTraffic(Model):
    title: ClassVar[Text] = Text("日交通量", "Daily traffic")
    volume: float = field("日交通量", "Daily volume", unit="台/日", ge=0, le=1e6)
    pattern: Percentages = field(
        "時間変動係数", "Hourly pattern", unit="%",
        help=Text("0 時台から順に、日交通量に占める割合。合計は 100 です。",
                  "Each hour's share of the day, from 0:00. They add up to 100."),
    )  # fmt: skip
    heavy_share: float | None = field("大型車混入率", "Heavy share", unit="%", default=None, ge=0, le=100)
    hourly_heavy_share: Percentages | None = field(
        "時間別大型車混入率", "Heavy share by hour", unit="%", default=None, advanced=True
    )

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        total = sum(self.pattern)
        if abs(total - 100) > 1.2:  # 24 figures, each rounded to 0.1
            refuse(
                f"合計が {total:g} です。100 にしてください。", f"Adds up to {total:g}, not 100.", "pattern"
            )
        if (self.heavy_share is None) == (self.hourly_heavy_share is None):
            refuse(
                "大型車混入率は、終日の値か時間別の値のどちらか一方を入力してください。",
                "Give the heavy share either for the day or by hour.",
                "heavy_share",
            )
        return self


class TrafficCount(Named):
    title: ClassVar[Text] = Text("交通量", "Traffic count")
    hourly: HourlyTraffic | None = field("時間交通量", "Hourly traffic", default=None)
    daily: DailyTraffic | None = field("日交通量から設定", "From daily volume", default=None)
    origin: Remark | None = field("出典", "Origin", default=None, advanced=True)
    filled: Remark | None = field(
        "未観測時間帯の補完方法", "How uncounted hours were filled", default=None, advanced=True
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.hourly is None) == (self.daily is None):
            refuse(
                "時間交通量か日交通量のどちらか一方を入力してください。",
                "Give either hourly traffic or a daily volume.",
                "hourly",
            )
        return self

    def vehicles(self) -> dict[str, list[float | None]]:
        """Vehicles in each hour from 0:00, by class; None where the hour was not counted."""
        if self.daily is None:
            return {key: hours for key in VEHICLE_CLASSES if (hours := getattr(self.hourly, key)) is not None}
        daily = self.daily
        totals = [daily.volume * share / sum(daily.pattern) for share in daily.pattern]
        heavy = daily.hourly_heavy_share or [daily.heavy_share or 0.0] * 24
        return {
            "small": [total * (1 - share / 100) for total, share in zip(totals, heavy, strict=True)],
            "large": [total * share / 100 for total, share in zip(totals, heavy, strict=True)],
        }
