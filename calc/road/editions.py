"""A road under one edition of the ASJ model: its propagation law, and what it borrows from another edition."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from calc.errors import InputError, Problem
from calc.propagation.laws import Curve, GroundEffect, Law
from calc.propagation.radiators import Radiator
from calc.road import formulas
from calc.road.ground import Excess
from calc.road.settings import MODELS
from calc.road.track import Track
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.sources.road import Road

LOWEST_PATH_1998_M = 0.6


@dataclass(frozen=True)
class Edition:
    road: "Road"
    context: "Context"

    @property
    def year(self) -> int:
        return int(self.road.model[-4:])

    def __getitem__(self, key: str) -> dict[str, float]:
        return self.context.coefficients[f"road.{key}"]

    def warn(self, code: str, message: Text, **values: object) -> None:
        self.context.warn(code, message.format(**values), self.road.name)

    def refuse(self, message: Text, *path: str | int) -> NoReturn:
        raise InputError(Problem(message, path))

    def borrow(self, term: Text, year: int = 2023) -> None:
        """Say that a term comes from the edition of `year`, unless that is the road's own."""
        if year != self.year:
            message = Text(
                "{term}は {model} の値を収録していないため、{year} 年版の値で代用しました。",
                "{term}: the values of {model} are not held, so those of the {year} edition stand in.",
            )
            self.warn("substitute", message, term=term, model=MODELS[self.road.model], year=year)

    @cached_property
    def law(self) -> Law:
        """How the sound of the vehicles travels."""
        return self.law_for(self.road.pavement)

    def law_for(self, spectrum: str) -> Law:
        """`spectrum` is a pavement or "structure". Structure noise has a reflected path for a ground effect."""
        ground = None if spectrum == "structure" else self._ground()
        if self.year == 1998:
            law = Law(Curve(**self["1998-diffraction"]), ground=ground, absorptive=self._absorptive())
        else:
            air = self[f"2023-air-{spectrum}" if self.year == 2023 else "2018-air"]
            law = Law(
                thin=self._wedge("knife"),
                wedge=self._wedge("right"),
                bands=((self["spectrum"][spectrum], 1.0),),
                air=(air["a"], air["b"], air["c"]),
                ground=ground,
                absorptive=self._absorptive(),
            )
        self.context.use(*formulas.propagation(self, law))
        return law

    def _wedge(self, shape: str) -> Curve:
        """A site with nothing to diffract does not list the chart as used."""
        id = f"road.{self.year}-{shape}-wedge"
        book = self.context.coefficients
        values: Any = book[id] if self.diffracts else book.entry(id).values
        return Curve(**values)

    @property
    def diffracts(self) -> bool:
        return self.context.scene.has_edges

    def _absorptive(self) -> tuple[float, float] | None:
        if not any(barrier.absorptive for barrier in self.context.site.barriers):
            return None
        self.borrow(Text("統一型遮音壁の吸音効果", "The absorptive-barrier term"))
        values = self["absorptive-barrier"]
        return values["k"], values["m"]

    def _ground(self) -> GroundEffect | None:
        site = self.context.site
        surfaces: set[str] = {site.ground, *(zone.surface for zone in site.ground_zones)}
        if surfaces == {"paved"}:
            return None
        excess = Excess.read(self.context.coefficients, surfaces)
        if self.year == 1998:
            return GroundEffect(excess, by_section=False, lowest_height=LOWEST_PATH_1998_M)
        rule = self["ground-sections"]
        return GroundEffect(excess, True, rule["lowest_height"], rule["floor_db"])

    def radiator(self, track: Track, law: Law, **options: Any) -> Radiator:
        """One object for equal geometry, so that classes, lanes and roads share a pass over the paths."""
        key = (track.vertices.tobytes(), track.weights.tobytes(), law, *sorted(options.items()))
        if key not in self.context.shared:
            self.context.shared[key] = Radiator.line(track.vertices, law, track.weights, **options)
        return self.context.shared[key]
