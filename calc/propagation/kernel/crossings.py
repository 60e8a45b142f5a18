"""Finds the two edges that govern each path of a batch.

An edge counts where the path crosses it in plan, and is then taken as endless. Seen along the edge, let u and v
lead from it to the path's ends. The shortest way over it is sqrt(r² + 2 q) with q = |u| |v| + u·v, so edges can
be ranked by q, signed like the path difference, and only the winner's path difference is worked out.

The first edge has the greatest path difference from source to receiver. The second has the greatest from the
first edge to the receiver, or from the source to the first edge.
"""

import math

from numba import uint64

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.records import (
    BARRIER,
    BUILDING,
    DECK,
    MAX_ZONE_CROSSINGS,
    NOTHING,
    ON_LINE_M,
    SLOPE,
    TOUCH_M,
    ZONE,
    Record,
    Records,
)  # fmt: skip

Frame = tuple[float, float, float, float, float, float, float, float, float]


@inlined
def frame_of(edge: Record) -> Frame:
    """The edge's numbers as plain values, which a loop can keep in registers."""
    solid = edge.kind == BUILDING or edge.kind == DECK
    return (
        edge.x, edge.y, edge.z, edge.ex, edge.ey, edge.length, edge.slope, edge.upright,
        ON_LINE_M if solid else -ON_LINE_M,
    )  # fmt: skip


@inlined
def seen_from(frame: Frame, x: float, y: float, z: float) -> tuple[float, float, float]:
    """A point's distance along the edge, to its left, and above it."""
    x0, y0, z0, ex, ey, _, slope, upright, _ = frame
    along = (x - x0) * ex + (y - y0) * ey
    return along, (y - y0) * ex - (x - x0) * ey, (z - z0 - slope * along) * upright


@inlined
def _crosses(
    frame: Frame, along_s: float, side_s: float, along_p: float, side_p: float, t_min: float
) -> bool:
    """A receiver on a barrier's line is behind it. A point on a building's wall is outside."""
    length, right = frame[5], frame[8]
    outward = (side_s > ON_LINE_M) & (side_p <= ON_LINE_M)
    inward = (side_s <= right) & (side_p > right)
    span = abs(side_s - side_p)
    near = min(max(side_s if outward else -side_s, 0.0), span)
    along = along_s * span + near * (along_p - along_s)
    within = (along >= -TOUCH_M * span) & (along <= (length + TOUCH_M) * span)
    return (outward | inward) & within & (near >= t_min * span)


@inlined
def measure(side_a: float, up_a: float, side_b: float, up_b: float) -> float:
    """q for the way from a to b, positive if the straight line passes below the edge."""
    lengths = math.sqrt((side_a * side_a + up_a * up_a) * (side_b * side_b + up_b * up_b))
    q = lengths + side_a * side_b + up_a * up_b
    return q if (side_a * up_b - side_b * up_a) * (side_a - side_b) < 0 else -q


@inlined
def path_difference(q: float, r: float) -> float:
    return 2 * q / (math.sqrt(r * r + 2 * abs(q)) + r)


@inlined
def _raised(
    edge: Record, side_s: float, up_s: float, side_a: float, up_a: float, side_b: float, up_b: float
) -> tuple[float, bool]:
    """q of an edge with free space below, and whether the sound goes under it.

    A source on the deck must pass over, and one beneath the deck must pass under. Any other takes the easier way.
    """
    over = measure(side_a, up_a, side_b, up_b)
    under = -measure(side_a, up_a + edge.depth, side_b, up_b + edge.depth)
    if abs(side_s) <= edge.reach and (edge.kind != DECK or side_s > 0):
        if up_s > -edge.level:
            return over, False
        if edge.kind == DECK:
            return under, True
    return (over, False) if over <= under else (under, True)


