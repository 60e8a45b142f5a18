"""Writing the report beside its preview, and its settings."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from calc.authoring import ReportSettings
from calc.errors import InputError, Problem
from calc.text import Text
from eia.pages.forms import SchemaForm
from eia.projects import store
from eia.projects.access import project_for
from eia.projects.models import Project
from eia.runs import control
from reports import authoring
from reports.stored import report_of, settings_of
from reports.tree.blocks import Formula, Paragraph, Section, Table

if TYPE_CHECKING:
    from reports.views.preview import Preview

AUTHORED = ("edits", "additions", "hidden", "order")
MOST_VALUES = 1500
MOST_UPLOAD_BYTES = 40_000_000


def _preview(project: Project) -> "Preview | None":
    from reports.views.preview import Preview

    if (run := control.latest(project)) is None:
        return None
    run.project = project
    return Preview(run, report_of(run).edited)


def _required_preview(project: Project) -> "Preview":
    """The chapter's page says why there is none."""
    with suppress(InputError):
        if preview := _preview(project):
            return preview
    raise Http404


def block_url(project: Project, key: str) -> str:
    from reports.writers.html import anchor

    return f"{reverse('reports:chapter', args=[project.id])}?{urlencode({'block': key})}#block{anchor(key)}"


@require_safe
def chapter(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for(request, project_id)
    return _page(request, project, request.GET.get("block", ""))


def _page(request: HttpRequest, project: Project, key: str, **more: Any) -> HttpResponse:
    try:
        preview = _preview(project)
    except InputError as error:
        return render(request, "reports/chapter.html", {"project": project, "problems": error.problems})
    if preview is None:
        return render(request, "reports/chapter.html", {"project": project})
    sections = preview.edited.full.sections
    top = preview.lineage(key)[-1:] or [request.GET.get("part", "")]
    part = next((section for section in sections if section.key in top), sections[min(1, len(sections) - 1)])
    blocks = preview.part(part)
    context = {
        "project": project,
        "run": preview.run,
        "parts": [(section.key, preview.summary(section), section is part) for section in sections],
        "blocks": blocks,
        "waiting": [shown for shown in blocks if not shown.entry.hidden and shown.waiting_for],
        **(_editor(preview, key) if key in preview.edited.entries else {}),
    }
    return render(request, "reports/chapter.html", context | more)


def _editor(preview: "Preview", key: str) -> dict[str, Any]:
    entry, chapter_key = preview.edited.entries[key], preview.lineage(key)[-1]
    own = chapter_key.partition("/")[0] + "/"
    values = list(preview.edited.document.values.values())
    of_chapter = [value for value in values if value.key.startswith(own)] or values
    # Ranges and counts come before the many single levels.
    of_chapter.sort(key=lambda value: "/value/level/" in value.key)
    keys = authoring.siblings(preview.edited, entry.parent)
    return {
        "selected": preview.show(entry.block),
        "text": entry.editable_text,
        "seen": entry.text or "",
        "has_text": not isinstance(entry.block, Formula),
        "is_paragraph": isinstance(entry.block, Paragraph),
        "is_table": isinstance(entry.block, Table),
        "is_section": isinstance(entry.block, Section),
        "drafted": preview.writer.numbering.text(entry.drafted or ()),
        "values": of_chapter[:MOST_VALUES],
        "references": preview.references(),
        "is_first": keys[0] == key,
        "is_last": keys[-1] == key,
    }


@require_http_methods(["GET", "HEAD", "POST"])
def block(request: HttpRequest, project_id: UUID) -> HttpResponse:
    """The editor of one block, and what its buttons do."""
    project = project_for(request, project_id, write=request.method == "POST")
    key = request.POST.get("key", request.GET.get("key", ""))
    preview = _required_preview(project)
    if request.method != "POST":
        if key not in preview.edited.entries:
            raise Http404
        return render(request, "reports/parts/editor.html", {"project": project, **_editor(preview, key)})
    action = request.POST.get("action", "save")
    try:
        shown = _act(request, project, preview, key, action)
    except InputError as error:
        typed = {"new_text" if action == "add" else "text": request.POST.get("text", "")}
        return _page(request, project, key, problems=error.problems, **typed)
    return redirect(block_url(project, shown)) if shown else redirect("reports:check", project.id)


def _act(request: Any, project: Project, preview: "Preview", key: str, action: str) -> str:
    """Returns the key of the block to show next."""
    edited, user, posted = preview.edited, request.user, request.POST
    if action == "add":
        upload = request.FILES.get("picture") if posted.get("kind") == "picture" else None
        if upload and upload.size > MOST_UPLOAD_BYTES:
            raise InputError(Problem(Text("画像は 40 MB までです。", "A picture may be 40 MB at most.")))
        picture = upload.read() if upload else None
        return authoring.add(
            project, user, edited, key, posted.get("kind", ""), posted.get("text", ""), picture
        )
    if action == "remove":
        authoring.remove(project, user, key)
        entry = edited.entries.get(key)
        return "" if entry is None else (entry.parent or edited.full.sections[0].key) if entry.added else key
    entry = authoring.entry_of(edited, key)
    if action in ("hide", "show"):
        authoring.hide(project, user, key, action == "hide")
    elif action in ("up", "down"):
        authoring.move(project, user, edited, entry, -1 if action == "up" else 1)
    else:
        authoring.write(project, user, entry, posted.get("text", ""), posted.get("seen"))
        messages.success(request, str(Text("保存しました。", "Saved.")))
    return key


@require_POST
def trial(request: HttpRequest, project_id: UUID) -> HttpResponse:
    """A paragraph as it would read with the text being typed. Nothing is stored."""
    from reports.live_text import from_text

    preview = _required_preview(project_for(request, project_id, write=True))
    entry = preview.edited.entries.get(request.POST.get("key", ""))
    if not entry or not isinstance(entry.block, Paragraph):
        raise Http404
    content = from_text(
        request.POST.get("text", ""), preview.edited.document.values, preview.writer.numbering.targets
    )
    return HttpResponse(preview.writer.block(replace(entry.block, content=content), 0))


@require_http_methods(["GET", "HEAD", "POST"])
def settings(request: Any, project_id: UUID) -> HttpResponse:
    project = project_for(request, project_id, write=request.method == "POST")
    form = SchemaForm(ReportSettings, settings_of(project), request.POST or None, exclude=AUTHORED)
    if form.is_valid():
        try:
            store.patch_part(
                project, project.id, {"report": form.value or None}, request.user, project.version
            )
        except InputError as error:
            form.add_problems(error.problems, under=("report",))
        else:
            messages.success(request, str(Text("設定を保存しました。", "The settings were saved.")))
            return redirect("reports:settings", project.id)
    return render(
        request, "reports/settings.html", {"project": project, "form": form, "run": control.latest(project)}
    )
