"""A railway's cross-section, at grade or on a viaduct. The line runs along x and the receivers lie toward +y."""

import math
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from calc.errors import Path
from calc.layouts.alone import refuse_company
from calc.layouts.base import Layout
from calc.rail.schema import Power, Structure, Timetable, TrackMethod
from calc.schema.fields import Model, Named, field, refuse
from calc.schema.grids import SectionGrid
from calc.schema.obstacles import Barrier, Deck
from calc.schema.parts import Parts
from calc.schema.receivers import GivenLevel, Receiver
from calc.sources.track import Track
from calc.tables import Dimension, Drawing, Mark, Stroke
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.site import Site

HALF_LENGTH_M = 1000.0
GUIDELINE_DISTANCE_M = 12.5
GUIDELINE_HEIGHT_M = 1.2
_OFFSET_HELP = Text(
    "断面の原点（高架橋では中心）からの距離で、予測地点の側が正です。",
    "From the section's origin (a viaduct's centre), positive toward the receivers.",
)


class _AtOffset(Named):
    offset: float = field("位置", "Offset", unit="m", ge=-200, le=200, help=_OFFSET_HELP)


class SectionTrack(Timetable, _AtOffset):
    title: ClassVar[Text] = Text("軌道", "Track")


class SectionWall(_AtOffset):
    title: ClassVar[Text] = Text("防音壁・仮囲い", "Barrier or hoarding")
    height: float = field(
        "高さ", "Height", unit="m", gt=0, le=30,
        help=Text("高架橋の上ではレール面から、それ以外では地面からの高さです。", "Above the rail top on the viaduct, and above the ground elsewhere."),
    )  # fmt: skip
    transmission_loss: float | None = field(
        "透過損失", "Transmission loss", unit="dB", default=None, ge=0, le=100
    )
    absorptive: bool = field("吸音材あり（森藤式）", "With an absorber (Moritoh)", default=False)


class Viaduct(Model):
    title: ClassVar[Text] = Text("高架橋", "Viaduct")
    width: float = field("幅", "Width", unit="m", ge=2, le=100)
    underside: float = field("床版下面の地上高さ", "Height of the slab's underside", unit="m", ge=1, le=100)
    track_depth: float = field(
        "床版上面からレール面までの高さ", "Rail top above the slab", unit="m", default=0.5, ge=0.05, le=3
    )
    power: Power | None = field("構造物音のパワーレベル", "Structure noise power", default=None)


def _along(offset: float, elevation: float) -> list[tuple[float, float, float]]:
    return [(-HALF_LENGTH_M, offset, elevation), (HALF_LENGTH_M, offset, elevation)]


def _given(model: Model, part: type[Model]) -> dict[str, Any]:
    return {key: getattr(model, key) for key in part.model_fields if getattr(model, key) is not None}


class _Shape(Model):
    """A class of its own, so that forms show these fields before the method's."""

    rail_height: float = field(
        "レール面の地上高さ", "Rail top above the ground", unit="m", default=0.5, ge=0, le=100
    )
    viaduct: Viaduct | None = field(
        "高架橋", "Viaduct", default=None, help=Text("地平の区間では空欄にします。", "Leave it out at grade.")
    )
    tracks: list[SectionTrack] = field(
        "軌道", "Tracks", min_length=1, max_length=12, validate_default=True,
        default=[{"name": "上り", "offset": 2}, {"name": "下り", "offset": -2}],
    )  # fmt: skip
    walls: list[SectionWall] = field("防音壁・仮囲い", "Barriers and hoardings", default=[], max_length=12)


