"""Look-ups in a grid of square cells: the edges near a triangle, and the triangle under a point."""

import math

from numba import uint64

from calc.propagation.kernel.compiling import compiled, exported, inlined
from calc.propagation.kernel.records import ZONE, Index, Mesh, Record, Records, Workspace, World

Corners = tuple[float, float, float, float, float, float]


@inlined
def _widen(
    low: float, high: float, ax: float, ay: float, bx: float, by: float, y0: float, y1: float
) -> tuple[float, float]:
    """The x range from `low` to `high`, widened by the part of a segment between y0 and y1."""
    if ay > by:
        ax, ay, bx, by = bx, by, ax, ay
    if by < y0 or ay > y1:
        return low, high
    first = ax + (bx - ax) * (y0 - ay) / (by - ay) if ay < y0 else ax
    last = ax + (bx - ax) * (y1 - ay) / (by - ay) if by > y1 else bx
    return min(low, min(first, last)), max(high, max(first, last))


@inlined
def _cell_range(low: float, high: float, origin: float, size: float, count: int) -> tuple[int, int]:
    first = min(max((low - origin) / size, 0.0), float(count))
    last = min(max((high - origin) / size + 1.0, 0.0), float(count))
    return int(first), int(last)


@inlined
def _rows(cells: Record, corners: Corners, pad: float) -> tuple[int, int]:
    _, ay, _, by, _, cy = corners
    return _cell_range(
        min(ay, min(by, cy)) - pad, max(ay, max(by, cy)) + pad, cells.y, cells.side, cells.rows
    )


@inlined
def _cells_in_row(cells: Record, corners: Corners, pad: float, row: int) -> tuple[int, int]:
    ax, ay, bx, by, cx, cy = corners
    y0 = cells.y + row * cells.side - pad
    y1 = y0 + cells.side + 2 * pad
    low, high = _widen(math.inf, -math.inf, ax, ay, bx, by, y0, y1)
    if bx != cx or by != cy:
        low, high = _widen(low, high, bx, by, cx, cy, y0, y1)
        low, high = _widen(low, high, cx, cy, ax, ay, y0, y1)
    first, last = _cell_range(low - pad, high + pad, cells.x, cells.side, cells.columns)
    return row * cells.columns + first, row * cells.columns + max(first, last)


@exported
def file_triangles(grid: Records, corners: Records, cursors: Records, items: Records) -> None:
    """Advance the cursor of each cell that a triangle touches, and write its number there if `items` has room."""
    for number in range(len(corners)):
        each = corners[number]
        triangle = (each[0], each[1], each[2], each[3], each[4], each[5])
        first_row, last_row = _rows(grid[0], triangle, 1e-3)
        for row in range(first_row, last_row):
            first, last = _cells_in_row(grid[0], triangle, 1e-3, row)
            for cell in range(first, last):
                if len(items):
                    items[cursors[cell]] = number
                cursors[cell] += 1


@compiled
def gather(world: World, work: Workspace, corners: Corners, pad: float, ignores: int, zones: bool) -> int:
    """Put every edge that counts and may lie within `pad` of a triangle in `work.candidates`; return how many."""
    cells, starts, items = world.lookup.cells[0], world.lookup.starts, world.lookup.items
    batch = work.batch[0]
    batch.stamp += 1
    stamp, count = batch.stamp, 0
    # An edge wholly to one side of the triangle, as seen along its first side, is passed over at little cost.
    ax, ay, bx, by, cx, cy = corners
    length = max(math.sqrt((bx - ax) ** 2 + (by - ay) ** 2), 1e-12)
    dx, dy = (bx - ax) / length, (by - ay) / length
    own, third = (ay - cells.y) * dx - (ax - cells.x) * dy, (cy - ay) * dx - (cx - ax) * dy
    slack = pad + 2e-7 * cells.side * (cells.rows + cells.columns)
    left, right = own + max(third, 0.0) + slack, own + min(third, 0.0) - slack
    first_row, last_row = _rows(cells, corners, pad)
    for row in range(first_row, last_row):
        first, last = _cells_in_row(cells, corners, pad, row)
        for item in range(uint64(starts[first]), uint64(starts[last])):
            start = world.filed[item, 1] * dx - world.filed[item, 0] * dy
            end = world.filed[item, 3] * dx - world.filed[item, 2] * dy
            if (min(start, end) > left) | (max(start, end) < right):
                continue
            number = items[item]
            if work.stamps[number] == stamp:
                continue
            work.stamps[number] = stamp
            edge = world.edges[number]
            if not work.active[edge.owner] or (edge.kind == ZONE and not zones):
                continue
            if ignores >= 0 and (edge.owner == ignores or world.obstacles[edge.owner].carrier == ignores):
                continue
            work.candidates[count].edge = number
            count += 1
    return count


@inlined
def _cell_at(lookup: Index, x: float, y: float) -> int:
    cells = lookup.cells[0]
    column, row = (x - cells.x) / cells.side, (y - cells.y) / cells.side
    if column < 0 or row < 0 or column >= cells.columns or row >= cells.rows:
        return -1
    return int(int(row) * cells.columns + int(column))


@compiled
def value_at(mesh: Mesh, x: float, y: float) -> float:
    cell = _cell_at(mesh.lookup, x, y)
    if cell >= 0:
        for item in range(mesh.lookup.starts[cell], mesh.lookup.starts[cell + 1]):
            triangle = mesh.triangles[mesh.lookup.items[item]]
            u = triangle.u_x * (x - triangle.x) + triangle.u_y * (y - triangle.y)
            v = triangle.v_x * (x - triangle.x) + triangle.v_y * (y - triangle.y)
            if u >= -1e-9 and v >= -1e-9 and u + v <= 1 + 1e-9:
                return float(triangle.z + u * triangle.z_u + v * triangle.z_v)
    value, nearest = mesh.fallback[0], math.inf
    for number in range(len(mesh.rim)):
        edge = mesh.rim[number]
        along = min(max((x - edge.x) * edge.ex + (y - edge.y) * edge.ey, 0.0), edge.length)
        squared = (edge.x + along * edge.ex - x) ** 2 + (edge.y + along * edge.ey - y) ** 2
        if squared < nearest:
            value, nearest = edge.z + along * edge.slope, squared
    return float(value)


@exported
def values_at(mesh: Mesh, points: Records, out: Records) -> None:
    for number in range(len(points)):
        out[number] = value_at(mesh, points[number, 0], points[number, 1])
