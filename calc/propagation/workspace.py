"""A thread's scratch memory, sized so that the kernel cannot outgrow it. The system provides only what is touched."""

import math

import numpy as np

from calc.propagation.kernel import records
from calc.propagation.kernel.records import LANES, WIDTH, Records, Search, Workspace
from calc.propagation.scene import Scene

MOST_NODES = 16_384
"""A line that would need more samples than this is swept instead."""
PART_FILLED_SLABS = len(records.FIRST_ROUNDS_M) + len(records.SECOND_ROUNDS_M)
"""Each round of the search for edges may leave a lane one."""


def _on_cache_lines(shape: tuple[int, ...], kind: np.dtype[np.generic]) -> Records:
    size = math.prod(shape) * kind.itemsize
    raw = np.empty(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(kind).reshape(shape)


def _search_for(scene: Scene) -> Search:
    cells, single = scene.world.lookup.cells[0], np.dtype(np.float32)
    steps = int(max(cells["rows"], cells["columns"]))
    strides = LANES * (steps // WIDTH + 1)
    slabs = LANES * (scene.most_edges_on_a_path // WIDTH + PART_FILLED_SLABS)
    return Search(
        rays=np.zeros(LANES, records.RAY),
        strides=_on_cache_lines((strides, records.STRIDE_ROWS, WIDTH), single),
        pairs=np.empty(strides, np.int64),
        slabs=_on_cache_lines((slabs, records.SLAB_ROWS, WIDTH), single),
        filled=np.empty(slabs, records.MARKS),
        due_cells=np.empty(strides + 1, records.MARKS),
        due_edges=np.empty(slabs + 2 * LANES * steps + 1, records.MARKS),
    )


def workspace_for(scene: Scene, active: Records, samples: int = 0) -> Workspace:
    edges, batch = len(scene.world.edges), _on_cache_lines((1,), records.BATCH)
    batch.view(np.uint8)[:] = 0
    return Workspace(
        batch=batch,
        active=active,
        stamps=np.zeros(edges, np.int64),
        candidates=np.empty(edges + 1, records.CANDIDATE),
        chosen=np.empty(edges + 1, records.CANDIDATE),
        breaks=np.empty(8 * edges + 8),
        buckets=np.empty(4 * edges + 8, np.int32),
        intervals=np.empty(6 * edges + 4096, records.INTERVAL),
        nodes=np.empty(MOST_NODES, records.NODE),
        search=_search_for(scene),
        samples=np.zeros(samples, records.SAMPLE),
    )
