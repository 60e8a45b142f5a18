"""Where each project's propagation paths are kept between runs. The folder can be deleted at any time."""

from contextlib import suppress
from pathlib import Path
from uuid import UUID

from django.conf import settings

MAX_PROJECT_BYTES = 2 * 2**30
MAX_TOTAL_BYTES = 8 * 2**30


def _root() -> Path:
    return settings.DATA_DIR / "cache" / "paths"


def folder(project_id: UUID) -> Path:
    path = _root() / str(project_id)
    path.mkdir(parents=True, exist_ok=True)
    return path


def prune(project_id: UUID) -> None:
    """Drop the files that were used longest ago, until the project's and all projects' fit their bounds."""
    _shrink(folder(project_id), MAX_PROJECT_BYTES)
    _shrink(_root(), MAX_TOTAL_BYTES)


def _shrink(top: Path, most_bytes: int) -> None:
    found = []
    for path in top.rglob("*"):
        with suppress(FileNotFoundError):
            if path.is_file():
                status = path.stat()
                found.append((max(status.st_mtime, status.st_atime), status.st_size, path))
    total = 0
    for _, size, path in sorted(found, reverse=True):
        total += size
        if total > most_bytes:
            path.unlink(missing_ok=True)