class RailSection(TrackMethod, _Shape, Layout):
    title: ClassVar[Text] = Text("鉄道の断面", "Railway cross-section")
    assessments: ClassVar[tuple[str, ...]] = ("rail",)

    kind: Literal["rail-section"] = field("種類", "Kind")
    distance: float = field(
        "最寄り軌道中心から評価地点までの距離", "Assessment point, from the near track", unit="m",
        default=GUIDELINE_DISTANCE_M, ge=1, le=200,
        help=Text("指針では 12.5 m、地上 1.2 m です。そこが鉄道用地内のときは、用地境界までの距離にします。",
                  "The guideline's is 12.5 m away and 1.2 m high. If that is railway land, give the distance to the boundary."),
    )  # fmt: skip
    heights: list[Annotated[float, Field(ge=0, le=200)]] = field(
        "高さ方向の予測地点", "Further heights at that distance", unit="m", default=[], max_length=60
    )
    distances: list[Annotated[float, Field(ge=1, le=500)]] = field(
        "距離方向の予測地点（地上 1.2 m）",
        "Further distances, 1.2 m high",
        unit="m",
        default=[],
        max_length=60,
    )
    measured: list[GivenLevel] = field(
        "評価地点の現況値", "Present levels at the assessment point", default=[],
        help=Text("大規模改良線は、この値と比べます。", "A major improvement is judged against these."),
    )  # fmt: skip
    section_map: bool = field("断面分布図を作る", "Draw a section map", default=False)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.viaduct is None:
            return self
        if self.model == "measured" and self.viaduct.power:
            refuse(
                "実測値からの予測では使えません。",
                "A prediction from measurements cannot use this.",
                "viaduct",
                "power",
            )
        if not 0 < self._deck_top() - self.viaduct.underside <= 30:
            refuse(
                "レール面の高さから求めた床版上面が、床版下面より 0～30 m 上になるようにしてください。",
                "The slab's top, which follows from the rail height, must lie 0 to 30 m above its underside.",
                "rail_height",
            )
        for index, track in enumerate(self.tracks):
            if abs(track.offset) >= self.viaduct.width / 2:
                refuse(
                    "軌道が高架橋の幅の外にあります。",
                    "The track lies off the viaduct.",
                    "tracks",
                    index,
                    "offset",
                )
        return self

    def _deck_top(self) -> float:
        return self.rail_height - (self.viaduct.track_depth if self.viaduct else 0.0)

    def _near_offset(self) -> float:
        return max(track.offset for track in self.tracks)

    def _wall_span(self, wall: SectionWall) -> tuple[float, float]:
        """The elevations of its foot and its top."""
        if self.viaduct and abs(wall.offset) <= self.viaduct.width / 2:
            return self._deck_top(), self.rail_height + wall.height
        return 0.0, wall.height

    def _name(self, distance: float, height: float) -> str:
        return f"{distance:g}m 高さ{height:g}m"

    def by_height(self) -> dict[str, float]:
        """The receivers at the assessment distance, as {name: height}."""
        return {
            self._name(self.distance, height): height
            for height in sorted({GUIDELINE_HEIGHT_M, *self.heights})
        }

    def by_distance(self) -> dict[str, float]:
        return {
            self._name(distance, GUIDELINE_HEIGHT_M): distance
            for distance in sorted({self.distance, *self.distances})
        }

    def _receivers(self) -> list[Receiver]:
        places = {name: (self.distance, height) for name, height in self.by_height().items()}
        places |= {name: (distance, GUIDELINE_HEIGHT_M) for name, distance in self.by_distance().items()}
        receivers = []
        for name, (distance, height) in places.items():
            assessed = (distance, height) == (self.distance, GUIDELINE_HEIGHT_M)
            receivers.append(
                Receiver(
                    name=name,
                    place=f"最寄り軌道中心から {distance:g} m",
                    position=(0.0, self._near_offset() + distance, height),
                    role="boundary" if assessed and distance != GUIDELINE_DISTANCE_M else "dwelling",
                    measured=self.measured if assessed else [],
                )
            )
        return receivers

    def build(self, site: "Site") -> Parts:
        refuse_company(self, site)
        parts = Parts(receivers=self._receivers())
        method = _given(self, TrackMethod)
        if viaduct := self.viaduct:
            depth = self._deck_top() - viaduct.underside
            parts.decks.append(
                Deck(name="高架橋", line=_along(0, self._deck_top()), width=viaduct.width, depth=depth)
            )
            if self.model != "measured":
                method["structure"] = Structure(line=_along(0, viaduct.underside), power=viaduct.power)
        for track in self.tracks:
            line = _along(track.offset, self.rail_height)
            parts.sources.append(
                Track(name=track.name, kind="track", line=line, **method, **_given(track, Timetable))
            )
            # The first track carries the vibration formula for all: it goes by the nearest of them.
            method.pop("vibration", None)
        for wall in self.walls:
            top = _along(wall.offset, self._wall_span(wall)[1])
            parts.barriers.append(
                Barrier(
                    name=wall.name,
                    top=top,
                    transmission_loss=wall.transmission_loss,
                    absorptive=wall.absorptive,
                )
            )
        if self.section_map:
            start, end = self._left(), max([50.0, self.distance, *self.distances])
            ends = [(0.0, self._near_offset() + distance) for distance in (start, end)]
            top_m = max([30.0, self.rail_height + 15, *self.heights])
            parts.section_grids.append(
                SectionGrid(name=self.name, line=ends, top=top_m, spacing=0.5, start_distance=start)
            )
        return parts

    def field_of(self, name: str, path: Path) -> Path:
        index = next((index for index, track in enumerate(self.tracks) if track.name == name), None)
        if index is None or not path:
            return ()
        if path[:2] == ("structure", "power"):
            return ("viaduct", *path[1:])
        if path[0] in SectionTrack.model_fields:
            return ("tracks", index, *path)
        return path if path[0] in TrackMethod.model_fields else ()

    def _left(self) -> float:
        """Where the drawing starts. It measures from the near track, as the section map does."""
        offsets = [each.offset for each in (*self.tracks, *self.walls)]
        offsets += [-self.viaduct.width / 2] if self.viaduct else []
        return math.floor(min(offsets) - self._near_offset()) - 5

    def drawing(self) -> Drawing:
        near, point, left = self._near_offset(), self.distance, self._left()
        right = max([point, *(wall.offset - near for wall in self.walls)]) + 5
        heights = list(self.by_height().values())
        strokes = [
            Stroke("ground", [(left, 0), (right, 0)]),
            *self._structure_strokes(),
            Stroke("guide", [(0, -1.5), (0, self.rail_height)]),
            Stroke("guide", [(point, -1.5), (point, max(heights))]),
        ]
        marks = [
            Mark("source", (track.offset - near, self.rail_height), Text.of(track.name))
            for track in self.tracks
        ]
        marks += [Mark("receiver", (point, height), Text.of(f"{height:g} m")) for height in heights]
        dimensions = [Dimension((0, -1.5), (point, -1.5))]
        for wall in self.walls:
            (foot, top), x = self._wall_span(wall), wall.offset - near
            strokes.append(Stroke("barrier", [(x, foot), (x, top)]))
            beside = x + (1 if x > 0 else -2.2)
            dimensions.append(Dimension((beside, top - wall.height), (beside, top)))
        if self.viaduct:
            marks += [Mark("source", (-near, self.viaduct.underside))] * (self.model != "measured")
            dimensions.append(Dimension((left + 1, 0), (left + 1, self.rail_height)))
        title = Text("予測断面（{name}）", "Cross-section: {name}").format(name=self.name)
        return Drawing(title, strokes, marks, dimensions)

    def _structure_strokes(self) -> list[Stroke]:
        """The slab on two columns, or a bed under each track. Columns and beds are only drawn."""

        def block(middle: float, width: float, bottom: float, top: float) -> Stroke:
            left, right = (middle - self._near_offset() + side * width / 2 for side in (-1, 1))
            return Stroke("structure", [(left, bottom), (right, bottom), (right, top), (left, top)])

        if self.viaduct is None:
            return [block(track.offset, 2.6, 0, self.rail_height) for track in self.tracks]
        width, underside = self.viaduct.width, self.viaduct.underside
        columns = [block(side * width / 4, 0.8, 0, underside) for side in (-1, 1)]
        return [*columns, block(0, width, underside, self._deck_top())]
