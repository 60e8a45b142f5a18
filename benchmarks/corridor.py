"""A 10 km corridor of 20,000 houses on a 5 m grid, beside a 1 km and a 5 km one.

.venv/bin/python -m benchmarks.corridor
"""

import resource
import time

import numpy as np

import calc
from benchmarks.scenes import corridor


def seconds(length_m: int) -> float:
    document, start = corridor(length_m), time.perf_counter()
    results = calc.predict(calc.load_project(document), threads=2)
    elapsed = time.perf_counter() - start
    print(
        f"{length_m // 1000} km: {len(document['sites'][0]['buildings']):,} buildings, "
        f"{np.isfinite(results.grids[0].levels).sum():,} points in {elapsed:.1f} s on two threads; "
        f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )
    return elapsed


if __name__ == "__main__":
    calc.warm_up()
    short, half, whole = map(seconds, (1000, 5000, 10_000))
    print(
        f"10 km takes {whole / short:.1f} times as long as 1 km, and {whole / half:.1f} times as long as 5 km"
    )
