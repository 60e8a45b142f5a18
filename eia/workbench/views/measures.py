"""Mitigation: the measures considered, the catalogue, and adding one."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET

import calc
from calc.design.catalogue import CATALOGUE, STAGES, MeasureType, measure_types
from calc.design.comparison import measure_tables, scenario_label
from calc.design.schema import Measure
from calc.errors import InputError
from calc.text import Text
from eia.pages.forms import SchemaForm
from eia.pages.references import references
from eia.projects import store
from eia.projects.access import part_of
from eia.projects.models import Project
from eia.workbench import mitigation, studies
from eia.workbench.cases import Case
from eia.workbench.views.common import (
    address,
    case_context,
    case_for,
    form_page,
    posted,
    project_page,
    tell,
    user_of,
)
from eia.workbench.views.comparison import run_context

TAB = "workbench:mitigation"
MOST_STUDIES_LISTED = 8
ADDED = Text(
    "「{name}」をケース「{into}」に反映しました。計算すると、措置の前後を比べられます。",
    '"{name}" is now in the scenario "{into}". Run the project to compare before and after.',
)


def _computing_address(project: Project, case: Case, entry: MeasureType) -> str | None:
    if entry.computation == "barrier":
        return address("plan", project.id, **case.scope, tool="design")
    model = mitigation.computation(entry)
    is_possible = model and model.candidates(case.variant, case.site.name)
    return address("compute_measure", project.id, **case.scope, type=entry.key) if is_possible else None


@require_GET
@project_page()
def overview(request: HttpRequest, project: Project) -> HttpResponse:
    case = case_for(request, project)
    recent = project.studies.select_related("job").defer("job__result")[:MOST_STUDIES_LISTED]
    context = {
        "measures": store.parts(project, "measures"),
        "catalogue": [
            (entry, STAGES[entry.stage], _computing_address(project, case, entry))
            for entry in measure_types(case.site.assessment)
        ],
        "has_plant": CATALOGUE["silencer"] in measure_types(case.site.assessment),
        "studies": [
            (each, studies.KINDS[each.kind].title, scenario_label(case.base, each.scenario))
            for each in recent
        ],
        **run_context(project),
    }
    run = context["run"]
    context["tables"] = (
        measure_tables(run.project_file(), run.results()) if run and case.base.scenarios else []
    )
    return render(request, "workbench/mitigation.html", case_context(project, case) | context)


@project_page(write=True)
def record_measure(request: HttpRequest, project: Project, part_id: UUID | None = None) -> HttpResponse:
    part = part_of(project, part_id, "measures") if part_id else None
    entry = CATALOGUE.get(request.GET.get("type", ""))
    proposal = {"name": entry.name.ja, "type": entry.key, "effect": entry.effect.ja} if entry else {}
    sites = {"sites": [request.GET["site"]]} if "site" in request.GET else {}
    form = SchemaForm(
        Measure, part.data if part else proposal | sites, posted(request), references=references(project)
    )
    if form.is_valid():
        try:
            if part:
                store.update_part(project, part.id, form.value, user_of(request), project.version)
            else:
                store.add_part(project, "measures", form.value, user_of(request))
            tell(request, Text("「{name}」を保存しました。", 'Saved "{name}".'), name=form.value["name"])
            return redirect(address("mitigation", project.id, site=request.GET.get("site")))
        except InputError as error:
            form.add_problems(error.problems)
    lead = Text(
        "ここに書いた内容は、報告書の「環境保全措置の検討」に載ります。",
        "What you write here goes into the report's section on mitigation.",
    )
    return form_page(request, project, TAB, Measure.title, form, lead=lead)


def adoption_form(request: HttpRequest, case: Case, entry: MeasureType) -> SchemaForm:
    return SchemaForm(
        mitigation.Adoption, mitigation.proposed(case, entry), posted(request), prefix="adoption"
    )


def show_problems(error: InputError, adoption: SchemaForm, entries: SchemaForm | None = None) -> None:
    """Put each fault of adding a measure at its field, in whichever of the page's forms has it."""
    for problem in error.problems:
        if problem.path[:1] == ("measures",):
            adoption.add_problems([problem], under=problem.path[:2])
        elif entries and problem.path[:1] != ("scenarios",):
            entries.add_problems([problem])
        else:
            adoption.add_problems([problem], under=("elsewhere",))


def added(request: HttpRequest, project: Project, adoption: mitigation.Adoption) -> HttpResponse:
    tell(request, ADDED, name=adoption.name, into=adoption.into)
    return redirect(address("scenarios", project.id, after=adoption.into))


@project_page(write=True)
def compute_measure(request: HttpRequest, project: Project) -> HttpResponse:
    case = case_for(request, project)
    entry, model = mitigation.computable(request.GET.get("type", ""))
    candidates = model.candidates(case.variant, case.site.name)
    ticked = {"applies_to": candidates} if len(candidates) == 1 else None
    form = SchemaForm(model, ticked, posted(request), references={"candidates": candidates})
    naming = adoption_form(request, case, entry)
    if form.is_valid() and naming.is_valid():
        adoption = calc.validate(mitigation.Adoption, naming.value)
        try:
            mitigation.add_computed(
                project, user_of(request), case, entry, calc.validate(model, form.value), adoption
            )
            return added(request, project, adoption)
        except InputError as error:
            show_problems(error, naming, form)
    lead = Text("{site}（{case}）: {effect}", "{site} ({case}): {effect}")
    lead = lead.format(
        site=case.site.name, case=scenario_label(case.base, case.scenario), effect=entry.effect
    )
    back, action = (
        address("mitigation", project.id, **case.scope),
        Text("ケースに反映", "Apply as a scenario"),
    )
    return form_page(request, project, TAB, entry.name, form, naming, lead=lead, back=back, action=action)
