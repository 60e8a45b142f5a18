"""Files: a run's report, a revision's, a comparison, and the preview's figures."""

from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import patch_cache_control
from django.views.decorators.http import require_safe

from eia.jobs.models import Status
from eia.projects.access import project_for
from eia.projects.models import Project
from eia.runs.access import run_for
from reports import renderings
from reports.formats import DOCUMENT_FORMATS, MEDIA_TYPES
from reports.models import Rendering, Revision
from reports.sending import COMPARISON_LABEL, DRAFT_LABEL, send
from reports.stored import report_of
from reports.tree.blocks import Figure, Picture

A_DAY = 24 * 3600


def issued(project: Project, revision_id: object) -> Revision:
    try:
        return get_object_or_404(project.revisions, id=UUID(str(revision_id)), job__status=Status.DONE)
    except ValueError:
        raise Http404 from None


@require_safe
def download(request: HttpRequest, run_id: UUID, format: str) -> HttpResponseBase:
    run = run_for(request, run_id)
    if format not in MEDIA_TYPES:
        raise Http404
    if run.status != Status.DONE:
        return redirect("pages:run", run.id)
    return _file_or_progress(request, run.project, renderings.of_run(run, format), DRAFT_LABEL)


@require_safe
def comparison_file(request: HttpRequest, project_id: UUID, format: str) -> HttpResponseBase:
    project = project_for(request, project_id)
    if format not in DOCUMENT_FORMATS:
        raise Http404
    old, new = (issued(project, request.GET.get(side)) for side in ("old", "new"))
    return _file_or_progress(request, project, renderings.of_comparison(old, new, format), COMPARISON_LABEL)


def _file_or_progress(
    request: HttpRequest, project: Project, rendering: Rendering, label: str
) -> HttpResponseBase:
    """The page that shows the progress polls this same address, and follows its link when the file is there."""
    job, polling = rendering.job, "HX-Request" in request.headers
    if job.status == Status.DONE and not polling:
        return send(request, project, rendering.path(), label)
    if job.status in (Status.FAILED, Status.CANCELLED):
        renderings.discard(rendering)
    context = {"project": project, "tab": "reports:chapter", "job": job, "format": rendering.format}
    return render(request, "reports/parts/making.html" if polling else "reports/making.html", context)


@require_safe
def revision_file(request: HttpRequest, project_id: UUID, revision_id: UUID, format: str) -> HttpResponseBase:
    project = project_for(request, project_id)
    revision = issued(project, revision_id)
    if format not in MEDIA_TYPES:
        raise Http404
    return send(request, project, revision.path(f"report.{format}"), revision.name)


@require_safe
def image(request: HttpRequest, run_id: UUID) -> HttpResponse:
    run = run_for(request, run_id)
    entry = (
        report_of(run).edited.entries.get(request.GET.get("key", "")) if run.status == Status.DONE else None
    )
    if entry and isinstance(entry.block, Picture):
        response = HttpResponse(entry.block.data, content_type=entry.block.media_type)
    elif entry and isinstance(entry.block, Figure):
        from reports.figures.render import render as draw

        response = HttpResponse(draw(entry.block, "svg"), content_type="image/svg+xml")
    else:
        raise Http404
    patch_cache_control(response, private=True, max_age=A_DAY)
    return response
