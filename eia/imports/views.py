"""The pages of imports and exports."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from calc.errors import InputError, Problem
from calc.exports.files import FORMATS, OF_GRID, OF_RUN
from calc.quantities import METRICS
from calc.readers.crs import describe_crs
from calc.readers.kinds import KINDS
from calc.text import Text
from eia.accounts import audit
from eia.imports import control, downloads, form
from eia.imports.models import Import
from eia.imports.outcome import Outcome
from eia.projects import store
from eia.projects.access import project_for
from eia.runs.access import run_for
from eia.runs.models import Run

GROUPS = (
    (Text("交通量と調査", "Traffic and surveys"), ("traffic", "surveys", "levels", "pass-bys")),
    (
        Text("発生源と予測地点", "Sources and receivers"),
        ("sources", "routes", "machines", "timetables", "receivers"),
    ),
    (Text("地図のデータ", "Map data"), ("terrain", "buildings", "roads", "barriers", "zones", "ground")),
)
STEPS_DB = (1, 2, 2.5, 5, 10)


@require_http_methods(["GET", "POST"])
def start(request: Any, project_id: UUID) -> HttpResponse:
    project = project_for(request, project_id, write=request.method == "POST")
    given = request.POST if request.method == "POST" else request.GET
    kind = KINDS.get(given.get("kind", ""), KINDS["traffic"])
    targets = list(store.parts(project, f"{kind.into}s").only("id", "name")) if kind.into != "project" else []
    wanted = given.get("target") or given.get(kind.into)
    target = next((each.id for each in targets if wanted in (str(each.id), each.name)), None)
    problems: list[Problem] = []
    if request.method == "POST":
        try:
            if wanted and target is None:
                raise InputError(
                    Problem(Text("取り込み先が見つかりません。", "The destination no longer exists."))
                )
            uploads = control.uploads_of(request.FILES.getlist("file"), given.get("text", ""))
            record = control.start(request, project, kind.key, target, uploads, {})
            return redirect("imports:preview", project.id, record.id)
        except InputError as error:
            problems = error.problems
    context = {
        "project": project,
        "kind": kind,
        "groups": [(title, [KINDS[key] for key in keys]) for title, keys in GROUPS],
        "targets": targets,
        "target": target,
        "problems": problems,
        "text": given.get("text", ""),
        "recent": [(each, KINDS[each.kind].label) for each in project.imports.select_related("job")[:8]],
    }
    return render(request, "imports/start.html", context)


def _record(request: Any, project_id: UUID, import_id: UUID, write: bool) -> Import:
    project = project_for(request, project_id, write)
    record = get_object_or_404(project.imports, id=import_id)
    record.project = project
    return record


@require_http_methods(["GET", "POST"])
def preview(request: Any, project_id: UUID, import_id: UUID) -> HttpResponse:
    """A POST reads the files again with the form's options or, with `apply` and no change to them, applies."""
    record = _record(request, project_id, import_id, request.method == "POST")
    if request.method == "GET":
        return _preview_page(request, record)
    options, mode = form.revised(record, request.POST)
    try:
        if "apply" not in request.POST:
            control.revise(
                record, {} if "reset" in request.POST else options, "" if "reset" in request.POST else mode
            )
        elif form.differs(record, options, mode):
            control.revise(record, options, mode)
            messages.warning(request, str(control.CHANGED))
        else:
            revision = request.POST["apply"]
            control.apply(request, record, int(revision) if revision.isdecimal() and len(revision) < 9 else 0)
    except InputError as error:
        return _preview_page(request, _record(request, project_id, import_id, True), error.problems, options)
    return redirect("imports:preview", project_id, import_id)


