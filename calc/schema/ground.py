"""The ground: its shape and its surface."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calc.schema.fields import Named, field, refuse
from calc.schema.geometry import Elevation, Line3, Point2, Polygon
from calc.text import Text

Surface = Literal["paved", "hard", "grass", "soft"]
SURFACES: dict[Surface, Text] = {
    "paved": Text("コンクリート・アスファルト", "Concrete or asphalt"),
    "hard": Text("表面の固い地面", "Hard ground"),
    "grass": Text("芝地・田んぼ・草地", "Lawn, paddy or grass"),
    "soft": Text("表面の柔らかい畑地・耕地", "Soft farmland"),
}
MAX_ELEVATIONS = 1_000_000


class GroundZone(Named):
    """Where zones overlap, the later one counts."""

    title: ClassVar[Text] = Text("地表面の区域", "Ground zone")
    outline: Polygon = field("区域の座標", "Outline", unit="m")
    surface: Surface = field("地表面の種類", "Surface", choices=SURFACES)


class BreakLine(Named):
    """A line on the ground where its slope changes, such as the shoulder or the toe of a fill."""

    title: ClassVar[Text] = Text("地形の変化線", "Break line")
    line: Line3 = field("座標", "Line", unit="m")


class ElevationGrid(Named):
    """`elevations[j][i]` lies `i` steps east and `j` steps north of `origin`; null is a gap."""

    title: ClassVar[Text] = Text("標高メッシュ", "Elevation grid")
    origin: Point2 = field("南西端の座標", "South-west point", unit="m")
    spacing: float = field("格子間隔", "Spacing", unit="m", ge=0.1, le=1000)
    elevations: list[list[Elevation | None]] = field("標高", "Elevations", unit="m", min_length=2)

    @model_validator(mode="after")
    def _is_a_rectangle(self) -> Self:
        width = len(self.elevations[0])
        if width < 2 or any(len(row) != width for row in self.elevations):
            refuse(
                "どの行も同じ数（2 個以上）の標高にしてください。",
                "Every row needs the same number of elevations, at least 2.",
                "elevations",
            )
        if width * len(self.elevations) > MAX_ELEVATIONS:
            refuse(
                f"標高点は {MAX_ELEVATIONS:,} 個までです。範囲を狭めるか、間隔を広げてください。",
                f"At most {MAX_ELEVATIONS:,} elevations. Take a smaller area or a wider spacing.",
                "elevations",
            )
        if all(value is None for row in self.elevations for value in row):
            refuse("標高が 1 つもありません。", "Holds no elevation.", "elevations")
        return self
