"""Railways: LAeq by day (7-22) and night, the levels of one pass, and peak vibration."""

from typing import TYPE_CHECKING

import numpy as np

from calc.assessments.base import Assessment, Combined, Limit
from calc.decibels import Array
from calc.layouts.rail_section import GUIDELINE_DISTANCE_M, GUIDELINE_HEIGHT_M, RailSection
from calc.quantities import Quantity
from calc.rail.geometry import abeam
from calc.rail.passing import PASSING
from calc.rail.tables import profile_table, train_table
from calc.schema.receivers import Receiver
from calc.sources.track import tracks_of
from calc.standards.limits import present_limit
from calc.standards.rules import RAIL_DAY, RAIL_NIGHT, Standards
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.results import Row

PLACE_TOLERANCE_M = 0.1
RECEIVERS_BY_TRAIN = 10
LOUDEST_RULE = Text(
    "列車は 1 本ずつ通過するものとし、軌道ごとの値のうち最も大きいものを予測値とする。",
    "Trains pass one at a time, so the track with the highest level sets the result.",
)


class Rail(Assessment):
    key = "rail"
    label = Text("鉄道", "Railway")
    subject = Text("列車の走行", "Running of trains")
    procedure = (
        Text("予測断面と列車の運行条件の設定", "Set the section and the timetable"),
        Text("音源のパワーレベル又は現況の実測値の設定", "Set the power levels or the measured levels"),
        Text("距離減衰と回折減衰の計算", "Compute spreading and diffraction"),
        Text("列車ごとの最大値と単発騒音暴露レベルの算出", "Compute each train's LAmax and LAE"),
        Text("昼間・夜間の等価騒音レベルの算出", "Combine into day and night LAeq"),
    )
    vibration_procedure = (
        Text("列車速度と距離を変数とする回帰式の設定", "Set the regression on speed and distance"),
        Text("予測に用いる列車速度の設定", "Set the speed"),
        Text("最寄り軌道中心から予測地点までの距離の設定", "Find the distance from the nearest track"),
        Text("振動レベルの算出", "Compute the vibration level"),
    )

    def quantities(self, context: "Context") -> list[Quantity]:
        day, night, *vibration = self.mapped(context)
        return [day, night, Quantity("LAmax", PASSING), Quantity("LAE", PASSING), *vibration]

    def mapped(self, context: "Context") -> list[Quantity]:
        shakes = any(track.vibration for track in tracks_of(context.site))
        return [Quantity("LAeq", RAIL_DAY), Quantity("LAeq", RAIL_NIGHT), *[Quantity("Lv", PASSING)] * shakes]

    def reports(self, context: "Context", receiver: Receiver, quantity: Quantity) -> bool:
        """A cross-section's upper receivers stand over its lowest, which has the ground's vibration."""
        if quantity.metric != "Lv":
            return True
        sections = [layout for layout in context.site.layouts if isinstance(layout, RailSection)]
        return not any(
            receiver.name in each.by_height().keys() - each.by_distance().keys() for each in sections
        )

    def combine(self, context: "Context", quantity: Quantity, energies: dict[str, Array]) -> Combined | None:
        if quantity.metric not in ("LAmax", "Lv") or not energies:
            return None
        groups: dict[str, Array] = {}
        for source in context.site.sources:
            if source.name in energies:
                group = source.group or source.name
                groups[group] = np.maximum(groups.get(group, 0.0), energies[source.name])
        return Combined(np.max(list(groups.values()), axis=0), groups, energies, LOUDEST_RULE)

    def limit(self, context: "Context", receiver: Receiver, quantity: Quantity) -> Limit | None:
        standards = Standards.of(context)
        line_class = standards.choice.rail
        if line_class.startswith("shinkansen"):
            context.warn("out-of-range", Text(
                "予測式は在来鉄道のものです。新幹線の環境基準とは、上位半数の平均に代えて、最も大きい列車の最大値を比べています。",
                "The methods are for conventional lines. The Shinkansen standard is compared with the loudest train, not the louder half's mean.",
            ))  # fmt: skip
            return standards.shinkansen(int(line_class[-1])) if quantity.metric == "LAmax" else None
        if quantity.metric != "LAeq":
            return None
        assessed = receiver.name in _assessed(context)
        if line_class == "new-line":
            return standards.new_rail_line(quantity.period.key) if assessed else None
        present = present_limit(context, receiver, quantity)
        if present is None and assessed:
            context.warn("input", Text(
                "大規模改良線は現況値と比べますが、{period}の現況値がないため評価していません。",
                "A major improvement is judged against the present level, and there is none for this period: {period}.",
            ).format(period=quantity.period.label), receiver.name)  # fmt: skip
        return present

    def tables(self, context: "Context", rows: "list[Row]") -> list[Table]:
        _warn_of_verdicts(context, rows)
        site, tables = context.site, []
        assessed = [each for each in site.receivers if each.name in _assessed(context)] or site.receivers
        if assessed and (tracks := tracks_of(site)):
            tables.append(train_table(tracks, assessed[:RECEIVERS_BY_TRAIN], context))
        for section in (layout for layout in site.layouts if isinstance(layout, RailSection)):
            title = Text(
                "高さ別の等価騒音レベル（最寄り軌道中心から {m:g} m）",
                "LAeq by height, {m:g} m from the near track",
            )
            height = Text("地上高さ", "Height")
            tables.append(
                profile_table(
                    "rail-heights", title.format(m=section.distance), height, section.by_height(), rows
                )
            )
            title = Text("距離別の等価騒音レベル（地上 1.2 m）", "LAeq by distance, 1.2 m high")
            distance = Text("最寄り軌道中心からの距離", "Distance from the near track")
            tables.append(profile_table("rail-distances", title, distance, section.by_distance(), rows))
        return [table for table in tables if table.plot is None or len(table.rows) > 1]


