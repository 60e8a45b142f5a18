"""CPU time of the six-site bypass with its section maps.

.venv/bin/python -m benchmarks.bypass
"""

import sys
import time
from pathlib import Path

import calc

BUDGET_S = 10.0
EXAMPLE = Path(__file__).parents[1] / "examples" / "bypass.json"


def main() -> int:
    calc.warm_up()
    started = time.process_time()
    results = calc.predict(calc.read_project(EXAMPLE))
    seconds = time.process_time() - started
    points = sum(
        len(grid.x) * len(grid.y)
        for grid in results.section_grids
        if grid.period == "day" and grid.metric == "LAeq"
    )
    print(f"{len(results.sites)} sites, {len(results.results)} levels, {points:,} section points")
    print(f"{seconds:.1f} s of CPU, against a budget of {BUDGET_S:g} s")
    return int(seconds > BUDGET_S)


if __name__ == "__main__":
    sys.exit(main())
