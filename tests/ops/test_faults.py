"""Faults, with real processes, on the embedded default and on PostgreSQL with Redis."""

import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests.ops.scene import assert_right, one_fan
from tests.support.installation import Installation
from tests.support.machine import wait_until
from tests.support.services import RedisServer, postgres_database

GATED = (sys.executable, Path(__file__).with_name("gated_eia.py"))
ON_SERVICES = pytest.param("services", marks=pytest.mark.services)


class Service(Installation):
    redis = None

    @contextmanager
    def gate(self, name):
        (self.folder / name).touch()
        try:
            yield
        finally:
            (self.folder / name).unlink()

    def start_run(self):
        return self.firm.start_run(self.project)

    def wait_until_held(self, run_id, attempt=1):
        wait_until((self.folder / f"held-{run_id}-{attempt}").exists)

    def finishes(self):
        return len(re.findall(r" run \S+ done", self.log))

    def assert_finishes_once(self, run_id, finishes_before):
        assert_right(self.firm, run_id)
        assert wait_until(lambda: self.finishes() - finishes_before) == 1


@pytest.fixture(scope="module", params=["embedded", ON_SERVICES])
def service(request, tmp_path_factory):
    with ExitStack() as stack:
        service = Service(tmp_path_factory.mktemp("service"), GATED, EIA_WORKER_THREADS="3")
        if request.param == "services":
            service.environment["DATABASE_URL"] = stack.enter_context(postgres_database())
            service.redis = stack.enter_context(RedisServer())
            service.environment["CELERY_BROKER_URL"] = service.redis.url
        stack.enter_context(service)
        service.firm = service.api("firm")
        service.serve()
        service.project = service.firm.create_project(one_fan())
        yield service


def test_a_run_outlives_its_worker(service):
    before = service.finishes()
    with service.gate("hold-firm"):
        run = service.start_run()
        service.wait_until_held(run)
        os.kill(service.worker_pid, signal.SIGKILL)
        service.wait_until_held(run, attempt=2)
    service.assert_finishes_once(run, before)


def test_a_run_outlives_the_whole_service(service):
    before = service.finishes()
    with service.gate("hold-firm"):
        run = service.start_run()
        service.wait_until_held(run)
        service.kill()
    service.serve()
    service.assert_finishes_once(run, before)


def test_a_run_that_keeps_crashing_is_failed_with_its_reason(service):
    with service.gate("crash-firm"):
        run = service.firm.ended_run(service.start_run())
    assert run["status"] == "failed"
    assert "the worker died 3 times" in str(run["error"])
    assert_right(service.firm, service.start_run())


def test_one_firms_long_runs_do_not_starve_another(service):
    partner = service.api("partner")
    with service.gate("hold-firm"):
        long_runs = [service.start_run() for _ in range(4)]
        for run in long_runs[:2]:
            service.wait_until_held(run)
        assert_right(partner, partner.start_run(partner.create_project(one_fan())))
        assert [service.firm.run(run)["status"] for run in long_runs] == ["running"] * 2 + ["queued"] * 2
    for run in long_runs:
        assert_right(service.firm, run)


@contextmanager
def small_disk(folder):
    """A file system of 4 MB in the folder's place. Yields a function that leaves only so many bytes free."""
    folder.mkdir(exist_ok=True)
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", folder]).returncode:
        pytest.skip("this user may not mount a small file system")
    filler = folder / "filler"

    def leave_free(size):
        filler.unlink(missing_ok=True)
        disk = os.statvfs(folder)
        filler.write_bytes(bytes(max(disk.f_bavail * disk.f_frsize - size, 0)))

    try:
        yield leave_free
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="mounts a small file system")
def test_a_full_disk_leaves_nothing_half_written(service):
    store, api = service.data / "files", service.firm

    def stored():
        return {path for path in store.rglob("*") if path.is_file()}

    with small_disk(store) as leave_free:
        done = service.start_run()
        assert_right(api, done)
        with service.gate("hold-firm"):
            doomed = api.start_run(api.create_project(one_fan(grid_spacing=0.7)))
            service.wait_until_held(doomed)
            leave_free(4096)
            before = {path for path in stored() if "work" not in path.parts}
        assert "disk is full" in str(api.ended_run(doomed)["error"])
        assert api.get(f"runs/{doomed}/results/").status_code != 200
        wait_until(lambda: stored() == before)
        leave_free(4096)
        assert "disk is full" in api.report(done).text
        assert stored() == before
        leave_free(0)
        assert api.post(f"projects/{service.project}/runs/").status_code == 507

        leave_free(2**30)
        report = api.report(done).content
        assert report.startswith(b"%PDF") and report.rstrip().endswith(b"%%EOF")


@pytest.mark.parametrize("service", [ON_SERVICES], indirect=True)
def test_no_run_is_lost_when_redis_restarts_empty(service):
    with service.gate("hold-firm"):
        runs = [service.start_run() for _ in range(3)]
        service.wait_until_held(runs[0])
        os.kill(service.worker_pid, signal.SIGSTOP)
        runs += [service.start_run() for _ in range(2)]
        service.redis.kill()
        service.redis.start()
        os.kill(service.worker_pid, signal.SIGKILL)
    for run in runs:
        assert_right(service.firm, run)


@pytest.mark.parametrize("service", [ON_SERVICES], indirect=True)
def test_with_the_broker_down_a_run_waits_and_says_so(service):
    service.wait_until_healthy()
    service.redis.kill()
    try:
        run = service.start_run()
        waiting = service.firm.run(run)
        assert (waiting["status"], "broker cannot be reached" in waiting["notice"]) == ("queued", True)
        assert (service.health()["status"], service.health()["broker"]) == ("degraded", "down")
    finally:
        service.redis.start()
    assert_right(service.firm, run)