@inlined
def _first_over(batch: Record, edge: Record, number: float, low: int, high: int) -> None:
    frame = frame_of(edge)
    least = 0.0 if edge.kind == SLOPE else NOTHING
    for i in range(uint64(low), uint64(high)):
        along_s, side_s, up_s = seen_from(frame, batch.sx[i], batch.sy[i], batch.sz[i])
        along_p, side_p, up_p = seen_from(frame, batch.px[i], batch.py[i], batch.pz[i])
        q = measure(side_s, up_s, side_p, up_p)
        best, holder = batch.q1[i], batch.edge1[i]
        wins = _crosses(frame, along_s, side_s, along_p, side_p, batch.t_min[i]) & (q > best) & (q > least)
        batch.q1[i] = max(best, q if wins else NOTHING)
        batch.edge1[i] = holder + (number - holder) * (1.0 if wins else 0.0)


@compiled
def _first_other(batch: Record, edge: Record, number: float, low: int, high: int) -> None:
    """Raised edges, and the outlines of ground zones, whose crossings are noted for the ground effect."""
    frame = frame_of(edge)
    for i in range(low, high):
        along_s, side_s, up_s = seen_from(frame, batch.sx[i], batch.sy[i], batch.sz[i])
        along_p, side_p, up_p = seen_from(frame, batch.px[i], batch.py[i], batch.pz[i])
        if not _crosses(frame, along_s, side_s, along_p, side_p, batch.t_min[i]):
            continue
        if edge.kind != ZONE:
            q, _ = _raised(edge, side_s, up_s, side_s, up_s, side_p, up_p)
            if q > batch.q1[i]:
                batch.q1[i], batch.edge1[i] = q, number
        elif batch.zone_count[i] < MAX_ZONE_CROSSINGS:
            batch.zone_t[i, batch.zone_count[i]] = min(side_s / (side_s - side_p), 1.0)
            batch.zone_count[i] += 1


@inlined
def crossing_of(batch: Record, edge: Record, i: int) -> tuple[float, float]:
    """The share of the way at which lane i's path meets the edge in plan, and the elevation it bends at."""
    frame = frame_of(edge)
    along_s, side_s, up_s = seen_from(frame, batch.sx[i], batch.sy[i], batch.sz[i])
    along_p, side_p, up_p = seen_from(frame, batch.px[i], batch.py[i], batch.pz[i])
    t = min(max(side_s / (side_s - side_p), 0.0), 1.0) if side_s != side_p else 1.0
    z = edge.z + edge.slope * (along_s + t * (along_p - along_s))
    if edge.depth > 0 and _raised(edge, side_s, up_s, side_s, up_s, side_p, up_p)[1]:
        z -= edge.depth
    return t, z


@inlined
def _second_over(batch: Record, edge: Record, number: float, low: int, high: int) -> None:
    frame = frame_of(edge)
    least = NOTHING if edge.kind == BARRIER else 0.0
    for i in range(uint64(low), uint64(high)):
        along_s, side_s, up_s = seen_from(frame, batch.sx[i], batch.sy[i], batch.sz[i])
        along_p, side_p, up_p = seen_from(frame, batch.px[i], batch.py[i], batch.pz[i])
        t = batch.t1[i]
        side_x = side_s + t * (side_p - side_s)
        up_x = (batch.cut_z[i] - frame[2] - frame[6] * (along_s + t * (along_p - along_s))) * frame[7]
        after = side_x * (side_s - side_p) > 0
        q = measure(side_x, up_x, side_p if after else side_s, up_p if after else up_s)
        counts = _crosses(frame, along_s, side_s, along_p, side_p, batch.t_min[i])
        counts &= (abs(side_x) > 2 * ON_LINE_M) & (q > least) & (batch.edge1[i] != number)
        _keep_second(batch, i, q if counts else NOTHING, after, number)


@inlined
def _keep_second(batch: Record, i: int, q: float, after: bool, number: float) -> None:
    q_after, q_before = (q if after else NOTHING), (NOTHING if after else q)
    best, holder = batch.q_after[i], batch.edge_after[i]
    batch.q_after[i] = max(best, q_after)
    batch.edge_after[i] = holder + (number - holder) * (1.0 if q_after > best else 0.0)
    best, holder = batch.q_before[i], batch.edge_before[i]
    batch.q_before[i] = max(best, q_before)
    batch.edge_before[i] = holder + (number - holder) * (1.0 if q_before > best else 0.0)


