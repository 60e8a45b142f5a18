"""The machines' noise and vibration as prediction conditions, with their citations."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from calc.catalogues.schema import MACHINE_MODELS
from calc.sources.fresnel import OCTAVES_HZ
from calc.sources.vibration import DECAY_COLUMNS
from calc.tables import Cell, Column, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.sources.machine import Machine

_MACHINE = (
    Column(Text("工種", "Work"), merge=True),
    Column(Text("建設機械・ユニット", "Machine or unit")),
    Column(Text("規格", "Size")),
    Column(Text("台数", "Units")),
)
_CITATION = Column(Text("出典", "Source"))


class Citations:
    """Numbers the citations of a table, to be listed beneath it."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def mark(self, citation: str | None) -> str | None:
        return f"{self.numbers.setdefault(citation, len(self.numbers) + 1)})" if citation else None

    def notes(self) -> list[Text]:
        return [
            Text(f"出典 {number}) {citation}", f"Source {number}) {citation}")
            for citation, number in self.numbers.items()
        ]


def short_name(name: str, group: str | None) -> str:
    """Without the kind of work that the quick form puts before it."""
    return name.removeprefix(f"{group}：")


def machine_tables(machines: "Sequence[Machine]", context: "Context") -> list[Table]:
    tables = [_noise(machines, context), _spectra(machines, context), _vibration(machines, context)]
    return [table.without_empty_columns() for table in tables if table.rows]


def _head(machine: "Machine", context: "Context") -> list[Cell]:
    """Where the schedule sets other numbers than the machine's own, they stand there alone."""
    schedule = context.site.works.schedule if context.site.works else []
    varies = any(row.source == machine.name and row.count not in (None, machine.count) for row in schedule)
    return [
        machine.group,
        short_name(machine.name, machine.group),
        machine.rating(context).size,
        Text("稼働計画による", "By the schedule") if varies else machine.count,
    ]


def _noise(machines: "Sequence[Machine]", context: "Context") -> Table:
    place = Text("座標", "Position")
    columns = [
        *_MACHINE, *(Column(Text.of(axis), "m", group=place) for axis in "xy"),
        Column(Text("音源の高さ", "Height"), "m", 1), Column(Text("予測式", "Model"), merge=True),
        Column(Text("パワーレベル", "Power level"), "dB", 1), Column(Text.of("ΔL"), "dB"),
        Column(Text("卓越周波数", "Frequency"), "Hz"), Column(Text("減音量", "Insertion loss"), "dB"),
        Column(Text("稼働時間帯", "Hours")), _CITATION,
    ]  # fmt: skip
    citations, rows = Citations(), list[list[Cell]]()
    apart = len({machine.position[:2] for machine in machines}) > 1 or not context.site.layouts
    models = {noise.model for machine in machines if (noise := machine.rating(context).noise)}
    for machine in machines:
        rating = machine.rating(context)
        if noise := rating.noise:
            height = rating.elevation - float(context.scene.ground(machine.position)[0])
            rows.append([
                *_head(machine, context), *(machine.position[:2] if apart else (None, None)), height,
                MACHINE_MODELS[noise.model] if len(models) > 1 else None, noise.power_level, noise.peak_correction or None,
                noise.frequency if noise.model == "point" else None, machine.insertion_loss or None,
                machine.hours_text() if context.site.assessment == "factory" else None, citations.mark(noise.citation),
            ])  # fmt: skip
    title = Text("建設機械の騒音パワーレベル", "Sound power of the machines")
    return Table("machines", title, columns, rows, "conditions", citations.notes())


def _spectra(machines: "Sequence[Machine]", context: "Context") -> Table:
    bands = Text("オクターブバンド中心周波数（Hz）", "Octave band (Hz)")
    columns = [*_MACHINE[:2], *(Column(Text.of(str(hz)), "dB", 1, bands) for hz in OCTAVES_HZ)]
    rows: list[list[Cell]] = [
        [*_head(machine, context)[:2], *noise.octave_levels]
        for machine in machines
        if (noise := machine.rating(context).noise) and noise.octave_levels
    ]
    return Table(
        "machine-octaves",
        Text("建設機械の周波数特性（A 特性）", "A-weighted spectra of the machines"),
        columns,
        rows,
        "conditions",
    )


def _vibration(machines: "Sequence[Machine]", context: "Context") -> Table:
    citations = Citations()
    rows: list[list[Cell]] = [
        [*_head(machine, context), *rating.decay.cells(), citations.mark(rating.decay_citation)]
        for machine in machines
        if (rating := machine.rating(context)).decay
    ]
    title = Text("建設機械の振動レベル", "Vibration of the machines")
    return Table(
        "machine-vibration",
        title,
        [*_MACHINE, *DECAY_COLUMNS, _CITATION],
        rows,
        "conditions",
        citations.notes(),
        vibration=True,
    )
