"""Pages to look things up in: the library, the catalogues and the conformance of the methods."""

import threading
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from calc.catalogues.choices import catalogue_tables
from calc.conformance import clauses
from eia.accounts.access import membership_for, memberships
from eia.pages import menus
from eia.pages.references import catalogued
from eia.projects import access

_checking = threading.Lock()
_methods: list[clauses.Method] = []
"""The checks run the engine for some seconds, and give the same as long as the process lives."""


@require_safe
def library(request: HttpRequest) -> HttpResponse:
    membership = memberships(request).first()
    if membership is None:
        return redirect("accounts:settings")
    return redirect("pages:library_list", membership.organization_id, menus.SHARED_LISTS[0])


@require_safe
def project_catalogues(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = access.project_for(request, project_id)
    context = {
        "project": project,
        "menu": menus.project_menu(project, None, request.path),
        "tables": catalogue_tables(catalogued(project.organization, project)),
    }
    return render(request, "pages/catalogues.html", context)


@require_safe
def library_catalogues(request: HttpRequest, organization_id: UUID) -> HttpResponse:
    membership = membership_for(request, organization_id)
    context = {
        "menu": menus.library_menu(membership, request.path),
        "tables": catalogue_tables(catalogued(membership.organization)),
    }
    return render(request, "pages/catalogues.html", context)


@require_safe
def conformance(request: HttpRequest) -> HttpResponse:
    """Until the checks have run, the page comes without them and then asks for them."""
    if "HX-Request" in request.headers:
        with _checking:
            if not _methods:
                _methods.extend(clauses.all_methods())
    checks = [check for method in _methods for clause in method.clauses for check in clause.checks]
    context = {"methods": _methods, "checks": len(checks), "failing": sum(not each.holds for each in checks)}
    return render(request, "pages/conformance.html", context)
