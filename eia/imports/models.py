import uuid
from functools import cached_property
from pathlib import Path

from django.db import models
from django.utils import timezone

from calc.readers.files import InputFile
from calc.text import Text
from eia.imports.outcome import Outcome
from eia.jobs import files
from eia.jobs.models import Job
from eia.projects.models import Project

STATUS_LABELS = {
    "reading": Text("読み込み中", "Reading"),
    "failed": Text("読み込めません", "Cannot be read"),
    "questions": Text("確認が必要", "Needs answers"),
    "ready": Text("取り込めます", "Ready"),
    "applied": Text("取り込み済み", "Imported"),
}
MODES = {
    "update": Text(
        "同じ名称のものは置き換え、ほかは追加する", "Replace those of the same name, and add the rest"
    ),
    "add": Text("すべて追加する（同じ名称には番号を付ける）", "Add all, numbering repeated names"),
    "replace": Text("今あるものをすべて削除して入れ替える", "Delete all that are there, and put these in"),
}


class Import(models.Model):
    """Files on their way into a project. Each change of options is a new `revision`, which is read afresh.

    `target` is the id of the site or survey point that receives them.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, related_name="imports")
    kind = models.CharField(max_length=30)
    target = models.UUIDField(null=True)
    names = models.JSONField(default=list)
    options = models.JSONField(default=dict)
    mode = models.CharField(max_length=10, blank=True)
    revision = models.PositiveIntegerField(default=1)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    author = models.CharField(max_length=150, blank=True)
    created = models.DateTimeField(default=timezone.now)
    applied_version = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["-created", "id"]

    def __str__(self) -> str:
        return ", ".join(self.names[:3]) + (" …" if len(self.names) > 3 else "")

    def path(self, *parts: object) -> Path:
        return files.path("imports", self.id, *parts)

    def result(self, name: str) -> Path:
        """A file that the reading of this revision wrote."""
        return self.path(f"revision-{self.revision}", name)

    @property
    def uploads(self) -> list[InputFile]:
        return [InputFile(self.path("uploads", number), name) for number, name in enumerate(self.names)]

    @cached_property
    def outcome(self) -> Outcome | None:
        return Outcome.load(self.result("outcome.json"))

    @property
    def status(self) -> str:
        if self.applied_version is not None:
            return "applied"
        if self.outcome is None:
            return "reading" if self.job and self.job.is_active else "failed"
        return "questions" if self.outcome.questions else "failed" if self.outcome.problems else "ready"

    @property
    def status_label(self) -> Text:
        return STATUS_LABELS[self.status]
