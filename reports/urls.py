from django.urls import path

from reports.views import downloads, editor, submission

app_name = "reports"

REPORT = "projects/<uuid:project_id>/report/"

urlpatterns = [
    path(REPORT, editor.chapter, name="chapter"),
    path(REPORT + "block/", editor.block, name="block"),
    path(REPORT + "trial/", editor.trial, name="trial"),
    path(REPORT + "settings/", editor.settings, name="settings"),
    path(REPORT + "check/", submission.check, name="check"),
    path(REPORT + "revisions/", submission.revision_list, name="revisions"),
    path(
        REPORT + "revisions/<uuid:revision_id>/report.<str:format>",
        downloads.revision_file,
        name="revision-file",
    ),
    path(REPORT + "comparison/", submission.comparison, name="comparison"),
    path(REPORT + "comparison.<str:format>", downloads.comparison_file, name="comparison-file"),
    path("runs/<uuid:run_id>/report.<str:format>", downloads.download, name="download"),
    path("runs/<uuid:run_id>/report/image/", downloads.image, name="image"),
]
