"""Which levels a chapter is judged on: those with the adopted measures, where one scenario has them all."""

from dataclasses import dataclass

from calc import Project
from calc.design.catalogue import CATALOGUE
from calc.design.schema import Measure
from calc.results import Row
from calc.schema.project import BASE
from reports.chapters.chapter import Chapter


def measure_scenarios(project: Project) -> set[str]:
    named = {measure.scenario for measure in project.measures if measure.scenario}
    return named | {scenario.name for scenario in project.scenarios if scenario.role == "with-measures"}


def _before(project: Project, scenario: str) -> str:
    return next(each.before for each in project.scenarios if each.name == scenario)


def changes_levels(chapter: Chapter, site: str, scenario: str, other: str) -> bool:
    def levels(name: str) -> list[tuple[str, str, str, float | None, float | None]]:
        rows = chapter.material.rows(site, name)
        return [
            (row.receiver, row.metric, row.period, row.level, row.limit)
            for row in rows
            if chapter.covers(row.metric)
        ]

    return bool(levels(scenario)) and levels(scenario) != levels(other)


def applies_at(chapter: Chapter, measure: Measure, site: str) -> bool:
    """A computed measure applies where it changes a level; any other, where the assessor says."""
    project = chapter.material.project
    if measure.scenario:
        before = _before(project, measure.scenario)
        if changes_levels(chapter, site, measure.scenario, before):
            return True
        rows = chapter.material.rows
        if any(
            [r.level for r in rows(s.name, measure.scenario)] != [r.level for r in rows(s.name, before)]
            for s in project.sites
        ):
            return False
    return (not measure.sites or site in measure.sites) and _concerns(measure, chapter.vibration)


def _concerns(measure: Measure, vibration: bool) -> bool:
    """A measure that is not computed is about vibration if its words say so, and about noise unless only so."""
    listed = CATALOGUE[measure.type].effect.ja if measure.type else ""
    words = "".join(filter(None, (measure.name, measure.description, measure.effect or listed)))
    return "振動" in words if vibration else "振動" not in words or "音" in words


def measures_of(chapter: Chapter) -> list[Measure]:
    return [
        m
        for m in chapter.material.project.measures
        if any(applies_at(chapter, m, site) for site in chapter.sites)
    ]


@dataclass(frozen=True)
class Outcome:
    """`scenarios` has the one that each site is judged in. At `uncombined` sites none has just what is adopted."""

    rows: list[Row]
    scenarios: dict[str, str]
    uncombined: list[str]
    with_measures: list[str]


def outcome(chapter: Chapter) -> Outcome:
    main = chapter.material.main
    chosen = {site: _scenario_at(chapter, site) for site in chapter.sites}
    scenarios = {site: scenario or main for site, scenario in chosen.items()}
    rows = [
        row
        for site in chapter.sites
        for row in chapter.material.rows(site, scenarios[site])
        if chapter.covers(row.metric)
    ]
    uncombined = [site for site, scenario in chosen.items() if scenario is None]
    return Outcome(rows, scenarios, uncombined, [site for site in chapter.sites if scenarios[site] != main])


def _scenario_at(chapter: Chapter, site: str) -> str | None:
    project, main = chapter.material.project, chapter.material.main
    computed = [
        measure
        for measure in project.measures
        if measure.scenario
        and changes_levels(chapter, site, measure.scenario, _before(project, measure.scenario))
    ]
    adopted = {measure.scenario for measure in computed if measure.adopted}
    if not adopted:
        return main
    if adopted & {measure.scenario for measure in computed if not measure.adopted}:
        return None
    for scenario in project.scenarios:
        steps, name = set(), scenario.name
        while name not in (main, BASE):
            if changes_levels(chapter, site, name, _before(project, name)):
                steps.add(name)
            name = _before(project, name)
        if name == main and steps == adopted:
            return scenario.name
    return None