def _preview_page(
    request: Any, record: Import, problems: list[Problem] | None = None, typed: dict[str, str] | None = None
) -> HttpResponse:
    outcome, project = record.outcome or Outcome(), record.project
    values = form.flat(record) | (typed or {})
    has_crs = bool(project.parts.get(id=project.id).data.get("crs"))
    target = project.parts.filter(id=record.target).first() if record.target else None
    context = {
        "project": project,
        "record": record,
        "kind": KINDS[record.kind],
        "target": target,
        "outcome": outcome,
        "problems": [*(problems or []), *outcome.problems],
        "questions": [(each, form.question_control(each, values)) for each in outcome.questions],
        "settings": form.settings(record, outcome, has_crs, values),
        "mapping": form.mapping(outcome, values),
        "crs": outcome.crs and describe_crs(outcome.crs),
        "source_crs": outcome.source_crs and describe_crs(outcome.source_crs),
        "tiles_url": settings.MAP_TILES_URL,
        "editable": project.can_write and record.status != "applied",
        "onward": _onward(record),
        "unlisted": outcome.skipped_count - len(outcome.skipped),
    }
    return render(request, "imports/preview.html", context)


def _onward(record: Import) -> str:
    """The page that shows what an import brought."""
    project, into = record.project, KINDS[record.kind].into
    if record.target:
        return reverse("pages:site" if into == "site" else "surveys:point", args=[project.id, record.target])
    if record.kind == "traffic":
        return reverse("pages:list", args=[project.id, "traffic_counts"])
    return reverse("surveys:list", args=[project.id])


@require_GET
def progress(request: Any, project_id: UUID, import_id: UUID) -> HttpResponse:
    record = _record(request, project_id, import_id, False)
    if record.status != "reading":
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "imports/progress.html", {"record": record})


@require_GET
def map_data(request: Any, project_id: UUID, import_id: UUID) -> FileResponse:
    path = _record(request, project_id, import_id, False).result("map.json")
    if not path.is_file():
        raise Http404
    return FileResponse(path.open("rb"), content_type="application/json")


@require_POST
def discard(request: Any, project_id: UUID, import_id: UUID) -> HttpResponse:
    control.discard(_record(request, project_id, import_id, True))
    return redirect("imports:start", project_id)


@require_GET
def template(request: Any, project_id: UUID, kind: str, ending: str) -> FileResponse:
    project_for(request, project_id)
    return downloads.template(kind, ending)


@require_GET
def exports(request: Any, run_id: UUID) -> HttpResponseBase:
    """The page of a run's files or, with `file`, one of them."""
    run = run_for(request, run_id)
    done = run.status == Run.Status.DONE
    problems: list[Problem] = []
    if done and (file := request.GET.get("file")):
        try:
            response = downloads.exported(run, file, *_grid_and_step(request.GET))
            audit.record(
                request,
                run.project.organization,
                "run.exported",
                run.project,
                project=str(run.project_id),
                run=run.number,
                file=file,
            )
            return response
        except InputError as error:
            problems = error.problems
    context = {"project": run.project, "run": run, "problems": problems, "tab": "pages:runs"}
    return render(request, "imports/exports.html", context | (_export_choices(run) if done else {}))


def _grid_and_step(query: Any) -> tuple[int, float]:
    with suppress(ValueError):
        if (step := float(query.get("step", 5))) in STEPS_DB:
            return int(query.get("grid", 0)), step
    raise InputError(
        Problem(Text("分布図と間隔を選び直してください。", "Choose the grid and the step again."))
    )


def _export_choices(run: Run) -> dict[str, Any]:
    results = run.results()
    periods = {(each.site, q.period.key): q.period.label for each in results.sites for q in each.quantities}
    crs = run.document().get("crs")
    buttons: dict[str, list[tuple[str, str]]] = {}
    for file in OF_RUN + OF_GRID:
        subject, _, ending = file.partition(".")
        buttons.setdefault(subject, []).append((file, FORMATS[ending][0]))
    return {
        "buttons": buttons,
        "grids": [
            (grid, METRICS[grid.metric].label, periods.get((grid.site, grid.period), grid.period))
            for grid in results.grids
        ],
        "steps": STEPS_DB,
        "crs": crs and describe_crs(crs),
    }
