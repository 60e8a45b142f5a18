"""What a report is made from: a run's project and results, indexed, and the assessor's settings."""

from collections import defaultdict
from functools import cached_property

import calc
from calc.decibels import round_level
from calc.design.uncertainty import Spread, uncertainty
from calc.engine.context import Context
from calc.engine.preparation import corrected, prepared
from calc.engine.trace import Trace, trace_in
from calc.quantities import Period
from calc.results import Row, SiteSummary
from calc.schema.project import BASE
from calc.schema.receivers import Receiver


def _main_scenario(project: calc.Project) -> str:
    """The case that the report predicts: the base case, unless that only models the present."""
    if project.design and project.design.base_role == "present":
        for role in ("in-service", "works"):
            if found := [scenario.name for scenario in project.scenarios if scenario.role == role]:
                return found[0]
    return BASE


class Material:
    """It depends on the run alone, so one can serve the report through any number of edits.

    Where no scenario is named, the main one is meant.
    """

    def __init__(self, project: calc.Project, results: calc.Results) -> None:
        self.project, self.results = project, results
        self.summaries = {(summary.site, summary.scenario): summary for summary in results.sites}
        self.main = _main_scenario(project)
        self._variants: dict[str, calc.Project] = {}
        self._built: dict[tuple[str, str], calc.Site] = {}
        self._receivers: dict[tuple[str, str], dict[str, Receiver]] = {}
        self._contexts: dict[tuple[str, str], Context] = {}
        self._traces: dict[tuple[str, str, str], Trace] = {}

    @cached_property
    def _rows(self) -> dict[tuple[str, str], list[Row]]:
        rows = defaultdict(list)
        for row in self.results.results:
            rows[row.site, row.scenario].append(row)
        return dict(rows)

    def rows(self, site: str, scenario: str = "") -> list[Row]:
        return self._rows.get((site, scenario or self.main), [])

    def entered(self, site: str, scenario: str = "") -> calc.Site:
        scenario = scenario or self.main
        if scenario not in self._variants:
            self._variants[scenario] = self.project.variant(scenario)
        return self._variants[scenario].site(site)

    def built(self, site: str, scenario: str = "") -> calc.Site:
        scenario = scenario or self.main
        if (site, scenario) not in self._built:
            self._built[site, scenario] = self.entered(site, scenario).built()
        return self._built[site, scenario]

    def receiver(self, row: Row) -> Receiver:
        key = row.site, row.scenario
        if key not in self._receivers:
            self._receivers[key] = {receiver.name: receiver for receiver in self.built(*key).receivers}
        return self._receivers[key][row.receiver]

    def summary(self, row: Row) -> SiteSummary:
        return self.summaries[row.site, row.scenario]

    def period(self, row: Row) -> Period:
        quantities = self.summary(row).quantities
        alike = [each for each in quantities if (each.metric, each.period.key) == (row.metric, row.period)]
        if len(alike) > 1:
            # Local time bands can differ from zone to zone within one site.
            context, receiver = self._context(row.site, row.scenario), self.receiver(row)
            alike = [each for each in alike if context.site.method.reports(context, receiver, each)]
        return alike[0].period

    def _context(self, site: str, scenario: str) -> Context:
        if (site, scenario) not in self._contexts:
            entered = self.entered(site, scenario)
            self._contexts[site, scenario] = Context(self._variants[scenario], entered, scenario)
        return self._contexts[site, scenario]

    def traces(self, site: str, scenario: str, receivers: list[str]) -> list[Trace]:
        self.entered(site, scenario)
        return trace_in(
            corrected(prepared(self._variants[scenario], site, scenario), self.project), receivers
        )

    def trace(self, row: Row) -> Trace:
        key = row.site, row.receiver, row.scenario
        if key not in self._traces:
            self._traces[key] = self.traces(row.site, row.scenario, [row.receiver])[0]
        return self._traces[key]

    @cached_property
    def spreads(self) -> list[Spread]:
        """How far the levels move within the assessor's ranges of the inputs."""
        return uncertainty(self.project, self.results)

    def whole(self, level: float) -> float:
        """The level as it is compared with a limit."""
        return round_level(level, 0, self.project.rounding)
