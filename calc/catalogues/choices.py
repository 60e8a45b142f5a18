"""The catalogues as forms and pages show them."""

from typing import TYPE_CHECKING, Any

from calc.catalogues.entries import Entry, machine_types, materials
from calc.catalogues.schema import MACHINE_MODELS, MachineType, Material
from calc.coefficients.book import CoefficientBook
from calc.coefficients.catalogue import STATUSES
from calc.sources.fresnel import OCTAVES_HZ
from calc.standards.land_use import LAND_USES
from calc.tables import Cell, Column, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.project import Project

_CITATION, _STATUS = Column(Text("出典", "Citation")), Column(Text("確認状況", "Status"))


def suggestions(refers: str, project: "Project") -> dict[str, Text] | None:
    """The names that a field with this `refers` can take, each with a summary; None if it is not a catalogue."""
    book = CoefficientBook(project.coefficients)
    if refers == "machine_catalogue":
        return {
            entry.values.name: _machine_summary(entry.values)
            for entry in machine_types(project, book).values()
        }
    if refers == "material_catalogue":
        return {
            entry.values.name: _material_summary(entry.values) for entry in materials(project, book).values()
        }
    if refers == "land_uses":
        usual = Text(
            "通常は {area_type} 類型、第{noise_zone}種区域", "Usually type {area_type}, zone {noise_zone}"
        )
        return {
            name: usual.format(**vars(zoning)) if zoning.area_type else Text("基準の指定なし", "No standard")
            for name, zoning in LAND_USES.items()
        }
    return None


def _joined(parts: list[Text]) -> Text:
    return Text("、".join(part.ja for part in parts), ", ".join(part.en for part in parts))


def _machine_summary(machine: MachineType) -> Text:
    parts = [Text.of(machine.size)] if machine.size else []
    if machine.power_level is not None:
        parts.append(Text(f"騒音 {machine.power_level:g} dB", f"noise {machine.power_level:g} dB"))
    if machine.vibration_level is not None:
        level, distance = machine.vibration_level, machine.reference_distance
        parts.append(
            Text(f"振動 {level:g} dB（{distance:g} m）", f"vibration {level:g} dB at {distance:g} m")
        )
    return _joined(parts)


def _material_summary(material: Material) -> Text:
    parts, band = [], OCTAVES_HZ.index(500)
    if density := material.surface_density:
        parts.append(Text(f"面密度 {density:g} kg/m²", f"{density:g} kg/m²"))
    if loss := material.transmission_loss:
        parts.append(Text(f"透過損失 {loss[band]:g} dB（500 Hz）", f"loss {loss[band]:g} dB at 500 Hz"))
    if alpha := material.absorption:
        parts.append(Text(f"吸音率 {alpha[band]:g}（500 Hz）", f"absorption {alpha[band]:g} at 500 Hz"))
    return _joined(parts)


def _provenance(entry: Entry[Any]) -> list[Cell]:
    if not entry.origins:
        return [entry.values.citation, None]
    origins = entry.origins.values()
    citations = "／".join(dict.fromkeys(origin.citation for origin in origins))
    return [citations, _joined(list(dict.fromkeys(STATUSES[origin.status] for origin in origins)))]


def catalogue_tables(project: "Project") -> list[Table]:
    book = CoefficientBook(project.coefficients)
    noise, vibration = Text("騒音", "Noise"), Text("振動", "Vibration")
    machine_columns = [
        Column(Text("名称", "Name")), Column(Text("規格", "Size")), Column(Text("予測式", "Model"), group=noise),
        Column(Text("パワーレベル", "Power level"), "dB", group=noise), Column(Text.of("ΔL"), "dB", group=noise),
        Column(Text("音源の高さ", "Height"), "m", group=noise), Column(Text("レベル", "Level"), "dB", group=vibration),
        Column(Text("基準点", "At"), "m", group=vibration), _CITATION, _STATUS,
    ]  # fmt: skip
    machine_rows: list[list[Cell]] = [
        [(each := entry.values).name, each.size, MACHINE_MODELS[each.model], each.power_level, each.peak_correction,
         each.height, each.vibration_level, each.reference_distance, *_provenance(entry)]
        for entry in machine_types(project, book).values()
    ]  # fmt: skip
    bands = Text("オクターブバンド中心周波数（Hz）", "Octave band (Hz)")
    material_columns = [
        Column(Text("名称", "Name"), merge=True), Column(Text("項目", "Item")), Column(Text("面密度", "Surface density"), "kg/m²"),
        *(Column(Text.of(str(hz)), group=bands) for hz in OCTAVES_HZ), _CITATION, _STATUS,
    ]  # fmt: skip
    material_rows = [row for entry in materials(project, book).values() for row in _material_rows(entry)]
    return [
        Table(
            "catalogue-machines",
            Text("建設機械とユニット", "Machines and work units"),
            machine_columns,
            machine_rows,
            "conditions",
        ),
        Table(
            "catalogue-materials",
            Text("建築材料", "Materials"),
            material_columns,
            material_rows,
            "conditions",
        ),
    ]


def _material_rows(entry: Entry[Material]) -> list[list[Cell]]:
    material = entry.values
    items: list[tuple[Text, float | None, Any]] = [
        (Text("透過損失（dB）", "Transmission loss (dB)"), None, material.transmission_loss),
        (Text("透過損失（質量則）", "Transmission loss (mass law)"), material.surface_density, None),
        (Text("吸音率", "Absorption"), None, material.absorption),
    ]
    return [
        [material.name, label, density, *(values or [None] * len(OCTAVES_HZ)), *_provenance(entry)]
        for label, density, values in items
        if density or values
    ]
