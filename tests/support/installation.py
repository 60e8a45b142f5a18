"""A real installation: the product's own processes on loopback, with a data directory of their own."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import requests

from tests.support.machine import ROOT, wait_until

CHECKOUT = (sys.executable, ROOT / "manage.py")

PORTS = iter(range(10_000 + os.getpid() % 100 * 200, 32_768))


def free_port():
    """From this process's own stretch, below the ports that the system may hand out before a server binds this one."""
    for port in PORTS:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise OSError("no free port is left")


class Api(requests.Session):
    """A partner's program."""

    def __init__(self, url, key):
        super().__init__()
        self.url, self.key, self.trust_env = url, key, False
        self.headers.update({"Authorization": f"Token {key}", "Accept-Language": "en", "Connection": "close"})

    def request(self, method, path, **options):
        return super().request(method, f"{self.url}/api/v1/{path}", timeout=180, **options)

    def create_project(self, document):
        created = self.post("projects/", json=document)
        assert created.status_code == 201, created.text
        return created.json()["id"]

    def start_run(self, project_id):
        started = self.post(f"projects/{project_id}/runs/")
        assert started.status_code == 202, started.text
        return started.json()["id"]

    def run(self, run_id):
        return self.get(f"runs/{run_id}/").json()

    def ended_run(self, run_id):
        wait_until(lambda: self.run(run_id)["status"] not in ("queued", "running"))
        return self.run(run_id)

    def report(self, run_id):
        """The first answer that is not "still being made"."""
        path = f"runs/{run_id}/report.pdf"
        return wait_until(lambda: [answer] if (answer := self.get(path)).status_code != 202 else None)[0]


class Installation:
    def __init__(self, folder, program=CHECKOUT, **environment):
        self.folder, self.program, self.port = folder, program, free_port()
        self.data, self.log_path = folder / "data", folder / "log"
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith(("EIA_", "DJANGO_"))},
            **{"EIA_DATA_DIR": str(self.data), "EIA_LANG": "en", "DATABASE_URL": "", "CELERY_BROKER_URL": ""},
            **environment,
        }
        self.processes = []
        folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()

    def command(self, *arguments, expect=0):
        command = [*self.program, *map(str, arguments)]
        done = subprocess.run(command, env=self.environment, cwd=self.folder, capture_output=True, text=True)
        assert done.returncode == expect, done.stderr
        return done

    def api(self, organization):
        printed = self.command("create_token", f"{organization}-user", "--organization", organization).stdout
        return Api(self.url, printed.splitlines()[-1])

    def start(self, *arguments):
        with self.log_path.open("a") as log:
            command = [*self.program, *map(str, arguments)]
            process = subprocess.Popen(
                command, env=self.environment, cwd=self.folder, stdout=log, stderr=log, start_new_session=True
            )
        self.processes.append(process)
        return process

    def serve(self):
        self.wait_for_web(self.start("serve", "--port", self.port))
        self.wait_until_healthy()

    def wait_for_web(self, process):
        wait_until(lambda: self.health() or process.poll() is not None)
        assert process.poll() is None, self.log

    def wait_until_healthy(self):
        wait_until(lambda: all(self.health().get(part) == "ok" for part in ("database", "broker", "workers")))

    def visitor(self):
        session = requests.Session()
        session.trust_env = False
        return session

    def health(self):
        try:
            return self.visitor().get(f"{self.url}/healthz", timeout=180).json()
        except requests.ConnectionError:
            return {}

    @property
    def log(self):
        return self.log_path.read_text()

    @property
    def worker_pid(self):
        return int(wait_until(lambda: re.findall(r"Worker (\d+) starts", self.log))[-1])

    def kill(self):
        """Like a power cut: no process gets to tidy up."""
        while self.processes:
            process = self.processes.pop()
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
