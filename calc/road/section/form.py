"""The parts of a road's cross-section form. Left and right are seen looking along the road's direction."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calc.road.lanes import Speeds
from calc.road.settings import STRUCTURES, Roadway, Structure
from calc.road.structures import BRIDGES, Bore, Bridge
from calc.schema.fields import Model, Name, field, refuse
from calc.schema.receivers import AREA_TYPES, AreaType, GivenLevel
from calc.text import Text

PLACES = {
    "road-edge": Text("路肩・側壁の上", "Road edge or wall top"),
    "slope-end": Text("切土の法肩・盛土の法尻", "Top of a cut, or toe of a fill"),
    "boundary": Text("道路敷地境界", "Boundary"),
}
ROAD_CLASSES = {
    "expressway": Text("高速自動車国道・自動車専用道路", "Expressway or motorway"),
    "national": Text("一般国道", "National road"),
    "prefectural": Text("都道府県道", "Prefectural road"),
    "municipal": Text("市町村道", "Municipal road"),
}


class Shape(Model):
    structure: Structure = field("道路構造", "Structure", default="flat", choices=STRUCTURES)
    height: float = field(
        "盛土・高架の高さ、切土・掘割の深さ", "Height of a fill or viaduct, depth of a cut or trench",
        unit="m", default=0, ge=0, le=100, help=Text("地盤と路面の高低差です。", "Between the ground and the road's surface."),
    )  # fmt: skip
    slope: float = field(
        "法面の勾配 1:n", "Slope 1:n", default=1.8, ge=0, le=20,
        help=Text("盛土と切土で用います。高さ 1 m 当たりの水平距離で、擁壁は 0 です。", "For fills and cuts: metres across for each metre up. 0 is a retaining wall."),
    )  # fmt: skip


class Carriageway(Roadway):
    lane_count: int = field(
        "車線数",
        "Number of lanes",
        default=2,
        ge=1,
        le=20,
        help=Text("上下線の合計です。", "Both directions together."),
    )
    median: float = field("中央帯の幅員", "Median", unit="m", default=0, ge=0, le=50)
    shoulder: float = field(
        "路肩・歩道の幅員（片側）", "Shoulder and footway, each side", unit="m", default=1.5, ge=0, le=30
    )
    speed: Speeds = field("走行速度", "Speed", default=Speeds(small=60, large=60))
    traffic: Name | None = field(
        "交通量", "Traffic", default=None, refers="traffic_counts",
        help=Text("両方向の合計です。右側の交通量を指定したときは、左側の車線の交通量になります。",
                  "Both directions, shared equally; or the left side's, if the right side has its own."),
    )  # fmt: skip
    right_traffic: Name | None = field(
        "右側の車線の交通量", "Traffic on the right side", default=None, refers="traffic_counts"
    )
    construction_traffic: Name | None = field(
        "工事用車両の交通量", "Construction traffic", default=None, refers="traffic_counts", advanced=True,
        help=Text("両方向の合計です。", "Both directions together."),
    )  # fmt: skip
    each_lane: bool = field(
        "音源を車線ごとに置く", "A source on each lane", default=False, advanced=True,
        help=Text("通常は上下線それぞれの中央に置きます。", "Otherwise one along the middle of each direction."),
    )  # fmt: skip

    @property
    def half_width(self) -> float:
        return (self.lane_count * self.lane_width + self.median) / 2 + self.shoulder

    def lane_centres(self, side: int) -> list[float]:
        """Offsets to the left of the lanes on one side (1 left, -1 right). The left has an odd lane."""
        count = (self.lane_count + (side > 0)) // 2
        if self.lane_count == 1:
            return [0.0]
        return [
            side * (self.half_width - self.shoulder - (index + 0.5) * self.lane_width)
            for index in range(count)
        ]

    def source_offsets(self, side: int) -> list[float]:
        centres = self.lane_centres(side)
        return centres if self.each_lane else [sum(centres) / len(centres)]


class SectionBarrier(Model):
    title: ClassVar[Text] = Text("遮音壁", "Barrier")
    place: Literal["road-edge", "slope-end", "boundary"] = field(
        "位置", "Place", default="road-edge", choices=PLACES
    )
    height: float = field(
        "高さ", "Height", unit="m", gt=0, le=30,
        help=Text("設置面からの高さです。高架では壁高欄を含みます。", "Above what it stands on. On a viaduct it includes the parapet."),
    )  # fmt: skip
    absorptive: bool = field("吸音性（統一型）", "Absorptive", default=False)
    reflects: bool = field("反射音を考慮", "Count its reflection", default=False, advanced=True)
    low: bool = field("低層遮音壁", "Low barrier", default=False, advanced=True)
    overhang: float = field(
        "道路側への張り出し幅", "Overhang toward the road", unit="m", default=0, ge=0, le=20, advanced=True
    )
    overhang_rise: float = field(
        "張り出しの立ち上がり", "Rise of the overhang", unit="m", default=0, ge=0, le=10, advanced=True
    )
    top_correction: float = field(
        "先端改良による補正量", "Modified-top correction", unit="dB", default=0, ge=-20, le=0, advanced=True
    )
    transmission_loss: float | None = field(
        "透過損失", "Transmission loss", unit="dB", default=None, ge=0, le=100, advanced=True
    )
    length: float | None = field(
        "延長", "Length", unit="m", default=None, ge=1, le=20_000, advanced=True,
        help=Text("断面を中央とする延長です。空欄のときは道路の全長です。", "Centred on the section. If empty, the road's length."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _rises_with_its_overhang(self) -> Self:
        if self.overhang_rise and not self.overhang:
            refuse("張り出し幅も入力してください。", "Give the overhang too.", "overhang_rise")
        return self


class Side(Model):
    title: ClassVar[Text] = Text("沿道", "Roadside")
    margin: float = field(
        "道路構造の端から敷地境界まで", "From the structure's edge to the boundary", unit="m", default=3, ge=0, le=500,
        help=Text("路肩の端、法尻、切土の法肩、側壁又は高架の端から測ります。",
                  "From the shoulder, the end of the slope, the wall or the deck's edge."),
    )  # fmt: skip
    barriers: list[SectionBarrier] = field("遮音壁", "Barriers", default=[], max_length=3)
    name: Name | None = field(
        "名称",
        "Name",
        default=None,
        advanced=True,
        help=Text("空欄のときは方位（北側など）です。", "If empty, its compass side."),
    )
    area_type: AreaType | None = field(
        "地域の類型（この側だけ異なるとき）",
        "Area type, if this side differs",
        default=None,
        choices=AREA_TYPES,
        advanced=True,
    )
    ground_rise: float = field(
        "沿道の地盤の高低差", "Rise of the ground on this side", unit="m", default=0, ge=-100, le=100, advanced=True,
        help=Text("基準の地盤高より高いとき正です。片切片盛に用います。", "Above the section's ground level. For a road cut into a hillside."),
    )  # fmt: skip
    receivers: bool = field("予測地点を置く", "Place receivers", default=True, advanced=True)
    measured: list[GivenLevel] = field(
        "現況値", "Present levels", default=[], advanced=True,
        help=Text("道路に最も近く、最も低い予測地点の実測値です。", "Measured at the nearest and lowest receiver."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        places = [barrier.place for barrier in self.barriers]
        for index, place in enumerate(places):
            if place in places[:index]:
                refuse(
                    "同じ位置に遮音壁がすでにあります。",
                    "That place already has a barrier.",
                    "barriers",
                    index,
                    "place",
                )
        if self.measured and not self.receivers:
            refuse("予測地点を置かない側には入力できません。", "This side has no receivers.", "measured")
        return self


class DeckSettings(Model):
    bridge: Bridge | None = field(
        "橋種", "Bridge type", default=None, choices=BRIDGES,
        help=Text("高架構造物音のパワーレベルを決めます。", "Sets the structure noise."),
    )  # fmt: skip
    depth: float = field("床版と桁の厚さ", "Depth of slab and girders", unit="m", default=2, ge=0.2, le=15)
    parapet: float = field("壁高欄の高さ", "Parapet", unit="m", default=1, ge=0, le=5)


class LowerDeck(DeckSettings):
    title: ClassVar[Text] = Text("下層の高架", "Lower deck")
    height: float = field("路面の高さ", "Height of the road", unit="m", gt=0, le=100)


class LowerRoad(Carriageway):
    title: ClassVar[Text] = Text("高架下の道路", "Road beneath")
    barriers: list[SectionBarrier] = field(
        "路肩の遮音壁（両側）", "Barrier at both edges", default=[], max_length=1
    )
    deck: LowerDeck | None = field(
        "下層の高架（ダブルデッキ）", "Lower deck (double deck)", default=None,
        help=Text("指定しないときは平面道路です。", "Without it, the road is on the ground."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _barrier_is_at_the_edge(self) -> Self:
        if self.barriers and self.barriers[0].place != "road-edge":
            refuse("路肩にだけ置けます。", "It can stand only at the road's edge.", "barriers", 0, "place")
        return self


class Viaduct(DeckSettings):
    title: ClassVar[Text] = Text("高架", "Viaduct")
    underside: Literal["flat", "ribbed"] = field(
        "裏面の形状", "Underside", default="flat",
        choices={"flat": Text("平坦（鏡面反射）", "Flat (mirror)"), "ribbed": Text("凹凸あり（散乱反射）", "Ribbed (scattering)")},
    )  # fmt: skip
    absorption: float | None = field(
        "裏面の吸音率", "Underside absorption", default=None, ge=0, le=1,
        help=Text("空欄のときはコンクリートの値です。裏面吸音板の標準値は 0.90 です。",
                  "If empty, that of concrete. Absorbing panels are usually 0.90."),
    )  # fmt: skip
    lower_road: LowerRoad | None = field("高架下の道路", "Road beneath", default=None)


class TunnelAhead(Bore):
    title: ClassVar[Text] = Text("トンネル坑口", "Tunnel portal")
    distance: float = field(
        "断面から坑口まで", "From the section to the portal", unit="m", ge=1, le=5000,
        help=Text("左側の車線の進行方向に測ります。上下線が 1 本のトンネルに入るものとします。",
                  "Along the left side's traffic. Both directions share one tube."),
    )  # fmt: skip
    length: float = field("トンネルの延長", "Length of the tunnel", unit="m", ge=10, le=9000)
