"""Comparing scenarios, the catalogue of measures, and studies."""

from typing import Any

from django.shortcuts import get_object_or_404
from pydantic import TypeAdapter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import calc
from calc.design.catalogue import CATALOGUE, CAUSES, STAGES
from calc.design.comparison import comparison_tables, measure_tables
from calc.design.measures import COMPUTED
from calc.errors import InputError
from calc.tables import Table
from calc.text import Text
from eia.api.base import ApiView, Input, PageQuery, ProjectView, RunView, operation
from eia.api.components import ref
from eia.api.fields import json_field
from eia.jobs.models import Job
from eia.jobs.queue import cancel
from eia.workbench import mitigation, studies
from eia.workbench.api.base import TAG, CaseView, Scope, documented
from eia.workbench.cases import missing
from eia.workbench.comparing import difference_map
from eia.workbench.models import Study

ADDED = documented(
    version="The project's new version.", measure="Its name.", scenario="The scenario that has it."
)


def _any_of(*models: Any) -> dict[str, Any]:
    return {"anyOf": [ref(model) for model in models]}


class MeasureTypeSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    effect = serializers.CharField()
    stage = serializers.CharField(help_text=", ".join(STAGES))
    causes = serializers.ListField(child=serializers.CharField(), help_text=", ".join(CAUSES))
    computation = serializers.CharField(
        allow_null=True, help_text="Null if it is only recorded; `barrier` takes a study."
    )


class ComputedMeasureInput(Scope):
    type = serializers.CharField(help_text="The key of a measure type that has a computation.")
    entries = json_field(_any_of(*COMPUTED.values()))
    adoption = json_field(ref(mitigation.Adoption))


class StudyInput(Scope):
    kind = serializers.CharField(help_text=", ".join(f"`{kind}`" for kind in studies.KINDS))
    request = json_field(_any_of(*(kind.request for kind in studies.KINDS.values())))


class StudyAdoptionInput(Input):
    adoption = json_field(ref(mitigation.Adoption))
    tallest = serializers.BooleanField(
        default=False, help_text="Build a barrier at its greatest height all along."
    )


class StudySerializer(serializers.Serializer):
    id = serializers.UUIDField()
    kind = serializers.CharField()
    site = serializers.CharField(allow_blank=True)
    scenario = serializers.CharField()
    request = json_field({"type": "object"})
    version = serializers.IntegerField(help_text="The version of the project that was studied.")
    is_stale = serializers.BooleanField()
    status = serializers.ChoiceField(Job.Status.values, source="job.status")
    progress = serializers.FloatField(source="job.progress")
    error = serializers.CharField(source="job.error", allow_null=True)
    notice = serializers.CharField(source="job.notice", allow_null=True)
    created = serializers.DateTimeField()


class StudyOutcomeSerializer(StudySerializer):
    outcome = json_field(
        {"type": ["object", "null"]},
        source="job.result",
        help_text="Once done: `tables` and `changes`, with `heights`, `area` and `unmet`, or `needs`, or `spreads`.",
    )


class DifferenceQuery(Input):
    before = serializers.CharField(default="base", trim_whitespace=False)
    after = serializers.CharField(trim_whitespace=False)
    site = serializers.CharField(trim_whitespace=False)
    name = serializers.CharField(trim_whitespace=False, help_text="Of the plan or section grid.")
    metric = serializers.CharField()
    period = serializers.CharField()


def _validated(body: dict[str, Any], key: str, model: Any) -> Any:
    try:
        return calc.validate(model, body[key])
    except InputError as error:
        raise InputError(*(problem.under(key) for problem in error.problems)) from None


def _added(view: ProjectView, adoption: mitigation.Adoption) -> Response:
    return Response(
        {"version": view.project.version, "measure": adoption.name, "scenario": adoption.into}, 201
    )


class MeasureTypes(ApiView):
    tag = TAG

    @operation(
        "measure_types_list", "The catalogue of measures", query=PageQuery, response=MeasureTypeSerializer
    )
    def get(self, request: Request) -> Response:
        return self.page(list(CATALOGUE.values()), MeasureTypeSerializer)


class ComputedMeasures(CaseView):
    @operation(
        "measures_compute", "Add a measure together with its changes in a scenario",
        request=ComputedMeasureInput, response=ADDED, status=201,
    )  # fmt: skip
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(ComputedMeasureInput)
        entry, model = mitigation.computable(body["type"])
        entries, adoption = (
            _validated(body, "entries", model),
            _validated(body, "adoption", mitigation.Adoption),
        )
        mitigation.add_computed(self.project, self.user, self.case(body), entry, entries, adoption)
        return _added(self, adoption)


class Studies(CaseView):
    @operation(
        "studies_list", "List a project's studies, newest first", query=PageQuery, response=StudySerializer
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(self.project.studies.select_related("job").defer("job__result"), StudySerializer)

    @operation(
        "studies_create", "Start a barrier design, a search for needed reductions, or an uncertainty study",
        request=StudyInput, response=StudySerializer, status=202,
    )  # fmt: skip
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(StudyInput)
        if body["kind"] not in studies.KINDS:
            raise missing(Text("検討の種類", "kind of study"), body["kind"], "kind")
        _validated(body, "request", studies.KINDS[body["kind"]].request)
        return Response(StudySerializer(studies.start(self.project, **body)).data, 202)


class StudyView(ProjectView):
    tag = TAG
    study: Study

    def check_access(self, write: bool) -> None:
        super().check_access(write)
        self.study = get_object_or_404(self.project.studies, id=self.kwargs["study_id"])


class OneStudy(StudyView):
    @operation("studies_retrieve", "A study's status and outcome", response=StudyOutcomeSerializer)
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(StudyOutcomeSerializer(self.study).data)


class CancelStudy(StudyView):
    @operation("studies_cancel", "Stop a study, unless it has ended", response=StudySerializer)
    def post(self, request: Request, **ids: Any) -> Response:
        cancel(self.study.job)
        return Response(StudySerializer(self.study).data)


class AdoptStudy(StudyView):
    @operation(
        "studies_adopt", "Add what a study found as a measure, with its changes in a scenario",
        request=StudyAdoptionInput, response=ADDED, status=201,
    )  # fmt: skip
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(StudyAdoptionInput)
        adoption = _validated(body, "adoption", mitigation.Adoption)
        mitigation.add_study(self.project, self.user, self.study, adoption, body["tallest"])
        return _added(self, adoption)


class Comparison(RunView):
    tag = TAG

    @operation(
        "runs_comparison",
        "Scenarios side by side, and measures before and after",
        response=list[Table],
        errors=[409],
    )
    def get(self, request: Request, **ids: Any) -> Response:
        self.require_done()
        project, results = self.run.project_file(), self.run.results()
        tables = comparison_tables(project, results) + measure_tables(project, results)
        return Response(TypeAdapter(list[Table]).dump_python(tables, mode="json"))


class Difference(RunView):
    tag = TAG

    @operation(
        "runs_difference", "One scenario's map less another's", query=DifferenceQuery, errors=[409],
        response=documented(
            x="", y="", differences="In dB; `[j][i]` belongs to `y[j]`, `x[i]`. Large maps are thinned.",
            is_section="", outlines="The objects on a plan, in the later case.",
        ),
    )  # fmt: skip
    def get(self, request: Request, **ids: Any) -> Response:
        self.require_done()
        query, run = self.query, self.run
        key = (query["site"], query["name"], query["metric"], query["period"])
        return Response(
            difference_map(run.project_file(), run.results(), query["before"], query["after"], key)
        )
