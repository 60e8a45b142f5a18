"""The check before submission, issuing revisions, and comparing two."""

from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_http_methods, require_safe

from calc.errors import InputError
from eia.i18n import lazy_text
from eia.projects.access import project_for
from eia.projects.models import Project
from eia.runs import control
from reports import revisions
from reports.stored import report_of
from reports.views.downloads import issued
from reports.views.editor import block_url


class IssueForm(forms.Form):
    name = forms.CharField(
        label=lazy_text("版の名称", "Name"), max_length=200, widget=forms.TextInput({"list": "stages"})
    )
    note = forms.CharField(
        label=lazy_text("メモ", "Note"), max_length=2000, required=False, widget=forms.Textarea({"rows": 2})
    )
    accept_findings = forms.BooleanField(
        label=lazy_text("確認事項を読んだ", "I have read the findings"), required=False
    )


def _checked(project: Project) -> dict[str, Any]:
    from reports.check import check as run_check

    if (run := control.latest(project)) is None:
        return {"project": project}
    run.project = project
    try:
        findings = run_check(report_of(run), run.is_stale)
    except InputError as error:
        return {"project": project, "problems": error.problems}
    linked = [
        (each, block_url(project, each.block) if each.block and each.kind != "orphan" else "")
        for each in findings
    ]
    return {
        "project": project,
        "run": run,
        "blocking": [pair for pair in linked if pair[0].blocking],
        "advisory": [pair for pair in linked if not pair[0].blocking],
    }


@require_safe
def check(request: HttpRequest, project_id: UUID) -> HttpResponse:
    return render(request, "reports/check.html", _checked(project_for(request, project_id)))


@require_http_methods(["GET", "HEAD", "POST"])
def revision_list(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for(request, project_id, write=request.method == "POST")
    form = IssueForm(request.POST or None)
    if form.is_valid():
        try:
            revisions.issue(request, project, **form.cleaned_data)
        except InputError as error:
            for problem in error.problems:
                form.add_error(problem.field if problem.field in form.fields else None, str(problem.message))
        else:
            return redirect("reports:revisions", project.id)
    listed = list(project.revisions.select_related("job", "run"))
    context = {
        "project": project,
        "revisions": listed,
        "ready": [revision for revision in listed if revision.is_ready],
        "making": any(revision.job.is_active for revision in listed),
    }
    if "HX-Request" in request.headers:
        return render(request, "reports/parts/revisions.html", context)
    return render(request, "reports/revisions.html", context | _checked(project) | {"form": form})


@require_safe
def comparison(request: HttpRequest, project_id: UUID) -> HttpResponse:
    from reports.comparison import compare, comparison_document
    from reports.writers.html import HtmlWriter

    project = project_for(request, project_id)
    old, new = (revisions.edition(issued(project, request.GET.get(side))) for side in ("old", "new"))
    # The comparison has no figures or formulas, and HtmlWriter escapes every string.
    writer = HtmlWriter(comparison_document(old, new, compare(old, new)), str, str)
    return render(
        request, "reports/comparison.html", {"project": project, "document": mark_safe(writer.body())}
    )
