"""One worker process: which jobs its threads take, and the chores that keep the queue moving."""

import logging
import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable
from functools import cache

from django.conf import settings
from django.db import close_old_connections
from django.db.models import F, QuerySet
from django.utils import timezone

from eia.jobs import broker, files, queue, recovery, runner
from eia.jobs.models import Job, Status
from eia.jobs.presence import Presence

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._presence = Presence()
        self._held: dict[uuid.UUID | None, Job] = {}
        self._lock = threading.RLock()
        self._stopping = threading.Event()

    def work(self) -> None:
        """Run jobs in this thread for as long as there is one to take."""
        while job := self.take():
            claim = job.claim
            try:
                runner.run(job)
            finally:
                with self._lock:
                    del self._held[claim]

    def take(self) -> Job | None:
        close_old_connections()
        with self._lock:
            if job := runner.claim_next(self._eligible(), self._presence.name):
                self._held[job.claim] = job
            return job

    def _eligible(self) -> QuerySet[Job]:
        held = list(self._held.values())
        if self._stopping.is_set() or len(held) >= self.threads:
            return Job.objects.none()
        # No organization gets the last thread, so another's job can always start.
        counts = Counter(job.organization_id for job in held)
        at_their_share = [owner for owner, count in counts.items() if count >= self.threads - 1]
        jobs = Job.objects.filter(status=Status.QUEUED).exclude(organization__in=at_their_share)
        # A crash takes down every job in the process. Retrying one at a time finds the one at fault.
        return jobs.filter(attempts=0) if any(job.attempts > 1 for job in held) else jobs

    def start_chores(self) -> None:
        chores: list[tuple[Callable[[], object], float]] = [
            (self._beat, settings.JOB_TIMEOUT_S / 6),
            (self._keep_moving, 1),
            (_tidy, 3600),
        ]
        for chore, interval_s in chores:
            threading.Thread(target=self._repeat, args=(chore, interval_s), daemon=True).start()

    def stop(self) -> None:
        """Hand back the jobs in progress. An orderly stop does not count as an attempt."""
        self._stopping.set()
        with self._lock:
            self._mine().update(status=Status.QUEUED, claim=None, progress=0.0, attempts=F("attempts") - 1)
        self._presence.withdraw()

    def _mine(self) -> QuerySet[Job]:
        return Job.objects.filter(status=Status.RUNNING, claim__in=list(self._held))

    def _repeat(self, chore: Callable[[], object], interval_s: float) -> None:
        while not self._stopping.is_set():
            try:
                close_old_connections()
                chore()
            except Exception as error:  # The database may be back by the next round.
                log.warning("%s failed: %r", chore.__name__, error)
            time.sleep(interval_s)

    def _beat(self) -> None:
        if self._held:
            self._mine().update(heartbeat=timezone.now())
        self._presence.renew()

    def _keep_moving(self) -> None:
        """A wake-up may have been lost with the broker, or never sent: repeat it while work waits."""
        recovery.recover_orphans()
        if self._eligible().exists():
            queue.wake_workers()


def _tidy() -> None:
    broker.prune()
    files.remove_abandoned_drafts()


@cache
def this_worker() -> Worker:
    return Worker(max(settings.WORKER_THREADS, 1))
