"""Outdoor plant that is too large to be a point: lines, level areas, upright areas and boxes."""

import math
from typing import TYPE_CHECKING, ClassVar, Literal, Self

import numpy as np
import shapely
from pydantic import model_validator

from calc.decibels import decibels
from calc.factory import formulas, surfaces
from calc.factory.outdoor import OutdoorSource, SpreadSource
from calc.propagation.laws import Law
from calc.propagation.radiators import Radiator
from calc.quantities import Quantity
from calc.schema.fields import field, refuse
from calc.schema.geometry import Elevation, Line3, Polygon
from calc.sources.base import ClosedForm, Contribution, Polyline, Term
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.propagation.scene import Spots


def ring_at(outline: Polygon, elevation: float) -> Polyline:
    return [(x, y, elevation) for x, y in [*outline, outline[0]]]


class LineSource(SpreadSource):
    title: ClassVar[Text] = Text("線音源", "Line source")
    extent_unit: ClassVar[str] = "m"

    kind: Literal["line"] = field("種類", "Kind")
    line: Line3 = field(
        "座標",
        "Line",
        unit="m",
        help=Text(
            "配管やコンベヤの中心線です。z は標高です。", "Of a duct or a conveyor. z is an elevation."
        ),
    )

    def outlines(self) -> list[Polyline]:
        return [self.line]

    def extent(self) -> float:
        return sum(map(math.dist, self.line, self.line[1:]))

    def radiator(self, law: Law, context: "Context") -> Radiator:
        return Radiator.line(self.line, law)


class AreaSource(SpreadSource):
    title: ClassVar[Text] = Text("面音源（水平）", "Level area source")

    kind: Literal["area"] = field("種類", "Kind")
    outline: Polygon = field("外形の座標", "Outline", unit="m")
    elevation: Elevation = field("標高", "Elevation", unit="m")

    def outlines(self) -> list[Polyline]:
        return [ring_at(self.outline, self.elevation)]

    def extent(self) -> float:
        return float(shapely.Polygon(self.outline).area)

    def radiator(self, law: Law, context: "Context") -> Radiator:
        return surfaces.level(self.outline, self.elevation, law, context.site)


class WallSource(SpreadSource):
    title: ClassVar[Text] = Text("面音源（鉛直）", "Upright area source")

    kind: Literal["wall"] = field("種類", "Kind")
    line: Line3 = field(
        "下端の座標", "Lower edge", unit="m",
        help=Text("ガラリやシャッターなど。建物の壁面に置くときは、壁の少し外側にします。", "Of a louvre or a shutter. On a building, put it just outside the wall."),
    )  # fmt: skip
    height: float = field("下端からの高さ", "Height above that edge", unit="m", ge=0.01, le=500)

    def outlines(self) -> list[Polyline]:
        return [self.line, [(x, y, z + self.height) for x, y, z in self.line]]

    def extent(self) -> float:
        return float(shapely.LineString(self.line).length * self.height)

    def radiator(self, law: Law, context: "Context") -> Radiator:
        return surfaces.upright(self.line, self.height, law, context.site)


class BoxSource(OutdoorSource):
    """Its sound spreads evenly over the surface that lies at the receiver's distance around it. It shields nothing."""

    title: ClassVar[Text] = Text("立体音源", "Box source")

    kind: Literal["box"] = field("種類", "Kind")
    outline: Polygon = field(
        "外形の座標",
        "Outline",
        unit="m",
        help=Text(
            "冷却塔や変圧器など。へこみのない形にします。",
            "Of a cooling tower or a transformer. It must be convex.",
        ),
    )
    elevation: Elevation = field("底面の標高", "Elevation of its base", unit="m")
    height: float = field("高さ", "Height", unit="m", ge=0.01, le=500)

    @model_validator(mode="after")
    def _is_convex(self) -> Self:
        plan = shapely.Polygon(self.outline)
        if plan.convex_hull.area > 1.01 * plan.area:
            refuse(
                "立体音源の式は、へこみのある形には使えません。いくつかの立体音源に分けてください。",
                "The box formula does not hold for a concave shape. Split it into several boxes.",
                "outline",
            )
        return self

    def outlines(self) -> list[Polyline]:
        return [ring_at(self.outline, self.elevation), ring_at(self.outline, self.elevation + self.height)]

    def extent(self) -> float:
        plan = shapely.Polygon(self.outline)
        return float(plan.area + plan.length * self.height)

    def emissions(self, context: "Context") -> list[ClosedForm]:
        context.use(formulas.BOX)
        plan, top, law = shapely.Polygon(self.outline), self.elevation + self.height, self.law(context)
        origin = np.array([*plan.centroid.coords[0], top])

        def contributions(spots: "Spots", quantity: Quantity) -> list[Contribution]:
            if (strength := self.strength(context, quantity)) is None:
                return []
            x, y, z = spots.xyz.T
            distance = np.hypot(
                shapely.distance(plan, shapely.points(x, y)), z - np.clip(z, self.elevation, top)
            )
            distance[shapely.contains_xy(plan, x, y) & (self.elevation <= z) & (z < top)] = math.nan
            growth = math.pi * distance * (plan.length / 2 + 2 * (self.height + distance)) / self.extent()
            sheet = (
                f"-10*LOG10(1+{math.pi}*{{r}}*({plan.length / 2}+2*({self.height}+{{r}}))/{self.extent()})"
            )
            cuts = spots.cuts(origin, law)
            terms = [
                *strength,
                Term("distance", Text("距離減衰", "Spreading"), -decibels(1 + growth), sheet),
                Term(
                    "diffraction",
                    Text("回折補正量", "Diffraction"),
                    np.where(np.isnan(cuts.path_difference), 0.0, cuts.diffraction_db),
                ),
            ]
            return [
                Contribution(
                    self.title,
                    terms,
                    distance,
                    cuts.path_difference,
                    np.broadcast_to(origin, spots.xyz.shape),
                )
            ]

        return [ClosedForm(contributions)]
