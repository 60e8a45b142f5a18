"""The edges of a site's barriers, buildings, decks and ground zones, as the kernel's records."""

from collections.abc import Sequence

import numpy as np
import shapely

from calc.decibels import Array, energy
from calc.propagation.indexing import edge_records, mesh_of
from calc.propagation.kernel import records
from calc.propagation.kernel.records import Mesh, Records
from calc.propagation.terrain import Terrain
from calc.schema.ground import GroundZone
from calc.schema.obstacles import Barrier, Building, Deck

ON_DECK_M = 0.5
"""A barrier within this distance of a deck in plan, and above it, stands on it."""


def offset_line(line: Array, offset: float) -> Array:
    """The polyline moved to its left, with mitred corners."""
    line = line[np.concatenate([[True], np.linalg.norm(np.diff(line[:, :2], axis=0), axis=1) > 1e-6])]
    step = np.diff(line[:, :2], axis=0)
    left = np.column_stack([-step[:, 1], step[:, 0]]) / np.linalg.norm(step, axis=1)[:, None]
    before, after = np.vstack([left[:1], left]), np.vstack([left, left[-1:]])
    mitre = (before + after) / np.maximum(1 + (before * after).sum(axis=1), 0.2)[:, None]
    return np.asarray(line + offset * np.column_stack([mitre, np.zeros(len(line))]))


def _along(line: Array, kind: int, owner: int) -> Records:
    return edge_records(line[:-1], line[1:], kind, owner)


def deck_edges(deck: Deck, owner: int) -> Records:
    """The right side's segments, then the left's in the same order. The deck lies to the left of each."""
    centre = np.array(deck.line, dtype=float)
    right, left = offset_line(centre, -deck.width / 2), offset_line(centre, deck.width / 2)
    edges = np.concatenate(
        [_along(right, records.DECK, owner), edge_records(left[1:], left[:-1], records.DECK, owner)]
    )
    edges["depth"], edges["level"], edges["reach"] = deck.depth, deck.depth / 2, deck.width + ON_DECK_M
    return edges


def _carriers(top: Array, decks: Sequence[Deck]) -> tuple[Records, Array]:
    """For each segment of a barrier, the highest deck beneath it (or -1) and the elevation of its surface there."""
    middles = (top[:-1] + top[1:]) / 2
    points = shapely.points(middles[:, :2])
    carrier, surface = np.full(len(middles), -1), np.full(len(middles), -np.inf)
    for number, deck in enumerate(decks):
        centre = shapely.linestrings(deck.line)
        outline = centre.buffer(deck.width / 2 + ON_DECK_M, cap_style="flat")
        nearest = shapely.line_interpolate_point(centre, shapely.line_locate_point(centre, points))
        elevation = shapely.get_coordinates(nearest, include_z=True)[:, 2]
        on = shapely.intersects(outline, points) & (elevation <= middles[:, 2] + 1e-6) & (elevation > surface)
        carrier[on], surface[on] = number, elevation[on]
    return carrier, surface


def barrier_edges(
    barrier: Barrier, owner: int, decks: Sequence[Deck], terrain: Terrain
) -> tuple[Records, int]:
    """Its edges, and the index of the deck that it stands on, or -1."""
    top = offset_line(np.array(barrier.top, dtype=float), 0.0)
    edges = _along(top, records.BARRIER, owner)
    heights = top[:, 2] - terrain.elevation(top)
    edges["base_start"], edges["base_end"] = heights[:-1], heights[1:]
    carrier, surface = _carriers(top, decks) if decks else (np.array([-1]), heights)
    for segment in np.nonzero(carrier >= 0)[0]:
        deck, edge = decks[carrier[segment]], edges[segment]
        height = (top[segment, 2] + top[segment + 1, 2]) / 2 - surface[segment]
        edge["base_start"] = edge["base_end"] = height
        edge["depth"], edge["level"] = height + deck.depth, height + deck.depth / 2
        edge["reach"] = deck.width + 2 * ON_DECK_M
    if overhang := barrier.overhang:
        tips = _along(
            offset_line(top, overhang.offset) + np.array([0, 0, overhang.rise]), records.BARRIER, owner
        )
        for key in ("base_start", "base_end", "depth", "level"):
            tips[key] = np.where(edges[key] > 0, np.maximum(edges[key] + overhang.rise, 1e-3), 0)
        tips["reach"] = edges["reach"] + abs(overhang.offset)
        edges = np.concatenate([edges, tips])
    return edges, int(carrier.max())


def barrier_properties(barrier: Barrier, carrier: int) -> tuple[float | int, ...]:
    """A record of the kernel's OBSTACLE type."""
    transmission = 0.0 if barrier.transmission_loss is None else float(energy(-barrier.transmission_loss))
    plain = not (transmission or barrier.top_correction or barrier.absorptive)
    capped = barrier.overhang is not None
    return (
        transmission,
        float(energy(barrier.top_correction)),
        plain,
        barrier.absorptive,
        barrier.low,
        capped,
        carrier,
    )


def footprints(buildings: Sequence[Building]) -> Records:
    if not buildings:
        return np.zeros(0, dtype=object)
    corners = np.array([corner for building in buildings for corner in building.footprint], dtype=float)
    owners = np.repeat(np.arange(len(buildings)), [len(building.footprint) for building in buildings])
    polygons = shapely.polygons(shapely.linearrings(corners, indices=owners))
    for number, building in enumerate(buildings):
        if building.holes:
            polygons[number] = building.polygon()
    return polygons


def lowest_ground(polygons: Records, terrain: Terrain) -> Array:
    corners, owners = shapely.get_coordinates(polygons, return_index=True)
    lowest = np.full(len(polygons), np.inf)
    np.minimum.at(lowest, owners, terrain.elevation(corners))
    return lowest


def outline_edges(polygons: Records, elevations: Array, kind: int, owners: Records) -> Records:
    """The edges of polygons, each with the inside to its left."""
    rings, polygon_of_ring = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    polygon = polygon_of_ring[ring]
    points = np.column_stack([corners, elevations[polygon]])
    starts = np.nonzero(ring[:-1] == ring[1:])[0]
    return edge_records(points[starts], points[starts + 1], kind, owners[polygon[starts]])


def surface_mesh(zones: Sequence[GroundZone], outside: str) -> tuple[Mesh, Records]:
    """A mesh of surface codes, and the edges between surfaces."""
    polygons = np.array([shapely.Polygon(zone.outline) for zone in zones], dtype=object)
    tree = shapely.STRtree(polygons)
    areas: dict[int, list[shapely.Geometry]] = {}
    for number, zone in enumerate(zones):
        later = [other for other in tree.query(polygons[number], predicate="intersects") if other > number]
        if zone.surface != outside:
            showing = (
                polygons[number].difference(shapely.union_all(polygons[later])) if later else polygons[number]
            )
            areas.setdefault(records.SURFACE_CODES.index(zone.surface), []).append(showing)
    triangles, edges = [np.zeros((0, 3, 3))], [np.zeros(0, records.EDGE)]
    for code, parts in areas.items():
        pieces = shapely.get_parts(shapely.union_all(parts))
        pieces = pieces[shapely.area(pieces) > 0]
        corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(pieces)).reshape(-1, 4, 2)[
            :, :3
        ]
        triangles.append(np.dstack([corners, np.full(corners.shape[:2], code)]))
        edges.append(
            outline_edges(pieces, np.zeros(len(pieces)), records.ZONE, np.zeros(len(pieces), dtype=int))
        )
    codes = records.SURFACE_CODES
    return mesh_of(np.concatenate(triangles), codes.index(outside)), np.concatenate(edges)
