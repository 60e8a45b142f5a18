"""A run is immutable: its project file is written when it starts, and its results once."""

import json
import uuid
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import F, Q, Sum
from django.utils import timezone

import calc
from calc.text import Text
from eia.jobs import files
from eia.jobs.models import ACTIVE, Job, Status
from eia.projects import library, store
from eia.projects.models import Project

# The kinds of job that a run is made of.
PREDICT, TILES, ASSEMBLE = "run", "run.tiles", "run.assemble"

STATUS_LABELS = {
    "queued": Text("待機中", "Queued"),
    "running": Text("計算中", "Running"),
    "done": Text("完了", "Done"),
    "failed": Text("失敗", "Failed"),
    "cancelled": Text("中止", "Cancelled"),
}


class Run(models.Model):
    """`number` counts the project's runs. `points` and `cpu_seconds` are the estimate made at the start."""

    Status = Status

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, related_name="runs", db_index=False)
    number = models.PositiveIntegerField()
    project_version = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    library_digest = models.CharField(max_length=64)
    engine = models.CharField(max_length=50)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    author = models.CharField(max_length=150, blank=True)
    points = models.PositiveBigIntegerField()
    cpu_seconds = models.FloatField()
    tile_count = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    error_ja = models.TextField(blank=True)
    error_en = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)
    started = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="one_run_per_number")]

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def status_label(self) -> Text:
        return STATUS_LABELS[self.status]

    @property
    def progress(self) -> float:
        """From 0 to 1, and 1 only once the results are stored."""
        if self.status == Status.DONE:
            return 1.0
        sums = self.steps.aggregate(
            reported=Sum(F("weight") * F("job__progress"), default=0.0),
            of_tiles=Sum("weight", filter=Q(job__kind=TILES), default=0.0),
        )
        # A job that starts again after a crash reports nothing yet, but its tiles are still there.
        stored = sums["of_tiles"] * self.tiles_done / self.tile_count if sums["of_tiles"] else 0.0
        return float(min(max(sums["reported"], stored), 0.99))

    @property
    def tiles_done(self) -> int:
        if self.status == Status.DONE:
            return self.tile_count
        return sum(not path.name.startswith(files.DRAFT_PREFIX) for path in self.path("work").glob("*.npy"))

    @property
    def error(self) -> Text | None:
        """Why the run failed."""
        return Text(self.error_ja, self.error_en) if self.status == Status.FAILED else None

    @property
    def notice(self) -> Text | None:
        """Why the run waits, where that is more than its turn."""
        if not self.is_active:
            return None
        waiting = Job.objects.filter(run_step__run=self, status=Status.QUEUED)
        job = waiting.order_by("-broker_down", "-attempts").first()
        return job.notice if job else None

    @property
    def is_stale(self) -> bool:
        """Whether anything that a level depends on has changed since the run was started."""
        return self.digest != self.project.digest or self.library_digest != library.digest(
            store.library_of(self.project)
        )

    def path(self, *parts: str) -> Path:
        return files.path("runs", self.id, *parts)

    def document(self) -> dict[str, Any]:
        """The project file as it stood, with the organization's library merged in."""
        return dict(json.loads(self.path("project.json").read_bytes()))

    def project_file(self) -> calc.Project:
        return calc.load_project(self.document())

    def results(self) -> calc.Results:
        """The results of a run that is done."""
        return calc.Results.load(self.path("results.zip"))


class Step(models.Model):
    """One job of a run, and its share of the work."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="steps")
    job = models.OneToOneField(Job, models.CASCADE, related_name="run_step")
    weight = models.FloatField()
