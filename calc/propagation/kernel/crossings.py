"""Finds the two edges that govern each path of a batch.

The first edge has the greatest path difference from source to receiver. The second has the greatest from the
first edge to the receiver, or from the source to the first edge.

The lanes of a batch share their source or else their receiver. The hot loops are compiled once for each case,
with the shared end worked out ahead of the loop.
"""

import math

from calc.propagation.kernel.bounds import lowest_lines, may_be_first, may_be_second, stands_above
from calc.propagation.kernel.compiling import compiled, inlined, unsigned
from calc.propagation.kernel.geometry import (
    Frame,
    Seen,
    crosses,
    crossing_of,
    ends_seen,
    frame_of,
    handicap,
    measure,
    meeting,
    path_difference,
    point_on,
    raised,
    seen_from,
)
from calc.propagation.kernel.records import (
    BARRIER,
    MAX_ZONE_CROSSINGS,
    NOTHING,
    ON_LINE_M,
    SLOPE,
    ZONE,
    Record,
    Records,
)

Rival = tuple[Frame, float, float, int]
"""What the loops need of an edge: its frame, number, handicap and kind."""


@inlined
def rival_of(edge: Record, number: int) -> Rival:
    return frame_of(edge), float(number), handicap(edge), edge.kind


@inlined
def try_first(batch: Record, i: int, rival: Rival, s: Seen, p: Seen) -> None:
    frame, number, scale, kind = rival
    least = 0.0 if kind == SLOPE else NOTHING
    q = scale * measure(s[1], s[2], p[1], p[2])
    best, holder = batch.q1[i], batch.edge1[i]
    wins = crosses(frame, s, p, batch.t_min[i]) & (q > best) & (q > least)
    batch.q1[i] = max(best, q if wins else NOTHING)
    batch.edge1[i] = holder + (number - holder) * (1.0 if wins else 0.0)


@inlined
def _first_over(batch: Record, edge: Record, candidate: Record, one_source: bool) -> None:
    rival = rival_of(edge, candidate.edge)
    shared_s, shared_p = ends_seen(batch, rival[0], 0)
    for i in range(unsigned(candidate.low), unsigned(candidate.high)):
        s, p = ends_seen(batch, rival[0], i)
        s, p = (shared_s, p) if one_source else (s, shared_p)
        try_first(batch, i, rival, s, p)


@compiled
def first_other(batch: Record, edge: Record, number: int, low: int, high: int) -> None:
    """Raised edges, and the outlines of ground zones, whose crossings are noted for the ground effect."""
    frame = frame_of(edge)
    for i in range(low, high):
        s, p = ends_seen(batch, frame, i)
        if not crosses(frame, s, p, batch.t_min[i]):
            continue
        if edge.kind != ZONE:
            q = raised(edge, s, p, batch.t_min[i], s, p)[0]
            q *= handicap(edge) if q > NOTHING else 1.0
            if q > batch.q1[i]:
                batch.q1[i], batch.edge1[i] = q, number
        elif batch.zone_count[i] < MAX_ZONE_CROSSINGS:
            batch.zone_t[i, batch.zone_count[i]] = meeting(frame, s, p)[0]
            batch.zone_count[i] += 1


@inlined
def bend_at_first(batch: Record, lanes: int, edges: Records) -> None:
    """Note where each lane meets its first edge, and the slopes of the way over it."""
    low = 0
    while low < lanes:
        high = low + 1
        while high < lanes and batch.edge1[high] == batch.edge1[low]:
            high += 1
        if batch.edge1[low] >= 0:
            edge = edges[int(batch.edge1[low])]
            frame = frame_of(edge)
            for i in range(unsigned(low), unsigned(high)):
                s, p = ends_seen(batch, frame, i)
                batch.t1[i], batch.z1[i] = meeting(frame, s, p)
            for lane in range(low, high if edge.depth > 0 else low):
                batch.t1[lane], batch.z1[lane] = crossing_of(batch, edge, lane)
        low = high
    for i in range(unsigned(lanes)):
        t, z = batch.t1[i], batch.z1[i]
        # An edge that hides nothing does not bend the path that the second edge is measured against.
        sight = batch.sz[i] + t * (batch.pz[i] - batch.sz[i])
        z = z if (batch.q1[i] > 0) | (batch.edge1[i] < 0) else sight
        batch.cut_z[i] = z
        batch.rise[i], batch.fall[i] = (
            (z - batch.sz[i]) / max(t, 1e-12),
            (z - batch.pz[i]) / max(1 - t, 1e-12),
        )


