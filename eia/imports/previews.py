"""What was read, as tables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from calc.readers.reading import Reading
from calc.readers.tables import shape_of
from calc.schema.ground import SURFACES
from calc.schema.traffic import VEHICLE_CLASSES
from calc.sources.fresnel import OCTAVES_HZ
from calc.surveys.metrics import SURVEY_METRICS
from calc.surveys.periods import PERIOD_LABELS
from calc.surveys.schema import Survey
from calc.surveys.tables import hours_table
from calc.tables import Cell, Column, Table
from calc.text import Text

Data = dict[str, Any]
SHOWN_ROWS = 200
_SHOWN_COUNTS = 8
_POSITIONS = {"x": 0, "y": 1, "z": 2, "start": 0, "end": -1, "0": 0} | {
    str(hz): n for n, hz in enumerate(OCTAVES_HZ)
}
_NAME = ("name", Column(Text("名称", "Name")))
_FEATURE_COLUMNS = {
    "buildings": [
        _NAME,
        ("height", Column(Text("高さ", "Height"), "m")),
        ("floors", Column(Text("階数", "Floors"))),
        ("dwellings", Column(Text("住戸数", "Dwellings"))),
    ],
    "zones": [
        _NAME,
        ("area_type", Column(Text("地域の類型", "Area type"))),
        ("noise_zone", Column(Text("騒音規制法の区域", "Noise zone"))),
        ("vibration_zone", Column(Text("振動規制法の区域", "Vibration zone"))),
    ],
    "ground": [_NAME, ("surface", Column(Text("地表面の種類", "Surface")))],
    "roads": [
        _NAME,
        ("lanes.0.speed.small", Column(Text("走行速度", "Speed"), "km/h")),
        ("lanes.0.traffic", Column(Text("交通量", "Traffic"))),
    ],
}


def tables(kind: str, reading: Reading) -> list[Table]:
    data = reading.data
    if not any(data.values()) or kind == "terrain":
        return []
    if kind == "traffic":
        return [_traffic(data["traffic_counts"])]
    if kind == "levels":
        return [_summary(data), _hours(data)]
    items = next(iter(data.values()))
    if kind == "timetables":
        items = [{"track": each["track"], **train} for each in items for train in each["trains"]]
    columns = list(_FEATURE_COLUMNS.get(kind) or _columns(kind))
    choices = (
        {"surface": SURFACES}
        if kind in _FEATURE_COLUMNS
        else {key: spec.choices for key, spec in shape_of(kind).specs.items()}
    )
    rows = [
        [_cell(_at(item, key), choices.get(key, {})) for key, _ in columns] for item in items[:SHOWN_ROWS]
    ]
    table = Table(
        "read",
        _title(len(items)),
        [column for _, column in columns],
        rows,
        notes=_more(len(items), SHOWN_ROWS),
    )
    return [table.without_empty_columns()]


def _title(count: int) -> Text:
    return Text(f"読み込んだ内容（{count:,} 件）", f"What was read ({count:,})")


def _more(count: int, shown: int) -> list[Text]:
    return (
        [Text(f"最初の {shown} 件を表示しています。", f"The first {shown} are shown.")]
        if count > shown
        else []
    )


def _columns(kind: str) -> Iterator[tuple[str, Column]]:
    if kind == "timetables":
        yield "track", Column(Text("線路", "Track"), merge=True)
    for key, spec in shape_of(kind).specs.items():
        yield key, Column(spec.label, spec.unit)
    if kind == "surveys":
        for period in ("day", "night"):
            yield (
                f"levels.{period}.level",
                Column(Text("測定値 ", "Measured, ") + PERIOD_LABELS[period], "dB"),
            )


def _at(value: Any, key: str) -> Any:
    """The value that a column's dotted key leads to in an object of the project file."""
    for step in key.split("."):
        if isinstance(value, dict):
            value = value.get(step)
        elif isinstance(value, list) and step in _POSITIONS:
            value = value[_POSITIONS[step]]
        elif isinstance(value, list):
            value = next((each for each in value if each.get("period") == step), None)
    return value


def _cell(value: Any, choices: Any) -> Cell:
    if isinstance(value, bool):
        return Text("該当", "Yes") if value else Text("非該当", "No")
    if isinstance(value, list):
        return ", ".join(f"{span['start']}～{span['end']}" for span in value)
    return choices.get(value, value)  # type: ignore[no-any-return]


def _traffic(counts: list[Data]) -> Table:
    series = [
        (count["name"], key, hours)
        for count in counts[:_SHOWN_COUNTS]
        for key, hours in count["hourly"].items()
    ]
    columns = [
        Column(Text("時間帯", "Hour")),
        *(Column(VEHICLE_CLASSES[key], "台/時", group=Text.of(name)) for name, key, _ in series),
    ]
    uncounted = Text("未観測", "not counted")
    rows: list[list[Cell]] = [
        [
            Text(f"{hour}時台", f"{hour}:00"),
            *(uncounted if hours[hour] is None else hours[hour] for _, _, hours in series),
        ]
        for hour in range(24)
    ]
    rows.append([Text("合計", "Total"), *(round(sum(filter(None, hours)), 1) for _, _, hours in series)])
    return Table("read", _title(len(counts)), columns, rows, notes=_more(len(counts), _SHOWN_COUNTS))


def _hours(data: Data) -> Table:
    table = hours_table(Survey(name="-", quantity=data["quantity"], hours=data["hours"][:SHOWN_ROWS]))
    return replace(table, title=Text("時間値", "Hourly levels"), notes=_more(len(data["hours"]), SHOWN_ROWS))


def _summary(data: Data) -> Table:
    levels = {(each["period"], each["metric"]): each["level"] for each in data["summary"]}
    metrics = list(dict.fromkeys(metric for _, metric in levels))
    rows: list[list[Cell]] = [
        [
            PERIOD_LABELS[period] + f" {start:g}～{end:g}",
            *(levels.get((period, metric)) for metric in metrics),
        ]
        for period, (start, end) in data["periods"].items()
    ]
    columns = [
        Column(Text("時間区分", "Period")),
        *(Column(SURVEY_METRICS[metric], "dB", 1) for metric in metrics),
    ]
    return Table(
        "read",
        Text(f"読み込んだ記録（{data['rows']:,} 行）", f"The log that was read ({data['rows']:,} rows)"),
        columns,
        rows,
    )
