"""Samples the distant parts of a line source, where cutting at every shadow would cost more than it tells.

An interval is halved while it carries more than a small share of the total. So that no gap between buildings is
missed, it is also cut where the shadow of its governing edge ends, unless it would not matter even in the open.
Intervals run by chainage, across the line's vertices.
"""

import math

from numba import int64

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.intervals import brightest_near, reset, split_fresh
from calc.propagation.kernel.paths import choose_for_fan, evaluate, keep_sample
from calc.propagation.kernel.records import SHOULDER, SLOPE, Record, Records, Sound, Workspace, World

FIRST_STEP = 0.3
"""The first intervals' length, as a share of their distance from the spot."""
SAMPLE_SHARE = 0.002
OPEN_SHARE = 0.005
"""The most that an interval with a possible gap could add to the total, if it were wholly open."""
COARSER_FROM_M = 500.0
"""Beyond this, where a path is dear and brings little, both shares grow with the distance."""
ROUNDS = 40

Place = tuple[float, float, float, float, int]


@compiled
def _place(vertices: Records, radiator: Record, chainage: float) -> Place:
    """The point at a chainage, the weight of the line up to it, and the vertex that starts its segment."""
    low, high = radiator.first, radiator.first + radiator.count - 1
    while high - low > 1:
        middle = (low + high) // 2
        if vertices[middle].chainage <= chainage:
            low = middle
        else:
            high = middle
    a, b = vertices[low], vertices[low + 1]
    run = chainage - a.chainage
    share = run / max(b.chainage - a.chainage, 1e-12)
    return (
        a.x + share * (b.x - a.x),
        a.y + share * (b.y - a.y),
        a.z + share * (b.z - a.z),
        a.weight_so_far + run * a.weight,
        low,
    )


@inlined
def _distance(place: Place, spot: Record) -> float:
    return math.sqrt((place[0] - spot.x) ** 2 + (place[1] - spot.y) ** 2 + (place[2] - spot.z) ** 2)


@compiled
def add_stretch(
    sound: Sound, work: Workspace, radiator: Record, spot: Record, count: int, start: float, end: float
) -> int:
    """Add intervals from one chainage to another to the first `count`; return how many there are then."""
    while end - start > 1e-6:
        step = FIRST_STEP * _distance(_place(sound.vertices, radiator, start), spot)
        following = end if end - start < 1.2 * step else start + min(step, (end - start) / 2)
        reset(work.intervals[count], start, following)
        count, start = count + 1, following
    return count


@inlined
def _shadow_end(edge: Record, spot: Record, start: Place, end: Place) -> float:
    """The share of the way from `start` to `end` at which the edge's shadow stops, or -1 if it does not."""
    if edge.kind != SHOULDER and edge.kind != SLOPE:  # the ground has no gaps
        for along in (0.0, edge.length):
            x, y = edge.x + along * edge.ex - spot.x, edge.y + along * edge.ey - spot.y
            first = x * (start[1] - spot.y) - y * (start[0] - spot.x)
            last = x * (end[1] - spot.y) - y * (end[0] - spot.x)
            if first != last and 1e-4 < first / (first - last) < 1 - 1e-4:
                return float(first / (first - last))
    return -1.0


@compiled
def _sample(
    world: World, sound: Sound, work: Workspace, radiator: Record, spots: Records, spot: int, interval: Record
) -> None:
    batch, target = work.batch[0], spots[spot]
    start, end = (
        _place(sound.vertices, radiator, interval.start),
        _place(sound.vertices, radiator, interval.end),
    )
    near, far = _distance(start, target), _distance(end, target)
    interval.middle = (interval.start * far + interval.end * near) / (near + far)
    _aim(batch, sound.vertices, _place(sound.vertices, radiator, interval.middle), target)
    batch.spot[0], lanes = spot, int(int64(1))  # for a plain 1, numba would compile the callees again
    zones = sound.laws[radiator.law].ground_table >= 0
    count = choose_for_fan(
        world, work, radiator, zones, (batch.sx[0], batch.sy[0], target.x, target.y), 0.0, lanes
    )
    evaluate(world, sound, work, radiator, spots, lanes, count)

    interval.weight = (end[3] - start[3]) / (near * far)
    interval.factor, interval.fresh = batch.factor[0], 0
    interval.allowance = max(batch.r[0] / COARSER_FROM_M, 1.0)
    interval.risk, interval.split = 0.0, interval.middle
    if batch.edge1[0] >= 0:
        share = _shadow_end(world.edges[int(batch.edge1[0])], target, start, end)
        if share > 0:
            interval.risk = interval.weight * batch.air[0]
            interval.split = interval.start + share * (interval.end - interval.start)


@inlined
def _aim(batch: Record, vertices: Records, source: Place, spot: Record) -> None:
    a, b = vertices[source[4]], vertices[source[4] + 1]
    plan = max(math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2), 1e-9)
    batch.sx[0], batch.sy[0], batch.sz[0] = source[0], source[1], source[2]
    batch.px[0], batch.py[0], batch.pz[0] = spot.x, spot.y, spot.z
    batch.heading_x[0], batch.heading_y[0] = (b.x - a.x) / plan, (b.y - a.y) / plan


@compiled
def _cut(intervals: Records, count: int, total: float) -> int:
    for index in range(count):
        interval = intervals[index]
        allowed = total * interval.allowance
        heavy = brightest_near(intervals, index, count) * interval.weight > SAMPLE_SHARE * allowed
        if heavy:
            interval.split = interval.middle
        interval.fresh = (
            heavy or interval.risk > OPEN_SHARE * allowed
        ) and interval.end - interval.start > 1e-3
    return split_fresh(intervals, count)


@compiled
def sample_distant(
    world: World,
    sound: Sound,
    work: Workspace,
    radiator: Record,
    spots: Records,
    spot: int,
    count: int,
    so_far: float,
) -> float:
    """The transfer factor of the first `count` intervals, given what the near pieces have brought."""
    total = 0.0
    for round in range(ROUNDS):
        total = 0.0
        for index in range(count):
            interval = work.intervals[index]
            if interval.fresh:
                _sample(world, sound, work, radiator, spots, spot, interval)
            total += interval.weight * interval.factor
        if round == ROUNDS - 1:
            break
        before, count = count, _cut(work.intervals, count, total + so_far)
        if count == before:
            break
    batch = work.batch[0]
    for index in range(count if len(work.samples) else 0):
        source = _place(sound.vertices, radiator, work.intervals[index].middle)
        _aim(batch, sound.vertices, source, spots[spot])
        keep_sample(work, work.intervals[index].weight * _distance(source, spots[spot]) ** 2)
    return total