def _assessed(context: "Context") -> set[str]:
    """The receivers at the guideline's place: 1.2 m high, and 12.5 m from the near track or on the boundary."""
    if "rail-assessed" not in context.shared:
        receivers, tracks = context.site.receivers, tracks_of(context.site)
        context.shared["rail-assessed"] = names = set[str]()
        if receivers and tracks:
            xyz = np.array([receiver.position for receiver in receivers])
            distance = np.min([abeam(track.line, xyz).horizontal for track in tracks], axis=0)
            placed = (abs(distance - GUIDELINE_DISTANCE_M) <= PLACE_TOLERANCE_M) | [
                each.role == "boundary" for each in receivers
            ]
            placed &= (
                abs(xyz[:, 2] - context.scene.ground(xyz[:, :2]) - GUIDELINE_HEIGHT_M) <= PLACE_TOLERANCE_M
            )
            names.update(receiver.name for receiver, there in zip(receivers, placed, strict=True) if there)
    return context.shared["rail-assessed"]  # type: ignore[no-any-return]


def _warn_of_verdicts(context: "Context", rows: "list[Row]") -> None:
    line_class = Standards.of(context).choice.rail
    if line_class == "new-line" and rows and not _assessed(context):
        context.warn("not-applied", Text(
            "指針の評価地点（最寄り軌道中心から 12.5 m 又は敷地境界の、地上 1.2 m）に予測地点がないため、指針値と比べていません。",
            "No receiver is at the guideline's place (12.5 m from the near track or on the boundary, 1.2 m high), so it is not applied.",
        ))  # fmt: skip
    if line_class != "major-improvement":
        return
    for row in rows:
        if row.metric == "LAeq" and row.complies and (row.level or 0) >= row.details.get("measured", np.inf):
            context.warn("input", Text(
                "整数にすると現況値と同じですが、現況より改善してはいません。指針は改良前より改善することを求めています。",
                "Rounded, the level equals the present one, but it is no better. The guideline asks for an improvement.",
            ), row.receiver)  # fmt: skip
