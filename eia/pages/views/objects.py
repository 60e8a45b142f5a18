"""Listing, adding, editing and deleting the objects of any list."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from calc.errors import InputError, Problem
from calc.layouts.base import Layout
from calc.schema.fields import Model
from calc.text import Text
from eia.pages import drawings, hints, summaries
from eia.pages.forms import SchemaForm
from eia.pages.forms.form import SEEN
from eia.pages.forms.markup import with_unit
from eia.pages.listings import Edit, Listing, ProjectListing, listing_for
from eia.pages.views import inner_sheets
from eia.projects import outline
from eia.projects.rows import Data

PER_PAGE = 100
SAVED = Text("「{name}」を保存しました。", 'Saved "{name}".')
DELETED = Text("「{name}」を削除しました。", 'Deleted "{name}".')
DELETED_MEANWHILE = Text(
    "編集している間に、ほかの人がこれを削除しました。もう一度保存すると、下の内容で新しく作ります。",
    "Someone else deleted this while you were editing. Saving again makes it anew from your entries.",
)
CHANGED_MEANWHILE = Text(
    "「{name}」は、画面を開いた後に変更されたため削除していません。内容を確かめてください。",
    '"{name}" changed after you opened the page, so it was not deleted. Look at it again.',
)


@dataclass(frozen=True)
class KindTable:
    kind: str
    title: Text
    headings: list[str]
    rows: list[dict[str, Any]]


def page_of(request: HttpRequest, listing: Listing, size: int, kind: str | None = None) -> Page[Any]:
    """The items whose names hold the query `q`."""
    items: Any = listing.items().filter(name__icontains=request.GET.get("q", "").replace("\0", "").strip())
    if kind:
        items = [item for item in items if listing.kind_of(item.data) == kind]
    return Paginator(items, size).get_page(request.GET.get("page"))


def model_for(listing: Listing, kind: str | None) -> tuple[str, type[Model]]:
    """The kind asked for, or else the first."""
    kinds = listing.kinds()
    kind = kind or next(iter(kinds), "")
    if kind not in kinds:
        raise Http404
    return kind, kinds[kind]


def _table(listing: Listing, kind: str, items: list[Any]) -> KindTable:
    model = listing.kinds()[kind]
    specs = summaries.columns(model, [item.data for item in items])
    rows = [
        {"item": item, "cells": summaries.cells(specs, item.data), "url": listing.url("edit", item_id=item.id),
         "delete_url": listing.url("delete", item_id=item.id), "version": listing.version_of(item)}
        for item in items
    ]  # fmt: skip
    return KindTable(kind, model.title, [with_unit(spec.label, spec.unit) for spec in specs], rows)


@require_safe
def object_list(request: HttpRequest, **address: Any) -> HttpResponse:
    listing = listing_for(request, **address)
    page = page_of(request, listing, PER_PAGE)
    by_kind: dict[str, list[Any]] = {}
    for item in page:
        by_kind.setdefault(listing.kind_of(item.data), []).append(item)
    context = {
        "page": page,
        "tables": [_table(listing, kind, items) for kind, items in by_kind.items()],
        "kinds": {kind: model.title for kind, model in listing.kinds().items()},
        "add_url": listing.url("add"),
        "sheet_url": listing.url("sheet"),
        "hint": hints.LISTS.get(listing.key),
        "helpers": hints.helpers(listing),
    }
    return render(request, "pages/list.html", listing.context() | context)


def _form(listing: Listing, model: type[Model], stored: Data, data: Mapping[str, Any] | None) -> SchemaForm:
    references, own_pages = listing.references(), outline.lists_of(listing.key)
    return SchemaForm(model, stored, data, references=references, exclude=own_pages, sheets=True)


def _unseen(entries: Mapping[str, Any]) -> dict[str, Any]:
    """The entries, as those of an object that does not exist yet."""
    return {name: text for name, text in entries.items() if not name.startswith(SEEN)}


def add(request: HttpRequest, **address: Any) -> HttpResponse:
    listing = listing_for(request, write=True, **address)
    kind, model = model_for(listing, request.GET.get("kind"))
    if request.method == "POST":
        return _receive(request, listing, kind, None, lambda sent: _form(listing, model, {}, _unseen(sent)))
    form = _form(listing, model, {}, None)
    if listing.key == outline.SITES:
        form.offer({key: request.GET[key] for key in ("name", "assessment") if key in request.GET})
    original = listing.items().filter(name=request.GET.get("copy", "").replace("\0", "")).first()
    if original and listing.kind_of(original.data) == kind:
        form.offer(
            original.data
            | {"name": str(Text("{name} のコピー", "Copy of {name}").format(name=original.name))}
        )
    return _show(request, listing, kind, form, None)


def edit(request: HttpRequest, item_id: UUID, **address: Any) -> HttpResponse:
    posted = request.method == "POST"
    listing = listing_for(request, write=posted, **address)
    item = listing.items().filter(id=item_id).first()
    if item is None and "_kind" not in request.POST:
        raise Http404
    kind, model = model_for(listing, listing.kind_of(item.data) if item else request.POST["_kind"])
    if item is None:
        return _receive(request, listing, kind, None, partial(_form_of_deleted, listing, model))
    if posted:
        return _receive(request, listing, kind, item, partial(_form, listing, model, item.data))
    return _show(request, listing, kind, _form(listing, model, item.data, None), item)


def _form_of_deleted(listing: Listing, model: type[Model], entries: Mapping[str, Any]) -> SchemaForm:
    form = _form(listing, model, {}, _unseen(entries))
    form.add_problems([Problem(DELETED_MEANWHILE)])
    return form


def _receive(
    request: HttpRequest,
    listing: Listing,
    kind: str,
    item: Any,
    bind: Callable[[Mapping[str, Any]], SchemaForm],
) -> HttpResponse:
    show = partial(_show, request, listing, kind, item=item)
    if inner_sheets.LIST in request.POST:
        return inner_sheets.respond(request, listing, listing.kinds()[kind], bind, show)
    form = bind(request.POST)
    return _save(request, listing, form, item) or show(form)


def _save(request: HttpRequest, listing: Listing, form: SchemaForm, item: Any) -> HttpResponse | None:
    if not form.is_valid():
        return None
    try:
        [item_id] = listing.apply(request, [Edit(item, form.value)])
    except InputError as error:
        form.add_problems(error.problems, under=(0,))
        return None
    messages.success(request, str(SAVED.format(name=outline.name_of(form.value))))
    if "_another" in request.POST:
        return redirect(_add_url(listing, listing.kind_of(form.value)))
    return redirect(back_url(listing, item_id))


def _add_url(listing: Listing, kind: str) -> str:
    return listing.url("add") + (f"?{urlencode({'kind': kind})}" if kind else "")


def back_url(listing: Listing, item_id: UUID | None = None) -> str:
    if isinstance(listing, ProjectListing) and listing.key == outline.SITES:
        if item_id:
            return reverse("pages:site", args=[listing.project.id, item_id])
        return reverse("pages:conditions", args=[listing.project.id])
    if isinstance(listing, ProjectListing) and listing.key == "surveys":
        return reverse("surveys:list", args=[listing.project.id])
    return listing.url()


def _show(request: HttpRequest, listing: Listing, kind: str, form: SchemaForm, item: Any) -> HttpResponse:
    context = {
        "form": form,
        "item": item,
        "kind": kind,
        "heading": form.model.title,
        "action": listing.url("edit", item_id=item.id) if item else _add_url(listing, kind),
        "from_sheet": inner_sheets.LIST in request.POST,
        "back_url": back_url(listing, item and item.id),
        "preview_url": listing.url("preview") if issubclass(form.model, Layout) else None,
    }
    return render(request, "pages/edit.html", listing.context() | context)


@require_POST
def preview(request: HttpRequest, **address: Any) -> HttpResponse:
    """A layout's drawing as its form stands, or what is missing for one."""
    listing = listing_for(request, **address)
    _, model = model_for(listing, request.POST.get("_kind"))
    if not issubclass(model, Layout):
        raise Http404
    form = _form(listing, model, {}, _unseen(request.POST) | {"name": request.POST.get("name") or "-"})
    try:
        context = {"drawing": drawings.section(form.sketch().drawing())}
    except InputError as error:
        return render(request, "pages/parts/no_drawing.html", {"problems": error.problems[:4]})
    return render(request, "pages/parts/drawing.html", context)


@require_POST
def delete(request: HttpRequest, item_id: UUID, **address: Any) -> HttpResponse:
    listing = listing_for(request, write=True, **address)
    item = listing.items().filter(id=item_id).first()
    if item is None:
        raise Http404
    try:
        if request.POST.get("version") != str(listing.version_of(item)):
            raise InputError(Problem(CHANGED_MEANWHILE.format(name=item.name)))
        listing.apply(request, [Edit(item, None)])
        messages.success(request, str(DELETED.format(name=item.name)))
    except InputError as error:
        for problem in error.problems[:5]:
            messages.error(request, str(Problem(problem.message, place=problem.place)))
    return redirect(back_url(listing))
