"""The list of projects, making one, and a project's overview, settings and file."""

import json
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

import calc
from calc.errors import InputError, Problem
from calc.schema.project import FORMAT
from calc.text import Text
from eia.accounts import audit
from eia.accounts.access import memberships
from eia.accounts.models import Organization, Role
from eia.i18n import lazy_text
from eia.pages import overview, project_types
from eia.pages.forms import SchemaForm
from eia.projects import access, limits, store
from eia.projects.models import Project
from eia.runs import control
from eia.runs.models import Run

PER_PAGE = 50
SETTINGS = ("name", "project_type", "description", "crs", "rounding")
NO_FILE = Text("ファイルを選んでください。", "Choose a file.")


def _writable(request: HttpRequest) -> Any:
    own = memberships(request).exclude(role=Role.READER)
    return Organization.objects.filter(id__in=own.values("organization")).order_by("name")


class OwnerForm(forms.Form):
    """The organization that a new project goes to. With only one to choose from, nobody is asked."""

    organization = forms.ModelChoiceField(
        Organization.objects.none(), label=lazy_text("組織", "Organization"), empty_label=None
    )

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request.POST if request.method == "POST" else None)
        field: Any = self.fields["organization"]
        field.queryset = _writable(request)
        self.possible = field.queryset.exists()
        if field.queryset.count() == 1:
            field.widget, field.initial = forms.HiddenInput(), field.queryset.get().id


@require_safe
def project_list(request: HttpRequest) -> HttpResponse:
    last = Run.objects.filter(project=OuterRef("id"))
    found = access.projects(request).filter(
        name__icontains=request.GET.get("q", "").replace("\0", "").strip()
    )
    found = found.annotate(
        run_id=Subquery(last.values("id")[:1]),
        run_status=Subquery(last.values("status")[:1]),
        run_digest=Subquery(last.values("digest")[:1]),
    )
    page = Paginator(found, PER_PAGE).get_page(request.GET.get("page"))
    rows = [(each, project_types.label_of(each.project_type)) for each in page]
    context = {"page": page, "rows": rows, "can_create": _writable(request).exists()}
    return render(request, "pages/projects.html", context)


def _proposed(project_type: str, chosen: list[str] | None) -> list[dict[str, Any]]:
    return [
        {"proposal": each, "method": calc.ASSESSMENTS[each.assessment].label,
         "chosen": chosen is None or each.name.ja in chosen}
        for each in project_types.proposals(project_type)
    ]  # fmt: skip


@require_safe
def proposals(request: HttpRequest) -> HttpResponse:
    proposed = _proposed(request.GET.get("project_type", ""), None)
    return render(request, "pages/parts/proposals.html", {"proposed": proposed})


def new_project(request: Any) -> HttpResponse:
    owner = OwnerForm(request)
    project_type = request.POST.get("project_type", "")
    proposed = _proposed(project_type, request.POST.getlist("proposal"))
    sites = [
        {"name": str(each["proposal"].name), "assessment": each["proposal"].assessment}
        for each in proposed
        if each["chosen"]
    ]
    start = {"format": FORMAT, "sites": sites} | ({"project_type": project_type} if proposed else {})
    form = SchemaForm(calc.Project, start, owner.data if owner.is_bound else None, only=("name", "crs"))
    if owner.is_valid() and form.is_valid():
        try:
            return redirect("pages:project", _create(request, owner, form.value, "project.created").id)
        except InputError as error:
            form.add_problems(error.problems)
    context = {"owner": owner, "form": form, "types": project_types.PROJECT_TYPES, "proposed": proposed}
    return render(request, "pages/new_project.html", context | {"project_type": project_type})


def import_project(request: Any) -> HttpResponse:
    owner, problems = OwnerForm(request), []
    if owner.is_valid():
        try:
            if (file := request.FILES.get("file")) is None:
                raise InputError(Problem(NO_FILE))
            project = _create(request, owner, limits.read_json(file, file.name), "project.imported")
            return redirect("pages:project", project.id)
        except InputError as error:
            problems = error.problems
    return render(request, "pages/import_project.html", {"owner": owner, "problems": problems})


def _create(request: Any, owner: OwnerForm, document: Any, action: str) -> Project:
    project = store.create(owner.cleaned_data["organization"], document, request.user)
    audit.record(request, project.organization, action, project, project=str(project.id))
    return project


@require_safe
def project_overview(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id)
    run = control.latest(project)
    context = {
        "project": project,
        "fields": project.parts.get(id=project.id).data,
        "type_label": project_types.label_of(project.project_type),
        "steps": overview.steps(project, run),
        "proposals": overview.unused_proposals(project),
        "run": run,
        "changes": project.changes.all()[:5],
    }
    return render(request, "pages/project.html", context)


def project_settings(request: Any, project_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id, write=True)
    stored = project.parts.get(id=project.id).data
    form = SchemaForm(calc.Project, stored, request.POST if request.method == "POST" else None, only=SETTINGS)
    if form.is_valid():
        try:
            store.update_part(project, project.id, form.value, request.user, project.version)
            messages.success(request, str(Text("設定を保存しました。", "Saved the settings.")))
            return redirect("pages:project", project.id)
        except InputError as error:
            form.add_problems(error.problems)
    return render(request, "pages/settings.html", {"project": project, "form": form})


@require_safe
def export_project(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id)
    content = json.dumps(store.standalone(project), ensure_ascii=False, indent=1)
    audit.record(request, project.organization, "project.exported", project, project=str(project.id))
    name = "".join(char if char.isprintable() and char not in '\\/:*?"<>|' else "_" for char in project.name)
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.json")}
    return HttpResponse(content, "application/json; charset=utf-8", headers=headers)
