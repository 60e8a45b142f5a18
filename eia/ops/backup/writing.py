"""Making a backup, also while the service runs."""

import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from eia.jobs import files
from eia.ops.backup import tables

FORMAT = 1
MANIFEST = "manifest.json"


def table_entry(model: tables.Model) -> str:
    return f"tables/{model._meta.label_lower}.jsonl"


def write_backup(target: Path) -> None:
    with files.writing(target) as draft:
        draft.touch(mode=0o600)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            with _snapshot():
                _write_tables(archive)
            # A file is stored before the row that names it, so this order leaves no row without its file.
            _write_files(archive)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read every table as of one moment, without holding up writers."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def _write_tables(archive: zipfile.ZipFile) -> None:
    manifest = {
        "format": FORMAT,
        "created": timezone.now().isoformat(),
        "migrations": sorted(MigrationRecorder(connection).applied_migrations()),
    }
    archive.writestr(MANIFEST, json.dumps(manifest))
    for model in tables.kept_models(apps):
        with archive.open(table_entry(model), "w", force_zip64=True) as entry:
            entry.writelines(tables.dump(model))


def _write_files(archive: zipfile.ZipFile) -> None:
    for path in sorted(settings.FILES_DIR.rglob("*")):
        if path.is_file() and not path.name.startswith(files.DRAFT_PREFIX):
            # A job may clear away its working files meanwhile.
            with suppress(FileNotFoundError):
                archive.write(path, f"files/{path.relative_to(settings.FILES_DIR)}")
