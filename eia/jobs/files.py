"""Stored files, under EIA_DATA_DIR. A file is there whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings

DRAFT_PREFIX = ".draft-"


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
