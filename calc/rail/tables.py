"""A railway site's tables: timetable, power levels, fits, and levels by train type and by height."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from calc.rail.conditions import FAN, ROLLING, STRUCTURE, VIBRATION, Regression
from calc.rail.fits import Fit
from calc.rail.passing import total_db
from calc.rail.schema import FANS, MODELS, TRACK_TYPES
from calc.schema.receivers import Receiver
from calc.standards.rules import RAIL_DAY, RAIL_NIGHT
from calc.tables import Cell, Column, Plot, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.results import Row
    from calc.sources.track import Track

_TRACK = Column(Text("軌道", "Track"), merge=True)
_TRAIN = Column(Text("列車種別", "Train type"))
_SPEED = Column(Text("列車速度", "Speed"), "km/h")


def condition_tables(tracks: "Sequence[Track]", context: "Context") -> list[Table]:
    tables = [_timetable(tracks, context), _motors(tracks), _powers(tracks, context), _present(tracks)]
    tables += [_charts(tracks), _vibration(tracks, context)]
    return [table.without_empty_columns() for table in tables if table.rows] + list(_fits(tracks, context))


def _timetable(tracks: "Sequence[Track]", context: "Context") -> Table:
    columns = [
        _TRACK, _TRAIN, Column(Text("列車長", "Length"), "m"), _SPEED,
        *(Column(period.label, "本", group=Text("列車本数", "Trains")) for period in (RAIL_DAY, RAIL_NIGHT)),
        Column(Text("現況の単発騒音暴露レベル", "Measured LAE"), "dB", 1),
    ]  # fmt: skip
    rows: list[list[Cell]] = []
    for track in tracks:
        rows += [
            [track.name, each.train.name, each.train.length, each.speed, each.train.passes.day, each.train.passes.night,
             each.exposure_level]
            for each in track.conditions(context).services
        ]  # fmt: skip
        totals = (sum(getattr(train.passes, key) for train in track.trains) for key in ("day", "night"))
        rows.append([track.name, Text("合計", "Total"), None, None, *totals, None])
    notes = [Text("昼間は 7～22 時、夜間は 22～7 時である。", "Day is 7-22 and night 22-7.")]
    if any(train.speed is None for track in tracks for train in track.trains):
        notes.append(Text(
            "実測値から求めた列車速度は、種別ごとの平均を 5 km/h 単位で切り上げた値である。",
            "A speed taken from measurements is the type's mean, rounded up to 5 km/h.",
        ))  # fmt: skip
    return Table("rail-timetable", Text("列車の運行条件", "Timetable"), columns, rows, "conditions", notes)


def _motors(tracks: "Sequence[Track]") -> Table:
    columns = [
        _TRACK, _TRAIN, Column(Text("モーターの形式", "Fan")), Column(Text("歯車比", "Gear ratio")),
        Column(Text("モーター搭載車両の長さ", "Motor cars"), "m"),
    ]  # fmt: skip
    rows: list[list[Cell]] = [
        [track.name, train.name, FANS[train.fan], train.gear_ratio, train.motor_length]
        for track in tracks
        for train in track.trains
        if train.fan and track.model == "moritoh-1996"
    ]
    return Table("rail-motors", Text("モーターファン音の条件", "Motor fans"), columns, rows, "conditions")


def _regressions(track: "Track", context: "Context") -> Iterator[tuple[Text, Regression]]:
    conditions = track.conditions(context)
    for part, found in (
        (ROLLING, conditions.rolling),
        (STRUCTURE, conditions.structure),
        (VIBRATION, conditions.vibration),
    ):
        if found:
            yield part, found


def _powers(tracks: "Sequence[Track]", context: "Context") -> Table:
    formula = Text.of("Lw = a + b lg V")
    columns = [
        _TRACK, Column(Text("予測式", "Model"), merge=True), Column(Text("軌道種別", "Track type"), merge=True),
        Column(Text("音源", "Sound")), Column(Text.of("a"), "dB", 2, formula), Column(Text.of("b"), "", 2, formula),
        Column(Text("100 km/h での値", "At 100 km/h"), "dB", 1), Column(Text("相関係数", "Correlation"), decimals=2),
    ]  # fmt: skip
    rows: list[list[Cell]] = [
        [track.name, MODELS[track.model], TRACK_TYPES.get(track.track_type or ""), part, power.a, power.b, power.at(100),
         power.fit.correlation if power.fit else None]
        for track in tracks
        for part, power in _regressions(track, context)
        if part != VIBRATION
    ]  # fmt: skip
    return Table(
        "rail-power",
        Text("列車の単位長さ当たりのパワーレベル", "Sound power per metre"),
        columns,
        rows,
        "conditions",
    )


def _present(tracks: "Sequence[Track]") -> Table:
    columns = [
        _TRACK, Column(Text("軌道中心からの水平距離", "Horizontal distance"), "m"),
        Column(Text("レール面からの高さ", "Above the rail top"), "m"), Column(Text("回折補正量", "Barrier correction"), "dB", 1),
    ]  # fmt: skip
    rows: list[list[Cell]] = [
        [track.name, track.present.distance, track.present.height, track.present.barrier_correction]
        for track in tracks
        if track.present
    ]
    return Table(
        "rail-present",
        Text("現況の測定点の位置", "Where the present trains were measured"),
        columns,
        rows,
        "conditions",
    )


def _charts(tracks: "Sequence[Track]") -> Table:
    users: dict[tuple[tuple[float, float], ...], list[str]] = {}
    for track in tracks:
        if track.shielding and track.shielding.chart:
            points = tuple((point.path_difference, point.correction) for point in track.shielding.chart)
            users.setdefault(points, []).append(track.name)
    columns = [
        _TRACK,
        Column(Text("行路差", "Path difference"), "m"),
        Column(Text("回折補正量", "Correction"), "dB", 1),
    ]
    rows: list[list[Cell]] = [
        ["・".join(names), *point] for points, names in users.items() for point in points
    ]
    note = Text(
        "最初の点より行路差が小さいときは 0、最後の点より大きいときは最後の点の値とする。",
        "Before the first point the correction is 0, and after the last it keeps that value.",
    )
    return Table(
        "rail-chart", Text("回折補正量の計算図表", "Barrier chart"), columns, rows, "conditions", [note]
    )


def _vibration(tracks: "Sequence[Track]", context: "Context") -> Table:
    formula = Text.of("Lv = a + b lg V − c lg r")
    columns = [
        _TRACK, *(Column(Text.of(symbol), decimals=2, group=formula) for symbol in "abc"),
        Column(Text("重相関係数", "Multiple correlation"), decimals=2), _SPEED,
    ]  # fmt: skip
    served = [track.name for track in tracks if track.vibration is None]
    rows: list[list[Cell]] = [
        ["・".join([track.name, *served]), found.a, found.b, found.c, found.fit.correlation if found.fit else None,
         track.conditions(context).vibration_speed]
        for track in tracks
        for part, found in _regressions(track, context)
        if part == VIBRATION
    ]  # fmt: skip
    title = Text("鉄道振動の予測式と列車速度", "Vibration formula and speed")
    return Table("rail-vibration", title, columns, rows, "conditions", vibration=True)


def _fits(tracks: "Sequence[Track]", context: "Context") -> Iterator[Table]:
    """Tracks that share their pass-bys share one table."""
    shared: dict[tuple[Text, bytes], tuple[Fit, list[str]]] = {}
    for track in tracks:
        for part, found in _regressions(track, context):
            if found.fit:
                shared.setdefault((part, found.fit.levels.tobytes()), (found.fit, []))[1].append(track.name)
    for number, ((part, _), (fit, names)) in enumerate(shared.items(), 1):
        table = _power_fit(part, fit) if fit.distances is None else _vibration_fit(fit, fit.distances)
        if sum(other == part for other, _ in shared) > 1:
            table = replace(
                table, title=table.title + Text("（{}）".format("・".join(names)), f" ({', '.join(names)})")
            )
        yield replace(table, key=f"{table.key}-{number}")


def _power_fit(part: Text, fit: Fit) -> Table:
    columns = [
        _SPEED,
        Column(Text("実測値から求めた値", "From the pass-by"), "dB", 1),
        Column(Text("回帰式の値", "Fitted"), "dB", 1),
    ]
    rows: list[list[Cell]] = [
        list(row)
        for row in sorted(zip(fit.speeds.tolist(), fit.levels.tolist(), fit.fitted.tolist(), strict=True))
    ]
    line = f"Lw = {fit.a:.2f} {'−' if fit.b < 0 else '+'} {abs(fit.b):.2f} lg V"
    note = Text(
        f"回帰式は {line}、相関係数は {fit.correlation:.2f}、データ数は {len(rows)} である。",
        f"{line}; correlation {fit.correlation:.2f}; {len(rows)} pass-bys.",
    )
    title = Text("{part}のパワーレベルと列車速度の関係", "{part}: power level against speed").format(
        part=part
    )
    return Table("rail-power-fit", title, columns, rows, "conditions", [note], Plot(0, (1, 2), style="fit"))


def _vibration_fit(fit: Fit, distances: np.ndarray) -> Table:
    columns = [
        Column(Text("軌道中心からの距離", "Distance"), "m", merge=True), _SPEED,
        Column(Text("実測値", "Measured"), "dB", 1), Column(Text("回帰式の値", "Fitted"), "dB", 1),
    ]  # fmt: skip
    rows: list[list[Cell]] = sorted(np.column_stack([distances, fit.speeds, fit.levels, fit.fitted]).tolist())
    line = f"Lv = {fit.a:.2f} {'−' if fit.b < 0 else '+'} {abs(fit.b):.2f} lg V {'+' if fit.c < 0 else '−'} {abs(fit.c):.2f} lg r"
    note = Text(
        f"回帰式は {line}、重相関係数は {fit.correlation:.2f}、データ数は {len(rows)} である。",
        f"{line}; multiple correlation {fit.correlation:.2f}; {len(rows)} readings.",
    )
    title = Text("振動レベルと距離及び列車速度の関係", "Vibration against distance and speed")
    plot = Plot(1, (2, 3), by=0, style="fit")
    return Table("rail-vibration-fit", title, columns, rows, "conditions", [note], plot, vibration=True)


def train_table(tracks: "Sequence[Track]", receivers: Sequence[Receiver], context: "Context") -> Table:
    """Each train type's LAmax, by sound, and its LAE."""
    maximum, sounds = Text("騒音レベルの最大値", "Maximum level"), (ROLLING, STRUCTURE, FAN)
    columns = [
        Column(Text("予測地点", "Receiver"), merge=True), _TRACK, _TRAIN, _SPEED,
        Column(Text("行路差", "Path difference"), "m", 3), Column(Text("回折補正量", "Barrier correction"), "dB", 1),
        *(Column(label, "dB", 1, maximum) for label in (*sounds, Text("合成", "Total"))),
        Column(Text("単発騒音暴露レベル", "Exposure level"), "dB", 1),
    ]  # fmt: skip
    spots = context.scene.spots(
        [receiver.position for receiver in receivers], [receiver.name for receiver in receivers]
    )
    rows: list[list[list[Cell]]] = [[] for _ in receivers]
    for track in tracks:
        passing = track.passing(context, spots)
        shielding, path_difference = passing.shielding
        for service in passing.conditions.services:
            parts = list(passing.parts(service, "LAmax"))
            by_sound = {part.part: total_db([part]) for part in parts}
            levels = [path_difference, sum(term.db for term in shielding) if shielding else None]
            levels += [
                *map(by_sound.get, sounds),
                total_db(parts),
                total_db(list(passing.parts(service, "LAE"))),
            ]
            for index, receiver in enumerate(receivers):
                cells = [_finite(values, index) for values in levels]
                rows[index].append([receiver.name, track.name, service.train.name, service.speed, *cells])
    title = Text("列車種別ごとの騒音レベル", "Levels by train type")
    return Table("rail-trains", title, columns, [row for own in rows for row in own]).without_empty_columns()


def _finite(values: np.ndarray | float | None, index: int) -> float | None:
    if values is None:
        return None
    value = float(values[index] if isinstance(values, np.ndarray) else values)
    return value if np.isfinite(value) else None


def profile_table(key: str, title: Text, axis: Text, places: dict[str, float], rows: "list[Row]") -> Table:
    """Day and night LAeq along a line of receivers, given as {name: height or distance}."""
    levels = {(row.receiver, row.period): row.level for row in rows if row.metric == "LAeq"}
    periods = (RAIL_DAY, RAIL_NIGHT)
    columns = [
        Column(axis, "m"),
        *(Column(period.label, "dB", 1, Text("等価騒音レベル", "LAeq")) for period in periods),
    ]
    cells: list[list[Cell]] = [
        [place, *(levels.get((name, period.key)) for period in periods)]
        for name, place in sorted(places.items(), key=lambda item: item[1])
    ]
    return Table(key, title, columns, cells, plot=Plot(0, (1, 2)))
