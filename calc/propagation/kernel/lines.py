"""Integrates a straight piece of a line source for one spot.

The line is cut wherever an edge's shadow begins or ends, so no gap between buildings is missed, however narrow.
The stretches between are sampled in steps that grow with distance, and cut again wherever one sample carries too
much of the total.
"""

import math

from calc.propagation.kernel.bounds import bound
from calc.propagation.kernel.cells import gather
from calc.propagation.kernel.compiling import compiled, inlined, unsigned
from calc.propagation.kernel.geometry import frame_of, seen_from
from calc.propagation.kernel.intervals import brightest_near, cuts_for, reset, split_fresh
from calc.propagation.kernel.paths import evaluate, keep_sample
from calc.propagation.kernel.records import (
    DECK,
    LANES,
    MIRROR,
    ON_LINE_M,
    OPEN,
    PLAIN,
    SLOPE,
    ZONE,
    Record,
    Records,
    Sound,
    Workspace,
    World,
)  # fmt: skip
from calc.propagation.kernel.shadows import (
    View,
    distance_to,
    is_overlooked,
    shadow,
    shadow_of,
    sort_places,
    within_reach,
)

STEP = 0.15
"""The longest step, as a share of the distance to the spot."""
SAMPLE_SHARE = 0.006
"""The most that one sample may carry of the total, where anything but distance varies along the line."""
FEW_EDGES = 6
"""Behind fewer edges than this the factor has hardly any steps, and a sample may carry twice as much."""
ON_SOFT_SLOPES = 0.4
"""Gentle ridges get no cuts, yet the ground effect steps where a path starts to bend over one. A sample carries less."""
PEAK_STEP = 0.004
ROUNDS = 12
VECTOR = 8


@inlined
def _weigh(interval: Record, view: View) -> None:
    """The integral of 1 / r² is the angle that the interval subtends over the offset; its middle halves the angle."""
    start, end = interval.start, interval.end
    near, far = distance_to(view, start), distance_to(view, end)
    chord = (end - start) / (near * far)
    interval.weight = chord * (1 + (chord * view.offset) ** 2 / 6)
    interval.middle = (start * far + end * near) / (near + far)


@compiled
def _cast_shadows(
    world: World, work: Workspace, radiator: Record, zones: bool, view: View, start: float, end: float
) -> tuple[int, int]:
    """Keep the candidates that may hide part of the piece, and list where their shadows begin and end."""
    corners = (
        view.px, view.py,
        view.foot_x + start * view.ux, view.foot_y + start * view.uy,
        view.foot_x + end * view.ux, view.foot_y + end * view.uy,
    )  # fmt: skip
    count = breaks = 0
    never_bent_down = len(world.edges) > 0 and world.edges[0].kind != DECK
    for number in range(gather(world, work, corners, 2 * ON_LINE_M, radiator.ignores, zones)):
        index = work.candidates[number].edge
        edge = world.edges[index]
        if edge.kind == SLOPE and never_bent_down and is_overlooked(view, edge):
            continue
        first, last, sure = shadow_of(view, edge)
        if edge.kind != SLOPE and edge.kind != ZONE:
            breaks = _add_breaks(work.breaks, breaks, first, last, start, end)
        if sure and (first > end or last < start):
            continue
        if edge.depth > 0:
            enters, leaves = within_reach(view, edge)
            breaks = _add_breaks(work.breaks, breaks, enters, leaves, start, end)
        kept = work.candidates[count]
        kept.edge, kept.start, kept.end = index, (first if sure else -math.inf), (last if sure else math.inf)
        count += 1
    if radiator.gate == MIRROR:
        x, y, length = radiator.origin[0], radiator.origin[1], radiator.gate_length
        first, last, _ = shadow(view, x, y, x + length * radiator.along[0], y + length * radiator.along[1])
        breaks = _add_breaks(work.breaks, breaks, first, last, start, end)
    return count, breaks


@inlined
def _has_slopes(world: World, work: Workspace, candidates: int) -> bool:
    found = False
    for number in range(candidates):
        found |= world.edges[work.candidates[number].edge].kind == SLOPE
    return found


@inlined
def _add_breaks(breaks: Records, count: int, first: float, last: float, start: float, end: float) -> int:
    for place in (first, last):
        if start < place < end:
            breaks[count] = place
            count += 1
    return count


@compiled
def _lay_intervals(work: Workspace, view: View, start: float, end: float, breaks: int) -> int:
    sort_places(work.breaks, breaks, work.buckets, view.offset)
    work.breaks[breaks] = end
    count = 0
    for stretch in range(breaks + 1):
        stop = work.breaks[stretch]
        while stop - start > 1e-6:
            step = STEP * distance_to(view, start)
            following = stop if stop - start < 1.2 * step else start + min(step, (stop - start) / 2)
            reset(work.intervals[count], start, following)
            count, start = count + 1, following
    return count


@inlined
def _lanes_before(batch: Record, place: float) -> int:
    """A binary search without branches; at most LANES - 1."""
    before, half = 0, LANES // 2
    while half:
        before += half * (batch.place[unsigned(before + half - 1)] < place)
        half //= 2
    return before


@inlined
def place_lane(batch: Record, lane: int, view: View, at: float, spot: int) -> None:
    plan = max(math.sqrt(view.ux * view.ux + view.uy * view.uy), 1e-9)
    batch.sx[lane], batch.sy[lane] = view.foot_x + at * view.ux, view.foot_y + at * view.uy
    batch.sz[lane] = view.foot_z + at * view.uz
    batch.px[lane], batch.py[lane], batch.pz[lane], batch.spot[lane] = view.px, view.py, view.pz, spot
    batch.heading_x[lane], batch.heading_y[lane] = view.ux / plan, view.uy / plan