@compiled
def _second_raised(batch: Record, edge: Record, number: float, low: int, high: int) -> None:
    frame = frame_of(edge)
    for i in range(low, high):
        along_s, side_s, up_s = seen_from(frame, batch.sx[i], batch.sy[i], batch.sz[i])
        along_p, side_p, up_p = seen_from(frame, batch.px[i], batch.py[i], batch.pz[i])
        if batch.edge1[i] == number or not _crosses(frame, along_s, side_s, along_p, side_p, batch.t_min[i]):
            continue
        t = batch.t1[i]
        x, y = batch.sx[i] + t * (batch.px[i] - batch.sx[i]), batch.sy[i] + t * (batch.py[i] - batch.sy[i])
        _, side_x, up_x = seen_from(frame, x, y, batch.cut_z[i])
        after = side_x * (side_s - side_p) > 0
        q, _ = _raised(edge, side_s, up_s, side_x, up_x, side_p if after else side_s, up_p if after else up_s)
        if abs(side_x) > 2 * ON_LINE_M and (q > 0 or edge.kind == BARRIER):
            _keep_second(batch, i, q, after, number)


@inlined
def bound(candidate: Record, edge: Record, side_s: tuple[float, float], side_p: tuple[float, float]) -> None:
    """Note where the lanes meet the edge, from the two extreme pairs of their ends' distances beside it."""
    candidate.t_low, candidate.t_high = 0.0, 1.0
    candidate.top = edge.z + max(edge.slope * edge.length, 0.0)
    first, last = side_s[0] - side_p[0], side_s[1] - side_p[1]
    if first * last > 0:
        first, last = side_s[0] / first, side_s[1] / last
        candidate.t_low = min(max(min(first, last), 0.0), 1.0)
        candidate.t_high = min(max(max(first, last), 0.0), 1.0)


@inlined
def _may_be_first(batch: Record, candidate: Record) -> bool:
    """An edge h above the line of sight, at the share t of the way, has q of at most h² / (2 t (1 - t))."""
    low, high, top = candidate.t_low, candidate.t_high, candidate.top
    span = 2 * min(low * (1 - low), high * (1 - high))
    hopes = 0
    for i in range(uint64(candidate.low), uint64(candidate.high)):
        climb = batch.pz[i] - batch.sz[i]
        above = max(top - batch.sz[i] - min(climb * low, climb * high), 0.0)
        hopes |= above * above >= batch.q1[i] * span
    return hopes != 0


@inlined
def _may_be_second(batch: Record, candidate: Record) -> bool:
    """The same bound on either side of the first edge, for an edge that only counts where it shields."""
    low, high, top = candidate.t_low, candidate.t_high, candidate.top
    hopes = 0
    for i in range(uint64(candidate.low), uint64(candidate.high)):
        t, rise, fall = batch.t1[i], batch.rise[i], batch.fall[i]
        before = top - batch.sz[i] - min(rise * low, rise * high)
        after = top - batch.pz[i] - min(fall * (1 - low), fall * (1 - high))
        beats_before = (before * t) ** 2 >= 2 * batch.q_before[i] * low * max(t - high, 0.0)
        beats_after = (after * (1 - t)) ** 2 >= 2 * batch.q_after[i] * (1 - high) * max(low - t, 0.0)
        hopes |= ((before > 0) & (low < t) & beats_before) | ((after > 0) & (high > t) & beats_after)
    return hopes != 0


