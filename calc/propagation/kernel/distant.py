"""Samples a long line, where cutting it at every shadow would cost more than it tells.

Nodes are added between others until `estimates` finds no interval's doubt or risk above a small share of the total.
They run by chainage, across the line's vertices. New ones go to the end of the list, so `next` gives their order.
"""

import math

from calc.propagation.kernel.compiling import compiled, inlined, signed, unsigned
from calc.propagation.kernel.estimates import chainage_at, estimate
from calc.propagation.kernel.paths import evaluate_apart, keep_sample
from calc.propagation.kernel.records import LANES, Record, Records, Sound, Workspace, World
from calc.propagation.kernel.shielding import note_sample

DOUBT_SHARE, RISK_SHARE = 0.0015, 0.0035
SETTLED_SHARE = 0.003
"""If shares twice as great would have changed the total by more than this, they are halved, and sampling goes on."""
FIRST_STEP, STEP_AT_A_BEND = 1.5, 0.3
"""The first intervals' length, as a share of their distance from the spot."""
MOST_CUTS = 3.0
SHORTEST_M = 1e-3
ROUNDS = 100
FAILED = -1


@inlined
def _apart(a: Record, b: Record) -> float:
    return math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2)


@inlined
def _place(node: Record, vertices: Records, low: int, high: int, chainage: float, spot: Record) -> None:
    """Put a node at a chainage, which lies on a segment that starts at a vertex from `low` to `high`."""
    while high > low:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if vertices[unsigned(middle)].chainage <= chainage else (low, middle - 1)
    a, b = vertices[unsigned(low)], vertices[unsigned(low + 1)]
    run = chainage - a.chainage
    share = run / max(b.chainage - a.chainage, 1e-12)
    node.x, node.y, node.z = a.x + share * (b.x - a.x), a.y + share * (b.y - a.y), a.z + share * (b.z - a.z)
    node.chainage, node.weight_so_far = chainage, a.weight_so_far + run * a.weight
    node.distance, node.vertex, node.stale, node.finest = _apart(node, spot), low, 1, 0


@compiled
def add_stretch(
    vertices: Records, nodes: Records, radiator: Record, spot: Record, count: int, start: float, end: float
) -> int:
    """Add nodes from one chainage to another to the first `count`; return how many there are then, or FAILED."""
    if end - start <= 1e-6:
        return count
    if count == FAILED or count == len(nodes):
        return FAILED
    last = radiator.first + radiator.count - 2
    _place(nodes[count], vertices, radiator.first, last, start, spot)
    while start < end:
        if count + 1 == len(nodes):
            return FAILED
        node, following = nodes[count], nodes[count + 1]
        # The steps for a line that goes away, comes nearer, or bends.
        for share in (FIRST_STEP, FIRST_STEP / (1 + FIRST_STEP), STEP_AT_A_BEND):
            step = share * node.distance
            to = end if end - start < 1.2 * step else start + step
            _place(following, vertices, node.vertex, last, to, spot)
            run = following.chainage - start
            if run <= 1.21 * FIRST_STEP * following.distance and _apart(node, following) > 0.9 * run:
                break
        node.next, count, start = count + 1, count + 1, following.chainage
    nodes[count].next = -1
    return count + 1


@inlined
def _aim(batch: Record, lane: int, vertices: Records, node: Record, spot: Record) -> None:
    a, b = vertices[unsigned(node.vertex)], vertices[unsigned(node.vertex + 1)]
    per_metre = 1 / max(math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2), 1e-9)
    batch.sx[lane], batch.sy[lane], batch.sz[lane] = node.x, node.y, node.z
    batch.px[lane], batch.py[lane], batch.pz[lane] = spot.x, spot.y, spot.z
    batch.heading_x[lane], batch.heading_y[lane] = (b.x - a.x) * per_metre, (b.y - a.y) * per_metre


