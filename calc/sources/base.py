"""What every source kind has, and the two ways in which one hands its sound to the engine."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

from calc.decibels import Array
from calc.errors import Problem
from calc.propagation.radiators import Radiator
from calc.quantities import Quantity
from calc.schema.fields import Name, Named, Remark, field
from calc.schema.parts import Parts
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.propagation.scene import Spots
    from calc.schema.project import Project
    from calc.schema.site import Site

Polyline = Sequence[Sequence[float]]


@dataclass(frozen=True)
class Term:
    """One addend of a level, in dB: a number or, in a `Contribution`, an array over the spots."""

    key: str
    label: Text
    db: Any
    sheet: str | None = None
    """The same as a spreadsheet expression in {r} and {delta}, a contribution's distance and path difference."""


@dataclass(frozen=True)
class Emission:
    """Sound that the kernel propagates: level = sum of `strength` + 10 lg(sum of weight x attenuation / r²).

    `strength` gives the terms that do not depend on the path (power level, -8, traffic, hours), or None
    where the emission is silent or has no part in that quantity. Emissions that share one `Radiator`
    object share one pass over the paths. The emissions of a source add by energy.
    """

    part: Text
    radiator: Radiator
    strength: Callable[[Quantity], list[Term] | None]


@dataclass(frozen=True)
class Contribution:
    """A level at each spot: the sum of `terms`. Minus infinity is silence and NaN is no valid level."""

    part: Text
    terms: list[Term]
    distance: Array | None = None
    path_difference: Array | None = None
    origin: Array | None = None
    """Where the path starts, (n, 3), if it has such a point."""


@dataclass(frozen=True)
class ClosedForm:
    """A method with a distance law of its own. Its contributions add by energy.

    It takes path differences from `spots.cuts(...)`, which runs the same kernel.
    """

    contributions: Callable[["Spots", Quantity], list[Contribution]]


class Source(Named):
    """A subclass in this package, with `kind: Literal[...]` and a `title`, is found by itself."""

    kind: str
    group: Name | None = field(
        "グループ", "Group", default=None,
        help=Text("内訳の表でまとめる単位です。", "Gathers sources in the breakdowns."),
    )  # fmt: skip
    adjustment: float = field(
        "発生源の補正量", "Level adjustment", unit="dB", default=0, ge=-80, le=40, advanced=True,
        help=Text("騒音の予測値に加えます。対策による低減は負の値です。振動には用いません。",
                  "Added to its noise, not its vibration. A reduction is negative."),
    )  # fmt: skip
    remark: Remark | None = field("備考", "Remark", default=None, advanced=True)

    assessments: ClassVar[tuple[str, ...]] = ()
    """The assessments whose sites may have it."""
    may_be_underground: ClassVar[bool] = False
    """True for a kind that checks its own place against the ground, as a road with tunnels does."""

    def outlines(self) -> list[Polyline]:
        """Where it is, as lines of (x, y, z); a point is a line of one vertex. For maps and distance checks."""
        raise NotImplementedError

    def has_elevation(self) -> bool:
        """Whether its outlines say where it sounds from, so that they are checked against the ground and buildings."""
        return True

    def emissions(self, context: "Context") -> Sequence[Emission | ClosedForm]:
        """Its sound. Here it reads coefficients, names the formulas it uses and warns, all through `context`.

        An `InputError` raised here refuses the run; its paths start at the source.
        """
        raise NotImplementedError

    def parts(self, site: "Site") -> Parts:
        """Obstacles or ground that come with it, such as a factory's building or a road's pavement."""
        return Parts()

    def problems(self, site: "Site", project: "Project") -> Iterable[Problem]:
        """Faults that involve other objects, with paths that start at the source. `refers` is checked already."""
        return ()

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        """The prediction conditions of the site's sources of this kind."""
        return []
