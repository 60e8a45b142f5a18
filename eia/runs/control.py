"""Starting, cancelling and ending runs."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone

import calc
from calc.results import ENGINE_VERSION
from eia.jobs import files, queue
from eia.jobs.models import ACTIVE, Job, Status
from eia.projects import history, library, store, validation
from eia.projects.models import Project
from eia.projects.rows import Rows, as_text
from eia.runs.models import ASSEMBLE, PREDICT, TILES, Run, Step


@dataclass(frozen=True)
class Estimate:
    points: int
    cpu_seconds: float
    tile_count: int


def estimate(project: Project) -> Estimate:
    """How much work a run would be. Raises `InputError` if the project cannot be run."""
    return _estimate(store.load(project))


def _estimate(project: calc.Project) -> Estimate:
    prediction = calc.Prediction(project)
    work = prediction.estimate()
    return Estimate(work.points, work.cpu_seconds, len(prediction.tiles))


def start(project: Project, user: User | None) -> Run:
    """Queue a run of the project as it stands. Raises `InputError` if it cannot be run."""
    rows, entries = Rows.read(project), store.library_of(project)
    run = Run(
        project=project,
        project_version=rows.version,
        digest=rows.digest(),
        library_digest=library.digest(entries),
        engine=ENGINE_VERSION,
        user=user,
        author=history.author_of(user),
        **vars(_estimate(validation.checked(rows, entries))),
    )
    files.write(run.path("project.json"), as_text(validation.with_library(rows.document(), entries)).encode())
    with transaction.atomic():
        store.lock(project)
        run.number = (project.runs.aggregate(last=Max("number"))["last"] or 0) + 1
        run.save()
        add_step(run, PREDICT, weight=1.0)
    return run


def latest(project: Project) -> Run | None:
    """The project's newest run that is done."""
    return project.runs.filter(status=Status.DONE).first()


def cancel(run: Run) -> bool:
    """Stop a run. False if it had already ended."""
    return _end(run, Status.CANCELLED)


def add_step(run: Run, kind: str, weight: float, priority: int = 0, **payload: Any) -> None:
    job = queue.enqueue(kind, run.project.organization, {"run": str(run.id), **payload}, priority)
    Step.objects.create(run=run, job=job, weight=weight)


def locked(run_id: Any) -> Run:
    """Within a transaction, the run, once no other job of it is ending."""
    return Run.objects.select_for_update(no_key=True).get(id=run_id)


def on_job_ended(job: Job, **kwargs: Any) -> None:
    if job.kind not in (PREDICT, TILES, ASSEMBLE):
        return
    run = locked(job.payload["run"])
    if not run.is_active:
        return
    if job.status != Status.DONE:
        _end(run, Status(job.status), error_ja=job.error_ja, error_en=job.error_en)
    elif not run.steps.filter(job__status__in=ACTIVE).exists():
        if job.kind == ASSEMBLE or not run.steps.filter(job__kind=TILES).exists():
            _end(run, Status.DONE)
        else:
            add_step(run, ASSEMBLE, weight=0.0)


def on_project_deleted(project: Project, **kwargs: Any) -> None:
    for run in project.runs.filter(status__in=ACTIVE):
        cancel(run)


@transaction.atomic
def _end(run: Run, status: Status, **fields: Any) -> bool:
    active = Run.objects.filter(id=run.id, status__in=ACTIVE)
    ended = bool(active.update(status=status, finished=timezone.now(), **fields))
    run.refresh_from_db(fields=["status", "finished", *fields])
    if ended:
        # A job that is ending just now holds its row and waits for the run's; waiting for it would deadlock.
        for job in _active_jobs(run).select_for_update(skip_locked=True):
            queue.cancel(job)
        transaction.on_commit(lambda: clear_away(run), robust=True)
    return ended


def clear_away(run: Run) -> None:
    """Stop the jobs and delete the pieces that a run which has ended still has."""
    for job in _active_jobs(run):
        queue.cancel(job)
    # A worker may be writing a tile just now; it clears away again when it stops.
    with suppress(OSError):
        files.remove(run.path("work"))


def _active_jobs(run: Run) -> QuerySet[Job]:
    return Job.objects.filter(id__in=run.steps.values("job"), status__in=ACTIVE)
