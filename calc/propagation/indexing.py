"""Packs segments and triangles into the kernel's records, with a grid of cells to find them by."""

import math

import numpy as np

from calc.decibels import Array
from calc.propagation.kernel.records import BARRIER, CELLS, EDGE, TRIANGLE, ZONE, Index, Mesh, Records

TOP_ROUNDING_M = 2e-3
"""Added to a top, so that single precision never lowers it."""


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


def index_of(corners: Array, fineness: float = 1) -> Index:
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
    starts = np.column_stack([edges["x"], edges["y"]])
    ends = starts + edges["length"][:, None] * np.column_stack([edges["ex"], edges["ey"]])
    tops = edges["z"] + np.maximum(edges["slope"] * edges["length"], 0) + TOP_ROUNDING_M
    tops[np.isin(edges["kind"], (BARRIER, ZONE)) | (edges["depth"] > 0)] = np.inf
    order = np.argsort(-tops, kind="stable").astype(np.int32)
    lookup = index_of(np.stack([starts, ends, ends], axis=1)[order])
    lookup = lookup._replace(items=order[lookup.items])
    corner = np.array([lookup.cells[0]["x"], lookup.cells[0]["y"]])
    filed = np.column_stack([starts - corner, ends - corner, tops]).astype(np.float32)[lookup.items]
    skyline, filled = np.full(len(lookup.starts) - 1, -np.inf, np.float32), np.diff(lookup.starts) > 0
    skyline[filled] = filed[lookup.starts[:-1][filled], 4]
    return lookup, filed, skyline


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
