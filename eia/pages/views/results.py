"""A run's page, and the data of its maps."""

import math
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

import numpy as np
from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

import calc
from calc.coefficients.catalogue import STATUSES
from calc.design.comparison import scenario_label
from calc.results import GridResult, SiteSummary
from calc.text import Text
from eia.pages import maps
from eia.pages.menus import Section
from eia.pages.navigation import Link
from eia.pages.results import (
    belonging,
    breakdown_tables,
    exceedances,
    finished_results,
    level_tables,
    project_of,
    quantity_label,
)
from eia.pages.views.runs import progress_context
from eia.runs import tiles
from eia.runs.access import run_for
from eia.runs.models import Run

RECEIVERS_PER_PAGE = 200
COLUMNS_PER_PAGE = 10
VIEWS = {
    "levels": Text("予測結果", "Levels"),
    "breakdown": Text("内訳", "Breakdown"),
    "tables": Text("図表", "Tables and plots"),
    "conditions": Text("予測条件", "Conditions"),
    "warnings": Text("注意事項と係数", "Warnings and coefficients"),
}


@require_safe
def run_page(request: HttpRequest, run_id: UUID) -> HttpResponse:
    run = run_for(request, run_id)
    context: dict[str, Any] = {"project": run.project, "run": run, "tab": "pages:runs"}
    if run.status != Run.Status.DONE:
        return render(request, "pages/run.html", context | progress_context(run))
    results = finished_results(run)
    if results.sites:
        context |= _site_context(request, run, results, _chosen(request, results))
    return render(request, "pages/results.html", context)


def _chosen(request: HttpRequest, results: calc.Results) -> SiteSummary:
    first = results.sites[0]
    wanted = (request.GET.get("site", first.site), request.GET.get("scenario", first.scenario))
    return next((each for each in results.sites if (each.site, each.scenario) == wanted), first)


def _query(summary: SiteSummary, **more: object) -> str:
    return "?" + urlencode({"site": summary.site, "scenario": summary.scenario, **more})


def _site_context(
    request: HttpRequest, run: Run, results: calc.Results, summary: SiteSummary
) -> dict[str, Any]:
    view = request.GET["view"] if request.GET.get("view") in VIEWS else "levels"
    rows, tables = belonging(results.results, summary), belonging(results.tables, summary)
    # A warning about a coefficient is the whole run's, and matters where the site used it.
    warnings = [
        each
        for each in belonging(results.warnings, summary)
        if each.site or each.code != "coefficient" or each.subject in summary.coefficients
    ]
    warnings.sort(key=lambda each: each.code == "coefficient")
    shown = {
        "conditions": [table for table in tables if table.role == "conditions"],
        "tables": [table for table in tables if table.role != "conditions"],
    }
    counts = {**{key: len(found) for key, found in shown.items()}, "warnings": len(warnings)}
    context = {
        "summary": summary,
        "method": calc.ASSESSMENTS[summary.assessment].label,
        "menu": _menu(run, results, summary, view),
        "view": view,
        "views": [
            Link(label, _query(summary, view=key), key == view, counts.get(key))
            for key, label in VIEWS.items()
            if shown.get(key, True) and (rows or key != "breakdown")
        ],
        "tables": shown.get(view),
        "warnings": warnings,
        "warnings_url": _query(summary, view="warnings"),
        "judged": sum(row.complies is not None for row in rows),
        "over": sum(row.complies is False for row in rows),
        "coefficients": [
            (each, STATUSES[each.status]) for each in results.coefficients if each.id in summary.coefficients
        ],
    }
    if view == "levels":
        context |= _levels(request, run, results, summary)
    elif view == "breakdown" and rows:
        context |= _breakdown(request, results, summary)
    return context


def _menu(run: Run, results: calc.Results, current: SiteSummary, view: str) -> list[Section]:
    over = exceedances(results)
    return [
        Section(
            scenario_label(project_of(run), scenario),
            [
                Link(each.site, _query(each, view=view), each is current, over[each.site, scenario] or None)
                for each in results.sites
                if each.scenario == scenario
            ],
        )
        for scenario in dict.fromkeys(each.scenario for each in results.sites)
    ]


def _page(request: HttpRequest, items: list[Any], size: int) -> Page[Any]:
    return Paginator(items, size).get_page(request.GET.get("page"))


