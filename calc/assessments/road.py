"""Road traffic: LAeq or the median against the environmental standard, and L10 against the request limit."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from calc.assessments.base import Assessment, Limit
from calc.errors import Problem
from calc.layouts.road import RoadSection
from calc.quantities import DAY, NIGHT, Period, Quantity
from calc.results import Row
from calc.road import results
from calc.road.options import RoadOptions
from calc.road.section.profile import NEAR_SPACE
from calc.schema.receivers import Receiver
from calc.standards.rules import Standards
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.schema.project import Project
    from calc.schema.site import Site

VIBRATION = "Lv10"


class RoadTraffic(Assessment):
    key = "road"
    label = Text("道路交通", "Road traffic")
    subject = Text("自動車の走行", "Road traffic")
    metric: ClassVar[str] = "LAeq"
    procedure: ClassVar[tuple[Text, ...]] = (
        Text("道路構造・沿道条件・予測地点の設定", "Set the road, its surroundings and the receivers"),
        Text("車線位置・交通量・走行速度の設定", "Set the lanes, their traffic and speeds"),
        Text("車種別のパワーレベルの設定", "Set the sound power of each class"),
        Text("伝搬計算（ユニットパターンの計算）", "Compute the propagation (unit pattern)"),
        Text("単発騒音暴露レベルの計算", "Integrate it to the exposure level"),
        Text("車線別・車種別の等価騒音レベルの合成", "Add the lanes and classes into LAeq"),
    )
    vibration_procedure: ClassVar[tuple[Text, ...]] = (
        Text("道路構造・路面・地盤の条件の設定", "Set the structure, the surface and the ground"),
        Text(
            "交通量・走行速度の設定と等価交通量の計算",
            "Set the traffic and speeds, and compute the equivalent traffic",
        ),
        Text("予測基準点の振動レベルの計算", "Compute the level at the reference point"),
        Text("距離減衰の計算", "Compute the decay with distance"),
        Text("時間区分ごとの平均", "Average over each period"),
    )

    def periods(self, context: "Context") -> list[Period]:
        return [DAY, NIGHT]

    def quantities(self, context: "Context") -> list[Quantity]:
        """The time bands for vibration can differ from zone to zone."""
        found = [Quantity(self.metric, period) for period in self.periods(context)]
        if any(road.vibration for road in results.roads_of(context)):
            zones = sorted({receiver.vibration_zone or 0 for receiver in context.site.receivers} or {0})
            found += [quantity for zone in zones for quantity in _vibration_in(context, zone)]
        return list(dict.fromkeys(found))

    def mapped(self, context: "Context") -> list[Quantity]:
        """Of two bands with one name, the first."""
        found: dict[tuple[str, str], Quantity] = {}
        for quantity in context.quantities:
            found.setdefault((quantity.metric, quantity.period.key), quantity)
        return list(found.values())

    def reports(self, context: "Context", receiver: Receiver, quantity: Quantity) -> bool:
        if quantity.metric != VIBRATION:
            return True
        return _lowest_of_its_stack(context, receiver) and quantity in _vibration_in(
            context, receiver.vibration_zone
        )

    def limit(self, context: "Context", receiver: Receiver, quantity: Quantity) -> Limit | None:
        standards, options = Standards.of(context), context.site.road or RoadOptions()
        if quantity.metric == VIBRATION:
            return standards.road_vibration(receiver.vibration_zone, quantity.period.key)
        road = results.nearest_road(context, *receiver.position[:2])[0]
        lanes = options.lane_count or (road.lane_count if road else 0)
        if quantity.metric == "LA50":
            return standards.environmental_1971(
                receiver.area_type, lanes if receiver.roadside else 0, quantity.period.key
            )
        rule = standards.request if options.standard == "request" else standards.environmental
        return rule(receiver.area_type, receiver.roadside, lanes, quantity.period.key)

    def tables(self, context: "Context", rows: list[Row]) -> list[Table]:
        options, found = context.site.road or RoadOptions(), []
        if self.metric == "LAeq":
            results.warn_of_reach(context)
        sections = [layout for layout in context.entered.layouts if isinstance(layout, RoadSection)]
        if sections and context.coefficients.entry(NEAR_SPACE).status == "overridden":
            message = Text(
                "予測断面の予測地点は、上書きした値ではなく告示の幅で近接空間と背後地に分けています。",
                "A cross-section's receivers are classed by the legal width of the near space, not the overriding one.",
            )
            context.warn("not-applied", message)
        fans = [(section.name, section.decay_lines()) for section in sections]
        fans += [(line.name, [line]) for line in options.decay_lines]
        for metric in dict.fromkeys(quantity.metric for quantity in context.quantities):
            quantities = [quantity for quantity in self.mapped(context) if quantity.metric == metric]
            found += results.decay_tables(context, fans, quantities)
            if options.hourly:
                names = {row.receiver for row in rows if row.metric == metric}
                receivers = [receiver for receiver in context.site.receivers if receiver.name in names]
                found += results.hourly_tables(context, metric, receivers)
        if options.wind_speed:
            found.append(results.wind_table(context, options.wind_speed, rows))
        return found


class RoadMedian(RoadTraffic):
    key = "road-l50"
    label = Text("道路交通（中央値・1975 年式）", "Road traffic (median, 1975)")
    metric = "LA50"
    procedure = (
        *RoadTraffic.procedure[:2],
        Text("平均パワーレベルと車頭間隔の計算", "Compute the mean sound power and the headway"),
        Text("回折と地表面性状による補正値の計算", "Compute the corrections for diffraction and ground"),
        Text("時間別の中央値の計算", "Compute the median of each hour"),
        Text("時間区分ごとの平均", "Average over each period"),
    )

    def periods(self, context: "Context") -> list[Period]:
        return Standards.of(context).noise_periods()

    def problems(self, site: "Site", project: "Project") -> Iterator[Problem]:
        message = Text("中央値の予測には使えません。", "Cannot be used for the median.")
        options = site.road or RoadOptions()
        if options.wind_speed:
            yield Problem(message, ("road", "wind_speed"))
        if options.standard == "request":
            yield Problem(message, ("road", "standard"))


def _vibration_in(context: "Context", zone: int | None) -> list[Quantity]:
    return [
        Quantity(VIBRATION, period) for period in Standards.of(context).vibration_periods(zone, road=True)
    ]


def _lowest_of_its_stack(context: "Context", receiver: Receiver) -> bool:
    """The ground vibrates alike under receivers that stand one above another."""
    if "road-stacks" not in context.shared:
        downward = sorted(context.site.receivers, key=lambda each: -each.position[2])
        context.shared["road-stacks"] = {each.position[:2]: each.position[2] for each in downward}
    return bool(receiver.position[2] == context.shared["road-stacks"][receiver.position[:2]])
