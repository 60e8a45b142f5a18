from django.urls import path

from reports.api import authoring, files, revisions
from reports.formats import DOCUMENT_FORMATS, MEDIA_TYPES

app_name = "reports-api"

PROJECT = "projects/<uuid:project_id>/"
REVISION = PROJECT + "revisions/<uuid:revision_id>/"

urlpatterns = [
    *(
        path(f"runs/<uuid:run_id>/report.{each}", files.run_report(each), name=f"report-{each}")
        for each in MEDIA_TYPES
    ),
    path(PROJECT + "report/blocks/", authoring.Blocks.as_view(), name="report-blocks"),
    path(PROJECT + "report/values/", authoring.Values.as_view(), name="report-values"),
    path(PROJECT + "report/check/", authoring.Check.as_view(), name="report-check"),
    path(PROJECT + "revisions/", revisions.Revisions.as_view(), name="revisions"),
    path(REVISION, revisions.OneRevision.as_view(), name="revision"),
    *(
        path(f"{REVISION}report.{each}", files.revision_report(each), name=f"revision-{each}")
        for each in MEDIA_TYPES
    ),
    path(REVISION + "comparison/", revisions.Compared.as_view(), name="comparison"),
    *(
        path(f"{REVISION}comparison.{each}", files.comparison(each), name=f"comparison-{each}")
        for each in DOCUMENT_FORMATS
    ),
]
