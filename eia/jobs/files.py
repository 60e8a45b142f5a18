"""Stored files, under EIA_DATA_DIR. A file is there whole or not at all."""

import errno
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings

from calc.text import Text

DRAFT_PREFIX = ".draft-"
ABANDONED_AFTER_S = 24 * 3600
DISK_FULL = Text(
    "ディスクの空き容量が足りず、保存できませんでした。空きを作ってからやり直してください。",
    "The disk is full, so nothing was stored. Free some space and try again.",
)


def path(*parts: object) -> Path:
    """Where a stored file lies, as in `path("runs", run.id, "results.json")`."""
    relative = Path(*map(str, parts))
    if relative.is_absolute() or ".." in relative.parts or not relative.parts:
        raise ValueError(f"{relative} is outside the file store")
    return settings.FILES_DIR / relative


@contextmanager
def writing(target: Path) -> Iterator[Path]:
    """Yield a draft path, with the target's ending, that takes the target's place if the block succeeds."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f"{DRAFT_PREFIX}{uuid.uuid4().hex}{target.suffix}")
    try:
        yield draft
        with draft.open("rb") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write(target: Path, content: bytes) -> None:
    with writing(target) as draft:
        draft.write_bytes(content)


def remove(target: Path) -> None:
    """Delete a file or a folder, if it is there."""
    if target.is_dir():
        shutil.rmtree(target)
    else:
        target.unlink(missing_ok=True)


def remove_abandoned_drafts() -> None:
    """Clear away what killed processes were writing."""
    for draft in settings.FILES_DIR.rglob(f"{DRAFT_PREFIX}*"):
        with suppress(FileNotFoundError):
            if time.time() - draft.stat().st_mtime > ABANDONED_AFTER_S:
                draft.unlink()


def is_disk_full(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, is a file system's or a database's lack of space."""
    return error is not None and (
        getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        or getattr(error, "sqlite_errorname", None) == "SQLITE_FULL"
        or getattr(error, "sqlstate", None) == "53100"
        or is_disk_full(error.__cause__ or error.__context__)
    )
