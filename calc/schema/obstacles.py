"""What stands between source and receiver: barriers, buildings and viaduct decks."""

from typing import ClassVar, Literal, Self

import shapely
from pydantic import model_validator

from calc.schema.fields import Model, Name, Named, field, refuse
from calc.schema.geometry import Line3, Polygon
from calc.schema.receivers import AREA_TYPES, AreaType
from calc.text import Text


class Overhang(Model):
    """A second edge beside the top: the tip of a cantilever, or the far side of a T or Y top."""

    title: ClassVar[Text] = Text("張り出し", "Overhang")
    offset: float = field(
        "張り出し幅", "Offset", unit="m", ge=-20, le=20,
        help=Text("天端の始点から終点に向かって左側が正です。", "Positive to the left of the top line's direction."),
    )  # fmt: skip
    rise: float = field("先端の立ち上がり", "Rise of the tip", unit="m", default=0, ge=-10, le=10)


class Barrier(Named):
    title: ClassVar[Text] = Text("遮音壁", "Barrier")
    top: Line3 = field(
        "天端の座標", "Top edge", unit="m",
        help=Text("z は天端の標高です。", "z is the elevation of the upper edge."),
    )  # fmt: skip
    transmission_loss: float | None = field(
        "透過損失", "Transmission loss", unit="dB", default=None, ge=0, le=100,
        help=Text("空欄のときは透過音を考慮しません。", "If empty, no sound passes through."),
    )  # fmt: skip
    shields: list[Name] | None = field(
        "効果を見込む予測地点", "Shields only", default=None, refers="receivers", advanced=True, min_length=1,
        help=Text("指定すると、ほかの予測地点と分布図ではこの壁がないものとして計算します。",
                  "If given, other receivers and the maps are computed without this barrier."),
    )  # fmt: skip
    absorptive: bool = field("吸音性（統一型）", "Absorptive standard barrier", default=False, advanced=True)
    low: bool = field(
        "低層遮音壁", "Low barrier", default=False, advanced=True,
        help=Text("高さ 1 m 程度の壁。高さ 0 の壁との差を効果とします。",
                  "About 1 m high. Its effect is the difference from a wall of no height."),
    )  # fmt: skip
    overhang: Overhang | None = field("張り出し", "Overhang", default=None, advanced=True)
    top_correction: float = field(
        "先端改良による補正量", "Modified-top correction", unit="dB", default=0, ge=-20, le=0, advanced=True,
        help=Text("メーカーの値を負の値で入力します。音源が見通せないときに加えます。",
                  "The maker's figure, negative. Added where the source is hidden."),
    )  # fmt: skip


class Building(Named):
    title: ClassVar[Text] = Text("建物", "Building")
    footprint: Polygon = field("外形の座標", "Footprint", unit="m")
    height: float = field(
        "高さ", "Height", unit="m", gt=0, le=1000,
        help=Text("外形の頂点のうち最も低い地盤からの高さです。", "Above the lowest ground at its corners."),
    )  # fmt: skip
    holes: list[Polygon] = field("中庭", "Courtyards", unit="m", default=[], advanced=True)
    dwellings: int | None = field(
        "住戸数", "Dwellings", unit="戸", default=None, ge=0, le=10_000, advanced=True,
        help=Text("面的評価に用います。住居でない建物は 0 にします。", "For dwelling counts; 0 if nobody lives there."),
    )  # fmt: skip
    floors: int | None = field("階数", "Floors", default=None, ge=1, le=200, advanced=True)
    area_type: AreaType | None = field(
        "地域の類型", "Area type", choices=AREA_TYPES, default=None, advanced=True
    )

    @model_validator(mode="after")
    def _holes_lie_inside(self) -> Self:
        if self.holes and not self.polygon().is_valid:
            refuse(
                "中庭は外形の内側にあり、互いに重ならないようにしてください。",
                "Courtyards must lie inside the footprint and not overlap.",
                "holes",
            )
        return self

    def polygon(self) -> shapely.Polygon:
        return shapely.Polygon(self.footprint, self.holes)


class Deck(Named):
    """A viaduct's slab and girders. Sound passes beneath it, and beneath the barriers that stand on it."""

    title: ClassVar[Text] = Text("高架の床版", "Viaduct deck")
    line: Line3 = field(
        "中心線の座標", "Centre line", unit="m",
        help=Text("z は上面の標高です。", "z is the elevation of the upper surface."),
    )  # fmt: skip
    width: float = field("幅", "Width", unit="m", gt=0, le=200)
    depth: float = field("側面の厚さ", "Depth at its sides", unit="m", gt=0, le=30)
    underside: Literal["flat", "ribbed"] = field(
        "裏面の形状", "Underside", default="flat",
        choices={"flat": Text("平坦（鏡面反射）", "Flat (mirror)"), "ribbed": Text("凹凸あり（散乱反射）", "Ribbed (scattering)")},
    )  # fmt: skip
    absorption: float | None = field(
        "裏面の吸音率", "Underside absorption", default=None, ge=0, le=1,
        help=Text("空欄のときはコンクリートの値を用います。", "If empty, that of concrete."),
    )  # fmt: skip