@inlined
def try_second(batch: Record, i: int, rival: Rival, s: Seen, p: Seen) -> None:
    frame, number, scale, kind = rival
    least = NOTHING if kind == BARRIER else 0.0
    t = batch.t1[i]
    side = s[1] + t * (p[1] - s[1])
    up = (batch.cut_z[i] - frame[2] - frame[6] * (s[0] + t * (p[0] - s[0]))) * frame[7]
    after = side * (s[1] - p[1]) > 0
    q = scale * measure(side, up, p[1] if after else s[1], p[2] if after else s[2])
    counts = crosses(frame, s, p, batch.t_min[i]) & (abs(side) > 2 * ON_LINE_M)
    _keep_second(batch, i, q if counts & (q > least) & (batch.edge1[i] != number) else NOTHING, after, number)


@inlined
def _second_over(batch: Record, edge: Record, candidate: Record, one_source: bool) -> None:
    rival = rival_of(edge, candidate.edge)
    shared_s, shared_p = ends_seen(batch, rival[0], 0)
    for i in range(unsigned(candidate.low), unsigned(candidate.high)):
        s, p = ends_seen(batch, rival[0], i)
        s, p = (shared_s, p) if one_source else (s, shared_p)
        try_second(batch, i, rival, s, p)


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
def second_raised(batch: Record, edge: Record, number: int, low: int, high: int) -> None:
    frame = frame_of(edge)
    for i in range(low, high):
        s, p = ends_seen(batch, frame, i)
        if batch.edge1[i] == number or batch.edge1[i] < 0 or not crosses(frame, s, p, batch.t_min[i]):
            continue
        x, y = point_on(batch, i, batch.t1[i])
        bend = seen_from(frame, x, y, batch.cut_z[i])
        after = bend[1] * (s[1] - p[1]) > 0
        q, _ = raised(edge, s, p, batch.t_min[i], bend, p if after else s)
        if abs(bend[1]) > 2 * ON_LINE_M and (q > 0 or edge.kind == BARRIER):
            _keep_second(batch, i, q, after, float(number))


@inlined
def _is_first_throughout(batch: Record, candidate: Record) -> bool:
    number, others = float(candidate.edge), 0
    for i in range(unsigned(candidate.low), unsigned(candidate.high)):
        others |= batch.edge1[i] != number
    return others == 0


@inlined
def begin(batch: Record, lanes: int) -> None:
    for i in range(unsigned(lanes)):
        batch.q1[i] = batch.q_before[i] = batch.q_after[i] = NOTHING
        batch.edge1[i] = batch.edge2[i] = batch.edge_before[i] = batch.edge_after[i] = -1.0
        batch.t1[i], batch.z1[i] = 0.5, 1e9  # with no first edge, nothing is high enough to be second
        batch.zone_count[i] = 0


@compiled
def govern(batch: Record, lanes: int, edges: Records, chosen: Records, count: int) -> None:
    """Set each lane's two edges (-1 for none) with their path differences."""
    begin(batch, lanes)
    if count == 0:
        return
    for number in range(count):
        candidate = chosen[unsigned(number)]
        edge = edges[unsigned(candidate.edge)]
        if edge.depth > 0 or edge.kind == ZONE:
            first_other(batch, edge, candidate.edge, candidate.low, candidate.high)
        elif may_be_first(batch, candidate):
            if batch.one_source:
                _first_over(batch, edge, candidate, True)
            else:
                _first_over(batch, edge, candidate, False)
    bend_at_first(batch, lanes, edges)
    lines = lowest_lines(batch, lanes)
    for number in range(count if count > 1 else 0):
        candidate = chosen[unsigned(number)]
        edge = edges[unsigned(candidate.edge)]
        if edge.kind == ZONE or not (
            edge.kind == BARRIER or edge.depth > 0 or stands_above(candidate, lines)
        ):
            continue
        if _is_first_throughout(batch, candidate):
            continue
        if edge.depth > 0:
            second_raised(batch, edge, candidate.edge, candidate.low, candidate.high)
        elif edge.kind == BARRIER or may_be_second(batch, candidate):
            if batch.one_source:
                _second_over(batch, edge, candidate, True)
            else:
                _second_over(batch, edge, candidate, False)
    settle(batch, lanes)


@inlined
def settle(batch: Record, lanes: int) -> None:
    for i in range(unsigned(lanes)):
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
