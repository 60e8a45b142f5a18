"""Look-ups in a grid of square cells: the edges near a triangle, and the triangle under a point."""

import math

from calc.propagation.kernel.compiling import compiled, exported, inlined, unsigned
from calc.propagation.kernel.records import (
    RUN_X,
    RUN_Y,
    ZONE,
    Index,
    Mesh,
    Record,
    Records,
    Workspace,
    World,
    X,
    Y,
)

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
    pad = 1e-3 + 2 * filing_error(grid[0])
    for number in range(len(corners)):
        each = corners[number]
        triangle = (each[0], each[1], each[2], each[3], each[4], each[5])
        first_row, last_row = _rows(grid[0], triangle, pad)
        for row in range(first_row, last_row):
            first, last = _cells_in_row(grid[0], triangle, pad, row)
            for cell in range(first, last):
                if len(items):
                    items[cursors[cell]] = number
                cursors[cell] += 1


@inlined
def counts(world: World, work: Workspace, edge: Record, ignores: int, zones: bool) -> bool:
    if not work.active[edge.owner] or (edge.kind == ZONE and not zones):
        return False
    return bool(ignores < 0 or (edge.owner != ignores and world.obstacles[edge.owner].carrier != ignores))


@inlined
def filing_error(cells: Record) -> float:
    """How far single precision may have moved a place among the cells."""
    return float(2e-7 * cells.side * (cells.rows + cells.columns))


@compiled
def gather(world: World, work: Workspace, corners: Corners, pad: float, ignores: int, zones: bool) -> int:
    """Put every edge that counts and may lie within `pad` of a triangle in `work.candidates`; return how many."""
    cells, starts, items = world.lookup.cells[0], world.lookup.starts, world.lookup.items
    batch = work.batch[0]
    batch.stamp += 1
    stamp, found = batch.stamp, 0
    # An edge wholly outside one of the two sides that meet at the first corner is passed over at little cost.
    ax, ay, bx, by, cx, cy = corners
    if (bx - ax) * (cy - ay) < (by - ay) * (cx - ax):
        bx, by, cx, cy = cx, cy, bx, by
    bx, by, cx, cy, ax, ay = bx - ax, by - ay, cx - ax, cy - ay, ax - cells.x, ay - cells.y
    slack, filed = pad + 2 * filing_error(cells), world.filed
    right = ay * bx - ax * by - slack * math.sqrt(bx * bx + by * by)
    left = ay * cx - ax * cy + slack * math.sqrt(cx * cx + cy * cy)
    first_row, last_row = _rows(cells, corners, pad)
    for row in range(first_row, last_row):
        first, last = _cells_in_row(cells, corners, pad, row)
        for item in range(unsigned(starts[unsigned(first)]), unsigned(starts[unsigned(last)])):
            x0, y0, number = filed[X, item], filed[Y, item], items[item]
            x1, y1 = x0 + filed[RUN_X, item], y0 + filed[RUN_Y, item]
            within = (max(y0 * bx - x0 * by, y1 * bx - x1 * by) >= right) & (
                min(y0 * cx - x0 * cy, y1 * cx - x1 * cy) <= left
            )
            work.candidates[unsigned(found)].edge = number
            found += within & (work.stamps[unsigned(number)] != stamp)
            work.stamps[unsigned(number)] = stamp
    count = 0
    for index in range(unsigned(found)):
        number = work.candidates[index].edge
        work.candidates[unsigned(count)].edge = number
        count += counts(world, work, world.edges[unsigned(number)], ignores, zones)
    return count


@inlined
def _cell_at(lookup: Index, x: float, y: float) -> int:
    cells = lookup.cells[0]
    column, row = (x - cells.x) / cells.side, (y - cells.y) / cells.side
    if column < 0 or row < 0 or column >= cells.columns or row >= cells.rows:
        return -1
    return int(int(row) * cells.columns + int(column))


@inlined
def _on_triangle(triangle: Record, x: float, y: float) -> tuple[float, float]:
    """How far inside a point is, in barycentric measure, and the value there."""
    u = triangle.u_x * (x - triangle.x) + triangle.u_y * (y - triangle.y)
    v = triangle.v_x * (x - triangle.x) + triangle.v_y * (y - triangle.y)
    return min(min(u, v), 1 - u - v), triangle.z + u * triangle.z_u + v * triangle.z_v


@inlined
def value_near(mesh: Mesh, x: float, y: float, hints: Records, slot: int) -> float:
    """The value at a point. `hints[slot]` keeps the triangle found, which is tried first the next time."""
    if len(mesh.triangles):
        inside, value = _on_triangle(mesh.triangles[unsigned(hints[slot])], x, y)
        if inside > 1e-6:  # on a border, the answer must not depend on what was asked before
            return value
        cell = _cell_at(mesh.lookup, x, y)
        if cell >= 0:
            starts = mesh.lookup.starts
            for item in range(unsigned(starts[unsigned(cell)]), unsigned(starts[unsigned(cell + 1)])):
                inside, value = _on_triangle(mesh.triangles[unsigned(mesh.lookup.items[item])], x, y)
                if inside >= -1e-9:
                    hints[slot] = mesh.lookup.items[item]
                    return value
    return _beyond(mesh.rim, x, y) if len(mesh.rim) else float(mesh.fallback[0])


@compiled
def _beyond(rim: Records, x: float, y: float) -> float:
    value, nearest = 0.0, math.inf
    for number in range(len(rim)):
        edge = rim[number]
        along = min(max((x - edge.x) * edge.ex + (y - edge.y) * edge.ey, 0.0), edge.length)
        squared = (edge.x + along * edge.ex - x) ** 2 + (edge.y + along * edge.ey - y) ** 2
        if squared < nearest:
            value, nearest = edge.z + along * edge.slope, squared
    return float(value)


@exported
def values_at(mesh: Mesh, points: Records, hints: Records, out: Records) -> None:
    for number in range(len(points)):
        out[number] = value_near(mesh, points[number, 0], points[number, 1], hints, 0)
