"""The helpers for a large store's inputs."""

from typing import Any

from pydantic import TypeAdapter
from rest_framework.request import Request
from rest_framework.response import Response

import calc
from calc.errors import InputError, Problem
from calc.stores import CarsADay, ReceiverStack, StoreTraffic
from eia.api.base import ProjectView, operation
from eia.projects import access, outline, store

IDS = {
    "type": "object",
    "properties": {"ids": {"type": "array", "items": {"type": "string", "format": "uuid"}}},
    "required": ["ids"],
}


class Cars(ProjectView):
    tag = "stores"

    @operation(
        "stores_cars_a_day", "Work out a store's cars a day, with the project's coefficients; nothing is stored",
        request=StoreTraffic, response=CarsADay,
    )  # fmt: skip
    def post(self, request: Request, **ids: Any) -> Response:
        cars = calc.validate(StoreTraffic, self.json_object()).cars_a_day(
            store.load(self.project).coefficients
        )
        return Response(TypeAdapter(CarsADay).dump_python(cars, mode="json"))


class Floors(ProjectView):
    tag = "stores"

    @operation(
        "stores_receiver_stack",
        "Add a receiver for each floor",
        request=ReceiverStack,
        response=IDS,
        status=201,
    )
    def post(self, request: Request, **ids: Any) -> Response:
        site = access.part_of(self.project, ids["site_id"], outline.SITES)
        receivers = calc.validate(ReceiverStack, self.json_object()).receivers()
        try:
            with store.editing(self.project, self.user) as draft:
                added = [
                    draft.add("receivers", each.model_dump(exclude_unset=True), site.id) for each in receivers
                ]
        except InputError as error:
            # Paths into the project file would lead nowhere in the request; the places still name the floors.
            raise InputError(*(Problem(each.message, (), each.place) for each in error.problems)) from None
        return Response({"ids": added}, 201)
