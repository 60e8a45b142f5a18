"""The median level L50 by the ASJ formula of 1975, with the terms of the Hokkaido cold-region study."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from calc.decibels import Array, decibels, energy
from calc.propagation.laws import Curve, Law
from calc.quantities import Quantity
from calc.road import median_formulas
from calc.road.editions import Edition
from calc.road.lanes import HEAVY, Lane
from calc.road.settings import MedianSettings, Snow
from calc.road.track import Track
from calc.road.traffic import Stream, mean_speed_kmh
from calc.road.tunnels import covered_by, in_the_open, mouths
from calc.sources.base import ClosedForm, Contribution, Term
from calc.text import Text

if TYPE_CHECKING:
    from calc.propagation.scene import Cuts, Spots

Values = dict[str, float]

EDGE_FINDER = Law(Curve(-20.0, -5.0, 17.0, 0.415))
"""Only the path differences of its cuts are used."""
NEAREST_M = 1e-3


def sound_power(values: Values, speed_kmh: Any, truck_share: Any, heavy_share: Any) -> Any:
    """PWL of the average vehicle (equations 2 to 5). The shares are fractions of all vehicles."""
    mix = 1 - truck_share - heavy_share + values["trucks"] * truck_share + values["heavy"] * heavy_share
    return values["constant"] + values["speed"] * speed_kmh + decibels(mix)


def row_of_vehicles(distance_m: Any, headway_m: Any) -> Any:
    """What an endless row adds to one vehicle at the same distance, at the median, in dB (equation 1)."""
    ratio = math.pi * distance_m / headway_m
    return decibels(ratio * np.tanh(2 * ratio))


def barrier_attenuation(values: Values, fresnel_number: Any) -> Any:
    """Equations 8 to 15, in dB and never negative."""
    size = np.log10(np.maximum(np.abs(fresnel_number), 1e-9))
    by_branch = np.select(
        [fresnel_number < -0.1, fresnel_number < 0.1, fresnel_number < 1.5],
        [values["visible"] - 5 * size, values["grazing"] + 30 * fresnel_number, values["shallow"] + 6 * size],
        values["deep"] + 10 * size,
    )
    return np.maximum(by_branch, 0.0)


def snow_decay(values: Values, snow: Snow, distance_m: Any) -> Any:
    """The fall in level over snow from the reference distance (equation 23), in dB."""
    pitch = math.log10(snow.frequency)
    spectrum = values["linear"] * pitch + values["square"] * pitch**2 + values[snow.sound]
    return values["distance"] * np.log10(distance_m) + spectrum


def vehicles_in_tunnel(decay: float, length_m: float, headway_m: float) -> float:
    """The vehicles inside, against one at the portal, in dB (equations 17 and 18)."""
    return float(decibels(energy(-decay * np.sqrt(np.arange(headway_m / 2, length_m, headway_m))).sum()))


@dataclass(frozen=True)
class Queue:
    """The traffic of one lane, by hour. In an hour with none, the power is minus infinity."""

    lane: Lane
    power_db: Array
    headway_m: Array

    def during(self, hours: list[int]) -> "Queue":
        return Queue(self.lane, self.power_db[hours], self.headway_m[hours])

    @property
    def mean_power_db(self) -> float:
        return float(decibels(energy(self.power_db).mean()))


@dataclass(frozen=True)
class Heard:
    """One vehicle of mean power, and what the whole queue adds to it in each hour: (hours, spots or 1)."""

    vehicle: Contribution
    queue_db: Array

    @property
    def hourly_energy(self) -> Array:
        return energy(sum(term.db for term in self.vehicle.terms) + self.queue_db)

    def over_the_period(self, averaging: Term) -> Contribution:
        mean_db = np.broadcast_to(decibels(energy(self.queue_db).mean(axis=0)), averaging.db.shape)
        headway = Term("headway", Text("車頭間隔の項", "Headway term"), mean_db)
        return replace(self.vehicle, terms=[*self.vehicle.terms, headway, averaging])


def _averaging(hourly_energy: Array, weights: list[float]) -> Term:
    """What turns the energy mean of the hours into the arithmetic mean of those in which anything is heard."""
    shares = np.array(weights)[:, None] * (hourly_energy > 0)
    with np.errstate(invalid="ignore"):
        relative = decibels(np.where(hourly_energy > 0, hourly_energy / hourly_energy.mean(axis=0), 1.0))
    shift = (relative * shares).sum(axis=0) / np.maximum(shares.sum(axis=0), 1e-9)
    return Term(
        "mean",
        Text("時間値の算術平均とエネルギー平均の差", "Arithmetic less energy mean of the hours"),
        shift,
    )


@dataclass(frozen=True)
class Median:
    edition: Edition
    streams: list[Stream]

    @property
    def settings(self) -> MedianSettings:
        return self.edition.road.l50 or MedianSettings()

    def values(self, key: str) -> Values:
        return self.edition.context.coefficients[f"road-l50.{key}"]

    @property
    def power_values(self) -> Values:
        two_classes = self.settings.tyres == "standard" and self.settings.light_truck_share is None
        return self.values("power-two-classes" if two_classes else f"power-{self.settings.tyres}")

    @cached_property
    def ground_coefficient(self) -> float:
        ground, given = self.settings.ground, self.settings.ground_coefficient
        span = {"low": 0.0, "high": 0.0} if ground == "asphalt" else self.values(f"ground-{ground}")
        if given is None:
            return span["low"]
        if not span["low"] <= given <= span["high"]:
            message = Text(
                "減衰係数 K = {k:g} は、この地表面性状の実測の範囲（{low:g}～{high:g}）の外です。",
                "K = {k:g} is outside the range measured over this ground ({low:g}-{high:g}).",
            )
            self.edition.warn("out-of-range", message, k=given, **span)
        return given

    @cached_property
    def queues(self) -> list[Queue]:
        by_lane = ([each for each in self.streams if each.lane is lane] for lane in self.edition.road.lanes)
        return [self._queue(streams) for streams in by_lane if streams]

    def _queue(self, streams: list[Stream]) -> Queue:
        """The ASJ counts medium vehicles as heavy, and the Hokkaido study as trucks. Motorcycles are trucks."""
        as_trucks = {"small": (self.settings.light_truck_share or 0) / 100, "motorcycle": 1.0, "large": 0.0}
        as_trucks["medium"] = 0.0 if self.settings.tyres == "standard" else 1.0
        total = np.sum([each.hourly for each in streams], axis=0)
        trucks = sum(each.hourly * as_trucks[each.vehicle] for each in streams)
        heavy = sum(each.hourly * (1 - as_trucks[each.vehicle]) for each in streams if each.vehicle in HEAVY)
        speed, divisor = mean_speed_kmh(streams), np.maximum(total, 1e-9)
        power = sound_power(self.power_values, speed, trucks / divisor, heavy / divisor)
        power += self.edition.road.power_correction
        return Queue(streams[0].lane, np.where(total > 0, power, -np.inf), 1000 * speed / divisor)

    def closed_form(self) -> ClosedForm:
        self.edition.context.use(*median_formulas.used_by(self))
        return ClosedForm(self.contributions)

    def contributions(self, spots: "Spots", quantity: Quantity) -> list[Contribution]:
        """Lanes add by energy in each hour, and a period is the arithmetic mean of its hours."""
        period = quantity.period
        queues = [queue.during(period.hours) for queue in self.queues] if quantity.metric == "LA50" else []
        heard = [
            each
            for queue in queues
            if queue.mean_power_db > -math.inf
            for each in (*self._open_road(spots, queue), *self._portals(spots, queue))
        ]
        if not heard:
            return []
        weights = [period.hours_within(hour, hour + 1) for hour in period.hours]
        averaging = _averaging(np.sum([each.hourly_energy for each in heard], axis=0), weights)
        return [each.over_the_period(averaging) for each in heard]

    def _open_road(self, spots: "Spots", queue: Queue) -> Iterator[Heard]:
        """The lane as an endless line through its nearest open point."""
        if tracks := in_the_open(Track.along(queue.lane.line), self.edition.road.tunnels):
            feet = np.array([track.at(track.nearest(spots.xyz)) for track in tracks])
            nearest = np.linalg.norm(feet - spots.xyz, axis=2).argmin(axis=0)
            vehicle = self._vehicle(
                spots, Text.of(queue.lane.name), feet[nearest, np.arange(len(spots))], queue
            )
            swing = queue.power_db - queue.mean_power_db
            yield Heard(vehicle, swing[:, None] + row_of_vehicles(vehicle.distance, queue.headway_m[:, None]))

    def _portals(self, spots: "Spots", queue: Queue) -> Iterator[Heard]:
        for tunnel in self.edition.road.tunnels:
            for track in Track.along(queue.lane.line).within(covered_by(tunnel)):
                inside = [
                    vehicles_in_tunnel(tunnel.l50_decay or 0, track.length, each) for each in queue.headway_m
                ]
                for mouth in mouths(tunnel):
                    origin = track.at(track.nearest(mouth.axis.vertices[:1])).repeat(len(spots), axis=0)
                    label = Text.of(queue.lane.name) + Text("・", ", ") + mouth.label
                    swing = queue.power_db - queue.mean_power_db
                    yield Heard(self._vehicle(spots, label, origin, queue), (swing + inside)[:, None])

    def _vehicle(self, spots: "Spots", label: Text, origin: Array, queue: Queue) -> Contribution:
        cuts = spots.cuts(origin, EDGE_FINDER)
        distance = np.maximum(cuts.distance, NEAREST_M)
        terms = [
            Term("level", Text("平均パワーレベル", "Mean power level"), queue.mean_power_db),
            Term("spreading", Text("半自由空間", "Half space"), self.values("spreading")["constant"]),
            Term(
                "distance",
                Text("距離減衰 −20 lg l", "Distance, -20 lg l"),
                -20 * np.log10(distance),
                "-20*LOG10({r})",
            ),
            Term("diffraction", Text("回折", "Diffraction"), self._diffraction(cuts)),
            Term(
                "ground",
                Text("地表面性状", "Ground"),
                self._ground(distance),
                None if self.settings.snow else f"-{self.ground_coefficient}*LOG10(MAX({{r}},1))",
            ),
        ]
        return Contribution(label, terms, distance, cuts.path_difference, origin)

    def _diffraction(self, cuts: "Cuts") -> Array:
        shielded = np.isfinite(cuts.path_difference)
        if not shielded.any():
            return np.zeros(len(shielded))
        wave = self.values("fresnel")
        number = 2 * np.nan_to_num(cuts.path_difference) * wave["frequency"] / wave["speed"]
        over = energy(-barrier_attenuation(self.values(f"barrier-{self.settings.barrier_formula}"), number))
        return np.where(shielded, np.minimum(decibels(over + energy(-cuts.transmission_loss)), 0.0), 0.0)

    def _ground(self, distance_m: Array) -> Array:
        if (snow := self.settings.snow) is None:
            return -self.ground_coefficient * np.log10(np.maximum(distance_m, 1.0))
        values = self.values("snow")
        excess = snow_decay(values, snow, distance_m) - 20 * np.log10(distance_m / values["reference"])
        return -np.maximum(excess, 0.0)
