"""The plan editor's page and its property form, and the 3D view."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_http_methods

import calc
from calc.design.targets import find
from calc.errors import InputError, Path, Problem
from calc.text import Text
from eia.api.errors import error_response
from eia.pages.forms import SchemaForm
from eia.projects import store
from eia.projects.access import project_for
from eia.projects.models import Project
from eia.workbench import edits
from eia.workbench.api.plan import edited
from eia.workbench.cases import Case, missing
from eia.workbench.kinds import Kind, kinds
from eia.workbench.plan import plan_document
from eia.workbench.views.common import case_context, case_for, case_references, project_page, user_of


@require_GET
@never_cache
@project_page()
def plan(request: HttpRequest, project: Project) -> HttpResponse:
    """The page brings the site with it, so that a large project is read once."""
    case = case_for(request, project)
    context = {"tiles_url": settings.MAP_TILES_URL, "plan": plan_document(case, project.version)}
    return render(request, "workbench/plan.html", case_context(project, case) | context)


@require_GET
@project_page()
def scene(request: HttpRequest, project: Project) -> HttpResponse:
    return render(request, "workbench/scene.html", case_context(project, case_for(request, project)))


@require_http_methods(["GET", "POST"])
def properties(request: HttpRequest, project_id: UUID) -> HttpResponse:
    """The form of the object `name`, or of the new one in `_draft`, as {html}; once applied, as an edit's answer."""
    project = project_for(request, project_id, write=request.method == "POST")
    try:
        case = case_for(request, project)
        if (kind := kinds().get(request.GET.get("kind", ""))) is None:
            raise missing(Text("種類", "kind"), request.GET.get("kind", ""), "kind")
        return _properties(request, project, case, kind)
    except InputError as error:
        return error_response(409 if isinstance(error, store.Conflict) else 400, *error.problems)


def _properties(request: HttpRequest, project: Project, case: Case, kind: Kind) -> HttpResponse:
    is_new = "_draft" in request.POST
    before = None if is_new and not kind.single else edits.stored(case, kind, request.GET.get("name"))
    shown = calc.parse_json(request.POST["_draft"].encode()) if is_new else before
    if shown is None:
        raise store.Conflict(Problem(edits.OVERTAKEN))
    data = request.POST if "_apply" in request.POST else None
    references = case_references(project, case)
    if kind.single:
        holder = {"name": case.site.name, "assessment": case.site.assessment, kind.list: shown}
        form = SchemaForm(calc.Site, holder, data, references=references, only=[kind.list])
    elif kind.model and isinstance(shown, dict):
        form = SchemaForm(kind.model, shown, data, references=references)
    else:
        raise InputError(Problem(edits.NOT_ON_THE_PLAN))
    if form.is_valid():
        edit = edits.Edit(kind.list, before, form.value.get(kind.list) if kind.single else form.value)
        try:
            return JsonResponse(
                edited(project, case.scope, edits.save(project, user_of(request), **case.scope, edits=[edit]))
            )
        except InputError as error:
            form.add_problems(error.problems, under=_path(case, kind, before))
    needs_traffic = not case.variant.traffic_counts and "road" in kind.key
    context = {"form": form, "project": project, "needs_traffic": needs_traffic}
    return JsonResponse({"html": render_to_string("workbench/properties.html", context)})


def _path(case: Case, kind: Kind, before: Any) -> Path:
    """Where the project's checks place the object's faults. In a scenario they name a change instead."""
    site = find(case.variant, ["sites", case.site.name])
    if kind.single:
        return site.path
    held = site.child(kind.list)
    return held.child(before["name"]).path if before else (*held.path, len(held.value))
