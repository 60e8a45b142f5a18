"""Adds a computed measure to a project: its record for the report, and its changes in a scenario."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from django.contrib.auth.models import User

import calc
from calc.design.barrier_line import BarrierRequest
from calc.design.catalogue import CATALOGUE, MeasureType, cause_of
from calc.design.changes import changed
from calc.design.measures import COMPUTED, Computed
from calc.design.schema import Change
from calc.design.targets import plain
from calc.engine.preparation import prepared
from calc.errors import InputError, Problem
from calc.schema.fields import Model, Name, field
from calc.schema.project import BASE
from calc.text import Text
from eia.projects import store
from eia.projects.models import Project
from eia.workbench.cases import Case, case_of
from eia.workbench.drafts import free_name
from eia.workbench.models import Study

WITH_MEASURES = Text("対策後", "With measures")


class Adoption(Model):
    title: ClassVar[Text] = Text("措置の追加", "Adding the measure")
    name: Name = field("措置の名称", "Name of the measure")
    into: Name = field(
        "反映するケース", "Into the scenario",
        help=Text("新しい名称ならケースを作り、すでにある名称ならそのケースに加えます。",
                  "A new name makes a scenario; an existing one gets the measure added."),
    )  # fmt: skip
    adopted: bool = field("採用する", "Adopted", default=True)


def proposed(case: Case, measure_type: MeasureType) -> dict[str, Any]:
    """Entries for `Adoption`: the case itself if it holds measures, else the one with measures that builds on it."""
    scenarios, name = case.base.scenarios, str(measure_type.name)
    holding = [
        each
        for each in scenarios
        if each.role == "with-measures" and case.scenario in (each.name, each.before)
    ]
    holding.sort(key=lambda each: each.name != case.scenario)
    return {
        "name": unused(name, {measure.name for measure in case.base.measures}),
        "into": holding[0].name if holding else unused(str(WITH_MEASURES), {each.name for each in scenarios}),
    }


def unused(name: str, taken: set[str]) -> str:
    return free_name(name, {*taken, f"{name} 1"}) if name in taken else name


def computation(measure_type: MeasureType) -> type[Computed] | None:
    return COMPUTED.get(measure_type.computation) if measure_type.computation else None


def computable(key: str) -> tuple[MeasureType, type[Computed]]:
    """A type of measure, with the model of its entries."""
    if key not in CATALOGUE or (model := computation(CATALOGUE[key])) is None:
        message = Text(
            "「{key}」は、値を入力して計算する措置ではありません。",
            '"{key}" is not a measure that is computed from entries.',
        )
        raise InputError(Problem(message.format(key=key), ("type",)))
    return CATALOGUE[key], model


def study_measure(study: Study, case: Case) -> MeasureType:
    if study.kind == "reduction":
        return CATALOGUE["quieter-machine"]
    return CATALOGUE["hoarding" if cause_of(case.site.assessment) == "construction" else "barrier"]


def add_computed(
    project: Project, user: User, case: Case, measure_type: MeasureType, entries: Computed, adoption: Adoption
) -> None:
    _add(
        project,
        user,
        case,
        measure_type,
        adoption,
        lambda variant: entries.changes(variant, case.site.name),
        entries.in_words(),
    )


def add_study(project: Project, user: User, study: Study, adoption: Adoption, tallest: bool = False) -> None:
    """With `tallest`, a barrier is built at its greatest height all along in place of the design."""
    outcome = study.job.result or {}
    changes = [Change(**change) for change in outcome.get("tallest" if tallest else "changes", [])]
    if not changes:
        raise InputError(
            Problem(Text("この検討には、反映する変更がありません。", "This study has no changes to apply."))
        )
    case = case_of(store.load(project), study.site, study.scenario)
    _add(
        project,
        user,
        case,
        study_measure(study, case),
        adoption,
        lambda variant: changes,
        _study_in_words(study, tallest),
    )


def _study_in_words(study: Study, tallest: bool) -> str:
    """For the report, so in Japanese."""
    outcome = study.job.result
    if study.kind == "reduction":
        return (
            "音源の騒音を低減する（"
            + "、".join(f"{need['source']} {need['reduction']:g} dB" for need in outcome["needs"][:100])
            + "）。"
        )
    top = calc.validate(BarrierRequest, study.request).max_height
    heights = (
        [top] * len(outcome["heights"]) if tallest else [height for height in outcome["heights"] if height]
    )
    span = "～".join(dict.fromkeys(f"{height:g}" for height in (min(heights), max(heights))))
    return f"高さ {span} m の壁を延長 {outcome['length'] * len(heights) / len(outcome['heights']):.0f} m にわたり設置する。"


def _check_it_runs(case: Case, changes: Sequence[Change]) -> None:
    """A scenario that cannot be computed stops every run. A site that cannot be computed yet is let through."""
    try:
        case.ready()
    except InputError:
        return
    try:
        prepared(changed(case.variant, changes), case.site.name, BASE)
    except InputError as error:
        raise InputError(*(Problem(each.message, place=each.place) for each in error.problems)) from None


def _add(
    project: Project,
    user: User,
    case: Case,
    measure_type: MeasureType,
    adoption: Adoption,
    changes_for: Callable[[calc.Project], Sequence[Change]],
    description: str,
) -> None:
    with store.editing(project, user) as draft:
        existing = next((row for row in draft.rows.listed("scenarios") if row.name == adoption.into), None)
        target = case_of(store.load(project), case.site.name, adoption.into if existing else case.scenario)
        made = changes_for(target.variant)
        _check_it_runs(target, made)
        changes = plain(made)
        if existing:
            draft.patch(existing.id, {"changes": [*existing.data.get("changes", []), *changes]})
        else:
            parent = {} if case.scenario == BASE else {"builds_on": case.scenario}
            draft.add(
                "scenarios", {"name": adoption.into, "role": "with-measures", **parent, "changes": changes}
            )
        measure = {
            "name": adoption.name,
            "type": measure_type.key,
            "description": description[:20_000],
            "effect": measure_type.effect.ja,
            "adopted": adoption.adopted,
            "sites": [case.site.name],
            "scenario": adoption.into,
        }
        draft.add("measures", measure)
