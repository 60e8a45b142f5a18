"""A list as a spreadsheet."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from calc.errors import InputError
from calc.text import Text
from eia.pages.listings import Edit, Listing, listing_for
from eia.pages.sheets import UNREADABLE, ReadRow, Sheet
from eia.pages.views.objects import back_url, model_for, page_of
from eia.projects import outline

PER_PAGE = 300
SAVED = Text("{count:,} 行の変更を保存しました。", "Saved the changes to {count:,} rows.")
GONE = Text(
    "この行はほかの人が削除しました。もう一度保存すると、新しく作ります。",
    "Someone else deleted this row. Saving again makes it anew.",
)
CHANGED = Text(
    "この行はほかの人が変更しました。もう一度保存すると削除します。",
    "Someone else changed this row. Saving again deletes it.",
)


def sheet(request: HttpRequest, **address: Any) -> HttpResponse:
    listing = listing_for(request, write=request.method == "POST", **address)
    first = listing.items().first()
    kind, model = model_for(listing, request.GET.get("kind") or (first and listing.kind_of(first.data)))
    table = Sheet(model, listing.references(), exclude=outline.lists_of(listing.key))
    if request.method == "POST":
        return _save(request, listing, table)
    page = page_of(request, listing, PER_PAGE, kind)
    rows = [
        {"id": item.id, "version": listing.version_of(item), "cells": table.cells(item.data)} for item in page
    ]
    used = {key for item in page for key in item.data}
    blank = table.cells({})
    columns = [
        {"name": name, **column.heading(table.state)}
        for name, column in table.columns.items()
        if not column.advanced
        or "all" in request.GET
        or (column.keys[0] in used and any(row["cells"][name] != blank[name] for row in rows))
    ]
    context = {
        "page": page,
        "kind": kind,
        "kinds": {key: each.title for key, each in listing.kinds().items()},
        "back_url": back_url(listing),
        "left_out": table.left_out(),
        "folded": len(columns) < len(table.columns),
        "data": {"columns": columns, "rows": rows, "editable": listing.can_write},
    }
    return render(request, "pages/sheet.html", listing.context() | context)


def _save(request: HttpRequest, listing: Listing, table: Sheet) -> JsonResponse:
    rows = table.sent_rows(request.body)
    if rows is None:
        return JsonResponse({"faults": [{"message": str(UNREADABLE)}]}, status=400)
    items = {item.id: item for item in listing.items()}
    rows = [row for row in rows if not row.deleted or row.id in items]
    faults: list[dict[str, Any]] = []
    read: dict[int, ReadRow] = {}
    edits = []
    for index, row in enumerate(rows):
        item = items.get(row.id)
        if row.id and item is None:
            faults.append({"row": row.row, "message": str(GONE), "gone": True})
        elif item and row.deleted:
            edits.append(Edit(item, None))
            if (version := listing.version_of(item)) != row.version:
                faults.append({"row": row.row, "message": str(CHANGED), "version": version})
        else:
            read[index] = table.read(item.data if item else {}, row.cells, row.seen)
            edits.append(Edit(item, read[index].form.value))
    if not faults and not any(next(each.faults(), None) for each in read.values()):
        faults = _apply(request, listing, edits, read)
    faults += [
        {"row": rows[index].row, "columns": table.columns_at(name), "message": message,
         "stored": each.clashes.get(name)}
        for index, each in read.items()
        for name, message in each.faults()
    ]  # fmt: skip
    if not faults:
        messages.success(request, str(SAVED.format(count=len(edits))))
    return JsonResponse({"faults": faults}, status=422 if faults else 200)


def _apply(
    request: HttpRequest, listing: Listing, edits: list[Edit], read: dict[int, ReadRow]
) -> list[dict[str, Any]]:
    """Problems go to the forms of their rows; those of no row are returned."""
    elsewhere = []
    try:
        listing.apply(request, edits)
    except InputError as error:
        for problem in error.problems:
            index = problem.path[0] if problem.path else None
            if isinstance(index, int) and index in read:
                read[index].form.add_problems([problem], under=(index,))
            else:
                elsewhere.append({"message": f"{problem.place or ''}: {problem.message}".removeprefix(": ")})
    return elsewhere
