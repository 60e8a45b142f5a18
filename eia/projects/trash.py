"""Deleting a project hides it, with its runs and shares. Nothing is erased, so it can be brought back."""

from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from eia.accounts import audit
from eia.projects.models import Project

# Sent with `project`, inside the transaction that deletes it.
project_deleted = Signal()


@transaction.atomic
def delete(request: Any, project: Project) -> None:
    project.deleted, project.deleted_by = timezone.now(), request.user.get_username()
    project.save(update_fields=["deleted", "deleted_by"])
    project_deleted.send(Project, project=project)
    audit.record(request, project.organization, "project.deleted", project, project=str(project.id))


@transaction.atomic
def undelete(request: Any, project: Project) -> None:
    if project.deleted is None:
        return
    project.deleted, project.deleted_by = None, ""
    project.save(update_fields=["deleted", "deleted_by"])
    audit.record(request, project.organization, "project.restored", project, project=str(project.id))
