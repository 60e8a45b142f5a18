"""The one Celery task."""

from eia.celery import app
from eia.jobs import runner
from eia.jobs.broker import WAKE_UP


@app.task(name=WAKE_UP)
def work() -> None:
    runner.run_waiting()
