"""A building with plant inside. Its walls and roof radiate, and it shields like any other building."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from calc.coefficients.book import CoefficientBook
from calc.decibels import energy_sum
from calc.errors import InputError, Problem
from calc.factory import formulas
from calc.factory.outdoor import half_space_term
from calc.factory.rooms import Interior
from calc.factory.schema import IndoorMachine, Panel, Partition, Room
from calc.factory.tables import building_tables
from calc.quantities import Quantity
from calc.schema.fields import field, refuse
from calc.schema.geometry import Polygon
from calc.schema.obstacles import Building
from calc.schema.parts import Parts
from calc.sources.base import Emission, Polyline, Source, Term
from calc.sources.extended import ring_at
from calc.sources.fresnel import OCTAVES_HZ, fresnel_law
from calc.sources.running import Running
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.schema.project import Project
    from calc.schema.site import Site


class FactoryBuilding(Source):
    title: ClassVar[Text] = Text("工場建屋", "Factory building")
    assessments: ClassVar[tuple[str, ...]] = ("factory",)

    kind: Literal["factory-building"] = field("種類", "Kind")
    footprint: Polygon = field("外形の座標", "Footprint", unit="m")
    height: float = field(
        "高さ", "Height", unit="m", ge=1, le=300,
        help=Text("外形の頂点のうち最も低い地盤からの高さです。", "Above the lowest ground at its corners."),
    )  # fmt: skip
    rooms: list[Room] = field("室", "Rooms", min_length=1, max_length=60)
    partitions: list[Partition] = field("間仕切壁", "Partitions", default=[], max_length=150)
    panels: list[Panel] = field(
        "音を放射する外壁・屋根", "Radiating walls and roofs", min_length=1, max_length=300,
        help=Text("ここに挙げた面だけが音を放射します。", "Only the faces listed here radiate."),
    )  # fmt: skip
    diffuse_correction: bool = field(
        "外壁面のレベルから 6 dB を差し引く", "Take 6 dB off the level on the outer face", default=False, advanced=True,
        help=Text("室内を拡散音場とする理論式に合わせます。選ばないときは、6 dB 安全側の式 Lo = Li − (TL − β) によります。",
                  "As diffuse-field theory has it. Without it, Lo = Li - (TL - β), which is 6 dB on the safe side."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _names_its_rooms(self) -> Self:
        for key in ("rooms", "panels"):
            names = [each.name for each in getattr(self, key)]
            for index in (index for index, name in enumerate(names) if name in names[:index]):
                refuse("同じ名称がすでにあります。", "That name is already in use.", key, index, "name")
        rooms = {room.name for room in self.rooms}
        for key, attribute in (("panels", "room"), ("partitions", "room"), ("partitions", "other_room")):
            for index, each in enumerate(getattr(self, key)):
                if (name := getattr(each, attribute)) not in rooms:
                    refuse(
                        f"この建物に室「{name}」がありません。",
                        f'The building has no room "{name}".',
                        key,
                        index,
                        attribute,
                    )
        for index in (index for index, each in enumerate(self.partitions) if each.room == each.other_room):
            refuse(
                "間仕切壁の両側が同じ室です。",
                "The same room is on both sides.",
                "partitions",
                index,
                "other_room",
            )
        if not self.machines():
            refuse("どの室にも機器がありません。", "No room has a machine.", "rooms")
        return self

    def machines(self) -> list[tuple[str, IndoorMachine]]:
        return [(room.name, machine) for room in self.rooms for machine in room.machines]

    def outlines(self) -> list[Polyline]:
        return [ring_at(self.footprint, self.height)]

    def has_elevation(self) -> bool:
        return False

    def parts(self, site: "Site") -> Parts:
        return Parts(
            buildings=[Building(name=self.name, footprint=self.footprint, height=self.height, dwellings=0)]
        )

    def problems(self, site: "Site", project: "Project") -> Iterator[Problem]:
        try:
            Interior(self, project, CoefficientBook(project.coefficients))
        except InputError as error:
            yield from error.problems

    def emissions(self, context: "Context") -> list[Emission]:
        """One for each panel and each set of machines that share their hours, since those shape its spectrum."""
        inside = Interior(self, context.project, context.coefficients)
        self._name_formulas(inside, context)
        self._warn_of_dead_ends(inside, context)
        base, space = (
            float(context.scene.ground(self.footprint).min()),
            half_space_term(context, over_area=True),
        )
        shifts: dict[Text, list[tuple[str, IndoorMachine]]] = {}
        for room, machine in self.machines():
            shifts.setdefault(machine.hours_text(), []).append((room, machine))
        emissions = []
        for hours, machines in shifts.items():
            indoors = inside.room_levels(machines)
            for panel, face, levels in zip(
                self.panels, inside.faces, inside.outer_levels(indoors), strict=True
            ):
                if spectrum := {
                    hz: level
                    for hz, level in zip(OCTAVES_HZ, levels.tolist(), strict=True)
                    if np.isfinite(level)
                }:
                    room_level = energy_sum(indoors[panel.room])
                    terms = [
                        Term("level", Text("室内の騒音レベル", "Level in the room"), room_level),
                        Term(
                            "transmission",
                            Text("壁による減衰", "Through the wall"),
                            energy_sum(levels) - room_level,
                        ),
                        space,
                    ]
                    part = Text.of(panel.name) + (
                        Text("（{h}）", " ({h})").format(h=hours) if len(shifts) > 1 else ""
                    )
                    radiator = face.radiator(base, fresnel_law(context, spectrum), context.site)  # type: ignore[arg-type]
                    emissions.append(Emission(part, radiator, partial(_strength, machines[0][1], terms)))
        return emissions

    def _name_formulas(self, inside: Interior, context: "Context") -> None:
        context.use(formulas.ROOM)
        if self.partitions:
            context.use(formulas.NEXT_ROOM)
        if inside.uses_mass_law:
            context.use(formulas.mass_law(**context.coefficients["factory.mass-law"]))
        if any(wall.openings for wall in (*self.partitions, *self.panels)):
            context.use(formulas.COMPOSITE)
        context.use(formulas.outer_wall(inside.diffuse_db))

    def _warn_of_dead_ends(self, inside: Interior, context: "Context") -> None:
        for room in self.rooms:
            levels = inside.room_levels([(room.name, machine) for machine in room.machines])
            if room.machines and not any(np.isfinite(levels[panel.room]).any() for panel in self.panels):
                context.warn("not-applied", Text(
                    "室「{name}」の音は、どの外壁・屋根にも届かないため予測値に含まれていません。外壁か間仕切壁を加えてください。",
                    'The sound of the room "{name}" reaches no radiating wall or roof, so it is left out. Add one, or a partition.',
                ).format(name=room.name), self.name)  # fmt: skip

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        return building_tables(
            [Interior(source, context.project, context.coefficients) for source in sources]
        )


def _strength(running: Running, terms: list[Term], quantity: Quantity) -> list[Term] | None:
    time = running.time_terms(quantity)
    return None if time is None else terms + time
