"""Factories and other fixed plant: the regulation limits at the boundary, and LAeq at dwellings."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from calc.assessments.base import Assessment, Limit
from calc.assessments.road import RoadTraffic
from calc.decibels import Array
from calc.factory import formulas
from calc.quantities import DAY, NIGHT, Quantity
from calc.schema.receivers import Receiver
from calc.sources.machine import Machine
from calc.sources.road import Road
from calc.sources.vibration import VibrationSource
from calc.standards.band_tables import band_tables
from calc.standards.boundary import BoundaryPeak, boundary_points, final_level, peak_tables
from calc.standards.rules import Standards
from calc.standards.schema import PERIODS
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.results import Row

EQUIVALENT = [Quantity("LAeq", DAY), Quantity("LAeq", NIGHT)]


class Factory(Assessment):
    key = "factory"
    label = Text("工場・事業場", "Factory or other plant")
    subject = Text("施設の稼働", "Operation of the plant")
    procedure = (
        Text("機器の種類、配置及び稼働時間の設定", "Set the plant, its places and its hours"),
        Text(
            "音源のパワーレベルと建物の遮音条件の設定", "Set the power levels and the buildings' insulation"
        ),
        Text("予測地点の設定", "Set the receivers"),
        Text("発生源から予測地点までの伝搬計算", "Compute the propagation to the receivers"),
        Text("時間区分ごとの合成", "Add the sources in each period"),
    )
    vibration_procedure = (
        Text("機器の種類、配置及び稼働時間の設定", "Set the plant, its places and its hours"),
        Text("基準点振動レベルと地盤の設定", "Set the levels at the reference points, and the ground"),
        Text("機器ごとの距離減衰の計算", "Compute each one's decay with distance"),
        Text("時間区分ごとの合成", "Add the sources in each period"),
    )

    def quantities(self, context: "Context") -> list[Quantity]:
        """A period can come twice, where its hours differ between the receivers' zones."""
        site = context.site
        wanted = [quantity for receiver in site.receivers for quantity in _wanted_at(context, receiver)]
        wanted += self.mapped(context) if site.grids or site.section_grids or not wanted else []
        wanted += _regulated(context, _strictest(context)) if site.boundary else []
        metrics, periods = ["LA5", "LAeq", "Lv"], list(PERIODS)
        return sorted(
            dict.fromkeys(wanted),
            key=lambda each: (metrics.index(each.metric), periods.index(each.period.key)),
        )

    def mapped(self, context: "Context") -> list[Quantity]:
        return [
            each for each in _regulated(context, _strictest(context)) if each.period.key in ("day", "night")
        ]

    def reports(self, context: "Context", receiver: Receiver, quantity: Quantity) -> bool:
        return quantity in _wanted_at(context, receiver)

    def limit(self, context: "Context", receiver: Receiver, quantity: Quantity) -> Limit | None:
        if quantity.metric == "LAeq":
            if receiver.roadside == "facing" and not any(
                isinstance(each, Road) for each in context.site.sources
            ):
                context.warn("filled-gap", Text(
                    "面する道路がなく車線数が分からないため、一般地域の環境基準と比べています。",
                    "The site has no road to give the number of lanes, so the general-area standard is used.",
                ), receiver.name)  # fmt: skip
            return RoadTraffic().limit(context, receiver, quantity)
        if receiver.role != "boundary":
            return None
        noise = quantity.metric == "LA5"
        zone = receiver.noise_zone if noise else receiver.vibration_zone
        if zone is None and not receiver.limits:
            context.warn("not-applied", Text(
                "{law}の区域が入力されていないため、規制基準と比べていません。", "It has no zone under the {law}, so no limit is applied."
            ).format(law=Text("騒音規制法", "Noise Regulation Act") if noise else Text("振動規制法", "Vibration Regulation Act")), receiver.name)  # fmt: skip
        return Standards.of(context).factory(
            "noise" if noise else "vibration", zone, quantity.period.key, receiver.near_school
        )

    def tables(self, context: "Context", rows: "list[Row]") -> list[Table]:
        context.use(formulas.PERIODS)
        if any(quantity.metric == "LA5" for quantity in context.quantities):
            for road in (source for source in context.site.sources if isinstance(source, Road)):
                context.warn("not-applied", Text(
                    "道路交通騒音は等価騒音レベルにだけ含め、規制基準と比べる値には含めていません。",
                    "Road traffic counts in LAeq only, not in the level that meets the regulation limit.",
                ), road.name)  # fmt: skip
        standards, receivers = Standards.of(context), list(_on_boundary(context))
        noise = {zone: standards.noise_periods(zone) for each in receivers if (zone := each.noise_zone)}
        tables = list(band_tables(noise, vibration=False))
        if _shakes(context):
            shaking = {
                zone: standards.vibration_periods(zone) for each in receivers if (zone := each.vibration_zone)
            }
            tables += band_tables(shaking, vibration=True)
        return tables + (peak_tables(context, self._peaks(context), rows) if context.site.boundary else [])

    def _peaks(self, context: "Context") -> list[BoundaryPeak]:
        """The boundary has no zones of its own: each point takes those of the nearest boundary receiver.

        Each set of zones gets its own peak, since a quieter stretch may have a stricter limit.
        """
        judges = list(_on_boundary(context))
        zoned = {_zoning(receiver): receiver for receiver in judges}
        cases = [(judge, quantity) for judge in zoned.values() for quantity in _wanted_at(context, judge)]
        unjudged = [] if judges else _regulated(context, (None, None))
        quantities = list(dict.fromkeys([*(quantity for _, quantity in cases), *unjudged]))

        def energies(points: Array) -> list[Array]:
            totals = {
                key: np.nan_to_num(each.total) for key, each in context.levels_at(points, quantities).items()
            }
            zonings = [
                _zoning(min(judges, key=lambda judge: math.dist(judge.position[:2], xy)))
                for xy in points[:, :2]
                if judges
            ]
            own = [
                totals[quantity] * [each == _zoning(judge) for each in zonings] for judge, quantity in cases
            ]
            return own + [totals[quantity] for quantity in unjudged]

        points = boundary_points(context, energies)[1]
        limits = [(quantity, self.limit(context, judge, quantity)) for judge, quantity in cases]
        return [
            BoundaryPeak(
                quantity, points[np.argmax(found)], final_level(context, quantity, found.max()), limit
            )
            for (quantity, limit), found in zip(
                [*limits, *((each, None) for each in unjudged)], energies(points), strict=True
            )
            if found.any()
        ]


