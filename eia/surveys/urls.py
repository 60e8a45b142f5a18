from django.urls import path

from eia.surveys import views

app_name = "surveys"

LIST = "projects/<uuid:project_id>/surveys/"
POINT = f"{LIST}<uuid:part_id>/"

urlpatterns = [
    path(LIST, views.survey_list, name="list"),
    path(f"{LIST}new/", views.edit, name="add"),
    path(POINT, views.survey_point, name="point"),
    path(f"{POINT}edit/", views.edit, name="edit"),
    path(f"{POINT}delete/", views.delete, name="delete"),
    path(f"{POINT}marks/", views.marks, name="marks"),
    path(f"{POINT}analysis/", views.analysis, name="analysis"),
    path(f"{POINT}pass-bys/", views.pass_bys, name="pass_bys"),
    path(f"{POINT}plot/", views.plot, name="plot"),
    path(f"{POINT}files/<int:index>/", views.original, name="original"),
]
