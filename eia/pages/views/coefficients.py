"""Every coefficient with its citation and status, and overriding or confirming one."""

from collections import Counter
from functools import cache
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe
from pydantic import create_model

import calc
from calc.coefficients.book import CoefficientBook
from calc.coefficients.catalogue import STATUSES, Coefficient, all_coefficients
from calc.coefficients.schema import CoefficientSetting
from calc.errors import InputError
from calc.schema.fields import Model, field
from calc.text import Text
from eia.accounts.access import memberships
from eia.pages import menus
from eia.pages.forms import SchemaForm
from eia.pages.listings import Edit, LibraryListing, Listing, ProjectListing, listing_for
from eia.pages.navigation import Link
from eia.pages.results import finished_results
from eia.pages.tables import number_text
from eia.projects import library
from eia.projects.rows import Data
from eia.runs import control

KEY = "coefficients"
SAVED = Text("係数「{label}」の設定を保存しました。", 'Saved the setting for "{label}".')


def _inherited(listing: Listing) -> dict[str, Data]:
    """The organization's settings, which a project has unless it makes its own."""
    if not isinstance(listing, ProjectListing):
        return {}
    return {entry.name: entry.data for entry in library.entries(listing.project.organization, KEY)}


def _frame(listing: Listing) -> dict[str, Any]:
    if isinstance(listing, LibraryListing):
        url = reverse("pages:library_coefficients", args=[listing.membership.organization_id])
        return {"list_url": url, "listing": listing, "menu": menus.library_menu(listing.membership, url)}
    assert isinstance(listing, ProjectListing)
    url = reverse("pages:coefficients", args=[listing.project.id])
    return {"list_url": url, "listing": listing, "project": listing.project}


def _found(entries: list[Coefficient], query: str) -> list[Coefficient]:
    """Those whose id, label, table or citation holds every word."""
    words = query.casefold().split()
    texts = (f"{each.id} {each.label} {each.table} {each.citation}".casefold() for each in entries)
    return [each for each, text in zip(entries, texts, strict=True) if all(word in text for word in words)]


@require_safe
def coefficient_list(request: HttpRequest, **address: Any) -> HttpResponse:
    listing = listing_for(request, KEY, **address)
    own, inherited = {item.name: item.data for item in listing.items()}, _inherited(listing)
    book = CoefficientBook(calc.validate(CoefficientSetting, data) for data in (inherited | own).values())
    entries = _found([book.entry(id) for id in all_coefficients()], request.GET.get("q", ""))
    run = control.latest(listing.project) if isinstance(listing, ProjectListing) else None
    if run and "used" in request.GET:
        used = {entry.id for entry in finished_results(run).coefficients}
        entries = [entry for entry in entries if entry.id in used]
    counts, status = Counter(entry.status for entry in entries), request.GET.get("status")
    rows = [
        {
            "entry": entry,
            "status": STATUSES[entry.status],
            "values": [
                (key, value, all_coefficients()[entry.id].values[key]) for key, value in entry.values.items()
            ],
            "inherited": entry.id in inherited and entry.id not in own,
        }
        for entry in entries
        if status not in STATUSES or entry.status == status
    ]
    query = urlencode({key: request.GET[key] for key in ("q", "used") if key in request.GET})
    filters = [
        Link(Text("すべて", "All"), f"?{query}", status not in STATUSES, len(entries)),
        *(
            Link(label, f"?status={key}&{query}", key == status, counts[key])
            for key, label in STATUSES.items()
        ),
    ]
    context = _frame(listing) | {"rows": rows, "filters": filters, "run": run}
    if isinstance(listing, ProjectListing) and memberships(request).filter(
        organization=listing.project.organization
    ):
        context["organization_url"] = reverse(
            "pages:library_coefficients", args=[listing.project.organization_id]
        )
    return render(request, "pages/coefficients.html", context)


@cache
def _setting_model(id: str) -> type[Model]:
    """A setting with a field for each of the coefficient's values, in place of the mapping."""
    fields: dict[str, Any] = {}
    for index, (key, value) in enumerate(all_coefficients()[id].values.items()):
        usual = Text("空欄のときは {value} です。", "If empty, {value}.").format(value=number_text(value))
        unknown = Text(
            "値が分かっていません。原典の値を入力してください。",
            "No value is known. Enter it from the paper.",
        )
        fields[f"value_{index}"] = (
            float | None,
            field(key, key, default=None, help=unknown if value is None else usual),
        )
    for key in ("confirmed", "note"):
        info = CoefficientSetting.model_fields[key]
        fields[key] = (info.annotation, info)
    return create_model("CoefficientForm", __base__=Model, **fields)


def _as_fields(id: str, setting: Data) -> Data:
    given = setting.get("values", {})
    values = {f"value_{n}": given[key] for n, key in enumerate(all_coefficients()[id].values) if key in given}
    return values | {key: setting[key] for key in ("confirmed", "note") if key in setting}


def _as_setting(id: str, fields: Data) -> Data | None:
    keys = {f"value_{n}": key for n, key in enumerate(all_coefficients()[id].values)}
    values = {keys[name]: value for name, value in fields.items() if name in keys}
    rest = {name: value for name, value in fields.items() if name not in keys}
    return {"id": id, **({"values": values} if values else {}), **rest} if fields else None


def edit_coefficient(request: HttpRequest, **address: Any) -> HttpResponse:
    listing = listing_for(request, KEY, write=True, **address)
    id = request.GET.get("id", "")
    if id not in all_coefficients():
        raise Http404
    coefficient, item = all_coefficients()[id], listing.items().filter(name=id).first()
    stored = _as_fields(id, item.data if item else _inherited(listing).get(id, {}))
    form = SchemaForm(_setting_model(id), stored, request.POST if request.method == "POST" else None)
    frame = _frame(listing)
    if form.is_valid() or "_reset" in request.POST:
        setting = None if "_reset" in request.POST else _as_setting(id, form.value)
        try:
            listing.apply(request, [Edit(item, setting)] if item or setting else [])
            messages.success(request, str(SAVED.format(label=coefficient.label)))
            return redirect(f"{frame['list_url']}?{urlencode({'q': id})}")
        except InputError as error:
            form.add_problems(error.problems, under=(0,))
    context = {"form": form, "entry": coefficient, "status": STATUSES[coefficient.status], "item": item}
    return render(request, "pages/coefficient.html", frame | context)
