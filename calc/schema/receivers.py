"""Receivers, and the levels and limits that an assessor attaches to them."""

from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import model_validator

from calc.quantities import METRICS
from calc.schema.fields import Model, Name, Named, field, refuse
from calc.schema.geometry import Point3
from calc.text import Text

AreaType = Literal["AA", "A", "B", "C"]
AREA_TYPES = {key: Text(f"{key} 類型", f"Type {key}") for key in ("AA", "A", "B", "C")}
ROLES = {"dwelling": Text("住居等", "Dwelling"), "boundary": Text("敷地境界", "Site boundary")}
ROADSIDES = {
    "proximate": Text("近接空間", "Near a trunk road"),
    "facing": Text("道路に面する地域", "Facing a road"),
}
ZONES = {number: Text(f"第{number}種区域", f"Zone {number}") for number in (1, 2, 3, 4)}

if TYPE_CHECKING:
    MetricKey = str
else:
    MetricKey = Literal[tuple(METRICS)]


class ForQuantity(Model):
    metric: MetricKey = field(
        "評価量", "Metric", default="LAeq", choices={key: metric.label for key, metric in METRICS.items()}
    )
    period: Name = field(
        "時間区分", "Period",
        help=Text("day（昼間）、night（夜間）、morning（朝）、evening（夕）、work（作業時）など。",
                  "Such as day, night, morning, evening or work."),
    )  # fmt: skip


class GivenLevel(ForQuantity):
    """A level that was measured: typed in, or taken from a survey point."""

    title: ClassVar[Text] = Text("実測値", "Measured level")
    level: float | None = field("レベル", "Level", unit="dB", default=None, ge=0, le=150)
    survey: Name | None = field("調査地点", "Survey point", default=None, refers="surveys")

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.level is None) == (self.survey is None):
            refuse(
                "レベルか調査地点のどちらか一方を指定してください。",
                "Give either a level or a survey point.",
                "level",
            )
        return self


class GivenLimit(ForQuantity):
    title: ClassVar[Text] = Text("個別の基準", "Own limit")
    limit: float = field("基準値", "Limit", unit="dB", ge=0, le=150)
    basis: Name | None = field("基準の名称", "Name of the standard", default=None)


class Receiver(Named):
    title: ClassVar[Text] = Text("予測地点", "Receiver")
    position: Point3 = field("座標", "Position", unit="m", help=Text("z は標高です。", "z is an elevation."))
    role: Literal["dwelling", "boundary"] = field("種別", "Role", default="dwelling", choices=ROLES)
    area_type: AreaType | None = field("地域の類型", "Area type", default=None, choices=AREA_TYPES)
    roadside: Literal["proximate", "facing"] | None = field(
        "道路との関係", "Roadside", default=None, choices=ROADSIDES
    )
    noise_zone: Literal[1, 2, 3, 4] | None = field(
        "騒音規制法の区域", "Noise regulation zone", default=None, choices=ZONES
    )
    vibration_zone: Literal[1, 2] | None = field(
        "振動規制法の区域", "Vibration regulation zone", default=None, choices=ZONES, advanced=True
    )
    land_use: Name | None = field("用途地域", "Land use", default=None, refers="land_uses", advanced=True)
    near_school: bool = field(
        "学校・病院等から 50 m 以内", "Within 50 m of a school or hospital", default=False, advanced=True
    )
    place: Name | None = field(
        "住居等の名称", "Place", default=None, advanced=True,
        help=Text("報告書の表で、同じ場所の行をまとめます。", "Gathers the rows of one place in the report's tables."),
    )  # fmt: skip
    side: Name | None = field("方向", "Side", default=None, advanced=True)
    floor: int | None = field("階", "Floor", default=None, ge=1, le=200, advanced=True)
    distance: float | None = field(
        "敷地境界からの距離",
        "Distance from the boundary",
        unit="m",
        default=None,
        ge=0,
        le=1e5,
        advanced=True,
    )
    limits: list[GivenLimit] = field(
        "個別の基準", "Own limits", default=[], advanced=True,
        help=Text("区域から決まる基準値に代えて用います。", "Used in place of the limits that follow from the zones."),
    )  # fmt: skip
    background: list[GivenLevel] = field(
        "暗騒音・暗振動", "Background levels", default=[], advanced=True,
        help=Text("予測値にエネルギー合成します。", "Added to the prediction by energy."),
    )  # fmt: skip
    measured: list[GivenLevel] = field(
        "現況値", "Present levels", default=[], advanced=True,
        help=Text("予測値と比べる実測値です。", "Measured here, to set beside the prediction."),
    )  # fmt: skip
