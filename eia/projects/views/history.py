"""The history pages: who changed what, and going back."""

import json
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from calc.errors import InputError
from calc.text import Text
from eia.accounts import audit
from eia.projects import comparison, outline, store
from eia.projects.access import project_for
from eia.projects.history import ACTIONS

RESTORED = Text("版 {version} の状態に戻しました。", "The project is back as it was at version {version}.")
UNCHANGED = Text(
    "現在の内容は版 {version} と同じです。", "The project is already as it was at version {version}."
)
NOT_RESTORED = Text("元に戻していません。", "Nothing was restored. ")


@require_safe
def changes(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for(request, project_id)
    page = Paginator(project.changes.all(), 50).get_page(request.GET.get("page"))
    return render(request, "projects/history.html", {"project": project, "page": page})


@require_safe
def change(request: HttpRequest, project_id: UUID, version: int) -> HttpResponse:
    project = project_for(request, project_id)
    shown = get_object_or_404(project.changes, version=version)
    page = Paginator(shown.parts.all(), 200).get_page(request.GET.get("page"))
    sites = dict(shown.parts.filter(key=outline.SITES).values_list("part_id", "name"))
    sites = dict(store.parts(project, outline.SITES).values_list("id", "name")) | sites
    entries = [
        {
            "action": ACTIONS[entry.action],
            "site": sites.get(entry.site_id, "") if entry.site_id else "",
            "label": outline.label_of(entry.key, entry.site_id is not None),
            "name": entry.name,
            "fields": entry.field_changes,
        }
        for entry in comparison.with_fields(shown, list(page))
    ]
    context = {"project": project, "change": shown, "page": page, "entries": entries}
    return render(request, "projects/change.html", context)


@require_safe
def file(request: HttpRequest, project_id: UUID, version: int) -> HttpResponse:
    project = project_for(request, project_id)
    get_object_or_404(project.changes, version=version)
    content = json.dumps(store.document(project, version), ensure_ascii=False, indent=1)
    audit.record(
        request, project.organization, "project.exported", project, project=str(project.id), version=version
    )
    disposition = content_disposition_header(True, f"{project.name}-v{version}.json")
    return HttpResponse(content, "application/json", headers={"Content-Disposition": disposition})


@require_POST
def restore(request: Any, project_id: UUID, version: int) -> HttpResponse:
    project = project_for(request, project_id, write=True)
    get_object_or_404(project.changes, version=version)
    seen = request.POST.get("base_version", "")
    base_version = int(seen) if seen.isdecimal() and len(seen) < 10 else 0
    try:
        store.restore(project, version, request.user, base_version)
    except InputError as error:
        messages.error(request, f"{NOT_RESTORED}{error}")
    else:
        outcome = UNCHANGED if project.version == base_version else RESTORED
        messages.success(request, str(outcome.format(version=version)))
    return redirect("projects:history", project.id)
