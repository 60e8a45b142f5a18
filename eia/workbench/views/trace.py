"""The trace viewer, for a run or for the entries as they are now."""

import json
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET

from calc.errors import InputError, Problem
from calc.results import ENGINE_VERSION
from calc.text import Text
from eia.projects.models import Project
from eia.runs.access import run_for
from eia.workbench import tracing
from eia.workbench.cases import Case, case_of
from eia.workbench.plan import quantity_label
from eia.workbench.views.common import case_context, case_for, project_page, unavailable

MOST_PATHS_LISTED = 12


@require_GET
@project_page()
def live_trace(request: HttpRequest, project: Project) -> HttpResponse:
    return _page(request, project, case_for(request, project), {"tab": "workbench:plan"})


@require_GET
def run_trace(request: HttpRequest, run_id: UUID) -> HttpResponse:
    run = run_for(request, run_id)
    try:
        case = case_of(run.project_file(), request.GET.get("site"), request.GET.get("scenario"))
        return _page(request, run.project, case, {"run": run, "other_engine": run.engine != ENGINE_VERSION})
    except InputError as error:
        return unavailable(request, run.project, error)


def _index(request: HttpRequest, key: str) -> int | None:
    text = request.GET.get(key, "")
    return int(text) if text.isdecimal() and len(text) < 9 else None


def _page(request: HttpRequest, project: Project, case: Case, more: dict[str, Any]) -> HttpResponse:
    receivers = [receiver.name for receiver in case.context.site.receivers]
    if not receivers:
        raise InputError(Problem(Text("予測地点がまだありません。", "There is no receiver yet.")))
    query = request.GET
    is_same_site = query.get("of", case.site.name) == case.site.name
    receiver = (is_same_site and query.get("receiver")) or receivers[0]
    found = tracing.inspect(
        case, receiver, query.get("metric", ""), query.get("period", ""), query.get("source", ""),
        _index(request, "part") or 0, _index(request, "path"),
    )  # fmt: skip
    labels = {(each.metric, each.period.key): quantity_label(each) for each in found.context.quantities}
    paths = sorted(enumerate(found.part.paths if found.part else []), key=lambda item: -item[1].level)
    section, pattern = tracing.section(found), tracing.unit_pattern(found)
    context = {
        "found": found,
        "receiver": receiver,
        "receivers": receivers,
        "quantities": [(each, labels[each.metric, each.period]) for each in found.quantities],
        "quantity_label": labels[found.quantity.metric, found.quantity.period],
        "paths": paths[:MOST_PATHS_LISTED],
        "section": section and json.dumps(section),
        "pattern": pattern and json.dumps(pattern),
    }
    return render(request, "workbench/trace.html", case_context(project, case) | context | more)
