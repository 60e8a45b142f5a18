"""The objects of a project. Each list of the project file gets the same routes, made from the schema."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calc.schema import FieldSpec
from eia.api.base import PageQuery, ProjectView, operation
from eia.api.components import ref
from eia.api.fields import json_field
from eia.api.views.projects import SOME_FIELDS
from eia.projects import access, outline, store
from eia.projects.models import Part
from eia.projects.outline import PROJECT, SITES


class NameQuery(PageQuery):
    name = serializers.CharField(required=False, trim_whitespace=False, help_text="The exact name.")
    search = serializers.CharField(required=False, help_text="Part of the name.")


BY_NAME = {"name": "name", "search": "name__icontains"}


def item_schema(spec: FieldSpec) -> dict[str, Any]:
    schemas = [ref(model) for model in outline.item_models(spec)]
    return schemas[0] if len(schemas) == 1 else {"oneOf": schemas}


def stored_serializer(name: str, schema: dict[str, Any]) -> type[serializers.Serializer]:
    """For an object of the project file, with the id and the version under which it is stored."""

    def get_fields(self: Any) -> dict[str, Any]:
        return {
            "id": serializers.UUIDField(),
            "version": serializers.IntegerField(),
            "data": json_field(schema),
        }

    title = name.title().replace("_", "")
    return type(f"{title}EntrySerializer", (serializers.Serializer,), {"get_fields": get_fields})


class ListView(ProjectView):
    key: str
    in_site: bool

    def check_access(self, write: bool) -> None:
        super().check_access(write)
        self.site_id = (
            access.part_of(self.project, self.kwargs["site_id"], SITES).id if self.in_site else None
        )
        self.parts = store.parts(self.project, self.key, self.site_id)

    def part(self) -> Part:
        return get_object_or_404(self.parts, id=self.kwargs["site_id" if self.key == SITES else "part_id"])


def _views(list_key: str, spec: FieldSpec, of_site: bool) -> tuple[type[ListView], type[ListView]]:
    name, label = f"site_{list_key}" if of_site else list_key, spec.label.en.lower()
    schema = item_schema(spec)
    stored = stored_serializer(name, schema)

    class Base(ListView):
        key, in_site, tag = list_key, of_site, "parts of a site" if of_site else "parts of a project"

        def shown(self, part: Part, status: int = 200, location: str = "") -> HttpResponse:
            return self.tagged(stored(part).data, part.version, status, location)

        def change(self, action: Any, *data: Any) -> None:
            with self.locked():
                part = self.part()
                self.check_version(part.version)
                action(self.project, part.id, *data, self.user, None)

    class Many(Base):
        @operation(f"{name}_list", f"List the {label}", query=NameQuery, response=stored)
        def get(self, request: Request, **ids: Any) -> Response:
            return self.page(self.filtered(self.parts, BY_NAME), stored)

        @operation(
            f"{name}_create", f"Add to the {label}", request=schema, response=stored, status=201, etag=True
        )
        def post(self, request: Request, **ids: Any) -> HttpResponse:
            part = store.add_part(self.project, self.key, self.json_object(), self.user, self.site_id)
            return self.shown(part, 201, f"{request.path}{part.id}/")

    class One(Base):
        @operation(f"{name}_retrieve", f"Read one of the {label}", response=stored, etag=True)
        def get(self, request: Request, **ids: Any) -> HttpResponse:
            return self.shown(self.part())

        @operation(
            f"{name}_replace", f"Replace one of the {label}", request=schema, response=stored, etag=True
        )
        def put(self, request: Request, **ids: Any) -> HttpResponse:
            self.change(store.update_part, self.json_object())
            return self.shown(self.part())

        @operation(
            f"{name}_patch", f"Change one of the {label}", request=SOME_FIELDS, response=stored, etag=True
        )
        def patch(self, request: Request, **ids: Any) -> HttpResponse:
            self.change(store.patch_part, self.json_object())
            return self.shown(self.part())

        @operation(f"{name}_delete", f"Delete one of the {label}", status=204, etag=True)
        def delete(self, request: Request, **ids: Any) -> Response:
            self.change(store.delete_part)
            return Response(status=204)

    return Many, One


def routes() -> list[URLPattern]:
    found = []
    for owner, prefix in (PROJECT, ""), (SITES, "sites/<uuid:site_id>/"):
        for key, spec in outline.lists_of(owner).items():
            many, one = _views(key, spec, owner == SITES)
            address = f"projects/<uuid:project_id>/{prefix}{key}/"
            id_name = "site_id" if key == SITES else "part_id"
            found += [path(address, many.as_view()), path(f"{address}<uuid:{id_name}>/", one.as_view())]
    return found
