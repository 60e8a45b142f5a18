"""Asking the worker for a file, once however often it is asked for."""

import hashlib
import json
from importlib.metadata import PackageNotFoundError, version

from django.db import IntegrityError, transaction
from django.utils import timezone

from eia.jobs import files, queue
from eia.jobs.models import ACTIVE, Status
from eia.runs.models import Run
from reports.models import Rendering, Revision
from reports.stored import Data, authored

DRAFT, COMPARISON = "report", "report.comparison"


def of_run(run: Run, file_format: str) -> Rendering:
    """The run's report as the project's settings and edits now have it."""
    order = {"words": authored(run.project), "day": timezone.localdate().isoformat()}
    return _requested(run, DRAFT, file_format, order)


def of_comparison(old: Revision, new: Revision, file_format: str) -> Rendering:
    return _requested(new.run, COMPARISON, file_format, {"old": str(old.id), "new": str(new.id)})


def _release() -> str:
    try:
        return version("eia-noise")
    except PackageNotFoundError:
        return ""


def _requested(run: Run, kind: str, file_format: str, order: Data) -> Rendering:
    content = json.dumps(order).encode()
    identity = {
        "run": run,
        "format": file_format,
        "digest": hashlib.sha256(content + _release().encode()).hexdigest(),
    }
    found = Rendering.objects.select_related("job").filter(**identity).first()
    if found and (found.job.status != Status.DONE or found.path().exists()):
        return found
    if found:
        discard(found)
    rendering = Rendering(kind=kind, **identity)
    files.write(rendering.path("json"), content)
    try:
        with transaction.atomic():
            rendering.job = queue.enqueue(kind, run.project.organization, {"rendering": str(rendering.id)})
            rendering.save()
    except IntegrityError:
        files.remove(rendering.path("json"))
        return Rendering.objects.get(**identity)
    return rendering


def discard(rendering: Rendering) -> None:
    """Forget it, so that asking again makes it anew."""
    paths = rendering.path(), rendering.path("json")
    Rendering.objects.filter(id=rendering.id).delete()
    for path in paths:
        files.remove(path)


def discard_earlier_drafts(latest: Rendering) -> None:
    alike = Rendering.objects.filter(run=latest.run, kind=DRAFT, format=latest.format)
    for earlier in alike.filter(job__created__lt=latest.job.created).exclude(job__status__in=ACTIVE):
        discard(earlier)
