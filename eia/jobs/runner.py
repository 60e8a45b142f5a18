"""Claiming a job and running its handler."""

import logging
import time
import uuid

from django.db.models import F, QuerySet
from django.utils import timezone

from calc.errors import InputError
from calc.text import Text, language
from eia.jobs import files, queue
from eia.jobs.models import Job, Status
from eia.jobs.registry import Progress, handler_for

log = logging.getLogger(__name__)

PROGRESS_INTERVAL_S = 0.25
UNEXPECTED = Text("予期しないエラーで停止しました: {error}", "Stopped by an unexpected error: {error}")


class Cancelled(Exception):
    """Raised by `progress` when the job was cancelled or handed to another worker."""


def claim_next(among: QuerySet[Job] | None = None, worker: str = "") -> Job | None:
    """Take the next queued job of the organization whose turn it is."""
    waiting = (Job.objects.all() if among is None else among).filter(status=Status.QUEUED)
    while organizations := set(waiting.values_list("organization", flat=True).distinct()):
        next_up = waiting.filter(organization=min(organizations, key=_service_so_far))
        job = next_up.order_by("-priority", "created").first()
        if job and _claim(job, worker):
            return job
    return None


def _service_so_far(organization_id: uuid.UUID) -> tuple[int, float]:
    """Fewest running jobs goes first, then longest since last served."""
    jobs = Job.objects.filter(organization=organization_id)
    last = jobs.exclude(started=None).order_by("-started").values_list("started", flat=True).first()
    return jobs.filter(status=Status.RUNNING).count(), last.timestamp() if last else 0.0


def _claim(job: Job, worker: str) -> bool:
    now, claim = timezone.now(), uuid.uuid4()
    if not Job.objects.filter(id=job.id, status=Status.QUEUED).update(
        status=Status.RUNNING,
        worker=worker,
        claim=claim,
        attempts=F("attempts") + 1,
        started=now,
        heartbeat=now,
    ):
        return False
    job.refresh_from_db()
    job.claim = claim
    return True


def run(job: Job) -> None:
    """Run a claimed job to its end. If the claim has been lost meanwhile, the outcome is dropped."""
    still_ours = Job.objects.filter(id=job.id, claim=job.claim)
    log.info("%s %s started, attempt %d", job.kind, job.id, job.attempts)
    try:
        result = handler_for(job.kind)(job, _progress_reporter(still_ours))
        queue.end(job, still_ours, Status.DONE, progress=1.0, result=result)
    except Cancelled:
        log.info("%s %s stopped", job.kind, job.id)
    except Exception as error:
        if not isinstance(error, InputError):
            log.exception("%s %s raised", job.kind, job.id)
        queue.fail(job, still_ours, _reason(error))


def run_waiting() -> list[Job]:
    """Run every queued job, and those that they add, in this thread."""
    ran = []
    while job := claim_next():
        run(job)
        job.refresh_from_db()
        ran.append(job)
    return ran


def _progress_reporter(still_ours: QuerySet[Job]) -> Progress:
    last_written = -PROGRESS_INTERVAL_S

    def progress(fraction: float) -> None:
        nonlocal last_written
        if fraction < 1.0 and time.monotonic() - last_written < PROGRESS_INTERVAL_S:
            return
        if not still_ours.update(progress=min(max(float(fraction), 0.0), 1.0)):
            raise Cancelled
        last_written = time.monotonic()

    return progress


def _reason(error: Exception) -> Text:
    if isinstance(error, InputError):
        with language("ja"):
            japanese = str(error)
        with language("en"):
            return Text(japanese, str(error))
    if files.is_disk_full(error):
        return files.DISK_FULL
    return UNEXPECTED.format(error=f"{type(error).__name__}: {error}"[:1000])
