"""Construction traffic on an existing road: the measured level plus the computed increase."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from calc.assessments import road
from calc.decibels import decibels
from calc.errors import InputError, Problem
from calc.quantities import METRICS, Quantity
from calc.results import Row
from calc.road.formulas import LG, symbol
from calc.road.traffic import BeforeWorks, streams
from calc.road.vibration import MANUAL
from calc.sources.road import Road
from calc.tables import Cell, Column, Formula, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.schema.project import Project
    from calc.schema.site import Site

_TITLE = Text("工事用車両の上乗せによるレベル増加", "Increase caused by construction traffic")
NOISE = Formula(
    "road.construction-noise", _TITLE,
    (
        r"L_{Aeq} = L_{Aeq}^{*} + \Delta L",
        rf"\Delta L = 10 {LG} \frac{{10^{{L_{{Aeq,R}}/10}} + 10^{{L_{{Aeq,HC}}/10}}}}{{10^{{L_{{Aeq,R}}/10}}}}",
    ),
    (
        symbol("L_{Aeq}^{*}", "現況の等価騒音レベル（実測値）", "Measured at present", "dB"),
        symbol("L_{Aeq,R}", "現況の交通による等価騒音レベル（計算値）", "Computed for the present traffic", "dB"),
        symbol("L_{Aeq,HC}", "工事用車両による等価騒音レベル（計算値）", "Computed for the construction traffic", "dB"),
    ),
    "河川事業環境影響評価研究会「ダム事業に係る環境影響評価の考え方」（平成11年6月）",
)  # fmt: skip
VIBRATION = Formula(
    "road.construction-vibration", _TITLE,
    (r"L_{10} = L_{10,m} + \left( L_{10,f} - L_{10,p} \right)",),
    (
        symbol("L_{10,m}", "現況の振動レベル（実測値）", "Measured at present", "dB"),
        symbol("L_{10,p}", "現況の交通による計算値", "Computed for the present traffic", "dB"),
        symbol("L_{10,f}", "工事用車両を加えた交通による計算値", "Computed with the construction traffic", "dB"),
    ),
    MANUAL, vibration=True,
)  # fmt: skip


class ConstructionTraffic(road.RoadTraffic):
    key = "construction-traffic"
    label = Text("工事用車両", "Construction traffic")
    subject = Text("資材及び機械の運搬に用いる車両の運行", "Construction traffic")
    procedure = (
        Text(
            "道路条件・予測地点の設定と現況値の把握",
            "Set the road and the receivers, and measure the present level",
        ),
        Text("現況の交通量と工事用車両の台数の設定", "Set the present and the construction traffic"),
        Text("現況の交通によるレベルの計算", "Compute the level of the present traffic"),
        Text("工事用車両を加えた交通によるレベルの計算", "Compute it with the construction traffic"),
        Text("現況値へのレベル増加の上乗せ", "Add the increase to the measured level"),
    )
    vibration_procedure = procedure

    def problems(self, site: "Site", project: "Project") -> Iterator[Problem]:
        message = Text(
            "工事用車両の予測は現況値に増加分を加えるため、これは使えません。予測地点の「現況値」に入力してください。",
            "Construction traffic adds its increase to the measured level, so this cannot be used. Enter the receivers' present levels.",
        )
        yield from (Problem(message, (key,)) for key in ("background", "calibration") if getattr(site, key))
        for index, receiver in enumerate(site.receivers):
            if receiver.background:
                yield Problem(message, ("receivers", index, "background"))

    def quantities(self, context: "Context") -> list[Quantity]:
        """Those of the periods in which construction vehicles run."""
        hauls = []
        for index, source in enumerate(context.site.sources):
            try:
                traffic = streams(source, context) if isinstance(source, Road) else ()
                hauls += [stream for stream in traffic if stream.construction]
            except InputError as error:
                raise InputError(*(problem.under("sources", index) for problem in error.problems)) from None
        if not hauls:
            message = Text(
                "工事用車両がありません。車線又は予測断面の「工事用車両の交通量」を指定してください。",
                "There are no construction vehicles. Give a lane or a cross-section its construction traffic.",
            )
            raise InputError(Problem(message, ("assessment",)))
        return [
            each for each in super().quantities(context) if any(haul.vehicles(each.period) for haul in hauls)
        ]

    def revise(self, context: "Context", rows: list[Row]) -> list[Row]:
        receivers = {each.name: (index, each) for index, each in enumerate(context.site.receivers)}
        before = {each: BeforeWorks(each.metric, each.period) for each in context.quantities}
        combined = context.field.combined(context.receiver_spots, list(before.values()))
        revised = []
        for row in rows:
            index, receiver = receivers[row.receiver]
            quantity = next(
                each
                for each in context.quantities
                if (each.metric, each.period.key) == (row.metric, row.period)
                and self.reports(context, receiver, each)
            )
            revised.append(_raised(context, row, quantity, float(combined[before[quantity]].total[index])))
        return revised

    def tables(self, context: "Context", rows: list[Row]) -> list[Table]:
        if context.site.grids or context.site.section_grids:
            message = Text(
                "分布図は工事用車両を加えた交通の計算値であり、現況値には合わせていません。",
                "The maps show the computed level with the construction traffic. They are not tied to the measured level.",
            )
            context.warn("not-applied", message)
        metrics = dict.fromkeys(quantity.metric for quantity in context.quantities)
        return [
            *(_increase_table(context, metric, rows) for metric in metrics),
            *super().tables(context, rows),
        ]


def _raised(context: "Context", row: Row, quantity: Quantity, present_energy: float) -> Row:
    """The row as measured plus increase. Its breakdown moves with it, and so still adds up."""
    measured, vibration = row.details.get("measured"), METRICS[row.metric].vibration
    if row.level is None:
        return row
    if present_energy <= 0:
        if measured is None:
            return replace(row, details={"future": row.level})
        message = Text(
            "予測地点「{name}」の{quantity}は、現況の交通量が 0 のため増加分を求められません。道路交通の予測とし、現況値を暗騒音・暗振動として合成してください。",
            'At "{name}", {quantity} has no present traffic to increase. Assess it as road traffic, with the measured level as the background.',
        )
        raise InputError(Problem(message.format(name=row.receiver, quantity=quantity.label), ("assessment",)))
    present = float(decibels(present_energy))
    details = row.details | {"present": present, "future": row.level, "increase": row.level - present}
    if measured is None:
        message = Text(
            "{quantity}の現況値がないため、工事用車両を加えた交通の計算値を予測値としました。",
            "{quantity} was not measured, so the computed level with the construction traffic stands as the prediction.",
        )
        context.warn("filled-gap", message.format(quantity=quantity.label), row.receiver)
        return replace(row, details=details)
    context.use(VIBRATION if vibration else NOISE)
    if vibration and measured < (floor := context.coefficients["road-vibration.floor"]["level"]):
        message = Text(
            "{quantity}の現況値は {floor:g} dB 未満のため、{floor:g} dB としました。",
            "{quantity} was measured below {floor:g} dB, and counts as {floor:g}.",
        )
        context.warn("filled-gap", message.format(quantity=quantity.label, floor=floor), row.receiver)
        measured = details["measured"] = floor
    shift = measured - present
    return replace(
        row,
        level=row.level + shift,
        groups={name: level + shift for name, level in row.groups.items()},
        sources={name: level + shift for name, level in row.sources.items()},
        details=details,
    )


def _increase_table(context: "Context", metric: str, rows: list[Row]) -> Table:
    computed = Text("計算値", "Computed")
    columns = [
        Column(Text("予測地点", "Receiver"), merge=True),
        Column(Text("時間区分", "Period")),
        Column(Text("現況値（実測）", "Measured"), "dB", 1),
        Column(Text("現況", "Present"), "dB", 1, computed),
        Column(Text("工事中", "During the works"), "dB", 1, computed),
        Column(Text("増加分", "Increase"), "dB", 1),
        Column(Text("予測値", "Predicted"), "dB", 1),
        Column(Text("基準値", "Limit"), "dB"),
        Column(Text("評価", "Verdict")),
    ]
    periods = {each.period.key: each.period.label for each in context.quantities if each.metric == metric}
    cells: list[list[Cell]] = [
        [row.receiver, periods[row.period], *map(row.details.get, ("measured", "present", "future", "increase")),
         row.level, row.limit, row.complies]
        for row in rows
        if row.metric == metric
    ]  # fmt: skip
    title = Text("工事用車両の運行による{metric}の増加", "{metric}: increase caused by construction traffic")
    return Table(
        f"construction-traffic-{metric}", title.format(metric=METRICS[metric].label), columns, cells,
        vibration=METRICS[metric].vibration,
    ).without_empty_columns()  # fmt: skip
