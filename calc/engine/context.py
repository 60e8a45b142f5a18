"""One site in one scenario, as its sources and its assessment see it."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from calc.assessments.base import Combined
from calc.coefficients.book import CoefficientBook
from calc.errors import InputError, Problem
from calc.propagation.scene import Scene, Spots
from calc.quantities import Quantity
from calc.results import Notice
from calc.schema.receivers import GivenLevel
from calc.tables import Formula, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.field import SoundField
    from calc.schema.project import Project
    from calc.schema.site import Site


class Context:
    """`site` is the built site. Coefficients read, formulas named and warnings given here reach the results."""

    def __init__(
        self, project: "Project", site: "Site", scenario: str = "base", threads: int | None = None
    ) -> None:
        self.project = project
        self.entered = site
        self.site = site.built()
        self.scenario = scenario
        self.threads = threads
        self.coefficients = CoefficientBook(project.coefficients)
        self.formulas: dict[str, Formula] = {}
        self.notices: dict[Notice, None] = {}
        self.tables: list[Table] = []
        self.corrections: dict[tuple[str, str], float] = {}
        """The correction to a measurement in dB, by metric and period."""
        self.shared: dict[Any, Any] = {}
        """For a method to keep what its sources have in common, such as one `Law`."""

    @cached_property
    def quantities(self) -> list[Quantity]:
        return self.site.method.quantities(self)

    @cached_property
    def scene(self) -> Scene:
        """The obstacles and the ground; `scene.ground(xy)` gives elevations."""
        return Scene(self.site)

    @cached_property
    def receiver_spots(self) -> Spots:
        receivers = self.site.receivers
        return self.scene.spots([each.position for each in receivers], [each.name for each in receivers])

    @cached_property
    def field(self) -> "SoundField":
        from calc.engine.field import SoundField

        return SoundField(self)

    def use(self, *formulas: Formula) -> None:
        """Name formulas for the report's method section, in the order they should be printed."""
        self.formulas.update((formula.key, formula) for formula in formulas)

    def warn(self, code: Any, message: Text, subject: str = "") -> None:
        """`code` is one of `Notice.code`. The message is printed after the site's and the subject's names."""
        self.notices[Notice(code, message, self.site.name, subject, self.scenario)] = None

    def levels_at(self, positions: ArrayLike, quantities: Sequence[Quantity]) -> dict[Quantity, Combined]:
        """Energies of the sources alone at any (n, 3) points, for any periods, from one pass over the paths."""
        return self.field.combined(self.scene.spots(positions), quantities)

    def given(self, levels: Sequence[GivenLevel], quantity: Quantity) -> float | None:
        """The measured level for this quantity among a receiver's `measured` or `background`, if any."""
        for given in levels:
            if (given.metric, given.period) != (quantity.metric, quantity.period.key):
                continue
            if given.survey is None:
                return given.level
            survey = {survey.name: survey for survey in self.project.surveys}[given.survey]
            if (level := survey.level(given.metric, given.period)) is None:
                message = Text(
                    "調査地点「{name}」に{quantity}の調査結果がありません。",
                    'The survey point "{name}" has no result for {quantity}.',
                )
                raise InputError(Problem(message.format(name=survey.name, quantity=quantity.label)))
            return level
        return None
