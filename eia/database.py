"""Bringing the database up to date."""

import fcntl
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from calc.errors import InputError, Problem
from calc.text import Text

NO_DATABASE = Text("データベースを開けません: {error}", "The database cannot be opened: {error}")
NO_DIRECTORY = Text("{path} に書き込めません（{error}）。", "{path} cannot be written to ({error}).")


def connect() -> None:
    """Raise an `InputError` that names the setting, if the data directory or the database cannot be used."""
    try:
        tempfile.TemporaryFile(dir=settings.DATA_DIR).close()
    except OSError as error:
        message = NO_DIRECTORY.format(path=settings.DATA_DIR, error=error.strerror)
        raise InputError(Problem(message, place=Text.of("EIA_DATA_DIR"))) from error
    try:
        with _migration_lock():
            connection.ensure_connection()
    except DatabaseError as error:
        raise InputError(Problem(NO_DATABASE.format(error=error), place=Text.of("DATABASE_URL"))) from error


def _is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


@contextmanager
def _migration_lock() -> Iterator[None]:
    with (settings.DATA_DIR / "migrate.lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def migrate() -> None:
    """Apply missing migrations. Processes that start together take turns."""
    connect()
    with _migration_lock():
        if not _is_migrated():
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
