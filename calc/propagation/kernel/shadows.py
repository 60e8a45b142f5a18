"""A straight piece of a line source as one spot sees it, and the stretches of it that edges hide."""

import math
from typing import NamedTuple

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.geometry import frame_of, seen_from
from calc.propagation.kernel.records import ON_LINE_M, Record, Records


class View(NamedTuple):
    """Places on the line are given by their distance along it from the foot of the spot's perpendicular."""

    px: float
    py: float
    pz: float
    foot_x: float
    foot_y: float
    foot_z: float
    ux: float
    uy: float
    uz: float
    offset: float
    start: float
    end: float
    weight: float


@inlined
def view_of(a: Record, b: Record, spot: Record) -> View:
    length = max(math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2 + (b.z - a.z) ** 2), 1e-12)
    ux, uy, uz = (b.x - a.x) / length, (b.y - a.y) / length, (b.z - a.z) / length
    along = (spot.x - a.x) * ux + (spot.y - a.y) * uy + (spot.z - a.z) * uz
    x, y, z = a.x + along * ux, a.y + along * uy, a.z + along * uz
    offset = math.sqrt((spot.x - x) ** 2 + (spot.y - y) ** 2 + (spot.z - z) ** 2)
    return View(spot.x, spot.y, spot.z, x, y, z, ux, uy, uz, offset, -along, length - along, a.weight)


@inlined
def distance_to(view: View, at: float) -> float:
    return math.sqrt(view.offset * view.offset + at * at)


@inlined
def nearest_distance(view: View, start: float, end: float) -> float:
    return distance_to(view, max(start, 0.0) + min(end, 0.0))


@inlined
def shadow(view: View, ax: float, ay: float, bx: float, by: float) -> tuple[float, float, bool]:
    """The stretch of the line that a segment hides in plan, and whether it is sure that it hides no more.

    The stretch is empty if it ends before it starts. It is not sure where the spot is on the segment or the line.
    """
    plan = max(math.sqrt(view.ux * view.ux + view.uy * view.uy), 1e-9)
    ux, uy = view.ux / plan, view.uy / plan
    depth = (view.foot_y - view.py) * ux - (view.foot_x - view.px) * uy
    foot = (view.foot_x - view.px) * ux + (view.foot_y - view.py) * uy
    turn = 1.0 if depth >= 0 else -1.0
    along_a, depth_a = (
        (ax - view.px) * ux + (ay - view.py) * uy,
        turn * ((ay - view.py) * ux - (ax - view.px) * uy),
    )
    along_b, depth_b = (
        (bx - view.px) * ux + (by - view.py) * uy,
        turn * ((by - view.py) * ux - (bx - view.px) * uy),
    )
    if depth_a > depth_b:
        along_a, depth_a, along_b, depth_b = along_b, depth_b, along_a, depth_a
    depth = max(abs(depth), 1e-6)
    run, rise = along_b - along_a, depth_b - depth_a
    passing = (along_a * rise - depth_a * run) ** 2
    sure = depth > 2 * ON_LINE_M and passing > (2 * ON_LINE_M) ** 2 * (run * run + rise * rise)
    least, most = 1e-9, depth + ON_LINE_M
    if depth_b <= least or depth_a > most:
        return math.inf, -math.inf, sure
    if depth_b > depth and rise > 0:
        along_b, depth_b = along_a + run * (max(depth, depth_a) - depth_a) / rise, max(depth, depth_a)
    if depth_a < least:
        along_a, depth_a = along_a + run * (least - depth_a) / rise, least
    first, last = (along_a * depth / depth_a - foot) / plan, (along_b * depth / depth_b - foot) / plan
    return min(first, last), max(first, last), sure and depth_a < depth


@inlined
def shadow_of(view: View, edge: Record) -> tuple[float, float, bool]:
    return shadow(view, edge.x, edge.y, edge.x + edge.length * edge.ex, edge.y + edge.length * edge.ey)


@inlined
def within_reach(view: View, edge: Record) -> tuple[float, float]:
    """The places at which the line comes within a raised edge's reach and leaves it; infinite if they run parallel."""
    side = seen_from(frame_of(edge), view.foot_x, view.foot_y, 0.0)[1]
    drift = view.uy * edge.ex - view.ux * edge.ey
    return ((-edge.reach - side) / drift, (edge.reach - side) / drift) if drift != 0 else (math.inf, math.inf)


@inlined
def is_overlooked(view: View, edge: Record) -> bool:
    """Whether the whole edge lies below the plane through the spot and the line."""
    x, y, z = view.foot_x - view.px, view.foot_y - view.py, view.foot_z - view.pz
    nx, ny, nz = y * view.uz - z * view.uy, z * view.ux - x * view.uz, x * view.uy - y * view.ux
    start = (edge.x - view.px) * nx + (edge.y - view.py) * ny + (edge.z - view.pz) * nz
    end = start + edge.length * (edge.ex * nx + edge.ey * ny + edge.slope * nz)
    return bool(max(start * nz, end * nz) < -1e-6)


@compiled
def sort_places(places: Records, count: int, buckets: Records, offset: float) -> None:
    """Sort the first `count` places on a line, using as many more after them. numpy's sort would allocate."""
    if count > 32:
        low, high = math.inf, -math.inf
        for index in range(count):
            places[count + index] = place = places[index]
            low, high = min(low, place), max(high, place)
        # Shadows crowd near the foot, so the buckets are even in a measure that grows slowly far from it.
        scale = 4 * offset + 1
        first = low / (abs(low) + scale)
        per_unit = (count - 1) / max(high / (abs(high) + scale) - first, 1e-12)
        for index in range(count + 1):
            buckets[index] = 0
        for index in range(count):
            buckets[int((places[index] / (abs(places[index]) + scale) - first) * per_unit) + 1] += 1
        for index in range(count):
            buckets[index + 1] += buckets[index]
        for index in range(count, 2 * count):
            bucket = int((places[index] / (abs(places[index]) + scale) - first) * per_unit)
            places[buckets[bucket]] = places[index]
            buckets[bucket] += 1
    sort(places, count)


@compiled
def sort(values: Records, count: int) -> None:
    """Insertion sort, for values that are few or nearly in order."""
    for index in range(1, count):
        value, place = values[index], index
        while place > 0 and values[place - 1] > value:
            values[place] = values[place - 1]
            place -= 1
        values[place] = value
