"""Runs the kernel on threads."""

import importlib
import itertools
import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from calc.decibels import Array
from calc.propagation.kernel import records
from calc.propagation.kernel.records import Records, Sound
from calc.propagation.packing import pack
from calc.propagation.radiators import Radiator
from calc.propagation.scene import Scene, Spots
from calc.propagation.workspace import workspace_for

if TYPE_CHECKING:
    from calc.schema.site import Site

Progress = Callable[[float], object]
Pending = Callable[[Progress | None], Records]
"""Work under way. Calling it waits for the result, and reports progress meanwhile."""
TASK_SECONDS = 0.05
"""About how long a thread's task takes; progress is reported and cancelling noticed between tasks."""


def default_threads() -> int:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    wanted = os.environ.get("EIA_THREADS", "")
    return max(int(wanted), 1) if wanted.isdecimal() else available


def packed(radiators: Sequence[Radiator], scene: Scene) -> Sound:
    return pack(radiators, scene.owners, scene.has_soft_ground)


def seconds_per_spot(radiators: Sequence[Radiator], site: "Site", spacing: float = math.inf) -> float:
    """Roughly the CPU time of one spot, fitted to the benchmarks. For estimates and for sizing tasks.

    Spots that lie `spacing` apart share their search for edges from a point source, the more so the closer they are.
    """
    terrain = sum(len(grid.elevations) * len(grid.elevations[0]) for grid in site.elevation_grids)
    edges = 4 * len(site.buildings) + terrain + sum(len(barrier.top) for barrier in site.barriers)
    crossed = min(math.sqrt(edges) / 3, 100)
    from_point = 40e-9 + 10e-9 * crossed * min(max(spacing, 1), 20)
    from_line = 80e-9 + 12e-9 * min(crossed, 15)
    return sum(
        (100 + 3 * min(len(each.vertices), 200) + min(edges, 1000)) * from_line
        if each.is_line
        else len(each.vertices) * from_point
        for each in radiators
    )


def _kernel() -> ModuleType:
    """Imported on first use, so that reading a project does not wait for numba."""
    return importlib.import_module("calc.propagation.kernel.entry")


def _blocks(points: Array) -> tuple[Records, Records]:
    """An order in which neighbours follow each other, and where each block of at most LANES of them starts."""
    extent = np.array([np.ptp(points[:, 0]), np.ptp(points[:, 1])])
    share = records.LANES / len(points)
    size = max(math.sqrt(extent.prod() * share), extent.max() * share, 1e-3)
    strips = ((points[:, 1] - points[:, 1].min()) // size).astype(np.int64)
    order = np.lexsort((points[:, 0], strips))
    x, strips = points[order, 0], strips[order]
    runs = np.concatenate(
        [[0], np.nonzero((np.diff(strips) != 0) | (np.diff(x) > size))[0] + 1, [len(points)]]
    )
    starts = [np.arange(start, end, records.LANES) for start, end in itertools.pairwise(runs)]
    return order, np.concatenate([*starts, [len(points)]]).astype(np.int64)


class Pool:
    """The kernel's threads. Leaving the `with` block drops the work that has not begun."""

    def __init__(self, threads: int | None = None) -> None:
        self.threads = threads or default_threads()
        self._executor = ThreadPoolExecutor(self.threads)

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_: object) -> None:
        self._executor.shutdown(cancel_futures=True)

    def start(self, radiators: Sequence[Radiator], spots: Spots) -> Pending:
        """Set the threads to work on `transfer_factors`."""
        out = np.zeros((len(radiators), len(spots)), np.float32)
        tasks = self._submit(radiators, spots, out) if out.size else []

        def result(progress: Progress | None) -> Records:
            done = 0
            for task in tasks:
                done += task.result()
                if progress:
                    progress(done / len(spots))
            return out

        return result

    def _submit(self, radiators: Sequence[Radiator], spots: Spots, out: Records) -> list[Future[int]]:
        sound, tasks = packed(radiators, spots.scene), []
        spacing = math.sqrt(np.ptp(spots.xyz[:, 0]) * np.ptp(spots.xyz[:, 1]) / len(spots))
        per_task = TASK_SECONDS / seconds_per_spot(radiators, spots.scene.site, spacing)
        for indices, active in spots.by_shielding():
            order, starts = _blocks(spots.xyz[indices])
            size = int(max(min(per_task, len(indices) / self.threads / 8) / records.LANES, 1))
            run = _Run(spots.scene, sound, active, spots.packed[indices[order]], indices[order], out)
            tasks += [
                self._executor.submit(run, starts[first : first + size + 1])
                for first in range(0, len(starts) - 1, size)
            ]
        return tasks


def transfer_factors(
    radiators: Sequence[Radiator], spots: Spots, progress: Progress | None = None, threads: int | None = None
) -> Records:
    """The factor from each radiator (rows) to each spot (columns); NaN where a spot is on the radiator."""
    with Pool(threads) as pool:
        return pool.start(radiators, spots)(progress)


class _Run:
    """Fills the `columns` of `out` that belong to some blocks of spots. Each thread has a workspace of its own."""

    def __init__(
        self, scene: Scene, sound: Sound, active: Records, spots: Records, columns: Records, out: Records
    ) -> None:
        self.scene, self.sound, self.active = scene, sound, active
        self.spots, self.columns, self.out = spots, columns, out
        self.local = threading.local()

    def __call__(self, blocks: Records) -> int:
        if not hasattr(self.local, "work"):
            self.local.work = workspace_for(self.scene, self.active)
        _kernel().transfer(
            self.scene.world, self.sound, self.local.work, self.spots, blocks, self.columns, self.out
        )
        return int(blocks[-1] - blocks[0])


def paths_between(radiator: Radiator, origins: Array, spots: Spots) -> Records:
    """The path from each origin to its spot, under the radiator's law."""
    samples = np.zeros(len(spots), records.SAMPLE)
    samples["x"], samples["y"], samples["z"] = origins.T
    sound, paths = packed([radiator], spots.scene), np.zeros(len(spots), records.PATH)
    for indices, active in spots.by_shielding():
        found = np.zeros(len(indices), records.PATH)
        work = workspace_for(spots.scene, active)
        _kernel().describe(spots.scene.world, sound, work, 0, samples[indices], spots.packed[indices], found)
        paths[indices] = found
    return paths


def paths_of(radiator: Radiator, spot: Spots) -> tuple[Records, Records]:
    """The samples that make up a radiator's transfer factor to one spot, and the path from each."""
    scene, sound = spot.scene, packed([radiator], spot.scene)
    _, active = next(spot.by_shielding())
    samples = np.zeros(len(radiator.vertices), records.SAMPLE)
    if radiator.is_line:
        room = 4096
        while True:
            work = workspace_for(scene, active, room)
            _kernel().transfer(
                scene.world,
                sound,
                work,
                spot.packed,
                np.arange(2),
                np.arange(1),
                np.zeros((1, 1), np.float32),
            )
            if (room := int(work.batch["kept"][0])) <= len(work.samples):
                break
        samples = work.samples[:room]
    else:
        (samples["x"], samples["y"], samples["z"]), samples["weight"] = radiator.vertices.T, radiator.weights
    paths = np.zeros(len(samples), records.PATH)
    _kernel().describe(
        scene.world, sound, workspace_for(scene, active), 0, samples, spot.packed.repeat(len(samples)), paths
    )
    return samples, paths
