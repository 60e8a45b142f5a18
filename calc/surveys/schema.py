"""Survey points, as the project file holds them: summarised levels and pass-bys, but no raw log."""

import datetime
import hashlib
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, model_validator

from calc.quantities import Period, overlap_hours
from calc.schema.fields import Model, Name, Named, Remark, field, refuse
from calc.schema.geometry import Point2
from calc.schema.ground import SURFACES, Surface
from calc.schema.receivers import AREA_TYPES, ROADSIDES, ZONES, AreaType
from calc.standards.rules import Standards
from calc.standards.schema import SiteStandards
from calc.surveys import values
from calc.surveys.metrics import SURVEY_METRICS, Measured
from calc.surveys.periods import PERIOD_LABELS, standard_periods
from calc.surveys.statistics import WAYS, Way
from calc.text import Text

Category = Literal["general", "road", "rail", "shinkansen", "factory", "construction"]
CATEGORIES: dict[Category, Text] = {
    "general": Text("一般環境", "General environment"),
    "road": Text("道路交通", "Road traffic"),
    "rail": Text("在来鉄道", "Conventional railway"),
    "shinkansen": Text("新幹線鉄道", "Shinkansen"),
    "factory": Text("工場・事業場", "Factory or business"),
    "construction": Text("建設作業", "Construction work"),
}
QUANTITIES: dict[Measured, Text] = {"noise": Text("騒音", "Noise"), "vibration": Text("振動", "Vibration")}
JAPAN = datetime.timezone(datetime.timedelta(hours=9))

if TYPE_CHECKING:
    SurveyMetric = str
else:
    SurveyMetric = Literal[tuple(SURVEY_METRICS)]


def _local(moment: datetime.datetime) -> datetime.datetime:
    if not 1950 <= moment.year <= 2200:
        refuse("1950 年から 2200 年までの日時にしてください。", "Give a time between 1950 and 2200.")
    return moment.astimezone(JAPAN).replace(tzinfo=None) if moment.tzinfo else moment


LocalTime = Annotated[datetime.datetime, AfterValidator(_local)]


def _level(ja: str, en: str | None = None, **more: Any) -> Any:
    return field(ja, en or ja, unit="dB", ge=-20, le=200, **more)


def _optional(ja: str, en: str, **more: Any) -> Any:
    return field(ja, en, default=None, **more)


class OfPeriod(Model):
    metric: SurveyMetric = field("評価量", "Metric", default="LAeq", choices=SURVEY_METRICS)
    period: Name = field(
        "時間区分", "Period",
        help=Text("day（昼間）、night（夜間）、morning（朝）、evening（夕）、work（作業時）。",
                  "One of day, night, morning, evening and work."),
    )  # fmt: skip


class MeasuredLevel(OfPeriod):
    title: ClassVar[Text] = Text("測定値", "Measured level")
    level: float = _level("レベル", "Level")
    below: bool = field("測定下限未満", "Below the meter's range", default=False, advanced=True)


class SurveyLimit(OfPeriod):
    title: ClassVar[Text] = Text("個別の基準", "Own limit")
    limit: float = _level("基準値", "Limit")
    basis: Name | None = _optional("基準の名称", "Name of the standard")


class MeasuredHour(Model):
    title: ClassVar[Text] = Text("時間値", "Hourly levels")
    date: datetime.date | None = _optional("日付", "Date")
    hour: int = field("時間帯", "Hour", ge=0, le=23)
    seconds: float = field("実測時間", "Time measured", unit="s", default=3600, gt=0, le=3600)
    leq: float | None = _level("Leq", default=None)
    l5: float | None = _level("L5", default=None)
    l10: float | None = _level("L10", default=None)
    l50: float | None = _level("L50", default=None)
    l90: float | None = _level("L90", default=None)
    l95: float | None = _level("L95", default=None)
    lmax: float | None = _level("Lmax", default=None)


class PassBy(Model):
    title: ClassVar[Text] = Text("列車の通過", "Pass-by")
    time: datetime.time | None = _optional("通過時刻", "Time")
    track: Name | None = _optional("上下線の別", "Track")
    train: Name | None = _optional("列車種別", "Train type")
    length: float | None = _optional("列車長", "Train length", unit="m", gt=0, le=2000)
    speed: float | None = _optional("列車速度", "Speed", unit="km/h", gt=0, le=600)
    distance: float | None = _optional(
        "軌道中心からの距離", "Distance from the track", unit="m", gt=0, le=2000,
        help=Text("その列車が走った軌道の中心からの水平距離です。", "Horizontal, from the centre of its own track."),
    )  # fmt: skip
    exposure_level: float | None = _level("単発騒音暴露レベル LAE", "Exposure level LAE", default=None)
    max_level: float | None = _level("騒音レベルの最大値 LAmax", "Maximum level LAmax", default=None)
    vibration_level: float | None = _level("振動レベルのピーク値", "Peak vibration level", default=None)

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.exposure_level is None and self.max_level is None and self.vibration_level is None:
            refuse("レベルを 1 つ以上入力してください。", "Give at least one level.", "exposure_level")
        return self


