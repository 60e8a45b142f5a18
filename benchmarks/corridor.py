"""A 10 km corridor of 20,000 houses on a 5 m grid, beside a 1 km and a 5 km one.

    .venv/bin/python -m benchmarks.corridor

Each is timed as the calculation alone, in a warm process, and as the whole `./run predict` command. A short corridor
is repeated until it has covered 10 km, half before the long one and half after, so that a slow spell hits all alike.
"""

import json
import os
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

import calc
from benchmarks.scenes import corridor

RUN = Path(__file__).resolve().parents[1] / "run"
ORDER_KM = [1] * 5 + [5, 10, 5] + [1] * 5


def calculation(file: Path) -> tuple[float, str]:
    start = time.perf_counter()
    results = calc.predict(calc.read_project(file), threads=2)
    return time.perf_counter() - start, f"{np.isfinite(results.grids[0].levels).sum():,} points"


def command(file: Path) -> tuple[float, str]:
    start = time.perf_counter()
    process = subprocess.Popen([RUN, "predict", "--threads", "2", file], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, f"peak memory {usage.ru_maxrss / 1024:.0f} MB"


def main(folder: Path) -> None:
    for km in set(ORDER_KM):
        (folder / f"{km}.json").write_text(json.dumps(corridor(1000 * km)), "utf-8")
    for measure in (command, calculation):  # in this order, since a child's peak memory includes its parent's
        times, remarks = defaultdict(list), {}
        if measure is calculation:
            calc.warm_up()
        for km in ORDER_KM:
            seconds, remarks[km] = measure(folder / f"{km}.json")
            times[km].append(seconds)
        mean = {km: statistics.mean(each) for km, each in times.items()}
        print(f"The {measure.__name__}, on two threads:")
        for km, seconds in mean.items():
            print(f"  {km} km: {seconds:.1f} s, {remarks[km]}")
        print(f"  10 km takes {mean[10] / mean[1]:.1f} times 1 km, and {mean[10] / mean[5]:.1f} times 5 km")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
