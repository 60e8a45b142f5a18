"""Helpers for a site's inputs: a store's cars a day, and receivers for the floors of a building."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

import calc
from calc.coefficients.catalogue import STATUSES
from calc.errors import InputError, Problem
from calc.schema.fields import Name, field
from calc.stores import CarsADay, ReceiverStack, StoreTraffic
from calc.text import Text
from eia.pages.forms import SchemaForm
from eia.pages.listings import Edit, Listing, ProjectListing, listing_for
from eia.pages.references import catalogued

# Japanese in any language, since a remark is printed in the report.
BASIS = (
    "来店台数 {cars.cars:,} 台/日（店舗面積 {area:,g} m²、日来客数原単位 {cars.visitors:g} 人/千m²、"
    "自動車分担率 {cars.car_share:g}％、平均乗車人員 {cars.occupancy:g} 人/台）"
)
BASIS_START = "来店台数 "
UNCONFIRMED = "。原典未確認の係数による"


class RouteTraffic(StoreTraffic):
    routes: list[Name] = field(
        "台数を設定する走行経路", "Routes to set", default=[], refers="routes",
        help=Text("選んだ経路の通過台数を、算定した台数で置き換えます。", "Their passes are replaced by the figure."),
    )  # fmt: skip
    trips: float = field(
        "1 台あたりの通過回数", "Passes for each car", unit="回", default=2, gt=0, le=10,
        help=Text("往復するときは 2、一方通行は 1 です。", "2 there and back, 1 on a one-way route."),
    )  # fmt: skip
    night_share: float = field(
        "夜間（22～6時）の割合", "Share at night (22-6)", unit="%", default=0, ge=0, le=100
    )

    def applied(self, route: dict[str, Any], cars: CarsADay) -> dict[str, Any]:
        passes = cars.cars * self.trips
        night = round(passes * self.night_share / 100, 1)
        lines = [line for line in route.get("remark", "").splitlines() if not line.startswith(BASIS_START)]
        doubt = UNCONFIRMED * any(each.status == "unconfirmed" for each in cars.coefficients)
        remark = "\n".join([*lines, BASIS.format(cars=cars, area=self.floor_area) + doubt])
        return route | {"passes": {"day": round(passes - night, 1), "night": night}, "remark": remark}


def _saved(request: HttpRequest, listing: Listing, form: SchemaForm, edits: list[Edit], done: Text) -> bool:
    try:
        listing.apply(request, edits)
    except InputError as error:
        form.add_problems(replace(problem, path=()) for problem in error.problems)
        return False
    messages.success(request, str(done.format(count=len(edits))))
    return True


def cars(request: HttpRequest, project_id: UUID, site_id: UUID) -> HttpResponse:
    listing = listing_for(request, "sources", project_id, site_id, write=True)
    assert isinstance(listing, ProjectListing)
    routes = {item.name: item for item in listing.items() if item.data["kind"] == "route"}
    data = request.POST if request.method == "POST" else None
    form = SchemaForm(RouteTraffic, {}, data, references={"routes": list(routes)})
    context = listing.context() | {"form": form, "back_url": listing.url()}
    if form.is_valid():
        traffic = calc.validate(RouteTraffic, form.value)
        found = traffic.cars_a_day(catalogued(listing.project.organization, listing.project).coefficients)
        context |= {
            "cars": found,
            "coefficients": [(each, STATUSES[each.status]) for each in found.coefficients],
        }
        chosen = [routes[name] for name in traffic.routes if name in routes]
        edits = [Edit(route, traffic.applied(route.data, found)) for route in chosen]
        done = Text("{count} 本の走行経路に通過台数を設定しました。", "Set the passes of {count} routes.")
        if "_apply" in request.POST and edits and _saved(request, listing, form, edits, done):
            return redirect(listing.url())
        context["no_routes"] = "_apply" in request.POST and not edits
    return render(request, "pages/cars.html", context)


def floors(request: HttpRequest, project_id: UUID, site_id: UUID) -> HttpResponse:
    listing = listing_for(request, "receivers", project_id, site_id, write=True)
    data = request.POST if request.method == "POST" else None
    form = SchemaForm(ReceiverStack, {}, data, references=listing.references())
    if form.is_valid():
        try:
            made = calc.validate(ReceiverStack, form.value).receivers()
        except ValueError:
            made = []
            form.add_problems(
                [Problem(Text("最上階の標高が大きすぎます。", "The top floor is too high."), ("ground",))]
            )
        edits = [Edit(None, receiver.model_dump(mode="json", exclude_unset=True)) for receiver in made]
        done = Text("予測地点を {count} 点追加しました。", "Added {count} receivers.")
        if edits and _saved(request, listing, form, edits, done):
            return redirect(listing.url())
    context = {
        "form": form,
        "heading": ReceiverStack.title,
        "back_url": listing.url(),
        "action": request.path,
    }
    return render(request, "pages/edit.html", listing.context() | context | {"single": True})
