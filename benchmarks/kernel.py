"""The engine's speed as ratios within one run: against a baseline, on two threads, and with the paths reused.

    .venv/bin/python -m benchmarks.kernel

The baseline only asks GEOS which buildings each path crosses; it computes no level.
"""

import copy
import itertools
import resource
import tempfile
import time
from collections.abc import Callable

import numpy as np
import shapely

import calc
from benchmarks import scenes
from benchmarks.scenes import Document
from calc.engine.context import Context
from calc.propagation.running import paths_of

ROUNDS = 5
Work = Callable[[], object]


def timed(*works: Work, rounds: int = ROUNDS) -> list[tuple[float, float]]:
    """Each work's least CPU time and least wall time, in seconds. They take turns, so a slow spell hits all alike."""
    tries = np.empty((rounds, len(works), 2))
    for round, (number, work) in itertools.product(range(rounds), enumerate(works)):
        cpu, wall = time.process_time(), time.perf_counter()
        work()
        tries[round, number] = time.process_time() - cpu, time.perf_counter() - wall
    return [(cpu, wall) for cpu, wall in tries.min(axis=0).tolist()]


def baseline(context: Context, sources: np.ndarray) -> tuple[int, Work]:
    """The number of paths from the sources to a coarse grid, and the work of finding their buildings."""
    left, bottom, right, top = context.site.grids[0].bounds
    tree = shapely.STRtree(context.scene.footprints)
    points = np.array([(x, y) for y in np.arange(bottom, top, 10) for x in np.arange(left + 5, right, 10)])
    points = np.delete(points, tree.query(shapely.points(points), predicate="intersects")[0], axis=0)
    paths = np.stack(np.broadcast_arrays(sources[None], points[:, None]), 2).reshape(-1, 2, 2)
    return len(paths), lambda: tree.query(shapely.linestrings(paths), predicate="intersects")


def grid_points(results: calc.Results) -> int:
    return int(np.isfinite(results.grids[0].levels).sum())


def street() -> None:
    document = scenes.street()
    project = calc.load_project(document)
    sources = np.array([source["position"][:2] for source in document["sites"][0]["sources"]], float)
    paths = len(sources) * grid_points(calc.predict(project))
    queries, query = baseline(Context(project, project.sites[0]), sources)
    (querying, _), (cpu, one), (_, two) = timed(
        query, lambda: calc.predict(project, threads=1), lambda: calc.predict(project, threads=2)
    )
    rate = queries / querying
    print(
        f"street: {paths:,} paths in {cpu:.2f} CPU s, {paths / cpu / rate:.0f} times the baseline's {rate:,.0f} a second"
    )
    print(f"  two threads: {one / two:.2f} times one")
    print(f"  peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    louder = copy.deepcopy(document)
    louder["sites"][0]["sources"][0]["level"] += 3
    reuse(document, louder)


def reuse(document: Document, changed: Document) -> None:
    before, after = calc.load_project(document), calc.load_project(changed)
    with tempfile.TemporaryDirectory() as cache:
        (first, _), (second, _) = timed(
            lambda: calc.predict(before, cache=cache), lambda: calc.predict(after, cache=cache), rounds=1
        )
    print(
        f"  with the paths reused: {second:.2f} CPU s, {first / second:.0f} times faster than the first run"
    )


def real_shapes(terrain: bool) -> None:
    """A road's paths are the samples that its integration takes, averaged over 200 points."""
    document = scenes.setagaya(terrain)
    project = calc.load_project(document)
    context, results = Context(project, project.sites[0]), calc.predict(project)
    grid, radiators = results.grids[0], context.field.radiators(context.quantities)
    rows, columns = np.nonzero(np.isfinite(grid.levels))
    picked = np.random.default_rng(1).choice(len(rows), 200, replace=False)
    points = np.array([(grid.x[columns[each]], grid.y[rows[each]], 1.2) for each in picked])
    points[:, 2] += context.scene.ground(points)
    samples = sum(
        len(paths_of(each, context.scene.spots(point))[0]) for each in radiators for point in points
    )
    paths = samples / len(points) * len(rows)
    queries, query = baseline(context, radiators[0].vertices[:, :2])
    (querying, _), (cpu, _) = timed(query, lambda: calc.predict(project, threads=1))
    rate = queries / querying
    print(
        f"Setagaya{' with terrain and ground zones' * terrain}: {len(rows):,} points, {paths:,.0f} paths in "
        f"{cpu:.1f} CPU s, {paths / cpu / rate:.0f} times the baseline's {rate:,.0f} a second"
    )
    busier = copy.deepcopy(document)
    busier["traffic_counts"][0]["hourly"]["small"][8] += 500
    reuse(document, busier)


if __name__ == "__main__":
    calc.warm_up()
    street()
    if scenes.SETAGAYA.exists():
        real_shapes(terrain=False)
        real_shapes(terrain=True)
    else:
        print(f"Skipped the real footprints: {scenes.SETAGAYA.name} is not beside the checkout.")
