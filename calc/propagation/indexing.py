"""Packs segments and triangles into the kernel's records, with a grid of cells to find them by."""

import math

import numpy as np

from calc.decibels import Array
from calc.propagation.kernel.records import (
    BARRIER,
    CELLS,
    EDGE,
    FILED_ROWS,
    TOP,
    TRIANGLE,
    WIDTH,
    ZONE,
    Index,
    Mesh,
    Records,
)

TOP_ROUNDING_M = 2e-3
"""Added to a top, so that single precision never lowers it."""
WHOLE_IN_SINGLE = 2**24
"""Single precision holds whole numbers up to this, and the search for edges numbers cells and edges in it."""


def edge_records(starts: Array, ends: Array, kind: int | Records, owner: int | Records) -> Records:
    """Edges between (n, 3) points. Those with no length in plan get length 0; callers drop them."""
    edges = np.zeros(len(starts), EDGE)
    step = ends - starts
    length = np.hypot(step[:, 0], step[:, 1])
    safe = np.where(length > 1e-6, length, np.inf)
    edges["x"], edges["y"], edges["z"] = starts.T
    edges["ex"], edges["ey"], edges["slope"] = (step / safe[:, None]).T
    edges["length"] = np.where(length > 1e-6, length, 0)
    edges["upright"] = 1 / np.hypot(1, edges["slope"])
    edges["kind"], edges["owner"] = kind, owner
    return edges


def index_of(corners: Array, fineness: float = 1, most_cells: float = math.inf) -> Index:
    """Cells for triangles given as (n, 3, 2), a few to a cell; `fineness` divides the cells' side."""
    cells = np.zeros(1, CELLS)
    cells["side"] = 1
    if not len(corners):
        return Index(cells, np.zeros(1, np.int64), np.zeros(0, np.int32))
    from calc.propagation.kernel.cells import file_triangles

    low, high = corners.min(axis=(0, 1)) - 0.01, corners.max(axis=(0, 1)) + 0.01
    extent = high - low
    typical = float(np.median(np.ptp(corners, axis=1).max(axis=1)))
    even = math.sqrt(extent.prod() / len(corners))
    # Where the objects fill only part of their bounding box, as along a slanting corridor, go by their size.
    size = max(min(2 * even, 2 * typical), even / 4, extent.max() / len(corners) / 4)
    size /= fineness
    while (extent // size + 1).prod() > most_cells:
        size *= 1.1
    columns, rows = (extent // size + 1).astype(int)
    cells[0] = (*low, size, columns, rows)
    flat = np.ascontiguousarray(corners.reshape(-1, 6))
    counts = np.zeros(columns * rows, np.int64)
    file_triangles(cells, flat, counts, np.zeros(0, np.int32))
    starts = np.concatenate([[0], np.cumsum(counts)])
    items = np.zeros(starts[-1], np.int32)
    file_triangles(cells, flat, starts[:-1].copy(), items)
    return Index(cells, starts, items)


def edge_index(edges: Records) -> tuple[Index, Records, Records]:
    """The cells, `World.filed` and `World.skyline`."""
    if len(edges) >= WHOLE_IN_SINGLE:
        raise OverflowError(f"The site has {len(edges):,} edges; the most is {WHOLE_IN_SINGLE - 1:,}.")
    starts = np.column_stack([edges["x"], edges["y"]])
    runs = edges["length"][:, None] * np.column_stack([edges["ex"], edges["ey"]])
    tops = edges["z"] + np.maximum(edges["slope"] * edges["length"], 0) + TOP_ROUNDING_M
    tops[np.isin(edges["kind"], (BARRIER, ZONE)) | (edges["depth"] > 0)] = np.inf
    numbers = np.where(edges["slope"] == 0, 1, -1) * np.arange(1, len(edges) + 1)
    # Filed from the highest down, so that a cell's first item gives its skyline.
    order = np.argsort(-tops, kind="stable").astype(np.int32)
    corners = np.stack([starts, starts + runs, starts + runs], axis=1)
    lookup = index_of(corners[order], most_cells=WHOLE_IN_SINGLE / 3)
    lookup, cells = lookup._replace(items=order[lookup.items]), lookup.cells[0]
    columns = np.column_stack([starts - (cells["x"], cells["y"]), runs, tops, numbers]).astype(np.float32)
    filed = np.zeros((FILED_ROWS, len(lookup.items) + WIDTH), np.float32)
    filed[:, :-WIDTH] = columns[lookup.items].T
    highest = np.where(np.diff(lookup.starts) > 0, filed[TOP, lookup.starts[:-1]], np.float32(-np.inf))
    highest = highest.reshape(cells["rows"], cells["columns"])
    skyline = np.stack([highest] * 3)
    skyline[1, :-1] = np.maximum(highest[:-1], highest[1:])
    skyline[2, :, :-1] = np.maximum(highest[:, :-1], highest[:, 1:])
    return lookup, filed, skyline.reshape(3, highest.size)


def most_on_a_path(lookup: Index) -> int:
    """No path's cells hold more items than this: it takes at most two cells from each column, or from each row."""
    counts = np.diff(lookup.starts).reshape(lookup.cells[0]["rows"], lookup.cells[0]["columns"])
    return 2 * int(max(counts.max(axis=axis, initial=0).sum() for axis in (0, 1)))


def mesh_of(corners: Array, fallback: float, rim: Records | None = None) -> Mesh:
    """A mesh of (n, 3, 3) triangles whose third coordinate is the value."""
    u, v = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    area = u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]
    proper = np.abs(area) > 1e-9
    corners, u, v, area = corners[proper], u[proper], v[proper], area[proper]
    triangles = np.zeros(len(corners), TRIANGLE)
    triangles["x"], triangles["y"], triangles["z"] = corners[:, 0].T
    triangles["u_x"], triangles["u_y"] = v[:, 1] / area, -v[:, 0] / area
    triangles["v_x"], triangles["v_y"] = -u[:, 1] / area, u[:, 0] / area
    triangles["z_u"], triangles["z_v"] = u[:, 2], v[:, 2]
    rim = np.zeros(0, EDGE) if rim is None else rim
    return Mesh(triangles, index_of(corners[:, :, :2], fineness=4), rim, np.array([float(fallback)]))


def sample(mesh: Mesh, points: Array) -> Array:
    """The mesh's value under each of (n, 2) or (n, 3) points."""
    if not len(mesh.triangles) and not len(mesh.rim):
        return np.full(len(points), mesh.fallback[0])
    from calc.propagation.kernel.cells import values_at

    values = np.empty(len(points))
    values_at(mesh, np.array(points[:, :2], dtype=float, order="C"), np.zeros(1, np.int64), values)
    return values
