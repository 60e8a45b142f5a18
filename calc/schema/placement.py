"""Refuses receivers that stand where no level can be given."""

from collections.abc import Iterator

import numpy as np
import shapely

from calc.decibels import Array
from calc.errors import Problem
from calc.propagation.kernel.records import NEAREST_M
from calc.propagation.scene import Scene
from calc.schema.site import Site
from calc.text import Text

UNDERGROUND_M = 0.05


def placement_problems(site: Site) -> Iterator[Problem]:
    if not site.receivers:
        return
    scene, points = Scene(site), np.array([receiver.position for receiver in site.receivers])
    faults = {**_underground(scene, points), **_inside_buildings(scene, points), **_on_sources(site, points)}
    for index in sorted(faults):
        yield Problem(faults[index], ("receivers", index, "position"))


def _underground(scene: Scene, points: Array) -> dict[int, Text]:
    """Without terrain, only a warning is given: the scene may be drawn about any level."""
    if not (scene.site.break_lines or scene.site.elevation_grids):
        return {}
    message = Text(
        "地盤（標高 {ground:.2f} m）より下にあります。z には地上高さではなく標高を入力してください。",
        "Is below the ground, which lies at {ground:.2f} m. z is an elevation, not a height.",
    )
    ground = scene.ground(points)
    below = np.nonzero(points[:, 2] < ground - UNDERGROUND_M)[0].tolist()
    return {index: message.format(ground=ground[index]) for index in below}


def _inside_buildings(scene: Scene, points: Array) -> dict[int, Text]:
    message = Text(
        "建物「{name}」（屋根の標高 {roof:g} m）の内部にあります。外壁の外側か屋根の上に置いてください。",
        'Is inside the building "{name}", whose roof lies at {roof:g} m. Put it outside the walls or on the roof.',
    )
    return {
        index: message.format(name=scene.site.buildings[building].name, roof=round(scene.roofs[building], 2))
        for index, building in enumerate(scene.building_around(points).tolist())
        if building >= 0
    }


def _on_sources(site: Site, points: Array) -> dict[int, Text]:
    starts, ends, names = [], [], []
    for source in (each for each in site.sources if each.has_elevation()):
        for outline in source.outlines():
            line = list(outline) * (2 if len(outline) == 1 else 1)
            starts += line[:-1]
            ends += line[1:]
            names += [source.name] * (len(line) - 1)
    if not names:
        return {}
    a, b = np.array(starts, dtype=float), np.array(ends, dtype=float)
    low, high = np.minimum(a, b) - NEAREST_M, np.maximum(a, b) + NEAREST_M
    point, segment = shapely.STRtree(shapely.box(*low.T[:2], *high.T[:2])).query(
        shapely.points(points[:, :2])
    )
    run, offset = (b - a)[segment], points[point] - a[segment]
    share = np.clip((run * offset).sum(axis=1) / np.maximum((run * run).sum(axis=1), 1e-12), 0, 1)
    close = np.linalg.norm(offset - share[:, None] * run, axis=1) < NEAREST_M
    message = Text(
        "発生源「{name}」と同じ位置にあります。{least:g} m 以上離してください。",
        'Lies on the source "{name}". Keep it at least {least:g} m away.',
    )
    return {
        index: message.format(name=names[number], least=NEAREST_M)
        for index, number in zip(point[close].tolist(), segment[close].tolist(), strict=True)
    }
