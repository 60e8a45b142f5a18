"""The scenarios' overview: their list, their results side by side, and the difference map."""

import json
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from calc.design.comparison import comparison_tables, period_labels, scenario_label
from calc.design.schema import ROLES
from calc.errors import InputError
from calc.schema.project import BASE
from eia.accounts import audit
from eia.projects import store
from eia.projects.models import Project
from eia.runs import control
from eia.runs.models import Run
from eia.workbench.comparing import shared_maps
from eia.workbench.views.common import address, project_page, scenario_choices, tell_problems, user_of


def run_context(project: Project) -> dict[str, Any]:
    """The newest run that is done, and a later one that is under way or has failed."""
    newest = project.runs.first()
    is_news = newest is not None and newest.status not in (Run.Status.DONE, Run.Status.CANCELLED)
    return {"run": control.latest(project), "pending": newest if is_news else None}


@require_GET
@project_page()
def scenarios(request: HttpRequest, project: Project) -> HttpResponse:
    loaded = store.load(project)
    listed = [
        {
            "id": part.id,
            "scenario": each,
            "role": ROLES[each.role],
            "before": scenario_label(loaded, each.before),
        }
        for part, each in zip(store.parts(project, "scenarios"), loaded.scenarios, strict=False)
    ]
    context = {
        "project": project,
        "listed": listed,
        "base_label": scenario_label(loaded, BASE),
        **run_context(project),
    }
    if listed and context["run"]:
        context |= _compared(request, context["run"])
    return render(request, "workbench/scenarios.html", context)


def _compared(request: HttpRequest, run: Run) -> dict[str, Any]:
    project, results = run.project_file(), run.results()
    if not project.scenarios:
        return {}
    choices = scenario_choices(project)
    names = [name for name, _ in choices]
    asked = request.GET.get("after")
    latest = next((each for each in project.scenarios if each.name == asked), project.scenarios[-1])
    after = BASE if asked == BASE else latest.name
    before = request.GET["before"] if request.GET.get("before") in names else latest.before
    periods, keys = period_labels(results), list(shared_maps(results, before, after))
    maps = [(json.dumps(key), f"{key[0]} {key[1]} {key[2]} {periods.get(key[3], key[3])}") for key in keys]
    shown = next(
        (key for key in keys if json.dumps(key) == request.GET.get("map")), keys[0] if keys else None
    )
    query = shown and dict(zip(("site", "name", "metric", "period"), shown, strict=True))
    ordered = None if before == BASE else [before, *(name for name in names if name != before)]
    return {
        "choices": choices,
        "before": before,
        "after": after,
        "tables": comparison_tables(project, results, ordered),
        "maps": maps,
        "shown_map": json.dumps(shown),
        "map_url": query and address("difference_data", run.id, before=before, after=after, **query),
        "live_url": address("plan", run.project_id, scenario=latest.name, show="difference"),
    }


@require_POST
@project_page()
def start_run(request: HttpRequest, project: Project) -> HttpResponse:
    try:
        run = control.start(project, user_of(request))
        audit.record(
            request, project.organization, "run.started", project, project=str(project.id), run=run.number
        )
    except InputError as error:
        tell_problems(request, error)
    return redirect(address("scenarios", project.id))


@require_GET
@project_page()
def run_progress(request: HttpRequest, project: Project) -> HttpResponse:
    run = project.runs.first()
    if run is None or not run.is_active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "pages/parts/progress.html", {"job": run})
