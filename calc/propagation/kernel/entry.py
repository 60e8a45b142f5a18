"""What Python calls: transfer factors for many spots, and the details of single paths."""

import math

from calc.propagation.kernel.compiling import compiled, exported, signed
from calc.propagation.kernel.geometry import crossing_of
from calc.propagation.kernel.paths import choose_for_fan, evaluate, evaluate_apart
from calc.propagation.kernel.polylines import integrate
from calc.propagation.kernel.records import NEAREST_M, Record, Records, Sound, Workspace, World


@compiled
def _from_points(
    world: World,
    sound: Sound,
    work: Workspace,
    radiator: Record,
    spots: Records,
    first: int,
    lanes: int,
) -> None:
    """Set the batch's `total`. Spots `first` to `first + lanes` lie close together, so they share one search for edges."""
    batch = work.batch[0]
    batch.one_source = True
    left = bottom = math.inf
    right = top = -math.inf
    for lane in range(lanes):
        spot = spots[first + lane]
        batch.px[lane], batch.py[lane], batch.pz[lane], batch.spot[lane] = (
            spot.x,
            spot.y,
            spot.z,
            first + lane,
        )
        batch.heading_x[lane] = batch.heading_y[lane] = batch.total[lane] = 0.0
        left, right, bottom, top = (
            min(left, spot.x),
            max(right, spot.x),
            min(bottom, spot.y),
            max(top, spot.y),
        )
    radius = math.sqrt((right - left) ** 2 + (top - bottom) ** 2) / 2
    zones = sound.laws[radiator.law].ground_table >= 0
    for number in range(radiator.first, radiator.first + radiator.count):
        source = sound.vertices[number]
        x, y, z, weight = source.x, source.y, source.z, source.weight
        for lane in range(lanes):
            batch.sx[lane], batch.sy[lane], batch.sz[lane] = x, y, z
        count = choose_for_fan(
            world, work, radiator, zones, (x, y, (left + right) / 2, (bottom + top) / 2), radius, lanes
        )
        evaluate(world, sound, work, radiator, spots, lanes, count)
        peak = radiator.peak
        for lane in range(lanes):
            r, so_far = batch.r[lane], batch.total[lane]
            part = batch.factor[lane] / (r * r) if r >= NEAREST_M else math.inf
            batch.total[lane] = max(so_far, part) if peak else so_far + weight * part


@exported
def transfer(
    world: World,
    sound: Sound,
    work: Workspace,
    spots: Records,
    blocks: Records,
    columns: Records,
    out: Records,
) -> None:
    """Fill `out[radiator, columns[spot]]` for the spots from `blocks[0]` to `blocks[-1]`; NaN on a source."""
    totals = work.batch[0].total
    for block in range(len(blocks) - 1):
        first, lanes = blocks[block], blocks[block + 1] - blocks[block]
        for number in range(len(sound.radiators)):
            radiator = sound.radiators[number]
            if radiator.is_line:
                for lane in range(lanes):
                    totals[lane] = integrate(world, sound, work, radiator, spots, first + lane)
            else:
                _from_points(world, sound, work, radiator, spots, first, lanes)
            for lane in range(lanes):
                out[number, columns[first + lane]] = totals[lane] if totals[lane] < math.inf else math.nan


@exported
def describe(
    world: World, sound: Sound, work: Workspace, number: int, samples: Records, spots: Records, out: Records
) -> None:
    """Fill `out[n]` with the path from `samples[n]` to `spots[n]`, under the law of radiator `number`."""
    batch, radiator = work.batch[0], sound.radiators[number]
    lanes = signed(1)  # for a plain 1, numba would compile the callees again
    for n in range(len(spots)):
        source, spot, path = samples[n], spots[n], out[n]
        batch.sx[0], batch.sy[0], batch.sz[0] = source.x, source.y, source.z
        batch.heading_x[0], batch.heading_y[0] = source.heading_x, source.heading_y
        batch.px[0], batch.py[0], batch.pz[0], batch.spot[0] = spot.x, spot.y, spot.z, n
        evaluate_apart(world, sound, work, radiator, spots, lanes)
        path.distance, path.edge, path.second_edge = batch.r[0], int(batch.edge1[0]), -1
        path.delta = path.t = path.z = path.second_delta = path.second_t = path.second_z = math.nan
        if path.edge >= 0:
            path.delta, path.t, path.z = batch.delta1[0], batch.t1[0], batch.z1[0]
        if path.edge >= 0 and batch.edge2[0] >= 0:
            path.second_edge, path.second_delta = int(batch.edge2[0]), batch.delta2[0]
            path.second_t, path.second_z = crossing_of(batch, world.edges[path.second_edge], 0)
        path.diffraction, path.ground, path.air = batch.diffraction[0], batch.ground[0], batch.air[0]
        path.directivity, path.gate = batch.directivity[0], batch.gate[0]
