"""A factory building's tables, which follow the sound from the machines to the outer walls."""

from collections.abc import Iterator, Sequence

import numpy as np

from calc.catalogues.entries import look_up
from calc.decibels import Array, energy_sum
from calc.factory.plant import BAND_COLUMNS
from calc.factory.rooms import Interior
from calc.factory.schema import Construction
from calc.tables import Cell, Column, Table
from calc.text import Text

Rows = Iterator[list[Cell]]
_BUILDING, _ROOM = Column(Text("建物", "Building"), merge=True), Column(Text("室", "Room"), merge=True)
_AREA, _TOTAL = Column(Text("面積", "Area"), "m²", 1), Column(Text("合成", "Total"), "", 1)


def _bands(values: Array) -> list[Cell]:
    return [float(value) if np.isfinite(value) else None for value in values]


def _with_total(levels: Array) -> list[Cell]:
    return _bands(np.append(levels, energy_sum(levels)))


def _machines(inside: Interior) -> Rows:
    for room, machine in inside.building.machines():
        yield [
            room,
            machine.name,
            machine.count,
            machine.distance,
            machine.insertion_loss or None,
            machine.hours_text(),
        ]


def _powers(inside: Interior) -> Rows:
    for room, machine in inside.building.machines():
        yield [room, machine.name, *_with_total(machine.bands(inside.book))]


def _linings(inside: Interior) -> Rows:
    for room in inside.building.rooms:
        for lining in room.linings:
            yield [
                room.name,
                lining.material,
                lining.area,
                *(look_up(inside.materials, lining.material).values.absorption or []),
            ]
        yield [
            room.name,
            Text("室全体", "Whole room"),
            inside.surface[room.name],
            *_bands(inside.absorption[room.name]),
        ]


def _made_of(wall: Construction) -> Text:
    if wall.material:
        main = Text.of(wall.material)
    else:
        main = (
            Text.of(f"{wall.surface_density:g} kg/m²")
            if wall.surface_density
            else Text("入力値", "As entered")
        )
    for opening in wall.openings:
        main += Text(
            f"、{opening.material}（{opening.area:g} m²）", f", {opening.material} ({opening.area:g} m²)"
        )
    return main


def _losses(inside: Interior) -> Rows:
    for partition, loss in zip(inside.building.partitions, inside.partition_losses, strict=True):
        yield [
            f"{partition.room}／{partition.other_room}",
            _made_of(partition),
            partition.area,
            partition.leakage or None,
            *_bands(loss),
        ]
    for panel, face, loss in zip(inside.building.panels, inside.faces, inside.panel_losses, strict=True):
        yield [panel.name, _made_of(panel), face.shape.area, panel.leakage or None, *_bands(loss)]


def _room_levels(inside: Interior) -> Rows:
    for room, levels in inside.room_levels(inside.building.machines()).items():
        yield [room, *_with_total(levels)]


def _outer_levels(inside: Interior) -> Rows:
    outer = inside.outer_levels(inside.room_levels(inside.building.machines()))
    for panel, levels in zip(inside.building.panels, outer, strict=True):
        yield [panel.name, panel.room, *_with_total(levels)]


def building_tables(interiors: Sequence[Interior]) -> list[Table]:
    machine, part = Column(Text("機器", "Machine")), Column(Text("部位", "Part"))
    all_running = [
        Text("すべての機器が稼働しているときの A 特性の値である。", "A-weighted, with every machine running.")
    ]

    def cited(what: str) -> list[Text]:
        users: dict[str, dict[str, None]] = {}
        for inside in interiors:
            for (name, kind), citation in inside.citations.items():
                if kind == what:
                    users.setdefault(citation, {})[name] = None
        return [
            Text(f"{'、'.join(names)}：{citation}", f"{', '.join(names)}: {citation}")
            for citation, names in users.items()
        ]

    contents = [
        ("machines", Text("建物内の機器と稼働条件", "Machines indoors"), _machines, [], [
            _ROOM, machine, Column(Text("台数", "Units")), Column(Text("壁までの距離", "To the wall"), "m"),
            Column(Text("減音量", "Insertion loss"), "dB"), Column(Text("稼働時間帯", "Hours"))]),
        ("powers", Text("機器 1 台当たりの A 特性パワーレベル（dB）", "A-weighted power of one machine (dB)"), _powers, [],
         [_ROOM, machine, *BAND_COLUMNS, _TOTAL]),
        ("linings", Text("室の内装と平均吸音率", "Linings and mean absorption"), _linings, cited("absorption"),
         [_ROOM, Column(Text("内装", "Lining")), _AREA, *(Column(band.label, "", 2, band.group) for band in BAND_COLUMNS)]),
        ("losses", Text("間仕切壁、外壁及び屋根の透過損失（dB）", "Transmission loss of partitions, walls and roofs (dB)"), _losses, cited("loss"),
         [part, Column(Text("材料", "Material")), _AREA, Column(Text.of("β")), *(Column(band.label, "", 0, band.group) for band in BAND_COLUMNS)]),
        ("room-levels", Text("室内の騒音レベル（dB）", "Levels in the rooms (dB)"), _room_levels, all_running, [_ROOM, *BAND_COLUMNS, _TOTAL]),
        ("outer-levels", Text("外壁面及び屋根面の騒音レベル（dB）", "Levels on the outer walls and roofs (dB)"), _outer_levels, all_running,
         [part, Column(Text("内側の室", "Room behind")), *BAND_COLUMNS, _TOTAL]),
    ]  # fmt: skip
    return [
        Table(
            f"factory-{key}", title, [_BUILDING, *columns],
            [[inside.building.name if len(interiors) > 1 else None, *row] for inside in interiors for row in rows_of(inside)],
            "conditions", notes,
        ).without_empty_columns()
        for key, title, rows_of, notes, columns in contents
    ]  # fmt: skip
