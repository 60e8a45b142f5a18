"""An assessment picks a site's metrics, periods and limits."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from calc.decibels import Array
from calc.errors import Problem
from calc.quantities import Quantity
from calc.schema.receivers import Receiver
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.results import Row
    from calc.schema.project import Project
    from calc.schema.site import Site


@dataclass(frozen=True)
class Limit:
    """`standard` is the name of the law or notice, and `zone` the class of place whose value this is."""

    value: float
    standard: Text
    zone: Text | None = None


@dataclass(frozen=True)
class Combined:
    """Energies over the spots: the total, each group's, and each source's that has a part in it."""

    total: Array
    groups: dict[str, Array]
    sources: dict[str, Array]
    rule: Text | None = None
    """How the total follows from the sources, where they do not simply add."""


class Assessment:
    """A subclass in this package is found by itself. `key` is the site's `assessment` in the project file."""

    key: ClassVar[str]
    label: ClassVar[Text]
    subject: ClassVar[Text]
    """The cause, as in a chapter's heading 「<subject>に係る騒音」: 自動車の走行, 建設機械の稼働."""
    procedure: ClassVar[tuple[Text, ...]] = ()
    """The steps of the prediction, for the report's flow chart."""
    vibration_procedure: ClassVar[tuple[Text, ...]] = ()

    def quantities(self, context: "Context") -> list[Quantity]:
        raise NotImplementedError

    def reports(self, context: "Context", receiver: Receiver, quantity: Quantity) -> bool:
        """Whether this receiver gets a row for this quantity."""
        return True

    def mapped(self, context: "Context") -> list[Quantity]:
        """The quantities that grids show."""
        return self.quantities(context)

    def limit(self, context: "Context", receiver: Receiver, quantity: Quantity) -> Limit | None:
        """The limit by the receiver's zones. The engine puts the receiver's own `limits` before it."""
        return None

    def combine(self, context: "Context", quantity: Quantity, energies: dict[str, Array]) -> Combined | None:
        """The total from each source's energy over the spots, or None if the sources simply add."""
        return None

    def revise(self, context: "Context", rows: "list[Row]") -> "list[Row]":
        """Change the receivers' rows before they are judged, as construction traffic does."""
        return rows

    def tables(self, context: "Context", rows: "list[Row]") -> list[Table]:
        """Further results. `context.levels_at` evaluates any other points or periods."""
        return []

    def problems(self, site: "Site", project: "Project") -> Iterable[Problem]:
        """Faults of the built site, with paths that start at it."""
        return ()
