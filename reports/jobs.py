"""Reports are written on the worker."""

import datetime
import json
from collections.abc import Callable

from django.utils import timezone

from eia.jobs import files
from eia.jobs.models import Job
from eia.jobs.registry import handler
from reports import renderings, revisions
from reports.formats import MEDIA_TYPES
from reports.models import Rendering, Revision
from reports.stored import report_of

Progress = Callable[[float], None]


@handler(renderings.DRAFT)
def write_draft(job: Job, progress: Progress) -> None:
    rendering = Rendering.objects.get(id=job.payload["rendering"])
    order = json.loads(rendering.path("json").read_bytes())
    report = report_of(rendering.run, order["words"], datetime.date.fromisoformat(order["day"]))
    files.write(rendering.path(), report.write(rendering.format, progress=progress))
    renderings.discard_earlier_drafts(rendering)


@handler(renderings.COMPARISON)
def write_comparison(job: Job, progress: Progress) -> None:
    from reports.comparison import compare, comparison_document
    from reports.report import write_document

    rendering = Rendering.objects.get(id=job.payload["rendering"])
    order = json.loads(rendering.path("json").read_bytes())
    old, new = (revisions.edition(Revision.objects.get(id=order[side])) for side in ("old", "new"))
    document = comparison_document(old, new, compare(old, new))
    files.write(rendering.path(), write_document(document, rendering.format, progress))


@handler(revisions.ISSUE)
def write_revision(job: Job, progress: Progress) -> None:
    from reports.comparison import passages

    revision = Revision.objects.get(id=job.payload["revision"])
    report = report_of(revision.run, revisions.frozen_words(revision), timezone.localdate(revision.created))
    files.write(revision.path("text.json"), json.dumps(passages(report)).encode())
    for done, file_format in enumerate(MEDIA_TYPES):

        def overall(fraction: float, done: int = done) -> None:
            progress((done + fraction) / len(MEDIA_TYPES))

        files.write(revision.path(f"report.{file_format}"), report.write(file_format, True, overall))
