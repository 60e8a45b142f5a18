"""Samples the distant parts of a line source, where cutting at every shadow would cost more than it tells.

An interval is cut while it carries more than a small share of the total. So that no gap between buildings is missed,
it is also cut while either governing edge hides only part of it, unless it would not matter even without that edge.
Intervals run by chainage, across the line's vertices.
"""

import math

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.diffraction import beyond_grazing
from calc.propagation.kernel.intervals import brightest_near, cuts_for, reset, split_fresh
from calc.propagation.kernel.paths import evaluate_apart, keep_sample
from calc.propagation.kernel.records import LANES, SHOULDER, SLOPE, Record, Records, Sound, Workspace, World

FIRST_STEP = 0.3
"""The first intervals' length, as a share of their distance from the spot."""
SAMPLE_SHARE = 0.002
OPEN_SHARE = 0.007
"""The most that an interval with a possible gap could add to the total, if the gap were all of it."""
COARSER_FROM_M = 2000.0
"""Beyond this, where a path is dear and brings little, a sample's share grows with the distance."""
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


@compiled
def _shadow_end(edge: Record, spot: Record, vertices: Records, radiator: Record, interval: Record) -> float:
    """A chainage within the interval at which the edge's shadow stops, or -1 if it does not."""
    if edge.kind == SHOULDER or edge.kind == SLOPE:  # the ground has no gaps
        return -1.0
    start, end = _place(vertices, radiator, interval.start), _place(vertices, radiator, interval.end)
    margin = 1e-4 * (interval.end - interval.start)
    for along in (0.0, edge.length):
        x, y = edge.x + along * edge.ex - spot.x, edge.y + along * edge.ey - spot.y
        at, side = interval.start, x * (start[1] - spot.y) - y * (start[0] - spot.x)
        for number in range(start[4] + 1, end[4] + 2):
            vertex = vertices[number]
            to, to_x, to_y = (
                (vertex.chainage, vertex.x, vertex.y) if number <= end[4] else (interval.end, end[0], end[1])
            )
            following = x * (to_y - spot.y) - y * (to_x - spot.x)
            if side * following <= 0 and side != following:
                stop = at + (to - at) * side / (side - following)
                if interval.start + margin < stop < interval.end - margin:
                    return float(stop)
            at, side = to, following
    return -1.0


@inlined
def _note_risk(
    edges: Records, sound: Sound, batch: Record, lane: int, radiator: Record, spot: Record, interval: Record
) -> None:
    """What the interval would bring without an edge that hides only part of it; and where the first one stops."""
    first, second = int(batch.edge1[lane]), int(batch.edge2[lane])
    unshielded = interval.weight * batch.air[lane]
    interval.split = (
        _shadow_end(edges[first], spot, sound.vertices, radiator, interval) if first >= 0 else -1.0
    )
    interval.risk = unshielded if interval.split >= 0 else 0.0
    if interval.split >= 0 or second < 0:
        return
    if _shadow_end(edges[second], spot, sound.vertices, radiator, interval) >= 0:
        law, further = sound.laws[radiator.law], 1.0
        for band in range(law.bands):
            x = law.scale[band] * batch.delta2[lane]
            further = min(further, beyond_grazing(sound.charts[law.charts[1]], x))
        interval.risk = unshielded * min(batch.diffraction[lane] / further, 1.0)


@compiled
def _sample_fresh(
    world: World, sound: Sound, work: Workspace, radiator: Record, spots: Records, spot: int, count: int
) -> None:
    batch, target, cursor = work.batch[0], spots[spot], 0
    while True:
        lanes = 0
        while cursor < count and lanes < LANES:
            interval = work.intervals[cursor]
            if interval.fresh:
                start = _place(sound.vertices, radiator, interval.start)
                end = _place(sound.vertices, radiator, interval.end)
                near, far = _distance(start, target), _distance(end, target)
                interval.middle = (interval.start * far + interval.end * near) / (near + far)
                interval.weight = (end[3] - start[3]) / (near * far)
                _aim(batch, lanes, sound.vertices, _place(sound.vertices, radiator, interval.middle), target)
                batch.spot[lanes], batch.interval[lanes] = spot, cursor
                lanes += 1
            cursor += 1
        if lanes == 0:
            return
        evaluate_apart(world, sound, work, radiator, spots, lanes)
        for lane in range(lanes):
            interval = work.intervals[batch.interval[lane]]
            interval.factor, interval.fresh = batch.factor[lane], 0
            interval.allowance = max(batch.r[lane] / COARSER_FROM_M, 1.0)
            _note_risk(world.edges, sound, batch, lane, radiator, target, interval)


@inlined
def _aim(batch: Record, lane: int, vertices: Records, source: Place, spot: Record) -> None:
    a, b = vertices[source[4]], vertices[source[4] + 1]
    plan = max(math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2), 1e-9)
    batch.sx[lane], batch.sy[lane], batch.sz[lane] = source[0], source[1], source[2]
    batch.px[lane], batch.py[lane], batch.pz[lane] = spot.x, spot.y, spot.z
    batch.heading_x[lane], batch.heading_y[lane] = (b.x - a.x) / plan, (b.y - a.y) / plan


@compiled
def _cut(intervals: Records, count: int, total: float) -> int:
    for index in range(count):
        interval = intervals[index]
        worth = brightest_near(intervals, index, count) * interval.weight
        for_worth = cuts_for(worth, SAMPLE_SHARE * total * interval.allowance)
        for_gaps = cuts_for(interval.risk, OPEN_SHARE * total)
        if interval.end - interval.start <= 1e-3 or for_worth + for_gaps == 0:
            continue
        if for_worth == 0 and interval.split >= 0:
            interval.fresh = 1
        else:
            interval.fresh, interval.split = max(for_worth, for_gaps), interval.middle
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
        _sample_fresh(world, sound, work, radiator, spots, spot, count)
        total = 0.0
        for index in range(count):
            total += work.intervals[index].weight * work.intervals[index].factor
        if round == ROUNDS - 1:
            break
        before, count = count, _cut(work.intervals, count, total + so_far)
        if count == before:
            break
    batch = work.batch[0]
    for index in range(count if len(work.samples) else 0):
        source = _place(sound.vertices, radiator, work.intervals[index].middle)
        _aim(batch, 0, sound.vertices, source, spots[spot])
        keep_sample(work, work.intervals[index].weight * _distance(source, spots[spot]) ** 2)
    return total
