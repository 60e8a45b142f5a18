"""A project with one of everything that the application stores."""

import io
from datetime import datetime, timedelta
from types import SimpleNamespace

from PIL import Image

from calc.text import Text
from eia.accounts import invitations, tokens
from eia.imports import control as imports
from eia.jobs import runner
from eia.projects import library, sharing, store
from eia.runs import control as runs
from eia.workbench import backgrounds, studies
from reports import revisions
from reports.check import check
from reports.stored import report_of


def _meter_log():
    times = (datetime(2024, 5, 14, 10) + timedelta(seconds=second) for second in range(600))
    return "\n".join(["Time,Lp", *(f"{time},{50 + time.second % 5}" for time in times)]).encode()


def _drawing():
    file = io.BytesIO()
    Image.new("RGB", (8, 8), "white").save(file, "PNG")
    return io.BytesIO(file.getvalue())


def _write_what_is_missing(project, run, owner):
    unwritten = {finding.block for finding in check(report_of(run, {})) if finding.kind == "unwritten"}
    edits = [{"key": key, "text": "試験用の文章である。"} for key in sorted(unwritten)]
    store.save(project, {**store.document(project), "report": {"edits": edits}}, owner, None, Text.of("text"))
    project.refresh_from_db()


def populate(owner, document, partner):
    """Store the project file as the owner would, use every feature on it, and share it with `partner`."""
    request = SimpleNamespace(user=owner)
    organization = owner.memberships.get().organization
    library.save(request, organization, "coefficients", {"id": "dwellings.near-space", "confirmed": True})
    project = store.create(organization, document, owner)
    upload = imports.start(request, project, "levels", None, [("log.csv", io.BytesIO(_meter_log()))], {})
    runner.run_waiting()
    imports.apply(request, upload, None)
    project.refresh_from_db()
    run = runs.start(project, owner)
    study = studies.start(project, "reduction", {})
    runner.run_waiting()
    _write_what_is_missing(project, run, owner)
    revision = revisions.issue(request, project, "第 1 版", "", accept_findings=True)
    assert [(job.status, job.error) for job in runner.run_waiting()] == [("done", None)]
    return SimpleNamespace(
        organization=organization,
        project=project,
        run=run,
        study=study,
        revision=revision,
        upload=upload,
        background=backgrounds.add(project, "配置図", _drawing(), 1, [0, 0, 9, 9]),
        share=sharing.share(request, project, partner.name, "read"),
        invitation=invitations.invite(None, organization, "reader", "new@example.com")[0],
        token=tokens.issue(owner, organization)[0],
    )
