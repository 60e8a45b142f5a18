"""Reports as files. One that is not there yet is ordered from the worker, and the answer is 202."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calc.text import Text
from eia.api.base import Input, ProjectView, RunView, operation
from eia.api.errors import ApiError
from eia.jobs.models import Status
from eia.projects.models import Project
from reports import renderings
from reports.api.revisions import ComparisonQuery, ready_revision
from reports.formats import MEDIA_TYPES
from reports.models import Rendering
from reports.sending import COMPARISON_LABEL, DRAFT_LABEL, send

RETRY_SECONDS = 1
NOT_MADE = Text("ファイルを作成できませんでした。", "The file could not be made. ")


class MakingSerializer(serializers.Serializer):
    status = serializers.ChoiceField(Status.values)
    progress = serializers.FloatField(min_value=0, max_value=1)
    notice = serializers.CharField(allow_null=True, help_text="Why it waits, if for more than its turn.")


def _documented(
    name: str, summary: str, file_format: str, query: type[Input] = Input
) -> Callable[[Any], Any]:
    responses = {
        (200, MEDIA_TYPES[file_format]): OpenApiResponse(OpenApiTypes.BINARY, "The file."),
        202: OpenApiResponse(MakingSerializer, "It is being made. Ask again."),
    }
    retry = OpenApiParameter("Retry-After", int, "header", response=[202])
    described = operation(f"{name}_{file_format}", f"{summary} as .{file_format}", query=query, errors=[409])
    return lambda handler: extend_schema(responses=responses, parameters=[retry])(described(handler))


def _making(work: Any) -> Response:
    return Response(MakingSerializer(work).data, 202, headers={"Retry-After": str(RETRY_SECONDS)})


def _answer(request: Request, project: Project, rendering: Rendering, label: str) -> HttpResponseBase:
    job = rendering.job
    if job.is_active:
        return _making(job)
    if job.status == Status.DONE:
        return send(request, project, rendering.path(), label)
    renderings.discard(rendering)
    raise ApiError(409, NOT_MADE + (job.error or ""), "report_failed")


def run_report(file_format: str) -> Any:
    class RunReport(RunView):
        tag = "reports"

        @_documented("runs_report", "Get a run's report, marked as a draft,", file_format)
        def get(self, request: Request, **ids: Any) -> HttpResponseBase:
            if self.run.is_active:
                return _making(self.run)
            self.require_done()
            return _answer(request, self.run.project, renderings.of_run(self.run, file_format), DRAFT_LABEL)

    return RunReport.as_view()


def revision_report(file_format: str) -> Any:
    class RevisionReport(ProjectView):
        tag = "reports"

        @_documented("revisions_report", "Get an issued revision", file_format)
        def get(self, request: Request, revision_id: Any, **ids: Any) -> HttpResponseBase:
            if making := self.project.revisions.filter(
                id=revision_id, job__status__in=(Status.QUEUED, Status.RUNNING)
            ).first():
                return _making(making.job)
            revision = ready_revision(self.project, revision_id)
            return send(request, self.project, revision.path(f"report.{file_format}"), revision.name)

    return RevisionReport.as_view()


def comparison(file_format: str) -> Any:
    class ComparisonFile(ProjectView):
        tag = "reports"

        @_documented(
            "revisions_comparison", "Get the 新旧対照表 of two revisions", file_format, ComparisonQuery
        )
        def get(self, request: Request, revision_id: Any, **ids: Any) -> HttpResponseBase:
            new, old = (ready_revision(self.project, each) for each in (revision_id, self.query["old"]))
            return _answer(
                request, self.project, renderings.of_comparison(old, new, file_format), COMPARISON_LABEL
            )

    return ComparisonFile.as_view()
