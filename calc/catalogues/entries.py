"""The built-in catalogues, which are coefficient tables, joined with a project's own entries."""

import unicodedata
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from calc.catalogues.schema import MachineType, Material
from calc.coefficients.book import CoefficientBook
from calc.coefficients.catalogue import Coefficient, all_coefficients
from calc.schema.fields import Named, refuse
from calc.sources.fresnel import OCTAVES_HZ

if TYPE_CHECKING:
    from calc.schema.project import Project

Kind = TypeVar("Kind", bound=Named)
OPENING = "開口"
_MACHINE_TABLES = {
    "machine-noise": "noise", "machine-vibration": "vibration", "unit-noise": "noise", "unit-vibration": "vibration",
}  # fmt: skip
_MATERIAL_TABLES = {"walls": "loss", "absorption": "absorption"}


@dataclass(frozen=True)
class Entry(Generic[Kind]):
    """`origins` has the coefficients behind a built-in entry, by what they give: noise, vibration, loss, absorption."""

    values: Kind
    origins: dict[str, Coefficient] = field(default_factory=dict)

    def cite(self, what: str, book: CoefficientBook) -> str:
        """The citation of one side of the entry. This marks its coefficient as used."""
        if origin := self.origins.get(what):
            book[origin.id]
            return origin.citation
        return str(getattr(self.values, "citation", ""))


@cache
def _ids_by_name(*tables: str) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for table in tables:
        for id, coefficient in all_coefficients().items():
            if id.partition(".")[0] == table:
                found.setdefault(coefficient.label.ja, []).append(id)
    return found


def _origins(tables: dict[str, str], book: CoefficientBook) -> dict[str, dict[str, Coefficient]]:
    return {
        name: {tables[id.partition(".")[0]]: book.entry(id) for id in ids}
        for name, ids in _ids_by_name(*tables).items()
    }


def _key(name: str) -> str:
    """Width, spaces and long-vowel marks do not tell entries apart."""
    return "".join(unicodedata.normalize("NFKC", name).replace("ー", "").split()).casefold()


def machine_types(project: "Project", book: CoefficientBook) -> dict[str, Entry[MachineType]]:
    entries = []
    for name, origins in _origins(_MACHINE_TABLES, book).items():
        values: dict[str, Any] = {
            key: value for origin in origins.values() for key, value in origin.values.items()
        }
        first = next(iter(origins.values()))
        is_unit = first.id.startswith("unit")
        note = all_coefficients()[first.id].note
        machine = MachineType.model_construct(
            name=name,
            size=None if is_unit or note is None else note.ja,
            model="asj-cn-2007" if is_unit else "point",
            vibration_level=values.pop("level", None),
            citation=first.citation,
            **values,
        )
        entries.append(Entry(machine, origins))
    return {_key(entry.values.name): entry for entry in [*entries, *map(Entry, project.machine_types)]}


def materials(project: "Project", book: CoefficientBook) -> dict[str, Entry[Material]]:
    bands = len(OCTAVES_HZ)
    entries = [
        Entry(
            Material(
                name=OPENING, transmission_loss=[0] * bands, absorption=[1] * bands, citation="定義による"
            )
        )
    ]
    for name, origins in _origins(_MATERIAL_TABLES, book).items():
        values = {key: value for origin in origins.values() for key, value in origin.values.items()}
        material = Material.model_construct(
            name=name,
            surface_density=values.get("surface_density"),
            absorption=[values[f"hz{max(hz, 125)}"] or 0.0 for hz in OCTAVES_HZ]
            if "absorption" in origins
            else None,
            citation=next(iter(origins.values())).citation,
        )
        entries.append(Entry(material, origins))
    return {_key(entry.values.name): entry for entry in [*entries, *map(Entry, project.materials)]}


def look_up(catalogue: dict[str, Entry[Kind]], name: str, *path: str | int) -> Entry[Kind]:
    if entry := catalogue.get(_key(name)):
        return entry
    like = [entry.values.name for key, entry in catalogue.items() if _key(name)[:3] in key][:4]
    refuse(
        f"カタログに「{name}」がありません。" + f"似た名称：{'、'.join(like)}" * bool(like),
        f'There is no "{name}" in the catalogue.' + f" Similar: {', '.join(like)}" * bool(like),
        *path,
    )
    return None


def is_built_in_machine(name: str) -> bool:
    return _key(name) in map(_key, _ids_by_name(*_MACHINE_TABLES))


def built_in_height(name: str) -> float | None:
    """The source height of a built-in machine, for drawings that are made without a project."""
    ids = {_key(label): ids for label, ids in _ids_by_name("machine-noise").items()}.get(_key(name))
    return all_coefficients()[ids[0]].values["height"] if ids else None
