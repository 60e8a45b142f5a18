"""Where a building's radiating panels lie."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely

from calc.factory import surfaces
from calc.factory.schema import Panel
from calc.propagation.laws import Law
from calc.propagation.radiators import Radiator
from calc.schema.fields import refuse

if TYPE_CHECKING:
    from calc.schema.site import Site
    from calc.sources.factory_building import FactoryBuilding

STAND_OFF_M = 0.02
"""A panel radiates from this far outside, so that its own building shields it from behind only."""
SLACK_M = 0.01


@dataclass(frozen=True)
class Face:
    """`shape` is in plan for the roof, and in (distance along the wall, height) for a wall."""

    building: "FactoryBuilding"
    side: int | None
    shape: shapely.Polygon

    def radiator(self, base_m: float, law: Law, site: "Site") -> Radiator:
        if self.side is None:
            return surfaces.level(
                self.shape.exterior.coords, base_m + self.building.height + STAND_OFF_M, law, site
            )
        first, second = _ends(self.building, self.side)
        along = np.subtract(second, first) / math.dist(first, second)
        outward = np.array([along[1], -along[0]]) * (
            1 if shapely.LinearRing(self.building.footprint).is_ccw else -1
        )
        start, bottom, end, top = self.shape.bounds
        foot = [
            [*(first + distance * along + STAND_OFF_M * outward), base_m + bottom]
            for distance in (start, end)
        ]
        return surfaces.upright(foot, top - bottom, law, site)


def _ends(building: "FactoryBuilding", side: int) -> list[tuple[float, float]]:
    return list(shapely.LinearRing(building.footprint).coords[side - 1 : side + 1])


def faces_of(building: "FactoryBuilding") -> list[Face]:
    """One for each panel. Raises InputError where one is off the building or overlaps another."""
    faces: list[Face] = []
    for index, panel in enumerate(building.panels):
        face = Face(building, panel.side, _shape(building, panel, index))
        for other, earlier in zip(building.panels, faces, strict=False):
            if earlier.side == face.side and earlier.shape.intersection(face.shape).area > SLACK_M:
                refuse(
                    f"「{other.name}」と範囲が重なっています。", f'Overlaps "{other.name}".', "panels", index
                )
        faces.append(face)
    return faces


def _shape(building: "FactoryBuilding", panel: Panel, index: int) -> shapely.Polygon:
    if panel.side is None:
        roof = shapely.Polygon(panel.outline or building.footprint)
        if not shapely.Polygon(building.footprint).buffer(SLACK_M).covers(roof):
            refuse(
                "屋根の範囲が建物の外形からはみ出しています。",
                "Reaches beyond the footprint.",
                "panels",
                index,
                "outline",
            )
        return roof
    if len(ends := _ends(building, panel.side)) < 2:
        walls = len(shapely.LinearRing(building.footprint).coords) - 1
        refuse(
            f"この建物の壁は 1～{walls} 番です。",
            f"The building has walls 1 to {walls}.",
            "panels",
            index,
            "side",
        )
    length = math.dist(*ends)
    start, end = panel.start or 0.0, length if panel.end is None else panel.end
    bottom, top = panel.bottom or 0.0, building.height if panel.top is None else panel.top
    for low, high, size, key in ((start, end, length, "end"), (bottom, top, building.height, "top")):
        if not low + SLACK_M <= high <= size + SLACK_M:
            refuse(
                f"範囲 {low:g}～{high:g} m が、壁の 0～{size:.2f} m に収まる正の幅になっていません。",
                f"{low:g} to {high:g} m is not a stretch of the wall's 0 to {size:.2f} m.",
                "panels", index, key,
            )  # fmt: skip
    return shapely.box(start, bottom, end, top)
