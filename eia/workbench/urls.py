from typing import Any

from django.urls import path
from rest_framework.authentication import SessionAuthentication

from eia.api.base import ApiView
from eia.workbench.api.design import Difference
from eia.workbench.routes import PLAN_ROUTES, PROJECT
from eia.workbench.studies import KINDS
from eia.workbench.views import comparison, measures, plan, scenarios, studies, trace
from eia.workbench.views.common import deletion

app_name = "workbench"

SCENARIO = f"{PROJECT}scenarios/<uuid:part_id>/"
MITIGATION = f"{PROJECT}mitigation/"
MEASURE = f"{MITIGATION}measures/<uuid:part_id>/"
STUDY = f"{MITIGATION}studies/<uuid:study_id>/"


def _for_the_browser(api: type[ApiView]) -> Any:
    """An API view behind the session and its CSRF check, and left out of the OpenAPI document."""
    options = {"authentication_classes": [SessionAuthentication], "throttle_classes": [], "schema": None}
    view: Any = type(api.__name__, (api,), options).as_view()  # type: ignore[attr-defined]
    view.login_required = True
    return view


urlpatterns = [
    path(f"{PROJECT}plan/", plan.plan, name="plan"),
    path(f"{PROJECT}plan/properties/", plan.properties, name="properties"),
    path(f"{PROJECT}plan/3d/", plan.scene, name="scene"),
    path(f"{PROJECT}plan/trace/", trace.live_trace, name="live_trace"),
    *(
        path(f"{PROJECT}plan/data/{route}", _for_the_browser(view), name=f"{name}_data")
        for name, (route, view) in PLAN_ROUTES.items()
    ),
    path("runs/<uuid:run_id>/trace/", trace.run_trace, name="trace"),
    path("runs/<uuid:run_id>/difference/", _for_the_browser(Difference), name="difference_data"),
    path(f"{PROJECT}scenarios/", comparison.scenarios, name="scenarios"),
    path(f"{PROJECT}scenarios/run/", comparison.start_run, name="start_run"),
    path(f"{PROJECT}scenarios/progress/", comparison.run_progress, name="run_progress"),
    path(f"{PROJECT}scenarios/new/", scenarios.new_scenario, name="new_scenario"),
    path(f"{PROJECT}scenarios/base/", scenarios.base_role, name="base_role"),
    path(SCENARIO, scenarios.scenario, name="scenario"),
    path(f"{SCENARIO}take-back/", scenarios.take_back, name="take_back"),
    path(f"{SCENARIO}traffic/", scenarios.scale_traffic, name="scale_traffic"),
    path(f"{SCENARIO}object/", scenarios.change_object, name="change_object"),
    path(f"{SCENARIO}delete/", deletion("scenarios", scenarios.TAB), name="delete_scenario"),
    path(MITIGATION, measures.overview, name="mitigation"),
    path(f"{MITIGATION}measures/new/", measures.record_measure, name="measure"),
    path(f"{MITIGATION}measures/computed/", measures.compute_measure, name="compute_measure"),
    path(MEASURE, measures.record_measure, name="measure"),
    path(f"{MEASURE}delete/", deletion("measures", measures.TAB), name="delete_measure"),
    *(path(f"{MITIGATION}{kind}/", studies.new_study, {"kind": kind}, name=kind) for kind in KINDS),
    path(STUDY, studies.study, name="study"),
    path(f"{STUDY}progress/", studies.study_progress, name="study_progress"),
    path(f"{STUDY}cancel/", studies.cancel_study, name="cancel_study"),
]
