"""A road's cross-section: flat, on a fill, in a cut, on a viaduct or in a trench."""

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

from pydantic import Field, ValidationError, model_validator

from calc.errors import InputError, Problem
from calc.layouts.base import Layout
from calc.road.options import DecayLine, Heights
from calc.road.section import drawing, scene
from calc.road.section.form import ROAD_CLASSES, Carriageway, Shape, Side, TunnelAhead, Viaduct
from calc.road.section.profile import Profile
from calc.road.settings import STRUCTURES, Method, VibrationSettings
from calc.road.structures import CuttingWalls
from calc.schema.fields import field, refuse
from calc.schema.geometry import Elevation, Point2
from calc.schema.parts import Parts
from calc.schema.receivers import AREA_TYPES, ZONES, AreaType
from calc.tables import Drawing
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.site import Site

HEADROOM_M = 2.0


class RoadSection(Carriageway, Method, Shape, Layout):
    title: ClassVar[Text] = Text("道路の断面", "Road cross-section")
    assessments: ClassVar[tuple[str, ...]] = ("road", "construction-traffic", "road-l50")

    kind: Literal["road-section"] = field("種類", "Kind")
    road_class: Literal["expressway", "national", "prefectural", "municipal"] = field(
        "道路の区分", "Class of road", default="national", choices=ROAD_CLASSES,
        help=Text("4 車線未満の市町村道のほかは、幹線交通を担う道路として近接空間を設けます。",
                  "All but municipal roads of under 4 lanes are trunk roads, with their own limit near them."),
    )  # fmt: skip
    area_type: AreaType | None = field("地域の類型", "Area type", default=None, choices=AREA_TYPES)
    left: Side = field("左側の沿道", "Left side", default=Side())
    right: Side = field("右側の沿道", "Right side", default=Side())
    viaduct: Viaduct | None = field("高架の条件", "Viaduct", default=None)
    trench: CuttingWalls | None = field("掘割の条件", "Trench", default=None)
    tunnel: TunnelAhead | None = field("トンネル坑口", "Tunnel portal", default=None, advanced=True)
    vibration: VibrationSettings | None = field("振動の予測", "Vibration", default=None)
    vibration_zone: Literal[1, 2] | None = field(
        "振動規制法の区域", "Vibration regulation zone", default=None, choices=ZONES, advanced=True
    )
    distances: list[Annotated[float, Field(ge=0, le=2000)]] = field(
        "予測地点の敷地境界からの距離", "Receivers' distances from the boundary", unit="m", default=[], max_length=20,
        advanced=True,
        help=Text("空欄のときは、敷地境界と近接空間の終わり（15 m 又は 20 m）です。",
                  "If empty, the boundary and the end of the near space (15 or 20 m)."),
    )  # fmt: skip
    heights: Heights | None = field(
        "予測高さ", "Receivers' heights", unit="m", default=None, advanced=True,
        help=Text("空欄のときは、階ごとの高さです。", "If empty, one for each floor."),
    )  # fmt: skip
    floors: int = field(
        "予測する階数", "Floors", default=2, ge=1, le=60,
        help=Text("1 階を 1.2 m とし、3 m ごとに置きます。", "From 1.2 m up, 3 m apart."),
    )  # fmt: skip
    map_reach: float = field(
        "断面分布図の範囲（敷地境界から）", "Reach of the section map beyond the boundary", unit="m", default=50,
        ge=0, le=1000, advanced=True, help=Text("0 のときは作りません。", "0 for no map."),
    )  # fmt: skip
    map_spacing: float = field(
        "断面分布図の格子間隔",
        "Spacing of the section map",
        unit="m",
        default=1,
        ge=0.25,
        le=20,
        advanced=True,
    )
    decay_reach: float = field(
        "距離減衰の表の範囲（敷地境界から）", "Reach of the decay table beyond the boundary", unit="m", default=150,
        ge=0, le=1000, advanced=True, help=Text("0 のときは作りません。", "0 for no table."),
    )  # fmt: skip
    length: float = field(
        "道路の延長", "Length of the road", unit="m", default=2000, ge=10, le=20_000, advanced=True,
        help=Text("断面を中央として、この長さの直線道路を作ります。", "A straight road this long, centred on the section."),
    )  # fmt: skip
    gradient: float = field(
        "縦断勾配", "Gradient", unit="%", default=0, ge=-15, le=15, advanced=True,
        help=Text("左側の車線が上りのとき正です。沿道の地盤も同じ勾配とし、縦断勾配の補正を適用します。",
                  "Positive if the left side climbs. The ground slopes with it, and the gradient correction applies."),
    )  # fmt: skip
    origin: Point2 = field(
        "断面の中心の座標", "Centre of the section", unit="m", default=(0, 0), advanced=True
    )
    azimuth: float = field(
        "道路の方位角", "Direction of the road", unit="°", default=90, ge=0, le=360, advanced=True,
        help=Text("左側の車線の進行方向を、北から時計回りに測ります。", "That of the left side's traffic, clockwise from north."),
    )  # fmt: skip
    ground_level: Elevation = field(
        "地盤の標高", "Elevation of the ground", unit="m", default=0, advanced=True
    )

    @model_validator(mode="after")
    def _suits_its_structure(self) -> Self:
        for key in ("viaduct", "trench"):
            if getattr(self, key) and self.structure != key:
                name = STRUCTURES[key]
                refuse(
                    f"道路構造が{name.ja}のときにだけ使えます。", f"Only for this structure: {name.en}.", key
                )
        if self.structure == "flat" and self.height:
            refuse("平面道路では 0 にしてください。", "A flat road has no height.", "height")
        if self.structure == "trench" and not self.height:
            refuse("掘割の深さを入力してください。", "Give the trench's depth.", "height")
        if self.trench and self.trench.overhang > self.shoulder + self.lane_width / 2 - 0.1:
            refuse(
                "張り出しが音源の車線にかかります。張り出しの長い半地下構造は予測できません。",
                "The overhang covers a lane's source. No method is known for a deep semi-underground road.",
                *("trench", "overhang"),
            )
        for key in ("left", "right"):
            if getattr(self, key).ground_rise and self.structure in ("viaduct", "trench"):
                refuse(
                    "高架と掘割では 0 にしてください。",
                    "Must be 0 for a viaduct or a trench.",
                    key,
                    "ground_rise",
                )
        if self.structure == "viaduct":
            self._check_headroom(self.viaduct or Viaduct())
        if self.tunnel:
            self._check_tunnel(self.tunnel)
        if self.vibration:
            self.vibration.check(Profile(self).structure, "vibration")
        if self.heights and self.floors != type(self).model_fields["floors"].default:
            refuse(
                "予測高さと階数は、どちらか一方で指定してください。",
                "Give either heights or floors.",
                "heights",
            )
        if len({side.name for side in Profile(self).sides}) < 2:
            refuse("左側と右側の名称が同じです。", "The two sides have the same name.", "right", "name")
        return self

    def _check_headroom(self, viaduct: Viaduct) -> None:
        deck = viaduct.lower_road.deck if viaduct.lower_road else None
        if deck and deck.height <= deck.depth:
            refuse(
                "床版と桁の厚さより高くしてください。", "Must exceed the depth of slab and girders.",
                *("viaduct", "lower_road", "deck", "height"),
            )  # fmt: skip
        least = viaduct.depth + (HEADROOM_M if viaduct.lower_road else 0) + (deck.height if deck else 0)
        if self.height <= least:
            refuse(
                f"桁の下に空間がありません。{least:g} m より高くしてください。",
                f"That leaves no room under the girders. It must exceed {least:g} m.",
                "height",
            )

    def _check_tunnel(self, tunnel: TunnelAhead) -> None:
        if self.structure == "viaduct":
            refuse("高架の断面には設けられません。", "A viaduct's section cannot have one.", "tunnel")
        if tunnel.width < (lanes := 2 * (self.half_width - self.shoulder)):
            refuse(
                f"車道の幅（{lanes:g} m）より狭くなっています。",
                f"Narrower than the lanes ({lanes:g} m).",
                "tunnel",
                "width",
            )
        if self.length < (least := 2 * (tunnel.distance + tunnel.length)):
            refuse(
                f"トンネルの出口まで届くよう、{least:g} m 以上にしてください。",
                f"Make it at least {least:g} m, so that it reaches through the tunnel.",
                "length",
            )

    def build(self, site: "Site") -> Parts:
        try:
            return scene.build(Profile(self), site)
        except InputError as error:
            problems = error.problems
        except ValidationError:
            message = Text(
                "座標・標高の範囲又は格子点の上限を超えます。位置、道路の延長、断面分布図の範囲と間隔を見直してください。",
                "It reaches beyond the allowed coordinates or grid size. Check its position, its length and its map.",
            )
            problems = [Problem(message)]
        raise InputError(*(problem.under("layouts", site.layouts.index(self)) for problem in problems))

    def decay_lines(self) -> list[DecayLine]:
        return scene.decay_lines(Profile(self))

    def drawing(self) -> Drawing:
        return drawing.draw(Profile(self))
