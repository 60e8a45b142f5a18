"""A site: one scene, assessed one way."""

import dataclasses
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Union

from pydantic import Field

from calc.assessments.base import Assessment
from calc.construction.plan import WorksPlan
from calc.discovery import subclasses_in
from calc.layouts.base import Layout
from calc.road.options import RoadOptions
from calc.schema.description import kind_of
from calc.schema.fields import Model, Name, Named, Remark, field
from calc.schema.geometry import Polygon
from calc.schema.grids import DwellingSection, Grid, SectionGrid
from calc.schema.ground import SURFACES, BreakLine, ElevationGrid, GroundZone, Surface
from calc.schema.obstacles import Barrier, Building, Deck
from calc.schema.parts import Parts
from calc.schema.receivers import GivenLevel, Receiver
from calc.sources.base import Source
from calc.standards.schema import SiteStandards
from calc.text import Text

SOURCE_KINDS: dict[str, type[Source]] = {
    kind_of(kind): kind for kind in subclasses_in("calc.sources", Source)
}
LAYOUT_KINDS: dict[str, type[Layout]] = {
    kind_of(kind): kind for kind in subclasses_in("calc.layouts", Layout)
}
ASSESSMENTS: dict[str, Assessment] = {
    kind.key: kind() for kind in subclasses_in("calc.assessments", Assessment)
}
OWN_SETTINGS = {"works": ("construction",), "road": ("road", "road-l50", "construction-traffic")}
"""The fields of a site that only these assessments read."""


def _one_of(kinds: dict[str, Any], base: type) -> Any:
    if len(kinds) < 2:
        return next(iter(kinds.values()), base)
    return Annotated[Union[tuple(kinds.values())], Field(discriminator="kind")]  # noqa: UP007


if TYPE_CHECKING:
    AnySource = Source
    AnyLayout = Layout
    AssessmentKey = str
else:
    AnySource = _one_of(SOURCE_KINDS, Source)
    AnyLayout = _one_of(LAYOUT_KINDS, Layout)
    AssessmentKey = Literal[tuple(ASSESSMENTS)]


class Calibration(Model):
    """Corrects a site's predictions by measured less predicted at a receiver that has present levels."""

    title: ClassVar[Text] = Text("実測値による補正", "Correction to a measurement")
    site: Name = field(
        "現況を再現した予測箇所", "Site that models the present", refers="sites",
        help=Text("測定時の条件を入力した予測箇所です。この予測箇所自身でもかまいません。",
                  "The site that holds the conditions at the time of measuring. It may be this one."),
    )  # fmt: skip
    receiver: Name = field("現況値のある予測地点", "Its receiver with present levels")


def _objects(ja: str, en: str, most: int, advanced: bool = False) -> Any:
    return field(ja, en, default=[], max_length=most, advanced=advanced)


class Site(Named):
    title: ClassVar[Text] = Text("予測箇所", "Site")
    assessment: AssessmentKey = field(
        "予測の種類", "Assessment", choices={key: kind.label for key, kind in ASSESSMENTS.items()}
    )
    location: Name | None = field("所在地", "Location", default=None)
    description: Remark | None = field(
        "前提条件の説明", "Assumptions", default=None,
        help=Text("報告書の予測条件に載ります。", "Printed with the conditions in the report."),
    )  # fmt: skip
    boundary: Polygon | None = field("敷地境界", "Site boundary", unit="m", default=None, advanced=True)
    ground: Surface = field(
        "地表面の種類", "Ground surface", default="paved", choices=SURFACES, advanced=True,
        help=Text("地表面の区域の外に用います。", "Outside the ground zones."),
    )  # fmt: skip
    background: list[GivenLevel] = field(
        "暗騒音・暗振動", "Background levels", default=[], advanced=True,
        help=Text("個別の値のない予測地点と分布図にエネルギー合成します。",
                  "Added by energy on the maps and at receivers that have none of their own."),
    )  # fmt: skip
    calibration: Calibration | None = field(
        "実測値による補正", "Correction to a measurement", default=None, advanced=True
    )
    standards: SiteStandards | None = field("適用する基準", "Standards", default=None, advanced=True)
    road: RoadOptions | None = field("道路の予測の設定", "Road options", default=None, advanced=True)
    works: WorksPlan | None = field("工事計画", "Works plan", default=None, advanced=True)
    layouts: list[AnyLayout] = _objects("予測断面", "Cross-sections", 100)
    sources: list[AnySource] = _objects("発生源", "Sources", 10_000)
    barriers: list[Barrier] = _objects("遮音壁", "Barriers", 10_000)
    buildings: list[Building] = _objects("建物", "Buildings", 100_000)
    decks: list[Deck] = _objects("高架の床版", "Viaduct decks", 200, advanced=True)
    ground_zones: list[GroundZone] = _objects("地表面の区域", "Ground zones", 10_000, advanced=True)
    break_lines: list[BreakLine] = _objects("地形の変化線", "Break lines", 10_000, advanced=True)
    elevation_grids: list[ElevationGrid] = _objects("標高メッシュ", "Elevation grids", 50, advanced=True)
    receivers: list[Receiver] = _objects("予測地点", "Receivers", 50_000)
    grids: list[Grid] = _objects("平面分布図", "Plan grids", 20)
    section_grids: list[SectionGrid] = _objects("断面分布図", "Section grids", 50, advanced=True)
    dwelling_sections: list[DwellingSection] = _objects(
        "面的評価の区間", "Dwelling counts", 500, advanced=True
    )

    @property
    def method(self) -> Assessment:
        return ASSESSMENTS[self.assessment]

    def built(self) -> "Site":
        """The whole scene: this site with what its layouts and sources add. Call it on the site as entered."""
        site = self._joined([layout.build(self) for layout in self.layouts])
        return site._joined([source.parts(site) for source in site.sources])

    def _joined(self, additions: list[Parts]) -> "Site":
        lists = {
            entry.name: [
                *getattr(self, entry.name),
                *(item for parts in additions for item in getattr(parts, entry.name)),
            ]
            for entry in dataclasses.fields(Parts)
        }
        return self.model_copy(update=lists)
