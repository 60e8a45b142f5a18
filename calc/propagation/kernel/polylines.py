"""Integrates a whole line source for one spot: near pieces exactly and, among many edges, distant ones by sampling."""

import math

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.distant import add_stretch, sample_distant
from calc.propagation.kernel.lines import sweep
from calc.propagation.kernel.records import NEAREST_M, OPEN, Record, Records, Sound, Workspace, World
from calc.propagation.kernel.shadows import View, nearest_distance, view_of

MANY_EDGES = 2000
MOST_GROWTH = 4.0
"""The pieces still to come are expected to raise the total as they would in the open, but no more than this."""
NEAR_BEYOND_M = 400.0
"""What is near reaches this much further from the spot than the line's nearest point."""


@inlined
def _angle_weight(view: View, start: float, end: float) -> float:
    """Roughly a piece's transfer factor in the open."""
    nearest = max(nearest_distance(view, start, end), NEAREST_M)
    return view.weight * min((end - start) / nearest, 2.0) / nearest


@compiled
def integrate(
    world: World, sound: Sound, work: Workspace, radiator: Record, spots: Records, spot: int
) -> float:
    """The line's transfer factor to one spot; NaN on the line itself."""
    vertices, first, segments = sound.vertices, radiator.first, radiator.count - 1
    work.batch[0].one_source = False
    nearest, least, in_the_open = 0, math.inf, 0.0
    for segment in range(segments):
        view = view_of(vertices[first + segment], vertices[first + segment + 1], spots[spot])
        distance = nearest_distance(view, view.start, view.end)
        in_the_open += _angle_weight(view, view.start, view.end)
        if distance < least - 1e-6 and view.end - view.start > 1e-6 and (view.weight > 0 or radiator.peak):
            nearest, least = segment, distance
    if least < NEAREST_M:
        return math.nan
    exact = len(world.edges) < MANY_EDGES or radiator.peak or radiator.gate != OPEN
    radius = math.inf if exact else least + NEAR_BEYOND_M

    total = covered = 0.0
    for turn in range(2 * segments):  # outward from the nearest, so that the total is soon known
        segment = nearest + (turn + 1) // 2 * (1 if turn % 2 else -1)
        if 0 <= segment < segments:
            view = view_of(vertices[first + segment], vertices[first + segment + 1], spots[spot])
            reach = math.sqrt(max(radius * radius - view.offset * view.offset, 0.0))
            start, end = max(view.start, -reach), min(view.end, reach)
            if end - start > 1e-6 and (view.weight > 0 or radiator.peak):
                covered += _angle_weight(view, start, end)
                growth = min(in_the_open / max(covered, 1e-300), MOST_GROWTH)
                part = sweep(world, sound, work, radiator, spots, spot, view, start, end, total, growth)
                total = max(total, part) if radiator.peak else total + part
    if exact:
        return total

    count, resume = 0, 0.0
    for segment in range(segments):
        view = view_of(vertices[first + segment], vertices[first + segment + 1], spots[spot])
        reach = math.sqrt(max(radius * radius - view.offset * view.offset, 0.0))
        start, end = max(view.start, -reach), min(view.end, reach)
        if end - start > 1e-6 or view.weight == 0:
            foot = vertices[first + segment].chainage - view.start
            start, end = (start, end) if view.weight > 0 else (view.start, view.end)
            count = add_stretch(sound, work, radiator, spots[spot], count, resume, foot + start)
            resume = foot + end
    count = add_stretch(
        sound, work, radiator, spots[spot], count, resume, vertices[first + segments].chainage
    )
    return total + sample_distant(world, sound, work, radiator, spots, spot, count, total)
