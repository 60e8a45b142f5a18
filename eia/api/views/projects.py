"""Projects, and their project files."""

from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import calc
from eia.api.base import ApiView, PageQuery, ProjectView, operation
from eia.api.components import ref
from eia.api.fields import json_field
from eia.projects import access, store, trash
from eia.projects.models import Project
from eia.projects.rows import Rows

SOME_FIELDS = {"type": "object", "description": "The fields to set. Null takes a field back to its default."}


class ProjectSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()
    project_type = serializers.CharField(allow_blank=True)
    organization = serializers.CharField(source="organization.name", help_text="The firm that owns it.")
    version = serializers.IntegerField(help_text="Rises with every change to the project or a part of it.")
    can_write = serializers.BooleanField(help_text="Whether the token's user may edit it.")
    created = serializers.DateTimeField()
    updated = serializers.DateTimeField()
    deleted = serializers.DateTimeField(allow_null=True)


class ProjectDetailSerializer(ProjectSerializer):
    def get_fields(self) -> dict[str, Any]:
        own_fields = json_field(ref(calc.Project), source="own_fields", help_text="Without its lists.")
        return super().get_fields() | {"data": own_fields}


class ProjectQuery(PageQuery):
    search = serializers.CharField(required=False, help_text="Part of the name.")
    project_type = serializers.CharField(required=False)
    updated_after = serializers.DateTimeField(required=False)
    shared = serializers.BooleanField(
        required=False, help_text="Only other firms' projects, or only your own."
    )
    deleted = serializers.BooleanField(default=False, help_text="List the deleted projects instead.")


def described(view: ApiView, project: Project, status: int = 200) -> HttpResponse:
    location = reverse("api-v1:project", args=[project.id]) if status == 201 else ""
    return view.tagged(ProjectDetailSerializer(project).data, project.version, status, location)


class Projects(ApiView):
    tag = "projects"

    def check_access(self, write: bool) -> None:
        self.own = self.organization(write)

    @operation("projects_list", "List the projects", query=ProjectQuery, response=ProjectSerializer)
    def get(self, request: Request) -> Response:
        lookups = {
            "search": "name__icontains",
            "project_type": "project_type",
            "updated_after": "updated__gt",
        }
        found = self.filtered(access.projects(request, deleted=self.query["deleted"]), lookups)
        if "shared" in self.query:
            found = (found.exclude if self.query["shared"] else found.filter)(organization=self.own)
        # Oldest first, so that an edit does not move a project from one page to another.
        return self.page(found.order_by("created", "id"), ProjectSerializer)

    @operation(
        "projects_create", "Create a project from a project file",
        request=calc.Project, response=ProjectDetailSerializer, status=201, etag=True,
    )  # fmt: skip
    def post(self, request: Request) -> HttpResponse:
        project = store.create(self.own, self.json_object(), self.user)
        self.record("project.created", project)
        project.can_write = True
        return described(self, project, 201)


class OneProject(ProjectView):
    tag = "projects"

    def check_access(self, write: bool) -> None:
        delete = self.request.method == "DELETE"
        self.project = access.project_for(self.request, self.kwargs["project_id"], write, delete=delete)

    @operation(
        "projects_retrieve", "Read a project's own fields", response=ProjectDetailSerializer, etag=True
    )
    def get(self, request: Request, **ids: Any) -> HttpResponse:
        return described(self, self.project)

    @operation(
        "projects_patch",
        "Set some fields of a project",
        request=SOME_FIELDS,
        response=ProjectDetailSerializer,
        etag=True,
    )
    def patch(self, request: Request, **ids: Any) -> HttpResponse:
        values = self.json_object()
        with self.unchanged():
            store.patch_part(self.project, self.project.id, values, self.user, None)
        return described(self, self.project)

    @operation("projects_delete", "Delete a project; this can be undone", status=204, etag=True)
    def delete(self, request: Request, **ids: Any) -> Response:
        with self.unchanged():
            trash.delete(request, self.project)
        return Response(status=204)


class Undelete(ProjectView):
    tag = "projects"

    def check_access(self, write: bool) -> None:
        self.project = access.project_to_undelete(self.request, self.kwargs["project_id"])

    @operation("projects_undelete", "Bring back a deleted project", response=ProjectDetailSerializer)
    def post(self, request: Request, **ids: Any) -> HttpResponse:
        trash.undelete(request, self.project)
        return described(self, self.project)


class ProjectFile(ProjectView):
    tag = "projects"

    @operation("projects_file_retrieve", "Read the project file", response=calc.Project, etag=True)
    def get(self, request: Request, **ids: Any) -> HttpResponse:
        rows = Rows.read(self.project)
        response = self.tagged(rows.document(), rows.version)
        if response.status_code == 200:
            self.record("project.exported", self.project, version=rows.version)
        return response

    @operation(
        "projects_file_replace",
        "Replace the project file",
        request=calc.Project,
        response=ProjectDetailSerializer,
        etag=True,
    )
    def put(self, request: Request, **ids: Any) -> HttpResponse:
        document = self.json_object()
        with self.unchanged():
            store.save(self.project, document, self.user)
        return described(self, self.project)


class StandaloneFile(ProjectView):
    tag = "projects"

    @operation(
        "projects_standalone_file",
        "Read the project file with the organization's library merged in",
        response=calc.Project,
    )
    def get(self, request: Request, **ids: Any) -> Response:
        self.record("project.exported", self.project, version=self.project.version)
        return Response(store.standalone(self.project))