class Passes(Model):
    title: ClassVar[Text] = Text("運行本数", "Trains a day")
    day: float = field("昼間（7～22時）", "Day (7-22)", unit="本", ge=0, le=10_000)
    night: float = field("夜間（22～7時）", "Night (22-7)", unit="本", ge=0, le=10_000)


class Band(Model):
    title: ClassVar[Text] = Text("時間区分", "Period")
    period: Literal["morning", "day", "evening", "night", "work"] = field(
        "時間区分", "Period", choices=PERIOD_LABELS
    )
    start: int = field("開始", "From", unit="時", ge=0, le=23)
    end: int = field("終了", "Until", unit="時", ge=0, le=24)


class Stretch(Model):
    start: LocalTime = field("開始", "From")
    end: LocalTime = field("終了", "Until")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end <= self.start:
            refuse("終了は開始より後にしてください。", "It must end after it starts.", "end")
        return self


class Exclusion(Stretch):
    title: ClassVar[Text] = Text("除外音", "Excluded sound")
    reason: Name = field("除外の理由", "Reason")


class Event(Stretch):
    """A stretch of the log that holds one sound. Its levels are worked out from the log."""

    title: ClassVar[Text] = Text("単発の事象", "Event")
    label: Name | None = _optional("内容", "What it was")
    exposure_level: float | None = _level("単発騒音暴露レベル LAE", "Exposure level LAE", default=None)
    max_level: float | None = _level("最大値", "Maximum level", default=None)


class Analysis(Model):
    """How a log becomes the levels of a survey point."""

    title: ClassVar[Text] = Text("測定記録の集計方法", "Analysis of the log")
    averaging: Literal["time", "hour"] = field(
        "時間区分の平均", "Averaging over a period", default="time",
        choices={"time": Text("実測時間で重み付け", "Weighted by the time measured"),
                 "hour": Text("各時間値を同じ重みで平均", "Every hour counts alike")},
    )  # fmt: skip
    overloads: Literal["keep", "exclude"] = field(
        "過負荷の記録", "Overloaded records", default="keep",
        choices={"keep": Text("含める", "Keep"), "exclude": Text("除く", "Leave out")},
    )  # fmt: skip
    way: Way | None = _optional(
        "規制基準と比べる値の決め方", "Legal reading", choices=WAYS,
        help=Text("工場・事業場と建設作業で用います。", "For factories and construction work."),
    )  # fmt: skip
    threshold: float | None = _level(
        "事象を検出するレベル", "Event threshold", default=None,
        help=Text("このレベルを超えてから 5 dB 下回るまでを 1 回の事象とします。グラフで事象を指定したときは用いません。",
                  "An event starts above it and lasts until the level is 5 dB lower. Not used when events are marked on the plot."),
    )  # fmt: skip
    exclusions: list[Exclusion] = field("除外音", "Excluded sounds", default=[], max_length=5000)
    events: list[Event] = field("単発の事象", "Events", default=[], max_length=5000)


