"""Further results of a road site: hourly levels, decay with distance, and the spread that wind causes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from calc.decibels import decibels
from calc.quantities import METRICS, Period, Quantity
from calc.results import Row
from calc.road.formulas import CITATIONS, LG, symbol
from calc.road.options import DecayLine
from calc.schema.receivers import Receiver
from calc.sources.road import Road
from calc.tables import Cell, Column, Formula, Plot, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

RECEIVERS_A_TABLE = 8
ALIKE_DB = 0.03
FARTHEST_M = 200
HIGHEST_M = 12
COMPUTED_ALONE = Text(
    "予測式による計算値であり、暗騒音・暗振動の合成や実測値による補正は含まない。",
    "As computed, with no background level and no correction to a measurement.",
)


def roads_of(context: "Context") -> list[Road]:
    return [source for source in context.site.sources if isinstance(source, Road)]


def nearest_road(context: "Context", x: float, y: float) -> tuple[Road | None, float]:
    """The road nearest in plan, and the distance to its lane."""
    if "road-plans" not in context.shared:
        context.shared["road-plans"] = [(road, road.plan()) for road in roads_of(context)]
    found = [(road, plan.distance(shapely.Point(x, y))) for road, plan in context.shared["road-plans"]]
    return min(found, key=lambda pair: pair[1], default=(None, 0.0))


def _level(energy: float) -> float | None:
    return float(decibels(energy)) if 0 < energy < math.inf else None


def _notes(context: "Context") -> list[Text]:
    site = context.site
    revised = site.calibration or site.assessment == "construction-traffic"
    return [COMPUTED_ALONE] * bool(
        revised or site.background or any(each.background for each in site.receivers)
    )


def hourly_tables(context: "Context", metric: str, receivers: Sequence[Receiver]) -> list[Table]:
    hours = [Quantity(metric, Period.hour(hour)) for hour in range(24)]
    spots = context.scene.spots([each.position for each in receivers], [each.name for each in receivers])
    combined = context.field.combined(spots, hours) if receivers else {}
    tables = []
    for number, first in enumerate(range(0, len(receivers), RECEIVERS_A_TABLE), 1):
        chosen = slice(first, first + RECEIVERS_A_TABLE)
        columns = [
            Column(Text("時間帯", "Hour"), "時台"),
            *(Column(Text.of(each.name), "dB", 1) for each in receivers[chosen]),
        ]
        rows: list[list[Cell]] = [
            [hour, *map(_level, combined[quantity].total[chosen])] for hour, quantity in enumerate(hours)
        ]
        title = Text("時間別の{metric}", "{metric} by hour").format(metric=METRICS[metric].label)
        tables.append(Table(
            f"road-hourly-{metric}-{number}", title, columns, rows, notes=_notes(context),
            plot=Plot(0, tuple(range(1, len(columns)))), vibration=METRICS[metric].vibration,
        ))  # fmt: skip
    return tables


def decay_tables(
    context: "Context", fans: list[tuple[str, list[DecayLine]]], quantities: list[Quantity]
) -> list[Table]:
    """A table for each line. Where the two lines of a section give the same levels, one table has its name."""
    metric, tables = METRICS[quantities[0].metric], list[tuple[str, Table]]()
    for name, lines in fans:
        own = [(line.name, _decay_table(context, line, quantities)) for line in lines]
        levels = np.array([table.rows for _, table in own], dtype=float)
        alike = len(own) == 2 and np.allclose(levels[0], levels[1], rtol=0, atol=ALIKE_DB, equal_nan=True)
        tables += [(f"{name} 両側", own[0][1])] if alike else own
    title = Text("{metric}の距離減衰：{name}", "{metric} by distance: {name}")
    return [
        replace(
            table, key=f"road-decay-{metric.key}-{number}", title=title.format(metric=metric.label, name=name)
        )
        for number, (name, table) in enumerate(tables, 1)
    ]


def _decay_table(context: "Context", line: DecayLine, quantities: list[Quantity]) -> Table:
    """Vibration is given on the ground only."""
    vibration = METRICS[quantities[0].metric].vibration
    stations, heights = np.array(line.stations()), line.heights[:1] if vibration else line.heights
    ground = context.scene.ground(stations[:, 1:])
    points = np.concatenate([np.column_stack([stations[:, 1:], ground + height]) for height in heights])
    combined, indoors = context.levels_at(points, quantities), context.scene.building_around(points) >= 0
    columns, series = [Column(Text("道路敷地境界からの距離", "Distance from the boundary"), "m")], []
    for quantity in quantities:
        series += list(np.where(indoors, 0.0, combined[quantity].total).reshape(len(heights), -1))
        period = quantity.period.label
        columns += [
            Column(period, "dB", 1) if vibration else Column(Text.of(f"{height:g} m"), "dB", 1, period)
            for height in heights
        ]
    rows: list[list[Cell]] = [
        [float(distance), *map(_level, energies)]
        for distance, *energies in zip(stations[:, 0], *series, strict=True)
    ]
    notes = (
        []
        if vibration
        else [Text("見出しの数値は地上高さである。", "The headings give heights above the ground.")]
    )
    return Table(
        "road-decay", Text.of(line.name), columns, rows,
        notes=notes + _notes(context), plot=Plot(0, tuple(range(1, len(columns)))), vibration=vibration,
    )  # fmt: skip


def wind_table(context: "Context", wind_ms: float, rows: list[Row]) -> Table:
    values = context.coefficients["road.wind"]
    context.use(_wind_formula(values["slope"], values["distance"]))
    positions = {receiver.name: receiver.position for receiver in context.site.receivers}
    periods = {each.period.key: each.period.label for each in context.quantities if each.metric == "LAeq"}
    columns = [
        Column(Text("予測地点", "Receiver"), merge=True),
        Column(Text("車線からの距離", "Distance from the lane"), "m", 1),
        Column(Text("時間区分", "Period")),
        *(
            Column(label, "dB", 1)
            for label in (Text("逆風", "Upwind"), Text("無風", "Calm"), Text("順風", "Downwind"))
        ),
    ]
    cells: list[list[Cell]] = []
    for row in rows:
        if row.metric == "LAeq" and row.level is not None:
            distance = nearest_road(context, *positions[row.receiver][:2])[1]
            spread = values["slope"] * math.log10(max(distance / values["distance"], 1)) * wind_ms
            cells.append(
                [
                    row.receiver,
                    distance,
                    periods[row.period],
                    row.level - spread,
                    row.level,
                    row.level + spread,
                ]
            )
    title = Text(
        "風（{speed:g} m/s）による等価騒音レベルの変化の幅", "Spread of LAeq in a wind of {speed:g} m/s"
    )
    note = Text("基準との比較には無風の値を用いた。", "The calm value is the one compared with the limit.")
    return Table("road-wind", title.format(speed=wind_ms), columns, cells, notes=[note])


def _wind_formula(slope: float, distance_m: float) -> Formula:
    return Formula(
        "road.wind", Text("風の影響による変化の幅", "Spread caused by wind"),
        (rf"\Delta L_{{m}} = \pm {slope:g} \, U {LG} \frac{{l}}{{{distance_m:g}}} \qquad \left( l > {distance_m:g} \right)",),
        (symbol("U", "風速の道路に直角な成分", "Wind speed across the road", "m/s"),
         symbol("l", "最も近い車線からの水平距離", "Horizontal distance from the nearest lane", "m")),
        CITATIONS[2023],
    )  # fmt: skip


def warn_of_reach(context: "Context") -> None:
    """Receivers and maps beyond the distance and height to which the ASJ models are verified."""
    site, ground = context.site, context.scene.ground
    places = [(each.name, np.array([each.position]), False) for each in site.receivers]
    for grid in site.grids:
        corners = np.array(grid.bounds)[[[0, 1], [2, 1], [2, 3], [0, 3]]]
        places.append((grid.name, np.column_stack([corners, ground(corners) + grid.height]), True))
    places += [
        (each.name, np.array([(*end, each.top) for end in each.line]), True) for each in site.section_grids
    ]
    for name, points, is_map in places:
        distance = max(nearest_road(context, x, y)[1] for x, y, _ in points)
        height = float((points[:, 2] - ground(points)).max())
        subject = Text("分布図の一部が、", "Part of the map is ") if is_map else Text("", "It is ")
        if distance > FARTHEST_M + 1e-6:
            message = Text(
                "道路から {distance:.0f} m 離れており、予測式が検証されている範囲（{most} m まで）の外です。",
                "{distance:.0f} m from the road, beyond the {most} m to which the model is verified.",
            )
            context.warn("out-of-range", subject + message.format(distance=distance, most=FARTHEST_M), name)
        if height > HIGHEST_M + 1e-6:
            message = Text(
                "地上 {height:.1f} m にあり、予測式が検証されている範囲（高さ {most} m まで）の外です。",
                "{height:.1f} m above the ground, beyond the {most} m to which the model is verified.",
            )
            context.warn("out-of-range", subject + message.format(height=height, most=HIGHEST_M), name)
