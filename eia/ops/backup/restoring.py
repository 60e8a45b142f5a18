"""Restoring a backup, of this version or an earlier one, into an empty installation."""

import json
import shutil
import zipfile
import zlib
from pathlib import Path

from django.apps.registry import Apps
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from calc.errors import InputError, Problem
from calc.text import Text
from eia import database
from eia.jobs import files, presence
from eia.ops.backup import tables
from eia.ops.backup.writing import FORMAT, MANIFEST, table_entry

Migration = tuple[str, str]

UNREADABLE = Text(
    "バックアップとして読めません。壊れているか、別の種類のファイルです（{error}）。",
    "This cannot be read as a backup: it is damaged, or another kind of file ({error}).",
)
TOO_NEW = Text(
    "より新しい版で作成されたバックアップです。先に EIA Noise を更新してください。",
    "A later version made this backup. Upgrade EIA Noise first.",
)
NOT_EMPTY = Text(
    "復元先には既にデータがあります。空の EIA_DATA_DIR（PostgreSQL では空のデータベースも）を指定してください。",
    "This installation already has data. Point EIA_DATA_DIR, and DATABASE_URL if set, at empty ones.",
)
IN_USE = Text(
    "ワーカーが動作中です。サービスを停止してから復元してください。",
    "A worker is running. Stop the service first.",
)


def restore_backup(source: Path) -> None:
    database.connect()
    migrations = _checked_migrations(source)
    _refuse_unless_empty()
    kept = tables.kept_models(_migrate_to(migrations))
    with zipfile.ZipFile(source) as archive, transaction.atomic():
        tables.clear(kept)
        for model in kept:
            with archive.open(table_entry(model)) as lines:
                tables.load(model, lines)
        tables.reset_sequences(kept)
        for name, target in _stored_files(archive).items():
            with archive.open(name) as content, files.writing(target) as draft, draft.open("wb") as file:
                shutil.copyfileobj(content, file)
    database.migrate()


def _stored_files(archive: zipfile.ZipFile) -> dict[str, Path]:
    names = [name for name in archive.namelist() if name.startswith("files/") and not name.endswith("/")]
    return {name: files.path(name.removeprefix("files/")) for name in names}


def _checked_migrations(source: Path) -> set[Migration]:
    """Read the whole file before anything is changed, and give the migrations it was made under."""
    place = Text.of(str(source))
    try:
        with zipfile.ZipFile(source) as archive:
            if damaged := archive.testzip():
                raise zipfile.BadZipFile(damaged)
            _stored_files(archive)
            manifest = json.loads(archive.read(MANIFEST))
            is_newer = manifest["format"] > FORMAT
            migrations = {(app, name) for app, name in manifest["migrations"]}
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(Problem(UNREADABLE.format(error=error), place=place)) from error
    if is_newer or migrations - set(MigrationExecutor(connection).loader.graph.nodes):
        raise InputError(Problem(TOO_NEW, place=place))
    return migrations


def _refuse_unless_empty() -> None:
    if User._meta.db_table in connection.introspection.table_names() and User.objects.exists():
        raise InputError(Problem(NOT_EMPTY))
    if presence.living():
        raise InputError(Problem(IN_USE))


def _migrate_to(migrations: set[Migration]) -> Apps:
    """Give the database the tables that it had at the backup, and return the models of that time."""
    executor = MigrationExecutor(connection)
    if {key for key in executor.loader.applied_migrations if key[0] in tables.own_labels()} - migrations:
        executor.migrate([(app, None) for app in tables.own_labels() & executor.loader.migrated_apps])
        executor = MigrationExecutor(connection)
    # Migrations are numbered, so the last name of each app is its latest.
    latest = list(dict(sorted(migrations)).items())
    executor.migrate(latest)
    return executor.loader.project_state(latest).apps
