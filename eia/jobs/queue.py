"""Adding jobs and ending them."""

import logging
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from calc.text import Text
from eia.accounts.models import Organization
from eia.jobs.models import ACTIVE, Job, Status

log = logging.getLogger(__name__)

# Sent once for each job, with `job`, inside the transaction that makes it done, failed or cancelled.
job_ended = Signal()


def enqueue(kind: str, organization: Organization, payload: dict[str, Any], priority: int = 0) -> Job:
    """Store a job, and wake a worker on commit. Within an organization, high priority goes first."""
    job = Job.objects.create(kind=kind, organization=organization, payload=payload, priority=priority)

    def announce() -> None:
        job.broker_down = not wake_workers()

    transaction.on_commit(announce)
    return job


def wake_workers() -> bool:
    """Send one wake-up, and note on the waiting jobs whether the broker took it."""
    from eia.jobs.broker import send_wake_up

    sent = send_wake_up()
    changed = Job.objects.filter(status=Status.QUEUED, broker_down=sent)
    if changed.exists():
        changed.update(broker_down=not sent)
    return sent


def cancel(job: Job) -> bool:
    """Stop a job; its handler learns of it at its next `progress`. False if the job had already ended."""
    cancelled = end(job, Job.objects.filter(status__in=ACTIVE), Status.CANCELLED)
    job.refresh_from_db()
    return cancelled


def fail(job: Job, provided: QuerySet[Job], reason: Text) -> bool:
    return end(job, provided, Status.FAILED, error_ja=reason.ja, error_en=reason.en)


@transaction.atomic
def end(job: Job, provided: QuerySet[Job], status: Status, **fields: Any) -> bool:
    """Give the job its final status, provided that it is still among the given rows."""
    if not provided.filter(id=job.id).update(status=status, claim=None, finished=timezone.now(), **fields):
        return False
    job.refresh_from_db()
    job_ended.send(Job, job=job)
    log.info("%s %s %s", job.kind, job.id, status)
    return True
