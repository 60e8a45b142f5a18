"""The one Celery task, and the worker's part in Celery's start and stop."""

from typing import Any

from celery import signals

from eia.celery import app
from eia.jobs.broker import WAKE_UP
from eia.jobs.worker import this_worker


@app.task(name=WAKE_UP)
def work() -> None:
    this_worker().work()


@signals.worker_init.connect
def _start(**details: Any) -> None:
    this_worker().start_chores()


@signals.worker_shutting_down.connect
def _stop(**details: Any) -> None:
    this_worker().stop()


@signals.setup_logging.connect
def _keep_django_logging(**details: Any) -> None:
    """Celery leaves logging alone once this signal has a receiver."""
