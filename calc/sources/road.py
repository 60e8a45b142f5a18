"""A road: lanes of hourly traffic, predicted by one of the models of the Acoustical Society of Japan."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, Literal

from calc.road import equivalent
from calc.road.editions import Edition
from calc.road.lanes import Lane
from calc.road.settings import RoadSettings
from calc.schema.fields import field
from calc.sources.base import ClosedForm, Emission, Polyline, Source
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context


class Road(RoadSettings, Source):
    title: ClassVar[Text] = Text("道路", "Road")
    assessments: ClassVar[tuple[str, ...]] = ("road",)

    kind: Literal["road"] = field("種類", "Kind")
    lanes: list[Lane] = field(
        "車線", "Lanes", min_length=1, max_length=200,
        help=Text("上下線それぞれの中央に 1 本ずつ置くのが基本です。", "Usually one along the middle of each direction."),
    )  # fmt: skip
    gradient_correction: bool = field(
        "縦断勾配の補正", "Gradient correction", default=False,
        help=Text("十分に長い上り勾配で、大型車類のパワーレベルを補正します。", "For heavy vehicles on a long climb."),
    )  # fmt: skip

    def outlines(self) -> list[Polyline]:
        return [lane.line for lane in self.lanes]

    def emissions(self, context: "Context") -> Sequence[Emission | ClosedForm]:
        return equivalent.emissions(Edition(self, context))
