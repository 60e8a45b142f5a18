"""Jobs whose worker has died."""

import logging
from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from calc.text import Text
from eia.jobs import presence, queue
from eia.jobs.models import Job, Status

log = logging.getLogger(__name__)

KEEPS_CRASHING = Text(
    "この処理の実行中にワーカーが {count} 回続けて異常終了したため、中止しました（最後は進捗 {percent}% の時点）。"
    "メモリ不足のおそれがあります。対象を小さくするか、サーバーのログを確認してください。",
    "Given up: the worker died {count} times while running this job, the last time at {percent}%. "
    "It may have run out of memory. Make the job smaller, or see the server's log.",
)


def recover_orphans() -> None:
    """Queue them again, or fail those that have had all their attempts."""
    dead_workers = presence.dead()
    silent_since = timezone.now() - timedelta(seconds=settings.JOB_TIMEOUT_S)
    orphans = Job.objects.filter(
        Q(worker__in=dead_workers) | Q(heartbeat__lt=silent_since), status=Status.RUNNING
    )
    for job in orphans:
        unchanged = orphans.filter(id=job.id, claim=job.claim)
        log.warning("%s %s lost its worker in attempt %d", job.kind, job.id, job.attempts)
        if job.attempts < settings.JOB_MAX_ATTEMPTS:
            unchanged.update(status=Status.QUEUED, claim=None, progress=0.0)
        else:
            reason = KEEPS_CRASHING.format(count=job.attempts, percent=round(100 * job.progress))
            queue.fail(job, unchanged, reason)
    for name in dead_workers:
        presence.forget(name)
