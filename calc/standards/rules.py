"""Every legal limit and its time bands, for predicted and for measured levels alike.

The values are in `calc/coefficients/tables/limits.toml`. A method gives None where its standard sets no limit.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from calc.assessments.base import Limit
from calc.coefficients.book import CoefficientBook
from calc.errors import InputError, Problem
from calc.quantities import Period
from calc.schema.receivers import ZONES
from calc.standards.schema import PERIODS, REGIONS, LocalStandard, NoiseBand, SiteStandards
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.schema.project import Project

Effect = Literal["noise", "vibration"]

RAIL_DAY = Period("day", PERIODS["day"], 7, 22)
RAIL_NIGHT = Period("night", PERIODS["night"], 22, 7)

ENVIRONMENT = Text("騒音に係る環境基準", "Environmental quality standard for noise")
ENVIRONMENT_1971 = Text("騒音に係る環境基準（昭和46年）", "Environmental quality standard for noise (1971)")
REQUEST = Text("自動車騒音の要請限度", "Request limit for road noise")
ROAD_VIBRATION = Text("道路交通振動の要請限度", "Request limit for road vibration")
FACTORY = {
    "noise": Text("騒音規制法に基づく規制基準", "Noise Regulation Act limit"),
    "vibration": Text("振動規制法に基づく規制基準", "Vibration Regulation Act limit"),
}
SPECIFIED_WORK = {
    "noise": Text("特定建設作業に係る騒音の規制基準", "Noise limit for specified construction work"),
    "vibration": Text("特定建設作業に係る振動の規制基準", "Vibration limit for specified construction work"),
}
DESIGNATED_WORK = Text("東京都環境確保条例に基づく勧告基準", "Tokyo ordinance limit")
RAIL_GUIDELINE = Text("在来鉄道騒音の指針値", "Guideline for conventional railway noise")
SHINKANSEN = Text("新幹線鉄道騒音に係る環境基準", "Environmental quality standard for Shinkansen noise")
PERCEPTION = Text("振動の感覚閾値", "Perception threshold of vibration")
_QUALIFIED = Text("{name}（{detail}）", "{name} ({detail})")


@dataclass(frozen=True)
class Standards:
    """The standards as one place has chosen them. `Standards()` is the national law alone.

    `warn(code, message)` hears of every value that had to be assumed.
    """

    choice: SiteStandards = field(default_factory=SiteStandards)
    local: LocalStandard | None = None
    book: CoefficientBook = field(default_factory=CoefficientBook)
    warn: Callable[[str, Text], None] = lambda code, message: None

    @classmethod
    def chosen(
        cls,
        project: "Project",
        choice: SiteStandards | None,
        warn: Callable[[str, Text], None],
        book: CoefficientBook | None = None,
    ) -> "Standards":
        choice = choice or SiteStandards()
        local = next((each for each in project.standards if each.name == choice.local), None)
        return cls(choice, local, book or CoefficientBook(project.coefficients), warn)

    @classmethod
    def of(cls, context: "Context") -> "Standards":
        return cls.chosen(context.project, context.site.standards, context.warn, context.coefficients)

    def _listed(self, key: str, column: str, standard: Text) -> Limit | None:
        """A value of the table, with the part of its label after the colon as the zone."""
        value = self.book[f"limits.{key}"].get(column)
        label = self.book.entry(f"limits.{key}").label
        zone = Text(label.ja.partition("：")[2], label.en.partition(": ")[2])
        return None if value is None else Limit(value, standard, zone)

    def environmental(
        self, area_type: str | None, roadside: str | None, lane_count: int, period: str
    ) -> Limit | None:
        """LAeq, 6-22 and 22-6. `lane_count` is that of the road which the place faces."""
        if roadside == "proximate":
            return self._near_trunk_road(period)
        if area_type is None:
            return None
        facing = roadside == "facing" and area_type != "AA" and lane_count >= (1 if area_type == "C" else 2)
        return self._listed(f"environment-{area_type}{'-road' * facing}", period, ENVIRONMENT)

    def _near_trunk_road(self, period: str) -> Limit | None:
        insulation = self.choice.facade_insulation
        if insulation is None:
            return self._listed("environment-proximate", period, ENVIRONMENT)
        if (indoors := self._listed("environment-indoors", period, ENVIRONMENT)) is None:
            return None
        zone = Text(
            "近接空間（屋内の基準 {limit:g} dB に防音性能値 {insulation:g} dB を加えた値）",
            "Near a trunk road (indoor limit of {limit:g} dB plus {insulation:g} dB of insulation)",
        )
        return Limit(
            indoors.value + insulation, ENVIRONMENT, zone.format(limit=indoors.value, insulation=insulation)
        )

    def request(
        self, area_type: str | None, roadside: str | None, lane_count: int, period: str
    ) -> Limit | None:
        """Road LAeq, 6-22 and 22-6. Zones a, b and c are taken from types AA or A, B and C."""
        if roadside == "proximate":
            return self._listed("request-proximate", period, REQUEST)
        if area_type is None:
            return None
        zone = area_type[0].lower()
        return self._listed(
            f"request-{zone if zone == 'c' or lane_count >= 2 else 'one-lane'}", period, REQUEST
        )

    def environmental_1971(self, area_type: str | None, lane_count: int, period: str) -> Limit | None:
        """L50 in the four `noise_periods`. The types are the old AA, A and B; 0 lanes is away from roads."""
        if area_type is None:
            return None
        if area_type == "C":
            area_type = "B"
            self.warn("input", Text(
                "昭和46年の環境基準に C 類型はないため、これに相当する B 地域の値と比べています。",
                "The 1971 standard has no type C, so its counterpart, area B, is used.",
            ))  # fmt: skip
        facing = area_type != "AA" and lane_count >= (1 if area_type == "B" else 2)
        road = ("-wide-road" if lane_count > 2 else "-road") * facing
        return self._listed(f"1971-{area_type}{road}", period, ENVIRONMENT_1971)

    def _local_bands(self, effect: Effect, zone: int) -> list[NoiseBand]:
        return [band for band in getattr(self.local, f"factory_{effect}", []) if band.zone == zone]

    def _periods(self, effect: Effect, zone: int, national: str) -> list[Period]:
        """`national` names the entries whose bands stand in where no local standard is chosen."""
        if bands := self._local_bands(effect, zone):
            return sorted((band.band() for band in bands), key=lambda band: list(PERIODS).index(band.key))
        entries = f"{self.choice.region}-{effect}" if self.choice.region else national
        values = self.book[f"limits.{entries}-{zone}"]
        starts = {key: values[f"{key}_from"] for key in PERIODS if key in values}
        ends = [*list(starts.values())[1:], next(iter(starts.values()))]
        periods = [Period(key, PERIODS[key], starts[key], end) for key, end in zip(starts, ends, strict=True)]
        if abs(sum(period.seconds for period in periods) - 86_400) > 1:
            message = Text(
                "上書きした基準の時間区分が重なっています。開始時刻は朝、昼間、夕、夜間の順にしてください。",
                "The overridden time bands overlap. They start in the order morning, day, evening, night.",
            )
            raise InputError(Problem(message))
        if self.choice.region is None:
            spans = [f"{period.start:g}-{period.end:g}" for period in periods]
            self.warn("filled-gap", Text(
                "地域の基準が選ばれていないため、{effect}の時間区分を仮に {spans} 時としています。",
                "No local standard is chosen, so the time bands for {effect} are assumed to be {spans}.",
            ).format(effect=_EFFECTS[effect], spans=Text("、".join(spans).replace("-", "～"), ", ".join(spans))))  # fmt: skip
        return periods

    def noise_periods(self, zone: int | None = None) -> list[Period]:
        """Morning, day, evening and night of the Noise Regulation Act. They can differ by zone."""
        return self._periods("noise", zone or self._first_zone("noise"), "national-noise")

    def vibration_periods(self, zone: int | None = None, *, road: bool = False) -> list[Period]:
        """Day and night of the Vibration Regulation Act, for factories and for roads."""
        national = "road-vibration" if road else "national-vibration"
        return self._periods("vibration", zone or self._first_zone("vibration"), national)

    def _first_zone(self, effect: Effect) -> int:
        return min((band.zone for band in getattr(self.local, f"factory_{effect}", [])), default=1)

    def factory(
        self, effect: Effect, zone: int | None, period: str, near_school: bool = False
    ) -> Limit | None:
        """特定工場等 at the boundary. With no local choice, the strictest value that an authority may pick."""
        if zone is None or (found := self._factory_value(effect, zone, period)) is None:
            return None
        value, origin = found
        place = ZONES[zone]
        if near_school and (effect, zone) != ("noise", 1) and (reduction := self._school_reduction(effect)):
            value -= reduction
            place += Text("（学校・病院等の周囲）", ", near a school or hospital")
        return Limit(value, _QUALIFIED.format(name=FACTORY[effect], detail=origin), place)

    def _factory_value(self, effect: Effect, zone: int, period: str) -> tuple[float, Text] | None:
        national = f"limits.national-{effect}-{zone}"
        words = {"zone": ZONES[zone], "effect": _EFFECTS[effect]}
        if self.local and (bands := self._local_bands(effect, zone)):
            value = next((band.limit for band in bands if band.period == period), None)
            if value is not None and value > (top := self.book.entry(f"{national}-top").values[period] or 0):
                self.warn("out-of-range", Text(
                    "地域の基準の{zone}・{period}の{effect}の値 {value:g} dB は、国が定める範囲の上限 {top:g} dB を超えています。",
                    "The local {effect} limit of {value:g} dB ({zone}, {period}) is above the national range, which ends at {top:g} dB.",
                ).format(value=value, top=top, period=PERIODS[period], **words))  # fmt: skip
            return None if value is None else (value, Text.of(self.local.name))
        if region := self.choice.region:
            value = self.book[f"limits.{region}-{effect}-{zone}"].get(period)
            return None if value is None else (value, REGIONS[region])
        self.warn("filled-gap", Text(
            "{zone}の{effect}について地域の基準がないため、国が定める範囲の最も厳しい値と比べています。",
            "{zone} has no local limit for {effect}, so the strictest value of the national range is used.",
        ).format(**words))  # fmt: skip
        value = self.book[national].get(period)
        return (
            None if value is None else (value, Text("国が定める範囲の下限", "bottom of the national range"))
        )

    def _school_reduction(self, effect: Effect) -> float:
        key = "school_reduction" if effect == "noise" else "school_vibration_reduction"
        if (chosen := getattr(self.local, key, None)) is not None:
            return float(chosen)
        greatest = self.book["limits.national-school" + "-vibration" * (effect == "vibration")][effect]
        self.warn("filled-gap", Text(
            "学校・病院等の周囲で{effect}の基準値から減じる値が地域の基準にないため、最大の {db:g} dB を減じています。",
            "No local reduction of the {effect} limit near schools and hospitals is given, so the greatest, {db:g} dB, is used.",
        ).format(effect=_EFFECTS[effect], db=greatest))  # fmt: skip
        return greatest

    def road_vibration(self, zone: int | None, period: str) -> Limit | None:
        """L10 in the `vibration_periods`."""
        return None if zone is None else self._listed(f"road-vibration-{zone}", period, ROAD_VIBRATION)

    def construction(self, effect: Effect, work_class: str | None = None) -> Limit | None:
        """At the boundary of the works. `work_class` comes before the site's."""
        work_class = work_class or self.choice.construction
        value = getattr(self.local, f"construction_{effect}", None)
        if self.local and value is not None and work_class in (None, "local"):
            return Limit(value, Text.of(self.local.name), Text("建設作業", "Construction work"))
        if work_class == "local":
            self.warn("filled-gap", Text(
                "地域の基準に建設作業の{effect}の値がないため、特定建設作業の基準と比べています。",
                "The local standard has no {effect} limit for construction, so that for specified work is used.",
            ).format(effect=_EFFECTS[effect]))  # fmt: skip
        if work_class in (None, "local", "specified"):
            return self._listed("construction-specified", effect, SPECIFIED_WORK[effect])
        return self._listed(f"construction-{work_class}", effect, DESIGNATED_WORK)

    def new_rail_line(self, period: str) -> Limit | None:
        """LAeq over RAIL_DAY and RAIL_NIGHT, 12.5 m from the near track and 1.2 m high."""
        return self._listed("rail-new-line", period, RAIL_GUIDELINE)

    def shinkansen(self, area_type: int) -> Limit | None:
        """The energy mean of the louder half of 20 peaks, in type I (1) or II (2)."""
        return self._listed(f"shinkansen-{area_type}", "peak", SHINKANSEN)

    def perception(self) -> Limit:
        return Limit(self.book["limits.perception"]["level"], PERCEPTION)


_EFFECTS = {"noise": Text("騒音", "noise"), "vibration": Text("振動", "vibration")}
