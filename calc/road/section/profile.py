"""The geometry of a cross-section. An offset is to the left of the centre; a level is above the section's ground."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from calc.coefficients.catalogue import all_coefficients
from calc.road.reflections import WALL_BATTER_M
from calc.road.section.form import Carriageway, DeckSettings, SectionBarrier, Side, Viaduct
from calc.road.settings import MEDIAN_MODEL

if TYPE_CHECKING:
    from calc.layouts.road import RoadSection

NEAR_SPACE = "dwellings.near-space"
FIRST_FLOOR_M = 1.2
STOREY_M = 3.0
COMPASS = ("北", "北東", "東", "南東", "南", "南西", "西", "北西")


@dataclass(frozen=True)
class Roadside:
    """`sign` is 1 on the left and -1 on the right. `edge` and `boundary` are distances from the centre."""

    sign: int
    form: Side
    name: str
    edge: float

    @property
    def boundary(self) -> float:
        return self.edge + self.form.margin

    @property
    def level(self) -> float:
        return self.form.ground_rise


@dataclass(frozen=True)
class Storey:
    """One roadway of the section, with its deck if it has one. `label` is added to the names of its parts."""

    label: str
    way: Carriageway
    level: float
    deck: DeckSettings | None


@dataclass(frozen=True)
class Wall:
    """A barrier or a parapet. `distance` is from the centre, and `foot` the level that it stands on."""

    name: str
    sign: int
    distance: float
    foot: float
    form: SectionBarrier
    storey: Storey


@dataclass(frozen=True)
class Station:
    """A receiver, `distance` beyond the boundary and `height` above the ground."""

    side: Roadside
    distance: float
    height: float
    floor: int | None
    roadside: Literal["proximate", "facing"]

    @property
    def offset(self) -> float:
        return self.side.sign * (self.side.boundary + self.distance)


@dataclass(frozen=True)
class Profile:
    section: "RoadSection"

    @property
    def structure(self) -> Literal["flat", "fill", "cut", "viaduct", "trench"]:
        """A fill or a cut of no height is a flat road."""
        return self.section.structure if self.section.height else "flat"

    @property
    def road_level(self) -> float:
        return self.section.height * (-1 if self.structure in ("cut", "trench") else 1)

    @cached_property
    def viaduct(self) -> Viaduct | None:
        return (self.section.viaduct or Viaduct()) if self.structure == "viaduct" else None

    @cached_property
    def storeys(self) -> list[Storey]:
        found = [Storey("", self.section, self.road_level, self.viaduct)]
        if lower := self.viaduct and self.viaduct.lower_road:
            found.append(
                Storey(
                    " 下層" if lower.deck else " 高架下",
                    lower,
                    lower.deck.height if lower.deck else 0.0,
                    lower.deck,
                )
            )
        return found

    @cached_property
    def sides(self) -> list[Roadside]:
        section, found = self.section, []
        for sign, form in ((1, section.left), (-1, section.right)):
            edge = max(storey.way.half_width for storey in self.storeys)
            if self.structure not in ("viaduct", "trench") and (
                drop := abs(self.road_level - form.ground_rise)
            ):
                edge += max(drop * section.slope, WALL_BATTER_M)
            compass = COMPASS[round((section.azimuth - 90 * sign) / 45) % 8]
            found.append(Roadside(sign, form, form.name or f"{compass}側", edge))
        return found

    @cached_property
    def walls(self) -> list[Wall]:
        found = [wall for side in self.sides for wall in self._barriers(side)]
        for storey, side in ((storey, side) for storey in self.storeys for side in self.sides):
            name, distance = f"{storey.label} {side.name}", storey.way.half_width
            for form in getattr(storey.way, "barriers", ()):
                found.append(Wall(f"{name} 遮音壁", side.sign, distance, storey.level, form, storey))
            beside = [
                wall.form
                for wall in found
                if (wall.sign, wall.distance, wall.foot) == (side.sign, distance, storey.level)
            ]
            parapet = storey.deck.parapet if storey.deck else 0.0
            if parapet and not any(form.length is None and form.height >= parapet for form in beside):
                found.append(
                    Wall(
                        f"{name} 壁高欄",
                        side.sign,
                        distance,
                        storey.level,
                        SectionBarrier(height=parapet),
                        storey,
                    )
                )
        return found

    def _barriers(self, side: Roadside) -> list[Wall]:
        on_road = (
            (side.edge, 0.0) if self.structure == "trench" else (self.section.half_width, self.road_level)
        )
        places = {
            "road-edge": ("", *on_road),
            "slope-end": ("（法面）", side.edge, side.level),
            "boundary": ("（敷地境界）", side.boundary, side.level),
        }
        return [
            Wall(
                f" {side.name} 遮音壁{places[form.place][0]}",
                side.sign,
                *places[form.place][1:],
                form,
                self.storeys[0],
            )
            for form in side.form.barriers
        ]

    @property
    def near_space_m(self) -> float:
        """How far from the road's edge 近接空間 reaches, if the road has one."""
        return all_coefficients()[NEAR_SPACE].values["narrow" if self.lane_count <= 2 else "wide"] or 0.0

    @property
    def lane_count(self) -> int:
        return sum(storey.way.lane_count for storey in self.storeys)

    @property
    def has_near_space(self) -> bool:
        """Trunk roads have one, except under the 1971 standard that goes with the median."""
        trunk_road = self.section.road_class != "municipal" or self.lane_count >= 4
        return trunk_road and self.section.model != MEDIAN_MODEL

    @property
    def heights(self) -> list[float]:
        by_floor = [round(FIRST_FLOOR_M + STOREY_M * floor, 1) for floor in range(self.section.floors)]
        return sorted(set(self.section.heights or by_floor))

    @cached_property
    def stations(self) -> list[Station]:
        """In the order of a report's table: by side, outward, and from the top down."""
        return [
            Station(side, distance, height, None if self.section.heights else floor,
                    "proximate" if self.has_near_space and distance < self.near_space_m else "facing")
            for side in self.sides
            if side.form.receivers
            for distance in sorted(set(self.section.distances or [0.0, self.near_space_m]))
            for floor, height in reversed(list(enumerate(self.heights, 1)))
        ]  # fmt: skip

    def place(self, offset: float, level: float = 0.0, along: float = 0.0) -> tuple[float, float, float]:
        """A point of the section, or one `along` the road from it, in the site's coordinates."""
        section, turn = self.section, math.radians(self.section.azimuth)
        east, north = math.sin(turn), math.cos(turn)
        return (
            round(section.origin[0] + along * east - offset * north, 6) + 0.0,
            round(section.origin[1] + along * north + offset * east, 6) + 0.0,
            round(section.ground_level + level + along * section.gradient / 100, 6) + 0.0,
        )

    def line(
        self, offset: float, level: float, length: float | None = None
    ) -> list[tuple[float, float, float]]:
        half = (length or self.section.length) / 2
        return [self.place(offset, level, -half), self.place(offset, level, half)]

    def ground_points(self, side: Roadside) -> list[tuple[float, float]]:
        """The ground from the road's edge to the structure's, as (distance, level)."""
        if self.structure == "viaduct":
            return [(side.edge, 0.0)]
        return list(dict.fromkeys([(self.section.half_width, self.road_level), (side.edge, side.level)]))
