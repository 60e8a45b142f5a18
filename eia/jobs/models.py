import uuid

from django.db import models
from django.utils import timezone

from calc.text import Text
from eia.accounts.models import Organization

BROKER_DOWN = Text(
    "メッセージブローカーに接続できないため待機しています。接続が戻ると自動的に始まります。",
    "Waiting: the message broker cannot be reached. The job starts by itself once it is back.",
)
RETRYING = Text(
    "ワーカーが途中で停止したため、やり直しを待っています。",
    "The worker stopped part-way; the job is waiting to start again.",
)


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


ACTIVE = (Status.QUEUED, Status.RUNNING)


class Job(models.Model):
    """Work for a worker. Its state changes only by conditional UPDATE, so that racing workers agree."""

    Status = Status

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=50)
    organization = models.ForeignKey(Organization, models.CASCADE, related_name="jobs")
    payload = models.JSONField(default=dict)
    priority = models.SmallIntegerField(default=0)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.FloatField(default=0.0)
    result = models.JSONField(null=True)
    error_ja = models.TextField(blank=True)
    error_en = models.TextField(blank=True)
    broker_down = models.BooleanField(default=False)
    attempts = models.PositiveSmallIntegerField(default=0)
    worker = models.CharField(max_length=100, blank=True)
    claim = models.UUIDField(null=True)
    heartbeat = models.DateTimeField(null=True)
    created = models.DateTimeField(default=timezone.now)
    started = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["status", "created"]),
            models.Index(fields=["organization", "started"]),
        ]

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def error(self) -> Text | None:
        """Why the job failed."""
        return Text(self.error_ja, self.error_en) if self.status == Status.FAILED else None

    @property
    def notice(self) -> Text | None:
        """Why a queued job waits, where that is more than its turn."""
        if self.status != Status.QUEUED:
            return None
        if self.broker_down:
            return BROKER_DOWN
        return RETRYING if self.attempts else None
