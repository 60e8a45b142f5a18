"""A lane as the project file holds it: its line, its traffic and how fast that goes."""

import math
from itertools import pairwise
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from calc.schema.fields import Model, Name, Named, field, refuse
from calc.schema.geometry import Line3
from calc.text import Text

HEAVY = ("medium", "large")
LONGEST_LANE_M = 50_000
GATES = {
    "ordinary": Text("一般レーン", "Ordinary lane"),
    "etc-interchange": Text("ETC レーン（IC）", "ETC lane (interchange)"),
    "etc-main": Text("ETC レーン（本線）", "ETC lane (main line)"),
}
SERVICES = {
    "entry": Text("入口", "Entry"),
    "exit": Text("出口", "Exit"),
    "flat-fare": Text("均一料金", "Flat fare"),
}


def _speed(ja: str, en: str, **options: Any) -> Any:
    return field(ja, en, unit="km/h", ge=1, le=200, **options)


class Speeds(Model):
    title: ClassVar[Text] = Text("走行速度", "Speed")
    small: float = _speed("小型車類", "Light vehicles")
    large: float = _speed("大型車類", "Heavy vehicles")
    medium: float | None = _speed(
        "中型車", "Medium vehicles", default=None, advanced=True,
        help=Text("空欄のときは大型車類と同じです。", "If empty, that of heavy vehicles."),
    )  # fmt: skip
    motorcycle: float | None = _speed(
        "二輪車", "Motorcycles", default=None, advanced=True,
        help=Text("空欄のときは小型車類と同じです。", "If empty, that of light vehicles."),
    )  # fmt: skip

    def of(self, vehicle: str) -> float:
        return getattr(self, vehicle) or (self.large if vehicle in HEAVY else self.small)


class SpeedZone(Model):
    """Vehicles have slowed to its speed when they reach it, and speed up only once they are in it."""

    title: ClassVar[Text] = Text("速度の変わる区間", "Speed zone")
    start: float = field("車線の始点からの距離", "Distance from the lane's start", unit="m", gt=0)
    speed: Speeds = field("走行速度", "Speed")


class TollGate(Model):
    title: ClassVar[Text] = Text("料金所", "Toll gate")
    at: float = field("車線の始点からの距離", "Distance from the lane's start", unit="m", ge=0)
    lane: Literal["ordinary", "etc-interchange", "etc-main"] = field("レーンの種類", "Lane", choices=GATES)
    service: Literal["entry", "exit", "flat-fare"] | None = field(
        "料金の収受", "Service", default=None, choices=SERVICES,
        help=Text("一般レーンの停止時間を決めます。", "Sets how long vehicles stop in an ordinary lane."),
    )  # fmt: skip
    stop: float | None = field(
        "停止時間", "Stop", unit="s", default=None, ge=0, le=600,
        help=Text("一般レーンで、料金の収受に代えて指定します。", "For an ordinary lane, in place of the service."),
    )  # fmt: skip
    speed: float | None = _speed("ETC レーンの通過速度", "Speed through an ETC lane", default=None)

    @model_validator(mode="after")
    def _suits_its_lane(self) -> Self:
        stops = [key for key in ("service", "stop") if getattr(self, key) is not None]
        if self.lane != "ordinary":
            if stops:
                refuse("ETC レーンでは停止しません。", "Vehicles do not stop in an ETC lane.", stops[0])
            if self.speed is None:
                refuse("通過速度を入力してください。", "Give the speed through the gate.", "speed")
        elif self.speed is not None:
            refuse("一般レーンでは停止します。", "Vehicles stop in an ordinary lane.", "speed")
        elif len(stops) != 1:
            refuse(
                "料金の収受か停止時間のどちらか一方を指定してください。",
                "Give either the service or the stop.",
                "service",
            )
        return self


class Lane(Named):
    title: ClassVar[Text] = Text("車線", "Lane")
    line: Line3 = field(
        "車線の座標", "Line", unit="m",
        help=Text("始点から終点に向かって走行します。z は路面の標高です。",
                  "Vehicles drive from the first point to the last. z is the elevation of the surface."),
    )  # fmt: skip
    speed: Speeds = field("走行速度", "Speed")
    traffic: Name = field("交通量", "Traffic", refers="traffic_counts")
    construction_traffic: Name | None = field(
        "工事用車両の交通量", "Construction traffic", default=None, refers="traffic_counts", advanced=True
    )
    share: float = field(
        "交通量の分担率", "Share of the traffic", unit="%", default=100, gt=0, le=100, advanced=True,
        help=Text("交通量のうち、この車線を走る割合です。", "The part of the count that takes this lane."),
    )  # fmt: skip
    construction_share: float | None = field(
        "工事用車両の分担率", "Share of the construction traffic", unit="%", default=None, gt=0, le=100,
        advanced=True, help=Text("空欄のときは交通量の分担率と同じです。", "If empty, the share of the traffic."),
    )  # fmt: skip
    speed_zones: list[SpeedZone] = field(
        "速度の変わる区間", "Speed zones", default=[], max_length=20, advanced=True,
        help=Text("ランプなどで用います。区間の手前で減速を終え、区間に入ってから加速します。",
                  "For ramps. Vehicles finish slowing before a zone, and speed up after entering it."),
    )  # fmt: skip
    toll_gate: TollGate | None = field("料金所", "Toll gate", default=None, advanced=True)

    @property
    def length(self) -> float:
        return sum(math.dist(start, end) for start, end in pairwise(self.line))

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.construction_share and not self.construction_traffic:
            refuse(
                "工事用車両の交通量も指定してください。",
                "Give the construction traffic too.",
                "construction_share",
            )
        length = self.length
        if length > LONGEST_LANE_M:
            most = f"{LONGEST_LANE_M:,} m"
            refuse(f"車線の長さは {most} までです。", f"A lane may be at most {most} long.", "line")
        beyond = (f"車線の長さ（{length:.1f} m）を超えています。", f"Beyond the lane's end ({length:.1f} m).")
        if self.toll_gate and self.toll_gate.at > length:
            refuse(*beyond, "toll_gate", "at")
        for index, zone in enumerate(self.speed_zones):
            if zone.start >= length:
                refuse(*beyond, "speed_zones", index, "start")
            if index and zone.start <= self.speed_zones[index - 1].start:
                refuse(
                    "始点に近い順に並べてください。",
                    "List the zones in driving order.",
                    *("speed_zones", index, "start"),
                )
        return self
