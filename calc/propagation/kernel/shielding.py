"""What one sample tells about the line around it: how far its two edges shield, and what each would leave alone."""

import math

from calc.propagation.kernel.compiling import inlined, signed, unsigned
from calc.propagation.kernel.diffraction import chart_factor, diffract
from calc.propagation.kernel.records import BUILDING, DECK, ON_LINE_M, Record, Records, Sound, World

NEARER, FURTHER = 0.4, 2.0
"""An edge shields much as it does at the sample while the line stays within these multiples of its distance from it."""


@inlined
def _leaves(now: float, then: float) -> float:
    """The share of the way at which a measure turns negative."""
    return max(now, 0.0) / max(now - then, 1e-300) if then < 0 else math.inf


@inlined
def _measures(edge: Record, spot: Record, point: Record) -> tuple[float, float, float]:
    """How far a point is inside either border of the edge's shadow, to some scale, and how far beyond the edge."""
    x0, y0, x, y = edge.x - spot.x, edge.y - spot.y, point.x - spot.x, point.y - spot.y
    x1, y1 = x0 + edge.length * edge.ex, y0 + edge.length * edge.ey
    turn = math.copysign(1.0, x0 * edge.ey - y0 * edge.ex)
    return (
        turn * (x0 * y - y0 * x),
        turn * (x * y1 - y * x1),
        turn * ((x - x0) * edge.ey - (y - y0) * edge.ex),
    )


@inlined
def _shielded(
    edge: Record, spot: Record, vertices: Records, radiator: Record, node: Record
) -> tuple[float, float]:
    """The chainages between which an edge shields the line as it does the node."""
    at_node = _measures(edge, spot, node)
    least = min(NEARER * at_node[2], FURTHER * at_node[2]) - ON_LINE_M
    most = max(NEARER * at_node[2], FURTHER * at_node[2]) + ON_LINE_M
    if edge.depth > 0:  # sound may pass beneath it, except from within its reach
        within = abs(at_node[2]) <= edge.reach
        least, most = (least, min(most, edge.reach)) if within else (max(least, edge.reach), most)
    # A spot beneath a deck, or on an edge's line, is shielded by an edge that does not lie between.
    beside = (
        edge.kind == DECK and spot.lips[0] >= 0 and min(at_node[0], at_node[1]) < -ON_LINE_M * node.distance
    )
    crossed = at_node[2] > -ON_LINE_M and not beside
    start = end = 0.0
    for way in (-1, 1):
        now, at, number, stop = at_node, node.chainage, node.vertex + (way > 0), way * math.inf
        while radiator.first <= number < radiator.first + radiator.count:
            vertex = vertices[unsigned(number)]
            then = _measures(edge, spot, vertex)
            share = min(_leaves(now[2] - least, then[2] - least), _leaves(most - now[2], most - then[2]))
            if crossed:
                share = min(share, min(_leaves(now[0], then[0]), _leaves(now[1], then[1])))
            if share <= 1 or abs(vertex.chainage - node.chainage) > 2 * node.distance:
                stop = at + min(share, 1.0) * (vertex.chainage - at)
                break
            now, at, number = then, vertex.chainage, number + way
        start, end = end, stop
    return start, end


@inlined
def note_sample(
    world: World, sound: Sound, batch: Record, lane: int, radiator: Record, spot: Record, node: Record
) -> None:
    """Fill in a node from its lane, which this spoils."""
    law, edges, vertices = sound.laws[radiator.law], world.edges, sound.vertices
    first, second = signed(batch.edge1[lane]), signed(batch.edge2[lane])
    node.unshielded = node.second_alone = batch.air[lane] * batch.directivity[lane]
    node.factor, node.first_alone = batch.factor[lane], node.unshielded * batch.diffraction[lane]
    node.edge, node.delta = first, max(batch.delta1[lane], 0.0)
    node.first_from, node.first_to = -math.inf, math.inf
    if first >= 0:
        node.first_from, node.first_to = _shielded(edges[unsigned(first)], spot, vertices, radiator, node)
    node.second_from, node.second_to = node.first_from, node.first_to
    if second < 0:
        return
    node.second_from, node.second_to = _shielded(edges[unsigned(second)], spot, vertices, radiator, node)
    wedge = sound.charts[law.charts[1]]
    if law.bands == 1 and edges[unsigned(first)].kind == BUILDING:
        node.first_alone = node.unshielded * chart_factor(wedge, law.scale[0] * batch.delta1[lane])
    else:
        batch.edge2[lane] = -1.0
        node.first_alone = node.unshielded * diffract(batch, lane, edges, world.obstacles, law, sound.charts)
    if edges[unsigned(second)].kind == BUILDING:
        alone = 0.0
        for band in range(law.bands):
            alone += law.share[band] * chart_factor(wedge, law.scale[band] * batch.delta2[lane])
        node.second_alone *= alone
