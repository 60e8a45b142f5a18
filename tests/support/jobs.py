"""Running jobs without a broker."""

import threading

import pytest
from django.db import connection

from eia.jobs import runner


@pytest.fixture(autouse=True)
def no_broker(monkeypatch):
    monkeypatch.setattr("eia.jobs.queue.wake_workers", lambda: True)


@pytest.fixture
def run_jobs(db):
    """`run_jobs()` runs every queued job to its end, here and now, and returns them."""
    return runner.run_waiting


@pytest.fixture
def background_worker(transactional_db):
    """A thread that runs jobs as they are queued, for tests against the live server."""
    stop = threading.Event()

    def work():
        while not stop.wait(0.1):
            runner.run_waiting()
        connection.close()

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    yield
    stop.set()
    thread.join()
