"""The built-in coefficients, and the library of the token's organization."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calc.coefficients.catalogue import all_coefficients
from eia.api.base import ApiView, PageQuery, operation
from eia.api.components import ref
from eia.api.views.parts import BY_NAME, NameQuery, stored_serializer
from eia.projects import library
from eia.projects.models import LibraryEntry

BUILT_IN_STATUSES = ["published", "derived", "unconfirmed"]


class CoefficientSerializer(serializers.Serializer):
    id = serializers.CharField()
    table = serializers.CharField()
    title = serializers.CharField(source="label")
    values = serializers.DictField(child=serializers.FloatField(allow_null=True))
    status = serializers.ChoiceField(BUILT_IN_STATUSES)
    citation = serializers.CharField(allow_blank=True)
    note = serializers.CharField(allow_null=True)


class CoefficientQuery(PageQuery):
    status = serializers.ChoiceField(BUILT_IN_STATUSES, required=False)
    search = serializers.CharField(required=False, help_text="Part of the id or of the title.")


class Coefficients(ApiView):
    tag = "library"

    @operation(
        "built_in_coefficients",
        "List the built-in coefficients",
        query=CoefficientQuery,
        response=CoefficientSerializer,
    )
    def get(self, request: Request) -> Response:
        search = self.query.get("search", "").lower()
        found = [
            each
            for each in all_coefficients().values()
            if self.query.get("status") in (None, each.status)
            and search in f"{each.id} {each.label.ja} {each.label.en}".lower()
        ]
        return self.page(found, CoefficientSerializer)


def _views(key: str) -> tuple[type[ApiView], type[ApiView]]:
    name, model, label = f"library_{key}", library.model_of(key), key.replace("_", " ")
    stored = stored_serializer(name, ref(model))

    class Base(ApiView):
        tag = "library"

        def check_access(self, write: bool) -> None:
            self.own = self.organization(write)

        def entry(self) -> LibraryEntry:
            return get_object_or_404(library.entries(self.own, key), id=self.kwargs["entry_id"])

    class Many(Base):
        @operation(f"{name}_list", f"List the organization's {label}", query=NameQuery, response=stored)
        def get(self, request: Request) -> Response:
            return self.page(self.filtered(library.entries(self.own, key), BY_NAME), stored)

        @operation(
            f"{name}_create", f"Add to its {label}", request=model, response=stored, status=201, etag=True
        )
        def post(self, request: Request) -> HttpResponse:
            entry = library.save(request, self.own, key, self.json_object())
            return self.tagged(stored(entry).data, entry.version, 201, f"{request.path}{entry.id}/")

    class One(Base):
        @operation(f"{name}_retrieve", f"Read one of its {label}", response=stored, etag=True)
        def get(self, request: Request, **ids: Any) -> HttpResponse:
            entry = self.entry()
            return self.tagged(stored(entry).data, entry.version)

        @operation(
            f"{name}_replace", f"Replace one of its {label}", request=model, response=stored, etag=True
        )
        def put(self, request: Request, **ids: Any) -> HttpResponse:
            entry = self.entry()
            self.check_version(entry.version)
            entry = library.save(request, self.own, key, self.json_object(), entry, entry.version)
            return self.tagged(stored(entry).data, entry.version)

        @operation(f"{name}_delete", f"Delete one of its {label}", status=204, etag=True)
        def delete(self, request: Request, **ids: Any) -> Response:
            entry = self.entry()
            self.check_version(entry.version)
            library.delete(request, entry, entry.version)
            return Response(status=204)

    return Many, One


def routes() -> list[URLPattern]:
    found = [path("coefficients/", Coefficients.as_view())]
    for key in library.KEYS:
        many, one = _views(key)
        found += [
            path(f"library/{key}/", many.as_view()),
            path(f"library/{key}/<uuid:entry_id>/", one.as_view()),
        ]
    return found
