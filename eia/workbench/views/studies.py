"""Starting a study, waiting for it, and applying what it found."""

import json
from contextlib import suppress
from typing import Any
from uuid import UUID

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_POST

import calc
from calc.design.comparison import scenario_label
from calc.design.targets import plain
from calc.errors import InputError
from calc.text import Text
from eia.jobs.models import Job
from eia.jobs.queue import cancel
from eia.pages.forms import SchemaForm
from eia.projects import store
from eia.projects.models import Project
from eia.workbench import mitigation, studies
from eia.workbench.cases import Case, case_of
from eia.workbench.models import Study
from eia.workbench.scene import feet
from eia.workbench.views.common import address, case_for, form_page, posted, project_page, user_of
from eia.workbench.views.measures import TAB, added, adoption_form, show_problems

LEADS = {
    "barrier": Text(
        "{site}（{case}）: 騒音の基準をすべて満たす高さのうち、壁の面積が最も小さいものを区間ごとに求めます。同じ名称の壁があれば、張り出しなどのない直立の壁に置き換えます。",
        "{site} ({case}): finds the heights, section by section, that meet every noise limit with the least area. "
        "A barrier of the same name is replaced by a plain, upright one.",
    ),
    "reduction": Text(
        "{site}（{case}）: 騒音の基準をすべて満たすために、どの音源を何 dB 下げればよいかを求めます。",
        "{site} ({case}): finds by how much each source must come down for every noise limit to be met.",
    ),
    "uncertainty": Text(
        "入力した値からの変動の幅を与えると、すべての予測箇所とケースについて、予測値の幅と適否が変わりうる地点を求めます。"
        "下側は 0 か負の値です。幅はプロジェクトに保存され、報告書の「予測の不確実性」に用います。",
        "Give how far the inputs may vary, and see for every site and case how far the levels move and which verdicts "
        "could flip. The lower end is zero or negative. The ranges are saved, and used in the report.",
    ),
}


def _proposal(request: HttpRequest, project: Project, case: Case, kind: str) -> dict[str, Any]:
    """The saved ranges, the entries of the study that is repeated, or the line that was drawn on the plan."""
    if kind == "uncertainty":
        return plain(case.base.design.uncertainty) or {} if case.base.design else {}
    with suppress(ValueError):
        if earlier := project.studies.filter(kind=kind, id=UUID(request.GET.get("like", ""))).first():
            return dict(earlier.request)
    with suppress(ValueError):
        numbers = (
            [float(number) for number in request.GET.get("line", "").split(",")] if kind == "barrier" else []
        )
        line = [list(pair) for pair in zip(numbers[::2], numbers[1::2], strict=True)]
        if line and all(abs(number) < 1e9 for number in numbers):
            return {"line": line, **_like_the_barrier(case, request.GET.get("name"))}
    return {}


def _like_the_barrier(case: Case, name: str | None) -> dict[str, Any]:
    """The make of the barrier that is redesigned or, for a new one, a name that replaces nothing."""
    taken = [barrier.name for barrier in case.context.site.barriers]
    if old := next((barrier for barrier in case.site.barriers if barrier.name == name), None):
        top = np.array(old.top)
        foot = feet(case.context, top)
        is_raised = np.ptp(foot) < 0.01 and (foot > case.context.scene.ground(top)).all()
        make = old.model_dump(include={"name", "transmission_loss", "absorptive"}, exclude_defaults=True)
        return make | ({"foot": round(float(foot[0]), 3)} if is_raised else {})
    stems = {each.rpartition("-")[0] for each in taken}
    return {"name": mitigation.unused(str(Text("遮音壁", "Barrier")), {*taken, *stems})}


@project_page(write=True)
def new_study(request: HttpRequest, project: Project, kind: str) -> HttpResponse:
    case, chosen = case_for(request, project), studies.KINDS[kind]
    form = SchemaForm(chosen.request, _proposal(request, project, case, kind), posted(request))
    if form.is_valid():
        try:
            if kind == "uncertainty":
                ranges = {key: value for key, value in form.value.items() if value}
                design = (plain(case.base.design) or {}) | {"uncertainty": ranges or None}
                store.patch_part(project, project.id, {"design": design}, user_of(request), project.version)
                if not ranges:
                    return redirect(TAB, project.id)
            return redirect(
                address("study", project.id, studies.start(project, kind, form.value, **case.scope).id)
            )
        except InputError as error:
            form.add_problems(error.problems)
    lead = LEADS[kind].format(site=case.site.name, case=scenario_label(case.base, case.scenario))
    back, action = address("mitigation", project.id, **case.scope), Text("計算する", "Compute")
    return form_page(request, project, TAB, chosen.title, form, lead=lead, back=back, action=action)


def _study(project: Project, study_id: UUID) -> Study:
    return get_object_or_404(project.studies.select_related("job"), id=study_id)


@project_page()
def study(request: HttpRequest, project: Project, study_id: UUID) -> HttpResponse:
    found, loaded = _study(project, study_id), store.load(project)
    outcome = found.job.result if found.job.status == Job.Status.DONE else None
    scope = {"site": found.site or None, "scenario": found.scenario}
    context = {
        "project": project,
        "study": found,
        "title": studies.KINDS[found.kind].title,
        "scenario_label": scenario_label(loaded, found.scenario),
        "again": address(found.kind, project.id, **scope, like=found.id),
        "outcome": outcome,
    }
    if outcome:
        context |= {"tables": studies.tables_of(outcome), **_findings(outcome)}
    if outcome and project.can_write and (outcome["changes"] or outcome.get("unmet")):
        with suppress(InputError):
            case = case_of(loaded, found.site, found.scenario)
            context["form"] = form = adoption_form(request, case, mitigation.study_measure(found, case))
            if response := _apply(request, project, found, form):
                return response
    return render(request, "workbench/study.html", context)


def _findings(outcome: dict[str, Any]) -> dict[str, Any]:
    def labelled(row: dict[str, Any]) -> dict[str, Any]:
        return {**row, "label": f"{row['metric']} {Text(**row['period_label'])}"}

    if "spreads" in outcome:
        return {"flipping": [labelled(spread) for spread in outcome["spreads"] if spread["could_flip"]]}
    if "heights" in outcome:
        profile = json.dumps({key: outcome[key] for key in ("length", "heights")})
        return {"profile": profile, "unmet": [labelled(each) for each in outcome["unmet"]]}
    return {}


def _apply(request: HttpRequest, project: Project, found: Study, form: SchemaForm) -> HttpResponse | None:
    if form.is_valid():
        adoption = calc.validate(mitigation.Adoption, form.value)
        try:
            mitigation.add_study(
                project, user_of(request), found, adoption, tallest="_tallest" in request.POST
            )
            return added(request, project, adoption)
        except InputError as error:
            show_problems(error, form)
    return None


@require_GET
@project_page()
def study_progress(request: HttpRequest, project: Project, study_id: UUID) -> HttpResponse:
    job = _study(project, study_id).job
    if not job.is_active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "pages/parts/progress.html", {"job": job})


@require_POST
@project_page()
def cancel_study(request: HttpRequest, project: Project, study_id: UUID) -> HttpResponse:
    cancel(_study(project, study_id).job)
    return redirect(address("study", project.id, study_id))
