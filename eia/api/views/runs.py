"""Starting runs, following them, and reading their results."""

from dataclasses import replace
from typing import Any

from django.http import FileResponse, HttpResponse
from django.urls import reverse
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import calc
from calc.text import Text
from eia.api.base import Input, PageQuery, ProjectView, RunView, operation
from eia.api.errors import ApiError
from eia.runs import control
from eia.runs.models import Run

ALREADY_ENDED = Text("この計算はすでに終了しています。", "The run has already ended.")


class EstimateSerializer(serializers.Serializer):
    points = serializers.IntegerField(help_text="Receivers and grid points, over all scenarios.")
    cpu_seconds = serializers.FloatField(help_text="A rough estimate of the work.")
    tile_count = serializers.IntegerField(help_text="The pieces that the grids are cut into.")


class RunSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    project = serializers.UUIDField(source="project_id")
    number = serializers.IntegerField(help_text="Counts the project's runs from 1.")
    project_version = serializers.IntegerField()
    status = serializers.ChoiceField(Run.Status.values)
    progress = serializers.FloatField(min_value=0, max_value=1)
    error = serializers.CharField(allow_null=True, help_text="Why it failed.")
    notice = serializers.CharField(allow_null=True, help_text="Why it waits, if for more than its turn.")
    is_stale = serializers.BooleanField(help_text="Whether an input that affects levels has changed since.")
    estimate = EstimateSerializer(source="*")
    tiles_done = serializers.IntegerField()
    engine = serializers.CharField()
    author = serializers.CharField(allow_blank=True)
    created = serializers.DateTimeField()
    started = serializers.DateTimeField(allow_null=True)
    finished = serializers.DateTimeField(allow_null=True)


class RunQuery(PageQuery):
    status = serializers.ChoiceField(Run.Status.values, required=False)


class ResultsQuery(Input):
    grids = serializers.BooleanField(
        default=True, help_text="False leaves out the grids, which can be large."
    )


class Estimate(ProjectView):
    tag = "runs"

    @operation(
        "projects_estimate",
        "Check that a project can be run, and estimate the work",
        response=EstimateSerializer,
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(EstimateSerializer(control.estimate(self.project)).data)


class Runs(ProjectView):
    tag = "runs"

    @operation("runs_list", "List a project's runs, newest first", query=RunQuery, response=RunSerializer)
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(self.filtered(self.project.runs.all(), {"status": "status"}), RunSerializer)

    @operation("runs_create", "Start a run of the project as it stands", response=RunSerializer, status=202)
    def post(self, request: Request, **ids: Any) -> Response:
        self.body(Input)
        run = control.start(self.project, self.user)
        self.record("run.started", self.project, run=run.number)
        return Response(
            RunSerializer(run).data, 202, headers={"Location": reverse("api-v1:run", args=[run.id])}
        )


class OneRun(RunView):
    tag = "runs"

    @operation("runs_retrieve", "Read a run's status and progress", response=RunSerializer)
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(RunSerializer(self.run).data)


class Cancel(RunView):
    tag = "runs"

    @operation("runs_cancel", "Cancel a run", response=RunSerializer)
    def post(self, request: Request, **ids: Any) -> Response:
        if control.cancel(self.run):
            self.record("run.cancelled", self.run.project, run=self.run.number)
        if self.run.status != Run.Status.CANCELLED:
            raise ApiError(409, ALREADY_ENDED)
        return Response(RunSerializer(self.run).data)


class RunFile(RunView):
    tag = "runs"

    @operation("runs_file", "Read the project file that a run used", response=calc.Project)
    def get(self, request: Request, **ids: Any) -> FileResponse:
        self.record("project.exported", self.run.project, run=self.run.number)
        return FileResponse(self.run.path("project.json").open("rb"), content_type="application/json")


class RunResults(RunView):
    tag = "results"

    @operation(
        "runs_results", "Read a run's results", query=ResultsQuery, response=calc.Results, errors=[409]
    )
    def get(self, request: Request, **ids: Any) -> HttpResponse:
        self.require_done()
        results = self.run.results()
        shown = results if self.query["grids"] else replace(results, grids=[], section_grids=[])
        self.record("run.downloaded", self.run.project, run=self.run.number)
        return HttpResponse(shown.to_json(), "application/json")