@inlined
def _add_up(nodes: Records, count: int) -> float:
    total = 0.0
    for index in range(unsigned(count)):
        node = nodes[index]
        if node.stale:
            node.stale = 0
            node.weight = node.own_weight = node.brings = node.doubt = node.risk = 0.0
            if node.next >= 0:
                estimate(node, nodes[unsigned(node.next)])
        total += node.brings
    return total


@inlined
def _cut(nodes: Records, vertices: Records, spot: Record, count: int, total: float) -> tuple[int, float]:
    """Add nodes wherever the doubt or the risk is too great.

    Return how many there are then, or FAILED; and what the intervals that have just become `finest` brought before.
    """
    most_doubt, most_risk, before = max(DOUBT_SHARE * total, 1e-300), RISK_SHARE * total, 0.0
    for index in range(unsigned(count)):
        a = nodes[index]
        if (a.doubt > most_doubt) | (a.risk > most_risk):
            b, cuts, low, high = nodes[unsigned(a.next)], 1, a.risk_from, a.risk_to
            if a.doubt > most_doubt:
                cuts = int(min((a.doubt / most_doubt + 1) / 2, MOST_CUTS))
                low, high = a.doubt_from, a.doubt_to
            if b.chainage - a.chainage <= SHORTEST_M:
                continue
            if count + cuts > len(nodes):
                return FAILED, before
            finest = (a.doubt < 2 * most_doubt) & (a.risk < 2 * most_risk) & (a.finest == 0)
            a.finest, before = a.finest | finest, before + a.brings * finest
            for cut in range(cuts):
                node, share = nodes[unsigned(count + cut)], low + (high - low) * (cut + 1) / (cuts + 1)
                _place(node, vertices, a.vertex, b.vertex, chainage_at(a, b, share), spot)
                node.next, node.finest = count + cut + 1, a.finest
            nodes[count + cuts - 1].next, a.next, a.stale = a.next, count, 1
            count += cuts
    return count, before


@inlined
def _take_finest(nodes: Records, count: int) -> float:
    """What the intervals marked `finest` bring. The marks are cleared."""
    total = 0.0
    for index in range(unsigned(count)):
        total += nodes[index].brings * nodes[index].finest
        nodes[index].finest = 0
    return total


@inlined
def _keep_samples(work: Workspace, vertices: Records, spot: Record, count: int) -> None:
    """Note each node for the trace, with its parts of the intervals on either side."""
    nodes = work.nodes
    for index in range(count):
        nodes[index].weight -= nodes[index].own_weight
    for index in range(count):
        if nodes[index].next >= 0:
            nodes[nodes[index].next].own_weight += nodes[index].weight
    for index in range(count):
        if nodes[index].own_weight > 0:
            _aim(work.batch[0], signed(0), vertices, nodes[index], spot)
            keep_sample(work, nodes[index].own_weight * nodes[index].distance ** 2)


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
    """The transfer factor of the stretches that the first `count` nodes lay out, given what the rest has brought.

    It is FAILED if they need more nodes or rounds than there are.
    """
    nodes, batch, target, sampled = work.nodes, work.batch[0], spots[spot], 0
    strictness, coarser = 1.0, 0.0
    for _ in range(ROUNDS):
        if count == FAILED:
            break
        while sampled < count:
            lanes = min(count - sampled, LANES)
            for lane in range(lanes):
                _aim(batch, lane, sound.vertices, nodes[unsigned(sampled + lane)], target)
                batch.spot[lane] = spot
            evaluate_apart(world, sound, work, radiator, spots, lanes)
            for lane in range(lanes):
                note_sample(world, sound, batch, lane, radiator, target, nodes[unsigned(sampled + lane)])
            sampled += lanes
        total = _add_up(nodes, count)
        count, replaced = _cut(nodes, sound.vertices, target, count, strictness * (total + so_far))
        coarser += replaced
        if count > sampled or count == FAILED:
            continue
        if abs(_take_finest(nodes, count) - coarser) > SETTLED_SHARE * (total + so_far):
            strictness, coarser = strictness / 2, 0.0
            continue
        if len(work.samples):
            _keep_samples(work, sound.vertices, target, count)
        return total
    return FAILED
