"""Packs radiators and their laws into the kernel's records."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from calc.decibels import energy
from calc.propagation.kernel import records
from calc.propagation.kernel.records import Record, Records, Sound
from calc.propagation.laws import Curve, GroundEffect, Law
from calc.propagation.radiators import CosinePower, Mirror, Portal, Radiator


def pack(radiators: Sequence[Radiator], owners: dict[str, int], soft_ground: bool) -> Sound:
    """`owners` numbers the obstacles by name. Without `soft_ground`, no law's ground effect is evaluated."""
    laws = _numbered([radiator.law for radiator in radiators])
    curves = _numbered([curve for law in laws for curve in (law.thin, law.wedge or law.thin)])
    grounds = _numbered([law.ground for law in laws if law.ground and soft_ground])
    packed = np.zeros(len(radiators), records.RADIATOR)
    vertices = np.zeros(sum(len(radiator.vertices) for radiator in radiators), records.VERTEX)
    first = 0
    for record, radiator in zip(packed, radiators, strict=True):
        own = vertices[first : first + len(radiator.vertices)]
        own["x"], own["y"], own["z"] = radiator.vertices.T
        own["weight"][: len(radiator.weights)] = radiator.weights
        lengths = np.linalg.norm(np.diff(radiator.vertices, axis=0), axis=1)
        own["chainage"][1:], own["weight_so_far"][1:] = (
            np.cumsum(lengths),
            np.cumsum(lengths * own["weight"][:-1]),
        )
        record["first"], record["count"], record["law"] = first, len(own), laws[radiator.law]
        record["is_line"], record["peak"] = radiator.is_line, radiator.peak
        record["ignores"] = -1 if radiator.ignores is None else owners[radiator.ignores]
        _set_directivity(record, radiator)
        if isinstance(radiator.gate, Mirror):
            _set_mirror(record, radiator.gate)
        elif radiator.gate:
            _set_portal(record, radiator.gate)
        first += len(own)
    return Sound(
        packed,
        vertices,
        _joined([_law(law, curves, grounds) for law in laws], records.LAW),
        _joined([_chart(curve) for curve in curves], records.CHART),
        _joined([_ground_table(ground) for ground in grounds], records.GROUND_TABLE),
    )


def _numbered(items: list[Record]) -> dict[Record, int]:
    return {item: number for number, item in enumerate(dict.fromkeys(items))}


def _joined(parts: list[Records], layout: Record) -> Records:
    return np.concatenate([np.zeros(0, layout), *parts])


def _law(law: Law, curves: dict[Curve, int], grounds: dict[GroundEffect, int]) -> Records:
    packed = np.zeros(1, records.LAW)
    record, count = packed[0], len(law.bands)
    record["bands"], record["less_base"] = count, law.less_base
    record["scale"][:count], record["share"][:count] = zip(*law.bands, strict=True)
    record["charts"] = curves[law.thin], curves[law.wedge or law.thin]
    record["has_air"], record["air"] = law.air is not None, law.air or 0
    record["absorptive_k"], record["absorptive_m"] = law.absorptive or (0, 0)
    record["ground_table"] = -1
    if law.ground and law.ground in grounds:
        record["ground_table"], record["by_section"] = grounds[law.ground], law.ground.by_section
        record["lowest_height"], record["ground_floor"] = law.ground.lowest_height, law.ground.floor_db
    return packed


@lru_cache(maxsize=64)
def _chart(curve: Curve) -> Records:
    """Steps are even in the fourth root of x, in which the chart is smooth."""
    roots = np.minimum(np.arange(records.CHART_STEPS + 2) * 2 / records.CHART_STEPS - 1, 1 - 1e-12)
    chart = np.zeros(1, records.CHART)
    chart["factor"] = energy([curve(math.copysign(root**4, root)) for root in roots.tolist()])
    chart["deep"], chart["grazing"] = energy(curve.deep), energy(curve(0.0))
    return chart


@lru_cache(maxsize=8)
def _ground_table(ground: GroundEffect) -> Records:
    table = np.zeros(1, records.GROUND_TABLE)
    heights = np.geomspace(
        ground.lowest_height, records.HIGHEST_GROUND_PATH_M, records.GROUND_HEIGHTS
    ).tolist()
    ratios = np.linspace(0, 1, records.GROUND_RATIOS).tolist()
    for code, surface in enumerate(records.SURFACE_CODES[1:], 1):
        values = np.array([[ground.excess(surface, height, ratio) for ratio in ratios] for height in heights])
        table["k"][0, code], table["onset"][0, code] = values[..., 0], np.log10(values[..., 1])
        soonest = np.minimum.accumulate(values[::-1, :, 1].min(axis=1))[::-1]
        lengths = np.arange(1, records.CLEAR_STEPS + 1) * records.CLEAR_STEP_M
        table["clear"][0, code] = np.array([*heights, np.inf])[np.searchsorted(soonest, lengths)]
    return table


def _unit(vector: Record) -> Records:
    return np.asarray(vector, dtype=float) / np.linalg.norm(vector)


def _set_directivity(record: Record, radiator: Radiator) -> None:
    pattern = radiator.directivity
    if isinstance(pattern, CosinePower):
        record["directivity"], record["pattern"] = records.COSINE, (*_unit(pattern.axis), pattern.exponent, 0)
    elif pattern:
        limits = np.cos(np.radians([pattern.widest_deg, pattern.steepest_deg]))
        record["directivity"], record["pattern"] = records.VEHICLE, (pattern.a, pattern.b, pattern.c, *limits)


def _set_mirror(record: Record, mirror: Mirror) -> None:
    run = np.subtract(mirror.end, mirror.start)
    along = _unit(run)
    across = np.subtract(mirror.across, np.dot(mirror.across, along) * along)
    record["gate"], record["origin"] = records.MIRROR, mirror.start
    record["along"], record["across"], record["normal"] = along, _unit(across), np.cross(along, _unit(across))
    record["gate_length"], record["gate_width"] = np.linalg.norm(run), np.linalg.norm(across)
    if slit := mirror.slit:
        record["has_slit"], record["slit"] = True, (slit.deep, slit.grazing, slit.slope, slit.exponent)


def _set_portal(record: Record, portal: Portal) -> None:
    x, y = _unit(portal.outward)
    record["gate"], record["origin"] = records.PORTAL, portal.centre
    record["along"], record["across"], record["normal"] = (-y, x, 0), (0, 0, 1), (x, y, 0)
    angles = np.linspace(0, math.pi, records.MAX_RIM)
    rim = (
        np.column_stack([np.cos(angles), np.sin(angles)])
        if portal.round
        else [(1, 0), (1, 1), (-1, 1), (-1, 0)]
    )
    record["rim_count"] = len(rim)
    record["rim"][: len(rim)] = np.multiply(rim, (portal.half_width, portal.height))