@compiled
def _choose(world: World, work: Workspace, view: View, lanes: int, candidates: int) -> int:
    """Choose the candidates whose shadows fall on the batch, each with its lanes."""
    batch, count = work.batch[0], 0
    first, last = batch.place[0], batch.place[lanes - 1]
    for number in range(unsigned(candidates)):
        candidate = work.candidates[number]
        work.buckets[unsigned(count)] = number
        count += (candidate.start <= last) & (candidate.end >= first)
    for lane in range(lanes, LANES):
        batch.place[lane] = math.inf
    candidates, count = count, 0
    for number in range(unsigned(candidates)):
        candidate, chosen = work.candidates[unsigned(work.buckets[number])], work.chosen[unsigned(count)]
        low, high = _lanes_before(batch, candidate.start), _lanes_before(batch, candidate.end)
        high = lanes if candidate.end >= last else high
        edge, final = world.edges[unsigned(candidate.edge)], unsigned(max(high - 1, 0))
        side_p = seen_from(frame_of(edge), view.px, view.py, 0.0)[1]
        side_low = seen_from(frame_of(edge), batch.sx[unsigned(low)], batch.sy[unsigned(low)], 0.0)[1]
        side_high = seen_from(frame_of(edge), batch.sx[final], batch.sy[final], 0.0)[1]
        bound(chosen, edge, (side_low, side_high), (side_p, side_p))
        # Whole vectors are quicker than loose ends, and a lane that the edge does not cross is unharmed.
        chosen.edge, chosen.low, chosen.high = candidate.edge, low & -VECTOR, (high + VECTOR - 1) & -VECTOR
        count += high > low
    return count


@compiled
def _evaluate_fresh(
    world: World,
    sound: Sound,
    work: Workspace,
    radiator: Record,
    spots: Records,
    spot: int,
    view: View,
    intervals: int,
    candidates: int,
) -> None:
    batch, cursor = work.batch[0], 0
    while True:
        lanes = 0
        while cursor < intervals and lanes < LANES:
            if work.intervals[cursor].fresh:
                _weigh(work.intervals[cursor], view)
                place_lane(batch, lanes, view, work.intervals[cursor].middle, spot)
                batch.interval[lanes], batch.place[lanes] = cursor, work.intervals[cursor].middle
                lanes += 1
            cursor += 1
        if lanes == 0:
            return
        evaluate(world, sound, work, radiator, spots, lanes, _choose(world, work, view, lanes, candidates))
        for lane in range(lanes):
            interval = work.intervals[batch.interval[lane]]
            interval.factor, interval.fresh = batch.factor[lane], 0


@inlined
def _worth(interval: Record, view: View, factor: float, peak: bool) -> float:
    if peak:
        return factor / distance_to(view, interval.middle) ** 2
    return float(factor * interval.weight * view.weight)


@compiled
def _refine(work: Workspace, view: View, count: int, threshold: float, peak: bool) -> int:
    """Cut the intervals that are worth more than the threshold, by their own factor or a neighbour's."""
    for index in range(count):
        interval = work.intervals[index]
        worth = _worth(interval, view, brightest_near(work.intervals, index, count), peak)
        shortest = PEAK_STEP * distance_to(view, interval.middle) if peak else 1e-5
        cuts = cuts_for(worth, threshold) if interval.end - interval.start > shortest else 0
        interval.fresh = min(cuts, 1) if peak else cuts
    return split_fresh(work.intervals, count)


@compiled
def sweep(
    world: World,
    sound: Sound,
    work: Workspace,
    radiator: Record,
    spots: Records,
    spot: int,
    view: View,
    start: float,
    end: float,
    so_far: float,
    growth: float,
) -> float:
    """The transfer factor of the piece from `start` to `end`, given what nearer pieces have brought.

    `growth` is how many times that and this piece the whole line is expected to bring.
    """
    zones, peak = sound.laws[radiator.law].ground_table >= 0, radiator.peak != 0
    candidates, breaks = _cast_shadows(world, work, radiator, zones, view, start, end)
    count = _lay_intervals(work, view, start, end, breaks)
    smooth = candidates == 0 and spots[spot].lips[0] < 0 and not zones and not peak
    smooth = smooth and radiator.gate == OPEN and radiator.directivity == PLAIN
    total, share = 0.0, SAMPLE_SHARE * (2 if candidates < FEW_EDGES else 1)
    if zones and _has_slopes(world, work, candidates):
        share *= ON_SOFT_SLOPES
    for round in range(ROUNDS):
        _evaluate_fresh(world, sound, work, radiator, spots, spot, view, count, candidates)
        total = 0.0
        for index in range(count):
            worth = _worth(work.intervals[index], view, work.intervals[index].factor, peak)
            total = max(total, worth) if peak else total + worth
        if smooth or round == ROUNDS - 1:
            break
        threshold = 0.7 * max(total, so_far) if peak else share * (total + so_far) * growth
        before, count = count, _refine(work, view, count, threshold, peak)
        if count == before:
            break
    for index in range(count if len(work.samples) else 0):
        interval = work.intervals[index]
        place_lane(work.batch[0], 0, view, interval.middle, spot)
        keep_sample(work, interval.weight * view.weight * distance_to(view, interval.middle) ** 2)
    return total
