"""Integrates a whole line source for one spot: exactly or, for most of a long line among many edges, by sampling."""

import math

from calc.propagation.kernel.compiling import compiled, inlined, signed
from calc.propagation.kernel.distant import FAILED, add_stretch, sample_distant
from calc.propagation.kernel.lines import sweep
from calc.propagation.kernel.records import NEAREST_M, OPEN, Record, Records, Sound, Workspace, World
from calc.propagation.kernel.shadows import View, distance_to, nearest_distance, view_of

MANY_EDGES = 2000
MOST_GROWTH = 4.0
"""The pieces still to come are expected to raise the total as they would in the open, but no more than this."""
LONG_BEYOND_M = 400.0
"""A line is long if it reaches this much further from the spot than its nearest point. A short one is swept whole."""
NEAR_BEYOND_M = 150.0
"""Of a long line, what is swept reaches this much further than its nearest point. From 120 to 200 is fastest."""


@inlined
def _angle_weight(view: View, start: float, end: float) -> float:
    """Roughly a piece's transfer factor in the open."""
    nearest = max(nearest_distance(view, start, end), NEAREST_M)
    return view.weight * min((end - start) / nearest, 2.0) / nearest


@inlined
def _within(view: View, radius: float) -> tuple[float, float]:
    reach = math.sqrt(max(radius * radius - view.offset * view.offset, 0.0))
    return max(view.start, -reach), min(view.end, reach)


@compiled
def _sweep_within(
    world: World,
    sound: Sound,
    work: Workspace,
    radiator: Record,
    spots: Records,
    spot: int,
    nearest: int,
    in_the_open: float,
    radius: float,
) -> float:
    """Sweep the parts within the radius, outward from the nearest segment, so that the total is soon known."""
    vertices, first, segments = sound.vertices, radiator.first, radiator.count - 1
    most_growth = MOST_GROWTH if radius == math.inf else 1.0
    total = covered = 0.0
    for turn in range(2 * segments):
        segment = nearest + (turn + 1) // 2 * (1 if turn % 2 else -1)
        if 0 <= segment < segments:
            view = view_of(vertices[first + segment], vertices[first + segment + 1], spots[spot])
            start, end = _within(view, radius)
            if end - start > 1e-6 and (view.weight > 0 or radiator.peak):
                covered += _angle_weight(view, start, end)
                growth = min(in_the_open / max(covered, 1e-300), most_growth)
                part = sweep(world, sound, work, radiator, spots, spot, view, start, end, total, growth)
                total = max(total, part) if radiator.peak else total + part
    return total


@compiled
def _lay_stretches(vertices: Records, nodes: Records, radiator: Record, spot: Record, radius: float) -> int:
    """Lay the first nodes on the parts that sound and lie beyond the radius; return how many, as `add_stretch` does."""
    count, resume, last = signed(0), 0.0, radiator.first + radiator.count - 1
    for number in range(radiator.first, last):
        view = view_of(vertices[number], vertices[number + 1], spot)
        start, end = _within(view, radius) if view.weight > 0 else (view.start, view.end)
        if end - start > 1e-6:
            foot = vertices[number].chainage - view.start
            count = add_stretch(vertices, nodes, radiator, spot, count, resume, foot + start)
            resume = foot + end
    return add_stretch(vertices, nodes, radiator, spot, count, resume, vertices[last].chainage)


@compiled
def integrate(
    world: World, sound: Sound, work: Workspace, radiator: Record, spots: Records, spot: int
) -> float:
    """The line's transfer factor to one spot; NaN on the line itself."""
    vertices, first, segments, batch = sound.vertices, radiator.first, radiator.count - 1, work.batch[0]
    batch.one_source = False
    nearest, least, most, in_the_open = signed(0), math.inf, 0.0, 0.0
    for segment in range(segments):
        view = view_of(vertices[first + segment], vertices[first + segment + 1], spots[spot])
        distance = nearest_distance(view, view.start, view.end)
        in_the_open += _angle_weight(view, view.start, view.end)
        most = max(most, distance_to(view, max(-view.start, view.end)))
        if distance < least - 1e-6 and view.end - view.start > 1e-6 and (view.weight > 0 or radiator.peak):
            nearest, least = segment, distance
    if least < NEAREST_M:
        return math.nan
    may_sample = len(world.edges) >= MANY_EDGES and not radiator.peak and radiator.gate == OPEN
    if may_sample and most > least + LONG_BEYOND_M:
        radius, kept = least + NEAR_BEYOND_M, batch.kept
        near = _sweep_within(world, sound, work, radiator, spots, spot, nearest, in_the_open, radius)
        count = _lay_stretches(vertices, work.nodes, radiator, spots[spot], radius)
        distant = sample_distant(world, sound, work, radiator, spots, spot, count, near)
        if distant != FAILED:
            return near + distant
        batch.kept = kept  # the trace starts again
    return _sweep_within(world, sound, work, radiator, spots, spot, nearest, in_the_open, math.inf)
