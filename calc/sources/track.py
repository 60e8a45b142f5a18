"""One railway track with its timetable: Ishii 1980, Moritoh 1996, or measured levels moved to a new position."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from calc.coefficients.book import CoefficientBook
from calc.errors import InputError, Problem
from calc.rail.conditions import Conditions, Settler
from calc.rail.formulas import track_formulas
from calc.rail.geometry import abeam
from calc.rail.passing import Passing
from calc.rail.ranges import warn_of_ranges
from calc.rail.schema import Structure, Timetable, TrackMethod
from calc.rail.tables import condition_tables
from calc.schema.fields import field
from calc.schema.geometry import Line3
from calc.sources.base import ClosedForm, Polyline, Source
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.propagation.scene import Spots
    from calc.schema.project import Project
    from calc.schema.site import Site


class Track(Timetable, TrackMethod, Source):
    title: ClassVar[Text] = Text("軌道", "Track")
    assessments: ClassVar[tuple[str, ...]] = ("rail",)

    kind: Literal["track"] = field("種類", "Kind")
    line: Line3 = field(
        "軌道中心線の座標",
        "Centre line",
        unit="m",
        help=Text("z はレール面の標高です。", "z is the elevation of the rail top."),
    )
    structure: Structure | None = field("構造物音（高架橋）", "Structure noise (viaduct)", default=None)

    def outlines(self) -> list[Polyline]:
        return [self.line]

    def problems(self, site: "Site", project: "Project") -> Iterator[Problem]:
        if self.structure and (abeam(self.structure.line, self.line).drop >= 0).all():
            message = Text(
                "床版下面はレール面より低くしてください。",
                "The slab's underside must lie below the rail top.",
            )
            yield Problem(message, ("structure", "line"))
        try:
            Settler(
                self, project, CoefficientBook(project.coefficients), lambda code, message: None
            ).conditions()
        except InputError as error:
            yield from error.problems

    def conditions(self, context: "Context") -> Conditions:
        key = ("rail-conditions", self.name)
        if key not in context.shared:
            settler = Settler(
                self,
                context.project,
                context.coefficients,
                lambda code, message: context.warn(code, message, self.name),
            )
            context.shared[key] = settler.conditions()
        return context.shared[key]  # type: ignore[no-any-return]

    def passing(self, context: "Context", spots: "Spots") -> Passing:
        return Passing(self, self.conditions(context), tracks_of(context.site), context, spots)

    def emissions(self, context: "Context") -> list[ClosedForm]:
        conditions = self.conditions(context)
        context.use(*track_formulas(self, conditions, context))
        warn_of_ranges(self, conditions, context)
        return [ClosedForm(lambda spots, quantity: self.passing(context, spots).contributions(quantity))]

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        return condition_tables(sources, context)


def tracks_of(site: "Site") -> list[Track]:
    return [source for source in site.sources if isinstance(source, Track)]
