"""A run's grids, their contours, and the trace of a receiver."""

from typing import Any

import numpy as np
from django.http import Http404, HttpResponse
from pydantic import TypeAdapter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import calc
from calc.contours import contour_lines
from calc.engine.trace import Trace
from calc.results import ENGINE_VERSION, GridResult
from calc.schema.project import BASE
from calc.text import Text
from eia.api.base import Input, PageQuery, RunView, operation
from eia.api.errors import ApiError
from eia.runs import tiles

OTHER_ENGINE = Text(
    "この計算は以前の計算エンジンによるものです。計算過程を見るには、もう一度計算してください。",
    "This run was made by an earlier engine. Run the project again to trace it.",
)
NAMING_KEYS = ("site", "scenario", "name", "metric", "period")


def _name(**options: Any) -> serializers.CharField:
    return serializers.CharField(trim_whitespace=False, **options)


class GridSerializer(serializers.Serializer):
    index = serializers.IntegerField(help_text="Its number in the addresses of its levels and contours.")
    kind = serializers.ChoiceField(["plan", "section"])
    site, scenario, name, metric, period = (_name() for _ in NAMING_KEYS)
    columns = serializers.IntegerField()
    rows = serializers.IntegerField()
    complete = serializers.BooleanField(help_text="False while the run goes on: tiles to come are null.")


class GridQuery(PageQuery):
    site, scenario, name, metric, period = (_name(required=False) for _ in NAMING_KEYS)


class ContourQuery(Input):
    step = serializers.ChoiceField([1, 2, 5, 10], default=5, help_text="In dB.")


class TraceQuery(Input):
    site = _name()
    receiver = _name()
    scenario = _name(default=BASE)


class ContourSerializer(serializers.Serializer):
    level = serializers.FloatField()
    lines = serializers.ListField(
        child=serializers.ListField(child=serializers.ListField(child=serializers.FloatField())),
        help_text="Polylines of [x, y] in the grid's own metres.",
    )


class ContoursSerializer(serializers.Serializer):
    complete = serializers.BooleanField()
    contours = ContourSerializer(many=True)


class GridView(RunView):
    tag = "results"

    def results(self) -> calc.Results:
        """As far as they have come."""
        results = tiles.results_so_far(self.run)
        if results is None:
            self.require_done()
        return results or self.run.results()

    def grid(self) -> GridResult:
        results = self.results()
        grids = results.grids + results.section_grids
        if self.kwargs["index"] >= len(grids):
            raise Http404
        return grids[self.kwargs["index"]]


class Grids(GridView):
    @operation("grids_list", "List a run's grids", query=GridQuery, response=GridSerializer, errors=[409])
    def get(self, request: Request, **ids: Any) -> Response:
        results = self.results()
        found = [
            {
                **{key: getattr(grid, key) for key in NAMING_KEYS},
                "index": index,
                "kind": "plan" if index < len(results.grids) else "section",
                "columns": len(grid.x),
                "rows": len(grid.y),
                "complete": not self.run.is_active,
            }
            for index, grid in enumerate(results.grids + results.section_grids)
            if all(getattr(grid, key) == self.query[key] for key in NAMING_KEYS if key in self.query)
        ]
        return self.page(found, GridSerializer)


class OneGrid(GridView):
    @operation(
        "grids_retrieve", "Read a grid's levels, as far as they have come", response=GridResult, errors=[409]
    )
    def get(self, request: Request, **ids: Any) -> HttpResponse:
        return HttpResponse(TypeAdapter(GridResult).dump_json(self.grid()), "application/json")


class Contours(GridView):
    @operation(
        "grids_contours",
        "Read a grid's contours",
        query=ContourQuery,
        response=ContoursSerializer,
        errors=[409],
    )
    def get(self, request: Request, **ids: Any) -> Response:
        contours = [
            {"level": level, "lines": [np.round(line, 3).tolist() for line in lines]}
            for level, lines in contour_lines(self.grid(), self.query["step"]).items()
        ]
        return Response({"complete": not self.run.is_active, "contours": contours})


class ReceiverTrace(RunView):
    tag = "results"

    @operation(
        "runs_trace",
        "Follow a receiver's levels to their paths and terms",
        query=TraceQuery,
        response=Trace,
        errors=[409],
    )
    def get(self, request: Request, **ids: Any) -> Response:
        self.require_done()
        if self.run.engine != ENGINE_VERSION:
            raise ApiError(409, OTHER_ENGINE)
        return Response(calc.trace(self.run.project_file(), **self.query).to_dict())
