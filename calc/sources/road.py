"""A road: lanes of hourly traffic, predicted by one of the models of the Acoustical Society of Japan."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, Self

import shapely

from calc.errors import Problem
from calc.road import checks, conditions, equivalent
from calc.road.editions import Edition
from calc.road.lanes import Lane
from calc.road.median import Median
from calc.road.reflections import cutting_terrain
from calc.road.settings import MEDIAN_MODEL, Method, Roadway, Vibration
from calc.road.structures import BRIDGES, Bridge, Cutting, Tunnel
from calc.road.traffic import streams
from calc.road.vibration import RoadVibration
from calc.schema.fields import Name, field
from calc.schema.ground import GroundZone
from calc.schema.parts import Parts
from calc.sources.base import ClosedForm, Emission, Polyline, Source
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.schema.project import Project
    from calc.schema.site import Site


class Road(Roadway, Method, Source):
    title: ClassVar[Text] = Text("道路", "Road")
    assessments: ClassVar[tuple[str, ...]] = ("road", "construction-traffic", "road-l50")
    may_be_underground: ClassVar[bool] = True

    kind: Literal["road"] = field("種類", "Kind")
    lanes: list[Lane] = field(
        "車線", "Lanes", min_length=1, max_length=200,
        help=Text("上下線それぞれの中央に 1 本ずつ置くのが基本です。", "Usually one along the middle of each direction."),
    )  # fmt: skip
    gradient_correction: bool = field(
        "縦断勾配の補正", "Gradient correction", default=False,
        help=Text("十分に長い上り勾配で、大型車類のパワーレベルを補正します。", "For heavy vehicles on a long climb."),
    )  # fmt: skip
    bridge: Bridge | None = field(
        "橋種", "Bridge type", default=None, choices=BRIDGES, advanced=True,
        help=Text("車線が高架の床版の上にある区間で、高架構造物音を加えます。", "Adds structure noise wherever a lane lies on a deck."),
    )  # fmt: skip
    tunnels: list[Tunnel] = field("トンネル", "Tunnels", default=[], max_length=20, advanced=True)
    cuttings: list[Cutting] = field("掘割", "Walled cuttings", default=[], max_length=20, advanced=True)
    reflecting_barriers: list[Name] = field(
        "反射を考慮する遮音壁", "Barriers that reflect", default=[], refers="barriers", advanced=True,
        help=Text("1 回の反射音を加えます。", "Adds one reflection in each."),
    )  # fmt: skip
    vibration: Vibration | None = field("振動の予測", "Vibration", default=None, advanced=True)

    @property
    def paved_width(self) -> float:
        """The width of the lanes that one line stands for."""
        return self.lane_width * max(self.lane_count / len(self.lanes), 1)

    def outlines(self) -> list[Polyline]:
        return [lane.line for lane in self.lanes]

    def plan(self) -> shapely.MultiLineString:
        return shapely.MultiLineString([[point[:2] for point in lane.line] for lane in self.lanes])

    def emissions(self, context: "Context") -> Sequence[Emission | ClosedForm]:
        edition, traffic = Edition(self, context), list(streams(self, context))
        checks.review(edition, traffic)
        if not traffic:
            return []
        vibration = [RoadVibration(edition, self.vibration, traffic).closed_form()] if self.vibration else []
        if self.model == MEDIAN_MODEL:
            return [Median(edition, traffic).closed_form(), *vibration]
        return [*equivalent.emissions(edition, traffic), *vibration]

    def parts(self, site: "Site") -> Parts:
        """Its cuttings and, where the ground is not all paved, its pavement."""
        parts = Parts(break_lines=[line for cutting in self.cuttings for line in cutting_terrain(cutting)])
        if site.ground != "paved" or any(zone.surface != "paved" for zone in site.ground_zones):
            strips = (strip for line in self.outlines() for strip in _strips(line, self.paved_width))
            parts.ground_zones = [
                GroundZone(name=f"{self.name[:150]} 路面 {number}", outline=strip, surface="paved")
                for number, strip in enumerate(strips, 1)
            ]
        return parts

    def problems(self, site: "Site", project: "Project") -> Iterator[Problem]:
        return checks.uncovered(self, site)

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        return conditions.tables(sources, context)


def _strips(line: Polyline, width_m: float) -> Iterator[list[tuple[float, float]]]:
    """Outlines that cover a line to this width. A loop is halved, since a zone has no holes."""
    area = shapely.LineString([point[:2] for point in line]).buffer(
        width_m / 2, cap_style="square", join_style="mitre"
    )
    if area.geom_type == "Polygon" and not area.interiors:
        yield list(area.exterior.coords)[:-1]
    elif len(line) > 2:
        yield from _strips(line[: len(line) // 2 + 1], width_m)
        yield from _strips(line[len(line) // 2 :], width_m)
