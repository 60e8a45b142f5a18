"""Issuing a revision, and reading one back."""

import json
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.db.models import Max

import calc
from calc.authoring import ReportSettings
from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts import audit
from eia.jobs import files, queue
from eia.jobs.models import Status
from eia.projects import store
from eia.projects.models import Project
from eia.runs import control
from eia.runs.models import Run
from reports.models import Revision
from reports.stored import authored, material_of, report_of

if TYPE_CHECKING:
    from reports.comparison import Edition

ISSUE = "report.issue"
NO_RUN = Text(
    "完了した計算がありません。先に予測を実行してください。", "No run is done yet. Run the prediction first."
)
TAKEN = Text("同じ名称の版がすでにあります。", "A revision of that name exists already.")
UNCONFIRMED = Text(
    "提出前チェックに確認事項が {n} 件あります。確認した上で発行してください。",
    "The check before submission has {n} points to weigh. Confirm that you have read them.",
)


def latest_run(project: Project) -> Run:
    if (run := control.latest(project)) is None:
        raise store.Conflict(Problem(NO_RUN))
    run.project = project
    return run


def issue(request: Any, project: Project, name: str, note: str, accept_findings: bool) -> Revision:
    """Freeze the latest run with the present text. The name goes on the cover unless the settings give one."""
    from reports.check import check

    run, words = latest_run(project), authored(project)
    settings = words.get("report") or {}
    words["report"] = settings | {"subtitle": settings.get("subtitle") or name}
    findings = check(report_of(run, words), run.is_stale)
    if blocking := [finding for finding in findings if finding.blocking]:
        raise store.Conflict(
            *(Problem(each.label + ": " + each.message, place=Text.of(each.place)) for each in blocking)
        )
    if findings and not accept_findings:
        raise InputError(Problem(UNCONFIRMED.format(n=len(findings)), ("accept_findings",)))
    revision = Revision(project=project, name=name, note=note, run=run, author=request.user.get_username())
    revision.findings = [{"kind": f.kind, "place": f.place, "message": vars(f.message)} for f in findings]
    with transaction.atomic():
        store.lock(project)
        if (
            project.revisions.filter(name=name)
            .exclude(job__status__in=(Status.FAILED, Status.CANCELLED))
            .exists()
        ):
            raise InputError(Problem(TAKEN, ("name",)))
        files.write(revision.path("authored.json"), json.dumps(words).encode())
        revision.number = (project.revisions.aggregate(last=Max("number"))["last"] or 0) + 1
        revision.job = queue.enqueue(ISSUE, project.organization, {"revision": str(revision.id)})
        revision.save()
        audit.record(request, project.organization, "revision.issued", name, project=str(project.id))
    return revision


def frozen_words(revision: Revision) -> dict[str, Any]:
    return dict(json.loads(revision.path("authored.json").read_bytes()))


def edition(revision: Revision) -> "Edition":
    from reports.comparison import Edition

    words = frozen_words(revision)
    settings = calc.validate(ReportSettings, words["report"])
    passages = json.loads(revision.path("text.json").read_bytes())
    return Edition(revision.name, material_of(revision.run, words), settings, passages)
