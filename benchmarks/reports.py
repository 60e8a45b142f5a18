"""Time and memory of reports, each in a new process: python -m benchmarks.reports

The six-site bypass in each format, and a store with ten times the receivers against the same with few.
The prediction is not counted: the worker makes a report from a stored run.
"""

import datetime
import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import calc

EXAMPLES = Path(__file__).parents[1] / "examples"
BUDGET_S, BUDGET_MB, BUDGET_RATIO = 30.0, 1000.0, 12.0
FEW = 25


def store_with(count: int) -> dict[str, Any]:
    document = calc.read_project(EXAMPLES / "store.json").document()
    receivers = [
        {
            "name": f"住宅{n // 5} {n % 5 + 1}F",
            "position": [110 + n // 5, 20, 1.2 + n % 5 * 3],
            "area_type": "B",
        }
        for n in range(count)
    ]
    return document | {"sites": [document["sites"][0] | {"receivers": receivers, "grids": []}]}


def _measure(project: calc.Project, results: calc.Results, file_format: str) -> tuple[float, float]:
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "eia.settings"
    django.setup()
    from calc.authoring import ReportSettings
    from reports.material import Material
    from reports.report import Report

    started = time.process_time()
    Report(Material(project, results), project.report or ReportSettings(), datetime.date.today()).write(
        file_format
    )
    return time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def measure(project: calc.Project, formats: list[str]) -> dict[str, tuple[float, float]]:
    """CPU seconds and peak megabytes, by format."""
    results = calc.predict(project)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        return {each: pool.submit(_measure, project, results, each).result() for each in formats}


def main() -> int:
    formats, over = sys.argv[1:] or ["pdf", "docx", "xlsx"], False
    for name, (seconds, megabytes) in measure(calc.read_project(EXAMPLES / "bypass.json"), formats).items():
        print(
            f"bypass.{name}: {seconds:.1f} s of CPU, {megabytes:.0f} MB (budget {BUDGET_S:g} s, {BUDGET_MB:g} MB)"
        )
        over |= seconds > BUDGET_S or megabytes > BUDGET_MB
    few, many = (measure(calc.load_project(store_with(count)), formats) for count in (FEW, 10 * FEW))
    for name in formats:
        ratio = many[name][0] / few[name][0]
        print(
            f"store.{name}: {FEW} receivers {few[name][0]:.1f} s, {10 * FEW} take {ratio:.1f} times as long (budget {BUDGET_RATIO:g})"
        )
        over |= ratio > BUDGET_RATIO
    return int(over)


if __name__ == "__main__":
    sys.exit(main())
