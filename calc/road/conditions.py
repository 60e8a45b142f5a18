"""The prediction conditions of a site's roads, as tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from calc.quantities import DAY, NIGHT, Period
from calc.road import settings, structures
from calc.road.driving import stages, stop_seconds
from calc.road.editions import Edition
from calc.road.lanes import GATES
from calc.road.median import Median, snow_decay
from calc.road.power import vehicle_power
from calc.road.reflections import wall_absorption
from calc.road.track import Track
from calc.road.traffic import Stream, streams
from calc.road.tunnels import absorption_parameter
from calc.road.vibration import RoadVibration
from calc.schema.description import describe
from calc.schema.ground import SURFACES
from calc.schema.obstacles import Deck
from calc.schema.traffic import VEHICLE_CLASSES, TrafficCount
from calc.tables import Cell, Column, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.sources.road import Road

Roads = list[tuple[Edition, list[Stream]]]
Rows = Iterator[list[Cell]]

COUNTS_A_TABLE = 4
SNOW_DISTANCES_M = (7.5, 15.0, 30.0)
_ROAD = Column(Text("道路", "Road"), merge=True)
_STREAM = [_ROAD, Column(Text("車線", "Lane"), merge=True), Column(Text("車種", "Class"), merge=True)]


def tables(sources: "Sequence[Road]", context: "Context") -> list[Table]:
    roads = [(Edition(road, context), list(streams(road, context))) for road in sources]
    medians = [Median(*each) for each in roads if each[0].road.model == settings.MEDIAN_MODEL]
    names = [
        name for road in sources for lane in road.lanes for name in (lane.traffic, lane.construction_traffic)
    ]
    counts = [context.project.traffic(name) for name in dict.fromkeys(names) if name]
    return [
        _roads(sources, context),
        _traffic(roads),
        *(
            _hourly(counts[first : first + COUNTS_A_TABLE], first)
            for first in range(0, len(counts), COUNTS_A_TABLE)
        ),
        _speed_changes(roads),
        _decks(context),
        _cuttings(roads),
        _tunnels(roads),
        _medians(medians),
        _snow(medians),
        _vibration(roads),
    ]


def _column(ja: str, en: str, unit: str = "", decimals: int | None = None) -> Column:
    return Column(Text(ja, en), unit, decimals)


def _table(key: str, title: Text, columns: list[Column], rows: Rows, *notes: Text) -> Table:
    return Table(f"road-{key}", title, columns, list(rows), "conditions", list(notes)).without_empty_columns()


def _roads(roads: "Sequence[Road]", context: "Context") -> Table:
    columns = [
        _ROAD, _column("予測モデル", "Model"), _column("車線数", "Lanes"), _column("舗装", "Pavement"),
        _column("経過年数", "Age", "年"), _column("走行状態", "Flow"), _column("橋種", "Bridge"),
        _column("縦断勾配の補正", "Gradient correction"), _column("その他の補正量", "Other correction", "dB"),
    ]  # fmt: skip
    rows: Rows = (
        [
            road.name, settings.MODELS[road.model], road.lane_count, settings.PAVEMENTS[road.pavement],
            road.pavement_age if road.pavement != "dense" else None, settings.FLOWS[road.flow],
            structures.BRIDGES[road.bridge] if road.bridge else None,
            Text("あり", "Yes") if road.gradient_correction else None, road.power_correction or None,
        ]
        for road in roads
    )  # fmt: skip
    ground = Text("沿道の地表面は「{surface}」とした。", "The ground beside the road is taken as: {surface}.")
    notes = (
        []
        if context.site.assessment == "road-l50"
        else [ground.format(surface=SURFACES[context.site.ground])]
    )
    notes += [
        Text("{road}は、{names}による反射音を含む。", "{road} includes reflections in {names}.").format(
            road=road.name,
            names=Text("、".join(road.reflecting_barriers), ", ".join(road.reflecting_barriers)),
        )
        for road in roads
        if road.reflecting_barriers
    ]
    return _table("roads", Text("道路条件", "Roads"), columns, rows, *notes)


def _traffic(roads: Roads) -> Table:
    volume = Text("交通量", "Traffic")
    columns = [
        *_STREAM, *(Column(label, "台", 0, volume) for label in (DAY.label, NIGHT.label, Text("日", "24 h"))),
        _column("走行速度", "Speed", "km/h"), _column("定数 a", "a", "", 1), _column("係数 b", "b"),
        _column("パワーレベル", "Power level", "dB", 1),
    ]  # fmt: skip

    def row(edition: Edition, stream: Stream) -> list[Cell]:
        road, speed = edition.road, stream.lane.speed.of(stream.vehicle)
        cells: list[Cell] = [road.name, stream.lane.name, stream.label]
        cells += [stream.vehicles(DAY), stream.vehicles(NIGHT), float(stream.hourly.sum()), speed]
        if road.model == settings.MEDIAN_MODEL:
            return [*cells, None, None, None]
        power = vehicle_power(edition, stream, road.flow)
        return [
            *cells,
            power.a,
            power.b,
            float(power.level(speed)) + power.ageing(road.pavement_age) + road.power_correction,
        ]

    rows = (row(edition, stream) for edition, traffic in roads for stream in traffic)
    note = Text("昼間は 6～22 時、夜間は 22～6 時の交通量である。", "Day is 6:00-22:00 and night 22:00-6:00.")
    return _table("traffic", Text("交通条件", "Traffic"), columns, rows, note)


def _hourly(counts: list[TrafficCount], first: int) -> Table:
    series = [(count, vehicle, hours) for count in counts for vehicle, hours in count.vehicles().items()]
    columns = [Column(VEHICLE_CLASSES[vehicle], "台", 0, Text.of(count.name)) for count, vehicle, _ in series]
    rows: list[list[Cell]] = [
        [Period.hour(hour).label, *(hours[hour] for *_, hours in series)] for hour in range(24)
    ]
    rows.append([Text("合計", "Total"), *(sum(each or 0.0 for each in hours) for *_, hours in series)])
    origins = {
        count.origin: [each.name for each in counts if each.origin == count.origin] for count in counts
    }
    notes = [
        Text("{names}の出典：{origin}", "Origin of {names}: {origin}").format(
            names=Text("、".join(names), ", ".join(names)), origin=origin
        )
        for origin, names in origins.items()
        if origin
    ]
    key, title = f"hourly-traffic-{first // COUNTS_A_TABLE + 1}", Text("車種別時間交通量", "Hourly traffic")
    return _table(key, title, [_column("時間帯", "Hour"), *columns], iter(rows), *notes)


def _speed_changes(roads: Roads) -> Table:
    columns = [
        *_STREAM, _column("走行状態", "Flow"), _column("始点", "From", "m", 0), _column("終点", "To", "m", 0),
        _column("所要時間", "Time", "s", 1),
    ]  # fmt: skip

    def rows() -> Rows:
        for edition, stream in ((edition, stream) for edition, traffic in roads for stream in traffic):
            lane, gate = stream.lane, stream.lane.toll_gate
            if not (gate or lane.speed_zones):
                continue
            legs: list[tuple[float, float, Text, float]] = [
                (float(stage.nodes[0]), float(stage.nodes[-1]), stage.label, stage.seconds)
                for stage in stages(edition, lane, stream.vehicle)
            ]
            if gate:
                legs.append(
                    (
                        gate.at,
                        gate.at,
                        Text("料金所：", "Toll gate: ") + GATES[gate.lane],
                        stop_seconds(edition, gate),
                    )
                )
            for start, end, label, seconds in sorted(legs, key=lambda leg: leg[:2]):
                yield [edition.road.name, lane.name, stream.label, label, start, end, seconds]

    note = Text("始点と終点は、車線の始点からの距離である。", "Distances are from the lane's start.")
    return _table(
        "speed-changes", Text("インターチェンジ部の走行条件", "Changes of speed"), columns, rows(), note
    )


def _decks(context: "Context") -> Table:
    columns = [
        _column("名称", "Name"), _column("延長", "Length", "m", 0), _column("幅", "Width", "m", 1),
        _column("側面の厚さ", "Depth", "m", 1), _column("裏面の形状", "Underside"), _column("裏面の吸音率", "Absorption", "", 2),
    ]  # fmt: skip
    concrete = context.coefficients.entry("road.absorption").values["concrete"]
    rows: Rows = (
        [deck.name, Track.along(deck.line).length, deck.width, deck.depth,
         describe(Deck)["underside"].choices[deck.underside], concrete if deck.absorption is None else deck.absorption]
        for deck in context.site.decks
    )  # fmt: skip
    return _table("decks", Text("高架の条件", "Viaduct decks"), columns, rows)


def _cuttings(roads: Roads) -> Table:
    columns = [
        _column("名称", "Name"), _column("延長", "Length", "m", 0), _column("幅", "Width", "m", 1),
        _column("深さ", "Depth", "m", 1), _column("張り出し幅", "Overhang", "m"),
        _column("側壁面の吸音率", "Absorption", "", 2), _column("反射回数", "Reflections"),
    ]  # fmt: skip
    rows: Rows = (
        [each.name, Track.along(each.line).length, each.width, each.depth, each.overhang or None,
         wall_absorption(edition, each), Text("収束するまで", "All that count") if each.reflections is None else each.reflections]
        for edition, _ in roads
        for each in edition.road.cuttings
    )  # fmt: skip
    return _table("cuttings", Text("掘割の条件", "Walled cuttings"), columns, rows)


def _tunnels(roads: Roads) -> Table:
    columns = [
        _column("名称", "Name"), _column("延長", "Length", "m", 0), _column("断面の形", "Shape"),
        _column("幅", "Width", "m", 1), _column("高さ", "Height", "m", 1), _column("壁面状況", "Lining"),
        _column("パラメータ a", "Parameter a"),
    ]  # fmt: skip
    rows: Rows = (
        [each.name, Track.along(each.line).length, structures.SHAPES[each.shape], each.width, each.height,
         structures.LININGS[each.lining],
         each.l50_decay if edition.road.model == settings.MEDIAN_MODEL else absorption_parameter(edition, each)]
        for edition, traffic in roads
        for each in (edition.road.tunnels if traffic else ())
    )  # fmt: skip
    return _table("tunnels", Text("トンネルの条件", "Tunnels"), columns, rows)


def _medians(medians: list[Median]) -> Table:
    columns = [
        _ROAD, _column("パワーレベルの式", "Sound power"), _column("小型車類に占める貨物車", "Trucks among light vehicles", "%"),
        _column("地表面性状", "Ground"), _column("減衰係数 K", "K"), _column("遮音塀の式", "Barrier formula"),
    ]  # fmt: skip
    rows: Rows = (
        [each.edition.road.name, settings.TYRES[each.settings.tyres], each.settings.light_truck_share,
         settings.Snow.title if each.settings.snow else settings.GROUNDS[each.settings.ground],
         None if each.settings.snow else each.ground_coefficient,
         settings.BARRIER_FORMULAS[each.settings.barrier_formula] if each.edition.diffracts else None]
        for each in medians
    )  # fmt: skip
    return _table("l50", Text("中央値の予測条件", "Conditions for the median"), columns, rows)


def _snow(medians: list[Median]) -> Table:
    decay = Text("3.75 m 地点からの減衰量", "Fall from 3.75 m")
    columns = [_ROAD, _column("周波数", "Frequency", "Hz"), _column("音質", "Sound")]
    columns += [Column(Text.of(f"{distance:g} m"), "dB", 1, decay) for distance in SNOW_DISTANCES_M]
    rows: Rows = (
        [each.edition.road.name, snow.frequency, settings.SOUNDS[snow.sound],
         *(float(snow_decay(each.values("snow"), snow, distance)) for distance in SNOW_DISTANCES_M)]
        for each in medians
        if (snow := each.settings.snow)
    )  # fmt: skip
    return _table("snow", Text("雪面上の距離減衰", "Decay over snow"), columns, rows)


def _vibration(roads: Roads) -> Table:
    columns = [
        _ROAD,
        _column("項目", "Item"),
        _column("条件", "Condition"),
        _column("予測式の項", "Term", "dB", 1),
    ]

    def rows() -> Rows:
        for edition, traffic in roads:
            if (given := edition.road.vibration) is None:
                continue
            model, name = RoadVibration(edition, given, traffic), edition.road.name
            height = "" if given.height is None else f" {given.height:g} m"
            said: dict[str, Cell] = {
                "lanes": f"{edition.road.lane_count}",
                "constant": Text("橋脚 {n} 本", "{n} columns").format(n=given.piers) if given.piers else None,
                "roughness": Text("継手部の段差 ", "Joint step ") + f"{given.joint_step:g} mm"
                if given.joint_step
                else settings.ROAD_SURFACES[given.surface] + f" σ = {given.roughness:g} mm",
                "frequency": f"{given.ground_frequency:g} Hz",
                "structure": settings.STRUCTURES[given.structure] + height,
            }
            yield from ([name, term.label, said[term.key], term.db] for term in model.site_terms())
            beta = f"β = {model.decay['slope']:g} L10* {model.decay['constant']:+g}"
            yield [
                name,
                Text("距離減衰", "Decay"),
                settings.SOILS[given.soil] + f" {beta}" if given.soil else beta,
                None,
            ]
            reference = Text("最も近い音源の車線から {m:.2f} m", "{m:.2f} m from the nearest lane's line")
            yield [name, Text("予測基準点", "Reference point"), reference.format(m=model.reference_m), None]

    return replace(
        _table("vibration", Text("振動の予測条件", "Conditions for vibration"), columns, rows()),
        vibration=True,
    )