def _levels(request: HttpRequest, run: Run, results: calc.Results, summary: SiteSummary) -> dict[str, Any]:
    rows = belonging(results.results, summary)
    page = _page(request, list(dict.fromkeys(row.receiver for row in rows)), RECEIVERS_PER_PAGE)
    names, rounding = set(page), project_of(run).rounding
    url = reverse("pages:map", args=[run.id])
    choices = [
        Link(
            Text.of(f"{grid.name}: ") + quantity_label(summary, grid.metric, grid.period),
            url + _query(summary, grid=n),
        )
        for n, grid in enumerate(_grids(results, summary))
    ]
    if belonging(results.dwellings, summary):
        choices.append(
            Link(
                Text("面的評価: 建物ごとの判定", "Buildings by verdict"),
                url + _query(summary, grid="dwellings"),
            )
        )
    return {
        "page": page,
        "rounding": rounding,
        "level_tables": level_tables(run, summary, [row for row in rows if row.receiver in names], rounding),
        "maps": choices,
        "tables": [table for table in belonging(results.tables, summary) if table.key == "dwellings"],
    }


def _breakdown(request: HttpRequest, results: calc.Results, summary: SiteSummary) -> dict[str, Any]:
    rows = belonging(results.results, summary)
    present = {(row.metric, row.period) for row in rows}
    quantities = {
        f"{each.metric}-{each.period.key}": each
        for each in summary.quantities
        if (each.metric, each.period.key) in present
    }
    key = request.GET["quantity"] if request.GET.get("quantity") in quantities else next(iter(quantities))
    page = _page(request, [row for row in rows if f"{row.metric}-{row.period}" == key], COLUMNS_PER_PAGE)
    return {
        "page": page,
        "quantities": [
            Link(each.label, _query(summary, view="breakdown", quantity=name), name == key)
            for name, each in quantities.items()
        ],
        "tables": breakdown_tables(quantities[key], list(page)),
    }


def _grids(results: calc.Results, summary: SiteSummary) -> list[GridResult]:
    return belonging(results.grids + results.section_grids, summary)


def _view(request: HttpRequest) -> maps.View:
    try:
        left, bottom, right, top = map(float, request.GET.get("view", "").split(","))
    except ValueError:
        return maps.EVERYWHERE
    sound = math.isfinite(left + bottom + right + top) and left < right and bottom < top
    return (left, bottom, right, top) if sound else maps.EVERYWHERE


@require_safe
def map_data(request: HttpRequest, run_id: UUID) -> JsonResponse:
    """One map of one site. Without `grid`, the map that a run in progress is filling."""
    run = run_for(request, run_id)
    results = finished_results(run) if run.status == Run.Status.DONE else tiles.results_so_far(run)
    view, wanted = _view(request), request.GET.get("grid")
    if results is None or wanted is None:
        grid = results and _filling(results)
        return JsonResponse(_grid_data(run, results, grid, view) if results and grid else {})
    if not results.sites:
        raise Http404
    summary = _chosen(request, results)
    if wanted == "dwellings":
        scene = maps.scene_of(run, summary.scenario, summary.site)
        counted = scene.dwellings(belonging(results.dwellings, summary), view)
        return JsonResponse({"key": "dwellings", "scene": scene.layers(view), "dwellings": counted})
    grids = {str(n): each for n, each in enumerate(_grids(results, summary))}
    if wanted not in grids:
        raise Http404
    return JsonResponse(_grid_data(run, results, grids[wanted], view))


def _filling(results: calc.Results) -> GridResult | None:
    """The first quantity of the last grid that has begun."""
    begun = [grid for grid in results.grids if np.isfinite(grid.levels).any()]
    keys = [(grid.site, grid.scenario, grid.name) for grid in begun]
    return begun[keys.index(keys[-1])] if begun else None


def _grid_data(run: Run, results: calc.Results, grid: GridResult, view: maps.View) -> dict[str, Any]:
    section = any(grid is each for each in results.section_grids)
    alike = [
        each
        for each in (results.section_grids if section else results.grids)
        if (each.site, each.name, each.metric) == (grid.site, grid.name, grid.metric)
    ]
    data = {
        "key": f"{grid.site}: {grid.name}",
        "section": section,
        "note": str(grid.reason or ""),
        "grid": maps.grid_layers(grid, view, maps.lowest_band(alike)),
    }
    scene = maps.scene_of(run, grid.scenario, grid.site)
    if section:
        return data | {"scene": scene.section(grid.name)}
    wanted = (grid.site, grid.scenario, grid.metric, grid.period)
    rows = [row for row in results.results if (row.site, row.scenario, row.metric, row.period) == wanted]
    return data | {"scene": scene.layers(view), "receivers": scene.receivers(rows)}
