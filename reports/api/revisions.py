"""Issuing, listing and comparing revisions."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calc.text import Text
from eia.api.base import Input, PageQuery, ProjectView, operation
from eia.api.errors import ApiError
from eia.jobs.models import Status
from eia.projects.models import Project
from reports import revisions
from reports.models import Revision

NO_FILES = Text("この版のファイルはできていません。", "This revision's files have not been made.")


class AcceptedFindingSerializer(serializers.Serializer):
    kind = serializers.CharField()
    place = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class RevisionSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    number = serializers.IntegerField()
    name = serializers.CharField()
    note = serializers.CharField(allow_blank=True)
    run = serializers.UUIDField(source="run_id")
    status = serializers.ChoiceField(
        Status.values, source="job.status", help_text="Of the making of its files."
    )
    progress = serializers.FloatField(source="job.progress")
    error = serializers.CharField(source="job.error", allow_null=True)
    findings = serializers.SerializerMethodField(help_text="What the check listed when it was issued.")
    author = serializers.CharField(allow_blank=True)
    created = serializers.DateTimeField()

    @extend_schema_field(AcceptedFindingSerializer(many=True))
    def get_findings(self, revision: Revision) -> list[dict[str, str]]:
        return [finding | {"message": str(Text(**finding["message"]))} for finding in revision.findings]


class IssueSerializer(Input):
    name = serializers.CharField(max_length=200, help_text="Such as 環境影響評価準備書.")
    note = serializers.CharField(max_length=2000, allow_blank=True, default="")
    accept_findings = serializers.BooleanField(default=False, help_text="Needed if the check lists anything.")


class ComparisonQuery(Input):
    old = serializers.UUIDField(help_text="The revision to compare this one with.")


class DifferenceSerializer(serializers.Serializer):
    item = serializers.CharField()
    old = serializers.CharField(allow_blank=True)
    new = serializers.CharField(allow_blank=True)


class JudgedLevelSerializer(serializers.Serializer):
    level = serializers.FloatField(allow_null=True)
    limit = serializers.FloatField(allow_null=True)
    complies = serializers.BooleanField(allow_null=True)


class LevelChangeSerializer(serializers.Serializer):
    site = serializers.CharField(source="row.site")
    scenario = serializers.CharField(source="row.scenario")
    receiver = serializers.CharField(source="row.receiver")
    metric = serializers.CharField(source="row.metric")
    period = serializers.CharField(source="row.period")
    old = JudgedLevelSerializer(allow_null=True)
    new = JudgedLevelSerializer(allow_null=True)


class ComparisonSerializer(serializers.Serializer):
    inputs = DifferenceSerializer(many=True)
    levels = LevelChangeSerializer(many=True)
    text = DifferenceSerializer(many=True)


def ready_revision(project: Project, revision_id: Any) -> Revision:
    revision = get_object_or_404(project.revisions, id=revision_id)
    if not revision.is_ready:
        raise ApiError(409, NO_FILES + (revision.job.error or ""), "not_ready")
    return revision


class Revisions(ProjectView):
    tag = "reports"

    @operation(
        "revisions_list",
        "List the issued revisions, newest first",
        query=PageQuery,
        response=RevisionSerializer,
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(self.project.revisions.select_related("job"), RevisionSerializer)

    @operation(
        "revisions_create",
        "Issue a revision from the latest run and the present text",
        request=IssueSerializer,
        response=RevisionSerializer,
        status=202,
        errors=[409],
    )
    def post(self, request: Request, **ids: Any) -> Response:
        revision = revisions.issue(request, self.project, **self.body(IssueSerializer))
        location = reverse("reports-api:revision", args=[self.project.id, revision.id])
        return Response(RevisionSerializer(revision).data, 202, headers={"Location": location})


class OneRevision(ProjectView):
    tag = "reports"

    @operation("revisions_retrieve", "Read a revision", response=RevisionSerializer)
    def get(self, request: Request, revision_id: Any, **ids: Any) -> Response:
        return Response(RevisionSerializer(get_object_or_404(self.project.revisions, id=revision_id)).data)


class Compared(ProjectView):
    tag = "reports"

    @operation(
        "revisions_comparison",
        "List the inputs, levels and text that differ from an older revision",
        query=ComparisonQuery,
        response=ComparisonSerializer,
        errors=[409],
    )
    def get(self, request: Request, revision_id: Any, **ids: Any) -> Response:
        from reports.comparison import compare

        new, old = (
            revisions.edition(ready_revision(self.project, each)) for each in (revision_id, self.query["old"])
        )
        return Response(ComparisonSerializer(compare(old, new)).data)
