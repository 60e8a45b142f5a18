from django.urls import path

from eia.api.views import documents, history, library, maps, parts, projects, reference, runs, shares, stores

app_name = "api-v1"

PROJECT = "projects/<uuid:project_id>/"
VERSION = PROJECT + "history/<int:version>/"
RUN = "runs/<uuid:run_id>/"

urlpatterns = [
    path("schema/", documents.openapi, name="schema"),
    path("schema/project-file.json", documents.project_file, name="project-file-schema"),
    path("docs/", documents.browser, name="docs"),
    path("projects/", projects.Projects.as_view()),
    path(PROJECT, projects.OneProject.as_view(), name="project"),
    path(PROJECT + "undelete/", projects.Undelete.as_view()),
    path(PROJECT + "file/", projects.ProjectFile.as_view()),
    path(PROJECT + "file/standalone/", projects.StandaloneFile.as_view()),
    *parts.routes(),
    path(PROJECT + "history/", history.History.as_view()),
    path(VERSION + "parts/", history.ChangedParts.as_view()),
    path(VERSION + "file/", history.FileAtVersion.as_view()),
    path(VERSION + "restore/", history.Restore.as_view()),
    path(PROJECT + "shares/", shares.Shares.as_view()),
    path(PROJECT + "shares/<uuid:share_id>/", shares.OneShare.as_view()),
    path(PROJECT + "estimate/", runs.Estimate.as_view()),
    path(PROJECT + "runs/", runs.Runs.as_view()),
    path(RUN, runs.OneRun.as_view(), name="run"),
    path(RUN + "cancel/", runs.Cancel.as_view()),
    path(RUN + "file/", runs.RunFile.as_view()),
    path(RUN + "results/", runs.RunResults.as_view()),
    path(RUN + "grids/", maps.Grids.as_view()),
    path(RUN + "grids/<int:index>/", maps.OneGrid.as_view()),
    path(RUN + "grids/<int:index>/contours/", maps.Contours.as_view()),
    path(RUN + "trace/", maps.ReceiverTrace.as_view()),
    path(PROJECT + "cars-a-day/", stores.Cars.as_view()),
    path(PROJECT + "sites/<uuid:site_id>/receiver-stack/", stores.Floors.as_view()),
    path("project-types/", reference.ProjectTypes.as_view()),
    path(PROJECT + "catalogues/", reference.Catalogues.as_view()),
    *library.routes(),
]