class Survey(Named):
    title: ClassVar[Text] = Text("調査地点", "Survey point")
    quantity: Measured = field("調査項目", "Quantity", default="noise", choices=QUANTITIES)
    category: Category = field("調査区分", "Category", default="general", choices=CATEGORIES)
    place: Name | None = _optional("所在地", "Place")
    position: Point2 | None = _optional("座標", "Position", unit="m")
    height: float | None = _optional("測定高さ", "Height", unit="m", ge=0, le=500)
    sites: list[Name] = field(
        "対応する予測箇所", "Sites", default=[], refers="sites", advanced=True,
        help=Text("空欄のときはすべての予測箇所に対応します。", "If empty, all of them."),
    )  # fmt: skip
    land_use: Name | None = _optional("用途地域", "Land use")
    area_type: AreaType | None = _optional("地域の類型", "Area type", choices=AREA_TYPES)
    roadside: Literal["proximate", "facing"] | None = _optional("道路との関係", "Roadside", choices=ROADSIDES)
    lane_count: int | None = _optional("車線数", "Lanes", ge=1, le=20)
    noise_zone: Literal[1, 2, 3, 4] | None = _optional(
        "騒音規制法の区域", "Noise regulation zone", choices=ZONES
    )
    vibration_zone: Literal[1, 2] | None = _optional(
        "振動規制法の区域", "Vibration regulation zone", choices=ZONES
    )
    near_school: bool = field(
        "学校・病院等から 50 m 以内", "Within 50 m of a school or hospital", default=False, advanced=True
    )
    standards: SiteStandards | None = _optional("適用する基準", "Standards", advanced=True)
    subject: Name | None = _optional("調査対象の道路・路線・施設", "Road, line or plant surveyed")
    ground: Surface | None = _optional("地表面の種類", "Ground surface", choices=SURFACES)
    surroundings: Remark | None = _optional(
        "沿道・周辺の状況", "Roadside conditions",
        help=Text("住居等の立地、平均階数など。", "Such as the dwellings nearby and their usual number of floors."),
    )  # fmt: skip
    start: LocalTime | None = _optional("調査開始", "Start")
    end: LocalTime | None = _optional("調査終了", "End")
    instrument: Name | None = _optional("使用機器", "Instrument")
    method: Name | None = _optional("測定方法", "Method")
    weather: Name | None = _optional("天候", "Weather")
    levels: list[MeasuredLevel] = field("測定値", "Measured levels", default=[], max_length=200)
    background: list[MeasuredLevel] = field(
        "暗騒音・暗振動", "Background levels", default=[], max_length=200, advanced=True,
        help=Text("同じ評価量と時間区分の測定値から、エネルギーで差し引きます。",
                  "Taken by energy from the measured level of the same metric and period."),
    )  # fmt: skip
    limits: list[SurveyLimit] = field(
        "個別の基準", "Own limits", default=[], max_length=200, advanced=True,
        help=Text("区域から決まる基準値に代えて用います。", "Used in place of the limits that follow from the zones."),
    )  # fmt: skip
    bands: list[Band] = field(
        "時間区分", "Periods", default=[], max_length=5, advanced=True,
        help=Text("測定値を集計した時間区分です。空欄のときは、適用する基準の時間区分とみなします。",
                  "The periods that the levels cover. If empty, those of the standard."),
    )  # fmt: skip
    pass_bys: list[PassBy] = field("列車の通過", "Pass-bys", default=[], max_length=10_000, advanced=True)
    passes: Passes | None = _optional(
        "運行本数", "Trains a day", advanced=True,
        help=Text("LAE の平均値から等価騒音レベルを求めるのに用います。", "Turns the mean LAE into LAeq."),
    )  # fmt: skip
    hours: list[MeasuredHour] = field("時間値", "Hourly levels", default=[], max_length=10_000, advanced=True)
    analysis: Analysis | None = _optional("測定記録の集計方法", "Analysis of the log", advanced=True)
    log: Name | None = _optional("測定記録の ID", "Id of the stored log", advanced=True)
    analysed: Name | None = _optional(
        "集計時の設定の識別値", "Digest of the analysis that gave the levels", advanced=True
    )
    log_notes: list[Remark] = field(
        "測定記録についての注記", "Notes on the log", default=[], max_length=200, advanced=True
    )
    note: Remark | None = _optional("備考", "Note")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.start and self.end and self.end < self.start:
            refuse("終了は開始より後にしてください。", "It must end after it starts.", "end")
        for name in ("levels", "background", "limits"):
            keys = [(entry.metric, entry.period) for entry in getattr(self, name)]
            for index, key in enumerate(keys):
                if key in keys[:index]:
                    refuse(
                        "同じ評価量と時間区分がすでにあります。",
                        "That metric and period is given twice.",
                        name,
                        index,
                    )
                if key[0].startswith("Lv") != (self.quantity == "vibration"):
                    refuse("評価量が調査項目（騒音・振動）と合いません。", "The metric is not of the point's quantity.", name, index, "metric")  # fmt: skip
        for index, band in enumerate(self.bands):
            for other in self.bands[:index]:
                if other.period == band.period or overlap_hours(
                    (band.start, band.end), (other.start, other.end)
                ):
                    refuse("時間区分が重なっています。", "The periods overlap.", "bands", index)
        return self

    @property
    def analysis_digest(self) -> str:
        """Of the settings on which the levels depend. What is worked out from the log is no part of it."""
        analysis = (self.analysis or Analysis()).model_dump_json(
            exclude_defaults=True, exclude={"events": {"__all__": {"label", "exposure_level", "max_level"}}}
        )
        return hashlib.sha256(analysis.encode()).hexdigest()[:16]

    @property
    def zone(self) -> int | None:
        return self.noise_zone if self.quantity == "noise" else self.vibration_zone

    def periods(self) -> list[Period]:
        """Those that its levels cover."""
        own = [Period(band.period, PERIOD_LABELS[band.period], band.start, band.end) for band in self.bands]
        return own or standard_periods(Standards(), self.quantity, self.category, self.zone)

    def level(self, metric: str, period: str) -> float | None:
        """The measured level, less its background, for a metric and a period's key such as `day` or `h07`."""
        return values.level(self, metric, period)
