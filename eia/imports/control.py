"""Starting an import, changing its options, and applying it whole or not at all."""

import io
import json
import shutil
import zipfile
from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import PureWindowsPath
from typing import IO, Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from calc.errors import InputError, Problem
from calc.readers.files import ZIP_FAULTS, InputFile
from calc.readers.kinds import KINDS
from calc.readers.names import one_line
from calc.readers.options import MAPPINGS, load_options
from calc.text import Text
from eia.accounts import audit
from eia.imports.models import Import
from eia.jobs import files
from eia.jobs.queue import cancel, enqueue
from eia.projects import store
from eia.projects.models import Project
from eia.surveys import logs

JOB = "import"
PASTED = Text("貼り付けた表", "Pasted table")
QUICK_BYTES = 2 << 20
KEPT = timedelta(days=7)

NOT_READY = Text(
    "確認事項か誤りが残っているため、取り込めません。",
    "It has open questions or faults, so it cannot be applied.",
)
APPLIED = Text("すでに取り込み済みです。", "It has already been applied.")
CHANGED = Text(
    "プレビューの後に、読み込みの設定か取り込み先が変わりました。新しいプレビューを確かめてください。",
    "The options or the destination changed after the preview. Check the new preview.",
)


def uploads_of(given: Sequence[Any], pasted: str) -> list[tuple[str, IO[bytes]]]:
    """The uploaded files or the pasted table, each with its name."""
    if bool(given) == bool(pasted.strip()):
        message = Text(
            "ファイルか、貼り付けた表のどちらか一方を指定してください。",
            "Give either files or a pasted table.",
        )
        raise InputError(Problem(message, ("file",)))
    return [(file.name, file) for file in given] or [
        (str(PASTED), io.BytesIO(pasted.encode("utf-8-sig", "replace")))
    ]


def start(
    request: Any,
    project: Project,
    kind: str,
    target: UUID | None,
    uploads: Sequence[tuple[str, IO[bytes]]],
    options: Mapping[str, Any],
    mode: str = "",
) -> Import:
    _forget_old()
    record = Import(
        project=project,
        kind=kind,
        target=_checked_target(project, kind, target),
        names=[one_line(PureWindowsPath(name).name) or "file" for name, _ in uploads],
        options=load_options(options).model_dump(exclude_defaults=True),
        mode=mode,
        author=request.user.get_username(),
    )
    for file, (_, content) in zip(record.uploads, uploads, strict=True):
        with files.writing(file.path) as draft, draft.open("wb") as stored:
            shutil.copyfileobj(content, stored)
    record.save()
    _read(record)
    return record


def revise(record: Import, options: Mapping[str, Any], mode: str) -> Import:
    """Read the same files again with these options in place of the old."""
    checked = load_options(options).model_dump(exclude_defaults=True)
    with transaction.atomic():
        record = _locked(record)
        if record.job:
            cancel(record.job)
        old = record.result("outcome.json").parent
        record.options, record.mode, record.revision, record.job = checked, mode, record.revision + 1, None
        record.save()
    files.remove(old)
    _read(record)
    return record


def patched(options: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    """The options with a change laid over them, key by key in `answers`, `columns` and `values` too."""

    def flat(values: Mapping[str, Any]) -> dict[str, Any]:
        nested = {
            name: value for name, value in values.items() if name in MAPPINGS and isinstance(value, dict)
        }
        inner = {f"{name}.{key}": value for name, group in nested.items() for key, value in group.items()}
        return {name: value for name, value in values.items() if name not in nested} | inner

    return flat(options) | flat(change)


def apply(request: Any, record: Import, revision: int | None) -> Import:
    """`revision` is the one whose preview the user saw. Raises `store.Conflict` if that no longer holds."""
    from eia.imports.reading import Destination

    project, revision = record.project, record.revision if revision is None else revision
    if (
        record.kind == "levels" and record.status == "ready" and revision == record.revision
    ):  # a long copy, so before the lock
        logs.keep(project, record.id, record.result("log.npz"), record.uploads)
    with transaction.atomic():
        store.lock(project)
        record = _locked(record)
        if record.status != "ready" or record.outcome is None:
            raise store.Conflict(Problem(NOT_READY))
        destination = Destination(record, store.document(project))
        if current := revision == record.revision and destination.basis() == record.outcome.basis:
            summary = Text("{kind}を取り込み（{files}）", "Imported {kind} from {files}").format(
                kind=KINDS[record.kind].label, files=str(record)
            )
            store.save(project, destination.merged_with_result(), request.user, None, summary)
            record.applied_version = project.version
            record.save()
            audit.record(
                request,
                project.organization,
                "project.imported",
                project,
                project=str(project.id),
                kind=record.kind,
            )
    if not current:
        if revision == record.revision:
            revise(record, record.options, record.mode)
        raise store.Conflict(Problem(CHANGED))
    for bulky in (record.path("uploads"), record.result("log.npz")):
        files.remove(bulky)
    return record


def data_of(record: Import) -> dict[str, Any]:
    path = record.result("data.json")
    return dict(json.loads(path.read_bytes())) if path.is_file() else {}


def discard(record: Import) -> None:
    if record.job:
        cancel(record.job)
    folder = record.path()
    record.delete()
    files.remove(folder)


def _locked(record: Import) -> Import:
    fresh = Import.objects.select_for_update().filter(id=record.id).first()
    if fresh is None or fresh.applied_version is not None:
        raise store.Conflict(Problem(APPLIED))
    fresh.project = record.project
    return fresh


def _read(record: Import) -> None:
    """Small files are read at once; the worker takes the rest."""
    from eia.imports.reading import read_import

    if sum(map(_unpacked_size, record.uploads)) <= QUICK_BYTES:
        read_import(record, lambda fraction: None)
        return
    with transaction.atomic():
        record.job = enqueue(
            JOB, record.project.organization, {"import": str(record.id), "revision": record.revision}, 1
        )
        Import.objects.filter(id=record.id, revision=record.revision).update(job=record.job)


def _unpacked_size(file: InputFile) -> float:
    try:
        with zipfile.ZipFile(file.path) as archive:
            members = archive.infolist()
    except ZIP_FAULTS:
        return file.path.stat().st_size
    return sum(
        QUICK_BYTES + 1 if each.filename.lower().endswith(".zip") else each.file_size for each in members
    )


def _checked_target(project: Project, kind: str, target: UUID | None) -> UUID | None:
    into = KINDS[kind].into
    if into == "project" or (into == "survey" and target is None):
        return None
    found = store.parts(project, f"{into}s")
    ids = list((found.filter(id=target) if target else found).values_list("id", flat=True)[:2])
    if len(ids) != 1:
        what = Text("予測箇所", "site") if into == "site" else Text("調査地点", "survey point")
        raise InputError(
            Problem(
                Text("取り込み先の{what}を選んでください。", "Choose the {what} that receives it.").format(
                    what=what
                ),
                (into,),
            )
        )
    return ids[0]


def _forget_old() -> None:
    for record in Import.objects.filter(created__lt=timezone.now() - KEPT)[:20]:
        discard(record)
