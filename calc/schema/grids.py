"""Where levels are mapped: plan grids, vertical sections, and the road sections of a dwelling count."""

import math
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from calc.decibels import Array
from calc.schema.fields import Named, field, refuse
from calc.schema.geometry import Coordinate, Line2, Polygon
from calc.schema.receivers import AREA_TYPES, AreaType
from calc.text import Text

MAX_GRID_POINTS = 4_000_000


def _steps(span: float, spacing: float) -> int:
    return math.ceil(span / spacing - 1e-6) + 1


def _axis(start: float, end: float, spacing: float) -> Array:
    """Both ends are included, so the last step is shorter where the spacing does not divide the span."""
    return np.minimum(start + spacing * np.arange(_steps(end - start, spacing)), end)


def _limit_points(count: int) -> None:
    if count > MAX_GRID_POINTS:
        refuse(
            f"格子点が {count:,} 個になります。{MAX_GRID_POINTS:,} 個以下になるよう、間隔を広げるか範囲を狭めてください。",
            f"That makes {count:,} grid points. Widen the spacing or narrow the area to stay within {MAX_GRID_POINTS:,}.",
            "spacing",
        )


class Grid(Named):
    title: ClassVar[Text] = Text("平面分布図", "Plan grid")
    bounds: tuple[Coordinate, Coordinate, Coordinate, Coordinate] = field(
        "範囲",
        "Bounds",
        unit="m",
        help=Text("x 最小、y 最小、x 最大、y 最大の順。", "xmin, ymin, xmax, ymax."),
    )
    spacing: float = field("格子間隔", "Spacing", unit="m", ge=0.01, le=10_000)
    height: float = field("地上高さ", "Height above the ground", unit="m", default=1.2, ge=0, le=1000)
    within: Polygon | None = field(
        "計算する区域", "Only within", unit="m", default=None, advanced=True,
        help=Text("指定すると、この区域の外は計算しません。", "If given, points outside it are left out."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _is_sensible(self) -> Self:
        xmin, ymin, xmax, ymax = self.bounds
        if xmax < xmin or ymax < ymin:
            refuse(
                "最大値が最小値より小さくなっています（x 最小、y 最小、x 最大、y 最大の順）。",
                "A maximum is below its minimum (the order is xmin, ymin, xmax, ymax).",
                "bounds",
            )
        _limit_points(_steps(xmax - xmin, self.spacing) * _steps(ymax - ymin, self.spacing))
        return self

    def axes(self) -> tuple[Array, Array]:
        xmin, ymin, xmax, ymax = self.bounds
        return _axis(xmin, xmax, self.spacing), _axis(ymin, ymax, self.spacing)


class SectionGrid(Named):
    """Levels on the vertical plane through `line`, by distance along it and elevation."""

    title: ClassVar[Text] = Text("断面分布図", "Section grid")
    line: Line2 = field("断面線の両端", "Ends of the section", unit="m")
    bottom: float = field("下端の標高", "Lowest elevation", unit="m", default=0, ge=-1e4, le=1e4)
    top: float = field("上端の標高", "Highest elevation", unit="m", default=20, ge=-1e4, le=1e4)
    spacing: float = field("格子間隔", "Spacing", unit="m", default=1, ge=0.01, le=1000)
    start_distance: float = field(
        "始点の距離の表示",
        "Distance shown at the first end",
        unit="m",
        default=0,
        ge=-1e5,
        le=1e5,
        advanced=True,
    )

    @model_validator(mode="after")
    def _is_sensible(self) -> Self:
        if len(self.line) != 2:
            refuse("断面線は両端の 2 点で指定してください。", "Give the section's two ends only.", "line")
        if self.top <= self.bottom:
            refuse("上端は下端より高くしてください。", "The top must be above the bottom.", "top")
        _limit_points(
            _steps(math.dist(*self.line), self.spacing) * _steps(self.top - self.bottom, self.spacing)
        )
        return self

    def axes(self) -> tuple[Array, Array]:
        end = self.start_distance + math.dist(*self.line)
        return _axis(self.start_distance, end, self.spacing), _axis(self.bottom, self.top, self.spacing)


class DwellingSection(Named):
    """A stretch of road along which dwellings are counted against the environmental standard (面的評価)."""

    title: ClassVar[Text] = Text("面的評価の区間", "Dwelling-count section")
    line: Line2 = field("道路中心線", "Road centre line", unit="m")
    width: float = field("道路幅（道路端の間）", "Width between the road's edges", unit="m", gt=0, le=300)
    lane_count: int = field("車線数", "Lanes", ge=1, le=20)
    area_type: AreaType = field(
        "地域の類型", "Area type", choices=AREA_TYPES,
        help=Text("類型を指定していない建物に用います。", "For buildings that have none of their own."),
    )  # fmt: skip
    trunk: bool = field("幹線交通を担う道路", "Trunk road", default=True)
    reach: float = field(
        "道路端からの評価範囲", "Reach from the road's edge", unit="m", default=50, gt=0, le=500
    )
    floor_height: float = field("階高", "Floor height", unit="m", default=3, ge=2, le=10, advanced=True)
    facade_offset: float = field(
        "外壁からの距離", "Distance from the façade", unit="m", default=1, ge=0.1, le=5, advanced=True
    )
