"""Which workers are alive. Each holds a lock on a file of its own, which the system frees when it dies."""

import fcntl
import socket
import time
import uuid
from pathlib import Path
from typing import IO

from django.conf import settings


def _folder() -> Path:
    return settings.DATA_DIR / "workers"


def host() -> str:
    return socket.gethostname()[:60]


class Presence:
    def __init__(self) -> None:
        self.name = f"{uuid.uuid4().hex[:12]}@{host()}"
        self._path = _folder() / self.name
        self._path.parent.mkdir(exist_ok=True)
        # Locked before it gets its name, so that nobody finds it unlocked.
        draft = self._path.with_name(uuid.uuid4().hex)
        self._file: IO[str] = draft.open("w")
        fcntl.flock(self._file, fcntl.LOCK_EX)
        draft.rename(self._path)

    def renew(self) -> None:
        self._path.touch()

    def withdraw(self) -> None:
        forget(self.name)
        self._file.close()


def _ages_s(locked: bool) -> dict[str, float]:
    """Workers whose file is, or is not, locked, with the seconds since each last renewed it."""
    ages = {}
    for path in _folder().glob("*@*"):
        try:
            with path.open() as file:
                if _is_locked(file) == locked:
                    ages[path.name] = time.time() - path.stat().st_mtime
        except FileNotFoundError:
            continue
    return ages


def _is_locked(file: IO[str]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    return False


def living() -> list[str]:
    return [name for name, age_s in _ages_s(locked=True).items() if age_s < settings.JOB_TIMEOUT_S]


def dead() -> list[str]:
    return list(_ages_s(locked=False))


def forget(name: str) -> None:
    (_folder() / name).unlink(missing_ok=True)
