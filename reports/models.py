"""Files that the worker makes, and issued revisions. The report's settings and edits are in the project file."""

import uuid
from pathlib import Path

from django.db import models
from django.utils import timezone

from eia.jobs import files
from eia.jobs.models import Job, Status
from eia.projects.models import Project
from eia.runs.models import Run


class Rendering(models.Model):
    """A draft of a run, or a comparison of two revisions, in one format. `digest` stands for all that is in it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    run = models.ForeignKey(Run, models.CASCADE, related_name="renderings", db_index=False)
    kind = models.CharField(max_length=20)
    format = models.CharField(max_length=4)
    digest = models.CharField(max_length=64)
    job = models.OneToOneField(Job, models.CASCADE, related_name="rendering")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["run", "format", "digest"], name="one_rendering_of_each")
        ]

    def path(self, ending: str = "") -> Path:
        return files.path("runs", self.run_id, "reports", f"{self.id}.{ending or self.format}")


class Revision(models.Model):
    """An issued report. Its run, settings, text and files never change. `findings` are those that were accepted."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    note = models.TextField(blank=True)
    run = models.ForeignKey(Run, models.RESTRICT, related_name="revisions")
    job = models.OneToOneField(Job, models.RESTRICT, related_name="revision")
    findings = models.JSONField(default=list)
    author = models.CharField(max_length=150, blank=True)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="one_revision_per_number")]

    @property
    def is_ready(self) -> bool:
        return self.job.status == Status.DONE

    def path(self, name: str) -> Path:
        return files.path("revisions", self.id, name)
