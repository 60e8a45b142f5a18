"""Local limits and a site's choice among standards, as the project file holds them."""

from collections.abc import Sequence
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calc.quantities import Period, overlap_hours
from calc.schema.fields import Model, Name, Named, Remark, field, refuse
from calc.schema.receivers import ZONES
from calc.sources.operation import Span
from calc.text import Text

PERIODS = {
    "morning": Text("朝", "Morning"),
    "day": Text("昼間", "Day"),
    "evening": Text("夕", "Evening"),
    "night": Text("夜間", "Night"),
}
REGIONS = {"tokyo": Text("東京都", "Tokyo"), "hokkaido": Text("北海道", "Hokkaido")}
WorkClass = Literal["specified", "tokyo", "tokyo-compressor", "tokyo-demolition", "local"]
WORK_CLASSES = {
    "specified": Text("特定建設作業（騒音規制法・振動規制法）", "Specified work (national law)"),
    "tokyo": Text("東京都の指定建設作業", "Designated work (Tokyo)"),
    "tokyo-compressor": Text("空気圧縮機（東京都の指定建設作業）", "Compressors (Tokyo, designated)"),
    "tokyo-demolition": Text("解体・破壊（東京都の指定建設作業）", "Demolition (Tokyo, designated)"),
    "local": Text("地域の基準による", "By the local standard"),
}


class _ZoneAndPeriod(Model):
    zone: Literal[1, 2, 3, 4] = field("区域", "Zone", choices=ZONES)
    period: Literal["morning", "day", "evening", "night"] = field("時間区分", "Period", choices=PERIODS)


class NoiseBand(Span, _ZoneAndPeriod):
    title: ClassVar[Text] = Text("時間区分ごとの基準値", "Limit for a time band")
    limit: float = field("基準値", "Limit", unit="dB", ge=20, le=120)

    def band(self) -> Period:
        return Period(self.period, PERIODS[self.period], *self.hours())


class VibrationBand(NoiseBand):
    zone: Literal[1, 2] = field("区域", "Zone", choices=ZONES)
    period: Literal["day", "night"] = field("時間区分", "Period", choices=PERIODS)


def _check_bands(bands: Sequence[NoiseBand], key: str) -> None:
    """Each zone's bands must share out the whole day, and one of them must be the night."""
    for index, band in enumerate(bands):
        for earlier in (other for other in bands[:index] if other.zone == band.zone):
            zone, name = ZONES[band.zone], PERIODS[earlier.period]
            if earlier.period == band.period:
                refuse(
                    f"{zone.ja}の{name.ja}はすでにあります。",
                    f"{zone.en} already has this period.",
                    key, index, "period",
                )  # fmt: skip
            if overlap_hours(band.hours(), earlier.hours()) > 0:
                refuse(
                    f"{zone.ja}の{name.ja}（{earlier.start}～{earlier.end}）と時間帯が重なっています。",
                    f"Overlaps the {name.en.lower()} of {zone.en.lower()} ({earlier.start}-{earlier.end}).",
                    key, index, "start",
                )  # fmt: skip
    for number in sorted({band.zone for band in bands}):
        zone, own = ZONES[number], [band for band in bands if band.zone == number]
        if (gap := 24 - sum(band.band().seconds for band in own) / 3600) > 1e-6:
            refuse(
                f"{zone.ja}に、どの時間区分にも入らない時間が {gap:g} 時間あります。",
                f"The bands of {zone.en.lower()} leave {gap:g} h of the day uncovered.",
                key,
            )
        if not {"day", "night"} <= {band.period for band in own}:
            refuse(f"{zone.ja}には昼間と夜間が必要です。", f"{zone.en} needs a day and a night.", key)


