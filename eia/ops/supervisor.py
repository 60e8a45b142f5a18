"""The worker that `serve` runs beside the web server."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time

log = logging.getLogger(__name__)

GRACE_S = 10
RESTART_DELAY_S = 1


class Supervisor:
    """Keeps one worker process alive for the length of a `with` block."""

    def __enter__(self) -> None:
        self._stopping = False
        self._lock = threading.Lock()
        self._process = _spawn()
        threading.Thread(target=self._watch, daemon=True).start()

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._stopping = True
        self._process.terminate()
        try:
            self._process.wait(GRACE_S)
        except subprocess.TimeoutExpired:
            self._process.kill()

    def _watch(self) -> None:
        while True:
            code = self._process.wait()
            time.sleep(RESTART_DELAY_S)
            with self._lock:
                if self._stopping:
                    return
                cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
                log.error("The worker ended (%s); starting another", cause)
                self._process = _spawn()


def _spawn() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-X", "faulthandler", sys.argv[0], "worker", "--supervised"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=sys.stderr)


def exit_with_parent() -> None:
    """The supervisor holds our standard input open, so its end means that the supervisor was killed."""

    def wait() -> None:
        os.read(sys.stdin.fileno(), 1)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(GRACE_S)
        os._exit(1)

    # Ctrl-C reaches the supervisor too, which then stops us.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
