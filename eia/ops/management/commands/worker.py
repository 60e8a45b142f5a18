import logging
import os
import warnings
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.conf import settings

import calc
from eia.cli import DatabaseCommand
from eia.ops.supervisor import exit_with_parent

log = logging.getLogger("eia.worker")


class Command(DatabaseCommand):
    help = "Run a Celery worker. Any number may share one database, broker and data directory."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--supervised", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        from eia.celery import app

        if options["supervised"]:
            exit_with_parent()
        calc.warm_up()
        log.info("Worker %d starts with %d threads", os.getpid(), settings.WORKER_THREADS)
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        # Celery's advice to root names an option that this command does not have.
        warnings.filterwarnings("ignore", "You're running the worker with superuser")
        app.worker_main(
            [
                *("--quiet", "worker", "--pool=threads", f"--concurrency={max(settings.WORKER_THREADS, 1)}"),
                *("--without-gossip", "--without-mingle", "--without-heartbeat"),
            ]
        )
