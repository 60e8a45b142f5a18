from django.urls import path

from eia.imports import views

app_name = "imports"

START = "projects/<uuid:project_id>/imports/"
IMPORT = f"{START}<uuid:import_id>/"

urlpatterns = [
    path(START, views.start, name="start"),
    path(f"{START}templates/<slug:kind>.<slug:ending>", views.template, name="template"),
    path(IMPORT, views.preview, name="preview"),
    path(f"{IMPORT}progress/", views.progress, name="progress"),
    path(f"{IMPORT}map/", views.map_data, name="map"),
    path(f"{IMPORT}discard/", views.discard, name="discard"),
    path("runs/<uuid:run_id>/exports/", views.exports, name="exports"),
]
