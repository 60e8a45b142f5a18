"""How fast a vehicle goes along its lane: speed zones, slowing, the toll gate and accelerating."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from calc.decibels import Array
from calc.road import formulas
from calc.road.editions import Edition
from calc.road.lanes import HEAVY, Lane, TollGate
from calc.road.power import SPEED_RANGES_KMH
from calc.road.settings import FLOWS
from calc.road.track import Track, middles
from calc.text import Text

KMH_PER_MS = 3.6
STEP_M = 0.25


@dataclass(frozen=True, eq=False)
class Stage:
    """A stretch driven in one way. `speeds_kmh` has the mean between each two of the chainages `nodes`."""

    flow: str
    nodes: Array
    speeds_kmh: Array
    cruising: bool

    @property
    def seconds(self) -> float:
        return float((np.diff(self.nodes) / self.speeds_kmh).sum() * KMH_PER_MS)

    @property
    def label(self) -> Text:
        if self.flow == "steady" and not self.cruising:
            return Text("加速走行（定常走行の定数）", "Accelerating, with the steady constants")
        return FLOWS[self.flow] + (f" {self.speeds_kmh[0]:g} km/h" if self.cruising else "")


@dataclass(frozen=True)
class _Limit:
    """A speed to keep from `start` to `end`, with the rates in m/s² at which it is approached and left."""

    start: float
    end: float
    speed_kmh: float
    up: float
    down: float
    leaving: str

    def allows_kmh(self, chainage: Array) -> Array:
        before, after = np.maximum(self.start - chainage, 0), np.maximum(chainage - self.end, 0)
        return np.sqrt(self.speed_kmh**2 + 2 * KMH_PER_MS**2 * (self.down * before + self.up * after))


def stages(edition: Edition, lane: Lane, vehicle: str) -> list[Stage]:
    """The lane from end to end, at the highest speed that its zones and its toll gate allow."""
    track = Track.along(lane.line)
    if not lane.speed_zones and lane.toll_gate is None:
        speeds = np.full(len(track.weights), lane.speed.of(vehicle))
        return [Stage(edition.road.flow, track.chainage, speeds, True)]
    edition.context.use(formulas.speed_changes(edition))
    limits = _limits(edition, lane, vehicle)
    nodes = np.concatenate(
        [np.arange(0, track.length, STEP_M), track.chainage, [each.start for each in limits]]
    )
    nodes = np.unique(np.round(nodes, 6))
    speeds = middles(np.min([limit.allows_kmh(nodes) for limit in limits], axis=0))
    places = middles(nodes)
    governing = np.argmin([limit.allows_kmh(places) for limit in limits], axis=0)
    flows = np.empty(len(places), dtype=object)
    for index, limit in enumerate(limits):
        leaving = np.where(speeds > SPEED_RANGES_KMH[limit.leaving][1], "steady", limit.leaving)
        way = np.where(places < limit.start, "slowing", np.where(places > limit.end, leaving, ""))
        flows[governing == index] = way[governing == index]
        speeds[(governing == index) & (way == "")] = limit.speed_kmh
    changes = np.flatnonzero((flows[1:] != flows[:-1]) | (np.diff(governing) != 0)) + 1
    return [
        Stage(
            flows[first] or edition.road.flow, nodes[first : last + 1], speeds[first:last], not flows[first]
        )
        for first, last in pairwise([0, *changes, len(places)])
    ]


def _limits(edition: Edition, lane: Lane, vehicle: str) -> list[_Limit]:
    starts = [0.0, *(zone.start for zone in lane.speed_zones), lane.length]
    speeds = [lane.speed, *(zone.speed for zone in lane.speed_zones)]
    rates = _rates(edition, "ramp", vehicle) if lane.speed_zones else (0.0, 0.0)
    limits = [
        _Limit(start, end, speed.of(vehicle), *rates, "junction")
        for (start, end), speed in zip(pairwise(starts), speeds, strict=True)
    ]
    if gate := lane.toll_gate:
        if edition.year == 1998 and gate.lane != "ordinary":
            message = Text("ASJ Model 1998 に ETC レーンはありません。", "ASJ Model 1998 has no ETC lanes.")
            edition.refuse(message, "lanes", edition.road.lanes.index(lane), "toll_gate", "lane")
        limits.append(
            _Limit(gate.at, gate.at, gate.speed or 0.0, *_rates(edition, gate.lane, vehicle), "toll-gate")
        )
    return limits


def _rates(edition: Edition, place: str, vehicle: str) -> tuple[float, float]:
    """Acceleration and deceleration in m/s², both positive."""
    if edition.year != 1998:
        edition.borrow(Text("加減速時の加速度", "Accelerations"))
    values = edition[f"acceleration-{1998 if edition.year == 1998 else place}"]
    size = "large" if vehicle in HEAVY else "small"
    up, down = abs(values[f"{size}_up"]), abs(values[f"{size}_down"])
    if up == 0 or down == 0:
        edition.refuse(
            Text("加減速度の係数に 0 は使えません。", "An acceleration among the coefficients is 0.")
        )
    return up, down


def stop_seconds(edition: Edition, gate: TollGate | None) -> float:
    if gate is None:
        return 0.0
    return edition["toll-service"][gate.service] if gate.service else gate.stop or 0.0
