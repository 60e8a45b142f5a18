"""Talking to the message broker."""

import logging

from eia.celery import app

log = logging.getLogger(__name__)

WAKE_UP = "eia.work"


def send_wake_up() -> bool:
    """False, and promptly, when the broker cannot be reached."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            app.send_task(WAKE_UP, connection=connection, retry=False, ignore_result=True)
    except Exception as error:  # Each transport has errors of its own.
        log.warning("The broker cannot be reached: %s", error)
        return False
    return True
