"""Paths that would pierce a deck's slab without crossing its sides in plan."""

import math

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.geometry import (
    Seen,
    crosses,
    crossing_of,
    ends_seen,
    frame_of,
    measure,
    path_difference,
)
from calc.propagation.kernel.records import DECK, Record, Records


@inlined
def _find_source(batch: Record, i: int, edges: Records, lips: Records) -> tuple[Seen, Seen]:
    """The source as the deck's right and left sides see it.

    The deck is followed from the spot to the source's own segment, which straightens its bends and changes of grade.
    If the path leaves the deck first, the spot's segment is taken as endless.
    """
    number, segments, owner = lips[0], lips[1] - lips[0], edges[lips[0]].owner
    at_right, spot = ends_seen(batch, frame_of(edges[lips[0]]), i)
    at_left, way = ends_seen(batch, frame_of(edges[lips[1]]), i)[0], (1 if at_right[0] > spot[0] else -1)
    while number >= 0 and number + segments < len(edges):
        right, left = edges[number], edges[number + segments]
        if right.owner != owner or left.owner != owner or left.kind != DECK:
            break
        (s, p), (other_s, other_p) = ends_seen(batch, frame_of(right), i), ends_seen(batch, frame_of(left), i)
        if crosses(frame_of(right), s, p, 0.0) or crosses(frame_of(left), other_s, other_p, 0.0):
            break
        if s[1] > 0 and other_s[1] > 0 and (s[0] <= right.length if way > 0 else s[0] >= 0):
            return s, other_s
        number += way
    return at_right, at_left


@compiled
def through_slab(batch: Record, i: int, edges: Records, lips: Records) -> None:
    """Where a deck lies between a source and a spot that are both within its width, go round its nearer side."""
    source, least, holder = _find_source(batch, i, edges, lips), math.inf, -1
    for lip in range(2):
        edge = edges[lips[lip]]
        (_, side_s, up_s), (_, side_p, up_p) = source[lip], ends_seen(batch, frame_of(edge), i)[1]
        if side_s <= 0 or (up_s > -edge.level) == (up_p > -edge.level):
            return
        q = abs(measure(side_s, up_s, side_p, up_p))
        if q < least:
            least, holder = q, lips[lip]
    if least > batch.q1[i]:
        batch.edge1[i], batch.edge2[i] = holder, -1.0
        batch.delta1[i] = path_difference(least, batch.r[i])
        batch.t1[i], batch.z1[i] = crossing_of(batch, edges[holder], i)
