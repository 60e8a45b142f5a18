"""Which buildings a dwelling count covers, and the points before their façades."""

from dataclasses import dataclass

import numpy as np
import shapely

from calc.decibels import Array
from calc.propagation.edges import outline_edges
from calc.propagation.kernel.records import BUILDING, Records
from calc.propagation.scene import Scene
from calc.schema.grids import DwellingSection

LONGEST_FACADE_M = 10.0
"""A longer façade gets several points."""
EAR_HEIGHT_M = 1.2
NARROW_GAP_OFFSET_M = 0.05


@dataclass(frozen=True)
class Counted:
    """`distance` is from the road's edge to the nearest point of the building."""

    building: int
    section: DwellingSection
    distance: float
    floors: int


def counted_buildings(scene: Scene) -> list[Counted]:
    """Each building with dwellings, under the nearest section that reaches it."""
    site, nearest = scene.site, dict[int, tuple[float, DwellingSection]]()
    for section in site.dwelling_sections:
        centre = shapely.linestrings(section.line)
        belt = centre.buffer(section.width / 2 + section.reach, cap_style="flat")
        found = scene.building_tree.query(belt, predicate="intersects")
        distances = np.maximum(
            shapely.distance(centre, scene.footprints[found]) - section.width / 2, 0
        ).round(6)
        for index, distance in zip(found.tolist(), distances.tolist(), strict=True):
            if site.buildings[index].dwellings != 0 and (
                index not in nearest or distance < nearest[index][0]
            ):
                nearest[index] = distance, section
    counted = []
    for index, (distance, section) in sorted(nearest.items()):
        building = site.buildings[index]
        floors = building.floors or max(int(building.height / section.floor_height + 1e-6), 1)
        counted.append(Counted(index, section, distance, floors))
    return counted


def facade_points(scene: Scene, counted: list[Counted]) -> tuple[Array, Records, Records]:
    """Points in the open before every façade on every floor, with the index in `counted` and the floor of each."""
    indices = np.array([each.building for each in counted])
    edges = outline_edges(scene.footprints[indices], scene.bases[indices], BUILDING, np.arange(len(counted)))
    edge, part, parts = _repeated(np.ceil(edges["length"] / LONGEST_FACADE_M - 1e-6).astype(int))
    spot, floor, _ = _repeated(np.array([each.floors for each in counted])[edges["owner"][edge]])
    edges = edges[edge][spot]
    along, owner = (edges["length"] * ((part + 0.5) / parts)[spot]), edges["owner"]

    buildings = [scene.site.buildings[index] for index in indices]
    storey = [
        min(each.section.floor_height, own.height / each.floors)
        for each, own in zip(counted, buildings, strict=True)
    ]
    z = edges["z"] + floor * np.array(storey)[owner] + EAR_HEIGHT_M

    def before_wall(offset: Array | float) -> Array:
        x = edges["x"] + along * edges["ex"] + offset * edges["ey"]
        y = edges["y"] + along * edges["ey"] - offset * edges["ex"]
        return np.column_stack([x, y, np.maximum(z, scene.ground(np.column_stack([x, y])) + EAR_HEIGHT_M)])

    points = before_wall(np.array([each.section.facade_offset for each in counted])[owner])
    hemmed = scene.building_around(points) >= 0
    points[hemmed] = before_wall(NARROW_GAP_OFFSET_M)[hemmed]
    hemmed[hemmed] = scene.building_around(points[hemmed]) >= 0
    return points[~hemmed], owner[~hemmed], floor[~hemmed]


def _repeated(counts: Records) -> tuple[Records, Records, Records]:
    """Item i, `counts[i]` times over: each copy's item, its place among the copies, and their number."""
    items = np.repeat(np.arange(len(counts)), counts)
    return items, np.arange(len(items)) - np.repeat(np.cumsum(counts) - counts, counts), counts[items]
