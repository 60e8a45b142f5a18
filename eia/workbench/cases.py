"""One site in one scenario: what every workbench page looks at."""

from dataclasses import dataclass
from functools import cached_property

import calc
from calc.engine.context import Context
from calc.engine.preparation import corrected, prepared
from calc.errors import InputError, Problem
from calc.schema.project import BASE
from calc.text import Text

NO_SUCH = Text(
    "{what}「{name}」がありません。名称が変わったか、削除された可能性があります。",
    'There is no {what} "{name}". It may have been renamed or deleted.',
)
NO_SITES = Text("予測箇所がまだありません。", "There is no site yet.")


@dataclass(frozen=True)
class Case:
    """`base` is the whole project, and `variant` the project as it stands in the scenario."""

    base: calc.Project
    variant: calc.Project
    site: calc.Site
    scenario: str

    @cached_property
    def context(self) -> Context:
        return Context(self.variant, self.site, self.scenario)

    def ready(self) -> Context:
        """A context that can give levels. Raises InputError if the site cannot be run."""
        return corrected(prepared(self.variant, self.site.name, self.scenario), self.base)

    @property
    def scope(self) -> dict[str, str]:
        return {"site": self.site.name, "scenario": self.scenario}

    @property
    def before(self) -> str | None:
        """The scenario that this one is compared with."""
        return next((each.before for each in self.base.scenarios if each.name == self.scenario), None)


def case_of(project: calc.Project, site: str | None = None, scenario: str | None = None) -> Case:
    """With no site named, the first; with no scenario, the base case."""
    scenario = scenario or BASE
    if scenario not in (BASE, *(each.name for each in project.scenarios)):
        raise missing(Text("比較ケース", "scenario"), scenario, "scenario")
    variant = project.variant(scenario)
    found = next((each for each in variant.sites if each.name == site or not site), None)
    if found is None:
        raise missing(Text("予測箇所", "site"), site, "site") if site else InputError(Problem(NO_SITES))
    return Case(project, variant, found, scenario)


def missing(what: Text, name: str, field: str) -> InputError:
    return InputError(Problem(NO_SUCH.format(what=what, name=name), (field,)))
