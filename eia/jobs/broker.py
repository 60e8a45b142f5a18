"""Talking to the message broker."""

import logging
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress

from django.conf import settings
from kombu import Connection

from eia.celery import EMBEDDED, app

log = logging.getLogger(__name__)

WAKE_UP = "eia.work"


def is_reachable() -> bool:
    return _attempt(lambda connection: connection.default_channel)


def send_wake_up() -> bool:
    return _attempt(lambda connection: app.send_task(WAKE_UP, connection=connection, ignore_result=True))


def _attempt(action: Callable[[Connection], object]) -> bool:
    """False, and promptly, when the broker cannot be reached."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            action(connection)
    except Exception as error:  # Each transport has errors of its own.
        log.debug("The broker cannot be reached: %s", error)
        return False
    return True


def prune() -> None:
    """The embedded transport keeps every message that it has delivered."""
    if not EMBEDDED:
        return
    database = sqlite3.connect(settings.EMBEDDED_BROKER_PATH, timeout=30, isolation_level=None)
    # The table is missing until the first message is sent.
    with closing(database), suppress(sqlite3.OperationalError):
        database.execute("DELETE FROM kombu_message WHERE NOT visible")