class LocalStandard(Named):
    """What a prefecture or city has chosen. Zones that it leaves out fall back on the national range."""

    title: ClassVar[Text] = Text("地域の基準", "Local standard")
    citation: Remark | None = field("告示・条例の名称", "Notice or ordinance", default=None)
    factory_noise: list[NoiseBand] = field(
        "工場・事業場の騒音の規制基準", "Factory noise limits", default=[], max_length=16,
        help=Text("区域ごとに、1 日を重なりなく分けます。", "For each zone, the bands share out the whole day."),
    )  # fmt: skip
    factory_vibration: list[VibrationBand] = field(
        "工場・事業場の振動の規制基準", "Factory vibration limits", default=[], max_length=4,
        help=Text("この時間区分は、道路交通振動の要請限度にも用います。", "Its bands serve the request limits for road vibration too."),
    )  # fmt: skip
    school_reduction: float | None = field(
        "学校・病院等の周囲で減じる値（騒音）", "Noise reduction near schools and hospitals",
        unit="dB", default=None, ge=0, le=5,
        help=Text("第2種～第4種区域に適用します。空欄のときは 5 dB とします。", "In zones 2 to 4. If empty, 5 dB."),
    )  # fmt: skip
    school_vibration_reduction: float | None = field(
        "学校・病院等の周囲で減じる値（振動）", "Vibration reduction near schools and hospitals",
        unit="dB", default=None, ge=0, le=5, help=Text("空欄のときは 5 dB とします。", "If empty, 5 dB."),
    )  # fmt: skip
    construction_noise: float | None = field(
        "建設作業の騒音の基準値", "Construction noise limit", unit="dB", default=None, ge=20, le=120
    )
    construction_vibration: float | None = field(
        "建設作業の振動の基準値", "Construction vibration limit", unit="dB", default=None, ge=20, le=120
    )

    @model_validator(mode="after")
    def _bands_share_out_the_day(self) -> Self:
        _check_bands(self.factory_noise, "factory_noise")
        _check_bands(self.factory_vibration, "factory_vibration")
        return self


class SiteStandards(Model):
    title: ClassVar[Text] = Text("適用する基準", "Standards")
    region: Literal["tokyo", "hokkaido"] | None = field(
        "内蔵の地域の基準", "Built-in local standard", default=None, choices=REGIONS
    )
    local: Name | None = field(
        "プロジェクトで定めた地域の基準", "The project's local standard", default=None, refers="standards",
        help=Text("内蔵の基準より優先します。どちらもないときは、国が定める範囲の最も厳しい値と比べます。",
                  "Comes before the built-in one. With neither, the strictest value of the national range is used."),
    )  # fmt: skip
    construction: WorkClass | None = field(
        "建設作業の区分", "Class of construction work", default=None, choices=WORK_CLASSES,
        help=Text("空欄のときは、地域の基準に値があればそれを、なければ特定建設作業の基準を用います。",
                  "If empty, the local standard's limit if it has one, else that for specified work."),
    )  # fmt: skip
    rail: Literal["new-line", "major-improvement", "shinkansen-1", "shinkansen-2"] = field(
        "鉄道の区分", "Class of railway", default="new-line",
        choices={
            "new-line": Text("在来鉄道の新線", "New conventional line"),
            "major-improvement": Text("在来鉄道の大規模改良線（現況値と比較）", "Major improvement (against the present level)"),
            "shinkansen-1": Text("新幹線（Ⅰ類型）", "Shinkansen, type I"),
            "shinkansen-2": Text("新幹線（Ⅱ類型）", "Shinkansen, type II"),
        },
    )  # fmt: skip
    present: Literal["never", "where-exceeded", "always"] = field(
        "現況値を目標とする地点", "Present level as the target", default="never",
        choices={
            "never": Text("なし", "Nowhere"),
            "where-exceeded": Text("現況値がすでに基準を超えている地点", "Where it already exceeds the limit"),
            "always": Text("現況値のあるすべての地点", "Wherever there is one"),
        },
    )  # fmt: skip
    perception_target: bool = field(
        "振動の感覚閾値（55 dB）を目標とする", "Perception threshold (55 dB) as the vibration target", default=False,
        help=Text("ほかに振動の基準のない地点に適用します。", "At receivers that have no other vibration limit."),
    )  # fmt: skip
    facade_insulation: float | None = field(
        "建物の防音性能値", "Sound insulation of the dwellings", unit="dB", default=None, ge=0, le=60, advanced=True,
        help=Text("入力すると、近接空間を屋内へ透過する騒音の基準（昼間 45 dB、夜間 40 dB）で評価します。",
                  "If given, places near a trunk road are judged by the indoor standard (45 dB by day, 40 dB at night)."),
    )  # fmt: skip
