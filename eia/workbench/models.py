"""What the workbench keeps beside a project file: background drawings, and studies made on a worker."""

import uuid
from pathlib import Path

from django.db import models
from django.utils import timezone

from eia.jobs import files
from eia.jobs.models import Job
from eia.projects.models import Project


class Background(models.Model):
    """A drawing under the plan. Its two `pixels` (from the top left) lie at the two `points` (in metres)."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, related_name="backgrounds")
    name = models.CharField(max_length=200)
    ending = models.CharField(max_length=4)
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()
    pixels = models.JSONField()
    points = models.JSONField()
    revision = models.PositiveIntegerField(default=0)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["created", "id"]

    @property
    def file(self) -> Path:
        return files.path("backgrounds", self.project_id, f"{self.id}.{self.ending}")

    @property
    def scaled(self) -> bool:
        return self.revision > 0


class Study(models.Model):
    """A search or a calculation on the project as it stood at `version`. Its outcome is the job's result."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, related_name="studies")
    job = models.OneToOneField(Job, models.CASCADE, related_name="study")
    kind = models.CharField(max_length=20)
    site = models.CharField(max_length=200, blank=True)
    scenario = models.CharField(max_length=200)
    request = models.JSONField()
    version = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-created", "id"]

    @property
    def is_stale(self) -> bool:
        return self.digest != self.project.digest