def _zoning(receiver: Receiver) -> tuple[int | None, int | None, bool]:
    return receiver.noise_zone, receiver.vibration_zone, receiver.near_school


def _on_boundary(context: "Context") -> Iterable[Receiver]:
    return (receiver for receiver in context.site.receivers if receiver.role == "boundary")


def _strictest(context: "Context") -> tuple[int | None, int | None]:
    """The lowest noise zone and vibration zone on the boundary. Maps follow their time bands."""
    noise, vibration = (
        min((zone for each in _on_boundary(context) if (zone := getattr(each, key))), default=None)
        for key in ("noise_zone", "vibration_zone")
    )
    return noise, vibration


def _shakes(context: "Context") -> bool:
    return any(
        isinstance(source, VibrationSource) or (isinstance(source, Machine) and source.rating(context).decay)
        for source in context.site.sources
    )


def _regulated(
    context: "Context", zones: tuple[int | None, int | None], noise: bool = True
) -> list[Quantity]:
    key = ("factory-quantities", zones, noise)
    if key not in context.shared:
        standards = Standards.of(context)
        context.shared[key] = [
            *(Quantity("LA5", period) for period in (standards.noise_periods(zones[0]) if noise else [])),
            *(
                Quantity("Lv", period)
                for period in (standards.vibration_periods(zones[1]) if _shakes(context) else [])
            ),
        ]
    return context.shared[key]  # type: ignore[no-any-return]


def _wanted_at(context: "Context", receiver: Receiver) -> list[Quantity]:
    if "factory-zones" not in context.shared:
        context.shared["factory-zones"] = _strictest(context)
    noise_zone, vibration_zone = context.shared["factory-zones"]
    zones = (receiver.noise_zone or noise_zone, receiver.vibration_zone or vibration_zone)
    if receiver.role == "boundary":
        return _regulated(context, zones)
    return EQUIVALENT + _regulated(context, zones, noise=False)
