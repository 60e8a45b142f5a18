"""Helpers for a large store's inputs: its cars a day, and receivers for the floors of a building."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calc.coefficients.book import CoefficientBook
from calc.coefficients.catalogue import Coefficient
from calc.coefficients.schema import CoefficientSetting
from calc.schema.fields import Model, Name, field, refuse
from calc.schema.geometry import Elevation, Point2
from calc.schema.receivers import AREA_TYPES, ROLES, ZONES, AreaType, Receiver
from calc.text import Text

_IF_EMPTY = Text("空欄のときは指針の値を用います。", "If empty, the guideline's value.")


@dataclass(frozen=True)
class CarsADay:
    """`coefficients` lists the guideline's values that were used, with their status."""

    cars: int
    visitors: float
    car_share: float
    occupancy: float
    coefficients: list[Coefficient]


class StoreTraffic(Model):
    """Cars a day = visitors x floor area x car share / occupancy (大規模小売店舗立地法 指針)."""

    title: ClassVar[Text] = Text("1 日の来店自動車台数", "Cars a day")
    floor_area: float = field("店舗面積", "Floor area", unit="m²", gt=0, le=1e6)
    population: int = field("市町村の人口", "Population of the municipality", unit="人", ge=1, le=50_000_000)
    commercial_district: bool = field("商業地区", "In a commercial district", default=False)
    visitors: float | None = field(
        "日来客数原単位", "Visitors a day", unit="人/千m²", default=None, gt=0, le=1e5, help=_IF_EMPTY
    )
    car_share: float | None = field(
        "自動車分担率", "Share who come by car", unit="%", default=None, ge=0, le=100, help=_IF_EMPTY
    )
    occupancy: float | None = field(
        "平均乗車人員", "People in a car", unit="人/台", default=None, ge=1, le=10, help=_IF_EMPTY
    )

    @model_validator(mode="after")
    def _car_share_is_known(self) -> Self:
        if self.commercial_district and self.car_share is None:
            refuse(
                "商業地区の自動車分担率は駅からの距離で決まります。指針で確かめて入力してください。",
                "In a commercial district the share depends on the distance from a station. Enter it from the guideline.",
                "car_share",
            )
        return self

    def cars_a_day(self, settings: Iterable[CoefficientSetting] = ()) -> CarsADay:
        book, area = CoefficientBook(settings), self.floor_area / 1000
        visitors = self.visitors or self._visitors(book, area)
        share = self._car_share(book) if self.car_share is None else self.car_share
        occupancy = self.occupancy or self._occupancy(book, area)
        cars = math.floor(visitors * area * share / 100 / occupancy + 0.5)
        return CarsADay(cars, visitors, share, occupancy, list(book.used.values()))

    def _visitors(self, book: CoefficientBook, area: float) -> float:
        place = "town" if self.population < 400_000 else "commercial" if self.commercial_district else "city"
        rule = book[f"store-traffic.visitors-{place}"]
        return rule["base"] - rule["slope"] * area if area < rule["below"] else rule["beyond"]

    def _car_share(self, book: CoefficientBook) -> float:
        sizes = {"million": 1_000_000, "400k": 400_000, "100k": 100_000, "smaller": 0}
        return book["store-traffic.car-share"][
            next(key for key, least in sizes.items() if self.population >= least)
        ]

    def _occupancy(self, book: CoefficientBook, area: float) -> float:
        rule = book["store-traffic.occupancy"]
        return min(max(rule["base"] + rule["slope"] * area, rule["least"]), rule["most"])


class ReceiverStack(Model):
    """One receiver for each floor, above one another. The defaults are those of METI's case studies."""

    title: ClassVar[Text] = Text("階別の予測地点", "Receivers by floor")
    place: Name = field("住居等の名称", "Place")
    position: Point2 = field("平面座標", "Position in plan", unit="m")
    floors: int = field("階数", "Floors", ge=1, le=200)
    ground: Elevation = field("地盤の標高", "Ground elevation", unit="m", default=0)
    role: Literal["dwelling", "boundary"] = field("種別", "Role", default="dwelling", choices=ROLES)
    area_type: AreaType | None = field("地域の類型", "Area type", default=None, choices=AREA_TYPES)
    noise_zone: Literal[1, 2, 3, 4] | None = field(
        "騒音規制法の区域", "Noise regulation zone", default=None, choices=ZONES
    )
    side: Name | None = field("方向", "Side", default=None)
    land_use: Name | None = field("用途地域", "Land use", default=None, refers="land_uses")
    ground_floor_height: float = field(
        "1 階の階高", "Height of the ground floor", unit="m", default=3.5, gt=0, le=20
    )
    floor_height: float = field(
        "2 階以上の階高", "Height of the other floors", unit="m", default=3.0, gt=0, le=20
    )
    ear_height: float = field("床からの高さ", "Height above each floor", unit="m", default=1.2, ge=0, le=5)

    def receivers(self) -> list[Receiver]:
        """From the top floor down, as the tables print them."""
        shared = self.model_dump(
            include={"place", "role", "area_type", "noise_zone", "side", "land_use"}, exclude_defaults=True
        )
        prefix = "境界 " if self.role == "boundary" else ""
        return [
            Receiver(
                name=f"{prefix}{self.place[:180]} {floor}F",
                position=(*self.position, self._elevation(floor)),
                floor=floor,
                **shared,
            )
            for floor in range(self.floors, 0, -1)
        ]

    def _elevation(self, floor: int) -> float:
        level = self.ground_floor_height + (floor - 2) * self.floor_height if floor > 1 else 0
        return round(self.ground + level + self.ear_height, 6)
