"""Turns a path's governing edges into an energy factor. docs/propagation.md states the rules."""

import math

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.geometry import (
    crossing_of,
    frame_of,
    measure,
    path_difference,
    point_on,
    seen_from,
)
from calc.propagation.kernel.records import BARRIER, CHART_STEPS, SLOPE, Record, Records

SEPARATE_BARRIERS_M = 1.0
"""Two barriers closer than this pass gradually into one thick wall."""


@inlined
def chart_factor(chart: Record, x: float) -> float:
    if x >= 1:
        return float(chart.deep / x)
    if x <= -1:
        return 1.0
    place = (math.copysign(math.sqrt(math.sqrt(abs(x))), x) + 1) * (CHART_STEPS / 2)
    step = int(place)
    return float(chart.factor[step] + (place - step) * (chart.factor[step + 1] - chart.factor[step]))


@inlined
def beyond_grazing(chart: Record, x: float) -> float:
    """The factor of an edge that only counts while it hides the source, and then starts from 0 dB."""
    return chart_factor(chart, x) / chart.grazing if x > 0 else 1.0


@inlined
def over_buildings(batch: Record, i: int, scale: float, chart: Record) -> float:
    """What `diffract` comes to in the commonest case: one band, a building, and no barrier as the second edge."""
    factor = chart_factor(chart, scale * batch.delta1[i])
    return factor * beyond_grazing(chart, scale * batch.delta2[i]) if batch.edge2[i] >= 0 else factor


@compiled
def _difference_at(batch: Record, i: int, edge: Record, t: float, z: float) -> float:
    """The path difference over an edge parallel to this one, at elevation z and the share t of the way."""
    frame = frame_of(edge)
    x, y = point_on(batch, i, t)
    _, side, up = seen_from(frame, x, y, z)
    _, side_s, up_s = seen_from(frame, batch.sx[i], batch.sy[i], batch.sz[i])
    _, side_p, up_p = seen_from(frame, batch.px[i], batch.py[i], batch.pz[i])
    return path_difference(measure(side_s - side, up_s - up, side_p - side, up_p - up), batch.r[i])


@compiled
def _join_cap(batch: Record, i: int, edges: Records) -> None:
    """Replace the two edges of an overhang by one upright wall, topped where the sight lines over them meet."""
    first = edges[int(batch.edge1[i])]
    if batch.delta2[i] > 0:
        t_near, z_near = batch.t1[i], batch.z1[i]
        t_far, z_far = crossing_of(batch, edges[int(batch.edge2[i])], i)
        if t_far < t_near:
            t_near, z_near, t_far, z_far = t_far, z_far, t_near, z_near
        rise = (z_near - batch.sz[i]) / max(t_near, 1e-9)
        fall = (z_far - batch.pz[i]) / max(1 - t_far, 1e-9)
        t = (batch.pz[i] + fall - batch.sz[i]) / (rise + fall)
        batch.t1[i], batch.z1[i] = t, batch.sz[i] + rise * t
        batch.delta1[i] = _difference_at(batch, i, first, t, batch.z1[i])
    batch.edge2[i] = -1.0


@compiled
def _with_properties(factor: float, delta: float, obstacle: Record, law: Record) -> float:
    if delta > 0:
        factor *= obstacle.top_factor
        if obstacle.absorptive:
            factor *= (1 + law.absorptive_m * delta) ** (-law.absorptive_k / 10)
    return float(min(factor + obstacle.transmission, 1.0))


@compiled
def diffract(
    batch: Record, i: int, edges: Records, obstacles: Records, law: Record, charts: Records
) -> float:
    """The factor of lane i, which has a first edge. A second edge that adds nothing is struck out."""
    first = edges[int(batch.edge1[i])]
    owner = obstacles[first.owner]
    if owner.capped and batch.edge2[i] >= 0 and edges[int(batch.edge2[i])].owner == first.owner:
        _join_cap(batch, i, edges)
    second = edges[int(batch.edge2[i] if batch.edge2[i] >= 0 else batch.edge1[i])]
    delta1, delta2 = batch.delta1[i], batch.delta2[i]

    apart = 0.0
    if batch.edge2[i] >= 0 and first.kind == BARRIER and second.kind == BARRIER:
        x, y = point_on(batch, i, batch.t1[i])
        apart = min(abs(seen_from(frame_of(second), x, y, 0.0)[1]) / SEPARATE_BARRIERS_M, 1.0)
    elif delta2 <= 0:
        batch.edge2[i] = -1.0
    base = -math.inf
    if first.kind == BARRIER and (owner.low or law.less_base):
        x, y = point_on(batch, i, batch.t1[i])
        share = seen_from(frame_of(first), x, y, 0.0)[0] / first.length
        foot = batch.z1[i] - first.base_start - share * (first.base_end - first.base_start)
        base = _difference_at(batch, i, first, batch.t1[i], foot)

    chart1 = charts[law.charts[0 if first.kind == BARRIER else 1]]
    chart2 = charts[law.charts[0 if second.kind == BARRIER else 1]]
    total = 0.0
    for band in range(law.bands):
        scale = law.scale[band]
        factor = (
            beyond_grazing(chart1, scale * delta1)
            if first.kind == SLOPE
            else chart_factor(chart1, scale * delta1)
        )
        factor = min(factor / chart_factor(chart1, scale * base), 1.0)
        if not owner.plain:
            factor = _with_properties(factor, delta1, owner, law)
        if batch.edge2[i] >= 0:
            further = beyond_grazing(chart2, scale * delta2)
            if apart > 0:
                alone = chart_factor(chart2, scale * delta2)
                further = alone if apart == 1 else further * (alone / further) ** apart
            if not obstacles[second.owner].plain:
                further = _with_properties(further, delta2, obstacles[second.owner], law)
            factor *= further
        total += law.share[band] * factor
    return total
