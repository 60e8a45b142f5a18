from django.urls import path

from eia.surveys import api

POINT = "projects/<uuid:project_id>/surveys/<uuid:part_id>/"

urlpatterns = [
    path(f"{POINT}summary/", api.Summary.as_view(), name="api-survey-summary"),
    path(f"{POINT}analysis/", api.Analyse.as_view(), name="api-survey-analysis"),
    path(f"{POINT}pass-bys/", api.PassBys.as_view(), name="api-survey-pass-bys"),
    path(f"{POINT}plot/", api.Plot.as_view(), name="api-survey-plot"),
    path(f"{POINT}files/<int:index>/", api.Original.as_view(), name="api-survey-file"),
]
