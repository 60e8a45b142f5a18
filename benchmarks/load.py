"""Twenty clients edit and read one project on loopback while its runs go on.

.venv/bin/python -m benchmarks.load [--services] [--rounds N]

It exits 1 on a server error, a locked database, a failed run or a lost write.
"""

import argparse
import statistics
import sys
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from tests.ops.scene import one_fan
from tests.support.installation import Api, Installation
from tests.support.services import RedisServer, postgres_database

CLIENTS = 20
MOST_RUNS = 500


class Load:
    def __init__(self, site: Installation) -> None:
        self.api = site.api("firm")
        self.project = self.api.create_project(one_fan(grid_spacing=0.2))
        site_id = self.api.get(f"projects/{self.project}/sites/").json()["results"][0]["id"]
        self.receivers = f"projects/{self.project}/sites/{site_id}/receivers/"
        self.shared = f"{self.receivers}{self.api.get(self.receivers).json()['results'][0]['id']}/"
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.faults: list[str] = []
        self.increments: list[int] = []
        self.finished = threading.Event()

    def call(self, name: str, method: str, path: str, **options: Any) -> Any:
        started = time.perf_counter()
        with Api(self.api.url, self.api.key) as api:
            answer = api.request(method, path, **options)
        self.seconds[name].append(time.perf_counter() - started)
        if not answer.ok and answer.status_code != 412:
            self.faults.append(f"{name}: {answer.status_code} {answer.text[:200]}")
        return answer

    def work(self, client: int, rounds: int) -> None:
        """Each round adds a receiver, reads, and races the others to raise one shared number by 1."""
        for round_ in range(rounds):
            receiver = {"name": f"{client}-{round_}", "position": [20 + client, round_, 1.2]}
            self.call("add a receiver", "POST", self.receivers, json=receiver)
            self.call("read the project file", "GET", f"projects/{self.project}/file/")
            self.call("list the runs", "GET", f"projects/{self.project}/runs/?page_size=10")
            read = self.call("read a receiver", "GET", self.shared)
            raised = {"distance": read.json()["data"].get("distance", 0) + 1}
            guard = {"If-Match": read.headers["ETag"]}
            if self.call("change it if unchanged", "PATCH", self.shared, json=raised, headers=guard).ok:
                self.increments.append(client)

    def keep_running(self) -> None:
        for _ in range(MOST_RUNS):
            started = self.call("start a run", "POST", f"projects/{self.project}/runs/")
            if (run := self.api.ended_run(started.json()["id"]))["status"] != "done":
                self.faults.append(f"run: {run['error']}")
            if self.finished.is_set():
                return

    def lost_writes(self, rounds: int) -> int:
        added = self.api.get(self.receivers).json()["count"] - 1
        raised = self.api.get(self.shared).json()["data"]["distance"]
        return CLIENTS * rounds - added + len(self.increments) - int(raised)


def measure(site: Installation, rounds: int) -> bool:
    load = Load(site)
    started = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS + 1) as pool:
        runs = pool.submit(load.keep_running)
        try:
            list(pool.map(load.work, range(CLIENTS), [rounds] * CLIENTS))
        finally:
            load.finished.set()
        runs.result()
    count = sum(map(len, load.seconds.values()))
    print(f"{count} requests, {count / (time.perf_counter() - started):.0f} a second")
    print(f"{'':24} count  median     95 %     most (ms)")
    for name, seconds in load.seconds.items():
        figures = statistics.median(seconds), sorted(seconds)[int(0.95 * len(seconds))], max(seconds)
        print(f"{name:24} {len(seconds):5}", *(f"{1000 * figure:8.0f}" for figure in figures))
    lost, locked = load.lost_writes(rounds), site.log.count("database is locked")
    print(f"errors {len(load.faults)}, lost writes {lost}, locked {locked}", *load.faults[:10], sep="\n")
    return not (load.faults or lost or locked)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--services", action="store_true", help="on PostgreSQL and Redis")
    parser.add_argument("--rounds", type=int, default=15)
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        site = Installation(folder, EIA_API_REQUESTS_PER_MINUTE="100000")
        if options.services:
            site.environment["DATABASE_URL"] = stack.enter_context(postgres_database())
            site.environment["CELERY_BROKER_URL"] = stack.enter_context(RedisServer()).url
        stack.enter_context(site).serve()
        sys.exit(not measure(site, options.rounds))


if __name__ == "__main__":
    main()
