"""Settings of a road assessment that belong to the site."""

import math
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from calc.schema.fields import Model, Named, field
from calc.schema.geometry import Line2
from calc.text import Text

Heights = Annotated[list[Annotated[float, Field(ge=0, le=300)]], Field(min_length=1, max_length=60)]
DECAY_DISTANCES_M = (0, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 150, 200, 300, 500, 1000)


class DecayLine(Named):
    title: ClassVar[Text] = Text("距離減衰の測線", "Decay line")
    line: Line2 = field(
        "測線の両端", "Ends of the line", unit="m", max_length=2,
        help=Text("道路敷地境界から背後地に向けて引きます。", "From the road's boundary outward."),
    )  # fmt: skip
    heights: Heights = field("地上高さ", "Heights above the ground", unit="m", default=[1.2, 4.2])

    def stations(self) -> list[tuple[float, float, float]]:
        """Round distances along it and its end, each with its x and y."""
        (x, y), (end_x, end_y), length = *self.line, math.dist(*self.line)
        distances = [*(each for each in DECAY_DISTANCES_M if each < length - 0.5), length]
        return [(round(d, 1), x + (end_x - x) * d / length, y + (end_y - y) * d / length) for d in distances]


class RoadOptions(Model):
    title: ClassVar[Text] = Text("道路の予測の設定", "Road options")
    standard: Literal["environmental", "request"] = field(
        "等価騒音レベルと比べる基準", "Standard for LAeq", default="environmental",
        choices={"environmental": Text("環境基準", "Environmental standard"), "request": Text("要請限度", "Request limit")},
    )  # fmt: skip
    lane_count: int | None = field(
        "基準の区分に用いる車線数", "Lanes that set the limit", default=None, ge=1, le=20,
        help=Text("空欄のときは、予測地点に最も近い道路の車線数です。", "If empty, those of the road nearest each receiver."),
    )  # fmt: skip
    hourly: bool = field("時間別の予測値を表にする", "Tabulate each hour", default=False)
    wind_speed: float | None = field(
        "風速（道路に直角な成分）", "Wind across the road", unit="m/s", default=None, gt=0, le=20,
        help=Text("風による変化の幅を表にします。予測値は変えません。", "Tabulates the spread it causes. The prediction stays as it is."),
    )  # fmt: skip
    decay_lines: list[DecayLine] = field("距離減衰の測線", "Decay lines", default=[], max_length=20)
