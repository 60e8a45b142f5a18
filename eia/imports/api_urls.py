from django.urls import path

from eia.imports import api

IMPORTS = "projects/<uuid:project_id>/imports/"
IMPORT = f"{IMPORTS}<uuid:import_id>/"

urlpatterns = [
    path(IMPORTS, api.Imports.as_view(), name="api-imports"),
    path(IMPORT, api.OneImport.as_view(), name="api-import"),
    path(f"{IMPORT}data/", api.ImportData.as_view(), name="api-import-data"),
    path(f"{IMPORT}apply/", api.Apply.as_view(), name="api-import-apply"),
    path("import-templates/<slug:kind>.<slug:ending>", api.Template.as_view(), name="api-import-template"),
    path("runs/<uuid:run_id>/exports/<str:file>", api.Export.as_view(), name="api-run-export"),
]
