"""Things a machine may lack. Without them a test is skipped, except in CI, where it fails."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def missing(what):
    if os.environ.get("CI") == "true":
        pytest.fail(f"{what} is missing, and CI must not skip this test")
    pytest.skip(f"{what} is missing")


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or missing(names[0])


def wait_until(condition, timeout_s=180):
    """Poll until `condition()` gives something true, and return that."""
    deadline = time.monotonic() + timeout_s
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.1)
    return outcome


@pytest.fixture(scope="session")
def libreoffice():
    return program("soffice", "libreoffice")


@pytest.fixture(scope="session")
def pdftoppm():
    return program("pdftoppm")


@pytest.fixture(scope="session")
def pdftotext():
    return program("pdftotext")


@pytest.fixture(scope="session")
def samples():
    """The folder of public data files that are kept outside the repository."""
    folder = ROOT.parent / "shared" / "samples"
    return folder if folder.is_dir() else pytest.skip("the sample files are not beside the checkout")


@pytest.fixture
def eia_command(tmp_path):
    """`eia_command("predict", file, EIA_LANG="en")` runs the command in a new process."""

    def run(*arguments, **environment):
        environment = {
            **os.environ,
            "EIA_DATA_DIR": str(tmp_path / "data"),
            "DATABASE_URL": "",
            **environment,
        }
        del environment["DJANGO_ALLOW_ASYNC_UNSAFE"]
        command = [sys.executable, ROOT / "manage.py", *map(str, arguments)]
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)

    return run
