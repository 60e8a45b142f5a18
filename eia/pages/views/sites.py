"""A project's sites, and one site at a glance."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

import calc
from calc.errors import InputError
from eia.pages import drawings, menus, overview, summaries
from eia.pages.listings import ProjectListing
from eia.projects import access, outline, store


@require_safe
def conditions(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id)
    listing, counts = ProjectListing(project, outline.SITES), menus.counts(project)
    rows = [
        {
            "site": site,
            "method": calc.ASSESSMENTS[site.data["assessment"]].label,
            "counts": [
                counts[site.id, key] for key in ("layouts", "sources", "barriers", "buildings", "receivers")
            ],
            "gaps": list(overview.site_gaps(project, site, counts)),
        }
        for site in listing.items()
    ]
    context = {
        "project": project,
        "menu": menus.project_menu(project, None, request.path),
        "rows": rows,
        "add_url": listing.url("add"),
        "sheet_url": listing.url("sheet"),
    }
    return render(request, "pages/conditions.html", context)


@require_safe
def site_page(request: HttpRequest, project_id: UUID, site_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id)
    site = access.part_of(project, site_id, outline.SITES)
    listing = ProjectListing(project, outline.SITES)
    context = {
        "project": project,
        "site": site,
        "menu": menus.project_menu(project, site, request.path),
        "facts": summaries.facts(calc.Site, site.data),
        "gaps": list(overview.site_gaps(project, site, menus.counts(project))),
        "edit_url": listing.url("edit", item_id=site.id),
        "version": listing.version_of(site),
        "delete_url": listing.url("delete", item_id=site.id),
    }
    try:
        model = store.load(project).site(site.name)
        context["plan"] = drawings.plan(model.built())
        context["sections"] = [drawings.section(layout.drawing()) for layout in model.layouts]
    except InputError as error:
        context["problems"] = error.problems
    return render(request, "pages/site.html", context)