@compiled
def govern(batch: Record, lanes: int, edges: Records, chosen: Records, count: int) -> None:
    """Set each lane's distance, its two edges (-1 for none) and their path differences (NOTHING for none)."""
    for i in range(uint64(lanes)):
        dx, dy, dz = batch.px[i] - batch.sx[i], batch.py[i] - batch.sy[i], batch.pz[i] - batch.sz[i]
        batch.r[i] = math.sqrt(dx * dx + dy * dy + dz * dz)
        batch.q1[i] = batch.q_before[i] = batch.q_after[i] = batch.delta1[i] = batch.delta2[i] = NOTHING
        batch.edge1[i] = batch.edge2[i] = batch.edge_before[i] = batch.edge_after[i] = -1.0
        batch.t1[i], batch.cut_z[i] = 0.0, 1e9  # with no first edge, nothing is high enough to be second
        batch.zone_count[i] = 0
    if count == 0:
        return
    for number in range(count):
        candidate = chosen[number]
        edge = edges[candidate.edge]
        if edge.depth > 0 or edge.kind == ZONE:
            _first_other(batch, edge, float(candidate.edge), candidate.low, candidate.high)
        elif _may_be_first(batch, candidate):
            _first_over(batch, edge, float(candidate.edge), candidate.low, candidate.high)
    for i in range(uint64(lanes)):
        if batch.edge1[i] >= 0:
            t, z = crossing_of(batch, edges[int(batch.edge1[i])], i)
            batch.t1[i], batch.z1[i] = t, z
            # An edge that hides nothing does not bend the path that the second edge is measured against.
            batch.cut_z[i] = z if batch.q1[i] > 0 else batch.sz[i] + t * (batch.pz[i] - batch.sz[i])
    for i in range(uint64(lanes)):
        batch.rise[i] = (batch.cut_z[i] - batch.sz[i]) / max(batch.t1[i], 1e-12)
        batch.fall[i] = (batch.cut_z[i] - batch.pz[i]) / max(1 - batch.t1[i], 1e-12)
    for number in range(count if count > 1 else 0):
        candidate = chosen[number]
        edge = edges[candidate.edge]
        if edge.depth > 0:
            _second_raised(batch, edge, float(candidate.edge), candidate.low, candidate.high)
        elif edge.kind == BARRIER or (edge.kind != ZONE and _may_be_second(batch, candidate)):
            _second_over(batch, edge, float(candidate.edge), candidate.low, candidate.high)
    _settle(batch, lanes)


@inlined
def _settle(batch: Record, lanes: int) -> None:
    for i in range(uint64(lanes)):
        t = batch.t1[i]
        plan = (batch.px[i] - batch.sx[i]) ** 2 + (batch.py[i] - batch.sy[i]) ** 2
        r_before = math.sqrt(t * t * plan + (batch.cut_z[i] - batch.sz[i]) ** 2)
        r_after = math.sqrt((1 - t) ** 2 * plan + (batch.cut_z[i] - batch.pz[i]) ** 2)
        before, after = (
            path_difference(batch.q_before[i], r_before),
            path_difference(batch.q_after[i], r_after),
        )
        edge_before, edge_after = batch.edge_before[i], batch.edge_after[i]
        batch.delta1[i] = path_difference(batch.q1[i], batch.r[i])
        batch.delta2[i] = max(before, after)
        batch.edge2[i] = edge_after + (edge_before - edge_after) * (1.0 if before > after else 0.0)


@compiled
def through_slab(batch: Record, i: int, edges: Records, lips: Records) -> None:
    """Where a deck lies between a source and a spot that are both within its width, go round its nearer side."""
    least, holder = math.inf, -1
    for lip in range(2):
        edge = edges[lips[lip]]
        _, side_s, up_s = seen_from(frame_of(edge), batch.sx[i], batch.sy[i], batch.sz[i])
        _, side_p, up_p = seen_from(frame_of(edge), batch.px[i], batch.py[i], batch.pz[i])
        if side_s <= 0 or (up_s > -edge.level) == (up_p > -edge.level):
            return
        q = abs(measure(side_s, up_s, side_p, up_p))
        if q < least:
            least, holder = q, lips[lip]
    if least > batch.q1[i]:
        batch.edge1[i], batch.edge2[i] = holder, -1.0
        batch.delta1[i] = path_difference(least, batch.r[i])
        batch.t1[i], batch.z1[i] = crossing_of(batch, edges[holder], i)
