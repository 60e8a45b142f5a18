"""Starting a run, and following it until it ends."""

from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from calc.errors import InputError, Path, Problem
from calc.text import Text
from eia.accounts import audit
from eia.pages.listings import ProjectListing
from eia.projects import access, library, outline, store
from eia.projects.models import Part, Project
from eia.runs import control
from eia.runs.access import run_for
from eia.runs.models import Run

PER_PAGE = 20


def _object_url(project: Project, path: Path) -> str | None:
    """The form of the innermost object on a path into the project file."""
    site: Part | None = None
    url = None
    for key, index in zip(path[0:4:2], path[1:4:2], strict=False):
        if key not in outline.lists_of(outline.SITES if site else outline.PROJECT) or not isinstance(
            index, int
        ):
            break
        listing = ProjectListing(project, str(key), site)
        if (part := listing.items()[index : index + 1].first()) is None:
            break
        url = listing.url("edit", item_id=part.id)
        if key != outline.SITES:
            break
        site = part
    return url


def _linked(project: Project, error: InputError) -> list[tuple[Problem, str | None]]:
    return [(problem, _object_url(project, problem.path)) for problem in error.problems]


def duration_text(seconds: float) -> Text:
    if seconds < 5:
        return Text("数秒", "a few seconds")
    if seconds < 90:
        return Text("約 {n} 秒", "about {n} s").format(n=5 * round(seconds / 5))
    return Text("約 {n} 分", "about {n} min").format(n=round(seconds / 60))


def run_list(request: Any, project_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id, write=request.method == "POST")
    refusals = []
    if request.method == "POST":
        try:
            run = control.start(project, request.user)
            audit.record(request, project.organization, "run.started", project, run=str(run.id))
            return redirect("pages:run", run.id)
        except InputError as error:
            refusals = _linked(project, error)
    context = {
        "project": project,
        "refusals": refusals,
        "page": Paginator(project.runs.all(), PER_PAGE).get_page(request.GET.get("page")),
        "library_digest": library.digest(store.library_of(project)),
    }
    return render(request, "pages/runs.html", context)


@require_safe
def estimate(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id)
    try:
        work = control.estimate(project)
        context: dict[str, Any] = {"points": f"{work.points:,}", "time": duration_text(work.cpu_seconds)}
    except InputError as error:
        context = {"refusals": _linked(project, error)}
    return render(request, "pages/parts/estimate.html", context)


def progress_context(run: Run) -> dict[str, Any]:
    return {
        "run": run,
        "cancel_url": reverse("pages:cancel", args=[run.id]) if run.project.can_write else None,
        "time": duration_text(run.cpu_seconds),
    }


@require_safe
def progress(request: HttpRequest, run_id: UUID) -> HttpResponse:
    run = run_for(request, run_id)
    if not run.is_active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "pages/parts/run_progress.html", progress_context(run))


@require_POST
def cancel(request: HttpRequest, run_id: UUID) -> HttpResponse:
    run = run_for(request, run_id, write=True)
    if control.cancel(run):
        audit.record(request, run.project.organization, "run.cancelled", run.project, run=str(run.id))
    return redirect("pages:run", run.id)
