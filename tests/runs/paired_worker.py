"""A worker that makes each tile a job, and waits at its first tile until a second worker has one too."""

import os
from pathlib import Path

import django

import calc
from eia.cli import main
from tests.support.machine import wait_until

compute_tile = calc.Prediction.compute_tile


def compute_in_company(self, tile, progress):
    Path(f"{os.getpid()}.worker").touch()
    wait_until(lambda: len(list(Path().glob("*.worker"))) == 2)
    return compute_tile(self, tile, progress)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "eia.settings"
    django.setup()
    from eia.runs import jobs

    jobs.JOB_CPU_SECONDS = 1e-9
    calc.Prediction.compute_tile = compute_in_company
    main()
