"""What happens at the source's end of a path: directivity, a mirror, or a tunnel's mouth."""

import math

from calc.propagation.kernel.compiling import compiled, inlined
from calc.propagation.kernel.diffraction import chart_factor
from calc.propagation.kernel.geometry import measure, path_difference
from calc.propagation.kernel.records import COSINE, Record, Records

CLEARANCE_M = 0.1
"""Edges this close to a gate's plane belong to the wall that forms it, and do not shield."""
GRAZING = 0.1
"""A path that leaves a portal at a smaller sine than this clears its wall as if at this one."""
Vector = tuple[float, float, float]


@compiled
def directivity(batch: Record, i: int, radiator: Record) -> float:
    dx, dy, dz = batch.px[i] - batch.sx[i], batch.py[i] - batch.sy[i], batch.pz[i] - batch.sz[i]
    pattern = radiator.pattern
    if radiator.directivity == COSINE:
        cosine = (dx * pattern[0] + dy * pattern[1] + dz * pattern[2]) / batch.r[i]
        return float(cosine ** pattern[3]) if cosine > 1e-9 else 0.0
    plan = math.sqrt(dx * dx + dy * dy)
    ahead = (dx * batch.heading_x[i] + dy * batch.heading_y[i]) / plan if plan > 0 else 0.0
    if ahead <= pattern[3]:
        return 1.0
    level = pattern[0] + pattern[1] * ahead + pattern[2] * (2 * ahead * ahead - 1)
    return float(10 ** (level * max(plan / batch.r[i], pattern[4]) / 10))


@inlined
def _in_gate_frame(radiator: Record, x: float, y: float, z: float) -> Vector:
    x, y, z = x - radiator.origin[0], y - radiator.origin[1], z - radiator.origin[2]
    return (
        x * radiator.along[0] + y * radiator.along[1] + z * radiator.along[2],
        x * radiator.across[0] + y * radiator.across[1] + z * radiator.across[2],
        x * radiator.normal[0] + y * radiator.normal[1] + z * radiator.normal[2],
    )


@inlined
def _ends(batch: Record, i: int, radiator: Record) -> tuple[Vector, Vector, float]:
    s = _in_gate_frame(radiator, batch.sx[i], batch.sy[i], batch.sz[i])
    p = _in_gate_frame(radiator, batch.px[i], batch.py[i], batch.pz[i])
    return s, p, math.sqrt((s[0] - p[0]) ** 2 + (s[1] - p[1]) ** 2 + (s[2] - p[2]) ** 2)


@inlined
def _half_plane(slit: Records, x: float) -> float:
    """The share that a half-plane reflects; x is positive where the mirror point lies on it."""
    size = abs(x)
    level = slit[0] - 10 * math.log10(size) if size >= 1 else slit[1] - slit[2] * math.asinh(size ** slit[3])
    return float(1 - 10 ** (level / 10) if x > 0 else 10 ** (level / 10))


@compiled
def mirror(batch: Record, i: int, radiator: Record, law: Record) -> float:
    """The share reflected. Sets where along the path obstacles begin to count."""
    s, p, r = _ends(batch, i, radiator)
    if s[2] * p[2] >= 0:
        return 0.0
    t = s[2] / (s[2] - p[2])
    batch.t_min[i] = t + CLEARANCE_M / abs(s[2] - p[2])
    across = s[1] + t * (p[1] - s[1])
    rim = min(max(across, 0.0), radiator.gate_width)
    if rim != across and abs(radiator.normal[2]) > 0.5 and p[1] != s[1]:
        # The mirror point misses a level strip, so what is reflected leaves from its edge.
        from_rim = (rim - s[1]) / (p[1] - s[1]) - CLEARANCE_M / abs(p[1] - s[1])
        batch.t_min[i] = min(batch.t_min[i], max(from_rim, 1e-9))
    if not 0 <= s[0] + t * (p[0] - s[0]) <= radiator.gate_length:
        return 0.0
    if not radiator.has_slit:
        return 1.0 if -1e-9 <= across <= radiator.gate_width + 1e-9 else 0.0
    width = radiator.gate_width
    far = path_difference(measure(s[2], s[1] - width, p[2], p[1] - width), r)
    near = path_difference(measure(s[2], s[1], p[2], p[1]), r)
    share = 0.0
    for band in range(law.bands):
        scale = law.scale[band]
        share += law.share[band] * abs(
            _half_plane(radiator.slit, scale * far) - _half_plane(radiator.slit, scale * near)
        )
    return share


@inlined
def _unfold(
    batch: Record, i: int, radiator: Record, bend: tuple[float, float], p: Vector, way: float
) -> None:
    """Swing the source round the rim, into line with the path that leaves it."""
    u, v, w = bend[0] - p[0], bend[1] - p[1], -p[2]
    onward = max(math.sqrt(u * u + v * v + w * w), 1e-9)
    stretch, along, across, normal = way / onward, radiator.along, radiator.across, radiator.normal
    batch.sx[i] = batch.px[i] + stretch * (u * along[0] + v * across[0] + w * normal[0])
    batch.sy[i] = batch.py[i] + stretch * (u * along[1] + v * across[1] + w * normal[1])
    batch.sz[i] = batch.pz[i] + stretch * (u * along[2] + v * across[2] + w * normal[2])
    batch.r[i] = way
    batch.t_min[i] = (way - onward + CLEARANCE_M / max(abs(w) / onward, GRAZING)) / way


@compiled
def portal(batch: Record, i: int, radiator: Record, law: Record, charts: Records) -> float:
    """Diffraction by the shortest way over the rim. Sets the path that obstacles meet, and where they begin to count."""
    s, p, r = _ends(batch, i, radiator)
    outside = p[2] > 0 and p[2] > s[2]
    t = s[2] / (s[2] - p[2]) if outside else 0.0
    u, v = s[0] + t * (p[0] - s[0]), s[1] + t * (p[1] - s[1])
    visible, shortest, bend = outside, math.inf, (0.0, 0.0)
    for corner in range(radiator.rim_count - 1):
        au, av = radiator.rim[corner, 0], radiator.rim[corner, 1]
        eu, ev = radiator.rim[corner + 1, 0] - au, radiator.rim[corner + 1, 1] - av
        length = math.sqrt(eu * eu + ev * ev)
        eu, ev = eu / length, ev / length
        visible = visible and eu * (v - av) - ev * (u - au) >= 0
        along_s, along_p = (s[0] - au) * eu + (s[1] - av) * ev, (p[0] - au) * eu + (p[1] - av) * ev
        off_s = math.sqrt(((s[1] - av) * eu - (s[0] - au) * ev) ** 2 + s[2] ** 2)
        off_p = math.sqrt(((p[1] - av) * eu - (p[0] - au) * ev) ** 2 + p[2] ** 2)
        at = min(max(along_s + (along_p - along_s) * off_s / max(off_s + off_p, 1e-12), 0.0), length)
        way = math.sqrt(off_s**2 + (at - along_s) ** 2) + math.sqrt(off_p**2 + (at - along_p) ** 2)
        if way < shortest:
            shortest, bend = way, (au + at * eu, av + at * ev)
    if visible:
        batch.t_min[i] = t + CLEARANCE_M / max(p[2] - s[2], GRAZING * r)
    else:
        _unfold(batch, i, radiator, bend, p, shortest)
    delta = r - shortest if visible else shortest - r
    factor = 0.0
    for band in range(law.bands):
        factor += law.share[band] * chart_factor(charts[law.charts[1]], law.scale[band] * delta)
    return factor
