"""The API of survey points, beyond the fields that every list of a project has."""

from dataclasses import asdict, dataclass
from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import TypeAdapter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import calc
from calc.surveys.analysis import summary_of
from calc.surveys.plot import Trace
from calc.surveys.schema import Analysis
from calc.surveys.verdicts import Verdict, verdicts
from calc.text import Text
from eia.api.base import Input, ProjectView, operation
from eia.surveys import logs
from eia.surveys.points import Point


@dataclass(frozen=True)
class SurveySummary:
    """A point's levels against their limits. `files` are the uploaded records, and `events` those of its log."""

    verdicts: list[Verdict]
    notes: list[Text]
    events: list[dict[str, Any]]
    files: list[str]


class StretchQuery(Input):
    start = serializers.CharField(
        required=False, max_length=100, help_text="Local time, as 2024-11-19 07:00."
    )
    end = serializers.CharField(required=False, max_length=100)


class PointView(ProjectView):
    tag = "surveys"

    @property
    def point(self) -> Point:
        return Point.of(self.project, self.kwargs["part_id"])

    def summary(self) -> Response:
        point = self.point
        notes: list[Text] = []
        judged = verdicts(point.loaded, point.survey, notes.append)
        events = []
        if point.log is not None:
            summary = summary_of(point.loaded, point.survey, point.log)
            notes += summary.notes
            events = [event.model_dump(mode="json") for event in summary.events]
        names = [file.name for file in logs.originals(self.project, point.survey.log)]
        found = SurveySummary(judged, list(dict.fromkeys(notes)), events, names)
        return Response(TypeAdapter(SurveySummary).dump_python(found, mode="json"))


class Summary(PointView):
    @operation(
        "surveys_summary", "Read a point's levels against their limits", response=SurveySummary, errors=[400]
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return self.summary()


class Analyse(PointView):
    @operation(
        "surveys_analyse", "Replace a point's exclusions, events and settings, and summarise its log again",
        request=Analysis, response=SurveySummary, etag=True,
    )  # fmt: skip
    def post(self, request: Request, **ids: Any) -> Response:
        point = self.point
        analysis = calc.validate(Analysis, self.json_object()).model_dump(mode="json", exclude_unset=True)
        with self.locked():
            self.check_version(self.point.part.version)
            point.change_analysis(lambda _: analysis, self.user)
        response = self.summary()
        response["ETag"] = f'"{self.point.part.version}"'
        return response


class PassBys(PointView):
    @operation("surveys_pass_bys", "Add the events of a point's log to its pass-bys", response=SurveySummary)
    def post(self, request: Request, **ids: Any) -> Response:
        point = self.point
        self.body(Input)
        point.events_as_pass_bys(self.user)
        return self.summary()


class Plot(PointView):
    @operation(
        "surveys_plot", "Read a point's log, thinned for a time plot", query=StretchQuery, response=Trace
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(asdict(self.point.trace(self.query.get("start"), self.query.get("end"))))


class Original(PointView):
    @extend_schema(
        operation_id="surveys_file",
        summary="Download one of the files that a point's log was read from, counted from 0",
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, index: int, **ids: Any) -> FileResponse:
        response = self.point.original(index)
        self.record("import.downloaded", self.project)
        return response
