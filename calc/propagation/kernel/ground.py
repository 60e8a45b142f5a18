"""The ground effect along a path that may be bent over its edges."""

import math

from calc.propagation.kernel.cells import value_near
from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.geometry import crossing_of, point_on
from calc.propagation.kernel.records import (
    CLEAR_STEP_M,
    CLEAR_STEPS,
    GROUND_HEIGHTS,
    GROUND_RATIOS,
    HIGHEST_GROUND_PATH_M,
    HINTS,
    PER_DECIBEL,
    Record,
    Records,
    World,
)
from calc.propagation.kernel.shadows import sort

Bends = tuple[float, float, float, float]
"""The shares of the way and the elevations at which the path bends: t, z nearer the source, then t, z further."""
Section = tuple[float, float, int]
"""The shares of the way between which a path is over one soft surface, and how many such came before."""


@inlined
def _bends(batch: Record, i: int, edges: Records) -> Bends:
    if batch.edge1[i] < 0 or batch.delta1[i] <= 0:
        return 0.0, batch.sz[i], 0.0, batch.sz[i]
    t, z = batch.t1[i], batch.z1[i]
    if batch.edge2[i] < 0 or batch.delta2[i] <= 0:
        return t, z, t, z
    other_t, other_z = crossing_of(batch, edges[int(batch.edge2[i])], i)
    return (t, z, other_t, other_z) if t <= other_t else (other_t, other_z, t, z)


@inlined
def _elevation(batch: Record, i: int, bends: Bends, t: float) -> float:
    t0, z0, t1, z1 = bends
    if t < t0:
        return float(batch.sz[i] + (z0 - batch.sz[i]) * t / t0)
    if t < t1:
        return z0 + (z1 - z0) * (t - t0) / (t1 - t0)
    return float(z1 + (batch.pz[i] - z1) * (t - t1) / (1 - t1) if t1 < 1 else batch.pz[i])


@inlined
def _excess(
    table: Record, law: Record, surface: int, height: float, difference: float
) -> tuple[float, float]:
    """K and lg r_c, from the table over the logarithm of the mean height and the height ratio Z."""
    height = min(max(height, law.lowest_height), HIGHEST_GROUND_PATH_M)
    row = (
        math.log(height / law.lowest_height)
        / math.log(HIGHEST_GROUND_PATH_M / law.lowest_height)
        * (GROUND_HEIGHTS - 1)
    )
    column = min(abs(difference) / (2 * height), 1.0) * (GROUND_RATIOS - 1)
    j, k = min(int(row), GROUND_HEIGHTS - 2), min(int(column), GROUND_RATIOS - 2)
    a, b = row - j, column - k
    slope = onset = 0.0
    for dj in range(2):
        for dk in range(2):
            share = (a if dj else 1 - a) * (b if dk else 1 - b)
            slope += share * table.k[surface, j + dj, k + dk]
            onset += share * table.onset[surface, j + dj, k + dk]
    return slope, onset


@inlined
def _section_level(
    batch: Record,
    i: int,
    world: World,
    law: Record,
    table: Record,
    surface: int,
    section: Section,
    bends: Bends,
) -> float:
    start, end, slot = section
    length = batch.r[i] * (end - start)
    clear = (
        table.clear[surface, int(length / CLEAR_STEP_M)] if length < CLEAR_STEPS * CLEAR_STEP_M else math.inf
    )
    mean = difference = 0.0
    for turn in range(5):
        step = (turn + 1) % 5  # the inner points first: they weigh more, and may show that the path is clear
        t = start + (end - start) * step / 4
        x, y = point_on(batch, i, t)
        ground = value_near(world.terrain, x, y, batch.terrain_hints, (5 * slot + step) % HINTS)
        height = max(_elevation(batch, i, bends, t) - ground, 0.0)
        mean += height * (0.25 if turn < 3 else 0.125)
        if mean >= clear:
            return 0.0
        difference = height - difference if turn >= 3 else 0.0
    slope, onset = _excess(table, law, surface, mean, difference)
    return -slope * max(math.log10(length) - onset, 0.0)


@compiled
def _whole_path_level(
    batch: Record, i: int, world: World, law: Record, table: Record, surface: int, t: float, paved: float
) -> float:
    x, y = point_on(batch, i, t)
    hints = batch.terrain_hints
    source = max(_bends(batch, i, world.edges)[3] - value_near(world.terrain, x, y, hints, 0), 0.0)
    receiver = max(batch.pz[i] - value_near(world.terrain, batch.px[i], batch.py[i], hints, 1), 0.0)
    slope, onset = _excess(table, law, surface, (source + receiver) / 2, source - receiver)
    onset = max(onset, math.log10(max(paved * batch.r[i], 1e-9)))
    return -slope * max(math.log10(batch.r[i]) - onset, 0.0)


@inlined
def _ground_level(batch: Record, i: int, world: World, law: Record, table: Record) -> float:
    marks, count = batch.zone_t[i], batch.zone_count[i]
    if count > 1:
        sort(marks, count)
    marks[count] = 1.0

    level = paved = last_middle = 0.0
    start = at = min(batch.t_min[i], 1.0)
    surface = last_surface = sections = 0
    bends = (0.0, 0.0, 0.0, 0.0)
    for mark in range(count + 2):
        end = marks[min(mark, count)]
        following = -1
        if mark <= count:
            if (end - at) * batch.r[i] < 1e-3:
                continue
            x, y = point_on(batch, i, (at + end) / 2)
            following = int(value_near(world.surfaces, x, y, batch.surface_hints, mark % HINTS))
        if following != surface:
            if surface == 0:
                paved += at - start
            elif law.by_section:
                if sections == 0:
                    bends = _bends(batch, i, world.edges)
                level += _section_level(batch, i, world, law, table, surface, (start, at, sections), bends)
                sections += 1
            else:
                last_surface, last_middle = surface, (start + at) / 2
            start, surface = at, following
        at = end
    if last_surface:
        level = _whole_path_level(batch, i, world, law, table, last_surface, last_middle, paved)
    return float(max(level, law.ground_floor))


@compiled
def ground_factors(batch: Record, lanes: int, world: World, law: Record, table: Record) -> None:
    for i in range(lanes):
        level = _ground_level(batch, i, world, law, table) if batch.gate[i] > 0 else 0.0
        if level != 0:
            batch.ground[i] = math.exp(PER_DECIBEL * level)
