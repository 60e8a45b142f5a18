"""The tables that every assessment has: its conditions, and measured against predicted."""

from dataclasses import replace

from calc.engine.context import Context
from calc.quantities import METRICS, Quantity
from calc.results import Row
from calc.schema.receivers import Receiver
from calc.sources.base import Source
from calc.tables import Cell, Column, Table
from calc.text import Text

MOST_BUILDINGS_LISTED = 30


def site_tables(context: Context, rows: list[tuple[Receiver, Quantity, Row]]) -> list[Table]:
    kinds: dict[type[Source], list[Source]] = {}
    for source in context.site.sources:
        kinds.setdefault(type(source), []).append(source)
    tables = [table for kind, sources in kinds.items() for table in kind.condition_tables(sources, context)]
    tables += [_adjustments(context), _barriers(context), _buildings(context)]
    tables += context.site.method.tables(context, [row for _, _, row in rows])
    for vibration in (False, True):
        chosen = [entry for entry in rows if METRICS[entry[1].metric].vibration == vibration]
        tables += [
            replace(table, vibration=vibration)
            for table in (_with_background(chosen), _against_measured(chosen))
        ]
    return [
        replace(table, site=context.site.name, scenario=context.scenario)
        for table in (*tables, *context.tables)
        if table.rows
    ]


def _adjustments(context: Context) -> Table:
    columns = [
        Column(Text("発生源", "Source")),
        Column(Text("補正量", "Adjustment"), "dB"),
        Column(Text("備考", "Remark")),
    ]
    rows: list[list[Cell]] = [
        [source.name, source.adjustment, source.remark]
        for source in context.site.sources
        if source.adjustment
    ]
    title = Text("発生源に加えた補正量", "Adjustments to sources")
    return Table("adjustments", title, columns, rows, "conditions").without_empty_columns()


def _barriers(context: Context) -> Table:
    columns = [
        Column(Text("名称", "Name")),
        Column(Text("延長", "Length"), "m", 1),
        Column(Text("天端の標高", "Top elevation"), "m"),
        Column(Text("高さ", "Height"), "m"),
        Column(Text("透過損失", "Transmission loss"), "dB"),
        Column(Text("備考", "Remarks")),
    ]
    edges, rows = context.scene.world.edges, list[list[Cell]]()
    for owner, barrier in enumerate(context.site.barriers, context.scene.first_barrier):
        own = edges[edges["owner"] == owner]
        own = own[: len(own) // 2] if barrier.overhang else own
        remarks = {
            Text("吸音性", "Absorptive"): barrier.absorptive,
            Text("低層", "Low"): barrier.low,
            Text(f"張り出し {(offset := abs(barrier.overhang.offset) if barrier.overhang else 0):g} m", f"Overhang {offset:g} m"): offset,
            Text(f"先端改良 {barrier.top_correction:g} dB", f"Modified top {barrier.top_correction:g} dB"): barrier.top_correction,
            Text("指定した予測地点にのみ効果を見込む", "Shields the named receivers only"): barrier.shields,
        }  # fmt: skip
        said = [text for text, holds in remarks.items() if holds]
        rows.append([
            barrier.name, float(own["length"].sum()), _span([point[2] for point in barrier.top]),
            _span([*own["base_start"], *own["base_end"]]), barrier.transmission_loss,
            Text("、".join(text.ja for text in said), "; ".join(text.en for text in said)) if said else None,
        ])  # fmt: skip
    return Table(
        "barriers", Text("遮音壁等の条件", "Barriers"), columns, rows, "conditions"
    ).without_empty_columns()


def _span(values: list[float]) -> Text:
    low, high = f"{min(values) + 0.0:.1f}", f"{max(values) + 0.0:.1f}"
    return Text.of(low) if low == high else Text(f"{low}～{high}", f"{low} to {high}")


def _buildings(context: Context) -> Table:
    buildings = context.site.buildings
    rows: list[list[Cell]]
    if len(buildings) > MOST_BUILDINGS_LISTED:
        columns = [Column(Text("棟数", "Buildings"), "棟"), Column(Text("高さ", "Height"), "m")]
        rows = [[len(buildings), _span([building.height for building in buildings])]]
    else:
        columns = [
            Column(Text("名称", "Name")),
            Column(Text("建築面積", "Footprint"), "m²", 0),
            Column(Text("高さ", "Height"), "m", 1),
        ]
        rows = [[building.name, float(building.polygon().area), building.height] for building in buildings]
    return Table("buildings", Text("遮蔽を考慮した建物", "Buildings"), columns, rows, "conditions")


def _by_receiver(key: str, title: Text, labels: list[Text], rows: list[list[Cell]]) -> Table:
    columns = [Column(Text("予測地点", "Receiver"), merge=True), Column(Text("評価量", "Quantity"))]
    return Table(key, title, columns + [Column(label, "dB", 1) for label in labels], rows)


def _with_background(rows: list[tuple[Receiver, Quantity, Row]]) -> Table:
    return _by_receiver(
        "background",
        Text("寄与レベルと暗騒音・暗振動の合成", "Contribution and background"),
        [
            Text("寄与レベル", "Contribution"),
            Text("暗騒音・暗振動", "Background"),
            Text("合成値", "Combined"),
        ],
        [
            [row.receiver, quantity.label, row.details.get("predicted"), row.details["background"], row.level]
            for _, quantity, row in rows
            if "background" in row.details
        ],
    )


def _against_measured(rows: list[tuple[Receiver, Quantity, Row]]) -> Table:
    return _by_receiver(
        "measured",
        Text("現況値と予測値の比較", "Measured against predicted"),
        [
            Text("現況値（実測）", "Measured"),
            Text("予測値", "Predicted"),
            Text("予測値－現況値", "Difference"),
        ],
        [
            [
                row.receiver,
                quantity.label,
                row.details["measured"],
                row.level,
                row.level - row.details["measured"],
            ]
            for _, quantity, row in rows
            if "measured" in row.details and row.level is not None and "increase" not in row.details
        ],
    )
