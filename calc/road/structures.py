"""Tunnels and walled cuttings as the project file holds them, and the types of bridge."""

import math
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, model_validator

from calc.schema.fields import Model, Named, field, refuse
from calc.schema.geometry import SHORTEST_LINE_M, Line3
from calc.text import Text

Bridge = Literal[
    "steel-deck-box", "concrete-deck-box", "concrete-deck-plate", "concrete-deck-steel",
    "concrete-i", "concrete-other", "concrete", "concrete-deck",
]  # fmt: skip
BRIDGES = {
    "steel-deck-box": Text("鋼床版鋼箱桁橋", "Steel box girder, steel deck"),
    "concrete-deck-box": Text("コンクリート床版鋼箱桁橋", "Steel box girder, concrete deck"),
    "concrete-deck-plate": Text("コンクリート床版鋼板桁橋", "Steel plate girder, concrete deck"),
    "concrete-deck-steel": Text(
        "コンクリート床版鋼橋（桁形式未定）", "Steel bridge, concrete deck, any girder"
    ),
    "concrete-i": Text("コンクリート橋（I 桁）", "Concrete, I girder"),
    "concrete-other": Text("コンクリート橋（I 桁以外）", "Concrete, other girder"),
    "concrete": Text("コンクリート橋（桁形式未定）", "Concrete, any girder"),
    "concrete-deck": Text("鋼床版以外（橋種未定）", "Any bridge with a concrete deck"),
}
SHAPES = {"round": Text("半円形", "Round"), "rectangular": Text("矩形", "Rectangular")}
LININGS = {
    "none": Text("吸音対策なし", "No lining"),
    "side-walls": Text("側壁吸音対策", "Lined side walls"),
    "all-round": Text("全周吸音対策", "Lined all round"),
}
WALLS = {"concrete": Text("コンクリート", "Concrete"), "panels": Text("吸音板", "Absorbing panels")}


def _never_upright(line: list[tuple[float, float, float]]) -> list[tuple[float, float, float]]:
    for index, (before, point) in enumerate(pairwise(line), 1):
        if point != before and math.dist(before[:2], point[:2]) < SHORTEST_LINE_M:
            refuse(
                "前の点の真上か真下にあります。", "Lies straight above or below the point before it.", index
            )
    return line


CentreLine = Annotated[Line3, AfterValidator(_never_upright)]


class Bore(Model):
    shape: Literal["round", "rectangular"] = field("断面の形", "Shape", default="round", choices=SHAPES)
    width: float = field("内空の幅", "Inner width", unit="m", ge=2, le=100)
    height: float = field(
        "内空の高さ", "Inner height", unit="m", ge=2, le=50,
        help=Text("半円形では、半径（幅の半分）です。", "For a half circle, its radius: half the width."),
    )  # fmt: skip
    lining: Literal["none", "side-walls", "all-round"] = field(
        "壁面状況", "Lining", default="none", choices=LININGS
    )
    l50_decay: float | None = field(
        "トンネルによる定数 a（中央値の予測）", "Decay constant a, for the median", default=None, ge=0, le=20,
        advanced=True,
        help=Text("坑口から x m の車両の音が a √x dB 減衰するとします。実測から求めます。",
                  "A vehicle x m inside is a √x dB quieter. It comes from measurement."),
    )  # fmt: skip


class Tunnel(Bore, Named):
    """The lanes inside it radiate only through its two portals."""

    title: ClassVar[Text] = Text("トンネル", "Tunnel")
    line: CentreLine = field(
        "中心線の座標", "Centre line", unit="m",
        help=Text("坑口から坑口まで。z は路面の標高です。", "From portal to portal. z is the elevation of the road."),
    )  # fmt: skip


class CuttingWalls(Model):
    title: ClassVar[Text] = Text("掘割の側壁", "Walls of the trench")
    walls: Literal["concrete", "panels"] = field("側壁面", "Walls", default="concrete", choices=WALLS)
    absorption: float | None = field(
        "側壁面の吸音率", "Absorption of the walls", default=None, ge=0, le=1, advanced=True,
        help=Text("側壁面の標準値に代えて用います。", "In place of the standard value for the walls."),
    )  # fmt: skip
    overhang: float = field(
        "天井部の張り出し幅（片側）", "Overhang on each side", unit="m", default=0, ge=0, le=50, advanced=True
    )
    reflections: int | None = field(
        "反射回数", "Reflections", default=None, ge=0, le=30, advanced=True,
        help=Text("空欄のときは、寄与がなくなるまで加えます。", "If empty, as many as contribute."),
    )  # fmt: skip


class Cutting(CuttingWalls, Named):
    """A trench between two upright walls. It digs itself into the terrain."""

    title: ClassVar[Text] = Text("掘割", "Walled cutting")
    line: CentreLine = field(
        "中心線の座標",
        "Centre line",
        unit="m",
        help=Text("z は路面の標高です。", "z is the elevation of the road."),
    )
    width: float = field("側壁の間の幅", "Width between the walls", unit="m", ge=2, le=300)
    depth: float = field("深さ", "Depth", unit="m", gt=0, le=100)

    @property
    def opening(self) -> float:
        return self.width - 2 * self.overhang

    @model_validator(mode="after")
    def _is_open(self) -> Self:
        if self.opening < 1:
            refuse(
                "開口部がなくなります。トンネルとして入力してください。",
                "That leaves no opening. Enter a tunnel.",
                "overhang",
            )
        return self
