"""Points, lines and polygons of the project file: metres, x east, y north, z an elevation."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

import shapely
from pydantic import AfterValidator, Field

from calc.schema.fields import refuse

MAX_VERTICES = 50_000
SHORTEST_LINE_M = 1e-3


@dataclass(frozen=True)
class Shape:
    """Marks a type as geometry, so that forms and the plan editor know how to edit it."""

    name: Literal["point", "line", "polygon"]
    dimensions: int


def _has_length(line: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
    if all(math.dist(line[0][:2], point[:2]) < SHORTEST_LINE_M for point in line):
        refuse("線の平面上の長さが 0 です。", "The line has no length in plan.")
    return line


Coordinate = Annotated[float, Field(ge=-1e8, le=1e8)]
Elevation = Annotated[float, Field(ge=-1e4, le=1e4)]
Point2 = Annotated[tuple[Coordinate, Coordinate], Shape("point", 2)]
Point3 = Annotated[tuple[Coordinate, Coordinate, Elevation], Shape("point", 3)]


def _simple(ring: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if len(set(ring)) < 3:
        refuse("多角形には異なる頂点が 3 つ以上必要です。", "A polygon needs at least 3 distinct corners.")
    polygon = shapely.polygons(ring)
    if not shapely.is_valid(polygon):
        near = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").replace(" ", ", ")
        refuse(
            f"多角形の辺が交差しているか、面積がありません（({near}) 付近）。",
            f"The polygon crosses itself or has no area (near ({near})).",
        )
    return ring


_vertices = Field(min_length=2, max_length=MAX_VERTICES)
Line2 = Annotated[list[Point2], _vertices, AfterValidator(_has_length), Shape("line", 2)]
Line3 = Annotated[list[Point3], _vertices, AfterValidator(_has_length), Shape("line", 3)]
Polygon = Annotated[
    list[Point2], Field(min_length=3, max_length=MAX_VERTICES), AfterValidator(_simple), Shape("polygon", 2)
]
