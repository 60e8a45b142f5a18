import errno
from datetime import timedelta

import pytest
from django.utils import timezone

from calc.errors import InputError, Problem
from calc.text import Text
from eia.jobs import presence, queue, recovery, registry, runner
from eia.jobs.models import Job
from eia.jobs.worker import Worker


@pytest.fixture
def add(organization, monkeypatch):
    """`add(function)` queues a job that the function handles."""

    def enqueue(function=lambda job, progress: None, firm=organization, priority=0):
        kind = f"test-{Job.objects.count()}"
        monkeypatch.setitem(registry._handlers, kind, function)
        return queue.enqueue(kind, firm, {"n": 20}, priority)

    return enqueue


@pytest.fixture
def worker(transactional_db):
    worker = Worker(threads=3)
    yield worker
    worker.stop()


def raising(error):
    def handle(job, progress):
        raise error

    return handle


def test_a_job_keeps_what_its_handler_returns(add, run_jobs):
    add(lambda job, progress: {"sum": job.payload["n"] + 1})
    (job,) = run_jobs()
    assert (job.status, job.progress, job.result, job.error) == ("done", 1.0, {"sum": 21}, None)
    assert run_jobs() == []


def test_bad_input_fails_the_job_in_both_languages(add, run_jobs):
    add(raising(InputError(Problem(Text("負です", "is negative"), ("speed",)))))
    assert run_jobs()[0].error == Text("speed: 負です", "speed: is negative")


@pytest.mark.parametrize(
    ("error", "reason"),
    [(ZeroDivisionError("oops"), "ZeroDivisionError: oops"), (OSError(errno.ENOSPC, "x"), "disk is full")],
)
def test_any_other_error_is_named(add, run_jobs, error, reason):
    add(raising(error))
    assert reason in run_jobs()[0].error.en


def test_cancelling_stops_a_running_job_at_its_next_progress(add, run_jobs):
    def handle(job, progress):
        assert queue.cancel(job)
        progress(0.5)
        pytest.fail("the handler went on")

    add(handle)
    (job,) = run_jobs()
    assert job.status == "cancelled"
    assert not queue.cancel(job)


def test_a_worker_taken_for_dead_cannot_finish_the_job_a_second_time(add):
    ended = []

    def note(job, **_):
        ended.append(job.result)

    add(lambda job, progress: job.attempts)
    first = runner.claim_next()
    Job.objects.update(heartbeat=timezone.now() - timedelta(hours=1))
    recovery.recover_orphans()
    second = runner.claim_next()
    queue.job_ended.connect(note)
    runner.run(first)
    runner.run(second)
    queue.job_ended.disconnect(note)
    assert ended == [2]


def test_a_job_with_a_living_worker_is_left_alone(add, worker):
    add()
    worker.take()
    recovery.recover_orphans()
    assert Job.objects.get().status == "running"
    assert len(presence.living()) == 1


def test_organizations_take_turns(add, other_organization, run_jobs):
    ours = [add() for _ in range(3)]
    theirs = [add(firm=other_organization) for _ in range(2)]
    firms = [job.organization_id for job in run_jobs()]
    assert firms[0] != firms[1] and firms[2] != firms[3]
    assert len(firms) == len(ours + theirs)


def test_priority_orders_one_organizations_jobs(add, run_jobs):
    tile, report, later = add(priority=-1), add(), add()
    assert run_jobs() == [report, later, tile]


def test_one_organization_never_takes_the_last_thread(add, other_organization, worker):
    for _ in range(3):
        add()
    assert [bool(worker.take()) for _ in range(3)] == [True, True, False]
    theirs = add(firm=other_organization)
    assert worker.take() == theirs


def test_jobs_caught_in_a_crash_are_retried_one_at_a_time(add, worker):
    first, _ = add(), add()
    Job.objects.update(attempts=1)
    assert (worker.take(), worker.take()) == (first, None)


def test_an_orderly_stop_hands_jobs_back_without_using_up_an_attempt(add, worker):
    add()
    worker.take()
    worker.stop()
    job = Job.objects.get()
    assert (job.status, job.attempts, worker.take()) == ("queued", 0, None)
