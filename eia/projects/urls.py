from django.urls import path

from eia.projects.views import history, sharing, trash

app_name = "projects"

PROJECT = "projects/<uuid:project_id>/"

urlpatterns = [
    path(PROJECT + "history/", history.changes, name="history"),
    path(PROJECT + "history/<int:version>/", history.change, name="change"),
    path(PROJECT + "history/<int:version>/file/", history.file, name="file"),
    path(PROJECT + "history/<int:version>/restore/", history.restore, name="restore"),
    path(PROJECT + "sharing/", sharing.shares, name="sharing"),
    path(PROJECT + "sharing/<uuid:share_id>/end/", sharing.end, name="unshare"),
    path(PROJECT + "delete/", trash.delete, name="delete"),
    path(PROJECT + "undelete/", trash.undelete, name="undelete"),
    path("projects/deleted/", trash.deleted, name="deleted"),
]
