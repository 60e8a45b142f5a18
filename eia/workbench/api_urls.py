from django.urls import path

from eia.workbench.api import design, plan
from eia.workbench.routes import PLAN_ROUTES, PROJECT

STUDY = f"{PROJECT}studies/<uuid:study_id>/"

urlpatterns = [
    *(path(f"{PROJECT}plan/{route}", view.as_view()) for route, view in PLAN_ROUTES.values()),
    path(f"{PROJECT}plan/trace/", plan.LiveTrace.as_view()),
    path("measure-types/", design.MeasureTypes.as_view()),
    path(f"{PROJECT}measures/computed/", design.ComputedMeasures.as_view()),
    path(f"{PROJECT}studies/", design.Studies.as_view()),
    path(STUDY, design.OneStudy.as_view()),
    path(f"{STUDY}cancel/", design.CancelStudy.as_view()),
    path(f"{STUDY}adopt/", design.AdoptStudy.as_view()),
    path("runs/<uuid:run_id>/comparison/", design.Comparison.as_view()),
    path("runs/<uuid:run_id>/difference/", design.Difference.as_view()),
]
