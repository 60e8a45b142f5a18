"""Vehicles on a site's own roads and car parks (ASJ Model 1998, as METI's guide applies it)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import model_validator

from calc.propagation.laws import Curve, Law
from calc.propagation.radiators import Radiator, divide
from calc.quantities import DAY, NIGHT, Quantity
from calc.schema.fields import Level, field, refuse
from calc.schema.geometry import Line3
from calc.sources.base import Emission, Polyline, Source, Term
from calc.sources.operation import DayAndNight, Spans, seconds_within
from calc.sources.store_formulas import route_formulas
from calc.tables import Cell, Column, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context


class Route(Source):
    title: ClassVar[Text] = Text("敷地内の走行経路", "On-site route")
    assessments: ClassVar[tuple[str, ...]] = ("store", "factory", "road", "construction")

    kind: Literal["route"] = field("種類", "Kind")
    line: Line3 = field("経路の座標", "Line", unit="m")
    power_level: Level = field("A 特性音響パワーレベル", "Sound power level", unit="dB")
    speed: float = field("走行速度", "Speed", unit="km/h", ge=0.1, le=200)
    passes: DayAndNight = field("通過台数", "Passes", unit="台")
    hours: Spans | None = field(
        "走行する時間帯", "Hours of use", default=None, min_length=1, max_length=48, advanced=True,
        help=Text("空欄のときは、昼間と夜間のそれぞれで均等に走行するものとします。",
                  "If empty, the passes are spread evenly over the day and over the night."),
    )  # fmt: skip
    divisions: int | None = field(
        "分割数", "Divisions", default=None, ge=1, le=10_000,
        help=Text("経路を等分し、各区間の中央に音源を置きます。空欄のときは経路全体を積分します。",
                  "Equal parts with a source at each middle. If empty, the whole line is integrated."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _passes_have_hours(self) -> Self:
        for band, passes in ((DAY, self.passes.day), (NIGHT, self.passes.night)):
            if self.hours and passes and not seconds_within(self.hours, band):
                refuse(
                    f"{band.label.ja}の通過台数がありますが、走行する時間帯に{band.label.ja}が含まれていません。",
                    f"There are passes in the {band.key}, but these hours leave it out.",
                    "hours",
                )
        return self

    def outlines(self) -> list[Polyline]:
        return [self.line]

    def emissions(self, context: "Context") -> list[Emission]:
        curve = Curve(**context.coefficients["store.vehicle-diffraction"])
        context.use(*route_formulas(curve, context))
        if self.divisions is None:
            radiator = Radiator.line(self.line, Law(curve))
        else:
            middles, length = divide(self.line, self.divisions)
            radiator = Radiator.points(middles, Law(curve), length)
        power = [
            Term("level", Text("パワーレベル", "Power level"), self.power_level),
            Term(
                "spreading",
                Text("半自由空間", "Half space"),
                context.coefficients["store.half-space"]["constant"],
            ),
        ]

        def equivalent(quantity: Quantity) -> list[Term] | None:
            passes = self.passes.within(quantity.period, self.hours)
            if quantity.metric != "LAeq" or passes == 0:
                return None
            return [
                *power,
                Term("speed", Text("速度 −10 lg v", "Speed, -10 lg v"), -10 * math.log10(self.speed / 3.6)),
                Term(
                    "time",
                    Text("台数 10 lg(N/T)", "Passes, 10 lg(N/T)"),
                    10 * math.log10(passes / quantity.period.seconds),
                ),
            ]

        def loudest(quantity: Quantity) -> list[Term] | None:
            return (
                power
                if quantity.metric in ("LAmax", "LA5") and self.passes.within(quantity.period, self.hours)
                else None
            )

        return [
            Emission(Text("走行", "Passing"), radiator, equivalent),
            Emission(Text("最大となる位置", "Loudest position"), replace(radiator, peak=True), loudest),
        ]

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        columns = [
            Column(Text("区分", "Group"), merge=True),
            Column(Text("経路", "Route")),
            *(Column(Text.of(axis), "m", group=Text("起点の座標", "Start")) for axis in "xyz"),
            *(Column(Text.of(axis), "m", group=Text("終点の座標", "End")) for axis in "xyz"),
            Column(Text("パワーレベル", "Power level"), "dB", 1),
            Column(Text("速度", "Speed"), "km/h"),
            Column(Text("分割数", "Divisions")),
            *(Column(period.label, "台", group=Text("通過台数", "Passes")) for period in (DAY, NIGHT)),
        ]
        rows: list[list[Cell]] = [
            [route.group, route.name, *route.line[0], *route.line[-1], route.power_level, route.speed,
             route.divisions, route.passes.day, route.passes.night]
            for route in sources
        ]  # fmt: skip
        title = Text("自動車走行騒音の音源の条件", "On-site routes")
        return [Table("routes", title, columns, rows, "conditions").without_empty_columns()]
