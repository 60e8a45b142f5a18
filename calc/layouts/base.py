"""A layout is a form, such as a road's cross-section, that builds part of the 3D scene."""

from typing import TYPE_CHECKING, ClassVar

from calc.errors import Path
from calc.schema.fields import Named
from calc.schema.parts import Parts
from calc.tables import Drawing

if TYPE_CHECKING:
    from calc.schema.site import Site


class Layout(Named):
    """A subclass in this package, with `kind: Literal[...]` and a `title`, is found by itself."""

    kind: str
    assessments: ClassVar[tuple[str, ...]] = ()
    """The assessments whose sites may use it."""

    def build(self, site: "Site") -> Parts:
        """What it adds to the site. The names must not clash with those of another layout."""
        raise NotImplementedError

    def field_of(self, name: str, path: Path) -> Path:
        """The field of this form behind the field at `path` of the object called `name` that it built, if any."""
        return ()

    def drawing(self) -> Drawing:
        """The section to scale, for the form and the report."""
        raise NotImplementedError
