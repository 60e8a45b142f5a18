"""One edge and one path.

An edge counts where the path crosses it in plan, and is then taken as endless. Seen along the edge, let u and v
lead from it to the path's ends. The shortest way over it is sqrt(r² + 2 q) with q = |u| |v| + u·v, so edges can
be ranked by q, signed like the path difference, and only the winner's path difference is worked out.
"""

import math

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.records import BARRIER, BUILDING, DECK, NOTHING, ON_LINE_M, TOUCH_M, Record

Seen = tuple[float, float, float]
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
def crosses(frame: Frame, s: Seen, p: Seen, t_min: float) -> bool:
    """A receiver on a barrier's line is behind it. A point on a building's wall is outside."""
    length, right = frame[5], frame[8]
    (along_s, side_s, _), (along_p, side_p, _) = s, p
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
def handicap(edge: Record) -> float:
    """A factor on q, so that a barrier level with a roof or a shoulder never wins by the order of the search."""
    return 1 - 1e-7 if edge.kind == BARRIER else 1.0


@inlined
def path_difference(q: float, r: float) -> float:
    return 2 * q / (math.sqrt(r * r + 2 * abs(q)) + r)


@inlined
def ends_seen(batch: Record, frame: Frame, i: int) -> tuple[Seen, Seen]:
    """Lane i's source and receiver."""
    return seen_from(frame, batch.sx[i], batch.sy[i], batch.sz[i]), seen_from(
        frame, batch.px[i], batch.py[i], batch.pz[i]
    )


@inlined
def point_on(batch: Record, i: int, t: float) -> tuple[float, float]:
    """Where in plan lane i's path is at the share t of the way."""
    return batch.sx[i] + t * (batch.px[i] - batch.sx[i]), batch.sy[i] + t * (batch.py[i] - batch.sy[i])


@compiled
def raised(edge: Record, s: Seen, p: Seen, t_min: float, a: Seen, b: Seen) -> tuple[float, bool]:
    """q from a to b, on the path from s to p, for an edge with free space below; and whether it goes under.

    Sound from on the deck must pass over, and sound from beneath it must pass under. Any other takes the easier
    way. An image source counts as being where its path leaves the mirror.
    """
    over = measure(a[1], a[2], b[1], b[2])
    under = -measure(a[1], a[2] + edge.depth, b[1], b[2] + edge.depth)
    side = s[1] + t_min * (p[1] - s[1])
    if abs(side) <= edge.reach and (edge.kind != DECK or side > 0):
        if s[2] > -edge.level:
            return over, False
        if edge.kind == DECK:
            return under, True
    if over <= under:
        return over, False
    return (
        under if edge.kind == DECK else NOTHING
    ), True  # beneath a barrier, its deck's edges do the shielding


@inlined
def meeting(frame: Frame, s: Seen, p: Seen) -> tuple[float, float]:
    """The share of the way at which a path meets the edge in plan, and the edge's elevation there."""
    t = min(max(s[1] / (s[1] - p[1]), 0.0), 1.0) if s[1] != p[1] else 1.0
    return t, frame[2] + frame[6] * (s[0] + t * (p[0] - s[0]))


@compiled
def crossing_of(batch: Record, edge: Record, i: int) -> tuple[float, float]:
    """The share of the way at which lane i's path meets the edge, and the elevation that it bends at."""
    s, p = ends_seen(batch, frame_of(edge), i)
    t, z = meeting(frame_of(edge), s, p)
    if edge.depth > 0 and raised(edge, s, p, batch.t_min[i], s, p)[1]:
        z -= edge.depth
    return t, z
