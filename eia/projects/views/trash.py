"""Deleting a project, and the page from which it is brought back."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.text import Text
from eia.projects import access, trash

DELETED = Text(
    "「{name}」を削除しました。この一覧から元に戻せます。",
    'Deleted "{name}". You can bring it back from this list.',
)
UNDELETED = Text("「{name}」を元に戻しました。", '"{name}" is back.')


@require_safe
def deleted(request: HttpRequest) -> HttpResponse:
    found = access.projects(request, deleted=True).order_by("-deleted")
    return render(
        request, "projects/deleted.html", {"page": Paginator(found, 50).get_page(request.GET.get("page"))}
    )


@require_POST
def delete(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id, delete=True)
    trash.delete(request, project)
    messages.success(request, str(DELETED.format(name=project.name)))
    return redirect("projects:deleted")


@require_POST
def undelete(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = access.project_to_undelete(request, project_id)
    trash.undelete(request, project)
    messages.success(request, str(UNDELETED.format(name=project.name)))
    return redirect("/")
