"""One class of vehicles passing along one stretch of a lane: where it radiates, and how strongly."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calc.decibels import Array, energy
from calc.propagation.radiators import Radiator, VehicleDirectivity
from calc.quantities import Quantity
from calc.road.driving import KMH_PER_MS, Stage, stages, stop_seconds
from calc.road.editions import Edition
from calc.road.lanes import HEAVY
from calc.road.power import SPEED_RANGES_KMH, Power, gradient_correction, vehicle_power
from calc.road.settings import FLOWS
from calc.road.structure_formulas import DIRECTIVITY
from calc.road.track import Track, middles
from calc.road.traffic import Stream
from calc.sources.base import Emission, Term
from calc.text import Text

WEIGHT_STEP_DB = 1.0
STANDING_LENGTH_M = 0.5
POWER_LEVEL = Text("パワーレベル", "Power level")


@dataclass(frozen=True)
class Passage:
    """`terms` hold the power and the time spent on a metre; the track's weights, how these vary along it."""

    stream: Stream
    label: Text
    track: Track
    terms: tuple[Term, ...]

    def on(self, track: Track) -> "Passage":
        return replace(self, track=track)

    def strength(self, quantity: Quantity) -> list[Term] | None:
        vehicles = self.stream.vehicles(quantity.period)
        if quantity.metric != "LAeq" or vehicles == 0 or not self.stream.counts_in(quantity):
            return None
        rate_db = 10 * math.log10(vehicles / quantity.period.seconds)
        return [*self.terms, Term("time", Text("交通量 10 lg(N/T)", "Traffic, 10 lg(N/T)"), rate_db)]

    def emission(self, radiator: Radiator, *terms: Term, path: Text | None = None) -> Emission:
        """`terms` belong to this way of reaching the receiver, and `path` names it."""
        label = self.label + Text("・", ", ") + path if path else self.label
        return Emission(label, radiator, replace(self, terms=(*self.terms, *terms)).strength)


def half_space(edition: Edition) -> Term:
    return Term("spreading", Text("半自由空間", "Half space"), edition["half-space"]["constant"])


def passages(edition: Edition, stream: Stream) -> Iterator[Passage]:
    """The running noise of a stream, and its stop at a toll gate."""
    road, lane = edition.road, stream.lane
    route = stages(edition, lane, stream.vehicle)
    for stage in (stage for stage in route if stage.cruising):
        warn_of_speed(edition, stream, stage.speeds_kmh[0], stage.flow)
    levels = [running_level(edition, stream, stage.flow, stage.speeds_kmh) for stage in route]
    power, climb_db = vehicle_power(edition, stream, road.flow), []
    terms = [
        Term("level", POWER_LEVEL, float(power.level(lane.speed.of(stream.vehicle)))),
        *_corrections(edition, power),
    ]
    if road.gradient_correction and stream.vehicle in HEAVY:
        climb_db = [gradient_correction(edition, _gradients(stream, each), each.speeds_kmh) for each in route]
        levels = [level + climb for level, climb in zip(levels, climb_db, strict=True)]
    if steepest_db := max((float(climb.max()) for climb in climb_db), default=0.0):
        terms.append(Term("gradient", Text("縦断勾配", "Gradient"), steepest_db))
    yield moving(stream, route, levels, terms)
    if lane.toll_gate and (seconds := stop_seconds(edition, lane.toll_gate)):
        yield _standing(edition, stream, lane.toll_gate.at, seconds)


def running_level(edition: Edition, stream: Stream, flow: str, speed_kmh: Any) -> Any:
    """L_WA on the level, with the pavement's age and the road's own correction."""
    power = vehicle_power(edition, stream, flow)
    return power.level(speed_kmh) + sum(term.db for term in _corrections(edition, power))


def moving(stream: Stream, route: list[Stage], levels_db: list[Array], terms: list[Term]) -> Passage:
    """`levels_db` is the power along each stage. The track's weights are relative to `terms` at the lane's speed."""
    lane_kmh = stream.lane.speed.of(stream.vehicle)
    nodes = np.concatenate([route[0].nodes[:1], *(stage.nodes[1:] for stage in route)])
    speeds_kmh = np.concatenate([stage.speeds_kmh for stage in route])
    weights = energy(np.concatenate(levels_db) - sum(term.db for term in terms)) * lane_kmh / speeds_kmh
    track = Track.along(stream.lane.line).weighted(nodes, weights, WEIGHT_STEP_DB)
    time = Term("speed", Text("速度 −10 lg v", "Speed, -10 lg v"), -10 * math.log10(lane_kmh / KMH_PER_MS))
    label = _label(stream) + (Text("（加減速を含む）", " (with changes of speed)") if len(route) > 1 else "")
    return Passage(stream, label, track, (*terms, time))


def _standing(edition: Edition, stream: Stream, chainage: float, seconds: float) -> Passage:
    line, power = Track.along(stream.lane.line), vehicle_power(edition, stream, "slowing")
    spot = line.through(np.clip(chainage + np.array([-0.5, 0.5]) * STANDING_LENGTH_M, 0, line.length))
    terms = (
        Term("level", POWER_LEVEL, float(power.level(0.0))),
        *_corrections(edition, power),
        Term("stop", Text("停止時間 10 lg t", "Stop, 10 lg t"), 10 * math.log10(seconds)),
    )
    label = _label(stream) + Text("・料金所で停止", ", standing at the toll gate")
    return Passage(stream, label, Track(spot.vertices, spot.weights / spot.length), terms)


def _gradients(stream: Stream, stage: Stage) -> Array:
    line = Track.along(stream.lane.line)
    steps = np.diff(line.vertices, axis=0)[line.segment_at(middles(stage.nodes))]
    return 100 * steps[:, 2] / np.maximum(np.hypot(steps[:, 0], steps[:, 1]), 1e-9)


def _corrections(edition: Edition, power: Power) -> list[Term]:
    terms = [
        Term("age", Text("舗装の経年変化", "Age of the pavement"), power.ageing(edition.road.pavement_age)),
        Term("other", Text("その他の要因", "Other correction"), edition.road.power_correction),
    ]
    return [term for term in terms if term.db]


def _label(stream: Stream) -> Text:
    return Text.of(stream.lane.name) + Text("・", ", ") + stream.label


def warn_of_speed(edition: Edition, stream: Stream, speed_kmh: float, flow: str) -> None:
    low, high = SPEED_RANGES_KMH[flow]
    if not low <= round(speed_kmh, 6) <= high:
        message = Text(
            "{lane}の走行速度 {speed:g} km/h は、{flow}の式の適用範囲（{low}～{high} km/h）の外です。",
            "{lane}: {speed:g} km/h is outside the formula's range ({flow}, {low}-{high} km/h).",
        )
        edition.warn(
            "out-of-range",
            message,
            lane=stream.lane.name,
            speed=speed_kmh,
            flow=FLOWS[flow],
            low=low,
            high=high,
        )


def directivity(edition: Edition, stream: Stream, underside: bool = False) -> VehicleDirectivity | None:
    """The vehicle's directivity, where the road applies it to this path."""
    if edition.road.directivity != "all" and not (underside and edition.road.directivity == "underside"):
        return None
    edition.borrow(Text("指向性に関する補正", "Directivity"))
    edition.context.use(DIRECTIVITY)
    return VehicleDirectivity(**edition[f"directivity-{'large' if stream.vehicle in HEAVY else 'small'}"])
