"""Sound power of one vehicle: L_WA = a + b lg V + c lg(1 + years), and its correction on a climb."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from calc.decibels import Array
from calc.road import formulas
from calc.road.editions import Edition
from calc.road.lanes import HEAVY
from calc.road.settings import FLOWS, MODELS, PAVEMENTS, ROAD_TYPES
from calc.road.traffic import Stream
from calc.text import Text

ACCELERATING = ("toll-gate", "junction")
SPEED_RANGES_KMH = {
    "steady": (40, 140),
    "non-steady": (10, 60),
    "slowing": (10, 140),
    "toll-gate": (1, 80),
    "junction": (1, 60),
}


@dataclass(frozen=True)
class Power:
    """Below `slowest_kmh` the level stays as it is there."""

    a: float
    b: float
    c: float = 0.0
    slowest_kmh: float = 1.0

    def level(self, speed_kmh: Any) -> Any:
        return self.a + self.b * np.log10(np.maximum(speed_kmh, self.slowest_kmh))

    def ageing(self, years: float) -> float:
        return self.c * math.log10(1 + years)


def vehicle_power(edition: Edition, stream: Stream, flow: str) -> Power:
    """The constants for this class and flow on the road's pavement."""
    id, vehicle = _own_class(edition, stream, flow) or _two_classes(edition, stream, flow)
    values = edition.context.coefficients[f"road-power.{id}"]
    slowest = edition["crawl"]["speed"] if flow == "slowing" else 1.0
    return Power(values[vehicle], values["b"], values.get(f"{vehicle}_age", 0.0), slowest)


def _own_class(edition: Edition, stream: Stream, flow: str) -> tuple[str, str] | None:
    """The entry for motorcycles or one of three classes, where one is known."""
    motorcycle = stream.vehicle == "motorcycle"
    if not motorcycle and not (stream.three_classes and stream.vehicle in HEAVY):
        return None
    if edition.year == 1998 or edition.road.pavement != "dense" or flow in ACCELERATING:
        message = Text(
            "この条件（{flow}）には 2 車種分類の定数しかないため、中型車は大型車類、二輪車は小型車類として計算しました。",
            "Only two classes are known here ({flow}): medium vehicles count as heavy, and motorcycles as light.",
        )
        edition.warn("substitute", message, flow=FLOWS[flow])
        return None
    edition.borrow(
        Text("中型車・大型車・二輪車のパワーレベル", "Power of medium, large and two-wheeled vehicles"), 2018
    )
    classes = "motorcycle" if motorcycle else "three-classes"
    return f"2018-dense-{'steady' if flow == 'slowing' else flow}-{classes}", stream.vehicle


def _two_classes(edition: Edition, stream: Stream, flow: str) -> tuple[str, str]:
    vehicle = "large" if stream.vehicle in HEAVY else "small"
    if flow == "slowing":
        flow = "steady"
    if edition.road.pavement != "dense":
        return _quiet_pavement(edition, flow), vehicle
    if edition.year == 1998 and flow in ACCELERATING:
        flow = "non-steady"
    return f"{edition.year}-dense-{flow}", vehicle


def _quiet_pavement(edition: Edition, flow: str) -> str:
    road, pavement = edition.road, PAVEMENTS[edition.road.pavement]
    if edition.year == 1998:
        message = Text("{model} は密粒舗装にだけ使えます。", "{model} is offered for dense asphalt only.")
        edition.refuse(message.format(model=MODELS[road.model]), "pavement")
    if flow in ACCELERATING:
        return f"{road.pavement}-{flow}"
    road_type = road.road_type or ("ordinary" if road.pavement == "porous" else "expressway")
    if (road.pavement, road_type) != ("porous", "ordinary") and (road_type, flow) != ("expressway", "steady"):
        message = Text(
            "{type}の{pavement}には、{flow}のパワーレベルの式がありません。",
            "No sound power is known for this combination: {type}, {pavement}, {flow}.",
        )
        edition.refuse(
            message.format(type=ROAD_TYPES[road_type], pavement=pavement, flow=FLOWS[flow]), "pavement"
        )
    if road.road_type is None and road.pavement == "porous":
        message = Text(
            "道路の種類が未入力のため、一般道路の排水性舗装として計算しました。",
            "No road type is given, so the porous asphalt is taken to be on an ordinary road.",
        )
        edition.warn("input", message)
    id = f"{edition.year}-{road.pavement}-{road_type}-{flow}"
    if (
        edition.context.coefficients.entry(f"road-power.{id}").status == "unconfirmed"
        and edition.year == 2023
    ):
        edition.borrow(pavement + Text("のパワーレベル", " (sound power)"), 2018)
    return id


def gradient_correction(edition: Edition, gradient_percent: Array, speed_kmh: Array) -> Array:
    """Extra sound power of a heavy vehicle on a climb, in dB. The limit is interpolated between its rows."""
    climbing = gradient_percent > 0
    if not climbing.any():
        return np.zeros_like(gradient_percent)
    edition.borrow(Text("縦断勾配に関する補正", "The gradient correction"))
    rows = edition["steepest"]
    if speed_kmh[climbing].max() > max(map(float, rows)):
        rows |= edition["steepest-fast"]
    steepest = np.interp(speed_kmh, list(map(float, rows)), list(rows.values()))
    if (gradient_percent > steepest + 1e-6).any():
        message = Text(
            "縦断勾配 {gradient:.1f} % は補正を適用する最大値を超えるため、最大値（表の間の速度では直線補間）で計算しました。",
            "A gradient of {gradient:.1f} % is held at the steepest that counts, interpolated between the table's speeds.",
        )
        edition.warn("out-of-range", message, gradient=gradient_percent.max())
    values = edition["gradient"]
    edition.context.use(formulas.gradient(values, rows))
    gradient = np.clip(gradient_percent, 0.0, steepest)
    return values["linear"] * gradient + values["square"] * gradient**2
