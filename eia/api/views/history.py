"""Who changed what in a project, and going back."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import calc
from eia.api.base import PageQuery, ProjectView, operation
from eia.api.views.projects import ProjectDetailSerializer, described
from eia.projects import comparison, store
from eia.projects.models import PartChange


class ChangeSerializer(serializers.Serializer):
    version = serializers.IntegerField(help_text="The version that the change led to.")
    time = serializers.DateTimeField()
    author = serializers.CharField(allow_blank=True)
    summary = serializers.CharField()


class FieldChangeSerializer(serializers.Serializer):
    path = serializers.ListField(help_text="The keys and indexes that lead from the object to the field.")
    place = serializers.CharField(source="label", help_text="The same in words.")
    values = serializers.ListField(allow_null=True, help_text="Before and after; null if too long to show.")


class PartChangeSerializer(serializers.Serializer):
    action = serializers.ChoiceField(PartChange.Action.values)
    id = serializers.UUIDField(source="part_id")
    site = serializers.UUIDField(source="site_id", allow_null=True)
    list = serializers.CharField(
        source="key", help_text="Its list, or `project` for the project's own fields."
    )
    name = serializers.CharField()
    changes = FieldChangeSerializer(source="field_changes", many=True, help_text="At most 50.")


class HistoryQuery(PageQuery):
    author = serializers.CharField(required=False)
    part = serializers.UUIDField(required=False, help_text="Only the changes to this object.")


class History(ProjectView):
    tag = "history"

    @operation(
        "history_list", "List the changes, newest first", query=HistoryQuery, response=ChangeSerializer
    )
    def get(self, request: Request, **ids: Any) -> Response:
        lookups = {"author": "author", "part": "parts__part_id"}
        return self.page(self.filtered(self.project.changes.all(), lookups), ChangeSerializer)


class VersionView(ProjectView):
    tag = "history"

    def check_access(self, write: bool) -> None:
        super().check_access(write)
        self.change = get_object_or_404(self.project.changes, version=self.kwargs["version"])


class ChangedParts(VersionView):
    @operation("history_parts", "List what one change did", query=PageQuery, response=PartChangeSerializer)
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(
            self.change.parts.all(), PartChangeSerializer, partial(comparison.with_fields, self.change)
        )


class FileAtVersion(VersionView):
    @operation("history_file", "Read the project file as it was at a version", response=calc.Project)
    def get(self, request: Request, **ids: Any) -> Response:
        self.record("project.exported", self.project, version=self.change.version)
        return Response(store.document(self.project, self.change.version))


class Restore(VersionView):
    @operation(
        "history_restore", "Bring back a version, as a new one", response=ProjectDetailSerializer, etag=True
    )
    def post(self, request: Request, **ids: Any) -> HttpResponse:
        with self.unchanged():
            store.restore(self.project, self.change.version, self.user)
        return described(self, self.project)
