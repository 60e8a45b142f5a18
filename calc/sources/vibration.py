"""Ground vibration of a machine: spreading and damping over the horizontal distance."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from calc.coefficients.book import CoefficientBook
from calc.propagation.kernel.records import NEAREST_M
from calc.quantities import Period, Quantity
from calc.schema.fields import Level, Model, field, refuse
from calc.schema.geometry import Point3
from calc.sources.base import ClosedForm, Contribution, Polyline, Source, Term
from calc.sources.running import Running, count_terms
from calc.tables import Cell, Column, Formula, Symbol, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.propagation.scene import Spots

DB_PER_NEPER = 8.68
GROUNDS = {"loose": Text("未固結地盤", "Loose ground"), "rock": Text("固結地盤", "Rock")}

DECAY = Formula(
    "vibration.decay",
    Text("振動の距離減衰", "Decay of vibration"),
    (
        r"L \left( r \right) = L \left( r_{0} \right) - 20 \, n \log_{10} \frac{r}{r_{0}} - 8.68 \, \alpha \left( r - r_{0} \right)",
        r"L_{\mathrm{v}} = 10 \log_{10} \sum_{i} 10^{L_{i} / 10}",
    ),
    (
        Symbol(r"L \left( r_{0} \right)", Text("基準点の振動レベル", "Vibration level at the reference point"), "dB"),
        Symbol("r", Text("振動源から予測地点までの水平距離", "Horizontal distance to the receiver"), "m"),
        Symbol("r_{0}", Text("振動源から基準点までの距離", "Distance to the reference point"), "m"),
        Symbol("n", Text("幾何減衰係数", "Geometric damping")),
        Symbol(r"\alpha", Text("内部減衰係数", "Ground damping"), "1/m"),
        Symbol("L_{i}", Text("同時に稼働する個々の機械による振動レベル", "Level from each machine at work"), "dB"),
    ),
    note=Text("地盤面の値であり、建物による増幅は含まない。", "It is the level of the ground; a building may amplify it."),
    vibration=True,
)  # fmt: skip


@dataclass(frozen=True)
class Decay:
    level: float
    reference_distance: float
    geometric_damping: float
    ground_damping: float

    def closed_form(
        self, position: Sequence[float], count: int, runs: Callable[[Period], object]
    ) -> ClosedForm:
        def contributions(spots: "Spots", quantity: Quantity) -> list[Contribution]:
            if quantity.metric != "Lv" or not runs(quantity.period):
                return []
            distance = np.hypot(*(spots.xyz[:, :2] - position[:2]).T)
            distance = np.where(distance < NEAREST_M, math.nan, distance)
            spreading = -20 * self.geometric_damping * np.log10(distance / self.reference_distance)
            damping = -DB_PER_NEPER * self.ground_damping * (distance - self.reference_distance)
            terms = [
                Term("level", Text("基準点の振動レベル", "Level at the reference point"), self.level),
                *count_terms(count),
                Term(
                    "distance",
                    Text("幾何減衰", "Geometric damping"),
                    spreading,
                    f"-20*{self.geometric_damping}*LOG10({{r}}/{self.reference_distance})",
                ),
                Term(
                    "ground",
                    Text("内部減衰", "Ground damping"),
                    damping,
                    f"-{DB_PER_NEPER}*{self.ground_damping}*({{r}}-{self.reference_distance})",
                ),
            ]
            return [Contribution(Text("振動", "Vibration"), terms, distance)]

        return ClosedForm(contributions)

    def cells(self) -> list[Cell]:
        return [self.level, self.reference_distance, self.geometric_damping, self.ground_damping]


DECAY_COLUMNS = (
    Column(Text("基準点の振動レベル", "Vibration level"), "dB"),
    Column(Text("基準点までの距離", "At"), "m"),
    Column(Text("幾何減衰係数 n", "Geometric damping n")),
    Column(Text("内部減衰係数 α", "Ground damping α")),
)


class Damping(Model):
    ground: Literal["loose", "rock"] | None = field(
        "地盤の種類", "Ground", default=None, choices=GROUNDS,
        help=Text("内部減衰係数を決めます。空欄は未固結地盤です（カタログの岩の掘削と法面整形を除く）。", "Sets the ground damping. If empty, loose ground, except for the catalogue's rock excavation and slope trimming."),
    )  # fmt: skip
    geometric_damping: float | None = field(
        "幾何減衰係数 n", "Geometric damping n", default=None, ge=0, le=2,
        help=Text("空欄のとき、建設機械は 0.75、設備機器は 0.5（表面波）です。", "If empty, 0.75 for construction machines and 0.5 (surface waves) for plant."),
    )  # fmt: skip
    ground_damping: float | None = field(
        "内部減衰係数 α", "Ground damping α", unit="1/m", default=None, ge=0, le=0.5,
        help=Text("地盤の種類の代わりに入力できます。", "In place of the kind of ground."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _has_one_ground(self) -> Self:
        if self.ground and self.ground_damping is not None:
            refuse(
                "地盤の種類と内部減衰係数は一方だけ入力してください。",
                "Give the ground or its damping, not both.",
                "ground_damping",
            )
        return self

    def decay(self, level: float, reference_distance: float, waves: str, book: CoefficientBook) -> Decay:
        """`waves` is "construction" or "surface"."""
        geometric, ground = self.geometric_damping, self.ground_damping
        return Decay(
            level,
            reference_distance,
            book[f"ground-vibration.geometric-{waves}"]["n"] if geometric is None else geometric,
            book["ground-vibration.ground"][self.ground or "loose"] if ground is None else ground,
        )


class VibrationSource(Running, Damping, Source):
    title: ClassVar[Text] = Text("振動源（設備機器）", "Vibrating plant")
    assessments: ClassVar[tuple[str, ...]] = ("factory",)

    kind: Literal["vibration"] = field("種類", "Kind")
    position: Point3 = field(
        "座標",
        "Position",
        unit="m",
        help=Text("水平距離だけを用います。", "Only the horizontal distance counts."),
    )
    level: Level = field("基準点の振動レベル", "Vibration level", unit="dB")
    reference_distance: float = field("基準点までの距離", "Reference distance", unit="m", ge=0.1, le=1000)
    count: int = field("台数", "Units", unit="台", default=1, ge=1, le=1000)

    def outlines(self) -> list[Polyline]:
        return [[self.position]]

    def has_elevation(self) -> bool:
        return False

    def _decay(self, context: "Context") -> Decay:
        return self.decay(self.level, self.reference_distance, "surface", context.coefficients)

    def emissions(self, context: "Context") -> list[ClosedForm]:
        context.use(DECAY)
        return [self._decay(context).closed_form(self.position, self.count, self.seconds_in)]

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        columns = [
            Column(Text("振動源", "Source")),
            *(Column(Text.of(axis), "m", group=Text("座標", "Position")) for axis in "xy"),
            Column(Text("台数", "Units")),
            *DECAY_COLUMNS,
            Column(Text("稼働時間帯", "Hours")),
        ]
        rows: list[list[Cell]] = [
            [each.name, *each.position[:2], each.count, *each._decay(context).cells(), each.hours_text()]
            for each in sources
        ]
        return [
            Table(
                "vibration-sources",
                Text("振動源の条件", "Vibrating plant"),
                columns,
                rows,
                "conditions",
                vibration=True,
            )
        ]
