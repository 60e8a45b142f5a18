"""Every factor of a batch of paths. Receivers, grids, lines and traces all come through here."""

import math

from calc.propagation.kernel.bounds import bound, likeliest_first
from calc.propagation.kernel.cells import gather
from calc.propagation.kernel.compiling import compiled, inlined, unsigned
from calc.propagation.kernel.crossings import govern
from calc.propagation.kernel.decks import through_slab
from calc.propagation.kernel.diffraction import diffract, over_buildings
from calc.propagation.kernel.gates import directivity, mirror, portal
from calc.propagation.kernel.geometry import frame_of, seen_from
from calc.propagation.kernel.ground import ground_factors
from calc.propagation.kernel.rays import govern_apart
from calc.propagation.kernel.records import (
    BARRIER,
    BUILDING,
    LANES,
    MIRROR,
    ON_LINE_M,
    PER_DECIBEL,
    PLAIN,
    PORTAL,
    Record,
    Records,
    Sound,
    Workspace,
    World,
)


@compiled
def choose_for_fan(
    world: World,
    work: Workspace,
    radiator: Record,
    zones: bool,
    ends: tuple[float, float, float, float],
    radius: float,
    lanes: int,
) -> int:
    """Choose the edges that may cross a path from one point to anywhere within `radius` of another."""
    ax, ay, bx, by = ends
    pad = radius + 2 * ON_LINE_M
    length = max(math.sqrt((bx - ax) ** 2 + (by - ay) ** 2), 1e-12)
    dx, dy = (bx - ax) / length, (by - ay) / length
    count = 0
    for number in range(gather(world, work, (ax, ay, bx, by, bx, by), pad, radiator.ignores, zones)):
        edge = world.edges[work.candidates[number].edge]
        side_a, side_b = seen_from(frame_of(edge), ax, ay, 0.0)[1], seen_from(frame_of(edge), bx, by, 0.0)[1]
        if (side_a > ON_LINE_M and side_b > pad) or (side_a < -ON_LINE_M and side_b < -pad):
            continue
        start = (edge.y - ay) * dx - (edge.x - ax) * dy
        end = start + edge.length * (edge.ey * dx - edge.ex * dy)
        aside = max(min(start, end), -max(start, end))
        if aside > pad:
            continue
        chosen = work.chosen[count]
        chosen.edge, chosen.low, chosen.high = work.candidates[number].edge, 0, lanes
        bound(chosen, edge, (side_a, side_a), (side_b - radius, side_b + radius))
        if aside > radius * chosen.t_high + 2 * ON_LINE_M:
            continue
        middle = (chosen.t_low + chosen.t_high) / 2
        chosen.promise = (chosen.top - work.batch[0].sz[0]) ** 2 / (middle * (1 - middle) + 1e-3)
        count += 1
    if lanes > 1 and count <= LANES:
        likeliest_first(work.chosen, count)
    return count


@inlined
def _is_bare(edges: Records, number: float) -> bool:
    return bool(number < 0 or edges[int(number)].kind != BARRIER)


@compiled
def evaluate(
    world: World, sound: Sound, work: Workspace, radiator: Record, spots: Records, lanes: int, count: int
) -> None:
    """Set `factor`, and its parts, for the batch's first `lanes` paths, among the first `count` chosen edges."""
    if radiator.gate == PORTAL:  # its rim turns paths away from the chosen edges
        evaluate_apart(world, sound, work, radiator, spots, lanes)
        return
    _set_out(work.batch[0], sound, radiator, lanes)
    govern(work.batch[0], lanes, world.edges, work.chosen, count)
    _attenuate(world, sound, work.batch[0], radiator, spots, lanes)


@compiled
def evaluate_apart(
    world: World, sound: Sound, work: Workspace, radiator: Record, spots: Records, lanes: int
) -> None:
    """The same, for paths that have too few edges in common to share a search."""
    _set_out(work.batch[0], sound, radiator, lanes)
    govern_apart(world, work, radiator.ignores, sound.laws[radiator.law].ground_table >= 0, lanes)
    _attenuate(world, sound, work.batch[0], radiator, spots, lanes)


@compiled
def _set_out(batch: Record, sound: Sound, radiator: Record, lanes: int) -> None:
    """The factors that no obstacle affects."""
    law = sound.laws[radiator.law]
    for i in range(unsigned(lanes)):
        dx, dy, dz = batch.px[i] - batch.sx[i], batch.py[i] - batch.sy[i], batch.pz[i] - batch.sz[i]
        batch.r[i] = batch.straight[i] = math.sqrt(dx * dx + dy * dy + dz * dz)
        batch.t_min[i] = 0.0
        batch.gate[i] = batch.diffraction[i] = batch.ground[i] = batch.air[i] = batch.directivity[i] = 1.0
    if law.has_air:
        for i in range(lanes):
            batch.air[i] = air_factor(law, batch.r[i])
    if radiator.directivity != PLAIN:
        for i in range(lanes):
            batch.directivity[i] = directivity(batch, i, radiator)
    if radiator.gate == MIRROR:
        for i in range(lanes):
            batch.gate[i] = mirror(batch, i, radiator, law)
    elif radiator.gate == PORTAL:
        for i in range(lanes):
            batch.gate[i] = portal(batch, i, radiator, law, sound.charts)


@compiled
def _attenuate(
    world: World, sound: Sound, batch: Record, radiator: Record, spots: Records, lanes: int
) -> None:
    law = sound.laws[radiator.law]
    for i in range(lanes):
        lips = spots[batch.spot[i]].lips
        if lips[0] >= 0 and world.edges[lips[0]].owner != radiator.ignores and batch.t_min[i] == 0:
            through_slab(batch, i, world.edges, lips)
        if batch.edge1[i] >= 0:
            first = world.edges[int(batch.edge1[i])]
            if law.bands == 1 and first.kind == BUILDING and _is_bare(world.edges, batch.edge2[i]):
                batch.diffraction[i] = over_buildings(batch, i, law.scale[0], sound.charts[law.charts[1]])
            else:
                batch.diffraction[i] = diffract(batch, i, world.edges, world.obstacles, law, sound.charts)

    if law.ground_table >= 0:
        ground_factors(batch, lanes, world, law, sound.ground_tables[law.ground_table])
    for i in range(unsigned(lanes)):
        batch.r[i] = batch.straight[i]
        batch.factor[i] = (
            batch.gate[i] * batch.diffraction[i] * batch.ground[i] * batch.air[i] * batch.directivity[i]
        )


@compiled
def air_factor(law: Record, r: float) -> float:
    x = r / 1000
    return math.exp(PER_DECIBEL * x * (law.air[0] + x * (law.air[1] + x * law.air[2])))


@compiled
def keep_sample(work: Workspace, weight: float) -> None:
    """Note the source of the batch's first lane for the trace. `kept` counts on where there is no room."""
    batch = work.batch[0]
    if batch.kept < len(work.samples):
        sample = work.samples[batch.kept]
        sample.x, sample.y, sample.z, sample.weight = batch.sx[0], batch.sy[0], batch.sz[0], weight
        sample.heading_x, sample.heading_y = batch.heading_x[0], batch.heading_y[0]
    batch.kept += 1
