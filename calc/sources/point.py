"""Fixed point sources: plant, loading work and impacts, as in METI's guide for large stores."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import model_validator

from calc.decibels import energy_sum
from calc.propagation.radiators import Radiator
from calc.quantities import DAY, NIGHT, Period, Quantity
from calc.schema.fields import Level, field, refuse
from calc.schema.geometry import Point3
from calc.sources.base import Emission, Polyline, Source, Term
from calc.sources.fresnel import OCTAVES_HELP, OCTAVES_HZ, Octaves, fresnel_law
from calc.sources.operation import DayAndNight, Duration, Spans, seconds_within
from calc.sources.store_formulas import point_formulas
from calc.tables import Cell, Column, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

CHARACTERS = {
    "steady": Text("定常騒音", "Steady"),
    "fluctuating": Text("変動騒音", "Fluctuating"),
    "impulsive": Text("衝撃騒音", "Impulsive"),
}


class PointSource(Source):
    title: ClassVar[Text] = Text("点音源", "Point source")
    assessments: ClassVar[tuple[str, ...]] = ("store", "factory", "road", "construction")

    kind: Literal["point"] = field("種類", "Kind")
    character: Literal["steady", "fluctuating", "impulsive"] = field(
        "騒音の種類", "Character", default="steady", choices=CHARACTERS
    )
    position: Point3 = field("座標", "Position", unit="m", help=Text("z は標高です。", "z is an elevation."))
    level: Level | None = field(
        "基準距離の騒音レベル", "Level at the reference distance", unit="dB", default=None,
        help=Text("変動騒音はエネルギー平均値、衝撃騒音は単発騒音暴露レベルです。",
                  "The energy mean of a fluctuating sound; the exposure level of one impact."),
    )  # fmt: skip
    reference_distance: float | None = field(
        "基準距離", "Reference distance", unit="m", default=None, ge=0.01, le=1000
    )
    power_level: Level | None = field(
        "A 特性音響パワーレベル", "Sound power level", unit="dB", default=None,
        help=Text("基準距離の騒音レベルの代わりに入力できます。", "In place of a level at a reference distance."),
    )  # fmt: skip
    max_level: Level | None = field(
        "騒音レベルの最大値", "Maximum level", unit="dB", default=None,
        help=Text("変動騒音と衝撃騒音の最大値。基準距離での値、又はパワーレベルで入力します。",
                  "Of a fluctuating or impulsive sound, given the same way as its level."),
    )  # fmt: skip
    frequency: float | None = field(
        "卓越周波数", "Dominant frequency", unit="Hz", default=None, ge=10, le=20_000
    )
    octave_levels: Octaves | None = field(
        "オクターブバンド別の騒音レベル", "A-weighted octave-band levels", unit="dB", default=None, advanced=True,
        help=OCTAVES_HELP + Text(
            "基準距離での値です。騒音レベルかパワーレベルも入力したときは、周波数特性としてだけ用います。",
            " At the reference distance. If a level or power level is given too, they only shape the spectrum."),
    )  # fmt: skip
    insertion_loss: float = field(
        "サイレンサ等の減音量", "Insertion loss", unit="dB", default=0, ge=0, le=80, advanced=True
    )
    octave_insertion_loss: Octaves | None = field(
        "オクターブバンド別の減音量", "Insertion loss by octave band", unit="dB", default=None, advanced=True,
        help=OCTAVES_HELP,
    )  # fmt: skip
    count: int = field("台数", "Units", unit="台", default=1, ge=1, le=10_000, advanced=True)
    duration: Duration | None = field("継続時間", "Duration", default=None)
    hours: Spans | None = field(
        "稼働時間帯", "Operating hours", default=None, min_length=1, max_length=48,
        help=Text("継続時間の代わりに入力できます。", "In place of a duration."),
    )  # fmt: skip
    events: DayAndNight | None = field("発生回数（衝撃騒音）", "Impacts", unit="回", default=None)

    @model_validator(mode="after")
    def _has_one_level(self) -> Self:
        if self.level is not None and self.power_level is not None:
            refuse(
                "騒音レベルとパワーレベルは一方だけ入力してください。",
                "Give a level or a power level, not both.",
                "power_level",
            )
        if self.level is None and self.power_level is None and self.octave_levels is None:
            refuse("騒音レベルかパワーレベルを入力してください。", "Give a level or a power level.", "level")
        if self.power_level is None and self.reference_distance is None:
            refuse(
                "騒音レベルを測った距離を入力してください。",
                "Give the distance at which the level holds.",
                "reference_distance",
            )
        if self.power_level is not None and self.reference_distance is not None:
            refuse(
                "パワーレベルには基準距離を付けません。",
                "A power level has no reference distance.",
                "reference_distance",
            )
        if (
            self.max_level is not None
            and self.character != "impulsive"
            and self.max_level < self._given_level()
        ):
            refuse(
                "最大値が平均値より小さくなっています。", "The maximum is below the mean level.", "max_level"
            )
        return self

    @model_validator(mode="after")
    def _has_one_spectrum(self) -> Self:
        if (self.frequency is None) == (self.octave_levels is None):
            refuse(
                "卓越周波数かオクターブバンド別の騒音レベルのどちらか一方を入力してください。",
                "Give either a dominant frequency or octave-band levels.",
                "frequency",
            )
        if self.octave_insertion_loss is not None:
            if self.octave_levels is None:
                refuse(
                    "オクターブバンド別の騒音レベルも必要です。",
                    "Needs octave-band levels too.",
                    "octave_insertion_loss",
                )
            if min(self.octave_insertion_loss) < 0:
                refuse(
                    "減音量は 0 以上で入力してください。",
                    "An insertion loss is 0 or more.",
                    "octave_insertion_loss",
                )
        return self

    @model_validator(mode="after")
    def _has_one_timing(self) -> Self:
        if self.character == "impulsive":
            if self.events is None or self.duration or self.hours:
                refuse(
                    "衝撃騒音には、継続時間ではなく発生回数を入力してください。",
                    "An impulsive sound takes a count of impacts, not a duration.",
                    "events",
                )
        elif self.events is not None:
            refuse(
                "発生回数は衝撃騒音にだけ使えます。",
                "Only an impulsive sound takes a count of impacts.",
                "events",
            )
        elif (self.duration is None) == (self.hours is None):
            refuse(
                "継続時間か稼働時間帯のどちらか一方を入力してください。",
                "Give either a duration or operating hours.",
                "duration",
            )
        return self

    def outlines(self) -> list[Polyline]:
        return [[self.position]]

    def _given_level(self) -> float:
        given = self.power_level if self.level is None else self.level
        return energy_sum(self.octave_levels or ()) if given is None else given

    def spectrum(self) -> dict[float, float]:
        """Band levels behind the silencer by frequency, or the dominant frequency alone."""
        if self.octave_levels is None:
            return {self.frequency or 0.0: self._given_level()}
        losses = self.octave_insertion_loss or [0.0] * len(OCTAVES_HZ)
        return {
            hz: level - loss for hz, level, loss in zip(OCTAVES_HZ, self.octave_levels, losses, strict=True)
        }

    def total_insertion_loss(self) -> float:
        by_band = (
            energy_sum(self.octave_levels) - energy_sum(self.spectrum().values()) if self.octave_levels else 0
        )
        return self.insertion_loss + by_band

    def active(self, period: Period) -> float:
        """Seconds of operation in the period; an impact counts as the reference time of one second."""
        timing = self.duration or self.events
        return timing.within(period) if timing else seconds_within(self.hours or [], period)

    def emissions(self, context: "Context") -> list[Emission]:
        context.use(*point_formulas(self.character, self.power_level is not None, context))
        radiator = Radiator.points(self.position, fresnel_law(context, self.spectrum()))
        if self.reference_distance is None:
            origin = Term(
                "spreading",
                Text("半自由空間", "Half space"),
                context.coefficients["store.half-space"]["constant"],
            )
        else:
            origin = Term(
                "reference",
                Text("基準距離 20 lg r0", "Reference distance, 20 lg r0"),
                20 * math.log10(self.reference_distance),
            )
        fixed = [origin]
        if loss := self.total_insertion_loss():
            fixed.append(Term("insertion_loss", Text("サイレンサ等の減音量", "Insertion loss"), -loss))
        units = [Term("count", Text("台数", "Units"), 10 * math.log10(self.count))] if self.count > 1 else []

        def strength(quantity: Quantity) -> list[Term] | None:
            seconds = self.active(quantity.period)
            if seconds == 0:
                return None
            if quantity.metric == "LAeq":
                share = Term(
                    "time",
                    Text("継続時間又は発生回数", "Duration or impacts"),
                    10 * math.log10(seconds / quantity.period.seconds),
                )
                return [
                    Term("level", Text("音源のレベル", "Source level"), self._given_level()),
                    *fixed,
                    *units,
                    share,
                ]
            if quantity.metric in ("LAmax", "LA5"):
                peak = Term("level", Text("音源の最大値", "Source maximum"), self._peak(quantity))
                return [peak, *fixed, *(units if self.character == "steady" else [])]
            return None

        return [Emission(CHARACTERS[self.character], radiator, strength)]

    def _peak(self, quantity: Quantity) -> float:
        if self.max_level is not None:
            return self.max_level
        if self.character != "steady":
            refuse(
                f"{quantity.label.ja}の予測には、{CHARACTERS[self.character].ja}の最大値が必要です。",
                f"{quantity.label.en} needs the maximum level of a sound that is not steady.",
                "max_level",
            )
        return self._given_level()

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        place, time = Text("音源の座標", "Position"), Text("継続時間（s）又は発生回数", "Seconds or impacts")
        columns = [
            Column(Text("区分", "Group"), merge=True),
            Column(Text("音源", "Source")),
            Column(Text("種類", "Character"), merge=True),
            *(Column(Text.of(axis), "m", group=place) for axis in "xyz"),
            Column(Text("レベル", "Level"), "dB", 1),
            Column(Text("基準距離", "At"), "m"),
            Column(Text("最大値", "Maximum"), "dB", 1),
            Column(Text("卓越周波数", "Frequency"), "Hz"),
            Column(Text("減音量", "Insertion loss"), "dB", 1),
            Column(Text("台数", "Units")),
            *(Column(period.label, decimals=0, group=time) for period in (DAY, NIGHT)),
        ]
        rows: list[list[Cell]] = [
            [
                source.group, source.name, CHARACTERS[source.character], *source.position, source._given_level(),
                source.reference_distance or "PWL", source.max_level, source.frequency or Text("帯域別", "By band"),
                source.total_insertion_loss() or None, source.count, source.active(DAY), source.active(NIGHT),
            ]
            for source in sources
        ]  # fmt: skip
        notes = [Text("PWL は A 特性音響パワーレベルを示す。", "PWL marks a sound power level.")]
        notes *= any(source.power_level is not None for source in sources)
        title = Text("設備機器・作業等の音源の条件", "Point sources")
        return [
            Table("point-sources", title, columns, rows, "conditions", notes).without_empty_columns(),
            *_octave_tables(sources),
        ]


def _octave_tables(sources: Sequence[PointSource]) -> list[Table]:
    rows: list[list[Cell]] = []
    for source in sources:
        if source.octave_levels:
            rows.append(
                [
                    source.name,
                    Text("騒音レベル", "Level"),
                    *source.octave_levels,
                    energy_sum(source.octave_levels),
                ]
            )
        if source.octave_insertion_loss:
            after = source.spectrum().values()
            rows.append([source.name, Text("減音量", "Insertion loss"), *source.octave_insertion_loss, None])
            rows.append([source.name, Text("減音後", "Silenced"), *after, energy_sum(after)])
    bands = Text("オクターブバンド中心周波数（Hz）", "Octave band (Hz)")
    columns = [
        Column(Text("音源", "Source"), merge=True),
        Column(Text("項目", "Item")),
        *(Column(Text.of(str(hz)), "dB", 1, bands) for hz in OCTAVES_HZ),
        Column(Text("合成", "Total"), "dB", 1),
    ]
    return (
        [Table("point-octaves", Text("音源の周波数特性", "Source spectra"), columns, rows, "conditions")]
        if rows
        else []
    )
