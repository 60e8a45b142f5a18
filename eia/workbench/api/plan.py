"""The plan: what is on it, edits to it, and levels for the entries as they are now."""

from dataclasses import asdict
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calc.engine.trace import trace_in
from calc.text import Text
from eia.api.base import Input, operation
from eia.api.fields import json_field
from eia.projects import store
from eia.projects.models import Project
from eia.workbench import drafts, edits, live, scene
from eia.workbench.api.base import Bounds, CaseView, Scope, documented, number, point
from eia.workbench.cases import case_of, missing
from eia.workbench.kinds import kinds
from eia.workbench.plan import plan_document

MOST_VERTICES = 100_000
PLAN = documented(
    version="The project's version.",
    site="", scenario="",
    proj4="The coordinate system's PROJ string; null for a local system.",
    has_sources="", has_terrain="",
    quantities="The metrics and periods that can be mapped.",
    kinds="The kinds of object that the site can have, and where each holds its geometry.",
    objects="The site's objects as in the project file, by the key of their kind.",
    generated="The shapes that layouts and sources add; they cannot be edited.",
)  # fmt: skip


class PlanEditInput(Input):
    list = serializers.CharField(help_text="The site's field, such as `barriers` or `boundary`.")
    before = json_field({}, allow_null=True, help_text="The object as the plan gave it; null to add one.")
    after = json_field({}, allow_null=True, help_text="The object as it is to be; null to delete it.")
    index = serializers.IntegerField(min_value=0, max_value=10**6, allow_null=True, default=None)


class PlanEditsInput(Scope):
    edits = PlanEditInput(many=True, allow_empty=False, max_length=1000)  # type: ignore[call-arg]


class PlanDraftInput(Scope):
    kind = serializers.CharField(help_text="The key of one of the plan's kinds.")
    vertices = serializers.ListField(child=point(), max_length=MOST_VERTICES)
    height = number(-1000, 1000, allow_null=True, default=None, help_text="Above the ground, in metres.")


class PlanGroundInput(Scope):
    points = serializers.ListField(child=point(), max_length=MOST_VERTICES)


class LiveQuery(Scope):
    view = serializers.CharField(
        required=False, help_text="Any label. A later request with it may end this one with 409."
    )


class ContoursQuery(LiveQuery):
    metric = serializers.CharField()
    period = serializers.CharField()
    bounds = Bounds()
    points = serializers.IntegerField(min_value=16, max_value=40_000, default=900)
    seconds = number(
        0, live.LONGEST_WAIT_S, default=2, help_text="Fewer points are used to stay near this CPU time."
    )
    height = number(0, 1000, default=1.2)
    difference = serializers.BooleanField(
        default=False, help_text="From the case that the scenario builds on."
    )


class SceneQuery(Scope):
    whole = serializers.BooleanField(
        default=False, help_text="The whole site, not just the receivers' surroundings."
    )


class PlanTraceQuery(Scope):
    receiver = serializers.CharField(trim_whitespace=False)


def edited(project: Project, scope: dict[str, str], undo: list[edits.Edit]) -> dict[str, Any]:
    """The answer to an edit."""
    case = case_of(store.load(project), **scope)
    return {"plan": plan_document(case, project.version), "undo": [asdict(edit) for edit in undo]}


class Plan(CaseView):
    @operation("plan_retrieve", "Everything on a site's plan", query=Scope, response=PLAN)
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(plan_document(self.case(self.query), self.project.version))


class Edits(CaseView):
    @operation(
        "plan_edit",
        "Add, change or delete objects; in a scenario they become its changes. 409 if one is no longer as `before`",
        request=PlanEditsInput,
        response=documented(plan="The plan afterwards.", undo="The edits that take these back."),
        errors=[409],
    )
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(PlanEditsInput)
        scope = self.case(body).scope
        undo = edits.save(
            self.project, self.user, **scope, edits=[edits.Edit(**edit) for edit in body["edits"]]
        )
        return Response(edited(self.project, scope, undo))


class Drafts(CaseView):
    @operation(
        "plan_draft",
        "Turn a drawn shape into an object, without storing it",
        request=PlanDraftInput,
        response=documented(value="The object.", complete="Whether it can be stored with no more entries."),
    )
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(PlanDraftInput)
        if (kind := kinds().get(body["kind"])) is None:
            raise missing(Text("種類", "kind"), body["kind"], "kind")
        value = drafts.draft(self.case(body), kind, body["vertices"], body["height"])
        return Response({"value": value, "complete": edits.is_complete(kind, value)})


class Ground(CaseView):
    @operation(
        "plan_ground", "The ground's elevation at points", request=PlanGroundInput,
        response=documented(elevations="One for each point, in metres."),
    )  # fmt: skip
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(PlanGroundInput)
        return Response({"elevations": drafts.ground(self.case(body), body["points"])})


class LiveView(CaseView):
    def turn(self) -> live.Turn:
        return live.Turn(
            (self.request.path, self.user.pk, self.query["view"]) if "view" in self.query else None
        )


class Levels(LiveView):
    @operation(
        "plan_levels", "The receivers' levels for the entries as they are now, with no run", query=LiveQuery, errors=[409],
        response=documented(rows="Level, limit and verdict, by receiver, metric and period.", warnings=""),
    )  # fmt: skip
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(live.levels(self.case(self.query), self.turn()))


class LiveTrace(CaseView):
    @operation(
        "plan_trace", "A receiver's sources, paths and terms for the entries as they are now", query=PlanTraceQuery,
        response=documented(site="", scenario="", receiver="", position="", quantities="As in a run's trace."),
    )  # fmt: skip
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(trace_in(self.case(self.query).ready(), [self.query["receiver"]])[0].to_dict())


class Contours(LiveView):
    @operation(
        "plan_contours", "Contours from a grid of about `points` points, with no run",
        query=ContoursQuery, errors=[409],
        response=documented(
            spacing="Of the grid, in metres.",
            bands="The areas between levels `low` and `high`, as polygons with their holes.",
            lines="The paths at each level.",
        ),
    )  # fmt: skip
    def get(self, request: Request, **ids: Any) -> Response:
        options = {key: value for key, value in self.query.items() if key not in ("site", "scenario", "view")}
        return Response(live.contours(self.case(self.query), self.turn(), **options))


class Scene(CaseView):
    @operation(
        "plan_scene", "The site in three dimensions", query=SceneQuery,
        response=documented(
            surfaces="Triangle meshes by kind of object.", lines="Named lines and points by kind of object.",
            window="The corners of the area to show; null for an empty site.",
            omitted="How many buildings far from the sources and receivers were left out.",
        ),
    )  # fmt: skip
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(scene.scene_document(self.case(self.query), self.query["whole"]))
