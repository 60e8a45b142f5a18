"""The pages of the 調査 part."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

import calc
from calc.errors import InputError
from calc.surveys import tables
from calc.surveys.analysis import summary_of
from calc.surveys.metrics import metric_key
from calc.surveys.schema import CATEGORIES, QUANTITIES, Analysis, Event, Exclusion, Survey
from calc.surveys.verdicts import outdated
from calc.text import Text
from eia.accounts import audit
from eia.pages.forms import SchemaForm
from eia.pages.references import references
from eia.projects import store
from eia.projects.access import project_for
from eia.runs import control
from eia.surveys import logs
from eia.surveys.points import KEY, Point, mark_in

MARKS: dict[str, tuple[type[Exclusion | Event], str]] = {
    "exclusions": (Exclusion, "reason"),
    "events": (Event, "label"),
}
_WORKED_OUT = ("analysis", "analysed", "log", "log_notes")
_FROM_LOG = ("quantity", "levels", "hours", "bands")
_SETTINGS = ("averaging", "overloads", "way", "threshold")
_SHOWN_EVENTS = 200
SAVED = Text("保存しました。", "Saved.")


@require_GET
def survey_list(request: Any, project_id: UUID) -> HttpResponse:
    project = project_for(request, project_id)
    loaded = store.load(project)
    ids = dict(store.parts(project, KEY).values_list("name", "id"))
    points = [
        {"id": ids[each.name], "survey": each, "dates": tables.dates(each), "quantity": QUANTITIES[each.quantity], "category": CATEGORIES[each.category]}
        for each in loaded.surveys
    ]  # fmt: skip
    results = [
        t for each in QUANTITIES for t in tables.survey_tables(loaded, each) if t.key == "survey-results"
    ]
    run = control.latest(project) if points else None
    compared = [table for table in run.results().tables if table.key == "measured"] if run else []
    context = {"project": project, "points": points, "results": results, "run": run, "compared": compared}
    return render(request, "surveys/list.html", context)


@require_http_methods(["GET", "POST"])
def edit(request: Any, project_id: UUID, part_id: UUID | None = None) -> HttpResponse:
    project = project_for(request, project_id, write=True)
    point = Point.of(project, part_id) if part_id else None
    hidden = _WORKED_OUT + (_FROM_LOG if point and point.log else ())
    form = SchemaForm(
        Survey,
        point.part.data if point else None,
        request.POST or None,
        references=references(project),
        exclude=hidden,
    )
    if form.is_valid():
        try:
            if point:
                point.save(form.value, request.user, project.version)
            else:
                part_id = store.add_part(project, KEY, form.value, request.user).id
            messages.success(request, str(SAVED))
            return redirect("surveys:point", project.id, part_id)
        except InputError as error:
            form.add_problems(error.problems)
    return render(request, "surveys/edit.html", {"project": project, "point": point, "form": form})


@require_POST
def delete(request: Any, project_id: UUID, part_id: UUID) -> HttpResponse:
    point = Point.of(project_for(request, project_id, write=True), part_id)
    try:
        store.delete_part(point.project, part_id, request.user, None)
    except InputError as error:
        return _page(request, point, problems=error.problems)
    messages.success(
        request,
        str(Text("調査地点を削除しました。履歴から戻せます。", "Deleted. The history can bring it back.")),
    )
    return redirect("surveys:list", project_id)


@require_GET
def survey_point(request: Any, project_id: UUID, part_id: UUID) -> HttpResponse:
    return _page(request, Point.of(project_for(request, project_id), part_id))


@require_POST
def marks(request: Any, project_id: UUID, part_id: UUID) -> HttpResponse:
    """Add an exclusion or an event, or remove the one that `remove` names."""
    point = Point.of(project_for(request, project_id, write=True), part_id)
    given = request.POST
    key = "events" if given.get("list") == "events" else "exclusions"
    model, words = MARKS[key]

    def changed(analysis: dict[str, Any]) -> dict[str, Any]:
        present = analysis.get(key, [])
        if "remove" in given:
            return analysis | {
                key: [each for each in present if _identity(calc.validate(model, each)) != given["remove"]]
            }
        mark = mark_in(point.required_log(), given.get("start", ""), given.get("end", ""))
        mark |= {words: text} if (text := given.get("text", "").strip()) else {}
        calc.validate(model, mark)
        return analysis | {key: sorted([*present, mark], key=lambda each: each["start"])}

    try:
        point.change_analysis(changed, request.user)
    except InputError as error:
        return _page(request, point, mark_problems=error.problems, typed=given)
    return _back(point, "#log")


@require_POST
def analysis(request: Any, project_id: UUID, part_id: UUID) -> HttpResponse:
    point = Point.of(project_for(request, project_id, write=True), part_id)
    form = _settings_form(point, request.POST)
    if form.is_valid():
        chosen = {key: value for key, value in form.value.items() if key in _SETTINGS}
        try:
            point.change_analysis(
                lambda now: {key: now[key] for key in MARKS if key in now} | chosen, request.user
            )
            messages.success(request, str(Text("集計し直しました。", "The log was summarised again.")))
            return _back(point)
        except InputError as error:
            form.add_problems(error.problems, under=("analysis",))
    return _page(request, point, form=form)


@require_POST
def pass_bys(request: Any, project_id: UUID, part_id: UUID) -> HttpResponse:
    point = Point.of(project_for(request, project_id, write=True), part_id)
    try:
        count = point.events_as_pass_bys(request.user)
    except InputError as error:
        return _page(request, point, problems=error.problems)
    note = Text(
        "{n} 件を列車の通過に加えました。速度や列車種別は「編集」で入力できます。",
        "Added {n} pass-bys. Speeds and train types can be entered under Edit.",
    )
    messages.success(request, str(note.format(n=count)))
    return _back(point)


@require_GET
def plot(request: Any, project_id: UUID, part_id: UUID) -> JsonResponse:
    point = Point.of(project_for(request, project_id), part_id)
    try:
        return JsonResponse(asdict(point.trace(request.GET.get("start"), request.GET.get("end"))))
    except InputError as error:
        return JsonResponse({"message": str(error)}, status=400)


@require_GET
def original(request: Any, project_id: UUID, part_id: UUID, index: int) -> FileResponse:
    project = project_for(request, project_id)
    response = Point.of(project, part_id).original(index)
    audit.record(request, project.organization, "import.downloaded", project, project=str(project.id))
    return response


def _back(point: Point, anchor: str = "") -> HttpResponse:
    response = redirect("surveys:point", point.project.id, point.part.id)
    response["Location"] += anchor
    return response


def _identity(mark: Exclusion | Event) -> str:
    return f"{mark.start.isoformat()}/{mark.end.isoformat()}"


def _settings_form(point: Point, data: Any = None) -> SchemaForm:
    return SchemaForm(Analysis, point.part.data.get("analysis"), data, only=_SETTINGS)


def _page(request: Any, point: Point, **more: Any) -> HttpResponse:
    survey, loaded = point.survey, point.loaded
    shown = [
        tables.results_table(loaded, [survey]),
        tables.levels_table(loaded, survey),
        tables.pass_by_table([survey]),
    ]
    context = {
        "project": point.project,
        "point": point,
        "survey": survey,
        "facts": tables.facts(survey),
        "tables": [table for table in shown if table.rows],
        "hours": tables.hours_table(survey),
        "outdated": outdated(loaded, survey),
        "form": _settings_form(point),
    }
    return render(request, "surveys/point.html", context | _log_context(point) | more)


def _log_context(point: Point) -> dict[str, Any]:
    if (log := point.log) is None:
        return {}
    settings = point.survey.analysis or Analysis()
    events = settings.events
    if not events and settings.threshold is not None and log.samples:
        with suppress(InputError):
            events = summary_of(point.loaded, point.survey, log).events
    title = metric_key(log.quantity, log.main) if log.main != "level" else Text("瞬時値", "Level")
    return {
        "log": log,
        "originals": logs.originals(point.project, point.survey.log),
        "exclusions": [(_identity(each), each) for each in settings.exclusions],
        "events": [(_identity(each), each) for each in events[:_SHOWN_EVENTS]],
        "event_count": len(events),
        "marked_events": bool(settings.events),
        "time_format": "Y-m-d H:i:s" if log.dated else "H:i:s",
        "plot": {
            "title": f"{title} (dB)",
            "dated": log.dated,
            "exclusions": [each.model_dump(mode="json") for each in settings.exclusions],
            "events": [each.model_dump(mode="json") for each in events[:_SHOWN_EVENTS]],
        },
    }
