"""A plain evaluation of docs/propagation.md that shares no code with the kernel.

Every edge is tried against every path, the charts are evaluated directly, and a line is summed over many points.
"""

import numpy as np


def knife(x):
    return _chart(x, -20, -5, 17, 0.415)


def right_wedge(x):
    return _chart(x, -17.5, -2.5, 17, 0.415)


def fresnel(n):
    return np.where(n < -0.322, 0, _chart(n, -13, -5, 9.1, 0.485))


def vehicle(delta):
    return np.where(delta < -0.053, 0, _chart(delta, -20, -5, 17, 0.414))


def _chart(x, deep, grazing, slope, exponent):
    x = np.asarray(x, float)
    near = np.minimum(0, grazing - np.sign(x) * slope * np.arcsinh(np.abs(x) ** exponent))
    return np.where(x >= 1, deep - 10 * np.log10(np.maximum(x, 1)), near)


def edges_of(site):
    """Starts, ends, and whether each edge is a barrier's."""
    found = [
        (a, b, True)
        for each in site.get("barriers", [])
        for a, b in zip(each["top"], each["top"][1:], strict=False)
    ]
    for building in site.get("buildings", []):
        ring = [(*corner, building["height"]) for corner in building["footprint"]]
        found += [(a, b, False) for a, b in zip(ring, ring[1:] + ring[:1], strict=True)]
    starts, ends, thin = zip(*found, strict=True)
    return np.array(starts, float), np.array(ends, float), np.array(thin)


def detour(s, p, a, b):
    """The shortest way from s to p that touches the line through a and b, less the straight way."""
    unit = (b - a) / np.linalg.norm(b - a, axis=-1, keepdims=True)
    along_s, along_p = ((s - a) * unit).sum(-1), ((p - a) * unit).sum(-1)
    off_s = np.linalg.norm(s - a - along_s[..., None] * unit, axis=-1)
    off_p = np.linalg.norm(p - a - along_p[..., None] * unit, axis=-1)
    return np.hypot(off_s + off_p, along_s - along_p) - np.linalg.norm(p - s, axis=-1)


def _cross(u, v):
    return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]


def _best(path, values, count):
    """For each path, the index of its greatest value, or -1."""
    best = np.full(count, -1)
    order = np.argsort(values, kind="stable")
    best[path[order]] = order
    return best


def diffraction(sources, receiver, edges, thin_chart, wedge_chart):
    """The correction in dB from each source."""
    starts, ends, thin = edges
    ray, side = (receiver - sources)[:, None], (ends - starts)[None]
    with np.errstate(divide="ignore", invalid="ignore"):
        t = _cross(starts[None] - sources[:, None], side) / _cross(ray, side)
        u = _cross(starts[None] - sources[:, None], ray) / _cross(ray, side)
    path, edge = np.nonzero((t > 0) & (t <= 1) & (u >= 0) & (u <= 1))
    levels = np.zeros(len(sources))
    if not len(path):
        return levels
    t, s, a, b, thin = t[path, edge], sources[path], starts[edge], ends[edge], thin[edge]
    top = a + u[path, edge][:, None] * (b - a)
    sight = s + t[:, None] * (receiver - s)
    delta = detour(s, receiver, a, b) * np.sign(top[:, 2] - sight[:, 2])
    first = _best(path, delta, len(sources))
    one = first[first >= 0]
    levels[first >= 0] = np.where(thin[one], thin_chart(delta[one]), wedge_chart(delta[one]))

    own = first[path]
    bend = np.where((delta[own] > 0)[:, None], top[own], sight[own])
    far = np.where((t > t[own])[:, None], receiver, s)
    with np.errstate(divide="ignore", invalid="ignore"):
        line = bend[:, 2] + (far[:, 2] - bend[:, 2]) * (t - t[own]) / (np.where(t > t[own], 1, 0) - t[own])
    further = detour(bend, far, a, b) * np.sign(top[:, 2] - line)
    gap = np.abs(_cross(b - a, bend - a)) / np.linalg.norm((b - a)[:, :2], axis=1)
    able = np.nonzero((gap > 1e-3) & (thin | (further > 0)))[0]
    second = _best(path[able], further[able], len(sources))
    two = able[second[second >= 0]]
    alone = np.where(thin[two], thin_chart(further[two]), wedge_chart(further[two]))
    thick = np.where(further[two] > 0, alone - np.where(thin[two], thin_chart(0.0), wedge_chart(0.0)), 0)
    apart = np.where(thin[two] & thin[own[two]], np.minimum(gap[two], 1), 0)
    levels[second >= 0] += apart * alone + (1 - apart) * thick
    return levels


def line_factor(line, receiver, edges, thin_chart, wedge_chart, step=0.002, air=False):
    """10 lg of the integral of attenuation / r² along a polyline, in steps of `step` times the distance."""
    receiver, total = np.array(receiver, float), 0.0
    for a, b in zip(np.array(line[:-1], float), np.array(line[1:], float), strict=True):
        length = np.linalg.norm(b - a)
        foot = (receiver - a) @ (b - a) / length
        offset = max(np.linalg.norm(a + foot * (b - a) / length - receiver), 1e-3)
        low, high = np.arcsinh(-foot / offset), np.arcsinh((length - foot) / offset)
        marks = foot + offset * np.sinh(np.linspace(low, high, int((high - low) / step) + 3))
        for part in range(0, len(marks) - 1, 500):
            own = marks[part : part + 501]
            points = a + ((own[1:] + own[:-1]) / 2 / length)[:, None] * (b - a)
            r = np.linalg.norm(points - receiver, axis=1)
            level = diffraction(points, receiver, _near(edges, points, receiver), thin_chart, wedge_chart)
            level += air * np.polyval([-0.022, 0.52, -5.4, 0], r / 1000)
            total += (np.diff(own) * 10 ** (level / 10) / r**2).sum()
    return 10 * np.log10(total)


def _near(edges, points, receiver):
    starts, ends, _ = edges
    box = np.vstack([points, receiver])[:, :2]
    keep = (
        (np.maximum(starts, ends)[:, :2] >= box.min(0)) & (np.minimum(starts, ends)[:, :2] <= box.max(0))
    ).all(1)
    return tuple(each[keep] for each in edges)
