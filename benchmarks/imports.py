"""How reading scales: CPU time and peak memory for a file, and for one with ten times its rows.

.venv/bin/python -m benchmarks.imports
"""

import json
import multiprocessing
import random
import resource
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path

from calc.readers.files import local_files
from calc.readers.kinds import read

WEEK_OF_100_MS = 7 * 86_400 * 10
ROUNDS = 3
MOST_TIMES = 12
MOST_MEGABYTES = 1000


def log_lines(rows: int) -> Iterator[str]:
    noise = random.Random(1)
    yield "CSV\nAddress,Start Time,Lp,Over,Under,\n"
    for second in range(rows // 10):
        stamp = f"{datetime(2024, 11, 19) + timedelta(seconds=second):%Y/%m/%d %H:%M:%S}"
        for tenth in range(10):
            yield f"{10 * second + tenth + 1},{stamp}.{tenth},{noise.gauss(60, 6):5.1f},----,-----,\n"


def receiver_lines(rows: int) -> Iterator[str]:
    yield "名称,x,y,z,地域の類型\n"
    yield from (f"住宅{row},{row % 1000 * 1.5},{row // 1000 * 1.5},1.2,B\n" for row in range(rows))


def building_lines(rows: int) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for row in range(rows):
        x, y = 139.6 + row % 300 * 2e-4, 35.6 + row // 300 * 2e-4
        geometry = {
            "type": "Polygon",
            "coordinates": [[[x, y], [x + 1e-4, y], [x + 1e-4, y + 1e-4], [x, y + 1e-4], [x, y]]],
        }
        yield "," * bool(row) + json.dumps(
            {"type": "Feature", "properties": {"height": 7}, "geometry": geometry}
        )
    yield "]}"


def measure(kind: str, small: Path, path: Path) -> tuple[float, float]:
    """In a process of its own, warmed on a small file so that imports do not flatter the ratio."""
    read(kind, local_files([small])).settled()
    start = time.process_time()
    read(kind, local_files([path])).settled()
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def compare(kind: str, lines: Callable[[int], Iterator[str]], rows: int) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        paths = {count: Path(folder, f"{count}.txt") for count in (100, rows // 10, rows)}
        for count, path in paths.items():
            with path.open("w", encoding="utf-8") as file:
                file.writelines(lines(count))
        tries: dict[int, list[tuple[float, float]]] = {rows // 10: [], rows: []}
        for count in [*tries] * ROUNDS:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                tries[count].append(pool.submit(measure, kind, paths[100], paths[count]).result())
    figures = [min(each) for each in tries.values()]
    for count, (seconds, megabytes) in zip(tries, figures, strict=True):
        print(f"{kind:10} {count:>10,} rows {seconds:7.2f} s of CPU {megabytes:6.0f} MB")
    ratio = figures[1][0] / figures[0][0]
    print(f"{kind:10} ten times the rows take {ratio:.1f} times as long")
    return ratio <= MOST_TIMES and figures[1][1] < MOST_MEGABYTES


def main() -> None:
    met = [
        compare("levels", log_lines, WEEK_OF_100_MS),
        compare("receivers", receiver_lines, 50_000),
        compare("buildings", building_lines, 50_000),
    ]
    raise SystemExit(0 if all(met) else f"Over {MOST_TIMES} times as long, or {MOST_MEGABYTES} MB")


if __name__ == "__main__":
    main()
