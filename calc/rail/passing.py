"""The sound and vibration of one track's trains at any spots."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from calc.decibels import Array, decibels, energy
from calc.quantities import Period, Quantity
from calc.rail import sheets, terms
from calc.rail.conditions import FAN, ROLLING, STRUCTURE, VIBRATION, Conditions, Service
from calc.rail.geometry import NEAREST_M, Abeam, abeam
from calc.rail.shielding import shielding_terms
from calc.sources.base import Contribution, Term
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.propagation.scene import Spots
    from calc.sources.track import Track

PASSING = Period("pass", Text("列車通過時", "During a pass"), 0, 24)
_SPREADING = Text("距離減衰 −10 lg r", "Spreading, -10 lg r")
_LENGTH = Text("列車長による補正", "Finite length of the train")
_TIME = Text("通過時間 10 lg(l/v)", "Passing time, 10 lg(l/v)")


def total_db(contributions: list[Contribution]) -> Array:
    return decibels(sum(energy(sum(term.db for term in each.terms)) for each in contributions))  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Passing:
    """`tracks` are all of the site's."""

    track: "Track"
    conditions: Conditions
    tracks: "list[Track]"
    context: "Context"
    spots: "Spots"

    @cached_property
    def rail(self) -> Abeam:
        return abeam(self.track.line, self.spots.xyz)

    @cached_property
    def slab(self) -> Abeam:
        return abeam((self.track.structure or self.track).line, self.spots.xyz)

    @cached_property
    def shielding(self) -> tuple[list[Term], Array | None]:
        others = [track.line for track in self.tracks if track.name != self.track.name]
        return shielding_terms(self.track, others, self.context, self.spots, self.rail.origin)

    def contributions(self, quantity: Quantity) -> list[Contribution]:
        """LAeq by the timetable; LAE as the energy mean over the site's trains; LAmax of the loudest train."""
        if quantity.metric == "Lv":
            return list(self._vibration())
        if quantity.metric == "LAmax":
            return self._loudest_train()
        if quantity.metric == "LAE":
            daily = sum(
                train.passes.day + train.passes.night for track in self.tracks for train in track.trains
            )
            return self._weighted(("day", "night"), daily, Text("全列車に占める割合", "Share of all trains"))
        label = Text("列車本数 10 lg(N/T)", "Trains, 10 lg(N/T)")
        return self._weighted((quantity.period.key,), quantity.period.seconds, label)

    def _weighted(self, periods: tuple[str, ...], divisor: float, label: Text) -> list[Contribution]:
        return [
            replace(part, terms=[*part.terms, Term("time", label, 10 * math.log10(count / divisor))])
            for service in self.conditions.services
            if (count := sum(getattr(service.train.passes, key) for key in periods))
            for part in self.one_train(service, "LAE")
        ]

    def _loudest_train(self) -> list[Contribution]:
        running = [
            each for each in self.conditions.services if each.train.passes.day or each.train.passes.night
        ]
        trains = [self.one_train(service, "LAmax") for service in running]
        loudest = np.argmax([total_db(parts) for parts in trains], axis=0)
        label = Text("最も大きい列車", "Loudest train")
        return [
            replace(
                part, terms=[*part.terms, Term("loudest", label, np.where(loudest == index, 0.0, -np.inf))]
            )
            for index, parts in enumerate(trains)
            if (loudest == index).any()
            for part in parts
        ]

    def one_train(self, service: Service, metric: str) -> list[Contribution]:
        """The parts of one pass's LAmax or LAE."""
        name = Text("{train}：{part}", "{train}: {part}")
        return [
            replace(part, part=name.format(train=service.train.name, part=part.part))
            for part in self.parts(service, metric)
        ]

    def parts(self, service: Service, metric: str) -> Iterator[Contribution]:
        conditions = self.conditions
        if service.exposure_level is not None:
            yield self._from_rail(Text("実測値からの予測", "From measurements"), self._moved(service, metric))
        if conditions.rolling:
            yield self._from_rail(
                ROLLING, self._line(conditions.rolling.at(service.speed), service, metric, self.rail)
            )
        if conditions.structure:
            yield self._from_slab(conditions.structure.at(service.speed), service, metric)
        if service.fan_power is not None:
            yield self._from_rail(FAN, self._line(service.fan_power, service, metric, self.rail))

    def _from_rail(self, part: Text, free_field: list[Term]) -> Contribution:
        shielding, path_difference = self.shielding
        return Contribution(
            part, [*free_field, *shielding], self.rail.distance, path_difference, self.rail.origin
        )

    def _line(
        self, power_db: float, service: Service, metric: str, place: Abeam, shape: Term | None = None
    ) -> list[Term]:
        length = service.train.length
        found = [
            Term("level", Text("パワーレベル", "Power level"), power_db),
            Term("spreading", Text("定数", "Constant"), self.conditions.constant),
            Term("distance", _SPREADING, -decibels(place.distance), sheets.SPREADING),
        ]
        if metric == "LAE" and self.track.model == "moritoh-1996":
            label = Text("通過時間 10 lg(πl/2v)", "Passing time, 10 lg(πl/2v)")
            return [*found, Term("duration", label, terms.whole_pass(length, service.speed))]
        found.append(
            shape
            or Term("length", _LENGTH, terms.finite_line(length, place.distance), sheets.finite_line(length))
        )
        return found + [Term("duration", _TIME, terms.passing_time(length, service.speed))] * (
            metric == "LAE"
        )

    def _from_slab(self, power_db: float, service: Service, metric: str) -> Contribution:
        slab = self.slab
        if self.track.model == "ishii-1980":
            shape = terms.slab_radiation(service.train.length, slab.distance, slab.drop)
            label = Text("列車長と指向性による補正", "Finite length and directivity")
            sheet = (
                sheets.slab_radiation(service.train.length, slab.drop[0]) if len(self.spots) == 1 else None
            )
            found = self._line(power_db, service, metric, slab, Term("length", label, shape, sheet))
        else:
            height = np.maximum(slab.origin[:, 2] - self.context.scene.ground(slab.origin[:, :2]), NEAREST_M)
            onset = self.context.coefficients["rail.structure-directivity"]["heights"] * height
            directivity = terms.structure_directivity(slab.horizontal, onset)
            found = self._line(power_db, service, metric, slab)
            found.append(Term("directivity", Text("指向性補正 ΔLc", "Directivity"), directivity))
        return Contribution(STRUCTURE, found, slab.distance, origin=slab.origin)

    def _moved(self, service: Service, metric: str) -> list[Term]:
        present, length = self.track.present, service.train.length
        assert present is not None
        before, after = math.hypot(present.distance, present.height), self.rail.distance
        as_measured = float(terms.finite_line(length, before))
        found = [
            Term(
                "level", Text("現況の単発騒音暴露レベル", "Measured exposure level"), service.exposure_level
            ),
            Term(
                "distance",
                Text("距離の変化", "Change of distance"),
                -decibels(after / before),
                f"-10*LOG10({{r}}/{before})",
            ),
            Term(
                "length",
                _LENGTH,
                terms.finite_line(length, after) - as_measured,
                f"{sheets.finite_line(length)}-({as_measured})",
            ),
        ]
        if present.barrier_correction:
            label = Text("現況の回折補正量を除く", "Less the barrier at the time of measuring")
            found.append(Term("present_barrier", label, -present.barrier_correction))
        return found + [Term("duration", _TIME, -terms.passing_time(length, service.speed))] * (
            metric == "LAmax"
        )

    def vibration_distance(self) -> Array:
        """From the nearest of this track and those that have no formula of their own."""
        lines = [
            track.line for track in self.tracks if track.name == self.track.name or track.vibration is None
        ]
        distance = np.min([abeam(line, self.spots.xyz).horizontal for line in lines], axis=0)
        return np.where(distance < NEAREST_M, np.nan, distance)

    def _vibration(self) -> Iterator[Contribution]:
        if formula := self.conditions.vibration:
            distance = self.vibration_distance()
            at_speed = formula.at(self.conditions.vibration_speed)
            found = [
                Term("level", Text("速度による項 a + b lg V", "Speed, a + b lg V"), at_speed),
                Term(
                    "distance",
                    Text("距離減衰 −c lg r", "Distance, -c lg r"),
                    -formula.c * np.log10(distance),
                    f"{-formula.c}*LOG10({{r}})",
                ),
            ]
            yield Contribution(VIBRATION, found, distance)
