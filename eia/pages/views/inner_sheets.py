"""The way from an object's form to a spreadsheet of one of its lists, and back. The entries travel along."""

from collections.abc import Callable, Mapping
from typing import Any

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from calc.schema.fields import Model
from eia.pages.forms import SchemaForm
from eia.pages.inner_sheets import InnerSheet
from eia.pages.listings import Listing
from eia.pages.sheets import UNREADABLE

LIST, CHANGES, CHECK = "_sheet", "_changes", "_check"


def respond(
    request: HttpRequest,
    listing: Listing,
    model: type[Model],
    bind: Callable[[Mapping[str, Any]], SchemaForm],
    show: Callable[[SchemaForm], HttpResponse],
) -> HttpResponse:
    """The spreadsheet; with changes, the form that holds them; with a check, the faults in its cells."""
    try:
        inner = InnerSheet(model, request.POST[LIST], request.POST.dict(), listing.references())
    except KeyError:
        raise BadRequest from None
    if CHANGES not in request.POST:
        return _sheet_page(request, listing, model, inner)
    changes = inner.sheet.sent_rows(request.POST[CHANGES])
    if changes is None:
        return JsonResponse({"faults": [{"message": str(UNREADABLE)}]}, status=400)
    form = bind(inner.entries(changes))
    return JsonResponse({"faults": list(inner.faults(form.errors))}) if CHECK in request.POST else show(form)


def _sheet_page(
    request: HttpRequest, listing: Listing, model: type[Model], inner: InnerSheet
) -> HttpResponse:
    sheet = inner.sheet
    context = {
        "places": [request.POST.get("name") or model.title, *inner.places],
        "carried": request.POST.dict().items(),
        "left_out": sheet.left_out(),
        "data": {
            "columns": [{"name": name, **each.heading(sheet.state)} for name, each in sheet.columns.items()],
            "rows": [{"cells": cells} for cells in inner.cells()],
            "editable": True,
        },
    }
    return render(request, "pages/inner_sheet.html", listing.context() | context)
