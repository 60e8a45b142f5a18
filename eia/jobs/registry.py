"""The function that does each kind of job. Apps register theirs in a module named `jobs`."""

from collections.abc import Callable
from typing import Any

from django.utils.module_loading import autodiscover_modules

from eia.jobs.models import Job

Progress = Callable[[float], None]
Handler = Callable[[Job, Progress], Any]

_handlers: dict[str, Handler] = {}


def handler(kind: str) -> Callable[[Handler], Handler]:
    """Register `function(job, progress)`. What it returns, as JSON, becomes `job.result`.

    After a crash a job starts again from the top, so a handler must be safe to repeat.
    """

    def register(function: Handler) -> Handler:
        _handlers[kind] = function
        return function

    return register


def handler_for(kind: str) -> Handler:
    if kind not in _handlers:
        autodiscover_modules("jobs")
    return _handlers[kind]
